"""What a design costs, and the price at which another would tie with it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from hxdesign.errors import refuse
from hxdesign.results.design import Result
from hxdesign.spec.editing import value_at
from hxdesign.units.values import same_currency


def cost_of(result: Result) -> float:
    """The cost of the tubes, and of the steel where it has a price. It is NaN if the tubes have no price."""
    return math.nan if result.geometry.cost is None else result.geometry.cost + steel_cost(result)


def steel_cost(result: Result) -> float:
    return (result.vessel and result.vessel.steel_cost) or 0.0


def currencies(results: Sequence[Result]) -> set[str]:
    steel = (value_at(result.spec, "vessel.steel_price.currency") for result in results)
    named = {*(result.geometry.currency for result in results), *steel}
    return {same_currency(currency) for currency in named if currency}


def require_prices(results: Sequence[Result]) -> None:
    """Refuse to rank designs by cost unless some have a price, and all prices are in one currency."""
    if results and all(result.geometry.cost is None for result in results):
        raise refuse(
            "no tube has a price", "add --price 'turbo-c=3 USD/ft' for each, or `price` in its file", "rank_by"
        )
    if len(found := currencies(results)) > 1:
        raise refuse(f"the prices are in {' and '.join(sorted(found))}", "give them all in one currency", "rank_by")


def break_even(result: Result, leader: Result) -> float:
    """The price for each metre of its tube at which `result` would cost the same as `leader`."""
    return (cost_of(leader) - steel_cost(result)) / (result.geometry.tube_count * result.geometry.length_m)
