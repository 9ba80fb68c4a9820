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

# Both kinds of comma in one list; a leading zero after one; one or more numbers that all look grouped in thousands.
_UNCLEAR_COMMAS = (
    re.compile(r"^(?=.*, ).*\d,\d"),
    re.compile(r"\d,0\d\d"),
    re.compile(r"^(?:[1-9]\d{0,2},\d{3}|(?:[1-9]\d?,\d{3},?)+)(?![\d,.])[^,]*$"),
)


def with_shared_unit(items: list[str]) -> list[str]:
    """A unit on the last value serves the bare numbers before it."""
    try:
        unit = split_number(items[-1])[1]
        return [item if split_number(item)[1] else f"{item} {unit}".strip() for item in items]
    except InputError:
        return items


def axis_values(model: type[BaseModel], key: str, text: str) -> list[Any]:
    """`a, b, c` or `first:last:count`."""
    numeric = keys_of(model)[dotted(model, key)] is not None
    if numeric and ":" in text:
        *ends, last = (part.strip() for part in text.split(":"))
        count, unit = split_number(last) if len(ends) == 2 else (0.0, "")
        if count < 1 or count % 1:
            raise refuse(f"{quoted(text)} is not first:last:count", "write it like '3 m:4 m:11'", key)
        check_count(int(count))
        (first, first_unit), (final, final_unit) = map(
            split_number, with_shared_unit([*ends, f"1 {unit}"] if unit else ends)[:2]
        )
        if first_unit != final_unit:
            raise refuse("has two different units", "give both ends in one unit", key)
        return [f"{value:.12g} {final_unit}".strip() for value in np.linspace(first, final, int(count))]
    if numeric and ";" not in text and any(pattern.search(text) for pattern in _UNCLEAR_COMMAS):
        fix = (
            "put a space after each comma between values, and write the numbers with no comma inside, like 1000 or 4.5"
        )
        raise refuse(f"{quoted(text)} is ambiguous: a comma may lie inside a number, or between two", fix, key)
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    return with_shared_unit(items) if numeric and items else items
