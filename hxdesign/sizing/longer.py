"""The search for a longer tube, where a film with a given feed fails at the least length that was found for it.

Spare length lowers the flux, and so an enhanced tube's threshold. And a starved film's duty rises and falls with its
length, so the search for the least can pass one by. If the longest tube that the limits allow will do, a bisection
finds the least that does. Only the exhaustive search takes this trouble.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import SLACK
from hxdesign.sizing.candidates import Measures
from hxdesign.sizing.estimates import COARSE_DOUBT, DRYING_DOUBT, Stage
from hxdesign.sizing.table import Table
from hxdesign.solution.solve import solve
from hxdesign.solver.case import Case

# A film with less wetting than this is too dry for a longer tube to save it.
_LEAST_WETTING = 1 - 2 * DRYING_DOUBT


def try_longer(table: Table, indices: Array, stage: Stage, case: Case, tolerance: float) -> None:
    """Record a longer length for each of these solved candidates that fails without one and does with it."""
    measures = {name: values[indices] for name, values in table.measures().items()}
    longest = _longest_allowed(table, measures, table.candidates.water.drop_per_metre[indices])
    # `failing` and `saved` are places in `indices`, and so in `case`.
    failing = np.flatnonzero(_may_be_saved(table, measures, longest))
    if not len(failing):
        return
    saved = failing[_will_do(table, case.subset(failing), longest[failing], tolerance)]
    if not len(saved):
        return

    case = case.subset(saved)
    length = _least_that_will_do(table, case, measures["max_length"][saved], longest[saved], tolerance)
    # The duty was just shown to be done at this length, so the table must not call it short.
    enough_for_duty = length / table.overdesign_factor * (1 - COARSE_DOUBT)
    needed = np.minimum(measures["needed_length"][saved], enough_for_duty)
    table.record_length(indices[saved], stage, needed, longer_length=length)
    table.record_measures(indices[saved], stage, solve(case.given(length=length), tolerance))


def _longest_allowed(table: Table, measures: Measures, drop_per_metre: Array) -> Array:
    """Return the longest tube within the limits on length and pressure drop, or 0 if none in stock is."""
    spare_drop = table.bounds.max_pressure_drop - measures["max_pressure_drop"]
    allowed = np.minimum(measures["max_length"] + spare_drop / drop_per_metre, table.bounds.max_length)
    if len(table.stock_lengths):
        count_allowed = np.searchsorted(table.stock_lengths, allowed * (1 + SLACK))
        return np.where(count_allowed > 0, table.stock_lengths[count_allowed - 1], 0)
    millimetres = np.floor(allowed / (1 + COARSE_DOUBT) * 1000)
    return np.asarray(millimetres / 1000)


def _may_be_saved(table: Table, measures: Measures, longest: Array) -> Array:
    """Say which candidates fail in a way that a longer tube might mend."""
    least_margin = table.bounds.wetting_margin
    allows_dryout = np.isnan(least_margin)
    if allows_dryout:
        is_short = measures["needed_length"] * table.overdesign_factor > longest
        return np.asarray(is_short & (longest > 0))
    is_nearly_wet = (measures["wetting_margin"] < least_margin) & (measures["wetting"] > _LEAST_WETTING)
    return np.asarray(is_nearly_wet & (longest > measures["max_length"]))


def _least_that_will_do(table: Table, case: Case, failed: Array, longest: Array, tolerance: float) -> Array:
    """Bisect between a length that failed and the longest, which will do."""
    too_short = np.minimum(failed, longest)
    enough = longest
    while (enough > too_short * (1 + COARSE_DOUBT)).any():
        middle = np.sqrt(too_short * enough)
        will_do = _will_do(table, case, table.built_length(middle), tolerance)
        too_short = np.where(will_do, too_short, middle)
        enough = np.where(will_do, middle, enough)
    return np.asarray(np.minimum(table.built_length(enough), longest))


def _will_do(table: Table, case: Case, length: Array, tolerance: float) -> Array:
    """Say whether each does the duty with the overdesign at this length, and is as wet as it must be."""
    solution = solve(case.given(length=length / table.overdesign_factor), tolerance)
    with np.errstate(all="ignore"):
        is_dry = solution.measures()["wetting_margin"] < table.bounds.wetting_margin
    return np.asarray(solution.found & (solution.duty >= case.load.duty) & ~is_dry)
