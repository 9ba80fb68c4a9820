"""The figures that a spec gave for one tube, and still holds after it has been changed to another."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from hxdesign.spec.editing import SIDES, tube_by_name, value_at
from hxdesign.tubes.catalogue import built_in_name
from hxdesign.units.values import Price

# These keys of the section `tube` are true of one tube only.
_OF_ONE_TUBE = ("price", "weight", "outside_factor")


def left_by_old_tubes(
    data: Mapping[str, Any], changes: Mapping[str, Any], earlier: Mapping[str, str]
) -> dict[str, str]:
    """Each such key that outlives its tube when `changes` are made to `data`, with that tube's name.

    `earlier` is the same for the changes that were made before.
    """
    left = dict(earlier)
    for section in ("tube", *(f"{side}.tube" for side in SIDES)):
        tube = tube_by_name(value_at(data, section))
        new = _name(changes.get(f"{section}.type")) or _name(changes.get(f"{section}.file"))
        old = _name(value_at(tube, "type")) or _name(value_at(tube, "file"))
        given = changes.get(section)
        is_another_section = section in changes and not (isinstance(given, BaseModel) and given == tube)
        for name in _OF_ONE_TUBE:
            key = f"{section}.{name}"
            value = value_at(tube, name)
            if new and old and isinstance(value, str | Price | int | float) and value != 1:
                left.setdefault(key, old)
            if key in changes or is_another_section or (new and left.get(key) == new):
                left.pop(key, None)
    return left


def _name(tube: object) -> str | None:
    if not isinstance(tube, str | Path):
        return None
    return built_in_name(tube) or Path(tube).name
