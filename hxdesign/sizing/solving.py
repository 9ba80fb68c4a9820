"""Solving some candidates for the least length that does the duty, and recording that in the table."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import SLACK
from hxdesign.sizing.estimates import COARSE_DOUBT, Stage
from hxdesign.sizing.longer import try_longer
from hxdesign.sizing.table import FULL_TOLERANCE, Table
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import ANY_LENGTH

# A gap is the logarithm of the transfer units asked over those had. Beyond this one, all are equally hopeless.
_WIDEST_GAP = 3
# A candidate that failed to solve is given this gap.
_UNKNOWN_GAP = 1
# A chosen feed and the length that it needs are worked out from each other this many times.
_FEED_ROUNDS = 3
# A film that loses its duty at the built length is taken to keep at least this share of it.
_LEAST_DUTY_SHARE = 0.5


def solve_candidates(table: Table, indices: Array, stage: Stage) -> None:
    """Lay these candidates out and solve them, with the pools that they have. Drop those that cannot be built."""
    _lay_out(table, indices)
    indices = indices[~table.is_dropped[indices]]
    if not len(indices):
        return

    # A subcooler or a segment's shell that was chosen for a guessed length is chosen again once the length is known.
    lays_out_twice = table.subcoolers.are_free or table.candidates.shape == "segment"
    feed_follows_overdesign = table.chooses_feed and table.overdesign_factor > 1
    case = table.candidates.case(indices)
    # A small bundle has no coarser grain, so it is solved only once unless something is settled in two steps.
    if case.coarse() is case and not lays_out_twice and not feed_follows_overdesign:
        stage = Stage.FULL
    tolerance = FULL_TOLERANCE
    if stage is Stage.COARSE:
        tolerance = ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
        case = case.coarse()

    needed, solution = _least_length(case, table.lengths().needed[indices], table.reach, tolerance)
    if feed_follows_overdesign and stage is Stage.FULL:
        needed = np.where(solution.found, _needed_at_built_feed(table, case, needed), needed)
    table.record_length(indices, stage, needed)

    # Spare length subcools more and thins a given feed, so those measures are taken at the length that is built.
    built = table.lengths().built[indices]
    has_spare_length = np.abs(built / needed - 1).max() > COARSE_DOUBT
    if has_spare_length and (table.derived.has_film or table.bounds.subcooling > 0):
        solution = solve(case.given(length=built), tolerance)
        if table.has_given_feed:
            table.record_length(indices, stage, _needed_if_duty_is_lost(solution, case, needed, built, tolerance))
    table.record_measures(indices, stage, solution)

    if table.exhaustive and table.has_given_feed and table.derived.has_film and not table.candidates.chooses_pool:
        try_longer(table, indices, stage, case, tolerance)
    if stage is Stage.COARSE:
        table.subcoolers.update(indices)
        if lays_out_twice:
            table.candidates.is_laid_out[indices] = False


def _lay_out(table: Table, indices: Array) -> None:
    """Lay out those that are not, each with the subcooler that now seems best for it."""
    candidates = table.candidates
    indices = indices[~candidates.is_laid_out[indices]]
    if not len(indices):
        return
    lengths = table.lengths()
    candidates.subcooler_tubes[indices] = lengths.subcooler_tubes[indices]
    impossible = candidates.lay_out(indices, lengths.built)
    table.is_dropped[impossible] = True
    table.subcoolers.update(indices)


def _least_length(case: Case, guess: Array, reach: float, tolerance: float) -> tuple[Array, Solution]:
    """Return the length that just does the duty, and the solution there.

    A candidate that is still short at the reach gets a length beyond it. That length grows with what it lacks, so
    that the search can tell which of them is nearest.
    """
    shortest, _ = ANY_LENGTH
    solution = solve(case.given(length=np.nan), tolerance, guess, (shortest, reach))
    gap = np.nan_to_num(-solution.gap, nan=_UNKNOWN_GAP).clip(0, _WIDEST_GAP)
    beyond_reach = reach * np.exp(2 * np.sqrt(gap))
    return np.where(solution.found, solution.case.tubes.length, beyond_reach), solution


def _needed_at_built_feed(table: Table, case: Case, needed: Array) -> Array:
    """Return the length that does the duty at the feed of the bundle as built, which is how overdesign is rated.

    That feed depends on the length in turn. The rounds swing about the answer, so the longer of the last two is safe.
    """
    previous = latest = np.minimum(needed, table.reach)
    for _ in range(_FEED_ROUNDS):
        previous = latest
        built = solve(case.given(length=table.built_length(previous * table.overdesign_factor)), FULL_TOLERANCE)
        assert isinstance(built, BundleSolution)
        required = required_length(built.case.given(feed=built.state.feed), previous, FULL_TOLERANCE)
        latest = np.where(np.isfinite(required), required, previous)
    return np.asarray(np.maximum(latest, previous))


def _needed_if_duty_is_lost(as_built: Solution, case: Case, needed: Array, built: Array, tolerance: float) -> Array:
    """A given feed can be spread so thin by spare length that the duty is lost again.

    Such a candidate is said to need more than the built length, by more the more that it lacks.
    """
    duty_share = np.where(as_built.found, as_built.duty / case.load.duty, 0)
    duty_share = np.nan_to_num(duty_share).clip(_LEAST_DUTY_SHARE, 1)
    is_lost = (duty_share < 1 - SLACK - 2 * tolerance) & (needed <= built)
    return np.where(is_lost, built / duty_share**2, needed)
