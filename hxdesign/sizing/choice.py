"""The design that a search finds, rated in full as the spec that would be built."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.errors import HxError, InputError
from hxdesign.rating.batch import Batch, with_built_vessel
from hxdesign.rating.exchanger import Exchanger
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Alternative, Result, Sizing, StockVerdict
from hxdesign.results.record import Notice
from hxdesign.sizing.candidates import Measures
from hxdesign.sizing.search import OBJECTIVES, Objective, Search
from hxdesign.sizing.table import Table
from hxdesign.sizing.tradeoffs import alternatives, binding_limits
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.solver.bundle import LEAST_RATIO
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, Derived
from hxdesign.spec.model import located
from hxdesign.units.display import rounded

# A rating bears a candidate out if it is short of the duty by no more than this share.
_DUTY_SLACK = 100 * SLACK
# A chosen feed has this share to spare, and is then rounded up to this many figures, so that it holds once saved.
_SPARE_FEED = 10 * SLACK
_FEED_FIGURES = 4

_FLAT = f"The bundle is not within {DEFAULT_ASPECT_RATIO:g}:1 in height and width, because the spec fixes one of them."
_ERRATIC = (
    "The feed so nearly runs out that a few tubes more or fewer can change the length widely. This design is rated "
    "in full, but the quick search may have missed a smaller one: --exhaustive tries them all. More feed steadies it."
)


@dataclass(frozen=True)
class Choice:
    """A design: the candidate that a search chose, with the rating that shows it to meet the limits."""

    search: Search
    index: int
    rating: Batch
    """This is the rating, as a batch of one."""
    stock: tuple[StockVerdict, ...] = ()

    @property
    def objective(self) -> float:
        return float(self.search.standing().objective[self.index])

    @property
    def shell(self) -> float:
        return float(self.search.standing().shell[self.index])

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """These come from the search, so a rating of the same design would not give them."""
        table = self.search.table
        notices = []
        wanted_proportions = Bounds.for_sizing(table.derived).max_aspect_ratio > 0
        if wanted_proportions and math.isnan(table.bounds.max_aspect_ratio):
            notices.append(Notice._of("aspect-ratio", _FLAT))
        solution = self.rating.solution
        is_starved = isinstance(solution, BundleSolution) and self.rating.asked.is_scarce and solution.drying.any()
        if is_starved and not table.exhaustive:
            notices.append(Notice._of("erratic-size", _ERRATIC))
        return tuple(notices)

    def sizing(self) -> Sizing:
        """Return the binding limits and the alternatives. Finding the alternatives solves a few more candidates."""
        table = self.search.table
        binding = [limit_name(table.derived, name) for name in binding_limits(self.search, self.index)]
        labels = alternatives(self.search, self.index)
        measures = table.measures()
        others = [self._alternative(index, label, measures) for index, label in labels.items()]
        return Sizing(tuple(binding), tuple(others), self.stock)

    def result(self) -> Result:
        """Return the rating, with the spec as built and with what the search found."""
        result = result_of(self.rating)
        spec = with_built_vessel(self.rating)
        return replace(result, spec=spec, sizing=self.sizing(), warnings=(*result.warnings, *self.warnings))

    def _alternative(self, index: int, label: str, measures: Measures) -> Alternative:
        """Describe another candidate from the table, without rating it."""
        derived = self.search.table.derived
        layout = self.search.table.candidates.layout(index)
        tubes = int(measures["tubes"][index])
        length = float(measures["max_length"][index])
        # The limit counts the nozzles' loss, but the pressure drop that a result shows does not.
        pressure_drop = float(measures["max_pressure_drop"][index])
        if self.rating.vessels:
            pressure_drop -= float(self.rating.vessels.nozzle_pressure_drop[0])
        return Alternative(
            label=label,
            tube_count=tubes,
            rows=layout.rows if layout else 1,
            columns=layout.columns if layout else tubes,
            passes=layout.passes if layout else 1,
            length_m=length,
            area_m2=math.pi * derived.outer_diameter * length * (tubes - derived.spec.bundle.plugged_tubes),
            pressure_drop_Pa=pressure_drop,
            shell_diameter_m=float(measures["max_shell_diameter"][index]) if layout else derived.annulus_diameter,
        )


def limit_name(derived: Derived, name: str) -> str:
    """Name a limit for the user. With the length fixed or from stock, it is that which keeps a design from its duty."""
    if name == "overdesign" and derived.length:
        return "length"
    if name == "overdesign" and derived.spec.limits.stock_lengths:
        return "stock_lengths"
    return name


def preferred(options: Sequence[Collection[Choice]]) -> int:
    """Return the place of the best of these sets of vessels, by the rule that a search has for its candidates.

    The vessels of a set may have objectives of different kinds, so a per cent of one counts as a per cent of another.
    """
    objectives = [math.prod(choice.objective for choice in option) for option in options]
    shells = [sum(choice.shell for choice in option) for option in options]
    most = min(objectives) * (1 + max(choice.search.shell_tie for choice in options[0]))
    near = [place for place, objective in enumerate(objectives) if objective <= most]
    return min(near, key=lambda place: (shells[place], objectives[place]))


def find_design(
    derived: Derived, objective: Objective | None = None, exhaustive: bool = False, breaks_ties: bool = True
) -> Choice | Search:
    """Return the best design. If there is none, return the last search, which knows what came nearest."""
    for search in _searches(derived, objective or OBJECTIVES[derived.spec.objective], exhaustive, breaks_ties):
        while (index := search.run()) is not None:
            rating = rate_candidate(search, index)
            if isinstance(rating, Batch) and meets_limits(rating):
                return Choice(search, index, rating)
            # The rating did not bear the table out, so the search goes on without this candidate.
            search.table.is_dropped[index] = True
    return search


def _searches(derived: Derived, objective: Objective, exhaustive: bool, breaks_ties: bool) -> Iterator[Search]:
    """Yield a search within all the limits, and then searches without the default limits that give way."""
    spec = derived.spec
    stated = Bounds.of(derived)
    with_defaults = Bounds.for_sizing(derived)
    has_default_aspect = np.isnan(stated.max_aspect_ratio) and with_defaults.max_aspect_ratio > 0
    has_default_vapour = np.isnan(stated.max_vapour_velocity) and np.isfinite(with_defaults.max_vapour_velocity)

    all_bounds = [with_defaults]
    # Fixing the rows or the columns outranks the default proportions.
    if has_default_aspect and (spec.bundle.rows or spec.bundle.columns):
        all_bounds.append(replace(with_defaults, max_aspect_ratio=math.nan))
    for bounds in all_bounds:
        try:
            table = Table(derived, bounds, exhaustive)
        except InputError as error:
            raise located(spec, *error.problems) from None
        search = Search(table, bounds, objective, breaks_ties)
        yield search
        if has_default_vapour:
            yield search.without("max_vapour_velocity")


def rate_candidate(search: Search, index: int) -> Batch | HxError:
    """Rate a candidate as the spec that would be built, or return the reason that it cannot be rated."""
    table = search.table
    lengths = table.lengths()
    length = float(lengths.built[index])
    if lengths.needed[index] > table.reach and not len(table.stock_lengths):
        # No length was found to do the duty, so it is shown at the longest that is allowed.
        length = table.derived.max_length
    try:
        values = table.candidates.spec_values(index, length)
        if table.chooses_feed:
            values |= _least_feed(table, index, length)
        spec = table.derived.spec.with_values(values)
        # A spec with a length of its own would relax the default limits, so the search's are passed on.
        shell = np.fmin(search.bounds.max_shell_diameter, spec.bundle.shell_diameter or math.nan)
        bounds = replace(search.bounds, max_shell_diameter=shell)
        batch = Batch([Exchanger(spec, bounds=bounds, feed_was_chosen=table.chooses_feed)])
    except HxError as error:
        return error
    return batch.failures[0] or batch


def meets_limits(rating: Batch) -> bool:
    """Say whether a rated candidate does its duty and meets every limit."""
    if rating.solution.duty[0] < rating.asked.load.duty[0] * (1 - _DUTY_SLACK):
        return False
    return all(usage[0] <= 1 + SLACK for usage in rating.usage.values())


def _least_feed(table: Table, index: int, length: float) -> dict[str, float]:
    """Return the least feed that keeps the film wet, as a key of the spec."""
    case = table.candidates.case(np.array([index]))
    solution = solve(case.given(length=length), SLACK)
    assert isinstance(solution, BundleSolution)
    feed = solution.state.feed[0]
    if feed <= LEAST_RATIO * solution.phase_change[0]:
        return {"refrigerant.recirculation_ratio": 1}
    # The feed must also cover the duty that is asked, which a bundle that is too small does not reach.
    for_the_duty = LEAST_RATIO * table.derived.balance.duty / solution.case.fluid.latent_heat[0]
    with_spare = float(max(feed, for_the_duty)) * (1 + _SPARE_FEED)
    return {"refrigerant.feed_flow": rounded(with_spare, _FEED_FIGURES, up=True)}
