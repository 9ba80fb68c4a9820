"""The hours that a chiller runs, as operating points. A long table is gathered into bins of like hours."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.ahri import LOADS, WEIGHTS
from hxdesign.errors import InputError, quoted, refuse, suggest
from hxdesign.files.headers import Column
from hxdesign.files.text import revision_of
from hxdesign.spec.chiller import MAX_HOURS, ChillerSpec
from hxdesign.spec.editing import SIDES, WATER_KEYS
from hxdesign.spec.model import located
from hxdesign.spec.tables import Changes, Columns, read_points, readable, reader_of, spec_columns
from hxdesign.units.fields import name_key, quantity
from hxdesign.units.numbers import split_number

MOST_LOAD = 2.0
_OWN_READERS = {"load": quantity("fraction", 0, MOST_LOAD), "hours": quantity("hours", 0, MAX_HOURS)}
BINS = 60
# In choosing which bin to halve, this many kelvin count as much as the whole of a load or a flow.
_KELVINS = 20.0
_LOAD_KEYS = ("load", "capacity", "heating_capacity")
_KEYS = frozenset((*_LOAD_KEYS[1:], *(f"{side}.{key}" for side in SIDES for key in (*WATER_KEYS, "water.fouling"))))
_FIELD = "economics.profile"
_A_ROW_AN_HOUR = (8760, MAX_HOURS)


class Bins(NamedTuple):
    """Hours that state the same keys."""

    hours: Array
    values: Columns
    """In SI, by spec key or as `load`."""
    example: Changes
    """One row's spec keys, as they were written."""
    places: list[str]
    """Where a row of each bin stands, for a message."""


class Profile(NamedTuple):
    groups: tuple[Bins, ...]
    notes: tuple[str, ...] = ()

    @property
    def hours(self) -> Array:
        return np.concatenate([group.hours for group in self.groups])


def iplv_profile(hours: float = 1.0) -> Profile:
    places = [f"{100 * load:g} % load" for load in LOADS]
    return Profile((Bins(hours * np.array(WEIGHTS), {"load": np.array(LOADS)}, {}, places),))


def profile_of(chiller: ChillerSpec) -> Profile | None:
    """None where every hour is at full load, or there is no `economics`."""
    terms = chiller.economics
    if terms is None or terms.profile == "full-load":
        return None
    if isinstance(terms.profile, str):
        return iplv_profile(terms.hours or 0)
    try:
        if isinstance(terms.profile, Path):
            return _from_file(terms.profile, revision_of(terms.profile))
        return _gathered({place: _named(row) for place, row in enumerate(terms.profile)}, "")
    except InputError as error:
        problems = (
            replace(p, message=f"{p.file} {p.message}", field=_FIELD, file="") if p.file and not p.line else p
            for p in error.problems
        )
        raise located(chiller, *problems) from None


def _columns() -> list[Column]:
    own = [Column("load", "fraction", ("part_load",)), Column("hours", "hours", ("duration",))]
    return [*own, *(column for column in spec_columns(ChillerSpec) if column.name in _KEYS)]


@lru_cache(maxsize=8)
def _from_file(path: Path, revision: object) -> Profile:
    rows, notes = read_points(path, _columns())
    profile = _gathered(rows, str(path))
    return profile._replace(notes=(*profile.notes, *(f"In the profile: {note}." for note in notes)))


def _named(row: Mapping[str, Any]) -> dict[str, Any]:
    known = {name_key(name): column.name for column in _columns() for name in (column.name, *column.aliases)}
    for key in row:
        if name_key(key) not in known:
            raise refuse(f"has the unknown key {quoted(key)}", suggest(key, sorted(set(known.values()))), _FIELD)
    return {known[name_key(key)]: value for key, value in row.items()}


