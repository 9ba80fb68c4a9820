"""What is inconsistent or impossible in a chiller's spec."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.errors import InputError, Problem
from hxdesign.fluids.caloric import caloric
from hxdesign.fluids.names import same_fluid
from hxdesign.spec.checks import find_problems, lacks_a_pool
from hxdesign.spec.chiller import PROFILES, ChillerSpec, vessel_spec, water_of, within, without_targets
from hxdesign.spec.compressor import FAMILIES, MOST_LOSS, Compressor
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES, value_at
from hxdesign.units.values import same_currency


def chiller_problems(chiller: ChillerSpec) -> list[Problem]:
    """Check the chiller's own keys, then each vessel, then names and prices. The first stage with problems ends it."""
    problems = [*_capacity(chiller), *_compressor(chiller.compressor), *_from_the_cycle(chiller)]
    # Until the cycle is known, the condenser is checked at the capacity. It rejects more, and is checked again then.
    specs = [vessel_spec(chiller, side) for side in SIDES]
    if chiller.charge:
        problems += lacks_a_pool(specs[0], "charge")
    # A machine's approaches and subcooling belong to its design point, and it may be asked for another.
    vessels = [Derived(without_targets(spec) if chiller.compressor.design else spec) for spec in specs]
    if problems:
        return problems
    for derived in vessels:
        try:
            with within(chiller, derived.spec.kind):
                if found := find_problems(derived):
                    raise InputError(*found)
                # This raises if the fluid lacks the properties that a cycle needs.
                caloric(derived.refrigerant)
        except InputError as error:
            problems += error.problems
    if problems:
        return problems
    evaporator, _ = vessels
    return [*_names(chiller, evaporator), *_money(chiller, vessels)]


def _capacity(chiller: ChillerSpec) -> Iterator[Problem]:
    if not chiller.capacity and not chiller.heating_capacity:
        yield Problem("is missing", "add 'capacity:' with its value, or 'heating_capacity:'", "capacity")
    elif chiller.capacity and chiller.heating_capacity:
        yield Problem("is given with capacity, and the cycle sets one by the other", "keep one", "heating_capacity")
    elif chiller.capacity == "max" and not chiller.compressor.type:
        fix = f"add compressor.type, one of {', '.join(FAMILIES)}"
        yield Problem("has no most, because a compressor with no type has no limit", fix, "capacity")
    elif chiller.capacity == "max" and not chiller.compressor.design:
        fix = "give the capacity that it was built for, and ask with `rate --set capacity=max`"
        yield Problem("cannot be 'max' until the chiller has a design point", fix, "capacity")


def _compressor(compressor: Compressor) -> Iterator[Problem]:
    family = compressor._family
    if compressor.efficiency and compressor.cop:
        yield Problem("is given with efficiency", "keep one of the two", "compressor.cop")
    elif not (compressor.efficiency or compressor.cop or family):
        yield Problem("is missing", "add 'efficiency:' or 'cop:' with its value", "compressor.efficiency")
    if compressor.iplv and not compressor._has_losses:
        yield Problem("needs a type of compressor", f"add 'type:', one of {', '.join(FAMILIES)}", "compressor.iplv")
    total = sum(compressor._losses)
    if total > MOST_LOSS + 1e-9:
        *_, key = (name for name in ("fixed_loss", "flow_loss", "speed_loss") if getattr(compressor, name) is not None)
        yield Problem(
            f"makes the losses {total:g} together", f"keep their sum within {MOST_LOSS:g}", f"compressor.{key}"
        )


def _from_the_cycle(chiller: ChillerSpec) -> Iterator[Problem]:
    """Find the keys of a vessel that the chiller or its cycle sets, and that the spec therefore must not."""
    for side in SIDES:
        for key in (f"{side}.refrigerant.superheat", f"{side}.refrigerant.inlet_quality"):
            if value_at(chiller, key):
                fix = "remove it"
                if key == "evaporator.refrigerant.superheat":
                    fix += ", and give compressor.suction_superheat"
                yield Problem("comes from the cycle", fix, key)
        key = f"{side}.refrigerant.properties"
        if value_at(chiller, key):
            yield Problem("is the chiller's", "move it to refrigerant.properties", key)
        key = f"{side}.refrigerant.charge"
        if value_at(chiller, key):
            yield Problem("is the whole chiller's", "remove it, and give 'charge:' for both vessels together", key)
        duty_is_known = side == "evaporator" and isinstance(chiller.capacity, float)
        water = water_of(chiller, side)
        if not duty_is_known and water.inlet_temperature and water.outlet_temperature and water.flow:
            heat = "heat rejected" if side == "condenser" else "cooling"
            message = f"is given with the inlet and the flow, and the cycle sets the {heat}"
            yield Problem(message, "keep two of the three", f"{side}.water.outlet_temperature")
    for key in (
        "evaporator.tube_in_tube.outlet_quality",
        "condenser.tube_in_tube.outlet_quality",
        "condenser.tube_in_tube.inlet_quality",
    ):
        if value_at(chiller, key) is not None:
            yield Problem("comes from the cycle", "remove it", key)


def _names(chiller: ChillerSpec, derived: Derived) -> Iterator[Problem]:
    for side in SIDES:
        key = f"{side}.refrigerant.fluid"
        named = value_at(chiller, key)
        if named and not same_fluid(named, derived.refrigerant.name):
            yield Problem(f"is not the chiller's {derived.refrigerant.name}", "remove it", key)


def _money(chiller: ChillerSpec, vessels: list[Derived]) -> Iterator[Problem]:
    named = {f"{each.spec.kind}.tube.price": each.price.currency for each in vessels if each.price}
    if chiller.objective == "life-cycle":
        for key in sorted({f"{side}.tube.price" for side in SIDES} - set(named)):
            yield Problem("is needed for objective: life-cycle", "add it, like '3 USD/ft'", key)
        if not chiller.economics:
            yield Problem("is needed for objective: life-cycle", "add electricity, hours and years", "economics")
    terms = chiller.economics
    if terms and terms.hours is None and terms.profile in PROFILES:
        yield Problem("is missing", "add the hours that it runs each year, or a table as profile", "economics.hours")
    for each in vessels:
        if each.vessel and each.vessel.steel_price:
            named[f"{each.spec.kind}.vessel.steel_price"] = each.vessel.steel_price.currency
    if terms:
        _, tariff_currency = terms.electricity
        named["economics.electricity"] = tariff_currency
    currencies = {key: same_currency(currency) for key, currency in named.items() if currency}
    found = sorted(set(currencies.values()))
    if len(found) > 1:
        last_key = list(currencies)[-1]
        yield Problem(f"the prices are in {' and '.join(found)}", "give them all in one currency", last_key)
