"""A spec's data as its user would write them: as they were typed, or else in the units asked for."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from hxdesign.errors import InputError
from hxdesign.files.validation import field_readers, without_places
from hxdesign.spec.editing import names_a_file
from hxdesign.units.fields import Parsed
from hxdesign.units.kinds import duty_kind
from hxdesign.units.numbers import split_number
from hxdesign.units.values import to_ip_text

_readers = cache(field_readers)


def typed_in(data: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Map the dotted key of each text in `data` to that text. An item of a list has its place as a last part."""
    found: dict[str, str] = {}
    for key, value in data.items():
        if isinstance(value, list | tuple):
            value = {str(place): item for place, item in enumerate(value)}
        if isinstance(value, Mapping):
            found |= typed_in(value, f"{prefix}{key}.")
        elif isinstance(value, str):
            found[f"{prefix}{key}"] = value
    return found


def as_written(
    model: type[BaseModel], data: Mapping[str, Any], typed: Mapping[str, str], units: str, folder: Path | None = None
) -> dict[str, Any]:
    """Rewrite `data`, which are in SI as `to_dict` gives them, as their user would write them.

    A value keeps the text that was `typed` for it, or else takes the `units` asked for. Files are named relative to
    `folder`.
    """
    readers = _readers(model)
    duty = duty_kind(data["kind"])

    def write(value: Any, path: str, reader: Parsed | None) -> Any:
        reader = readers.get(without_places(path)) or reader
        if isinstance(value, dict):
            return {key: write(item, f"{path}.{key}".lstrip("."), None) for key, item in value.items()}
        if isinstance(value, list):
            return [write(item, f"{path}.{place}", reader) for place, item in enumerate(value)]
        if names_a_file(path, value):
            return _relative(value, folder)
        if reader and _says(typed.get(path), value, reader):
            return typed[path]
        if units == "ip" and reader and isinstance(value, str):
            if path == "duty":
                return to_ip_text(value, duty)
            if ".shell." in f".{path}":  # This is an item of a list of shells.
                return to_ip_text(value, "diameter")
            return to_ip_text(value, reader.kind)
        return value

    return dict(write(data, "", None))


def _relative(file: str, folder: Path | None) -> str:
    if folder and Path(file).drive == folder.resolve().drive:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    return file


def _says(text: str | None, value: Any, reader: Parsed) -> bool:
    """Whether the typed text is a quantity with its unit, and still reads as the value that the spec holds."""
    if not text or not any(map(str.isdigit, text)):
        return False
    with contextlib.suppress(InputError):
        # A text that starts with something else, such as a currency, has its unit there.
        has_unit = not text[0].isdigit() or bool(split_number(text)[1])
        return has_unit and reader.write(reader.read(text, {})) in (value, [value])
    return False
