"""Sweeps over a grid or a table of points."""

from __future__ import annotations

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from concurrent.futures import Executor, Future
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel

from hxdesign._arguments import listed, one_of, path_of
from hxdesign._progress import report
from hxdesign.errors import InputError, refuse
from hxdesign.machines.machine import missing_keys
from hxdesign.operating.columns import CHILLER_COLUMNS
from hxdesign.operating.performance import TEXT_COLUMNS
from hxdesign.rating.columns import COLUMNS
from hxdesign.spec.chiller import ChillerSpec, key_kind
from hxdesign.spec.editing import CHARGE_KEYS, dotted
from hxdesign.spec.model import Spec
from hxdesign.spec.tables import Changes, Columns, Points, read_points, spec_columns
from hxdesign.studies.rows import CHUNK, Template, chunk_size, operate_rows, size_rows
from hxdesign.units.display import Display, errors_in, for_errors
from hxdesign.units.values import to_si

if TYPE_CHECKING:
    import pandas as pd

MAX_POINTS = 1_000_000
# An executor is given at most this many chunks ahead, which bounds the memory that waits.
_IN_FLIGHT = 64


def sweep(
    spec: Spec | ChillerSpec,
    points: Mapping[str, Any] | Sequence[Mapping[str, Any]] | pd.DataFrame | str | Path,
    mode: str | None = None,
    *,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Rate or size a spec at many points.

    In rating, the spec is one machine: its own conditions choose its shell, its compressor and its flows, and a point
    changes only what it states.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        What each point is a change to.
    points : mapping, sequence of mappings, DataFrame or path
        A mapping of dotted keys to lists of values is a full grid, whose last key varies fastest. A list of mappings,
        a DataFrame, or a CSV or xlsx file is a table of points. A value is a number in SI, or text with its unit, like
        "54 F". An empty cell keeps the spec's value, and "null" unsets a key. There may be up to 1,000,000 points.
    mode : str, optional
        "rate" or "size". By default it is "rate" if the spec and the points together give the whole geometry.
    executor : concurrent.futures.Executor, optional
        It shares the work among processes or a cluster. The results are the same as without one.
    progress : callable, optional
        It is called from time to time with the number of points done, and their total.

    Returns
    -------
    pandas.DataFrame
        A row for each point. Its columns are the inputs in SI, and then results whose names end in their SI unit,
        such as ``duty_W`` and ``approach_K``, or a chiller's ``power_W`` and ``kw_per_ton``. The last are ``evidence``,
        ``warnings`` and ``error``, which is None unless the point cannot be run. A charge that is given in per cent
        at every point has its share, such as 0.9, in its input column. A vessel's ``pressure_drop_Pa`` is that of its
        tubes, and ``water_loss_Pa`` adds its nozzles.

    Raises
    ------
    InputError
        If a key is unknown, or there are no points or too many. A faulty value is only an error in its row.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-evaporator.yaml")
    >>> table = hx.sweep(spec, {"bundle.length": ["3 m", "4 m"], "tube.type": ["smooth", "low-fin"]})
    >>> table["bundle.length"].tolist()
    [3.0, 3.0, 4.0, 4.0]
    >>> bool(table["duty_W"][2] > table["duty_W"][0])
    True
    """
    import pandas as pd

    missing = set(missing_keys(spec))
    one_of(mode, "mode", None, *CHUNK)
    if not (executor is None or hasattr(executor, "submit")) or not (progress is None or callable(progress)):
        raise refuse("`executor` or `progress` is of the wrong type", "pass an executor, and a function of two numbers")
    inputs, rows, read = _read(type(spec), points)
    mode = mode or ("size" if missing - set(inputs) else "rate")
    total = len(next(iter(inputs.values())))
    size = chunk_size(spec, mode)
    chunks = iter(lambda: list(itertools.islice(rows, size)), [])
    work = partial(_worked, Template.of(spec) if mode == "rate" else spec, for_errors())
    results: Columns = {}
    done = 0
    for part in _in_order(work, chunks, executor) if executor else map(work, chunks):
        count = len(part["error"])
        for name, values in part.items():
            if name not in results:
                results[name] = np.empty(total, values.dtype)
            results[name][done : done + count] = values
        done += count
        report("Sweeping", done, total)
        if progress:
            progress(done, total)
    shares = _charges_in_per_cent(inputs)
    inputs |= shares
    frame = pd.DataFrame({name: pd.Series(values, dtype=values.dtype) for name, values in (inputs | results).items()})
    frame.attrs = {"inputs": list(inputs), "mode": mode, "spec": spec.to_dict(), "notes": list(read.notes)}
    frame.attrs["warnings"] = [{"code": code, "message": text} for code, text in read.warnings]
    frame.attrs["_shares"] = list(shares)
    frame.attrs["_typed"] = dict(spec._origin.typed)
    return frame


def _read(model: type[BaseModel], points: Any) -> tuple[Columns, Iterator[Changes], Points]:
    """The points as the table's input columns and as changes to the spec, and what was read of a file."""
    import pandas as pd

    if isinstance(points, Mapping):
        return *_grid(model, points), Points({})
    if isinstance(points, str | Path):
        read = read_points(path_of(points, "points"), spec_columns(model))
        return *_table(model, list(read.rows.values())), read
    return *_table(model, _records(points) if isinstance(points, pd.DataFrame) else points), Points({})


def _worked(subject: Template | Spec | ChillerSpec, display: Display, rows: list[Changes]) -> Columns:
    """The result columns of some rows: a template's are rated, and a plain spec's are sized.

    This may run in a new process, which knows the user's units for errors only because it is given them.
    """
    with errors_in(display):
        if isinstance(subject, Template):
            spec, performance = subject.spec, operate_rows(subject, rows, with_year=True)
        else:
            spec, performance = subject, size_rows(subject, rows)
    figures = CHILLER_COLUMNS if isinstance(spec, ChillerSpec) else COLUMNS
    errors = np.array([performance.error_text(index) for index in range(len(rows))], object)
    return {name: performance[name] for name in (*figures, *TEXT_COLUMNS)} | {"error": errors}


def _in_order(
    work: Callable[[list[Changes]], Columns], chunks: Iterator[list[Changes]], executor: Executor
) -> Iterator[Columns]:
    waiting: deque[Future[Columns]] = deque()
    try:
        for chunk in chunks:
            waiting.append(executor.submit(work, chunk))
            if len(waiting) >= _IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise refuse(f"{count} points are over the limit of {MAX_POINTS}", "use fewer values, or split the sweep")
    if not count:
        raise refuse("the sweep has no points", "give at least one key with at least one value")


def _keys(model: type[BaseModel], names: Iterable[object]) -> list[str]:
    keys = [dotted(model, str(name)) for name in names]
    for key in keys:
        if keys.count(key) > 1:
            raise refuse("is given twice", "keep one of them", key)
    return keys


def _grid(model: type[BaseModel], axes: Mapping[str, Any]) -> tuple[Columns, Iterator[Changes]]:
    """Every combination of the axes' values. The rows are made as they are needed, since there may be very many."""
    keys = _keys(model, axes)
    given = [values if _is_a_list(values) else [values] for values in axes.values()]
    # The count is checked before a vast range is listed, and again for axes that did not know their length.
    sizes: list[int] = [len(values) for values in given if isinstance(values, Sized)]
    check_count(math.prod(sizes) if axes else 0)
    lists = [[_python(value) for value in itertools.islice(values, MAX_POINTS + 1)] for values in given]
    check_count(math.prod(map(len, lists)))
    positions = np.indices([len(values) for values in lists]).reshape(len(keys), -1)
    inputs = {key: _column(key, values)[position] for key, values, position in zip(keys, lists, positions, strict=True)}
    return inputs, (_present(zip(keys, values, strict=True)) for values in itertools.product(*lists))


def _is_a_list(values: Any) -> bool:
    return np.iterable(values) and not isinstance(values, str | Mapping)


def _records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """A frame's rows, with NA in each empty cell, which keeps the spec's value. Only None or "null" unsets a key."""
    import pandas as pd

    if frame.columns.has_duplicates:
        raise refuse("is given twice", "keep one of them", str(frame.columns[frame.columns.duplicated()][0]))
    columns = []
    for name in frame.columns:
        cells = frame[name].tolist()
        columns.append([pd.NA if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells])
    return [dict(zip(frame.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _present(pairs: Iterable[tuple[str, Any]]) -> Changes:
    """A row without its empty cells. pandas 3 turns None among text into NaN, so "null" unsets a key too."""
    return {
        key: None if isinstance(value, str) and value == "null" else value
        for key, value in pairs
        if not _is_missing(value)
    }


def _is_missing(value: object) -> bool:
    return type(value).__name__ in ("NAType", "NaTType")


def _table(model: type[BaseModel], rows: Sequence[Mapping[Any, Any]]) -> tuple[Columns, Iterator[Changes]]:
    rows = listed(rows, "points", MAX_POINTS)
    if not all(isinstance(row, Mapping) for row in rows):
        raise refuse("each point must be a mapping of keys to values", "pass [{'bundle.length': 3.0}, ...]", "points")
    names = list(dict.fromkeys(name for row in rows for name in row))
    check_count(len(rows) if names else 0)
    keys = dict(zip(names, _keys(model, names), strict=True))
    inputs = {key: _column(key, [_python(row.get(name)) for row in rows]) for name, key in keys.items()}
    return inputs, (_present((keys[name], _python(value)) for name, value in row.items()) for row in rows)


def _python(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _column(key: str, values: list[Any]) -> Any:
    """An input column: numbers in SI where every value is one, and else the values as they were given."""
    kind = key_kind(key)
    shown = [None if isinstance(value, InputError) or _is_missing(value) else _in_si(value, kind) for value in values]
    if all(value is None or isinstance(value, float) for value in shown):
        return np.array(shown, float)
    as_given = [value if value is None or isinstance(value, bool | int | float) else str(value) for value in shown]
    return np.array(as_given, object)


def _charges_in_per_cent(inputs: Columns) -> Columns:
    """Each column of charges that is all in per cent, as shares, so that it is still a column of numbers."""
    found = {}
    for key in inputs.keys() & CHARGE_KEYS:
        shares = [_in_si(value, "fraction") if isinstance(value, str) else None for value in inputs[key]]
        if all(isinstance(share, float) for share in shares):
            found[key] = np.array(shares)
    return found


def _in_si(value: Any, kind: str | None) -> Any:
    try:
        return to_si(value, kind) if kind and value is not None else value
    except InputError:
        return value
