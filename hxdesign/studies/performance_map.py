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
from hxdesign.chiller.findings import untyped
from hxdesign.chiller.year import with_flows_held
from hxdesign.errors import InputError, Problem, SolveError, refuse
from hxdesign.rating.exchanger import require_spec
from hxdesign.rating.spec_warnings import FROM_CALIBRATION
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import water_loss
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec, makes_hot_water
from hxdesign.spec.editing import FLOW, INLET, OUTLET
from hxdesign.spec.model import located
from hxdesign.spec.tables import Columns
from hxdesign.studies.built import chiller_of
from hxdesign.studies.curves import FORMS, Export, Sample, fitted
from hxdesign.studies.evaluation import Machine, evaluate_in_parts
from hxdesign.studies.loads import figures_at
from hxdesign.units.display import mark
from hxdesign.units.values import to_si

Values = Sequence[float | str] | None
_RATIOS = (0.15, 0.25, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0)
# In kelvin from the spec's own: the leaving chilled water, and the warmest water that enters the condenser.
_CHILLED, _WARMEST = (-2.0, 0.0, 2.0, 4.0), 2.5
# The tower's water runs down in this many steps, to this many kelvin under the coolest of AHRI's schedule.
_TOWER_STEPS, _UNDER_AHRI = 5, 2.0
MOST_POINTS = 5000
_FIGURES = (
    *("capacity_W", "power_W", "cop", "kw_per_ton", "heat_rejected_W"),
    *("wetting_margin", "dryout_fraction", "evaporator_inlet_temperature_K"),
    *("evaporator_approach_K", "evaporator_pressure_drop_Pa", "condenser_approach_K", "condenser_pressure_drop_Pa"),
)
_COLUMNS = {name: name for name in _FIGURES}
# Warnings of a point at which the compressor is outside the makers' curves, or held at its least lift.
_EXTRAPOLATED = ("range-compressor-head", "range-compressor-load", "low-lift")
_NO_CURVE = (
    "With no compressor.type there is no capacity curve, so the map and its exports take the spec's capacity as the "
    "most at every temperature."
)


@dataclass(frozen=True)
class MapPoint:
    evaporator_outlet_temperature_K: float
    condenser_inlet_temperature_K: float
    """As it comes from the tower, before any is bypassed to hold the least lift."""
    part_load_ratio: float
    """Of the most that the chiller can do at these temperatures."""
    load: float | None
    """Of the spec's own capacity."""
    capacity_W: float | None
    power_W: float | None
    cop: float | None
    kw_per_ton: float | None
    heat_rejected_W: float | None
    evaporator_inlet_temperature_K: float | None
    condenser_outlet_temperature_K: float | None
    """With any water that was bypassed mixed back in."""
    evaporator_approach_K: float | None
    condenser_approach_K: float | None
    evaporator_pressure_drop_Pa: float | None
    condenser_pressure_drop_Pa: float | None
    """Both with their nozzles."""
    wetting_margin: float | None
    dryout_fraction: float | None
    extrapolated: bool
    warnings: tuple[str, ...]
    error: str | None


