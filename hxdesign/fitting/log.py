"""A machine's log as operating points: read, with its off periods dropped, and averaged over its plateaus."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.errors import quoted, refuse
from hxdesign.files.headers import Column, Headers
from hxdesign.files.tables import Table
from hxdesign.fitting.log_headers import recognise, shorthand
from hxdesign.fitting.log_reader import Reader, spelt_out
from hxdesign.fitting.naming import options
from hxdesign.fitting.plateaus import FLOW_BAND, PLATEAU_BAND, plateaus, trimmed_mean
from hxdesign.fitting.readings import WATER_COLUMNS
from hxdesign.fitting.records import LeftOut
from hxdesign.results.record import Notice
from hxdesign.spec.derived import Derived
from hxdesign.units.display import mark
from hxdesign.units.expressions import ATMOSPHERE
from hxdesign.units.values import to_si

# Two readings of the saturation temperature agree within this many kelvin.
_AGREEING = 0.3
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
    warnings: tuple[Notice, ...]
    """These say what was assumed, passed over or found frozen as the log was read."""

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


def read_log(path: Path, derived: Derived, named: Mapping[str, str], steady: bool) -> Log:
    named = spelt_out(named, _COLUMNS)
    columns = list(_COLUMNS)
    if any(name in named for name in _OF_SATURATION):
        # The source of saturation that the user named wins over any other that the log has.
        columns = [column for column in columns if column.name in named or column.name not in _OF_SATURATION]
    kind = derived.spec.kind
    headers = Headers(columns, named, partial(recognise, kind), partial(shorthand, kind))
    # These need only be near enough to tell a scale of temperature by, and which way the water goes.
    inlet = float(derived.inlet)
    usual = {"T_in": inlet, "T_out": inlet - derived.sign, "T_sat": inlet, "flow": float(derived.balance.flow)}
    reader = Reader(path, headers, kind, usual)
    sources = [name for name in _OF_SATURATION if name in headers.columns]
    reader.require(["T_in"], ["T_out"], sources, *([] if math.isfinite(usual["flow"]) else [["flow"]]))
    reader.direct("T_in", "T_out", is_warmed=not derived.evaporator)
    log = _running(reader, derived)
    return log.averaged([log.inlet, log.outlet, log.saturation], [log.flow]) if steady else log


def _running(reader: Reader, derived: Derived) -> Log:
    """The rows in which the machine runs, and whose readings are possible."""
    fluid = derived.refrigerant
    table = reader.table
    inlet = reader.column("T_in")
    outlet = reader.column("T_out")
    source, *others = filter(reader.has, _OF_SATURATION)
    flow = reader.flow("flow", derived.liquid.density(inlet))
    running = reader.drop_off(inlet - outlet, flow)

    def as_saturation(name: str, logged: Array) -> Array:
        if name == "p_sat":
            return np.asarray(fluid.temperature_at(np.maximum(logged, 1e-9)))
        return logged if name == "T_sat" else outlet - derived.sign * logged

    logged = reader.column(source)
    saturation = as_saturation(source, logged)
    looks_like_gauge = False
    if source == "p_sat":
        if_gauge = as_saturation(source, logged + ATMOSPHERE)
        unit = table.found["p_sat"].unit
        is_absolute = not unit or to_si(f"0 {unit}", "pressure") == 0
        if is_absolute and running.any():
            approaches = derived.sign * (outlet - saturation)[running]
            approaches_if_gauge = derived.sign * (outlet - if_gauge)[running]
            looks_like_gauge = _is_gauge(table, approaches, approaches_if_gauge)
    for other in others:
        gaps = (as_saturation(other, reader.peek(other)) - saturation)[running]
        gaps = gaps[np.isfinite(gaps)]
        if len(gaps) and (gap := abs(float(np.median(gaps)))) > _AGREEING:
            text = f"{quoted(table.heading(other))} is passed over for {quoted(table.heading(source))}, and they differ"
            fix = f"If it is the better reading, add {options({other: table.heading(other)})}."
            reader.warnings.append(
                Notice._of("unused-column", f"{text} by {mark(gap, 'temperature difference')}. {fix}")
            )

    feed = np.full(len(table), np.nan)
    if reader.has("feed"):
        feed = reader.flow("feed", fluid.value("liquid_density", saturation))
        reader.drop(feed <= 0, "feed: is not above zero")
    reader.drop_frozen(flow * np.abs(inlet - outlet), {"T_sat": outlet, "p_sat": outlet})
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
