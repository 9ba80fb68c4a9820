"""A log's rows in order of time, and the runs of them that are steady."""

from __future__ import annotations

import contextlib
import re
from datetime import date

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.files.tables import Table

# A plateau is at least this many rows, over which each temperature stays within this band in kelvin, and each flow
# within this share. Its first rows are still settling, and are dropped.
PLATEAU_ROWS, PLATEAU_BAND, FLOW_BAND, _SETTLING = 10, 0.5, 0.04, 0.25
# In a long log, a plateau is at least this share of the longest ones: a slow ramp is a string of short ones.
_PLATEAU_SHARE = 0.3
# A ramp that fills the band moves by 3/8 of it between the halves of what is kept. A plateau moves by half of that.
_DRIFT = 3 / 16
# A step in time of this many usual ones is a gap, in which anything may have happened.
_GAP = 5
_DAY = 86_400
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{2,4}|\d)(?!\d)")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)?\s*([ap]m)?", re.IGNORECASE)


def times_of(table: Table) -> Array:
    """Of each row, in any unit: from its date and clock, or a column headed as time. Failing those, its place."""
    texts = [" ".join(cell for cell in cells if isinstance(cell, str)) for _, cells in table.rows]
    clocks, dates = [_CLOCK.search(text) for text in texts], [_DATE.search(text) for text in texts]
    if all(clocks):
        seconds = np.array([_seconds(clock) for clock in clocks if clock])
        # Day and month may stand either way round. The right way makes the least jumps.
        ways = [days * _DAY + seconds for days in _days([each for each in dates if each])] if all(dates) else []
        return min(ways, key=lambda way: np.abs(np.diff(way)).sum(), default=np.unwrap(seconds, period=_DAY))
    for place in (place for place, head in enumerate(table.header) if re.search("(?i)time|date", str(head))):
        with contextlib.suppress(ValueError, IndexError):
            return np.array([float(str(cells[place]).replace(",", ".")) for _, cells in table.rows])
    return np.arange(len(table), dtype=float)


def _seconds(clock: re.Match[str]) -> float:
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    return 3600.0 * hour + 60 * int(clock[2]) + int(clock[3] or 0)


def _days(dates: list[re.Match[str]]) -> list[Array]:
    found = []
    for order in ((1, 2, 3), (3, 2, 1), (3, 1, 2)):
        with contextlib.suppress(ValueError):
            found.append(np.array([date(*(int(each[part]) for part in order)).toordinal() for each in dates]))
    return found


def plateaus(signals: Array, times: Array, file: str) -> list[Array]:
    """The settled rows of each run that stays level. `signals` are by (signal, row), each in units of its band."""
    steps = np.diff(times)
    order = np.arange(len(times))[:: -1 if (steps < 0).sum() > (steps > 0).sum() else 1]
    signals, steps = signals[:, order], np.diff(times[order])
    is_gap = np.append(False, np.abs(steps) > _GAP * np.median(steps[steps > 0] if (steps > 0).any() else 1))
    if len(order) >= PLATEAU_ROWS:  # a median of three, so that one stray reading does not end a plateau
        signals[:, 1:-1] = np.median([signals[:, :-2], signals[:, 1:-1], signals[:, 2:]], axis=0)
    runs, start = [], 0
    low = high = signals[:, 0].tolist()
    for row, values in enumerate(signals.T.tolist()):
        low, high = list(map(min, low, values)), list(map(max, high, values))
        if is_gap[row] or any(top - bottom > 1 for bottom, top in zip(low, high, strict=True)):
            runs.append(range(start, row))
            start, low, high = row, values, values
    runs = [run for run in (*runs, range(start, len(order))) if len(run) >= PLATEAU_ROWS]
    shortest = _PLATEAU_SHARE * min(np.quantile([len(run) for run in runs] or [0], 0.9), 10 * PLATEAU_ROWS)
    kept = [run[int(_SETTLING * len(run)) :] for run in runs if len(run) >= shortest]
    kept = [run for run in kept if _drift(signals[:, run.start : run.stop]) <= _DRIFT]
    if not kept:
        message = f"has no {PLATEAU_ROWS} rows together whose temperatures and flows stay level"
        raise refuse(message, "leave out --steady if each row is a steady point", file=file)
    return [order[run.start : run.stop] for run in kept]


def _drift(signals: Array) -> float:
    first, second = np.array_split(signals, 2, axis=1)
    return float(np.abs(second.mean(1) - first.mean(1)).max())


def trimmed_mean(values: Array) -> float:
    """Without the highest and the lowest tenth, where a logger's stray readings are."""
    ends = max(len(values) // 10, 1)
    return float(np.sort(values)[ends:-ends].mean())
