"""Array types, and records whose fields are arrays with one entry per design on the last axis."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Array | float
Record = TypeVar("Record")


def take(record: Record, index: Array | slice | int) -> Record:
    """Make the same record for some of its designs. Fields that are not arrays are shared."""
    changes: dict[str, Any] = {}
    for field in fields(record):  # type: ignore[arg-type]
        value = getattr(record, field.name)
        if isinstance(value, np.ndarray):
            changes[field.name] = value[..., index] if isinstance(index, slice | int) else value.take(index, -1)
        elif is_dataclass(value) and getattr(value, "BATCHED", False):
            changes[field.name] = take(value, index)
    return replace(record, **changes)  # type: ignore[type-var]


def once(record: Record) -> Record:
    """Cut a record down to one design if all its designs are alike.

    A single value is spread along the last axis much faster than a few are.
    """
    arrays = np.array([value for value in vars(record).values() if isinstance(value, np.ndarray)])
    alike = (arrays == arrays[:, :1]) | (np.isnan(arrays) & np.isnan(arrays[:, :1]))
    return take(record, slice(1)) if arrays.shape[1] > 1 and alike.all() else record


def total(cells: Array) -> Array:
    """Sum the cells of each design. With few designs, this is several times faster than `sum`."""
    return np.asarray(np.einsum("rgsd->d", cells))


def put(record: Record, index: Array, part: Record) -> None:
    """Write `part` over some of the designs of `record`, in place."""
    for field in fields(record):  # type: ignore[arg-type]
        getattr(record, field.name)[..., index] = getattr(part, field.name)


def stacked(rows: Sequence[Mapping[str, Values]], counts: Sequence[int]) -> dict[str, Array]:
    """Join rows into one array for each name.

    Each row stands for its count of designs, and holds either one number for them all or an array.
    """
    if max(counts) == 1 and not any(isinstance(value, np.ndarray) for row in rows for value in row.values()):
        return {name: np.array([row[name] for row in rows], float) for name in rows[0]}
    pairs = list(zip(rows, counts, strict=True))
    return {name: np.concatenate([row[name] + np.zeros(count) for row, count in pairs]) for name in rows[0]}


def log_mean(first: Array, second: Array) -> Array:
    ratio = np.log(first / second)
    apart = ~(np.abs(ratio) <= 1e-7)  # ends of opposite sign have no mean, and stay NaN
    return np.where(apart, (first - second) / np.where(apart, ratio, 1), (first + second) / 2)
