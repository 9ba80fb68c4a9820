"""Anderson's mixing, for designs that plain sweeps do not settle.

In a starved bundle the film runs down while the water runs up, and each holds the other back, so sweeps either
swing or creep. Mixing takes the combination of the last few sweeps whose changes cancel best, by least squares
for each design on its own. That damps a swing and leaps along a creep, with no step length to choose.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array

DEPTH = 7
# Keeps the least squares solvable when two sweeps change the same way.
_RIDGE = 1e-8


@dataclass(frozen=True)
class History:
    """(sweep, cell, design), oldest first."""

    BATCHED: ClassVar[bool] = True

    values: Array
    changes: Array


def mix(history: History | None, value: Array, change: Array) -> tuple[Array, History]:
    """The next guess, given a sweep's result and its weighted change."""
    values, changes = (each.reshape(1, -1, each.shape[-1]) for each in (value, change))
    if history is None:
        return value, History(values, changes)
    values = np.concatenate((history.values[-DEPTH:], values))
    changes = np.concatenate((history.changes[-DEPTH:], changes))
    steps = np.nan_to_num(np.diff(changes, axis=0))
    normal = np.einsum("icd,jcd->dij", steps, steps)
    normal += np.eye(len(steps)) * (_RIDGE * normal + 1e-200)
    weights = np.linalg.solve(normal, np.einsum("icd,cd->di", steps, changes[-1])[..., None])[..., 0]
    mixed = values[-1] - np.einsum("di,icd->cd", weights, np.diff(values, axis=0))
    return mixed.reshape(value.shape), History(values, changes)
