"""A request's answer as the events that the page shows: its figures first, and then its pictures."""

from __future__ import annotations

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hxdesign.errors import HxError, InputError, NoDesignError, Problem, WayOut, refuse
from hxdesign.files.documents import parse_document
from hxdesign.report.drawings import drawing_of
from hxdesign.report.exports import content_of
from hxdesign.report.figures.selection import Entry, figures_of
from hxdesign.report.html import blocks_html, drawn
from hxdesign.report.page import Page, words
from hxdesign.report.pages import page_of
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.sizing.no_design import describe, kind_of_way
from hxdesign.spec.loading import load_spec
from hxdesign.units.display import Display
from hxdesign.units.values import to_ip_text, to_text
from hxdesign.web.conditions import sliders
from hxdesign.web.form import with_differences
from hxdesign.web.views import BUILT, Answer, Request, Workbench

Event = dict[str, Any]
# The page shows only these of a design's figures, in this order.
_PICTURES = ("Wetting map", "Section, to scale", "Tube sheet, to scale")


def events(bench: Workbench, request: Request) -> Iterator[Event]:
    display = Display(request.units)
    answer = bench.answer(request)
    if request.download:
        content = _file(bench, request, answer)
        yield {"file": base64.b64encode(content.encode() if isinstance(content, str) else content).decode()}
        return
    moved = None
    if answer.design:
        moved = [slider.shown(request.conditions, display) for slider in sliders(answer.design)]
    shown = {"command": answer.command, "sliders": moved, "downloads": _downloads(request, answer)}
    pictures = list(_pictures(answer.result))
    yield {"answer": _html(answer.page, display) | shown | {"pictures": len(pictures)}}
    for number, (result, entry) in enumerate(pictures):
        yield {"picture": drawn(result, entry, display, f"web-{number}") | {"number": number}}


def failure(error: HxError, request: Request) -> Event:
    display = Display(request.units)
    if isinstance(error, InputError):
        return {"problems": [_problem(problem, request.name) for problem in error.problems]}
    if not isinstance(error, NoDesignError):
        return {"problems": [{"text": display.render(str(error))}]}
    template = error._template
    if error.ways_out:  # the page offers them as buttons, so their list is cut from the text
        template, _, _ = template.partition("\nEach of these")
    text = display.render(template)
    ways = [
        {"key": way.key, "value": _typed(way, display), "label": display.render(describe(way))}
        for way in error.ways_out
    ]
    return {"problems": [{"text": text}], "ways": ways}


def _problem(problem: Problem, name: str) -> Event:
    """A problem of the spec called `name` is shown at its field or line. One in another file says where it is."""
    file = Path(problem.file).name
    if file in ("", name) or problem._in_spec:
        text = str(Problem(problem.message, problem.fix, line=problem.line))
        return {"text": text[:1].upper() + text[1:], "field": problem.field, "line": problem.line}
    text = str(Problem(problem.message, problem.fix, field=problem.field, file=file, line=problem.line))
    return {"text": text, "field": "", "line": None}


def _typed(way: WayOut, display: Display) -> str:
    """A way out's value, as a user would type it into its field."""
    kind = kind_of_way(way)
    if not kind or isinstance(way.value, int | str):
        return str(way.value).lower()
    text = str(to_text(way.value, kind))
    return to_ip_text(text, kind) if display.system == "ip" else text


def _html(page: Page, display: Display) -> Event:
    first = page.first_screen()
    rest = [block for block in page.body if block not in first.body]
    more = []
    if rest:
        more.append(("Details", blocks_html(page, rest, display)))
    for part in page.parts:
        own = page_of(part)
        more.append((getattr(part, "kind", own.title).capitalize(), blocks_html(own, own.body, display)))
    lead = blocks_html(page, first.body, display)
    return {"title": words(page.title, display), "subtitle": words(page.subtitle, display), "lead": lead, "more": more}


def _pictures(result: Any) -> Iterator[tuple[Any, Entry]]:
    """Each figure that the page shows, with the result to draw it from. A list of pinned results has none."""
    if isinstance(result, ChillerResult):
        for vessel in (result.evaporator, result.condenser):
            for _, entry in _pictures(vessel):
                yield vessel, entry._replace(caption=f"{vessel.kind.capitalize()}: {entry.caption.lower()}")
    elif isinstance(result, Result):
        entries = {entry.caption: entry for entry in figures_of(result)}
        yield from ((result, entries[caption]) for caption in _PICTURES if caption in entries)
    elif not isinstance(result, list):
        yield from ((result, entry) for entry in figures_of(result))


def _bundles(result: Any) -> dict[str, Result]:
    """The vessels that have a tube sheet to draw, by the name of their drawing's file."""
    vessels = (result.evaporator, result.condenser) if isinstance(result, ChillerResult) else (result,)
    return {f"{each.kind}.dxf": each for each in vessels if isinstance(each, Result) and each._drawing.sheet}


def _downloads(request: Request, answer: Answer) -> dict[str, str]:
    """The files that this view offers: a label for each, by its name."""
    if request.view == "pins":
        return {f"{name}.yaml": f"Built spec {name}" for name in "ABCD"[: len(request.pins)]}
    files = {BUILT: "Built spec"} if request.view in ("design", "run") else {}
    files |= {"report.html": "Report", "workbook.xlsx": "Workbook"}
    files |= {name: f"Drawing of the {vessel.kind}" for name, vessel in _bundles(answer.result).items()}
    if request.view == "map":
        files |= {"eir.idf": "EnergyPlus EIR", "reformulated.idf": "EnergyPlus reformulated EIR"}
        files |= {"chiller.a205.json": "ASHRAE 205", "chiller.a205.cbor": "ASHRAE 205 as CBOR"}
    return files


def _file(bench: Workbench, request: Request, answer: Answer) -> str | bytes:
    name = request.download
    offered = list(_downloads(request, answer))
    if name not in offered:
        raise refuse("this view has no such file", f"ask for one of {', '.join(offered)}")
    if name.endswith(".dxf"):
        return drawing_of(_bundles(answer.result)[name], ".dxf", Display(request.units))
    if not name.endswith(".yaml"):
        return content_of(answer.result, Path(name), request.units)
    pin = offered.index(name) if request.view == "pins" else None
    text = request.text if pin is None else request.pins[pin].text
    result = answer.result if pin is None else answer.result[pin]
    # The built spec is made by editing the user's own text, so that it keeps their comments.
    given = load_spec(bench.path_of(request, pin))
    old = parse_document(given.to_yaml(bench.folder, request.units), name).data
    new = parse_document(result.spec.to_yaml(bench.folder, request.units), name).data
    return with_differences(text, old, new)
