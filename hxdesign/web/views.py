"""What each view asks of the public functions, and the commands that give the same."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hxdesign.comparison.compare import compare
from hxdesign.comparison.curves import DutyCurves, tube_curves
from hxdesign.errors import InputError, refuse
from hxdesign.files.text import revision_of
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.machines.machine import missing_keys
from hxdesign.report.page import Lines, Page
from hxdesign.report.pages import page_of
from hxdesign.report.pages.catalogue import tube_page
from hxdesign.report.pages.side_by_side import Compared, side_by_side
from hxdesign.spec.editing import value_at
from hxdesign.spec.writing import typed_in
from hxdesign.studies.axes import axis_values
from hxdesign.studies.part_load import part_load
from hxdesign.studies.performance_map import performance_map
from hxdesign.studies.sweep import sweep
from hxdesign.tubes.catalogue import load_tube
from hxdesign.units.display import Display
from hxdesign.web.bench import Workbench
from hxdesign.web.built import built_pin, files_of_pin
from hxdesign.web.commands import Script, as_a_path, repeated
from hxdesign.web.conditions import held, settings_for
from hxdesign.web.fields import Field, field_called
from hxdesign.web.folder import Folder, as_bytes, data_of, named_files
from hxdesign.web.problems import spec_fields
from hxdesign.web.requests import Pin, Request
from hxdesign.web.tube_edits import doubts_about
from hxdesign.web.tubes import definition_of, fitted_tubes, located, price_settings, stated_price, written_as
from hxdesign.web.values import as_typed, currency_in, shown

# Each of these says which machine was built or how it was fitted, in keys that only the program writes.
_RECORDS = re.compile(r"(^|\.)(built|design|calibration)\.")
_USUAL_FLUID = "R134a"


class Answer(NamedTuple):
    result: Any
    page: Page


def _with_its_page(result: Any) -> Answer:
    return Answer(result, page_of(result))


def _design(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    result = bench.design(spec)
    sizes = bool(missing_keys(spec))
    script.on_the_spec("size" if sizes else "rate", sizes=sizes)
    return _with_its_page(result)


def _run(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    result = bench.at(spec, request.conditions)
    script.on_the_machine("rate", settings=settings_for(bench.design(spec), request.conditions))
    return _with_its_page(result)


def _part_load(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    result = bench.kept(spec, "part-load", lambda: part_load(bench.built(spec)))
    script.on_the_spec("part-load")
    return _with_its_page(result)


def _map(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    form = "reformulated" if request.download == "reformulated.idf" else "eir"
    result = bench.kept(spec, form, lambda: performance_map(bench.built(spec), form=form))
    script.on_the_spec("map")
    return _with_its_page(result)


def _typed_values(request: Request, field: Field) -> str:
    """A sweep's values as `--vary` takes them. Bare numbers are in the unit that the form showed as they were typed."""
    values = request.options.get("values", "").strip()
    if not re.fullmatch(r"[-+\d.,;: ]+", values):
        return values
    if not re.search("[,;:]", values):
        values = ", ".join(values.split())
    data = data_of(request.text)
    display = Display(request.options.get("units") or request.units)
    _, unit = shown(value_at(data, field.key), field, display, currency_in(data))
    return f"{values} {unit}".strip()


def _from_here(tube: str, request: Request, folder: Folder) -> str | Path:
    """A tube as a sweep takes it: a file is relative to the working folder, which also keeps its row short."""
    if "." not in tube:
        return tube
    path = Path(located(tube, request, folder))
    return path.relative_to(folder.root) if path.is_relative_to(folder.root) else path


