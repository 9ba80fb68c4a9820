"""The one reader of tables, as rigs and spreadsheets save them: finds the header, units and numbers."""

from __future__ import annotations

import difflib
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import InputError, Problem, quoted, refuse
from hxdesign.files.grids import UNSAVED, Cell, Grid, Row, read_grids
from hxdesign.files.headers import Column, Headers, Match, bare
from hxdesign.units.expressions import doubt_about
from hxdesign.units.kinds import KINDS
from hxdesign.units.numbers import decimal_mark, split_number, tidy
from hxdesign.units.values import to_si

# The header is sought in this many filled rows.
HEADER_WITHIN = 200
# A note names no more than this many of the columns that were not used.
_MOST_NAMED = 20
_BLANK = {"", "-", "--", "—", "n/a", "na", "null", "none"}
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?|#+")
_PLAIN = re.compile(r"-?\d{1,12}(\.\d{1,17})?", re.ASCII)
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|mean|average|avg|min|max|std ?dev)\.?:?", re.IGNORECASE)


@dataclass(frozen=True)
class _Found:
    """A known column as this table has it: where it stands, its unit, and its decimal mark."""

    column: Column
    position: int
    unit: str
    is_guess: bool
    decimal: str | None = None


@dataclass(frozen=True)
class Table:
    """The rows under a table's header, and the known columns that were found in it."""

    file: str
    header_line: int
    rows: list[Row]
    found: Mapping[str, _Found]
    notes: tuple[str, ...]
    """These say what was passed over, for the caller to show."""
    header: list[Cell]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.found

    def line(self, row: int) -> int:
        return self.rows[row][0]

    def is_empty(self, name: str) -> bool:
        return all(str(_at(cells, self.found[name].position)).lower() in (*_BLANK, "#n/a") for _, cells in self.rows)

    def text(self, row: int, name: str) -> str | None:
        """Give a cell as a spec would hold it, with its unit, or None if it is empty."""
        found = self.found[name]
        cell = _at(self.rows[row][1], found.position)
        if cell == UNSAVED:
            fix = "open the workbook in a spreadsheet and save it, so that it holds the results"
            raise refuse("is a formula with no saved value", fix, name, self.file, self.line(row))
        if isinstance(cell, str) and _SPREADSHEET_ERROR.fullmatch(cell.upper()):
            raise refuse(
                f"{quoted(cell)} is a spreadsheet's error", "mend the cell's formula", name, self.file, self.line(row)
            )
        if found.column.kind is None and not (found.unit and (_is_number(cell) or cell in _BLANK)):
            return (f"{cell:.15g}" if isinstance(cell, float) else cell) or None
        if isinstance(cell, str) and cell.lower() in _BLANK:
            return None
        if isinstance(cell, str) and cell.isalpha() and found.column.reads(cell):
            return cell
        try:
            number, unit = (cell, "") if isinstance(cell, float) else split_number(cell, found.decimal)
            if found.decimal is None and isinstance(cell, str) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell):
                fix = f"write {cell.replace('.', '')} or {cell}0"
                raise refuse(f"{quoted(cell)} is ambiguous: the point may group thousands in this file", fix)
        except InputError as error:
            raise self._located(error, row, name) from None
        return f"{repr(number).removesuffix('.0')} {unit or found.unit}".strip()

    def number(self, row: int, name: str) -> float | None:
        """Give a cell in SI, or None if it is empty."""
        text = self.text(row, name)
        try:
            return None if text is None else to_si(text, self.found[name].column.kind or "number")
        except InputError as error:
            raise self._located(error, row, name) from None

    def numbers(self, name: str, read: Callable[[str], float]) -> tuple[Array, dict[int, InputError]]:
        """Read a long column quickly, and give its values and its faults by row.

        A value is NaN where the cell is empty or faulty. `read` must be linear, because plain numbers are converted all
        at once, by the line through two of its values.
        """
        found = self.found[name]
        faults = {}
        values = np.full(len(self), np.nan)
        is_plain = np.zeros(len(self), bool)
        for row, (_, cells) in enumerate(self.rows):
            cell = _at(cells, found.position)
            if found.unit and (isinstance(cell, float) or (found.decimal == "." and _PLAIN.fullmatch(cell))):
                values[row] = float(cell)
                is_plain[row] = True
                continue
            try:
                if text := self.text(row, name):
                    values[row] = read(text)
            except InputError as error:
                faults[row] = self._located(error, row, name)
        if is_plain.any():
            at_zero = read(f"0 {found.unit}")
            at_thousand = read(f"1000 {found.unit}")
            values[is_plain] = at_zero + values[is_plain] * (at_thousand - at_zero) / 1000
        return values, faults

    def require(self, names: Iterable[str], columns: Iterable[Column]) -> None:
        examples = {column.name: column.example for column in columns}
        problems = [
            Problem("this column is missing", f"add '{examples[name]}'", name, self.file, self.header_line)
            for name in names
            if name not in self
        ]
        if problems:
            raise InputError(*problems)

    def refusal(self, message: str, fix: str, name: str) -> InputError:
        """Make an error about a whole column, which points to the header's line."""
        return refuse(message, _with_encoding(fix, self.header), name, self.file, self.header_line)

    def _located(self, error: InputError, row: int, name: str) -> InputError:
        return InputError(*(replace(p, field=name, file=self.file, line=self.line(row)) for p in error.problems))


