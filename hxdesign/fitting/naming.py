"""One refusal for all the columns of a log that cannot be read, with the options that would name them."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping, Sequence

import numpy as np

from hxdesign.errors import InputError, Problem, quoted
from hxdesign.files.headers import Column, name_and_unit
from hxdesign.files.tables import NO_UNIT, Table, with_encoding
from hxdesign.fitting.log_headers import is_undirected, of_each_compressor
from hxdesign.units.values import to_si

# A scale is offered only if it alone puts every temperature within this many kelvin of the spec's.
_NEAR = 25.0
# A unit of flow is offered only if it alone puts the flow within these shares of the spec's.
_FLOW_SHARES = (0.2, 2.0)
# These units of flow go with each scale of temperature. Each has its size in kg/s of water, near enough to tell it by.
_FLOWS = {"F": {"gpm": 0.063, "lb/h": 1.26e-4}, "C": {"m3/h": 0.278, "l/s": 1.0, "l/min": 0.0167}}
_MOST_LISTED = 30


class ColumnsError(InputError):
    """The last problem sums up the others. `columns` is what to name, with HEADER and UNIT where we cannot tell."""

    columns: dict[str, str]


def shell_word(text: str) -> str:
    """Quote a word of a command. Double quotes serve in every usual shell, unless it would expand what they hold."""
    if re.fullmatch(r"[\w./:=+-]+", text):
        return text
    if os.name == "nt":
        return '"' + text.replace('"', '""') + '"'
    return shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"'


def options(columns: Mapping[str, str]) -> str:
    return " ".join(f"--column {shell_word(f'{name}={header}')}" for name, header in columns.items())


def listed(headers: Sequence[str]) -> str:
    more = f" and {len(headers) - _MOST_LISTED} more" if len(headers) > _MOST_LISTED else ""
    return ", ".join(map(quoted, headers[:_MOST_LISTED])) + more


def refusal(
    table: Table, missing: Sequence[Sequence[str]], columns: Mapping[str, Column], usual: Mapping[str, float]
) -> ColumnsError:
    """Refuse a log. Each of `missing` is a group of columns of which one is needed, and `usual` is the spec's in SI."""
    faults = {name: unread.why for name, unread in table.unread.items() if unread.is_refused}
    for group in missing:
        if seen := next((name for name in group if name in table.unread), None):
            faults[seen] = table.unread[seen].why
        else:
            others = f", and there is no {' or '.join(group[1:])} in its place" if group[1:] else ""
            faults[group[0]] = f"this column is missing or empty{others}"
    # The log must be named anyway, so the columns that would be passed over for want of a unit are offered too.
    offered = {name: each for name, each in suggestions(table, columns, usual).items() if "[UNIT]" not in each}
    wanted = dict.fromkeys(faults, "HEADER [UNIT]") | suggestions(table, columns, usual)
    wanted = {name: wanted[name] for name in columns if name in faults or name in offered}
    if "power" in faults and "power" not in table.unread and (parts := of_each_compressor(table.header)):
        faults["power"] = f"no one column has it, but {listed(parts)} may add up to it"
        has_units = all(name_and_unit(part, columns["power"])[1] for part in parts)
        wanted["power"] = "+".join(parts) + ("" if has_units else " [UNIT]")

    summary = f"{len(faults)} of its columns must be named"
    fix = f"add {options(wanted)}"
    if any("HEADER" in each for each in wanted.values()):
        if table.unused:
            summary += f"; the headers that were not read are {listed([table.header[place] for place in table.unused])}"
        # The column that is missing may be one that was taken for another, as LCWT may be of either water.
        if table.guesses:
            summary += f"; we read {table.guesses}"
    if any(table.unread[name].why == NO_UNIT for name in offered):
        summary += "; check the units below, which are those that bring the readings near the spec's"
    problems = [Problem(faults[name], "", name, table.file, table.header_line) for name in columns if name in faults]
    error = ColumnsError(*problems, Problem(summary, with_encoding(fix, table.header), "", table.file))
    error.columns = wanted
    return error


def suggestions(table: Table, columns: Mapping[str, Column], usual: Mapping[str, float]) -> dict[str, str]:
    """For each column that was found once but not read, its 'HEADER [unit]'. The unit is UNIT if it is in doubt."""
    places = {name: each.places[0] for name, each in table.unread.items() if len(each.places) == 1}
    medians = {
        name: float(np.median(numbers))
        for name, place in places.items()
        if table.unread[name].why == NO_UNIT and name in usual
        if (numbers := [number for number in table.plain_numbers(place) if number])
    }
    for inlet, outlet in (("chw_in", "chw_out"), ("cw_in", "cw_out"), ("T_in", "T_out")):
        is_a_pair = all(end in medians and is_undirected(table.header[places[end]]) for end in (inlet, outlet))
        # Of a supply and a return, the readings say which enters.
        if is_a_pair and (medians[outlet] > medians[inlet]) != (usual[outlet] > usual[inlet]):
            places[inlet], places[outlet] = places[outlet], places[inlet]
    temperatures = {name: value for name, value in medians.items() if columns[name].kind == "temperature"}
    scales = [
        scale
        for scale in ("F", "C", "K")
        if all(
            abs(to_si(f"{value} {scale}", "temperature") - usual[name]) < _NEAR for name, value in temperatures.items()
        )
    ]
    scale = scales[0] if len(scales) == 1 else ""
    units = dict.fromkeys(temperatures, scale)
    low, high = _FLOW_SHARES
    for name, value in medians.items():
        if columns[name].kind == "mass flow":
            fitting = [unit for unit, size in _FLOWS.get(scale, {}).items() if low < value * size / usual[name] < high]
            units[name] = fitting[0] if len(fitting) == 1 else ""
    return {name: f"{table.header[place]} [{units.get(name) or 'UNIT'}]" for name, place in places.items()}
