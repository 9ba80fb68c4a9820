"""A page as Markdown, for the docs that are made from results."""

from __future__ import annotations

from hxdesign.report.page import Lines, Page, Table, shown, unit_of, words
from hxdesign.units.display import SI


def markdown(page: Page) -> str:
    """The page's lines and tables, without its title or its appendix."""
    parts = [words(page.subtitle, SI)]
    for block in shown([*page.lead, *page.blocks]):
        parts.append(f"## {block.title}")
        if isinstance(block, Lines):
            parts.append("\n".join(f"- {words(line, SI)}" for line in block.lines))
        elif isinstance(block, Table):
            parts.append(_table(block))
    return "\n\n".join(parts) + "\n"


def _table(table: Table) -> str:
    head = [", ".join(filter(None, (column.label, unit_of(column.kind, SI)))) for column in table.columns]
    rule = ["--:" if column.kind else "---" for column in table.columns]
    rows = [head, rule]
    for row in table.rows:
        rows.append([column.text(cell, SI) for cell, column in zip(row, table.columns, strict=True)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
