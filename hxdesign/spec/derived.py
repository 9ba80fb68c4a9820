"""What follows directly from a spec: its fluids, its tube's dimensions and its water balance."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.errors import InputError
from hxdesign.fluids.liquids import Liquid, liquid
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.spec.editing import INLET, SATURATION_KEYS, WATER_KEYS, value_at
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import Vessel
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MATERIALS
from hxdesign.units.expressions import ATMOSPHERE, conversion, states_its_zero
from hxdesign.units.numbers import split_number
from hxdesign.units.values import FlowPerDuty, Price, VolumeFlow, to_si

# AHRI 550/590's 0.0001 and 0.00025 h·ft²·°F/Btu.
FOULING_ALLOWANCE = {"evaporator": 0.017611e-3, "condenser": 0.0440275e-3}
DEFAULT_MAX_LENGTH = 6.0
DEFAULT_ASPECT_RATIO = 2.0
ANNULUS_GAP = 0.003
VARIABLE_KEYS = frozenset(
    (
        *("duty", *SATURATION_KEYS, "refrigerant.recirculation_ratio", "refrigerant.feed_flow"),
        *("water.inlet_temperature", "water.outlet_temperature", "water.flow", "water.fouling"),
        *("refrigerant.superheat", "refrigerant.inlet_quality", "refrigerant.subcooling"),
        "refrigerant.gas_pressure",
        *("tube.outside_factor", "bundle.length", "tube_in_tube.length"),
        *("model.threshold_factor", "model.water_side_factor", "model.row_exponent"),
    )
)
# A float, or an array of them where the points differ.
Number = Any


class Balance(NamedTuple):
    """Duty, mass flow and temperatures of the water; NaN where the solver must find them."""

    duty: Number
    flow: Number
    inlet: Number
    outlet: Number


def _number(value: Values) -> Number:
    return value if np.ndim(value) else float(value)


class Derived:
    """For one spec, or for many points that differ from it only in the `varied` values of some of VARIABLE_KEYS."""

    def __init__(self, spec: Spec, varied: Mapping[str, Array] | None = None) -> None:
        self.spec, self.varied = spec, varied or {}
        self.count = max(map(len, self.varied.values()), default=1)
        self.suspects: Array | bool = False
        """Of many points, those that a check would refuse."""
        self.evaporator = spec.kind == "evaporator"
        self.sign = 1.0 if self.evaporator else -1.0

    @property
    def has_film(self) -> bool:
        return self.evaporator and not self.spec.tube_in_tube and self.spec.bundle.flooded_rows != "all"

    def stated(self, key: str) -> Number:
        """One of VARIABLE_KEYS in SI, with a flow by volume in m³/s; NaN if it is not given."""
        if key in self.varied:
            return self.varied[key]
        value = value_at(self.spec, key)
        return math.nan if value is None else value.cubic_metres_per_second if isinstance(value, VolumeFlow) else value

    def faulty(self, condition: Array | np.bool_ | bool) -> bool:
        """For a check to test. Of many points it only marks the suspects, which are then checked alone."""
        if not self.varied:
            return bool(condition)
        self.suspects = self.suspects | np.broadcast_to(condition, self.count)
        return False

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
    def saturation_temperature(self) -> Number:
        given, value = self.spec.refrigerant, self.stated(self.saturation_key)
        if given.saturation_pressure:
            return _number(self.refrigerant.temperature_at(value))
        return self.balance.outlet - self.sign * value if given.approach else value

    def typed_unit(self, key: str, kind: str) -> str:
        """The unit in which the key's present value was written; empty if it was not."""
        with contextlib.suppress(InputError):
            if (text := self.spec._origin.typed.get(key)) and to_si(text, kind) == value_at(self.spec, key):
                return split_number(text)[1]
        return ""

    @property
    def gauge_reading(self) -> float | None:
        """The saturation temperature if the pressure were gauge, where its unit leaves that open."""
        pressure, unit = self.spec.refrigerant.saturation_pressure, self.typed_unit(SATURATION_KEYS[1], "pressure")
        if not pressure or not unit or states_its_zero(unit) or conversion(unit, "pressure")[0] < 100:
            return None
        return float(self.refrigerant.temperature_at(pressure + ATMOSPHERE))

    @property
    def inlet(self) -> Number:
        return self.stated(INLET) if self.spec.water.inlet_temperature else self.balance.inlet

    @cached_property
    def balance(self) -> Balance:
        water, liquid = self.spec.water, self.liquid
        duty, inlet, outlet, flow = map(self.stated, ("duty", *WATER_KEYS))
        if isinstance(water.flow, FlowPerDuty):
            flow = flow * duty

        def by_mass(temperature: Number) -> Number:
            return _number(flow * liquid.density(temperature)) if isinstance(water.flow, VolumeFlow) else flow

        def other_end(temperature: Number, heat: Number) -> Number:
            return _number(liquid.temperature_at(liquid.enthalpy(temperature) + self.sign * heat))

        if not water.inlet_temperature:
            inlet = outlet
            for _ in range(3):  # a flow by volume is at the inlet, which is not yet known
                mass = by_mass(inlet)
                inlet = other_end(outlet, duty / mass)
            return Balance(duty, mass, inlet, outlet)
        mass = by_mass(inlet)
        if self.spec.duty and water.flow:
            return Balance(duty, mass, inlet, other_end(inlet, -duty / mass))
        if self.spec.duty:
            return Balance(duty, duty / self.enthalpy_change, inlet, outlet)
        return Balance(mass * self.enthalpy_change, mass, inlet, outlet)

    @property
    def enthalpy_change(self) -> Number:
        """Between the inlet and outlet temperatures that the spec gives."""
        leaving = self.liquid.enthalpy(self.stated("water.outlet_temperature"))
        return self.sign * _number(self.liquid.enthalpy(self.inlet) - leaving)

    @property
    def feed(self) -> Number:
        flow = self.stated("refrigerant.feed_flow")
        if isinstance(self.spec.refrigerant.feed_flow, VolumeFlow):
            return _number(flow * self.refrigerant.value("liquid_density", self.saturation_temperature))
        return flow

    @property
    def fouling(self) -> Number:
        return FOULING_ALLOWANCE[self.spec.kind] if self.spec.water.fouling is None else self.stated("water.fouling")

    @property
    def outer_diameter(self) -> float:
        return self.spec.tube.outer_diameter or self.tube.outer_diameter

    @property
    def inner_diameter(self) -> float:
        given = self.spec.tube
        walls = (
            2 * (self.fin_height + given.wall) if given.wall else self.tube.outer_diameter - self.tube.inner_diameter
        )
        return given.inner_diameter or self.outer_diameter - walls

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
        by_factors = given and (
            given.gain != 1 or given.heat_transfer_factor or given.friction_factor or given.friction
        )
        return given if given and (by_factors or not self.tube.inside_fixed) else self.tube.inside

    @property
    def has_own_inside(self) -> bool:
        return self.inside is self.tube.inside

    @property
    def weight(self) -> float:
        """Of a metre of tube. A tube file's own is scaled to the spec's dimensions and metal."""
        tube, fill = self.tube, self.tube.fins.fill if self.tube.fins else 0

        def by_dimensions(outer: float, root: float, inner: float, material: str) -> float:
            return math.pi / 4 * (root**2 - inner**2 + fill * (outer**2 - root**2)) * MATERIALS[material].density

        here = by_dimensions(self.outer_diameter, self.root_diameter, self.inner_diameter, self.material)
        if not tube.weight:
            return self.spec.tube.weight or here
        root = tube.outer_diameter - 2 * self.fin_height
        stated = by_dimensions(tube.outer_diameter, root, tube.inner_diameter, tube.material)
        return self.spec.tube.weight or tube.weight * here / stated

    @property
    def price_per_metre(self) -> float:
        return self.price.of_a_metre(self.weight) if self.price else math.nan

    @property
    def price(self) -> Price | None:
        return self.spec.tube.price or self.tube.price

    @property
    def vessel(self) -> Vessel | None:
        """A charge or a segment means little without its vessel, so either brings one."""
        spec = self.spec
        return spec.vessel or (Vessel() if spec.objective == "charge" or spec.bundle.shape == "segment" else None)

    @property
    def pitch(self) -> float:
        return self.spec.bundle.pitch or self.outer_diameter * self.spec.bundle.pitch_ratio

    @property
    def annulus_diameter(self) -> float:
        given = self.spec.tube_in_tube
        return (given and given.annulus_diameter) or self.outer_diameter + 2 * ANNULUS_GAP

    @property
    def qualities(self) -> tuple[Number, float]:
        """Of the refrigerant entering and leaving a tube-in-tube exchanger."""
        given = self.spec.tube_in_tube
        quality = self.stated("refrigerant.inlet_quality")
        entering = quality if self.evaporator else (given and given.inlet_quality) or 1.0
        return entering, given.outlet_quality if given and given.outlet_quality is not None else float(self.evaporator)

    @property
    def length(self) -> float | None:
        return (self.spec.tube_in_tube or self.spec.bundle).length

    @property
    def length_key(self) -> str:
        return "tube_in_tube.length" if self.spec.tube_in_tube else "bundle.length"

    @property
    def max_length(self) -> Number:
        limits = self.spec.limits
        usual = max(DEFAULT_MAX_LENGTH, 0, *limits.stock_lengths)
        return limits.max_length or _number(np.fmax(usual, self.stated(self.length_key)))

    @property
    def has_duty(self) -> bool:
        """Whether the duty is known before any solving."""
        return bool(self.spec.duty or (self.spec.water.flow and self.spec.water.outlet_temperature))

    @property
    def has_saturation(self) -> bool:
        return value_at(self.spec, self.saturation_key) is not None
