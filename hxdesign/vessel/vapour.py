"""The vapour's way out of an evaporator and into a condenser: what may rise, and what it loses on the way."""

from __future__ import annotations

from functools import cache

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign._cache import Tables, cached
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.fluids.state import Saturation

# With nothing in its way, vapour may rise at the velocity that this constant of Souders and Brown gives, in m/s.
# We have not checked it against a source.
OPEN_RISE = 0.06
# We assume that a wet pad loses this many heads of the velocity through it.
PAD_LOSS = 22.0
# We assume that this many heads of the nozzle's velocity are lost between each shell and the compressor. The suction
# has an entrance, a bend and 2 m of pipe. The discharge also loses all of its velocity in the shell.
LINE_LOSS = {"evaporator": 0.75, "condenser": 1.5}


@cache
def _yorks_table() -> Tables:
    def look_up() -> Tables:
        from fluids.separator import K_separator_demister_York

        pressure = np.geomspace(1e3, 4e7, 2001)
        return {"pressure": pressure, "constant": np.array([K_separator_demister_York(each) for each in pressure])}

    return cached("fluids", "York's constant", look_up)


def mesh_rise(pressure: Array) -> Array:
    """Souders and Brown's constant for a mesh pad at this pressure, in m/s, by York."""
    table = _yorks_table()
    return np.asarray(np.interp(pressure, table["pressure"], table["constant"]))


def rising_velocity(constant: Values, fluid: Saturation) -> Array:
    """The most at which vapour may rise without carrying liquid over."""
    return np.asarray(constant * np.sqrt(fluid.liquid_density / fluid.vapour_density - 1))


def in_kelvin(table: Refrigerant, pressure: Array, loss: Array, sign: float) -> Array:
    """How far a `loss` of pressure puts the compressor's saturation temperature from that of a shell.

    `sign` is 1 for an evaporator, whose vapour goes on at a lower pressure, and −1 for a condenser.
    """
    beyond = np.maximum(pressure - sign * loss, 1e-3)
    return np.asarray(sign * (table.temperature_at(pressure) - table.temperature_at(beyond)))


def in_pascal(table: Refrigerant, temperature: Array, kelvin: Values, sign: float) -> Array:
    """The loss of pressure that costs so many `kelvin` of saturation temperature."""
    return np.asarray(
        sign * (table.value("pressure", temperature) - table.value("pressure", temperature - sign * kelvin))
    )
