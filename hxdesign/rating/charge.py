"""Solving evaporators that hold a stated charge, so that the level of each pool is a result.

The bundle is solved at one level, and the pool is given what the other parts then leave of the charge. That moves the
level, and the bundle is solved again. Each pass gains a figure or more. Where the level moves the duty, it moves the
tray's head too, and plain steps would overshoot. So each step is scaled by the secant through the last two.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hxdesign._arrays import Array, stacked
from hxdesign.errors import Problem
from hxdesign.geometry.levels import Levels
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.rating.exchanger import Exchanger
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solver.case import Case
from hxdesign.units.display import brief, for_errors
from hxdesign.vessel.pool import Pool
from hxdesign.vessel.vessels import Vessels

_MOST_PASSES = 30
# The level is found when the parts add up to the charge within this share, which is a few thousandths of a row.
_CLOSED = 2e-5
# A step under this many metres is no move.
_LEAST_STEP = 1e-7
# This solves a case, and starts from the last solution if there is one.
Solve = Callable[[Case, Solution | None], Solution]


def vessels_of(exchangers: Sequence[Exchanger], solution: Solution) -> Vessels | None:
    """The vessels round some solved bundles, with any pool at the level that it was built for."""
    if not exchangers[0].vessel or not isinstance(solution, BundleSolution):
        return None
    counts = [each.count for each in exchangers]
    return Vessels(
        derived=exchangers[0],
        case=solution.case,
        outline=Outline(**stacked([outline_of(each.layout) for each in exchangers], counts)),
        tube_count=np.repeat([each.tube_count for each in exchangers], counts),
        length=solution.case.tubes.length,
        phase_change=solution.phase_change,
        feed=solution.state.feed,
        film_charge=solution.film_charge,
        pool_share=solution.state.pool_share,
    )


@dataclass(frozen=True)
class Charged:
    """Evaporators that are solved with their pools at the levels that their charges give."""

    charge: Array
    asked: Case
    """This is the case as it was asked, with its tubes as those levels leave them."""
    solution: Solution
    pool: Pool
    at_first: Pool
    """These are the pools at the levels that were tried first, which have a solution even where the last have none."""
    is_closed: Array
    """Whether each one's parts add up to its charge."""

    def problem(self, index: int, elsewhere: float) -> Problem | None:
        """What is wrong with one charge, if anything is. A chiller holds some more `elsewhere`, in its condenser."""
        is_solved = self.solution.found[index]
        empty, full = (limit[index] for limit in (self.pool if is_solved else self.at_first).limits)
        charge = self.charge[index]
        if not is_solved and self.pool.rise[index] == self.at_first.rise[index]:
            # It failed before its charge had moved the level.
            return None
        if charge > full:
            fault = "would overflow the room over the bundle"
        elif charge < empty:
            others = "the condenser, with any subcooler, and the other parts" if elsewhere else "the other parts"
            fault = f"leaves no pool, since {others} of the evaporator take {brief(empty + elsewhere, 'mass')}"
        elif not is_solved and self.pool.rise[index] < 0:
            fault = "leaves too many tubes bare to do this duty"
        else:
            return None
        least, most = (end[index] + elsewhere for end in self.at_first.working_range)
        fix = f"give from {_rounded(least, math.ceil)} to {_rounded(most, math.floor)}"
        return Problem(fault, fix, "refrigerant.charge")


def _rounded(mass: float, way: Callable[[float], int]) -> str:
    """A mass in the user's units, rounded up or down to three figures so that it stays inside its range."""
    display = for_errors()
    shown = float(display.convert(mass, "mass"))
    step = 10.0 ** (math.floor(math.log10(shown)) - 2)
    return f"{way(shown / step) * step:.6g} {display.unit('mass')}"


def with_charge(
    exchangers: Sequence[Exchanger], as_built: Case, solve: Solve, tolerance: float, near: Charged | None
) -> Charged:
    """Solve the exchangers at the charges that they state. The levels start from those that are `near`, if any are."""
    assert as_built.tube_map
    counts = [each.count for each in exchangers]
    charge = stacked([{"charge": each.charge} for each in exchangers], counts)["charge"]
    layouts = [each.layout for each in exchangers if each.layout]
    levels = Levels.of(as_built.tube_map, layouts, np.repeat(np.arange(len(counts)), counts))

    rise = near.pool.rise if near and len(near.charge) == len(charge) else np.zeros(len(charge))
    solution = None
    pools: list[Pool] = []
    last_step = np.zeros(len(charge))
    for _ in range(_MOST_PASSES):
        asked = replace(as_built, tube_map=levels.tube_map(rise))
        solution = solve(asked, solution)
        pool = Pool(_at_level(exchangers, solution, levels, rise), levels, rise)
        step = pool.rise_for(charge) - rise
        scale = _secant_scale(rise - pools[-1].rise, last_step - step) if pools else 1.0
        pools.append(pool)
        last_step = step
        is_closed = np.abs(pool.vessels.total_charge / charge - 1) < max(_CLOSED, tolerance)
        # A level that is at the bottom of its shell, or at the top of its room, can go no further.
        moves = ~is_closed & solution.found & (np.abs(step) > _LEAST_STEP)
        if not moves.any():
            break
        rise = np.where(moves, rise + scale * step, rise)
    assert solution
    return Charged(charge, asked, solution, pools[-1], pools[0], is_closed)


def _secant_scale(moved: Array, step_lost: Array) -> Array:
    """The share of a step to take, where the last move made the step so much shorter."""
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = moved / step_lost
    return np.where(scale > 0, np.minimum(scale, 1), 1)


def _at_level(exchangers: Sequence[Exchanger], solution: Solution, levels: Levels, rise: Array) -> Vessels:
    vessels = vessels_of(exchangers, solution)
    assert vessels
    outline = replace(vessels.outline, level=vessels.outline.level + rise, drowned=levels.drowned(rise))
    # The charge must lie somewhere, so a pool that its feed starves of heat still holds all of its liquid.
    return replace(vessels, outline=outline, pool_share=1.0)
