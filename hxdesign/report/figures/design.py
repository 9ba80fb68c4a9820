"""Figures of one exchanger."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hxdesign._arrays import Array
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

# A cell is drying where Re/Re_thr is under this. A film that was sized to its threshold may miss 1 by rounding.
_WET = 1 - 1e-5
_LABEL_BOX = {"facecolor": "white", "linewidth": 0, "pad": 1}
Edge = list[tuple[float, float]]


def wetting_map(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Map the film's Re/Re_thr by row and along the tubes, in the driest column.

    The driest cell is marked, and a line is drawn where the film crosses its threshold and starts to dry. Tubes
    that a low charge leaves bare are hatched.

    Parameters
    ----------
    result : Result
        A falling-film or hybrid evaporator, or a flooded one that has bare tubes.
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
        If `result` is not a `Result` with an evaporating film, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> hx.plots.wetting_map(result, units="ip").get_xlabel()
    "length from the inlet's end [ft]"
    """
    wetting, bare = result._drawing.wetting, result._drawing.bare
    if wetting is None or (np.isnan(wetting).all() and bare is None):
        raise refuse("this exchanger has no evaporating film to map", "use it on a falling-film evaporator")
    ax = axes(ax)
    rows, slices = wetting.shape
    (length,) = converted([result.geometry.length_m], "length", units)
    # The model does not say where the unfed length lies, so it is drawn at the far end.
    fed = length * result.spec.bundle.fed_share
    y = np.arange(rows + 1) + 0.5
    surface = y[-1] - (result.refrigerant.pool_rows or 0)

    handles: list[Artist] = []
    if not np.isnan(wetting).all():
        handles += _film_map(ax, wetting, np.linspace(0, fed, slices + 1), y)
        if fed < length:
            ax.fill_between([fed, length], y[0], surface, facecolor="white", edgecolor="0.6", hatch="///", linewidth=0)
            middle = (fed + length) / 2, (y[0] + surface) / 2
            ax.text(*middle, "unfed", ha="center", va="center", rotation=90, bbox=_LABEL_BOX)
    if surface < y[-1]:
        ax.axhspan(surface, y[-1], color="0.82", linewidth=0)
        ax.text(length / 2, (surface + y[-1]) / 2, "pool", ha="center", va="center")
    if bare is not None:
        # A row's bare tubes take their share of its height.
        style: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.35", "hatch": "xxxx", "linewidth": 0}
        ax.barh(y[:-1], length, bare, align="edge", **style)
        handles.append(Patch(label="bare", **style))
    legend_above(ax, 2, handles=handles, handlelength=1)
    ax.set(
        xlabel=label("length from the inlet's end", "length", units), ylabel="row", xlim=(0, length), ylim=(y[-1], y[0])
    )
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax


def _film_map(ax: Axes, wetting: Array, x: Array, y: Array) -> list[Artist]:
    """Colour the film's cells, which lie between these x and y. It returns the entries of the legend."""
    is_drying = bool((wetting < _WET).any())
    shades, norm, ticks = _wetting_scale(wetting, is_drying)
    mesh = ax.pcolormesh(x, y, wetting, cmap=shades, norm=norm, rasterized=True)
    bar = ax.figure.colorbar(mesh, ax=ax, label="Re / Re_thr", ticks=ticks)
    bar.ax.axhline(1, color=BLACK, linewidth=2)

    row, piece = np.unravel_index(np.nanargmin(wetting), wetting.shape)
    (driest,) = ax.plot((x[piece] + x[piece + 1]) / 2, row + 1, "o", color=YELLOW, markeredgecolor=BLACK, clip_on=False)
    driest.set_label(f"driest, {wetting[row, piece]:.2f}")

    edges = _threshold_edges(wetting, x, y)
    ax.add_collection(LineCollection(edges, colors=BLACK, linewidths=2))
    name = "threshold"
    if not edges:
        name += ": all under it" if is_drying else ": not reached"
    return [driest, Line2D([], [], color=BLACK, linewidth=2, label=name)]


def _wetting_scale(wetting: Array, is_drying: bool) -> tuple[ListedColormap, Normalize, list[float]]:
    """The map's colours and ticks. Dark marks the driest cells, and those under the threshold are in reds."""
    top = max(np.ceil(2 * np.nanmax(wetting)) / 2, 1.5)
    ticks = [1, (1 + top) / 2, top]
    blues = colormaps["Blues_r"](np.linspace(0.1, 1, 128))
    if not is_drying:
        return ListedColormap(blues), Normalize(1, top), ticks
    reds = colormaps["Reds_r"](np.linspace(0, 0.45, 128))
    # The darkest blues are left out, so that they do not outweigh the reds.
    middle_blues = blues[40:104].repeat(2, axis=0)
    return ListedColormap(np.vstack((reds, middle_blues))), TwoSlopeNorm(1, 0, top), [0, 0.5, *ticks]


