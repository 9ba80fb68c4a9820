"""One root for each design of a batch, needing no derivative and no good guess.

Secant steps, in a logarithm whose slope is near 1. Once there is a bracket, a step that would leave it, or that
follows one which did not halve the residual, is a bisection. Early residuals may be rough. If they close a
bracket that holds no root, it is opened again, once, with fine ones. A design that is still short at its bound
stops there, so one with no root costs three or four steps.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values

# A residual rises with x. It takes x, the indices of the designs, and whether each value may be rough while it is
# far from zero.
Residual = Callable[[Array, Array, Array], Array]
_MAX_STEPS = 60
_LONGEST_STEP = 1.5
# A secant's slope is taken as no less than this, so that a step never goes the wrong way.
_FLATTEST = 1e-3
# A residual that is steeper than this is taken to have jumped.
_STEEPEST = 300.0
# A rough residual of this size, twice at a bound, cannot have the wrong sign.
_CLEARLY_SHORT = 0.02
# A rough bracket is distrusted once it is this much narrower than the steepest slope would explain.
_SUSPECT = 0.3


class Root(NamedTuple):
    x: Array
    value: Array
    found: Array
    slope: Array


def find_root(
    residual: Residual, guess: Array, low: Values, high: Values, tolerance: float, first_slope: Values = 1.0
) -> Root:
    """Find the x between `low` and `high` at which each design's residual is zero.

    Where there is no root, x is the bound or the jump that comes nearest, approached from below. The last call of
    `residual` for a design is at the x that is returned.
    """
    low, high = low + np.zeros_like(guess), high + np.zeros_like(guess)
    x = np.clip(guess, low, high)
    value = np.full_like(x, np.nan)
    last_x = np.full_like(x, np.nan)
    last_value = np.full_like(x, np.nan)
    last_slope = np.full_like(x, np.nan)
    below, above = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    rough = np.ones(len(x), bool)
    found = np.zeros(len(x), bool)
    active = np.arange(len(x))
    for step in range(_MAX_STEPS):
        value[active] = residual(x[active], active, rough[active])
        size = np.abs(value)
        slope = (value - last_value) / (x - last_x)
        slope = np.where(np.isfinite(slope), np.maximum(slope, _FLATTEST), 1 if step else first_slope)
        last_slope[active] = slope[active]
        # On a steep residual it is x that must be within the tolerance.
        found[active] = (size <= tolerance * np.clip(slope, 1, _STEEPEST))[active]
        below, above = np.where(value < 0, x, below), np.where(value > 0, x, above)
        closed = above - below < tolerance
        at_bound = ((x >= high) & (value < 0)) | ((x <= low) & (value > 0))
        confirmed = at_bound & (x == last_x)
        hopeless = np.where(rough, confirmed & (size > _CLEARLY_SHORT), at_bound | (closed & (value < 0)))
        active = active[~(found | hopeless | np.isnan(value))[active]]
        if not len(active) or step == _MAX_STEPS - 1:
            break
        reopened = rough & (confirmed | (above - below < _SUSPECT * size / _STEEPEST) | closed)
        below, above = np.where(reopened, -np.inf, below), np.where(reopened, np.inf, above)
        proposal = np.clip(x - np.clip(value / slope, -_LONGEST_STEP, _LONGEST_STEP), low, high)
        slow = ((size > 0.5 * np.abs(last_value)) & (step > 1)) | ~np.isfinite(value)
        bisect = np.isfinite(above - below) & (slow | (proposal <= below) | (proposal >= above))
        proposal = np.where(bisect, (below + above) / 2, proposal)
        proposal = np.where(closed, below, proposal)
        proposal = np.where(reopened, x, proposal)
        rough &= ~reopened
        last_x, last_value = x.copy(), value.copy()
        x[active] = proposal[active]
    return Root(x, value, found | (np.abs(value) <= 10 * tolerance), last_slope)
