"""The solved state of a machine at some points.

In a chiller, each vessel is solved for its saturation temperature at the cycle's duty, and the cycle is balanced again
with what that predicts. A vessel is solved again while its duty or its water has moved. Each round gains two or three
figures.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.balance import Balance, Prediction, as_usual, balanced, in_proportion
from hxdesign.chiller.cycle import Cycles
from hxdesign.errors import HxError, SolveError
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import Failures, OperatingPoints, fail
from hxdesign.rating.batch import Batch, built_vessel
from hxdesign.rating.exchanger import Exchanger
from hxdesign.solver.march import COARSE_TOLERANCE, TOLERANCE
from hxdesign.solver.roots import find_root
from hxdesign.spec.chiller import as_chillers
from hxdesign.spec.conditions import NO_SATURATION, Conditions
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec

_MOST_ROUNDS = 20
# After this many rounds, no hardware is chosen again.
_UNDECIDED = 10
# In whether a vessel must be solved again, a kelvin of its water counts as this share of its duty.
_SHARE_PER_KELVIN = 0.03
# A kelvin of superheat counts as this share.
_SHARE_PER_SUPERHEAT = 1e-3
# In a bundle the flash gas moves no heat, and only fills the shell. All of the inlet quality counts as this share.
_SHARE_PER_QUALITY = 1e-2
# A share of an evaporator's charge counts as this many times that share.
_SHARE_PER_CHARGE = 3.0
# An evaporator is given at least this many kilograms, so that it is the one to refuse a charge that is too small.
_LEAST_CHARGE = 1e-3
# The cycle is balanced this closely before its vessels are solved, and at least this closely after.
_FIRST_BALANCE = 1e-3
_SETTLED = 3e-4
# A factor of doubt under this moves no figure that is shown.
_LEAST_DOUBT = 1.001
# The most that a chiller can do is sought within this factor of its design's capacity.
_WIDEST_CAPACITY = 8.0


class Precision(NamedTuple):
    """How closely a machine is solved."""

    tolerance: float
    """The share by which a vessel's duty may differ from the cycle's. The cycle is far closer to its answer."""
    solver: float
    """The tolerance of each vessel's own solution."""
    coarse: tuple[str, ...]
    """The vessels that are solved on the coarse grain."""


# This is for a datasheet, which must close by hand.
EXACT = Precision(1e-7, TOLERANCE, ())
# This is for tables. The coarse grain moves a condenser by thousandths of a kelvin, but would blur a film's wetting.
TABULAR = Precision(5e-5, 5e-6, ("condenser",))
# This is for samples, and for the difference from a chiller that is known.
ROUGH = Precision(0.04, COARSE_TOLERANCE, SIDES)


@dataclass(frozen=True)
class Operation:
    """Each of `batches` is one vessel, with one design for each point."""

    machine: Machine
    points: OperatingPoints
    batches: Mapping[str, Batch]
    _balance: Balance | None = None

    @property
    def balance(self) -> Balance:
        """A chiller's cycle and what it asks of each vessel."""
        assert self._balance
        return self._balance

    @property
    def cycles(self) -> Cycles:
        return self.balance.cycles

    @property
    def batch(self) -> Batch:
        """A lone vessel's."""
        (only,) = self.batches.values()
        return only

    @property
    def held(self) -> Array:
        """The refrigerant that the vessels hold as they were solved."""
        return np.asarray(sum(batch.held for batch in self.batches.values()))

    @property
    def charge(self) -> Array:
        """A chiller's charge: the one that is stated, or else its design's, or else what the vessels hold."""
        stated = self.machine.charge_at(self.points)
        if stated is not None:
            return stated
        design = self.machine.design_charge
        return self.held if design is None else np.full(self.points.count, design)

    @property
    def power_doubt(self) -> float | None:
        """The factor by which the compressor's power is in doubt at the first point, if that is enough to show."""
        doubt = float(self.machine.compressor.doubt(self.cycles.flow, self.cycles.head)[0])
        return doubt if doubt > _LEAST_DOUBT else None

    @property
    def predictions(self) -> dict[str, Prediction]:
        return {side: as_solved(side, batch) for side, batch in self.batches.items()}

    def of_machine(self, machine: Machine) -> Operation:
        """The same state, as that of the machine whose choices were made from it."""
        balance = self._balance and replace(self._balance, machine=machine, points=machine.own_point)
        return Operation(machine, machine.own_point, self.batches, balance)


