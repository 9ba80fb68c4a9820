"""Checks that span fields. Each names what it reads, so that it is skipped where that is already wrong."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from hxdesign.errors import InputError, Problem
from hxdesign.fluids.liquids import concentration_problems
from hxdesign.fluids.refrigerants import MAX_GLIDE, too_much_glide
from hxdesign.spec.derived import Derived, Number
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SATURATION_KEYS, value_at
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import MAX_TUBES, Bundle, TrayOptions
from hxdesign.tubes.wall import bore_of
from hxdesign.units.display import brief
from hxdesign.units.kinds import duty_kind
from hxdesign.units.values import FlowPerDuty, VolumeFlow, same_currency

Check = Callable[[Derived], Iterator[Problem]]
# A duty, a flow and two temperatures that are all given may disagree by this share.
BALANCE_TOLERANCE = 0.01
# A fix suggests this share of the most subcooling that the water could give.
# Real subcoolers reach 0.6 to 0.75, and short ones less.
_USUAL_SUBCOOLING = 0.5
_CHECKS: list[tuple[tuple[str, ...], Check]] = []
_FLUID = ("refrigerant.fluid", "refrigerant.properties")
_LIQUID = ("water.fluid", "water.concentration")
_BALANCE = ("kind", "duty", *_LIQUID, "water.flow", "water.inlet_temperature", "water.outlet_temperature")
_TUBE = ("tube.type", "tube.file")
_PLAIN_BUNDLE = vars(Bundle())


def find_problems(derived: Derived, wrong: Iterable[str] = ()) -> list[Problem]:
    """Find everything that is inconsistent or impossible, but skip what depends on the fields in `wrong`."""
    wrong = list(wrong)
    problems: list[Problem] = []
    for reads, check in _CHECKS:
        if wrong and any(_overlap(field, other) for field in reads for other in wrong):
            continue
        try:
            found = list(check(derived))
        except InputError as error:
            found = list(error.problems)
        problems += found
        wrong += [reads[0] if problem.file else problem.field for problem in found]
    return problems


def _overlap(first: str, second: str) -> bool:
    """Whether two keys are the same, or one is a section that holds the other."""
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def _reads(*fields: str) -> Callable[[Check], None]:
    """Register a check, with the fields that it reads. Checks run in the order of this file."""
    return lambda check: _CHECKS.append((fields, check))


def _degrees(temperature: float) -> str:
    return brief(temperature, "temperature")


def _named_file(load: Callable[[], object], field: str) -> Iterator[Problem]:
    """Load a file that the spec names. If it is not there, the error belongs on the spec's line."""
    try:
        load()
    except InputError as error:
        for problem in error.problems:
            if problem.file and problem.line is None:
                yield replace(problem, message=f"{problem.file} {problem.message}", field=field, file="")
            else:
                yield problem


@_reads(*_FLUID)
def _fluid(derived: Derived) -> Iterator[Problem]:
    yield from _named_file(lambda: derived.refrigerant, "refrigerant.properties")


@_reads(*_TUBE)
def _tube(derived: Derived) -> Iterator[Problem]:
    if bool(derived.spec.tube.type) == bool(derived.spec.tube.file):
        yield Problem("needs exactly one of type and file", "write 'type: smooth', or name a tube file", "tube.type")
    else:
        yield from _named_file(lambda: derived.tube, "tube.file")


@_reads(*SATURATION_KEYS, *_FLUID)
def _saturation(derived: Derived) -> Iterator[Problem]:
    given = derived.spec.refrigerant
    fluid = derived.refrigerant
    key = derived.saturation_key
    rivals = [each for each in SATURATION_KEYS if value_at(derived.spec, each)]
    if len(rivals) > 1:
        other = rivals[0].removeprefix("refrigerant.").replace("_", " ")
        yield Problem(f"is given with the {other}", "keep one of the two", key)
        return
    if given.saturation_pressure:
        kind = "pressure"
        critical = fluid.critical_pressure
        low, high = (float(fluid.value("pressure", end)) for end in (fluid.lowest, fluid.highest))
    elif given.saturation_temperature:
        kind = "temperature"
        critical = fluid.critical_temperature
        low, high = fluid.lowest, fluid.highest
    else:
        return
    value = derived.stated(key)
    if derived.faulty((value < low - 1e-9) | (value > high + 1e-9)):
        cause = f"outside the property table of {fluid.name}"
        if value >= critical:
            cause = f"above the critical {kind} of {fluid.name}, {brief(critical, kind)}"
        fix = f"give a value from {brief(low, kind)} to {brief(high, kind)}"
        yield Problem(f"{brief(value, kind)} is {cause}", fix, key)
    else:
        _check_glide(derived)


