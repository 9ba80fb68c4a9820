"""The time of day that a row of a table shows."""

from __future__ import annotations

import re
from collections.abc import Iterable

from hxdesign.files.grids import Cell

DAY = 86_400
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)?\s*([ap]m)?", re.IGNORECASE)


def seconds_since_midnight(cells: Iterable[Cell]) -> float | None:
    """The first time of day among a row's cells, or None if it has none."""
    clock = _CLOCK.search(" ".join(cell for cell in cells if isinstance(cell, str)))
    if clock is None:
        return None
    hours, minutes, seconds, half = clock.groups()
    hour = int(hours)
    if half:
        hour %= 12
        if half.lower() == "pm":
            hour += 12
    return 3600.0 * hour + 60 * int(minutes) + int(seconds or 0)
