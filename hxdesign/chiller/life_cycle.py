"""The approaches that make the life-cycle cost least.

The two vessels hardly affect each other, so each is sized down a ladder of approaches while the other is held, for
the least cost of its metal and its pumping. The ladder is then halved round its best rung, which may be the last
with a design. Whole tubes and stock lengths make the cost a staircase, so no slope is used.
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
    as_solved,
    as_specified,
    balanced,
    in_proportion,
    specified_balance,
)
from hxdesign.chiller.machine import missing_keys, with_design_point
from hxdesign.chiller.operation import EXACT, ROUGH, solved
from hxdesign.chiller.points import Points
from hxdesign.chiller.profile import profile_of
from hxdesign.chiller.year import Schedule, through
from hxdesign.errors import HxError, Problem
from hxdesign.results.chiller import Tradeoff
from hxdesign.sizing.search import Objective
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec, with_vessel, within
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import located

# In kelvin. The search starts from the middle, and goes each way until the cost has risen on two rungs.
_LADDER = (12.0, 8.0, 5.0, 3.2, 2.0, 1.25, 0.8, 0.5, 0.3, 0.18, 0.1, 0.05)
_START, _HALVINGS = 5, 3


class _Vessel(NamedTuple):
    asked: float
    approach: float
    cost: float
    pumping: float
    """Each year, in kWh."""
    predictions: list[Prediction]
    """At the design point, and then in each group of the profile."""


def _hours(chiller: ChillerSpec) -> list[Array]:
    """At the design point, and then in each group of the profile."""
    assert chiller.economics
    profile = profile_of(chiller)
    return [np.zeros(1), *(bins.hours for bins in profile.groups)] if profile else [np.array([chiller.economics.hours])]


def _year(design: Balance) -> list[Points]:
    """The points of the profile, for the machine that is designed so."""
    if (profile := profile_of(chiller := design.points.spec)) is None:
        return []
    designed = chiller if chiller.compressor.design else with_design_point(chiller, design)
    return [through(Points(designed), bins, Schedule.at_design(designed)) for bins in profile.groups]


def objective_of(design: Balance, side: str) -> Objective | None:
    """First cost and pumping at the design's flow, where the objective is the life cycle and the vessel has none."""
    chiller, water = design.points.spec, design.water(side)
    if chiller.objective != "life-cycle" or chiller.economics is None or getattr(chiller, side).objective:
        return None
    per_watt = economics.lifetime_price(chiller.economics) * np.concatenate(_hours(chiller)).sum() / 1000
    per_pascal = per_watt * water.balance.flow / water.liquid.density(water.inlet) / economics.pump_efficiency(chiller)
    return lambda values: np.asarray(values["cost"] + per_pascal * values["max_pressure_drop"] + 1e-9)


def choose_approaches(
    chiller: ChillerSpec, free: Sequence[str], with_ways_out: bool
) -> tuple[ChillerSpec, tuple[Tradeoff, ...]]:
    """The spec with an approach for each of the `free` sides, and every pair of the vessels that were tried."""
    for key in () if chiller.compressor.design else ("cop", "iplv"):
        if getattr(chiller.compressor, key):
            fix = "give both approaches; or remove it, and describe the compressor by its type and efficiency"
            raise located(chiller, Problem("fixes the power, so no approach can pay", fix, f"compressor.{key}"))
    tried = {side: [_vessel(chiller, side, math.nan, with_ways_out)] for side in SIDES if side not in free}
    for side in free:
        tried[side] = _ladder(chiller, side, tried, with_ways_out)
        chiller = chiller.with_values({f"{side}.refrigerant.approach": tried[side][0].asked})
    pairs = []
    for vessels in itertools.product(tried["evaporator"], tried["condenser"]):
        with contextlib.suppress(HxError):
            pairs.append(_pair(chiller, dict(zip(SIDES, vessels, strict=True))))
    return chiller, tuple(pairs)


def _in_proportion(design: Balance, side: str) -> Prediction:
    water = design.water(side)
    saturation, subcooling = as_specified(design.points, side)(water)
    return in_proportion(
        water.balance.duty, abs(saturation - water.balance.outlet), subcooling, saturation - water.inlet
    )


def _vessel(chiller: ChillerSpec, side: str, approach: float, with_ways_out: bool = False) -> _Vessel:
    """Sized for this approach, or for the spec's own if it is NaN; and then rated at its duties."""
    if not math.isnan(approach):
        chiller = chiller.with_values({f"{side}.refrigerant.approach": approach})
    design = specified_balance(Points(chiller))
    if missing_keys(chiller, (side,)):
        with within(chiller, side):
            choice = choose(design.to_size(side), objective_of(design, side), with_ways_out=with_ways_out)
        design = replace(design, points=Points(with_vessel(chiller, choice.within.exchangers[0].spec)))
    first = solved(design, side, EXACT)
    if first.vessels:
        design = replace(
            design, points=Points(design.points.spec.with_values({f"{side}.vessel.built": first.vessels.built()}))
        )
    usual = {each: _in_proportion(design, each) for each in SIDES}
    batches = [first, *(solved(balanced(points, usual), side, ROUGH) for points in _year(design))]
    pumping = sum(
        economics.pumping_through(chiller, batch) @ hours for batch, hours in zip(batches, _hours(chiller), strict=True)
    )
    cost = float(economics.first_cost(first)[0])
    return _Vessel(
        approach, float(first.solution.approach[0]), cost, float(pumping) / 1000, list(map(as_solved, batches))
    )


def _unchosen(chiller: ChillerSpec, side: str) -> _Vessel:
    """A vessel that is still to be chosen has a usual approach, and costs nothing."""
    usual = _in_proportion(specified_balance(Points(chiller)), side)
    return _Vessel(math.nan, math.nan, 0, 0, [usual] * len(_hours(chiller)))


def _pair(chiller: ChillerSpec, vessels: Mapping[str, _Vessel]) -> Tradeoff:
    def run(points: Points, place: int) -> Balance:
        return balanced(points, {side: each.predictions[place] for side, each in vessels.items()}, tolerance=1e-6)

    assert chiller.economics
    design = run(Points(chiller), 0)
    balances = [design, *(run(points, place) for place, points in enumerate(_year(design), 1))]
    energy = sum(each.cycles.power @ hours for each, hours in zip(balances, _hours(chiller), strict=True)) / 1000
    cost, pumping = (sum(getattr(each, name) for each in vessels.values()) for name in ("cost", "pumping"))
    total = float(cost + economics.lifetime_price(chiller.economics) * (energy + pumping))
    return Tradeoff(
        vessels["evaporator"].approach, vessels["condenser"].approach, cost, float(design.cycles.cop[0]), total
    )


def _ladder(chiller: ChillerSpec, side: str, known: dict[str, list[_Vessel]], with_ways_out: bool) -> list[_Vessel]:
    """The vessels that have a design, best first."""
    costs: dict[float, float] = {}
    vessels: dict[float, _Vessel] = {}
    others = {each: known[each][0] if each in known else _unchosen(chiller, each) for each in SIDES if each != side}

    def attempt(approach: float) -> None:
        report(f"Sizing the {side} for approach {len(costs) + 1}")
        costs[approach] = math.inf
        with contextlib.suppress(HxError):
            own = _vessel(chiller, side, approach)
            costs[approach], vessels[approach] = _pair(chiller, {side: own, **others}).life_cycle_cost, own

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
