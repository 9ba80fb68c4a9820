"""The conditions that the workbench lets a user move on a machine that is held."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from hxdesign.errors import InputError
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.spec.chiller import charge_key, makes_hot_water
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SATURATION_KEYS, value_at
from hxdesign.units.display import Display
from hxdesign.units.kinds import duty_kind
from hxdesign.units.values import FlowPerDuty, Share, to_si, to_text
from hxdesign.vessel.vessels import PUMPED

# These say how far each slider reaches, as shares, in kelvin and in m²K/W. They limit no value that is typed.
_LEAST_LOAD = 0.1
_MOST_LOAD = 1.2
_COOLER = 12.0
_WARMER = 6.0
_MOST_FOULING = 3e-4
_MOST_FEED = 2.0
_LEAST_FED_SHARE = 0.5
_LEAST_CHARGE = 0.7
_MOST_CHARGE = 1.3
_LOAD = "Load"


class Slider(NamedTuple):
    key: str
    label: str
    kind: str
    value: float
    low: float
    high: float

    def setting(self, typed: str) -> str:
        """What was typed for this slider, as `--set` takes it. A load may be typed as a share of the design's."""
        if self.label == _LOAD and typed.strip().endswith("%"):
            return str(to_text(float(f"{self.value * to_si(typed, 'fraction'):.9g}"), self.kind))
        return typed

    def shown(self, conditions: Mapping[str, str], display: Display) -> dict[str, Any]:
        """Describe the slider for the page, in the display's units. A condition that is no number is shown as typed."""
        typed = conditions.get(self.key)
        try:
            value = to_si(self.setting(typed), self.kind) if typed else self.value
            text = np.format_float_positional(display.convert(value, self.kind), 5, fractional=False, trim="-")
        except InputError:
            text = typed or ""
        low, high = (float(display.convert(each, self.kind)) for each in (self.low, self.high))
        step = 10.0 ** math.floor(math.log10((high - low) / 50))
        return {
            "key": self.key,
            "label": self.label,
            "unit": display.unit(self.kind),
            "value": text,
            "low": math.ceil(low / step) * step,
            "high": high,
            "step": step,
        }


def settings_for(design: Result | ChillerResult, conditions: Mapping[str, str]) -> dict[str, str | None]:
    """The settings that run a design's machine at the user's conditions."""
    by_key = {slider.key: slider for slider in sliders(design)}
    moved = {key: by_key[key].setting(typed) if key in by_key else typed for key, typed in conditions.items()}
    return held(design) | moved


def held(design: Result | ChillerResult, varied: str = "") -> dict[str, str | None]:
    """The settings that hold a lone vessel's duty and flow, and leave its saturation temperature to be found.

    Its entering water is held too, unless the key that is `varied` is that of the leaving water.
    """
    if isinstance(design, ChillerResult):
        return {}
    water = design.water
    kept, freed = (OUTLET, INLET) if varied == OUTLET else (INLET, OUTLET)
    settings: dict[str, str | None] = {key: None for key in (*SATURATION_KEYS, freed) if value_at(design.spec, key)}
    for key, value, kind in (
        ("duty", _rated_duty(design), "power"),
        (FLOW, water.flow_kg_s, "mass flow"),
        (kept, water.inlet_temperature_K if kept == INLET else water.outlet_temperature_K, "temperature"),
    ):
        stated = value_at(design.spec, key)
        if not stated or isinstance(stated, FlowPerDuty):
            settings[key] = str(to_text(value, kind))
    return settings


def sliders(design: Result | ChillerResult) -> Iterator[Slider]:
    if isinstance(design, Result):
        yield _load("duty", duty_kind(design.kind), _rated_duty(design))
        yield _water(design, "", "Entering water", INLET)
        yield from _of_vessel(design, "", "Fouling")
        yield from _charge(design, design)
        return
    if design.spec.heating_capacity:
        yield _load("heating_capacity", "power", design.heat_rejected_W)
    else:
        yield _load("capacity", "capacity", design.capacity_W)
    yield _water(design.evaporator, "evaporator.", "Leaving chilled water", OUTLET)
    if makes_hot_water(design.spec):
        yield _water(design.condenser, "condenser.", "Leaving hot water", OUTLET)
    else:
        yield _water(design.condenser, "condenser.", "Entering condenser water", INLET)
    for vessel in (design.evaporator, design.condenser):
        yield from _of_vessel(vessel, f"{vessel.kind}.", f"{vessel.kind.capitalize()} fouling")
    yield from _charge(design, design.evaporator)


def _rated_duty(design: Result) -> float:
    return design.required.duty_W if design.required else design.duty_W


def _load(key: str, kind: str, load: float) -> Slider:
    return Slider(key, _LOAD, kind, load, _LEAST_LOAD * load, _MOST_LOAD * load)


def _water(vessel: Result, prefix: str, label: str, key: str) -> Slider:
    value = vessel.water.inlet_temperature_K if key == INLET else vessel.water.outlet_temperature_K
    cooler = _COOLER if vessel.kind == "condenser" else _WARMER / 2
    return Slider(prefix + key, label, "temperature", value, value - cooler, value + _WARMER)


def _of_vessel(vessel: Result, prefix: str, label: str) -> Iterator[Slider]:
    yield Slider(f"{prefix}water.fouling", label, "resistance", vessel.water.fouling_m2K_W, 0, _MOST_FOULING)
    fluid = vessel.refrigerant
    if fluid.wetting_margin is not None and (fluid.recirculation_ratio or 1) > PUMPED and fluid.feed_kg_s:
        least = fluid.phase_change_kg_s
        most = _MOST_FEED * fluid.feed_kg_s
        yield Slider(f"{prefix}refrigerant.feed_flow", "Feed", "mass flow", fluid.feed_kg_s, least, most)
    elif fluid.wetting_margin is not None:
        yield Slider(f"{prefix}refrigerant.recirculation_ratio", "Recirculation ratio", "number", 1, 1, _MOST_FEED)
    if fluid.wetting_margin is not None:
        share = vessel.spec.bundle.fed_share
        yield Slider(f"{prefix}bundle.fed_share", "Fed share", "fraction", share, min(share, _LEAST_FED_SHARE), 1)


def _charge(design: Result | ChillerResult, evaporator: Result) -> Iterator[Slider]:
    """A charge moves the level of a pool, so a machine with no pool has no slider for it."""
    if not evaporator.geometry.flooded_rows:
        return
    key = charge_key(design.spec)
    charge = value_at(design.spec, key) or Share(1)
    kind = "fraction" if isinstance(charge, Share) else "mass"
    yield Slider(key, "Charge", kind, float(charge), _LEAST_CHARGE * charge, _MOST_CHARGE * charge)
