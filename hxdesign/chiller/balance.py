"""The cycle in balance with a prediction of each vessel.

A vessel that has been solved is predicted nearby: its approach is in proportion to its duty, and its subcooling to
the most that its water could give. Under the least lift, the condenser's water is warmed, as by a tower's bypass.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.chiller import compressor
from hxdesign.chiller.cycle import Cycles, run_cycle
from hxdesign.chiller.points import Points, spec_at
from hxdesign.rating.batch import Batch
from hxdesign.spec.chiller import nominal_capacity, vessel_spec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec

# From a vessel's duty and water, to its saturation temperature and subcooling.
Prediction = Callable[[Derived], tuple[Array, Array]]
_MOST_STEPS = 60
# First guesses: an approach in kelvin, the heat rejected over the capacity, and subcooling over the most possible.
_USUAL_APPROACH, _USUAL_REJECTION, _USUAL_SUBCOOLING = 1.0, 1.17, 0.5
# One step may change the capacity by this factor at most.
_LONGEST_STEP = 2.0


@dataclass(frozen=True)
class Balance:
    points: Points
    cycles: Cycles
    warmed: Array
    """In kelvin: how far the condenser's water is raised to hold the least lift."""

    def water(self, side: str, as_asked: bool = False) -> Derived:
        cycles, is_condenser = self.cycles, side == "condenser"
        warmed = self.warmed if is_condenser and not as_asked else 0.0
        return self.points.water(side, cycles.capacity, cycles.rejected if is_condenser else cycles.capacity, warmed)

    def supplied(self, side: str, as_asked: bool = False) -> dict[str, Array]:
        """A vessel's values, with what the cycle supplies."""
        if side == "evaporator":
            return {**self.water(side).varied, "refrigerant.inlet_quality": self.cycles.inlet_quality}
        return {**self.water(side, as_asked).varied, "refrigerant.superheat": self.cycles.discharge_superheat}

    def to_size(self, side: str) -> Spec:
        """A vessel's own spec at the first point, with its approach and subcooling."""
        spec = vessel_spec(self.points.spec, side, nominal_capacity(self.points.spec))
        return spec_at(spec, self.supplied(side, as_asked=True), 0)


def in_proportion(duty: Values, approach: Values, subcooling: Values, most_subcooling: Values) -> Prediction:
    def predict(water: Derived) -> tuple[Array, Array]:
        saturation = water.balance.outlet - water.sign * approach * water.balance.duty / duty
        return saturation, subcooling * (saturation - water.inlet) / most_subcooling

    return predict


def as_solved(batch: Batch, approach_times: float = 1) -> Prediction:
    solution, load = batch.solution, batch.solution.case.load
    # From the water that was asked, which the solution meets only within its tolerance.
    approach = approach_times * np.abs(load.water_outlet - load.saturation_temperature)
    subcooling = getattr(solution, "subcooling", 0.0)
    return in_proportion(load.duty, approach, subcooling, load.saturation_temperature - load.water_inlet)


def as_usual(water: Derived) -> tuple[Array, Array]:
    saturation = water.balance.outlet - water.sign * _USUAL_APPROACH
    return saturation, _USUAL_SUBCOOLING * (saturation - water.inlet) * bool(water.spec.bundle.subcooler_tubes)


def as_specified(points: Points, side: str) -> Prediction:
    """At the spec's own approach and subcooling, and at usual ones where it gives none."""
    spec = vessel_spec(points.spec, side, nominal_capacity(points.spec))

    def predict(water: Derived) -> tuple[Array, Array]:
        (saturation, subcooling), stated = as_usual(water), Derived(spec, water.varied)
        if stated.has_saturation:
            saturation = stated.saturation_temperature + 0 * saturation
        return saturation, np.full_like(saturation, asked) if (asked := spec.refrigerant.subcooling) else subcooling

    return predict


def specified_balance(points: Points) -> Balance:
    return balanced(points, {side: as_specified(points, side) for side in SIDES})


def balanced(
    points: Points, vessels: Mapping[str, Prediction], near: Balance | None = None, tolerance: float = 1e-8
) -> Balance:
    """The capacity is the one asked, or that which gives the heating asked, or the most that the compressor takes."""
    spec, cooling, heating = points.spec, points.stated("capacity"), points.stated("heating_capacity")
    guess = near.cycles.capacity if near else np.nan_to_num(heating / _USUAL_REJECTION, nan=nominal_capacity(spec))
    capacity = np.where(np.isnan(cooling), guess, cooling)
    rejection = near.cycles.rejected / near.cycles.capacity if near else _USUAL_REJECTION
    rejected = np.where(np.isnan(heating), capacity * rejection, heating)
    warmed, least = near.warmed if near else np.zeros(len(points)), compressor.least_lift(points)
    for _ in range(_MOST_STEPS):
        evaporating = vessels["evaporator"](points.water("evaporator", capacity, capacity))[0]
        condensing, subcooling = vessels["condenser"](points.water("condenser", capacity, rejected, warmed))
        raised = np.maximum(evaporating + least - condensing, -warmed)
        cycles = run_cycle(points, capacity, evaporating, condensing + raised, subcooling)
        warmed, scale = warmed + raised, heating / cycles.rejected if spec.heating_capacity else np.ones(1)
        if spec.capacity == "max":
            scale = compressor.most_volume_flow(spec, cycles.head) / cycles.volume_flow
        scale = np.minimum(np.maximum(scale, 1 / _LONGEST_STEP), _LONGEST_STEP)
        moved = max(np.abs(each).max() for each in (scale - 1, cycles.rejected / rejected - 1, raised / cycles.lift))
        if moved < tolerance:
            break
        capacity, rejected = capacity * scale, cycles.rejected * scale
    return Balance(points, cycles, warmed)
