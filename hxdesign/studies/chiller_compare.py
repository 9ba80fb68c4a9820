"""Tubes in either vessel of a chiller, against the spec's own: efficiency, first cost and payback."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hxdesign._arguments import listed
from hxdesign._arrays import Array
from hxdesign._progress import tracked
from hxdesign.chiller import compressor
from hxdesign.chiller.ahri import iplv_of, rating_of
from hxdesign.chiller.columns import Year
from hxdesign.chiller.economics import lifetime_price, pump_power
from hxdesign.chiller.findings import untyped
from hxdesign.chiller.machine import check_built, missing_keys
from hxdesign.chiller.operation import EXACT, ROUGH, Operation, operate
from hxdesign.chiller.points import Points
from hxdesign.chiller.profile import Profile, iplv_profile, profile_of
from hxdesign.chiller.rate import as_machine, chiller_result
from hxdesign.chiller.size import size_vessels
from hxdesign.chiller.year import Run, Schedule, with_flows_held
from hxdesign.errors import HxError, one_line, refuse
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span
from hxdesign.results.record import Notice, Record, plain
from hxdesign.spec.chiller import ChillerSpec, nominal_capacity, vessel_spec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, SATURATION_KEYS, SIDES, value_at
from hxdesign.studies.built import chiller_of
from hxdesign.studies.entrants import (
    MAX_TUBES,
    Prices,
    Tubes,
    approach_range,
    broken_limits,
    entries_of,
    place_of,
    prices_of,
    unbuilt,
    with_results,
    with_tube,
)
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    import pandas as pd

# Tubes differ by parts in a thousand, so the spec's own chiller is settled more closely than its neighbours need be.
_BASELINE = ROUGH._replace(tolerance=1e-4, solver=1e-5)
# An option's datasheets close to the four figures that they show.
_OPTION = EXACT._replace(tolerance=2e-5, solver=1e-5)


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
    """Also over the spread between compressors of its type."""
    life_cycle_cost_change: float | None = None
    result: ChillerResult | None = field(default=None, repr=False)
    error: str | None = None


@dataclass(frozen=True)
class ChillerComparison(Record):
    name: str
    kind: str
    ranked_by: str
    """life-cycle, cost, area or efficiency."""
    rating: str | None
    iplv: float | None
    """Both None for a machine that makes hot water."""
    baseline: ChillerResult = field(repr=False)
    options: tuple[ChillerOption, ...]
    """The evaporator's and then the condenser's; in each, best first, then stand-ins, then those that break a limit."""
    notes: tuple[str, ...]
    spec: ChillerSpec = field(repr=False)
    warnings: tuple[Notice, ...] = ()
    resized: bool = False

    def to_dict(self) -> dict[str, Any]:
        return with_results(super().to_dict(), self.options) | {"baseline": self.baseline.to_dict()}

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
    vessels = {side: Derived(vessel_spec(spec, side, nominal_capacity(spec))) for side in SIDES}
    named = None if tubes is None else listed(tubes, "tubes", MAX_TUBES)
    entries = {side: entries_of(vessels[side], named) for side in sides}
    own = {each.tube.name: each.tube.name for each in vessels.values()}
    costs = prices_of(prices, own | {label: tube for each in entries.values() for label, tube in each.items()})
    spec = spec.with_values(
        {f"{side}.tube.price": costs[d.tube.name] for side, d in vessels.items() if d.tube.name in costs}
    )
    costs = {each.tube.name: each.price for each in vessels.values() if each.price} | costs
    baseline, operation = chiller_of(spec)
    ranked_by = rank_by or ("efficiency" if baseline.life_cycle_cost is None else "life-cycle")
    if (
        ranked_by in ("cost", "life-cycle")
        and (baseline.cost if ranked_by == "cost" else baseline.life_cycle_cost) is None
    ):
        raise refuse(
            "needs a price for both of the spec's tubes, and life-cycle needs `economics`", "add them", "rank_by"
        )
    resized = not same_geometry and (rank_by in ("area", "cost") or spec.objective == "life-cycle")
    trial = _Trial(spec, baseline, operation, resized, optimised=ranked_by == "life-cycle")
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
    rating = rating_of(baseline, trial.schedule.standard) if trial.schedule.tower else None
    iplv = float(trial.runs[0].iplv()[0]) if rating else None
    warnings = tuple(Notice._of(*pair) for pair in filter(None, [untyped(spec)]))
    return ChillerComparison(
        spec.name, spec.kind, ranked_by, rating, iplv, baseline, tuple(options), notes, spec, warnings, resized
    )


def _place(option: ChillerOption, ranked_by: str) -> tuple[float, ...]:
    if not option.result:
        return (math.inf,)
    design = getattr(option.result, option.vessel)
    measures = {
        "life-cycle": option.life_cycle_cost_change,
        "cost": option.cost_change,
        "area": design.geometry.area_m2,
    }
    value = measures.get(ranked_by, option.result.kw_per_ton)
    return place_of(design, math.nan if value is None else value, option.result.kw_per_ton)


def _payback(cost: float | None, saving: float) -> float | None:
    return max(cost, 0) / saving if cost is not None and saving > 0 else None


def _span(values: Array) -> Span:
    first, second = (value if math.isfinite(value) else None for value in values.tolist())
    return first, second


class _Trial:
    """Each option keeps the baseline's compressor and flows.

    At an end of its bands, a vessel's approach is wider by the same factor at every load, as it is for a constant U.
    """

    def __init__(
        self, spec: ChillerSpec, baseline: ChillerResult, operation: Operation, resized: bool, optimised: bool
    ) -> None:
        self.spec, self.baseline, self.operation = spec, baseline, operation
        self.resized, self.optimised = resized, optimised and resized
        self.schedule, terms = Schedule.of(operation.balance), spec.economics
        hours = terms.hours if terms and terms.hours else 0
        # The IPLV's four points, and then the year's unless those serve for it.
        self._profiles: list[tuple[Profile, Schedule]] = [(iplv_profile(hours), self.schedule)]
        if (profile := profile_of(spec)) and terms:
            year = Schedule.at_design(baseline.spec)
            self._profiles += [(profile, year)] * (terms.profile != "iplv" or year != self.schedule)
        self._has_profile = profile is not None
        held = with_flows_held(operation.balance)
        self.runs = [Run.of(held, *each, _BASELINE) for each in self._profiles]
        self.spread = list(dict.fromkeys(compressor.loss_spread(baseline.spec)))
        self._energy = [self._yearly(self.runs[-1].varied(times)) for times in self.spread]

    def _yearly(self, run: Run) -> float:
        if self._has_profile:
            return float(run.energy()[0])
        at_full_load = run.table(lambda each: each.cycles.power + pump_power(each))[0, 0]
        return float(at_full_load * run.profile.hours.sum() / 1000)

    def _changed(self, side: str, tube: str | Path, price: Any) -> ChillerSpec:
        own: Result = getattr(self.baseline, side)
        changes = with_tube(Derived(own.spec), tube, price, same_geometry=not self.resized)
        changes |= {key: value_at(self.spec, f"{side}.{key}") for key in FEED_KEYS}
        if self.resized and missing_keys(self.spec, (side,)):
            changes |= {key: value_at(self.spec, f"{side}.{key}") for key in ("bundle", "tube_in_tube")}
        elif self.resized:
            changes |= unbuilt(vessel_spec(self.spec, side, own.duty_W))
        priced = Derived(own.spec.with_values(changes)).price
        stated = {key: value for key in SATURATION_KEYS if (value := value_at(self.spec, f"{side}.{key}"))}
        if self.resized and (stated or not (self.optimised and priced)):
            changes |= stated or {"refrigerant.approach": own.approach_K}
        values = {f"{side}.{key}": value for key, value in changes.items()} | ({} if priced else {"objective": "area"})
        targets = dict.fromkeys(f"{each}.{key}" for each in SIDES for key in SATURATION_KEYS)
        return self.baseline.spec.with_values(targets | values)

    def option(self, side: str, label: str, tube: str | Path, price: Any) -> ChillerOption:
        given = getattr(self.spec, side).tube
        is_own = tube == (given.file or given.type)
        try:
            if is_own:
                return self._compared(side, label, self.baseline, self.runs)
            chiller = self._changed(side, tube, price)
            sized = size_vessels(chiller, (side,), with_ways_out=False) if self.resized else None
            if not sized:
                check_built(chiller)
            operation = (
                sized.operation if sized else as_machine(operate(Points(chiller), _OPTION, self.operation, side))
            )
            held, pairs = with_flows_held(operation.balance), zip(self._profiles, self.runs, strict=True)
            runs = [Run.of(held, *each, ROUGH, near, side) for each, near in pairs]
            other = self.baseline.condenser if side == "evaporator" else self.baseline.evaporator
            result = chiller_result(operation, Year.of_run(runs[-1]) if self._has_profile else None, other)
            return self._compared(side, label, sized.result(result) if sized else result, runs)
        except HxError as error:
            return ChillerOption(side, label, is_own, error=one_line(error))

    def _compared(self, side: str, label: str, result: ChillerResult, runs: Sequence[Run]) -> ChillerOption:
        base, design, terms = self.baseline, getattr(result, side), self.spec.economics
        is_own, has_iplv = result is base, self.schedule.tower is not None
        cost = None if result.cost is None or base.cost is None else result.cost - base.cost
        # The approach at the worse end of the tube's bands and at the better, over its own.
        ends = [end / design.approach_K for end in reversed(approach_range(design))]

        def at_ends(run: Run, figure: Callable[[Run], Any], losses_times: float = 1) -> Array:
            found = np.full((2, *np.shape(figure(run))), np.nan)
            for place in np.flatnonzero(np.isfinite(ends)):
                with contextlib.suppress(HxError):
                    found[place] = figure(run.varied(losses_times, side, ends[place]))
            return found

        cops, iplv, own_iplv = at_ends(runs[0], lambda run: run.cops[0]), runs[0].iplv()[0], self.runs[0].iplv()[0]
        kw_change = result.kw_per_ton - base.kw_per_ton
        option = ChillerOption(
            vessel=side,
            tube=label,
            is_own=is_own,
            stand_in=design.trust.stand_in,
            evidence=design.evidence,
            kw_per_ton_change=kw_change,
            kw_per_ton_change_range=_span(kw_change + kw_per_ton(1) * (1 / cops[::-1, 0] - 1 / runs[0].cops[0, 0])),
            iplv=float(iplv) if has_iplv else None,
            iplv_change=float(iplv - own_iplv) if has_iplv else None,
            iplv_change_range=_span(iplv_of(cops) - own_iplv) if has_iplv else None,
            cost_change=cost,
            result=result,
        )
        if not terms:
            return option
        price, paid = terms.electricity[0], None if is_own else cost
        saved = (base.yearly_energy_kWh or 0) - (result.yearly_energy_kWh or 0)
        if self._has_profile:  # on one grain, so that its error cancels
            saved = self._yearly(self.runs[-1]) - self._yearly(runs[-1])
        span: Span = None, None
        if paid is not None:
            pairs = zip(self._energy, self.spread, strict=True)
            worse, better = price * np.transpose([own - at_ends(runs[-1], self._yearly, times) for own, times in pairs])
            span = _payback(paid, float(better.max())), _payback(paid, float(worse.min()))
        return replace(
            option,
            yearly_saving=price * saved,
            payback_years=_payback(paid, price * saved),
            payback_range_years=span,
            life_cycle_cost_change=None if cost is None else cost - lifetime_price(terms) * saved,
        )


def _notes(trial: _Trial, options: Sequence[ChillerOption]) -> Iterator[str]:
    if not trial.resized:
        yield "Each tube is rated in the spec's own bundle, so a better one buys a closer approach."
    elif trial.optimised:
        yield "Each tube's vessel is sized again, and an approach that the spec leaves out is chosen again."
    else:
        yield "Each tube's vessel is sized again for the same approach, so a better one buys a smaller bundle."
    spread = " A payback's is also over the spread between compressors of its type." * (len(trial.spread) > 1)
    yield f"Every option has the same compressor and water flows. A range is over that tube's bands.{spread}"
    for side in dict.fromkeys(option.vessel for option in options):
        leader = next(option for option in options if option.vessel == side)
        low, high = leader.kw_per_ton_change_range or (None, None)
        if not leader.is_own and not trial.resized and low is not None and low < 0 < (high or math.inf):
            yield f"In the {side}, the lead of {leader.tube} is not established: within its band it may do worse."
    if broken := [
        f"{o.tube} in the {o.vessel}" for o in options if o.result and broken_limits(getattr(o.result, o.vessel))
    ]:
        yield f"These break a limit, and are marked ! and rank after those that do not: {', '.join(broken)}."
    if unpriced := list(dict.fromkeys(o.tube for o in options if o.result and o.cost_change is None)):
        yield f"With no price there is no payback: {', '.join(unpriced)}. Give one with --price."
    if any(option.stand_in for option in options):
        yield "A stand-in has no figures of its own for that duty, so it ranks after the others that meet the limits."
