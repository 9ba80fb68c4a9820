"""Figures of one exchanger."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from hxdesign.errors import refuse
from hxdesign.report.figures.style import (
    BLACK,
    BLUE,
    VERMILION,
    YELLOW,
    axes,
    converted,
    grid,
    label,
    legend_above,
    series,
)
from hxdesign.report.pages.design import resistance_parts
from hxdesign.results.design import Result


def wetting_map(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Re over Re_thr by row and length, in the driest column, with the threshold drawn where it is crossed."""
    wetting = result._drawing.wetting
    if wetting is None or np.isnan(wetting).all():
        raise refuse("this exchanger has no evaporating film to map", "use it on a falling-film evaporator")
    ax = axes(ax)
    x = converted(np.linspace(0, result.geometry.length_m, wetting.shape[1] + 1), "length", units)
    y = np.arange(len(wetting) + 1) + 0.5
    # Dark marks the driest cells, and everything under the threshold is in reds of its own.
    least, top = min(np.nanmin(wetting), 1), max(np.ceil(2 * np.nanmax(wetting)) / 2, 1.5)
    reds, blues = colormaps["Reds_r"](np.linspace(0, 0.45, 128)), colormaps["Blues_r"](np.linspace(0.1, 1, 128))
    shades, norm = ListedColormap(blues), Normalize(1, top)
    if least < 1 - 1e-5:
        shades, norm = ListedColormap(np.vstack((reds, blues[40:].repeat(2, 0)[:128]))), TwoSlopeNorm(1, 0, top)
    mesh = ax.pcolormesh(x, y, wetting, cmap=shades, norm=norm, rasterized=True)
    ticks = [*[0, 0.5] * bool(least < 1 - 1e-5), 1, (1 + top) / 2, top]
    bar = ax.figure.colorbar(mesh, ax=ax, label="Re / Re_thr", ticks=ticks)
    bar.ax.axhline(1, color=BLACK, linewidth=2)
    row, piece = np.unravel_index(np.nanargmin(wetting), wetting.shape)
    (driest,) = ax.plot((x[piece] + x[piece + 1]) / 2, row + 1, "o", color=YELLOW, markeredgecolor=BLACK, clip_on=False)
    driest.set_label(f"driest, {wetting[row, piece]:.2f}")
    dry, wet = wetting < 1 - 1e-5, wetting >= 1 - 1e-5
    across = np.argwhere((dry[1:] & wet[:-1]) | (wet[1:] & dry[:-1]))
    along = np.argwhere((dry[:, 1:] & wet[:, :-1]) | (wet[:, 1:] & dry[:, :-1]))
    edges = [[(x[s], y[r + 1]), (x[s + 1], y[r + 1])] for r, s in across] + [
        [(x[s + 1], y[r]), (x[s + 1], y[r + 1])] for r, s in along
    ]
    ax.add_collection(LineCollection(edges, colors=BLACK, linewidths=2))
    where = "" if edges else ": all under it" if dry.any() else ": not reached"
    threshold = Line2D([], [], color=BLACK, linewidth=2, label=f"threshold{where}")
    legend_above(ax, handles=[driest, threshold], handlelength=1)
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
    rows = [row for row in result.rows if row.regime != "subcooler"]
    x = [row.quality or 0 if in_tube else row.row for row in rows]
    for number, (key, values) in enumerate(lines.items()):
        ax.plot(
            x,
            converted(values[: len(rows)], kind, units),
            label=key,
            linestyle="--" if number else "-",
            **series(number),
        )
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
    """The film's mean Re by row. In an evaporator, also the cell with the least margin, and that cell's threshold."""
    lines: dict[str, list[float | None]] = {"mean": [row.film_reynolds for row in result.rows]}
    if result.refrigerant.wetting_margin is not None and (margin := result._drawing.margin) is not None:
        lines = {
            "mean": [None if row.regime == "flooded" else row.film_reynolds for row in result.rows],
            "driest cell": margin[0].tolist(),
            "its threshold": margin[1].tolist(),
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
