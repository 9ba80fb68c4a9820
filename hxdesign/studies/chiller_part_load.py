"""A built chiller at part load, and its IPLV."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign._progress import tracked
from hxdesign.chiller.operation import Operation, Point, operate
from hxdesign.errors import HxError, refuse
from hxdesign.rating.columns import columns_of
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec, vessel_spec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, by_side, dotted
from hxdesign.studies.built import chiller_of, has_pump
from hxdesign.studies.loads import LOADS, STANDARDS, Loads, load_of
from hxdesign.studies.variations import one_line
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton
from hxdesign.units.values import to_si

WEIGHTS = (0.01, 0.42, 0.45, 0.12)
# The water entering and leaving the evaporator, and leaving the condenser, in K.
_STANDARD_WATER = {"551/591": (285.15, 280.15, 308.15), "550/590": tuple((f + 459.67) / 1.8 for f in (54, 44, 94.3))}
_NEAR = 0.3
TOLERANCE = 2e-4


@dataclass(frozen=True)
class ChillerLoadPoint:
    load: float
    capacity_W: float
    condenser_inlet_temperature_K: float
    power_W: float | None = None
    cop: float | None = None
    kw_per_ton: float | None = None
    heat_rejected_W: float | None = None
    efficiency: float | None = None
    evaporating_temperature_K: float | None = None
    condensing_temperature_K: float | None = None
    evaporator_approach_K: float | None = None
    condenser_approach_K: float | None = None
    wetting_margin: float | None = None
    dryout_fraction: float | None = None
    warnings: tuple[str, ...] = ()
    error: str | None = None


@dataclass(frozen=True)
class ChillerPartLoad(Record):
    name: str
    kind: str
    capacity_W: float
    standard: str
    rating: str
    """IPLV, or NPLV off the standard conditions."""
    iplv: float | None
    """As a COP. None if one of its four points cannot be run."""
    iplv_kw_per_ton: float | None
    evidence: str
    points: tuple[ChillerLoadPoint, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)


class Schedule:
    """Both water flows and the leaving chilled water are held. The condenser's water falls to the standard's."""

    def __init__(self, design: ChillerResult, standard: str | None = None, feed: str = "fixed") -> None:
        self.design = design
        self.standard = standard or next((name for name in STANDARDS if self._is_at(name)), "551/591")
        self.rating = "IPLV" if self._is_at(self.standard) else "NPLV"
        self.pumped = has_pump(design.evaporator) and feed != "follows"
        values: dict[str, Any] = {f"{side}.{key}": None for side in SIDES for key in SATURATION_KEYS}
        for side in SIDES:
            values[f"{side}.water.flow"] = getattr(design, side).water.flow_kg_s
            values[f"{side}.water.outlet_temperature"] = None
        # At part load the subcooler gives what it gives.
        values["condenser.refrigerant.subcooling"] = None
        fluid = design.evaporator.refrigerant
        if self.pumped:
            values["evaporator.refrigerant.feed_flow"] = fluid.feed_kg_s
        elif fluid.recirculation_ratio:
            values["evaporator.refrigerant.recirculation_ratio"] = max(fluid.recirculation_ratio, 1)
        self._held = design.spec.with_values(values)

    def _is_at(self, standard: str) -> bool:
        chilled, cooling = self.design.evaporator.water, self.design.condenser.water
        own = (chilled.inlet_temperature_K, chilled.outlet_temperature_K, cooling.outlet_temperature_K)
        apart = np.subtract((*own, cooling.inlet_temperature_K), (*_STANDARD_WATER[standard], STANDARDS[standard][1]))
        return bool(np.abs(apart).max() < _NEAR)

    def point(self, row: Mapping[str, Any]) -> Point:
        own = {dotted(ChillerSpec, key): value for key, value in row.items() if key != "load"}
        load = load_of(row, own.pop("capacity", None), self.design.capacity_W)
        for key in own:
            if by_side(key)[1] in SATURATION_KEYS:
                raise refuse("is what part load finds", "remove it", key)
        leaving = own.pop("evaporator.water.outlet_temperature", self.design.evaporator.water.outlet_temperature_K)
        full = self.design.condenser.water.inlet_temperature_K
        entering = float(np.interp(load, (0.5, 1), (min(STANDARDS[self.standard][0], full), full)))
        values = {"capacity": load * self.design.capacity_W, "condenser.water.inlet_temperature": entering}
        spec = self._held.with_values(values | own)
        if "evaporator.water.inlet_temperature" not in own:
            chilled = Derived(vessel_spec(spec, "evaporator", spec.capacity))
            enthalpy = chilled.liquid.enthalpy(to_si(leaving, "temperature")) + spec.capacity / chilled.balance.flow
            returning = float(chilled.liquid.temperature_at(enthalpy))
            spec = spec.with_values({"evaporator.water.inlet_temperature": returning})
        return Point(spec, load)

    def standard_points(self) -> list[Point]:
        return [self.point({"load": load}) for load in LOADS]


def _rated(points: Sequence[Point]) -> list[ChillerLoadPoint]:
    """Together; or, if one fails, each alone."""
    try:
        return list(_figures(operate(points, TOLERANCE)))
    except HxError as error:
        if len(points) > 1:
            return [_rated([point])[0] for point in points]
        spec, load = points[0]
        return [ChillerLoadPoint(load, spec.capacity, spec.condenser.water.inlet_temperature, error=one_line(error))]


def _figures(operation: Operation) -> Iterator[ChillerLoadPoint]:
    low, high = columns_of(operation.evaporator), columns_of(operation.condenser)
    codes = zip(operation.evaporator.warning_codes(), operation.condenser.warning_codes(), strict=True)
    for index, ((spec, load), cycle, both) in enumerate(zip(operation.points, operation.cycles, codes, strict=True)):
        cop, margin = spec.capacity / cycle.power_W, float(low["wetting_margin"][index])
        yield ChillerLoadPoint(
            load=load,
            capacity_W=spec.capacity,
            condenser_inlet_temperature_K=spec.condenser.water.inlet_temperature,
            power_W=cycle.power_W,
            cop=cop,
            kw_per_ton=kw_per_ton(cop),
            heat_rejected_W=spec.capacity + cycle.power_W,
            efficiency=cycle.efficiency,
            evaporating_temperature_K=cycle.evaporating_temperature_K,
            condensing_temperature_K=cycle.condensing_temperature_K,
            evaporator_approach_K=float(low["approach_K"][index]),
            condenser_approach_K=float(high["approach_K"][index]),
            wetting_margin=None if np.isnan(margin) else margin,
            dryout_fraction=float(low["dryout_fraction"][index]),
            warnings=tuple(dict.fromkeys(code for listed in both for code in listed.split(", ") if code)),
        )


def chiller_part_load(spec: ChillerSpec, loads: Loads, standard: str | None, feed: str) -> ChillerPartLoad:
    schedule = Schedule(design := chiller_of(spec), standard, feed)
    rows, notes = loads.usable(schedule.point)
    four = _rated(schedule.standard_points())
    plain = [{"load": load} for load in LOADS]
    points = tuple(
        four[plain.index(row)] if row in plain else _rated([schedule.point(row)])[0] for row in tracked(rows, "Rating")
    )
    cops = [point.cop for point in four if point.cop]
    iplv = float(np.dot(WEIGHTS, cops)) if len(cops) == len(WEIGHTS) else None
    return ChillerPartLoad(
        name=spec.name,
        kind=spec.kind,
        capacity_W=spec.capacity,
        standard=schedule.standard,
        rating=schedule.rating,
        iplv=iplv,
        iplv_kw_per_ton=iplv and kw_per_ton(iplv),
        evidence=design.evidence,
        points=points,
        notes=(*_notes(schedule), *notes),
        warnings=tuple(Notice._of(*pair) for pair in _warnings(spec, points)),
        spec=design.spec,
    )


def _notes(schedule: Schedule) -> Iterator[str]:
    if schedule.design.sized:
        yield "The chiller is the one that `size` chooses."
    yield f"The {schedule.rating} is 0.01, 0.42, 0.45 and 0.12 of the COP at 100, 75, 50 and 25 % load."
    yield "Both water flows and the leaving chilled water are held, unless a point gives its own."
    if schedule.design.evaporator.refrigerant.wetting_margin is not None:
        yield "The feed is fixed, as by a pump." if schedule.pumped else "The feed follows the load."


def _warnings(spec: ChillerSpec, points: Sequence[ChillerLoadPoint]) -> Iterator[tuple[str, str]]:
    if isinstance(spec.compressor.efficiency, float):
        text = "One compressor efficiency at every load flatters the IPLV. Differences between tubes still hold."
        yield "constant-efficiency", f"{text} Give compressor.efficiency as a table by load."
    if drying := [point.load for point in points if point.dryout_fraction]:
        yield "part-load-dryout", f"Part of the evaporator dries out at {mark(max(drying), 'fraction')} load."
