"""The values of a sweep's axis, as they are typed."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from pydantic import BaseModel

from hxdesign.errors import InputError, quoted, refuse
from hxdesign.spec.editing import dotted, keys_of
from hxdesign.studies.sweep import check_count
from hxdesign.units.numbers import split_number

# A list is unclear if it has both kinds of comma, a leading zero after one, or only numbers that look like thousands.
_UNCLEAR_COMMAS = (
    re.compile(r"^(?=.*, ).*\d,\d"),
    re.compile(r"\d,0\d\d"),
    re.compile(r"^(?:[1-9]\d{0,2},\d{3}|(?:[1-9]\d?,\d{3},?)+)(?![\d,.])[^,]*$"),
)


def with_shared_unit(items: list[str]) -> list[str]:
    """The items, with the unit of the last one given to each bare number before it."""
    try:
        unit = split_number(items[-1])[1]
        return [item if split_number(item)[1] else f"{item} {unit}".strip() for item in items]
    except InputError:
        return items


def axis_values(model: type[BaseModel], key: str, text: str) -> list[Any]:
    """The values of one key, typed as `a, b, c` or as `first:last:count`."""
    path = dotted(model, key)
    # A price has no kind of quantity, but it too is a number with a unit.
    is_numeric = keys_of(model)[path] is not None or path.endswith(("price", "electricity"))
    if is_numeric and ":" in text:
        return _evenly_spaced(key, text)
    if is_numeric and ";" not in text and any(pattern.search(text) for pattern in _UNCLEAR_COMMAS):
        message = f"{quoted(text)} is ambiguous: a comma may lie inside a number, or between two"
        fix = (
            "put a space after each comma between values, and write the numbers with no comma inside, like 1000 or 4.5"
        )
        raise refuse(message, fix, key)
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    return with_shared_unit(items) if is_numeric and items else items


def _evenly_spaced(key: str, text: str) -> list[str]:
    """The unit may stand after either end, or after the count."""
    *ends, last = (part.strip() for part in text.split(":"))
    count, unit = split_number(last) if len(ends) == 2 else (0.0, "")
    if count < 1 or count % 1:
        raise refuse(f"{quoted(text)} is not first:last:count", "write it like '3 m:4 m:11'", key)
    check_count(int(count))
    first_text, final_text, *_ = with_shared_unit([*ends, f"1 {unit}"] if unit else ends)
    first, first_unit = split_number(first_text)
    final, final_unit = split_number(final_text)
    if first_unit != final_unit:
        raise refuse("has two different units", "give both ends in one unit", key)
    return [f"{value:.12g} {final_unit}".strip() for value in np.linspace(first, final, int(count))]