@dataclass(frozen=True)
class PerformanceMap(Record):
    name: str
    kind: str
    evidence: str
    reference: MapPoint
    """At the spec's own temperatures, and the most capacity."""
    evaporator_volume_flow_m3_s: float
    condenser_volume_flow_m3_s: float
    points: tuple[MapPoint, ...] = field(repr=False)
    """By chilled water, then by condenser water, and then by part-load ratio."""
    form: str
    """The one that an IDF file gets."""
    exports: tuple[Export, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    _design: ChillerResult = field(repr=False, compare=False)

    @property
    def _grid(self) -> Array:
        return _whole_grid(self.points)


def performance_map(
    spec: ChillerSpec,
    *,
    form: str = "eir",
    loads: Values = None,
    chilled_water: Values = None,
    condenser_water: Values = None,
) -> PerformanceMap:
    """Capacity, power and more over the load, the leaving chilled water and the entering condenser water.

    A spec with no geometry is sized first. Both flows are held. `loads` are shares of the most capacity at each pair of
    temperatures. `save` writes the map as a table, as EnergyPlus's .idf in this `form`, or as ASHRAE 205's .a205.json.
    """
    one_of(form, "form", *FORMS)
    if not isinstance(spec, ChillerSpec):
        require_spec(spec)
        raise located(spec, Problem("a map is of a whole chiller", "use `sweep` or `part-load` for one vessel", "kind"))
    ratios = np.union1d(_read(loads, "loads", "fraction", _RATIOS), 1)
    if not 0.05 <= ratios[0] <= ratios[-1] <= 1:
        raise refuse("must lie from 5 to 100 %", "give shares of the most capacity, like 25 %", "loads")
    design, operation = chiller_of(spec)
    mapper = _Mapper(design, with_flows_held(operation.balance).spec)
    chilled = _read(chilled_water, "chilled_water", "temperature", mapper.chilled + np.array(_CHILLED))
    towers = _read(condenser_water, "condenser_water", "temperature", mapper.usual_towers())
    if len(ratios) * len(chilled) * len(towers) > MOST_POINTS:
        raise refuse(f"the map has more than the limit of {MOST_POINTS} points", "give fewer loads or temperatures")
    points = mapper.at(list(itertools.product(chilled, towers)), ratios)
    (reference,) = mapper.at([(mapper.chilled, mapper.tower)], np.ones(1))
    if reference.error or not (grid := _whole_grid(points)).size:
        raise SolveError(
            f"The chiller cannot be mapped. {next(each.error for each in (reference, *points) if each.error)}"
        )
    sound = [point for point in points if not point.error]
    curves = [
        fitted(each, _sample(sound), Sample(*(x[0] for x in _sample([reference]))), float(ratios[0])) for each in FORMS
    ]
    return PerformanceMap(
        name=spec.name,
        kind=spec.kind,
        evidence=design.evidence,
        reference=reference,
        evaporator_volume_flow_m3_s=design.evaporator.water.volume_flow_m3_s,
        condenser_volume_flow_m3_s=design.condenser.water.volume_flow_m3_s,
        points=tuple(points),
        form=form,
        exports=(*curves, mapper.between(grid)),
        notes=tuple(_notes(design)),
        warnings=tuple(Notice._of(*pair) for pair in _warnings(design, points)),
        spec=design.spec,
        _design=design,
    )


def _read(given: Values, name: str, kind: str, usual: Any) -> Array:
    if given is None:
        return np.array(usual)
    try:
        values = np.unique([to_si(each, kind) for each in listed(given, name, MOST_POINTS)])
    except InputError as error:
        raise refuse(error.problems[0].message, error.problems[0].fix, name) from None
    if not len(values):
        raise refuse("has no values", "give some, or leave it out", name)
    return values


def _sample(points: Sequence[MapPoint]) -> Sample:
    names = ("evaporator_outlet_temperature_K", "condenser_inlet_temperature_K", "condenser_outlet_temperature_K")
    columns = (np.array([getattr(point, name) for point in points]) for name in (*names, "capacity_W", "power_W"))
    return Sample(*columns, np.array([point.part_load_ratio == 1 for point in points]))  # type: ignore[call-arg]


def _whole_grid(points: Sequence[MapPoint]) -> Array:
    """By (chilled water, condenser water, ratio), without the temperatures at which some point cannot be run."""
    shape = [
        len({getattr(each, name) for each in points})
        for name in ("evaporator_outlet_temperature_K", "condenser_inlet_temperature_K")
    ]
    grid = np.array(points, object).reshape(*shape, -1)
    fails: Any = np.reshape([bool(point.error) for point in points], grid.shape).any(2)
    kept = ~fails.all(1)
    return np.asarray(grid[kept][:, ~fails[kept].any(0)])


class _Mapper:
    def __init__(self, design: ChillerResult, held: ChillerSpec) -> None:
        self._design, cooling = design, design.condenser.water
        self.chilled = design.evaporator.water.outlet_temperature_K
        self.tower = held.condenser.water.inlet_temperature or cooling.inlet_temperature_K
        self._flows = {f"evaporator.{FLOW}": design.evaporator.water.flow_kg_s, f"condenser.{FLOW}": cooling.flow_kg_s}
        self._built = Machine(held.with_values({"economics": None}))

    def usual_towers(self) -> Array:
        spec = self._built.spec
        coolest = STANDARDS[standard_of(spec)].coolest_tower - _UNDER_AHRI
        if makes_hot_water(spec) or coolest > self.tower - _TOWER_STEPS:
            coolest = self.tower - _TOWER_STEPS * _UNDER_AHRI
        return np.append(np.linspace(coolest, self.tower, _TOWER_STEPS + 1), self.tower + _WARMEST)

    def _rated(self, rows: Sequence[tuple[float, float, float | str]]) -> Columns:
        keys = f"evaporator.{OUTLET}", f"condenser.{INLET}", "capacity"
        return evaluate_in_parts(
            self._built, [dict(zip(keys, row, strict=True)) | self._flows for row in rows], "Mapping"
        )

    def at(self, waters: Sequence[tuple[float, float]], ratios: Array) -> list[MapPoint]:
        design, waters = self._design, [(float(chilled), float(tower)) for chilled, tower in waters]
        full = "max" if design.spec.compressor.type else design.capacity_W
        most = np.nan_to_num(self._rated([(*pair, full) for pair in waters])["capacity_W"], nan=design.capacity_W)
        rows = [
            (*pair, float(ratio * capacity)) for pair, capacity in zip(waters, most, strict=True) for ratio in ratios
        ]
        columns, points = self._rated(rows), []
        for index, (chilled, tower, capacity) in enumerate(rows):
            figures = figures_at(columns, index, _COLUMNS)
            rise = columns["condenser_outlet_temperature_K"][index] - columns["condenser_inlet_temperature_K"][index]
            figures["condenser_outlet_temperature_K"] = None if figures["error"] else tower + float(rise)
            for vessel in () if figures["error"] else (design.evaporator, design.condenser):
                figures[f"{vessel.kind}_pressure_drop_Pa"] += water_loss(vessel) - vessel.water.pressure_drop_Pa
            figures["extrapolated"] = any(code in _EXTRAPOLATED for code in figures["warnings"])
            points.append(
                MapPoint(chilled, tower, float(ratios[index % len(ratios)]), capacity / design.capacity_W, **figures)
            )
        return points

    def between(self, grid: Array) -> Export:
        """ASHRAE 205 holds the map itself, so its error is that of interpolating it to the middle of a cell."""
        cells = np.array(_sample(grid.ravel().tolist())).reshape(-1, *grid.shape)
        for axis in (1, 2):
            cells = (np.delete(cells, 0, axis) + np.delete(cells, -1, axis)) / 2 if cells.shape[axis] > 1 else cells
        chilled, tower, _, capacity, power, _ = cells.reshape(len(cells), -1, grid.shape[2])
        ratios = np.array([point.part_load_ratio for point in grid[0, 0]])
        tried = np.append((ratios[1:] + ratios[:-1])[::2] / 2, 1)
        points = self.at(list(zip(chilled[:, 0], tower[:, 0], strict=True)), tried)
        own = np.array([(point.capacity_W, point.power_W) for point in points], float).reshape(len(power), -1, 2)
        sizes = np.abs(
            [np.interp(found[:, 0], *line) / found[:, 1] - 1 for found, *line in zip(own, capacity, power, strict=True)]
        )
        of_capacity = np.nanmax(np.abs(capacity[:, -1] / own[:, -1, 0] - 1))
        return Export("a205", float(np.nanmedian(sizes)), float(np.nanmax(sizes)), float(of_capacity))


def _notes(design: ChillerResult) -> Iterator[str]:
    if design.sized:
        yield "The chiller is the one that `size` chooses."
    yield "Both water flows are held. The part-load ratio is of the most that the chiller can do at those temperatures."
    yield "An export's error is against this map, and comes on top of the model's own. `part-load` gives that range."


def _warnings(design: ChillerResult, points: Sequence[MapPoint]) -> Iterator[tuple[str, str]]:
    if not design.spec.compressor.type:
        yield "no-capacity-curve", _NO_CURVE
    if warning := untyped(design.spec):
        yield warning
    yield from ((each.code, each._template) for each in design.warnings if FROM_CALIBRATION in each.message)
    if drying := [point.load or 0 for point in points if point.dryout_fraction]:
        yield (
            "part-load-dryout",
            f"The film dries at {len(drying)} of the points, up to {mark(max(drying), 'fraction')} load.",
        )
    if count := sum(point.extrapolated for point in points):
        text = (
            f"At {count} of the {len(points)} points the compressor is extrapolated: its load is under 20 %, its head"
        )
        yield "map-extrapolated", f"{text} is past the makers' curves, or it is held at its least lift."
    if failed := [point.error for point in points if point.error]:
        yield (
            "points-failed",
            f"{len(failed)} of the points cannot be run, and are in no export. The first: {failed[0]}",
        )
