"""The files that an answer offers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hxdesign.report.drawings import drawing_of
from hxdesign.report.exports import content_of
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.units.display import Display
from hxdesign.web.bench import Workbench
from hxdesign.web.built import built_pin, built_spec, files_of_pin
from hxdesign.web.commands import BUILT
from hxdesign.web.folder import as_bytes
from hxdesign.web.requests import Request

_REPORTS = {"report.html": "Report", "workbook.xlsx": "Workbook"}
_OF_A_MAP = {
    "eir.idf": "EnergyPlus EIR",
    "reformulated.idf": "EnergyPlus reformulated EIR",
    "chiller.a205.json": "ASHRAE 205",
    "chiller.a205.cbor": "ASHRAE 205 as CBOR",
}


class Download(NamedTuple):
    label: str
    make: Callable[[], str | bytes]


def downloads_of(bench: Workbench, request: Request, result: Any) -> dict[str, Download]:
    """The files of this view's result, by their names."""
    units = request.units
    if request.view == "pins":
        return _of_pins(bench, request, result)
    files = {}
    if request.view in ("design", "run"):
        files[BUILT] = Download("Built spec", partial(built_spec, bench, request, result, units))
    if request.view == "compare" and result._to_test:
        files["test-plan.csv"] = Download("Test plan", partial(result.test_plan, units))
    exports = _REPORTS | _OF_A_MAP if request.view == "map" else _REPORTS
    for name, label in exports.items():
        files[name] = Download(label, partial(content_of, result, Path(name), units))
    for vessel in (result.evaporator, result.condenser) if isinstance(result, ChillerResult) else (result,):
        if isinstance(vessel, Result) and vessel._drawing.sheet:
            drawing = partial(drawing_of, vessel, ".dxf", Display(units))
            files[f"{vessel.kind}.dxf"] = Download(f"Drawing of the {vessel.kind}", drawing)
    return files


def _of_pins(bench: Workbench, request: Request, results: list[Any]) -> dict[str, Download]:
    files = {}
    for pin, result in zip(request.pinned(), results, strict=True):
        spec = partial(built_pin, bench, pin, result, request.units)
        files[f"{pin.letter}.yaml"] = Download(f"Built spec {pin.letter}", spec)
        for name, content in files_of_pin(bench.folder, pin).values():
            files[name] = Download(f"{name}, which {pin.letter} needs", partial(as_bytes, content))
    return files
