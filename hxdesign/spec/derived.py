"""What follows directly from a spec: its fluids, its tube's dimensions and its water balance."""

from __future__ import annotations

import contextlib
import math
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import InputError
from hxdesign.fluids.liquids import Liquid, liquid
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.spec.conditions import FIELDS, Conditions, WaterBalance, or_nan, plain_number
from hxdesign.spec.conditions import Number as Number
from hxdesign.spec.editing import SATURATION_KEYS, value_at
from hxdesign.spec.model import Spec
from hxdesign.spec.records import checksum, metal_in
from hxdesign.spec.sections import Vessel
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MATERIALS
from hxdesign.units.expressions import ATMOSPHERE, conversion, states_its_zero
from hxdesign.units.numbers import split_number
from hxdesign.units.values import Price, Share, VolumeFlow, to_si

# These are AHRI 550/590's 0.0001 and 0.00025 h·ft²·°F/Btu, in m²·K/W.
FOULING_ALLOWANCE = {"evaporator": 0.017611e-3, "condenser": 0.0440275e-3}
DEFAULT_MAX_LENGTH = 6.0
DEFAULT_ASPECT_RATIO = 2.0
ANNULUS_GAP = 0.003


class Derived:
    """All that follows from a spec before its geometry is laid out.

    It describes the one point that the spec states, or else the many points of `varied`.
    """

    def __init__(self, spec: Spec, varied: Conditions | None = None) -> None:
        self.spec = spec
        self.varied = varied
        self.conditions = varied or Conditions.of(spec)
        self.count = self.conditions.count
        self.suspects: Array | bool = False
        """Which of many points a check would refuse."""
        self.evaporator = spec.kind == "evaporator"
        self.sign = 1.0 if self.evaporator else -1.0

    @property
    def has_film(self) -> bool:
        return self.evaporator and not self.spec.tube_in_tube and self.spec.bundle.flooded_rows != "all"

    def stated(self, key: str) -> Number:
        """The condition that a dotted key states, for a check that must name it. It is NaN if it is not given."""
        return or_nan(getattr(self.conditions, FIELDS[key]))

    def faulty(self, condition: Array | np.bool_ | bool) -> bool:
        """Whether a check has found a fault. Among many points it only marks suspects, which are checked alone."""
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
        """The key by which the spec sets its saturation state, or the temperature's key if it sets none."""
        given = [key for key in SATURATION_KEYS if value_at(self.spec, key)]
        return given[-1] if given else "refrigerant.saturation_temperature"

    @cached_property
    def saturation_temperature(self) -> Number:
        conditions = self.conditions
        if conditions.saturation_pressure is not None and conditions.approach is None:
            return plain_number(self.refrigerant.temperature_at(conditions.saturation_pressure))
        if conditions.approach is not None:
            return self.balance.outlet - self.sign * conditions.approach
        return or_nan(conditions.saturation_temperature)

    def typed_unit(self, key: str, kind: str) -> str:
        """The unit in which the key's present value was written; empty if it was not."""
        with contextlib.suppress(InputError):
            text = self.spec._origin.typed.get(key)
            if text and to_si(text, kind) == value_at(self.spec, key):
                return split_number(text)[1]
        return ""

    @property
    def gauge_reading(self) -> float | None:
        """The saturation temperature if the pressure were gauge, where its unit leaves that open."""
        pressure = self.spec.refrigerant.saturation_pressure
        unit = self.typed_unit("refrigerant.saturation_pressure", "pressure")
        if not pressure or not unit or states_its_zero(unit) or conversion(unit, "pressure")[0] < 100:
            return None
        return float(self.refrigerant.temperature_at(pressure + ATMOSPHERE))

    @property
    def inlet(self) -> Number:
        return self.balance.inlet if self.conditions.inlet is None else self.conditions.inlet

    @cached_property
    def balance(self) -> WaterBalance:
        return self.conditions.water_balance(self.liquid, self.sign)

    @property
    def enthalpy_change(self) -> Number:
        """What a kilogram of water gives or takes between the two temperatures that the spec states."""
        leaving = self.liquid.enthalpy(or_nan(self.conditions.outlet))
        return self.sign * plain_number(self.liquid.enthalpy(self.inlet) - leaving)

    @property
    def feed(self) -> Number:
        """The feed by mass, or NaN if it is not stated as a flow."""
        flow = or_nan(self.conditions.feed)
        if self.conditions.feed_kind is VolumeFlow:
            return plain_number(flow * self.refrigerant.value("liquid_density", self.saturation_temperature))
        return flow

    @property
    def fouling(self) -> Number:
        return FOULING_ALLOWANCE[self.spec.kind] if self.conditions.fouling is None else self.conditions.fouling

    @property
    def outer_diameter(self) -> float:
        return self.spec.tube.outer_diameter or self.tube.outer_diameter

    @property
    def inner_diameter(self) -> float:
        given = self.spec.tube
        if given.wall:
            walls = 2 * (self.fin_height + given.wall)
        else:
            walls = self.tube.outer_diameter - self.tube.inner_diameter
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
        if given.conductivity:
            return given.conductivity
        if self.tube.conductivity and not given.material:
            return self.tube.conductivity
        return MATERIALS[self.material].conductivity

    @property
    def wall_resistance(self) -> float:
        """The resistance of the wall under the fins, on the nominal outer area."""
        return self.outer_diameter * math.log(self.root_diameter / self.inner_diameter) / (2 * self.conductivity)

    @property
    def inside(self) -> Inside:
        """The bore that the spec asks for, or else the tube's own. A fixed bore gives way only to stated factors."""
        given = self.spec.tube.inside
        if not given:
            return self.tube.inside
        by_factors = given.gain != 1 or given.heat_transfer_factor or given.friction_factor or given.friction
        return given if by_factors or not self.tube.inside_fixed else self.tube.inside

    @property
    def has_own_inside(self) -> bool:
        return self.inside is self.tube.inside

    @property
    def weight(self) -> float:
        """The mass of a metre of tube. A tube file's own is scaled to the spec's dimensions and metal."""
        tube = self.tube
        fill = tube.fins.fill if tube.fins else 0

        def by_dimensions(outer: float, root: float, inner: float, material: str) -> float:
            return math.pi / 4 * (root**2 - inner**2 + fill * (outer**2 - root**2)) * MATERIALS[material].density

        here = by_dimensions(self.outer_diameter, self.root_diameter, self.inner_diameter, self.material)
        if not tube.weight:
            return self.spec.tube.weight or here
        stated = by_dimensions(tube.outer_diameter, tube._root_diameter, tube.inner_diameter, tube.material)
        return self.spec.tube.weight or tube.weight * here / stated

    @property
    def price_per_metre(self) -> float:
        return self.price.of_a_metre(self.weight) if self.price else math.nan

    @property
    def price(self) -> Price | None:
        return self.spec.tube.price or self.tube.price

    @cached_property
    def vessel(self) -> Vessel | None:
        """The spec's `vessel` section, without a `built` that was chosen for other hardware."""
        spec = self.spec
        if spec.vessel is None:
            # A charge or a segment means little without its vessel, so either brings one.
            return Vessel() if spec.objective == "charge" or spec.bundle.shape == "segment" else None
        built = spec.vessel.built
        if built and built.chosen_for and built.chosen_for != self.hardware_checksum:
            return spec.vessel.model_copy(update={"built": None})
        return spec.vessel

    @property
    def hardware_checksum(self) -> str:
        """A checksum of all the hardware that a shell, its nozzles and its supports are chosen for."""
        # A tube counts by what it is and not by its keys, so that a change inside its own file is seen too.
        tube = (self.tube.name, self.inside.label, self.material, self.outer_diameter, self.inner_diameter, self.weight)
        sections = metal_in("bundle", self.spec.bundle) | metal_in("vessel", self.spec.vessel or Vessel())
        sections |= metal_in("limits", self.spec.limits)
        return checksum("bundle", {"tube": tube, **sections})

    @property
    def is_sealed(self) -> bool:
        """Whether it is an evaporator with a shell, and a pool to take up what its other parts leave of a charge."""
        return bool(self.evaporator and self.spec.bundle.flooded_rows and self.vessel)

    @property
    def charge_checksum(self) -> str:
        """A checksum of all that sets the room for refrigerant, and of the fluid that fills it."""
        built = self.vessel.built if self.vessel else None
        of_tube_in_tube = metal_in("tube_in_tube", self.spec.tube_in_tube) if self.spec.tube_in_tube else {}
        stated = {"hardware": self.hardware_checksum, "shell": built and built.shell, "fluid": self.refrigerant.name}
        return checksum("charge", stated | of_tube_in_tube)

    @cached_property
    def design_charge(self) -> float | None:
        """The charge that a lone evaporator's spec records, if that was found for this hardware and this fluid."""
        record = self.vessel.built.charge if self.vessel and self.vessel.built else None
        return record.mass_in(self.charge_checksum) if record else None

    @property
    def charge(self) -> Number:
        """The charge that is stated, by mass. It is NaN if none is."""
        charge = or_nan(self.conditions.charge)
        return charge * or_nan(self.design_charge) if self.conditions.charge_kind is Share else charge

    @property
    def pitch(self) -> float:
        return self.spec.bundle.pitch or self.outer_diameter * self.spec.bundle.pitch_ratio

    @property
    def annulus_diameter(self) -> float:
        given = self.spec.tube_in_tube
        return (given and given.annulus_diameter) or self.outer_diameter + 2 * ANNULUS_GAP

    @property
    def qualities(self) -> tuple[Number, float]:
        """The refrigerant's quality as it enters and as it leaves a tube-in-tube exchanger."""
        given = self.spec.tube_in_tube
        entering: Number = 1.0
        if self.evaporator:
            entering = self.conditions.inlet_quality
        elif given and given.inlet_quality:
            entering = given.inlet_quality
        if given and given.outlet_quality is not None:
            return entering, given.outlet_quality
        return entering, 1.0 if self.evaporator else 0.0

    @property
    def length(self) -> float | None:
        return (self.spec.tube_in_tube or self.spec.bundle).length

    @property
    def length_key(self) -> str:
        return "tube_in_tube.length" if self.spec.tube_in_tube else "bundle.length"

    @property
    def max_length(self) -> Number:
        limits = self.spec.limits
        usual = max([DEFAULT_MAX_LENGTH, *limits.stock_lengths])
        return limits.max_length or plain_number(np.fmax(usual, or_nan(self.conditions.length)))

    @property
    def has_duty(self) -> bool:
        """Whether the duty is known before any solving."""
        return bool(self.spec.duty or (self.spec.water.flow and self.spec.water.outlet_temperature))

    @property
    def has_saturation(self) -> bool:
        return value_at(self.spec, self.saturation_key) is not None
