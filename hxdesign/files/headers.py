"""Which column a header names, and its unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hxdesign.errors import InputError
from hxdesign.units.values import plain_unit, to_flow, to_si

_LONGEST = 200
_NAME_AND_UNIT = re.compile(
    r"(?P<name>[^\[(/,%]*)(?:(?P<bracketed>[\[(].*[\])])|[/,](?P<after>[^,;]*)|(?P<percent>%))?"
)
_GIVEN_UNIT = re.compile(r"(.*?)\s*\[([^\[\]]*)\]")


@dataclass(frozen=True)
class Column:
    """A column that the caller understands. `kind` is None for text."""

    name: str
    kind: str | None
    aliases: tuple[str, ...] = ()
    is_optional: bool = False
    """In a log, an optional column is passed over if it has no unit."""
    reads: Callable[[str], bool] = field(default=lambda text: False, compare=False)
    """This says whether a cell may hold some text, for a column that takes more than its kind allows."""

    def takes(self, unit: str) -> bool:
        """Whether the column's values may be in this unit."""
        if not unit:
            return False
        if self.kind and is_unit_of(unit, self.kind):
            return True
        # `reads` also checks the range, so numbers of several sizes are tried.
        return any(self.reads(f"{number} {unit}") for number in (0.5, 3, 20, 1000))

    @property
    def example(self) -> str:
        return f"{self.name} [{plain_unit(self.kind)}]" if self.kind and plain_unit(self.kind) else self.name


class Match(NamedTuple):
    column: Column
    unit: str
    is_guess: bool = False
    """A match is a guess if it comes from the header's words, and not from one of the column's names."""


def bare(unit: str) -> str:
    """Strip a unit of its brackets. A dash means that there is no unit."""
    unit = unit.strip()
    unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("[]", "()") else unit
    return "" if unit == "-" else unit


def is_unit_of(unit: str, kind: str) -> bool:
    if not unit:
        return False
    try:
        if kind == "mass flow":
            to_flow(f"1 {unit}")
        else:
            to_si(f"1 {unit}", kind)
    except InputError:
        return False
    return True


def _letters(text: str) -> str:
    """Keep only the letters and digits of a text. Those of any script count, so that no word of a header is lost."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


class Headers:
    """The columns that a table may have, and the ways to tell them from its headers.

    `named` maps a column to the user's own 'HEADER [unit]'. `recognise` may name a column from a header's words.
    """

    def __init__(
        self,
        columns: Iterable[Column],
        named: Mapping[str, str] | None = None,
        recognise: Callable[[str], str | None] | None = None,
    ) -> None:
        self.columns = {column.name: column for column in columns}
        self.named = dict(named or {})
        self._recognise = recognise
        self.is_of_a_log = recognise is not None
        self.optional = {name for name, column in self.columns.items() if column.is_optional}
        self._known = {_letters(name): each for each in self.columns.values() for name in (each.name, *each.aliases)}

    def match(self, cell: object) -> Match | None:
        """Find the column of a header like 'T_in [°C]', 'T_in (°C)', 'T_in / °C', 'T_in, °C' or 'T_in °C'."""
        text = str(cell).lstrip("# ")
        if len(text) > _LONGEST:
            return None
        name = text
        unit = ""
        if split := _NAME_AND_UNIT.fullmatch(text):
            name = split["name"]
            unit = bare(split["bracketed"] or split["after"] or split["percent"] or "")
        for column, stated in self.named.items():
            given = _GIVEN_UNIT.fullmatch(stated)
            header, given_unit = given.groups() if given else (stated, "")
            if _letters(header) and _letters(header) in (_letters(text), _letters(name)):
                return Match(self.columns[column], given_unit or unit)
        found = self._by_name(text, name, unit) or self._by_words(text, name, unit)
        return found if found and found.column.name not in self.named else None

    def _by_name(self, text: str, name: str, unit: str) -> Match | None:
        if column := self._known.get(_letters(name)):
            if column.kind == "electric power" and _letters(name) == "kw":  # headed by its unit alone; not kW/ton
                return None if unit else Match(column, "kW")
            return Match(column, unit)
        name, _, unit = text.rpartition(" ")
        column = self._known.get(_letters(name))
        return Match(column, unit) if column and column.kind and column.takes(unit) else None

    def _by_words(self, text: str, name: str, unit: str) -> Match | None:
        if not self._recognise:
            return None
        if column := self.columns.get(self._recognise(name) or ""):
            return Match(column, unit, is_guess=True)
        # The last word may be a unit that has no brackets, as in 'CHW supply degF' or 'chw_supply_degF'.
        for separator in " _":
            words, _, last = text.rpartition(separator)
            column = self.columns.get(self._recognise(words) or "")
            if column and is_unit_of(last, column.kind or ""):
                return Match(column, last, is_guess=True)
        return None
