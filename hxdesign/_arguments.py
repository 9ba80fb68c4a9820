"""Checks on what a caller passes from Python, so that a wrong type is a clear error too."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hxdesign.errors import quoted, refuse

# Most file systems limit one name to this many bytes.
_LONGEST_NAME = 255
# They limit a whole path to a little more than this.
_LONGEST_PATH = 4000


def path_of(value: object, field: str = "") -> Path:
    """Take an argument as a path, and refuse one that no file could have."""
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or "\0" in text:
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
    """Check that an argument is a mapping. None is taken as an empty one."""
    if value is not None and not isinstance(value, Mapping):
        raise refuse(f"expected a mapping, not {quoted(value)}", f"pass one like {example}", field)
    return value or {}


def one_of(value: object, field: str, *choices: str | None) -> None:
    if not isinstance(value, str | None) or value not in choices:
        raise refuse(f"unknown {field} {quoted(value)}", f"use {' or '.join(map(repr, filter(None, choices)))}", field)


def listed(value: Any, field: str, most: int) -> list[Any]:
    """Take an argument as a list of 1 to `most` items. A text or a path alone is a list of one."""
    if isinstance(value, str | os.PathLike):
        return [value]
    try:
        items = list(itertools.islice(value, most + 1))  # The iterable may be endless.
    except TypeError:
        raise refuse(f"expected a list, not {quoted(value)}", "pass one", field) from None
    if not 0 < len(items) <= most:
        raise refuse("is empty, or too long", f"give 1 to {most}", field)
    return items
