"""The table that comes of running a machine: a row for each point, with its figures, its warnings and its error."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import HxError, one_line
from hxdesign.operating.columns import hardware_columns, running_columns
from hxdesign.operating.findings import findings_of
from hxdesign.operating.operation import Operation
from hxdesign.rating.batch import Batch
from hxdesign.rating.columns import columns_of
from hxdesign.spec.tables import Columns

# These columns hold text. `warnings` has a point's codes, joined by commas.
TEXT_COLUMNS = ("evidence", "warnings")


@dataclass(frozen=True)
class Performance:
    """`performance["cop"]` is a column, in SI. A point that failed has NaN or None in every one."""

    count: int
    errors: Mapping[int, HxError]
    """Why each point that failed cannot be run, by its index."""
    known: Columns = field(default_factory=dict)
    """The columns that have been worked out so far."""
    state: Operation | None = None
    """The solved state, which is kept if all the points were solved together. Columns are read off it when asked."""

    @classmethod
    def of(cls, operation: Operation) -> Performance:
        return cls(operation.points.count, {}, {}, operation)

    @classmethod
    def joined(cls, count: int, parts: Iterable[tuple[Array, Performance]]) -> Performance:
        """One table from many, each with the indices that its rows take. Their states are let go as they come."""
        columns: Columns = {}
        errors: dict[int, HxError] = {}
        for rows, part in parts:
            errors |= {int(rows[index]): error for index, error in part.errors.items()}
            for name, values in part.columns.items():
                if name not in columns:
                    columns[name] = _empty(name, count)
                columns[name][rows] = values
        for name, values in columns.items():
            values[list(errors)] = _empty(name, 1)[0]
        return cls(count, dict(sorted(errors.items())), columns)

    @classmethod
    def failed(cls, error: HxError) -> Performance:
        """One point that cannot be run."""
        return cls(1, {0: error})

    def __getitem__(self, name: str) -> Array:
        if self.state and self.state.machine.is_chiller and not self.known:
            self.known.update(running_columns(self.state))
        if self.state and name not in self.known:
            self.known.update(_judged(self.state) if name == "warnings" else _figures(self.state))
        if name not in self.known and len(self.errors) == self.count:
            return _empty(name, self.count)
        return self.known[name]

    @property
    def columns(self) -> Columns:
        """Every column."""
        if self.state:
            for name in TEXT_COLUMNS:
                self[name]
        return self.known

    @property
    def operation(self) -> Operation:
        """The solved state of a few points that must all run. It raises the error of the first that does not."""
        self.require_all()
        assert self.state
        return self.state

    def require_all(self) -> None:
        for error in self.errors.values():
            raise error

    def codes(self, index: int) -> tuple[str, ...]:
        """The warnings of one point."""
        return split_codes(self["warnings"][index])

    def error_text(self, index: int) -> str | None:
        return one_line(self.errors[index]) if index in self.errors else None

    def row(self, index: int, names: Iterable[str]) -> dict[str, Any]:
        """Some figures of one point as plain values, with None for NaN."""
        values = {name: self[name][index] for name in names}
        return {name: _plain(value) for name, value in values.items()}


def of_lone_vessels(batch: Batch) -> Performance:
    """The table of a batch of lone vessels, some of which may have failed."""
    errors = {index: error for index, error in enumerate(batch.failures) if error}
    # A point that failed carries NaN through the figures.
    with np.errstate(all="ignore"):
        return Performance(len(batch.owner), errors, columns_of(batch) | {"warnings": batch.warning_codes()})


def split_codes(joined: str | None) -> tuple[str, ...]:
    return tuple(joined.split(", ")) if joined else ()


def _figures(operation: Operation) -> Columns:
    return hardware_columns(operation) if operation.machine.is_chiller else columns_of(operation.batch)


def _judged(operation: Operation) -> Columns:
    if not operation.machine.is_chiller:
        return {"warnings": operation.batch.warning_codes()}
    findings = findings_of(operation)
    of_vessels = [batch.warning_codes() for batch in operation.batches.values()]
    joined = []
    for index in range(operation.points.count):
        codes = [finding.code for finding in findings if np.asarray(finding.active)[index]]
        for listed in of_vessels:
            codes += split_codes(listed[index])
        joined.append(", ".join(dict.fromkeys(codes)))
    return {"warnings": np.array(joined, object)}


def _empty(name: str, count: int) -> Array:
    return np.full(count, None, object) if name in TEXT_COLUMNS else np.full(count, np.nan)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and np.isnan(value) else value
