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
    helpers = {name.__name__: partial(name, display=display) for name in (words, unit_of, cell_text, facts_text)}
    return _environment().get_template(template).render(page=page, shown=shown, **helpers, **extra)


def fragment(result: Any) -> str:
    """The tables alone, for a notebook."""
    return _render("notebook.html", page_of(result), SI)


def document(result: Any, display: Display) -> str:
    kind = kind_of(result)
    if kind == "Fit":
        source = ("The tube file", result.tube.to_yaml())
    elif kind == "DataFrame":
        data, typed = result.attrs["spec"], result.attrs.get("_typed", {})
        source = ("The spec", dump_document(as_written(model_of(data), data, typed, display.system)))
    else:
        source = ("The spec", result.spec.to_yaml(units=display.system) if hasattr(result, "spec") else "")
    page = page_of(result)
    parts = [(page, result), *((page_of(part), part) for part in page.parts)]
    sections = [(own, list(_figures(part, display, place))) for place, (own, part) in enumerate(parts)]
    return _render(
        "report.html", page, display, sections=sections, source=(source[0], printable(source[1])), versions=versions()
    )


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

    caption, draw, size = entry
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": salt, "font.size": 8})
    with _DRAWING, settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser's fonts draw the text
        figure, stream = Figure(figsize=size, layout="constrained"), io.StringIO()
        draw(result, ax=figure.add_subplot(), units=display.system)
        figure.savefig(stream, format="svg", dpi=200, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    text = stream.getvalue()
    drawing = re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", text[text.index("<svg") :])
    return {"caption": caption, "drawing": Markup(drawing), "wide": size[0] > 5}
