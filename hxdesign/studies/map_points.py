"""The points of a chiller's map: shares of the most that it can do, at pairs of water temperatures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.operating.operate import operate_many
from hxdesign.operating.operation import Operation
from hxdesign.operating.performance import Performance
from hxdesign.spec.editing import SIDES

_FIGURES = (
    "capacity_W",
    "power_W",
    "cop",
    "kw_per_ton",
    "heat_rejected_W",
    "wetting_margin",
    "dryout_fraction",
    "evaporator_inlet_temperature_K",
    "evaporator_approach_K",
    "condenser_approach_K",
)
# A point with one of these warnings has its compressor outside the makers' curves, or held at its least lift.
_EXTRAPOLATED = ("range-compressor-head", "range-compressor-load", "low-lift", "outside-log")


@dataclass(frozen=True)
class MapPoint:
    """A chiller at one point of its map. A point that cannot be run has None for what was to be found.

    Attributes
    ----------
    evaporator_outlet_temperature_K, evaporator_inlet_temperature_K : float
        The leaving and the entering chilled water, in K.
    condenser_inlet_temperature_K, condenser_outlet_temperature_K : float
        The condenser's water in K, as it comes from the tower and as it goes back, with any bypassed water mixed in.
    part_load_ratio : float
        The share of the most that the chiller can do at these temperatures.
    load : float
        The share of the spec's own capacity.
    capacity_W, power_W, heat_rejected_W : float
        The cooling, the compressor's power and their sum, in W.
    cop, kw_per_ton : float
        The cooling over the power, and the power for each ton.
    evaporator_approach_K, condenser_approach_K : float
        The distance of each saturation temperature from its leaving water, in K.
    evaporator_pressure_drop_Pa, condenser_pressure_drop_Pa : float
        The pressure that each water loses in the tubes and the nozzles, in Pa.
    wetting_margin, dryout_fraction : float or None
        The least film Re over its threshold, less 1; and the share of the area that is under that threshold.
    extrapolated : bool
        Whether the compressor is outside the makers' curves, or held at its least lift.
    warnings : tuple of str
        The codes of the point's warnings.
    error : str or None
        Why the point cannot be run.
    """

    evaporator_outlet_temperature_K: float
    condenser_inlet_temperature_K: float
    part_load_ratio: float
    load: float | None
    capacity_W: float | None
    power_W: float | None
    cop: float | None
    kw_per_ton: float | None
    heat_rejected_W: float | None
    evaporator_inlet_temperature_K: float | None
    condenser_outlet_temperature_K: float | None
    evaporator_approach_K: float | None
    condenser_approach_K: float | None
    evaporator_pressure_drop_Pa: float | None
    condenser_pressure_drop_Pa: float | None
    wetting_margin: float | None
    dryout_fraction: float | None
    extrapolated: bool
    warnings: tuple[str, ...]
    error: str | None


def map_points(own: Operation, waters: Sequence[tuple[float, float]], ratios: Array) -> list[MapPoint]:
    """The chiller at each pair of leaving chilled and entering condenser water, and at each ratio within that.

    Both flows are those of its `own` point.
    """
    machine = own.machine
    own_capacity = float(own.cycles.capacity[0])
    chilled, tower = np.transpose(waters)
    pairs = own.points.repeated(len(waters)).with_load("capacity", own_capacity)
    flows = {side: own.batches[side].asked.load.water_flow[0] for side in SIDES}
    pairs = pairs.with_vessel("evaporator", inlet=None, outlet=chilled, flow=flows["evaporator"], flow_kind=float)
    pairs = pairs.with_vessel("condenser", inlet=tower, outlet=None, flow=flows["condenser"], flow_kind=float)
    # A compressor with no type has no limit, so the spec's own capacity stands for its most.
    most = operate_many(machine, pairs.at_the_most() if machine.compressor.family else pairs, "Mapping")
    capacities = np.outer(most["capacity_W"], ratios).ravel()
    runs = np.flatnonzero(np.isfinite(capacities))
    # Where the most cannot be found, no share of it can be run.
    parts = []
    for index in np.flatnonzero(np.isnan(capacities)).tolist():
        parts.append((np.array([index]), Performance.failed(most.errors[index // len(ratios)])))
    if len(runs):
        points = pairs.repeated(len(ratios)).at(runs).with_load("capacity", capacities[runs])
        parts.append((runs, operate_many(machine, points, "Mapping")))
    performance = Performance.joined(len(capacities), parts)
    found = []
    for index, capacity in enumerate(capacities.tolist()):
        pair, place = divmod(index, len(ratios))
        load = capacity / own_capacity if np.isfinite(capacity) else None
        found.append(_point(performance, index, float(chilled[pair]), float(tower[pair]), float(ratios[place]), load))
    return found


def _point(
    performance: Performance, index: int, chilled: float, tower: float, ratio: float, load: float | None
) -> MapPoint:
    water = performance.row(index, ("condenser_outlet_temperature_K", "warmed_K"))
    losses = performance.row(index, (f"{side}_water_loss_Pa" for side in SIDES))
    error = performance.error_text(index)
    return MapPoint(
        evaporator_outlet_temperature_K=chilled,
        condenser_inlet_temperature_K=tower,
        part_load_ratio=ratio,
        load=load,
        **performance.row(index, _FIGURES),
        condenser_outlet_temperature_K=None if error else water["condenser_outlet_temperature_K"] - water["warmed_K"],
        evaporator_pressure_drop_Pa=losses["evaporator_water_loss_Pa"],
        condenser_pressure_drop_Pa=losses["condenser_water_loss_Pa"],
        extrapolated=any(code in _EXTRAPOLATED for code in performance.codes(index)),
        warnings=performance.codes(index),
        error=error,
    )


def whole_grid(points: Sequence[MapPoint]) -> Array:
    """The points by chilled water, condenser water and ratio, without the temperatures at which one cannot be run."""
    chilled_waters = len({point.evaporator_outlet_temperature_K for point in points})
    condenser_waters = len({point.condenser_inlet_temperature_K for point in points})
    grid = np.array(points, object).reshape(chilled_waters, condenser_waters, -1)
    pair_fails = np.asarray(np.reshape([bool(point.error) for point in points], grid.shape).any(axis=2))
    # A chilled water goes only if it fails with every tower. Any other failure takes out its condenser water.
    chilled_kept = np.asarray(~pair_fails.all(axis=1))
    condenser_kept = ~pair_fails[chilled_kept].any(axis=0)
    return np.asarray(grid[chilled_kept][:, condenser_kept])
