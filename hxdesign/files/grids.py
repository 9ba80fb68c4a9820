"""A CSV file or a workbook as grids of cells, before anything is known of their meaning."""

from __future__ import annotations

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hxdesign.errors import refuse
from hxdesign.files.text import decode, read_bytes

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 500
# This stands for a formula that was saved without its result, as scripts write them.
UNSAVED = "#UNSAVED!"
# The two kinds of workbook start with these bytes.
_XLSX_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
Cell = str | float
# A row is its line number and its cells.
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """One way to see the file: a sheet, or the text split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    delimiter: str = ""


def read_grids(path: Path) -> list[Grid]:
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(_XLSX_SIGNATURE):
        return _sheets(data, str(path))
    if data.startswith(_XLS_SIGNATURE):
        return _old_sheets(data, str(path))
    text = decode(data, str(path))
    if text.count("\n") > MAX_ROWS:
        raise _too_large(str(path))
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiters = declared[1] if declared else "\t;|,"
    return [Grid(partial(_text_rows, text, mark, str(path)), delimiter=mark) for mark in delimiters]


def _too_large(name: str) -> Exception:
    limit = f"{MAX_ROWS} rows, {MAX_COLUMNS} columns or {MAX_UNPACKED_BYTES / 1e6:g} MB unpacked"
    return refuse(f"is over the limit of {limit}", "split the table", file=name)


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                raise _too_large(name)
            yield line, list(cells[:MAX_COLUMNS])
            line = reader.line_num + 1
    except csv.Error as error:
        raise refuse(f"is not a table ({error})", "check the quotes", file=name, line=line) from None


def _sheets(data: bytes, name: str) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if _has_formulas(data) else None
    except Exception:  # openpyxl passes on whatever zip and XML parsing raise
        raise _damaged(name) from None
    if unpacked > MAX_UNPACKED_BYTES:
        raise _too_large(name)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [
        Grid(partial(_sheet_rows, sheet, formulas[sheet.title] if formulas else None, name), sheet=sheet.title)
        for sheet in visible
    ]


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (part for part in archive.namelist() if "worksheets/" in part)
        return any(re.search(rb"<(\w+:)?f[ >/]", archive.read(part)) for part in sheets)


def _old_sheets(data: bytes, name: str) -> list[Grid]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        sheets = {
            sheet.name: [(row + 1, [_old_cell(cell, book) for cell in sheet.row(row)]) for row in range(sheet.nrows)]
            for sheet in book.sheets()
            if not sheet.visibility
        }
    except Exception:  # xlrd passes on whatever a damaged file makes it raise
        fix = "remove any password, or save it as .xlsx or CSV"
        raise refuse("is not a readable .xls workbook", fix, file=name) from None
    return [Grid(rows.__iter__, sheet=title) for title, rows in sheets.items()]


def _old_cell(cell: Any, book: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _number(cell.value, style and style.format_str)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)


def _number(value: float, style: str | None) -> Cell:
    """A cell that shows 75 % holds 0.75. As text, it cannot be scaled twice by a header's [%]."""
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", style or "")
    return f"{value * 100:.14e} %" if is_percent else float(value)


def _damaged(name: str) -> Exception:
    return refuse("is not a readable .xlsx workbook", "save it again as .xlsx or CSV", file=name)


def _sheet_rows(sheet: Any, formulas: Any, name: str) -> Iterator[Row]:
    """Yield the filled rows of a sheet. `formulas` is the same sheet as it was written, if it has any formulas."""
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # some programs record a wrong size
    rows = iter(sheet.iter_rows())
    written = iter(formulas.iter_rows()) if formulas else itertools.repeat(())
    for line in itertools.count(1):
        try:
            cells = [_cell(*pair) for pair in itertools.zip_longest(next(rows), next(written))]
        except StopIteration:
            return
        except Exception:  # as in _sheets: the XML is parsed as it is read
            raise _damaged(name) from None
        if any(cell != "" for cell in cells):
            if line > MAX_ROWS or any(cell != "" for cell in cells[MAX_COLUMNS:]):
                raise _too_large(name)
            yield line, cells[:MAX_COLUMNS]


def _cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None and cell.data_type == "n" and written is not None and written.data_type == "f":
        return UNSAVED
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, cell.number_format)
    return "" if value is None else str(value)
