"""The spec as a form. Its fields come from the models, and its values from the spec's text."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hxdesign.errors import InputError
from hxdesign.files.documents import parse_document, parse_value
from hxdesign.files.edits import flow_text, with_value
from hxdesign.files.validation import field_readers
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES, by_side, expand, keys_of, tube_by_name, value_at
from hxdesign.spec.loading import model_of
from hxdesign.spec.settings import with_what_gives_way
from hxdesign.units.display import Display
from hxdesign.units.fields import name_key
from hxdesign.units.kinds import KINDS, duty_kind
from hxdesign.units.numbers import split_number
from hxdesign.units.values import VolumeFlow, to_si, to_water_flow

# The form shows these keys before the user asks for all of them.
_USUAL = (
    "name",
    "capacity",
    "duty",
    "refrigerant.fluid",
    "compressor.type",
    "compressor.efficiency",
    "compressor.cop",
    "refrigerant.approach",
    "refrigerant.saturation_temperature",
    "water.inlet_temperature",
    "water.outlet_temperature",
    "water.flow",
    "tube.type",
    "tube.inside",
    "bundle.shape",
    "bundle.passes",
    "limits.max_length",
    "economics.electricity",
    "economics.hours",
)
_USUAL_IN = {
    "evaporator": ("refrigerant.recirculation_ratio", "bundle.flooded_rows"),
    "condenser": ("refrigerant.subcooling",),
}
# These keys have no field, since a command writes them, or only Python or the text can give them.
_HIDDEN = {"format", "kind", "calibration", "built", "design", "surface"}
# These sections are typed as one value.
_WHOLE = {"inside", "stock_bundles"}


class Field(NamedTuple):
    key: str
    label: str
    help: str
    choices: tuple[str, ...]
    is_usual: bool


def _leaves(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Each dotted key of the model that has a field in the form."""
    for name, info in model.model_fields.items():
        if name in _HIDDEN:
            continue
        types: Any = getattr(info.annotation, "__args__", [info.annotation])
        section = next((each for each in types if hasattr(each, "model_fields")), None)
        if section and name not in _WHOLE:
            yield from _leaves(section, f"{prefix}{name}.")
        else:
            yield prefix + name, info


@cache
def groups_of(kind: str) -> dict[str, list[Field]]:
    """The form's fields for this kind of spec, by the title of their group."""
    model = model_of({"kind": kind})
    readers = field_readers(model)
    groups: dict[str, list[Field]] = {}
    for key, info in _leaves(model):
        side, own = by_side(key)
        if side and own in ("name", "refrigerant.fluid", "refrigerant.properties"):
            continue  # a chiller states these once, for both vessels
        section, _, rest = key.partition(".")
        is_general = not rest or (model is ChillerSpec and section == "refrigerant")
        title = "General" if is_general else section.replace("_", " ").capitalize()
        reader = readers[key]
        field = Field(
            key=key,
            label=_label(rest or key),
            help=info.description or "",
            choices=_choices(key, info, reader.schema() if reader else {}),
            is_usual=_is_usual(key, kind),
        )
        groups.setdefault(title, []).append(field)
    return groups


def _label(name: str) -> str:
    words = name.removeprefix("refrigerant.").removeprefix("limits.").replace(".", " ").replace("_", " ")
    return words.upper() if words in ("cop", "iplv") else words.capitalize()


def _choices(key: str, info: FieldInfo, schema: Mapping[str, Any]) -> tuple[str, ...]:
    choices = [each for option in schema.get("anyOf", ()) for each in option.get("enum", ())]
    if info.annotation is bool:
        choices += ["true", "false"]
    if key.endswith("inside"):
        choices += ["smooth", "ribbed"]
    return tuple(choices)


def _is_usual(key: str, kind: str) -> bool:
    side, own = by_side(key)
    if side and "saturation" in own:  # a chiller's vessels are usually given by their approaches
        return False
    vessel = side.removesuffix(".") or kind
    return own in _USUAL or own in _USUAL_IN.get(vessel, ())


def _with_tubes(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data, with each tube that is given by its name alone opened into the section that it stands for."""
    opened = dict(data)
    for side in SIDES:
        if isinstance(data.get(side), dict):
            opened[side] = _with_tubes(data[side])
    if "tube" in data:
        opened["tube"] = tube_by_name(data["tube"])
    return opened


def _as_typed(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else flow_text(value)


def _shown(value: Any, kind: str | None, display: Display) -> tuple[str, str]:
    """A field's text, and the unit that stands beside it. What has no plain number is shown as it was typed."""
    if not kind or not KINDS[kind].base:
        return _as_typed(value), ""
    if value is None:
        return "", display.unit("volume flow" if kind == "mass flow" else kind)
    with contextlib.suppress(InputError):
        flow = to_water_flow(value) if kind == "mass flow" else None
        if type(flow) is VolumeFlow:
            return f"{display.convert(flow.cubic_metres_per_second, 'volume flow'):.6g}", display.unit("volume flow")
        if isinstance(value, str) and split_number(value)[1]:
            return f"{round(display.convert(to_si(value, kind), kind), 9):z.6g}", display.unit(kind)
    return _as_typed(value), ""


def values_of(text: str, name: str, display: Display) -> tuple[str, dict[str, tuple[str, str]]]:
    """The kind of spec, and each field's text and unit. It raises InputError for text that is not YAML."""
    data = _with_tubes(parse_document(text, name).data)
    model = model_of(data)
    if model is ChillerSpec:
        kind = "chiller"
        quantities = keys_of(model)
    else:
        kind = "condenser" if name_key(data.get("kind")) == "condenser" else "evaporator"
        quantities = keys_of(model) | {"duty": duty_kind(kind)}
    fields = (field for group in groups_of(kind).values() for field in group)
    return kind, {field.key: _shown(value_at(data, field.key), quantities[field.key], display) for field in fields}


def edited(text: str, name: str, changes: Mapping[str, str]) -> str:
    """The spec's text with the changes, and with what follows from them. An empty value removes its key."""
    data = parse_document(text, name).data
    values = expand(model_of(data), {key: parse_value(value) for key, value in changes.items()})
    for key, value in with_what_gives_way(data, values).items():
        side, own = by_side(key)
        if own.startswith("tube."):
            # A tube that is given by its name alone must become a section before it can take another key.
            tube = value_at(parse_document(text, name).data, f"{side}tube")
            if isinstance(tube, str):
                text = with_value(text, f"{side}tube", tube_by_name(tube))
        text = with_value(text, key, value)
    return text


def with_differences(text: str, old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = "") -> str:
    """The text of a spec whose data are `old`, changed to have the `new`."""
    for name in dict.fromkeys((*new, *old)):
        before, after = old.get(name), new.get(name)
        is_section = isinstance(before, dict) and isinstance(after, dict) and name not in ("tube", "efficiency")
        if is_section and after:
            text = with_differences(text, before or {}, after, f"{prefix}{name}.")
        elif before != after:
            text = with_value(text, prefix + name, after)
    return text
