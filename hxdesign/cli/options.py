"""The options that commands share, and reading the ones with a syntax of their own."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hxdesign.errors import InputError, quoted, refuse

if TYPE_CHECKING:
    from pydantic import BaseModel

SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A YAML or JSON spec.", show_default=False)]
DataFile = Annotated[
    Path, typer.Argument(metavar="DATA", help="A CSV, xlsx or xls table with units in its headers.", show_default=False)
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a spec key; null unsets it. Repeatable.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, in SI, in place of the report.")]
Units = Annotated[str, typer.Option(metavar="si|ip", help="Units of the report.")]
Report = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write a page with figures.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write .xlsx, .csv or .json.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit 3 if there is a warning.")]
SaveSpec = Annotated[Path | None, typer.Option(metavar="FILE.yaml", help="Write the resulting spec.")]
Drawing = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the tube sheet as .dxf, .svg or .csv.")]
Brief = Annotated[bool, typer.Option("--brief", help="Print only the first screen: the answer, warnings and range.")]
Seed = Annotated[int, typer.Option(help="Seed of the sampling.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")]
# Both kinds of comma in one list; a leading zero after one; one or more numbers that all look grouped in thousands.
_UNCLEAR_COMMAS = (
    re.compile(r"^(?=.*, ).*\d,\d"),
    re.compile(r"\d,0\d\d"),
    re.compile(r"^(?:[1-9]\d{0,2},\d{3}|(?:[1-9]\d?,\d{3},?)+)(?![\d,.])[^,]*$"),
)


def pairs(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise refuse(f"{quoted(text)} is not KEY=VALUE", f"write it like {option} '{example}'", option)
        if key.strip() in found:
            raise refuse(f"{quoted(key)} is given twice", "keep one of them", option)
        found[key.strip()] = value.strip()
    return found


def read_settings(settings: list[str] | None) -> dict[str, Any]:
    from hxdesign.files.documents import parse_value

    return {key: parse_value(value) for key, value in pairs(settings, "--set", "bundle.length=3.5 m").items()}


def with_shared_unit(items: list[str]) -> list[str]:
    """A unit on the last value serves the bare numbers before it."""
    from hxdesign.units.numbers import split_number

    try:
        unit = split_number(items[-1])[1]
        return [item if split_number(item)[1] else f"{item} {unit}".strip() for item in items]
    except InputError:
        return items


def axis_values(model: type[BaseModel], key: str, text: str) -> list[Any]:
    """`a, b, c` or `first:last:count`."""
    import numpy as np

    from hxdesign.spec.editing import dotted, keys_of
    from hxdesign.studies.sweep import check_count
    from hxdesign.units.numbers import split_number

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
