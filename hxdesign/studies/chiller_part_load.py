"""What only a chiller has at part load: its power, and its IPLV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign.chiller import compressor
from hxdesign.chiller.ahri import LOADS, iplv_of, rating_of
from hxdesign.chiller.findings import untyped
from hxdesign.chiller.operation import Operation
from hxdesign.chiller.points import LOSS_SCALE
from hxdesign.chiller.year import Schedule, with_flows_held
from hxdesign.rating.spec_warnings import FROM_CALIBRATION
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Span
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import INLET, SIDES
from hxdesign.spec.tables import Changes
from hxdesign.studies.built import band_ends, chiller_of, has_pump
from hxdesign.studies.evaluation import Machine, evaluate
from hxdesign.studies.loads import Loads, dryout_start, dryout_text, figures_at, other_conditions
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton
from hxdesign.units.values import to_si

_WATER = [
    f"{side}_{name}"
    for side in SIDES
    for name in ("inlet_temperature_K", "outlet_temperature_K", "volume_flow_m3_s", "flow_kg_s")
]
_COLUMNS = {
    **{name: name for name in ("capacity_W", "power_W", "cop", "kw_per_ton", "heat_rejected_W", "heating_cop")},
    **{name: name for name in ("efficiency", "pump_power_W", "wetting_margin", "dryout_fraction", *_WATER)},
    **{f"{side}_approach_K": f"{side}_approach_K" for side in SIDES},
    "condenser_mixed_temperature_K": "condenser_inlet_temperature_K",
    "evaporating_temperature_K": "evaporator_saturation_temperature_K",
    "condensing_temperature_K": "condenser_saturation_temperature_K",
}
# A warning that a point may have, and what the whole study says of it.
_SAID = {
    "low-lift": "The lift is held at its least (compressor.least_lift), as by head-pressure control,",
    "over-capacity": "The compressor cannot take in the vapour, so it would not hold the leaving water,",
    "range-compressor-head": "The head is past the makers' curves",
    "range-compressor-load": "The load is under the makers' curves, and a real chiller would cycle,",
    "suction-superheat": "The suction is warmer than the entering water, which cannot superheat it so far,",
    "hot-discharge": "The discharge is so hot that a real compressor would need cooling,",
    "wet-discharge": "The compression ends wet",
}


@dataclass(frozen=True)
class ChillerLoadPoint:
    load: float
    capacity_W: float
    condenser_inlet_temperature_K: float
    """As it comes from the tower, before any is bypassed to hold the least lift."""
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
    heating_cop: float | None = None
    pump_power_W: float | None = None
    evaporator_inlet_temperature_K: float | None = None
    evaporator_outlet_temperature_K: float | None = None
    evaporator_flow_kg_s: float | None = None
    evaporator_volume_flow_m3_s: float | None = None
    condenser_mixed_temperature_K: float | None = None
    """Entering the condenser itself."""
    condenser_outlet_temperature_K: float | None = None
    condenser_flow_kg_s: float | None = None
    condenser_volume_flow_m3_s: float | None = None
    conditions: dict[str, Any] = field(default_factory=dict)
    """Any other spec keys that the point states, in SI."""


@dataclass(frozen=True)
class ChillerPartLoad(Record):
    name: str
    kind: str
    capacity_W: float
    standard: str
    rating: str | None
    """IPLV, or NPLV off the standard conditions; None for a machine that makes hot water."""
    iplv: float | None
    """As a COP. None if there is no rating, or one of its four points cannot be run."""
    iplv_kw_per_ton: float | None
    evidence: str
    points: tuple[ChillerLoadPoint, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    iplv_range: Span | None = None
    """Over both tubes' bands, and the spread between compressors of its type."""
    has_standard_points: bool = True
    """Whether the points are the four of that rating, and not the user's own."""
    dryout_starts: dict[str, float | None] = field(default_factory=dict)
    """By the way of feeding, the highest load with dryout on the standard's schedule; None if there is none."""


