"""The errors that hxdesign raises, each able to say where it is and how to fix it."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

__all__ = ["HxError", "InputError", "NoDesignError", "Problem", "SolveError", "WayOut"]

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

# These bracket a key inside a message. They are noncharacters, which no text that a user means to write holds.
_KEY_OPEN = "\ufdd2"
_KEY_CLOSE = "\ufdd3"


def mark_key(key: str) -> str:
    """Mark a vessel's key inside a message, so that in a chiller `keys_under` can put the vessel's name before it."""
    return f"{_KEY_OPEN}{key}{_KEY_CLOSE}"


def keys_under(section: str, template: str) -> str:
    """Put a section's name before each marked key of a message."""
    return template.replace(_KEY_OPEN, f"{_KEY_OPEN}{section}.")


def plain_keys(template: str) -> str:
    """Remove the marks round the keys of a message, so that it can be shown."""
    return template.replace(_KEY_OPEN, "").replace(_KEY_CLOSE, "")


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. As text, it is one line that says where it is and how to mend it.

    Attributes
    ----------
    message : str
        What is wrong.
    fix : str
        What to do about it. It may be empty.
    field : str
        The dotted key, the column or the argument that is wrong. It is empty if no single one is.
    file : str
        The file that holds the fault. It is empty if the input did not come from a file.
    line : int or None
        The line of that file, counted from 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> print(hx.Problem("is missing", fix="add it", field="water.flow", file="my.yaml", line=4))
    my.yaml:4: water.flow: is missing. Fix: add it.
    """

    message: str
    fix: str = ""
    field: str = ""
    file: str = ""
    line: int | None = None
    _in_spec: bool = dataclasses.field(default=False, repr=False, compare=False)
    """This is true if the file is the document that holds the field, and not a file that the document names."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        head = "".join(f"{part}: " for part in (place, self.field) if part)
        fix = f" Fix: {self.fix}." if self.fix else ""
        return printable(f"{head}{self.message}.{fix}")


class HxError(Exception):
    """The base of every error that hxdesign raises on purpose. Catch it to catch them all.

    Attributes
    ----------
    exit_code : int
        The status with which a command exits on this error: 2 for wrong input, and otherwise 3.

    Examples
    --------
    >>> import hxdesign as hx
    >>> try:
    ...     hx.load_tube("no-such-tube")
    ... except hx.HxError as error:
    ...     print(type(error).__name__, error.exit_code)
    InputError 2
    """

    exit_code = 3

    def __str__(self) -> str:
        return plain_keys(super().__str__())


class InputError(HxError, ValueError):
    """The input is wrong. It is a ValueError too, and as text it has one line for each problem.

    Parameters
    ----------
    *problems : Problem
        What is wrong.

    Attributes
    ----------
    problems : tuple of Problem
        Everything that was found, so that it can all be mended at once.
    exit_code : int
        The status with which a command exits, which is 2.

    Examples
    --------
    >>> import hxdesign as hx
    >>> try:
    ...     hx.load_spec("examples/condenser.yaml", {"water.fouling": "3 kg"})
    ... except hx.InputError as error:
    ...     print([problem.field for problem in error.problems])
    ['water.fouling']
    """

    exit_code = 2

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SolveError(HxError):
    """The exchanger cannot reach the state that was asked of it, although the input is valid.

    Attributes
    ----------
    exit_code : int
        The status with which a command exits, which is 3.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec({
    ...     "kind": "condenser",
    ...     "duty": "500 kW",
    ...     "refrigerant": {"fluid": "R134a"},
    ...     "water": {"inlet_temperature": "30 degC", "outlet_temperature": "35 degC"},
    ...     "tube": {"type": "smooth"},
    ...     "bundle": {"rows": 2, "columns": 2, "passes": 1, "length": "1 m"},
    ... })
    >>> try:
    ...     hx.rate(spec)
    ... except hx.SolveError:
    ...     print("Four tubes cannot do it at any temperature.")
    Four tubes cannot do it at any temperature.
    """