def _check_glide(derived: Derived) -> None:
    glide = derived.refrigerant.glide(derived.saturation_temperature)
    if derived.faulty(glide > MAX_GLIDE):
        raise too_much_glide(derived.refrigerant.name, float(glide))


@_reads("refrigerant.superheat", "tube_in_tube", *_FLUID)
def _vapour_properties(derived: Derived) -> Iterator[Problem]:
    for needed, name in (
        (derived.spec.refrigerant.superheat, "vapour_heat_capacity"),
        (derived.spec.tube_in_tube, "vapour_viscosity"),
    ):
        if needed and name not in derived.refrigerant.sources:
            message = f"this spec needs {name}, which {derived.refrigerant.name} lacks"
            yield Problem(message, "add that column to a table under refrigerant.properties", "refrigerant.properties")


@_reads(*_LIQUID)
def _solution(derived: Derived) -> Iterator[Problem]:
    yield from concentration_problems(derived.spec.water.fluid, derived.spec.water.concentration, "water.concentration")


@_reads(*_BALANCE)
def _water_balance(derived: Derived) -> Iterator[Problem]:
    water = derived.spec.water
    duty = derived.spec.duty
    kind = duty_kind(derived.spec.kind)
    if not water.inlet_temperature:
        if not (duty and water.flow and water.outlet_temperature):
            fix = "add 'inlet_temperature:', or give the outlet temperature and the flow with a duty"
            yield Problem("is missing", fix, "water.inlet_temperature")
    elif not water.flow and not water.outlet_temperature:
        yield Problem("needs a flow or an outlet temperature", "add 'flow:' or 'outlet_temperature:'", "water.flow")
    elif isinstance(water.flow, FlowPerDuty) and not duty:
        yield Problem("is per duty, and the spec has none", "give the duty, or the flow itself", "water.flow")
    elif derived.faulty(derived.sign * (derived.inlet - derived.stated("water.outlet_temperature")) < 1e-6):
        side, verb = ("under", "an evaporator cools") if derived.evaporator else ("over", "a condenser warms")
        fix = f"give a temperature {side} the inlet's {_degrees(derived.inlet)}"
        yield Problem(
            f"is on the wrong side of the inlet temperature: {verb} the water", fix, "water.outlet_temperature"
        )
    elif duty and water.flow and water.outlet_temperature:
        implied = derived.balance.flow * derived.enthalpy_change
        if derived.faulty(abs(implied / derived.balance.duty - 1) > BALANCE_TOLERANCE):
            message = (
                f"the flow and outlet temperature give {brief(implied, kind)}, which contradicts "
                f"the duty of {brief(duty, kind)}"
            )
            yield Problem(message, "leave out one of the three", "water.outlet_temperature")


def _ends(derived: Derived) -> Iterator[tuple[str, str, Number]]:
    """Yield each end of the water: what the water does there, the key that sets its temperature, and that value."""
    for verb, key, temperature in (("enter", INLET, derived.inlet), ("leave", OUTLET, derived.balance.outlet)):
        yield verb, key if value_at(derived.spec, key) else FLOW, temperature


@_reads(*_BALANCE)
def _liquid_water(derived: Derived) -> Iterator[Problem]:
    liquid = derived.liquid
    for verb, key, temperature in _ends(derived):
        if derived.faulty(temperature <= liquid.lowest + 1e-9):
            fix = "raise the temperature or the flow, or use a stronger glycol or brine"
            yield Problem(liquid.too_cold(f"{verb} at or"), fix, key)
            return
        if derived.faulty(temperature > liquid.highest):
            message = f"{liquid.name} would {verb} above {_degrees(liquid.highest)}, where its property table ends"
            yield Problem(message, "lower the temperature, or raise the flow", key)
            return


@_reads(*_BALANCE, *SATURATION_KEYS, *_FLUID)
def _approach(derived: Derived) -> Iterator[Problem]:
    if not derived.spec.refrigerant.approach:
        return
    fluid = derived.refrigerant
    temperature = derived.saturation_temperature
    key = "refrigerant.approach"
    if derived.faulty(np.isnan(temperature)):
        yield Problem("needs the leaving water's temperature", "give the duty, or water.outlet_temperature", key)
    elif derived.faulty((temperature < fluid.lowest) | (temperature > fluid.highest)):
        span = f"{_degrees(fluid.lowest)} to {_degrees(fluid.highest)}"
        message = f"puts saturation at {_degrees(temperature)}, outside the {span} of {fluid.name}"
        yield Problem(message, "check the approach and the water's temperatures, or choose another fluid", key)
    else:
        _check_glide(derived)


