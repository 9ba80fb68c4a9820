"""Warnings that come from the spec alone."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from hxdesign.rating.exchanger import Point
from hxdesign.solver.case import Setup
from hxdesign.spec.derived import FOULING_ALLOWANCE
from hxdesign.tubes import condensing, evaporating
from hxdesign.tubes.materials import MATERIALS
from hxdesign.units.display import mark

# Over the worst that TEMA lists for any water.
HEAVY_FOULING = 1e-3
Worded = tuple[str, str]


def spec_findings(point: Point) -> Iterator[Worded]:
    derived, spec, tube = point.derived, point.spec, point.derived.tube
    if derived.fouling > HEAVY_FOULING:
        times = derived.fouling / FOULING_ALLOWANCE[spec.kind]
        text = f"The fouling of {mark(derived.fouling, 'resistance')} is {times:.0f} times AHRI's allowance."
        yield "fouling", f"{text} Check the unit: m2K/W is 1000 m2K/kW."
    if spec.refrigerant.fouling > HEAVY_FOULING:
        text = f"The refrigerant's fouling of {mark(spec.refrigerant.fouling, 'resistance')} is more than any water's."
        yield "refrigerant-fouling", f"{text} Check the unit: m2K/W is 1000 m2K/kW."
    if spec.refrigerant.oil and (point.setup.coaxial or not evaporating.is_enhanced(point.setup.choices)):
        yield "oil-ignored", "refrigerant.oil is not applied: we have figures for enhanced tubes in a bundle only."
    if derived.refrigerant.name == "ammonia" and MATERIALS[derived.material].holds_copper:
        yield "copper-ammonia", f"Ammonia attacks {derived.material}. Use steel or titanium (tube.material)."
    if spec.tube.inside and (spec.tube_in_tube or derived.inside != spec.tube.inside):
        why = "the refrigerant is in the bore" if spec.tube_in_tube else f"the bore of {tube.name} is part of its form"
        yield "inside-ignored", f"tube.inside is not applied: {why}."
    if not derived.fins_fit:
        text = f"A bore of {mark(derived.inner_diameter, 'diameter')} leaves no wall under the fins of {tube.name}."
        yield "no-wall-under-fins", f"{text} It is rated as a plain wall, but cannot be made."
    if derived.evaporator and point.layout and point.layout.flooded_rows < point.layout.rows:
        yield from _scaled_threshold(point)
    yield from _methods(point.setup, bool(point.layout and point.layout.flooded_rows))
    if spec.model.water_friction == "kang":
        yield (
            "published-method",
            "Kang's friction factor belongs to that paper's rig. Use it to reproduce the paper only.",
        )


def _scaled_threshold(point: Point) -> Iterator[Worded]:
    choices, name = point.setup.choices, point.derived.refrigerant.name
    assert choices.tube.boiling
    if point.spec.model.threshold_reynolds or (choices.custom and choices.custom.threshold):
        return
    fix = "Set model.threshold_reynolds if you know it."
    rule = choices.tube.boiling.threshold
    if rule.model == "fluid" and name not in evaporating.MEASURED_THRESHOLDS:
        yield ("threshold-scaled", f"No dryout threshold was measured for {name}: ours is scaled by viscosity. {fix}")


@lru_cache(maxsize=256)
def _methods(setup: Setup, has_pool: bool) -> tuple[Worded, ...]:
    """Choices that were made but do not apply, or that are not for design."""
    choices = setup.choices
    boils = setup.evaporator and not setup.coaxial
    two_regimes = boils and evaporating.has_two_regimes(choices)
    finned = not setup.evaporator and not setup.coaxial and condensing.method(choices) == choices.condensation
    can_activate = bool(boils and choices.tube.boiling and choices.tube.boiling.activated_factor)
    options = (
        ("tube.activated", choices.activated, can_activate),
        ("tube.surface", choices.custom is not None, not setup.coaxial),
        ("model.dryout", choices.dryout != "capped", two_regimes),
        ("model.film_evaporation", choices.film_evaporation != "jin", two_regimes),
        ("model.pool_boiling", choices.pool_boiling != "jung", has_pool and evaporating.takes_cooper(choices)),
        ("model.condensation", choices.condensation != "tube", finned),
        ("model.flow_boiling", choices.flow_boiling != "liu-winterton", setup.coaxial and setup.evaporator),
        ("model.flow_condensation", choices.flow_condensation != "cavallini", setup.coaxial and not setup.evaporator),
    )
    found = []
    if idle := [key for key, chosen, applies in options if chosen and not applies]:
        found.append(("option-ignored", f"No effect on {choices.tube.name} in this exchanger: {', '.join(idle)}."))
    if choices.activated and can_activate:
        found.append(("best-case", "tube.activated is a best case, seen only on falling flux after a very high flux."))
    if choices.dryout == "published" and two_regimes:
        text = "With dryout: published, a tube gains by drying out. Use it to reproduce the paper only."
        found.append(("published-method", text))
    return tuple(found)
