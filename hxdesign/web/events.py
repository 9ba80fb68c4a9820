"""A request's answer as the events that the page shows: its figures first, and then its pictures."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from hxdesign.errors import HxError, refuse
from hxdesign.report.figures.selection import Entry, figures_of
from hxdesign.report.html import blocks_html, drawn
from hxdesign.report.page import Page, words
from hxdesign.report.pages import page_of
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.units.display import Display
from hxdesign.web.bench import Workbench
from hxdesign.web.commands import Script
from hxdesign.web.conditions import sliders
from hxdesign.web.downloads import downloads_of
from hxdesign.web.fields import Field
from hxdesign.web.folder import named_files, opened_for
from hxdesign.web.problems import Event, failure, spec_fields
from hxdesign.web.requests import Request
from hxdesign.web.shells import for_bash, for_cmd
from hxdesign.web.tubes import fitted_tubes
from hxdesign.web.views import VIEWS
from hxdesign.web.wording import page_in_page_words

# The page shows only these of a design's figures, in this order.
_PICTURES = ("Wetting map", "Section, to scale", "Tube sheet, to scale")
# In these views two figures stand side by side, so each is drawn this many inches wide.
_WIDTHS = {"sweep": 4.6, "tubes": 5.0}
# A download whose name starts with this is a file that the commands need, and not one of the answer's own.
_TO_SAVE = "save:"


def answer_events(bench: Workbench, request: Request) -> Iterator[Event]:
    # Files on the disk are read once, so that the answer and any download or pin of it rest on the same contents.
    request = request.model_copy(update={"disk": bench.folder.read_from_disk(request)})
    with bench.folder.reading(request):
        script = Script(bench, request)
        moved = _sliders(bench.design(script.spec), request) if request.view == "run" else None
        try:
            yield from _answer(bench, request, script, moved)
        except HxError as error:
            # The sliders come too, so that a condition which cannot be run can be moved back.
            yield failure(error, request) | {"sliders": moved}


def _answer(bench: Workbench, request: Request, script: Script, moved: list[Event] | None) -> Iterator[Event]:
    display = Display(request.units)
    result, page = VIEWS[request.view](bench, request, script)
    downloads = downloads_of(bench, request, result)
    if request.download:
        makers = {name: download.make for name, download in downloads.items()}
        makers |= {_TO_SAVE + name: make for name, make in script.to_save.items()}
        if request.download not in makers:
            raise refuse("this view has no such file", f"ask for one of {', '.join(downloads)}")
        content = makers[request.download]()
        yield {"file": base64.b64encode(content.encode() if isinstance(content, str) else content).decode()}
        return
    pictures = list(_pictures(result))
    shown = {
        "command": for_bash(script.commands),
        "windows_command": for_cmd(script.commands),
        "to_save": {_TO_SAVE + name: name for name in script.to_save},
        "sliders": moved,
        "downloads": {name: download.label for name, download in downloads.items()},
        "disk": request.disk,
        "uses": _tubes_and_files_used(request),
        "pictures": len(pictures),
    }
    yield {"answer": _html(page, spec_fields(request), display) | shown}
    for number, (drawn_from, entry) in enumerate(pictures):
        labelled = entry._replace(draw=partial(_draw_with_labels, entry, spec_fields(request)))
        if width := _WIDTHS.get(request.view):
            labelled = labelled._replace(size=(width, entry.size[1]))
        yield {"picture": drawn(drawn_from, labelled, display, f"web-{number}") | {"number": number}}


def _tubes_and_files_used(request: Request) -> list[str]:
    """A pin keeps only these of the opened files and of the prices."""
    opened = [opened_for(written, request) for written in named_files(request).values()]
    return [*(each.tube for each in fitted_tubes(request)), *filter(None, opened)]


def _draw_with_labels(entry: Entry, fields: Mapping[str, Field], result: Any, ax: Any, units: str) -> None:
    """Draw a figure. If its axis is named by a key of the spec, as a sweep's is, it gets that field's label."""
    entry.draw(result, ax=ax, units=units)
    key, space, unit = ax.get_xlabel().partition(" ")
    if key in fields:
        ax.set_xlabel(fields[key].full_label + space + unit)


def _sliders(design: Result | ChillerResult, request: Request) -> list[Event]:
    return [slider.shown(request.conditions, Display(request.units)) for slider in sliders(design)]


def _html(page: Page, fields: Mapping[str, Field], display: Display) -> Event:
    page = page_in_page_words(page, fields)
    first = page.first_screen()
    rest = [block for block in page.body if block not in first.body]
    more = []
    if rest:
        more.append(("Details", blocks_html(page, rest, display)))
    for part in page.parts:
        own = page_in_page_words(page_of(part), fields)
        more.append((getattr(part, "kind", own.title).capitalize(), blocks_html(own, own.body, display)))
    lead = blocks_html(page, first.body, display)
    return {"title": words(page.title, display), "subtitle": words(page.subtitle, display), "lead": lead, "more": more}


def _pictures(result: Any) -> Iterator[tuple[Any, Entry]]:
    """Each figure that the page shows, with the result to draw it from. A list of pinned results has none."""
    if isinstance(result, ChillerResult):
        for vessel in (result.evaporator, result.condenser):
            for _, entry in _pictures(vessel):
                yield vessel, entry._replace(caption=f"{vessel.kind.capitalize()}: {entry.caption.lower()}")
        yield from ((result, entry) for entry in figures_of(result))
    elif isinstance(result, Result):
        entries = {entry.caption: entry for entry in figures_of(result)}
        yield from ((result, entries[caption]) for caption in _PICTURES if caption in entries)
    elif not isinstance(result, list):
        yield from ((result, entry) for entry in figures_of(result))
