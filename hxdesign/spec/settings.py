"""What must be unset when a key is set, so that the spec does not say one thing twice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from hxdesign.spec.editing import SIDES, by_side, value_at
from hxdesign.spec.records import is_hardware
from hxdesign.spec.water import freed_in_a_chiller


def with_what_gives_way(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes to a spec's data, after those that make room for them."""
    freed: dict[str, Any] = {}
    if value_at(data, "compressor.design"):
        for side in SIDES:
            freed |= freed_in_a_chiller(data, changes, side)
    # Release 0.3 did not record what its choices were made for, so only now can we be sure that this has changed.
    has_no_stages = value_at(data, "compressor.design") and not value_at(data, "compressor.design.stages")
    if "compressor.economiser" in changes and has_no_stages:
        freed["compressor.design.head"] = None
    for key in filter(is_hardware, changes):
        built = f"{by_side(key)[0]}vessel.built"
        if value_at(data, built) and not value_at(data, f"{built}.chosen_for"):
            freed[built] = None
    return freed | dict(changes)
