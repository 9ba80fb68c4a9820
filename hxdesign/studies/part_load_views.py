"""A part-load study's performance, reduced to what is reported of a lone vessel or of a chiller."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hxdesign.chiller.ahri import LOADS, iplv_of
from hxdesign.chiller.profile import iplv_profile
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.findings import Worded, kept_from_calibration, of_the_compressor, untyped
from hxdesign.operating.operation import Operation
from hxdesign.operating.performance import Performance
from hxdesign.operating.schedule import Schedule, rating_of
from hxdesign.operating.year import run_year
from hxdesign.rating.bands import Bands
from hxdesign.results.design import Span
from hxdesign.results.record import Notice
from hxdesign.selection.design import Design
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import INLET, SIDES
from hxdesign.spec.tables import Changes, Points
from hxdesign.studies.holding import pumped_feed
from hxdesign.studies.loads import LoadRow
from hxdesign.studies.part_load_results import ChillerLoadPoint, ChillerPartLoad, LoadPoint, PartLoad
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton
from hxdesign.units.values import to_si

_OF_WATER = ("inlet_temperature_K", "outlet_temperature_K", "flow_kg_s", "volume_flow_m3_s")
_OF_A_FILM = ("wetting_margin", "dryout_fraction")
_OF_A_VESSEL = ("duty_W", "saturation_temperature_K", "approach_K", "u_W_m2K", "feed_kg_s", "evidence")
_OF_A_CHILLER = (
    "capacity_W",
    "power_W",
    "cop",
    "kw_per_ton",
    "heat_rejected_W",
    "heating_cop",
    "efficiency",
    "pump_power_W",
    *(f"{side}_{name}" for side in SIDES for name in (*_OF_WATER, "approach_K", "saturation_temperature_K")),
)
# A warning that a chiller's point may have, and what the whole study says of it.
_SAID = {
    "low-lift": "The lift is held at its least (compressor.least_lift), as by head-pressure control,",
    "over-capacity": "The compressor cannot take in the vapour, so it would not hold the leaving water,",
    "range-compressor-head": "The head is past the makers' curves",
    "range-compressor-load": "The load is under the makers' curves, and a real chiller would cycle,",
    "outside-log": "The load or the lift is outside the log that the compressor was calibrated on",
    "suction-superheat": "The suction is warmer than the entering water, which cannot superheat it so far,",
    "hot-discharge": "The discharge is so hot that a real compressor would need cooling,",
    "wet-discharge": "The compression ends wet",
}


class Feeding(NamedTuple):
    """A machine at each row of the study, fed in one way."""

    name: str | None
    """It is "fixed" or "follows", or None where there is no film to feed."""
    full_load: OperatingPoints
    changes: Sequence[Changes]
    performance: Performance
    dryout_start: float | None


def vessels_view(
    design: Design,
    schedule: Schedule,
    rows: Sequence[LoadRow],
    feedings: Sequence[Feeding],
    read: Points,
    spec_at: Callable[[LoadRow], Any],
) -> PartLoad:
    spec = design.operation.machine.vessels[design.operation.machine.spec.kind]
    points = []
    for feeding in feedings:
        for index, row in enumerate(rows):
            figures = _point(feeding.performance, index, row, (*_OF_A_VESSEL, *_OF_WATER, *_OF_A_FILM))
            if figures["error"]:
                figures["inlet_temperature_K"] = Derived(spec_at(row)).inlet
            points.append(LoadPoint(feed=feeding.name, **figures))
    return PartLoad(
        name=spec.name,
        kind=spec.kind,
        full_duty_W=schedule.full_load,
        points=tuple(points),
        dryout_starts=_dryout_starts(feedings),
        notes=(*_vessels_notes(design, schedule), *read.notes),
        warnings=tuple(Notice._of(*worded) for worded in (*read.warnings, *_of_dryout(feedings))),
        spec=spec,
    )


def chillers_view(
    design: Design, schedule: Schedule, rows: Sequence[LoadRow], feeding: Feeding, read: Points
) -> ChillerPartLoad:
    full = design.operation
    chiller = full.machine.chiller
    capacity = float(full.cycles.capacity[0])
    points = [_chillers_point(feeding, index, row, capacity) for index, row in enumerate(rows)]
    is_standard = len(rows) == len(LOADS) and np.allclose([row.load for row in rows], LOADS)
    is_standard = is_standard and not any(row.own for row in rows)
    iplv, iplv_range = _iplv(full, schedule, feeding, is_standard) if schedule.tower else (None, None)
    rating = rating_of(full, schedule)
    return ChillerPartLoad(
        name=chiller.name,
        kind=chiller.kind,
        capacity_W=capacity,
        standard=schedule.standard,
        rating=rating,
        iplv=iplv,
        iplv_kw_per_ton=iplv and kw_per_ton(iplv),
        evidence=str(Performance.of(full)["evidence"][0]),
        points=tuple(points),
        notes=(*_chillers_notes(design, schedule, feeding, rating if is_standard else None), *read.notes),
        warnings=tuple(Notice._of(*worded) for worded in (*read.warnings, *_chillers_warnings(full, points, feeding))),
        spec=chiller,
        iplv_range=iplv_range,
        has_standard_points=is_standard,
        dryout_starts=_dryout_starts([feeding]),
    )


def _point(performance: Performance, index: int, row: LoadRow, names: Sequence[str]) -> dict[str, Any]:
    return performance.row(index, names) | {
        "load": row.load,
        "warnings": performance.codes(index),
        "error": performance.error_text(index),
        "conditions": row.other_conditions(),
    }


def _chillers_point(feeding: Feeding, index: int, row: LoadRow, full_capacity: float) -> ChillerLoadPoint:
    figures = _point(feeding.performance, index, row, (*_OF_A_CHILLER, *_OF_A_FILM))
    figures["evaporating_temperature_K"] = figures.pop("evaporator_saturation_temperature_K")
    figures["condensing_temperature_K"] = figures.pop("condenser_saturation_temperature_K")
    figures["condenser_mixed_temperature_K"] = figures["condenser_inlet_temperature_K"]
    # Even a point that failed says what it was asked.
    figures["capacity_W"] = figures["capacity_W"] or row.load * full_capacity
    if from_the_tower := feeding.changes[index].get(f"condenser.{INLET}"):
        figures["condenser_inlet_temperature_K"] = to_si(from_the_tower, "temperature")
    return ChillerLoadPoint(**figures)


def _iplv(full: Operation, schedule: Schedule, feeding: Feeding, is_standard: bool) -> tuple[float | None, Span | None]:
    """The rating as a COP, and its range. The study's own points give it, if they are the standard's."""
    variations = _as_it_is_and_at_ends(full, feeding.full_load)
    if is_standard:
        variations = variations.at(np.array([1, 2]))
    year = run_year(full.machine, variations, iplv_profile(), schedule, near=full)
    *own, at_worse, at_better = year.table("cop")
    # The compressor is in doubt by where it runs as it is, which lies between where the two ends take it.
    doubt = np.sqrt(year.power_doubt[-2:].prod(0))
    if full.machine.compressor.stated.iplv and full.balance.is_at_design_point()[0]:
        # Each point is still in doubt, but their weighted sum is what was stated.
        doubt = np.ones_like(doubt)
    worse, better = float(iplv_of(at_worse / doubt)), float(iplv_of(at_better * doubt))
    iplv = float(iplv_of(feeding.performance["cop"] if is_standard else own[0]))
    if math.isnan(iplv):
        return None, None
    return iplv, (None if math.isnan(worse) else worse, None if math.isnan(better) else better)


def _as_it_is_and_at_ends(full: Operation, point: OperatingPoints) -> OperatingPoints:
    """Three variations: the machine as it is, with its vessels at the worse ends of their bands, and at the better."""
    points = point.repeated(3)
    for side, batch in full.batches.items():
        for end in Bands.of(batch).ends(batch.asked):
            points = points.with_vessel(side, **{end.field: np.array([end.nominal, end.worse, end.better])})
    return points


def _dryout_starts(feedings: Sequence[Feeding]) -> dict[str, float | None]:
    return {feeding.name: feeding.dryout_start for feeding in feedings if feeding.name}


def _of_dryout(feedings: Sequence[Feeding]) -> Iterator[Worded]:
    for feeding in feedings:
        if load := feeding.dryout_start:
            how = "a fixed feed" if feeding.name == "fixed" else "a feed that follows the load"
            onset = "there is dryout at full load" if load >= 1 else f"dryout starts at {mark(load, 'fraction')} load"
            yield "part-load-dryout", f"With {how}, {onset}."


def _chillers_warnings(full: Operation, points: Sequence[ChillerLoadPoint], feeding: Feeding) -> Iterator[Worded]:
    machine = full.machine
    yield from untyped(machine.chiller)
    yield from of_the_compressor(machine)
    yield from kept_from_calibration(machine)
    for code, text in _SAID.items():
        if loads := [point.load for point in points if code in point.warnings]:
            span = " to ".join(dict.fromkeys(mark(load, "fraction") for load in (min(loads), max(loads))))
            yield code, f"{text} at {span} load."
    drying = [point.load for point in points if point.dryout_fraction]
    if feeding.dryout_start:
        yield from _of_dryout([feeding])
    elif drying:
        yield "part-load-dryout", f"Part of the evaporator dries out at {mark(max(drying), 'fraction')} load."


def _vessels_notes(design: Design, schedule: Schedule) -> Iterator[str]:
    full = design.operation
    if design.is_sized:
        yield "The exchanger is the one that `size` chooses."
    if schedule.tower:
        yield f"The water flow is held, and it enters as AHRI {schedule.standard} says, unless a point gives its own."
    else:
        yield "The water flow and the leaving water are held, unless a point gives its own."
    if full.machine.spec.kind == "condenser":
        yield "The heat rejected is taken as proportional to the load."
    if full.batch.has_film and not pumped_feed(full):
        yield "With no surplus there is no pump, so the feed can only follow the load."


def _chillers_notes(design: Design, schedule: Schedule, feeding: Feeding, rating: str | None) -> Iterator[str]:
    if design.is_sized:
        yield "The chiller is the one that `size` chooses."
    if rating:
        yield f"The {rating} is 0.01, 0.42, 0.45 and 0.12 of the COP at 100, 75, 50 and 25 % load."
    if schedule.tower:
        yield "Both water flows and the leaving chilled water are held, unless a point gives its own."
    else:
        yield "It makes hot water, so both leaving waters and both flows are held, unless a point gives its own."
    if feeding.name:
        yield "The feed is fixed, as by a pump." if feeding.name == "fixed" else "The feed follows the load."
