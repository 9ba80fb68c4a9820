"""Figures of what is built: the tube sheet, and the vessel in section and from the side."""

from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle, Patch, Rectangle

from hxdesign.errors import refuse
from hxdesign.report.figures.style import BLACK, COLOURS, ORANGE, SKY, axes, converted, label, legend_above
from hxdesign.results.design import Result, Sheet, VesselResult
from hxdesign.units.display import Display
from hxdesign.vessel.vessels import BOX_DEPTH

_LIQUID, _METAL, _BOXED = "0.85", "0.6", "0.35"
Point = tuple[float, float]


def tube_sheet(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The tubes to scale, by pass, inside the shell; or the section of a tube-in-tube exchanger."""
    ax, sheet, scale = axes(ax), result._drawing.sheet, Display(units).convert(1.0, "diameter")
    radius = scale * (sheet.diameter if sheet else result.geometry.shell_diameter_m) / 2
    if sheet:
        _section(ax, result, sheet, scale)
    else:
        outer, inner = converted([result.tube.outer_diameter_m, result.tube.inner_diameter_m], "diameter", units) / 2
        for size, colour, name in ((radius, SKY, "water"), (outer, "0.3", "tube wall"), (inner, ORANGE, "refrigerant")):
            ax.add_patch(Circle((0, 0), size, facecolor=colour, label=name))
        ax.add_patch(Circle((0, 0), radius, fill=False, linewidth=1.5))
        legend_above(ax)
    ax.set(xlim=(-1.05 * radius, 1.05 * radius), ylim=(-1.05 * radius, 1.05 * radius), aspect="equal")
    ax.set(xlabel=label("across", "diameter", units), ylabel=label("height", "diameter", units))
    return ax


def _section(ax: Axes, result: Result, sheet: Sheet, scale: float) -> None:
    radius, hole = scale * sheet.diameter / 2, scale * result.tube.outer_diameter_m / 2
    x, y = scale * sheet.x, scale * sheet.y
    sets = [(f"pass {n}", COLOURS[n - 1], (sheet.pass_ == n) & ~sheet.subcools) for n in np.unique(sheet.pass_)]
    handles: list[Artist] = []
    for name, colour, own in (*sets, ("subcooler", _BOXED, sheet.subcools)):
        if own.any():
            circles = [Circle(centre, hole) for centre in zip(x[own], y[own], strict=True)]
            ax.add_collection(PatchCollection(circles, facecolor=colour, linewidth=0, rasterized=len(x) > 2000))
            handles.append(Patch(color=colour, label=name))
    for points in sheet.partitions:
        ax.plot(*(scale * points).T, color=BLACK, linewidth=0.9)
    if sheet.subcooler_cover is not None:
        ax.plot(*(scale * sheet.subcooler_cover).T, color=_BOXED, linewidth=0.7, linestyle="--")
    if sheet.level is not None and (result.vessel or result.geometry.flooded_rows):
        # With no vessel, the charge is reckoned among the tubes only.
        heights = np.linspace(-radius if result.vessel else y.min() - hole, scale * sheet.level, 200)
        half = np.minimum(np.sqrt(np.maximum(radius**2 - heights**2, 0)), radius if result.vessel else x.max() + hole)
        ax.fill_betweenx(heights, -half, half, color=_LIQUID, linewidth=0, zorder=0)
        handles.append(Patch(color=_LIQUID, label="pool" if result.geometry.flooded_rows else "liquid"))
    if sheet.room:
        width, floor, roof = (scale * each for each in sheet.room)
        height, name = (roof - floor, "distributor") if result.kind == "evaporator" else (radius / 50, "plate")
        handles.append(ax.add_patch(Rectangle((-width / 2, floor), width, height, facecolor=_METAL, label=name)))
    ax.add_patch(Circle((0, 0), radius, fill=False, linewidth=1.5))
    legend_above(ax, 4 if len(handles) <= 4 else 3, handles=handles, handlelength=1)


def _vessel(result: Result) -> tuple[VesselResult, Sheet]:
    if result.vessel is None or result._drawing.sheet is None:
        raise refuse("this design has no vessel to draw", "add 'vessel: {shell: standard}' to its spec")
    return result.vessel, result._drawing.sheet


def _dimension(ax: Axes, start: Point, end: Point, text: str) -> None:
    """With its text under it, or to its right."""
    arrows = {"arrowstyle": "|-|,widthA=0.25,widthB=0.25", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=arrows, annotation_clip=False)
    middle, level = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), start[1] == end[1]
    offset, across, down = ((0, -3), "center", "top") if level else ((3, 0), "left", "center")
    ax.annotate(text, middle, offset, textcoords="offset points", ha=across, va=down, fontsize="small")


def vessel_section(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The vessel across its axis, with its main dimensions."""
    (vessel, sheet), ax, display = _vessel(result), axes(ax), Display(units)
    _section(ax, result, sheet, 1)
    radius, hole = sheet.diameter / 2, result.tube.outer_diameter_m / 2
    foot, top = sheet.y.min() - hole, sheet.y.max() + hole

    def size(length: float) -> str:
        return display.text(length, "diameter", 3)

    bore = f"{display.brief(sheet.diameter, 'diameter')} bore, {size(vessel.shell_thickness_m)} wall"
    _dimension(ax, (-radius, -1.3 * radius), (radius, -1.3 * radius), bore)
    left, right = sheet.x.min() - hole, sheet.x.max() + hole
    _dimension(ax, (left, -1.08 * radius), (right, -1.08 * radius), size(right - left))
    _dimension(ax, (1.08 * radius, foot), (1.08 * radius, top), size(top - foot))
    _dimension(ax, (1.08 * radius, top), (1.08 * radius, radius), size(radius - top))
    if sheet.level is not None:
        _dimension(ax, (-1.55 * radius, -radius), (-1.55 * radius, sheet.level), size(sheet.level + radius))
    ax.set(xlim=(-1.6 * radius, 1.6 * radius), ylim=(-1.5 * radius, 1.05 * radius), aspect="equal")
    ax.set_axis_off()
    return ax


def side_view(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The vessel along its axis, to scale: tube sheets, supports and nozzles. The nozzles' places are a suggestion."""
    (vessel, sheet), ax, display = _vessel(result), axes(ax), Display(units)
    length, radius, box = result.geometry.length_m, sheet.diameter / 2, BOX_DEPTH * sheet.diameter
    unit = max(radius, length / 14)
    foot, top = sheet.y.min() - result.tube.outer_diameter_m, sheet.y.max() + result.tube.outer_diameter_m
    ax.add_patch(Rectangle((-box, -radius), length + 2 * box, 2 * radius, fill=False, linewidth=1.2))
    for number in np.unique(sheet.pass_):
        heights = np.unique(sheet.y[sheet.pass_ == number].round(5))
        ax.hlines(heights[:: max(len(heights) // 8, 1)], 0, length, COLOURS[number - 1], linewidth=0.6)
    if sheet.level is not None:
        ax.fill_between([0, length], -radius, sheet.level, color=_LIQUID, linewidth=0, zorder=0)
    if sheet.room and result.kind == "evaporator":
        ax.fill_between([0, length], *sheet.room[1:], color=_METAL, linewidth=0)
    ax.vlines([0, length], -1.1 * radius, 1.1 * radius, BLACK, linewidth=2.5)
    ax.vlines(vessel.support_span_m * np.arange(1, vessel.supports + 1), foot, top, BLACK, linewidth=1)
    first = -1 if result.spec.bundle.water_inlet == "bottom" else 1
    places = {
        "water inlet": (-box / 2, first),
        "water outlet": (length + box / 2 if result.geometry.passes % 2 else -box / 2, -first),
        "liquid inlet": (0.25 * length, 1 if sheet.room else -1),
        "liquid outlet": (0.65 * length, -1),
    }
    for nozzle in vessel.nozzles:
        middle, side = places.get(nozzle.name, (0.65 * length, 1))
        for x in middle + 1.3 * nozzle.diameter_m * (np.arange(nozzle.count) - (nozzle.count - 1) / 2):
            stub = (x - nozzle.diameter_m / 2, side * radius), nozzle.diameter_m, 0.35 * side * unit
            ax.add_patch(Rectangle(*stub, fill=False, linewidth=0.9))
        several = f"{nozzle.count} × " * (nozzle.count > 1)
        text = f"{nozzle.name}\n{several}{display.text(nozzle.diameter_m, 'diameter', 3)}"
        ax.text(
            middle,
            side * (radius + 0.42 * unit),
            text,
            ha="center",
            va="bottom" if side > 0 else "top",
            fontsize="small",
        )
    low, spans = (
        -radius - 1.35 * unit,
        f"{vessel.supports + 1} spans of {display.text(vessel.support_span_m, 'length', 3)}",
    )
    _dimension(ax, (0, low), (length, low), f"{display.text(length, 'length')}, in {spans}")
    ax.set(xlim=(-box - unit, length + box + unit), ylim=(low - 0.5 * unit, radius + 1.2 * unit), aspect="equal")
    ax.set_axis_off()
    return ax
