"""What a chiller costs to run."""

from __future__ import annotations

from hxdesign.results.design import Result, water_loss
from hxdesign.spec.chiller import ChillerSpec, Economics

# An assumption.
PUMP_EFFICIENCY = 0.7


def pump_efficiency(chiller: ChillerSpec) -> float:
    return (chiller.economics and chiller.economics.pump_efficiency) or PUMP_EFFICIENCY


def pump_power(chiller: ChillerSpec, design: Result) -> float:
    return design.water.volume_flow_m3_s * water_loss(design) / pump_efficiency(chiller)


def yearly_cost(economics: Economics, power: float) -> float:
    return power / 1000 * economics.hours * economics.electricity[0]


def present_worth(economics: Economics) -> float:
    """Of one unit paid at the end of each year."""
    rate = economics.discount_rate
    return (1 - (1 + rate) ** -economics.years) / rate if rate else economics.years


def lifetime_cost(economics: Economics, power: float) -> float:
    return present_worth(economics) * yearly_cost(economics, power)
