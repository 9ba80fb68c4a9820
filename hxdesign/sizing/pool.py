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
# In a round shell, the tubes of a shallow pool go with this power of its rows.
_ROUND_POWER = 3 / 2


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


def solve_with_least_pool(table: Table, indices: Array, stage: Stage) -> None:
    """Solve these candidates at one depth after another, and leave each solved at the least that wets its film."""
    candidates = table.candidates
    widest = _widest_bracket(candidates)
    other_rows = _other_rows(candidates)
    power = 1 if candidates.shape == "rectangular" else _ROUND_POWER
    # A full solve has the last word, so it tries a row fewer wherever that may do.
    hope = 1 + DRYING_DOUBT / 2 if stage is Stage.FULL else 1

    bracket = widest
    while len(indices):
        solve_candidates(table, indices, stage)
        indices = indices[~table.is_dropped[indices]]
        trial = _trial(table)
        table.stays_dry[indices] = trial.wetness[indices] < 1
        bracket, rows = next_depth(bracket, trial, other_rows, power, hope)
        indices = indices[rows[indices] != trial.rows[indices]]
        candidates.flooded_rows[indices] = rows[indices]
        candidates.is_laid_out[indices] = False

    # The others will start from their neighbour's depth, which saves most of their trials.
    borrows = table.borrows_a_pool()
    borrowed_rows = np.minimum(candidates.flooded_rows[table.estimates.neighbour], widest.most_rows)
    candidates.flooded_rows[borrows] = borrowed_rows[borrows]


def next_depth(bracket: Bracket, trial: Trial, other_rows: Array, power: float, hope: float) -> tuple[Bracket, Array]:
    """Return the bracket as this trial narrows it, and the flooded rows to try next.

    The wetting is taken to go as (flooded rows + `other_rows`) ** `power`, and to be `hope` times what was found.
    """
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

    wetness = trial.wetness.clip(1 / _LARGEST_STEP, _LARGEST_STEP) * hope
    aim = np.ceil((trial.rows + other_rows) / wetness ** (1 / power) - other_rows)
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


def _other_rows(candidates: Candidates) -> Array:
    """Return what wets the film's last row beside the pool's liquid, in rows: its own, and the feed's surplus."""
    derived = candidates.derived
    ratio = derived.spec.refrigerant.recirculation_ratio or derived.feed / candidates.phase_change[0]
    return np.asarray(1 + (ratio - 1) * candidates.bundles.rows)


def _trial(table: Table) -> Trial:
    """Read each candidate's present depth off the table, with what came of it."""
    measures = table.measures()
    # A film whose wetting is not known counts as amply wet, so that a shallower pool is tried.
    wetting = np.nan_to_num(measures["wetting"], nan=_LARGEST_STEP)
    wetness = wetting / (1 + table.derived.spec.limits.wetting_margin)
    return Trial(table.candidates.flooded_rows.copy(), wetness, measures["needed_length"])
