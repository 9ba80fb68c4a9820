"""A report before it has a medium. The terminal, the HTML page and the workbook all show the same one.

Values are in SI, and text may hold marked quantities; each medium converts them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hxdesign.errors import printable, printable_line
from hxdesign.results.record import Notice
from hxdesign.units.display import Display

Cell = str | float | None


class Column(NamedTuple):
    label: str
    kind: str | None = None
    """None for text, and `count` for whole numbers."""
    digits: int = 4
    detail: bool = False
    """Left out of a terminal, for width."""


class Fact(NamedTuple):
    label: str
    value: Cell
    kind: str | None = None
    digits: int = 4
    unit: str = ""
    """Where its kind has none, as with money."""

    def unit_in(self, display: Display) -> str:
        return printable(self.unit) or unit_of(self.kind, display)


@dataclass(frozen=True)
class Facts:
    """Half a page wide."""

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
    """Follows the figures, where there are any."""
    lead: Sequence[Block] = ()
    """Comes first, and fits one screen."""
    parts: Sequence[object] = ()
    """Results whose own pages follow."""

    @property
    def body(self) -> list[Block]:
        return shown([*self.lead, *self.blocks, *self.appendix])

    def first_screen(self) -> Page:
        """With no lead, it is the first block and the warnings."""
        warnings = [block for block in self.body[1:] if isinstance(block, Lines) and block.warning]
        return replace(self, lead=self.lead or [*self.body[:1], *warnings], blocks=(), appendix=(), parts=())


def shown(blocks: Iterable[Block]) -> list[Block]:
    return [
        block
        for block in blocks
        if (block.given if isinstance(block, Facts) else block.rows if isinstance(block, Table) else block.lines)
    ]


def words(text: str, display: Display) -> str:
    return printable_line(display.render(text))


def unit_of(kind: str | None, display: Display) -> str:
    return "" if kind in (None, "count") else display.unit(kind or "")


def cell_text(value: Cell, kind: str | None, digits: int, display: Display) -> str:
    if isinstance(value, str):
        return words(value, display)
    if value is None or value != value:
        return "-"
    return f"{value:.0f}" if kind == "count" else display.number(value, kind or "number", digits)


def facts_text(block: Facts, display: Display) -> tuple[str, list[tuple[str, str]]]:
    """The title, and each label with its value. Of two or more, a unit that all share goes into the title."""
    units = [fact.unit_in(display) for fact in block.given]
    title = words(block.title, display)
    if len(set(units)) == 1 < len(units) and units[0]:
        title, units = f"{title}, {units[0]}", [""] * len(units)
    values = (cell_text(fact.value, fact.kind, fact.digits, display) for fact in block.given)
    return title, [
        (fact.label, f"{value} {unit}".rstrip()) for fact, value, unit in zip(block.given, values, units, strict=True)
    ]


def warnings_block(warnings: Iterable[Notice], title: str = "Warnings") -> Lines:
    """Warnings with one cause are shown as one."""
    by_cause: dict[object, list[Notice]] = {}
    for place, notice in enumerate(warnings):
        by_cause.setdefault(notice._cause or place, []).append(notice)
    return Lines(title, [_one_warning(notices) for notices in by_cause.values()], warning=True)


def _one_warning(notices: Sequence[Notice]) -> str:
    first, *others = notices
    also = f" The same cause puts the {' and the '.join(notice._subject for notice in others)} out of range." * bool(
        others
    )
    return f"{first._template or first.message}{also} [{', '.join(notice.code for notice in notices)}]"
