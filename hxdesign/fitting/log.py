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

# A machine is off where its water changes by fewer kelvin than this.
_LEAST_CHANGE = 0.1
# It is off too where a flow is under this share of its median.
_LEAST_FLOW = 0.05
# An approach of more kelvin than this raises the suspicion that the logged pressures are gauge.
_USUAL_APPROACH = 5.0

_COLUMNS = (*WATER_COLUMNS, Column("approach", "temperature difference", ("approach_temperature",), is_optional=True))
# Any one of these columns gives the saturation temperature.
_OF_SATURATION = ("T_sat", "p_sat", "approach")


@dataclass(frozen=True)
class Logged:
    """What the logs of a vessel and of a chiller share. Each array has one entry for each point, in SI."""

    BATCHED: ClassVar[bool] = True

    line: Array
    time: Array
    file: str
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.line)

    def without(self, reasons: Mapping[int, str]) -> Self:
        """The log without these points, which are kept in `left_out`. It raises InputError if no point remains."""
        left_out = (*self.left_out, *(LeftOut(int(self.line[index]), why) for index, why in reasons.items()))
        if len(reasons) == len(self):
            first = min(left_out, key=lambda point: point.line)
            message = f"has no usable points; here, {first.reason.rstrip('.')}"
            fix = "check that each column is the one meant, and its unit; --column names them"
            raise refuse(message, fix, file=self.file, line=first.line)
        return replace(take(self, np.delete(np.arange(len(self)), list(reasons))), left_out=left_out)

    def averaged(self, temperatures: Sequence[Array], flows: Sequence[Array], band: float = PLATEAU_BAND) -> Self:
        """One point for each run of rows that is steady: its flows stay level, and its temperatures within `band` K."""
        signals = np.vstack((np.divide(temperatures, band), np.log(flows) / FLOW_BAND))
        runs = plateaus(signals, self.time, self.file)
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
    """The indices of up to `most` evenly spaced items of `count`."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).round().astype(int))


@dataclass(frozen=True)
class Log(Logged):
    """The log of one vessel. `feed` is NaN where it was not logged."""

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
        """A column of flow, by mass. If the log has no such column, the spec's `usual` flow stands in."""
        if not self.has(name) and math.isfinite(usual):
            note = f"The log has no {name}, so the spec's is used. An error in it goes straight into the fit."
            self.notes = (note, *self.notes)
            return np.full(len(self.table), usual)
        # Each cell may have a unit of its own, and counts in just one of the two.
        by_mass = self.column(self.first_of(name), _mass_flow)
        by_volume = self.column(name, _volume_flow)
        return np.asarray(by_mass + by_volume * density)

    def drop_off(self, change: Array, *flows: Array) -> Array:
        """Drop the rows in which the machine is off, and return which rows it runs in."""
        running = np.abs(change) >= _LEAST_CHANGE
        for flow in flows:
            usual = np.median(flow[flow > 0]) if (flow > 0).any() else math.inf
            running &= flow >= _LEAST_FLOW * usual
        self.drop(~running, "the machine is off")
        return np.asarray(running)

    def common(self) -> tuple[Array, Array, str, tuple[LeftOut, ...], tuple[str, ...]]:
        """The fields of `Logged`, in their order."""
        lines = np.array([line for line, _ in self.table.rows])
        return lines, times_of(self.table), self.table.file, (), self.notes


