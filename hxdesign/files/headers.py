"""Which column a header names, and its unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from hxdesign.errors import InputError
from hxdesign.units.numbers import tidy
from hxdesign.units.values import plain_unit, to_flow, to_si

_LONGEST = 200
_NAME_AND_UNIT = re.compile(
    r"(?P<name>[^\[(/,%]*)(?:(?P<bracketed>[\[(].*[\])])|[/,](?P<after>[^,;]*)|(?P<percent>%))?"
)
_LAST_BRACKET = re.compile(r"(.*?)\s*(\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\))")
_GIVEN_UNIT = re.compile(r"(.*?)\s*\[([^\[\]]*)\]")
# A ton is a unit of power, so kW/ton would pass for the name kW with that unit.
_EFFICIENCY = re.compile(r"(kw|power)[ _]*(/|per)[ _]*(tons?|tr|rt)\b|(kw|tons?) */ *kw", re.IGNORECASE)
_POWERS = ("electric power", "capacity")
# Several columns of these kinds may be named as one sum.
_ADDITIVE = (*_POWERS, "mass flow")


@dataclass(frozen=True)
class Column:
    """A column that the caller understands. `kind` is None for text."""

    name: str
    kind: str | None
    aliases: tuple[str, ...] = ()
    is_optional: bool = False
    """In a log, an optional column is passed over if it cannot be read."""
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


class Basis(IntEnum):
    """What a header was known by, from the surest way to the least sure."""

    NAME = 0
    WORDS = 1
    SHORTHAND = 2


class Match(NamedTuple):
    column: Column
    unit: str
    basis: Basis = Basis.NAME

    @property
    def is_guess(self) -> bool:
        return self.basis > Basis.NAME


# These are the cells that could each be one column, by their position. More than one is a tie.
Rivals = dict[int, Match]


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


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way in which a header's punctuation may part its name from its unit. A tag may hold a slash of its own."""
    if split := _NAME_AND_UNIT.fullmatch(text):
        yield split["name"], bare(split["bracketed"] or split["after"] or split["percent"] or "")
    if split := _LAST_BRACKET.fullmatch(text):
        yield split[1], bare(split[2])
    yield text, ""


def _last_word(text: str) -> tuple[str, str]:
    """A header without its last word, and that word, which may be a unit with no brackets."""
    *_, word = re.split("[ _]", text)
    return text.removesuffix(word).rstrip(" _"), word


def name_and_unit(text: str, column: Column) -> tuple[str, str]:
    """Part a header that is known to be this column. What follows a slash is a unit only if the column takes it."""
    if not _EFFICIENCY.search(text):
        for name, unit in _splits(text):
            if column.takes(unit):
                return name, unit
        name, word = _last_word(text)
        # A lone letter may as well tell sensor C from sensor B.
        if len(word) > 1 and column.takes(word):
            return name or text, word
    split = _LAST_BRACKET.fullmatch(text)
    return (split[1], bare(split[2])) if split else (text, "")


def _named(column: Column, stated: str, row: Sequence[str]) -> Rivals:
    """The cells that the user's 'HEADER [unit]' means. Case and punctuation are forgiven only if none is exact."""
    stated = " ".join(tidy(stated).split())
    given = _GIVEN_UNIT.fullmatch(stated)
    header, unit = given.groups() if given else (stated, "")
    letters = _letters(header)
    near = {
        place: name_and_unit(text, column)
        for place, text in enumerate(row)
        if text in (stated, header) or (letters and _letters(text).startswith(letters))
    }
    tests: tuple[Callable[[str, str], bool], ...] = (
        lambda text, name: text == stated,
        lambda text, name: text == header,
        lambda text, name: name.strip() == header,
        lambda text, name: letters == _letters(text),
        lambda text, name: letters == _letters(name),
    )
    for test in tests:
        hits = {place: Match(column, unit or own) for place, (name, own) in near.items() if test(row[place], name)}
        if hits:
            return hits
    return {}


def _terms(column: Column, stated: str, row: Sequence[str]) -> list[Rivals]:
    """The cells of each term of 'A+B [unit]'. The last unit serves any term that has none."""
    whole = _named(column, stated, row)
    is_sum = "+" in stated and column.kind in _ADDITIVE
    if not is_sum or any("+" in row[place] for place in whole):
        return [whole]
    given = _GIVEN_UNIT.fullmatch(stated)
    last = given[2] if given else ""
    terms = [_named(column, term, row) for term in stated.split("+")]
    return [{place: match._replace(unit=match.unit or last) for place, match in term.items()} for term in terms]


