"""Readings that have stopped: a logger repeats a sensor's last value when it loses the signal.

A value that stays is not always a fault. Controls hold some readings, sensors round them, and a maker's table repeats
them by design. So a run of one value is frozen only if it is impossible, or far too long for its own column.
Every threshold here is our own choice.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from hxdesign._arrays import Array

# No run of fewer rows than this is judged.
_SHORTEST = 5
# A column is lively if no more than this share of its values are repeated in the next row.
_LIVELY = 0.3
# A run is too long if the chance of one like it, anywhere in a lively column, is under this.
_CHANCE = 1e-6
# A load has moved once it spans this share of itself, and has moved too far for the power to stay at the next.
_LOAD_MOVED = 0.05
LOAD_MOVED_FAR = 0.25
# No saturation temperature stays while its leaving water moves by this many kelvin.
WATER_MOVED_FAR = 3.0


def _runs(values: Array) -> list[range]:
    edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), len(values)]
    return list(map(range, edges[:-1], edges[1:]))


def _span(values: Array, run: range) -> float:
    """How far some values move over a run, less the highest and the lowest, since one row may be a stray."""
    ordered = np.sort(values[run.start : run.stop])
    return float(ordered[-2] - ordered[1])


def is_measured(temperatures: Iterable[Array]) -> bool:
    """Whether these are all readings of sensors. In a table that was typed or computed, some stay for many rows."""
    return all(np.median([len(run) for run in _runs(each)]) < _SHORTEST for each in temperatures)


def impossible_runs(values: Array, cause: Array, most: float) -> list[range]:
    """The runs of one value over which something that it must follow moves by more than `most`."""
    return [run for run in _runs(values) if len(run) >= _SHORTEST and _span(cause, run) > most]


def unlikely_runs(values: Array, log_load: Array) -> list[range]:
    """The runs of one value that are too long for a column which seldom repeats, while the load goes on moving."""
    runs = _runs(values)
    # Runs are counted, and not rows, so that a long frozen one does not make itself look usual.
    repeats = sum(len(run) > 1 for run in runs) / (len(runs) + 1)
    if not 0 < repeats <= _LIVELY:
        return []
    shortest = max(_SHORTEST, 1 + math.log(_CHANCE / len(values)) / math.log(repeats))
    return [run for run in runs if len(run) >= shortest and _span(log_load, run) > _LOAD_MOVED]
