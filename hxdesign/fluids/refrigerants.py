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

WARN_GLIDE = 0.5
MAX_GLIDE = 2.0
_REQUIRED = (
    *("pressure", "liquid_density", "vapour_density", "latent_heat", "liquid_heat_capacity"),
    *("liquid_viscosity", "liquid_conductivity", "surface_tension"),
)
_OPTIONAL = ("vapour_viscosity", "vapour_heat_capacity")
_ESTIMATED = "estimated"
_MIXING_RULES = {
    "liquid_viscosity": "mole-weighted mean of logarithms",
    "vapour_viscosity": "mole-weighted mean",
    "liquid_conductivity": "mass-weighted mean",
    "surface_tension": "mole-weighted mean",
}


class Refrigerant:
    """Properties by interpolation of their logarithms, over the range in which all are known."""

    def __init__(self, entry: names.Name, tables: Tables, sources: Mapping[str, str]) -> None:
        self.name = entry.name
        self.hydrocarbon = entry.hydrocarbon
        self.blend = entry.coolprop.endswith(".mix")
        self.sources = dict(sources)
        self.estimated = [name for name in _REQUIRED if sources[name].startswith(_ESTIMATED)]
        self.critical_temperature, self.critical_pressure, self.molar_mass = (float(tables[c]) for c in CONSTANTS)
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
        """Enthalpy above saturated vapour at the same pressure, J/kg."""
        if not np.any(superheat):
            return np.zeros(np.broadcast(temperature, superheat).shape)
        return np.asarray(self._across(self._vapour_capacity, temperature, coolprop.SUPERHEATS, superheat) * superheat)

    def _across(self, rows: Array, temperature: Values, steps: tuple[float, ...], step: Values) -> Array:
        """A table that has a row by temperature for each of some `steps` from saturation."""
        weights = (np.interp(step, steps, node) for node in np.eye(len(steps)))
        return np.asarray(
            sum(w * np.interp(temperature, self._temperature, row) for w, row in zip(weights, rows, strict=True))
        )

    def subcooling_enthalpy(self, temperature: Values, subcooling: Values) -> Array:
        """Enthalpy under saturated liquid at the same pressure, J/kg."""
        if not np.any(subcooling):
            return np.zeros(np.broadcast(temperature, subcooling).shape)
        ratio = self._across(self._compressed_liquid, temperature, coolprop.SUBCOOLINGS, subcooling)
        return np.asarray(subcooling * ratio * self.value("liquid_heat_capacity", temperature - subcooling / 2))


def saturation(fluid: str, temperature: Values, properties: str | Path | None = None) -> Saturation:
    """Saturation properties of `fluid` at `temperature` (K, a number or an array).

    >>> round(float(saturation("R134a", 279.15).latent_heat), -1)
    193950.0
    """
    table = refrigerant(str(fluid), None if properties is None else path_of(properties, "properties"))
    try:
        temperature = np.asarray(temperature, float)
    except (TypeError, ValueError, OverflowError):
        raise refuse("is not a number or an array of them", "give it in kelvin", "temperature") from None
    if not np.all((np.asarray(temperature) >= table.lowest) & (np.asarray(temperature) <= table.highest)):
        span = f"{table.lowest:.2f} to {table.highest:.2f} K"
        raise refuse(f"is outside the table of {table.name}", f"give a temperature from {span}", "temperature")
    return table.at(temperature)


def refrigerant(fluid: str, properties: Path | None = None) -> Refrigerant:
    return _load(fluid, properties, properties and revision_of(properties))


@lru_cache(maxsize=256)
def _load(fluid: str, properties: Path | None, revision: object) -> Refrigerant:
    entry = names.find(fluid) if properties else names.require(fluid)
    tables, sources = _from_coolprop(entry) if entry else ({}, {})
    entry = entry or names.Name(fluid, "")
    if properties:
        tables = _overlay(tables, own := read_properties(properties))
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
        sources[name] = f"{_ESTIMATED} {how}" + f"; {sources[name]}" * ("components" in tables)
    if entry.name == "R1233zd(E)" and "surface_tension" not in sources:
        tables["surface_tension"] = 0.06195 * (1 - tables["temperature"] / 438.75) ** 1.277
        sources["surface_tension"] = "Kondou et al. 2015"
    return tables, sources


def _overlay(base: Tables, own: Tables) -> Tables:
    """The user's columns, on the user's range, with CoolProp's filling the gaps."""
    temperature = own["temperature"]

    def resampled(values: Array) -> Array:
        return np.asarray(np.interp(temperature, base["temperature"], values, left=np.nan, right=np.nan))

    unknown = np.full_like(temperature, np.nan)
    tables = {name: resampled(base[name]) if base else unknown for name in (*_REQUIRED, "vapour_viscosity")}
    tables["glide"] = np.nan_to_num(resampled(base["glide"])) if base else np.zeros_like(temperature)
    ratios = base["compressed_liquid"] if base else [unknown] * len(coolprop.SUBCOOLINGS)
    tables["compressed_liquid"] = np.nan_to_num([resampled(row) if base else row for row in ratios], nan=1)
    tables |= {name: base[name] for name in CONSTANTS if base} | own
    if "vapour_heat_capacity" in own or not base:
        tables["vapour_heat_capacity"] = np.tile(
            own.get("vapour_heat_capacity", unknown), (len(coolprop.SUPERHEATS), 1)
        )
    else:
        tables["vapour_heat_capacity"] = np.array([resampled(row) for row in base["vapour_heat_capacity"]])
    return tables


def _longest_run(known: Array) -> slice:
    edges = np.flatnonzero(np.diff(np.concatenate(([0], known.astype(int), [0]))))
    runs = [slice(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return max(runs, key=lambda run: run.stop - run.start, default=slice(0, 0))
