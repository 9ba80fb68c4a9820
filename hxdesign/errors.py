"""The errors that hxdesign raises, each able to say where it is and how to fix it."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

__all__ = ["HxError", "InputError", "NoDesignError", "Problem", "SolveError", "WayOut"]

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


# The brackets are noncharacters, which no text that a user means to write holds.
_KEY_OPEN, _KEY_CLOSE = "\ufdd2", "\ufdd3"


def mark_key(key: str) -> str:
    """A vessel's key inside a message. In a chiller, `keys_under` puts the vessel's name before it."""
    return f"{_KEY_OPEN}{key}{_KEY_CLOSE}"


def keys_under(section: str, template: str) -> str:
    return template.replace(_KEY_OPEN, f"{_KEY_OPEN}{section}.")


def plain_keys(template: str) -> str:
    return template.replace(_KEY_OPEN, "").replace(_KEY_CLOSE, "")


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input."""

    message: str
    fix: str = ""
    field: str = ""
    file: str = ""
    line: int | None = None
    _in_spec: bool = dataclasses.field(default=False, repr=False, compare=False)
    """Whether the file is the document that holds the field, and not one that it names."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        head = "".join(f"{part}: " for part in (place, self.field) if part)
        return printable(f"{head}{self.message}." + (f" Fix: {self.fix}." if self.fix else ""))


class HxError(Exception):
    """Base of every error that hxdesign raises on purpose."""

    exit_code = 3

    def __str__(self) -> str:
        return plain_keys(super().__str__())


class InputError(HxError, ValueError):
    """The input is wrong. `problems` lists everything that was found."""

    exit_code = 2

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SolveError(HxError):
    """The exchanger cannot reach the state that was asked of it."""


@dataclass(frozen=True)
class WayOut:
    """One key of the spec, and the nearest value at which there is a design. The design was rated."""

    key: str
    value: float | int | bool
    """In SI."""
    tube_count: int
    passes: int
    length_m: float


class NoDesignError(HxError):
    """No design meets the limits.

    `limits` names those in the way, `nearest` is a Result or None, and each of `ways_out` alone gives a design.
    """

    def __init__(
        self, message: str, limits: tuple[str, ...] = (), nearest: Any = None, ways_out: tuple[WayOut, ...] = ()
    ) -> None:
        super().__init__(message)
        self.limits = limits
        self.nearest = nearest
        self.ways_out = ways_out
        self._template = message


def refuse(message: str, fix: str = "", field: str = "", file: str = "", line: int | None = None) -> InputError:
    """An InputError with one problem, ready to raise."""
    return InputError(Problem(message, fix, field, file, line))


def one_line(error: HxError) -> str:
    """For a row of results. A changed value is not on a line of the spec, so only a table's own place is kept."""
    if not isinstance(error, InputError):
        return str(error)
    return " ".join(str(replace(p, file="", line=None) if p._in_spec else p) for p in error.problems)


def printable(text: str) -> str:
    """Text with control characters spelled out, so that it cannot drive a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def printable_line(text: str) -> str:
    """The same on one line, with single spaces."""
    return printable(" ".join(text.split()))


def quoted(value: object) -> str:
    """A user's value for a message, cut short."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _edits(first: str, second: str) -> int:
    """Letters added, dropped, changed or swapped."""
    rows = [list(range(len(second) + 1))]
    for i, a in enumerate(first, 1):
        row = [i]
        for j, b in enumerate(second, 1):
            swapped = i > 1 and j > 1 and (first[i - 2], a) == (b, second[j - 2])
            row.append(
                min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a != b), rows[-2][j - 2] + 1 if swapped else i + j)
            )
        rows.append(row)
    return rows[-1][-1]


def _is_slip(typed: str, meant: str) -> bool:
    """Word for word, so that min is never max. In a short word or a designation, one letter is another thing."""
    ours, theirs = (re.findall(r"[^\W_]+", text.lower()) for text in (typed, meant))
    if "".join(ours) == "".join(theirs):
        return True
    return len(ours) == len(theirs) and all(
        _edits(a, b) <= (0 if len(b) < 4 or not (a + b).isalpha() else 1 if len(b) < 10 else 2)
        for a, b in zip(ours, theirs, strict=True)
    )


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """The one choice that `word` is a slip of the keys for. Looking alike is not enough."""
    found = [choice for choice in dict.fromkeys(choices) if _is_slip(str(word)[:100], choice)]
    return found[0] if len(found) == 1 else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """A fix for a name that is not among `choices`."""
    names = list(choices)
    best = nearest(word, names)
    return f"the nearest is '{best}'" if best else "use one of " + ", ".join(names)
