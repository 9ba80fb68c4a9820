"""A case to its solution."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.solver.bundle import Near, solve_bundle
from hxdesign.solver.case import Case
from hxdesign.solver.coaxial import solve_coaxial
from hxdesign.solver.march import TOLERANCE
from hxdesign.solver.unknowns import ANY_LENGTH, Lengths

# An exchanger that is short of its duty at this many times its length is taken never to do it.
_FURTHEST = 30


def solve(
    case: Case,
    tolerance: float = TOLERANCE,
    guess: Array | None = None,
    lengths: Lengths = ANY_LENGTH,
    near: Solution | None = None,
) -> Solution:
    """Solve a batch for its unknown. It starts from a solution that is `near`, if that has the same cells."""
    # A design that fails runs on with NaN, and is reported by `settled` and `reached`.
    with np.errstate(all="ignore"):
        if case.setup.coaxial:
            return CoaxialSolution(*solve_coaxial(case))
        start = _start_from(near, case) if isinstance(near, BundleSolution) else None
        return BundleSolution(*solve_bundle(case, tolerance, guess, lengths, start), tolerance)


def _start_from(near: BundleSolution, case: Case) -> Near | None:
    assert case.tube_map
    cells = (*case.tube_map.tubes.shape[:2], case.setup.slices, len(case))
    if near.heat_flux.shape != cells or not np.array_equal(near.map.film, case.tube_map.film):
        return None
    load = near.case.load
    return Near(near.state, near.slope, np.abs(load.water_inlet - load.saturation_temperature))


def required_length(case: Case, guess: Array, tolerance: float = TOLERANCE, short: Array | bool = False) -> Array:
    """Find the length that just does the duty, which is infinite where none does.

    A starved film may do more on a shorter tube. Where the case's own is known to be `short`, only longer ones count.
    """
    length = case.tubes.length
    shortest, _ = ANY_LENGTH
    lengths = (np.where(short, length, shortest), _FURTHEST * length)
    solution = solve(case.given(length=np.nan), tolerance, guess, lengths)
    return np.where(solution.found, solution.case.tubes.length, np.inf)