def read_table(path: Path, columns: Iterable[Column] | Headers) -> Table:
    """Read the known `columns` of a CSV file or a workbook. Other columns are passed over, and noted."""
    known = columns if isinstance(columns, Headers) else Headers(columns)
    grid, header_line = _choose_grid(read_grids(path), known, str(path))
    body = [(line, cells) for line, cells in _filled(grid) if line >= header_line]
    _, header = body.pop(0)
    found, notes = _read_header(header, known, str(path), header_line)
    if body and _holds_units(body[0][1], found):
        _, units = body.pop(0)
        found = {name: replace(f, unit=f.unit or bare(str(_at(units, f.position)))) for name, f in found.items()}
    kept = []
    for line, cells in body:
        # A logger that is restarted writes its header and its units again.
        if cells == header or _holds_units(cells, found, same=True):
            continue
        if _is_remark(cells, found):
            notes.append(f"line {line} is a remark or a total, and was passed over")
        elif grid.delimiter and any(cell != "" for cell in cells[len(header) :]):
            fix = f"put quotes round cells that hold {grid.delimiter!r}, or save with another delimiter"
            raise refuse("this row has more cells than the header", fix, file=str(path), line=line)
        else:
            kept.append((line, cells))
    if not kept:
        raise refuse("has no rows under its header", "add the data", file=str(path), line=header_line)
    for name in sorted(known.optional & found.keys() - known.named.keys()):
        if not found[name].unit and known.is_of_a_log and _lacks_units(found[name], kept):
            head = quoted(header[found.pop(name).position])
            notes.append(
                f"{head} has no unit, and was passed over; if it is {name}, name it and its unit with --column"
            )
    guessed = [f"{quoted(header[each.position])} as {name}" for name, each in found.items() if each.is_guess]
    if guessed:
        notes.insert(0, f"read {', '.join(guessed)}")
    _check_units(found, kept, str(path), header_line, header if known.is_of_a_log else None)
    for each in found.values():
        if doubt := doubt_about(each.unit, each.column.kind):
            notes.append(doubt)
    return Table(str(path), header_line, kept, _with_decimal_marks(found, kept, grid), tuple(notes), header)


def _is_remark(cells: list[Cell], found: Mapping[str, _Found]) -> bool:
    """Whether a row is a comment, a total or a lone note, and so holds no data."""
    first = str(cells[0])
    # A spreadsheet's #DIV/0! is a faulty cell, not a comment.
    if _SPREADSHEET_ERROR.fullmatch(first):
        return False
    if first.startswith("#"):
        return True
    if _is_number(cells[0]) or any(each.position == 0 and each.column.reads(first) for each in found.values()):
        return False
    stands_alone = len(found) > 1 and all(cell == "" for cell in cells[1:])
    return stands_alone or bool(_SUMMARY.fullmatch(first))


