"""The water side of a tube: how its bore is described, and its heat transfer and friction."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import GetJsonSchemaHandler, SerializerFunctionWrapHandler, model_serializer, model_validator

from hxdesign._arrays import Array
from hxdesign.correlations import single_phase
from hxdesign.correlations.single_phase import LAMINAR, TURBULENT
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.fluids.liquids import Liquid
from hxdesign.units.fields import Factor, Model, count, name_key, quantity

_NAMED: dict[str, dict[str, float]] = {"smooth": {}, "ribbed": {"rib_height": 0.33e-3, "starts": 45, "helix_angle": 45}}

# This is Sieder and Tate's constant for a smooth bore.
SMOOTH_SIEDER_TATE = 0.027
# Their form no longer holds under this Re.
FULLY_TURBULENT = 10_000.0


class Friction(Model):
    """Darcy's f = coefficient × Re^-exponent, on the nominal bore."""

    coefficient: Annotated[float, quantity("number", 1e-3, 1e3)]
    exponent: Annotated[float, quantity("number", 0, 1)]


class Inside(Model):
    """`smooth`, `ribbed`, the dimensions of helical ribs, a Sieder-Tate constant, or factors on a smooth bore."""

    rib_height: Annotated[float, quantity("diameter", 2e-5, 2e-3)] | None = None
    starts: Annotated[int, count(1, 200)] | None = None
    helix_angle: Annotated[float, quantity("angle", 5, 85)] | None = None
    heat_transfer_factor: Factor | None = None
    friction_factor: Factor | None = None
    """Multiplier on friction (the heat-transfer factor, if left out)."""
    sieder_tate: Annotated[float, quantity("number", 0.005, 0.5)] | None = None
    """STC in Nu = STC·Re^0.8·Pr^(1/3)·(μ/μ_wall)^0.14, on the nominal bore."""
    friction: Friction | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if name_key(value) not in _NAMED:
            raise refuse(f"unknown inside {quoted(value)}", suggest(value, _NAMED) + ", or give ribs or factors")
        return _NAMED[name_key(value)]

    @model_validator(mode="after")
    def _whole(self) -> Self:
        ribs = [self.rib_height, self.starts, self.helix_angle]
        if any(ribs) and not all(ribs):
            raise refuse("ribs need three dimensions", "give rib_height, starts and helix_angle")
        if any(ribs) and (self.heat_transfer_factor or self.friction_factor):
            raise refuse("has both ribs and factors", "give one or the other")
        if self.sieder_tate and (any(ribs) or self.heat_transfer_factor):
            raise refuse("has two descriptions of its heat transfer", "keep sieder_tate, or the other", "sieder_tate")
        if self.friction and self.friction_factor:
            raise refuse("is given with friction_factor", "keep one of the two", "friction")
        return self

    @property
    def gain(self) -> float:
        """The bore's heat transfer over a smooth one's, where that is stated as a factor or a constant."""
        if self.sieder_tate:
            return self.sieder_tate / SMOOTH_SIEDER_TATE
        return self.heat_transfer_factor or 1.0

    @property
    def assumes_friction(self) -> bool:
        return self.gain != 1 and not self.friction and not self.friction_factor

    def numbers(self) -> dict[str, float]:
        """The fields of a Channel that describe its wall."""
        return {
            "rib_height": self.rib_height or 0.0,
            "starts": self.starts or 1,
            "helix_angle": self.helix_angle or 45,
            "heat_transfer_factor": self.heat_transfer_factor or 1.0,
            "sieder_tate": self.sieder_tate or 0.0,
            "friction_factor": self.friction_factor or self.gain,
            "friction_coefficient": self.friction.coefficient if self.friction else 0.0,
            "friction_exponent": self.friction.exponent if self.friction else 0.0,
        }

    @model_serializer(mode="wrap", when_used="json")
    def _write(self, handler: SerializerFunctionWrapHandler) -> Any:
        return self.label if self.label in _NAMED else handler(self)

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {"anyOf": [{"enum": list(_NAMED)}, handler(schema)]}

    @property
    def label(self) -> str:
        given = {name: value for name, value in vars(self).items() if value is not None}
        for name, values in _NAMED.items():
            if given == values:
                return name
        if self.sieder_tate:
            return f"STC {self.sieder_tate:.3g}"
        if self.rib_height:
            return f"{self.starts} ribs of {self.rib_height * 1000:.3g} mm"
        return f"{self.heat_transfer_factor or 1:.3g} × smooth"


