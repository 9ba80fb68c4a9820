"""The limits that a design is held to."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations.falling_film import yung_deflection_velocity
from hxdesign.errors import mark_key
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, Derived, Number
from hxdesign.spec.model import Spec, states_limit
from hxdesign.units.display import mark

# A design may pass a limit by this share, so that one that was sized to the limit still meets it.
SLACK = 1e-5


class Rule(NamedTuple):
    label: str
    kind: str
    is_minimum: bool = False
    section: str = "limits"


RULES = {
    "min_water_velocity": Rule("water velocity, slowest pass", "velocity", is_minimum=True),
    "max_water_velocity": Rule("water velocity, fastest pass", "velocity"),
    "max_pressure_drop": Rule("water pressure drop", "pressure difference"),
    "max_length": Rule("tube length", "length"),
    "max_shell_diameter": Rule("shell diameter", "diameter"),
    "max_aspect_ratio": Rule("bundle aspect ratio", "number"),
    "max_vapour_velocity": Rule("vapour velocity", "velocity"),
    "max_refrigerant_pressure_drop": Rule("refrigerant pressure drop", "refrigerant pressure drop"),
    "max_vapour_loss": Rule("loss in the vapour's line", "temperature difference"),
    "wetting_margin": Rule("wetting margin", "fraction", is_minimum=True),
    "subcooling": Rule("subcooling", "temperature difference", is_minimum=True, section="refrigerant"),
    "overdesign": Rule("overdesign", "fraction", is_minimum=True),
}


def _if_it_applies(limit: float | None, applies: bool) -> float:
    return limit if limit and applies else math.nan


def _largest_shell(spec: Spec) -> float:
    """The tightest of the three keys that can limit the shell, or NaN if none does."""
    sizes = [spec.limits.max_shell_diameter, spec.bundle.shell_diameter]
    if spec.vessel and isinstance(spec.vessel.shell, tuple):
        sizes.append(spec.vessel.shell[-1])
    return min((size for size in sizes if size), default=math.nan)


@dataclass(frozen=True)
class Bounds:
    """The value of each of RULES, which is NaN where the limit does not apply."""

    BATCHED: ClassVar[bool] = True

    min_water_velocity: Number
    max_water_velocity: Number
    max_pressure_drop: Number
    max_length: Number
    max_shell_diameter: Number
    max_aspect_ratio: Number
    max_vapour_velocity: Number
    max_refrigerant_pressure_drop: Number
    max_vapour_loss: Number
    wetting_margin: Number
    subcooling: Number
    overdesign: Number

    @classmethod
    def of(cls, derived: Derived) -> Bounds:
        spec = derived.spec
        limits = derived.spec.limits
        is_bundle = spec.tube_in_tube is None
        subcooling = derived.stated("refrigerant.subcooling")
        return cls(
            min_water_velocity=limits.min_water_velocity,
            max_water_velocity=limits.max_water_velocity,
            max_pressure_drop=limits.max_pressure_drop,
            max_length=derived.max_length,
            max_shell_diameter=_largest_shell(spec) if is_bundle else math.nan,
            max_aspect_ratio=_if_it_applies(limits.max_aspect_ratio, is_bundle),
            max_vapour_velocity=_if_it_applies(limits.max_vapour_velocity, derived.has_film),
            max_refrigerant_pressure_drop=_if_it_applies(limits.max_refrigerant_pressure_drop, not is_bundle),
            max_vapour_loss=_if_it_applies(limits.max_vapour_loss, is_bundle and derived.vessel is not None),
            wetting_margin=limits.wetting_margin if derived.has_film and not limits.allow_dryout else math.nan,
            subcooling=np.where(subcooling > 0, subcooling, math.nan)[()],
            overdesign=limits.overdesign if derived.has_duty and derived.has_saturation else math.nan,
        )

    @classmethod
    def for_sizing(cls, derived: Derived) -> Bounds:
        """Give the spec's limits, with two defaults that only sizing applies.

        One is the vapour's velocity. The other is the bundle's proportions, where there is a rectangle to choose.
        """
        spec = derived.spec
        bundle = derived.spec.bundle
        bounds = cls.of(derived)
        if derived.has_film and not spec.limits.max_vapour_velocity:
            fluid = derived.refrigerant.at(derived.saturation_temperature)
            pitch_ratio = derived.pitch / derived.outer_diameter
            bounds = replace(bounds, max_vapour_velocity=float(yung_deflection_velocity.formula(fluid, pitch_ratio)))
        if spec.vessel and spec.vessel.vapour_nozzle and not states_limit(spec, "max_vapour_loss"):
            # A nozzle that the user gave outranks our default, and no bundle could change what it loses.
            bounds = replace(bounds, max_vapour_loss=math.nan)
        shaped = spec.tube_in_tube or bundle.shape != "rectangular" or (bundle.rows and bundle.columns)
        if shaped or spec.limits.max_aspect_ratio:
            return bounds
        return replace(bounds, max_aspect_ratio=DEFAULT_ASPECT_RATIO)

    def usage(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Work out how much of each limit is used. Over 1 breaks it, and 0 means that it does not apply."""
        used = {}
        for name, value in values.items():
            if name not in RULES:
                continue
            rule = RULES[name]
            limit = getattr(self, name)
            if rule.kind == "fraction":  # A margin may be 0, so the things that it is a margin on are compared.
                value, limit = 1 + value, 1 + limit
            ratio = limit / np.maximum(value, 1e-3) if rule.is_minimum else value / limit
            used[name] = np.where(np.isnan(ratio), 0, ratio)
        return used


def key_of(spec: Spec, name: str, limit: float) -> str:
    """The key of the spec in which the user set this limit."""
    if name == "max_shell_diameter" and spec.limits.max_shell_diameter != limit:
        return "bundle.shell_diameter" if spec.bundle.shell_diameter == limit else "vessel.shell"
    return f"{RULES[name].section}.{name}"


def breach(spec: Spec, name: str, value: float, limit: float) -> str:
    rule = RULES[name]
    side = "under" if rule.is_minimum else "over"
    text = f"{rule.label} is {mark(value, rule.kind)}, {side} the limit of {mark(limit, rule.kind)}"
    key = mark_key(key_of(spec, name, limit))
    return f"{text} ({key})"
