"""Water, glycols and brines."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign._cache import cached, version_of
from hxdesign.errors import Problem
from hxdesign.fluids import coolprop
from hxdesign.units.display import brief
from hxdesign.units.fields import choice
from hxdesign.units.values import ByVolume, VolumeFlow


class Mixture(NamedTuple):
    """A liquid's names in CoolProp, its strongest concentration, and the one to assume where none is given."""

    by_mass: str | None
    by_volume: str | None = None
    strongest: float = 0.6
    usual: float | None = None


SOLUTIONS = {
    "water": Mixture(None),
    "ethylene-glycol": Mixture("MEG", "AEG"),
    "propylene-glycol": Mixture("MPG", "APG"),
    "seawater": Mixture("MITSW", strongest=0.12, usual=0.035),
    "calcium-chloride": Mixture("MCA", strongest=0.3),
}
_WEAKEST_BY_VOLUME = 0.1
_ALIASES = {
    **dict.fromkeys(("meg", "eg", "monoethylene glycol"), "ethylene-glycol"),
    **dict.fromkeys(("mpg", "pg", "monopropylene glycol"), "propylene-glycol"),
    **dict.fromkeys(("cacl2", "calcium chloride brine"), "calcium-chloride"),
    **dict.fromkeys(("fresh water", "h2o"), "water"),
}
LiquidName = Annotated[str, choice(*SOLUTIONS, aliases=_ALIASES, what="fluid")]


def concentration_problems(name: str, concentration: float | None, field: str) -> Iterator[Problem]:
    solution = SOLUTIONS[name]
    by_volume = isinstance(concentration, ByVolume)
    if name == "water" and concentration:
        yield Problem("is given for plain water", f"add 'fluid:' with one of {', '.join(list(SOLUTIONS)[1:])}", field)
    elif name != "water" and concentration is None and not solution.usual:
        yield Problem(f"is needed for {name}", "add 'concentration:' with its percentage by mass", field)
    elif by_volume and concentration and not (solution.by_volume and concentration >= _WEAKEST_BY_VOLUME):
        yield Problem("is known by volume only for a glycol of 10 % or more", "give it by mass", field)
    elif (concentration or 0) > solution.strongest:
        yield Problem(f"is past the properties of {name}", f"give {100 * solution.strongest:g} % or less", field)


class Liquid:
    """A liquid's properties against temperature. Past the table's ends they are held, and enthalpy runs on straight."""

    def __init__(self, name: str, concentration: float, by_volume: bool) -> None:
        solution = SOLUTIONS[name].by_volume if by_volume else SOLUTIONS[name].by_mass
        key = f"{solution} {concentration!r}"
        tables = cached("CoolProp", key, lambda: coolprop.liquid(solution, concentration, by_volume))
        self.name = name
        self.source = f"CoolProp {version_of('CoolProp')}"
        if solution:
            basis = " by volume" if by_volume else ""
            self.name = f"{concentration * 100:.3g} % {name}{basis}"
            self.source += f", INCOMP::{solution}"
        self.freezing_point = float(tables["freezing_point"])
        self.lowest = float(tables["lowest"])
        self.highest = float(tables["temperature"][-1])
        self._temperature = np.concatenate(([0.0], tables["temperature"], [2000.0]))
        self._density = np.pad(tables["density"], 1, "edge")
        self._capacity = np.pad(tables["heat_capacity"], 1, "edge")
        self._viscosity = np.pad(tables["viscosity"], 1, "edge")
        self._conductivity = np.pad(tables["conductivity"], 1, "edge")
        steps = np.diff(self._temperature) * (self._capacity[1:] + self._capacity[:-1]) / 2
        self._enthalpy = np.concatenate(([0.0], np.cumsum(steps)))

    def too_cold(self, how: str) -> str:
        """Word the error for a liquid that is too cold, where `how` is like 'leave at 2 °C,'.

        If the table of properties ends before the liquid freezes, the message says that instead.
        """
        point = brief(self.lowest, "temperature")
        if self.lowest > self.freezing_point:
            return f"{self.name} would {how} under {point}, where its property table ends"
        return f"{self.name} would freeze: it would {how} under its freezing point of {point}"

    def density(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._density))

    def heat_capacity(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._capacity))

    def viscosity(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._viscosity))

    def conductivity(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._conductivity))

    def enthalpy(self, temperature: Values) -> Array:
        return np.asarray(np.interp(temperature, self._temperature, self._enthalpy))

    def temperature_at(self, enthalpy: Values) -> Array:
        return np.asarray(np.interp(enthalpy, self._enthalpy, self._temperature))

    def mass_flow(self, flow: float | VolumeFlow, temperature: float) -> float:
        if isinstance(flow, VolumeFlow):
            return flow.cubic_metres_per_second * float(self.density(temperature))
        return flow


_liquid = lru_cache(maxsize=256)(Liquid)


def liquid(name: str = "water", concentration: float | None = None) -> Liquid:
    share = SOLUTIONS[name].usual if concentration is None else concentration
    return _liquid(name, round(float(share or 0), 10), isinstance(concentration, ByVolume) and bool(share))
