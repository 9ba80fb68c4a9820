"""The hours that a chiller runs, as operating points. A long table is gathered into bins of like hours."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.ahri import LOADS, WEIGHTS
from hxdesign.chiller.profile_file import A_ROW_AN_HOUR, read_profile
from hxdesign.errors import InputError, Problem, quoted, refuse, suggest
from hxdesign.files.headers import Column
from hxdesign.files.text import revision_of
from hxdesign.spec.chiller import MAX_HOURS, ChillerSpec, load_key, makes_hot_water
from hxdesign.spec.conditions import amount_of
from hxdesign.spec.editing import SIDES, WATER_KEYS
from hxdesign.spec.model import located
from hxdesign.spec.tables import Changes, Columns, readable, reader_of, spec_columns
from hxdesign.units.fields import name_key, quantity
from hxdesign.units.numbers import split_number
from hxdesign.units.values import is_unit

MOST_LOAD = 2.0
_OWN_READERS = {"load": quantity("fraction", 0, MOST_LOAD), "hours": quantity("hours", 0, MAX_HOURS)}
BINS = 60
# In choosing which bin to halve, this many kelvin count as much as the whole of a load or a flow.
_KELVINS = 20.0
_LOAD_KEYS = ("load", "capacity", "heating_capacity")
_WATER_KEYS = [f"{side}.{key}" for side in SIDES for key in (*WATER_KEYS, "water.fouling")]
_KEYS = frozenset(("capacity", "heating_capacity", *_WATER_KEYS))
_FIELD = "economics.profile"


class Bins(NamedTuple):
    """The hours of a profile that state the same keys. Each bin stands for one row, or for many that are alike."""

    hours: Array
    values: Columns
    """Each bin's values in SI, by their spec key or as `load`."""
    example: Changes
    """One row's spec keys as they were read, which tells whether a flow is by mass or by volume."""
    places: list[str]
    """Where a row of each bin stands, for a message."""


