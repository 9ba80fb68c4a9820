"""The subcooler: bottom tubes of the first pass, along which the condensate runs in a box, against the water."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations import single_phase
from hxdesign.solver.case import Case
from hxdesign.tubes.bore import LAMINAR_NUSSELT

# The liquid's transport properties are taken this share of the way from saturation to the entering water.
_MEAN_SHARE = 0.3


class Subcooled(NamedTuple):
    """What the subcoolers of a batch do."""

    outside: Array
    """This is the liquid's h, on the nominal area."""
    overall: Array
    units: Array
    effectiveness: Array
    """The transfer units and the effectiveness are both on the smaller of the two capacity rates."""
    subcooling: Array
    duty: Array


class Subcooler:
    """A counterflow exchanger by effectiveness and NTU, with Gnielinski's h between the tubes. Fins earn nothing."""

    def __init__(self, case: Case, section: Values, tube_flow: Array) -> None:
        """`section` is the lattice's area for each tube, and `tube_flow` the water in one."""
        load = case.load
        tubes = case.tubes
        water = case.setup.liquid
        self._table = case.setup.refrigerant
        self._saturation = load.saturation_temperature
        self.most = load.saturation_temperature - load.water_inlet
        self._liquid = self._table.at(self._saturation - _MEAN_SHARE * self.most)
        span = np.maximum(2 * _MEAN_SHARE * self.most, 1e-6)
        self._heat_capacity = self.enthalpy_drop(span) / span
        self._perimeter = np.pi * tubes.outer_diameter
        self._free = section - self._perimeter * tubes.outer_diameter / 4
        inside = case.channel.coefficient(water, tube_flow, load.water_inlet, load.water_inlet, tubes.length)
        self.other_resistance = case.fixed_resistance + case.area_ratio / inside
        self._water_rate = tube_flow * water.heat_capacity(load.water_inlet)

    def _coefficient(self, tubes: Values, flow: Values) -> Array:
        liquid = self._liquid
        diameter = 4 * self._free / self._perimeter
        reynolds = flow / (tubes * self._free) * diameter / liquid.liquid_viscosity
        fast = np.maximum(reynolds, single_phase.TURBULENT)
        turbulent = single_phase.gnielinski.formula(fast, liquid.prandtl, single_phase.petukhov_friction.formula(fast))
        nusselt = single_phase.across_transition(reynolds, np.asarray(LAMINAR_NUSSELT), turbulent)
        return np.asarray(nusselt * liquid.liquid_conductivity / diameter)

    def _rates(self, tubes: Values, flow: Values) -> tuple[Array, Array, Array]:
        """Give the liquid's capacity rate, the smaller of its and the water's, and the smaller over the larger.

        That ratio is kept under 1, where the formula for effectiveness is 0/0.
        """
        liquid = flow * self._heat_capacity
        water = tubes * self._water_rate
        least = np.minimum(liquid, water)
        return liquid, least, np.minimum(least / np.maximum(liquid, water), 1 - 1e-6)

    def enthalpy_drop(self, subcooling: Values) -> Array:
        return self._table.subcooling_enthalpy(self._saturation, subcooling)

    def rate(self, tubes: Values, length: Values, flow: Values) -> Subcooled:
        """Rate the subcooler for this flow of condensate. With no tubes, it does nothing."""
        some = np.maximum(tubes, 1e-12)
        flow = np.maximum(flow, 1e-12)
        outside = self._coefficient(some, flow)
        liquid, least, ratio = self._rates(some, flow)
        overall = 1 / (1 / outside + self.other_resistance)
        units = overall * self._perimeter * length * some / least
        decay = np.expm1(-units * (1 - ratio))
        effectiveness = -decay / (1 - ratio - ratio * decay)
        subcooling = np.where(np.asarray(tubes) > 0, effectiveness * least / liquid * self.most, 0)
        return Subcooled(outside, overall, units, effectiveness, subcooling, flow * self.enthalpy_drop(subcooling))

    def length_for(self, subcooling: Values, tubes: Values, flow: Values) -> Array:
        """Find the length that gives this subcooling.

        It is infinite where the water in these tubes cannot take the heat.
        """
        liquid, least, ratio = self._rates(tubes, flow)
        effectiveness = np.minimum(subcooling * liquid / (least * self.most), 1)
        with np.errstate(divide="ignore"):
            units = np.log((1 - ratio * effectiveness) / (1 - effectiveness)) / (1 - ratio)
        resistance = 1 / self._coefficient(tubes, flow) + self.other_resistance
        return np.asarray(units * least * resistance / (self._perimeter * tubes))