def spelt_out(named: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    """The user's headers by column, with each column's name spelt as we spell it. An unknown name is refused."""
    names = {name_key(column.name): column.name for column in columns}
    for name in named:
        if name_key(name) not in names:
            raise refuse(f"unknown column {quoted(name)}", suggest(name, names.values()), "columns")
    return {names[name_key(name)]: header for name, header in named.items()}


def read_log(path: Path, derived: Derived, named: Mapping[str, str], steady: bool) -> Log:
    named = spelt_out(named, _COLUMNS)
    columns = list(_COLUMNS)
    if any(name in named for name in _OF_SATURATION):
        # The source of saturation that the user named wins over any other that the log has.
        columns = [column for column in columns if column.name in named or column.name not in _OF_SATURATION]
    log = _running(Reader(path, columns, named, partial(recognise, derived.spec.kind)), derived)
    return log.averaged([log.inlet, log.outlet, log.saturation], [log.flow]) if steady else log


def _running(reader: Reader, derived: Derived) -> Log:
    """The rows in which the machine runs, and whose readings are possible."""
    fluid = derived.refrigerant
    table = reader.table
    inlet = reader.column(reader.first_of("T_in"))
    outlet = reader.column(reader.first_of("T_out"))
    source = reader.first_of(*_OF_SATURATION)
    flow = reader.flow("flow", derived.liquid.density(inlet), derived.balance.flow)
    running = reader.drop_off(inlet - outlet, flow)

    logged = reader.column(source)
    looks_like_gauge = False
    if source == "T_sat":
        saturation = logged
    elif source == "approach":
        saturation = outlet - derived.sign * logged
    else:
        saturation = fluid.temperature_at(np.maximum(logged, 1e-9))
        if_gauge = fluid.temperature_at(np.maximum(logged + ATMOSPHERE, 1e-9))
        unit = table.found["p_sat"].unit
        is_absolute = not unit or to_si(f"0 {unit}", "pressure") == 0
        if is_absolute and running.any():
            approaches = derived.sign * (outlet - saturation)[running]
            approaches_if_gauge = derived.sign * (outlet - if_gauge)[running]
            looks_like_gauge = _is_gauge(table, approaches, approaches_if_gauge)

    feed = np.full(len(table), np.nan)
    if reader.has("feed"):
        feed = reader.flow("feed", fluid.value("liquid_density", saturation))
        reader.drop(feed <= 0, "feed: is not above zero")
    log = Log(
        *reader.common(),
        inlet=inlet,
        outlet=outlet,
        flow=flow,
        saturation=saturation,
        feed=feed,
        looks_like_gauge=looks_like_gauge,
    )
    return log.without(impossible_points(log, derived) | reader.reasons)


def impossible_points(log: Log, derived: Derived) -> dict[int, str]:
    """The points that no exchanger could give, each with its reason."""
    fluid = derived.refrigerant
    approach = derived.sign * (log.outlet - log.saturation)
    entering = derived.sign * (log.inlet - log.saturation)
    is_between = (approach > 0) & (approach < entering)
    is_off_table = (log.saturation <= fluid.lowest) | (log.saturation >= fluid.highest)
    faults = {
        "T_out: does not lie between T_in and the saturation temperature": ~is_between,
        f"T_sat: is outside the table of {fluid.name}": is_off_table,
    }
    return {row: why for why, rows in faults.items() for row in np.flatnonzero(rows).tolist()}


def _mass_flow(text: str) -> float:
    flow = to_flow(text)
    return 0.0 if isinstance(flow, VolumeFlow) else flow


def _volume_flow(text: str) -> float:
    flow = to_flow(text)
    return flow.cubic_metres_per_second if isinstance(flow, VolumeFlow) else 0.0


def _is_gauge(table: Table, approaches: Array, if_gauge: Array) -> bool:
    """Whether the approaches would be likelier if the pressures were gauge. If they must be, the log is refused."""
    if not 0 < np.nanmedian(if_gauge) < _USUAL_APPROACH:
        return False
    if np.nanmedian(approaches) > 0:
        return bool(np.nanmedian(approaches) > _USUAL_APPROACH)
    unit = table.found["p_sat"].unit or "kPa"
    raise refuse(
        "the pressures look like gauge: taken as absolute, the heat would flow from cold to hot",
        f"if they are, write the unit as [{unit} g], in the header or with --column",
        "p_sat",
        file=table.file,
        line=table.header_line,
    )
