"""Figures of one exchanger."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import TwoSlopeNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import MaxNLocator

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.report.figures.style import (
    BLACK,
    BLUE,
    COLOURS,
    ORANGE,
    SKY,
    VERMILION,
    axes,
    converted,
    grid,
    label,
    legend_above,
    series,
)
from hxdesign.report.pages.design import resistance_parts
from hxdesign.results.design import Result


def tube_sheet(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The tubes to scale, by pass, inside the shell; or the section of a tube-in-tube exchanger."""
    ax = axes(ax)
    shell, outer, inner = (
        converted(
            [result.geometry.shell_diameter_m, result.tube.outer_diameter_m, result.tube.inner_diameter_m],
            "diameter",
            units,
        )
        / 2
    )
    if result._drawing.tubes is None:
        for radius, colour, name in (
            (shell, SKY, "water"),
            (outer, "0.3", "tube wall"),
            (inner, ORANGE, "refrigerant"),
        ):
            ax.add_patch(Circle((0, 0), radius, facecolor=colour, label=name))
        legend_above(ax)
    else:
        rows, x, y = (
            result._drawing.tubes[0].astype(int),
            *(converted(each, "diameter", units) for each in result._drawing.tubes[1:]),
        )
        handles = _passes(ax, np.array([row.pass_ for row in result.rows])[rows], x, y, outer, shell)
        if result.geometry.flooded_rows:
            level = y[rows >= result.geometry.rows - result.geometry.flooded_rows].max() + outer
            # Among the tubes only, as the charge is reckoned.
            heights = np.linspace(y.min() - outer, level, 200)
            half = np.minimum(np.sqrt(np.maximum(shell**2 - heights**2, 0)), x.max() + 1.5 * outer)
            ax.fill_betweenx(heights, -half, half, color="0.82", linewidth=0, zorder=0)
            handles.append(Patch(color="0.82", label="pool"))
        legend_above(ax, 5 if len(handles) <= 5 else 3, handles=handles, handlelength=1)
    ax.add_patch(Circle((0, 0), shell, fill=False, linewidth=1.5))
    ax.set(xlim=(-1.05 * shell, 1.05 * shell), ylim=(-1.05 * shell, 1.05 * shell), aspect="equal")
    ax.set(xlabel=label("across", "diameter", units), ylabel=label("height", "diameter", units))
    return ax


def _passes(ax: Axes, passes: Array, x: Array, y: Array, radius: float, shell: float) -> list[Patch]:
    handles = []
    for number in range(1, passes.max() + 1):
        own = passes == number
        circles = [Circle(centre, radius) for centre in zip(x[own], y[own], strict=True)]
        ax.add_collection(
            PatchCollection(circles, facecolor=COLOURS[number - 1], linewidth=0, rasterized=len(x) > 2000)
        )
        handles.append(Patch(color=COLOURS[number - 1], label=f"pass {number}"))
        if number > 1:
            lower, upper = sorted((y[own], y[passes == number - 1]), key=np.mean)
            height = (lower.max() + upper.min()) / 2
            half = np.sqrt(shell**2 - height**2)
            ax.plot([-half, half], [height, height], color=BLACK, linewidth=0.8)
    return handles


