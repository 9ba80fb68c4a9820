"""Several designs of one kind, with how each differs from the first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Page, Table, cell_text, unit_of
from hxdesign.report.pages import page_of
from hxdesign.units.display import Display

# A change in one of these is no share of it.
_BY_DIFFERENCE = {"temperature": "temperature difference", "fraction": "fraction", "count": "count"}


def _facts(result: Any) -> dict[str, dict[str, Fact]]:
    lead = (block for block in page_of(result).lead if isinstance(block, Facts))
    # A label may carry a load or a count of passes after its comma.
    return {block.title: {fact.label.partition(",")[0]: fact for fact in block.given} for block in lead}


def _cell(fact: Fact | None, first: Fact | None, display: Display) -> Cell:
    if fact is None:
        return None
    text = f"{cell_text(fact.value, fact.kind, fact.digits, display)} {fact.unit_in(display)}".rstrip()
    if not first or not isinstance(fact.value, int | float) or not isinstance(first.value, int | float):
        return text
    change, kind = fact.value - first.value, _BY_DIFFERENCE.get(fact.kind or "")
    size = abs(change) if kind or not first.value else abs(change / first.value)
    shown = cell_text(size, kind or "fraction", 3 if kind == "temperature difference" else 4, display)
    is_nothing = size < 5e-4 or not first.value
    return (
        text if is_nothing else f"{text} ({'+' if change > 0 else '-'}{shown} {unit_of(kind or 'fraction', display)})"
    )


def side_by_side(
    names: Sequence[str], results: Sequence[Any], typed: Sequence[dict[str, str]], display: Display
) -> Page:
    """`typed` has each one's spec as it was written, by key."""
    columns, facts = [Column(""), *map(Column, names)], [_facts(result) for result in results]
    keys = [
        key for key in dict.fromkeys(key for own in typed for key in own) if len({own.get(key) for own in typed}) > 1
    ]
    blocks: list[Block] = [
        Table("Where the specs differ", columns, [[key, *(own.get(key) for own in typed)] for key in keys])
    ]
    for title in dict.fromkeys(title for own in facts for title in own):
        found = [own.get(title, {}) for own in facts]
        labels = dict.fromkeys(label for own in found for label in own)
        rows = [[label, *(_cell(own.get(label), found[0].get(label), display) for own in found)] for label in labels]
        blocks.append(Table(title, columns, rows))
    warned = [
        (name, ", ".join(dict.fromkeys(each.code for each in result.warnings)))
        for name, result in zip(names, results, strict=True)
    ]
    blocks.append(Lines("Warnings", [f"{name}: {codes}" for name, codes in warned if codes], warning=True))
    return Page("Pinned designs", f"In brackets is the difference from {names[0]}.", [], lead=blocks)
