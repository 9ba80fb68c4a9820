"""Tubes in either vessel of a chiller, against the spec's own: efficiency, first cost and payback."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hxdesign._arguments import listed
from hxdesign._progress import tracked
from hxdesign.chiller import economics
from hxdesign.chiller.operation import Point, operate
from hxdesign.chiller.rate import rate_chiller
from hxdesign.chiller.size import size_chiller
from hxdesign.errors import HxError, refuse
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span
from hxdesign.results.record import Record, plain
from hxdesign.spec.chiller import ChillerSpec, vessel_spec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, value_at
from hxdesign.studies.built import chiller_of
from hxdesign.studies.chiller_part_load import WEIGHTS, Schedule
from hxdesign.studies.entrants import MAX_TUBES, Prices, Tubes, entries_of, prices_of, with_tube
from hxdesign.studies.variations import one_line
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 5e-3
_SIZE_KEYS = ("bundle", "tube_in_tube", "refrigerant.feed_flow", "refrigerant.recirculation_ratio")


@dataclass(frozen=True)
class ChillerOption:
    """One tube in one vessel. A change is from the spec's own chiller, and its range is over this tube's bands."""

    vessel: str
    tube: str
    is_own: bool = False
    stand_in: bool = False
    evidence: str | None = None
    kw_per_ton_change: float | None = None
    kw_per_ton_change_range: Span | None = None
    iplv: float | None = None
    iplv_change: float | None = None
    iplv_change_range: Span | None = None
    """As a COP."""
    cost_change: float | None = None
    yearly_saving: float | None = None
    """On the compressor and the pumps."""
    payback_years: float | None = None
    """Simple. 0 where it costs no more and saves; None where it never pays, or has no price."""
    payback_range_years: Span | None = None
    life_cycle_cost_change: float | None = None
    result: ChillerResult | None = field(default=None, repr=False)
    error: str | None = None


@dataclass(frozen=True)
class ChillerComparison(Record):
    name: str
    kind: str
    ranked_by: str
    """life-cycle, cost, area or efficiency."""
    rating: str
    iplv: float
    baseline: ChillerResult = field(repr=False)
    options: tuple[ChillerOption, ...]
    """The evaporator's and then the condenser's; in each, best first and stand-ins last."""
    notes: tuple[str, ...]
    spec: ChillerSpec = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for option, record in zip(data["options"], self.options, strict=True):
            del option["error" if record.result else "result"]
            option |= {"result": record.result.to_dict()} if record.result else {}
        return data | {"baseline": self.baseline.to_dict()}

    def to_frame(self) -> pd.DataFrame:
        """One row for each option, in SI."""
        import pandas as pd

        return pd.DataFrame([dict(_row(option)) for option in self.options])


def _row(option: ChillerOption) -> Iterator[tuple[str, Any]]:
    for name, value in vars(option).items():
        if "_range" in name:
            yield from zip((name.replace("range", end) for end in ("low", "high")), value or (None, None), strict=True)
        elif name != "result":
            yield name, plain(value)
    yield from ((name, option.result and getattr(option.result, name)) for name in ("cop", "kw_per_ton", "cost"))


def compare_chiller(
    spec: ChillerSpec, tubes: Tubes, same_geometry: bool, prices: Prices, rank_by: str | None, sides: Sequence[str]
) -> ChillerComparison:
    vessels = {side: Derived(vessel_spec(spec, side, spec.capacity)) for side in SIDES}
    named = None if tubes is None else listed(tubes, "tubes", MAX_TUBES)
    entries = {side: entries_of(vessels[side], named) for side in sides}
    own = {each.tube.name: each.tube.name for each in vessels.values()}
    costs = prices_of(prices, own | {label: tube for each in entries.values() for label, tube in each.items()})
    spec = spec.with_values(
        {f"{side}.tube.price": costs[d.tube.name] for side, d in vessels.items() if d.tube.name in costs}
    )
    costs = {each.tube.name: each.price for each in vessels.values() if each.price} | costs
    baseline = chiller_of(spec)
    ranked_by = rank_by or ("efficiency" if baseline.life_cycle_cost is None else "life-cycle")
    if (
        ranked_by in ("cost", "life-cycle")
        and (baseline.cost if ranked_by == "cost" else baseline.life_cycle_cost) is None
    ):
        raise refuse(
            "needs a price for both of the spec's tubes, and life-cycle needs `economics`", "add them", "rank_by"
        )
    resized = not same_geometry and (rank_by in ("area", "cost") or spec.objective == "life-cycle")
    trial = _Trial(spec, baseline, resized, optimised=ranked_by == "life-cycle")
    trials = [(side, label, tube) for side in sides for label, tube in entries[side].items()]
    options = [trial.option(side, label, tube, costs.get(label)) for side, label, tube in tracked(trials, "Comparing")]
    if (
        len(
            found := money.currencies([getattr(o.result, o.vessel) for o in options if o.result] + [baseline.condenser])
        )
        > 1
    ):
        raise refuse(f"the prices are in {' and '.join(sorted(found))}", "give them all in one currency", "prices")
    options.sort(key=lambda option: (sides.index(option.vessel), *_place(option, ranked_by)))
    notes = tuple(_notes(trial, options))
    return ChillerComparison(
        spec.name, spec.kind, ranked_by, trial.schedule.rating, trial.iplv, baseline, tuple(options), notes, spec
    )


def _place(option: ChillerOption, ranked_by: str) -> tuple[bool, bool, bool, float]:
    if not option.result:
        return True, True, True, 0
    area = getattr(option.result, option.vessel).geometry.area_m2
    measures = {"life-cycle": option.life_cycle_cost_change, "cost": option.cost_change, "area": area}
    value = measures.get(ranked_by, option.result.kw_per_ton)
    return False, option.stand_in, value is None, option.result.kw_per_ton if value is None else value


def _at_band_end(side: str, design: Result, better: int) -> dict[str, Any]:
    trust, spec = design.trust, design.spec
    values = {
        "tube.outside_factor": spec.tube.outside_factor * trust.outside_band[better],
        "model.water_side_factor": spec.model.water_side_factor * trust.inside_band[better],
    }
    values |= {"model.row_exponent": trust.row_exponent_band[1 - better]} if trust.row_exponent_band else {}
    return {f"{side}.{key}": max(value, 0.01) if "factor" in key else value for key, value in values.items()}


def _cops(points: Sequence[Point]) -> list[float]:
    return [
        p.spec.capacity / cycle.power_W
        for p, cycle in zip(points, operate(points, _TOLERANCE, coarse=True).cycles, strict=True)
    ]


def _payback(cost: float | None, saving: float | None) -> float | None:
    return max(cost, 0) / saving if cost is not None and saving and saving > 0 else None


class _Trial:
    def __init__(self, spec: ChillerSpec, baseline: ChillerResult, resized: bool, optimised: bool) -> None:
        self.spec, self.baseline, self.resized, self.optimised = spec, baseline, resized, optimised and resized
        self.schedule = Schedule(baseline)
        self.iplv = float(np.dot(WEIGHTS, _cops(self.schedule.standard_points())))

    def _chiller(self, side: str, tube: str | Path, price: Any) -> ChillerResult:
        base = self.baseline
        own: Result = getattr(base, side)
        changes = with_tube(Derived(own.spec), tube, price, same_geometry=not self.resized)
        changes |= {key: value_at(self.spec, f"{side}.{key}") for key in _SIZE_KEYS[0 if self.resized else 2 :]}
        priced = Derived(own.spec.with_values(changes)).price
        stated = {key: value for key in SATURATION_KEYS if (value := value_at(self.spec, f"{side}.{key}"))}
        if self.resized and (stated or not (self.optimised and priced)):
            changes |= stated or {"refrigerant.approach": own.approach_K}
        values = {f"{side}.{key}": value for key, value in changes.items()} | ({} if priced else {"objective": "area"})
        values = dict.fromkeys(f"{each}.{key}" for each in SIDES for key in SATURATION_KEYS) | values
        chiller = base.spec.with_values(values)
        return size_chiller(chiller, with_ways_out=False, sides=[side]) if self.resized else rate_chiller(chiller)

    def option(self, side: str, label: str, tube: str | Path, price: Any) -> ChillerOption:
        base, given = self.baseline, getattr(self.spec, side).tube
        is_own = tube == (given.file or given.type)
        try:
            result = base if is_own else self._chiller(side, tube, price)
            points = Schedule(result, self.schedule.standard).standard_points()
            iplv = self.iplv if is_own else float(np.dot(WEIGHTS, _cops(points)))
        except HxError as error:
            return ChillerOption(side, label, is_own, error=one_line(error))
        design: Result = getattr(result, side)
        cost = None if result.cost is None or base.cost is None else result.cost - base.cost
        # By band, worse first: the COP at full load, and the IPLV.
        ends: list[tuple[float, float] | None] = [None, None]
        for better in (0, 1):
            with contextlib.suppress(HxError):
                values = _at_band_end(side, design, better)
                cops = _cops([Point(spec.with_values(values), load) for spec, load in points])
                ends[better] = cops[0], float(np.dot(WEIGHTS, cops))

        def saving(cop: float) -> float | None:
            power = base.power_W + base.pump_power_W - result.capacity_W / cop - result.pump_power_W
            return economics.yearly_cost(self.spec.economics, power) if self.spec.economics else None

        (worse, best), paid = ends, None if is_own else cost
        whole = None if result.life_cycle_cost is None else result.life_cycle_cost - (base.life_cycle_cost or math.nan)
        return ChillerOption(
            vessel=side,
            tube=label,
            is_own=is_own,
            stand_in=design.trust.stand_in,
            evidence=design.evidence,
            kw_per_ton_change=result.kw_per_ton - base.kw_per_ton,
            kw_per_ton_change_range=_pair([kw_per_ton(e[0]) - base.kw_per_ton if e else None for e in (best, worse)]),
            iplv=iplv,
            iplv_change=iplv - self.iplv,
            iplv_change_range=_pair([end[1] - self.iplv if end else None for end in ends]),
            cost_change=cost,
            yearly_saving=saving(result.cop),
            payback_years=_payback(paid, saving(result.cop)),
            payback_range_years=_pair([_payback(paid, saving(end[0])) if end else None for end in (best, worse)]),
            life_cycle_cost_change=None if cost is None else whole,
            result=result,
        )


def _pair(values: Sequence[float | None]) -> Span:
    return values[0], values[1]


def _notes(trial: _Trial, options: Sequence[ChillerOption]) -> Iterator[str]:
    if not trial.resized:
        yield "Each tube is rated in the spec's own bundle, so a better one buys a closer approach."
    elif trial.optimised:
        yield "Each tube's vessel is sized again, and an approach that the spec leaves out is chosen again."
    else:
        yield "Each tube's vessel is sized again for the same approach, so a better one buys a smaller bundle."
    yield "A range is over that tube's bands, with the spec's own chiller held at its nominal figures."
    for side in dict.fromkeys(option.vessel for option in options):
        leader = next(option for option in options if option.vessel == side)
        low, high = leader.kw_per_ton_change_range or (None, None)
        if not leader.is_own and not trial.resized and low is not None and low < 0 < (high or math.inf):
            yield f"In the {side}, the lead of {leader.tube} is not established: within its band it may do worse."
    if unpriced := list(dict.fromkeys(o.tube for o in options if o.result and o.cost_change is None)):
        yield f"With no price there is no payback: {', '.join(unpriced)}. Give one with --price."
    if any(option.stand_in for option in options):
        yield "Stand-ins are listed last, whatever their figures. Each has no figures of its own for that duty."
    if isinstance(trial.spec.compressor.efficiency, float):
        yield "One compressor efficiency at every load flatters the IPLV itself; its changes still hold."
