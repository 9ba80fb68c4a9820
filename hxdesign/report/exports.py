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
from hxdesign.report.energy_models import ashrae_205_cbor, ashrae_205_json, idf
from hxdesign.report.pages import kind_of
from hxdesign.report.workbook import workbook
from hxdesign.results.record import SCHEMA, plain
from hxdesign.units.display import Display

DATA_EXTENSIONS = (".xlsx", ".csv", ".json")
MAP_EXTENSIONS = (*DATA_EXTENSIONS, ".idf", ".a205.json", ".cbor")
PAGE_EXTENSIONS = (".html", ".htm")
DRAWING_EXTENSIONS = (".dxf", ".svg", ".png", ".csv")
# The key of the list that is each kind's main table.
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
    """Write a result as a report or as data, in the form that the file's extension names.

    Parameters
    ----------
    result : object
        What `size`, `rate`, `compare`, `sweep`, `fit` or any other study returns.
    path : str or pathlib.Path
        The file to write, or to replace. It ends in .html for a page with figures, .xlsx for a workbook, .csv for
        the main table, or .json for everything. A `PerformanceMap` also takes .idf, and .a205.json or .cbor.
    units : {"si", "ip"}, default "si"
        The units of the page, and of a workbook's printed sheets. Columns of data are always in SI.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If `result` is no result, the extension or the units are unknown, or the file cannot be written. An older
        file is then left as it was.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> hx.save(result, "evaporator.xlsx", units="ip")
    >>> hx.save(result, "evaporator.json")
    >>> hx.load_spec("evaporator.json").bundle.rows
    20
    """
    write_atomically(path_of(path), content_of(result, path_of(path), units))


def content_of(result: Any, path: Path, units: str) -> str | bytes:
    """The text or the bytes that `save` would write to a file of this name."""
    is_map = type(result).__name__ == "PerformanceMap"
    extension = check_extension(path, (*PAGE_EXTENSIONS, *(MAP_EXTENSIONS if is_map else DATA_EXTENSIONS)))
    display = Display(units)
    if extension in PAGE_EXTENSIONS:
        from hxdesign.report.html import document

        return document(result, display)
    if extension == ".idf":
        return idf(result)
    if extension == ".json":
        return ashrae_205_json(result) if is_map and path.name.lower().endswith(".a205.json") else to_json(result)
    if extension == ".cbor":
        return ashrae_205_cbor(result)
    if extension == ".csv":
        return _csv(result)
    return workbook(result, _data(result), display)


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
    """The result's main table in SI. Its first row is the header."""
    kind = kind_of(result)
    if kind in ("DataFrame", "Comparison", "ChillerComparison"):
        frame = result if kind == "DataFrame" else result.to_frame()
        yield list(frame.columns)
        for row in frame.itertuples(index=False):
            yield [plain(value) for value in row]
        return
    data = result.to_dict()
    records = [_with_conditions_inline(record) for record in _main_records(kind, data)]
    if data.get("name"):
        records = [{"name": data["name"]} | record for record in records]
    header = list(dict.fromkeys(key for record in records for key in record))
    yield header
    for record in records:
        yield [_one_cell(record.get(key)) for key in header]


def _main_records(kind: str, data: dict[str, Any]) -> list[dict[str, Any]]:
    """The parts of a result's JSON that become the rows of its main table."""
    if kind == "ChillerResult":
        figures = data | data["cycle"]
        return [{key: value for key, value in figures.items() if not isinstance(value, dict | list)}]
    if kind == "TubeCurves":
        return list(_points_of_curves(data))
    if kind == "Sensitivity":
        return [*data["elasticities"], *data["sobol"]]
    if kind in _LISTS:
        return list(data[_LISTS[kind]])
    return [data]


def _points_of_curves(data: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """One record for each point of each tube's curve against the heat flux."""
    for duty in data["curves"]:
        for tube in duty["tubes"]:
            for place, flux in enumerate(duty["heat_flux_W_m2"]):
                point = {name: values[place] for name, values in tube["against_heat_flux"].items()}
                yield {"vessel": duty["vessel"], "tube": tube["tube"], "heat_flux_W_m2": flux} | point


def _with_conditions_inline(record: dict[str, Any]) -> dict[str, Any]:
    flat = record | record.get("conditions", {})
    return {key: value for key, value in flat.items() if key != "conditions"}


def _one_cell(value: Any) -> Any:
    return ", ".join(map(str, value)) if isinstance(value, list) else value


def _csv(result: Any) -> str:
    def guarded(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = printable(value)
        # A spreadsheet would run text that starts with one of these as a formula.
        return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([guarded(value) for value in row] for row in _data(result))
    # Excel needs the mark to read anything past ASCII; without such text it would only trouble other readers.
    content = stream.getvalue()
    return content if content.isascii() else "\ufeff" + content
