"""Enthalpy and entropy, wet or superheated, for a cycle. A pressure is named by its saturation temperature."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hxdesign._arrays import Array
from hxdesign._cache import Tables, cached
from hxdesign.errors import refuse
from hxdesign.fluids import coolprop, names
from hxdesign.fluids.refrigerants import Refrigerant

# No chiller runs outside these, in kelvin.
_COLDEST, _WARMEST = 210.0, 430.0


class Isobar:
    """From saturated liquid through the wet region, where h is straight in s, and on into the vapour."""

    def __init__(self, values: Array, superheat: Array) -> None:
        known = np.isfinite(values[:, 0])
        self._enthalpy, self._entropy = values[known].T
        self._superheat = superheat[known[1:]]
        self.liquid, self.vapour = float(self._enthalpy[0]), float(self._enthalpy[1])

    def superheated(self, superheat: float) -> float:
        return float(np.interp(superheat, self._superheat, self._enthalpy[1:]))

    def superheat(self, enthalpy: float) -> float:
        """0 where it is wet, and NaN past the table."""
        return float(np.interp(enthalpy, self._enthalpy[1:], self._superheat, right=np.nan))

    def entropy(self, enthalpy: float) -> float:
        return float(np.interp(enthalpy, self._enthalpy, self._entropy, right=np.nan))

    def enthalpy(self, entropy: float) -> float:
        return float(np.interp(entropy, self._entropy, self._enthalpy, right=np.nan))

    def quality(self, enthalpy: float) -> float:
        return (enthalpy - self.liquid) / (self.vapour - self.liquid)


class Caloric:
    def __init__(self, tables: Tables) -> None:
        self.temperature, self._superheat, self._values = tables["temperature"], tables["superheat"], tables["values"]

    def at(self, temperature: float) -> Isobar:
        place = float(np.interp(temperature, self.temperature, np.arange(len(self.temperature))))
        low = min(int(place), len(self.temperature) - 2)
        return Isobar(self._values[low] + (place - low) * (self._values[low + 1] - self._values[low]), self._superheat)

    @property
    def dome(self) -> Array:
        """Enthalpy of saturated liquid and vapour, as two rows."""
        return self._values[:, :2, 0].T


@lru_cache(maxsize=64)
def caloric(fluid: Refrigerant) -> Caloric:
    entry = names.find(fluid.name)
    span = max(fluid.lowest, _COLDEST), min(fluid.highest, _WARMEST)
    try:
        if entry and span[0] < span[1]:
            tables = cached("CoolProp", f"{entry.coolprop} {span!r}", lambda: coolprop.caloric(entry.coolprop, *span))
            if len(tables["temperature"]) > 1:
                return Caloric(tables)
    except ValueError:  # a blend for which CoolProp has no mixture model
        pass
    message = f"a cycle needs the entropy of {fluid.name}, which CoolProp lacks and a property table cannot give"
    raise refuse(message, "choose another fluid, or size each vessel with a spec of its own", "refrigerant.fluid")
