"""A chiller over its load and both water temperatures, for a consulting engineer's energy model."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign._arguments import listed, one_of
from hxdesign._arrays import Array
from hxdesign.chiller.ahri import STANDARDS, standard_of
from hxdesign.errors import InputError, Problem, SolveError, refuse
from hxdesign.machines.machine import Machine
from hxdesign.operating.findings import Worded, kept_from_calibration, of_the_compressor, untyped
from hxdesign.operating.operation import Operation
from hxdesign.operating.rate import chiller_result
from hxdesign.rating.exchanger import require_spec
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.record import Notice, Record
from hxdesign.selection.size import design_of
from hxdesign.spec.chiller import ChillerSpec, makes_hot_water
from hxdesign.spec.model import located
from hxdesign.studies.curves import FORMS, Export, Sample, fitted
from hxdesign.studies.map_points import MapPoint as MapPoint
from hxdesign.studies.map_points import map_points, whole_grid
from hxdesign.units.display import mark
from hxdesign.units.values import to_si

Axis = Sequence[float | str] | None
MOST_POINTS = 5000
_RATIOS = (0.15, 0.25, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0)
_LEAST_RATIO = 0.05
# The leaving chilled water lies these kelvin from the spec's own, and the warmest tower water this far over its own.
_CHILLED = (-2.0, 0.0, 2.0, 4.0)
_WARMEST = 2.5
# The tower's water runs down in this many steps, to this many kelvin under the coolest of AHRI's schedule.
_TOWER_STEPS = 5
_UNDER_AHRI = 2.0
_NO_CURVE = (
    "With no compressor.type there is no capacity curve, so the map and its exports take the spec's capacity as the "
    "most at every temperature."
)


@dataclass(frozen=True)
class PerformanceMap(Record):
    """A chiller over its load and both water temperatures. `save` writes it for an energy model.

    Attributes
    ----------
    name, kind : str
        The spec's name, and "chiller".
    evidence : str
        "measured", "extrapolated" or "estimate".
    reference : MapPoint
        The most that it can do at the spec's own temperatures.
    evaporator_volume_flow_m3_s, condenser_volume_flow_m3_s : float
        The two flows of water that are held, in m³/s.
    points : tuple of MapPoint
        They run by chilled water, then by condenser water, and then by part-load ratio.
    form : str
        The form of EnergyPlus's chiller that an IDF file gets: "eir" or "reformulated".
    exports : tuple of Export
        Each form's curves, and its error against the map as a share of the power.
    notes : tuple of str
        What was held.
    warnings : tuple of Notice
        The warnings of the map as a whole.
    spec : ChillerSpec
        The machine.
    """

    name: str
    kind: str
    evidence: str
    reference: MapPoint
    evaporator_volume_flow_m3_s: float
    condenser_volume_flow_m3_s: float
    points: tuple[MapPoint, ...] = field(repr=False)
    form: str
    exports: tuple[Export, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    _design: ChillerResult = field(repr=False, compare=False)

    @property
    def _grid(self) -> Array:
        return whole_grid(self.points)


def performance_map(
    spec: ChillerSpec,
    *,
    form: str = "eir",
    loads: Axis = None,
    chilled_water: Axis = None,
    condenser_water: Axis = None,
) -> PerformanceMap:
    """Map a chiller's capacity and power over its load and both water temperatures, with both flows held.

    `save` writes the map as a table, as EnergyPlus's ``.idf``, or as ASHRAE 205's ``.a205.json`` or ``.cbor``.

    Parameters
    ----------
    spec : ChillerSpec
        A spec whose geometry is not complete is sized first.
    form : str, default "eir"
        EnergyPlus's object for an IDF file: "eir", or "reformulated", which needs at least one part load.
    loads : sequence, optional
        Shares of the most capacity at each pair of temperatures, from 0.05 to 1 or like "25 %". Full load is added.
    chilled_water : sequence, optional
        Leaving temperatures, in K or like "44 F". By default they run from 2 K under the spec's to 4 K over it.
    condenser_water : sequence, optional
        Entering temperatures, in K or like "85 F". By default they span AHRI's schedule.

    Returns
    -------
    PerformanceMap
        The points in SI, and each export's curves and error. A point that cannot be run keeps its reason.

    Raises
    ------
    InputError
        If the spec is faulty or is not a chiller's, or if the map has over 5,000 points.
    NoDesignError, SolveError
        If the chiller cannot be sized, or no whole grid of points can be run.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-chiller.yaml")
    >>> found = hx.performance_map(spec, loads=[0.5], chilled_water=["7 C"], condenser_water=["25 C", "30 C"])
    >>> [point.part_load_ratio for point in found.points]
    [0.5, 1.0, 0.5, 1.0]
    """
    one_of(form, "form", *FORMS)
    if not isinstance(spec, ChillerSpec):
        require_spec(spec)
        raise located(spec, Problem("a map is of a whole chiller", "use `sweep` or `part-load` for one vessel", "kind"))
    ratios = _ratios(loads, form)
    design = design_of(spec)
    own = design.operation
    own_chilled = float(np.ravel(own.balance.water("evaporator").outlet)[0])
    own_tower = float(np.ravel(own.balance.water("condenser", as_asked=True).inlet)[0])
    chilled = _axis(chilled_water, "chilled_water", "temperature", own_chilled + np.array(_CHILLED))
    towers = _axis(condenser_water, "condenser_water", "temperature", _usual_towers(own.machine.chiller, own_tower))
    if len(ratios) * len(chilled) * len(towers) > MOST_POINTS:
        raise refuse(f"the map has more than the limit of {MOST_POINTS} points", "give fewer loads or temperatures")
    points = map_points(own, list(itertools.product(chilled, towers)), ratios)
    (reference,) = map_points(own, [(own_chilled, own_tower)], np.ones(1))
    grid = whole_grid(points)
    if reference.error or not grid.size:
        reason = next(point.error for point in (reference, *points) if point.error)
        raise SolveError(f"The chiller cannot be mapped. {reason}")
    sound = _sample([point for point in points if not point.error])
    curves = [fitted(each, sound, _sample([reference]), float(ratios[0])) for each in FORMS]
    result = chiller_result(own)
    return PerformanceMap(
        name=spec.name,
        kind=spec.kind,
        evidence=result.evidence,
        reference=reference,
        evaporator_volume_flow_m3_s=result.evaporator.water.volume_flow_m3_s,
        condenser_volume_flow_m3_s=result.condenser.water.volume_flow_m3_s,
        points=tuple(points),
        form=form,
        exports=(*curves, _interpolated(own, grid)),
        notes=tuple(_notes(design.is_sized)),
        warnings=tuple(Notice._of(*worded) for worded in _warnings(own.machine, points)),
        spec=result.spec,
        _design=result,
    )


def _ratios(loads: Axis, form: str) -> Array:
    ratios = np.union1d(_axis(loads, "loads", "fraction", _RATIOS), 1)
    if ratios.min() < _LEAST_RATIO or ratios.max() > 1:
        raise refuse("must lie from 5 to 100 %", "give shares of the most capacity, like 25 %", "loads")
    if form == "reformulated" and len(ratios) == 1:
        message = "has no part load, and EnergyPlus stops on a reformulated chiller that cannot unload"
        raise refuse(message, "add one, like 50 %", "loads")
    return np.asarray(ratios)


def _axis(given: Axis, name: str, kind: str, usual: Any) -> Array:
    if given is None:
        return np.array(usual)
    try:
        return np.unique([to_si(value, kind) for value in listed(given, name, MOST_POINTS)])
    except InputError as error:
        raise refuse(error.problems[0].message, error.problems[0].fix, name) from None


def _usual_towers(chiller: ChillerSpec, own: float) -> Array:
    coolest = STANDARDS[standard_of(chiller)].coolest_tower - _UNDER_AHRI
    if makes_hot_water(chiller) or coolest > own - _TOWER_STEPS:
        coolest = own - _TOWER_STEPS * _UNDER_AHRI
    return np.append(np.linspace(coolest, own, _TOWER_STEPS + 1), own + _WARMEST)


def _sample(points: Sequence[MapPoint]) -> Sample:
    def column(name: str) -> Array:
        return np.array([getattr(point, name) for point in points], float)

    return Sample(
        chilled=column("evaporator_outlet_temperature_K"),
        entering=column("condenser_inlet_temperature_K"),
        leaving=column("condenser_outlet_temperature_K"),
        capacity=column("capacity_W"),
        power=column("power_W"),
        is_full=column("part_load_ratio") == 1,
    )


def _interpolated(own: Operation, grid: Array) -> Export:
    """ASHRAE 205 holds the map itself, so its error is that of interpolating the map to the middle of each cell."""
    mapped = _sample(grid.ravel().tolist())

    def in_the_middles(values: Array) -> Array:
        """It has a row for each cell of the two temperatures, and a column for each ratio."""
        values = values.reshape(grid.shape)
        for axis in (0, 1):
            if values.shape[axis] > 1:
                values = (np.delete(values, 0, axis) + np.delete(values, -1, axis)) / 2
        return values.reshape(-1, grid.shape[2])

    capacity = in_the_middles(mapped.capacity)
    power = in_the_middles(mapped.power)
    waters = list(zip(in_the_middles(mapped.chilled)[:, 0], in_the_middles(mapped.entering)[:, 0], strict=True))
    ratios = np.array([point.part_load_ratio for point in grid[0, 0]])
    # Every other gap between the ratios is tried, and then full load.
    tried = np.append((ratios[1:] + ratios[:-1])[::2] / 2, 1)
    true = _sample(map_points(own, waters, tried))
    true_capacity = true.capacity.reshape(len(waters), -1)
    read_off = np.array([np.interp(*cell) for cell in zip(true_capacity, capacity, power, strict=True)])
    errors = np.abs(read_off.ravel() / true.power - 1)
    of_capacity = np.abs(capacity[:, -1] / true_capacity[:, -1] - 1)
    return Export("a205", float(np.nanmedian(errors)), float(np.nanmax(errors)), float(np.nanmax(of_capacity)))


def _notes(is_sized: bool) -> Iterator[str]:
    if is_sized:
        yield "The chiller is the one that `size` chooses."
    yield "Both water flows are held. The part-load ratio is of the most that the chiller can do at those temperatures."
    yield "An export's error is against this map, and comes on top of the model's own. `part-load` gives that range."


def _warnings(machine: Machine, points: Sequence[MapPoint]) -> Iterator[Worded]:
    if not machine.compressor.family:
        yield "no-capacity-curve", _NO_CURVE
    yield from untyped(machine.chiller)
    yield from of_the_compressor(machine)
    yield from kept_from_calibration(machine)
    if drying := [point.load or 0 for point in points if point.dryout_fraction]:
        text = f"The film dries at {len(drying)} of the points, up to {mark(max(drying), 'fraction')} load."
        yield "part-load-dryout", text
    if count := sum(point.extrapolated for point in points):
        text = (
            f"At {count} of the {len(points)} points the compressor is extrapolated: its load is under 20 %, its head "
            "is past the makers' curves, or it is held at its least lift."
        )
        yield "map-extrapolated", text
    if failed := [point.error for point in points if point.error]:
        yield (
            "points-failed",
            f"{len(failed)} of the points cannot be run, and are in no export. The first: {failed[0]}",
        )
