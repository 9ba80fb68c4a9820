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
_PICTURES = ("Wetting map", "Section, to scale", "Tube sheet, to scale")


def events(bench: Workbench, request: Request) -> Iterator[Event]:
    display = Display(request.units)
    answer = bench.answer(request)
    if request.download:
        content = _file(bench, request, answer)
        yield {"file": base64.b64encode(content.encode() if isinstance(content, str) else content).decode()}
        return
    moved = [slider.shown(request.conditions, display) for slider in sliders(answer.design)] if answer.design else None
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
    text = display.render(error._template.partition("\nEach of these")[0] if error.ways_out else error._template)
    ways = [
        {"key": way.key, "value": _typed(way, display), "label": display.render(describe(way))}
        for way in error.ways_out
    ]
    return {"problems": [{"text": text}], "ways": ways}


def _problem(problem: Problem, name: str) -> Event:
    file = Path(problem.file).name
    is_own = file in ("", name) or problem._in_spec
    text = str(
        Problem(problem.message, problem.fix, "" if is_own else problem.field, "" if is_own else file, problem.line)
    )
    return {
        "text": text[:1].upper() + text[1:] if is_own else text,
        "field": problem.field if is_own else "",
        "line": problem.line if is_own else None,
    }


def _typed(way: WayOut, display: Display) -> str:
    if not (kind := kind_of_way(way)) or isinstance(way.value, int | str):
        return str(way.value).lower()
    text = str(to_text(way.value, kind))
    return to_ip_text(text, kind) if display.system == "ip" else text


def _html(page: Page, display: Display) -> Event:
    first = page.first_screen()
    rest = [block for block in page.body if block not in first.body]
    more = [("Details", blocks_html(page, rest, display))] * bool(rest)
    for part in page.parts:
        own = page_of(part)
        more.append((getattr(part, "kind", own.title).capitalize(), blocks_html(own, own.body, display)))
    lead = blocks_html(page, first.body, display)
    return {"title": words(page.title, display), "subtitle": words(page.subtitle, display), "lead": lead, "more": more}


def _pictures(result: Any) -> Iterator[tuple[Any, Entry]]:
    if isinstance(result, ChillerResult):
        for vessel in (result.evaporator, result.condenser):
            for _, (caption, draw, size) in _pictures(vessel):
                yield vessel, (f"{vessel.kind.capitalize()}: {caption.lower()}", draw, size)
    elif isinstance(result, Result):
        yield from ((result, each) for caption in _PICTURES for each in figures_of(result) if each[0] == caption)
    elif not isinstance(result, list):
        yield from ((result, each) for each in figures_of(result))


def _bundles(result: Any) -> dict[str, Result]:
    vessels = (result.evaporator, result.condenser) if isinstance(result, ChillerResult) else (result,)
    return {f"{each.kind}.dxf": each for each in vessels if isinstance(each, Result) and each._drawing.sheet}


def _downloads(request: Request, answer: Answer) -> dict[str, str]:
    """What each file is, by its name."""
    if request.view == "pins":
        return {f"{name}.yaml": f"Built spec {name}" for name in "ABCD"[: len(request.pins)]}
    files = {BUILT: "Built spec"} if request.view in ("design", "run") else {}
    files |= {"report.html": "Report", "workbook.xlsx": "Workbook"}
    files |= {name: f"Drawing of the {vessel.kind}" for name, vessel in _bundles(answer.result).items()}
    if request.view == "map":
        files |= {"eir.idf": "EnergyPlus EIR", "reformulated.idf": "EnergyPlus reformulated EIR"}
        files["chiller.a205.json"] = "ASHRAE 205"
    return files


def _file(bench: Workbench, request: Request, answer: Answer) -> str | bytes:
    name, offered = request.download, list(_downloads(request, answer))
    if name not in offered:
        raise refuse("this view has no such file", f"ask for one of {', '.join(offered)}")
    if name.endswith(".dxf"):
        return drawing_of(_bundles(answer.result)[name], ".dxf", Display(request.units))
    if not name.endswith(".yaml"):
        return content_of(answer.result, Path(name), request.units)
    pin = offered.index(name) if request.view == "pins" else None
    text, result = (request.text, answer.result) if pin is None else (request.pins[pin].text, answer.result[pin])
    specs = load_spec(bench.path_of(request, pin)), result.spec
    old, new = (parse_document(spec.to_yaml(bench.folder, request.units), name).data for spec in specs)
    return with_differences(text, old, new)
