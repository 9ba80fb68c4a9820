"""The figures that a spec gave for one tube, and still holds after it has been changed to another."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hxdesign.spec.editing import SIDES, tube_by_name, value_at
from hxdesign.tubes.catalogue import built_in_name

# These keys of the section `tube` are true of one tube only.
_OF_ONE_TUBE = ("price", "weight", "inner_diameter", "conductivity", "outside_factor")


def left_by_old_tubes(
    data: Mapping[str, Any], changes: Mapping[str, Any], earlier: Mapping[str, str]
) -> dict[str, str]:
    """Each such key that outlives its tube when `changes` are made to `data`, with that tube's name.

    `earlier` is the same for the changes that were made before.
    """
    left = dict(earlier)
    for section in ("tube", *(f"{side}.tube" for side in SIDES)):
        tube = tube_by_name(value_at(data, section))
        new = _name(changes.get(f"{section}.type") or changes.get(f"{section}.file"))
        old = _name(value_at(tube, "type") or value_at(tube, "file"))
        for name in _OF_ONE_TUBE:
            key = f"{section}.{name}"
            if new and old and value_at(tube, name) not in (None, 1):
                left.setdefault(key, old)
            is_set_anew = key in changes or (section in changes and changes[section] != value_at(data, section))
            if is_set_anew or (new and left.get(key) == new):
                left.pop(key, None)
    return left


def _name(tube: object) -> str | None:
    if not isinstance(tube, str | Path):
        return None
    return built_in_name(tube) or Path(tube).name
