"""Sizing: the least tube area, or other objective, that does the duty within the limits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from hxdesign.checks.limits import SLACK, Bounds, breach
from hxdesign.errors import HxError, InputError, NoDesignError, Problem, WayOut
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger, checked
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Alternative, Result, Sizing
from hxdesign.results.record import Notice
from hxdesign.sizing import subcoolers
from hxdesign.sizing.goals import Goal
from hxdesign.sizing.search import Search, new_search
from hxdesign.sizing.stretching import overlooked, wetted_by_length
from hxdesign.sizing.ways_out import describe, tightened, ways_out
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, Derived
from hxdesign.spec.model import Spec, located
from hxdesign.units.display import for_errors, mark
from hxdesign.units.kinds import duty_kind

_CONFIRMATIONS = 4
# The most that a length is stretched, and the power of a lack in subcooling by which it is.
_POLISH, _SUBCOOLING_POWER = 1.08, 3
# Candidates that no surrogate can follow are rated with this share of the best design's tubing.
_BETTER = 0.93
# A film has collapsed if it does less than this share of its duty, and more than this share of it is dry.
_COLLAPSED = 0.5


def size(spec: Spec) -> Result:
    return choose(spec).required(with_ways_out=True).result()


def choose(spec: Spec, goal: Goal | None = None) -> Choice:
    """`goal` is made least in place of the spec's objective."""
    return _improved(_first_choice(spec, goal))


def _first_choice(spec: Spec, goal: Goal | None = None) -> Choice:
    derived = checked(spec)
    require_duty(derived)
    if spec.objective == "cost" and not derived.price:
        raise located(spec, Problem("needs a price", "add tube.price, like '3 USD/ft' or '6.5 USD/lb'", "objective"))
    found = _choose(derived, Bounds.for_sizing(derived), goal)
    by_default = math.isfinite(found.search.bounds.max_aspect_ratio) and not spec.limits.max_aspect_ratio
    if found.is_within or not by_default or not (spec.bundle.rows or spec.bundle.columns):
        return found
    # Fixing the rows or the columns outranks the default proportions.
    note = (
        f"The bundle is not within {DEFAULT_ASPECT_RATIO:g}:1 in height and width, because the spec fixes one of them."
    )
    return replace(_choose(derived, Bounds.of(derived), goal), warnings=(Notice._of("aspect-ratio", note),))


def require_duty(derived: Derived) -> None:
    problems = []
    if math.isnan(derived.balance.duty):
        problems.append(
            Problem("is needed to size", "add it, or give both the water's flow and outlet temperature", "duty")
        )
    if math.isnan(derived.saturation_temperature):
        problems.append(
            Problem(
                "is needed to size",
                "add it, or refrigerant.approach, or the saturation pressure",
                derived.saturation_key,
            )
        )
    if problems:
        raise located(derived.spec, *problems)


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

    def sizing(self) -> Sizing:
        return _sizing(self.search, self.index)

    def result(self) -> Result:
        result = result_of(self.within)
        return replace(result, sizing=self.sizing(), warnings=(*result.warnings, *self.warnings))

    def required(self, with_ways_out: bool) -> Choice:
        """Itself, if it is within the limits. Raises NoDesignError."""
        if self.is_within:
            return self
        ways: tuple[WayOut, ...] = ()
        if with_ways_out:
            rough = ways_out(self.search)
            # Looking for them solves more candidates, and may come upon one that needs no change.
            if found := _among(self.search, self.search.noted, _CONFIRMATIONS):
                return replace(found, warnings=self.warnings)
            ways = tightened(self.search, rough, _geometry_of)
        derived, nearest = self.search.candidates.derived, result_of(self.batch) if self.batch else None
        template = _why_not(derived, nearest, self.failure)
        if ways:
            template += "\nEach of these changes alone gives a design:" + "".join(
                f"\n  {describe(way)}" for way in ways
            )
        elif with_ways_out:
            template += "\nNo change of a single limit or fixed value was found that gives a design."
        broken = [_limit_name(derived, limit.name) for limit in nearest.limits if not limit.met] if nearest else []
        nearest = nearest and replace(nearest, _no_design=template)
        error = NoDesignError(for_errors().render(template), tuple(broken), nearest, ways)
        error._template = template
        raise error


def _choose(derived: Derived, bounds: Bounds, goal: Goal | None) -> Choice:
    try:
        search = new_search(derived, bounds, goal)
    except InputError as error:
        raise located(derived.spec, *error.problems) from None
    search.run()
    if (found := _best_of(search)).is_within:
        return found
    likely = overlooked(search)
    other = _among(search, likely, 0 if len(search.stock) else 2) if likely else None
    return other or _first_within(search, wetted_by_length(search)[:_CONFIRMATIONS]) or found


