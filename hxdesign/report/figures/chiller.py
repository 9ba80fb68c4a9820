"""Figures of a whole chiller."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hxdesign.errors import refuse
from hxdesign.fluids.caloric import caloric
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.report.figures.style import (
    BLACK,
    BLUE,
    VERMILION,
    axes,
    converted,
    grid,
    label,
    legend_above,
    literal,
    series,
)
from hxdesign.report.pages.performance_map import at_own_chilled_water
from hxdesign.results.chiller import ChillerResult, CyclePoint
from hxdesign.units.display import Display
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    from hxdesign.studies.part_load_results import ChillerPartLoad
    from hxdesign.studies.performance_map import PerformanceMap

# The dome is drawn from this many kelvin under the evaporating temperature.
_UNDER = 20
# It is drawn up to this many kelvin over the condensing temperature.
_OVER = 75


def pressure_enthalpy(result: ChillerResult, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw a chiller's cycle on the refrigerant's saturation dome.

    Parameters
    ----------
    result : ChillerResult
        A sized or rated chiller.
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
        If `result` is not a `ChillerResult`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-chiller.yaml"))
    >>> hx.plots.pressure_enthalpy(result).get_xlabel()
    'enthalpy [kJ/kg]'
    """
    ax = axes(ax)
    cycle = result.cycle
    fluid = refrigerant(result.spec.refrigerant.fluid, result.spec.refrigerant.properties)
    table = caloric(fluid)
    coldest = cycle.evaporating_temperature_K - _UNDER
    warmest = cycle.condensing_temperature_K + _OVER
    near = (table.temperature > coldest) & (table.temperature < warmest)
    pressures = converted(fluid.value("pressure", table.temperature[near]), "pressure", units)
    for enthalpy, name in zip(table.dome, ("saturation", None), strict=True):
        ax.plot(converted(enthalpy[near], "latent heat", units), pressures, color="0.55", linewidth=1, label=name)

    def draw(path: list[CyclePoint], style: str, name: str) -> None:
        x = converted([point.enthalpy_J_kg for point in path], "latent heat", units)
        y = converted([point.pressure_Pa for point in path], "pressure", units)
        ax.plot(x, y, style, color=BLUE, markersize=3, label=name)

    points = {point.name: point for point in cycle.points}
    # The vapour leaves one shell and enters the other at the shell's own pressure, a step from the compressor's.
    leaving = replace(points["suction"], pressure_Pa=points["evaporator inlet"].pressure_Pa)
    entering = replace(points["discharge"], pressure_Pa=points["liquid"].pressure_Pa)
    after_discharge = cycle.points.index(points["discharge"]) + 1
    draw([leaving, *cycle.points[:after_discharge], entering, *cycle.points[after_discharge:], leaving], "o-", "cycle")
    for name, loss, offset in (("suction", cycle.suction_loss_K, -11), ("discharge", cycle.discharge_loss_K, 5)):
        if loss:
            (x,) = converted([points[name].enthalpy_J_kg], "latent heat", units)
            (y,) = converted([points[name].pressure_Pa], "pressure", units)
            text = f"{name} loses {Display(units).text(loss, 'temperature difference', 2)}"
            ax.annotate(text, (x, y), (0, offset), textcoords="offset points", ha="right", fontsize="small")
    if "flash tank" in points:
        draw([points["flash tank"], points["second suction"]], "--", "flash gas")
    ax.set(yscale="log", xlabel=label("enthalpy", "latent heat", units), ylabel=label("pressure", "pressure", units))
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    legend_above(ax)
    grid(ax)
    return ax


