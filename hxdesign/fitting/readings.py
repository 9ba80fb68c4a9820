"""A rig's table as SI readings, with the rows that cannot be used and why."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import InputError, refuse
from hxdesign.files.headers import Column
from hxdesign.files.tables import Table, read_table
from hxdesign.fitting.log_headers import is_of_something_else, says_temperature
from hxdesign.fitting.naming import listed
from hxdesign.fitting.records import LeftOut
from hxdesign.fitting.rig import Rig
from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.results.record import Notice
from hxdesign.units.values import to_flow

MAX_POINTS = 20_000
# These may be given by volume.
_FLOWS = ("flow", "feed", "m_phase")
WATER_COLUMNS = (
    Column("T_in", "temperature", ("inlet_temperature", "water_inlet_temperature", "T_water_in", "water_in", "T_w_in")),
    Column(
        "T_out",
        "temperature",
        ("outlet_temperature", "water_outlet_temperature", "T_water_out", "water_out", "T_w_out"),
    ),
    Column("flow", "mass flow", ("water_flow", "m_water", "m_w", "m_dot", "V_water")),
    Column("T_sat", "temperature", ("saturation_temperature", "refrigerant_saturation_temperature")),
    Column("p_sat", "pressure", ("saturation_pressure", "refrigerant_saturation_pressure")),
    Column("feed", "mass flow", ("feed_flow", "refrigerant_feed_flow", "m_feed", "m_film")),
)
COLUMNS = (
    *WATER_COLUMNS,
    Column("Q_check", "power", ("Q_refrigerant", "Q_ref", "Q_balance", "check_duty")),
    Column("m_phase", "mass flow", ("condensate_flow", "evaporated_flow", "m_cond", "m_evap")),
    Column("dp", "pressure difference", ("pressure_drop", "water_pressure_drop", "delta_p", "Δp", "dp_water")),
    Column("Gamma", "film flow", ("Γ", "film_flow")),
    Column("Re_film", "number", ("film_reynolds", "Re_f", "Re")),
    Column("power", "power", ("heater_power", "Q_el", "P_el")),
    Column("T_wall", "temperature", ("wall_temperature",)),
    Column("q", "heat flux", ("heat_flux",)),
    Column("h", "coefficient", ("h_o", "h_outside", "coefficient", "alpha", "htc")),
    Column("vessel", None, ()),
)


@dataclass(frozen=True)
class Readings:
    method: str
    """The method is "water", "electric" or "reduced"."""
    lines: Array
    values: dict[str, Array]
    """The columns always include T_sat, and an evaporator's Re_film. Q_check and dp are NaN where not measured."""
    left_out: list[LeftOut]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    file: str


def first_of(table: Table, *names: str) -> str:
    """The first of these columns that the table has."""
    for name in names:
        if name in table:
            return name
    raise refuse(
        "none of these columns is there", "add one, with its unit", " or ".join(names), table.file, table.header_line
    )


def read_row(table: Table, row: int, names: list[str], fluid: Refrigerant, liquid: Liquid) -> dict[str, float]:
    """The named cells in SI, with flows by mass, and with T_sat. It raises InputError for a row that cannot be used."""
    values: dict[str, float] = {}
    # Flows are read last, since their densities need the temperatures.
    for name in sorted(names, key=lambda name: name in _FLOWS):
        text = table.text(row, name)
        if text is None:
            raise refuse("is empty", field=name)
        if name in _FLOWS:
            flow = to_flow(text)
            if name == "flow":
                density = liquid.density(values["T_in"])
            else:
                density = fluid.value("liquid_density", values["T_sat"])
            values[name] = flow if isinstance(flow, float) else flow.cubic_metres_per_second * float(density)
        else:
            values[name] = table.number(row, name) or 0.0
        if values[name] <= 0:
            raise refuse("is not above zero", field=name)
        if name == "p_sat":
            values["T_sat"] = float(fluid.temperature_at(values[name]))
    if not fluid.lowest < values["T_sat"] < fluid.highest:
        raise refuse(f"is outside the property table of {fluid.name}", field="T_sat")
    if any(not liquid.lowest < values[name] < liquid.highest for name in ("T_in", "T_out") if name in values):
        raise refuse(f"{liquid.name} is not liquid at this temperature", field="T_in or T_out")
    return values


def reason(error: InputError) -> str:
    """Why a row is left out. An ambiguous number is not a faulty reading, so it stops the fit."""
    problem = error.problems[0]
    if "ambiguous" in problem.message:
        raise error
    return f"{problem.field}: {problem.message}".lstrip(": ")


