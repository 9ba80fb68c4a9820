"""A refrigerant's saturation table, put together from CoolProp, fill-ins and the user's own data."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np

from hxdesign._arguments import path_of
from hxdesign._arrays import Array, Values
from hxdesign._cache import Tables, cached, version_of
from hxdesign.errors import InputError, refuse
from hxdesign.files.text import revision_of
from hxdesign.fluids import coolprop, names
from hxdesign.fluids.state import Saturation
from hxdesign.fluids.user_table import CONSTANTS, read_properties
from hxdesign.units.display import SI

# A blend that glides by more than this, in K, earns a warning.
WARN_GLIDE = 0.5
# One that glides by more than this is refused.
MAX_GLIDE = 2.0
_REQUIRED = (
    *("pressure", "liquid_density", "vapour_density", "latent_heat", "liquid_heat_capacity"),
    *("liquid_viscosity", "liquid_conductivity", "surface_tension"),
)
# A fluid that glides by less than this, in K, is as good as pure.
_NO_GLIDE = 0.01
_OPTIONAL = ("vapour_viscosity", "vapour_heat_capacity")
_ESTIMATED = "estimated"
_MIXING_RULES = {
    "liquid_viscosity": "mole-weighted mean of logarithms",
    "vapour_viscosity": "mole-weighted mean",
    "liquid_conductivity": "mass-weighted mean",
    "surface_tension": "mole-weighted mean",
}


class Refrigerant:
    """A refrigerant's saturation table, over the range in which every property is known.

    Properties are interpolated in their logarithms.
    """

    def __init__(self, entry: names.Name, tables: Tables, sources: Mapping[str, str]) -> None:
        self.name = entry.name
        self.hydrocarbon = entry.hydrocarbon
        self.blend = entry.coolprop.endswith(".mix")
        self.sources = dict(sources)
        self.estimated = [name for name in _REQUIRED if sources[name].startswith(_ESTIMATED)]
        self.critical_temperature = float(tables["critical_temperature"])
        self.critical_pressure = float(tables["critical_pressure"])
        self.molar_mass = float(tables["molar_mass"])
        known = np.all([tables[name] > 0 for name in _REQUIRED], axis=0)
        span = _longest_run(known & (tables["temperature"] < self.critical_temperature))
        self._temperature = tables["temperature"][span]
        if len(self._temperature) < 2:
            fix = "check that the table's temperatures lie between the triple and critical points"
            raise refuse(f"{self.name} has no range with every property", fix, "refrigerant.properties")
        self.lowest, self.highest = float(self._temperature[0]), float(self._temperature[-1])
        self._logs = {name: np.log(tables[name][span]) for name in (*_REQUIRED, "vapour_viscosity")}
        self._expansion = np.abs(np.gradient(self._logs["liquid_density"], self._temperature))
        self._glide = tables["glide"][span]
        self.has_glide = bool((self._glide > _NO_GLIDE).any())
        self._vapour_capacity = tables["vapour_heat_capacity"][:, span]
        self._compressed_liquid = tables["compressed_liquid"][:, span]

    def at(self, temperature: Values) -> Saturation:
        return Saturation(
            temperature=np.asarray(temperature, float),
            **{name: self.value(name, temperature) for name in self._logs},
            expansion_coefficient=np.asarray(np.interp(temperature, self._temperature, self._expansion)),
            critical_temperature=self.critical_temperature,
            critical_pressure=self.critical_pressure,
            molar_mass=self.molar_mass,
        )

    def value(self, name: str, temperature: Values) -> Array:
        return np.asarray(np.exp(np.interp(temperature, self._temperature, self._logs[name])))

    def temperature_at(self, pressure: Values) -> Array:
        return np.asarray(np.interp(np.log(pressure), self._logs["pressure"], self._temperature))

    def glide(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._glide))

    def superheat_enthalpy(self, temperature: Values, superheat: Values) -> Array:
        """The enthalpy above that of saturated vapour at the same pressure, in J/kg."""
        if not np.any(superheat):
            return np.zeros(np.broadcast(temperature, superheat).shape)
        return np.asarray(self._across(self._vapour_capacity, temperature, coolprop.SUPERHEATS, superheat) * superheat)

    def _across(self, rows: Array, temperature: Values, steps: tuple[float, ...], step: Values) -> Array:
        """Interpolate in temperature, and then between `rows`, which lie at these `steps` from saturation."""
        row, across = _place_in(np.asarray(steps), step)
        column, along = _place_in(self._temperature, temperature)
        below = rows[row, column] + along * (rows[row, column + 1] - rows[row, column])
        above = rows[row + 1, column] + along * (rows[row + 1, column + 1] - rows[row + 1, column])
        return np.asarray(below + across * (above - below))

    def subcooling_enthalpy(self, temperature: Values, subcooling: Values) -> Array:
        """The enthalpy under that of saturated liquid at the same pressure, in J/kg."""
        if not np.any(subcooling):
            return np.zeros(np.broadcast(temperature, subcooling).shape)
        ratio = self._across(self._compressed_liquid, temperature, coolprop.SUBCOOLINGS, subcooling)
        return np.asarray(subcooling * ratio * self.value("liquid_heat_capacity", temperature - subcooling / 2))


def _place_in(grid: Array, values: Values) -> tuple[Array, Array]:
    """The interval of a rising grid that each value lies in, and its share of the way along. It is held at the ends."""
    interval = np.searchsorted(grid[1:-1], values)
    share = (values - grid[interval]) / (grid[interval + 1] - grid[interval])
    return np.asarray(interval), np.minimum(np.maximum(share, 0), 1)


def saturation(fluid: str, temperature: Values, properties: str | Path | None = None) -> Saturation:
    """Look up the properties of a refrigerant's saturated liquid and vapour.

    Parameters
    ----------
    fluid : str
        The refrigerant's name in any usual spelling, such as "R134a" or "R-1234ze(E)".
    temperature : float or array_like
        The saturation temperature, in K.
    properties : str or pathlib.Path, optional
        A CSV or Excel table of your own. Its columns replace CoolProp's, or describe a fluid that CoolProp lacks.

    Returns
    -------
    Saturation
        The properties in SI, each in the shape of `temperature`. The correlations take this as their `fluid`.

    Raises
    ------
    InputError
        If the fluid is unknown, lacks a property or glides by more than 2 K, if the table is faulty, or if a
        temperature lies outside the range in which the properties are known.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.saturation("R134a", 279.15).latent_heat), -1)
    193950.0
    >>> (hx.saturation("R134a", [278.15, 308.15]).pressure / 1000).round().tolist()
    [350.0, 887.0]
    """
    table = refrigerant(str(fluid), None if properties is None else path_of(properties, "properties"))
    try:
        temperature = np.asarray(temperature, float)
    except (TypeError, ValueError, OverflowError):
        raise refuse("is not a number or an array of them", "give it in kelvin", "temperature") from None
    if not np.all((temperature >= table.lowest) & (temperature <= table.highest)):
        span = f"{table.lowest:.2f} to {table.highest:.2f} K"
        raise refuse(f"is outside the table of {table.name}", f"give a temperature from {span}", "temperature")
    return table.at(temperature)


def refrigerant(fluid: str, properties: Path | None = None) -> Refrigerant:
    """Load a refrigerant's table. It is kept until the user's own file of `properties` changes."""
    return _load(fluid, properties, revision_of(properties) if properties else None)


@lru_cache(maxsize=256)
def _load(fluid: str, properties: Path | None, revision: object) -> Refrigerant:
    entry = names.find(fluid) if properties else names.require(fluid)
    tables, sources = _from_coolprop(entry) if entry else ({}, {})
    entry = entry or names.Name(fluid, "")
    if properties:
        own = read_properties(properties)
        tables = _overlay(tables, own)
        sources |= {name: f"your table, {properties.name}" for name in own if name != "temperature"}
    if "glide" in tables and np.nanmin(tables["glide"], initial=np.inf) > MAX_GLIDE and sources:
        raise too_much_glide(entry.name, float(np.nanmedian(tables["glide"])))
    missing = [name for name in (*_REQUIRED, *CONSTANTS) if name not in sources]
    if missing:
        where = "neither the table nor CoolProp has" if properties else "CoolProp has no"
        raise refuse(
            f"{where} {', '.join(missing)} for {entry.name}",
            "give these as columns of a CSV or xlsx table, named under refrigerant.properties",
            "refrigerant.properties" if properties else "refrigerant.fluid",
        )
    return Refrigerant(entry, tables, sources)


def too_much_glide(name: str, glide: float) -> InputError:
    return refuse(
        f"{name} has a temperature glide of {SI.brief(round(glide, 1), 'temperature difference')}, over the "
        f"limit of {MAX_GLIDE:g} K: it would fractionate in the film, which the models do not describe",
        "use a pure fluid or a near-azeotropic blend",
        "refrigerant.fluid",
    )


def _from_coolprop(entry: names.Name) -> tuple[Tables, dict[str, str]]:
    """Give the tables that CoolProp can fill, and the source of each property that it has."""
    build = coolprop.blend if entry.coolprop.endswith(".mix") else coolprop.pure_fluid
    try:
        tables = cached("CoolProp", entry.coolprop, lambda: build(entry.coolprop))
    except ValueError:  # a blend for which CoolProp has no mixture model
        return {}, {}
    library = f"CoolProp {version_of('CoolProp')}"
    known = [name for name in (*_REQUIRED, *_OPTIONAL, *CONSTANTS) if np.isfinite(tables[name]).any()]
    sources = dict.fromkeys(known, library)
    if "components" in tables:
        parts = ", ".join(tables["components"].tolist())
        rules = {name: f"{rule} over {parts}" for name, rule in _MIXING_RULES.items()}
        sources = {name: rules.get(name, f"{library}, mixture model") for name in known}
    for name in tables["estimated"].tolist():
        how = "by Pitzer's relation" if name == "surface_tension" else "from R134a by corresponding states"
        mixing = f"; {sources[name]}" if "components" in tables else ""
        sources[name] = f"{_ESTIMATED} {how}{mixing}"
    if entry.name == "R1233zd(E)" and "surface_tension" not in sources:
        tables["surface_tension"] = 0.06195 * (1 - tables["temperature"] / 438.75) ** 1.277
        sources["surface_tension"] = "Kondou et al. 2015"
    return tables, sources


def _overlay(base: Tables, own: Tables) -> Tables:
    """Lay the user's columns over CoolProp's, on the user's range of temperature. `base` may be empty."""
    temperature = own["temperature"]

    def resampled(values: Array) -> Array:
        return np.asarray(np.interp(temperature, base["temperature"], values, left=np.nan, right=np.nan))

    if base:
        tables = {name: resampled(base[name]) for name in (*_REQUIRED, "vapour_viscosity")}
        tables |= {name: base[name] for name in CONSTANTS}
        tables["glide"] = np.nan_to_num(resampled(base["glide"]))
        tables["compressed_liquid"] = np.nan_to_num([resampled(row) for row in base["compressed_liquid"]], nan=1)
        tables["vapour_heat_capacity"] = np.array([resampled(row) for row in base["vapour_heat_capacity"]])
    else:
        tables = {name: np.full_like(temperature, np.nan) for name in (*_REQUIRED, "vapour_viscosity")}
        tables["glide"] = np.zeros_like(temperature)
        tables["compressed_liquid"] = np.ones((len(coolprop.SUBCOOLINGS), len(temperature)))
        tables["vapour_heat_capacity"] = np.full((len(coolprop.SUPERHEATS), len(temperature)), np.nan)
    tables |= own
    if "vapour_heat_capacity" in own:
        # The user gives it at saturation only, so it serves for every superheat.
        tables["vapour_heat_capacity"] = np.tile(own["vapour_heat_capacity"], (len(coolprop.SUPERHEATS), 1))
    return tables


def _longest_run(known: Array) -> slice:
    """Find the longest unbroken stretch in which `known` is true."""
    edges = np.flatnonzero(np.diff(np.concatenate(([0], known.astype(int), [0]))))
    runs = [slice(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return max(runs, key=lambda run: run.stop - run.start, default=slice(0, 0))
