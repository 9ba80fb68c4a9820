"""Results as files, by extension. Text stays text in a spreadsheet."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from hxdesign._atomic import write_atomically
from hxdesign.errors import printable, refuse
from hxdesign.report.page import Cell, Facts, Lines, Page, shown, unit_of, words
from hxdesign.report.pages import kind_of, page_of
from hxdesign.results.record import SCHEMA, plain
from hxdesign.units.display import Display

DATA_EXTENSIONS = (".xlsx", ".csv", ".json")
PAGE_EXTENSIONS = (".html", ".htm")
DRAWING_EXTENSIONS = (".dxf", ".svg", ".csv")
_LISTS = {"Result": "rows", "PartLoad": "points", "Fit": "points", "Calibration": "points", "Validation": "rows"}


def check_extension(path: Path, allowed: Sequence[str]) -> str:
    if path.suffix.lower() not in allowed:
        raise refuse("has no extension that can be written", f"end it in {' or '.join(allowed)}", file=str(path))
    return path.suffix.lower()


def save(result: Any, path: str | Path, units: str = "si") -> None:
    """Write any result, or a sweep's DataFrame, as .html, .xlsx, .csv or .json.

    `units` ("si" or "ip") applies to the page and the workbook's first sheet; data columns are always SI.
    """
    extension, display = check_extension(Path(path), (*PAGE_EXTENSIONS, *DATA_EXTENSIONS)), Display(units)
    content: str | bytes
    if extension in PAGE_EXTENSIONS:
        from hxdesign.report.html import document

        content = document(result, display)
    else:
        content = (
            to_json(result)
            if extension == ".json"
            else _csv(result)
            if extension == ".csv"
            else _workbook(result, display)
        )
    write_atomically(Path(path), content)


def to_json(result: Any) -> str:
    if isinstance(result, dict):
        data = result
    elif kind_of(result) == "DataFrame":
        header, *rows = _data(result)
        data = {"schema": SCHEMA, **result.attrs, "points": [dict(zip(header, row, strict=True)) for row in rows]}
    else:
        data = result.to_dict()
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def _data(result: Any) -> Iterator[Sequence[Any]]:
    """The result's main table: a header, then rows, in SI."""
    kind = kind_of(result)
    if kind in ("DataFrame", "Comparison"):
        frame = result if kind == "DataFrame" else result.to_frame()
        yield list(frame.columns)
        for row in frame.itertuples(index=False):
            yield [plain(value) for value in row]
        return
    data = result.to_dict()
    records = (
        data["elasticities"] + data["sobol"]
        if kind == "Sensitivity"
        else data[_LISTS[kind]]
        if kind in _LISTS
        else [data]
    )
    named = [{"name": data["name"]} | record if data.get("name") else record for record in records]
    header = list(dict.fromkeys(key for record in named for key in record))
    yield header
    for record in named:
        yield [", ".join(map(str, value)) if isinstance(value := record.get(key), list) else value for key in header]


def _csv(result: Any) -> str:
    def guarded(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = printable(value)
        return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([guarded(value) for value in row] for row in _data(result))
    # Excel needs the mark to read anything past ASCII; without such text it would only trouble other readers.
    return stream.getvalue() if stream.getvalue().isascii() else "\ufeff" + stream.getvalue()


def _sheet_rows(page: Page, display: Display) -> Iterator[tuple[bool, list[Any]]]:
    """Whether each row is a heading, and its cells, with numbers as numbers."""

    def value_of(cell: Cell, kind: str | None) -> Any:
        if isinstance(cell, str):
            return words(cell, display)
        if cell is None or not math.isfinite(cell):
            return None
        return float(f"{display.convert(cell, kind):.6g}") if kind not in (None, "count") and kind else round(cell)

    yield True, [words(page.title, display)]
    yield False, [words(page.subtitle, display)]
    for block in shown([*page.blocks, *page.appendix]):
        yield False, []
        yield True, [words(block.title, display)]
        if isinstance(block, Facts):
            yield from ((False, [f.label, value_of(f.value, f.kind), unit_of(f.kind, display)]) for f in block.given)
        elif isinstance(block, Lines):
            yield from ((False, [words(line, display)]) for line in block.lines)
        else:
            yield (
                True,
                [f"{c.label} [{unit}]" if (unit := unit_of(c.kind, display)) else c.label for c in block.columns],
            )
            yield from (
                (False, [value_of(cell, c.kind) for cell, c in zip(row, block.columns, strict=True)])
                for row in block.rows
            )


def _workbook(result: Any, display: Display) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)

    def add_sheet(title: str, rows: Iterable[tuple[bool, Sequence[Any]]], first_width: int) -> None:
        sheet = book.create_sheet(title)
        for column in range(1, 50):
            sheet.column_dimensions[get_column_letter(column)].width = first_width if column == 1 else 22
        for heading, values in rows:
            cells = list(values)
            for place, value in enumerate(values):
                if isinstance(value, str):
                    cells[place] = WriteOnlyCell(sheet, printable(value)[:32_000])
                    cells[place].data_type = "s"  # or a leading = would make a formula
                    if heading:
                        cells[place].font = bold
            sheet.append(cells)

    kind = kind_of(result)
    data = ((place == 0, row) for place, row in enumerate(_data(result)))
    sheets = [
        ("Datasheet" if kind == "Result" else "Report", _sheet_rows(page_of(result), display), 32),
        ("Rows" if kind == "Result" else "Data", data, 22),
    ]
    for sheet in reversed(sheets) if kind == "DataFrame" else sheets:
        add_sheet(*sheet)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