def _gathered(rows: Mapping[int, Changes], file: str) -> Profile:
    """`rows` are by their line in `file`, or else by their place in the spec's list."""
    by_keys: dict[object, dict[int, dict[str, Any]]] = {}
    for line, row in rows.items():
        try:
            read = _in_si(readable(row), len(rows) in _A_ROW_AN_HOUR)
        except InputError as error:
            first = error.problems[0]
            raise InputError(
                replace(first, file=file, line=line) if file else replace(first, field=f"{_FIELD}.{line}")
            ) from None
        if read:
            by_keys.setdefault(frozenset((key, type(value)) for key, value in read.items()), {})[line] = read
    count, groups = sum(map(len, by_keys.values())), []
    for members in by_keys.values():
        example = next(iter(members.values()))
        values = {
            key: np.array([getattr(row[key], "cubic_metres_per_second", row[key]) for row in members.values()])
            for key in example
        }
        places = [f"line {line}" if file else f"point {line + 1}" for line in members]
        stated = {key: value for key, value in example.items() if key in _KEYS}
        groups.append(_binned(Bins(values.pop("hours"), values, stated, places), -(-BINS * len(members) // count)))
    if not groups:
        raise refuse("has no hour with a load", "check its hours and loads", _FIELD)
    profile = Profile(tuple(groups))
    if (total := profile.hours.sum()) > MAX_HOURS + 0.5:
        raise refuse(f"has {total:g} hours in all, which is more than a year", "check its hours", _FIELD)
    note = f"The profile's {count} rows were gathered into {len(profile.hours)} bins of like hours."
    return profile._replace(notes=(note,) * (count > len(profile.hours)))


def _in_si(row: Changes, is_hourly: bool) -> dict[str, Any]:
    """Empty for hours in which the chiller is off."""
    loads = [key for key in _LOAD_KEYS if key in row]
    if len(loads) != 1:
        raise refuse("each row needs a load or a capacity, and not both", "give one; 0 where it is off", "load")
    if "hours" not in row and not is_hourly:
        raise refuse("each row needs its hours", "add them, or give one row for each of 8760 hours", "hours")
    if not split_number(str(row[loads[0]]))[0]:
        return {}
    read = {}
    for key, value in {"hours": 1.0, **row}.items():
        try:
            read[key] = (_OWN_READERS.get(key) or reader_of(ChillerSpec, key)).read(value, {})
        except InputError as error:
            raise InputError(replace(error.problems[0], field=key)) from None
    if read[loads[0]] == "max":
        raise refuse("cannot be 'max' in a profile", "give the load", "capacity")
    return read if read["hours"] else {}


def _binned(rows: Bins, count: int) -> Bins:
    """Each bin is the mean of its hours. The one that is spread the widest is halved, until there are `count`."""
    if len(rows.hours) <= count:
        return rows
    table = np.array(list(rows.values.values()))
    scales = [_KELVINS if key.endswith("temperature") else max(each.max(), 1e-12) for key, each in rows.values.items()]
    scaled = table / np.array(scales)[:, None]

    def about_the_mean(members: Array) -> Array:
        return np.asarray(scaled[:, members] - np.average(scaled[:, members], 1, rows.hours[members])[:, None])

    def spreads(members: Array) -> Array:
        return np.asarray(about_the_mean(members) ** 2 @ rows.hours[members])

    # The highest of each value stands alone, so that a peak which the chiller cannot meet is seen.
    peaks = np.unique(table.argmax(1))
    bins = [each for each in (*peaks[:, None], np.delete(np.arange(len(rows.hours)), peaks)) if len(each)]
    widths = [spreads(each) for each in bins]
    while len(bins) < count and np.max(widths) > 1e-12:
        widest = int(np.max(widths, 1).argmax())
        members, axis = bins.pop(widest), widths.pop(widest).argmax()
        above = about_the_mean(members)[axis] > 0
        bins += [members[above], members[~above]]
        widths += map(spreads, bins[-2:])
    means = np.array([np.average(table[:, each], 1, rows.hours[each]) for each in bins]).T
    places = [rows.places[each[(about_the_mean(each) ** 2).sum(0).argmin()]] for each in bins]
    hours = np.array([rows.hours[each].sum() for each in bins])
    return Bins(hours, dict(zip(rows.values, means, strict=True)), rows.example, places)
