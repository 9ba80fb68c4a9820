"""What else a change does to a machine: it frees what was chosen for the old hardware, or a water's third number."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

from hxdesign.errors import InputError
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SIDES, WATER_KEYS, by_side, value_at
from hxdesign.units.values import to_si

# An assumption: a condenser that is designed for warmer leaving water than this, in K, serves heating and no tower.
HOT_WATER = 316.15
# Keys of the tube, the bundle and the vessel that change no metal.
_NOT_METAL = (
    *("tube.outside_factor", "tube.activated", "tube.price", "tube.surface", "tube.conductivity"),
    *("bundle.maldistribution", "bundle.plugged_tubes", "vessel.steel_price", "vessel.built"),
)
# What a stated IPLV was matched with.
_SETS_THE_IPLV = ("type", "efficiency", "cop", "fixed_loss", "flow_loss", "least_lift", "economiser")


def reshapes(key: str) -> bool:
    """Whether a vessel's key is part of what its shell, nozzles and supports were chosen for."""
    sections = key.split(".")
    return sections[0] in ("tube", "bundle", "tube_in_tube", "vessel") and ".".join(sections[:2]) not in _NOT_METAL


def is_hardware(key: str) -> bool:
    """Whether a key of either kind of spec changes the machine, and not what it is asked."""
    return reshapes(by_side(key)[1]) or key in ("compressor", "compressor.economiser", "compressor.iplv")


def held_temperature(data: Mapping[str, Any], side: str) -> str:
    """The one that a chiller's operating point states: leaving chilled or hot water, or entering tower water."""
    if side == "evaporator":
        return OUTLET
    design = value_at(data, "compressor.design")
    with contextlib.suppress(InputError):
        leaving = value_at(design, "condenser_outlet") if design else value_at(data, f"condenser.{OUTLET}")
        is_hot = not data.get("standard") and leaving and to_si(leaving, "temperature") > HOT_WATER
        if is_hot or data.get("heating_capacity") or value_at(design, "heating_capacity"):
            return OUTLET
    return INLET


def two_of_three(data: Mapping[str, Any], changes: Mapping[str, Any], side: str = "") -> dict[str, Any]:
    """The further changes that leave a water with two of its inlet, outlet and flow. A lone vessel has no `side`.

    What was changed is kept first. A chiller then keeps its held temperature and its flow, and a lone vessel its inlet.
    """
    prefix = f"{side}." if side else ""
    changed = [key for key in WATER_KEYS if prefix + key in changes]
    if not changed or side in changes or f"{prefix}water" in changes:
        return {}
    held = held_temperature(data, side) if side else INLET
    other = INLET if held == OUTLET else OUTLET
    rest = [key for key in ((held, FLOW, other) if side else WATER_KEYS) if key not in changed]
    room = max(2 - sum(changes[prefix + key] is not None for key in changed), 0)
    present = [key for key in rest if value_at(data, prefix + key) is not None]
    further: dict[str, Any] = dict.fromkeys(prefix + key for key in present[room:])
    if len(present) < room and other in rest and other not in present:
        end = "inlet" if other == INLET else "outlet"
        further[prefix + other] = value_at(data, f"compressor.design.{side}_{end}")
    return further


def with_consequences(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    further: dict[str, Any] = {}
    for prefix, key in map(by_side, changes):
        if reshapes(key) and value_at(data, f"{prefix}vessel.built"):
            further[f"{prefix}vessel.built"] = None
    if value_at(data, "compressor.design") and not {"compressor", "compressor.design"} & set(changes):
        for side in SIDES:
            further |= two_of_three(data, changes, side)
        if any(f"compressor.{key}" in changes for key in _SETS_THE_IPLV):
            further |= dict.fromkeys(("compressor.design.iplv", "compressor.design.loss_scale"))
        if "compressor.economiser" in changes:
            further["compressor.design.head"] = None
    return further | dict(changes)
