"""What a part load means: a share of the full load, with the flows held and the tower's water by AHRI's rule."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.chiller.ahri import STANDARDS, nearest_standard, standard_of, tower_water
from hxdesign.chiller.profile import Bins
from hxdesign.machines.keys import with_columns
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operation import Operation
from hxdesign.operating.performance import Performance
from hxdesign.spec.chiller import load_key, makes_hot_water
from hxdesign.spec.conditions import FIELDS, KEYS
from hxdesign.spec.derived import FOULING_ALLOWANCE
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SIDES, WATER_KEYS
from hxdesign.spec.water import HOT_WATER, giving_way

LOAD_KEYS = ("duty", "capacity", "heating_capacity")
# Water within this many kelvin of a standard's, and fouling within this share, is the standard's.
_SAME_WATER = 0.3
_SAME_FOULING = 0.05


@dataclass(frozen=True)
class Schedule:
    """The load and the tower's water that a share of full load stands for."""

    load_key: str
    """It is one of LOAD_KEYS."""
    full_load: float
    standard: str
    tower: float | None
    """The water that enters the condenser at full load. It is None where no tower serves the machine."""

    @classmethod
    def at_design(cls, machine: Machine) -> Schedule:
        """A chiller's, with its design point as full load."""
        chiller = machine.chiller
        assert chiller.compressor.design
        tower = None if makes_hot_water(chiller) else chiller.compressor.design.condenser_inlet
        return cls(*machine.design_load, standard_of(chiller), tower)

    @classmethod
    def of(cls, full: Operation, standard: str | None = None) -> Schedule:
        """A machine's, with this one point as full load."""
        if not full.machine.is_chiller:
            return cls._of_a_lone_vessel(full, standard)
        chiller = full.machine.chiller
        key = load_key(chiller)
        load = full.cycles.capacity if key == "capacity" else full.cycles.rejected
        tower = None if makes_hot_water(chiller) else float(full.balance.water("condenser", as_asked=True).inlet[0])
        return cls(key, float(load[0]), standard or standard_of(chiller), tower)

    @classmethod
    def _of_a_lone_vessel(cls, full: Operation, standard: str | None) -> Schedule:
        duty, entering, leaving = full.batch.rated_water
        has_tower = full.machine.spec.kind == "condenser" and (bool(standard) or leaving <= HOT_WATER)
        tower = STANDARDS[standard].condenser_inlet if standard else entering
        nearest = nearest_standard(condenser_inlet=entering, condenser_outlet=leaving)
        return cls("duty", duty, standard or nearest, tower if has_tower else None)

    def settings(self, load: Values, stated: Collection[str]) -> dict[str, Values]:
        """What the schedule sets at a share of full load, by dotted key, for a point that has `stated` its own keys."""
        settings: dict[str, Values] = {}
        if not set(LOAD_KEYS) & set(stated):
            settings[self.load_key] = load * self.full_load
        if self.load_key == "duty":
            inlet = INLET
            sets_its_own = INLET in stated or OUTLET in stated
        else:
            inlet, outlet, flow = (f"condenser.{key}" for key in (INLET, OUTLET, FLOW))
            sets_its_own = inlet in stated or (outlet in stated and flow in stated)
        if self.tower and not sets_its_own:
            entering = tower_water(load, self.standard, self.tower)
            settings[inlet] = entering if np.ndim(load) else float(entering)
        return settings

    def at_loads(self, held: OperatingPoints, loads: Sequence[float] | Array) -> OperatingPoints:
        """Each of the `held` points at each of these shares of full load, which vary fastest."""
        shares = np.tile(loads, held.count)
        return with_columns(held.repeated(len(loads)), self.settings(shares, ()), {})

    def in_bins(self, machine: Machine, held: OperatingPoints, bins: Bins) -> OperatingPoints:
        """Each of a chiller's `held` points in each of a profile's bins, which vary fastest."""
        columns: dict[str, Values] = {key: np.tile(values, held.count) for key, values in bins.values.items()}
        stated_load = next((columns[key] for key in LOAD_KEYS if key in columns), None)
        shares = columns.pop("load") if stated_load is None else stated_load / self.full_load
        columns |= self.settings(shares, columns)
        points = with_columns(held.repeated(len(bins.hours)), columns, bins.example)
        for side in SIDES:
            stated = [key for key in WATER_KEYS if FIELDS[key] in points.vessels[side].numbers]
            changed = [key for key in WATER_KEYS if f"{side}.{key}" in columns]
            for key in giving_way(stated, changed, KEYS[machine.held_end(side)]):
                points = points.with_vessel(side, **{FIELDS[key]: None})
        return points


def with_flows_held(machine: Machine, points: OperatingPoints, performance: Performance) -> OperatingPoints:
    """A chiller's points again, with each water stated as its flow and the temperature that the machine holds."""
    for side in SIDES:
        conditions = points.vessels[side]
        held = machine.held_end(side)
        if conditions.flow is None:
            points = points.with_vessel(side, flow=performance[f"{side}_flow_kg_s"], flow_kind=float)
        if getattr(conditions, held) is None:
            warmed = performance["warmed_K"] if side == "condenser" else 0
            points = points.with_vessel(side, **{held: performance[f"{side}_{held}_temperature_K"] - warmed})
        points = points.with_vessel(side, **{machine.free_end(side): None})
    return points


def rating_of(full: Operation, schedule: Schedule) -> str | None:
    """What a chiller's part-load value is called, or None if it makes hot water and so has none.

    It is the IPLV only at the standard's temperatures and fouling, with plain water. Otherwise it is the NPLV.
    """
    if not schedule.tower:
        return None
    standard = STANDARDS[schedule.standard]
    for side, batch in full.batches.items():
        load, exchanger = batch.asked.load, batch.exchangers[0]
        is_standard = (
            abs(load.water_inlet[0] - getattr(standard, f"{side}_inlet")) < _SAME_WATER
            and abs(load.water_outlet[0] - getattr(standard, f"{side}_outlet")) < _SAME_WATER
            and abs(exchanger.fouling / FOULING_ALLOWANCE[side] - 1) < _SAME_FOULING
            and exchanger.liquid.name == "water"
        )
        if not is_standard:
            return "NPLV"
    return "IPLV"
