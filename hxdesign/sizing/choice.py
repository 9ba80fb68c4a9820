"""The design that a search finds, rated in full as the spec that would be built."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.errors import HxError, InputError
from hxdesign.rating.batch import Batch, with_built_vessel
from hxdesign.rating.exchanger import Exchanger
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Alternative, Result, Sizing, StockVerdict
from hxdesign.results.record import Notice
from hxdesign.sizing.search import OBJECTIVES, Objective, Search
from hxdesign.sizing.table import Table
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.solver.bundle import LEAST_RATIO
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, Derived
from hxdesign.spec.model import located
from hxdesign.units.display import rounded

_FLAT = f"The bundle is not within {DEFAULT_ASPECT_RATIO:g}:1 in height and width, because the spec fixes one of them."
_ERRATIC = (
    "The feed so nearly runs out that a few tubes more or fewer can change the length widely. This design is rated "
    "in full, but the quick search may have missed a smaller one: --exhaustive tries them all. More feed steadies it."
)


@dataclass(frozen=True)
class Choice:
    """A candidate of a search, rated; or the reason that it cannot be."""

    search: Search
    index: int = 0
    batch: Batch | None = None
    failure: HxError | None = None
    stock: tuple[StockVerdict, ...] = ()

    @property
    def objective(self) -> float:
        return float(self.search.standing().objective[self.index])

    @property
    def is_within(self) -> bool:
        if self.batch is None or self.batch.solution.duty[0] < self.batch.asked.load.duty[0] * (1 - 100 * SLACK):
            return False
        return all(used[0] <= 1 + SLACK for used in self.batch.usage.values())

    @property
    def within(self) -> Batch:
        assert self.batch
        return self.batch

    @property
    def warnings(self) -> tuple[Notice, ...]:
        solution, table, found = self.within.solution, self.search.table, []
        if Bounds.for_sizing(table.derived).max_aspect_ratio > 0 and math.isnan(table.bounds.max_aspect_ratio):
            found.append(Notice._of("aspect-ratio", _FLAT))
        is_starved = isinstance(solution, BundleSolution) and self.within.asked.is_scarce and solution.drying.any()
        return (*found, *[Notice._of("erratic-size", _ERRATIC)] * bool(is_starved and not table.exhaustive))

    def sizing(self) -> Sizing:
        table, alternatives = self.search.table, []
        derived, binding = table.derived, self.search.binding(self.index)
        for index, label in self.search.alternatives(self.index).items():
            values = {name: float(each[index]) for name, each in table.measures().items()}
            layout, tubes = table.candidates.layout(index), int(table.candidates.bundles.tubes[index])
            shape = (layout.rows, layout.columns, layout.passes) if layout else (1, tubes, 1)
            area = math.pi * derived.outer_diameter * values["max_length"] * (tubes - derived.spec.bundle.plugged_tubes)
            shell = values["max_shell_diameter"] if layout else derived.annulus_diameter
            nozzles = float(self.within.vessels.nozzle_pressure_drop[0]) if self.within.vessels else 0
            drop = values["max_pressure_drop"] - nozzles
            alternatives.append(Alternative(label, tubes, *shape, values["max_length"], area, drop, shell))
        return Sizing(tuple(limit_name(derived, name) for name in binding), tuple(alternatives), self.stock)

    def result(self) -> Result:
        result, spec = result_of(self.within), with_built_vessel(self.within)
        return replace(result, spec=spec, sizing=self.sizing(), warnings=(*result.warnings, *self.warnings))


def limit_name(derived: Derived, name: str) -> str:
    """With the length fixed or from stock, it is the length that keeps a design from its duty."""
    if name == "overdesign" and derived.length:
        return "length"
    return "stock_lengths" if name == "overdesign" and derived.spec.limits.stock_lengths else name


def searches(derived: Derived, objective: Objective | None = None, exhaustive: bool = False) -> Iterator[Search]:
    """Within all the limits, and then without the default ones that give way."""
    spec, strict, own = derived.spec, Bounds.for_sizing(derived), Bounds.of(derived)
    # Fixing the rows or the columns outranks the default proportions.
    is_default = np.isnan(own.max_aspect_ratio) and strict.max_aspect_ratio > 0
    gives_way = is_default and (spec.bundle.rows or spec.bundle.columns)
    for bounds in (strict, replace(strict, max_aspect_ratio=math.nan))[: 1 + bool(gives_way)]:
        try:
            search = Search(Table(derived, bounds, exhaustive), bounds, objective or OBJECTIVES[spec.objective])
        except InputError as error:
            raise located(spec, *error.problems) from None
        yield search
        if np.isnan(own.max_vapour_velocity) and np.isfinite(bounds.max_vapour_velocity):
            yield search.without("max_vapour_velocity")


def design_in(search: Search) -> Choice | None:
    """A candidate that its rating does not bear out is dropped, and the search goes on."""
    while (index := search.run()) is not None:
        if (choice := rated(search, index)).is_within:
            return choice
        search.table.dropped[index] = True
    return None


def rated(search: Search, index: int) -> Choice:
    table = search.table
    length = float(table.measures()["max_length"][index])
    if table.measures()["needed"][index] > table.reach and not len(table.stock):
        length = table.derived.max_length
    try:
        feed = _feed(table, index, length) if table.chooses_feed else {}
        values = table.candidates.spec_values(index, length) | feed
        # A spec with a length of its own would relax the default limits, so the search's are passed on.
        spec = table.derived.spec.with_values(values)
        shell = np.fmin(search.bounds.max_shell_diameter, spec.bundle.shell_diameter or math.nan)
        bounds = replace(search.bounds, max_shell_diameter=shell)
        batch = Batch([Exchanger(spec, bounds=bounds, feed_was_chosen=table.chooses_feed)])
    except HxError as error:
        return Choice(search, index, failure=error)
    return Choice(search, index, failure=failure) if (failure := batch.failures[0]) else Choice(search, index, batch)


def _feed(table: Table, index: int, length: float) -> dict[str, float]:
    """The least that keeps the film wet, as a spec states it."""
    solution = solve(table.candidates.case(np.array([index])).given(length=length), SLACK)
    assert isinstance(solution, BundleSolution)
    if solution.state.feed[0] <= LEAST_RATIO * solution.phase_change[0]:
        return {"refrigerant.recirculation_ratio": 1}
    # It must also cover the duty asked, which a bundle that is too small does not reach.
    asked = LEAST_RATIO * table.derived.balance.duty / solution.case.fluid.latent_heat[0]
    return {"refrigerant.feed_flow": rounded(float(max(solution.state.feed[0], asked)) * (1 + 10 * SLACK), 4, up=True)}
