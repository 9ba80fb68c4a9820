"""A report before it has a medium. The terminal, the HTML page and the workbook all show the same one.

Values are in SI, and text may hold marked quantities; each medium converts them.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hxdesign.errors import printable, printable_line
from hxdesign.results.record import Notice
from hxdesign.units.display import Display

Cell = str | float | None


class Column(NamedTuple):
    label: str
    kind: str | None = None
    """The kind of quantity sets the unit. It is None for text, and "count" for whole numbers."""
    digits: int = 4
    detail: bool = False
    """A detail is left out of a narrow terminal."""

    def text(self, cell: Cell, display: Display) -> str:
        return cell_text(cell, self.kind, self.digits, display)


class Fact(NamedTuple):
    """One labelled value. A fact whose value is None is not shown."""

    label: str
    value: Cell
    kind: str | None = None
    digits: int = 4
    unit: str = ""
    """A kind that has no unit of its own, such as money, takes this one."""

    def unit_in(self, display: Display) -> str:
        return printable(self.unit) or unit_of(self.kind, display)


@dataclass(frozen=True)
class Facts:
    """A list of labelled values. It is half a page wide, so two can stand side by side."""

    title: str
    facts: Sequence[Fact]

    @property
    def given(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.value is not None]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Lines:
    title: str
    lines: Sequence[str]
    warning: bool = False


Block = Facts | Table | Lines


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    appendix: Sequence[Block] = ()
    """The appendix follows the figures, where there are any."""
    lead: Sequence[Block] = ()
    """The lead comes before the blocks, and fits one screen."""
    parts: Sequence[object] = ()
    """The pages of these results follow this one, as a chiller's vessels follow it."""

    @property
    def body(self) -> list[Block]:
        return shown([*self.lead, *self.blocks, *self.appendix])

    def first_screen(self) -> Page:
        """The page cut down to its lead. One that has no lead keeps its first block and its warnings."""
        warnings = [block for block in self.body[1:] if isinstance(block, Lines) and block.warning]
        return replace(self, lead=self.lead or [*self.body[:1], *warnings], blocks=(), appendix=(), parts=())


def shown(blocks: Iterable[Block]) -> list[Block]:
    """The blocks that have something in them."""
    return [block for block in blocks if not _is_empty(block)]


def _is_empty(block: Block) -> bool:
    if isinstance(block, Facts):
        return not block.given
    if isinstance(block, Table):
        return not block.rows
    return not block.lines


def in_bands(blocks: Iterable[Block], across: int) -> Iterator[list[Facts] | Table | Lines]:
    """The blocks in order, with neighbouring Facts gathered into lists of up to `across` that stand side by side."""
    for _, group in itertools.groupby(blocks, lambda block: isinstance(block, Facts)):
        run = list(group)
        facts = [block for block in run if isinstance(block, Facts)]
        for start in range(0, len(facts), across):
            yield facts[start : start + across]
        yield from (block for block in run if not isinstance(block, Facts))


def words(text: str, display: Display) -> str:
    """The text on one printable line, with its marked quantities in the display's units."""
    return printable_line(display.render(text))


def unit_of(kind: str | None, display: Display) -> str:
    return "" if kind in (None, "count") else display.unit(kind or "")


def cell_text(value: Cell, kind: str | None, digits: int, display: Display) -> str:
    if isinstance(value, str):
        return words(value, display)
    if value is None or math.isnan(value):
        return "-"
    return f"{value:.0f}" if kind == "count" else display.number(value, kind or "number", digits)


def facts_text(block: Facts, display: Display) -> tuple[str, list[tuple[str, str]]]:
    """The title, and each label with its value. A unit that several facts all share is moved into the title."""
    units = [fact.unit_in(display) for fact in block.given]
    title = words(block.title, display)
    if len(units) > 1 and len(set(units)) == 1 and units[0]:
        title = f"{title}, {units[0]}"
        units = [""] * len(units)
    pairs = []
    for fact, unit in zip(block.given, units, strict=True):
        value = cell_text(fact.value, fact.kind, fact.digits, display)
        pairs.append((fact.label, f"{value} {unit}".rstrip()))
    return title, pairs


def warnings_block(warnings: Iterable[Notice], title: str = "Warnings") -> Lines:
    """Warnings with one cause are shown as one."""
    by_cause: dict[object, list[Notice]] = {}
    for place, notice in enumerate(warnings):
        by_cause.setdefault(notice._cause or place, []).append(notice)
    return Lines(title, [_one_warning(notices) for notices in by_cause.values()], warning=True)


def _one_warning(notices: Sequence[Notice]) -> str:
    first, *others = notices
    text = first._template or first.message
    if others:
        subjects = " and the ".join(notice._subject for notice in others)
        text += f" The same cause puts the {subjects} out of range."
    codes = ", ".join(notice.code for notice in notices)
    return f"{text} [{codes}]"
