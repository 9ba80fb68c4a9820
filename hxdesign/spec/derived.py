"""What follows directly from a spec: its fluids, its tube's dimensions and its water balance."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

from hxdesign.fluids.liquids import Liquid, liquid
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.spec.model import SATURATION_KEYS, Spec, value_at
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MATERIALS
from hxdesign.units.values import Price, VolumeFlow

# AHRI 550/590.
FOULING_ALLOWANCE = {"evaporator": 0.0176e-3, "condenser": 0.044e-3}
DEFAULT_MAX_LENGTH = 6.0
DEFAULT_ASPECT_RATIO = 2.0
ANNULUS_GAP = 0.003


class Balance(NamedTuple):
    """Duty, mass flow and outlet temperature of the water; NaN where the solver must find them."""

    duty: float
    flow: float
    outlet: float


class Derived:
    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.evaporator = spec.kind == "evaporator"
        self.sign = 1.0 if self.evaporator else -1.0

    @cached_property
    def refrigerant(self) -> Refrigerant:
        return refrigerant(self.spec.refrigerant.fluid, self.spec.refrigerant.properties)

    @cached_property
    def liquid(self) -> Liquid:
        return liquid(self.spec.water.fluid, self.spec.water.concentration)

    @cached_property
    def tube(self) -> TubeDefinition:
        return load_tube(self.spec.tube.file or self.spec.tube.type or "")

    @property
    def saturation_key(self) -> str:
        given = [key for key in SATURATION_KEYS if value_at(self.spec, key)]
        return given[-1] if given else SATURATION_KEYS[0]

    @cached_property
    def saturation_temperature(self) -> float:
        given = self.spec.refrigerant
        if given.saturation_pressure:
            return float(self.refrigerant.temperature_at(given.saturation_pressure))
        if given.approach:
            return self.balance.outlet - self.sign * given.approach
        return given.saturation_temperature or math.nan

    @cached_property
    def balance(self) -> Balance:
        water, duty = self.spec.water, self.spec.duty
        flow = self.liquid.mass_flow(water.flow, water.inlet_temperature) if water.flow else math.nan
        if duty and water.flow:
            leaving = float(self.liquid.enthalpy(water.inlet_temperature)) - self.sign * duty / flow
            return Balance(duty, flow, float(self.liquid.temperature_at(leaving)))
        if not water.outlet_temperature:
            return Balance(math.nan, flow, math.nan)
        if duty:
            return Balance(duty, duty / self.enthalpy_change, water.outlet_temperature)
        return Balance(flow * self.enthalpy_change, flow, water.outlet_temperature)

    @property
    def enthalpy_change(self) -> float:
        """Between the inlet and outlet temperatures that the spec gives."""
        water = self.spec.water
        leaving = self.liquid.enthalpy(water.outlet_temperature or math.nan)
        return self.sign * float(self.liquid.enthalpy(water.inlet_temperature) - leaving)

    @property
    def feed(self) -> float:
        flow = self.spec.refrigerant.feed_flow
        if isinstance(flow, VolumeFlow):
            density = self.refrigerant.value("liquid_density", self.saturation_temperature)
            return flow.cubic_metres_per_second * float(density)
        return flow or math.nan

    @property
    def fouling(self) -> float:
        given = self.spec.water.fouling
        return FOULING_ALLOWANCE[self.spec.kind] if given is None else given

    @property
    def outer_diameter(self) -> float:
        return self.spec.tube.outer_diameter or self.tube.outer_diameter

    @property
    def inner_diameter(self) -> float:
        wall = self.tube.outer_diameter - self.tube.inner_diameter
        return self.spec.tube.inner_diameter or self.outer_diameter - wall

    @property
    def fin_height(self) -> float:
        return self.tube.fins.height if self.tube.fins else 0.0

    @property
    def fins_fit(self) -> bool:
        return self.inner_diameter < self.outer_diameter - 2 * self.fin_height

    @property
    def root_diameter(self) -> float:
        return self.outer_diameter - 2 * self.fin_height if self.fins_fit else self.outer_diameter

    @property
    def material(self) -> str:
        return self.spec.tube.material or self.tube.material

    @property
    def conductivity(self) -> float:
        given = self.spec.tube
        return (
            given.conductivity
            or (not given.material and self.tube.conductivity)
            or MATERIALS[self.material].conductivity
        )

    @property
    def wall_resistance(self) -> float:
        """Of the wall under the fins, on the nominal outer area."""
        return self.outer_diameter * math.log(self.root_diameter / self.inner_diameter) / (2 * self.conductivity)

    @property
    def inside(self) -> Inside:
        given = self.spec.tube.inside
        by_factors = given and (given.heat_transfer_factor or given.friction_factor)
        return given if given and (by_factors or not self.tube.inside_fixed) else self.tube.inside

    @property
    def has_own_inside(self) -> bool:
        return self.inside is self.tube.inside

    @property
    def price(self) -> Price | None:
        return self.spec.tube.price or self.tube.price

    @property
    def annulus_diameter(self) -> float:
        given = self.spec.tube_in_tube
        return (given and given.annulus_diameter) or self.outer_diameter + 2 * ANNULUS_GAP

    @property
    def qualities(self) -> tuple[float, float]:
        """Of the refrigerant entering and leaving a tube-in-tube exchanger."""
        given = self.spec.tube_in_tube
        entering = self.spec.refrigerant.inlet_quality if self.evaporator else (given and given.inlet_quality) or 1.0
        return entering, given.outlet_quality if given and given.outlet_quality is not None else float(self.evaporator)

    @property
    def length(self) -> float | None:
        return (self.spec.tube_in_tube or self.spec.bundle).length

    @property
    def max_length(self) -> float:
        limits = self.spec.limits
        return limits.max_length or max(DEFAULT_MAX_LENGTH, self.length or 0, *limits.stock_lengths)
