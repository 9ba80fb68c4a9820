"""The points of a part-load study: AHRI's, or the user's own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from hxdesign._arguments import listed, one_of, path_of
from hxdesign.errors import InputError, refuse
from hxdesign.files.headers import Column
from hxdesign.studies.variations import read_points, readable
from hxdesign.units.values import to_si

LOADS = (1.0, 0.75, 0.5, 0.25)
# Entering condenser water in K at 50 % load and under, and at full load; it is linear between.
STANDARDS = {"551/591": (292.15, 303.15), "550/590": ((65 + 459.67) / 1.8, (85 + 459.67) / 1.8)}
FEEDS = ("fixed", "follows")
MAX_POINTS = 10_000
Row = dict[str, Any]
Given = Sequence[float | str | Mapping[str, Any]] | str | Path


class Loads:
    def __init__(self, points: Given, model: type[BaseModel]) -> None:
        self._file, self._notes, lines = "", tuple[str, ...](), None
        if isinstance(points, str | Path):
            load = Column("load", "fraction", ("part_load", *["capacity"] * ("duty" in model.model_fields)))
            by_line, self._notes = read_points(path_of(points, "points"), model, [load])
            self._file, lines, points = str(points), list(by_line), list(by_line.values())
        rows = [
            dict(point) if isinstance(point, Mapping) else {"load": point}
            for point in listed(points, "points", MAX_POINTS)
        ]
        self._rows = dict(zip(lines or range(len(rows)), rows, strict=True))

    def usable(self, check: Callable[[Mapping[str, Any]], object]) -> tuple[list[Row], tuple[str, ...]]:
        """The rows that pass, and notes. Those of a table that do not are left out by line; any other is refused."""
        faults = {}
        for line, row in self._rows.items():
            try:
                check(readable(row))
            except InputError as error:
                if not self._file:
                    raise
                faults[line] = replace(error.problems[0], file="", line=None)
        if len(faults) == len(self._rows):
            line, first = next(iter(faults.items()))
            raise InputError(replace(first, file=self._file, line=line))
        notes = [f"Line {line} is left out: {problem}" for line, problem in faults.items()]
        return [row for line, row in self._rows.items() if line not in faults], (*notes, *self._notes)


def load_of(row: Mapping[str, Any], duty: Any, full_duty: float) -> float:
    if ("load" in row) == (duty is not None):
        raise refuse("each point needs a load or a duty, and not both", "give one, like 75 %", "load")
    load = to_si(row["load"], "fraction") if "load" in row else to_si(duty, "power") / full_duty
    if not 0.001 <= load <= 2:
        raise refuse(f"a load of {100 * load:g} % is out of range", "give 0.1 % to 200 %, written like '75 %'", "load")
    return load


def check_choices(standard: str | None, feed: str) -> None:
    one_of(standard, "standard", None, *STANDARDS)
    one_of(feed, "feed", *FEEDS, "both")