@_reads(*_BALANCE, *SATURATION_KEYS, *_FLUID)
def _driving_temperature(derived: Derived) -> Iterator[Problem]:
    saturation = derived.saturation_temperature
    move = "lower" if derived.evaporator else "raise"
    for verb, key, temperature in _ends(derived):
        if derived.faulty(derived.sign * (temperature - saturation) < 1e-6):
            message = (
                f"the water would {verb} at {_degrees(temperature)}, at or beyond the saturation temperature "
                f"of {_degrees(saturation)}, which no area can achieve"
            )
            fix = f"{move} the saturation temperature, or change the water side"
            gauge = derived.gauge_reading
            if gauge and derived.sign * (temperature - gauge) > 0:
                fix = f"if the pressure is gauge, which is {_degrees(gauge)}, say so in its unit, as in psig; or {fix}"
            yield Problem(message, fix, key)
            return


@_reads("refrigerant.gas_pressure", "tube_in_tube", *_BALANCE, *SATURATION_KEYS, *_FLUID)
def _gas(derived: Derived) -> Iterator[Problem]:
    key = "refrigerant.gas_pressure"
    fluid = derived.refrigerant
    gas = derived.stated(key)
    if derived.evaporator or not np.any(gas):
        return
    warmest = np.fmax(derived.inlet, derived.balance.outlet)
    room = fluid.value("pressure", derived.saturation_temperature) - fluid.value("pressure", warmest)
    if derived.spec.tube_in_tube:
        yield Problem("applies to a bundle", "remove it", key)
    elif derived.faulty(gas >= room):
        fix = f"give less than {brief(float(room), 'refrigerant pressure drop')}, or raise the saturation temperature"
        yield Problem("leaves the vapour no warmer than the water", fix, key)


@_reads("tube.outer_diameter", "tube.inner_diameter", "tube.wall", "tube.inside", *_TUBE)
def _bore(derived: Derived) -> Iterator[Problem]:
    outer, inner = (f"{1000 * size:.4g} mm" for size in (derived.outer_diameter, derived.inner_diameter))
    if wall := derived.spec.tube.wall:
        try:
            bore_of(derived.outer_diameter - 2 * derived.fin_height, derived.spec.tube.inner_diameter, wall)
        except InputError as error:
            yield replace(error.problems[0], field="tube.wall")
            return
    if derived.inner_diameter >= derived.outer_diameter:
        message = f"the bore of {inner} is as wide as the tube, or wider: its outer diameter is {outer}"
        yield Problem(message, "give an inner diameter under the outer diameter", "tube.inner_diameter")
    elif derived.inner_diameter < 1e-3:
        yield Problem(f"{outer} leaves no bore in this tube's wall", "give inner_diameter too", "tube.outer_diameter")
    elif (derived.inside.rib_height or 0) > 0.2 * derived.inner_diameter:
        yield Problem(f"the ribs would block a bore of {inner}", "give a height under a fifth of it", "tube.inside")


@_reads("kind", "tube_in_tube", *_TUBE)
def _tube_serves_duty(derived: Derived) -> Iterator[Problem]:
    if derived.spec.tube_in_tube:
        section = "in_tube"
        duty = "a refrigerant inside it"
    else:
        section = "boiling" if derived.evaporator else "condensing"
        duty = section
    if getattr(derived.tube, section) is None:
        fix = f"choose another tube, or add the section '{section}' to a tube file"
        yield Problem(
            f"{derived.tube.name} has no figures for {duty}",
            fix,
            "tube.file" if derived.spec.tube.file else "tube.type",
        )


