"""AHRI's part-load schedule, for a chiller and for a lone condenser."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.chiller import ChillerSpec

LOADS = (1.0, 0.75, 0.5, 0.25)
WEIGHTS = (0.01, 0.42, 0.45, 0.12)


class Standard(NamedTuple):
    """A standard's water temperatures, in K."""

    evaporator_inlet: float
    evaporator_outlet: float
    condenser_inlet: float
    condenser_outlet: float
    coolest_tower: float
    """The water that enters the condenser at half load and under."""


STANDARDS = {
    "551/591": Standard(*(celsius + 273.15 for celsius in (12, 7, 30, 35, 19))),
    "550/590": Standard(*((fahrenheit + 459.67) / 1.8 for fahrenheit in (54, 44, 85, 94.3, 65))),
}
WATER_ENDS = ("evaporator_inlet", "evaporator_outlet", "condenser_inlet", "condenser_outlet")


def nearest_standard(**water: float) -> str:
    """The name of the standard that lies nearest to some of WATER_ENDS."""

    def distance(name: str) -> float:
        return float(sum(abs(getattr(STANDARDS[name], end) - temperature) for end, temperature in water.items()))

    return min(STANDARDS, key=distance)


def standard_of(chiller: ChillerSpec) -> str:
    """The standard that a chiller names, or else the one nearest to its design point."""
    design = chiller.compressor.design
    return chiller.standard or nearest_standard(**{end: getattr(design, end) for end in WATER_ENDS})


def tower_water(load: Values, standard: str, at_full_load: float) -> Array:
    """The water that enters the condenser. It falls in a straight line to the standard's at half load."""
    coolest = min(STANDARDS[standard].coolest_tower, at_full_load)
    return np.asarray(np.interp(load, (0.5, 1), (coolest, at_full_load)))


def iplv_of(cops: Sequence[float] | Array) -> Array:
    """The integrated part-load value of COPs whose last axis runs over LOADS."""
    return np.asarray(np.dot(cops, WEIGHTS))
