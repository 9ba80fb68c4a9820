"""The factor on a tube's refrigerant-side coefficient at which it would tie with the spec's own tube."""

from __future__ import annotations

import numpy as np

from hxdesign.comparison.contender import Contender
from hxdesign.comparison.contest import Contest, Failure
from hxdesign.errors import HxError, NoDesignError
from hxdesign.rating.bands import FACTORS

_MOST_TRIALS = 4
# A design's response is trusted over a factor of this much. Further off, the tube is tried again at the estimate.
_NEAR = 1.3
# Where a tube's own design shows no way to a tie, one is sized for a tube that is this many times as good.
_FAR_BETTER = 10.0
_GRID = np.geomspace(*FACTORS, 401)


def break_even_factor(contest: Contest, trial: Contender | Failure, own: Contender, measure: str) -> float | None:
    """The factor that ties the two on `measure`, or None if no factor that a spec allows would."""
    target = float(own.score(measure, {})[0])
    estimate = _estimate(trial, measure, target) if isinstance(trial, Contender) else None
    if estimate and _is_near(estimate):
        return estimate
    # A tube that is far better would be given another bundle, in which it may tie after all.
    may_be_resized = contest.resizes and (isinstance(trial, Contender) or isinstance(trial.error, NoDesignError))
    factor = estimate or (_FAR_BETTER if may_be_resized else None)
    for _ in range(_MOST_TRIALS):
        if factor is None:
            break
        try:
            estimate = _estimate(contest.contender(trial.entrant._replace(outside_factor=factor)), measure, target)
        except HxError:
            break
        if estimate and _is_near(estimate / factor):
            break
        factor = estimate
    return estimate


def _is_near(factor: float) -> bool:
    return 1 / _NEAR < factor < _NEAR


def _estimate(contender: Contender, measure: str, target: float) -> float | None:
    """The factor at which the score of this very design would be the target."""
    behind = contender.score(measure, {"outside_factor": _GRID / contender.entrant.outside_factor}) - target
    crossings = np.flatnonzero((behind[:-1] > 0) & (behind[1:] <= 0))
    if not len(crossings):
        return None
    last = crossings[-1]
    before, after = behind[last : last + 2]
    return float(_GRID[last] + (_GRID[last + 1] - _GRID[last]) * before / (before - after))
