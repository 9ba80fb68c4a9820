"""What every result shares: its JSON form, its warnings, and showing itself in a notebook."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

import numpy as np

from hxdesign._notebook import as_html
from hxdesign.spec.model import AnySpec
from hxdesign.units.display import SI

SCHEMA = 1


def plain(value: Any) -> Any:
    """Records as JSON holds them, leaving out private fields."""
    if isinstance(value, AnySpec):
        return value.to_dict()
    if is_dataclass(value):
        return {f.name.rstrip("_"): plain(getattr(value, f.name)) for f in fields(value) if not f.name.startswith("_")}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Record:
    """What every result can do."""

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it, in SI."""
        return {"schema": SCHEMA} | dict(plain(self))

    def _repr_html_(self) -> str:
        return as_html(self)


@dataclass(frozen=True)
class Notice:
    """A warning. `code` is stable; `message` is in SI."""

    code: str
    message: str
    _template: str = field(default="", repr=False, compare=False)
    _cause: str = field(default="", repr=False, compare=False)
    _subject: str = field(default="", repr=False, compare=False)
    """Of a range warning: what lies behind it, and which quantity it is."""

    @classmethod
    def _of(cls, code: str, template: str, cause: str = "", subject: str = "") -> Notice:
        return cls(code, SI.render(template), template, cause, subject)
