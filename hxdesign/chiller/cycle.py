"""The vapour-compression cycle, with or without a flash economiser. All of the power reaches the condenser.

Each shell is at one pressure. Between it and the compressor the vapour loses some, at constant enthalpy.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import HxError, Problem, SolveError
from hxdesign.fluids.caloric import Isobars, caloric
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints, fail
from hxdesign.results.chiller import Cycle, CyclePoint
from hxdesign.spec.model import located
from hxdesign.units.display import brief

# Under this lift, in kelvin, there is no cycle.
_NO_LIFT = 0.5
_MOST_QUALITY = 0.95
# The first stage's losses warm the second's suction, so the isentropic power moves a little with the efficiency.
_STAGE_ROUNDS = 5
_FIRST_EFFICIENCY = 0.75
# Each state of the refrigerant by its name, with its pressure and its enthalpy.
States = dict[str, tuple[Array, Array]]
# From the mass flow at the suction and the isentropic power, to the compressor's efficiency.
Efficiency = Callable[[Array, Array], Array]


class Shell(NamedTuple):
    """What one vessel sets in the cycle, in K."""

    saturation: Array
    subcooling: Array
    vapour_loss: Array
    """The saturation temperature that the vapour loses between this shell and the compressor."""


@dataclass(frozen=True)
class Cycles:
    """The cycle at each of some points, in SI."""

    capacity: Array
    """The cooling, which includes the suction's superheat."""
    evaporating: Array
    condensing: Array
    subcooling: Array
    suction_loss: Array
    discharge_loss: Array
    """Both losses are in kelvin of saturation."""
    efficiency: Array
    power: Array
    flow: Array
    volume_flow: Array
    """Both flows are at the compressor's suction."""
    flashed: Array
    """The share of the condenser's flow that an economiser flashes."""
    discharge_superheat: Array
    inlet_quality: Array
    states: States
    """They are in the order in which the refrigerant passes them."""

    @property
    def rejected(self) -> Array:
        return np.asarray(self.capacity + self.power)

    @property
    def cop(self) -> Array:
        return np.asarray(self.capacity / self.power)

    @property
    def head(self) -> Array:
        """The isentropic power over the mass flow at the suction."""
        return np.asarray(self.efficiency * self.power / self.flow)

    @property
    def lift(self) -> Array:
        return np.asarray(self.condensing - self.evaporating)

    def first(self, suction_superheat: float) -> Cycle:
        """The first point, as a result holds it."""
        return Cycle(
            evaporating_temperature_K=float(self.evaporating[0]),
            condensing_temperature_K=float(self.condensing[0]),
            efficiency=float(self.efficiency[0]),
            evaporator_flow_kg_s=float(self.flow[0]),
            condenser_flow_kg_s=float(self.flow[0] / (1 - self.flashed[0])),
            power_W=float(self.power[0]),
            suction_superheat_K=suction_superheat,
            discharge_superheat_K=float(self.discharge_superheat[0]),
            subcooling_K=float(self.subcooling[0]),
            inlet_quality=float(self.inlet_quality[0]),
            points=tuple(
                CyclePoint(name, float(pressure[0]), float(enthalpy[0]))
                for name, (pressure, enthalpy) in self.states.items()
            ),
            suction_loss_K=float(self.suction_loss[0]),
            discharge_loss_K=float(self.discharge_loss[0]),
        )


class _Ends(NamedTuple):
    """What the two vessels set: the pressure in each, the enthalpy that leaves it, and the compressor's two isobars."""

    low_pressure: Array
    suction: Array
    high_pressure: Array
    liquid: Array
    intake: Isobars
    intake_pressure: Array
    outlet: Isobars
    outlet_pressure: Array


class _Compression(NamedTuple):
    flow: Array
    efficiency: Array
    flashed: Array
    states: States