@dataclass(frozen=True)
class WayOut:
    """One key of the spec, and the nearest value of it at which there is a design. That design has been rated.

    Attributes
    ----------
    key : str
        The dotted key to change.
    value : float, int or bool
        The value to give it, in SI units.
    tube_count : int
        The number of tubes in the design that the change allows.
    passes : int
        The number of water passes in that design.
    length_m : float
        The length of its tubes, in m.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/condenser.yaml", {"limits.max_pressure_drop": "1 kPa"})
    >>> try:
    ...     hx.size(spec)
    ... except hx.NoDesignError as error:
    ...     way = error.ways_out[0]
    >>> design = hx.size(spec.with_values({way.key: way.value}))
    >>> all(limit.met for limit in design.limits)
    True
    """

    key: str
    value: float | int | bool
    tube_count: int
    passes: int
    length_m: float


class NoDesignError(HxError):
    """No design meets the limits.

    Parameters
    ----------
    message : str
        The explanation, which is the error's text.
    limits, nearest, ways_out
        These become the attributes of the same names.

    Attributes
    ----------
    limits : tuple of str
        The names of the limits that stand in the way.
    nearest : Result or None
        The design that comes nearest to meeting them, if there is one.
    ways_out : tuple of WayOut
        Changes to the spec, each of which gives a design by itself.
    exit_code : int
        The status with which a command exits, which is 3.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/condenser.yaml", {"limits.max_pressure_drop": "1 kPa"})
    >>> try:
    ...     hx.size(spec)
    ... except hx.NoDesignError as error:
    ...     print("max_pressure_drop" in error.limits)
    True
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
    """Make an InputError with one problem, ready to raise."""
    return InputError(Problem(message, fix, field, file, line))


def one_line(error: HxError) -> str:
    """Word an error for one row of a table of results.

    A value that a study changed is not on any line of the spec, so places in the spec are left out.
    """
    if not isinstance(error, InputError):
        return str(error)
    problems = [replace(problem, file="", line=None) if problem._in_spec else problem for problem in error.problems]
    return " ".join(map(str, problems))


def printable(text: str) -> str:
    """Spell out the control characters of a text, so that it cannot drive a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def printable_line(text: str) -> str:
    """Make a text printable, and put it on one line with single spaces."""
    return printable(" ".join(text.split()))


def quoted(value: object) -> str:
    """Put a user's value in quotes for a message, and cut it short if it is long."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _edits(first: str, second: str) -> int:
    """Count the letters that must be added, dropped, changed or swapped to turn one word into the other."""
    rows = [list(range(len(second) + 1))]
    for i, a in enumerate(first, 1):
        row = [i]
        for j, b in enumerate(second, 1):
            counts = [row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (a != b)]
            is_swap = i > 1 and j > 1 and (first[i - 2], a) == (b, second[j - 2])
            if is_swap:
                counts.append(rows[-2][j - 2] + 1)
            row.append(min(counts))
        rows.append(row)
    return rows[-1][-1]


def _edits_allowed(typed: str, meant: str) -> int:
    """In a short word, or in a designation such as R134a, one letter makes it another thing."""
    if len(meant) < 4 or not (typed + meant).isalpha():
        return 0
    return 1 if len(meant) < 10 else 2


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def _is_slip(typed: str, meant: str) -> bool:
    """Compare two names word for word, so that min_length is never taken as a slip for max_length."""
    typed_words = _words(typed)
    meant_words = _words(meant)
    if "".join(typed_words) == "".join(meant_words):
        return True
    if len(typed_words) != len(meant_words):
        return False
    return all(_edits(a, b) <= _edits_allowed(a, b) for a, b in zip(typed_words, meant_words, strict=True))


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """Find the one choice that `word` is a typing slip for. Merely looking alike is not enough."""
    found = [choice for choice in dict.fromkeys(choices) if _is_slip(str(word)[:100], choice)]
    return found[0] if len(found) == 1 else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """Word a fix for a name that is not among `choices`."""
    names = list(choices)
    best = nearest(word, names)
    return f"the nearest is '{best}'" if best else "use one of " + ", ".join(names)
