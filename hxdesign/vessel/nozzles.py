"""Nozzles: the least standard pipe under a limit of ρv²."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.sections import BuiltNozzle
from hxdesign.vessel.pipes import standard_pipes

# In kg/(m·s²).
VAPOUR, SATURATED_LIQUID, WATER = 2230.0, 740.0, 8928.0
# Heads of the nozzles' own velocity that the water loses.
INLET_LOSS, OUTLET_LOSS = 1.1, 0.7


class Nozzle(NamedTuple):
    diameter: Array
    velocity: Array
    number: Array
    """Alike and in parallel; 0 where none is needed."""
    momentum: Array
    """ρv²."""


def nozzle(
    flow: Array, density: Array, limit: float, largest: Values = np.inf, given: BuiltNozzle | None = None
) -> Nozzle:
    """Where one would be over `largest`, several share the flow. A `given` one is kept."""
    bores = standard_pipes()["bore"]
    needed = np.sqrt(4 / np.pi * flow / np.sqrt(limit * density))
    widest = bores[np.maximum(np.searchsorted(bores, largest, side="right") - 1, 0)]
    number = np.full_like(needed, given.number) if given else np.maximum(np.ceil((needed / widest) ** 2), 1)
    standard = bores[np.minimum(np.searchsorted(bores, needed / np.sqrt(number)), len(bores) - 1)]
    diameter = np.full_like(needed, given.bore) if given else standard
    velocity = flow / (number * density * np.pi / 4 * diameter**2)
    return Nozzle(diameter, velocity, number * (bool(given) | (flow > 0)), density * velocity**2)
