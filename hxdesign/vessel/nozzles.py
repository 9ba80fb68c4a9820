"""Nozzles: the least standard pipe under a limit of ρv²."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.sections import BuiltNozzle
from hxdesign.vessel.pipes import standard_pipes

# Vapour may pass a nozzle at this ρv², in kg/(m·s²).
VAPOUR = 2230.0
# Saturated liquid has a lower limit, since it would flash.
SATURATED_LIQUID = 740.0
# We assume this limit for liquid with its flash gas, on their density as one.
TWO_PHASE = 5950.0
# This limit for water is about 3 m/s.
WATER = 8928.0
# The water loses this many heads of its velocity in the inlet nozzle.
INLET_LOSS = 1.1
# It loses this many in the outlet nozzle.
OUTLET_LOSS = 0.7


class Nozzle(NamedTuple):
    diameter: Array
    velocity: Array
    number: Array
    """This many nozzles are alike and in parallel. It is 0 where none is needed."""
    momentum: Array
    """This is ρv², in kg/(m·s²)."""


def nozzle(
    flow: Array, density: Array, limit: Values, largest: Values = np.inf, given: BuiltNozzle | None = None
) -> Nozzle:
    """Choose the least standard nozzle that keeps ρv² under `limit`, or rate the `given` one.

    Where one would be wider than `largest`, several share the flow.
    """
    needed = np.sqrt(4 / np.pi * flow / np.sqrt(limit * density))
    if given:
        number = np.full_like(needed, given.number)
        diameter = np.full_like(needed, given.bore)
    else:
        bores = standard_pipes()["bore"]
        widest = bores[np.maximum(np.searchsorted(bores, largest, side="right") - 1, 0)]
        number = np.maximum(np.ceil((needed / widest) ** 2), 1)
        diameter = bores[np.minimum(np.searchsorted(bores, needed / np.sqrt(number)), len(bores) - 1)]
    velocity = flow / (number * density * np.pi / 4 * diameter**2)
    if not given:
        number = np.where(flow <= 0, 0.0, number)
    return Nozzle(diameter, velocity, number, density * velocity**2)
