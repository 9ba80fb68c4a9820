"""A page as one HTML file that needs no network."""

from __future__ import annotations

import io
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from hxdesign._progress import tracked
from hxdesign.errors import printable
from hxdesign.files.documents import dump_document
from hxdesign.rating.rate import versions
from hxdesign.report.page import Block, Page, cell_text, facts_text, shown, unit_of, words
from hxdesign.report.pages import kind_of, page_of
from hxdesign.spec.loading import model_of
from hxdesign.spec.writing import as_written
from hxdesign.units.display import SI, Display

if TYPE_CHECKING:
    from hxdesign.report.figures.selection import Entry

# Matplotlib's settings are shared by every thread.
_DRAWING = threading.Lock()


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("hxdesign.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _render(template: str, page: Page, display: Display, **extra: Any) -> str:
    helpers = {each.__name__: partial(each, display=display) for each in (words, unit_of, cell_text, facts_text)}
    return _environment().get_template(template).render(page=page, shown=shown, **helpers, **extra)


def fragment(result: Any) -> str:
    """A result's tables without its figures, for a notebook."""
    return _render("notebook.html", page_of(result), SI)


def document(result: Any, display: Display) -> str:
    """A result's whole report: its own page and figures, those of its parts, and the file that it was made from."""
    page = page_of(result)
    sections = [(page, list(_figures(result, display, 0)))]
    for place, part in enumerate(page.parts, 1):
        sections.append((page_of(part), list(_figures(part, display, place))))
    title, text = _source(result, display)
    source = title, printable(text)
    return _render("report.html", page, display, sections=sections, source=source, versions=versions())


def _source(result: Any, display: Display) -> tuple[str, str]:
    """The title and the text of the YAML that ends a report."""
    kind = kind_of(result)
    if kind == "Fit":
        return "The tube file", result.tube.to_yaml()
    if kind == "DataFrame":
        data = result.attrs["spec"]
        typed = result.attrs.get("_typed", {})
        return "The spec", dump_document(as_written(model_of(data), data, typed, display.system))
    return "The spec", result.spec.to_yaml(units=display.system) if hasattr(result, "spec") else ""


def blocks_html(page: Page, blocks: Sequence[Block], display: Display) -> str:
    return _render("blocks.html", page, display, blocks=blocks)


def _figures(result: Any, display: Display, part: int) -> Iterator[dict[str, Any]]:
    from hxdesign.report.figures.selection import figures_of

    for number, entry in enumerate(tracked(list(figures_of(result)), "Drawing")):
        yield drawn(result, entry, display, f"{part}-{number}")


def drawn(result: Any, entry: Entry, display: Display, salt: str) -> dict[str, Any]:
    """A figure as SVG. The salt keeps its ids from clashing with another's in the same page."""
    import matplotlib
    from matplotlib.figure import Figure

    width, _ = entry.size
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt, "font.size": 8})
    with _DRAWING, settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser's fonts draw the text
        figure = Figure(figsize=entry.size, layout="constrained")
        stream = io.StringIO()
        entry.draw(result, ax=figure.add_subplot(), units=display.system)
        figure.savefig(stream, format="svg", dpi=200, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = stream.getvalue()
    # Inside a page, SVG needs no prologue or namespaces, and the ids of its groups would repeat.
    drawing = re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", text[text.index("<svg") :])
    return {"caption": entry.caption, "drawing": Markup(drawing), "wide": width > 5}
