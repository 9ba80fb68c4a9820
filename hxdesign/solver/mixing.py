"""Anderson's mixing of the cells' driving differences, for designs that plain sweeps do not settle.

In a starved bundle the film runs down while the water runs up, and each holds the other back, so sweeps either
swing or creep. Mixing takes the combination of the last few sweeps whose changes cancel best, by least squares
for each design on its own. That damps a swing and leaps along a creep, with no step length to choose.

It is the water that is mixed, because it moves smoothly as the edge of the dry zone passes, and U does not. Where
that edge must cross a slow stretch, the least change lies behind it. So a mix that goes against the sweep is not
taken, and the design's history is forgotten.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array

# This many of the last sweeps are mixed.
_DEPTH = 5
# This keeps the least squares solvable when two sweeps change the same way.
_RIDGE = 1e-8
# A mix may move a cell's difference by this factor at most.
_FURTHEST = 2


@dataclass
class History:
    """The last sweep by (cell, design), and the steps from each sweep to the next by (step, cell, design)."""

    BATCHED: ClassVar[bool] = True

    value: Array
    change: Array
    value_steps: Array
    change_steps: Array
    count: int = 0


def mix(history: History | None, before: Array, after: Array, weight: Array) -> tuple[Array, History]:
    """What the next sweep should start from, given what the last one started from and came to."""
    # With each design's cells side by side in memory, the sums below are several times faster.
    designs = after.shape[-1]
    value = np.asfortranarray(after.reshape(-1, designs))
    change = np.asfortranarray((weight * (after - before)).reshape(-1, designs))
    if history is None:
        value_steps, change_steps = np.empty((2, _DEPTH, designs, len(value))).swapaxes(2, 3)
        return after, History(value, change, value_steps, change_steps)
    place = history.count % _DEPTH
    kept = slice(history.count + 1)
    history.value_steps[place] = value - history.value
    history.change_steps[place] = change - history.change
    history.value = value
    history.change = change
    history.count += 1
    steps = history.change_steps[kept]
    normal = np.einsum("icd,jcd->dij", steps, steps)
    normal = np.nan_to_num(normal) + np.eye(len(steps)) * (_RIDGE * np.nan_to_num(normal) + 1e-200)
    shares = np.linalg.solve(normal, np.einsum("icd,cd->di", steps, change)[..., None])[..., 0]
    mixed = (value - np.einsum("di,icd->cd", shares, history.value_steps[kept])).reshape(after.shape)
    backward = np.einsum("cd,cd->d", (weight * (mixed - before)).reshape(value.shape), change) < 0
    if backward.any():
        mixed[..., backward] = after[..., backward]
        history.value_steps[..., backward] = history.change_steps[..., backward] = 0
    return np.minimum(np.maximum(mixed, after / _FURTHEST), after * _FURTHEST), history
