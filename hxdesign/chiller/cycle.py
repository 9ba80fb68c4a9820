"""The vapour-compression cycle, with or without a flash economiser. All of the power reaches the condenser."""

from __future__ import annotations

import math

from hxdesign.errors import SolveError
from hxdesign.fluids.caloric import Isobar, caloric
from hxdesign.fluids.refrigerants import Refrigerant
from hxdesign.results.chiller import Cycle, CyclePoint
from hxdesign.spec.chiller import Compressor
from hxdesign.units.display import brief

_LEAST_LIFT = 0.5
_MOST_QUALITY = 0.95


def run_cycle(
    fluid: Refrigerant,
    compressor: Compressor,
    capacity: float,
    load: float,
    evaporating: float,
    condensing: float,
    subcooling: float,
) -> Cycle:
    """`capacity` is the cooling at this load. It includes the suction superheat."""
    table, efficiency = caloric(fluid), compressor.efficiency_at(load)

    def impossible(reason: str) -> SolveError:
        span = " to ".join(brief(end, "temperature") for end in (evaporating, condensing))
        return SolveError(f"{fluid.name} has no cycle from {span}: {reason}.")

    if condensing < evaporating + _LEAST_LIFT:
        raise impossible("there is no lift. The condenser's water must be warmer than the chilled water")
    if evaporating < table.temperature[0] or condensing > table.temperature[-1]:
        raise impossible("that is past the end of its properties. Choose another fluid, or a smaller lift")
    low, high = table.at(evaporating), table.at(condensing)
    low_pressure, high_pressure = (float(fluid.value("pressure", end)) for end in (evaporating, condensing))

    def compressed(enthalpy: float, start: Isobar, end: Isobar) -> float:
        return enthalpy + (end.enthalpy(start.entropy(enthalpy)) - enthalpy) / efficiency

    suction = low.superheated(compressor.suction_superheat)
    liquid = high.liquid - float(fluid.subcooling_enthalpy(condensing, subcooling))
    fed, flashed, stages = liquid, 0.0, []
    if compressor.economiser:
        pressure = math.sqrt(low_pressure * high_pressure)
        middle = table.at(float(fluid.temperature_at(pressure)))
        fed, flashed = min(liquid, middle.liquid), max(middle.quality(liquid), 0)
        first = compressed(suction, low, middle)
        mixed = first + flashed * (middle.vapour - first)
        discharge = compressed(mixed, middle, high)
        named = {"first stage": first, "second suction": mixed, "flash tank": liquid, "flash liquid": fed}
        stages = [CyclePoint(name, pressure, enthalpy) for name, enthalpy in named.items()]
    else:
        discharge = compressed(suction, low, high)
    if math.isnan(high.superheat(discharge)) or low.quality(fed) > _MOST_QUALITY:
        raise impossible("the discharge is too hot, or the liquid flashes away. Choose a smaller lift")

    flow = capacity / (suction - fed)
    return Cycle(
        evaporating_temperature_K=evaporating,
        condensing_temperature_K=condensing,
        efficiency=efficiency,
        evaporator_flow_kg_s=flow,
        condenser_flow_kg_s=flow / (1 - flashed),
        power_W=flow / (1 - flashed) * (discharge - liquid) - capacity,
        suction_superheat_K=compressor.suction_superheat,
        discharge_superheat_K=high.superheat(discharge),
        subcooling_K=subcooling,
        inlet_quality=max(low.quality(fed), 0),
        points=(
            CyclePoint("suction", low_pressure, suction),
            *stages[:2],
            CyclePoint("discharge", high_pressure, discharge),
            CyclePoint("liquid", high_pressure, liquid),
            *stages[2:],
            CyclePoint("evaporator inlet", low_pressure, fed),
        ),
    )
