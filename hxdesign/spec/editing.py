"""Dotted keys: reading and changing the data of a spec of any kind."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from hxdesign.errors import InputError
from hxdesign.files.documents import plain_key
from hxdesign.files.validation import field_paths, unknown_key
from hxdesign.tubes.catalogue import built_in_name

SIDES = ("evaporator", "condenser")
SATURATION_KEYS = ("refrigerant.saturation_temperature", "refrigerant.saturation_pressure", "refrigerant.approach")
FEED_KEYS = ("refrigerant.recirculation_ratio", "refrigerant.feed_flow")
CHARGE_KEYS = ("charge", "refrigerant.charge")
INLET = "water.inlet_temperature"
OUTLET = "water.outlet_temperature"
FLOW = "water.flow"
WATER_KEYS = (INLET, OUTLET, FLOW)
FILE_KEYS = ("tube.file", "refrigerant.properties")
# Setting one key of a group unsets the others, which say the same thing another way.
_GROUPS = (
    SATURATION_KEYS,
    FEED_KEYS,
    ("capacity", "heating_capacity"),
    ("compressor.efficiency", "compressor.cop"),
    ("tube.type", "tube.file"),
    ("tube.inner_diameter", "tube.wall"),
    ("bundle.pitch", "bundle.pitch_ratio"),
)
_RIVALS = {key: [other for other in group if other != key] for group in _GROUPS for key in group}
# A new material brings its own conductivity, but a conductivity says nothing of the material.
_RIVALS["tube.material"] = ["tube.conductivity"]


def tube_by_name(value: Any) -> Any:
    """Turn the short form `tube: NAME` into a section with a `type` or a `file`."""
    if not isinstance(value, str | Path):
        return value
    return {"file": value} if _is_file_name(value) else {"type": value}


def _is_file_name(value: object) -> bool:
    return isinstance(value, Path) or (isinstance(value, str) and not built_in_name(value) and "." in value)


@cache
def keys_of(model: type[BaseModel]) -> dict[str, str | None]:
    """Every dotted key, with its kind of quantity where it has one."""
    return field_paths(model)


def dotted(model: type[BaseModel], key: str) -> str:
    """Give a key in its standard spelling, or raise InputError if the model has no such key."""
    path = ".".join(map(plain_key, str(key).split("."))).replace("economizer", "economiser")
    if path not in keys_of(model):
        raise InputError(unknown_key(model, path))
    return path


def by_side(path: str) -> tuple[str, str]:
    """Split a key into its vessel's prefix, such as "condenser.", and the rest. The prefix may be empty."""
    side, dot, rest = path.partition(".")
    return (f"{side}.", rest) if dot and side in SIDES else ("", path)


def expand(model: type[BaseModel], values: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that `values` ask for, with keys spelt out and rivals unset."""
    changes = {}
    unset = []
    for key, value in values.items():
        side, path = by_side(dotted(model, key))
        if path in ("tube", "tube.type") and isinstance(value, str | Path):
            path = "tube.file" if _is_file_name(value) else "tube.type"
        changes[side + path] = value
        if value is not None:
            unset += [side + rival for rival in _RIVALS.get(path, ())]
    return dict.fromkeys(unset) | changes


def names_a_file(key: str, value: object) -> bool:
    is_profile = key == "economics.profile" and isinstance(value, str | Path) and "." in str(value)
    _, path = by_side(key)
    return is_profile or (path in FILE_KEYS and value is not None)


def given(model: BaseModel) -> dict[str, Any]:
    """The fields of a model that are not None."""
    return {name: value for name, value in vars(model).items() if value is not None}


def _editable_copy(section: object) -> dict[str, Any]:
    """Copy a section's keys into a new dict. Anything that is not a section gives an empty one."""
    if isinstance(section, BaseModel):
        return given(section)
    return dict(section) if isinstance(section, dict) else {}


def assign(data: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """Set dotted keys in `data`, where None removes a key. Sections are copied before they are changed."""
    for path, value in changes.items():
        *sections, key = path.split(".")
        place = data
        for section in sections:
            inner = tube_by_name(place.get(section)) if section == "tube" else place.get(section)
            if inner is None and value is None:
                break
            place[section] = _editable_copy(inner)
            place = place[section]
        else:
            place.pop(key, None)
            if value is not None:
                place[key] = value


def value_at(spec: BaseModel | Mapping[str, Any], path: str) -> Any:
    """The value of a dotted key, or None if it or a section above it is not given."""
    value: Any = spec
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else getattr(value, key, None)
    return value
