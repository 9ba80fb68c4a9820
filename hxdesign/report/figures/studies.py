"""Figures of compare, sweep, sensitivity and part load."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from hxdesign.errors import InputError, quoted, refuse, suggest
from hxdesign.rating.columns import COLUMNS
from hxdesign.report.figures.style import (
    BLACK,
    BLUE,
    ORANGE,
    axes,
    converted,
    grid,
    label,
    legend_above,
    literal,
    series,
)
from hxdesign.report.pages.studies import measure_kind
from hxdesign.report.pages.sweep import broken_limits, input_kind, sweep_column, sweep_inputs, sweep_outputs
from hxdesign.units.display import Display
from hxdesign.units.numbers import split_number

if TYPE_CHECKING:
    import pandas as pd

    from hxdesign.studies.part_load_results import PartLoad
    from hxdesign.studies.sensitivity import Sensitivity

# A sweep with more curves than this is drawn as a cloud of points.
_MOST_CURVES = 9
# A full grid of two quantities is drawn as a contour, from this many curves on.
_FEWEST_FOR_CONTOUR = 7


def _column(name: str) -> tuple[str, str]:
    if name not in COLUMNS:
        raise refuse(f"unknown result {quoted(name)}", suggest(name, COLUMNS))
    return COLUMNS[name]


def sweep_curves(frame: pd.DataFrame, output: str | None = None, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot one result of a sweep against the input that has the most values, with a curve for each value of the others.

    A fine grid of two quantities is drawn as a contour instead. On curves, a point that breaks a limit is ringed.

    Parameters
    ----------
    frame : pandas.DataFrame
        What `sweep` returns, with its ``attrs`` kept.
    output : str, optional
        The column to plot, such as "duty_W". By default it is the sweep's main result.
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
        If `frame` is not a sweep's, it has no such result, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> frame = hx.sweep(hx.load_spec("examples/built-evaporator.yaml"), {"bundle.length": [3, 3.5, 4]})
    >>> hx.plots.sweep_curves(frame, "duty_W", units="ip").get_xlabel()
    'bundle.length [ft]'
    """
    ax = axes(ax)
    output = output or sweep_outputs(frame)[0]
    name, kind = sweep_column(frame, output)
    varied = [key for key in sweep_inputs(frame) if frame[key].nunique() > 1] or sweep_inputs(frame)[:1]
    # The input along x is a quantity if any is, and of those the one with the most values.
    first, *others = sorted(varied, key=lambda key: (input_kind(frame, key) is None, -frame[key].nunique()))
    x_kind = input_kind(frame, first)
    data = frame.assign(y=converted(frame[output], kind, units))
    data["x"] = converted(frame[first], x_kind, units) if x_kind else [literal(value, 16) for value in frame[first]]
    ax.set(xlabel=label(first, x_kind or "number", units), ylabel=label(name, kind, units))
    in_own_unit = None if x_kind else _in_one_unit(frame[first])
    if in_own_unit:
        data["x"], unit = in_own_unit
        ax.set_xlabel(f"{first} [{literal(unit, 16)}]")
    is_a_scale = bool(x_kind or in_own_unit)

    curves = data.groupby(others, sort=False, dropna=False) if others else [((), data)]
    is_grid = len(frame) == np.prod([frame[key].nunique() for key in varied])
    y_kind = input_kind(frame, others[0]) if len(others) == 1 else None
    if is_grid and x_kind and y_kind and len(curves) >= _FEWEST_FOR_CONTOUR and data["y"].nunique() > 1:
        table = data.pivot_table(index=others[0], columns="x", values="y", dropna=False)
        y = converted(table.index, y_kind, units)
        filled = ax.contourf(table.columns, y, table.to_numpy(), levels=10, cmap="viridis")
        ax.figure.colorbar(filled, ax=ax, label=label(name, kind, units))
        ax.set_ylabel(label(others[0], y_kind, units))
        return ax

    if len(curves) > _MOST_CURVES:
        ax.plot(data["x"], data["y"], ".", color=BLUE, markersize=3, rasterized=len(data) > 2000)
    else:
        for number, (values, curve) in enumerate(curves):
            style = series(number)
            if len(curve) > 60:
                style["marker"] = None
            if is_a_scale:
                curve = curve.sort_values("x")
            else:  # names have no order, so no line joins them
                style |= {"linestyle": "none", "markersize": 6}
            name = _curve_name(frame, others, values, units) if others else ""
            ax.plot(curve["x"], curve["y"], label=name, **style)
        broken = np.array([bool(codes) for codes in broken_limits(frame)])
        if broken.any():
            ring: dict[str, Any] = {"markerfacecolor": "none", "markersize": 8, "color": BLACK}
            ax.plot(
                data["x"][broken], data["y"][broken], "o", label="breaks a limit", rasterized=len(data) > 2000, **ring
            )
        if others or broken.any():
            ax.legend(title=", ".join(others), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    if not is_a_scale:
        ax.tick_params(axis="x", labelrotation=45, labelrotation_mode="xtick")
    grid(ax)
    return ax


def _in_one_unit(texts: Any) -> tuple[list[float], str] | None:
    """The numbers and their unit, for an input that is kept as it was typed, as a flow by volume or a price is."""
    try:
        numbers, units = zip(*(split_number(str(text)) for text in texts), strict=True)
    except InputError:
        return None
    # A name such as 1eht starts with a number too, but has no space after it.
    is_one_unit = len(set(units)) == 1 and all(str(text).endswith(f" {units[0]}") for text in texts)
    return (list(numbers), units[0]) if is_one_unit else None


def _curve_name(frame: pd.DataFrame, keys: list[str], values: Any, units: str) -> str:
    parts = []
    for key, value in zip(keys, values, strict=True):
        kind = input_kind(frame, key)
        parts.append(Display(units).brief(value, kind) if kind else str(value))
    return " " + literal(", ".join(parts), 40)  # the space keeps a leading underscore from hiding the entry


def tornado(study: Sensitivity, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw the output with each input at the two ends of its range, with the input that moves it most on top.

    Parameters
    ----------
    study : Sensitivity
        What `sensitivity` returns.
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
        If `study` is not a `Sensitivity`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> study = hx.sensitivity(hx.load_spec("examples/built-condenser.yaml"), samples=16)
    >>> [entry.get_text() for entry in hx.plots.tornado(study).get_legend().get_texts()]
    ['input at its low end', 'input at its high end']
    """
    ax = axes(ax)
    kind = measure_kind(study.output, study.spec)
    inputs = sorted(study.sobol, key=lambda each: abs(each.output_at_high - each.output_at_low))
    centre = converted([study.value], kind, units)[0]
    for end, colour, hatch, shift in (("low", BLUE, "", 0.18), ("high", ORANGE, "//", -0.18)):
        values = converted([getattr(each, f"output_at_{end}") for each in inputs], kind, units)
        ax.barh(
            np.arange(len(inputs)) + shift,
            values - centre,
            0.36,
            left=centre,
            color=colour,
            hatch=hatch,
            edgecolor="white",
            label=f"input at its {end} end",
        )
    ax.axvline(centre, color=BLACK, linewidth=0.8)
    ax.set_yticks(range(len(inputs)), [each.input for each in inputs])
    ax.use_sticky_edges = False
    ax.set_xlabel(label(study.output, kind, units))
    legend_above(ax)
    grid(ax, "x")
    return ax


def part_load_curves(study: PartLoad, output: str = "approach_K", *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot one figure of a vessel against its load, with a curve for each way of feeding it.

    Parameters
    ----------
    study : PartLoad
        What `part_load` returns for one vessel.
    output : str, default "approach_K"
        The field of its points to plot, such as "saturation_temperature_K", "u_W_m2K" or "wetting_margin".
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
        If `study` is not a `PartLoad`, or the output or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> study = hx.part_load(hx.load_spec("examples/built-condenser.yaml"))
    >>> hx.plots.part_load_curves(study).get_ylabel()
    'approach [K]'
    """
    ax = axes(ax)
    name, kind = _column(output)
    feeds = list(dict.fromkeys(point.feed for point in study.points))
    for number, feed in enumerate(feeds):
        points = sorted((point for point in study.points if point.feed == feed), key=lambda point: point.load)
        values = converted([getattr(point, output) for point in points], kind, units)
        text = "fixed feed" if feed == "fixed" else "feed follows load"
        ax.plot([100 * point.load for point in points], values, "--" if number else "-", label=text, **series(number))
    if output == "wetting_margin":
        ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.set(xlabel="load [%]", ylabel=label(name, kind, units))
    if any(feeds):
        legend_above(ax)
    grid(ax)
    return ax
