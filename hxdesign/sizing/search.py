"""The search for the candidate that is least in some goal, within the limits.

Candidates are solved in batches. After each batch a surrogate predicts the rest, and the search ends when none
could beat the best one solved, even if its prediction errs in its favour. While none is within the limits, it
follows those that could be, and for a few rounds those that come nearer.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import Bounds
from hxdesign.sizing import subcoolers, surrogate
from hxdesign.sizing.candidates import Candidates
from hxdesign.sizing.goals import GOALS, Goal, least_area
from hxdesign.sizing.trials import Measures, Trials
from hxdesign.spec.derived import Derived

# A batch holds about this many coarse cells, within these counts of candidates.
_BATCH_CELLS, _FEWEST, _MOST = 5000, 3, 14
_SOLVE_ALL_BATCHES = 7
_FIRST_PICKS = 8
_MAX_ROUNDS, _BRIEF_ROUNDS, _NEARING_ROUNDS, _ALTERNATIVE_ROUNDS, _REFINEMENTS = 14, 4, 5, 4, 5
# No round starts after this many cells were swept, in one run and in all. Only vast or starved bundles come to it.
_WORK, ALL_WORK = 2.5e6, 5e6
# Shares of the goal: the least that is worth another round, and what counts as the same.
_WORTHWHILE, _ALIKE = 0.002, 0.01
# A candidate is nearer if it breaks the limits by this share less, and near if by under this much in ln.
_NEARER, _NEAR_MISS, _SIZE_PENALTY = 0.9, 0.25, 0.3
# One broken limit is easier to mend than two, so each counts as this much in the ranking.
_PER_LIMIT = 0.5
# A limit binds if loosening it this far frees a better design, and the design stands at it past this share.
_RELAXED, _AT_LIMIT = 1.15, 0.9
# Each alternative cuts one measure to this share of the best design's.
ALTERNATIVES = {
    "shorter": ("max_length", 0.8),
    "lower pressure drop": ("max_pressure_drop", 0.6),
    "smaller shell": ("max_shell_diameter", 0.9),
}


def stock_of(derived: Derived) -> Array:
    """The lengths that may be built, rising; empty for any."""
    listed = derived.spec.limits.stock_lengths
    allowed = [length for length in listed if length <= derived.max_length]
    return np.sort([derived.length] if derived.length else allowed or listed)


class Search:
    def __init__(self, trials: Trials, bounds: Bounds, stock: Array, goal: Goal = least_area, spare: float = 1) -> None:
        self.trials, self.bounds, self.stock, self._goal = trials, bounds, stock, goal
        self.candidates, self.spare = trials.candidates, spare
        self._penalty = (self.candidates.shapes.tubes / self.candidates.shapes.tubes.min()) ** _SIZE_PENALTY
        self.is_cut_short = False
        """Whether its last run ended for want of work or of rounds."""
        self.noted: list[tuple[int, float]] = []
        """Candidates and lengths that some other search found to be within these limits."""

    def note(self, geometry: dict[str, float]) -> None:
        if (place := self.candidates.place_of(geometry)) and place not in self.noted:
            self.noted.append(place)

    def measures(self, optimism: float = 0) -> Measures:
        return self.trials.measures(self.stock, optimism, self.spare)

    def with_spare(self, spare: float) -> Search:
        return Search(self.trials, self.bounds, self.stock, self._goal, spare)

    def score(self, optimism: float = 0) -> tuple[Array, Array]:
        """How far the limits are broken in all, and the goal."""
        values = self.measures(optimism)
        excess = sum(np.log(np.maximum(used, 1)) for used in self.bounds.usage(values).values())
        # Of those that break the limits, a vast bundle is not nearer for breaking them a little less.
        excess = excess * self._penalty
        return np.where(self.trials.dropped, np.inf, excess), self._goal(self.trials, values, optimism)

    def ranking(self) -> Array:
        """The solved candidates, best first."""
        excess, goal = self.score()
        solved = np.flatnonzero(self.trials.solved & ~self.trials.dropped)
        values = self.measures()
        distance = excess + _PER_LIMIT * sum(used > 1 for used in self.bounds.usage(values).values())
        return solved[np.lexsort((values["max_pressure_drop"][solved], goal[solved].round(6), distance[solved]))]

    def within(self) -> Array:
        """The solved candidates that are within the limits, best first."""
        ranking = self.ranking()
        return np.asarray(ranking[self.score()[0][ranking] == 0])

    def run(self, thorough: bool = True) -> None:
        """A `thorough` search also finds the alternatives or the nearest design, and solves its answers in full."""
        trials, start = self.trials, self.trials.work
        budget, refinements = (min(_WORK, ALL_WORK - start), _REFINEMENTS) if thorough else (_WORK / 4, 0)
        if not trials.solved.any():
            self.solve(self._laid_out(self._first_picks))
        for count in itertools.count(0 if thorough else _MAX_ROUNDS - _BRIEF_ROUNDS):
            if not trials.solved.any():
                return
            trials.learn(self.stock)
            may_go_on = count < _MAX_ROUNDS and (trials.work - start < budget)
            self.is_cut_short = not may_go_on
            if may_go_on and len(picks := self._laid_out(partial(self._next_picks, count))):
                self.solve(picks)
            elif refinements and len(rough := self._to_refine(with_alternatives=trials.work - start < budget)):
                trials.solve(rough, self.stock, in_full=True)
                refinements -= 1 if trials.work - start < 2 * budget else min(refinements, 2)
            else:
                return

    def solve(self, picks: Array) -> None:
        """Those that are not yet solved."""
        if len(picks := picks[~self.trials.solved[picks]]):
            self.trials.solve(picks, self.stock)

    def batch(self, index: int) -> int:
        return int(np.clip(_BATCH_CELLS / self.candidates.coarse_cells(index), _FEWEST, _MOST))

    def _laid_out(self, choose: Callable[[], Array]) -> Array:
        """What `choose` picks once the picks' own geometry is known exactly."""
        while len(rough := (picks := choose())[~self.candidates.shapes.exact[picks]]):
            self.trials.lay_out(rough)
        return picks

    def _first_picks(self) -> Array:
        excess, goal = self.score(optimism=1)
        order = np.lexsort((goal, excess))
        order = order[np.isfinite(excess[order])]
        if not len(order) or self.candidates.base.setup.coaxial:
            return order
        batch = self.batch(order[len(order) // 2])
        if len(order) <= _SOLVE_ALL_BATCHES * batch:
            return order
        # The better part of those that may be within the limits, spread out so that the surrogate sees each feature.
        order = order[: max(int(0.6 * (excess == 0).sum()), 60)]
        return np.asarray(order[surrogate.spread(self.trials.features()[order], max(batch, _FIRST_PICKS))])

    def _next_picks(self, count: int) -> Array:
        solved = self.trials.solved
        (excess, goal), (hoped_excess, hoped_goal) = self.score(), self.score(optimism=1)
        best = np.lexsort((goal, np.where(solved, excess, np.inf)))[0]
        if excess[best] == 0:
            promising = (hoped_excess == 0) & (hoped_goal < goal[best] * (1 - _WORTHWHILE))
        else:
            # A false "no design" costs more than a few rounds, so near misses are tried too.
            near = (excess < _NEARER * excess[best]) | (hoped_excess < _NEAR_MISS)
            promising = (hoped_excess == 0) | (near & (count < _NEARING_ROUNDS))
        open_ = np.flatnonzero(promising & ~solved)
        picks: list[int] = []
        if len(open_):
            likely = open_[np.lexsort((goal[open_], excess[open_]))]
            batch = self.batch(likely[0])
            hopeful = open_[np.lexsort((hoped_goal[open_], hoped_excess[open_]))]
            picks = list(dict.fromkeys([*likely[: -(-batch // 2)], *hopeful[:batch]]))[:batch]
        if count < _ALTERNATIVE_ROUNDS:
            for _, wanted in self._alternative_sets(excess, np.lexsort((goal, excess))[0]):
                if wanted.any() and not (solved & wanted & (goal < (1 + _ALIKE) * goal[wanted].min())).any():
                    picks.append(int(np.where(wanted, goal, np.inf).argmin()))
        return np.unique(picks).astype(int)

    def _to_refine(self, with_alternatives: bool) -> Array:
        """Of those solved coarsely: the best, its alternatives, and any that may be better in full."""
        ranking, (excess, goal) = self.ranking(), self.score()
        best, rough = int(ranking[0]), ~self.trials.exact
        to_beat = goal[best] * (1 - _ALIKE) if excess[best] == 0 else np.inf
        doubtful = rough & (excess > 0) & (self.score(optimism=1)[0] == 0) & (goal < to_beat)
        wanted = ranking[doubtful[ranking]][: self.batch(best) // 3].tolist()
        if excess[best] == 0:
            wanted += [best, *self._alternatives(best, self.trials.solved & with_alternatives)]
        return np.array([index for index in dict.fromkeys(wanted) if rough[index]], int)

    def _alternative_sets(self, excess: Array, best: int) -> Iterator[tuple[str, Array]]:
        values = self.measures()
        for label, (name, share) in ALTERNATIVES.items():
            yield label, (excess == 0) & (values[name] <= share * values[name][best])

    def alternatives(self, best: int) -> dict[int, str]:
        """Candidates solved in full and within the limits, each the least in the goal that has its merit."""
        return self._alternatives(best, self.trials.exact)

    def _alternatives(self, best: int, among: Array) -> dict[int, str]:
        excess, goal = self.score()
        found: dict[int, str] = {}
        for label, wanted in self._alternative_sets(excess, best):
            if (wanted & among).any():
                index = int(np.where(wanted & among, goal, np.inf).argmin())
                found[index] = f"{found[index]}, {label}" if index in found else label
        return found

    def binding(self, best: int) -> list[str]:
        """Limits that alone shut out a better design, the costliest first."""
        goal, usage = self.score()[1], self.bounds.usage(self.measures())
        broken = sum(used > 1 for used in usage.values())
        for reach in (_RELAXED, np.inf):
            saving = {
                name: 1 - goal[alone].min() / goal[best]
                for name, used in usage.items()
                if (alone := (broken == 1) & (used > 1) & (used <= reach) & ~self.trials.dropped).any()
            }
            if names := [name for name in sorted(saving, key=lambda name: -saving[name]) if saving[name] > _WORTHWHILE]:
                # Where the design stands at some of them, the others only block a quite different bundle.
                return [name for name in names if usage[name][best] > _AT_LIMIT] or names
        return []


def new_search(derived: Derived, bounds: Bounds, goal: Goal | None = None) -> Search:
    """Not yet run. Its goal is the spec's objective, unless one is given."""
    stock, goal = stock_of(derived), goal or GOALS[derived.spec.objective]
    trials = Trials(Candidates(derived, bounds.max_aspect_ratio))
    if subcoolers.is_chosen(derived):
        Search(trials, replace(bounds, subcooling=math.nan), stock, goal).run(thorough=False)
        trials = Trials(Candidates(derived, bounds.max_aspect_ratio, subcoolers.for_each_candidate(trials)))
    return Search(trials, bounds, stock, goal)
