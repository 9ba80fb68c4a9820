"""A message in the page's own words: a field's label in place of its key, and a control in place of a flag."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from hxdesign.errors import plain_keys
from hxdesign.report.page import Block, Lines, Page
from hxdesign.web.fields import Field

# These are tried in order, so a phrase comes before any shorter one that it holds.
PHRASES = {
    "--rank-by area sizes them again": "Rank by area to size them again",
    "--same-geometry holds it": "Tick “Hold the bundle” to keep it",
    "add --same-geometry": "tick “Hold the bundle”",
    "Give one with --price": "Type one beside the tube",
    "add --price 'turbo-c=3 USD/ft' for each, or `price` in its file": "type a price beside each tube",
    "--out writes every point": "The workbook, under Download, has every point",
    "--out writes them all": "the workbook, under Download, has them all",
    "--exhaustive": "`hxdesign size --exhaustive`, in a terminal,",
    "ask with `rate --set capacity=max`": "type max as the load under Run",
    "`capacity: max` gives": "Under Run, a load of max gives",
    "With `charge: 100 %`": "With a charge of 100 %",
    "there is a `vessel` section": "a field under “Vessel” is filled in",
    "needs `economics`": "needs the fields under “Economics”",
    "`hxdesign init` writes a spec to start from": "press New for a spec to start from",
    "`size`": "Design",
    "`part-load`": "Part load",
    "`sweep`": "Sweep",
}
# A key has a dot or an underscore, which tells it from a plain word. It may stand in quotes.
_KEY = re.compile(r"(?<![\w./\\-])(['`]?)([a-z]+(?:[._][a-z]+)+):?\1(?![\w/\\]|\.\w)")
_LINE_OF_YAML = re.compile(r"'([a-z_.]+): ?([^']*)'")
_ADD_A_KEY = re.compile(r"add '\w+:' with its value")


def _label(key: str, fields: Mapping[str, Field]) -> str | None:
    if key in fields:
        return fields[key].full_label
    # A message may give only the end of a key, as a chiller's vessel does for its own.
    endings = [field.label for own, field in fields.items() if own.endswith(f".{key}")]
    if not endings:
        return None
    return endings[0] if len(set(endings)) == 1 else key.replace(".", " ").replace("_", " ").capitalize()


def in_page_words(text: str, fields: Mapping[str, Field]) -> str:
    def labelled(found: re.Match[str]) -> str:
        label = _label(found[2], fields)
        colon = ":" if found[0].endswith(":") else ""
        return f"“{label}”{colon}" if label else found[0]

    def as_a_field(found: re.Match[str]) -> str:
        key, value = found.groups()
        label = _label(key, fields)
        if label is None:
            return found[0]
        return f"“{label}” as {value}" if value else f"“{label}”"

    text = plain_keys(text)
    for phrase, words in PHRASES.items():
        text = text.replace(phrase, words)
    text = _ADD_A_KEY.sub("fill it in", text)
    return _KEY.sub(labelled, _LINE_OF_YAML.sub(as_a_field, text))


def page_in_page_words(page: Page, fields: Mapping[str, Field]) -> Page:
    def reworded(block: Block) -> Block:
        if not isinstance(block, Lines):
            return block
        return replace(block, lines=[in_page_words(line, fields) for line in block.lines])

    return replace(
        page,
        subtitle=in_page_words(page.subtitle, fields),
        lead=[reworded(block) for block in page.lead],
        blocks=[reworded(block) for block in page.blocks],
        appendix=[reworded(block) for block in page.appendix],
    )