def _looks_garbled(text: str) -> bool:
    """Text in an encoding that we do not read comes out as runs of accents and signs, which no language has."""
    return bool(re.search(r"[\x80-\xff\u02b9-\u03bc\u2044]{4}", text) and re.search("[À-ÿ]", text))


def _with_encoding(fix: str, cells: list[Cell]) -> str:
    """Put a hint about the file's encoding before a fix, if some cell suggests that it is the cause."""
    if any(_looks_garbled(str(cell)) for cell in cells):
        return f"its encoding looks like GBK, Shift JIS or Windows-1251, so save it as 'CSV UTF-8'; then {fix}"
    return fix


def _at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def _filled(grid: Grid) -> Iterator[Row]:
    for line, cells in grid.rows():
        clean = [_clean(cell) if isinstance(cell, str) else cell for cell in cells]
        if any(cell != "" for cell in clean):
            yield line, clean


def _clean(cell: str) -> str:
    """Strip a cell of its padding, and of the marks that make a spreadsheet keep a number as text."""
    text = " ".join(tidy(cell.replace("\u200b", "")).split())
    return re.sub(r"""^="(.*)"$|^'(.*?)'?$""", lambda match: match[1] or match[2] or "", text)


def _choose_grid(grids: list[Grid], known: Headers, name: str) -> tuple[Grid, int]:
    """Choose the sheet or the delimiter, and the line, at which the most headers are known."""
    candidates = []
    failure = None
    seen: list[Cell] = []
    for grid in grids:
        try:
            head = list(itertools.islice(_filled(grid), HEADER_WITHIN))
        except InputError as error:
            failure = error
            continue
        seen += [cell for _, cells in head for cell in cells]
        scores = {line: sum(bool(known.match(cell)) for cell in cells) for line, cells in head}
        if scores:
            # Of lines that tie, the first is taken.
            line = max(scores, key=scores.__getitem__)
            candidates.append((scores[line], grid, line))
    best = max((score for score, _, _ in candidates), default=0)
    if not best:
        examples = ", ".join(f"'{c.example}'" for c in list(known.columns.values())[:3])
        fix = f"use headers like {examples}"
        if known.is_of_a_log:
            fix += ", or name each with --column"
        raise failure or refuse("has no header that names a known column", _with_encoding(fix, seen), "", name, 1)
    winners = [(grid, line) for score, grid, line in candidates if score == best]
    if len(winners) > 1 and winners[0][0].sheet:
        sheets = " and ".join(quoted(grid.sheet) for grid, _ in winners)
        raise refuse(f"the sheets {sheets} each hold such a table", "keep one, or hide the others", file=name)
    return winners[0]


def _read_header(header: list[Cell], known: Headers, name: str, line: int) -> tuple[dict[str, _Found], list[str]]:
    """Find the known columns in a header, and note the others. A guess gives way to a certain match."""
    matches = {position: match for position, cell in enumerate(header) if (match := known.match(cell))}
    certain = {match.column.name for match in matches.values() if not match.is_guess}
    matches = {
        position: match for position, match in matches.items() if not match.is_guess or match.column.name not in certain
    }
    found: dict[str, _Found] = {}
    for position, match in matches.items():
        if other := found.get(match.column.name):
            raise _given_twice(match, str(header[other.position]), str(header[position]), name, line)
        found[match.column.name] = _Found(match.column, position, match.unit, match.is_guess)
    for column in known.named.keys() - found.keys():
        fix = "write the header as the file has it, then any unit in square brackets"
        raise refuse(f"no header is {quoted(known.named[column])}", _with_encoding(fix, header), column, name, line)
    unknown = [str(cell) for position, cell in enumerate(header) if position not in matches and cell != ""]
    absent = sorted(column for column in known.columns.keys() - found.keys() if len(column) > 8)
    for cell in unknown:
        without_unit = re.split(r"[\[(]", cell)[0].strip().lower()[:100]
        for meant in difflib.get_close_matches(without_unit, absent, n=1, cutoff=0.9):
            fix = f"write '{meant}', or give it a name less like that to have it passed over"
            raise refuse(f"the column {quoted(cell)} looks misspelt", fix, file=name, line=line)
    if not unknown:
        return found, []
    note = "columns not used: " + ", ".join(map(quoted, unknown[:_MOST_NAMED]))
    if len(unknown) > _MOST_NAMED:
        note += " and more"
    return found, [note]