def notes_of(table: Table) -> tuple[str, ...]:
    """A table's notes, less those that `table_warnings` gives as warnings."""
    return tuple(note for note in table.notes if note not in table.unusual_units)


def table_warnings(table: Table, kind: str | None) -> Iterator[Notice]:
    """Warn of an unusual unit, and of temperatures that are not read. `kind` is the vessel's, or None for a chiller."""
    for doubt in table.unusual_units:
        yield Notice._of("doubtful-unit", f"{doubt}. Write another unit if that is not what you mean.")
    known = {place for each in table.unread.values() for place in each.places}
    unused = [
        table.header[place]
        for place in table.unused
        if place not in known
        and (table.holds(place, "temperature") or says_temperature(table.header[place]))
        and not is_of_something_else(table.header[place], kind)
    ]
    if unused:
        text = f"These temperatures are not used: {listed(unused)}."
        how = "name it with --column" if table.is_a_log else "give it that column's name"
        yield Notice._of("unused-column", f"{text} If one is of the water or of saturation, {how}.")


def read_readings(path: Path, rig: Rig, fluid: Refrigerant, liquid: Liquid) -> Readings:
    table = read_table(path, COLUMNS)
    if len(table) > MAX_POINTS:
        raise refuse(
            f"has more than the limit of {MAX_POINTS} points", "average each steady state into one row", file=table.file
        )
    method, names = _method(table, rig)
    optional = _optional_columns(table) if method == "water" else []
    rows = []
    lines = []
    left_out = []
    for row in range(len(table)):
        if _is_of_other_duty(table, row, rig):
            continue
        try:
            filled = [name for name in optional if table.text(row, name)]
            rows.append(read_row(table, row, names + filled, fluid, liquid))
            lines.append(table.line(row))
        except InputError as error:
            left_out.append(LeftOut(table.line(row), reason(error)))
    values = {
        name: np.array([row.get(name, math.nan) for row in rows])
        for name in {*names, "T_sat", "Q_check", "m_phase", "dp"}
    }
    state = fluid.at(values["T_sat"])
    if "m_phase" in optional:
        values["Q_check"] = values["m_phase"] * state.latent_heat
    if "feed" in values:
        values["Gamma"] = values["feed"] / (2 * (rig.tube.length or math.nan))
    if "Gamma" in values:
        values["Re_film"] = 4 * values["Gamma"] / state.liquid_viscosity
    return Readings(
        method=method,
        lines=np.array(lines, int),
        values=values,
        left_out=left_out,
        notes=notes_of(table),
        warnings=tuple(table_warnings(table, rig.kind)),
        file=table.file,
    )


def _is_of_other_duty(table: Table, row: int, rig: Rig) -> bool:
    """A chiller's test plan has rows for both of its vessels, and a rig file is for one."""
    other = "condenser" if rig.kind == "evaporator" else "evaporator"
    return "vessel" in table and (table.text(row, "vessel") or "").strip().lower() == other


def _optional_columns(table: Table) -> list[str]:
    """The columns that a water-heated test may add: one check of its heat balance, and its pressure drop."""
    names = []
    if "Q_check" in table:
        names.append("Q_check")
    elif "m_phase" in table:
        names.append("m_phase")
    if "dp" in table:
        names.append("dp")
    return names


def _method(table: Table, rig: Rig) -> tuple[str, list[str]]:
    """How the tube was tested, as the table's columns show, and the columns that each row must then fill."""
    if "T_in" in table or "T_out" in table:
        method, names = "water", ["T_in", "T_out", "flow"]
    elif "T_wall" in table:
        method, names = "electric", ["T_wall", first_of(table, "power", "q")]
    elif "h" in table:
        method, names = "reduced", ["h", "q"]
    else:
        fix = "give T_in, T_out and flow; or power and T_wall; or q and h"
        raise refuse("has no readings that give a coefficient", fix, file=table.file, line=table.header_line)
    table.require(names, COLUMNS)
    names.append(first_of(table, "T_sat", "p_sat"))
    if rig.kind == "evaporator":
        names.append(first_of(table, "Gamma", "feed", "Re_film"))
    if not rig.tube.length and {"flow", "power", "feed"} & set(names):
        raise refuse("is needed to reduce these readings", "add the heated length to the rig file", "tube.length")
    return method, names