@_reads("kind")
def _keys_of_this_kind(derived: Derived) -> Iterator[Problem]:
    fluid = derived.spec.refrigerant
    bundle = derived.spec.bundle
    coaxial = derived.spec.tube_in_tube
    feeds = {"refrigerant.feed_flow": fluid.feed_flow, "refrigerant.recirculation_ratio": fluid.recirculation_ratio}
    if derived.evaporator:
        unused: dict[str, object] = {
            "refrigerant.superheat": fluid.superheat,
            "refrigerant.subcooling": fluid.subcooling,
            "refrigerant.gas_pressure": fluid.gas_pressure,
            "bundle.subcooler_tubes": bundle.subcooler_tubes,
            "tube_in_tube.inlet_quality": coaxial and coaxial.inlet_quality,
        }
    else:
        unused = {
            **feeds,
            "refrigerant.inlet_quality": fluid.inlet_quality,
            "refrigerant.oil": fluid.oil,
            "refrigerant.charge": fluid.charge,
            "bundle.flooded_rows": bundle.flooded_rows,
            "bundle.maldistribution": bundle.maldistribution,
            "bundle.distributor": bundle.distributor != "even",
            "bundle.fed_share": bundle.fed_share != 1,
            "vessel.mist_eliminator": value_at(derived.spec, "vessel.mist_eliminator") == "mesh",
            "vessel.souders_brown": value_at(derived.spec, "vessel.souders_brown"),
            "vessel.tray": derived.spec.vessel and derived.spec.vessel.tray != TrayOptions(),
        }
    for key in filter(unused.get, unused):
        yield Problem(f"does not apply to {'an evaporator' if derived.evaporator else 'a condenser'}", "remove it", key)
    if derived.evaporator and coaxial:
        for key in filter(feeds.get, feeds):
            yield Problem("does not apply in a tube, where the duty and qualities fix the flow", "remove it", key)
    elif derived.evaporator and all(feeds.values()):
        yield Problem("is given with recirculation_ratio", "keep one of the two", "refrigerant.feed_flow")


@_reads("refrigerant.charge", "kind", "bundle.flooded_rows", "tube_in_tube")
def _charge(derived: Derived) -> Iterator[Problem]:
    if derived.spec.refrigerant.charge:
        yield from lacks_a_pool(derived.spec, "refrigerant.charge")


def lacks_a_pool(evaporator: Spec, key: str) -> Iterator[Problem]:
    """The problem of the charge that `key` states, if the evaporator has no pool whose level it could set."""
    if evaporator.tube_in_tube:
        yield Problem("sets the level of a pool, and a tube-in-tube evaporator has none", "remove it", key)
    elif not evaporator.bundle.flooded_rows:
        message = (
            "sets the level of a pool, and this evaporator has no flooded rows: "
            "its spare liquid lies in the pump's sump, which is not modelled"
        )
        yield Problem(message, "remove it", key)


@_reads(*_BALANCE, *SATURATION_KEYS, *_FLUID, "refrigerant.feed_flow")
def _feed_carries_duty(derived: Derived) -> Iterator[Problem]:
    if not derived.spec.refrigerant.feed_flow:
        return
    if isinstance(derived.spec.refrigerant.feed_flow, VolumeFlow) and not derived.has_saturation:
        yield Problem("by volume needs a saturation temperature", "give it by mass, in kg/s", "refrigerant.feed_flow")
        return
    needed = derived.balance.duty / derived.refrigerant.value("latent_heat", derived.saturation_temperature)
    if derived.faulty(needed > derived.feed):
        message = f"is less than the {brief(needed, 'mass flow')} that the duty evaporates"
        yield Problem(message, "raise the feed, or leave out the duty to rate what it gives", "refrigerant.feed_flow")


@_reads("bundle")
def _bundle(derived: Derived) -> Iterator[Problem]:
    bundle = derived.spec.bundle
    slots = (bundle.rows or 0) * (bundle.columns or 0)
    if bundle.rows and (bundle.passes or 1) > bundle.rows and bundle.pass_layout != "even":
        yield Problem(f"{bundle.rows} rows cannot hold {bundle.passes} passes", "give each pass a row", "bundle.passes")
    if bundle.rows and isinstance(bundle.flooded_rows, int) and bundle.flooded_rows > bundle.rows:
        yield Problem(f"is more than the {bundle.rows} rows", "give fewer, or 'all'", "bundle.flooded_rows")
    if bundle.shape == "rectangular" and bundle.tube_count and bundle.tube_count != slots:
        yield Problem("applies to a round bundle", "add 'shape: round', or give rows and columns", "bundle.tube_count")
    if slots > MAX_TUBES:
        yield Problem(
            f"{slots} tubes are over the limit of {MAX_TUBES}", "give fewer rows or columns", "bundle.columns"
        )


@_reads("bundle", "kind")
def _segment(derived: Derived) -> Iterator[Problem]:
    bundle = derived.spec.bundle
    if bundle.shape != "segment":
        return
    if not derived.evaporator:
        yield Problem("is a segment, which only an evaporator has", "write 'round'", "bundle.shape")
    elif not bundle.flooded_rows:
        fix = "write 'flooded_rows: auto' for a pool under a film, or 'all' for a flooded evaporator"
        yield Problem("is needed by a segment, whose pool fills the bottom of the shell", fix, "bundle.flooded_rows")
    if bundle.rows:
        yield Problem("of a segment follow from its tube_count and its shell", "remove it", "bundle.rows")
    if bundle.columns and bundle.flooded_rows == "all":
        yield Problem("are those of a segment's film, and this one has none", "remove it", "bundle.columns")


