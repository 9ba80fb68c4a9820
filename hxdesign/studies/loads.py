"""The points of a part-load study: AHRI's, or the user's own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from hxdesign._arguments import listed, path_of
from hxdesign.chiller.profile import MOST_LOAD
from hxdesign.errors import InputError, refuse
from hxdesign.files.headers import Column
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.editing import SATURATION_KEYS, by_side, dotted
from hxdesign.spec.tables import Changes, Columns, read_points, readable, spec_columns
from hxdesign.units.display import mark
from hxdesign.units.values import to_si

LOWEST_LOAD = 0.05
FEEDS = ("fixed", "follows")
MAX_POINTS = 10_000
Given = Sequence[float | str | Mapping[str, Any]] | str | Path
_LOAD_KEYS = ("duty", "capacity", "heating_capacity")


class Loads:
    def __init__(self, points: Given, model: type[BaseModel]) -> None:
        self._file, self._notes, self._model, lines = "", tuple[str, ...](), model, None
        if isinstance(points, str | Path):
            load = Column("load", "fraction", ("part_load", *["capacity"] * ("duty" in model.model_fields)))
            by_line, self._notes = read_points(path_of(points, "points"), [*spec_columns(model), load])
            self._file, lines, points = str(points), list(by_line), list(by_line.values())
        rows = [
            dict(point) if isinstance(point, Mapping) else {"load": point}
            for point in listed(points, "points", MAX_POINTS)
        ]
        self._rows = dict(zip(lines or range(len(rows)), rows, strict=True))

    def usable(
        self, full: Mapping[str, float], check: Callable[[float, Changes], object]
    ) -> tuple[list[tuple[float, Changes]], tuple[str, ...]]:
        """Each row's load and its own spec keys, and notes. `full` has the full load by each key that may state one.

        A row of a table that cannot be used is left out by line; any other is refused.
        """
        rows, faults = [], {}
        for line, row in self._rows.items():
            try:
                check(*(point := self._point(readable(row), full)))
                rows.append(point)
            except InputError as error:
                if not self._file:
                    raise
                faults[line] = replace(error.problems[0], file="", line=None)
        if not rows:
            line, first = next(iter(faults.items()))
            raise InputError(replace(first, file=self._file, line=line))
        return rows, (*(f"Line {line} is left out: {problem}" for line, problem in faults.items()), *self._notes)

    def _point(self, row: Changes, full: Mapping[str, float]) -> tuple[float, Changes]:
        duty = {} if "duty" in full else {"duty": "capacity"}
        own = {dotted(self._model, duty.get(key, key)): value for key, value in row.items() if key != "load"}
        for key in own:
            if by_side(key)[1] in SATURATION_KEYS:
                raise refuse("is what part load finds", "remove it", key)
        stated = [key for key in full if key in own]
        if len(stated) + ("load" in row) != 1:
            raise refuse("each point needs a load or a duty, and not both", "give one, like 75 %", "load")
        load = to_si(own[stated[0]], "power") / full[stated[0]] if stated else to_si(row["load"], "fraction")
        if not 0.001 <= load <= MOST_LOAD:
            fix = f"give 0.1 % to {100 * MOST_LOAD:g} %, written like '75 %'"
            raise refuse(f"a load of {100 * load:g} % is out of range", fix, "load")
        return load, own


def other_conditions(own: Changes) -> dict[str, Any]:
    """What a row states but for its load and its water's temperatures and flow, which a point has as fields. In SI."""
    shown = {}
    for key, value in own.items():
        if key not in _LOAD_KEYS and not key.endswith(("let_temperature", "water.flow")):
            try:
                shown[key] = to_si(value, key_kind(key) or "") if key_kind(key) else str(value)
            except InputError:
                shown[key] = str(value)
    return shown


def dryout_start(is_drying: Callable[[list[float]], Sequence[bool]]) -> float | None:
    """The highest load with dryout, by two scans downward, the second inside the first's bracket."""
    high, low = 1.0, LOWEST_LOAD
    for _ in range(2):
        loads = np.linspace(high, low, 20).tolist()
        if not any(drying := list(is_drying(loads))):
            return None
        first = drying.index(True)
        high, low = loads[max(first - 1, 0)], loads[first]
        if first == 0:
            break
    return round((high + low) / 2, 3)


def dryout_text(feed: str, load: float) -> str:
    how = "a fixed feed" if feed == "fixed" else "a feed that follows the load"
    onset = "there is dryout at full load" if load >= 1 else f"dryout starts at {mark(load, 'fraction')} load"
    return f"With {how}, {onset}."


def figures_at(columns: Columns, index: int, names: Mapping[str, str]) -> dict[str, Any]:
    """The fields of a point, by the columns that `names` gives for them; None for NaN."""
    figures = {field: float(columns[name][index]) for field, name in names.items()}
    codes = tuple(filter(None, (columns["warnings"][index] or "").split(", ")))
    found = {field: value if value == value else None for field, value in figures.items()}
    return found | {"warnings": codes, "error": columns["error"][index]}
