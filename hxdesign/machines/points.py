"""The points at which a machine is asked to run, with one named array for each thing that can be asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import HxError, SolveError
from hxdesign.spec.chiller import ChillerSpec, vessel_spec, water_of
from hxdesign.spec.conditions import Conditions, amount_of, kind_of
from hxdesign.spec.editing import SIDES, WATER_KEYS
from hxdesign.spec.model import Spec

AnyKind = TypeVar("AnyKind", Spec, ChillerSpec)
_OF_A_CHILLER = (
    "capacity",
    "heating_capacity",
    "charge",
    "efficiency",
    "cop",
    "fixed_loss",
    "flow_loss",
    "speed_loss",
    "power_multiplier",
    "least_lift",
    "loss_scale",
)


class Failures(SolveError):
    """Some of many points cannot be run. `errors` has the reason of each, by its index."""

    def __init__(self, errors: Mapping[int, HxError]) -> None:
        super().__init__(str(next(iter(errors.values()))))
        self.errors = errors


@dataclass(frozen=True)
class OperatingPoints:
    """Each array has one value for each of `count` points, in SI."""

    count: int
    vessels: Mapping[str, Conditions]
    """The water, fouling, feed and multipliers of each vessel. A lone vessel's duty is among them."""

    # A chiller is asked for its cooling or for its heating. With neither, it is asked for the most that it can do.
    capacity: Array | None = None
    heating_capacity: Array | None = None

    # A chiller's charge is a mass, or a share of the design's if its kind is Share. With none, the level is held.
    charge: Array | None = None
    charge_kind: type[float] = float

    # A study may vary these constants of a compressor. Where one is None, the machine's own holds.
    efficiency: Array | None = None
    cop: Array | None = None
    fixed_loss: Array | None = None
    flow_loss: Array | None = None
    speed_loss: Array | None = None
    power_multiplier: Array | None = None
    least_lift: Array | None = None
    loss_scale: Array | None = None

    @classmethod
    def of(cls, spec: Spec | ChillerSpec) -> OperatingPoints:
        """The one point that a spec states."""
        if isinstance(spec, Spec):
            return cls(1, {spec.kind: Conditions.of(spec)}).repeated(1)
        vessels = {}
        for side in SIDES:
            # The cycle supplies the duty. A flow per ton stays so, since a new design does not yet know its tons.
            flow = water_of(spec, side).flow
            own = Conditions.of(vessel_spec(spec, side))
            vessels[side] = replace(own, duty=None, flow=amount_of(flow), flow_kind=kind_of(flow))
        capacity = None if isinstance(spec.capacity, str) else spec.capacity
        point = cls(1, vessels).repeated(1).given(capacity=capacity, heating_capacity=spec.heating_capacity)
        return point.with_charge(spec.charge, type(spec.charge or 0.0))

    @property
    def is_chiller(self) -> bool:
        return len(self.vessels) > 1

    @property
    def asks_for_the_most(self) -> bool:
        return self.is_chiller and self.capacity is None and self.heating_capacity is None

    def at(self, index: Array) -> OperatingPoints:
        """These of the points. An index may be repeated."""
        own = {name: getattr(self, name) for name in _OF_A_CHILLER}
        taken = {name: values[index] for name, values in own.items() if values is not None}
        vessels = {side: conditions.at(index) for side, conditions in self.vessels.items()}
        return OperatingPoints(len(index), vessels, charge_kind=self.charge_kind, **taken)

    def as_rows(self) -> Array:
        """Every number that is stated, with a row for each point."""
        columns = [getattr(self, name) for name in _OF_A_CHILLER if getattr(self, name) is not None]
        for conditions in self.vessels.values():
            columns += conditions.numbers.values()
        return np.transpose(columns)

    def repeated(self, times: int) -> OperatingPoints:
        """Each point so many times running."""
        return self.at(np.repeat(np.arange(self.count), times))

    def given(self, **values: Array | float | None) -> OperatingPoints:
        """The same points with a chiller's load or constants replaced. One number serves for every point."""
        arrays: dict[str, Any] = {
            name: None if value is None else np.full(self.count, value, float) for name, value in values.items()
        }
        return replace(self, **arrays)

    def with_vessel(self, side: str, **values: Any) -> OperatingPoints:
        """The same points with some of one vessel's conditions replaced."""
        return replace(self, vessels={**self.vessels, side: self.vessels[side].given(**values)})

    def with_load(self, name: str, load: Array | float) -> OperatingPoints:
        """The same points at another load. `name` is "capacity", "heating_capacity" or a lone vessel's "duty"."""
        if name == "duty":
            (side,) = self.vessels
            return self.with_vessel(side, duty=load)
        return self.given(**{"capacity": None, "heating_capacity": None, name: load})

    def with_charge(self, charge: Array | float | None, kind: type[float] = float) -> OperatingPoints:
        """The same points with another charge of a chiller or a lone evaporator, or with none stated."""
        if self.is_chiller:
            return replace(self.given(charge=charge), charge_kind=kind)
        (side,) = self.vessels
        return self.with_vessel(side, charge=charge, charge_kind=kind)

    def at_the_most(self) -> OperatingPoints:
        """The same points, with a chiller asked for all that its compressor can do."""
        return self.given(capacity=None, heating_capacity=None)

    def written_into(self, spec: AnyKind) -> AnyKind:
        """The spec with the load and the vessels' conditions of the first point."""
        if isinstance(spec, Spec):
            return self.vessels[spec.kind].written_into(spec)
        changes: dict[str, Any] = {"charge": None if self.charge is None else self.charge_kind(self.charge[0])}
        if self.heating_capacity is not None:
            changes["heating_capacity"] = float(self.heating_capacity[0])
        else:
            changes["capacity"] = "max" if self.capacity is None else float(self.capacity[0])
        for side, conditions in self.vessels.items():
            own = conditions.changes_to(vessel_spec(spec, side))
            own |= {key: conditions.as_in_a_spec(key) for key in WATER_KEYS}
            changes |= {f"{side}.{key}": value for key, value in own.items() if key != "duty"}
        return spec.with_values(changes)


def fail(errors: Mapping[int, HxError], count: int) -> None:
    """Raise the errors of some of `count` points, if there are any. A lone point's error is raised as it is."""
    if errors:
        raise errors[0] if count == 1 else Failures(errors)