def run_cycle(
    machine: Machine, points: OperatingPoints, capacity: Array, evaporator: Shell, condenser: Shell
) -> Cycles:
    """The cycle that gives this cooling between these two shells."""
    evaporating, condensing, subcooling = evaporator.saturation, condenser.saturation, condenser.subcooling
    at_intake = evaporating - evaporator.vapour_loss
    at_outlet = condensing + condenser.vapour_loss
    fluid = machine.fluid
    table = caloric(fluid)
    compressor = machine.compressor

    def refuse_where(impossible: Array, reason: str) -> None:
        errors: dict[int, HxError] = {}
        for index in np.flatnonzero(impossible).tolist():
            span = " to ".join(brief(end[index], "temperature") for end in (evaporating, condensing))
            worded = reason.format(critical=brief(fluid.critical_temperature, "temperature"))
            errors[index] = SolveError(f"{fluid.name} has no cycle from {span}: {worded}.")
        fail(errors, points.count)

    def efficiency(flow: Array, isentropic_power: Array) -> Array:
        at_design = compressor.design_efficiency(points, isentropic_power)
        impossible = np.flatnonzero(at_design > 1).tolist()
        fail({index: _too_good(machine, at_design[index]) for index in impossible}, points.count)
        return compressor.efficiency(points, at_design, capacity, flow, isentropic_power)

    refuse_where(
        condensing < evaporating + _NO_LIFT - 1e-6,
        "there is no lift. The condenser's water must be warmer than the chilled water",
    )
    refuse_where(
        ~((evaporating >= table.temperature[0]) & (condensing <= table.temperature[-1])),
        "that is past the end of its properties, and its critical point is {critical}. "
        "Choose another fluid, or a smaller lift",
    )
    refuse_where(
        ~((at_intake >= table.temperature[0]) & (at_outlet <= table.temperature[-1])),
        "the vapour loses too much in a nozzle. Give a wider vessel.vapour_nozzle, or a smaller load",
    )
    low = table.at(evaporating)
    high = table.at(condensing)
    suction, _ = low.superheated(compressor.stated.suction_superheat)
    liquid = high.liquid - fluid.subcooling_enthalpy(condensing, subcooling)
    ends = _Ends(
        low_pressure=fluid.value("pressure", evaporating),
        suction=suction,
        high_pressure=fluid.value("pressure", condensing),
        liquid=liquid,
        intake=table.at(at_intake),
        intake_pressure=fluid.value("pressure", at_intake),
        outlet=table.at(at_outlet),
        outlet_pressure=fluid.value("pressure", at_outlet),
    )
    if compressor.stated.economiser:
        tank_pressure = np.sqrt(ends.low_pressure * ends.high_pressure)
        tank = table.at(fluid.temperature_at(tank_pressure))
        compression = _in_two_stages(ends, tank, tank_pressure, capacity, efficiency)
    else:
        compression = _in_one_stage(ends, capacity, efficiency)
    _, discharge = compression.states["discharge"]
    _, fed = compression.states["evaporator inlet"]
    superheat = high.superheat(discharge)
    quality = low.quality(fed)
    refuse_where(
        np.isnan(superheat) | (quality > _MOST_QUALITY),
        "the discharge is too hot, or the liquid flashes away. Choose a smaller lift, or a larger load",
    )
    rejected = compression.flow / (1 - compression.flashed) * (discharge - liquid)
    return Cycles(
        capacity=capacity,
        evaporating=evaporating,
        condensing=condensing,
        subcooling=subcooling,
        suction_loss=evaporator.vapour_loss,
        discharge_loss=condenser.vapour_loss,
        efficiency=compression.efficiency,
        power=rejected - capacity,
        flow=compression.flow,
        volume_flow=compression.flow / ends.intake.density(suction),
        flashed=compression.flashed,
        discharge_superheat=superheat,
        inlet_quality=quality,
        states=compression.states,
    )


def _isentropic_rise(enthalpy: Array, start: Isobars, end: Isobars) -> Array:
    return np.asarray(end.enthalpy(start.entropy(enthalpy)) - enthalpy)


def _in_one_stage(ends: _Ends, capacity: Array, efficiency_of: Efficiency) -> _Compression:
    flow = capacity / (ends.suction - ends.liquid)
    rise = _isentropic_rise(ends.suction, ends.intake, ends.outlet)
    efficiency = efficiency_of(flow, flow * rise)
    states = {
        "suction": (ends.intake_pressure, ends.suction),
        "discharge": (ends.outlet_pressure, ends.suction + rise / efficiency),
        "liquid": (ends.high_pressure, ends.liquid),
        "evaporator inlet": (ends.low_pressure, ends.liquid),
    }
    return _Compression(flow, efficiency, np.zeros_like(flow), states)


def _in_two_stages(
    ends: _Ends, tank: Isobars, tank_pressure: Array, capacity: Array, efficiency_of: Efficiency
) -> _Compression:
    """The liquid flashes in a tank between the stages, and its gas joins the second stage's suction."""
    fed = np.minimum(ends.liquid, tank.liquid)
    flashed = tank.quality(ends.liquid)
    flow = capacity / (ends.suction - fed)
    first_rise = _isentropic_rise(ends.suction, ends.intake, tank)
    efficiency = np.full_like(flow, _FIRST_EFFICIENCY)
    for _ in range(_STAGE_ROUNDS):
        first_stage = ends.suction + first_rise / efficiency
        mixed = first_stage + flashed * (tank.vapour - first_stage)
        second_rise = _isentropic_rise(mixed, tank, ends.outlet)
        efficiency = efficiency_of(flow, flow * (first_rise + second_rise / (1 - flashed)))
    states = {
        "suction": (ends.intake_pressure, ends.suction),
        "first stage": (tank_pressure, first_stage),
        "second suction": (tank_pressure, mixed),
        "discharge": (ends.outlet_pressure, mixed + second_rise / efficiency),
        "liquid": (ends.high_pressure, ends.liquid),
        "flash tank": (tank_pressure, ends.liquid),
        "flash liquid": (tank_pressure, fed),
        "evaporator inlet": (ends.low_pressure, fed),
    }
    return _Compression(flow, efficiency, flashed, states)


def _too_good(machine: Machine, efficiency: float) -> HxError:
    message = f"would need an isentropic efficiency of {100 * efficiency:.0f} % at these temperatures"
    fix = "check that it is the COP at full load, and the water's temperatures"
    return located(machine.spec, Problem(message, fix, "compressor.cop"))
