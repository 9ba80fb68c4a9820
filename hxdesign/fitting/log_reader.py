"""A log's columns in SI: which rows cannot be used, and what had to be assumed or passed over."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.files.headers import Basis, Column, Headers, name_and_unit
from hxdesign.files.tables import read_table
from hxdesign.fitting import frozen
from hxdesign.fitting.log_headers import is_undirected
from hxdesign.fitting.naming import listed, options, refusal, suggestions
from hxdesign.fitting.plateaus import times_of
from hxdesign.fitting.readings import notes_of, reason, table_warnings
from hxdesign.fitting.records import LeftOut
from hxdesign.results.record import Notice
from hxdesign.units.display import mark
from hxdesign.units.fields import name_key
from hxdesign.units.values import VolumeFlow, to_flow, to_si

OFF = "the machine is off"
FROZEN = "is frozen"
# A machine is off where its water changes by fewer kelvin than this.
_LEAST_CHANGE = 0.1
# It is off too where a flow is under this share of its median.
_LEAST_FLOW = 0.05
# A warning names no more frozen runs than this for each column.
_MOST_RUNS = 5


class Reader:
    """`kind` is that of the vessel that was logged, or None for a chiller. `usual` has the spec's value of columns."""

    def __init__(self, path: Path, headers: Headers, kind: str | None, usual: Mapping[str, float]) -> None:
        self.table = read_table(path, headers)
        self.reasons: dict[int, str] = {}
        self.notes: list[str] = []
        self.warnings: list[Notice] = []
        self._columns = headers.columns
        self._kind = kind
        self._usual = usual
        self._read: dict[str, Array] = {}

    def has(self, name: str) -> bool:
        return name in self.table and not self.table.is_empty(name)

    def require(self, *groups: Sequence[str]) -> None:
        """Refuse the log, once, for all its faulty columns and for each group of which it has none."""
        missing = [group for group in groups if not any(map(self.has, group))]
        if missing or any(each.is_refused for each in self.table.unread.values()):
            raise refusal(self.table, missing, self._columns, self._usual)

    def direct(self, inlet: str, outlet: str, is_warmed: bool) -> None:
        """Where two headers say only supply and return, let their readings say which water enters."""
        found = self.table.found
        if not all(self.has(name) and found[name].basis is Basis.SHORTHAND for name in (inlet, outlet)):
            return
        if not all(is_undirected(self.table.heading(name)) for name in (inlet, outlet)):
            return
        rise = self.peek(outlet) - self.peek(inlet)
        if (np.nansum(rise) > 0) != is_warmed:
            swapped = {
                name: replace(found[other], column=found[name].column)
                for name, other in ((inlet, outlet), (outlet, inlet))
            }
            self.table = replace(self.table, found={**found, **swapped})

    def pass_over(self, name: str) -> None:
        found = {key: each for key, each in self.table.found.items() if each.column.name != name}
        self.table = replace(self.table, found=found)

    def drop(self, rows: Array, why: str) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.reasons.setdefault(row, why)

    def peek(self, name: str) -> Array:
        """A column that no row is dropped for. It is NaN where a cell is empty or faulty."""
        read = partial(to_si, kind=self._columns[name].kind or "")
        return np.asarray(sum(self.table.numbers(key, read)[0] for key in self.table.terms(name)))

    def column(self, name: str) -> Array:
        read = partial(to_si, kind=self._columns[name].kind or "")
        terms = {key: self._term(key, read) for key in self.table.terms(name)}
        self._read |= terms
        return np.asarray(sum(terms.values()))

    def _term(self, key: str, read: Callable[[str], float]) -> Array:
        values, faults = self.table.numbers(key, read)
        self.reasons |= {row: reason(error) for row, error in faults.items() if row not in self.reasons}
        self.drop(np.isnan(values), f"{self.table.found[key].column.name}: is empty")
        return values

    def flow(self, name: str, density: Array) -> Array:
        """A column of flow, by mass. If the log has no such column, the spec's flow stands in."""
        if not self.has(name):
            # With no density at all, no row is usable, and the log is refused.
            if np.isfinite(density).any():
                self.warnings.append(Notice._of("assumed-flow", self._assumed(name, float(np.nanmedian(density)))))
            return np.full(len(self.table), self._usual[name])
        total = np.zeros(len(self.table))
        for key in self.table.terms(name):
            # Each cell may have a unit of its own, and counts in just one of the two.
            by_mass, by_volume = self._term(key, _mass_flow), self._term(key, _volume_flow)
            self._read[key] = by_mass + by_volume
            total += by_mass + by_volume * density
        return total

    def _assumed(self, name: str, density: float) -> str:
        flow = mark(self._usual[name] / density, "volume flow")
        text = f"The log has no {name}, so the spec's {flow} is used at every point."
        if name != "chw_flow" or not self.has("capacity"):
            text += " An error in it goes straight into the fit."
        unused = (self.table.header[place] for place in self.table.unused)
        flows = [each for each in unused if "flow" in each.lower() or self._is_a_flow(each, name)]
        if name in self.table.unread:
            flows = [self.table.header[place] for place in self.table.unread[name].places]
        if flows:
            which = "it" if len(flows) == 1 else "one of them"
            header = flows[0] if len(flows) == 1 else "HEADER"
            header += "" if self._is_a_flow(header, name) else " [UNIT]"
            text += f" Not read: {listed(flows)}. If {which} is that flow, add {options({name: header})}."
        return text

    def _is_a_flow(self, header: str, name: str) -> bool:
        return self._columns[name].takes(name_and_unit(header, self._columns[name])[1])

    def drop_off(self, change: Array, *flows: Array) -> Array:
        """Drop the rows in which the machine is off, and return which rows it runs in."""
        running = np.abs(change) >= _LEAST_CHANGE
        for flow in flows:
            usual = np.median(flow[flow > 0]) if (flow > 0).any() else math.inf
            running &= flow >= _LEAST_FLOW * usual
        self.drop(~running, OFF)
        return np.asarray(running)

    def drop_frozen(self, load: Array, leaving: Mapping[str, Array]) -> None:
        """Drop the rows in which a reading is frozen. `leaving` has the water that each saturation column follows."""
        rows = np.delete(np.arange(len(self.table)), list(self.reasons))
        rows = rows[load[rows] > 0]
        if not len(rows):
            return
        log_load = np.log(load[rows])
        read = {key: values[rows] for key, values in self._read.items()}
        columns = {key: self.table.found[key].column for key in read}
        is_measured = frozen.is_measured(read[key] for key in read if columns[key].kind == "temperature")
        for key, values in read.items():
            name = columns[key].name
            runs = frozen.unlikely_runs(values, log_load) if is_measured else []
            if is_measured and name in leaving:
                runs += frozen.impossible_runs(values, leaving[name][rows], frozen.WATER_MOVED_FAR)
            if len(terms := self.table.terms(name)) > 1:
                # One of several compressors or pumps may well stand still.
                whole = np.sum([read[term] for term in terms], axis=0)
                runs = [run for run in runs if values[run.start] > _LEAST_FLOW * whole[run.start]]
            elif name == "power":
                runs += frozen.impossible_runs(values, log_load, frozen.LOAD_MOVED_FAR)
            if runs:
                ordered = sorted(set(runs), key=lambda run: run.start)
                self._drop_runs(key, [rows[run.start : run.stop] for run in ordered], len(rows))

    def _drop_runs(self, key: str, runs: list[Array], usable: int) -> None:
        name = self.table.found[key].column.name
        lines = ", ".join(f"{self.table.line(run[0])} to {self.table.line(run[-1])}" for run in runs[:_MOST_RUNS])
        if len(runs) > _MOST_RUNS:
            lines += f", and in {len(runs) - _MOST_RUNS} more runs"
        text = f"{quoted(self.table.heading(key))} does not change on lines {lines}, while the machine does."
        rows = np.concatenate(runs)
        if len(rows) == usable:
            text += " That is every row, so they are kept, and the fit is no measurement."
        else:
            text += f" Those {len(rows)} rows are left out."
            self.drop(np.isin(np.arange(len(self.table)), rows), f"{name}: {FROZEN}")
        self.warnings.append(Notice._of("frozen-reading", f"{text} Check that sensor."))

    def _passed_over(self) -> Iterator[Notice]:
        """Warn of the temperatures that were known by their headers, but could not be read."""
        unread = {
            name: each for name, each in self.table.unread.items() if "temperature" in str(self._columns[name].kind)
        }
        if not unread:
            return
        offered = suggestions(self.table, self._columns, self._usual)
        whys = [
            f"{quoted(self.table.header[each.places[0]])} ({each.why.removeprefix('this column ')})"
            if name in offered
            else f"{name} ({each.why})"
            for name, each in unread.items()
        ]
        named = {name: offered.get(name, "HEADER [UNIT]") for name in unread}
        text = f"Passed over: {', '.join(whys)}. To use such a column, check its unit and add {options(named)}."
        yield Notice._of("unused-column", text)

    def common(self) -> tuple[Array, Array, str, tuple[LeftOut, ...], tuple[str, ...], tuple[Notice, ...]]:
        """The fields of `Logged`, in their order."""
        table = self.table
        lines = np.array([line for line, _ in table.rows])
        warnings = (*self.warnings, *self._passed_over(), *table_warnings(table, self._kind))
        return lines, times_of(table), table.file, (), (*self.notes, *notes_of(table)), warnings


def spelt_out(named: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    """The user's headers by column, with each column's name spelt as we spell it. An unknown name is refused."""
    names = {name_key(column.name): column.name for column in columns}
    for name in named:
        if name_key(name) not in names:
            raise refuse(f"unknown column {quoted(name)}", suggest(name, names.values()), "columns")
    return {names[name_key(name)]: header for name, header in named.items()}


def _mass_flow(text: str) -> float:
    flow = to_flow(text)
    return 0.0 if isinstance(flow, VolumeFlow) else flow


def _volume_flow(text: str) -> float:
    flow = to_flow(text)
    return flow.cubic_metres_per_second if isinstance(flow, VolumeFlow) else 0.0