def as_solved(side: str, batch: Batch) -> Prediction:
    """The prediction of a vessel near the points at which it was solved."""
    load = batch.solution.case.load
    # The approach is from the water that was asked, which the solution meets only within its tolerance.
    approach = np.abs(load.water_outlet - load.saturation_temperature)
    return in_proportion(side, load.duty, approach, subcooled_share(batch), batch.vapour_loss)


def subcooled_share(batch: Batch) -> Array:
    """A vessel's subcooling, over the most that its entering water could give."""
    load = batch.solution.case.load
    return np.asarray(getattr(batch.solution, "subcooling", 0.0) / (load.saturation_temperature - load.water_inlet))


def exchanger_at(spec: Spec, conditions: Conditions) -> Exchanger:
    """A vessel at its points, checked. Those that it cannot be asked are raised as Failures."""
    try:
        first = conditions.written_into(spec)
        with np.errstate(all="ignore"):
            exchanger = Exchanger(first, conditions if conditions.count > 1 else None)
    except HxError as error:
        raise (error if conditions.count == 1 else Failures({0: error})) from None
    errors = {}
    for index in np.flatnonzero(exchanger.suspects).tolist():
        try:
            Exchanger(conditions.written_into(spec, index))
        except HxError as error:
            errors[index] = error
    fail(errors, conditions.count)
    return exchanger


class Split(NamedTuple):
    """How a chiller's stated charge is divided. The valve keeps the subcooler just full, and the rest goes on."""

    evaporator: Array
    condenser: Array


def _split(machine: Machine, points: OperatingPoints, batches: Mapping[str, Batch]) -> Split | None:
    charge = machine.charge_at(points)
    if charge is None or "condenser" not in batches:
        return None
    in_condenser = batches["condenser"].held
    return Split(np.maximum(charge - in_condenser, _LEAST_CHARGE), in_condenser)


def solve_in_cycle(
    balance: Balance, side: str, precision: Precision, guess: Prediction, near: Batch | None, split: Split | None = None
) -> Batch:
    """One of a chiller's vessels, solved at what the cycle asks of it. An evaporator takes its part of a `split`."""
    chiller, spec = balance.machine.chiller, balance.machine.vessels[side]
    # The spec's approach and subcooling are targets. The subcooling is still a limit at the design point.
    untargeted = {**NO_SATURATION, "subcooling": spec.refrigerant.subcooling * balance.is_at_design_point()}
    try:
        if side == "condenser" and balance.warmed.any():
            # The water must be sound as it comes from the tower, too.
            exchanger_at(spec, balance.conditions(side, as_asked=True).given(**untargeted))
        charge, elsewhere = split if split and side == "evaporator" else (None, None)
        exchanger = exchanger_at(spec, balance.conditions(side).given(charge=charge, **untargeted))
        with np.errstate(all="ignore"):
            saturation = np.atleast_1d(guess(exchanger.balance).saturation)
            batch = Batch([exchanger], side in precision.coarse, precision.solver, saturation, near, elsewhere)
        fail({index: error for index, error in enumerate(batch.failures) if error}, balance.points.count)
    except Failures as failures:
        raise Failures({index: as_chillers(chiller, side, each) for index, each in failures.errors.items()}) from None
    except HxError as error:
        raise as_chillers(chiller, side, error) from None
    return batch


def solve_chiller(machine: Machine, points: OperatingPoints, precision: Precision, near: Operation | None) -> Operation:
    """Both vessels and the cycle, in balance. Points that cannot be run are raised as Failures.

    `near` is a state to start from. It may be of one point, which serves as a guess for all. Or it may be of the same
    points, at another load or with one vessel changed, and a vessel that has not moved is then not solved again.
    """
    try:
        return _by_substitution(machine, points, precision, near)
    except HxError:
        if not points.asks_for_the_most or points.count > 1:
            raise
        return _most_by_bracketing(machine, points, precision)


