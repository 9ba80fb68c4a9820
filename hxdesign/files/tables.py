"""The one reader of tables, as rigs and spreadsheets save them: finds the header, units and numbers."""

from __future__ import annotations

import difflib
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import InputError, Problem, quoted, refuse
from hxdesign.files.grids import UNSAVED, Cell, Grid, Row, read_grids
from hxdesign.files.headers import Basis, Column, Headers, Rivals, bare, name_and_unit
from hxdesign.units.expressions import doubt_about
from hxdesign.units.kinds import KINDS
from hxdesign.units.numbers import decimal_mark, split_number, tidy
from hxdesign.units.values import to_si

# The header is sought in this many filled rows.
HEADER_WITHIN = 200
NO_UNIT = "this column has no unit"
# A note names no more than this many of the columns that were not used.
_MOST_NAMED = 20
_WORDS_FOR = {"temperature": ("temp", "temperature", "tmp"), "mass flow": ("flow", "gpm")}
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
    basis: Basis
    decimal: str | None = None


class Unread(NamedTuple):
    """A known column of a log that could not be read."""

    why: str
    places: tuple[int, ...]
    """These are the positions of the headers that it could be."""
    is_refused: bool
    """A column that is optional, or known only by shorthand, is passed over. Any other stops the reading."""


