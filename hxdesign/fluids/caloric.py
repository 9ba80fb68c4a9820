"""Enthalpy and entropy, wet or superheated, for a cycle. A pressure is named by its saturation temperature."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign._cache import Tables, cached
from hxdesign.errors import refuse
from hxdesign.fluids import coolprop, names
from hxdesign.fluids.refrigerants import Refrigerant

# No chiller runs outside these, in kelvin.
_COLDEST, _WARMEST = 210.0, 430.0


def _along(x: Values, known_x: Array, known_y: Array) -> Array:
    """As np.interp, with a table for each point in the rows. NaN past a table's end."""
    below = np.count_nonzero(known_x <= np.reshape(x, (-1, 1)), axis=1)
    place = np.minimum(np.maximum(below - 1, 0), known_x.shape[1] - 2)
    ends = np.arange(len(known_x)), (place, place + 1)
    (x0, x1), (y0, y1) = known_x[ends], known_y[ends]
    return np.where(x <= x1, y0 + (y1 - y0) * (x - x0) / (x1 - x0), np.nan)


class Isobars:
    """One for each point: from saturated liquid through the wet region, where h is straight in s, into the vapour."""

    def __init__(self, values: Array, superheat: Array) -> None:
        self._enthalpy, self._entropy, self._density = np.moveaxis(values, 2, 0)
        self._superheat = np.broadcast_to(superheat, (len(values), len(superheat)))
        self.liquid, self.vapour = self._enthalpy[:, 0], self._enthalpy[:, 1]

    def superheated(self, superheat: float) -> tuple[Array, Array]:
        """Enthalpy and density."""
        enthalpy, density = (_along(superheat, self._superheat, v[:, 1:]) for v in (self._enthalpy, self._density))
        return enthalpy, density

    def superheat(self, enthalpy: Array) -> Array:
        """0 where it is wet."""
        return np.maximum(_along(enthalpy, self._enthalpy[:, 1:], self._superheat), 0)

    def entropy(self, enthalpy: Array) -> Array:
        return _along(enthalpy, self._enthalpy, self._entropy)

    def enthalpy(self, entropy: Array) -> Array:
        return _along(entropy, self._entropy, self._enthalpy)

    def quality(self, enthalpy: Array) -> Array:
        """0 where it is liquid."""
        return np.asarray(np.maximum((enthalpy - self.liquid) / (self.vapour - self.liquid), 0))


class Caloric:
    def __init__(self, tables: Tables) -> None:
        self.temperature, self._superheat, self._values = tables["temperature"], tables["superheat"], tables["values"]

    def at(self, temperature: Array) -> Isobars:
        place = np.interp(temperature, self.temperature, np.arange(len(self.temperature)))
        low = np.minimum(place.astype(int), len(self.temperature) - 2)
        step = (place - low)[:, None, None] * (self._values[low + 1] - self._values[low])
        return Isobars(self._values[low] + step, self._superheat)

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
