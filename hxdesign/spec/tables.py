"""Points as changes to a spec: read from a table, and grouped so that those which differ only in numbers are arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from hxdesign._arrays import Array
from hxdesign.errors import InputError, quoted
from hxdesign.files.headers import Column
from hxdesign.files.tables import Table, read_table
from hxdesign.files.validation import field_readers
from hxdesign.spec.editing import keys_of, names_a_file
from hxdesign.units.fields import Parsed
from hxdesign.units.values import VolumeFlow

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
    "capacity": ("duty", "cooling", "cooling_load"),
    "heating_capacity": ("heating", "heating_load"),
    "evaporator.water.inlet_temperature": ("ECHWT", "chw_in"),
    "evaporator.water.outlet_temperature": ("LCHWT", "chw_out"),
    "evaporator.water.flow": ("chw_flow",),
    "condenser.water.inlet_temperature": ("ECWT", "cw_in"),
    "condenser.water.outlet_temperature": ("LCWT", "cw_out"),
    "condenser.water.flow": ("cw_flow",),
}
# Alone, these are too likely to mean something other than the key that ends in them.
_TOO_COMMON = (
    "type",
    "file",
    "shape",
    "price",
    "overdesign",
    "approach",
    "oil",
    "wall",
    "weight",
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
    "cop",
    "iplv",
    "profile",
)
# No table sets these sections, because a command writes them or because they are lists.
_RECORDS = ("calibration", "built", "design", "stock_bundles")
_MOST_LINES_NAMED = 10
_readers = cache(field_readers)


def spec_columns(model: type[BaseModel]) -> list[Column]:
    """Spec keys as table headers: dotted, or by their last word where that is unambiguous."""
    keys = {
        key: kind
        for key, kind in keys_of(model).items()
        if ("." in key or key in ("duty", "capacity", "heating_capacity", "charge", "kind"))
        and not set(key.split(".")) & set(_RECORDS)
    }
    words = [key.rpartition(".")[2] for key in keys]
    preferred = {"length": "bundle.length", "inlet_quality": "refrigerant.inlet_quality", "fouling": "water.fouling"}
    columns = []
    for (key, kind), word in zip(keys.items(), words, strict=True):
        aliases = list(_HEADERS.get(key, ()))
        is_unambiguous = words.count(word) == 1 and word not in _TOO_COMMON
        if is_unambiguous or preferred.get(word) == key:
            aliases.append(word)
        columns.append(Column(key, kind, tuple(aliases), reads=partial(_reads, model, key)))
    return columns


def _reads(model: type[BaseModel], key: str, text: str) -> bool:
    """Whether the key's own field can read this text."""
    try:
        reader = _readers(model)[key]
        return reader is not None and reader.read(text, {}) is not None
    except InputError:
        return False


class Points(NamedTuple):
    """A table's rows as changes to a spec, by line. A cell that cannot be read holds its error in place of a value."""

    rows: dict[int, dict[str, Any]]
    notes: tuple[str, ...] = ()
    """These say how the table was read."""
    warnings: tuple[tuple[str, str], ...] = ()
    """Each is a code and a text, and says what was passed over that could change an answer."""


def read_points(path: Path, columns: Iterable[Column]) -> Points:
    """Read a table of points for a study, in which an empty cell keeps the spec's value."""
    table = read_table(path, columns)
    points = points_of(table)
    gaps = [line for line, row in points.rows.items() if len(row) < len(table.found)]
    if not gaps:
        return points
    lines = ", ".join(map(str, gaps[:_MOST_LINES_NAMED]))
    if len(gaps) > _MOST_LINES_NAMED:
        lines += " and more"
    warning = "empty-cell", f"Empty cells keep the spec's value (line {lines})."
    return points._replace(warnings=(*points.warnings, warning))


def points_of(table: Table) -> Points:
    rows = {}
    for row in range(len(table)):
        point: dict[str, Any] = {}
        for name in table.found:
            try:
                value: Any = table.text(row, name)
            except InputError as error:
                value = error
            if isinstance(value, str) and names_a_file(name, value):
                value = Path(table.file).parent / value
            if value is not None:
                point[name] = value
        rows[table.line(row)] = point
    warnings = [("doubtful-unit", f"{doubt}.") for doubt in table.unusual_units]
    if unused := [
        place for place in table.unused if table.holds(place, "temperature") or table.holds(place, "mass flow")
    ]:
        headers = ", ".join(quoted(table.header[place]) for place in unused[:_MOST_LINES_NAMED])
        fix = "To use one, head it with its key, like 'condenser.water.inlet_temperature [F]' or 'water.flow [gpm]'."
        warnings.append(("unused-column", f"These temperatures or flows are not used: {headers}. {fix}"))
    notes = [note for note in table.notes if note not in table.unusual_units]
    return Points(rows, tuple(notes), tuple(warnings))


def reader_of(model: type[BaseModel], key: str) -> Parsed:
    reader = _readers(model)[key]
    assert reader
    return reader


def readable(changes: Changes) -> Changes:
    """Return the changes as they are, or raise the error of a cell that could not be read."""
    for value in changes.values():
        if isinstance(value, InputError):
            raise value
    return changes


def alike(
    model: type[BaseModel], points: Sequence[Changes], variable: Callable[[Changes], frozenset[str]]
) -> Iterator[tuple[list[int], Columns]]:
    """Group the points that differ only in their `variable` keys. Yield each group's places, and its values in SI."""
    groups: dict[object, tuple[list[int], dict[str, list[float]]]] = {}
    for place, changes in enumerate(points):
        numbers: dict[str, float] = {}
        signature: list[object] = []
        keys = variable(changes)
        for key, value in changes.items():
            read = _read(model, key, value) if key in keys and type(value) in (str, float, int) else None
            if read is not None:
                numbers[key] = read.cubic_metres_per_second if isinstance(read, VolumeFlow) else read
            signature += (key, repr(value) if read is None else type(read))
        # A point with no variable numbers is a group of its own.
        group = tuple(signature) if numbers else place
        if group not in groups:
            groups[group] = ([], {key: [] for key in numbers})
        places, values = groups[group]
        places.append(place)
        for key, number in numbers.items():
            values[key].append(number)
    for places, values in groups.values():
        yield places, {key: np.array(column) for key, column in values.items()}


@lru_cache(maxsize=4096)
def _read(model: type[BaseModel], key: str, value: str | float) -> float | VolumeFlow | None:
    """Read a value as the spec's own field does. The result is None if the field refuses it or finds no number."""
    try:
        read = reader_of(model, key).read(value, {})
    except InputError:
        return None
    return read if isinstance(read, float | VolumeFlow) else None
