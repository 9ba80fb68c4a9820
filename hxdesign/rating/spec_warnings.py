"""Warnings that come from the spec alone."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

from hxdesign.errors import InputError, mark_key
from hxdesign.rating.exchanger import Exchanger
from hxdesign.spec.editing import keys_of
from hxdesign.spec.model import Spec
from hxdesign.tubes import condensing, evaporating
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MATERIALS
from hxdesign.tubes.setup import Setup
from hxdesign.units.display import mark
from hxdesign.units.expressions import conversion, doubt_about
from hxdesign.units.numbers import split_number
from hxdesign.units.values import FlowPerDuty

# This fouling, in m²K/W, is over the worst that TEMA lists for any water.
HEAVY_FOULING = 1e-3
# This is about a tenth of AHRI's allowance in an evaporator.
LIGHT_FOULING = 2e-6
# A factor under 1 was probably meant as a value of its own. Each key has what was meant, and how to write that.
_ABSOLUTES = (
    ("heat_transfer_factor", "a Sieder-Tate constant", "'sieder_tate: {:g}'"),
    ("friction_factor", "Darcy's f itself", "'friction: {{coefficient: {:g}, exponent: 0}}'"),
)
FROM_CALIBRATION = "From its calibration: "
# A warning is its code and its message.
Worded = tuple[str, str]


def spec_findings(exchanger: Exchanger) -> Iterator[Worded]:
    spec, tube = exchanger.spec, exchanger.tube
    yield from _doubtful_units(exchanger)
    yield from _kept_from_old_tube(spec, tube.name)
    for kept in spec.calibration.warnings if spec.calibration else ():
        yield kept.code, FROM_CALIBRATION + kept.message
    if spec.refrigerant.fouling > HEAVY_FOULING:
        text = f"The refrigerant's fouling of {mark(spec.refrigerant.fouling, 'resistance')} is more than any water's."
        yield "refrigerant-fouling", f"{text} Check the unit: m2K/W is 1000 m2K/kW."
    if spec.refrigerant.oil and (exchanger.setup.coaxial or not evaporating.is_enhanced(exchanger.setup)):
        yield (
            "oil-ignored",
            f"{mark_key('refrigerant.oil')} is not applied: we have figures for enhanced tubes in a bundle only.",
        )
    if exchanger.refrigerant.name == "ammonia" and MATERIALS[exchanger.material].holds_copper:
        yield (
            "copper-ammonia",
            f"Ammonia attacks {exchanger.material}. Use carbon-steel, stainless-steel or titanium "
            f"({mark_key('tube.material')}).",
        )
    if spec.tube.inside and (spec.tube_in_tube or exchanger.inside != spec.tube.inside):
        why = "the refrigerant is in the bore" if spec.tube_in_tube else f"the bore of {tube.name} is part of its form"
        yield "inside-ignored", f"{mark_key('tube.inside')} is not applied: {why}."
    elif spec.tube.inside and tube.inside not in (Inside(), spec.tube.inside):
        text = f"{mark_key('tube.inside')} ({spec.tube.inside.label}) replaces the bore of {tube.name} itself"
        yield "inside-replaced", f"{text} ({tube.inside.label}). Remove it to use the tube's own."
    for key, meant, right in _ABSOLUTES:
        value = getattr(exchanger.inside, key)
        if value and value < 1:
            text = f"{key} multiplies a smooth bore's value, so {value:g} is worse than smooth."
            yield "factor-under-one", f"{text} If it is {meant}, write {right.format(value)} instead."
    layout = exchanger.layout
    if layout and exchanger.inside.assumes_friction:
        text = (
            f"The bore's friction is assumed: {exchanger.inside.gain:.3g} times a smooth one's, like its heat transfer."
        )
        yield "assumed-friction", f"{text} The pressure drop follows it, so ask the tube's maker for its friction."
    if layout and layout.is_round and not (layout.arrangement.even or spec.bundle.pass_layout):
        counts = ", ".join(f"{count:g}" for count in layout.pass_tubes)
        text = f"Even passes do not fit, so they are of whole rows: {counts} tubes."
        yield "uneven-passes", f"{text} Write 'pass_layout: rows' if that is how it is built."
    if not exchanger.fins_fit:
        text = f"A bore of {mark(exchanger.inner_diameter, 'diameter')} leaves no wall under the fins of {tube.name}."
        yield "no-wall-under-fins", f"{text} It is rated as a plain wall, but cannot be made."
    if exchanger.evaporator and layout and layout.flooded_rows < layout.rows:
        yield from _scaled_threshold(exchanger)
    elif spec.bundle.fed_share != 1:
        yield "option-ignored", f"No effect where there is no film: {mark_key('bundle.fed_share')}."
    yield from _methods(exchanger.setup, has_pool=bool(layout and layout.flooded_rows))
    if spec.model.water_friction == "kang":
        yield (
            "published-method",
            "Kang's friction factor belongs to that paper's rig. Use it to reproduce the paper only.",
        )


def _kept_from_old_tube(spec: Spec, tube: str) -> Iterator[Worded]:
    kept = {key: old for key, old in spec._origin.old_tubes.items() if key.startswith("tube.")}
    if kept:
        keys = " and ".join(map(mark_key, kept))
        text = f"The spec gave {keys} for {next(iter(kept.values()))}, and that is now used for {tube}."
        yield "kept-from-old-tube", f"{text} Give the figure of {tube}, or set the key to null."


def unusual_units(typed: Mapping[str, str], kinds: Mapping[str, str | None]) -> Iterator[Worded]:
    for key, text in typed.items():
        if doubt := _doubt_in(text, kinds.get(key)):
            yield "doubtful-unit", f"In {key}, {doubt}. Write another unit if that is not what you mean."


@lru_cache(maxsize=1024)
def _doubt_in(text: str, kind: str | None) -> str | None:
    try:
        return kind and doubt_about(split_number(text)[1], kind)
    except InputError:
        return None


def _doubtful_units(exchanger: Exchanger) -> Iterator[Worded]:
    spec = exchanger.spec
    yield from unusual_units(spec._origin.typed, keys_of(Spec))
    gauge = None if exchanger.varied else exchanger.gauge_reading
    if gauge:
        unit = exchanger.typed_unit("refrigerant.saturation_pressure", "pressure")
        own = exchanger.saturation_temperature
        # Tables of properties are in absolute kPa or MPa, so those are doubted only where gauge fits better.
        water = exchanger.inlet if math.isnan(exchanger.balance.outlet) else exchanger.balance.outlet
        fits_better = 0 < exchanger.sign * (water - gauge) < exchanger.sign * (water - own)
        if fits_better or not unit.lower().endswith("pa"):
            text = f"The pressure is taken as absolute, which is {mark(own, 'temperature')}."
            yield (
                "gauge-pressure",
                f"{text} As a gauge reading it is {mark(gauge, 'temperature')}. Write '{unit} g' or '{unit} abs'.",
            )
    if not exchanger.evaporator:
        unit = exchanger.typed_unit("duty", "power")
        if unit and 3500 < conversion(unit, "power")[0] < 3900:  # US or Japanese tons
            text = f"The duty is taken as heat rejected. A chiller of that many {unit} rejects 15 to 25 % more."
            yield "condenser-tons", f"{text} Give the heat in MBH or kW, or use 'kind: chiller'."
        if isinstance(spec.water.flow, FlowPerDuty):
            text = (
                "The flow is taken per unit of heat rejected. Per ton of the chiller's cooling, it is 15 to 20 % less."
            )
            yield "flow-per-duty", f"{text} Give the flow itself, or use 'kind: chiller'."


def _scaled_threshold(exchanger: Exchanger) -> Iterator[Worded]:
    setup = exchanger.setup
    name = exchanger.refrigerant.name
    assert setup.tube.boiling
    if exchanger.spec.model.threshold_reynolds or (setup.custom and setup.custom.threshold):
        return
    fix = f"Set {mark_key('model.threshold_reynolds')} if you know it."
    rule = setup.tube.boiling.threshold
    if rule.model == "fluid" and name not in evaporating.MEASURED_THRESHOLDS:
        yield ("threshold-scaled", f"No dryout threshold was measured for {name}: ours is scaled by viscosity. {fix}")


@lru_cache(maxsize=256)
def _methods(setup: Setup, has_pool: bool) -> tuple[Worded, ...]:
    """Warn of methods that were chosen but do not apply, or that are not meant for design."""
    boils = setup.evaporator and not setup.coaxial
    two_regimes = boils and evaporating.has_two_regimes(setup)
    finned = not setup.evaporator and not setup.coaxial and condensing.method(setup) == setup.condensation
    can_activate = bool(boils and setup.tube.boiling and setup.tube.boiling.activated_factor)
    # Each option has its key, whether it was chosen, and whether it applies.
    options = (
        ("tube.activated", setup.activated, can_activate),
        ("tube.surface", setup.custom is not None, not setup.coaxial),
        ("model.dryout", setup.dryout != "capped", two_regimes),
        ("model.film_evaporation", setup.film_evaporation != "jin", two_regimes),
        ("model.pool_boiling", setup.pool_boiling != "jung", has_pool and evaporating.takes_cooper(setup)),
        ("model.condensation", setup.condensation != "tube", finned),
        ("model.flow_boiling", setup.flow_boiling != "liu-winterton", setup.coaxial and setup.evaporator),
        ("model.flow_condensation", setup.flow_condensation != "cavallini", setup.coaxial and not setup.evaporator),
    )
    found = []
    if idle := [mark_key(key) for key, chosen, applies in options if chosen and not applies]:
        found.append(("option-ignored", f"No effect on {setup.tube.name} in this exchanger: {', '.join(idle)}."))
    if setup.activated and can_activate:
        text = f"{mark_key('tube.activated')} is a best case, seen only on falling flux after a very high flux."
        found.append(("best-case", text))
    if setup.dryout == "published" and two_regimes:
        text = "With dryout: published, a tube gains by drying out. Use it to reproduce the paper only."
        found.append(("published-method", text))
    return tuple(found)
