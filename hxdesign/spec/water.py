"""Which two of a water's inlet, outlet and flow hold.

With the load known, any two of the three fix the last. A saved machine states all three as they were at its design
point, so one must give way at any other point. One order decides that, whether a value is changed in the file or by
a setting: what was changed comes first, then the temperature that the machine holds, and then its flow.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Collection, Mapping
from typing import Any

from hxdesign.errors import InputError
from hxdesign.spec.editing import FLOW, INLET, OUTLET, WATER_KEYS, value_at
from hxdesign.units.values import VolumeFlow, to_si, to_water_flow

# An assumption: a condenser that is designed for warmer leaving water than this, in K, serves heating and no tower.
HOT_WATER = 316.15
# A file in US units rounds to seven figures, so values within this share of each other are the same.
_SAME = 2e-6
# How a compressor's design point names each of a water's keys, after the name of its vessel.
_IN_DESIGN = {INLET: "inlet", OUTLET: "outlet", FLOW: "flow"}
Data = Mapping[str, Any]


def held_temperature(data: Data, side: str) -> str:
    """The key of the temperature that a chiller holds: leaving chilled or hot water, or entering tower water."""
    if side == "evaporator" or data.get("heating_capacity") or value_at(data, "compressor.design.heating_capacity"):
        return OUTLET
    leaving = design_value(data, side, OUTLET) or value_at(data, f"{side}.{OUTLET}")
    with contextlib.suppress(InputError):
        if leaving and not data.get("standard") and to_si(leaving, "temperature") > HOT_WATER:
            return OUTLET
    return INLET


def other_temperature(key: str) -> str:
    return INLET if key == OUTLET else OUTLET


def design_value(data: Data, side: str, key: str) -> Any:
    """One of a water's three numbers at a chiller's design point, or None if that is not recorded."""
    return value_at(data, f"compressor.design.{side}_{_IN_DESIGN[key]}")


def giving_way(stated: Collection[str], changed: Collection[str], held: str, edited: Collection[str] = ()) -> list[str]:
    """The stated key that must give way so that two are left, as a list that is empty if none must or may.

    `changed` keys are being set now, and `edited` ones already differ from the design point.
    """
    if len(stated) < len(WATER_KEYS) or len(changed) == len(WATER_KEYS):
        return []
    by_need = (held, FLOW, other_temperature(held))
    return [max(by_need, key=lambda key: (key not in changed, key not in edited, by_need.index(key)))]


def water_that_holds(data: Data, side: str) -> dict[str, Any]:
    """The changes that leave a machine's water with the two numbers that hold, by the water's own keys."""
    if not value_at(data, "compressor.design"):
        return {}
    stated = _stated(data, f"{side}.")
    held = held_temperature(data, side)
    other = other_temperature(held)
    if len(stated) == 1 and other not in stated:
        return {other: design_value(data, side, other)}
    edited = _edited(data, side, stated)
    if other in edited and design_value(data, side, FLOW) is None:
        # With no record of the design's flow we cannot tell whether that was edited too, so the checks will ask.
        return {}
    return dict.fromkeys(giving_way(stated, edited, held))


def freed_in_a_chiller(data: Data, changes: Data, side: str) -> dict[str, None]:
    """The key that `changes` to a chiller's spec make give way in one water, if any, with None to unset it."""
    if side in changes or f"{side}.water" in changes:
        return {}
    stated = _stated(data, f"{side}.", changes)
    changed = [key for key in stated if f"{side}.{key}" in changes]
    loses_design = "compressor" in changes or "compressor.design" in changes
    if not changed and not loses_design:
        return {}
    # Only a water that states all three has edits still to be settled. One that states two is a point like any other.
    before = _stated(data, f"{side}.")
    edited = _edited(data, side, stated) if len(before) == len(WATER_KEYS) else []
    freed = giving_way(stated, changed, held_temperature(data, side), edited)
    return {f"{side}.{key}": None for key in freed}


def freed_in_a_vessel(data: Data, changes: Data) -> dict[str, None]:
    """The same for a lone vessel with a duty, which keeps its inlet first and then its outlet."""
    stated = _stated(data, "", changes)
    kept = [key for key in stated if key not in changes]
    if "water" in changes or len(stated) < len(WATER_KEYS) or len(kept) in (0, len(WATER_KEYS)):
        return {}
    return {kept[-1]: None}


def _stated(data: Data, prefix: str, changes: Data | None = None) -> list[str]:
    """The water's keys that have a value once any `changes` are made."""
    changes = changes or {}
    return [key for key in WATER_KEYS if changes.get(prefix + key, value_at(data, prefix + key)) is not None]


def _edited(data: Data, side: str, stated: Collection[str]) -> list[str]:
    """Those of the stated keys whose values are known to differ from the design point's."""
    edited = []
    for key in stated:
        now, designed = value_at(data, f"{side}.{key}"), design_value(data, side, key)
        if now is not None and designed is not None and not _is_same(key, now, designed):
            edited.append(key)
    return edited


def _is_same(key: str, first: Any, second: Any) -> bool:
    """The values may still be text, as a file has them. One that cannot be read is refused later."""
    try:
        first, second = (to_water_flow(each) if key == FLOW else to_si(each, "temperature") for each in (first, second))
    except InputError:
        return False
    if type(first) is not type(second):
        return False
    if isinstance(first, VolumeFlow):
        return math.isclose(first.cubic_metres_per_second, second.cubic_metres_per_second, rel_tol=_SAME)
    return math.isclose(first, second, rel_tol=_SAME)