def _threshold_edges(wetting: Array, x: Array, y: Array) -> list[Edge]:
    """The borders between a wet cell and a drying one. A pool's cells are NaN, and so are neither."""
    dry, wet = wetting < _WET, wetting >= _WET
    between_rows = np.argwhere((dry[1:] & wet[:-1]) | (wet[1:] & dry[:-1]))
    between_slices = np.argwhere((dry[:, 1:] & wet[:, :-1]) | (wet[:, 1:] & dry[:, :-1]))
    level = [[(x[piece], y[row + 1]), (x[piece + 1], y[row + 1])] for row, piece in between_rows]
    upright = [[(x[piece + 1], y[row]), (x[piece + 1], y[row + 1])] for row, piece in between_slices]
    return level + upright


def _by_row(
    result: Result, ax: Axes | None, name: str, kind: str, units: str, lines: dict[str, list[float | None]]
) -> Axes:
    """Plot each of `lines` against the row, or against the quality in a tube in tube. A subcooler is left out."""
    ax = axes(ax)
    in_tube = result.geometry.shape == "tube-in-tube"
    rows = [row for row in result.rows if row.regime != "subcooler"]
    x = [(row.quality or 0) if in_tube else row.row for row in rows]
    for number, (key, values) in enumerate(lines.items()):
        y = converted(values[: len(rows)], kind, units)
        ax.plot(x, y, label=key, linestyle="--" if number else "-", **series(number))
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
    """Plot the film's mean Reynolds number by row.

    In an evaporator, each row's cell with the least margin is plotted too, with that cell's threshold.

    Parameters
    ----------
    result : Result
        A sized or rated exchanger.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        It has no effect here, since the axes are the same in both.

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
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> [line.get_label() for line in hx.plots.film_reynolds(result).lines]
    ['mean', 'driest cell', 'its threshold']
    """
    lines: dict[str, list[float | None]] = {"mean": [row.film_reynolds for row in result.rows]}
    margin = result._drawing.margin
    if result.refrigerant.wetting_margin is not None and margin is not None:
        driest, threshold = margin
        lines = {
            "mean": [None if row.regime == "flooded" else row.film_reynolds for row in result.rows],
            "driest cell": driest.tolist(),
            "its threshold": threshold.tolist(),
        }
    return _by_row(result, ax, "film Re", "number", units, lines)


def heat_flux(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot the mean heat flux by row, or against the vapour quality in a tube in tube.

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
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> hx.plots.heat_flux(result).get_ylabel()
    'heat flux [kW/m²]'
    """
    return _by_row(result, ax, "heat flux", "heat flux", units, {"mean": [row.heat_flux_W_m2 for row in result.rows]})


def coefficients(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot the coefficients outside and inside the tube by row, or against the vapour quality in a tube in tube.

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
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> [line.get_label() for line in hx.plots.coefficients(result).lines]
    ['outside', 'inside']
    """
    lines: dict[str, list[float | None]] = {
        "outside": [row.h_outside_W_m2K for row in result.rows],
        "inside": [row.h_inside_W_m2K for row in result.rows],
    }
    return _by_row(result, ax, "h", "coefficient", units, lines)


def temperatures(result: Result, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot the temperatures of water, wall and refrigerant along the water's path, as means over each pass's tubes.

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
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> hx.plots.temperatures(result, units="ip").get_ylabel()
    'temperature [°F]'
    """
    ax = axes(ax)
    distance, water, wall, refrigerant = result._drawing.path
    x = converted(distance, "length", units)
    marker = "o" if len(distance) < 3 else None
    ax.plot(x, converted(water, "temperature", units), "-", color=BLUE, label="water", marker=marker)
    ax.plot(x, converted(wall, "temperature", units), "--", color=VERMILION, label="wall", marker=marker)
    ax.plot(x, converted(refrigerant, "temperature", units), ":", color=BLACK, label="refrigerant", marker=marker)
    # An upright line marks each water box, where one pass ends and the next starts.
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
    """Draw the parts of 1/U as bars, each labelled with its share.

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
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> [name.get_text() for name in hx.plots.resistances(result).get_yticklabels()]
    ['Refrigerant', 'Wall', 'Fouling', 'Water']
    """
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
