"""Checks on what a caller passes from Python, so that a wrong type is a clear error too."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hxdesign.errors import quoted, refuse

# In bytes, as most file systems have them.
_LONGEST_NAME, _LONGEST_PATH = 255, 4000


def path_of(value: object, field: str = "") -> Path:
    if not isinstance(value, str | os.PathLike) or not isinstance(text := os.fspath(value), str) or "\0" in text:
        raise refuse(f"{quoted(value)} is not a file name", "give the path of a file", field)
    try:
        sizes = [len(os.fsencode(part)) for part in Path(text).parts]
    except UnicodeError:
        raise refuse(f"{quoted(value)} has letters that a file name cannot", "use others", field) from None
    if max(sizes, default=0) > _LONGEST_NAME or sum(sizes) + len(sizes) > _LONGEST_PATH:
        raise refuse(f"{quoted(value)} is too long for a file name", f"keep it under {_LONGEST_NAME} letters", field)
    return Path(text)


def whole(value: Any, field: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise refuse(f"expected a whole number, not {quoted(value)}", "give one", field) from None


def mapping(value: object, field: str, example: str) -> Mapping[Any, Any]:
    """None is an empty one."""
    if value is not None and not isinstance(value, Mapping):
        raise refuse(f"expected a mapping, not {quoted(value)}", f"pass one like {example}", field)
    return value or {}


def one_of(value: object, field: str, *choices: str | None) -> None:
    if not isinstance(value, str | None) or value not in choices:
        raise refuse(f"unknown {field} {quoted(value)}", f"use {' or '.join(map(repr, filter(None, choices)))}", field)


def listed(value: Any, field: str, most: int) -> list[Any]:
    """Text or a path alone is a list of one."""
    if isinstance(value, str | os.PathLike):
        return [value]
    try:
        items = [item for _, item in zip(range(most + 1), value, strict=False)]
    except TypeError:
        raise refuse(f"expected a list, not {quoted(value)}", "pass one", field) from None
    if not 0 < len(items) <= most:
        raise refuse("is empty, or too long", f"give 1 to {most}", field)
    return items
