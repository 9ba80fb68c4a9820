"""A page as Markdown, for the docs that are made from results."""

from __future__ import annotations

from hxdesign.report.page import Lines, Page, Table, cell_text, shown, unit_of, words
from hxdesign.units.display import SI


def markdown(page: Page) -> str:
    """Without its appendix."""
    parts = [words(page.subtitle, SI)]
    for block in shown([*page.lead, *page.blocks]):
        parts.append(f"## {block.title}")
        if isinstance(block, Lines):
            parts.append("\n".join(f"- {words(line, SI)}" for line in block.lines))
        elif isinstance(block, Table):
            head = [", ".join(filter(None, (column.label, unit_of(column.kind, SI)))) for column in block.columns]
            rule = ["--:" if column.kind else "---" for column in block.columns]
            body = [
                [cell_text(cell, *column[1:3], SI) for cell, column in zip(row, block.columns, strict=True)]
                for row in block.rows
            ]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body)))
    return "\n\n".join(parts) + "\n"
