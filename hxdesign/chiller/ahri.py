"""AHRI's part-load schedule, for a chiller and for a lone condenser."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.results.chiller import ChillerResult
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import FOULING_ALLOWANCE

LOADS, WEIGHTS = (1.0, 0.75, 0.5, 0.25), (0.01, 0.42, 0.45, 0.12)
# Water within this many kelvin of a standard's, and fouling within this share, is the standard's.
_SAME_WATER, _SAME_FOULING = 0.3, 0.05


class Standard(NamedTuple):
    """In K."""

    evaporator_inlet: float
    evaporator_outlet: float
    condenser_inlet: float
    condenser_outlet: float
    coolest_tower: float
    """At half load and under."""


STANDARDS = {
    "551/591": Standard(*(celsius + 273.15 for celsius in (12, 7, 30, 35, 19))),
    "550/590": Standard(*((fahrenheit + 459.67) / 1.8 for fahrenheit in (54, 44, 85, 94.3, 65))),
}


def nearest_standard(**water: float) -> str:
    """By any of a Standard's temperatures."""
    return min(STANDARDS, key=lambda name: sum(abs(getattr(STANDARDS[name], end) - at) for end, at in water.items()))


def standard_of(machine: ChillerSpec) -> str:
    design = machine.compressor.design
    return machine.standard or nearest_standard(**{end: getattr(design, end) for end in Standard._fields[:4]})


def tower_water(load: Values, standard: str, at_full_load: float) -> Array:
    """Entering the condenser. It falls in a straight line to the standard's at half load."""
    return np.asarray(np.interp(load, (0.5, 1), (min(STANDARDS[standard].coolest_tower, at_full_load), at_full_load)))


def rating_of(full: ChillerResult, standard: str) -> str:
    """IPLV at the standard's temperatures, and so at its flows, with its fouling and plain water; or else NPLV."""
    waters = full.evaporator.water, full.condenser.water
    own = [end for water in waters for end in (water.inlet_temperature_K, water.outlet_temperature_K)]
    fouling = np.divide([water.fouling_m2K_W for water in waters], list(FOULING_ALLOWANCE.values()))
    is_standard = (
        np.abs(np.subtract(own, STANDARDS[standard][:4])).max() < _SAME_WATER
        and np.abs(fouling - 1).max() < _SAME_FOULING
        and all(water.fluid == "water" for water in waters)
    )
    return "IPLV" if is_standard else "NPLV"


def iplv_of(cops: Sequence[float] | Array) -> Array:
    """The last axis is of LOADS."""
    return np.asarray(np.dot(cops, WEIGHTS))
