"""A page for the terminal. Every string goes in as rich Text, so nothing a user wrote is read as markup."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Callable, Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.table import Table as RichTable
from rich.text import Text

from hxdesign.report.page import Column, Facts, Lines, Page, Table, facts_text, in_bands, unit_of, words
from hxdesign.units.display import Display

_SPELLINGS = {
    "×": "x",
    "°": "deg",
    "·": "*",
    "±": "+/-",
    "Δ": "d",
    "µ": "u",
    "μ": "mu",
    "ρ": "rho",
    "σ": "sigma",
    "Γ": "Gamma",
}
# A longer word in a table's first column is folded, so that it leaves room for the figures.
_LONGEST_NAME = 44
# A longer word in any other column is folded too.
_LONGEST_WORD = 16
# A terminal must be this wide for two blocks of facts to stand side by side.
_WIDTH_FOR_PAIRS = 76
# It must be this wide to show the columns that are details.
_WIDTH_FOR_DETAILS = 110
_FACTS_WIDTH = 39
_ASCII_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n")
Typeset = Callable[..., Text]


def encodable(text: str, encoding: str) -> str:
    """The text, with whatever the console cannot show spelt in plain letters."""

    def fits(part: str) -> bool:
        return part.encode(encoding, "ignore").decode(encoding) == part

    def plain(character: str) -> str:
        if character in _SPELLINGS:
            return _SPELLINGS[character]
        return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"

    if fits(text):
        return text
    return "".join(character if fits(character) else plain(character) for character in text)


def render(page: Page, display: Display, width: int = 80, encoding: str = "utf-8", colour: bool = False) -> str:
    def typeset(text: str, style: str = "") -> Text:
        return Text(encodable(text, encoding), style=style, overflow="fold")

    stream = io.StringIO()
    console = Console(
        file=stream,
        width=width,
        force_terminal=colour,
        color_system="standard" if colour else None,
        force_jupyter=False,
    )
    console.print(typeset(words(page.title, display), "bold"))
    console.print(typeset(words(page.subtitle, display)))
    rule = box.SIMPLE_HEAD if encodable("─", encoding) == "─" else _ASCII_RULE
    for band in in_bands(page.body, across=2 if width >= _WIDTH_FOR_PAIRS else 1):
        if isinstance(band, Lines):
            heading = typeset(band.title, "bold yellow" if band.warning else "bold")
            console.print("", heading, _lines(band, display, typeset), sep="\n")
        elif isinstance(band, Table):
            title = words(band.title, display)
            for place, table in enumerate(_tables(band, display, typeset, rule, width)):
                heading = typeset(f"{title}, continued" if place else title, "bold")
                console.print("", heading, table, sep="\n")
        else:
            grid = RichTable.grid(padding=(0, 2))
            grid.add_row(*(_facts(block, display, typeset) for block in band))
            console.print("", grid)
    return "".join(f"{line.rstrip()}\n" for line in stream.getvalue().splitlines())


def _facts(block: Facts, display: Display, typeset: Typeset) -> RichTable:
    title, pairs = facts_text(block, display)
    table = RichTable.grid(padding=(0, 1), expand=True)
    table.title = typeset(title, "bold not italic")
    table.title_justify = "left"
    table.width = _FACTS_WIDTH
    # The values of all blocks line up, unless one is so long that the labels must give way.
    longest_value = max(len(typeset(value)) for _, value in pairs)
    table.add_column(min_width=min(21, _FACTS_WIDTH - 1 - longest_value))
    table.add_column(ratio=1)
    for label, value in pairs:
        table.add_row(typeset(f"  {label}"), typeset(value))
    return table


def _lines(block: Lines, display: Display, typeset: Typeset) -> RichTable:
    table = RichTable.grid()
    table.add_column(width=2)
    table.add_column(overflow="fold")
    for line in block.lines:
        table.add_row("!" if block.warning else "-", typeset(words(line, display)))
    return table


def _tables(block: Table, display: Display, typeset: Typeset, rule: box.Box, width: int) -> Iterator[RichTable]:
    """One table, or several if it is too wide. Each of them repeats the first column."""
    places = [place for place, column in enumerate(block.columns) if not column.detail or width >= _WIDTH_FOR_DETAILS]
    columns = [block.columns[place] for place in places]
    heads = [typeset(head, "not bold") for head in _heads(columns, display)]
    rows = [[typeset(block.columns[place].text(row[place], display)) for place in places] for row in block.rows]

    texts = list(zip(heads, *rows, strict=True))
    widest = [max(map(_longest_line, column)) for column in texts]
    name, *others = (max(map(_longest_word, column)) for column in texts)
    least = [min(name, _LONGEST_NAME, width * 3 // 5), *(min(word, _LONGEST_WORD) for word in others)]

    for part in _parts_that_fit(least, width):
        widths = {index: widest[index] for index in part}
        roomy = sum(widths.values()) + 2 * len(part) <= width
        excess = sum(widths.values()) + len(part) - 1 - width
        # Each character too many is taken from the widest column that can still wrap between its words.
        for _ in range(excess):
            widths[max(part, key=lambda index: (widths[index] > least[index], widths[index]))] -= 1
        table = RichTable(box=rule, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1) if roomy else 0)
        for index in part:
            justify: JustifyMethod = "right" if columns[index].kind else "left"
            table.add_column(heads[index], justify=justify, vertical="top", overflow="fold", width=widths[index])
        for row in rows:
            table.add_row(*(row[index] for index in part))
        yield table


def _heads(columns: list[Column], display: Display) -> list[str]:
    """Each column's label, with its unit under it."""
    units = [unit_of(column.kind, display) for column in columns]
    if not any(units):
        return [column.label for column in columns]
    heads = []
    for column, unit in zip(columns, units, strict=True):
        # Long units break after the slash, so that they do not set the column's width.
        if len(unit) > 9 and "/(" in unit:
            unit = unit.replace("/(", "/\n").replace(")", "")
        heads.append(f"{column.label}\n{unit}")
    return heads


def _longest_line(text: Text) -> int:
    return max(map(cell_len, text.plain.split("\n")))


def _longest_word(text: Text) -> int:
    return max(map(cell_len, text.plain.split()), default=1)


def _parts_that_fit(least: list[int], width: int) -> list[list[int]]:
    """The columns of each table, given the least width of every column."""
    parts = [[0]]
    for index in range(1, len(least)):
        used = sum(least[each] + 1 for each in parts[-1])
        if len(parts[-1]) > 1 and used + least[index] > width:
            parts.append([0])
        parts[-1].append(index)
    return parts
