"""The approaches that make the life-cycle cost least.

The two vessels hardly affect each other, so each is sized down a ladder of approaches while the other is held, for
the least cost of its metal and its pumping. The ladder is then halved round its best rung, which may be the last
with a design. Whole tubes and stock lengths make the cost a staircase, so no slope is used.

A vessel is solved once for each rung. Any pair of vessels is then costed from their predictions, with no more solving.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.chiller import economics
from hxdesign.chiller.balance import (
    Balance,
    Prediction,
    as_specified,
    as_usual,
    balanced,
    in_proportion,
    specified_balance,
)
from hxdesign.chiller.profile import profile_of
from hxdesign.errors import HxError, Problem
from hxdesign.machines.machine import Machine, missing_keys
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.build import with_design_point
from hxdesign.operating.operation import EXACT, ROUGH, as_solved, solve_in_cycle
from hxdesign.operating.schedule import Schedule
from hxdesign.rating.batch import built_vessel
from hxdesign.results.chiller import Tradeoff
from hxdesign.selection.vessel import choose_vessel
from hxdesign.spec.chiller import ChillerSpec, with_vessel
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import located

# The rungs are approaches in kelvin. The search goes each way from the middle, until the cost has risen on two rungs.
_CLOSER = (1.25, 0.8, 0.5, 0.3, 0.18, 0.1, 0.05)
_WIDER = (2.0, 3.2, 5.0, 8.0, 12.0)
_HALVINGS = 3


class _Rung(NamedTuple):
    """One vessel, sized for one approach."""

    approach: float
    """The approach that it has, which spare area makes closer than the one that was asked."""
    cost: float
    pumping: float
    """The yearly energy of its pump, in kWh."""
    predictions: list[Prediction]
    """It is predicted at the design point, and then in each group of the profile."""


def choose_approaches(
    chiller: ChillerSpec, free: Sequence[str], with_ways_out: bool
) -> tuple[ChillerSpec, tuple[Tradeoff, ...]]:
    """The spec with an approach for each of the `free` sides, and every pair of the vessels that were tried."""
    for key in ("cop", "iplv"):
        if getattr(chiller.compressor, key) and not chiller.compressor.design:
            fix = "give both approaches; or remove it, and describe the compressor by its type and efficiency"
            raise located(chiller, Problem("fixes the power, so no approach can pay", fix, f"compressor.{key}"))
    tried = {side: [_rung(chiller, side, with_ways_out)] for side in SIDES if side not in free}
    for side in free:
        (other,) = set(SIDES) - {side}
        held = tried[other][0] if other in tried else _still_to_choose(chiller, other)
        ladder = _ladder(chiller, side, {other: held}, with_ways_out)
        tried[side] = list(ladder.values())
        chiller = _with_approach(chiller, side, next(iter(ladder)))
    pairs = []
    for evaporator, condenser in itertools.product(tried["evaporator"], tried["condenser"]):
        with contextlib.suppress(HxError):
            pairs.append(_costed(chiller, {"evaporator": evaporator, "condenser": condenser}))
    return chiller, tuple(pairs)


def _ladder(chiller: ChillerSpec, side: str, held: Mapping[str, _Rung], with_ways_out: bool) -> dict[float, _Rung]:
    """The rungs that have a design, by the approach that was asked of each, with the cheapest life first."""
    costs: dict[float, float] = {}
    rungs: dict[float, _Rung] = {}

    def attempt(approach: float) -> float:
        report(f"Sizing the {side} for approach {len(costs) + 1}")
        costs[approach] = math.inf
        with contextlib.suppress(HxError):
            rung = _rung(_with_approach(chiller, side, approach), side)
            costs[approach] = _costed(chiller, {side: rung, **held}).life_cycle_cost
            rungs[approach] = rung
        return costs[approach]

    for approaches in (_CLOSER, _WIDER):
        rises = 0
        for approach in approaches:
            cost = attempt(approach)
            if cost > min(costs.values()):
                rises += 1
            # Where one approach is too close to have a design, so is every closer one.
            if rises == 2 or (approaches is _CLOSER and math.isinf(cost)):
                break
    if not rungs:
        # This raises the reason, with its ways out.
        _rung(_with_approach(chiller, side, _WIDER[0]), side, with_ways_out)
    for _ in range(_HALVINGS):
        so_far = sorted(costs)
        best = min(costs, key=costs.__getitem__)
        place = so_far.index(best)
        for neighbour in so_far[max(place - 1, 0) : place + 2]:
            between = round(math.sqrt(best * neighbour), 3)
            if between not in costs:
                attempt(between)
    return {approach: rungs[approach] for approach in sorted(rungs, key=costs.__getitem__)}


def _with_approach(chiller: ChillerSpec, side: str, approach: float) -> ChillerSpec:
    return chiller.with_values({f"{side}.refrigerant.approach": approach})


def _rung(chiller: ChillerSpec, side: str, with_ways_out: bool = False) -> _Rung:
    """One vessel, sized for the spec's approach if it is not built, and then rated at each of its duties."""
    design = specified_balance(Machine.as_stated(chiller))
    if missing_keys(chiller, (side,)):
        chiller = with_vessel(chiller, choose_vessel(design, side, {}, with_ways_out).rating.exchangers[0].spec)
        design = _of_another_spec(design, chiller)
    guess = as_usual(design.machine, side)
    at_design = solve_in_cycle(design, side, EXACT, guess, None)
    if at_design.vessels:
        design = _of_another_spec(design, chiller.with_values({f"{side}.vessel.built": built_vessel(at_design)}))
    batches = [at_design]
    expected = {each: _as_designed(design, each) for each in SIDES}
    machine, groups = _in_service(design)
    for points in groups:
        batches.append(solve_in_cycle(balanced(machine, points, expected), side, ROUGH, guess, None))
    pumping = _yearly(chiller, [economics.pumping_through(chiller, batch) for batch in batches])
    predictions = [as_solved(side, batch) for batch in batches]
    return _Rung(float(at_design.solution.approach[0]), float(economics.first_cost(at_design)[0]), pumping, predictions)


