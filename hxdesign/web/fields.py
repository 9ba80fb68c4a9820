"""The fields of the spec's form. They come from the models, so a new key gets its field by itself."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from hxdesign.chiller.economics import PUMP_EFFICIENCY
from hxdesign.errors import quoted, refuse
from hxdesign.files.validation import field_readers
from hxdesign.machines.compressor import LEAST_LIFT
from hxdesign.rating.exchanger import BUNDLE_SLICES
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, DEFAULT_MAX_LENGTH, FOULING_ALLOWANCE
from hxdesign.spec.editing import by_side
from hxdesign.spec.loading import model_of
from hxdesign.units.fields import Parsed, name_key
from hxdesign.units.kinds import duty_kind
from hxdesign.vessel.vapour import LINE_LOSS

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
    "tube.price",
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
# This is what an empty field means, where its model has no plain default. A key that is not here then means "none".
_IF_EMPTY = {
    "needed": ("capacity", "tube.type"),
    "chosen": (
        *(f"bundle.{name}" for name in ("rows", "columns", "tube_count", "shell_diameter", "passes", "length")),
        *(f"vessel.{name}" for name in ("supports", "water_nozzle", "vapour_nozzle", "tray.hole_pitch")),
        "bundle.subcooler_tubes",
        "tube_in_tube.circuits",
        "tube_in_tube.length",
    ),
    "found": (
        *(f"refrigerant.{name}" for name in ("saturation_temperature", "saturation_pressure", "approach")),
        *(f"water.{name}" for name in ("inlet_temperature", "outlet_temperature", "flow")),
        "duty",
        "compressor.cop",
        "compressor.iplv",
    ),
    "the tube's": (
        *(f"tube.{name}" for name in ("outer_diameter", "inner_diameter", "wall", "weight", "material", "inside")),
        "tube.conductivity",
        "model.threshold_reynolds",
        "model.row_exponent",
    ),
    "the type's": tuple(f"compressor.{name}" for name in ("efficiency", "fixed_loss", "flow_loss", "speed_loss")),
    "least that wets": ("refrigerant.recirculation_ratio", "refrigerant.feed_flow"),
    "as designed": ("charge", "refrigerant.charge"),
    "built in": ("refrigerant.properties",),
    "by the ratio": ("bundle.pitch",),
    "by the shape": ("bundle.pass_layout",),
    "by the fluid": ("vessel.design_pressure",),
    "by the eliminator": ("vessel.souders_brown",),
    "by the water": ("standard",),
    "by the tube": ("tube_in_tube.annulus_diameter",),
    "by the drops": ("limits.max_vapour_velocity",),
    "the chiller's": ("objective",),
    "the profile's": ("economics.hours",),
}
# These defaults, in SI, are applied after the spec is read, so its model does not hold them.
_LATER_DEFAULTS: dict[str, Any] = {
    "limits.max_length": DEFAULT_MAX_LENGTH,
    "limits.max_aspect_ratio": DEFAULT_ASPECT_RATIO,
    "model.slices": BUNDLE_SLICES,
    "compressor.least_lift": LEAST_LIFT,
    "economics.pump_efficiency": PUMP_EFFICIENCY,
    "tube_in_tube.inlet_quality": 1.0,
}
_LATER_DEFAULTS_IN: dict[str, dict[str, Any]] = {
    "evaporator": {"vessel.mist_eliminator": "mesh", "tube_in_tube.outlet_quality": 1.0},
    "condenser": {"tube_in_tube.outlet_quality": 0.0},
}
_OTHER_CHOICES = {"tube.inside": ("smooth", "ribbed"), "vessel.shell": ("standard", "standard-inch", "least")}
GENERAL = "General"


class Field(NamedTuple):
    key: str
    group: str
    label: str
    help: str
    reader: Parsed | None
    kind: str | None
    """The kind of quantity, which sets the unit that is shown."""
    default: Any
    """What an empty field means: a number in SI, or words."""
    choices: tuple[str, ...]
    is_usual: bool

    @property
    def full_label(self) -> str:
        """The label with its group, which no other field of the form shares."""
        return self.label if self.group == GENERAL else f"{self.group} › {self.label}"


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


def kind_of_spec(data: Mapping[str, Any]) -> str:
    kind = name_key(data.get("kind"))
    return kind if kind in ("chiller", "condenser") else "evaporator"


@cache
def fields_of(kind: str) -> dict[str, Field]:
    """The form's fields for this kind of spec, by their keys."""
    model = model_of({"kind": kind})
    readers = field_readers(model)
    fields = {}
    for key, info in _leaves(model):
        side, own = by_side(key)
        if side and own in ("name", "refrigerant.fluid", "refrigerant.properties", "refrigerant.charge"):
            continue  # a chiller states these once, for both vessels
        vessel = side.removesuffix(".") or kind
        section, _, rest = key.partition(".")
        is_general = not rest or (model is ChillerSpec and section == "refrigerant")
        reader = readers[key]
        quantity = reader.kind if reader else None
        fields[key] = Field(
            key=key,
            group=GENERAL if is_general else section.replace("_", " ").capitalize(),
            label=_label(rest or key),
            help=(info.description or "").replace("`size`", "Design").replace("`", ""),
            reader=reader,
            kind=duty_kind(kind) if key == "duty" else quantity,
            default=_default(own, vessel, info),
            choices=_OTHER_CHOICES.get(own) or choices_of(info.annotation is bool, reader),
            is_usual=_is_usual(key, vessel),
        )
    return fields


