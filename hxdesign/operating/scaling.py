"""The scale on a compressor's losses at which a chiller has the IPLV that its maker states."""

from __future__ import annotations

import numpy as np

from hxdesign.chiller.balance import Duties, water_at
from hxdesign.chiller.profile import iplv_profile
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.schedule import Schedule
from hxdesign.operating.year import Year, run_year
from hxdesign.spec.editing import SIDES

# A scale that already meets the IPLV within this share is kept.
_MET = 2e-4


def loss_scale_for_iplv(machine: Machine) -> float:
    """The multiplier on the losses that meets the stated IPLV, or the one that comes nearest. Raises SolveError."""
    compressor = machine.compressor
    stated = compressor.stated.iplv
    assert stated
    # The vessels hardly feel the losses, so one solution of the four points serves for any scale.
    year = run_year(machine, with_design_flows(machine), iplv_profile(), Schedule.at_design(machine)).whole()
    as_designed = dict.fromkeys(SIDES, _designs_approaches_over_own(year))

    def excess(scale: float) -> float:
        return float(year.estimated(scale, as_designed).iplv[0]) / stated - 1

    # A changed vessel does not keep its proportions exactly at part load, so half of that correction is in doubt.
    as_it_is = excess(compressor.loss_scale)
    correction = as_it_is - (float(year.iplv[0]) / stated - 1)
    if abs(as_it_is) < _MET + abs(correction) / 2:
        return compressor.loss_scale
    if excess(0) < 0:
        return 0.0
    if excess(compressor.most_loss_scale) > 0:
        return compressor.most_loss_scale
    from scipy.optimize import brentq

    return float(brentq(excess, 0, compressor.most_loss_scale, xtol=1e-6))


def with_design_flows(machine: Machine) -> OperatingPoints:
    """The design point with its flows held. Where they were not recorded, the design's duties give them."""
    compressor, point = machine.compressor, machine.design_point.given(power_multiplier=1)
    assert compressor.design
    ideal = np.full(1, compressor.ideal_power)
    capacity = np.full(1, compressor.design.capacity)
    duties = Duties(capacity, capacity + ideal / compressor.design_efficiency(point, ideal), np.zeros(1))
    for side in SIDES:
        flow = water_at(machine, point, side, duties).flow
        point = point.with_vessel(side, flow=flow, flow_kind=float, **{machine.free_end(side): None})
    return point


def _designs_approaches_over_own(year: Year) -> float:
    """The factor on both approaches that gives back the design's lift. It is 1 unless a vessel has changed.

    The IPLV was stated of the vessels as they were designed. Without this factor, scaling the losses would cancel
    whatever a better tube had gained since, or fouling had lost.
    """
    design = year.machine.compressor.design
    assert design

    def at_full_load(name: str) -> float:
        return float(year.table(name)[0, 0])

    designed = design.lift - (design.condenser_outlet - design.evaporator_outlet)
    rise = at_full_load("condenser_outlet_temperature_K") - at_full_load("condenser_inlet_temperature_K")
    # Another compressor may reject more heat, which widens the condenser's approach and is no change of that vessel.
    condenser = at_full_load("condenser_approach_K") * (design.condenser_outlet - design.condenser_inlet) / rise
    return designed / (at_full_load("evaporator_approach_K") + condenser) if designed > 0 else 1.0