def _of_another_spec(design: Balance, chiller: ChillerSpec) -> Balance:
    machine = Machine.as_stated(chiller)
    return replace(design, machine=machine, points=machine.own_point)


def _still_to_choose(chiller: ChillerSpec, side: str) -> _Rung:
    """A vessel that is still to be chosen has a usual approach, and costs nothing."""
    usual = _as_designed(specified_balance(Machine.as_stated(chiller)), side)
    return _Rung(math.nan, 0, 0, [usual] * len(_hours(chiller)))


def _as_designed(design: Balance, side: str) -> Prediction:
    """A vessel that just meets its targets at the design point, and keeps them in proportion elsewhere."""
    water = design.water(side)
    saturation, subcooling, loss = as_specified(design.machine, side)(water)
    return in_proportion(
        side, water.duty, abs(saturation - water.outlet), subcooling / (saturation - water.inlet), loss
    )


def _costed(chiller: ChillerSpec, vessels: Mapping[str, _Rung]) -> Tradeoff:
    """A pair of vessels, with a compressor that is chosen for them."""

    def run(machine: Machine, points: OperatingPoints, place: int) -> Balance:
        predictions = {side: rung.predictions[place] for side, rung in vessels.items()}
        return balanced(machine, points, predictions, tolerance=1e-6)

    assert chiller.economics
    unbuilt = Machine.as_stated(chiller)
    design = run(unbuilt, unbuilt.own_point, 0)
    machine, groups = _in_service(design)
    balances = [design, *(run(machine, points, place) for place, points in enumerate(groups, 1))]
    energy = _yearly(chiller, [balance.cycles.power for balance in balances])
    energy += sum(rung.pumping for rung in vessels.values())
    cost = sum(rung.cost for rung in vessels.values())
    return Tradeoff(
        evaporator_approach_K=vessels["evaporator"].approach,
        condenser_approach_K=vessels["condenser"].approach,
        cost=cost,
        cop=float(design.cycles.cop[0]),
        life_cycle_cost=cost + economics.lifetime_price(chiller.economics) * energy,
    )


def _in_service(design: Balance) -> tuple[Machine, list[OperatingPoints]]:
    """The machine that has this design point, and its points in each group of the spec's profile."""
    machine = design.machine
    profile = profile_of(machine.chiller)
    if profile is None:
        return machine, []
    if not machine.has_design_point:
        machine = Machine.as_stated(with_design_point(machine.chiller, design))
    schedule = Schedule.at_design(machine)
    return machine, [schedule.in_bins(machine, machine.own_point, bins) for bins in profile.groups]


def _hours(chiller: ChillerSpec) -> list[Array]:
    """The hours at the design point, and then those in each group of the profile."""
    assert chiller.economics
    if profile := profile_of(chiller):
        return [np.zeros(1), *(bins.hours for bins in profile.groups)]
    return [np.array([chiller.economics.hours])]


def _yearly(chiller: ChillerSpec, powers: Sequence[Array]) -> float:
    """The energy in kWh of powers that are listed as the hours are."""
    return float(sum(power @ hours for power, hours in zip(powers, _hours(chiller), strict=True))) / 1000
