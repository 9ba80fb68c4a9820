"""What another tube changes in a chiller: its power, its IPLV, its first cost and its yearly bill."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.economics import lifetime_price
from hxdesign.chiller.profile import iplv_profile, profile_of
from hxdesign.comparison.entrants import Entrant
from hxdesign.comparison.options import ChillerOption
from hxdesign.errors import HxError
from hxdesign.operating.operation import ROUGH, Operation, Precision
from hxdesign.operating.rate import chiller_result, design_approaches
from hxdesign.operating.schedule import Schedule
from hxdesign.operating.year import Running, Year, run_year
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Span
from hxdesign.selection.design import Design
from hxdesign.studies.holding import held
from hxdesign.units.kinds import kw_per_ton

# Tubes differ by parts in a thousand, so the spec's own chiller is settled more closely than its neighbours need be.
_BASELINE = ROUGH._replace(tolerance=1e-4, solver=1e-5)


@dataclass(frozen=True)
class Service:
    """One chiller at AHRI's four points, and through its own year where its spec has a profile."""

    four_points: Year
    year: Year | None

    @classmethod
    def of(cls, operation: Operation, schedule: Schedule, precision: Precision, near: Service | None) -> Service:
        machine, point = operation.machine, held(operation)
        terms = machine.chiller.economics
        ahri = iplv_profile(terms.hours if terms and terms.hours else 0)
        four_points = run_year(machine, point, ahri, schedule, precision, near.four_points if near else None).whole()
        profile = profile_of(machine.chiller)
        if not (terms and profile):
            return cls(four_points, None)
        of_the_year = Schedule.at_design(machine)
        if terms.profile == "iplv" and of_the_year == schedule:
            return cls(four_points, four_points)
        year = run_year(machine, point, profile, of_the_year, precision, near.year if near else None)
        return cls(four_points, year.whole())

    def energy(self, loss_times: float = 1, side: str = "", approach_times: float = 1) -> float:
        """The yearly energy in kWh, perhaps with other losses or with one vessel's approach wider by a factor."""
        year = self.year or self.four_points
        if loss_times != 1 or side:
            year = year.estimated(loss_times * year.machine.compressor.loss_scale, {side: approach_times})
        if self.year:
            return float(year.energy[0])
        at_full_load = (year.table("power_W") + year.table("pump_power_W"))[0, 0]
        return float(at_full_load * year.profile.hours.sum() / 1000)


class Baseline:
    """The spec's own chiller, which every option is a change from.

    At an end of its bands, a vessel's approach is wider by the same factor at every load, as it is for a constant U.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self.result = design.with_searches(chiller_result(design.operation))
        self.schedule = Schedule.of(design.operation)
        self.spread = list(dict.fromkeys(design.operation.machine.compressor.loss_spread))

    @cached_property
    def service(self) -> Service:
        return Service.of(self.design.operation, self.schedule, _BASELINE, None)

    @cached_property
    def _energies(self) -> list[float]:
        """The yearly energy at each end of the spread between compressors."""
        return [self.service.energy(times) for times in self.spread]

    def option(self, entrant: Entrant, design: Design) -> ChillerOption:
        """An entrant's changes from this chiller. Raises SolveError if it cannot run at part load."""
        result, service = (self.result, self.service) if entrant.is_own else self._rated(entrant.side, design)
        vessel = getattr(result, entrant.side)
        # The approach at the better end of the tube's bands and at the worse, over its own.
        ends = [end / vessel.approach_K for end in design_approaches(vessel)]
        own_cost = self.result.cost
        option = ChillerOption(
            vessel=entrant.side,
            tube=entrant.label,
            is_own=entrant.is_own,
            stand_in=vessel.trust.stand_in,
            evidence=vessel.evidence,
            cost_change=None if result.cost is None or own_cost is None else result.cost - own_cost,
            result=result,
        )
        option = self._with_efficiency(option, result, service, ends)
        return self._with_money(option, result, service, ends) if result.spec.economics else option

    def _rated(self, side: str, design: Design) -> tuple[ChillerResult, Service]:
        service = Service.of(design.operation, self.schedule, ROUGH, self.service)
        running = Running.of_year(service.year, np.zeros(1, int)) if service.year else None
        other_vessel = self.result.condenser if side == "evaporator" else self.result.evaporator
        return design.with_searches(chiller_result(design.operation, running, other_vessel)), service

    def _with_efficiency(
        self, option: ChillerOption, result: ChillerResult, service: Service, ends: list[float]
    ) -> ChillerOption:
        year = service.four_points

        def at_end(times: float) -> Array:
            estimated = year.estimated(None, {option.vessel: times})
            return np.array([estimated.table("kw_per_ton")[0, 0], estimated.iplv[0]])

        better, worse = (_or_nan(at_end, times) + np.zeros(2) for times in ends)
        kw_change = result.kw_per_ton - self.result.kw_per_ton
        kw_shift = kw_change - kw_per_ton(1) / year.table("cop")[0, 0]
        option = replace(
            option,
            kw_per_ton_change=kw_change,
            kw_per_ton_change_range=_span(kw_shift + better[0], kw_shift + worse[0]),
        )
        if not self.schedule.tower:
            return option
        iplv, own = float(year.iplv[0]), float(self.service.four_points.iplv[0])
        return replace(
            option, iplv=iplv, iplv_change=iplv - own, iplv_change_range=_span(worse[1] - own, better[1] - own)
        )

    def _with_money(
        self, option: ChillerOption, result: ChillerResult, service: Service, ends: list[float]
    ) -> ChillerOption:
        terms = result.spec.economics
        assert terms
        price, _ = terms.electricity
        saved = (self.result.yearly_energy_kWh or 0) - (result.yearly_energy_kWh or 0)
        if service.year:
            # Both years are on the coarse grain, so that its error cancels.
            saved = self.service.energy() - service.energy()
        paid = None if option.is_own else option.cost_change
        paybacks: Span = None, None
        if paid is not None:
            at_best, at_worst = (self._savings(service, option.vessel, times) for times in ends)
            paybacks = _payback(paid, price * float(at_best.max())), _payback(paid, price * float(at_worst.min()))
        life_cycle = None if option.cost_change is None else option.cost_change - lifetime_price(terms) * saved
        return replace(
            option,
            yearly_saving=price * saved,
            payback_years=_payback(paid, price * saved),
            payback_range_years=paybacks,
            life_cycle_cost_change=life_cycle,
        )

    def _savings(self, service: Service, side: str, approach_times: float) -> Array:
        """The kWh that are saved each year at one end of a tube's bands, at each end of the compressors' spread."""
        used = [_or_nan(lambda times: service.energy(times, side, approach_times), times) for times in self.spread]
        return np.asarray(np.array(self._energies) - np.array(used))


def _or_nan(figure: Callable[[float], Array | float], times: float) -> Array | float:
    with contextlib.suppress(HxError):
        return figure(times)
    return math.nan


def _payback(cost: float | None, saving: float) -> float | None:
    return max(cost, 0) / saving if cost is not None and saving > 0 else None


def _span(low: float, high: float) -> Span:
    return float(low) if math.isfinite(low) else None, float(high) if math.isfinite(high) else None
