"""What is inconsistent or impossible in a chiller's spec."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.errors import InputError, Problem
from hxdesign.fluids.caloric import caloric
from hxdesign.fluids.names import same_fluid
from hxdesign.spec.checks import find_problems
from hxdesign.spec.chiller import ChillerSpec, vessel_spec, within
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES, value_at
from hxdesign.units.values import same_currency


def chiller_problems(chiller: ChillerSpec) -> list[Problem]:
    problems = list(_from_the_cycle(chiller))
    # Until the cycle is known, the condenser is checked at the capacity. It rejects more, and is checked again then.
    vessels = [Derived(vessel_spec(chiller, side, chiller.capacity)) for side in SIDES]
    for derived in vessels if not problems else ():
        try:
            with within(chiller, derived.spec.kind):
                if found := find_problems(derived):
                    raise InputError(*found)
                caloric(derived.refrigerant)
        except InputError as error:
            problems += error.problems
    return problems or [*_names(chiller, vessels[0]), *_money(chiller, vessels)]


def _from_the_cycle(chiller: ChillerSpec) -> Iterator[Problem]:
    for side in SIDES:
        for key in (f"{side}.refrigerant.superheat", f"{side}.refrigerant.inlet_quality"):
            if value_at(chiller, key):
                other = ", and give compressor.suction_superheat" * (key == "evaporator.refrigerant.superheat")
                yield Problem("comes from the cycle", f"remove it{other}", key)
        if value_at(chiller, key := f"{side}.refrigerant.properties"):
            yield Problem("is the chiller's", "move it to refrigerant.properties", key)
    if chiller.condenser.water.flow and chiller.condenser.water.outlet_temperature:
        message = "is given with the flow, and the cycle sets the heat rejected"
        yield Problem(message, "keep one of the two", "condenser.water.outlet_temperature")
    for key in (
        "evaporator.tube_in_tube.outlet_quality",
        "condenser.tube_in_tube.outlet_quality",
        "condenser.tube_in_tube.inlet_quality",
    ):
        if value_at(chiller, key) is not None:
            yield Problem("comes from the cycle", "remove it", key)


def _names(chiller: ChillerSpec, derived: Derived) -> Iterator[Problem]:
    for key in (f"{side}.refrigerant.fluid" for side in SIDES):
        if (named := value_at(chiller, key)) and not same_fluid(named, derived.refrigerant.name):
            yield Problem(f"is not the chiller's {derived.refrigerant.name}", "remove it", key)


def _money(chiller: ChillerSpec, vessels: list[Derived]) -> Iterator[Problem]:
    named = {f"{each.spec.kind}.tube.price": each.price.currency for each in vessels if each.price}
    if chiller.objective == "life-cycle":
        for key in sorted({f"{side}.tube.price" for side in SIDES} - set(named)):
            yield Problem("is needed for objective: life-cycle", "add it, like '3 USD/ft'", key)
        if not chiller.economics:
            yield Problem("is needed for objective: life-cycle", "add electricity, hours and years", "economics")
    named |= {"economics.electricity": chiller.economics.electricity[1]} if chiller.economics else {}
    currencies = {key: same_currency(currency) for key, currency in named.items() if currency}
    if len(found := sorted(set(currencies.values()))) > 1:
        yield Problem(f"the prices are in {' and '.join(found)}", "give them all in one currency", list(currencies)[-1])
