"""Sizing one of a chiller's vessels for what the cycle asks of it."""

from __future__ import annotations

import numpy as np

from hxdesign.chiller import economics
from hxdesign.chiller.balance import Balance
from hxdesign.chiller.profile import profile_of
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.search import Objective
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import within

# The keys of a vessel's spec that are held for one sizing, over what the chiller's spec says.
Aims = dict[str, float]


def choose_vessel(balance: Balance, side: str, aims: Aims, with_ways_out: bool, exhaustive: bool = False) -> Choice:
    """The best vessel for the first point of `balance`. Raises NoDesignError, in the chiller's words."""
    with within(balance.machine.chiller, side):
        spec = balance.conditions(side, as_asked=True).written_into(balance.machine.vessels[side])
        objective = _life_cycle_objective(balance, side)
        return choose(spec.with_values(aims), objective, with_ways_out=with_ways_out, exhaustive=exhaustive)


def _life_cycle_objective(design: Balance, side: str) -> Objective | None:
    """First cost and pumping at the design's flow, if the chiller's objective is its life cycle and this has none."""
    chiller = design.machine.chiller
    terms = chiller.economics
    if chiller.objective != "life-cycle" or terms is None or getattr(chiller, side).objective:
        return None
    profile = profile_of(chiller)
    hours = profile.hours.sum() if profile else terms.hours or 0
    water = design.water(side)
    volume_flow = water.flow / design.machine.liquids[side].density(water.inlet)
    per_pascal = economics.lifetime_price(terms) * hours / 1000 * volume_flow / economics.pump_efficiency(chiller)
    # The search works on ratios, so even free tubes and free power must cost something.
    return lambda values: np.asarray(values["cost"] + per_pascal * values["max_pressure_drop"] + 1e-9)
