"""Several designs of one kind, with how each differs from the first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Page, Table, cell_text, unit_of
from hxdesign.units.display import Display

# A change in one of these kinds is shown as a difference, of the kind given here. Any other is shown as a share.
_BY_DIFFERENCE = {"temperature": "temperature difference", "fraction": "fraction", "count": "count"}


class Compared(NamedTuple):
    name: str
    result: Any
    page: Page
    stated: dict[str, str]
    """Each value that its spec states, as it was written, by its label."""


def _facts(page: Page) -> dict[str, dict[str, Fact]]:
    """The facts on a page's first screen, by the title of their block and then by their label."""
    lead = (block for block in page.lead if isinstance(block, Facts))
    # A label may carry a load or a count of passes after its comma.
    return {block.title: {fact.label.partition(",")[0]: fact for fact in block.given} for block in lead}


def _cell(fact: Fact | None, first: Fact | None, display: Display) -> Cell:
    """A fact's value, with its change from the first design's in brackets."""
    if fact is None:
        return None
    text = f"{cell_text(fact.value, fact.kind, fact.digits, display)} {fact.unit_in(display)}".rstrip()
    if not first or not isinstance(fact.value, int | float) or not isinstance(first.value, int | float):
        return text
    if not first.value:
        return text
    change = fact.value - first.value
    if fact.kind in _BY_DIFFERENCE:
        size, kind = abs(change), _BY_DIFFERENCE[fact.kind]
    else:
        size, kind = abs(change / first.value), "fraction"
    if size < 5e-4:
        return text
    sign = "+" if change > 0 else "-"
    digits = 3 if kind == "temperature difference" else 4
    return f"{text} ({sign}{cell_text(size, kind, digits, display)} {unit_of(kind, display)})"


def _all_keys(mappings: Sequence[dict[str, Any]]) -> list[str]:
    """Each key that any of them has, once and in order."""
    return list(dict.fromkeys(key for mapping in mappings for key in mapping))


def side_by_side(designs: Sequence[Compared], display: Display) -> Page:
    """A page with a column for each design."""
    names = [design.name for design in designs]
    typed = [design.stated for design in designs]
    columns = [Column(""), *map(Column, names)]
    differences = []
    for key in _all_keys(typed):
        values = [own.get(key) for own in typed]
        if len(set(values)) > 1:
            differences.append([key, *values])
    blocks: list[Block] = [Table("Where the specs differ", columns, differences)]

    facts = [_facts(design.page) for design in designs]
    for title in _all_keys(facts):
        found = [own.get(title, {}) for own in facts]
        rows = []
        for label in _all_keys(found):
            first = found[0].get(label)
            rows.append([label, *(_cell(own.get(label), first, display) for own in found)])
        blocks.append(Table(title, columns, rows))

    warned = []
    for name, result, _, _ in designs:
        codes = dict.fromkeys(warning.code for warning in result.warnings)
        if codes:
            warned.append(f"{name}: {', '.join(codes)}")
    blocks.append(Lines("Warnings", warned, warning=True))
    return Page("Pinned designs", f"In brackets is the difference from {names[0]}.", [], lead=blocks)
