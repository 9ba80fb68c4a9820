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
from hxdesign.chiller.machine import missing_keys
from hxdesign.errors import InputError, refuse
from hxdesign.rating.exchanger import require_spec
from hxdesign.spec.chiller import ChillerSpec, key_kind
from hxdesign.spec.editing import dotted
from hxdesign.spec.model import Spec
from hxdesign.spec.tables import Changes, Columns, read_points, spec_columns
from hxdesign.studies.evaluation import CHUNK, Machine, chunk_size, evaluate, size_each
from hxdesign.units.values import to_si

if TYPE_CHECKING:
    import pandas as pd

MAX_POINTS = 1_000_000
_IN_FLIGHT = 64


def sweep(
    spec: Spec | ChillerSpec,
    points: Mapping[str, Any] | Sequence[Mapping[str, Any]] | pd.DataFrame | str | Path,
    mode: str | None = None,
    *,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Rate or size `spec` at many points.

    A mapping of dotted keys to values is a full grid, whose last key varies fastest. A DataFrame, a list
    of mappings, or a CSV or xlsx file is a table of points. `mode` is "rate" or "size"; left out, it is
    "rate" if the geometry is complete. `progress` is called with the points done and their total.

    Each row has the inputs and the results in SI, and `error`, which is None where the point is sound.
    """
    import pandas as pd

    if not isinstance(spec, ChillerSpec):
        require_spec(spec)
    model = type(spec)
    one_of(mode, "mode", None, *CHUNK)
    if not (executor is None or hasattr(executor, "submit")) or not (progress is None or callable(progress)):
        raise refuse("`executor` or `progress` is of the wrong type", "pass an executor, and a function of two numbers")
    notes: tuple[str, ...] = ()
    if isinstance(points, Mapping):
        inputs, stream = _grid(model, points)
    else:
        if isinstance(points, str | Path):
            by_line, notes = read_points(path_of(points, "points"), spec_columns(model))
            points = list(by_line.values())
        inputs, stream = _table(model, _records(points) if isinstance(points, pd.DataFrame) else points)
    mode = mode or ("size" if set(missing_keys(spec)) - set(inputs) else "rate")
    total = len(next(iter(inputs.values())))
    chunk = chunk_size(spec, mode)
    chunks = iter(lambda: list(itertools.islice(stream, chunk)), [])
    results: Columns = {}
    done = 0
    for part in _evaluated(spec, chunks, mode, executor):
        count = len(part["error"])
        for name, values in part.items():
            if name not in results:
                results[name] = np.empty(total, values.dtype)
            results[name][done : done + count] = values
        done += count
        report("Sweeping", done, total)
        if progress:
            progress(done, total)
    frame = pd.DataFrame({name: pd.Series(values, dtype=values.dtype) for name, values in (inputs | results).items()})
    frame.attrs = {"inputs": list(inputs), "mode": mode, "spec": spec.to_dict(), "notes": list(notes)}
    frame.attrs["_typed"] = dict(spec._origin.typed)
    return frame


def _evaluated(spec: Any, chunks: Iterator[list[Changes]], mode: str, executor: Executor | None) -> Iterator[Columns]:
    work = partial(size_each, spec) if mode == "size" else partial(evaluate, Machine(spec))
    if executor is None:
        yield from map(work, chunks)
        return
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
    keys = _keys(model, axes)
    given = [
        [values] if isinstance(values, str | Mapping) or not np.iterable(values) else values for values in axes.values()
    ]
    sizes: list[int] = [len(values) for values in given if isinstance(values, Sized)]
    check_count(math.prod(sizes) if axes else 0)
    lists = [[_python(value) for value in itertools.islice(values, MAX_POINTS + 1)] for values in given]
    check_count(math.prod(map(len, lists)))
    positions = np.indices([len(values) for values in lists]).reshape(len(keys), -1)
    inputs = {key: _column(key, values)[position] for key, values, position in zip(keys, lists, positions, strict=True)}
    return inputs, (_present(zip(keys, values, strict=True)) for values in itertools.product(*lists))


def _records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """An empty cell, NaN or NA, keeps the spec's value. Only None or "null" unsets a key."""
    import pandas as pd

    if frame.columns.has_duplicates:
        raise refuse("is given twice", "keep one of them", str(frame.columns[frame.columns.duplicated()][0]))
    rows = zip(*(frame[name].tolist() for name in frame.columns), strict=True)
    return [
        {
            name: pd.NA if isinstance(value, float) and math.isnan(value) else value
            for name, value in zip(frame.columns, row, strict=True)
        }
        for row in rows
    ]


def _present(pairs: Iterable[tuple[str, Any]]) -> Changes:
    """pandas 3 turns None in a column of text into NaN, so "null" unsets a key too, as it does with --set."""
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
    return np.array(
        [value if value is None or isinstance(value, bool | int | float) else str(value) for value in shown], object
    )


def _in_si(value: Any, kind: str | None) -> Any:
    try:
        return to_si(value, kind) if kind and value is not None else value
    except InputError:
        return value
