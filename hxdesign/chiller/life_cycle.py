"""The approaches that make the life-cycle cost least.

The two vessels hardly affect each other, so each is sized down a ladder of approaches while the other is held, for
the least cost of its metal and its pumping. The ladder is then halved round its best rung, which may be the last
with a design. Whole tubes and stock lengths make the cost a staircase, so no slope is used.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.chiller import economics
from hxdesign.chiller.operation import Condensing, Point, as_specified, balanced, condensing_of, in_cycle, solved
from hxdesign.chiller.rate import missing_keys
from hxdesign.errors import HxError
from hxdesign.rating.columns import columns_of
from hxdesign.results.chiller import Cycle, Tradeoff
from hxdesign.sizing.goals import Goal, least_area
from hxdesign.sizing.size import choose
from hxdesign.sizing.trials import Measures, Trials
from hxdesign.spec.chiller import ChillerSpec, within
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SATURATION_KEYS, SIDES

# In kelvin. The search starts from the middle, and goes each way until the cost has risen on two rungs.
_LADDER = (12.0, 8.0, 5.0, 3.2, 2.0, 1.25, 0.8, 0.5, 0.3, 0.18, 0.1, 0.05)
_START, _HALVINGS = 5, 3


class _Vessel(NamedTuple):
    asked: float
    approach: float
    cost: float
    pump_power: float
    state: Condensing


def _pumping_per_pascal(chiller: ChillerSpec, derived: Derived) -> float:
    return float(derived.balance.flow / derived.liquid.density(derived.inlet)) / economics.pump_efficiency(chiller)


def goal_of(chiller: ChillerSpec) -> Goal | None:
    """First cost and pumping, where the objective is the life cycle."""
    terms = chiller.economics
    if chiller.objective != "life-cycle" or terms is None:
        return None

    def goal(trials: Trials, values: Measures, optimism: float) -> Array:
        derived = trials.candidates.derived
        first = values["cost"] if "cost" in values else least_area(trials, values, optimism) * derived.price_per_metre
        pumping = economics.lifetime_cost(terms, _pumping_per_pascal(chiller, derived))
        return np.asarray(first + pumping * values["max_pressure_drop"] + 1e-9)

    return goal


def choose_approaches(
    chiller: ChillerSpec, free: Sequence[str], with_ways_out: bool
) -> tuple[ChillerSpec, tuple[Tradeoff, ...]]:
    """The spec with an approach for each of the `free` sides, and every pair of the vessels that were tried."""
    tried = {side: [_vessel(chiller, side, math.nan, with_ways_out)] for side in SIDES if side not in free}
    for side in free:
        tried[side] = _ladder(chiller, side, tried, with_ways_out)
        chiller = chiller.with_values({f"{side}.refrigerant.approach": tried[side][0].asked})
    pairs = []
    for evaporator in tried["evaporator"]:
        for condenser in tried["condenser"]:
            with contextlib.suppress(HxError):
                pairs.append(_pair(chiller, evaporator, condenser))
    return chiller, tuple(pairs)


def _vessel(chiller: ChillerSpec, side: str, approach: float, with_ways_out: bool = False) -> _Vessel:
    """Sized for this approach, or for the spec's own if it is NaN; and then rated at its duty."""
    if not math.isnan(approach):
        chiller = chiller.with_values({f"{side}.refrigerant.approach": approach})
    cycle = as_specified(Point(chiller))
    with within(chiller, side):
        spec = in_cycle(chiller, side, cycle, find_saturation=False)
        if missing_keys(chiller, [side]):
            spec = choose(spec, goal_of(chiller), with_ways_out=with_ways_out).within.exchangers[0].spec
    batch = solved(chiller, [spec.with_values(dict.fromkeys(SATURATION_KEYS))])
    figures = columns_of(batch)
    pump = _pumping_per_pascal(chiller, batch.exchangers[0]) * float(batch.measures["max_pressure_drop"][0])
    cost = float(figures["vessel_cost" if batch.vessels else "cost"][0])
    return _Vessel(approach, float(figures["approach_K"][0]), cost, pump, condensing_of(batch))


def _life_cycle_cost(chiller: ChillerSpec, cycle: Cycle, vessels: Sequence[_Vessel]) -> float:
    assert chiller.economics
    power = cycle.power_W + sum(vessel.pump_power for vessel in vessels)
    return sum(vessel.cost for vessel in vessels) + economics.lifetime_cost(chiller.economics, power)


def _pair(chiller: ChillerSpec, evaporator: _Vessel, condenser: _Vessel) -> Tradeoff:
    cycle = balanced(Point(chiller), evaporator.state.saturation, condenser.state)
    total, cop = _life_cycle_cost(chiller, cycle, (evaporator, condenser)), chiller.capacity / cycle.power_W
    return Tradeoff(evaporator.approach, condenser.approach, evaporator.cost + condenser.cost, cop, total)


def _ladder(chiller: ChillerSpec, side: str, known: dict[str, list[_Vessel]], with_ways_out: bool) -> list[_Vessel]:
    """The vessels that have a design, best first."""
    costs: dict[float, float] = {}
    vessels: dict[float, _Vessel] = {}
    other = next((listed[0] for listed in known.values()), None)

    def attempt(approach: float) -> None:
        report(f"Sizing the {side} for approach {len(costs) + 1}")
        costs[approach] = math.inf
        with contextlib.suppress(HxError):
            own = _vessel(chiller, side, approach)
            if other:
                pair = (own, other) if side == "evaporator" else (other, own)
                costs[approach] = _pair(chiller, *pair).life_cycle_cost
            else:  # the condenser is still to be chosen, and has a usual approach
                reached = chiller.with_values({f"{side}.refrigerant.approach": max(own.approach, 1e-3)})
                costs[approach] = _life_cycle_cost(chiller, as_specified(Point(reached)), [own])
            vessels[approach] = own

    for rungs in (_LADDER[_START:], _LADDER[_START - 1 :: -1]):
        worse = 0
        for approach in rungs:
            attempt(approach)
            is_narrowing = rungs[0] > rungs[-1]
            worse += costs[approach] > min(costs.values())
            if worse == 2 or (is_narrowing and math.isinf(costs[approach])):
                break
    if not vessels:
        _vessel(chiller, side, _LADDER[_START - 1], with_ways_out)
    for _ in range(_HALVINGS):
        rungs_so_far, best = sorted(costs), min(costs, key=costs.__getitem__)
        place = rungs_so_far.index(best)
        for neighbour in rungs_so_far[max(place - 1, 0) : place + 2]:
            if (between := round(math.sqrt(best * neighbour), 3)) not in costs:
                attempt(between)
    return [vessels[approach] for approach in sorted(vessels, key=costs.__getitem__)]
