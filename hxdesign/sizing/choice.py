"""A candidate of a search, rated in full as the spec that would be built."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from hxdesign.checks.limits import SLACK
from hxdesign.errors import HxError
from hxdesign.rating.batch import Batch, with_built_vessel
from hxdesign.rating.exchanger import Exchanger
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Alternative, Result, Sizing
from hxdesign.results.record import Notice
from hxdesign.sizing import subcoolers
from hxdesign.sizing.search import Search
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.spec.derived import Derived

CONFIRMATIONS = 4
# The most that a length is stretched, and the power of a lack in subcooling by which it is.
_POLISH, _SUBCOOLING_POWER = 1.08, 3


@dataclass(frozen=True)
class Choice:
    """The best candidate of a search, rated; or the nearest, or the reason that none can be rated."""

    search: Search
    index: int = 0
    batch: Batch | None = None
    failure: HxError | None = None
    warnings: tuple[Notice, ...] = ()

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
    def is_erratic(self) -> bool:
        """Whether its film runs so nearly out that the weakest column decides its length."""
        solution = self.within.solution
        return isinstance(solution, BundleSolution) and self.within.asked.is_scarce and bool(solution.drying.any())

    def sizing(self) -> Sizing:
        return _sizing(self.search, self.index)

    def result(self) -> Result:
        result = result_of(self.within)
        spec = with_built_vessel(self.within)
        return replace(result, spec=spec, sizing=self.sizing(), warnings=(*result.warnings, *self.warnings))


def best_of(search: Search, within_only: bool = False) -> Choice:
    excess, lengths = search.score()[0], search.measures()["max_length"]
    nearest = Choice(search)
    for index in search.ranking()[:CONFIRMATIONS].tolist():
        if within_only and excess[index] > 0:
            break
        found = confirmed(search, index, float(lengths[index]), is_hopeful=excess[index] == 0)
        if found.is_within:
            return found
        search.trials.dropped[index] |= excess[index] == 0
        if not nearest.batch and (found.batch or not nearest.failure):
            nearest = found
        if nearest.batch and (excess[index] > 0 or (within_only and nearest.batch.asked.is_vast)):
            break
    return nearest


def confirmed(search: Search, index: int, length: float, is_hopeful: bool) -> Choice:
    """The candidate rated in full, with its subcooler trimmed, and lengthened if a hair short."""
    trials, derived = search.trials, search.candidates.derived
    if trials.needed.at(0)[index] > trials.reach and not len(search.stock):
        length = search.bounds.max_length
    found = _rated(search, index, length)
    if is_hopeful and found.batch and subcoolers.is_chosen(derived):
        solution, counts = found.batch.solution, search.candidates.subcoolers
        assert isinstance(solution, BundleSolution)
        fewest = subcoolers.fewest(solution, derived.spec.refrigerant.subcooling, search.candidates.open_share[index])
        if fewest and fewest != (before := counts[index]):
            counts[index] = fewest
            trimmed = _rated(search, index, length)
            found, counts[index] = (found, before) if found.is_within and not trimmed.is_within else (trimmed, fewest)
    if found.batch and not len(search.stock) and (is_hopeful or not found.batch.asked.is_vast):
        usage = found.batch.usage
        lack = max(usage["overdesign"][0] ** 1.2, usage.get("subcooling", [0])[0] ** _SUBCOOLING_POWER)
        if 1 + SLACK < lack < _POLISH:
            return _rated(search, index, float(trials.built_length(length * lack, search.stock)))
    return found


def first_within(search: Search, pairs: list[tuple[int, float]]) -> Choice | None:
    rated = (_rated(search, *pair) for pair in pairs)
    return next((choice for choice in rated if choice.is_within), None)


def _rated(search: Search, index: int, length: float) -> Choice:
    try:
        batch = Batch([_exchanger(search, index, length)])
        failure = batch.failures[0]
        # Once more for the length that it requires.
        search.trials.count(batch.solution, times=2)
    except HxError as error:
        failure = error
    return Choice(search, index, failure=failure) if failure else Choice(search, index, batch)


def _exchanger(search: Search, index: int, length: float) -> Exchanger:
    candidates, chooses_feed = search.candidates, search.trials.chooses_feed
    values = candidates.geometry(index, length)
    if chooses_feed:
        solution = solve(candidates.case(np.array([index])).given(length=length), 1e-5)
        assert isinstance(solution, BundleSolution)
        feed = float(solution.state.feed[0])
        if feed > 1.001 * solution.phase_change[0]:
            # The feed must also cover the duty asked, which a bundle that is too small does not reach.
            feed = max(feed, 1.01 * candidates.derived.balance.duty / float(solution.case.fluid.latent_heat[0]))
            decimals = 3 - math.floor(math.log10(feed))
            values["refrigerant.feed_flow"] = round(math.ceil(feed * 1.0001 * 10**decimals) / 10**decimals, decimals)
        else:
            values["refrigerant.recirculation_ratio"] = 1
    # A spec with a length of its own would relax the default limits.
    return Exchanger(candidates.derived.spec.with_values(values), bounds=search.bounds, feed_was_chosen=chooses_feed)


def limit_name(derived: Derived, name: str) -> str:
    """With the length fixed or from stock, it is the length that keeps a design from its duty."""
    if name == "overdesign" and derived.length:
        return "length"
    return "stock_lengths" if name == "overdesign" and derived.spec.limits.stock_lengths else name


def _sizing(search: Search, best: int) -> Sizing:
    derived, values = search.candidates.derived, search.measures()
    alternatives = []
    for index, label in search.alternatives(best).items():
        layout, tubes = search.candidates.layout(index), int(search.candidates.shapes.tubes[index])
        length = float(values["max_length"][index])
        shape = (layout.rows, layout.columns, layout.passes) if layout else (1, tubes, 1)
        area = math.pi * derived.outer_diameter * length * (tubes - derived.spec.bundle.plugged_tubes)
        shell = float(values["max_shell_diameter"][index]) if layout else derived.annulus_diameter
        drop = float(values["max_pressure_drop"][index]) - search.candidates.nozzle_pressure_drop
        alternatives.append(Alternative(label, tubes, *shape, length, area, drop, shell))
    return Sizing(tuple(limit_name(derived, name) for name in search.binding(best)), tuple(alternatives))
