"""What a vessel is asked: its duty, its water, its feed, and the multipliers that a study varies.

These are the numbers of a spec that change no metal. A study holds them as arrays, so that many points are solved
together, and nothing below a study needs to know a spec's dotted keys.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.fluids.liquids import Liquid
from hxdesign.spec.model import Spec
from hxdesign.units.values import FlowPerDuty, VolumeFlow

# A float for one spec, or an array with a value for each point.
Number = Any
# A flow is stated by mass in kg/s, by volume in m³/s, or by volume for each watt of duty.
FlowKind = type[float] | type[VolumeFlow]
# Each field of Conditions, and the key that states it in a spec. A tube in tube has its length under another key.
KEYS = {
    "duty": "duty",
    "saturation_temperature": "refrigerant.saturation_temperature",
    "saturation_pressure": "refrigerant.saturation_pressure",
    "approach": "refrigerant.approach",
    "inlet": "water.inlet_temperature",
    "outlet": "water.outlet_temperature",
    "flow": "water.flow",
    "fouling": "water.fouling",
    "feed": "refrigerant.feed_flow",
    "recirculation_ratio": "refrigerant.recirculation_ratio",
    "charge": "refrigerant.charge",
    "superheat": "refrigerant.superheat",
    "inlet_quality": "refrigerant.inlet_quality",
    "subcooling": "refrigerant.subcooling",
    "gas_pressure": "refrigerant.gas_pressure",
    "fed_share": "bundle.fed_share",
    "length": "bundle.length",
    "outside_factor": "tube.outside_factor",
    "water_side_factor": "model.water_side_factor",
    "threshold_factor": "model.threshold_factor",
    "row_exponent": "model.row_exponent",
}
FIELDS = {key: name for name, key in KEYS.items()} | {"tube_in_tube.length": "length"}
# These leave the saturation temperature for the solver to find.
NO_SATURATION = {"saturation_temperature": None, "saturation_pressure": None, "approach": None}


class WaterBalance(NamedTuple):
    """A water's duty in W, its flow in kg/s and its temperatures in K. What the solver must find is NaN."""

    duty: Number
    flow: Number
    inlet: Number
    outlet: Number