class Headers:
    """The columns that a table may have, and the ways to tell them from its headers.

    `named` maps a column to the user's own 'HEADER [unit]'. `recognise` may name a column from a header's words.
    A log also has `shorthand`, which does so from looser words, and sees the whole row to settle what they mean.
    """

    def __init__(
        self,
        columns: Iterable[Column],
        named: Mapping[str, str] | None = None,
        recognise: Callable[[str], str | None] | None = None,
        shorthand: Callable[[str, Sequence[str]], str | None] | None = None,
    ) -> None:
        self.columns = {column.name: column for column in columns}
        self.named = dict(named or {})
        self._recognise = recognise
        self._shorthand = shorthand
        self.is_of_a_log = shorthand is not None
        self._known = {_letters(name): each for each in self.columns.values() for name in (each.name, *each.aliases)}

    @property
    def may_be_underlined(self) -> bool:
        """Whether a row of dashes under the header holds no data. In a table of points it is the spec's own point."""
        return self.is_of_a_log

    def places(self, row: Sequence[str]) -> dict[str, list[Rivals]]:
        """Where each column stands in a row of headers. It has one entry, or one for each term of a named sum.

        A named column that the row lacks has an empty entry. Of other columns, only the surest matches are kept.
        """
        row = [text if len(text) <= _LONGEST else "" for text in row]
        places = {name: _terms(self.columns[name], stated, row) for name, stated in self.named.items()}
        taken = {place for terms in places.values() for term in terms for place in term}
        others: dict[str, Rivals] = {}
        for place, text in enumerate(row):
            if place not in taken and (match := self.match(text, row)) and match.column.name not in self.named:
                others.setdefault(match.column.name, {})[place] = match
        for name, rivals in others.items():
            least = min(map(_doubt, rivals.values()))
            places[name] = [{place: match for place, match in rivals.items() if _doubt(match) == least}]
        return places

    def match(self, cell: object, row: Sequence[str] = ()) -> Match | None:
        """Find the column of a header like 'T_in [°C]', 'T_in (°C)', 'T_in / °C', 'T_in, °C' or 'T_in °C'."""
        text = str(cell).lstrip("# ")
        if len(text) > _LONGEST or not any(map(str.isalpha, text)):
            return None
        name, unit = next(_splits(text))
        if not _NAME_AND_UNIT.fullmatch(text):
            name, unit = text, ""
        found = self._by_name(text, name, unit) or self._by_words(text, name, unit) or self._by_shorthand(text, row)
        return None if found and found.column.kind in _POWERS and _EFFICIENCY.search(text) else found

    def _by_name(self, text: str, name: str, unit: str) -> Match | None:
        if column := self._known.get(_letters(name)):
            if column.kind == "electric power" and _letters(name) == "kw":  # It is headed by its unit alone.
                return Match(column, "kW") if _letters(unit) in ("", "kw") else None
            return Match(column, unit)
        name, _, unit = text.rpartition(" ")
        column = self._known.get(_letters(name))
        return Match(column, unit) if column and column.kind and column.takes(unit) else None

    def _by_words(self, text: str, name: str, unit: str) -> Match | None:
        if not self._recognise:
            return None
        if column := self.columns.get(self._recognise(name) or ""):
            return Match(column, unit, Basis.WORDS)
        # The last word may be a unit that has no brackets, as in 'CHW supply degF' or 'chw_supply_degF'.
        for separator in " _":
            words, _, last = text.rpartition(separator)
            column = self.columns.get(self._recognise(words) or "")
            if column and is_unit_of(last, column.kind or ""):
                return Match(column, last, Basis.WORDS)
        return None

    def _by_shorthand(self, text: str, row: Sequence[str]) -> Match | None:
        """Shorthand says so little that a unit of another kind rules it out."""
        if not self._shorthand:
            return None
        for name, unit in (*_splits(text), _last_word(text)):
            column = self.columns.get(self._shorthand(name, row) or "")
            if column and (not unit or column.takes(unit)):
                return Match(column, unit or name_and_unit(text, column)[1], Basis.SHORTHAND)
        return None


def _doubt(match: Match) -> tuple[bool, bool, Basis]:
    """Of two headers for one column, that with the lesser doubt is read. 'Motor Power (%)' gives way to one in kW."""
    has_wrong_unit = bool(match.unit) and not match.column.takes(match.unit)
    return match.is_guess, match.is_guess and has_wrong_unit, match.basis
