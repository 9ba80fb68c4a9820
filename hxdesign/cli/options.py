"""The options that commands share, and reading the ones with a syntax of their own."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from hxdesign.errors import quoted, refuse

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
Drawing = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the tube sheet as .dxf, .svg, .png or .csv.")]
Brief = Annotated[bool, typer.Option("--brief", help="Print only the first screen: the answer, warnings and range.")]
Seed = Annotated[int, typer.Option(help="Seed of the sampling.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite the file if it exists.")]


def pairs(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    """Read the KEY=VALUE texts of a repeated option. A refusal shows `example` as the way to write one."""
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