@dataclass(frozen=True)
class Channel:
    """The passage that the water runs in, for a batch of designs. It is smooth where `rib_height` is 0."""

    BATCHED: ClassVar[bool] = True

    diameter: Array
    area: Array
    rib_height: Array
    starts: Array
    helix_angle: Array
    heat_transfer_factor: Array
    sieder_tate: Array
    """The maker's own law for heat transfer is used where this constant is not 0."""
    friction_factor: Array
    friction_coefficient: Array
    """The maker's own law for friction is used where this is not 0."""
    friction_exponent: Array
    water_side_factor: Array
    """This multiplies h in laminar flow too, unlike the factor that a surface earns."""
    rig_friction: Array
    """Where this is not 0, Kang's friction factor is used in place of Petukhov's."""

    @property
    def turbulent_from(self) -> Array:
        """The Re at which the blend with laminar flow ends."""
        return np.where(self.sieder_tate > 0, FULLY_TURBULENT, TURBULENT)

    def reynolds(self, flow: Array, viscosity: Array) -> Array:
        return flow * (self.diameter / self.area) / viscosity

    def coefficient(self, liquid: Liquid, flow: Array, bulk: Array, wall: Array, length: Array) -> Array:
        """The water's h for the `flow` in one channel, on bulk properties and corrected for the wall's viscosity."""
        viscosity = liquid.viscosity(bulk)
        conductivity = liquid.conductivity(bulk)
        reynolds = self.reynolds(flow, viscosity)
        prandtl = viscosity * liquid.heat_capacity(bulk) / conductivity
        fast = np.maximum(reynolds, TURBULENT)
        nusselt = single_phase.gnielinski.formula(fast, prandtl, self._smooth_friction(fast))
        nusselt = nusselt * self.heat_transfer_factor
        if self.rib_height.any():
            pitch = np.pi / (self.starts * np.tan(np.radians(self.helix_angle)))
            height = np.maximum(self.rib_height / self.diameter, 1e-9)
            ratio = single_phase.ravigururajan_bergles.formula(fast, prandtl, height, pitch, self.helix_angle)
            nusselt = nusselt * np.where(self.rib_height > 0, ratio, 1)
        turbulent = self.turbulent_from
        if self.sieder_tate.any():
            stated = single_phase.sieder_tate.formula(np.maximum(reynolds, turbulent), prandtl, self.sieder_tate)
            nusselt = np.where(self.sieder_tate > 0, stated, nusselt)
        if (reynolds < turbulent).any():
            laminar = single_phase.hausen.formula(np.minimum(reynolds, LAMINAR), prandtl, self.diameter / length)
            nusselt = single_phase.across_transition(reynolds, laminar, nusselt, turbulent)
        correction = np.exp(0.14 * np.log(viscosity / liquid.viscosity(wall)))
        return np.asarray(nusselt * correction * conductivity * (self.water_side_factor / self.diameter))

    def friction(self, reynolds: Array) -> Array:
        start = np.where(self.friction_coefficient > 0, FULLY_TURBULENT, self.turbulent_from)
        fast = np.maximum(reynolds, start)
        turbulent = self._smooth_friction(fast) * self.friction_factor
        if self.rib_height.any():
            ribbed = single_phase.webb_friction.formula(
                fast, self.starts, self.rib_height / self.diameter, self.helix_angle
            )
            turbulent = np.where(self.rib_height > 0, np.maximum(turbulent, ribbed), turbulent)
        stated = self.friction_coefficient * fast**-self.friction_exponent
        turbulent = np.where(self.friction_coefficient > 0, stated, turbulent)
        return single_phase.across_transition(reynolds, 64 / np.minimum(reynolds, LAMINAR), turbulent, start)

    def _smooth_friction(self, reynolds: Array) -> Array:
        friction = single_phase.petukhov_friction.formula(reynolds)
        if self.rig_friction.any():
            return np.where(self.rig_friction > 0, single_phase.kang_friction.formula(reynolds), friction)
        return friction
