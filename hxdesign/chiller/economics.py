"""What a chiller costs to buy and to run."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.rating.batch import Batch
from hxdesign.spec.chiller import ChillerSpec, Economics

# This is an assumption, for a spec that states none.
PUMP_EFFICIENCY = 0.7


def pump_efficiency(chiller: ChillerSpec) -> float:
    return (chiller.economics and chiller.economics.pump_efficiency) or PUMP_EFFICIENCY


def pumping_through(chiller: ChillerSpec, batch: Batch) -> Array:
    """The power that a pump draws to drive the water through one vessel and its nozzles."""
    load = batch.asked.load
    volume_flow = load.water_flow / batch.asked.setup.liquid.density(load.water_inlet)
    return np.asarray(volume_flow * batch.water_loss / pump_efficiency(chiller))


def first_cost(batch: Batch) -> Array:
    """The cost of a vessel's tubes, and of its steel where that has a price. It is NaN if the tubes have none."""
    if batch.vessels:
        return batch.vessels.cost
    exchanger = batch.exchangers[0]
    return batch.asked.tubes.length * exchanger.tube_count * exchanger.price_per_metre


def present_worth(economics: Economics) -> float:
    """What one unit of money, paid at the end of each year, is worth today."""
    rate = economics.discount_rate
    return (1 - (1 + rate) ** -economics.years) / rate if rate else economics.years


def lifetime_price(economics: Economics) -> float:
    """What one kWh in each year of the chiller's life is worth today."""
    price, _ = economics.electricity
    return present_worth(economics) * price