@dataclass(frozen=True)
class Conditions:
    """The conditions of one vessel at `count` points, in SI. A field is None where it is not stated."""

    count: int
    duty: Number
    saturation_temperature: Number
    saturation_pressure: Number
    approach: Number
    inlet: Number
    outlet: Number
    flow: Number
    flow_kind: FlowKind
    fouling: Number
    feed: Number
    feed_kind: FlowKind
    recirculation_ratio: Number
    charge: Number
    charge_kind: type[float]
    """It is Share where the charge is stated as a share of the design's, and float where it is a mass."""
    superheat: Number
    inlet_quality: Number
    subcooling: Number
    gas_pressure: Number
    fed_share: Number
    length: Number
    """It is metal, but it changes no layout, so a sweep can solve many lengths together."""
    outside_factor: Number
    water_side_factor: Number
    threshold_factor: Number
    row_exponent: Number

    @classmethod
    def of(cls, spec: Spec) -> Conditions:
        """The one point that a spec states, as floats."""
        water, refrigerant, model = spec.water, spec.refrigerant, spec.model
        return cls(
            count=1,
            duty=spec.duty,
            saturation_temperature=refrigerant.saturation_temperature,
            saturation_pressure=refrigerant.saturation_pressure,
            approach=refrigerant.approach,
            inlet=water.inlet_temperature,
            outlet=water.outlet_temperature,
            flow=amount_of(water.flow),
            flow_kind=kind_of(water.flow),
            fouling=water.fouling,
            feed=amount_of(refrigerant.feed_flow),
            feed_kind=kind_of(refrigerant.feed_flow),
            recirculation_ratio=refrigerant.recirculation_ratio,
            charge=refrigerant.charge,
            charge_kind=type(refrigerant.charge or 0.0),
            superheat=refrigerant.superheat,
            inlet_quality=refrigerant.inlet_quality,
            subcooling=refrigerant.subcooling,
            gas_pressure=refrigerant.gas_pressure,
            fed_share=spec.bundle.fed_share,
            length=(spec.tube_in_tube or spec.bundle).length,
            outside_factor=spec.tube.outside_factor,
            water_side_factor=model.water_side_factor,
            threshold_factor=model.threshold_factor,
            row_exponent=model.row_exponent,
        )

    @property
    def numbers(self) -> dict[str, Number]:
        """The fields that are stated, by name."""
        return {name: value for name in KEYS if (value := getattr(self, name)) is not None}

    def at(self, index: Array) -> Conditions:
        """These of the points, as arrays. An index may be repeated."""
        taken: dict[str, Any] = {name: np.take(value, index) for name, value in self.numbers.items()}
        return replace(self, count=len(index), **taken)

    def given(self, **values: Any) -> Conditions:
        """The same points with some fields replaced. One number serves for every point."""
        for name, value in values.items():
            if isinstance(value, float | int):
                values[name] = np.full(self.count, float(value))
        return replace(self, **values)

    def changes_to(self, spec: Spec, index: int = 0) -> dict[str, Any]:
        """The dotted keys that `spec` must be given to state one of these points."""
        changes = {}
        own = Conditions.of(spec)
        for key in KEYS.values():
            value = self.as_in_a_spec(key, index)
            if value != own.as_in_a_spec(key):
                changes["tube_in_tube.length" if key == "bundle.length" and spec.tube_in_tube else key] = value
        return changes

    def written_into(self, spec: Spec, index: int = 0) -> Spec:
        """The spec at one of these points."""
        changes = self.changes_to(spec, index)
        return spec.with_values(changes) if changes else spec

    def as_in_a_spec(self, key: str, index: int = 0) -> float | VolumeFlow | None:
        """The value that a dotted key has at one of these points."""
        name = FIELDS[key]
        value = getattr(self, name)
        if value is None:
            return None
        number = float(value[index] if isinstance(value, np.ndarray) else value)
        if name == "flow":
            return self.flow_kind(number)
        if name == "charge":
            return self.charge_kind(number)
        return self.feed_kind(number) if name == "feed" else number

    def water_balance(self, liquid: Liquid, sign: float) -> WaterBalance:
        """All that follows from what is stated of the water. `sign` is 1 where it is cooled, and −1 where warmed."""
        duty, inlet, outlet, flow = (or_nan(value) for value in (self.duty, self.inlet, self.outlet, self.flow))
        if self.flow_kind is FlowPerDuty:
            flow = flow * duty

        def by_mass(temperature: Number) -> Number:
            return flow if self.flow_kind is float else plain_number(flow * liquid.density(temperature))

        def other_end(temperature: Number, heat: Number) -> Number:
            return plain_number(liquid.temperature_at(liquid.enthalpy(temperature) + sign * heat))

        if self.inlet is None:
            # A flow by volume is at the inlet, which is not yet known. Three rounds settle it.
            inlet = outlet
            for _ in range(1 if self.flow_kind is float else 3):
                mass = by_mass(inlet)
                inlet = other_end(outlet, duty / mass)
            return WaterBalance(duty, mass, inlet, outlet)
        mass = by_mass(inlet)
        if self.duty is not None and self.flow is not None:
            return WaterBalance(duty, mass, inlet, other_end(inlet, -duty / mass))
        per_kilogram = sign * plain_number(liquid.enthalpy(inlet) - liquid.enthalpy(outlet))
        if self.duty is not None:
            return WaterBalance(duty, duty / per_kilogram, inlet, outlet)
        return WaterBalance(mass * per_kilogram, mass, inlet, outlet)


def amount_of(flow: float | VolumeFlow | None) -> float | None:
    """A flow's number, in the unit that its kind implies."""
    return flow.cubic_metres_per_second if isinstance(flow, VolumeFlow) else flow


def kind_of(flow: float | VolumeFlow | None) -> FlowKind:
    return type(flow) if isinstance(flow, VolumeFlow) else float


def or_nan(value: Number) -> Number:
    return math.nan if value is None else value


def plain_number(value: Values) -> Number:
    """An array as it is, or a lone number as a float."""
    return value if np.ndim(value) else float(value)
