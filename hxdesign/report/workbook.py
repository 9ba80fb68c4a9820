"""A result as a workbook: its pages laid out to print, and its data. Text stays text."""

from __future__ import annotations

import io
import itertools
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hxdesign.errors import printable
from hxdesign.report.page import Cell, Facts, Lines, Page, Table, unit_of, words
from hxdesign.report.pages import kind_of, page_of
from hxdesign.units.display import Display

# A printed sheet has this many columns of this many characters. A block of facts takes a third of them.
_COLUMNS, _WIDTH, _ACROSS = 12, 12.5, 3
_LINE = 135
_POINTS = 10
# A spreadsheet reads _x0041_ as the character of that code, unless its first underscore is written so too.
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class _Line(NamedTuple):
    cells: Sequence[Any]
    is_heading: bool = False


def _value(cell: Cell, kind: str | None, digits: int, display: Display) -> Any:
    """Numbers stay numbers, with two figures more than a page shows."""
    if isinstance(cell, str):
        return words(cell, display)
    if cell is None or not math.isfinite(cell):
        return None
    return (
        round(cell)
        if kind in (None, "count", "money")
        else float(f"{display.convert(cell, kind or ''):.{digits + 2}g}")
    )


def _facts(blocks: Sequence[Facts], display: Display) -> Iterator[_Line]:
    yield _Line([cell for block in blocks for cell in (words(block.title, display), None, None, None)], True)
    for facts in itertools.zip_longest(*(block.given for block in blocks)):
        cells = [
            (f.label, None, _value(f.value, f.kind, f.digits, display), f.unit_in(display) or None) if f else [None] * 4
            for f in facts
        ]
        yield _Line(list(itertools.chain(*cells)))


def _table(block: Table, display: Display) -> Iterator[_Line]:
    # Text runs on over empty cells, so a column of text is given as many as it needs.
    body = [
        [_value(cell, c.kind, c.digits, display) for cell, c in zip(row, block.columns, strict=True)]
        for row in block.rows
    ]
    labels, units = [c.label for c in block.columns], [unit_of(c.kind, display) or None for c in block.columns]
    spans = [
        min(math.ceil(max(len(cell) for cell in column if isinstance(cell, str)) / (1.15 * _WIDTH)), 4) or 1
        for column in zip(labels, units, *body, strict=True)
    ]
    rows: list[Sequence[Any]] = [labels, *[units] * any(units), *body]
    for place, row in enumerate(rows):
        yield _Line(
            [each for cell, span in zip(row, spans, strict=True) for each in (cell, *[None] * (span - 1))], not place
        )


def _lines(page: Page, display: Display) -> Iterator[_Line]:
    yield _Line([words(page.title, display)], True)
    yield _Line([words(page.subtitle, display)])
    for are_facts, run in itertools.groupby(page.body, lambda block: isinstance(block, Facts)):
        blocks = list(run)
        facts = [block for block in blocks if isinstance(block, Facts)]
        for start in range(0, len(facts), _ACROSS):
            yield _Line([])
            yield from _facts(facts[start : start + _ACROSS], display)
        for block in () if are_facts else blocks:
            yield from (_Line([]), _Line([words(block.title, display)], True))
            if isinstance(block, Lines):
                yield from (
                    _Line([part]) for line in block.lines for part in textwrap.wrap(words(line, display), _LINE)
                )
            elif isinstance(block, Table):
                yield from _table(block, display)


def _printed(result: Any) -> Page:
    """A design's rows have a sheet of their own."""
    page = page_of(result)
    is_rows = [kind_of(result) == "Result" and block.title.startswith(("Rows", "Steps")) for block in page.appendix]
    return replace(page, appendix=[block for block, drop in zip(page.appendix, is_rows, strict=True) if not drop])


def workbook(result: Any, data: Iterable[Sequence[Any]], display: Display) -> bytes:
    """`data` are a header and rows."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    book = Workbook(write_only=True)
    fonts = [Font(name="Calibri", size=_POINTS, bold=bold) for bold in (False, True)]
    left = Alignment(horizontal="left")

    def add_sheet(title: str, lines: Iterable[_Line], is_data: bool = False) -> None:
        sheet = book.create_sheet(title)
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0
        sheet.page_setup.orientation = "landscape" if is_data else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.5
        sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = 1.45 * _POINTS, True
        for column in range(1, 50 if is_data else _COLUMNS + 1):
            sheet.column_dimensions[get_column_letter(column)].width = 20 if is_data else 0.85 * _WIDTH
        for values, is_heading in lines:
            cells = list(values)
            for place, value in enumerate(values):
                if isinstance(value, str):
                    cells[place] = WriteOnlyCell(sheet, _ESCAPE.sub("_x005F_", printable(value))[:32_000])
                    cells[place].data_type = "s"  # or a leading = would make a formula
                elif value is None or is_data:
                    continue
                else:
                    cells[place] = WriteOnlyCell(sheet, value)
                    cells[place].alignment = left
                cells[place].font = fonts[is_heading]
            sheet.append(cells)

    kind, page = kind_of(result), _printed(result)
    rows = (_Line(row, not place) for place, row in enumerate(data))
    if kind == "DataFrame":
        add_sheet("Data", rows, is_data=True)
    add_sheet("Datasheet" if kind.endswith("Result") else "Report", _lines(page, display))
    for part in page.parts:
        add_sheet(getattr(part, "kind", "").capitalize(), _lines(_printed(part), display))
    if kind != "DataFrame":
        add_sheet("Rows" if kind == "Result" else "Data", rows, is_data=True)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