def _by_substitution(
    machine: Machine, points: OperatingPoints, precision: Precision, near: Operation | None
) -> Operation:
    predictions = near.predictions if near else {side: as_usual(machine, side) for side in SIDES}
    has_same_points = near is not None and near.points.count == points.count
    starts = dict(near.batches) if near and has_same_points else {}
    batches = {side: batch for side, batch in starts.items() if near and _is_same_vessel(near, machine, points, side)}
    start = near.balance.duties if near and has_same_points else None
    balance = balanced(machine, points, predictions, start, _FIRST_BALANCE)
    # The evaporator's part of a stated charge is what the condenser leaves.
    order = SIDES if points.charge is None else SIDES[::-1]
    for count in range(_MOST_ROUNDS):
        moved = {side: _moved(balance, side, batches.get(side)) > precision.tolerance for side in SIDES}
        moved["evaporator"] |= _moved_charge(_split(machine, points, batches), batches) > precision.tolerance
        stale = [side for side in order if moved[side].any()]
        if count and not stale:
            return Operation(machine, points, {side: batches[side] for side in SIDES}, balance)
        if count == _UNDECIDED and points.count == 1:
            machine = _with_vessels_as_chosen(machine, batches)
            balance = replace(balance, machine=machine)
        for side in stale:
            split = _split(machine, points, batches)
            batches[side] = solve_in_cycle(balance, side, precision, predictions[side], starts.get(side), split)
            starts[side] = batches[side]
            predictions[side] = as_solved(side, batches[side])
        balance = balanced(machine, points, predictions, balance.duties, min(precision.tolerance / 10, _SETTLED))
    message = "The cycle and its vessels did not come to balance. One of the vessels is too small for this load."
    unsettled = np.flatnonzero(moved["evaporator"] | moved["condenser"]).tolist()
    raise SolveError(message) if points.count == 1 else Failures(dict.fromkeys(unsettled, SolveError(message)))


def _with_vessels_as_chosen(machine: Machine, batches: Mapping[str, Batch]) -> Machine:
    """The machine with the nozzles that were last chosen. One that lies at its limit could change in each round."""
    chosen = {f"{side}.vessel.built": built_vessel(batch) for side, batch in batches.items() if batch.vessels}
    return Machine.as_stated(machine.chiller.with_values(chosen))


def _is_same_vessel(near: Operation, machine: Machine, points: OperatingPoints, side: str) -> bool:
    """Whether only the cycle can have moved this vessel since `near` was solved."""
    before, now = near.points.vessels[side].numbers, points.vessels[side].numbers
    if before.keys() != now.keys() or not all(np.array_equal(before[name], now[name]) for name in now):
        return False
    return near.machine.vessels[side] == machine.vessels[side]


def _moved(balance: Balance, side: str, batch: Batch | None) -> Array:
    """How far the cycle has moved a vessel from where it was solved, as a share of its duty."""
    if batch is None:
        return np.full(balance.points.count, np.inf)
    water, solved = balance.water(side), batch.asked
    moves = [water.duty / solved.load.duty - 1, _SHARE_PER_KELVIN * (water.inlet - solved.load.water_inlet)]
    if side == "condenser":
        moves.append(_SHARE_PER_SUPERHEAT * (balance.cycles.discharge_superheat - solved.supply.superheat))
    else:
        weight = 1 if solved.setup.coaxial else _SHARE_PER_QUALITY
        moves.append(weight * (balance.cycles.inlet_quality - solved.supply.inlet_quality))
    return np.asarray(np.abs(moves).max(0))


def _moved_charge(split: Split | None, batches: Mapping[str, Batch]) -> Array | float:
    """The same for the evaporator's charge."""
    solved = batches["evaporator"].charged if "evaporator" in batches else None
    if split and solved:
        return np.asarray(_SHARE_PER_CHARGE * np.abs(split.evaporator / solved.charge - 1))
    return np.inf if split or solved else 0.0


def _most_by_bracketing(machine: Machine, point: OperatingPoints, precision: Precision) -> Operation:
    """The most that a chiller can do at one point, as the load at which its compressor is just full.

    Where a fixed feed runs out, the approach rises so steeply with the load that substitution swings from side to side.
    """
    assert machine.compressor.design

    def at_load(log_capacity: Array) -> Operation:
        return _by_substitution(machine, point.with_load("capacity", np.exp(log_capacity)), precision, None)

    def overfill(log_capacity: Array, *_: Array) -> Array:
        try:
            cycles = at_load(log_capacity).cycles
        except HxError:
            return np.full(1, np.inf)
        return np.asarray(np.log(cycles.volume_flow / np.fmax(machine.compressor.most_volume_flow(cycles.head), 1e-9)))

    design = np.log([machine.compressor.design.capacity])
    reach = np.log(_WIDEST_CAPACITY)
    with np.errstate(invalid="ignore"):
        root = find_root(overfill, design, design - reach, design + reach, max(precision.tolerance / 100, 1e-7))
    # Where no load can be run, the error at the design's own says the most.
    operation = at_load(root.x if np.isfinite(root.value[0]) else design)
    if root.value[0] > ROUGH.tolerance:
        raise SolveError("The compressor cannot make this lift at any load.")
    return replace(operation, points=point)
