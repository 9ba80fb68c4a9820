"""The vapour-compression cycle, with or without a flash economiser. All of the power reaches the condenser."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller import compressor
from hxdesign.chiller.points import Points
from hxdesign.errors import SolveError
from hxdesign.fluids.caloric import Isobars, caloric
from hxdesign.results.chiller import Cycle, CyclePoint
from hxdesign.units.display import brief

_NO_LIFT = 0.5
_MOST_QUALITY = 0.95
# The first stage's losses warm the second's suction, so the isentropic power moves a little with the efficiency.
_STAGE_ROUNDS, _FIRST_EFFICIENCY = 5, 0.75


@dataclass(frozen=True)
class Cycles:
    """One value for each point."""

    capacity: Array
    """Of cooling, with the suction superheat."""
    evaporating: Array
    condensing: Array
    subcooling: Array
    efficiency: Array
    power: Array
    flow: Array
    volume_flow: Array
    """Both at the suction."""
    flashed: Array
    """The economiser's share of the condenser's flow."""
    discharge_superheat: Array
    inlet_quality: Array
    states: dict[str, tuple[Array, Array]]
    """Pressure and enthalpy, in the refrigerant's order."""

    @property
    def rejected(self) -> Array:
        return np.asarray(self.capacity + self.power)

    @property
    def cop(self) -> Array:
        return np.asarray(self.capacity / self.power)

    @property
    def head(self) -> Array:
        return np.asarray(self.efficiency * self.power / self.flow)

    @property
    def lift(self) -> Array:
        return np.asarray(self.condensing - self.evaporating)

    def first(self, suction_superheat: float) -> Cycle:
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
            points=tuple(CyclePoint(name, float(p[0]), float(h[0])) for name, (p, h) in self.states.items()),
        )


def run_cycle(points: Points, capacity: Array, evaporating: Array, condensing: Array, subcooling: Array) -> Cycles:
    fluid, table, options = points.fluid, caloric(points.fluid), points.spec.compressor

    critical = brief(fluid.critical_temperature, "temperature")

    def refuse_where(impossible: Array, reason: str) -> None:
        def error(index: int) -> SolveError:
            span = " to ".join(brief(end[index], "temperature") for end in (evaporating, condensing))
            return SolveError(f"{fluid.name} has no cycle from {span}: {reason}.")

        points.fail({index: error(index) for index in np.flatnonzero(impossible).tolist()})

    refuse_where(
        condensing < evaporating + _NO_LIFT - 1e-6,
        "there is no lift. The condenser's water must be warmer than the chilled water",
    )
    refuse_where(
        ~((evaporating >= table.temperature[0]) & (condensing <= table.temperature[-1])),
        f"that is past the end of its properties, and its critical point is {critical}. "
        "Choose another fluid, or a smaller lift",
    )
    low, high = table.at(evaporating), table.at(condensing)
    low_pressure, high_pressure = (fluid.value("pressure", end) for end in (evaporating, condensing))
    suction, density = low.superheated(options.suction_superheat)
    fed = liquid = high.liquid - fluid.subcooling_enthalpy(condensing, subcooling)

    def ideal_rise(enthalpy: Array, start: Isobars, end: Isobars) -> Array:
        return np.asarray(end.enthalpy(start.entropy(enthalpy)) - enthalpy)

    if options.economiser:
        pressure = np.sqrt(low_pressure * high_pressure)
        middle = table.at(fluid.temperature_at(pressure))
        fed, flashed = np.minimum(liquid, middle.liquid), middle.quality(liquid)
        flow, first_rise = capacity / (suction - fed), ideal_rise(suction, low, middle)
        efficiency = np.full_like(flow, _FIRST_EFFICIENCY)
        for _ in range(_STAGE_ROUNDS):
            first = suction + first_rise / efficiency
            mixed = first + flashed * (middle.vapour - first)
            rise = ideal_rise(mixed, middle, high)
            efficiency = compressor.efficiency(points, capacity, flow, flow * (first_rise + rise / (1 - flashed)))
        discharge = mixed + rise / efficiency
        before = {"first stage": (pressure, first), "second suction": (pressure, mixed)}
        after = {"flash tank": (pressure, liquid), "flash liquid": (pressure, fed)}
    else:
        flow, rise, flashed = capacity / (suction - fed), ideal_rise(suction, low, high), 0 * fed
        efficiency = compressor.efficiency(points, capacity, flow, flow * rise)
        discharge, before, after = suction + rise / efficiency, {}, {}
    superheat, quality = high.superheat(discharge), low.quality(fed)
    refuse_where(
        np.isnan(superheat) | (quality > _MOST_QUALITY),
        "the discharge is too hot, or the liquid flashes away. Choose a smaller lift, or a larger load",
    )
    states = {
        "suction": (low_pressure, suction),
        **before,
        "discharge": (high_pressure, discharge),
        "liquid": (high_pressure, liquid),
        **after,
        "evaporator inlet": (low_pressure, fed),
    }
    power = flow / (1 - flashed) * (discharge - liquid) - capacity
    temperatures = evaporating, condensing, subcooling
    return Cycles(capacity, *temperatures, efficiency, power, flow, flow / density, flashed, superheat, quality, states)
