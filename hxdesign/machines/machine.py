"""A machine: one vessel, or two vessels and a compressor, with the point that it was designed for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hxdesign._arrays import Array
from hxdesign.errors import Problem
from hxdesign.fluids.liquids import Liquid, liquid
from hxdesign.fluids.names import same_fluid
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.machines.compressor import CompressorModel
from hxdesign.machines.points import OperatingPoints
from hxdesign.rating.exchanger import checked, missing_geometry, require_spec
from hxdesign.spec.chiller import ChillerSpec, charge_key, vessel_spec
from hxdesign.spec.chiller_checks import chiller_problems
from hxdesign.spec.conditions import NO_SATURATION, amount_of, kind_of
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import INLET, SIDES, value_at
from hxdesign.spec.model import Spec, located
from hxdesign.spec.records import checksum
from hxdesign.spec.sections import VesselDesignPoint
from hxdesign.spec.water import held_temperature
from hxdesign.units.values import Share

# The sign of the heat that each vessel takes from its water.
SIGNS = {"evaporator": 1.0, "condenser": -1.0}


@dataclass(frozen=True)
class Machine:
    """`operating.build.build` makes one from a spec, and chooses whatever that spec leaves open or has let go stale."""

    spec: Spec | ChillerSpec
    vessels: Mapping[str, Spec]
    """Each vessel as a spec of its own, by its kind."""

    @classmethod
    def as_stated(cls, spec: Spec | ChillerSpec) -> Machine:
        """The machine with nothing more chosen. What it lacks is chosen afresh for each point that it runs at."""
        if isinstance(spec, ChillerSpec):
            return cls(spec, {side: vessel_spec(spec, side) for side in SIDES})
        require_spec(spec)
        return cls(spec, {spec.kind: spec})

    @property
    def is_chiller(self) -> bool:
        return len(self.vessels) > 1

    @property
    def chiller(self) -> ChillerSpec:
        assert isinstance(self.spec, ChillerSpec)
        return self.spec

    @cached_property
    def compressor(self) -> CompressorModel:
        return CompressorModel(self.chiller.compressor, self.chiller.calibration)

    @cached_property
    def fluid(self) -> Refrigerant:
        return refrigerant(self.spec.refrigerant.fluid, self.spec.refrigerant.properties)

    @cached_property
    def liquids(self) -> dict[str, Liquid]:
        return {side: liquid(spec.water.fluid, spec.water.concentration) for side, spec in self.vessels.items()}

    @cached_property
    def own_point(self) -> OperatingPoints:
        """The point that its spec states."""
        return OperatingPoints.of(self.spec)

    @cached_property
    def design_point(self) -> OperatingPoints:
        """The point that it was designed for. Where its spec records none, that is the spec's own.

        It has no charge, since the design's charge is whatever keeps the pool at the level that it was built for.
        """
        point = self.own_point.with_charge(None)
        if self.is_chiller:
            return self._chillers_design_point(point) if self.chiller.compressor.design else point
        if (design := self._vessels_record) is None:
            return point
        saturation = NO_SATURATION | {"saturation_temperature": design.saturation}
        water = {"inlet": design.inlet, "outlet": design.outlet, **_flow(design.water)}
        return point.with_vessel(self.spec.kind, duty=design.duty, **saturation, **water)

    def _chillers_design_point(self, point: OperatingPoints) -> OperatingPoints:
        design = self.chiller.compressor.design
        point = point.with_load(*self.design_load)
        for side in SIDES:
            water = {end: getattr(design, f"{side}_{end}") for end in ("inlet", "outlet")}
            if flow := getattr(design, f"{side}_flow"):
                water[self.free_end(side)] = None
            point = point.with_vessel(side, **water, **_flow(flow))
        return point

    @property
    def design_load(self) -> tuple[str, float]:
        """Whether a chiller was designed for its "capacity" or for its "heating_capacity", and that load."""
        design = self.chiller.compressor.design
        assert design
        if design.heating_capacity:
            return "heating_capacity", design.heating_capacity
        return "capacity", design.capacity

    @property
    def _vessels_record(self) -> VesselDesignPoint | None:
        vessel = self.vessels[self.spec.kind].vessel
        return vessel.built.design if vessel and vessel.built else None

    @property
    def has_design_point(self) -> bool:
        """Whether its spec records one, and so may be asking for some other point."""
        return bool(self.chiller.compressor.design if self.is_chiller else self._vessels_record)

    @property
    def states_charge(self) -> bool:
        return bool(value_at(self.spec, charge_key(self.spec)))

    @property
    def charge_checksum(self) -> str:
        """A checksum of all that a chiller's design charge depends on."""
        return checksum("charge", {side: Derived(spec).charge_checksum for side, spec in self.vessels.items()})

    @cached_property
    def design_charge(self) -> float | None:
        """The charge at its design point, or None while that is still to be found for this hardware and fluid."""
        if not self.is_chiller:
            return Derived(self.vessels[self.spec.kind]).design_charge
        design = self.chiller.compressor.design
        record = design.charge if design else None
        return record.mass_in(self.charge_checksum) if record else None

    def charge_at(self, points: OperatingPoints) -> Array | None:
        """The mass that a chiller's points state as its charge, if they state one."""
        if points.charge is None or points.charge_kind is not Share:
            return points.charge
        assert self.design_charge
        return points.charge * self.design_charge

    @property
    def other_design_fluid(self) -> str | None:
        """The refrigerant that it was designed for, if that is not the one that it now holds."""
        design = self.chiller.compressor.design if self.is_chiller else self._vessels_record
        if design and design.refrigerant and not same_fluid(design.refrigerant, self.fluid.name):
            return design.refrigerant
        return None

    def with_design_fluid(self) -> Machine:
        """The machine with the refrigerant that it was designed for, which is the one that any choice is made for."""
        if not (fluid := self.other_design_fluid):
            return self
        return Machine.as_stated(self.spec.with_values({"refrigerant.fluid": fluid, "refrigerant.properties": None}))

    def held_end(self, side: str) -> str:
        """Whether a chiller holds the "inlet" or the "outlet" of a water as its load changes."""
        return "inlet" if held_temperature(vars(self.chiller), side) == INLET else "outlet"

    def free_end(self, side: str) -> str:
        return "outlet" if self.held_end(side) == "inlet" else "inlet"


def _flow(flow: Any) -> dict[str, Any]:
    return {"flow": amount_of(flow), "flow_kind": kind_of(flow)}


def missing_keys(spec: Spec | ChillerSpec, sides: tuple[str, ...] = SIDES) -> list[str]:
    """The geometry keys that the spec must still give before it can be rated."""
    if isinstance(spec, ChillerSpec):
        return [f"{side}.{key}" for side in sides for key in missing_geometry(vessel_spec(spec, side))]
    require_spec(spec)
    return missing_geometry(spec)


def check(spec: Spec | ChillerSpec) -> None:
    """Raise InputError if a spec of either kind is inconsistent or impossible."""
    if not isinstance(spec, ChillerSpec):
        checked(spec)
    elif problems := chiller_problems(spec):
        raise located(spec, *problems)


def check_built(spec: Spec | ChillerSpec) -> None:
    """Raise InputError unless the spec is sound and gives its whole geometry."""
    check(spec)
    if missing := missing_keys(spec):
        fix = "give its value, or use `size` to choose it"
        raise located(spec, *(Problem("is needed to rate", fix, key) for key in missing))
