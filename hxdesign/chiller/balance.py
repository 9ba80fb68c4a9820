"""The cycle in balance with a prediction of each vessel.

A vessel that has been solved is predicted nearby: its approach is in proportion to its duty, its subcooling to the
most that its water could give, and its vapour's loss to the square of its duty. Under the least lift, the condenser's
water is warmed, as by a tower's bypass.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.chiller.cycle import Cycles, Shell, run_cycle
from hxdesign.machines.machine import SIGNS, Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.spec.chiller import nominal_capacity
from hxdesign.spec.conditions import Conditions, WaterBalance
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.units.values import FlowPerDuty, VolumeFlow

# From a vessel's water to what it sets in the cycle.
Prediction = Callable[[WaterBalance], Shell]
_MOST_STEPS = 60
# The first guess has this approach in kelvin, this heat rejected over the capacity, and this share of the most
# subcooling that the water could give.
_USUAL_APPROACH = 1.0
_USUAL_REJECTION = 1.17
_USUAL_SUBCOOLING = 0.5
# One step may change the capacity by this factor at most.
_LONGEST_STEP = 2.0
# A point is the design point if its load is within this share of the design's, and its water within these kelvin.
_SAME_LOAD = 1e-3
_SAME_WATER = 0.2


class Duties(NamedTuple):
    """What the cycle asks of the two vessels."""

    capacity: Array
    rejected: Array
    warmed: Array
    """How many kelvin the condenser's water is raised, to hold the least lift."""


@dataclass(frozen=True)
class Balance:
    """A chiller's cycle at its points, and what that means for each vessel."""

    machine: Machine
    points: OperatingPoints
    cycles: Cycles
    warmed: Array

    @property
    def duties(self) -> Duties:
        return Duties(self.cycles.capacity, self.cycles.rejected, self.warmed)

    def conditions(self, side: str, as_asked: bool = False) -> Conditions:
        """A vessel's conditions, with all that the cycle supplies. Water `as_asked` is not warmed by a bypass."""
        duties = self.duties._replace(warmed=np.zeros_like(self.warmed)) if as_asked else self.duties
        conditions = _at_duties(self.machine, self.points, side, duties)
        if side == "evaporator":
            return conditions.given(inlet_quality=self.cycles.inlet_quality)
        return conditions.given(superheat=self.cycles.discharge_superheat)

    def water(self, side: str, as_asked: bool = False) -> WaterBalance:
        return self.conditions(side, as_asked).water_balance(self.machine.liquids[side], SIGNS[side])

    def is_at_design_point(self) -> Array:
        """Which of the points have the load and the water that the machine was designed for."""
        design = self.machine.chiller.compressor.design
        if design is None:
            return np.ones(self.points.count, bool)
        name, design_load = self.machine.design_load
        load = self.cycles.capacity if name == "capacity" else self.cycles.rejected
        is_same = np.abs(load / design_load - 1) < _SAME_LOAD
        for side in SIDES:
            water = self.water(side, as_asked=True)
            is_same &= np.abs(water.inlet - getattr(design, f"{side}_inlet")) < _SAME_WATER
            is_same &= np.abs(water.outlet - getattr(design, f"{side}_outlet")) < _SAME_WATER
        return np.asarray(is_same)


def water_at(machine: Machine, points: OperatingPoints, side: str, duties: Duties) -> WaterBalance:
    """A vessel's water, when the cycle asks these duties."""
    return _at_duties(machine, points, side, duties).water_balance(machine.liquids[side], SIGNS[side])


def _at_duties(machine: Machine, points: OperatingPoints, side: str, duties: Duties) -> Conditions:
    conditions = points.vessels[side]
    if conditions.flow_kind is FlowPerDuty:
        # A flow per ton is for each ton of the design's cooling, in either vessel.
        design = machine.chiller.compressor.design
        tons = design.capacity if design else duties.capacity
        conditions = replace(conditions, flow=conditions.flow * tons, flow_kind=VolumeFlow)
    if side == "evaporator":
        return replace(conditions, duty=duties.capacity)
    inlet, outlet = (None if end is None else end + duties.warmed for end in (conditions.inlet, conditions.outlet))
    return replace(conditions, duty=duties.rejected, inlet=inlet, outlet=outlet)


def in_proportion(
    side: str, duty: Values, approach: Values, subcooled_share: Values, vapour_loss: Values
) -> Prediction:
    """A vessel that has this approach and vapour's loss at this duty, and subcools by this share of the most."""

    def predict(water: WaterBalance) -> Shell:
        saturation = water.outlet - SIGNS[side] * approach * water.duty / duty
        return Shell(saturation, subcooled_share * (saturation - water.inlet), vapour_loss * (water.duty / duty) ** 2)

    return predict


