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
from hxdesign.sizing.pool import solve_with_least_pool
from hxdesign.sizing.solving import solve_candidates
from hxdesign.sizing.table import Table

# Designs within this share of the least objective are equally good, so the shell and the pressure drop decide.
TIE = 0.005
# The quick search ends when no candidate could lower the objective by this share.
_WORTHWHILE = 0.003
# This many candidates are solved together on the coarse grain. Python takes as long over one as numpy over them all.
_COARSE_BATCH = 15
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

    def ties_with(self, least: float) -> Array:
        """Say which candidates meet the limits, and are as good as one whose objective is `least`."""
        return np.asarray(self.meets_limits & (self.objective <= least * (1 + TIE)))

    def preferred(self, are_tied: Array) -> list[int]:
        """Order candidates that are equally good by their shells, and then by their pressure drops."""
        indices = np.flatnonzero(are_tied)
        shell = np.nan_to_num(self.measures["max_shell_diameter"][indices]).round(_SHELL_DECIMALS)
        pressure_drop = self.measures["max_pressure_drop"][indices]
        order: list[int] = indices[np.lexsort((pressure_drop, shell))].tolist()
        return order


@dataclass(frozen=True)
class Search:
    """A search decides which candidates to solve. The table keeps what is learnt, so searches can share one."""

    table: Table
    bounds: Bounds
    objective: Objective

    def without(self, limit: str, objective: Objective | None = None) -> Search:
        """Return a search of the same table with one limit lifted."""
        return Search(self.table, replace(self.bounds, **{limit: np.nan}), objective or self.objective)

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
        if self.table.candidates.chooses_pool:
            solve_with_least_pool(self.table, indices, stage)
        else:
            solve_candidates(self.table, indices, stage)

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

    def _best(self, likely: Standing) -> int | None:
        """Return the best of the solved candidates that meet the limits, if there is one."""
        is_solved = self.table.estimates.stage > Stage.UNSOLVED
        tied = likely.preferred(is_solved & likely.ties_with(self.least_objective(likely)))
        return tied[0] if tied else None

    def _promising(self, likely: Standing, best: int | None) -> Array:
        """Return those that are the best or may be better, and are not yet solved in full. The likeliest is first."""
        hoped = self._judged(self.table.hoped_measures(likely.measures))
        is_promising = hoped.meets_limits
        if best is not None:
            least = self.least_objective(likely)
            if self.table.exhaustive:
                is_promising &= hoped.objective < least
                tied = likely.preferred(hoped.ties_with(least))
            else:
                is_promising &= hoped.objective < least * (1 - _WORTHWHILE)
                tied = likely.preferred(likely.ties_with(least))
            # A candidate that only ties with the best can still win by its shell or its pressure drop.
            if best in tied:
                is_promising[tied[: tied.index(best)]] = True
            is_promising[best] = True
        return likely.ranked(np.flatnonzero(is_promising & (self.table.estimates.stage < Stage.FULL)))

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
        while len(taken) < min(_COARSE_BATCH, len(unsolved)):
            place = len(taken) if len(taken) < _LIKELIEST else int(distance.argmax())
            taken.append(int(unsolved[place]))
            distance = np.minimum(distance, estimates.distance_to(taken[-1], unsolved))
        return np.unique(taken)