class Profile(NamedTuple):
    """How a chiller spends its hours in a year."""

    groups: tuple[Bins, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[tuple[str, str], ...] = ()
    """Each is a code and a text, and says what was assumed in place of the user's data."""

    @property
    def hours(self) -> Array:
        return np.concatenate([group.hours for group in self.groups])


def iplv_profile(hours: float = 1.0) -> Profile:
    """AHRI's four loads, sharing these hours by their weights."""
    places = [f"{100 * load:g} % load" for load in LOADS]
    return Profile((Bins(hours * np.array(WEIGHTS), {"load": np.array(LOADS)}, {}, places),))


def profile_of(chiller: ChillerSpec) -> Profile | None:
    """The spec's profile, or None where every hour is at full load or there is no `economics`."""
    terms = chiller.economics
    if terms is None or terms.profile == "full-load":
        return None
    if isinstance(terms.profile, str):
        return iplv_profile(terms.hours or 0)
    try:
        if isinstance(terms.profile, Path):
            profile = _from_file(terms.profile, revision_of(terms.profile), load_key(chiller))
        else:
            profile = _gathered({place: _named(row) for place, row in enumerate(terms.profile)}, "", load_key(chiller))
    except InputError as error:
        raise located(chiller, *map(_in_the_spec, error.problems)) from None
    return profile if makes_hot_water(chiller) else _warned_of_tower_water(profile)


def _warned_of_tower_water(profile: Profile) -> Profile:
    inlet, outlet, flow = (f"condenser.{key}" for key in WATER_KEYS)
    lacking = [bins for bins in profile.groups if inlet not in bins.values and not {outlet, flow} <= set(bins.values)]
    if not lacking:
        return profile
    text = (
        f"For {sum(bins.hours.sum() for bins in lacking):.0f} h the profile gives no water from the tower, so that "
        "follows the load by AHRI's rule. A warmer tower takes more energy. Add it as ECWT, with its unit."
    )
    return profile._replace(warnings=(*profile.warnings, ("assumed-tower-water", text)))


def _in_the_spec(problem: Problem) -> Problem:
    """A fault of the whole file, such as its absence, belongs on the spec's line that names it."""
    if problem.file and not problem.line:
        return replace(problem, message=f"{problem.file} {problem.message}", field=_FIELD, file="")
    return problem


def _columns() -> list[Column]:
    own = [Column("load", "fraction", ("part_load",), reads=_is_a_capacity), Column("hours", "hours", ("duration",))]
    return [*own, *(column for column in spec_columns(ChillerSpec) if column.name in _KEYS)]


def _is_a_capacity(load: object) -> bool:
    """Whether a load is given in tons or kilowatts, and not as a share."""
    try:
        return isinstance(load, str) and is_unit(split_number(load)[1] or "?", "capacity")
    except InputError:
        return False


@lru_cache(maxsize=8)
def _from_file(path: Path, revision: object, own_load: str) -> Profile:
    rows, notes, warnings = read_profile(path, _columns())
    profile = _gathered(rows, str(path), own_load)
    return profile._replace(
        notes=(*profile.notes, *(f"In the profile: {note}." for note in notes)),
        warnings=tuple((code, f"In the profile: {text}") for code, text in warnings),
    )


def _named(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row of the spec's own list, with each key spelt as a table's column is."""
    known = {name_key(name): column.name for column in _columns() for name in (column.name, *column.aliases)}
    for key in row:
        if name_key(key) not in known:
            raise refuse(f"has the unknown key {quoted(key)}", suggest(key, sorted(set(known.values()))), _FIELD)
    return {known[name_key(key)]: value for key, value in row.items()}


def _gathered(rows: Mapping[int, Changes], file: str, own_load: str) -> Profile:
    """The profile of rows that are listed by their line in `file`, or else by their place in the spec's list.

    A `load` that has a unit of power stands for the key `own_load`, in which the chiller states its own.
    """
    kinds = _by_kind({line: _with_load_as(own_load, row) for line, row in rows.items()}, file)
    if not kinds:
        raise refuse("has no hour with a load", "check its hours and loads", _FIELD)
    count = sum(map(len, kinds))
    groups = []
    for members in kinds:
        first = next(iter(members.values()))
        values = {key: np.array([amount_of(row[key]) for row in members.values()]) for key in first}
        places = [f"line {line}" if file else f"point {line + 1}" for line in members]
        example = {key: value for key, value in first.items() if key in _KEYS}
        its_share_of_bins = math.ceil(BINS * len(members) / count)
        groups.append(_binned(Bins(values.pop("hours"), values, example, places), its_share_of_bins))
    hours = Profile(tuple(groups)).hours
    if hours.sum() > MAX_HOURS + 0.5:
        raise refuse(f"has {hours.sum():g} hours in all, which is more than a year", "check its hours", _FIELD)
    if count == len(hours):
        return Profile(tuple(groups))
    return Profile(tuple(groups), (f"The profile's {count} rows were gathered into {len(hours)} bins of like hours.",))


def _with_load_as(key: str, row: Changes) -> Changes:
    if key in row or not _is_a_capacity(row.get("load")):
        return row
    return {key if name == "load" else name: value for name, value in row.items()}


def _by_kind(rows: Mapping[int, Changes], file: str) -> list[dict[int, dict[str, Any]]]:
    """The rows that have a load, read, and grouped so that each group states the same keys in the same way."""
    kinds: dict[object, dict[int, dict[str, Any]]] = {}
    for line, row in rows.items():
        try:
            read = _in_si(readable(row), len(rows) in A_ROW_AN_HOUR)
        except InputError as error:
            problem = error.problems[0]
            if file:
                raise InputError(replace(problem, file=file, line=line)) from None
            raise InputError(replace(problem, field=f"{_FIELD}.{line}")) from None
        if read:
            kind = frozenset((key, type(value)) for key, value in read.items())
            kinds.setdefault(kind, {})[line] = read
    return list(kinds.values())


def _in_si(row: Changes, is_hourly: bool) -> dict[str, Any]:
    """A row's values as a spec would read them. It is empty for hours in which the chiller is off."""
    loads = [key for key in _LOAD_KEYS if key in row]
    if not loads:
        raise refuse("each row needs a load or a capacity, and this one has none", "give 0 where it is off", "load")
    if len(loads) > 1:
        raise refuse("each row needs a load or a capacity, and not both", "give one of them", "load")
    if "hours" not in row and not is_hourly:
        raise refuse(
            "each row needs its hours", "add them, or each row's time, or a row for each of 8760 hours", "hours"
        )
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
    bins = [np.array([peak]) for peak in peaks]
    if len(rest := np.delete(np.arange(len(rows.hours)), peaks)):
        bins.append(rest)
    widths = [spreads(each) for each in bins]
    while len(bins) < count and np.max(widths) > 1e-12:
        widest = int(np.max(widths, 1).argmax())
        members = bins.pop(widest)
        axis = widths.pop(widest).argmax()
        is_above = about_the_mean(members)[axis] > 0
        for half in (members[is_above], members[~is_above]):
            bins.append(half)
            widths.append(spreads(half))
    means = np.array([np.average(table[:, each], 1, rows.hours[each]) for each in bins]).T
    most_typical = [members[(about_the_mean(members) ** 2).sum(0).argmin()] for members in bins]
    places = [rows.places[row] for row in most_typical]
    hours = np.array([rows.hours[each].sum() for each in bins])
    return Bins(hours, dict(zip(rows.values, means, strict=True)), rows.example, places)
