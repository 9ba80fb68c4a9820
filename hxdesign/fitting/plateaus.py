"""A log's rows in order of time, and the runs of them that are steady."""

from __future__ import annotations

import contextlib
import re
from datetime import date

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.files.clock import DAY, seconds_since_midnight
from hxdesign.files.tables import Table

# A plateau is at least this many rows.
PLATEAU_ROWS = 10
# Over a plateau, each temperature stays within a band of this many kelvin.
PLATEAU_BAND = 0.5
# Each flow stays within this share of itself.
FLOW_BAND = 0.04
# This share of a plateau, at its start, is still settling and is dropped.
_SETTLING = 0.25
# In a long log, a plateau is at least this share of the longest ones: a slow ramp is a string of short ones.
_PLATEAU_SHARE = 0.3
# A ramp that fills the band moves by 3/8 of it between the halves of what is kept. A plateau moves by half of that.
_DRIFT = 3 / 16
# A step in time of this many usual ones is a gap, in which anything may have happened.
_GAP = 5
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{2,4}|\d)(?!\d)")


def times_of(table: Table) -> Array:
    """The time of each row, in any unit: from its date and clock, or a column headed as time, or else its place."""
    texts = [" ".join(cell for cell in cells if isinstance(cell, str)) for _, cells in table.rows]
    clocks = [seconds_since_midnight(cells) for _, cells in table.rows]
    dates = [_DATE.search(text) for text in texts]
    if None not in clocks:
        seconds = np.array(clocks, float)
        readings = _days([each for each in dates if each]) if all(dates) else []
        if not readings:
            return np.unwrap(seconds, period=DAY)
        # Day and month may stand either way round. The right way makes the least jumps.
        ways: list[Array] = [days * DAY + seconds for days in readings]
        return min(ways, key=lambda way: np.abs(np.diff(way)).sum())
    for place, head in enumerate(table.header):
        if re.search("(?i)time|date", str(head)):
            with contextlib.suppress(ValueError, IndexError):
                return np.array([float(str(cells[place]).replace(",", ".")) for _, cells in table.rows])
    return np.arange(len(table), dtype=float)


def _days(dates: list[re.Match[str]]) -> list[Array]:
    """The dates as numbers of days, once for each order of year, month and day in which all of them are valid."""
    parts = [tuple(map(int, each.groups())) for each in dates]
    orders = (
        [(year, month, day) for year, month, day in parts],
        [(year, month, day) for day, month, year in parts],
        [(year, month, day) for month, day, year in parts],
    )
    found = []
    for order in orders:
        with contextlib.suppress(ValueError):
            found.append(np.array([date(*each).toordinal() for each in order]))
    return found


def plateaus(signals: Array, times: Array, file: str) -> list[Array]:
    """The settled rows of each run that stays level. `signals` are by (signal, row), each in units of its band."""
    order = np.arange(len(times))
    steps = np.diff(times)
    if (steps < 0).sum() > (steps > 0).sum():  # some loggers write the newest row first
        order = order[::-1]
    signals = signals[:, order]
    if len(order) >= PLATEAU_ROWS:  # a median of three, so that one stray reading does not end a plateau
        signals[:, 1:-1] = np.median([signals[:, :-2], signals[:, 1:-1], signals[:, 2:]], axis=0)

    runs = [run for run in _level_runs(signals, _follows_a_gap(times[order])) if len(run) >= PLATEAU_ROWS]
    long_run = np.quantile([len(run) for run in runs] or [0], 0.9)
    shortest = _PLATEAU_SHARE * min(long_run, 10 * PLATEAU_ROWS)
    settled = [run[int(_SETTLING * len(run)) :] for run in runs if len(run) >= shortest]
    kept = [run for run in settled if _drift(signals[:, run.start : run.stop]) <= _DRIFT]
    if not kept:
        message = f"has no {PLATEAU_ROWS} rows together whose temperatures and flows stay level"
        raise refuse(message, "leave out --steady if each row is a steady point", file=file)
    return [order[run.start : run.stop] for run in kept]


def _follows_a_gap(times: Array) -> Array:
    steps = np.diff(times)
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 1
    return np.append(False, np.abs(steps) > _GAP * usual)


def _level_runs(signals: Array, follows_a_gap: Array) -> list[range]:
    """Cut the rows into runs. A run ends at a gap in time, or where any signal would span more than its band."""
    runs = []
    start = 0
    low = high = signals[:, 0].tolist()
    for row, values in enumerate(signals.T.tolist()):
        low = list(map(min, low, values))
        high = list(map(max, high, values))
        if follows_a_gap[row] or any(top - bottom > 1 for bottom, top in zip(low, high, strict=True)):
            runs.append(range(start, row))
            start = row
            low = high = values
    return [*runs, range(start, signals.shape[1])]


def _drift(signals: Array) -> float:
    first, second = np.array_split(signals, 2, axis=1)
    return float(np.abs(second.mean(1) - first.mean(1)).max())


def trimmed_mean(values: Array) -> float:
    """The mean without the highest and the lowest tenth, which is where a logger's stray readings are."""
    ends = max(len(values) // 10, 1)
    return float(np.sort(values)[ends:-ends].mean())
