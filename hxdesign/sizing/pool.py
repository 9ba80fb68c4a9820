"""The search for the fewest flooded rows that keep a candidate's film wet, for `flooded_rows: auto`.

The film's last row gets what it and the pool evaporate, and the surplus of the feed. So its wetting grows with the
pool, but only up to a peak: a deep pool boils poorly, and the longer tube that it needs spreads the film thinner.

Each candidate has a bracket of depths. A trial narrows the bracket, and the next depth is the one at which the
wetting would be just enough if it went with that liquid. A candidate is done when its next depth is the one it has.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.candidates import Candidates
from hxdesign.sizing.estimates import DRYING_DOUBT, Stage
from hxdesign.sizing.solving import solve_candidates
from hxdesign.sizing.table import Table

# One step aims to change the wetting by at most this factor, up or down.
_LARGEST_STEP = 2


class Trial(NamedTuple):
    """What came of solving each candidate with a pool of some depth."""

    rows: Array
    wetness: Array
    """This is the wetting over what the limit asks, so the film is wet enough from 1 up."""
    length: Array


class Bracket(NamedTuple):
    """Each candidate's best pool is deeper than that of one trial, and has at most some number of rows."""

    too_shallow: Trial
    most_rows: Array


class Kept:
    """What the table knew of some candidates at one depth each, so that they need not be solved there again."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._arrays: dict[str, Array] = {}
        self.rows = np.full(len(table.candidates), np.nan)

    def keep(self, indices: Array) -> None:
        self.rows[indices] = self._table.candidates.flooded_rows[indices]
        for name, values in self._table.arrays().items():
            self._arrays.setdefault(name, np.full(len(values), np.nan))[indices] = values[indices]

    def restore(self, indices: Array) -> None:
        if not len(indices):
            return
        for name, values in self._table.arrays().items():
            # A figure that was first recorded later was unknown then.
            values[indices] = self._arrays[name][indices] if name in self._arrays else np.nan


def solve_with_least_pool(table: Table, indices: Array, stage: Stage) -> None:
    """Solve these candidates at one depth after another, and leave each solved at the least that wets its film."""
    candidates = table.candidates
    # A full solve has the last word, so it tries a row fewer wherever that may do.
    hope = 1 + DRYING_DOUBT / 2 if stage is Stage.FULL else 1

    bracket = _widest_bracket(candidates)
    # The search often comes back to the deep end of its bracket, so what was solved there is kept.
    deep_end = Kept(table)
    moved = indices[:0]
    while len(indices):
        is_back = deep_end.rows[indices] == candidates.flooded_rows[indices]
        deep_end.restore(indices[is_back])
        solve_candidates(table, indices[~is_back], stage)
        table.estimates.forget_other_stage(np.setdiff1d(moved, indices[is_back]))
        indices = indices[~table.is_dropped[indices]]
        trial = _trial(table)
        table.stays_dry[indices] = trial.wetness[indices] < 1
        bracket, rows = next_depth(bracket, trial, _aim(candidates, trial, hope))
        indices = moved = indices[rows[indices] != trial.rows[indices]]
        deep_end.keep(indices[bracket.most_rows[indices] == trial.rows[indices]])
        candidates.flooded_rows[indices] = rows[indices]
        candidates.is_laid_out[indices] = False


def lend_pools(table: Table) -> None:
    """Give each unsolved candidate the depth that its neighbour's wetting points to, which saves most of its trials."""
    candidates = table.candidates
    unsolved = np.flatnonzero(table.estimates.stage == Stage.UNSOLVED)
    widest = _widest_bracket(candidates)
    # Where no pool wets the neighbour, its own depth is the one that came nearest.
    of_neighbour = candidates.flooded_rows[table.estimates.neighbour]
    rows = np.where(table.borrows_a_pool(), _aim(candidates, _trial(table), 1), of_neighbour)
    candidates.flooded_rows[unsolved] = rows.clip(widest.too_shallow.rows + 1, widest.most_rows)[unsolved]


def _aim(candidates: Candidates, trial: Trial, hope: float) -> Array:
    """Return the fewest rows that would wet each film, if its wetting is `hope` times what was found."""
    wetness = trial.wetness.clip(1 / _LARGEST_STEP, _LARGEST_STEP) * hope
    needed = candidates.liquid_at_the_foot(trial.rows) / wetness

    too_few = np.full(len(candidates), -1.0)
    enough = _LARGEST_STEP**2 * (trial.rows + 1)
    while (enough - too_few > 1).any():
        middle = np.ceil((too_few + enough) / 2)
        is_wet = candidates.liquid_at_the_foot(middle) >= needed
        too_few = np.where(is_wet, too_few, middle)
        enough = np.where(is_wet, middle, enough)
    return np.asarray(enough)


def next_depth(bracket: Bracket, trial: Trial, aim: Array) -> tuple[Bracket, Array]:
    """Return the bracket as this trial narrows it, and the flooded rows to try next, as near to `aim` as it allows."""
    # A dry film is past the peak if a deeper pool has left it both drier and longer.
    known = bracket.too_shallow
    is_before_peak = (trial.wetness >= known.wetness) | (trial.length <= known.length)
    is_too_shallow = (trial.wetness < 1) & is_before_peak
    too_shallow = Trial(
        rows=np.where(is_too_shallow, trial.rows, known.rows),
        wetness=np.where(is_too_shallow, trial.wetness, known.wetness),
        length=np.where(is_too_shallow, trial.length, known.length),
    )
    most_rows = np.where(is_too_shallow, bracket.most_rows, trial.rows)

    # An aim outside the bracket gives way to its middle, except that a pool that is too shallow just gains a row.
    is_outside = (aim > most_rows) | ((aim <= too_shallow.rows) & ~is_too_shallow)
    middle = np.ceil((too_shallow.rows + most_rows) / 2)
    rows = np.where(is_outside, middle, aim).clip(too_shallow.rows + 1, most_rows)
    return Bracket(too_shallow, most_rows), rows


def _widest_bracket(candidates: Candidates) -> Bracket:
    """At first any depth may do that leaves a row of film. A segment needs a pool to stand on, and others need none."""
    count = len(candidates)
    fewest_rows = 1 if candidates.shape == "segment" else 0
    too_shallow = Trial(rows=np.full(count, fewest_rows - 1), wetness=np.zeros(count), length=np.full(count, np.inf))
    return Bracket(too_shallow, most_rows=np.ceil(candidates.bundles.rows) - 1)


def _trial(table: Table) -> Trial:
    """Read each candidate's present depth off the table, with what came of it."""
    lengths = table.lengths()
    # A film whose wetting is not known counts as amply wet, so that a shallower pool is tried.
    wetting = np.nan_to_num(table.scaled_trends(lengths)["wetting"], nan=_LARGEST_STEP)
    wetness = wetting / (1 + table.derived.spec.limits.wetting_margin)
    return Trial(table.candidates.flooded_rows.copy(), wetness, lengths.needed)