@dataclass(frozen=True)
class Table:
    """The rows under a table's header, and the known columns that were found in it."""

    file: str
    header_line: int
    rows: list[Row]
    found: Mapping[str, _Found]
    """The further terms of a sum are under keys like 'power+1'."""
    remarks: tuple[int, ...]
    """These are the lines that hold no data."""
    header: list[str]
    units: list[Cell]
    """This is the row of units under the header, if there is one."""
    unread: Mapping[str, Unread]
    """A log's reader refuses all of these at once. For any other table there are none."""
    is_a_log: bool

    @property
    def notes(self) -> tuple[str, ...]:
        """These say how the table was read and what was passed over, for the caller to show."""
        notes = [f"read {self.guesses}"] if self.guesses else []
        if unused := [quoted(self.header[place]) for place in self.unused]:
            more = " and more" if len(unused) > _MOST_NAMED else ""
            notes.append(f"columns not used: {', '.join(unused[:_MOST_NAMED])}{more}")
        notes += [f"line {line} is a remark or a total, and was passed over" for line in self.remarks]
        return (*notes, *self.unusual_units)

    @property
    def guesses(self) -> str:
        """The headers that were known only by their words, each with its column."""
        return ", ".join(f"{quoted(self.heading(name))} as {name}" for name, each in self.found.items() if each.basis)

    @property
    def unusual_units(self) -> list[str]:
        return [doubt for each in self.found.values() if (doubt := doubt_about(each.unit, each.column.kind))]

    @property
    def unused(self) -> list[int]:
        """The positions of the columns that are not read."""
        used = {each.position for each in self.found.values()}
        return [place for place, text in enumerate(self.header) if text and place not in used]

    def heading(self, name: str) -> str:
        return self.header[self.found[name].position]

    def terms(self, name: str) -> list[str]:
        """The keys of the columns whose sum is this one. Most often that is its own alone."""
        return [key for key, each in self.found.items() if each.column.name == name]

    def holds(self, place: int, kind: str) -> bool:
        """Whether any column, known or not, has values of "temperature" or of "mass flow", by its unit or its words."""
        header = self.header[place]
        of_that_kind = Column("", kind)
        unit = name_and_unit(header, of_that_kind)[1] or self.unit_under(place)
        has_values = any(str(_at(cells, place)) for _, cells in self.rows)
        words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())
        return has_values and (of_that_kind.takes(unit) or any(word in _WORDS_FOR[kind] for word in words))

    def unit_under(self, place: int) -> str:
        return bare(str(_at(self.units, place)))

    def plain_numbers(self, place: int) -> list[float]:
        """A sample of the bare numbers in any column, to judge what it holds."""
        step = max(len(self) // 200, 1)
        texts = (str(_at(cells, place)).replace(",", ".") for _, cells in self.rows[::step])
        return [float(text) for text in texts if _PLAIN.fullmatch(text)]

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
            raise refuse("is a formula with no saved value", fix, found.column.name, self.file, self.line(row))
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

    def _located(self, error: InputError, row: int, name: str) -> InputError:
        field = self.found[name].column.name
        return InputError(*(replace(p, field=field, file=self.file, line=self.line(row)) for p in error.problems))


def read_table(path: Path, columns: Iterable[Column] | Headers) -> Table:
    """Read the known `columns` of a CSV file or a workbook. Other columns are passed over, and noted."""
    known = columns if isinstance(columns, Headers) else Headers(columns)
    grid, header_line = _choose_grid(read_grids(path), known, str(path))
    body = [(line, cells) for line, cells in _filled(grid) if line >= header_line]
    _, header_cells = body.pop(0)
    header = _texts(header_cells)
    places = known.places(header)
    found = _first_of_each(places)
    _refuse_misspelt(header, places, known, str(path), header_line)
    units: list[Cell] = []
    if body and (_holds_units(body[0][1], found) or (known.may_be_underlined and _is_a_rule(body[0][1]))):
        _, units = body.pop(0)
        found = {name: replace(f, unit=f.unit or bare(str(_at(units, f.position)))) for name, f in found.items()}
    kept = []
    remarks = []
    for line, cells in body:
        # A logger that is restarted writes its header and its units again.
        if cells in (header_cells, units) or _holds_units(cells, found, same=True):
            continue
        if _is_remark(cells, found):
            remarks.append(line)
        elif grid.delimiter and any(cell != "" for cell in cells[len(header) :]):
            fix = f"put quotes round cells that hold {grid.delimiter!r}, or save with another delimiter"
            raise refuse("this row has more cells than the header", fix, file=str(path), line=line)
        else:
            kept.append((line, cells))
    if not kept:
        raise refuse("has no rows under its header", "add the data", file=str(path), line=header_line)
    unread = _unread(places, found, kept, header, known)
    if unread and not known.is_of_a_log:
        problems = (
            Problem(each.why, _fix(each, known.columns[name]), name, str(path), header_line)
            for name, each in unread.items()
        )
        raise InputError(*problems)
    found = {key: each for key, each in found.items() if each.column.name not in unread}
    marked = _with_decimal_marks(found, kept, grid)
    return Table(str(path), header_line, kept, marked, tuple(remarks), header, units, unread, known.is_of_a_log)


def _texts(cells: list[Cell]) -> list[str]:
    return [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells]


def _is_a_rule(cells: list[Cell]) -> bool:
    """Whether a row is only dashes, as a row of units is where the header has them all."""
    return all(cell in ("", "-") for cell in cells)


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


def with_encoding(fix: str, cells: Iterable[Cell]) -> str:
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
    heads = []
    for grid in grids:
        try:
            head = list(itertools.islice(_filled(grid), HEADER_WITHIN))
        except InputError as error:
            failure = error
            continue
        heads.append((grid, head))
        scores = {line: len(_positions(known.places(_texts(cells)))) for line, cells in head}
        if scores:
            # Of lines that tie, the first is taken.
            line = max(scores, key=scores.__getitem__)
            candidates.append((scores[line], grid, line))
    best = max((score for score, _, _ in candidates), default=0)
    if not best:
        if known.is_of_a_log and not failure and (likely := _over_numbers(heads)):
            return likely
        examples = ", ".join(f"'{c.example}'" for c in list(known.columns.values())[:3])
        fix = f"use headers like {examples}"
        if known.is_of_a_log:
            fix += ", or name each with --column"
        seen = (cell for _, head in heads for _, cells in head for cell in cells)
        raise failure or refuse("has no header that names a known column", with_encoding(fix, seen), "", name, 1)
    winners = [(grid, line) for score, grid, line in candidates if score == best]
    if len(winners) > 1 and winners[0][0].sheet:
        sheets = " and ".join(quoted(grid.sheet) for grid, _ in winners)
        raise refuse(f"the sheets {sheets} each hold such a table", "keep one, or hide the others", file=name)
    return winners[0]


def _over_numbers(heads: list[tuple[Grid, list[Row]]]) -> tuple[Grid, int] | None:
    """The likely header of a log in which none is known, so that a refusal can list it: the first row of most words."""
    rows = [
        (sum(cell != "" and not _is_number(cell) for cell in cells), grid, line)
        for grid, head in heads
        if head and sum(map(_is_number, head[-1][1])) > 2
        for line, cells in head[:-1]
    ]
    likely = max(rows, key=lambda row: row[0], default=None)
    return likely[1:] if likely and likely[0] > 2 else None


def _positions(places: Mapping[str, list[Rivals]]) -> set[int]:
    return {place for terms in places.values() for term in terms for place in term}


def _first_of_each(places: Mapping[str, list[Rivals]]) -> dict[str, _Found]:
    """Each column at its first place, in the order of the header. `_unread` sees to those that have several."""
    found = {}
    for name, terms in places.items():
        for number, term in enumerate(terms):
            for position, match in itertools.islice(term.items(), 1):
                found[f"{name}+{number}" if number else name] = _Found(match.column, position, match.unit, match.basis)
    return dict(sorted(found.items(), key=lambda item: item[1].position))


def _refuse_misspelt(
    header: list[str], places: Mapping[str, list[Rivals]], known: Headers, name: str, line: int
) -> None:
    used = _positions(places)
    absent = sorted(column for column in known.columns.keys() - places.keys() if len(column) > 8)
    for cell in (text for position, text in enumerate(header) if position not in used):
        without_unit = re.split(r"[\[(]", cell)[0].strip().lower()[:100]
        for meant in difflib.get_close_matches(without_unit, absent, n=1, cutoff=0.9):
            fix = f"write '{meant}', or give it a name less like that to have it passed over"
            raise refuse(f"the column {quoted(cell)} looks misspelt", fix, file=name, line=line)


def _unread(
    places: Mapping[str, list[Rivals]], found: Mapping[str, _Found], rows: list[Row], header: list[str], known: Headers
) -> dict[str, Unread]:
    """The columns that are not there as they were named, or are there twice, or lack a unit of their kind."""
    unread = {}
    owners = Counter(place for terms in places.values() for term in terms for place in term)
    for name, terms in places.items():
        own = [each for each in found.values() if each.column.name == name]
        where = tuple(place for term in terms for place in term)
        tie = max(terms, key=len)
        if not all(terms):
            why, where = f"no header is {quoted(known.named[name])}", ()
        elif len(tie) > 1 and not known.is_of_a_log:
            why = "this column is given twice"
        elif len(tie) > 1:
            why = "could be " + " or ".join(quoted(header[place]) for place in tie)
        elif twice := [place for place in where if owners[place] > 1]:
            why, where = f"{quoted(header[twice[0]])} is named twice", ()
        elif not (why := next(filter(None, (_unit_fault(each, rows) for each in own)), "")):
            continue
        can_pass = name not in known.named and (known.columns[name].is_optional or own[0].basis is Basis.SHORTHAND)
        unread[name] = Unread(why, where, is_refused=not can_pass)
    return unread


def _fix(unread: Unread, column: Column) -> str:
    return "keep one of them" if len(unread.places) > 1 else f"write the header like '{column.example}'"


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


def _unit_fault(found: _Found, rows: list[Row]) -> str:
    """What is wrong with a column's unit, if anything."""
    kind = found.column.kind
    if kind and found.unit and not found.column.takes(found.unit):
        return f"{quoted(found.unit)} is not a unit of {kind}"
    if kind and not found.unit and KINDS[kind].base and _lacks_units(found, rows):
        return NO_UNIT
    return ""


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