def _improved(found: Choice) -> Choice:
    """A design is in hand, so the work that was kept back for ways out goes to a search that had to stop."""
    search, trials = found.search, found.search.trials
    if not found.is_within:
        return found
    is_erratic = found.within.asked.is_scarce and not trials.watches_wetting
    tubes = found.within.solution.case.tubes
    likely = overlooked(search, _BETTER * tubes.length[0] * tubes.tube_count[0]) if is_erratic else []
    if not likely and not search.is_cut_short:
        return found
    search.solve(np.array([index for index, _ in likely if not trials.solved[index]], int))
    search.run()
    if search.ranking()[0] == found.index or not (other := _best_of(search, within_only=True)).is_within:
        return found
    goals = search.score()[1]
    return replace(other, warnings=found.warnings) if goals[other.index] < goals[found.index] else found


def _among(search: Search, pairs: list[tuple[int, float]], most_rated: int) -> Choice | None:
    """A design, once the search knows these candidates too; or else one of the first of them, at its own length."""
    search.solve(np.array([index for index in dict(pairs) if not search.trials.solved[index]], int))
    if not (found := _best_of(search, within_only=True)).is_within:
        return _first_within(search, pairs[:most_rated])
    if not pairs:
        return found
    search.run()
    return better if (better := _best_of(search, within_only=True)).is_within else found


def _first_within(search: Search, pairs: list[tuple[int, float]]) -> Choice | None:
    rated = (_rated(search, *pair) for pair in pairs)
    return next((choice for choice in rated if choice.is_within), None)


def _geometry_of(spec: Spec) -> tuple[dict[str, float] | None, float]:
    found = _first_choice(spec)
    if not found.is_within:
        return None, found.search.trials.work
    length = float(found.within.solution.case.tubes.length[0])
    return found.search.candidates.geometry(found.index, length), found.search.trials.work


def _best_of(search: Search, within_only: bool = False) -> Choice:
    excess, lengths = search.score()[0], search.measures()["max_length"]
    nearest = Choice(search)
    for index in search.ranking()[:_CONFIRMATIONS].tolist():
        if within_only and excess[index] > 0:
            break
        found = _confirmed(search, index, float(lengths[index]), is_hopeful=excess[index] == 0)
        if found.is_within:
            return found
        search.trials.dropped[index] |= excess[index] == 0
        if not nearest.batch and (found.batch or not nearest.failure):
            nearest = found
        if nearest.batch and (excess[index] > 0 or (within_only and nearest.batch.asked.is_vast)):
            break
    return nearest


def _confirmed(search: Search, index: int, length: float, is_hopeful: bool) -> Choice:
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


def _rated(search: Search, index: int, length: float) -> Choice:
    try:
        batch = Batch([_exchanger(search, index, length)])
        failure = batch.failures[0]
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


def _limit_name(derived: Derived, name: str) -> str:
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
    return Sizing(tuple(_limit_name(derived, name) for name in search.binding(best)), tuple(alternatives))


def _why_not(derived: Derived, nearest: Result | None, failure: HxError | None) -> str:
    if nearest is None:
        return f"No design can do this duty. {failure or 'No bundle can be laid out as the spec asks.'}"
    reasons = [
        _shortfall(derived, nearest)
        if limit.name == "overdesign"
        else f"the {breach(limit.name, limit.value, limit.limit)}"
        for limit in nearest.limits
        if not limit.met
    ]
    text = f"No design meets the limits. In the nearest, {'; and '.join(reasons)}."
    ratio, asked = derived.spec.refrigerant.recirculation_ratio, derived.balance.duty
    if ratio and nearest.duty_W < _COLLAPSED * asked and nearest.refrigerant.dryout_fraction > _COLLAPSED:
        text += " Its duty is so low because a recirculation ratio ties the feed to what a drying film evaporates."
    return text


def _shortfall(derived: Derived, nearest: Result) -> str:
    kind, built = duty_kind(nearest.kind), nearest.geometry.length_m
    which = "the given" if derived.length else "the longest" if built <= derived.max_length else "that"
    text = f"the duty is {mark(nearest.duty_W, kind)} at {which} length of {mark(built, 'length')}"
    if nearest.required and nearest.required.area_m2 is None:
        return f"{text}, and no longer tube would reach {mark(nearest.required.duty_W, kind)}"
    key = "limits.stock_lengths" if _limit_name(derived, "overdesign") == "stock_lengths" else "length"
    asked = derived.spec.limits.overdesign
    wanted = f" where {mark(asked, 'fraction')} is asked" if asked else ""
    return f"{text}, an overdesign of {mark(nearest.overdesign, 'fraction')}{wanted} ({key})"