def wetting_map(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Re over Re_thr by row and length, in the driest column, with the threshold drawn where it is crossed."""
    wetting = result._drawing.wetting
    if wetting is None or np.isnan(wetting).all():
        raise refuse("this exchanger has no evaporating film to map", "use it on a falling-film evaporator")
    ax = axes(ax)
    x = converted(np.linspace(0, result.geometry.length_m, wetting.shape[1] + 1), "length", units)
    y = np.arange(len(wetting) + 1) + 0.5
    top = max(np.ceil(np.nanmax(wetting)), 2)
    mesh = ax.pcolormesh(x, y, wetting, cmap="PuOr", norm=TwoSlopeNorm(1, 0, top), rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label="Re / Re_thr", ticks=[0, 0.5, 1, (1 + top) / 2, top])
    bar.ax.axhline(1, color=BLACK, linewidth=2)
    dry, wet = wetting < 1 - 1e-5, wetting >= 1 - 1e-5
    across = np.argwhere((dry[1:] & wet[:-1]) | (wet[1:] & dry[:-1]))
    along = np.argwhere((dry[:, 1:] & wet[:, :-1]) | (wet[:, 1:] & dry[:, :-1]))
    edges = [[(x[s], y[r + 1]), (x[s + 1], y[r + 1])] for r, s in across] + [
        [(x[s + 1], y[r]), (x[s + 1], y[r + 1])] for r, s in along
    ]
    ax.add_collection(LineCollection(edges, colors=BLACK, linewidths=2))
    where = "" if edges else ": all under it" if dry.any() else ": not reached"
    legend_above(ax, handles=[Line2D([], [], color=BLACK, linewidth=2, label=f"dryout threshold{where}")])
    if flooded := result.geometry.flooded_rows:
        ax.axhspan(y[-1] - flooded, y[-1], color="0.82", linewidth=0)
        ax.text(x[-1] / 2, y[-1] - flooded / 2, "pool", ha="center", va="center")
    ax.set(xlabel=label("length from the inlet's end", "length", units), ylabel="row", ylim=(y[-1], y[0]))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax


def _by_row(
    result: Result, ax: Axes | None, name: str, kind: str, units: str, lines: dict[str, list[float | None]]
) -> Axes:
    ax = axes(ax)
    in_tube = result.geometry.shape == "tube-in-tube"
    x = [row.quality or 0 if in_tube else row.row for row in result.rows]
    for number, (key, values) in enumerate(lines.items()):
        ax.plot(x, converted(values, kind, units), label=key, linestyle="--" if number else "-", **series(number))
    highest = max(np.nanmax(np.asarray(line.get_ydata())) for line in ax.lines)
    ax.set(
        xlabel="vapour quality" if in_tube else "row, from the top",
        ylabel=label(name, kind, units),
        ylim=(0, 1.08 * highest or 1),
    )
    if not in_tube:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if len(lines) > 1:
        legend_above(ax)
    grid(ax)
    return ax


def film_reynolds(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The film's Re by row, with its threshold in an evaporator."""
    lines: dict[str, list[float | None]] = {"mean": [row.film_reynolds for row in result.rows]}
    if result.refrigerant.wetting_margin is not None:
        in_film = [row.regime != "flooded" for row in result.rows]
        lines = {
            "mean": [row.film_reynolds if film else None for row, film in zip(result.rows, in_film, strict=True)],
            "threshold": [row.threshold_reynolds for row in result.rows],
            "least": np.where(in_film, result._drawing.reynolds.min(1), np.nan).tolist(),
        }
    return _by_row(result, ax, "film Re", "number", units, lines)


def heat_flux(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Mean heat flux by row."""
    return _by_row(result, ax, "heat flux", "heat flux", units, {"mean": [row.heat_flux_W_m2 for row in result.rows]})


def coefficients(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """h outside and inside the tube, by row."""
    lines: dict[str, list[float | None]] = {
        "outside": [row.h_outside_W_m2K for row in result.rows],
        "inside": [row.h_inside_W_m2K for row in result.rows],
    }
    return _by_row(result, ax, "h", "coefficient", units, lines)


def temperatures(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Water, wall and refrigerant along the water's path, each the mean over its pass."""
    ax = axes(ax)
    distance, *values = result._drawing.path
    for name, along, colour, dashes in zip(
        ("water", "wall", "refrigerant"), values, (BLUE, VERMILION, BLACK), ("-", "--", ":"), strict=True
    ):
        marker = "o" if len(distance) < 3 else None
        ax.plot(
            converted(distance, "length", units),
            converted(along, "temperature", units),
            dashes,
            color=colour,
            label=name,
            marker=marker,
        )
    boxes = converted(np.arange(result.geometry.passes + 1) * result.geometry.length_m, "length", units)
    for box in boxes[1:-1]:
        ax.axvline(box, color="0.7", linewidth=0.8)
    ax.set(
        xlabel=label("along the water's path", "length", units),
        ylabel=label("temperature", "temperature", units),
        xlim=(0, boxes[-1]),
    )
    legend_above(ax)
    grid(ax, "y")
    return ax


def resistances(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The parts of 1/U."""
    ax = axes(ax)
    parts = resistance_parts(result)
    bars = ax.barh(list(parts), converted(parts.values(), "resistance", units), color=BLUE)
    ax.bar_label(bars, [f"{100 * value * result.u_W_m2K:.0f} %" for value in parts.values()], padding=3)
    ax.invert_yaxis()
    ax.margins(x=0.18)
    ax.xaxis.set_major_locator(MaxNLocator(3))
    ax.ticklabel_format(axis="x", style="plain")
    ax.set_xlabel(label("resistance", "resistance", units))
    return ax
