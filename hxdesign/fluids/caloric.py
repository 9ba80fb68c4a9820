"""Enthalpy and entropy, wet or superheated, for a cycle. A pressure is named by its saturation temperature."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign._cache import Tables, cached
from hxdesign.errors import refuse
from hxdesign.fluids import coolprop, names
from hxdesign.fluids.refrigerants import Refrigerant

# No chiller evaporates under this temperature, in K.
_COLDEST = 210.0
# Nor does one condense over this.
_WARMEST = 430.0
# An isobar's states are saturated liquid, saturated vapour, and then vapour at each superheat.
_LIQUID = 0
_VAPOUR = 1


def _along(x: Values, known_x: Array, known_y: Array) -> Array:
    """Interpolate as np.interp does, but with each point's own table in its row. Past a table's end it gives NaN."""
    below = np.count_nonzero(known_x <= np.reshape(x, (-1, 1)), axis=1)
    place = np.minimum(np.maximum(below - 1, 0), known_x.shape[1] - 2)
    ends = np.arange(len(known_x)), (place, place + 1)
    x0, x1 = known_x[ends]
    y0, y1 = known_y[ends]
    return np.where(x <= x1, y0 + (y1 - y0) * (x - x0) / (x1 - x0), np.nan)


class Isobars:
    """A line of constant pressure for each of some points.

    Each runs from saturated liquid through the wet region, where h is straight in s, and into the vapour.
    """

    def __init__(self, values: Array, superheat: Array) -> None:
        self._enthalpy, self._entropy, self._density = np.moveaxis(values, 2, 0)
        self._superheat = np.broadcast_to(superheat, (len(values), len(superheat)))
        self.liquid = self._enthalpy[:, _LIQUID]
        self.vapour = self._enthalpy[:, _VAPOUR]

    def superheated(self, superheat: float) -> tuple[Array, Array]:
        """The enthalpy and the density of the vapour at this superheat."""
        enthalpy = _along(superheat, self._superheat, self._enthalpy[:, _VAPOUR:])
        density = _along(superheat, self._superheat, self._density[:, _VAPOUR:])
        return enthalpy, density

    def superheat(self, enthalpy: Array) -> Array:
        """The superheat at this enthalpy, which is 0 where the fluid is wet."""
        return np.maximum(_along(enthalpy, self._enthalpy[:, _VAPOUR:], self._superheat), 0)

    def density(self, enthalpy: Array) -> Array:
        """The density of the vapour at this enthalpy. If it is a little wet, it has that of saturated vapour."""
        dry = np.maximum(enthalpy, self.vapour)
        return _along(dry, self._enthalpy[:, _VAPOUR:], self._density[:, _VAPOUR:])

    def entropy(self, enthalpy: Array) -> Array:
        return _along(enthalpy, self._enthalpy, self._entropy)

    def enthalpy(self, entropy: Array) -> Array:
        return _along(entropy, self._entropy, self._enthalpy)

    def quality(self, enthalpy: Array) -> Array:
        """The vapour quality at this enthalpy, which is 0 where the fluid is all liquid."""
        return np.asarray(np.maximum((enthalpy - self.liquid) / (self.vapour - self.liquid), 0))


class Caloric:
    """One fluid's table of enthalpy, entropy and density, from which isobars are interpolated."""

    def __init__(self, tables: Tables) -> None:
        self.temperature = tables["temperature"]
        self._superheat = tables["superheat"]
        self._values = tables["values"]

    def at(self, temperature: Array) -> Isobars:
        place = np.interp(temperature, self.temperature, np.arange(len(self.temperature)))
        low = np.minimum(place.astype(int), len(self.temperature) - 2)
        step = (place - low)[:, None, None] * (self._values[low + 1] - self._values[low])
        return Isobars(self._values[low] + step, self._superheat)

    @property
    def dome(self) -> Array:
        """The enthalpies of saturated liquid and of saturated vapour, as two rows."""
        enthalpy, _, _ = np.moveaxis(self._values, 2, 0)
        return np.asarray(enthalpy[:, [_LIQUID, _VAPOUR]].T)


@lru_cache(maxsize=64)
def caloric(fluid: Refrigerant) -> Caloric:
    entry = names.find(fluid.name)
    low, high = max(fluid.lowest, _COLDEST), min(fluid.highest, _WARMEST)
    span = (low, high)
    try:
        if entry and low < high:
            tables = cached("CoolProp", f"{entry.coolprop} {span!r}", lambda: coolprop.caloric(entry.coolprop, *span))
            if len(tables["temperature"]) > 1:
                return Caloric(tables)
    except ValueError:  # a blend for which CoolProp has no mixture model
        pass
    message = f"a cycle needs the entropy of {fluid.name}, which CoolProp lacks and a property table cannot give"
    raise refuse(message, "choose another fluid, or size each vessel with a spec of its own", "refrigerant.fluid")
