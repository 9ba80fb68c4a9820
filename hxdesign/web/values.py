"""A value as its field shows it, and what a user types there as a value."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Mapping
from typing import Any

from hxdesign.errors import InputError
from hxdesign.files.documents import parse_value
from hxdesign.files.edits import flow_text
from hxdesign.files.validation import last_part
from hxdesign.spec.writing import typed_in
from hxdesign.studies.axes import with_shared_unit
from hxdesign.units.display import Display
from hxdesign.units.numbers import split_number
from hxdesign.units.values import is_unit, split_price, to_si
from hxdesign.web.fields import Field

_BARE_NUMBER = re.compile(r"[-+−]?[\d.,'/ ]*\d[.,]?(e[-+]?\d+)?", re.IGNORECASE)
# A price is for a unit of this kind, by the last part of its key.
_PRICED_BY = {"price": "length", "steel_price": "mass", "electricity": "energy"}
# These keys may hold a list, which can be typed without its brackets.
_LISTS = ("stock_lengths", "shell", "band", "fluids")


def currency_in(data: Mapping[str, Any]) -> str:
    """The currency of the first price in a spec. A bare price is offered in it, so that the two can be added."""
    for key, value in typed_in(data).items():
        if last_part(key) in _PRICED_BY:
            with contextlib.suppress(InputError):
                return split_price(value, "")[1]
    return "USD"


def usual_unit(field: Field, display: Display, currency: str) -> str:
    if per := _PRICED_BY.get(last_part(field.key)):
        return f"{currency}/{display.unit(per)}"
    if field.key.endswith("water.flow"):
        return display.unit("volume flow")
    return display.unit(field.kind) if field.kind else ""


def in_units(value: float, kind: str, display: Display) -> str:
    return f"{round(display.convert(value, kind), 9):z.6g}"


def default_text(default: Any, kind: str | None, display: Display) -> str:
    """What an empty field means, in the unit that stands beside it."""
    if isinstance(default, bool):
        return str(default).lower()
    if isinstance(default, str) or not kind:
        return str(default)
    return f"{display.convert(default, kind):.4g}"


def as_typed(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else flow_text(value)


def _is_accepted(field: Field, value: Any) -> bool:
    try:
        if field.reader:
            field.reader.read(value, {})
    except InputError:
        return False
    return True


def shown(value: Any, field: Field, display: Display, currency: str) -> tuple[str, str]:
    """A field's text, and the unit that stands beside it.

    A value in a unit of another kind, such as gpm/ton for a flow, keeps that unit. One that cannot be read is shown
    as it was typed, and the field keeps its usual unit for the next try.
    """
    usual = usual_unit(field, display, currency)
    if not isinstance(value, str) or not (usual or field.kind):
        return as_typed(value), usual
    try:
        if last_part(field.key) in _PRICED_BY:
            amount, own_currency, per = split_price(value, "")
            number, unit = amount, f"{own_currency}/{per}"
        else:
            number, unit = split_number(value)
        kinds = ("mass flow", "volume flow") if field.kind == "mass flow" else (field.kind,)
        for kind in filter(None, kinds):
            if is_unit(unit, kind) if unit else kind == "fraction":
                return in_units(to_si(value, kind), kind, display), display.unit(kind)
    except InputError:
        return value, usual
    if unit and _is_accepted(field, value):
        return f"{number:.12g}", unit
    return value, usual


def with_unit(text: str, unit: str) -> str:
    text = text.strip()
    return f"{text} {unit}" if unit and _BARE_NUMBER.fullmatch(text) else text


def typed_value(text: str, unit: str, field: Field) -> Any:
    """The value of what was typed beside a unit. A bare number takes the unit, unless it is right only without."""
    text = text.strip()
    if last_part(field.key) in _LISTS and not text.startswith("[") and (", " in text or field.key.endswith("fluids")):
        items = [item.strip() for item in text.split(", ") if item.strip()]
        return with_shared_unit([*items[:-1], with_unit(items[-1], unit)]) if items else None
    whole = with_unit(text, unit)
    is_a_ratio = field.kind in ("fraction", "number")
    if whole != text and is_a_ratio and not _is_accepted(field, whole) and _is_accepted(field, text):
        return text
    try:
        return parse_value(whole)
    except InputError:
        # Text with an open bracket is kept as text, so that the spec's own check speaks of it at its field.
        return whole
