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
from hxdesign.report.page import Cell, Facts, Page, Table, in_bands, unit_of, words
from hxdesign.report.pages import kind_of, page_of
from hxdesign.units.display import Display

# A printed sheet has this many columns.
_COLUMNS = 12
# Each of them holds about this many characters.
_WIDTH = 12.5
# This many blocks of facts stand side by side, each in four columns.
_ACROSS = 3
# A line of text is wrapped at this many characters.
_LINE = 135
_FONT_POINTS = 10
# This is Excel's code for the size of paper.
_A4 = 9
# Excel refuses a cell of more than 32,767 characters.
_LONGEST_TEXT = 32_000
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
    if kind is None or kind in ("count", "money"):
        return round(cell)
    return float(f"{display.convert(cell, kind):.{digits + 2}g}")


def _facts(blocks: Sequence[Facts], display: Display) -> Iterator[_Line]:
    """The blocks side by side. A label runs on over two columns, and the value and the unit take one each."""
    titles: list[Any] = []
    for block in blocks:
        titles += [words(block.title, display), None, None, None]
    yield _Line(titles, is_heading=True)
    for facts in itertools.zip_longest(*(block.given for block in blocks)):
        cells: list[Any] = []
        for fact in facts:
            if fact is None:
                cells += [None, None, None, None]
            else:
                value = _value(fact.value, fact.kind, fact.digits, display)
                cells += [fact.label, None, value, fact.unit_in(display) or None]
        yield _Line(cells)


def _table(block: Table, display: Display) -> Iterator[_Line]:
    rows: list[Sequence[Any]] = [[column.label for column in block.columns]]
    units = [unit_of(column.kind, display) or None for column in block.columns]
    if any(units):
        rows.append(units)
    for row in block.rows:
        pairs = zip(row, block.columns, strict=True)
        rows.append([_value(cell, column.kind, column.digits, display) for cell, column in pairs])
    spans = [_span(column) for column in zip(*rows, strict=True)]
    for place, row in enumerate(rows):
        cells = []
        for cell, span in zip(row, spans, strict=True):
            cells += [cell] + [None] * (span - 1)
        yield _Line(cells, is_heading=place == 0)


def _span(column: Sequence[Any]) -> int:
    """Text runs on over empty cells, so a table's column is given as many of the sheet's as it needs, up to four."""
    longest = max(len(cell) for cell in column if isinstance(cell, str))
    return min(math.ceil(longest / (1.15 * _WIDTH)), 4) or 1


def _lines(page: Page, display: Display) -> Iterator[_Line]:
    yield _Line([words(page.title, display)], is_heading=True)
    yield _Line([words(page.subtitle, display)])
    for band in in_bands(page.body, _ACROSS):
        yield _Line([])
        if isinstance(band, list):
            yield from _facts(band, display)
            continue
        yield _Line([words(band.title, display)], is_heading=True)
        if isinstance(band, Table):
            yield from _table(band, display)
        else:
            for line in band.lines:
                yield from (_Line([part]) for part in textwrap.wrap(words(line, display), _LINE))


def _printed(result: Any) -> Page:
    """The result's page as it is printed. A design's rows are left out, since they have a sheet of their own."""
    page = page_of(result)
    if kind_of(result) != "Result":
        return page
    return replace(page, appendix=[block for block in page.appendix if not block.title.startswith(("Rows", "Steps"))])


def workbook(result: Any, data: Iterable[Sequence[Any]], display: Display) -> bytes:
    """The bytes of an .xlsx file. `data` is the result's main table, with its header first."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    book = Workbook(write_only=True)
    regular = Font(name="Calibri", size=_FONT_POINTS, bold=False)
    bold = Font(name="Calibri", size=_FONT_POINTS, bold=True)
    left = Alignment(horizontal="left")

    def add_sheet(title: str, lines: Iterable[_Line], is_data: bool = False) -> None:
        sheet = book.create_sheet(title)
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize = _A4
        sheet.page_setup.fitToHeight = 0  # one page wide, and as many long as it takes
        sheet.page_setup.orientation = "landscape" if is_data else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.5
        sheet.sheet_format.defaultRowHeight = 1.45 * _FONT_POINTS
        sheet.sheet_format.customHeight = True
        for column in range(1, 50 if is_data else _COLUMNS + 1):
            sheet.column_dimensions[get_column_letter(column)].width = 20 if is_data else 0.85 * _WIDTH
        for values, is_heading in lines:
            cells = list(values)
            for place, value in enumerate(values):
                if isinstance(value, str):
                    cells[place] = WriteOnlyCell(sheet, _ESCAPE.sub("_x005F_", printable(value))[:_LONGEST_TEXT])
                    cells[place].data_type = "s"  # or a leading = would make a formula
                elif value is None or is_data:
                    continue
                else:
                    cells[place] = WriteOnlyCell(sheet, value)
                    cells[place].alignment = left
                cells[place].font = bold if is_heading else regular
            sheet.append(cells)

    kind = kind_of(result)
    page = _printed(result)
    rows = (_Line(row, is_heading=place == 0) for place, row in enumerate(data))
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