def chiller_part_load(spec: ChillerSpec, loads: Loads, standard: str | None, feed: str) -> ChillerPartLoad:
    design, operation = chiller_of(spec)
    schedule, pumped = Schedule.of(operation.balance, standard), has_pump(design.evaporator) and feed != "follows"
    held: dict[str, Any] = {"economics.profile": "full-load", "economics.hours": 0} if spec.economics else {}
    if has_pump(design.evaporator) and not pumped:
        held["evaporator.refrigerant.recirculation_ratio"] = design.evaporator.refrigerant.recirculation_ratio
    built = Machine(with_flows_held(operation.balance).spec.with_values(held))

    def changes(load: float, own: Changes) -> Changes:
        return {key: float(value) for key, value in schedule.values(load, own).items()} | dict(own)

    full = {"capacity": design.capacity_W, "heating_capacity": design.heat_rejected_W}
    rows, notes = loads.usable(full, lambda load, own: built.at(changes(load, own)))
    four: list[tuple[float, Changes]] = [(load, {}) for load in LOADS]
    is_standard = len(rows) == len(four) and all(
        np.isclose(a, b) and not own for (a, own), b in zip(rows, LOADS, strict=True)
    )
    ends = [(load, end) for end in _ends(operation) for load in LOADS]
    others = [*([] if is_standard else four), *ends] if schedule.tower else []
    columns = evaluate(built, [changes(*row) for row in (*rows, *others)])
    points = []
    for index, (load, own) in enumerate(rows):
        figures, entering = figures_at(columns, index, _COLUMNS), changes(load, own).get(f"condenser.{INLET}")
        figures["capacity_W"] = figures["capacity_W"] or load * design.capacity_W
        if entering:
            figures["condenser_inlet_temperature_K"] = to_si(entering, "temperature")
        points.append(ChillerLoadPoint(load, conditions=other_conditions(own), **figures))
    found = iplv_of(columns["cop"][-3 * len(LOADS) :].reshape(3, -1)) if schedule.tower else np.full(3, np.nan)
    iplv, low, high = (value if value == value else None for value in found.tolist())

    def is_drying(loads: list[float]) -> list[bool]:
        return list(evaluate(built, [changes(load, {}) for load in loads], rough=True)["dryout_fraction"] > 0)

    has_film = design.evaporator.refrigerant.wetting_margin is not None
    onsets = {"fixed" if pumped else "follows": dryout_start(is_drying)} if has_film else {}
    rating = rating_of(design, schedule.standard) if schedule.tower else None
    return ChillerPartLoad(
        name=spec.name,
        kind=spec.kind,
        capacity_W=design.capacity_W,
        standard=schedule.standard,
        rating=rating,
        iplv=iplv,
        iplv_kw_per_ton=iplv and kw_per_ton(iplv),
        evidence=design.evidence,
        points=tuple(points),
        notes=(*_notes(design, schedule, pumped, rating if is_standard else None), *notes),
        warnings=tuple(Notice._of(*pair) for pair in _warnings(design, points, onsets)),
        spec=design.spec,
        iplv_range=(low, high) if iplv else None,
        has_standard_points=is_standard,
        dryout_starts=onsets,
    )


def _ends(operation: Operation) -> list[Changes]:
    """Everything that is in doubt at its worse end, and then at its better."""
    ends = {f"{side}.{key}": each[1:] for side in SIDES for key, each in band_ends(operation.batches[side]).items()}
    least, most = compressor.loss_spread(operation.points.spec)
    ends |= {LOSS_SCALE: (most, least)} if least < most else {}
    return [{key: pair[end] for key, pair in ends.items()} for end in (0, 1)]


def _notes(design: ChillerResult, schedule: Schedule, pumped: bool, rating: str | None) -> Iterator[str]:
    if design.sized:
        yield "The chiller is the one that `size` chooses."
    if rating:
        yield f"The {rating} is 0.01, 0.42, 0.45 and 0.12 of the COP at 100, 75, 50 and 25 % load."
    if schedule.tower:
        yield "Both water flows and the leaving chilled water are held, unless a point gives its own."
    else:
        yield "It makes hot water, so both leaving waters and both flows are held, unless a point gives its own."
    if design.evaporator.refrigerant.wetting_margin is not None:
        yield "The feed is fixed, as by a pump." if pumped else "The feed follows the load."


def _warnings(
    design: ChillerResult, points: Sequence[ChillerLoadPoint], onsets: dict[str, float | None]
) -> Iterator[tuple[str, str]]:
    if warning := untyped(design.spec):
        yield warning
    for notice in design.warnings:
        if notice.code == "iplv-missed" or FROM_CALIBRATION in notice.message:
            yield notice.code, notice._template
    for code, text in _SAID.items():
        if loads := sorted({point.load for point in points if code in point.warnings}):
            span = " to ".join(dict.fromkeys(mark(load, "fraction") for load in (loads[0], loads[-1])))
            yield code, f"{text} at {span} load."
    if started := [dryout_text(feed, load) for feed, load in onsets.items() if load]:
        yield "part-load-dryout", started[0]
    elif drying := [point.load for point in points if point.dryout_fraction]:
        yield "part-load-dryout", f"Part of the evaporator dries out at {mark(max(drying), 'fraction')} load."
