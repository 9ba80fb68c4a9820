"""SI values as report text, in SI or IP units."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from hxdesign._arguments import one_of
from hxdesign._arrays import Array
from hxdesign.errors import plain_keys
from hxdesign.units.expressions import conversion
from hxdesign.units.kinds import KINDS

Number = TypeVar("Number", float, Array)
# This finds what `mark` writes. Its brackets are noncharacters, which no text that a user means to write holds.
_MARK = re.compile(r"\ufdd0([a-z ]+):(-?(?:\d+(?:\.\d+)?(?:e[-+]\d+)?|inf|nan))\ufdd1")


def significant(value: float, digits: int = 4) -> str:
    """Write a number to `digits` figures, without an exponent where that is readable."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if not -6 <= magnitude < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(digits - 1 - magnitude, 0)}f}"


def rounded(value: float, digits: int, up: bool) -> float:
    """Round a positive number up or down to `digits` figures."""
    decimals = digits - 1 - math.floor(math.log10(value))
    scaled = round(value * 10**decimals, 6)
    return float(round((math.ceil(scaled) if up else math.floor(scaled)) / 10**decimals, decimals))


@dataclass(frozen=True)
class Display:
    """A display converts SI values to one system of units, and formats them."""

    system: str = "si"

    def __post_init__(self) -> None:
        one_of(self.system, "units", "si", "ip")

    def unit(self, kind: str) -> str:
        return KINDS[kind].si if self.system == "si" else KINDS[kind].ip

    def convert(self, value: Number, kind: str) -> Number:
        scale, offset = conversion(self.unit(kind), kind)
        return (value - offset) / scale

    def number(self, value: float | None, kind: str, digits: int = 4) -> str:
        if value is None or math.isnan(value):
            return "-"
        shown = self.convert(value, kind)
        if kind == "money":
            return f"{shown:z.0f}"
        decimals = {"temperature": digits - 2, "fraction": digits - 3}.get(kind)
        if decimals is None:
            return significant(shown, digits)
        return f"{shown:z.{max(decimals, 0)}f}"

    def text(self, value: float | None, kind: str, digits: int = 4) -> str:
        if value is None:
            return "-"
        return f"{self.number(value, kind, digits)} {self.unit(kind)}".rstrip()

    def brief(self, value: float, kind: str) -> str:
        """Write a value with its unit and without trailing zeros, for use in a sentence."""
        number = self.number(value, kind)
        if "." in number and "e" not in number:
            number = number.rstrip("0").rstrip(".")
        return f"{number} {self.unit(kind)}".rstrip()

    def label(self, name: str, kind: str) -> str:
        return f"{name} [{self.unit(kind)}]" if self.unit(kind) else name

    def render(self, template: str) -> str:
        """Write out a message, with each quantity that `mark` put there in this system's units."""

        def written(found: re.Match[str]) -> str:
            kind, value = found.groups()
            return self.brief(float(value), kind) if kind in KINDS else found[0]

        return _MARK.sub(written, plain_keys(template))


SI = Display("si")
_for_errors = ContextVar("for_errors", default=SI)


@contextmanager
def errors_in(display: Display) -> Iterator[None]:
    """Word the errors that are raised meanwhile in the units of this display."""
    token = _for_errors.set(display)
    try:
        yield
    finally:
        _for_errors.reset(token)


def for_errors() -> Display:
    """The units in which errors are worded: SI, unless a command was asked for others."""
    return _for_errors.get()


def brief(value: float, kind: str) -> str:
    """Write a value with its unit, for the text of an error."""
    return for_errors().brief(value, kind)


def mark(value: float | Array, kind: str) -> str:
    """Put a quantity inside a message whose units are chosen later, by `Display.render`."""
    return f"\ufdd0{kind}:{float(value)!r}\ufdd1"
