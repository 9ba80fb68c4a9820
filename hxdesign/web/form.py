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
from hxdesign.spec.consequences import with_consequences
from hxdesign.spec.editing import SIDES, by_side, expand, keys_of, tube_by_name, value_at
from hxdesign.spec.loading import model_of
from hxdesign.spec.model import Spec
from hxdesign.units.display import Display
from hxdesign.units.fields import name_key
from hxdesign.units.kinds import KINDS, duty_kind
from hxdesign.units.numbers import split_number
from hxdesign.units.values import VolumeFlow, to_si, to_water_flow

_USUAL = (
    *("name", "capacity", "duty", "refrigerant.fluid", "compressor.type", "compressor.efficiency", "compressor.cop"),
    *("refrigerant.approach", "refrigerant.saturation_temperature", "water.inlet_temperature"),
    *("water.outlet_temperature", "water.flow", "tube.type", "tube.inside", "bundle.shape", "bundle.passes"),
    *("limits.max_length", "economics.electricity", "economics.hours"),
)
_USUAL_IN = {
    "evaporator": ("refrigerant.recirculation_ratio", "bundle.flooded_rows"),
    "condenser": ("refrigerant.subcooling",),
}
# What a command writes, and what only Python or the text can give.
_HIDDEN = {"format", "kind", "calibration", "built", "design", "surface"}
# Sections that are typed as one value.
_WHOLE = {"inside", "stock_bundles"}


class Field(NamedTuple):
    key: str
    label: str
    help: str
    choices: tuple[str, ...]
    is_usual: bool


def _leaves(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for name, info in model.model_fields.items():
        inner = [
            part for part in getattr(info.annotation, "__args__", [info.annotation]) if hasattr(part, "model_fields")
        ]
        if name not in _HIDDEN:
            yield from (
                _leaves(inner[0], f"{prefix}{name}.") if inner and name not in _WHOLE else [(prefix + name, info)]
            )


@cache
def groups_of(kind: str) -> dict[str, list[Field]]:
    """By the title of each group."""
    model, groups = model_of({"kind": kind}), dict[str, list[Field]]()
    readers = field_readers(model)
    for key, info in _leaves(model):
        (side, own), reader = by_side(key), readers[key]
        if side and own in ("name", "refrigerant.fluid", "refrigerant.properties"):
            continue
        section = key.partition(".")[0]
        is_general = "." not in key or (model is ChillerSpec and section == "refrigerant")
        title = "General" if is_general else section.replace("_", " ").capitalize()
        label = own if side else key.partition(".")[2] or key
        schema = reader.schema() if reader else {}
        choices = [each for option in schema.get("anyOf", ()) for each in option.get("enum", ())]
        choices += ["true", "false"] * (info.annotation is bool) + ["smooth", "ribbed"] * key.endswith("inside")
        is_usual = own in (*_USUAL, *_USUAL_IN.get(side[:-1] or kind, ())) and not (side and "saturation" in own)
        words = label.removeprefix("refrigerant.").removeprefix("limits.").replace(".", " ").replace("_", " ")
        field = Field(
            key,
            words.upper() if words in ("cop", "iplv") else words.capitalize(),
            info.description or "",
            tuple(choices),
            is_usual,
        )
        groups.setdefault(title, []).append(field)
    return groups


def _with_tubes(data: Mapping[str, Any]) -> dict[str, Any]:
    """A tube that is given by its name alone, as the section that it stands for."""
    own = {side: _with_tubes(data[side]) for side in SIDES if isinstance(data.get(side), dict)}
    return {**data, **own} | ({"tube": tube_by_name(data["tube"])} if "tube" in data else {})


def _shown(value: Any, kind: str | None, display: Display) -> tuple[str, str]:
    """A field's text, and the unit that stands beside it. What has no plain number is shown as it was typed."""
    if not kind or not KINDS[kind].base:
        return "" if value is None else value if isinstance(value, str) else flow_text(value), ""
    if value is None:
        return "", display.unit("volume flow" if kind == "mass flow" else kind)
    with contextlib.suppress(InputError):
        flow = to_water_flow(value) if kind == "mass flow" else None
        if type(flow) is VolumeFlow:
            return f"{display.convert(flow.cubic_metres_per_second, 'volume flow'):.6g}", display.unit("volume flow")
        if isinstance(value, str) and split_number(value)[1]:
            return f"{round(display.convert(to_si(value, kind), kind), 9):z.6g}", display.unit(kind)
    return value if isinstance(value, str) else flow_text(value), ""


def values_of(text: str, name: str, display: Display) -> tuple[str, dict[str, tuple[str, str]]]:
    """The kind of spec, and each field's text and unit. Raises InputError for text that is not YAML."""
    data = _with_tubes(parse_document(text, name).data)
    model = model_of(data)
    kind = (
        "chiller"
        if model is ChillerSpec
        else "condenser"
        if name_key(data.get("kind")) == "condenser"
        else "evaporator"
    )
    kinds = keys_of(model) | ({"duty": duty_kind(kind)} if model is Spec else {})
    fields = (field for group in groups_of(kind).values() for field in group)
    return kind, {field.key: _shown(value_at(data, field.key), kinds[field.key], display) for field in fields}


def edited(text: str, name: str, changes: Mapping[str, str]) -> str:
    """With the changes, and what follows from them. An empty value removes its key."""
    data = parse_document(text, name).data
    values = expand(model_of(data), {key: parse_value(value) for key, value in changes.items()})
    for key, value in with_consequences(data, values).items():
        tube = f"{by_side(key)[0]}tube"
        if key.startswith(f"{tube}.") and isinstance(short := value_at(parse_document(text, name).data, tube), str):
            text = with_value(text, tube, tube_by_name(short))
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