def in_groups(fields: Mapping[str, Field]) -> dict[str, list[Field]]:
    groups: dict[str, list[Field]] = {}
    for field in fields.values():
        groups.setdefault(field.group, []).append(field)
    return groups


def _label(name: str) -> str:
    if name == "refrigerant.fouling":  # beside the water's, it needs its side
        return "Refrigerant fouling"
    words = name.removeprefix("refrigerant.").removeprefix("limits.").replace(".", " ").replace("_", " ")
    return words.upper() if words in ("cop", "iplv") else words.capitalize()


def choices_of(is_a_switch: bool, reader: Parsed | None) -> tuple[str, ...]:
    if is_a_switch:
        return "true", "false"
    options = reader.schema().get("anyOf", ()) if reader else ()
    return tuple(each for option in options for each in option.get("enum", ()))


def _default(own: str, vessel: str, info: FieldInfo) -> Any:
    if info.is_required():
        return "needed"
    if info.default not in (None, "", ()):
        return info.default
    if own == "water.fouling":
        return FOULING_ALLOWANCE[vessel]
    if own == "vessel.vapour_loss":
        return LINE_LOSS[vessel]
    later = _LATER_DEFAULTS | _LATER_DEFAULTS_IN.get(vessel, {})
    if own in later:
        return later[own]
    return next((words for words, keys in _IF_EMPTY.items() if own in keys), "none")


def _is_usual(key: str, vessel: str) -> bool:
    side, own = by_side(key)
    if side and "saturation" in own:  # a chiller's vessels are usually given by their approaches
        return False
    return own in _USUAL or own in _USUAL_IN.get(vessel, ())


def field_called(words: str, kind: str) -> Field:
    """The one field that some words name: by its label, by its key, or by the end of either."""
    typed = name_key(words)
    if not typed:
        raise refuse("nothing is chosen to vary", "choose a field from the list")
    spellings = {field: (name_key(field.full_label), name_key(key)) for key, field in fields_of(kind).items()}
    found = [field for field, own in spellings.items() if typed in own]
    found = found or [field for field, own in spellings.items() if any(each.endswith(typed) for each in own)]
    if not found:
        raise refuse(f"the form has no field {quoted(words)}", "choose one from the list")
    if len(found) > 1:
        labels = " or ".join(f"“{field.full_label}”" for field in found[:6])
        raise refuse(f"{quoted(words)} may mean several fields", f"choose one, such as {labels}")
    return found[0]
