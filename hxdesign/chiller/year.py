"""A machine run through a profile: its IPLV, and its energy in a year."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.chiller.ahri import iplv_of, standard_of, tower_water
from hxdesign.chiller.balance import Balance, as_solved, balanced
from hxdesign.chiller.compressor import rated_load, with_losses_times
from hxdesign.chiller.economics import pump_power
from hxdesign.chiller.operation import Operation, Precision, operate
from hxdesign.chiller.points import Failures, Points
from hxdesign.chiller.profile import Bins, Profile
from hxdesign.errors import HxError, SolveError, one_line
from hxdesign.spec.chiller import ChillerSpec, load_key, makes_hot_water
from hxdesign.spec.consequences import held_temperature
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SIDES, value_at

# How closely a varied run is balanced. Its last step, which this bounds, moves the power by a hundredth as much.
_VARIED = 2e-3


class Schedule(NamedTuple):
    """What a load means: its share of the full load, and the tower's water by AHRI's rule."""

    key: str
    full_load: float
    standard: str
    tower: float | None
    """Entering at full load; None for a machine that makes hot water, whose leaving water is held."""

    @classmethod
    def at_design(cls, machine: ChillerSpec) -> Schedule:
        assert machine.compressor.design
        tower = None if makes_hot_water(machine) else machine.compressor.design.condenser_inlet
        return cls(*rated_load(machine), standard_of(machine), tower)

    @classmethod
    def of(cls, full: Balance, standard: str | None = None) -> Schedule:
        """With this point of a machine as its full load."""
        machine, key = full.points.spec, load_key(full.points.spec)
        load = float((full.cycles.capacity if key == "capacity" else full.cycles.rejected)[0])
        tower = None if makes_hot_water(machine) else float(full.water("condenser", as_asked=True).inlet[0])
        return cls(key, load, standard or standard_of(machine), tower)

    def values(self, load: Values, stated: Collection[str]) -> dict[str, Any]:
        """What a point at this load leaves to the schedule, if it has `stated` those keys itself."""
        values: dict[str, Any] = {}
        if not {"capacity", "heating_capacity"} & set(stated):
            values[self.key] = load * self.full_load
        inlet, *others = (f"condenser.{key}" for key in (INLET, OUTLET, FLOW))
        if self.tower and inlet not in stated and not set(others) <= set(stated):
            values[inlet] = tower_water(load, self.standard, self.tower)[()]
        return values


def with_flows_held(balance: Balance) -> Points:
    """The same points, with each water stated as its flow and its held temperature."""
    spec, varied = balance.points.spec, dict(balance.points.varied)
    changes: dict[str, float | None] = {}
    for side in SIDES:
        water = balance.water(side, as_asked=True).balance
        found = {INLET: water.inlet, OUTLET: water.outlet, FLOW: water.flow}
        for key, values in found.items():
            name = f"{side}.{key}"
            if key not in (FLOW, held_temperature(vars(spec), side)):
                changes[name] = None
                varied.pop(name, None)
            elif value_at(spec, name) is None:
                changes[name], varied[name] = float(values[0]), values
    return Points(spec.with_values(changes), varied)


def through(base: Points, bins: Bins, schedule: Schedule) -> Points:
    """Each of the points in each of the bins."""
    values = dict(bins.values)
    stated = next((key for key in ("capacity", "heating_capacity") if key in values), None)
    load = values[stated] / schedule.full_load if stated else values.pop("load")
    values |= schedule.values(load, values)
    spec = base.spec.with_values({key: bins.example.get(key, float(each[0])) for key, each in values.items()})
    kept = {key: each.repeat(len(load)) for key, each in base.varied.items() if value_at(spec, key) is not None}
    return Points(spec, kept | {key: np.tile(each, len(base)) for key, each in values.items()})


@dataclass(frozen=True)
class Run:
    """Some variations of a machine, each in every bin of a profile."""

    profile: Profile
    operations: list[Operation]
    """One for each of its groups."""

    @classmethod
    def of(
        cls,
        base: Points,
        profile: Profile,
        schedule: Schedule,
        precision: Precision,
        near: Run | None = None,
        changed: str = "",
    ) -> Run:
        operations = []
        for place, bins in enumerate(profile.groups):
            points = through(base, bins, schedule)
            try:
                operations.append(operate(points, precision, near.operations[place] if near else None, changed))
            except HxError as error:
                errors = error.errors if isinstance(error, Failures) else {0: error}
                count = len(bins.hours)
                worded = {
                    at // count: _at(bins.places[at % count], each) for at, each in reversed(list(errors.items()))
                }
                base.fail(worded)
        return cls(profile, operations)

    def table(self, figure: Callable[[Operation], Array]) -> Array:
        """By (variation, bin)."""
        parts = zip(self.operations, self.profile.groups, strict=True)
        return np.hstack([np.reshape(figure(operation), (-1, len(bins.hours))) for operation, bins in parts])

    def varied(self, losses_times: float = 1, side: str = "", approach_times: float = 1) -> Run:
        """With other losses, or one vessel's approach wider at every point. The vessels are not solved again."""
        operations = []
        for each in self.operations:
            vessels = {
                name: as_solved(batch, approach_times if name == side else 1) for name, batch in each.batches.items()
            }
            balance = balanced(with_losses_times(each.points, losses_times), vessels, each.balance, _VARIED)
            operations.append(replace(each, balance=balance))
        return replace(self, operations=operations)

    @property
    def cops(self) -> Array:
        return self.table(lambda operation: operation.cycles.cop)

    def iplv(self) -> Array:
        return iplv_of(self.cops)

    def energy(self) -> Array:
        """Of the compressor and the pumps, in kWh."""
        return np.asarray(self.table(lambda each: each.cycles.power + pump_power(each)) @ self.profile.hours / 1000)


def _at(place: str, error: HxError) -> SolveError:
    return SolveError(f"The chiller cannot run at {place} of its profile. {one_line(error)}")
