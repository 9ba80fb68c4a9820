"""A built chiller at one or more operating points.

Each vessel is solved for its saturation temperature at the cycle's duty, and the cycle again at those temperatures.
Between solves, the condenser's rise over its entering water is taken as proportional to its duty. That is so nearly
true that each round gains two or three figures.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hxdesign.chiller.cycle import run_cycle
from hxdesign.errors import SolveError
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.results.chiller import Cycle
from hxdesign.spec.chiller import ChillerSpec, vessel_spec, within
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SATURATION_KEYS
from hxdesign.spec.model import Spec

TOLERANCE = 1e-7
_MOST_ROUNDS, _INNER_STEPS = 12, 8
# First guesses: an approach in kelvin, the heat rejected over the capacity, and subcooling over the most possible.
_USUAL_APPROACH, _USUAL_REJECTION, _USUAL_SUBCOOLING = 1.0, 1.17, 0.5


class Point(NamedTuple):
    """A chiller's spec, whose capacity is the cooling at this load."""

    spec: ChillerSpec
    load: float = 1.0


class Condensing(NamedTuple):
    """What a condenser was found to do, from which nearby duties are predicted."""

    duty: float
    entering: float
    saturation: float
    subcooling: float
    is_held: bool
    """Whether its leaving water is held, so that only the approach follows the duty."""
    leaving: float

    def at(self, duty: float) -> tuple[float, float]:
        anchor = self.leaving if self.is_held else self.entering
        saturation = anchor + (self.saturation - anchor) * duty / self.duty
        return saturation, self.subcooling_at(saturation)

    def subcooling_at(self, saturation: float) -> float:
        return self.subcooling * (saturation - self.entering) / (self.saturation - self.entering)


def cycle_at(point: Point, evaporating: float, condensing: float, subcooling: float) -> Cycle:
    spec = point.spec
    fluid = refrigerant(spec.refrigerant.fluid, spec.refrigerant.properties)
    return run_cycle(fluid, spec.compressor, spec.capacity, point.load, evaporating, condensing, subcooling)


def balanced(point: Point, evaporating: float, condenser: Condensing) -> Cycle:
    """The cycle whose heat the condenser is predicted to reject."""
    duty = condenser.duty
    for _ in range(_INNER_STEPS):
        cycle = cycle_at(point, evaporating, *condenser.at(duty))
        duty, last = point.spec.capacity + cycle.power_W, duty
        if abs(duty / last - 1) < TOLERANCE / 10:
            break
    return cycle


def as_specified(point: Point) -> Cycle:
    """The cycle at the spec's own approaches and subcooling, and at usual ones where it gives none."""
    chiller, duty = point.spec, _USUAL_REJECTION * point.spec.capacity
    evaporating = _saturation(Derived(vessel_spec(chiller, "evaporator", chiller.capacity)))
    for _ in range(_INNER_STEPS):
        condenser = Derived(vessel_spec(chiller, "condenser", duty))
        condensing, subcooling = _saturation(condenser), condenser.spec.refrigerant.subcooling
        if not subcooling and condenser.spec.bundle.subcooler_tubes:
            subcooling = _USUAL_SUBCOOLING * (condensing - condenser.inlet)
        cycle = cycle_at(point, evaporating, condensing, subcooling)
        duty, last = chiller.capacity + cycle.power_W, duty
        if abs(duty / last - 1) < TOLERANCE:
            break
    return cycle


def _saturation(derived: Derived) -> float:
    usual = derived.balance.outlet - derived.sign * _USUAL_APPROACH
    return float(derived.saturation_temperature if derived.has_saturation else usual)


def in_cycle(chiller: ChillerSpec, side: str, cycle: Cycle, find_saturation: bool) -> Spec:
    """A vessel's own spec, with what the cycle supplies."""
    duty, key, value = chiller.capacity, "refrigerant.inlet_quality", cycle.inlet_quality
    if side == "condenser":
        duty, key, value = duty + cycle.power_W, "refrigerant.superheat", cycle.discharge_superheat_K
    return vessel_spec(chiller, side, duty).with_values(dict.fromkeys(SATURATION_KEYS * find_saturation) | {key: value})


def condensing_of(batch: Batch, index: int = 0) -> Condensing:
    load, subcooling = batch.solution.case.load, batch.solution.measures().get("subcooling")
    return Condensing(
        duty=float(load.duty[index]),
        entering=float(load.water_inlet[index]),
        saturation=float(load.saturation_temperature[index]),
        subcooling=0.0 if subcooling is None else float(subcooling[index]),
        is_held=not batch.exchangers[index].spec.water.flow,
        leaving=float(load.water_outlet[index]),
    )


def solved(chiller: ChillerSpec, specs: Sequence[Spec], coarse: bool = False) -> Batch:
    """Raises the first failure."""
    with within(chiller, specs[0].kind):
        batch = Batch([Exchanger(spec) for spec in specs], coarse)
        for failure in filter(None, batch.failures):
            raise failure
    return batch


@dataclass(frozen=True)
class Operation:
    """One design of each batch for each point."""

    points: Sequence[Point]
    cycles: Sequence[Cycle]
    evaporator: Batch
    condenser: Batch


def operate(
    points: Sequence[Point], tolerance: float = TOLERANCE, start: Sequence[Cycle] = (), coarse: bool = False
) -> Operation:
    """The points must share their tubes, fluids and form. `start` is a guess at each cycle."""
    cycles = list(start) or [as_specified(point) for point in points]

    def vessels(side: str) -> list[Spec]:
        return [in_cycle(point.spec, side, cycle, True) for point, cycle in zip(points, cycles, strict=True)]

    chiller = points[0].spec
    evaporator, condenser = solved(chiller, vessels("evaporator"), coarse), None
    for _ in range(_MOST_ROUNDS):
        evaporating = evaporator.solution.case.load.saturation_temperature.tolist()
        if condenser is None:
            guesses = zip(points, evaporating, cycles, strict=True)
            cycles = [cycle_at(point, low, c.condensing_temperature_K, c.subcooling_K) for point, low, c in guesses]
        condenser, used = solved(chiller, vessels("condenser"), coarse), cycles
        cycles = [balanced(point, evaporating[at], condensing_of(condenser, at)) for at, point in enumerate(points)]
        moves = [
            abs(new.power_W - old.power_W) / (p.spec.capacity + old.power_W)
            for p, new, old in zip(points, cycles, used, strict=True)
        ]
        # The flash gas moves no heat in a bundle, so its evaporator is solved again only to record the last quality.
        if chiller.evaporator.tube_in_tube or (max(moves) < tolerance <= TOLERANCE):
            evaporator = solved(chiller, vessels("evaporator"), coarse)
        if max(moves) < tolerance:
            return Operation(points, cycles, evaporator, condenser)
    raise SolveError(
        "The cycle and its condenser did not come to balance. The condenser is too small for the capacity."
    )
