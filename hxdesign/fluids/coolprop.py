"""Every call to CoolProp. Each function fills tables, with NaN where CoolProp has no value."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign._cache import Tables

SUPERHEATS = (0.0, 3.0, 8.0, 15.0, 25.0, 40.0, 65.0, 100.0, 160.0, 250.0, 400.0)
SUBCOOLINGS = (0.0, 1.0, 2.5, 5.0, 9.0, 15.0, 25.0, 45.0)
WATER_PRESSURE = 3e5
TRANSPORT = ("liquid_viscosity", "vapour_viscosity", "liquid_conductivity", "surface_tension")
_THERMODYNAMIC = ("pressure", "liquid_density", "vapour_density", "latent_heat", "liquid_heat_capacity", "glide")
# CoolProp does not name these blends, so their shares by mass are given here.
_RECIPES = {
    "R515B.mix": {"R1234ze(E)": 0.911, "R227EA": 0.089},
    # These two are not checked against ASHRAE Standard 34.
    "R514A.mix": {"R1336mzz(Z)": 0.747, "R1130(E)": 0.253},
    "R516A.mix": {"R1234yf": 0.775, "R134a": 0.085, "R152A": 0.14},
}
# CoolProp lacks the transport properties of these halocarbons. The estimate was tried on no other kind of fluid.
_ESTIMATED = ("R1336mzz(Z)", "R1130(E)", "R1224YDZ", "R1234ze(Z)")


def _library() -> Any:
    import CoolProp.CoolProp

    return CoolProp.CoolProp


def names() -> Tables:
    library = _library()
    blends = library.get_global_param_string("predefined_mixtures").split(",")
    pairs = [(blend.removesuffix(".mix"), blend) for blend in blends if blend[0] == "R" and blend.endswith(".mix")]
    for fluid in library.FluidsList():
        aliases = library.get_fluid_param_string(fluid, "aliases").split(",")
        pairs += [(alias, fluid) for alias in (*aliases, fluid) if len(alias) > 1]
    return {"spelling": np.array([pair[0] for pair in pairs]), "name": np.array([pair[1] for pair in pairs])}


def _grid(low: float, high: float, critical: float, points: int) -> Array:
    """Space temperatures so that they crowd towards the critical point, where properties bend most."""
    return critical - np.linspace((critical - low) ** (1 / 3), (critical - high) ** (1 / 3), points) ** 3


def _attempt(function: Callable[[], float]) -> float:
    try:
        value = function()
    except ValueError:
        return math.nan
    return value if 0 < value < math.inf else math.nan


def pure_fluid(name: str) -> Tables:
    state = _library().AbstractState("HEOS", name)
    critical = state.T_critical()
    temperature = _grid(max(state.Tmin(), 0.3 * critical), 0.997 * critical, critical, 1600)
    tables = _thermodynamics(state, temperature, critical, state.p_critical())
    return tables | _transport(name, temperature)


def _state(name: str) -> Any:
    if name not in _RECIPES:
        return _library().AbstractState("HEOS", name)
    state = _library().AbstractState("HEOS", "&".join(_RECIPES[name]))
    state.set_mass_fractions(list(_RECIPES[name].values()))
    return state


def blend(name: str) -> Tables:
    """Take thermodynamics from the mixture model, and transport from the components at equal reduced temperature."""
    library = _library()
    state = _state(name)
    components = list(state.fluid_names())
    moles, masses = np.array(state.get_mole_fractions()), np.array(state.get_mass_fractions())
    pure = [library.AbstractState("HEOS", component) for component in components]
    criticals = np.array([each.T_critical() for each in pure])
    critical, critical_pressure = moles @ criticals, moles @ [each.p_critical() for each in pure]
    if len(components) == 2:  # the search takes minutes with more components
        with contextlib.suppress(ValueError, StopIteration):
            point = next(p for p in state.all_critical_points() if p.stable and abs(p.T - critical) < 25)
            critical, critical_pressure = point.T, point.p
    temperature = _grid(min(0.6 * critical, 235), 0.95 * critical, critical, 200)
    tables = _thermodynamics(state, temperature, critical, critical_pressure)
    parts = [_transport(each, temperature * own / critical) for each, own in zip(components, criticals, strict=True)]
    values = {key: np.array([part[key] for part in parts]) for key in TRANSPORT}
    # A minor component with no vapour viscosity is left out of that mean.
    counted = moles[:, None] * (np.isfinite(values["vapour_viscosity"]) | (moles[:, None] > 0.1))
    return tables | {
        "estimated": np.unique(np.concatenate([part["estimated"] for part in parts])),
        "liquid_viscosity": np.exp(moles @ np.log(values["liquid_viscosity"])),
        "liquid_conductivity": masses @ values["liquid_conductivity"],
        "surface_tension": moles @ values["surface_tension"],
        "vapour_viscosity": np.where(counted > 0, counted * values["vapour_viscosity"], 0).sum(0) / counted.sum(0),
        "components": np.array([f"{100 * mass:.3g} % {each}" for each, mass in zip(components, masses, strict=True)]),
    }


def _thermodynamics(state: Any, temperature: Array, critical: float, critical_pressure: float) -> Tables:
    """Tabulate the saturated states, and the mean heat capacity of the vapour up to each superheat."""
    library = _library()
    saturated = np.full((len(temperature), len(_THERMODYNAMIC)), np.nan)
    vapour_capacity = np.full((len(temperature), len(SUPERHEATS)), np.nan)
    for place, kelvin in enumerate(temperature):
        with contextlib.suppress(ValueError):
            state.unspecify_phase()
            state.update(library.QT_INPUTS, 0, kelvin)
            pressure = state.p()
            density = state.rhomass()
            enthalpy = state.hmass()
            capacity = state.cpmass()
            state.update(library.QT_INPUTS, 1, kelvin)
            dew_pressure = state.p()
            vapour_density = state.rhomass()
            vapour_enthalpy = state.hmass()
            latent = vapour_enthalpy - enthalpy
            # Clapeyron's slope turns the gap between bubble and dew pressures into a glide.
            glide = abs(pressure - dew_pressure) * kelvin * (1 / vapour_density - 1 / density) / latent
            vapour_capacity[place, 0] = state.cpmass()
            saturated[place] = pressure, density, vapour_density, latent, capacity, glide
            state.specify_phase(library.iphase_gas)
            for index, superheat in enumerate(SUPERHEATS[1:], 1):
                state.update(library.PT_INPUTS, dew_pressure, kelvin + superheat)
                # The later ones start from this value, in case CoolProp cannot go so far.
                vapour_capacity[place, index:] = (state.hmass() - vapour_enthalpy) / superheat
    columns = dict(zip(_THERMODYNAMIC, saturated.T, strict=True))
    return {
        "temperature": temperature,
        **columns,
        "vapour_heat_capacity": vapour_capacity.T,
        "compressed_liquid": _compressed_liquid(state, temperature, columns["liquid_heat_capacity"]),
        "critical_temperature": np.array(critical),
        "critical_pressure": np.array(critical_pressure),
        "molar_mass": np.array(state.molar_mass()),
    }


def _compressed_liquid(state: Any, temperature: Array, saturated_capacity: Array) -> Array:
    """Tabulate how far subcooled liquid departs from saturated liquid.

    For each subcooling, it is the mean heat capacity at the saturation pressure, over that of saturated liquid at the
    temperature halfway. The ratio is smooth, so it is found at about a hundred temperatures only.
    """
    library = _library()
    some = np.union1d(temperature[:: max(len(temperature) // 100, 1)], temperature[-1])
    ratios = np.ones((len(SUBCOOLINGS), len(some)))
    for place, kelvin in enumerate(some):
        with contextlib.suppress(ValueError):
            state.unspecify_phase()
            state.update(library.QT_INPUTS, 0, kelvin)
            pressure = state.p()
            enthalpy = state.hmass()
            state.specify_phase(library.iphase_liquid)
            for index, subcooling in enumerate(SUBCOOLINGS[1:], 1):
                state.update(library.PT_INPUTS, pressure, kelvin - subcooling)
                halfway = np.interp(kelvin - subcooling / 2, temperature, saturated_capacity)
                ratios[index:, place] = (enthalpy - state.hmass()) / subcooling / halfway
    state.unspecify_phase()
    return np.array([np.interp(temperature, some, row) for row in np.nan_to_num(ratios, nan=1)])


def caloric(name: str, lowest: float, highest: float) -> Tables:
    """Tabulate enthalpy, entropy and density by saturation temperature, for the liquid and for each superheat."""
    library = _library()
    state = _state(name)
    temperature = np.linspace(lowest, highest, 2 * int(highest - lowest) + 2)
    superheat = SUPERHEATS[-1] * np.linspace(0, 1, 60) ** 2.5
    values = np.full((len(temperature), 1 + len(superheat), 3), np.nan)
    for row, kelvin in zip(values, temperature, strict=True):
        with contextlib.suppress(ValueError):
            state.unspecify_phase()
            for quality in (0, 1):
                state.update(library.QT_INPUTS, quality, kelvin)
                row[quality] = state.hmass(), state.smass(), state.rhomass()
            pressure = state.p()
            state.specify_phase(library.iphase_gas)
            for index, step in enumerate(superheat[1:], 2):
                state.update(library.PT_INPUTS, pressure, kelvin + step)
                row[index] = state.hmass(), state.smass(), state.rhomass()
    vapour_enthalpy = values[:, 1, 0]
    known = np.isfinite(vapour_enthalpy)
    return {"temperature": temperature[known], "superheat": superheat, "values": values[known]}


def _transport(name: str, temperature: Array) -> Tables:
    """Tabulate the transport properties, and list under `estimated` those that CoolProp lacks and we estimate."""
    known = _known_transport(name, temperature)
    missing = [key for key in TRANSPORT if name in _ESTIMATED and np.isnan(known[key]).all()]
    estimates = estimated_transport(name, temperature) if missing else {}
    return known | {key: estimates[key] for key in missing} | {"estimated": np.array(missing, str)}


def estimated_transport(name: str, temperature: Array) -> Tables:
    """Estimate transport from R134a's by corresponding states, and surface tension by Pitzer's relation."""
    library = _library()
    own = library.AbstractState("HEOS", name)
    like = library.AbstractState("HEOS", "R134a")
    reduced = temperature / own.T_critical()

    def heat_capacity(state: Any) -> Array:
        def at(kelvin: float) -> float:
            state.update(library.QT_INPUTS, 0, kelvin)
            return float(state.cpmolar())

        return np.array([_attempt(partial(at, kelvin)) for kelvin in reduced * state.T_critical()])

    scale = (own.p_critical() / like.p_critical()) ** (2 / 3) * (own.T_critical() / like.T_critical()) ** (-1 / 6)
    mass = math.sqrt(own.molar_mass() / like.molar_mass())
    acentric = own.acentric_factor()
    reference = _known_transport("R134a", reduced * like.T_critical())
    shape = (1.86 + 1.18 * acentric) / 19.05 * ((3.75 + 0.91 * acentric) / (0.291 - 0.08 * acentric)) ** (2 / 3)
    # Pitzer's relation takes bar and kelvin, and gives mN/m.
    tension = (own.p_critical() / 1e5) ** (2 / 3) * own.T_critical() ** (1 / 3) * shape * (1 - reduced) ** (11 / 9)
    conduction = scale / mass * np.sqrt(heat_capacity(own) / heat_capacity(like))
    return {
        "liquid_viscosity": reference["liquid_viscosity"] * scale * mass,
        "vapour_viscosity": reference["vapour_viscosity"] * scale * mass,
        "liquid_conductivity": reference["liquid_conductivity"] * conduction,
        "surface_tension": tension / 1000,
    }


def _known_transport(name: str, temperature: Array) -> Tables:
    library = _library()
    state = library.AbstractState("HEOS", name)
    tables = {key: np.full(len(temperature), np.nan) for key in TRANSPORT}
    for place, kelvin in enumerate(temperature):
        with contextlib.suppress(ValueError):
            state.update(library.QT_INPUTS, 0, kelvin)
            tables["liquid_viscosity"][place] = _attempt(state.viscosity)
            tables["liquid_conductivity"][place] = _attempt(state.conductivity)
            tables["surface_tension"][place] = _attempt(state.surface_tension)
            state.update(library.QT_INPUTS, 1, kelvin)
            tables["vapour_viscosity"][place] = _attempt(state.viscosity)
    return tables


def liquid(solution: str | None, concentration: float, by_volume: bool) -> Tables:
    """Tabulate water, or a solution by CoolProp's name, upward from its freezing point or the start of its data."""
    library = _library()
    if solution:
        state = library.AbstractState("INCOMP", solution)
        if by_volume:
            state.set_volu_fractions([concentration])
        else:
            state.set_mass_fractions([concentration])
        freezing = state.keyed_output(library.iT_freeze)
        highest = min(373.14, state.Tmax() - 0.01)
    else:
        state = library.AbstractState("HEOS", "Water")
        freezing = 273.15
        highest = 473.15
    lowest = max(freezing, state.Tmin()) if solution else freezing
    temperature = np.linspace(lowest + 0.011, highest, 800)
    rows = []
    for kelvin in temperature:
        pressure = WATER_PRESSURE
        if kelvin > 400:
            state.update(library.QT_INPUTS, 0, kelvin)
            pressure = max(pressure, 1.05 * state.p())
        state.update(library.PT_INPUTS, pressure, kelvin)
        rows.append((state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity()))
    columns = dict(zip(("density", "heat_capacity", "viscosity", "conductivity"), np.array(rows).T, strict=True))
    return {"temperature": temperature, "freezing_point": np.array(freezing), "lowest": np.array(lowest), **columns}
