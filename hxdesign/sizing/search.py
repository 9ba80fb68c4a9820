"""The search of a table for the best candidate within some limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.checks.limits import Bounds
from hxdesign.sizing.candidates import Measures
from hxdesign.sizing.estimates import Stage
from hxdesign.sizing.pool import lend_pools, solve_with_least_pool
from hxdesign.sizing.solving import solve_candidates
from hxdesign.sizing.table import Table

# Designs within this share of the least objective are equally good, so the shell and the pressure drop decide.
TIE = 0.005
# The area leaves out what a shell costs, so with a vessel the smallest shell is sought this far over the least area.
SHELL_TIE = 0.02
# The quick search ends when no candidate could lower the objective by this share.
_WORTHWHILE = 0.003
# This many candidates are solved together on the coarse grain. Python takes as long over one as numpy over them all.
_COARSE_BATCH = 15
# Where pools are chosen, the first batch has only this many.
_SURVEY = 4
# The exhaustive search trusts no neighbour, so it gains little from small batches.
_EXHAUSTIVE_BATCH = 45
# This many of the likeliest are solved together in full, and lead each coarse batch.
_LIKELIEST = 5
# The search for the nearest design solves at most this many batches, since it is only shown and not built.
_NEAREST_ROUNDS = 7
# Each limit that is broken adds this to a candidate's excess, so that the nearest design breaks few.
_PER_LIMIT = 0.5
# Shells come in steps, so area breaks the ties. At this power, a shell 1 % smaller is worth half as much area again.
_SHELL_POWER = 40
# Shells that agree to this many decimals of a metre are the same.
_SHELL_DECIMALS = 6

# An objective gives the figure to be made least, for every candidate, from their measures. It must be above zero.
Objective = Callable[[Measures], Array]
OBJECTIVES: dict[str, Objective] = {
    "area": lambda measures: measures["tubing"],
    "shell": lambda measures: measures["tubing"] * measures["max_shell_diameter"] ** _SHELL_POWER,
    "cost": lambda measures: measures["cost"],
    "charge": lambda measures: measures["charge"],
}


class Standing(NamedTuple):
    """How every candidate stands against the limits and the objective, until more of them are solved."""

    measures: Measures
    excess: Array
    """This says how far each breaks the limits. It is 0 within them, and infinite for one that was dropped."""
    objective: Array

    @property
    def meets_limits(self) -> Array:
        return np.asarray(self.excess == 0)

    def ranked(self, indices: Array) -> Array:
        """Order these candidates by how far they break the limits, and then by their objective."""
        return np.asarray(indices[np.lexsort((self.objective[indices], self.excess[indices]))])

    def up_to(self, most: float) -> Array:
        """Say which candidates meet the limits, with an objective of at most this."""
        return np.asarray(self.meets_limits & (self.objective <= most))

    @property
    def shell(self) -> Array:
        return np.asarray(np.nan_to_num(self.measures["max_shell_diameter"]).round(_SHELL_DECIMALS))

    @property
    def pressure_drop(self) -> Array:
        return self.measures["max_pressure_drop"]


@dataclass(frozen=True)
class Search:
    """A search decides which candidates to solve. The table keeps what is learnt, so searches can share one."""

    table: Table
    bounds: Bounds
    objective: Objective
    breaks_ties: bool = True
    """A search that is run only to read its least objective need not choose among equals."""

    def without(self, limit: str) -> Search:
        """Return a search of the same table with one limit lifted."""
        return replace(self, bounds=replace(self.bounds, **{limit: np.nan}))

    def run(self) -> int | None:
        """Return the best candidate, solved in full, or None if none meets the limits."""
        while True:
            likely = self.standing()
            best = self._best(likely)
            promising = self._promising(likely, best)
            if not len(promising):
                return best
            self._solve_some(promising)

    def nearest(self) -> int | None:
        """Return the candidate that breaks the limits least, solved in full, or None if none can be built."""
        estimates = self.table.estimates
        likely = self.standing()
        for _ in range(_NEAREST_ROUNDS):
            ranked = likely.ranked(np.flatnonzero(np.isfinite(likely.excess)))
            if not len(ranked):
                break
            leaders_stage = estimates.stage[ranked[0]]
            if leaders_stage == Stage.FULL:
                break
            at_that_stage = ranked[estimates.stage[ranked] == leaders_stage]
            self.solve(at_that_stage[:_LIKELIEST], Stage(leaders_stage + 1))
            likely = self.standing()

        excess = np.where(estimates.stage > Stage.UNSOLVED, likely.excess, np.inf)
        nearest = int(excess.argmin())
        if not np.isfinite(excess[nearest]):
            return None
        if estimates.stage[nearest] < Stage.FULL:
            self.solve(np.array([nearest]), Stage.FULL)
        return nearest

    def solve(self, indices: Array, stage: Stage) -> None:
        """Solve these candidates, and choose their pools if the spec leaves that to sizing."""
        table = self.table
        if not len(indices):
            return
        if table.candidates.chooses_pool:
            solve_with_least_pool(table, indices, stage)
        else:
            solve_candidates(table, indices, stage)
        if stage is Stage.FULL:
            return
        # The others now have new neighbours, and their depths and shells follow from what those lend.
        if table.candidates.chooses_pool:
            lend_pools(table)
        table.candidates.guess_segments(np.flatnonzero(table.estimates.stage == Stage.UNSOLVED), table.lengths().built)

    def standing(self) -> Standing:
        """Return how the candidates are likely to stand, by what the table now knows."""
        return self._judged(self.table.measures())

    def least_objective(self, likely: Standing) -> float:
        """Return the least objective of the solved candidates that meet the limits. It is infinite with none."""
        is_solved = self.table.estimates.stage > Stage.UNSOLVED
        return float(likely.objective.min(initial=np.inf, where=is_solved & likely.meets_limits))

    def _judged(self, measures: Measures) -> Standing:
        """A candidate's excess is the sum, over the limits that it breaks, of the logarithm of how far."""
        excess = np.where(self.table.is_dropped, np.inf, 0)
        for usage in self.bounds.usage(measures).values():
            is_broken = usage > 1
            excess[is_broken] += np.log(usage[is_broken]) + _PER_LIMIT
        return Standing(measures, excess, self.objective(measures))

    @property
    def shell_tie(self) -> float:
        """A smaller shell is worth this share of the objective."""
        derived = self.table.derived
        has_shell = derived.vessel and not derived.spec.tube_in_tube
        return SHELL_TIE if has_shell and self.objective is OBJECTIVES["area"] else TIE

    def _best(self, likely: Standing) -> int | None:
        """Return the best of the solved candidates that meet the limits, if there is one."""
        if np.isinf(self.least_objective(likely)):
            return None
        if not self.breaks_ties:
            return self._least(likely)
        finalists = self._finalists(likely)
        objective = likely.objective[finalists]
        tied = finalists[objective <= objective.min() * (1 + TIE)]
        return int(tied[likely.pressure_drop[tied].argmin()])

    def _least(self, likely: Standing) -> int:
        """Return a solved candidate of the least objective: one that is solved in full, if any of them is."""
        is_least = likely.up_to(self.least_objective(likely))
        return int(np.where(is_least, self.table.estimates.stage, Stage.UNSOLVED).argmax())

    def _finalists(self, likely: Standing) -> Array:
        """Return the solved candidates that have the smallest shell of those that are near the least objective."""
        is_solved = self.table.estimates.stage > Stage.UNSOLVED
        near = np.flatnonzero(is_solved & likely.up_to(self.least_objective(likely) * (1 + self.shell_tie)))
        shell = likely.shell[near]
        return np.asarray(near[shell == shell.min()])

    def _promising(self, likely: Standing, best: int | None) -> Array:
        """Return those that are the best or may be better, and are not yet solved in full. The likeliest is first."""
        hoped = self._judged(self.table.hoped_measures(likely.measures))
        if best is None:
            is_promising = hoped.meets_limits
        else:
            is_promising = self._may_replace(best, likely, hoped)
            # Every tie is measured from the least objective, so that must be known in full too.
            is_promising[[best, self._least(likely)]] = True
        return likely.ranked(np.flatnonzero(is_promising & (self.table.estimates.stage < Stage.FULL)))

    def _may_replace(self, best: int, likely: Standing, hoped: Standing) -> Array:
        """Say which candidates could take the place of the best, if their doubt went their way."""
        exhaustive = self.table.exhaustive
        better = 1 if exhaustive else 1 - _WORTHWHILE
        if not self.breaks_ties:
            return hoped.up_to(likely.objective[best] * better)
        most = self.least_objective(likely) * (1 + self.shell_tie)
        least_in_shell = likely.objective[self._finalists(likely)].min()
        has_same_shell = likely.shell == likely.shell[best]

        # One that is far better wins in any shell, since the best is then no longer near the least.
        is_far_better = hoped.up_to(likely.objective[best] / (1 + self.shell_tie) * better)
        is_smaller = hoped.up_to(most) & (likely.shell < likely.shell[best])
        is_better = hoped.up_to(least_in_shell * better) & has_same_shell
        # The last tie is worth little, so the quick search breaks it only among those that are likely to be in it.
        is_tied = (hoped if exhaustive else likely).up_to(min(least_in_shell * (1 + TIE), most)) & has_same_shell
        has_lower_drop = is_tied & (likely.pressure_drop < likely.pressure_drop[best])
        return np.asarray(is_far_better | is_smaller | is_better | has_lower_drop)

    def _solve_some(self, promising: Array) -> None:
        """Solve one batch of them. None is solved in full until all have been solved on the coarse grain."""
        stage = self.table.estimates.stage
        if self.table.exhaustive:
            solves_done = int((stage > Stage.UNSOLVED).sum() + (stage == Stage.FULL).sum())
            report("Solving every candidate", solves_done, solves_done + len(promising))
        unsolved = promising[stage[promising] == Stage.UNSOLVED]
        if not len(unsolved):
            self.solve(promising[:_LIKELIEST], Stage.FULL)
        elif self.table.exhaustive:
            self.solve(unsolved[:_EXHAUSTIVE_BATCH], Stage.COARSE)
        else:
            self.solve(self._spread(unsolved), Stage.COARSE)

    def _spread(self, unsolved: Array) -> Array:
        """Take the likeliest few, and then those furthest from any that is solved or taken, which cut most doubt."""
        estimates = self.table.estimates
        distance = estimates.distance[unsolved]
        taken: list[int] = []
        # A pool takes many trials until some neighbour can lend its depth, so the first batch of those is small.
        is_survey = self.table.candidates.chooses_pool and not estimates.stage.any()
        count, likeliest = (_SURVEY, 1) if is_survey else (_COARSE_BATCH, _LIKELIEST)
        while len(taken) < min(count, len(unsolved)):
            place = len(taken) if len(taken) < likeliest else int(distance.argmax())
            taken.append(int(unsolved[place]))
            distance = np.minimum(distance, estimates.distance_to(taken[-1], unsolved))
        return np.unique(taken)
