"""Many variations of one spec, evaluated together. A point that fails becomes its error."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from hxdesign._arrays import Array
from hxdesign.errors import HxError, InputError
from hxdesign.files.headers import Column
from hxdesign.files.tables import read_table
from hxdesign.files.validation import field_readers
from hxdesign.rating.batch import BATCH_CELLS, Batch, batches
from hxdesign.rating.columns import COLUMNS, columns_of
from hxdesign.rating.exchanger import Exchanger
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import VARIABLE_KEYS
from hxdesign.spec.editing import FILE_KEYS, by_side, keys_of
from hxdesign.spec.model import Spec
from hxdesign.spec.writing import typed_in
from hxdesign.units.fields import Parsed
from hxdesign.units.values import VolumeFlow

TEXT_COLUMNS = ("evidence", "warnings", "error")
Changes = Mapping[str, Any]
Columns = dict[str, Array]
_HEADERS = {
    "water.inlet_temperature": ("T_in", "entering_water"),
    "water.outlet_temperature": ("T_out", "leaving_water"),
    "water.flow": ("water_flow",),
    "refrigerant.saturation_temperature": ("T_sat",),
    "refrigerant.saturation_pressure": ("p_sat",),
    "refrigerant.feed_flow": ("feed",),
    "refrigerant.fluid": ("refrigerant",),
    "tube.type": ("tube",),
    "condenser.water.inlet_temperature": ("ECWT",),
    "evaporator.water.outlet_temperature": ("LCHWT",),
}


# Alone, these are too likely to mean something other than the key that ends in them.
_TOO_COMMON = (
    *("type", "file", "shape", "price", "overdesign", "approach", "oil", "wall", "weight"),
    *(
        "friction",
        "coefficient",
        "exponent",
        "shell",
        "supports",
        "distributor",
        "subcooling",
        "pitch",
        "hours",
        "years",
        "efficiency",
    ),
)


def one_line(error: HxError) -> str:
    """The error without the spec's file and line, which a changed value is not on."""
    if isinstance(error, InputError):
        in_spec = (
            (problem.field in keys_of(Spec) or problem.field in keys_of(ChillerSpec))
            and not problem.file.lower().endswith((".csv", ".xlsx", ".xls"))
            for problem in error.problems
        )
        return " ".join(
            str(replace(p, file="", line=None) if own else p) for p, own in zip(error.problems, in_spec, strict=True)
        )
    return str(error)


def spec_columns(model: type[BaseModel]) -> list[Column]:
    """Spec keys as table headers: dotted, or by their last word where that is unambiguous."""
    keys = {
        key: kind
        for key, kind in keys_of(model).items()
        if ("." in key or key in ("duty", "capacity", "kind")) and "calibration" not in key
    }
    words = [key.rpartition(".")[2] for key in keys]
    preferred = {"length": "bundle.length", "inlet_quality": "refrigerant.inlet_quality", "fouling": "water.fouling"}
    columns = []
    for (key, kind), word in zip(keys.items(), words, strict=True):
        short = (words.count(word) == 1 and word not in _TOO_COMMON) or preferred.get(word) == key
        columns.append(Column(key, kind, (*_HEADERS.get(key, ()), *([word] if short else []))))
    return columns


def read_points(
    path: Path, model: type[BaseModel], extra: Sequence[Column] = ()
) -> tuple[dict[int, dict[str, Any]], tuple[str, ...]]:
    """A table's rows by line as changes to a spec, and what was passed over. An unreadable cell holds its error."""
    table = read_table(path, [*spec_columns(model), *extra])
    points = []
    for row in range(len(table)):
        point: dict[str, Any] = {}
        for name in table.found:
            try:
                value: Any = table.text(row, name)
            except InputError as error:
                value = error
            if by_side(name)[1] in FILE_KEYS and isinstance(value, str):
                value = path.parent / value
            if value is not None:
                point[name] = value
        points.append(point)
    gaps = [str(table.line(row)) for row, point in enumerate(points) if len(point) < len(table.found)]
    note = f"empty cells keep the spec's value (line {', '.join(gaps[:10])}{' and more' * (len(gaps) > 10)})"
    return dict(zip(map(table.line, range(len(table))), points, strict=True)), (*table.notes, *[note] * bool(gaps))


def readable(changes: Changes) -> Changes:
    """Raises the error of a cell that could not be read."""
    for value in changes.values():
        if isinstance(value, InputError):
            raise value
    return changes


def freed(changes: Changes) -> dict[str, None]:
    """With the duty known, a water's flow and its outlet temperature each fix the other, which is then unset."""
    others = {"water.flow": "water.outlet_temperature", "water.outlet_temperature": "water.flow"}
    keys = (by_side(key) for key, value in changes.items() if value is not None)
    return {side + others[key]: None for side, key in keys if key in others}


