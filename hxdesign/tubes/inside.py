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


class Inside(Model):
    """`smooth`, `ribbed`, the dimensions of helical ribs, or factors on a smooth bore."""

    rib_height: Annotated[float, quantity("diameter", 2e-5, 2e-3)] | None = None
    starts: Annotated[int, count(1, 200)] | None = None
    helix_angle: Annotated[float, quantity("angle", 5, 85)] | None = None
    heat_transfer_factor: Factor | None = None
    friction_factor: Factor | None = None
    """Multiplier on friction (the heat-transfer factor, if left out)."""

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
        return self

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
        if self.rib_height:
            return f"{self.starts} ribs of {self.rib_height * 1000:.3g} mm"
        return f"{self.heat_transfer_factor or 1:.3g} × smooth"


@dataclass(frozen=True)
class Channel:
    """The passage that the water runs in, for a batch of designs. Smooth where `rib_height` is 0."""

    BATCHED: ClassVar[bool] = True

    diameter: Array
    area: Array
    rib_height: Array
    starts: Array
    helix_angle: Array
    heat_transfer_factor: Array
    friction_factor: Array
    water_side_factor: Array
    """Multiplies h in laminar flow too, unlike the factor that a surface earns."""
    rig_friction: Array
    """Nonzero to use Kang's friction factor in place of Petukhov's."""

    def reynolds(self, flow: Array, viscosity: Array) -> Array:
        return flow * (self.diameter / self.area) / viscosity

    def coefficient(self, liquid: Liquid, flow: Array, bulk: Array, wall: Array, length: Array) -> Array:
        """h for the `flow` in one channel, on local bulk properties with a wall-viscosity correction."""
        viscosity, conductivity = liquid.viscosity(bulk), liquid.conductivity(bulk)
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
        if reynolds.min() < TURBULENT:
            laminar = single_phase.hausen.formula(np.minimum(reynolds, LAMINAR), prandtl, self.diameter / length)
            nusselt = single_phase.across_transition(reynolds, laminar, nusselt)
        correction = np.exp(0.14 * np.log(viscosity / liquid.viscosity(wall)))
        return np.asarray(nusselt * correction * conductivity * (self.water_side_factor / self.diameter))

    def friction(self, reynolds: Array) -> Array:
        fast = np.maximum(reynolds, TURBULENT)
        turbulent = self._smooth_friction(fast) * self.friction_factor
        if self.rib_height.any():
            ribbed = single_phase.webb_friction.formula(
                fast, self.starts, self.rib_height / self.diameter, self.helix_angle
            )
            turbulent = np.maximum(turbulent, ribbed)
        return single_phase.across_transition(reynolds, 64 / np.minimum(reynolds, LAMINAR), turbulent)

    def _smooth_friction(self, reynolds: Array) -> Array:
        friction = single_phase.petukhov_friction.formula(reynolds)
        if self.rig_friction.any():
            return np.where(self.rig_friction > 0, single_phase.kang_friction.formula(reynolds), friction)
        return friction