def as_usual(machine: Machine, side: str) -> Prediction:
    """A first guess at a vessel that has not been solved. It has its target approach at full load, or a usual one."""
    spec = machine.vessels[side]
    design = machine.chiller.compressor.design
    subcooled_share = _USUAL_SUBCOOLING if spec.bundle.subcooler_tubes else 0.0
    # A nozzle is chosen to lose no more than its limit.
    loss = spec.limits.max_vapour_loss if Derived(spec).vessel and not spec.tube_in_tube else 0.0
    if design and (approach := spec.refrigerant.approach):
        if side == "evaporator":
            return in_proportion(side, design.capacity, approach, 0.0, loss)
        most_subcooling = design.condenser_outlet + approach - design.condenser_inlet
        if 0 < spec.refrigerant.subcooling < most_subcooling:
            subcooled_share = spec.refrigerant.subcooling / most_subcooling
        return in_proportion(side, _USUAL_REJECTION * design.capacity, approach, subcooled_share, loss)

    def predict(water: WaterBalance) -> Shell:
        saturation = water.outlet - SIGNS[side] * _USUAL_APPROACH
        return Shell(saturation, subcooled_share * (saturation - water.inlet), np.full_like(saturation, loss))

    return predict


def as_specified(machine: Machine, side: str) -> Prediction:
    """A vessel that just meets the spec's own approach and subcooling, and has usual ones where it gives none."""
    targets = machine.vessels[side].refrigerant
    usual = as_usual(machine, side)

    def predict(water: WaterBalance) -> Shell:
        saturation, subcooling, loss = usual(water)
        if targets.approach:
            saturation = water.outlet - SIGNS[side] * targets.approach
        elif targets.saturation_pressure:
            saturation = np.full_like(saturation, machine.fluid.temperature_at(targets.saturation_pressure))
        elif targets.saturation_temperature:
            saturation = np.full_like(saturation, targets.saturation_temperature)
        if targets.subcooling:
            subcooling = np.full_like(saturation, targets.subcooling)
        return Shell(saturation, subcooling, loss)

    return predict


def specified_balance(machine: Machine) -> Balance:
    """The cycle at the spec's own point, if both vessels just met their targets."""
    return balanced(machine, machine.own_point, {side: as_specified(machine, side) for side in SIDES})


def balanced(
    machine: Machine,
    points: OperatingPoints,
    vessels: Mapping[str, Prediction],
    start: Duties | None = None,
    tolerance: float = 1e-8,
) -> Balance:
    """The cycle at which both predictions hold, by successive substitution.

    The capacity is the one asked, or that which gives the heating asked, or the most that the compressor takes.
    """
    duties = _first_guess(machine, points, start)
    least_lift = machine.compressor.least_lift(points)

    for _ in range(_MOST_STEPS):
        evaporator = vessels["evaporator"](water_at(machine, points, "evaporator", duties))
        condenser = vessels["condenser"](water_at(machine, points, "condenser", duties))
        # The bypass opens until the least lift is held, and closes no further than shut.
        raised = np.maximum(evaporator.saturation + least_lift - condenser.saturation, -duties.warmed)
        condenser = condenser._replace(saturation=condenser.saturation + raised)
        cycles = run_cycle(machine, points, duties.capacity, evaporator, condenser)
        warmed = duties.warmed + raised
        step = _step_of_capacity(machine, points, cycles)
        moves = (step - 1, cycles.rejected / duties.rejected - 1, raised / cycles.lift)
        if max(np.abs(move).max() for move in moves) < tolerance:
            break
        duties = Duties(duties.capacity * step, cycles.rejected * step, warmed)
    return Balance(machine, points, cycles, warmed)


def _first_guess(machine: Machine, points: OperatingPoints, start: Duties | None) -> Duties:
    rejection = start.rejected / start.capacity if start else _USUAL_REJECTION
    if points.capacity is not None:
        capacity = points.capacity
    elif start:
        capacity = start.capacity
    elif points.heating_capacity is not None:
        capacity = points.heating_capacity / _USUAL_REJECTION
    else:
        design = machine.compressor.design
        capacity = np.full(points.count, design.capacity if design else nominal_capacity(machine.chiller))
    rejected = capacity * rejection if points.heating_capacity is None else points.heating_capacity
    return Duties(capacity, rejected, start.warmed if start else np.zeros(points.count))


def _step_of_capacity(machine: Machine, points: OperatingPoints, cycles: Cycles) -> Array:
    """The factor on the capacity that would give the load asked, if nothing else moved."""
    if points.capacity is not None:
        return np.ones(points.count)
    if points.heating_capacity is not None:
        step = points.heating_capacity / cycles.rejected
    else:
        step = machine.compressor.most_volume_flow(cycles.head) / cycles.volume_flow
    return np.asarray(np.clip(step, 1 / _LONGEST_STEP, _LONGEST_STEP))
