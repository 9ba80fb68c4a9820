"""What a chiller costs to buy and to run."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.operation import Operation
from hxdesign.rating.batch import Batch
from hxdesign.spec.chiller import ChillerSpec, Economics

# An assumption.
PUMP_EFFICIENCY = 0.7


def pump_efficiency(chiller: ChillerSpec) -> float:
    return (chiller.economics and chiller.economics.pump_efficiency) or PUMP_EFFICIENCY


def pumping_through(chiller: ChillerSpec, batch: Batch) -> Array:
    load = batch.asked.load
    volume_flow = load.water_flow / batch.asked.setup.liquid.density(load.water_inlet)
    return np.asarray(volume_flow * batch.measures["max_pressure_drop"] / pump_efficiency(chiller))


def pump_power(operation: Operation) -> Array:
    return np.asarray(sum(pumping_through(operation.points.spec, batch) for batch in operation.batches.values()))


def first_cost(batch: Batch) -> Array:
    """Of the tubes, and of the steel where it has a price. NaN if the tubes have none."""
    exchanger = batch.exchangers[0]
    return (
        batch.vessels.cost
        if batch.vessels
        else batch.asked.tubes.length * exchanger.tube_count * exchanger.price_per_metre
    )


def present_worth(economics: Economics) -> float:
    """Of one unit paid at the end of each year."""
    rate = economics.discount_rate
    return (1 - (1 + rate) ** -economics.years) / rate if rate else economics.years


def lifetime_price(economics: Economics) -> float:
    """Of one kWh in each year."""
    return present_worth(economics) * economics.electricity[0]
