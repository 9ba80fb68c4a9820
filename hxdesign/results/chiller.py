"""A chiller's results. Attribute names are the JSON keys."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from hxdesign.results.design import Assumption, Result, Span
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec


@dataclass(frozen=True)
class CyclePoint:
    name: str
    pressure_Pa: float
    enthalpy_J_kg: float


@dataclass(frozen=True)
class Cycle:
    evaporating_temperature_K: float
    condensing_temperature_K: float
    efficiency: float
    evaporator_flow_kg_s: float
    condenser_flow_kg_s: float
    """More than the evaporator's by an economiser's flash gas."""
    power_W: float
    suction_superheat_K: float
    discharge_superheat_K: float
    subcooling_K: float
    inlet_quality: float
    """Entering the evaporator."""
    points: tuple[CyclePoint, ...]

    def _enthalpy(self, name: str) -> float:
        return next(point.enthalpy_J_kg for point in self.points if point.name == name)


@dataclass(frozen=True)
class Tradeoff:
    """One pair of the vessels that were tried for the least life-cycle cost."""

    evaporator_approach_K: float
    condenser_approach_K: float
    cost: float
    cop: float
    life_cycle_cost: float


@dataclass(frozen=True)
class ChillerUncertainty(Record):
    """The spread of the COP at the load asked. P10 is the low one."""

    cop_p10: float
    cop_p50: float
    cop_p90: float
    target_cop: float
    """At the spec's approaches, where it states them and this is its design point; or else the nominal COP."""
    chance_of_cop: float
    samples: int
    seed: int
    assumptions: tuple[Assumption, ...]
    confidence: float | None = None
    nominal_area_m2: float | None = None
    added_area_m2: float | None = None
    """In both vessels, over the nominal design, to reach the confidence asked."""


@dataclass(frozen=True)
class ChillerResult(Record):
    """A chiller at one operating point."""

    name: str
    kind: str
    sized: bool
    capacity_W: float
    power_W: float
    """Of the compressor."""
    cop: float
    kw_per_ton: float
    heat_rejected_W: float
    pump_power_W: float
    """To drive the water through both vessels."""
    evidence: str
    cop_range: Span
    """With both tubes at the worse ends of their bands, and at the better; and over the spread of its type."""
    cost: float | None
    """Of the tubes, and of the steel where it has a price."""
    yearly_energy_kWh: float | None
    yearly_cost: float | None
    life_cycle_cost: float | None
    currency: str | None
    cycle: Cycle
    evaporator: Result = field(repr=False)
    condenser: Result = field(repr=False)
    tradeoffs: tuple[Tradeoff, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    versions: dict[str, str]
    max_capacity_W: float | None = None
    """The most cooling that the compressor can do with this water; None if it has no type."""
    suction_volume_flow_m3_s: float | None = None
    heating_cop: float | None = None
    charge_kg: float | None = None
    """In both vessels."""
    uncertainty: ChillerUncertainty | None = None
    _machine: ChillerSpec | None = field(default=None, repr=False, compare=False)
    """The spec with its design point, where `spec` is as it was given."""
    _has_spread: bool = field(default=False, repr=False, compare=False)
    """Whether the spread between compressors widens `cop_range`."""

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"evaporator": self.evaporator.to_dict(), "condenser": self.condenser.to_dict()}
