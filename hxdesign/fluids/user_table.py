"""The user's own table of saturation properties."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign._cache import Tables
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.files.headers import Column
from hxdesign.files.tables import Table, read_table
from hxdesign.units.display import SI

CONSTANTS = ("critical_temperature", "critical_pressure", "molar_mass")
# Each column has a name, a kind, other headers, and bounds.
# The bounds are wide enough for any fluid, but not for a slip of 1000 in the unit.
_PROPERTIES = (
    ("temperature", "temperature", ("T", "T_sat", "saturation_temperature"), 1, 1000),
    ("pressure", "pressure", ("p", "p_sat", "saturation_pressure"), 1, 3e7),
    ("liquid_density", "density", ("rho_l",), 50, 3000),
    ("vapour_density", "density", ("rho_v", "vapor_density"), 1e-5, 1000),
    ("latent_heat", "latent heat", ("r", "h_fg", "h_lv"), 5e3, 3e6),
    ("liquid_heat_capacity", "heat capacity", ("cp_l", "liquid_specific_heat"), 200, 5e4),
    ("vapour_heat_capacity", "heat capacity", ("cp_v", "vapor_heat_capacity"), 100, 5e4),
    ("liquid_viscosity", "viscosity", ("mu_l",), 1e-5, 0.02),
    ("vapour_viscosity", "viscosity", ("mu_v", "vapor_viscosity"), 1e-6, 1e-4),
    ("liquid_conductivity", "conductivity", ("k_l", "liquid_thermal_conductivity"), 0.01, 2),
    ("surface_tension", "surface tension", ("sigma",), 1e-4, 0.1),
    ("critical_temperature", "temperature", ("T_crit",), 1, 1000),
    ("critical_pressure", "pressure", ("p_crit",), 1e5, 3e7),
    ("molar_mass", "molar mass", ("M",), 0.002, 1),
)
COLUMNS = tuple(Column(name, kind, aliases) for name, kind, aliases, _, _ in _PROPERTIES)


def read_properties(path: Path) -> Tables:
    """Read the table's constants, and interpolate its other columns onto a fine grid of temperature."""
    from scipy.interpolate import PchipInterpolator

    table = read_table(path, COLUMNS)
    table.require(["temperature"], COLUMNS)
    columns = _read_columns(table)
    order = np.argsort(columns["temperature"])
    temperature = columns.pop("temperature")[order]
    if len(temperature) < 2 or np.diff(temperature).min() <= 0:
        fix = "give two or more rows, each at its own temperature"
        raise refuse("has too few or repeated temperatures", fix, "temperature", table.file, table.header_line)
    if "pressure" in columns:
        rises = np.diff(columns["pressure"][order])
        if rises.min() <= 0:
            line = table.line(int(order[np.argmin(rises) + 1]))
            raise refuse("does not rise with temperature", "check this row", "pressure", table.file, line)
    fine = np.linspace(temperature[0], temperature[-1], 800)
    tables = {"temperature": fine}
    for name, values in columns.items():
        if name in CONSTANTS:
            tables[name] = values[np.isfinite(values)][0]
        else:
            # Logarithms against 1/T are nearly straight, so a coarse table interpolates well.
            tables[name] = np.exp(PchipInterpolator(-1 / temperature, np.log(values[order]))(-1 / fine))
    return tables


def _read_columns(table: Table) -> dict[str, Array]:
    columns = {}
    problems: list[Problem] = []
    for name, kind, _, low, high in _PROPERTIES:
        if name not in table:
            continue
        values = np.array([table.number(row, name) for row in range(len(table))], float)
        given = np.isfinite(values)
        if not given.any() and name != "temperature":
            continue
        columns[name] = values
        for row, value in enumerate(values):
            if not given[row] and name not in CONSTANTS:
                wrong = "is empty", "give a value in every row"
            elif given[row] and not low <= value <= high:
                wrong = f"{SI.brief(value, kind)} is not a plausible value", "check the number and the unit"
            elif given[row] and name in CONSTANTS and value != values[given][0]:
                wrong = "differs between rows", "give it once"
            else:
                continue
            problems.append(Problem(*wrong, name, table.file, table.line(row)))
            break
    if problems:
        raise InputError(*problems)
    return columns
