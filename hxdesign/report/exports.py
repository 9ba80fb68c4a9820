"""Results as files, by extension. Text stays text in a spreadsheet."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hxdesign._arguments import path_of
from hxdesign._atomic import write_atomically
from hxdesign.errors import printable, refuse
from hxdesign.report.energy_models import ashrae_205, idf
from hxdesign.report.pages import kind_of
from hxdesign.report.workbook import workbook
from hxdesign.results.record import SCHEMA, plain
from hxdesign.units.display import Display

DATA_EXTENSIONS = (".xlsx", ".csv", ".json")
MAP_EXTENSIONS = (*DATA_EXTENSIONS, ".idf", ".a205.json")
PAGE_EXTENSIONS = (".html", ".htm")
DRAWING_EXTENSIONS = (".dxf", ".svg", ".csv")
_LISTS = {
    "Result": "rows",
    "PartLoad": "points",
    "ChillerPartLoad": "points",
    "Fit": "points",
    "Calibration": "points",
    "ChillerCalibration": "points",
    "PerformanceMap": "points",
    "Validation": "rows",
}


def check_extension(path: Path, allowed: Sequence[str]) -> str:
    if path_of(path).suffix.lower() not in allowed:
        raise refuse("has no extension that can be written", f"end it in {' or '.join(allowed)}", file=str(path))
    return path.suffix.lower()


def save(result: Any, path: str | Path, units: str = "si") -> None:
    """Write any result, or a sweep's DataFrame, as .html, .xlsx, .csv or .json; and a map as .idf or .a205.json too.

    `units` ("si" or "ip") applies to the page and the workbook's first sheet; data columns are always SI.
    """
    write_atomically(path_of(path), content_of(result, path_of(path), units))


def content_of(result: Any, path: Path, units: str) -> str | bytes:
    """What a file of this name holds."""
    is_map = type(result).__name__ == "PerformanceMap"
    extension = check_extension(path, (*PAGE_EXTENSIONS, *(MAP_EXTENSIONS if is_map else DATA_EXTENSIONS)))
    display = Display(units)
    if extension in PAGE_EXTENSIONS:
        from hxdesign.report.html import document

        return document(result, display)
    if extension == ".idf":
        return idf(result)
    if extension == ".json":
        return ashrae_205(result) if is_map and path.name.lower().endswith(".a205.json") else to_json(result)
    return _csv(result) if extension == ".csv" else workbook(result, _data(result), display)


def to_json(result: Any) -> str:
    if isinstance(result, dict):
        data = result
    elif kind_of(result) == "DataFrame":
        header, *rows = _data(result)
        shown = {key: value for key, value in result.attrs.items() if not key.startswith("_")}
        data = {"schema": SCHEMA, **shown, "points": [dict(zip(header, row, strict=True)) for row in rows]}
    else:
        data = result.to_dict()
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def _data(result: Any) -> Iterator[Sequence[Any]]:
    """The result's main table: a header, then rows, in SI."""
    kind = kind_of(result)
    if kind in ("DataFrame", "Comparison", "ChillerComparison"):
        frame = result if kind == "DataFrame" else result.to_frame()
        yield list(frame.columns)
        for row in frame.itertuples(index=False):
            yield [plain(value) for value in row]
        return
    data = result.to_dict()
    if kind == "ChillerResult":
        data = {key: value for key, value in (data | data["cycle"]).items() if not isinstance(value, dict | list)}
    records = (
        data["elasticities"] + data["sobol"]
        if kind == "Sensitivity"
        else data[_LISTS[kind]]
        if kind in _LISTS
        else [data]
    )
    records = [
        {key: value for key, value in (each | each.get("conditions", {})).items() if key != "conditions"}
        for each in records
    ]
    named = [{"name": data["name"]} | record if data.get("name") else record for record in records]
    header = list(dict.fromkeys(key for record in named for key in record))
    yield header
    for record in named:
        yield [", ".join(map(str, value)) if isinstance(value := record.get(key), list) else value for key in header]


def _csv(result: Any) -> str:
    def guarded(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = printable(value)
        return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([guarded(value) for value in row] for row in _data(result))
    # Excel needs the mark to read anything past ASCII; without such text it would only trouble other readers.
    return stream.getvalue() if stream.getvalue().isascii() else "\ufeff" + stream.getvalue()
