"""A file of hourly loads as an energy model or a plant's logger writes it: its headers, and how long each row lasts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hxdesign.errors import refuse
from hxdesign.files.clock import DAY, seconds_since_midnight
from hxdesign.files.headers import Column, Headers, Match
from hxdesign.files.tables import Table, read_table
from hxdesign.spec.chiller import MAX_HOURS
from hxdesign.spec.tables import Points, points_of

# A table of so many rows is a year, or a leap year, and needs neither hours nor times.
A_ROW_AN_HOUR = (8760, MAX_HOURS)
# EnergyPlus ends each header with how often it reports, and starts it with the name of an object.
_FREQUENCY = re.compile(r"\s*\((hourly|timestep|each call)\)\s*$", re.IGNORECASE)
_IDLE = {"chiller", "plant", "building", "total", "the", "of"}
_TEMPERATURE = {"temperature", "temp", "t"}
_ENTERING = {"entering", "inlet", "in"}
_LEAVING = {"leaving", "outlet", "out"}
# Rows are evenly spaced if at least this share of the steps between them are alike. Summer time and gaps are the rest.
_EVEN = 0.9
# A year with under this many hours in its times is only part of one.
_MOST_OF_A_YEAR = 8000


class _ProfileHeaders(Headers):
    @property
    def may_be_underlined(self) -> bool:
        return True

    def match(self, cell: object, row: Sequence[str] = ()) -> Match | None:
        return super().match(_FREQUENCY.sub("", str(cell)), row)


def _recognise(header: str) -> str | None:
    """The key that a header's words mean. One that has any other word means none."""
    _, _, own = header.rpartition(":")
    words = set(re.findall(r"[^\W_]+", own.lower())) - _IDLE
    if words - {"evaporator"} in ({"cooling", "rate"}, {"cooling", "load"}, {"cooling", "demand"}, {"cooling"}):
        return "capacity"
    if not words & _TEMPERATURE:
        return None
    place = words - _TEMPERATURE - {"water"}
    ends = place & (_ENTERING | _LEAVING | {"supply"})
    vessel = place - ends
    if vessel in ({"condenser"}, {"cond"}, {"cooling"}, {"cw"}):
        # With no end named, a table of loads can only mean the water that the chiller is given.
        is_the_water = "water" in words or vessel == {"cw"} or ends
        return "condenser.water.inlet_temperature" if is_the_water and ends <= _ENTERING else None
    if vessel in ({"tower"}, {"cooling", "tower"}) and ends <= _LEAVING | {"supply"}:
        return "condenser.water.inlet_temperature"
    if vessel in ({"evaporator"}, {"evap"}, {"chilled"}, {"chw"}) and ends and not ends & _ENTERING:
        return "evaporator.water.outlet_temperature"
    return None


def read_profile(path: Path, columns: Iterable[Column]) -> Points:
    """A profile's rows. With no column of hours, each row lasts as long as the step between its times."""
    table = read_table(path, _ProfileHeaders(columns, recognise=_recognise))
    if "hours" in table or (step := _step(table)) is None:
        return points_of(table)
    points = points_of(_without_times(table))
    rows = {line: {**row, "hours": step} for line, row in points.rows.items()}
    note = f"each row lasts {step:g} h, by its times"
    warnings = list(points.warnings)
    if step * len(table) < _MOST_OF_A_YEAR:
        text = (
            f"The rows span {step * len(table):g} h, and the chiller is taken to be off for the rest of the year. "
            "If they stand for more, add a column of hours."
        )
        warnings.append(("short-profile", text))
    return Points(rows, (*points.notes, note), tuple(warnings))


def _without_times(table: Table) -> Table:
    """The table with no header over its times, so that they are not listed among the columns that are not used."""
    _, cells = table.rows[0]
    timed = {place for place, cell in enumerate(cells) if seconds_since_midnight([cell]) is not None}
    return replace(table, header=["" if place in timed else text for place, text in enumerate(table.header)])


def _step(table: Table) -> float | None:
    """The hours between one row and the next, or None if the rows have no times."""
    times = [seconds_since_midnight(cells) for _, cells in table.rows]
    if 0 < times.count(None) < len(times) / 2 and len(times) not in A_ROW_AN_HOUR:
        message = "this row has no time, so it is not known how long it lasts"
        raise refuse(message, "give its time, or delete it", "hours", table.file, table.line(times.index(None)))
    if len(times) < 2 or None in times:
        return None
    # The clock alone tells the step, so it does not matter whether a date has its day or its month first.
    steps = np.diff(np.array(times)) % DAY
    minutes = np.round(np.minimum(steps, DAY - steps) / 60)
    ((usual, count),) = Counter(minutes.tolist()).most_common(1)
    if usual and count >= _EVEN * len(minutes):
        return float(usual) / 60
    uneven = int(np.argmax((minutes != usual) | (minutes == 0))) + 1
    message = "the rows' times are not evenly spaced, so they do not say how long each lasts"
    raise refuse(message, "add a column of hours", "hours", table.file, table.line(uneven))
