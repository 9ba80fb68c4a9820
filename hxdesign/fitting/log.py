"""A machine's log as operating points: read, with its off periods dropped, and averaged over its plateaus."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.files.headers import Headers
from hxdesign.files.tables import Table, read_table
from hxdesign.fitting.log_headers import recognise
from hxdesign.fitting.readings import WATER_COLUMNS, reason
from hxdesign.fitting.records import LeftOut
from hxdesign.spec.derived import Derived
from hxdesign.units.expressions import ATMOSPHERE
from hxdesign.units.fields import name_key
from hxdesign.units.values import VolumeFlow, to_flow, to_si

# A machine is off where its water changes by less than this, in kelvin, or flows at under this share of the usual.
_LEAST_CHANGE, _LEAST_FLOW = 0.1, 0.05
# A plateau is at least this many rows, over which each temperature stays within this band in kelvin, and the flow
# within this share. Its first rows are still settling, and are dropped.
PLATEAU_ROWS, PLATEAU_BAND, _FLOW_BAND, _SETTLING = 10, 0.5, 0.04, 0.25
# In a long log, a plateau is at least this share of the longest ones: a slow ramp is a string of short ones.
_PLATEAU_SHARE = 0.3
# A ramp that fills the band moves by 3/8 of it between the halves of what is kept. A plateau moves by half of that.
_DRIFT = 3 / 16
_USUAL_APPROACH = 5.0


@dataclass(frozen=True)
class Log:
    """One entry for each point, in SI. `feed` is NaN where it was not logged."""

    BATCHED: ClassVar[bool] = True

    line: Array
    inlet: Array
    outlet: Array
    flow: Array
    saturation: Array
    feed: Array
    file: str
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    looks_like_gauge: bool = False

    def __len__(self) -> int:
        return len(self.line)

    def without(self, reasons: Mapping[int, str]) -> Log:
        """Raises InputError if no point is left."""
        left_out = (*self.left_out, *(LeftOut(int(self.line[index]), why) for index, why in reasons.items()))
        if len(reasons) == len(self):
            first = min(left_out, key=lambda point: point.line)
            message = f"has no usable points; here, {first.reason.rstrip('.')}"
            fix = "check that each column is the one meant, and its unit; --column names them"
            raise refuse(message, fix, file=self.file, line=first.line)
        return replace(take(self, np.delete(np.arange(len(self)), list(reasons))), left_out=left_out)


def read_log(path: Path, derived: Derived, named: Mapping[str, str], steady: bool) -> Log:
    names = {name_key(column.name): column.name for column in WATER_COLUMNS}
    for name in named:
        if name_key(name) not in names:
            raise refuse(f"unknown column {quoted(name)}", suggest(name, names.values()), "columns")
    named = {names[name_key(name)]: header for name, header in named.items()}
    rival = {"T_sat": "p_sat", "p_sat": "T_sat"}
    columns = [column for column in WATER_COLUMNS if column.name in named or rival.get(column.name) not in named]
    table = read_table(path, Headers(columns, named, partial(recognise, derived.spec.kind)))
    for needed in (["T_in"], ["T_out"], ["T_sat", "p_sat"]):
        if not any(name in table for name in needed):
            fix = f"name it with --column '{needed[0]}=HEADER [unit]'"
            raise refuse("this column is missing", fix, " or ".join(needed), table.file, table.header_line)
    log = _running(table, derived)
    return _plateaus(log) if steady else log


def _running(table: Table, derived: Derived) -> Log:
    fluid, liquid = derived.refrigerant, derived.liquid
    reasons: dict[int, str] = {}

    def drop(rows: Array, why: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            reasons.setdefault(row, why)

    def column(name: str, read: partial[float]) -> Array:
        values, faults = table.numbers(name, read)
        reasons.update({row: reason(error) for row, error in faults.items() if row not in reasons})
        drop(np.isnan(values), f"{name}: is empty")
        return values

    def flow_of(name: str, density: Array) -> Array:
        by_mass, by_volume = (column(name, partial(_flow, by_volume=side)) for side in (False, True))
        return np.asarray(by_mass + by_volume * density)

    inlet, outlet = (column(name, partial(to_si, kind="temperature")) for name in ("T_in", "T_out"))
    notes, gauge = table.notes, False
    if "flow" in table and not table.is_empty("flow"):
        flow = flow_of("flow", liquid.density(inlet))
    elif math.isfinite(derived.balance.flow):
        flow = np.full(len(table), derived.balance.flow)
        notes = ("The log has no flow, so the spec's is used. An error in it goes straight into the fit.", *notes)
    else:
        fix = "give water.flow in the spec, or name the column with --column 'flow=HEADER [unit]'"
        raise refuse("this column is missing", fix, "flow", table.file, table.header_line)
    usual = np.median(flow[flow > 0]) if (flow > 0).any() else math.inf
    running = (np.abs(inlet - outlet) >= _LEAST_CHANGE) & (flow >= _LEAST_FLOW * usual)
    drop(~running, "the machine is off")
    if "T_sat" in table:
        saturation = column("T_sat", partial(to_si, kind="temperature"))
    else:
        pressure = column("p_sat", partial(to_si, kind="pressure"))
        saturation, if_gauge = (fluid.temperature_at(np.maximum(pressure + extra, 1e-9)) for extra in (0, ATMOSPHERE))
        is_absolute = not table.found["p_sat"].unit or to_si(f"0 {table.found['p_sat'].unit}", "pressure") == 0
        if is_absolute and running.any():
            gauge = _is_gauge(table, *(derived.sign * (outlet - each)[running] for each in (saturation, if_gauge)))
    feed = np.full(len(table), np.nan)
    if "feed" in table:
        feed = flow_of("feed", fluid.value("liquid_density", saturation))
        drop(feed <= 0, "feed: is not above zero")
    drop((saturation <= fluid.lowest) | (saturation >= fluid.highest), f"T_sat: is outside the table of {fluid.name}")
    approach, entering = (derived.sign * (water - saturation) for water in (outlet, inlet))
    drop(~((approach > 0) & (approach < entering)), "T_out: does not lie between T_in and the saturation temperature")
    lines = np.array([table.line(row) for row in range(len(table))])
    return Log(lines, inlet, outlet, flow, saturation, feed, table.file, (), notes, gauge).without(reasons)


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


def _plateaus(log: Log) -> Log:
    """Each run of rows that stays within the bands and does not drift, as the mean of its middle values."""
    signals = np.array([log.inlet, log.outlet, log.saturation]) / PLATEAU_BAND
    signals = np.vstack((signals, np.log(log.flow) / _FLOW_BAND))
    if len(log) >= PLATEAU_ROWS:  # a median of three, so that one stray reading does not end a plateau
        signals[:, 1:-1] = np.median([signals[:, :-2], signals[:, 1:-1], signals[:, 2:]], axis=0)
    runs, start = [], 0
    low = high = signals[:, 0].tolist()
    for row, values in enumerate(signals.T.tolist()):
        low, high = list(map(min, low, values)), list(map(max, high, values))
        if any(top - bottom > 1 for bottom, top in zip(low, high, strict=True)):
            runs.append(range(start, row))
            start, low, high = row, values, values
    runs = [run for run in (*runs, range(start, len(log))) if len(run) >= PLATEAU_ROWS]
    shortest = _PLATEAU_SHARE * min(np.quantile([len(run) for run in runs] or [0], 0.9), 10 * PLATEAU_ROWS)
    kept = [run[int(_SETTLING * len(run)) :] for run in runs if len(run) >= shortest]
    kept = [run for run in kept if _drift(signals[:, run.start : run.stop]) <= _DRIFT]
    if not kept:
        message = f"has no {PLATEAU_ROWS} rows together whose temperatures stay level within {PLATEAU_BAND:g} K"
        raise refuse(message, "leave out --steady if each row is a steady point", file=log.file)
    means: dict[str, Any] = {
        name: np.array([_trimmed_mean(getattr(log, name)[run.start : run.stop]) for run in kept])
        for name in ("inlet", "outlet", "flow", "saturation", "feed")
    }
    note = f"{len(kept)} steady plateaus were averaged, from {sum(map(len, kept))} of {len(log)} running rows."
    return replace(log, line=log.line[[run.start for run in kept]], notes=(note, *log.notes), **means)


def _drift(signals: Array) -> float:
    first, second = np.array_split(signals, 2, axis=1)
    return float(np.abs(second.mean(1) - first.mean(1)).max())


def _trimmed_mean(values: Array) -> float:
    """Without the highest and the lowest tenth, where a logger's stray readings are."""
    ends = max(len(values) // 10, 1)
    return float(np.sort(values)[ends:-ends].mean())
