"""The search for each candidate's subcooler.

More tubes in the subcooler give the subcooling in a shorter length, but leave fewer to condense, which then need a
longer one. So a ladder of counts is tried, and the one that makes the longer of the two lengths least is taken.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.candidates import Candidates
from hxdesign.sizing.estimates import Estimates
from hxdesign.solver.march import ROUGH_TOLERANCE

# A subcooler may take at most this share of the first pass. The rest must condense.
_MOST_SHARE = 0.7
# This many counts are tried, which leaves steps of one tube up to about ten.
_RUNGS = 48


class Subcoolers:
    """The subcoolers that each candidate may have. The arrays are by (rung of the ladder, candidate).

    Where the spec fixes the subcooler, or has none, the ladder has that one rung.
    """

    def __init__(self, candidates: Candidates, estimates: Estimates) -> None:
        self._candidates = candidates
        self._estimates = estimates
        spec = candidates.derived.spec
        self._subcooling = spec.refrigerant.subcooling
        self.are_free = bool(self._subcooling) and spec.bundle.subcooler_tubes is None
        if self.are_free:
            most = np.maximum(_MOST_SHARE * candidates.bundles.tubes / candidates.bundles.passes, 1)
            self._counts = np.floor(most ** np.linspace(0, 1, _RUNGS)[:, None])
        else:
            self._counts = np.array([candidates.subcooler_tubes])
        self._length_to_subcool = np.zeros(self._counts.shape)
        self.update(np.arange(len(candidates)))

    def update(self, indices: Array) -> None:
        """Work out the length at which each subcooler gives the subcooling, from what is now known of them."""
        candidates = self._candidates
        counts = self._counts[:, indices]
        if not self._subcooling or not counts.any():
            return
        # The aim allows for what solving showed of this candidate, and has the solver's error to spare.
        log_factor = self._estimates.of("subcooling", otherwise=0)[indices]
        aim = self._subcooling * np.exp(ROUGH_TOLERANCE - log_factor)
        open_tubes = counts * candidates.open_share[indices]
        lengths = candidates.subcooler(indices).length_for(aim, open_tubes, candidates.phase_change)
        self._length_to_subcool[:, indices] = lengths

    def choose(self, tubing: Array, built_length: Callable[[Array], Array]) -> tuple[Array, Array]:
        """Return the least length that gives the duty and the subcooling, and the fewest subcooler tubes that do so.

        The duty needs `tubing` metres of tube outside the subcooler. `built_length` rounds a length up to one that
        can be built, and the spare length may let a smaller subcooler do.
        """
        candidates = self._candidates
        length_for_duty = tubing / np.maximum(candidates.bundles.tubes - self._counts, 1)
        lengths = np.maximum(length_for_duty, self._length_to_subcool)
        # A candidate that is laid out keeps the subcooler that it was laid out with.
        lengths[candidates.is_laid_out & (self._counts != candidates.subcooler_tubes)] = np.nan

        least = np.fmin.reduce(lengths)
        built = built_length(least)
        is_enough = lengths <= np.maximum(built, least)
        # Where no subcooler is enough at any length, the largest comes nearest.
        top_rung = len(self._counts) - 1
        rung = np.where(np.isfinite(least) | candidates.is_laid_out, is_enough.argmax(axis=0), top_rung)
        return built, self._counts[rung, np.arange(len(candidates))]