class Variations:
    """Changed copies of a spec. A section is validated once for each set of values that it takes."""

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self._sections: dict[object, object] = {}

    def at(self, changes: Changes) -> Spec:
        by_section: dict[str, dict[str, Any]] = {}
        unset = freed(changes) if readable(changes).get("duty", self.spec.duty) else {}
        for key, value in (unset | dict(changes)).items():
            by_section.setdefault(key.partition(".")[0], {})[key] = value
        update = {}
        for section, values in by_section.items():
            name = repr(values)
            if name not in self._sections:
                self._sections[name] = getattr(self.spec.with_values(values), section)
            update[section] = self._sections[name]
        return self.spec.model_copy(update=update)._typed(typed_in(changes))


def evaluate(spec: Spec, points: Sequence[Changes], mode: str = "rate") -> Columns:
    columns: Columns = {name: np.full(len(points), np.nan) for name in COLUMNS}
    columns |= {name: np.full(len(points), None, object) for name in TEXT_COLUMNS}
    variations = Variations(spec)
    prepared: list[tuple[Exchanger, list[int]]] = []

    def alone(place: int) -> Exchanger | None:
        try:
            varied = variations.at(points[place])
            exchanger = Exchanger(_sized(varied) if mode == "size" else varied)
        except HxError as error:
            columns["error"][place] = one_line(error)
            return None
        prepared.append((exchanger, [place]))
        return exchanger

    for places, values in _alike(points) if mode == "rate" else [([place], {}) for place in range(len(points))]:
        # The first sound point stands for the rest in all but the values that vary.
        start, first = next(((at, found) for at, place in enumerate(places, 1) if (found := alone(place))), (0, None))
        if first is None or start == len(places):
            continue
        rest = np.arange(start, len(places))
        with np.errstate(all="ignore"):
            suspects = Exchanger(first.spec, _taken(values, rest)).suspects | np.zeros(len(rest), bool)
        for position in rest[suspects]:
            alone(places[position])
        sound, size = rest[~suspects], max(BATCH_CELLS // first.cells - 1, 1)
        for part in (sound[at : at + size] for at in range(0, len(sound), size)):
            prepared.append((Exchanger(first.spec, _taken(values, part)), [places[position] for position in part]))
    for members in batches([exchanger for exchanger, _ in prepared]):
        exchangers, listed = zip(*(prepared[index] for index in members), strict=True)
        places = np.concatenate(listed).tolist()
        try:
            _rate_into(columns, exchangers, np.array(places))
        except HxError as error:  # of the user's own surface, at some of these points: halving finds which
            if len(places) == 1:
                columns["error"][places] = one_line(error)
                continue
            for half in (places[: len(places) // 2], places[len(places) // 2 :]):
                for name, column in evaluate(spec, [points[place] for place in half], mode).items():
                    columns[name][half] = column
    return columns


def _taken(values: Columns, positions: Array) -> Columns:
    return {key: column[positions] for key, column in values.items()}


def _alike(points: Sequence[Changes]) -> Iterator[tuple[list[int], Columns]]:
    """The places of points that differ only in VARIABLE_KEYS, and those values in SI."""
    groups: dict[object, tuple[list[int], dict[str, list[float]]]] = {}
    for place, changes in enumerate(points):
        numbers: dict[str, float] = {}
        signature: list[object] = []
        for key, value in changes.items():
            read = _read(key, value) if key in VARIABLE_KEYS and type(value) in (str, float, int) else None
            if read is not None:
                numbers[key] = read.cubic_metres_per_second if isinstance(read, VolumeFlow) else read
            signature += (key, repr(value) if read is None else type(read))
        places, values = groups.setdefault(tuple(signature) if numbers else place, ([], {key: [] for key in numbers}))
        places.append(place)
        for key, number in numbers.items():
            values[key].append(number)
    for places, values in groups.values():
        yield places, {key: np.array(column) for key, column in values.items()}


@lru_cache(maxsize=4096)
def _read(key: str, value: str | float) -> float | VolumeFlow | None:
    """As the spec's own field reads it; None where that refuses it."""
    try:
        read: float | VolumeFlow = _readers()[key].read(value, {})
    except InputError:
        return None
    return read


@cache
def _readers() -> dict[str, Parsed]:
    return {key: reader for key, reader in field_readers(Spec).items() if reader}


def _sized(spec: Spec) -> Spec:
    return choose(spec, with_ways_out=False).within.exchangers[0].spec


def _rate_into(columns: Columns, exchangers: Sequence[Exchanger], places: Array) -> None:
    with np.errstate(all="ignore"):  # a point that failed carries NaN through the figures
        batch = Batch(exchangers)
        figures, failures = columns_of(batch) | {"warnings": batch.warning_codes()}, batch.failures
    sound = np.array([failure is None for failure in failures])
    for name, values in figures.items():
        columns[name][places[sound]] = values[sound]
    columns["error"][places] = [failure and one_line(failure) for failure in failures]