def _given_twice(match: Match, first: str, second: str, name: str, line: int) -> InputError:
    if not match.is_guess:
        return refuse("this column is given twice", "keep one of them", match.column.name, name, line)
    fix = f"name the right one with --column '{match.column.name}=HEADER'"
    return refuse(f"could be {quoted(first)} or {quoted(second)}", fix, match.column.name, name, line)


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.match(r"[+-]? ?[.,]?\d", cell))


def _holds_units(cells: list[Cell], found: Mapping[str, _Found], same: bool = False) -> bool:
    """Whether a row gives units and no numbers. With `same`, they must be the units that are already known."""
    pairs = [(_at(cells, f.position), f) for f in found.values() if f.column.kind]
    if any(_is_number(cell) for cell, _ in pairs):
        return False
    if same:
        return any(f.unit for _, f in pairs) and all(bare(str(cell)) == f.unit for cell, f in pairs)
    return any(f.column.takes(bare(str(cell))) for cell, f in pairs)


def _check_units(found: Mapping[str, _Found], rows: list[Row], name: str, line: int, header: list[Cell] | None) -> None:
    """Refuse columns whose unit is wrong or missing.

    A log passes its `header`, so that the fix can show how to name a column and its unit without changing the file.
    """
    problems = []
    for f in found.values():
        kind = f.column.kind
        if kind is None:
            continue
        fix = f"write the header like '{f.column.example}'"
        if header:
            fix = f"give it with --column '{f.column.name}={header[f.position]} [UNIT]', in the unit that the log has"
        if f.unit and not f.column.takes(f.unit):
            problems.append(Problem(f"{quoted(f.unit)} is not a unit of {kind}", fix, f.column.name, name, line))
        elif not f.unit and KINDS[kind].base and _lacks_units(f, rows):
            problems.append(Problem("this column has no unit", fix, f.column.name, name, line))
    if problems:
        raise InputError(*problems)


def _lacks_units(found: _Found, rows: list[Row]) -> bool:
    """Whether some cell of a column is a bare number other than zero."""
    texts = (str(_at(cells, found.position)) for _, cells in rows)
    return any(re.fullmatch(r"[-+\d.,eE ]*\d", text) and re.search("[1-9]", text) for text in texts)


def _with_decimal_marks(found: Mapping[str, _Found], rows: list[Row], grid: Grid) -> dict[str, _Found]:
    """Give each column its decimal mark: the one that its own cells prove, or else the one that the file proves."""
    proven = {}
    for name, f in found.items():
        if f.column.kind or f.unit:
            column = (_at(cells, f.position) for _, cells in rows)
            proven[name] = {decimal_mark(cell) for cell in column if isinstance(cell, str)} - {None}
    anywhere = set().union(*proven.values())
    marked = {}
    for name, f in found.items():
        marks = proven.get(name) or anywhere
        if not marks and grid.delimiter != ";":
            # Nothing proves a mark: a point is taken as one, and a comma stays ambiguous.
            commas = any("," in str(_at(cells, f.position)) for _, cells in rows)
            marks = set() if commas else {"."}
        marked[name] = replace(f, decimal=next(iter(marks)) if len(marks) == 1 else None)
    return marked
