"""Pydantic fields that take text with units, and the frozen model that holds them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from hxdesign._arguments import path_of
from hxdesign.errors import quoted, refuse, suggest
from hxdesign.units.display import brief
from hxdesign.units.kinds import KINDS
from hxdesign.units.numbers import split_number
from hxdesign.units.values import (
    ByVolume,
    FlowPerDuty,
    Price,
    Share,
    VolumeFlow,
    is_unit,
    plain_unit,
    to_flow,
    to_price,
    to_si,
    to_text,
    to_water_flow,
)


class Model(BaseModel):
    """A section of a file. It is frozen, and refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)


def fill_in(model: Model, **values: object) -> None:
    """Set fields that follow from others. Only a validator may, before anyone else has seen the frozen model."""
    vars(model).update(values)


@dataclass(frozen=True)
class Parsed:
    """The annotation of a field that `read` parses, given the validation context, and that `write` saves."""

    read: Callable[[Any, Mapping[str, Any]], Any]
    schema: Callable[[], dict[str, Any]]
    write: Callable[[Any], Any] = lambda value: value
    kind: str | None = None

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: self.read(value, info.context or {}),
            serialization=core_schema.plain_serializer_function_ser_schema(
                self.write, info_arg=False, when_used="json"
            ),
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return self.schema()


def quantity(kind: str, low: float = -math.inf, high: float = math.inf) -> Parsed:
    """Annotate a field that takes a value with its unit, and holds a float in SI from `low` to `high`."""

    def read(value: Any, context: Mapping[str, Any]) -> float:
        number = to_si(value, kind)
        # The slack lets a bound pass when it is typed in other units.
        if not low - 1e-12 * abs(low) <= number <= high + 1e-12 * abs(high):
            raise _out_of_range(value, number, kind, low, high)
        return number

    def schema() -> dict[str, Any]:
        if not KINDS[kind].base:
            return {"type": ["number", "string"]}
        return {"anyOf": [{"type": "string"}, {"const": 0}], "examples": [f"1 {plain_unit(kind)}"]}

    return Parsed(read, schema, lambda value: to_text(value, kind), kind)


def _out_of_range(value: Any, number: float, kind: str, low: float, high: float) -> Exception:
    fix = f"give a value from {brief(low, kind)} to {brief(high, kind)}"
    if kind == "fraction" and "%" not in str(value) and low <= number / 100 <= high:
        fix = f"write '{number:g} %' for a percentage"
    elif not isinstance(value, str) and KINDS[kind].base:
        fix += f" (a bare number is in {KINDS[kind].base})"
    return refuse(f"{quoted(value)} is out of range", fix)


def count(low: int, high: int) -> Parsed:
    """Annotate a field that takes a whole number from `low` to `high`."""

    def read(value: Any, context: Mapping[str, Any]) -> int:
        number = to_si(value, "number")
        if number != int(number) or not low <= number <= high:
            raise refuse(f"{quoted(value)} is not allowed here", f"give a whole number from {low} to {high}")
        return int(number)

    return Parsed(read, lambda: {"type": "integer", "minimum": low, "maximum": high}, kind="number")