def _sweep(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    field = field_called(request.options.get("key", ""), spec.kind)
    key = field.key
    typed = _typed_values(request, field)
    values = axis_values(type(spec), key, typed)
    settings: dict[str, str | None] = {}
    notes = []
    if key.endswith(("tube.type", "tube.file")):
        typed = ", ".join(_in_a_command(tube, request, script) for tube in values)
        values = [_from_here(tube, request, bench.folder) for tube in values]
        price = f"{key.rpartition('.')[0]}.price"
        if value_at(spec, price):
            settings[price] = None
            notes.append("The price of the spec's tube is not given to the others. Compare gives each tube its own.")
    elif key in ("duty", "capacity", "heating_capacity") and "%" in typed:
        values = [settings_for(bench.design(spec), {key: share})[key] for share in values]
        typed = ", ".join(values)
    words = ["--vary", f"{key}={typed}", "--mode"]
    purpose = key, values, [revision_of(value) for value in values if isinstance(value, Path)]
    if request.options.get("mode") == "size":
        result = bench.kept(spec, (purpose, "size"), lambda: sweep(spec.with_values(settings), {key: values}, "size"))
        script.on_the_spec("sweep", *words, "size", sizes=True, settings=settings)
    else:
        settings |= held(bench.design(spec), key)
        machine = bench.built_with(spec, settings)
        result = bench.kept(spec, (purpose, "rate"), lambda: sweep(machine, {key: values}, "rate"))
        script.on_the_machine("sweep", *words, "rate", settings=settings)
    page = page_of(result)
    return Answer(result, replace(page, appendix=[*page.appendix, Lines("Prices", notes, warning=True)]))


def _in_a_command(tube: str, request: Request, script: Script) -> str:
    """A tube as a command names it. If it is an opened file, that must be on the disk."""
    written = written_as(tube, request)
    if tube in request.files:
        script.needs(written, request.files[tube])
    return as_a_path(written)


def _compare(bench: Workbench, request: Request, script: Script) -> Answer:
    spec = script.spec
    if not request.tubes:
        raise refuse("no tube is chosen", "tick the tubes to compare")
    tubes = {tube: located(tube, request, bench.folder) for tube in request.tubes}
    names = {tube: load_tube(source).name for tube, source in tubes.items()}
    prices = {}
    for tube, price in request.tubes.items():
        listed = "" if stated_price(tube, request) else request.prices.get(tube, "")
        if price := price.strip() or listed:
            prices[names[tube]] = price
    options: dict[str, Any] = {}
    flags = []
    for name in ("vessel", "rank_by"):
        if value := request.options.get(name):
            options[name] = value
            flags += [f"--{name.replace('_', '-')}", value]
    if request.options.get("same_geometry"):
        options["same_geometry"] = True
        flags.append("--same-geometry")
    purpose = tubes, [load_tube(source) for source in tubes.values()], prices, options
    result = bench.kept(spec, purpose, lambda: compare(spec, list(tubes.values()), prices=prices, **options))
    listed = ",".join(_in_a_command(tube, request, script) for tube in tubes)
    script.on_the_spec("compare", "--tubes", listed, *repeated("--price", prices), *flags)
    return _with_its_page(result)


def _has_own_figures(duty: DutyCurves, name: str) -> bool:
    return any(curve.tube == name and not curve.stand_in for curve in duty.tubes)


def _tubes(bench: Workbench, request: Request, script: Script) -> Answer:
    """The curves of the selected tube, beside those of the ticked ones and the spec's own."""
    own = [each.tube for each in fitted_tubes(request)]
    tubes = list(dict.fromkeys(filter(None, (request.tube, *request.tubes, *own))))
    if not tubes:
        raise refuse("no tube is chosen", "select one in the list")
    in_spec = as_typed(value_at(data_of(request.text), "refrigerant.fluid"))
    fluid = request.options.get("fluid", "").strip() or in_spec or _USUAL_FLUID
    try:
        refrigerant(fluid)
    except InputError as error:
        raise InputError(*(replace(problem, field="Curves with") for problem in error.problems)) from None
    # A fault in the selected tube is an error. One in any other only leaves that tube out.
    faulty = [tube for tube in tubes[1:] if not definition_of(tube, request, bench.folder)]
    tubes = [tube for tube in tubes if tube not in faulty]
    sources = [located(tube, request, bench.folder) for tube in tubes]
    curves = tube_curves(fluid, sources)
    for tube in tubes:
        script.add("tubes", _in_a_command(tube, request, script), "--fluid", fluid)
    selected = tube_page(load_tube(sources[0]))
    # A duty in which the selected tube has figures of its own comes first.
    in_order = sorted(curves.curves, key=lambda duty: not _has_own_figures(duty, selected.title))
    curves = replace(curves, curves=tuple(in_order))
    of_curves = page_of(curves)
    title = f"{selected.title}, with {curves.fluid}"
    doubts = [
        *doubts_about(load_tube(sources[0])),
        *(f"{tube} is not drawn, since its file has a fault." for tube in faulty),
    ]
    lead = [Lines("Warnings", doubts, warning=True), *of_curves.blocks]
    return Answer(curves, Page(title, selected.subtitle, selected.blocks, lead=lead))


def _stated_by(pin: Pin, folder: Folder) -> dict[str, str]:
    """What a pin's spec, prices and conditions state, by the labels of the form."""
    fields = spec_fields(pin)
    stated = typed_in(data_of(pin.text)) | price_settings(pin) | pin.conditions
    held_files = folder.held_files(pin)
    for key, written in named_files(pin).items():
        if written in held_files:
            # Two pins may hold different files of one name, which a checksum tells apart.
            stated[key] = f"{written}, version {zlib.crc32(as_bytes(held_files[written])):08x}"
    labelled = {}
    for key, value in stated.items():
        if not _RECORDS.search(key):
            labelled[fields[key].full_label if key in fields else re.sub("[._]", " ", key).capitalize()] = value
    return labelled


def _pins(bench: Workbench, request: Request, script: Script) -> Answer:
    if not request.pins:
        raise refuse("nothing is pinned", "press Pin under Design or Run")
    compared = []
    for pin in request.pinned():
        with bench.folder.reading(pin):
            spec = bench.spec_of(pin)
            is_run = pin.view == "run" or pin.conditions
            result = bench.at(spec, pin.conditions) if is_run else bench.design(spec)
            title = f"{pin.letter}: {pin.title}" if pin.title else pin.letter
            compared.append(Compared(title, result, page_of(result), _stated_by(pin, bench.folder)))
        file = bench.folder.free_name(f"{pin.letter}.yaml")
        script.to_save[file] = partial(built_pin, bench, pin, result, request.units)
        for name, content in files_of_pin(bench.folder, pin).values():
            script.needs(name, content)
        script.add("rate", file)
    return Answer([each.result for each in compared], side_by_side(compared, Display(request.units)))


VIEWS: dict[str, Callable[[Workbench, Request, Script], Answer]] = {
    "design": _design,
    "run": _run,
    "pins": _pins,
    "tubes": _tubes,
    "compare": _compare,
    "part-load": _part_load,
    "map": _map,
    "sweep": _sweep,
}
