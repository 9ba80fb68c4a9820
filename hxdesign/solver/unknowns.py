"""Which quantity a batch leaves for the solver to find, and how far it may look."""

from __future__ import annotations

import enum

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.solver.case import Case

Lengths = tuple[Values, Values]
ANY_LENGTH = (1e-4, 100.0)
WIDEST_DIFFERENCE = 100.0
# The search for a flow starts from this mass flux, in kg/(m²·s), which is water at 2 m/s.
_USUAL_MASS_FLUX = 2000.0
# It looks this far under that, in ln.
_SLOWEST = 12.0
# It looks this far over it.
_FASTEST = 3.5


class Unknown(enum.Enum):
    DUTY = enum.auto()
    SATURATION = enum.auto()
    LENGTH = enum.auto()
    FLOW = enum.auto()


def unknown_of(case: Case) -> Unknown:
    """Tell which quantity is left to find. Every design of a batch leaves the same one."""
    load = case.load
    for values, unknown in (
        (case.tubes.length, Unknown.LENGTH),
        (load.saturation_temperature, Unknown.SATURATION),
        (load.water_flow, Unknown.FLOW),
    ):
        if np.isnan(values[0]):
            return unknown
    return Unknown.DUTY


def widest_difference(case: Case) -> Array:
    """The most by which saturation may differ from the entering water, and stay inside the refrigerant's table."""
    table = case.setup.refrigerant
    end = table.lowest if case.setup.evaporator else min(table.highest, 0.99 * table.critical_temperature)
    return np.asarray(np.clip(case.setup.sign * (case.load.water_inlet - end), 1e-3, WIDEST_DIFFERENCE))


def flow_bounds(case: Case) -> tuple[Array, Array, Array]:
    """Give the first guess at ln of the water flow, and its least and its most.

    The guess lies on the turbulent side, since that is the answer wanted.
    """
    channels = case.tube_map.pass_tubes[0] if case.tube_map else case.tubes.tube_count
    usual = np.log(_USUAL_MASS_FLUX * channels * case.channel.area)
    return usual, usual - _SLOWEST, usual + _FASTEST


def at_flow(case: Case, log_flow: Array) -> Case:
    """The case with this water flow, and the duty that its temperatures then imply."""
    per_kilogram = case.excess_enthalpy(case.load.water_inlet) - case.excess_enthalpy(case.load.water_outlet)
    return case.given(water_flow=np.exp(log_flow), duty=np.exp(log_flow) * per_kilogram)