def charge_curve(result: ChillerResult, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot the evaporator's approach and the kW/ton against the charge, at the result's own operating point.

    The knee, which is the design's charge, and the charge that we advise are marked.

    Parameters
    ----------
    result : ChillerResult
        A chiller whose evaporator has a ``vessel`` and a pool.
    ax : matplotlib.axes.Axes, optional
        The axes to draw the approach on. By default, a new figure is made. The kW/ton gets twin axes on the right.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `result` is not such a chiller, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> flooded = {"evaporator.bundle.flooded_rows": "all", "charge": "95 %"}
    >>> result = hx.rate(hx.load_spec("examples/built-chiller.yaml", flooded))
    >>> hx.plots.charge_curve(result, units="ip").get_xlabel()
    'charge [lb]'
    """
    from hxdesign.studies.charge_curve import charge_curve as curve_of

    if not (result.advised_charge_kg and result.design_charge_kg):
        raise refuse("this chiller has no pool for a charge to fill", "give its evaporator flooded rows and a vessel")
    curve = curve_of(result._machine or result.spec)
    ax = axes(ax)
    power_axes = ax.twinx()
    power_axes.spines[["top", "left"]].set_visible(False)
    x = converted(curve.charge, "mass", units)
    handles = ax.plot(x, converted(curve.approach, "temperature difference", units), color=BLUE, label="approach")
    handles += power_axes.plot(x, curve.kw_per_ton, "--", color=VERMILION, label="kW/ton")
    for name, charge, style in (("knee", result.design_charge_kg, ":"), ("advised", result.advised_charge_kg, "-.")):
        (at,) = converted([charge], "mass", units)
        handles.append(ax.axvline(at, color=BLACK, linestyle=style, linewidth=0.9, label=name))
    if result.spec.charge:
        (own,) = converted([result.charge_kg], "mass", units)
        approach = converted([result.evaporator.approach_K], "temperature difference", units)
        handles += ax.plot(own, approach, "o", color=BLUE, label="stated")
    ax.set(xlabel=label("charge", "mass", units), ylabel=label("approach", "temperature difference", units))
    # The two curves have one shape, so the approach starts from zero to keep them apart.
    ax.set_ylim(bottom=0)
    power_axes.margins(y=0.4)
    power_axes.set_ylabel("kW/ton")
    power_axes.ticklabel_format(axis="y", useOffset=False)
    legend_above(ax, handles=handles, handlelength=1.6)
    grid(ax)
    return ax


def cost_against_efficiency(result: ChillerResult, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot first cost against kW/ton for each pair of vessels that was tried, and mark the least life-cycle cost.

    Parameters
    ----------
    result : ChillerResult
        A chiller that was sized with ``objective: life-cycle``, and with at least one approach left open.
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
        If `result` is not such a chiller, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> open_condenser = {"objective": "life-cycle", "condenser.bundle.length": None}
    >>> result = hx.size(hx.load_spec("examples/built-chiller.yaml", open_condenser))
    >>> hx.plots.cost_against_efficiency(result).get_ylabel()
    'first cost [USD]'
    """
    if not result.tradeoffs or result.cost is None:
        raise refuse("no approach was chosen for this chiller", "leave one out, with 'objective: life-cycle'")
    ax = axes(ax)
    pairs = sorted((kw_per_ton(each.cop), each.cost) for each in result.tradeoffs)
    x, cost = np.array(pairs).T
    cheapest = cost <= np.minimum.accumulate(cost)
    ax.plot(x, cost, ".", color="0.75", markersize=3, label="tried")
    ax.plot(x[cheapest], cost[cheapest], color=BLUE, label="cheapest")
    ax.plot(result.kw_per_ton, result.cost, "*", color=VERMILION, markersize=11, label="least life cycle")
    ax.set(xlabel="kW/ton", ylabel=f"first cost [{literal(result.currency)}]" if result.currency else "first cost")
    ax.locator_params(nbins=5)
    legend_above(ax, handlelength=1.2)
    grid(ax)
    return ax


def cop_against_load(study: ChillerPartLoad, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot a chiller's COP against its load, with its IPLV as a level line.

    Parameters
    ----------
    study : ChillerPartLoad
        What `part_load` returns for a chiller.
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
        If `study` is not a `ChillerPartLoad`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> study = hx.part_load(hx.load_spec("examples/built-chiller.yaml"))
    >>> hx.plots.cop_against_load(study).get_xlabel()
    'load [%]'
    """
    ax = axes(ax)
    points = sorted(study.points, key=lambda point: point.load)
    name = "COP" if study.rating else "heating COP"
    cops = np.array([point.cop if study.rating else point.heating_cop for point in points], float)
    # Points that share a load differ in their water, so they lie on no one curve.
    is_curve = len({point.load for point in points}) == len(points)
    ax.plot([100 * point.load for point in points], cops, "o-" if is_curve else "o", color=BLUE, label=name)
    if study.iplv and study.has_standard_points:
        ax.axhline(study.iplv, color=BLACK, linestyle=":", label=study.rating)
    ax.set(xlabel="load [%]", ylabel=name)
    legend_above(ax)
    grid(ax)
    return ax


def map_curves(found: PerformanceMap, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot kW/ton against load for each temperature of the condenser's water, at the spec's own chilled water.

    Points at which the film dries, or the compressor's model is extrapolated, are marked.

    Parameters
    ----------
    found : PerformanceMap
        What `performance_map` returns.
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
        If `found` is not a `PerformanceMap`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-chiller.yaml")
    >>> found = hx.performance_map(spec, loads=[0.25, 0.5, 0.75], chilled_water=["5 C", "7 C", "9 C"])
    >>> hx.plots.map_curves(found).get_ylabel()
    'kW/ton'
    """
    ax = axes(ax)
    curves = at_own_chilled_water(found)
    for number, (tower, points) in enumerate(reversed(curves.items())):
        load, power = np.array([(point.load, point.kw_per_ton) for point in points], float).T
        ax.plot(100 * load, power, label=Display(units).text(tower, "temperature", 3), **series(number))

    drawn = [point for curve in curves.values() for point in curve]
    drying = [point for point in drawn if point.dryout_fraction]
    extrapolated = [point for point in drawn if point.extrapolated]
    for marked, marker, name in ((drying, "o", "film dries"), (extrapolated, "x", "extrapolated")):
        if marked:
            x, y = np.array([(100 * (point.load or 0), point.kw_per_ton) for point in marked]).T
            ax.plot(x, y, marker, color=BLACK, fillstyle="none", markersize=8, markeredgewidth=0.7, label=name)
    ax.set(xlabel="load [% of the spec's capacity]", ylabel="kW/ton")
    legend_above(ax, 5)
    grid(ax)
    return ax
