"""The points of a part-load study: AHRI's, or the user's own."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel

from hxdesign._arguments import listed, path_of
from hxdesign.chiller.profile import MOST_LOAD
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.files.headers import Column
from hxdesign.operating.schedule import LOAD_KEYS
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.editing import SATURATION_KEYS, WATER_KEYS, by_side, dotted
from hxdesign.spec.tables import Changes, Points, read_points, readable, spec_columns
from hxdesign.units.values import to_si

MAX_POINTS = 10_000
_LEAST_LOAD = 0.001
Given = Sequence[float | str | Mapping[str, Any]] | str | Path


class LoadRow(NamedTuple):
    """One point that was asked: its share of full load, and the spec keys that it states itself."""

    load: float
    own: Changes

    def other_conditions(self) -> dict[str, Any]:
        """What it states, in SI, besides the load and the water that a reported point has as fields."""
        shown: dict[str, Any] = {}
        for key, value in self.own.items():
            if key in LOAD_KEYS or by_side(key)[1] in WATER_KEYS:
                continue
            kind = key_kind(key)
            try:
                shown[key] = to_si(value, kind) if kind else str(value)
            except InputError:
                shown[key] = str(value)
        return shown


class Loads:
    """The points as they were given. They are read at once, so that a faulty table is refused before any sizing."""

    def __init__(self, points: Given, model: type[BaseModel]) -> None:
        self._model = model
        self._is_lone = "duty" in model.model_fields
        self._file = ""
        if isinstance(points, str | Path):
            # In a lone vessel's table, a capacity can only be a share of full load.
            load = Column("load", "fraction", ("part_load", "capacity") if self._is_lone else ("part_load",))
            self._points = read_points(path_of(points, "points"), [*spec_columns(model), load])
            self._file = str(points)
            listed(self._points.rows, "points", MAX_POINTS)
        else:
            given = enumerate(listed(points, "points", MAX_POINTS))
            rows = {place: dict(row) if isinstance(row, Mapping) else {"load": row} for place, row in given}
            self._points = Points(rows)

    def usable(self, full: Mapping[str, float], check: Callable[[LoadRow], object]) -> tuple[list[LoadRow], Points]:
        """The rows that pass `check`, and the points as they were read, with a warning of the rest.

        `full` has the full load by each key that may state one. A row of a table that cannot be used is
        left out, by its line. Any other such row is refused.
        """
        rows = []
        faults: dict[int, Problem] = {}
        for line, given in self._points.rows.items():
            try:
                row = self._row(readable(given), full)
                check(row)
                rows.append(row)
            except InputError as error:
                if not self._file:
                    raise
                faults[line] = replace(error.problems[0], file="", line=None)
        if not rows:
            line = min(faults)
            raise InputError(replace(faults[line], file=self._file, line=line))
        left_out = [("points-left-out", f"Line {line} is left out: {problem}") for line, problem in faults.items()]
        return rows, self._points._replace(warnings=(*left_out, *self._points.warnings))

    def _row(self, given: Changes, full: Mapping[str, float]) -> LoadRow:
        own = {}
        for name, value in given.items():
            if name == "load":
                continue
            key = "capacity" if name == "duty" and not self._is_lone else dotted(self._model, name)
            if by_side(key)[1] in SATURATION_KEYS:
                raise refuse("is what part load finds", "remove it", key)
            own[key] = value
        stated = [key for key in (*full, "load") if key in own or key in given]
        if len(stated) != 1:
            raise refuse("each point needs a load or a duty, and not both", "give one, like 75 %", "load")
        (key,) = stated
        load = to_si(given[key], "fraction") if key == "load" else to_si(own[key], "power") / full[key]
        if not _LEAST_LOAD <= load <= MOST_LOAD:
            fix = f"give {100 * _LEAST_LOAD:g} % to {100 * MOST_LOAD:g} %, written like '75 %'"
            raise refuse(f"a load of {100 * load:g} % is out of range", fix, "load")
        return LoadRow(load, own)
