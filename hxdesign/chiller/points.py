"""A chiller at one or many operating points: its spec, and arrays of the numbers that differ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.errors import HxError, SolveError
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.rating.exchanger import Exchanger
from hxdesign.spec.chiller import ChillerSpec, as_chillers, nominal_capacity, vessel_spec, within, without_targets
from hxdesign.spec.derived import VARIABLE_KEYS, Derived
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SATURATION_KEYS, SIDES, by_side, value_at
from hxdesign.spec.model import Spec
from hxdesign.units.values import FlowPerDuty, VolumeFlow

_OF_THE_CYCLE = {
    "duty",
    *SATURATION_KEYS,
    "refrigerant.superheat",
    "refrigerant.subcooling",
    "refrigerant.inlet_quality",
}
LOSS_SCALE = "compressor.design.loss_scale"
CHILLER_VARIABLE_KEYS = frozenset(
    (
        *("capacity", "heating_capacity", LOSS_SCALE),
        *(f"compressor.{key}" for key in ("efficiency", "cop", "fixed_loss", "flow_loss", "least_lift")),
        *(f"{side}.{key}" for side in SIDES for key in VARIABLE_KEYS - _OF_THE_CYCLE),
    )
)


class Failures(SolveError):
    """Some of many points cannot be run. It reads as the first of them."""

    def __init__(self, errors: Mapping[int, HxError]) -> None:
        super().__init__(str(next(iter(errors.values()))))
        self.errors = errors


@dataclass(frozen=True)
class Points:
    """`varied` has some of CHILLER_VARIABLE_KEYS, in SI. The spec has each of them too, which gives a flow its kind."""

    spec: ChillerSpec
    varied: Mapping[str, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return max(map(len, self.varied.values()), default=1)

    def stated(self, key: str, otherwise: float = np.nan) -> Array:
        """`otherwise` where it is no number."""
        if key in self.varied:
            return self.varied[key]
        value = value_at(self.spec, key)
        number = value.cubic_metres_per_second if isinstance(value, VolumeFlow) else value
        return np.full(len(self), number if isinstance(number, float | int) else otherwise, float)

    def subset(self, index: Array) -> Points:
        varied = self.varied or {LOSS_SCALE: self.stated(LOSS_SCALE, 1)}  # any key, so that there is a length
        return Points(self.spec, {key: values[index] for key, values in varied.items()})

    def given(self, values: Mapping[str, Array]) -> Points:
        return Points(self.spec, {**self.varied, **values})

    def fail(self, errors: Mapping[int, HxError]) -> None:
        if errors:
            raise errors[0] if len(self) == 1 else Failures(errors)

    @cached_property
    def fluid(self) -> Refrigerant:
        return refrigerant(self.spec.refrigerant.fluid, self.spec.refrigerant.properties)

    @cached_property
    def vessels(self) -> dict[str, Spec]:
        return {side: without_targets(vessel_spec(self.spec, side, nominal_capacity(self.spec))) for side in SIDES}

    def own(self, side: str) -> dict[str, Array]:
        """Those of `varied` that are this vessel's, by its own keys."""
        return {by_side(key)[1]: values for key, values in self.varied.items() if by_side(key)[0] == f"{side}."}

    def water(self, side: str, capacity: Array, duty: Array, warmed: Values = 0.0) -> Derived:
        """A vessel at these duties, unchecked, with its water `warmed` by some kelvin."""
        values = self.own(side) | {"duty": duty}
        for key in (INLET, OUTLET):
            if value_at(self.vessels[side], key):
                values[key] = self.stated(f"{side}.{key}") + warmed
        if isinstance(value_at(self.spec, f"{side}.{FLOW}"), FlowPerDuty):
            design = self.spec.compressor.design
            values[FLOW] = self.stated(f"{side}.{FLOW}") * (design.capacity if design else capacity)
        return Derived(self.vessels[side], values)

    def exchanger(self, side: str, values: Mapping[str, Array]) -> Exchanger:
        """A vessel with these values, checked."""
        spec = self.vessels[side]
        with within(self.spec, side), np.errstate(all="ignore"):
            exchanger = Exchanger(spec, values) if len(self) > 1 else Exchanger(spec_at(spec, values, 0))
        errors = {}
        for index in np.flatnonzero(exchanger.suspects).tolist():
            try:
                Exchanger(spec_at(spec, values, index))
            except HxError as error:
                errors[index] = as_chillers(self.spec, side, error)
        self.fail(errors)
        return exchanger


def spec_at(spec: Spec, values: Mapping[str, Array], index: int) -> Spec:
    def value(key: str) -> float | VolumeFlow:
        number = float(values[key][index])
        return VolumeFlow(number) if isinstance(value_at(spec, key), VolumeFlow) else number

    return spec.with_values({key: value(key) for key in values})
