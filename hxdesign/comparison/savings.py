"""A tube in a chiller, and what it changes there: the power, the IPLV, the first cost and the yearly bill."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.ahri import iplv_of
from hxdesign.chiller.economics import lifetime_price
from hxdesign.chiller.profile import iplv_profile, profile_of
from hxdesign.comparison.contender import Contender
from hxdesign.comparison.entrants import Entrant
from hxdesign.comparison.response import Line
from hxdesign.comparison.sources import COMPRESSOR, Doubt, Multipliers
from hxdesign.errors import HxError
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operation import ROUGH, Operation, Precision
from hxdesign.operating.performance import Performance
from hxdesign.operating.rate import chiller_result
from hxdesign.operating.schedule import Schedule
from hxdesign.operating.year import Running, Year, estimate, run_year
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.selection.design import Design
from hxdesign.studies.holding import held
from hxdesign.units.kinds import kw_per_ton

# Tubes differ by parts in a thousand, so the spec's own chiller is settled more closely than its neighbours need be.
_BASELINE = ROUGH._replace(tolerance=1e-4, solver=1e-5)
# The cycle is balanced again with a vessel's approach wider by each of these factors, and is a line between them.
_APPROACH_TIMES = np.array([0.1, 0.6, 1.0, 1.5, 3.0])
_BALANCED = 1e-5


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


class Baseline:
    """The spec's own chiller, which every option is a change from."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.result = design.with_searches(chiller_result(design.operation))
        self.schedule = Schedule.of(design.operation)

    @cached_property
    def service(self) -> Service:
        return Service.of(self.design.operation, self.schedule, _BASELINE, None)

    @cached_property
    def energy_band(self) -> tuple[float, float]:
        """The least and the most multiplier on the compressor's yearly energy. Every option shares them."""
        terms = self.design.operation.machine.chiller.economics
        year = self.service.year if terms else None
        if year is None:
            doubt = self.design.operation.power_doubt or 1.0
            return 1 / doubt, doubt
        energies, (doubts,) = year.table("power_W")[0] * year.profile.hours, year.power_doubt
        return float(np.average(1 / doubts, weights=energies)), float(np.average(doubts, weights=energies))


class InChiller(Contender):
    """A tube in one of a chiller's vessels. Its figures at part load raise SolveError if it cannot run there.

    Where the tube is not as we believe, its vessel's approach is wider by the same factor at every load, as it is for
    a constant U.
    """

    def __init__(self, entrant: Entrant, design: Design, is_resized: bool, baseline: Baseline) -> None:
        super().__init__(entrant, design, is_resized)
        self._baseline = baseline
        self._machine = design.operation.machine

    @cached_property
    def service(self) -> Service:
        if self.entrant.is_own:
            return self._baseline.service
        return Service.of(self.design.operation, self._baseline.schedule, ROUGH, self._baseline.service)

    @cached_property
    def result(self) -> ChillerResult:
        own = self._baseline.result
        if self.entrant.is_own:
            return own
        year = self.service.year
        running = Running.of_year(year, np.zeros(1, int)) if year else None
        other_vessel = own.condenser if self.entrant.side == "evaporator" else own.evaporator
        return self.design.with_searches(chiller_result(self.design.operation, running, other_vessel))

    @cached_property
    def vessel(self) -> Result:
        return self.result.evaporator if self.entrant.side == "evaporator" else self.result.condenser

    @cached_property
    def doubts(self) -> list[Doubt]:
        least, most = self._baseline.energy_band
        of_compressor = [Doubt(COMPRESSOR, "power_multiplier", (least, most))] if least < most else []
        return [*super().doubts, *of_compressor]

    def figure(self, measure: str, multipliers: Multipliers) -> Array:
        """One of a vessel's figures, or the chiller's "efficiency" in kW/ton, or its "life-cycle" cost."""
        if measure == "efficiency":
            rated = kw_per_ton(1) / self.design.operation.cycles.cop
            return np.asarray(rated + self._kw_per_ton_change(self.approach_times(multipliers)))
        if measure == "life-cycle":
            terms = self._machine.chiller.economics
            assert terms
            first_cost = np.nan if self.result.cost is None else self.result.cost
            return np.asarray(first_cost + lifetime_price(terms) * self.energy(multipliers))
        return super().figure(measure, multipliers)

    def iplv(self, multipliers: Multipliers) -> Array:
        return np.asarray(self.service.four_points.iplv + self._iplv_change(self.approach_times(multipliers)))

    def energy(self, multipliers: Multipliers) -> Array:
        """The yearly energy of the compressor and the pumps, in kWh."""
        year = self.service.year
        # Every option's year is on the coarse grain, so that its error cancels in their differences.
        rated = year.energy[0] if year else self.result.yearly_energy_kWh or 0.0
        line = self._compressor_energy
        in_each_case = line(self.approach_times(multipliers)) * multipliers.get("power_multiplier", 1.0)
        return np.asarray(rated + in_each_case - line(np.ones(1)))

    @cached_property
    def _kw_per_ton_change(self) -> Line:
        def at(times: Array) -> Array:
            return np.asarray(kw_per_ton(1) / self._at_own_point(times)["cop"])

        return _change(_where_it_runs(at))

    @cached_property
    def _iplv_change(self) -> Line:
        return _change(_where_it_runs(lambda times: iplv_of(self._in_year(self.service.four_points, times, "cop"))))

    @cached_property
    def _compressor_energy(self) -> Line:
        def at(times: Array) -> Array:
            if year := self.service.year:
                return np.asarray(self._in_year(year, times, "power_W") @ year.profile.hours / 1000)
            hours = self.service.four_points.profile.hours.sum()
            return np.asarray(self._at_own_point(times)["power_W"] * hours / 1000)

        return _where_it_runs(at)

    def _at_own_point(self, times: Array) -> Performance:
        operation = self.design.operation
        return self._estimated(operation.points, Performance.of(operation), times)

    def _in_year(self, year: Year, times: Array, column: str) -> Array:
        """One column of the performance, by factor on the approach and by bin."""
        groups = zip(year.points, year.performances, strict=True)
        tables = [self._estimated(points, performance, times)[column] for points, performance in groups]
        return np.hstack([table.reshape(len(times), -1) for table in tables])

    def _estimated(self, points: OperatingPoints, found: Performance, times: Array) -> Performance:
        """All of the points with the first factor on this vessel's approach, then all with the second, and so on."""
        again = points.at(np.tile(np.arange(points.count), len(times)))
        wider = {self.entrant.side: np.repeat(times, points.count)}
        return estimate(self._machine, again, found, None, wider, _BALANCED)


def _where_it_runs(figure: Callable[[Array], Array]) -> Line:
    """A figure against the factor on the approach, without the widest approaches if the cycle cannot run with them."""
    for count in range(len(_APPROACH_TIMES), 1, -1):
        times = _APPROACH_TIMES[:count]
        try:
            return Line.through(times, figure(times))
        except HxError:
            continue
    return Line(np.empty(0), np.empty(0))


def _change(line: Line) -> Line:
    """The same line, less its value at the approach that was rated."""
    return Line(line.x, line.y - line(np.ones(1)))