def name_key(name: object) -> str:
    """Strip a name of letter case, spaces and punctuation, so that its spellings compare equal."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name)).lower())


def choice(*names: str, aliases: Mapping[str, str] | None = None, what: str = "value") -> Parsed:
    """Annotate a field that takes one of `names` or of their `aliases`, in any letter case."""
    known = {name_key(name): name for name in names} | {name_key(a): name for a, name in (aliases or {}).items()}

    def read(value: Any, context: Mapping[str, Any]) -> str:
        if name_key(value) not in known:
            raise refuse(f"unknown {what} {quoted(value)}", suggest(str(value), names))
        return known[name_key(value)]

    return Parsed(read, lambda: {"anyOf": [{"enum": list(names)}, {"type": "string"}]})


def _read_flow(value: Any, context: Mapping[str, Any]) -> float | VolumeFlow:
    flow = to_flow(value)
    kilograms = flow.cubic_metres_per_second * 1000 if isinstance(flow, VolumeFlow) else flow
    if not 1e-6 <= kilograms <= 1e5:
        raise _out_of_range(value, kilograms, "mass flow", 1e-6, 1e5)
    return flow


def _read_water_flow(value: Any, context: Mapping[str, Any]) -> float | VolumeFlow:
    if not isinstance(flow := to_water_flow(value), FlowPerDuty):
        return _read_flow(value, context)
    if not 1e-9 <= flow.cubic_metres_per_second <= 1e-5:
        raise refuse(f"{quoted(value)} is out of range", "2.4 to 3 gpm/ton is usual, or 2.6 to 3.2 L/min/kW")
    return flow


_SHARE = quantity("fraction", 0, 0.6)
_BY_VOLUME = re.compile(r"\(?(?:by )?vol(?:ume|\.)?\)?|v/v", re.IGNORECASE)


def _read_concentration(value: Any, context: Mapping[str, Any]) -> float:
    if isinstance(value, str) and _BY_VOLUME.search(value):
        return ByVolume(_SHARE.read(_BY_VOLUME.sub("", value), context))
    return value if isinstance(value, ByVolume) else float(_SHARE.read(value, context))


def _write_concentration(share: float) -> str | float:
    return f"{100 * share:.14g} % by volume" if isinstance(share, ByVolume) else share


_CHARGE = quantity("mass", 1e-3, 1e7)
_SHARE_OF_CHARGE = quantity("fraction", 1e-3, 100)


def read_charge(value: Any, context: Mapping[str, Any]) -> float:
    """Read a mass, or a percentage as a Share."""
    if isinstance(value, Share):
        return value
    if isinstance(value, str):
        number, unit = split_number(value)
        if not unit:
            fix = f"write '{number:g} kg' or '{number:g} lb', or a share of the design's charge like '90 %'"
            raise refuse(f"{number:g} has no unit", fix)
        if is_unit(unit, "fraction"):
            return Share(_SHARE_OF_CHARGE.read(value, context))
    return float(_CHARGE.read(value, context))


def _write_charge(charge: float) -> Any:
    return f"{100 * charge:.14g} %" if isinstance(charge, Share) else _CHARGE.write(charge)


def read_price(value: Any, context: Mapping[str, Any]) -> Price:
    price = to_price(value)
    if not 0 <= price.of_a_metre(1) <= 1e12:
        raise refuse(f"{quoted(value)} is out of range", "give a price of zero or more")
    return price


def write_price(price: Price) -> str | float:
    return to_text(price, "number")


def _read_text(value: Any, context: Mapping[str, Any]) -> str:
    if isinstance(value, dict | list):
        raise refuse("expected text", "put it in quotes")
    if len(str(value)) > 1000:
        raise refuse("text is limited to 1000 characters", "shorten it")
    return str(value)


def read_path(value: Any, context: Mapping[str, Any]) -> Path:
    text = _read_text(value, context).replace("\\", "/")
    return (Path(context.get("folder", "")) / path_of(text)).resolve()


def _read_format(value: Any, context: Mapping[str, Any]) -> int:
    if to_si(value, "number") != 1:
        raise refuse(f"format {quoted(value)} is not one that this release reads", "upgrade hxdesign, or write 1")
    return 1


def _string() -> dict[str, Any]:
    return {"type": "string"}


Text = Annotated[str, Parsed(_read_text, _string)]
File = Annotated[Path, Parsed(read_path, _string, Path.as_posix)]
Flow = Annotated[float | VolumeFlow, Parsed(_read_flow, _string, lambda flow: to_text(flow, "mass flow"), "mass flow")]
WaterFlow = Annotated[
    float | VolumeFlow, Parsed(_read_water_flow, _string, lambda flow: to_text(flow, "mass flow"), "mass flow")
]
Concentration = Annotated[float, Parsed(_read_concentration, _SHARE.schema, _write_concentration, "fraction")]
Charge = Annotated[float, Parsed(read_charge, _CHARGE.schema, _write_charge, "mass")]
Cost = Annotated[Price, Parsed(read_price, _string, write_price)]
Temperature = Annotated[float, quantity("temperature", 1, 1000)]
Diameter = Annotated[float, quantity("diameter", 0.002, 0.2)]
Factor = Annotated[float, quantity("number", 0.01, 100)]
Conductivity = Annotated[float, quantity("conductivity", 0.1, 5000)]
FormatVersion = Annotated[int, Parsed(_read_format, lambda: {"const": 1})]
