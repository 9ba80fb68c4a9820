"""A page for the terminal. Every string goes in as rich Text, so nothing a user wrote is read as markup."""

from __future__ import annotations

import io
import itertools
import unicodedata
from collections.abc import Callable, Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console, JustifyMethod, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from hxdesign.report.page import Facts, Lines, Page, Table, cell_text, facts_text, unit_of, words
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
# A longer word is folded, so that it leaves room for the figures: in the first column, and in any other.
_LONGEST_NAME, _LONGEST_WORD = 44, 16
Typeset = Callable[..., Text]


def encodable(text: str, encoding: str) -> str:
    """The text with whatever the console cannot show spelt in plain letters."""

    def fits(part: str) -> bool:
        return part.encode(encoding, "ignore").decode(encoding) == part

    def plain(character: str) -> str:
        return (
            _SPELLINGS.get(character)
            or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
            or "?"
        )

    return text if fits(text) else "".join(character if fits(character) else plain(character) for character in text)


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
    rule = (
        box.SIMPLE_HEAD
        if encodable("─", encoding) == "─"
        else box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n")
    )
    for are_facts, run in itertools.groupby(page.body, lambda block: isinstance(block, Facts)):
        blocks = list(run)
        for pair in (
            _pairs([block for block in blocks if isinstance(block, Facts)], display, typeset, width)
            if are_facts
            else ()
        ):
            console.print("", pair)
        for block in blocks:
            if isinstance(block, Lines):
                console.print(
                    "",
                    typeset(block.title, "bold yellow" if block.warning else "bold"),
                    _lines(block, display, typeset),
                    sep="\n",
                )
            elif isinstance(block, Table):
                title = words(block.title, display)
                for place, table in enumerate(_tables(block, display, typeset, rule, width)):
                    console.print("", typeset(title + ", continued" * bool(place), "bold"), table, sep="\n")
    return "".join(f"{line.rstrip()}\n" for line in stream.getvalue().splitlines())


def _pairs(blocks: list[Facts], display: Display, typeset: Typeset, width: int) -> Iterator[RenderableType]:
    across = 2 if width >= 76 else 1
    for start in range(0, len(blocks), across):
        grid = RichTable.grid(padding=(0, 2))
        grid.add_row(*(_facts(block, display, typeset) for block in blocks[start : start + across]))
        yield grid


def _facts(block: Facts, display: Display, typeset: Typeset) -> RichTable:
    title, pairs = facts_text(block, display)
    table = RichTable.grid(padding=(0, 1), expand=True)
    table.title, table.title_justify, table.width = typeset(title, "bold not italic"), "left", 39
    table.add_column(min_width=min(21, 38 - max(len(typeset(value)) for _, value in pairs)))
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
    """The columns that do not fit go into a further table, which repeats the first."""
    places = [place for place, column in enumerate(block.columns) if not column.detail or width >= 110]
    cells = [[typeset(cell_text(row[p], *block.columns[p][1:3], display)) for p in places] for row in block.rows]
    units = [unit_of(block.columns[place].kind, display) for place in places]
    heads = []
    for place, unit in zip(places, units, strict=True):
        # Long units break after the slash, so that they do not set the column's width.
        broken = unit.replace("/(", "/\n").replace(")", "") if len(unit) > 9 and "/(" in unit else unit
        heads.append(
            typeset(f"{block.columns[place].label}\n{broken}" if any(units) else block.columns[place].label, "not bold")
        )
    columns = list(zip(heads, *cells, strict=True))
    widest = [max(cell_len(line) for text in column for line in text.plain.split("\n")) for column in columns]
    least = [max(cell_len(word) for text in column for word in text.plain.split() or [" "]) for column in columns]
    least = [min(least[0], _LONGEST_NAME, width * 3 // 5), *(min(each, _LONGEST_WORD) for each in least[1:])]
    parts = [[0]]
    for index in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(least[each] + 1 for each in parts[-1]) + least[index] > width:
            parts.append([0])
        parts[-1].append(index)
    for part in parts:
        widths = {index: widest[index] for index in part}
        roomy = sum(widths.values()) + 2 * len(part) <= width
        for _ in range(sum(widths.values()) + len(part) - 1 - width):
            widths[max(part, key=lambda index: (widths[index] > least[index], widths[index]))] -= 1
        table = RichTable(box=rule, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1) if roomy else 0)
        for index in part:
            justify: JustifyMethod = "right" if block.columns[places[index]].kind else "left"
            table.add_column(heads[index], justify=justify, vertical="top", overflow="fold", width=widths[index])
        for row in cells:
            table.add_row(*(row[index] for index in part))
        yield table