@_reads("bundle.pitch", "bundle.pitch_ratio", "tube.outer_diameter", *_TUBE)
def _pitch(derived: Derived) -> Iterator[Problem]:
    bundle = derived.spec.bundle
    diameter = derived.outer_diameter
    if bundle.pitch and bundle.pitch_ratio != _PLAIN_BUNDLE["pitch_ratio"]:
        yield Problem("is given with pitch_ratio", "keep one of the two", "bundle.pitch")
    elif bundle.pitch and not 1.05 - 1e-9 <= bundle.pitch / diameter <= 5:
        fix = f"give 1.05 to 5 times the tube's {brief(diameter, 'diameter')}; 1.25 times is usual"
        yield Problem(f"is {bundle.pitch / diameter:.3g} times the tube's diameter", fix, "bundle.pitch")


@_reads("refrigerant.subcooling", "bundle", "tube_in_tube", *_BALANCE, *SATURATION_KEYS, *_FLUID)
def _subcooler(derived: Derived) -> Iterator[Problem]:
    bundle = derived.spec.bundle
    asked = derived.spec.refrigerant.subcooling
    key = "refrigerant.subcooling"
    if not asked and not bundle.subcooler_tubes:
        return
    most = derived.saturation_temperature - derived.inlet
    if derived.spec.tube_in_tube:
        yield Problem("applies to a bundle", "remove it", key)
    elif bundle.water_inlet == "top":
        yield Problem("leaves the subcooler without the entering water", "write 'bottom'", "bundle.water_inlet")
    elif bundle.subcooler_tubes is None and derived.faulty(asked >= most):
        kind = "temperature difference"
        message = (
            f"cannot be had: even an endless subcooler gives at most {brief(most, kind)}, down to the entering water"
        )
        yield Problem(message, f"ask for about {brief(round(_USUAL_SUBCOOLING * most, 2), kind)}", key)


@_reads("vessel", "objective", "tube_in_tube", "bundle.shell_diameter", "tube.price", *_TUBE)
def _vessel(derived: Derived) -> Iterator[Problem]:
    spec, vessel = derived.spec, derived.vessel
    if spec.tube_in_tube and spec.vessel:
        yield Problem("applies to a bundle", "remove it", "vessel")
    elif spec.tube_in_tube and spec.objective in ("shell", "charge"):
        yield Problem("applies to a bundle", "use 'area' or 'cost'", "objective")
    elif vessel and spec.bundle.shell_diameter and vessel.shell != "standard" and spec.bundle.shape != "segment":
        yield Problem("is given with bundle.shell_diameter", "keep one of the two", "vessel.shell")
    elif vessel and vessel.steel_price and derived.price:
        steel, tubes = (same_currency(price.currency) for price in (vessel.steel_price, derived.price))
        if steel and tubes and steel != tubes:
            yield Problem(f"is in {steel}, and the tubes in {tubes}", "use one currency", "vessel.steel_price")


@_reads("tube_in_tube", "bundle", "kind", "refrigerant.inlet_quality", "tube.outer_diameter", *_TUBE)
def _tube_in_tube(derived: Derived) -> Iterator[Problem]:
    if not derived.spec.tube_in_tube:
        return
    if vars(derived.spec.bundle) != _PLAIN_BUNDLE:
        yield Problem("is given with tube_in_tube", "keep one of the two", "bundle")
    if derived.annulus_diameter < derived.outer_diameter + 2e-4:
        fix = f"give a bore over the tube's {brief(derived.outer_diameter, 'diameter')}"
        yield Problem("leaves no annulus", fix, "tube_in_tube.annulus_diameter")
    entering, leaving = derived.qualities
    if derived.faulty(derived.sign * (leaving - entering) < 0.01):
        side, verb = ("over", "evaporate") if derived.evaporator else ("under", "condense")
        fix = f"give a quality {side} the inlet's {entering:g}"
        yield Problem(f"leaves nothing to {verb}", fix, "tube_in_tube.outlet_quality")
    if derived.spec.refrigerant.superheat and not derived.evaporator and entering < 1:
        yield Problem("cannot be under 1 with superheat", "remove one of the two", "tube_in_tube.inlet_quality")


@_reads("limits")
def _limits(derived: Derived) -> Iterator[Problem]:
    limits = derived.spec.limits
    if limits.min_water_velocity >= limits.max_water_velocity:
        fix = f"give a value under the maximum of {brief(limits.max_water_velocity, 'velocity')}"
        yield Problem("leaves no velocity allowed", fix, "limits.min_water_velocity")
