"""A built chiller at its operating points. Every study of a chiller comes through `operate`.

Each vessel is solved for its saturation temperature at the cycle's duty, and the cycle is balanced again with what
that predicts. A vessel is solved again while its duty or its water has moved. Each round gains two or three figures.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.balance import Balance, Prediction, as_solved, as_usual, balanced
from hxdesign.chiller.compressor import design_of, rated_load
from hxdesign.chiller.cycle import Cycles
from hxdesign.chiller.points import Failures, Points
from hxdesign.errors import HxError, SolveError
from hxdesign.rating.batch import BATCH_CELLS, Batch
from hxdesign.solver.march import COARSE_TOLERANCE, TOLERANCE
from hxdesign.spec.chiller import as_chillers, within
from hxdesign.spec.editing import SIDES

Found = TypeVar("Found")
_MOST_ROUNDS = 20
# A point is the design point if its load is within this share of the design's, and its water within this in kelvin.
_SAME_LOAD, _SAME_WATER = 1e-3, 0.2
# A kelvin of the water counts as this share of the duty, in whether a vessel must be solved again.
_SHARE_PER_KELVIN = 0.03
# So does a kelvin of superheat, or the whole of a bundle's inlet quality.
_SLIGHT = 1e-3
_MOST_POINTS = 200
# How closely the cycle is balanced before its vessels are solved, and at least how closely after.
_FIRST_BALANCE, _SETTLED = 1e-2, 3e-4


class Precision(NamedTuple):
    tolerance: float
    """The share by which a vessel's duty may differ from the cycle's. The cycle is far closer to its answer."""
    solver: float
    """The tolerance of each vessel's own solution."""
    coarse: tuple[str, ...]
    """The vessels that are solved on the coarse grain."""


# For a datasheet, which must close by hand.
EXACT = Precision(1e-7, TOLERANCE, ())
# For tables of points. The coarse grain moves a condenser by thousandths of a kelvin, but would blur a film's wetting.
TABULAR = Precision(5e-5, 5e-6, ("condenser",))
# For samples, and for the difference from a chiller that is known.
ROUGH = Precision(0.04, COARSE_TOLERANCE, SIDES)


@dataclass(frozen=True)
class Operation:
    """One design of each batch for each point."""

    balance: Balance
    batches: dict[str, Batch]

    @property
    def points(self) -> Points:
        return self.balance.points

    @property
    def cycles(self) -> Cycles:
        return self.balance.cycles

    @property
    def predictions(self) -> dict[str, Prediction]:
        return {side: as_solved(batch) for side, batch in self.batches.items()}


def at_design_point(balance: Balance) -> Array:
    spec, cycles = balance.points.spec, balance.cycles
    if (design := design_of(spec)) is None:
        return np.ones(len(balance.points), bool)
    key, load = rated_load(spec)
    same = np.abs((cycles.capacity if key == "capacity" else cycles.rejected) / load - 1) < _SAME_LOAD
    for side in SIDES:
        water = balance.water(side, as_asked=True).balance
        for end in ("inlet", "outlet"):
            same &= np.abs(getattr(water, end) - getattr(design, f"{side}_{end}")) < _SAME_WATER
    return np.asarray(same)


def solved(balance: Balance, side: str, precision: Precision, near: Batch | None = None) -> Batch:
    """One vessel, with what the cycle supplies."""
    points, values = balance.points, balance.supplied(side)
    if side == "condenser":
        values["refrigerant.subcooling"] = points.spec.condenser.refrigerant.subcooling * at_design_point(balance)
    if side == "condenser" and balance.warmed.any():  # the tower's water must be sound too
        points.exchanger(side, balance.supplied(side, as_asked=True))
    exchanger = points.exchanger(side, values)
    with within(points.spec, side), np.errstate(all="ignore"):
        guess = (as_solved(near) if near else as_usual)(balance.water(side))[0]
        batch = Batch([exchanger], side in precision.coarse, precision.solver, guess, near)
    points.fail({index: as_chillers(points.spec, side, error) for index, error in enumerate(batch.failures) if error})
    return batch


def _moved(balance: Balance, side: str, batch: Batch) -> Array:
    water, asked = balance.water(side).balance, batch.asked
    moves = [water.duty / asked.load.duty - 1, _SHARE_PER_KELVIN * (water.inlet - asked.load.water_inlet)]
    if side == "evaporator":
        # In a bundle the flash gas moves no heat, and is only recorded.
        moves.append(
            (balance.cycles.inlet_quality - asked.supply.inlet_quality) * (1 if asked.setup.coaxial else _SLIGHT)
        )
    else:
        moves.append(_SLIGHT * (balance.cycles.discharge_superheat - asked.supply.superheat))
    return np.asarray(np.abs(moves).max(0))


def operate(points: Points, precision: Precision, near: Operation | None = None, changed: str = "") -> Operation:
    """`near` is the same chiller at nearby points, but for a vessel that has `changed`. Raises Failures."""
    vessels: dict[str, Prediction] = near.predictions if near else dict.fromkeys(SIDES, as_usual)
    batches = dict(near.batches) if near else {}
    balance = balanced(points, vessels, near.balance if near else None, _FIRST_BALANCE)
    for count in range(_MOST_ROUNDS):
        moves = {
            side: _moved(balance, side, batches[side]) if side in batches and side != changed else np.inf
            for side in SIDES
        }
        stale = [side for side in SIDES if np.max(moves[side]) > precision.tolerance]
        if count and not stale:
            return Operation(balance, batches)
        for side in stale:
            batches[side] = solved(balance, side, precision, batches.get(side))
            vessels[side] = as_solved(batches[side])
        balance, changed = balanced(points, vessels, balance, min(precision.tolerance / 10, _SETTLED)), ""
    unsettled = np.flatnonzero(np.maximum(moves["evaporator"], moves["condenser"]) > precision.tolerance).tolist()
    message = "The cycle and its vessels did not come to balance. The condenser is too small for the capacity."
    points.fail(dict.fromkeys(unsettled, SolveError(message)))
    raise AssertionError(message)


def points_at_once(points: Points) -> int:
    """As many as stay in the processor's cache."""
    bundles = [getattr(points.spec, side).bundle for side in SIDES]
    tubes = max(bundle.tube_count or (bundle.rows or 1) * (bundle.columns or 1) for bundle in bundles)
    return int(np.clip(BATCH_CELLS // (4 * tubes), 1, _MOST_POINTS))


def each_that_runs(points: Points, run: Callable[[Points], Found]) -> Iterator[tuple[Array, Found | HxError]]:
    """Some of the points' indices at a time, with what `run` makes of them, or their error."""
    waiting = np.array_split(np.arange(len(points)), -(-len(points) // points_at_once(points)))
    while waiting:
        index = waiting.pop(0)
        try:
            yield index, run(points.subset(index))
        except Failures as failures:
            yield from ((index[[place]], error) for place, error in failures.errors.items())
            waiting += [rest] if len(rest := np.delete(index, list(failures.errors))) else []
        except HxError as error:
            if len(index) == 1:
                yield index, error
            else:  # of the user's own surface, at some of these points: halving finds which
                waiting += np.array_split(index, 2)
