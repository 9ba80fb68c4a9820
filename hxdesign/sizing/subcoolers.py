"""Choosing the subcooler for a subcooling that the spec asks.

More tubes in it slow the liquid, so they gain little, and they no longer condense. A rough search with no subcooler
gives each candidate's length. Each then gets the count with which that length, or the one that the subcooling
needs, is least. The design that is chosen gets the fewest that will do at its own flow.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.trials import Trials
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solver.march import subcooler_of
from hxdesign.spec.derived import Derived

# The most of the first pass that a subcooler may take, and the counts tried up to there.
_MOST_SHARE, _RUNGS = 0.7, 40


def is_chosen(derived: Derived) -> bool:
    return bool(derived.spec.refrigerant.subcooling) and derived.spec.bundle.subcooler_tubes is None


def for_each_candidate(rough: Trials) -> Array:
    candidates, shapes = rough.candidates, rough.candidates.shapes
    most = np.maximum(_MOST_SHARE * shapes.tubes / shapes.passes, 1)
    counts = np.floor(most ** np.linspace(0, 1, _RUNGS)[:, None])
    asked = candidates.derived.spec.refrigerant.subcooling
    to_subcool = candidates.subcooler().length_for(asked, counts * candidates.open_share, candidates.phase_change)
    to_condense = rough.needed.at(0) * shapes.tubes / np.maximum(shapes.tubes - counts, 1)
    best = np.maximum(to_subcool, to_condense).argmin(0)
    best[np.isinf(to_subcool[-1])] = -1
    return np.asarray(counts[best, np.arange(len(best))].astype(int))


def fewest(solution: BundleSolution, asked: float, open_share: float) -> int | None:
    """For the first design, at its own length and flow; None if no count gives that much."""
    subcooler = subcooler_of(solution.case)
    assert subcooler
    counts = np.arange(1, max(_MOST_SHARE * solution.pass_tubes[0, 0] / open_share, 1) + 1)
    enough = subcooler.rate(counts * open_share, solution.case.tubes.length, solution.phase_change).subcooling >= asked
    return int(counts[enough.argmax()]) if enough.any() else None
