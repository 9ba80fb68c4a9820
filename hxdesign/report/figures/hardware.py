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

# These are shades of grey, from 0 for black to 1 for white.
_LIQUID = "0.85"
_METAL = "0.6"
_SUBCOOLER = "0.35"
_TRAY = "0.3"
# A nozzle stands on top of the shell or under it.
_TOP = 1
_BOTTOM = -1
Point = tuple[float, float]


def tube_sheet(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw the tubes to scale inside their shell, coloured by pass. A tube in tube is drawn in section.

    Parameters
    ----------
    result : Result
        A sized or rated exchanger.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `result` is not a `Result`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-condenser.yaml"))
    >>> hx.plots.tube_sheet(result, units="ip").get_xlabel()
    'across [in]'
    """
    ax = axes(ax)
    sheet = result._drawing.sheet
    scale = Display(units).convert(1.0, "diameter")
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
    """Draw a bundle across its axis. `scale` turns metres into the unit of the axes."""
    radius = scale * sheet.diameter / 2
    hole = scale * result.tube.outer_diameter_m / 2
    x, y = scale * sheet.x, scale * sheet.y
    bare = np.zeros(len(x), bool) if sheet.bare is None else sheet.bare
    works = ~sheet.subcools & ~bare
    groups = [(f"pass {n}", COLOURS[n - 1], (sheet.pass_ == n) & works) for n in np.unique(sheet.pass_)]
    groups.append(("subcooler", _SUBCOOLER, sheet.subcools))
    handles: list[Artist] = []
    for name, colour, members in groups:
        if members.any():
            circles = [Circle(centre, hole) for centre in zip(x[members], y[members], strict=True)]
            ax.add_collection(PatchCollection(circles, facecolor=colour, linewidth=0, rasterized=len(x) > 2000))
            handles.append(Patch(color=colour, label=name))
    if bare.any():
        circles = [Circle(centre, hole) for centre in zip(x[bare], y[bare], strict=True)]
        ax.add_collection(PatchCollection(circles, facecolor="white", edgecolor=BLACK, linewidth=0.5))
        handles.append(Patch(facecolor="white", edgecolor=BLACK, linewidth=0.5, label="bare"))
    for points in sheet.partitions:
        ax.plot(*(scale * points).T, color=BLACK, linewidth=0.9)
    if sheet.subcooler_cover is not None:
        ax.plot(*(scale * sheet.subcooler_cover).T, color=_SUBCOOLER, linewidth=0.7, linestyle="--")
    if sheet.level is not None and (result.vessel or result.geometry.flooded_rows):
        # With no vessel, the charge is reckoned among the tubes only.
        bottom = -radius if result.vessel else y.min() - hole
        reach = radius if result.vessel else x.max() + hole
        heights = np.linspace(bottom, scale * sheet.level, 200)
        half = np.minimum(np.sqrt(np.maximum(radius**2 - heights**2, 0)), reach)
        ax.fill_betweenx(heights, -half, half, color=_LIQUID, linewidth=0, zorder=0)
        handles.append(Patch(color=_LIQUID, label="pool" if result.geometry.flooded_rows else "liquid"))
    if sheet.room:
        width, floor, roof = (scale * each for each in sheet.room)
        if result.vessel and (tray := result.vessel.tray):
            depth = min(scale * tray.head_m, roof - floor)
            ax.add_patch(Rectangle((-width / 2, floor), width, depth, facecolor=_LIQUID, linewidth=0))
            sides = ax.plot(np.array([-1, -1, 1, 1]) * width / 2, [roof, floor, floor, roof], color=_TRAY, label="tray")
            handles += sides
        else:
            plate = Rectangle((-width / 2, floor), width, radius / 50, facecolor=_METAL, label="plate")
            handles.append(ax.add_patch(plate))
    pads = [_pad(*(scale * each for each in pad)) for pad in sheet.pads]
    handles += [ax.add_patch(pad) for pad in pads][:1]
    ax.add_patch(Circle((0, 0), radius, fill=False, linewidth=1.5))
    legend_above(ax, 4 if len(handles) <= 4 else 3, handles=handles, handlelength=1)


def _pad(left: float, right: float, bottom: float, top: float) -> Rectangle:
    size = right - left, top - bottom
    return Rectangle((left, bottom), *size, fill=False, edgecolor=_METAL, hatch="xxxxx", linewidth=0.5, label="mesh")


def _vessel(result: Result) -> tuple[VesselResult, Sheet]:
    if result.vessel is None or result._drawing.sheet is None:
        raise refuse("this design has no vessel to draw", "add 'vessel: {shell: standard}' to its spec")
    return result.vessel, result._drawing.sheet


def _dimension(ax: Axes, start: Point, end: Point, text: str) -> None:
    """Draw a dimension line. Its text stands under a level line, and to the right of an upright one."""
    arrows = {"arrowstyle": "|-|,widthA=0.25,widthB=0.25", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=arrows, annotation_clip=False)
    (x0, y0), (x1, y1) = start, end
    middle = (x0 + x1) / 2, (y0 + y1) / 2
    if y0 == y1:
        ax.annotate(text, middle, (0, -3), textcoords="offset points", ha="center", va="top", fontsize="small")
    else:
        ax.annotate(text, middle, (3, 0), textcoords="offset points", ha="left", va="center", fontsize="small")


def vessel_section(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw the vessel across its axis, to scale and with its main dimensions.

    Parameters
    ----------
    result : Result
        A sized or rated exchanger whose spec has a ``vessel``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `result` is not a `Result` with a vessel, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-condenser.yaml", {"vessel.shell": "standard"}))
    >>> ax = hx.plots.vessel_section(result)
    >>> [entry.get_text() for entry in ax.get_legend().get_texts()]
    ['pass 1', 'pass 2', 'plate']
    """
    vessel, sheet = _vessel(result)
    ax = axes(ax)
    display = Display(units)
    _section(ax, result, sheet, scale=1)
    radius = sheet.diameter / 2
    hole = result.tube.outer_diameter_m / 2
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
    """Draw the vessel along its axis, to scale, with its tube sheets, supports and nozzles.

    The places of the nozzles are only a suggestion.

    Parameters
    ----------
    result : Result
        A sized or rated exchanger whose spec has a ``vessel``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `result` is not a `Result` with a vessel, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-condenser.yaml", {"vessel.shell": "standard"}))
    >>> hx.plots.side_view(result, units="ip").figure.savefig("side.png")
    """
    vessel, sheet = _vessel(result)
    ax = axes(ax)
    display = Display(units)
    length = result.geometry.length_m
    radius = sheet.diameter / 2
    box = BOX_DEPTH * sheet.diameter
    # Stubs and labels are spaced by this, so that they stay clear of a slender shell too.
    spacing = max(radius, length / 14)
    foot, top = sheet.y.min() - result.tube.outer_diameter_m, sheet.y.max() + result.tube.outer_diameter_m

    ax.add_patch(Rectangle((-box, -radius), length + 2 * box, 2 * radius, fill=False, linewidth=1.2))
    for number in np.unique(sheet.pass_):
        heights = np.unique(sheet.y[sheet.pass_ == number].round(5))
        step = max(len(heights) // 8, 1)  # every row of a deep pass would merge into a block
        ax.hlines(heights[::step], 0, length, COLOURS[number - 1], linewidth=0.6)
    if sheet.level is not None:
        ax.fill_between([0, length], -radius, sheet.level, color=_LIQUID, linewidth=0, zorder=0)
    if sheet.room and result.kind == "evaporator":
        _, floor, roof = sheet.room
        depth = min(vessel.tray.head_m if vessel.tray else 0, roof - floor)
        ax.fill_between([0, length], floor, floor + depth, color=_LIQUID, linewidth=0)
        ax.hlines(floor, 0, length, _TRAY)
    for _, _, bottom, top_of_pad in sheet.pads[:1]:
        ax.add_patch(_pad(0, length, bottom, top_of_pad))
    ax.vlines([0, length], -1.1 * radius, 1.1 * radius, BLACK, linewidth=2.5)
    ax.vlines(vessel.support_span_m * np.arange(1, vessel.supports + 1), foot, top, BLACK, linewidth=1)

    inlet_side = _BOTTOM if result.spec.bundle.water_inlet == "bottom" else _TOP
    places = {
        "water inlet": (-box / 2, inlet_side),
        "water outlet": (length + box / 2 if result.geometry.passes % 2 else -box / 2, -inlet_side),
        "liquid inlet": (0.25 * length, _TOP if sheet.room else _BOTTOM),
        "liquid outlet": (0.65 * length, _BOTTOM),
    }
    for nozzle in vessel.nozzles:
        middle, side = places.get(nozzle.name, (0.65 * length, _TOP))
        for x in middle + 1.3 * nozzle.diameter_m * (np.arange(nozzle.count) - (nozzle.count - 1) / 2):
            corner = x - nozzle.diameter_m / 2, side * radius
            ax.add_patch(Rectangle(corner, nozzle.diameter_m, 0.35 * side * spacing, fill=False, linewidth=0.9))
        size = display.text(nozzle.diameter_m, "diameter", 3)
        if nozzle.count > 1:
            size = f"{nozzle.count} × {size}"
        height = side * (radius + 0.42 * spacing)
        anchor = "bottom" if side == _TOP else "top"
        ax.text(middle, height, f"{nozzle.name}\n{size}", ha="center", va=anchor, fontsize="small")

    low = -radius - 1.35 * spacing
    spans = f"{vessel.supports + 1} spans of {display.text(vessel.support_span_m, 'length', 3)}"
    _dimension(ax, (0, low), (length, low), f"{display.text(length, 'length')}, in {spans}")
    ax.set(xlim=(-box - spacing, length + box + spacing), ylim=(low - 0.5 * spacing, radius + 1.2 * spacing))
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax
