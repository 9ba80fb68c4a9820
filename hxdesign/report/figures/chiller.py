"""Figures of a whole chiller."""

from __future__ import annotations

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
    ORANGE,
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
from hxdesign.results.chiller import ChillerResult
from hxdesign.units.display import Display
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    from hxdesign.studies.chiller_compare import ChillerComparison
    from hxdesign.studies.chiller_part_load import ChillerPartLoad
    from hxdesign.studies.performance_map import PerformanceMap

# How far the dome is drawn under the evaporating and over the condensing temperature, in kelvin.
_UNDER, _OVER = 20, 75


def pressure_enthalpy(result: ChillerResult, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """The cycle on the refrigerant's saturation dome."""
    ax, cycle = axes(ax), result.cycle
    fluid = refrigerant(result.spec.refrigerant.fluid, result.spec.refrigerant.properties)
    table = caloric(fluid)
    near = (table.temperature > cycle.evaporating_temperature_K - _UNDER) & (
        table.temperature < cycle.condensing_temperature_K + _OVER
    )
    pressures = converted(fluid.value("pressure", table.temperature[near]), "pressure", units)
    for side, enthalpy in enumerate(table.dome):
        ax.plot(
            converted(enthalpy[near], "latent heat", units),
            pressures,
            color="0.55",
            linewidth=1,
            label=None if side else "saturation",
        )
    points = {point.name: point for point in cycle.points}
    paths = {"cycle": [*cycle.points, cycle.points[0]]}
    if "flash tank" in points:
        paths["flash gas"] = [points["flash tank"], points["second suction"]]
    for (name, path), style in zip(paths.items(), ("o-", "--"), strict=False):
        x = converted([point.enthalpy_J_kg for point in path], "latent heat", units)
        ax.plot(
            x,
            converted([point.pressure_Pa for point in path], "pressure", units),
            style,
            color=BLUE,
            markersize=3,
            label=name,
        )
    ax.set(yscale="log", xlabel=label("enthalpy", "latent heat", units), ylabel=label("pressure", "pressure", units))
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    legend_above(ax)
    grid(ax)
    return ax


def cost_against_efficiency(result: ChillerResult, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Every pair of the vessels that were tried, the cheapest at each efficiency, and the optimum."""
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
    """The COP at each load, and the IPLV."""
    ax, points = axes(ax), sorted(study.points, key=lambda point: point.load)
    name = "COP" if study.rating else "heating COP"
    cops = np.array([p.cop if study.rating else p.heating_cop for p in points], float)
    ax.plot(
        [100 * p.load for p in points],
        cops,
        "o-" if len({p.load for p in points}) == len(points) else "o",
        color=BLUE,
        label=name,
    )
    if study.iplv and study.has_standard_points:
        ax.axhline(study.iplv, color=BLACK, linestyle=":", label=study.rating)
    ax.set(xlabel="load [%]", ylabel=name)
    legend_above(ax)
    grid(ax)
    return ax


def efficiency_changes(study: ChillerComparison, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Each tube's change in kW/ton, with the range that its bands allow."""
    ax, options = axes(ax), [option for option in study.options if option.result]
    for place, option in enumerate(options):
        colour = "0.7" if option.stand_in else BLUE if option.vessel == "evaporator" else ORANGE
        change = option.kw_per_ton_change or 0
        ends = [change if end is None else end for end in option.kw_per_ton_change_range or ()]
        ax.barh(place, change, color=colour, height=0.7)
        ax.plot(ends, [place] * len(ends), color=BLACK, marker="|", linewidth=0.8)
    names = [f"{literal(option.tube)}{' (stand-in)' * option.stand_in}, {option.vessel}" for option in options]
    ax.set_yticks(range(len(options)), names)
    ax.axvline(0, color=BLACK, linewidth=0.8)
    ax.set(ylim=(len(options) - 0.5, -0.5), xlabel="change in kW/ton; the line spans the tube's band")
    grid(ax, "x")
    return ax


def map_curves(found: PerformanceMap, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """kW/ton against load for each temperature of the condenser's water, at the spec's own chilled water."""
    ax, curves = axes(ax), at_own_chilled_water(found)
    for number, (tower, points) in enumerate(reversed(curves.items())):
        load, power = np.array([(point.load, point.kw_per_ton) for point in points], float).T
        ax.plot(100 * load, power, label=Display(units).text(tower, "temperature", 3), **series(number))
    for name, marker, is_marked in (("film dries", "o", "dryout_fraction"), ("extrapolated", "x", "extrapolated")):
        marked = [
            (100 * (p.load or 0), p.kw_per_ton) for each in curves.values() for p in each if getattr(p, is_marked)
        ]
        if marked:
            ax.plot(
                *np.array(marked).T,
                marker,
                color=BLACK,
                fillstyle="none",
                markersize=8,
                markeredgewidth=0.7,
                label=name,
            )
    ax.set(xlabel="load [% of the spec's capacity]", ylabel="kW/ton")
    legend_above(ax, 5)
    grid(ax)
    return ax
