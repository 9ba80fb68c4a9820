"""A machine's log as operating points: read, with its off periods dropped, and averaged over its plateaus."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.files.headers import Column, Headers
from hxdesign.files.tables import Table, read_table
from hxdesign.fitting.log_headers import recognise
from hxdesign.fitting.plateaus import FLOW_BAND, PLATEAU_BAND, plateaus, times_of, trimmed_mean
from hxdesign.fitting.readings import WATER_COLUMNS, reason
from hxdesign.fitting.records import LeftOut
from hxdesign.spec.derived import Derived
from hxdesign.units.expressions import ATMOSPHERE
from hxdesign.units.fields import name_key
from hxdesign.units.values import VolumeFlow, to_flow, to_si

# A machine is off where its water changes by less than this, in kelvin, or flows at under this share of the usual.
_LEAST_CHANGE, _LEAST_FLOW = 0.1, 0.05
_USUAL_APPROACH = 5.0


_COLUMNS = (*WATER_COLUMNS, Column("approach", "temperature difference", ("approach_temperature",), is_optional=True))
_OF_SATURATION = ("T_sat", "p_sat", "approach")


@dataclass(frozen=True)
class Logged:
    """One entry of each array for each point, in SI."""

    BATCHED: ClassVar[bool] = True

    line: Array
    time: Array
    file: str
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.line)

    def without(self, reasons: Mapping[int, str]) -> Self:
        """Raises InputError if no point is left."""
        left_out = (*self.left_out, *(LeftOut(int(self.line[index]), why) for index, why in reasons.items()))
        if len(reasons) == len(self):
            first = min(left_out, key=lambda point: point.line)
            message = f"has no usable points; here, {first.reason.rstrip('.')}"
            fix = "check that each column is the one meant, and its unit; --column names them"
            raise refuse(message, fix, file=self.file, line=first.line)
        return replace(take(self, np.delete(np.arange(len(self)), list(reasons))), left_out=left_out)

    def averaged(self, temperatures: Sequence[Array], flows: Sequence[Array], band: float = PLATEAU_BAND) -> Self:
        """One point for each run of rows over which these stay level, the temperatures within `band` kelvin."""
        signals = [*np.divide(temperatures, band), *np.log(flows) / FLOW_BAND]
        runs = plateaus(np.array(signals), self.time, self.file)
        means: dict[str, Any] = {
            name: np.array([trimmed_mean(values[run]) for run in runs])
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        means["line"] = self.line[[run[0] for run in runs]]
        note = f"{len(runs)} steady plateaus were averaged, from {sum(map(len, runs))} of {len(self)} running rows."
        return replace(self, notes=(note, *self.notes), **means)

    def spaced(self, most: int) -> Self:
        if len(self) <= most:
            return self
        note = f"{most} evenly spaced rows of {len(self)} are used. --steady averages them all instead."
        return replace(take(self, spaced(len(self), most)), notes=(note, *self.notes))


def spaced(count: int, most: int) -> Array:
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


@dataclass(frozen=True)
class Log(Logged):
    """Of one vessel. `feed` is NaN where it was not logged."""

    inlet: Array
    outlet: Array
    flow: Array
    saturation: Array
    feed: Array
    looks_like_gauge: bool = False


class Reader:
    """A log's columns in SI, and why some of its rows cannot be used."""

    def __init__(
        self, path: Path, columns: Sequence[Column], named: Mapping[str, str], recognise: Callable[[str], str | None]
    ) -> None:
        self.table = read_table(path, Headers(columns, named, recognise))
        self.reasons: dict[int, str] = {}
        self.notes = self.table.notes

    def has(self, name: str) -> bool:
        return name in self.table and not self.table.is_empty(name)

    def first_of(self, *names: str) -> str:
        if found := next(filter(self.has, names), None):
            return found
        fix = f"name it with --column '{names[0]}=HEADER [unit]'"
        raise self.table.refusal("this column is missing or empty", fix, " or ".join(names))

    def drop(self, rows: Array, why: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.reasons.setdefault(row, why)

    def column(self, name: str, read: Callable[[str], float] | None = None) -> Array:
        values, faults = self.table.numbers(name, read or partial(to_si, kind=self.table.found[name].column.kind or ""))
        self.reasons |= {row: reason(error) for row, error in faults.items() if row not in self.reasons}
        self.drop(np.isnan(values), f"{name}: is empty")
        return values

    def flow(self, name: str, density: Array, usual: float = math.nan) -> Array:
        """By mass. `usual` is the spec's own."""
        if not self.has(name) and math.isfinite(usual):
            note = f"The log has no {name}, so the spec's is used. An error in it goes straight into the fit."
            self.notes = (note, *self.notes)
            return np.full(len(self.table), usual)
        by_mass, by_volume = (
            self.column(self.first_of(name), partial(_flow, by_volume=side)) for side in (False, True)
        )
        return np.asarray(by_mass + by_volume * density)

    def drop_off(self, change: Array, *flows: Array) -> Array:
        """Returns the rows in which the machine runs."""
        running = np.abs(change) >= _LEAST_CHANGE
        for flow in flows:
            running &= flow >= _LEAST_FLOW * (np.median(flow[flow > 0]) if (flow > 0).any() else math.inf)
        self.drop(~running, "the machine is off")
        return np.asarray(running)

    def common(self) -> tuple[Array, Array, str, tuple[LeftOut, ...], tuple[str, ...]]:
        """The fields of any log."""
        return np.array([line for line, _ in self.table.rows]), times_of(self.table), self.table.file, (), self.notes


def spelt_out(named: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    names = {name_key(column.name): column.name for column in columns}
    for name in named:
        if name_key(name) not in names:
            raise refuse(f"unknown column {quoted(name)}", suggest(name, names.values()), "columns")
    return {names[name_key(name)]: header for name, header in named.items()}


def read_log(path: Path, derived: Derived, named: Mapping[str, str], steady: bool) -> Log:
    named = spelt_out(named, _COLUMNS)
    rivals = set(_OF_SATURATION) - set(named) if set(_OF_SATURATION) & set(named) else set()
    columns = [column for column in _COLUMNS if column.name not in rivals]
    log = _running(Reader(path, columns, named, partial(recognise, derived.spec.kind)), derived)
    return log.averaged([log.inlet, log.outlet, log.saturation], [log.flow]) if steady else log


def _running(reader: Reader, derived: Derived) -> Log:
    fluid, table = derived.refrigerant, reader.table
    inlet, outlet = (reader.column(reader.first_of(name)) for name in ("T_in", "T_out"))
    name, gauge = reader.first_of(*_OF_SATURATION), False
    flow = reader.flow("flow", derived.liquid.density(inlet), derived.balance.flow)
    running, saturation = reader.drop_off(inlet - outlet, flow), reader.column(name)
    if name == "approach":
        saturation = outlet - derived.sign * saturation
    elif name == "p_sat":
        saturation, if_gauge = (fluid.temperature_at(np.maximum(saturation + extra, 1e-9)) for extra in (0, ATMOSPHERE))
        is_absolute = not table.found["p_sat"].unit or to_si(f"0 {table.found['p_sat'].unit}", "pressure") == 0
        if is_absolute and running.any():
            gauge = _is_gauge(table, *(derived.sign * (outlet - each)[running] for each in (saturation, if_gauge)))
    feed = np.full(len(table), np.nan)
    if reader.has("feed"):
        feed = reader.flow("feed", fluid.value("liquid_density", saturation))
        reader.drop(feed <= 0, "feed: is not above zero")
    log = Log(*reader.common(), inlet, outlet, flow, saturation, feed, gauge)
    return log.without(impossible_points(log, derived) | reader.reasons)


def impossible_points(log: Log, derived: Derived) -> dict[int, str]:
    fluid = derived.refrigerant
    approach, entering = (derived.sign * (water - log.saturation) for water in (log.outlet, log.inlet))
    faults = {
        "T_out: does not lie between T_in and the saturation temperature": ~((approach > 0) & (approach < entering)),
        f"T_sat: is outside the table of {fluid.name}": (log.saturation <= fluid.lowest)
        | (log.saturation >= fluid.highest),
    }
    return {row: why for why, rows in faults.items() for row in np.flatnonzero(rows).tolist()}


def _flow(text: str, by_volume: bool) -> float:
    flow = to_flow(text)
    if isinstance(flow, VolumeFlow):
        return flow.cubic_metres_per_second * by_volume
    return flow * (not by_volume)


def _is_gauge(table: Table, approaches: Array, if_gauge: Array) -> bool:
    """Whether the approaches would be likelier if the pressures were gauge. Refuses if they must be."""
    if not 0 < np.nanmedian(if_gauge) < _USUAL_APPROACH:
        return False
    if np.nanmedian(approaches) > 0:
        return bool(np.nanmedian(approaches) > _USUAL_APPROACH)
    unit = table.found["p_sat"].unit or "kPa"
    raise (
        refuse(
            "the pressures look like gauge: taken as absolute, the heat would flow from cold to hot",
            f"if they are, write the unit as [{unit} g], in the header or with --column",
            "p_sat",
            table.file,
            table.header_line,
        )
    )
