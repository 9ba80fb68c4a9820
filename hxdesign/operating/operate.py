"""Running a machine at its points. Every study comes through here.

Points are solved together, as many at a time as stay in the processor's cache. A point that cannot be run becomes an
error in its own row, and spoils no other.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report, tracked
from hxdesign.errors import HxError
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import Failures, OperatingPoints
from hxdesign.operating.operation import EXACT, ROUGH, TABULAR, Operation, Precision, exchanger_at, solve_chiller
from hxdesign.operating.performance import Performance, of_lone_vessels
from hxdesign.rating.batch import BATCH_CELLS, Batch, batches
from hxdesign.rating.exchanger import Exchanger

Made = TypeVar("Made")
# Some rows of a table, and their part of it.
Part = tuple[Array, Performance]
_MOST_CHILLERS_AT_ONCE = 200
_MOST_VESSELS_AT_ONCE = 1000
# A bundle has about this many cells for each of its tubes.
_CELLS_PER_TUBE = 4


class Job(NamedTuple):
    """A machine, its points, and the rows that they take in a table."""

    rows: Array
    machine: Machine
    points: OperatingPoints


def operate(
    machine: Machine, points: OperatingPoints, precision: Precision = TABULAR, near: Operation | None = None
) -> Performance:
    """The machine's performance at each of the points. A chiller starts from a state that is `near`, if it has one."""
    job = Job(np.arange(points.count), machine, points)
    if machine.is_chiller:
        parts = _of_a_chiller(job, precision, near)
    else:
        parts = _of_lone_vessels([job], precision, keeps_state=points.count == 1)
    rows, first = next(parts)
    if len(rows) == points.count and (first.state or points.count == 1):
        return first
    return Performance.joined(points.count, itertools.chain([(rows, first)], parts))


def operate_many(machine: Machine, points: OperatingPoints, step: str, precision: Precision = TABULAR) -> Performance:
    """The same for very many points, showing how far it has come under the name of this `step`."""
    at_once = _MOST_CHILLERS_AT_ONCE if machine.is_chiller else _MOST_VESSELS_AT_ONCE
    chunks = np.array_split(np.arange(points.count), range(at_once, points.count, at_once))
    parts = ((chunk, operate(machine, points.at(chunk), precision)) for chunk in tracked(chunks, step))
    return Performance.joined(points.count, parts)


def operate_together(jobs: Sequence[Job]) -> Iterator[Part]:
    """The same for many lone vessels. Those of like size are solved in one batch, which is far quicker."""
    return _of_lone_vessels(jobs, TABULAR)


def _of_a_chiller(job: Job, precision: Precision, near: Operation | None) -> Iterator[Part]:
    bundles = [spec.bundle for spec in job.machine.vessels.values()]
    tubes = max(bundle.tube_count or (bundle.rows or 1) * (bundle.columns or 1) for bundle in bundles)
    at_once = int(np.clip(BATCH_CELLS // (_CELLS_PER_TUBE * tubes), 1, _MOST_CHILLERS_AT_ONCE))

    def solve(points: OperatingPoints) -> Operation:
        is_usable = near is not None and near.points.count in (1, points.count)
        return solve_chiller(job.machine, points, precision, near if is_usable else None)

    for rows, made in _those_that_run(job, at_once, solve):
        report()
        yield rows, Performance.failed(made) if isinstance(made, HxError) else Performance.of(made)


def _those_that_run(
    job: Job, at_once: int, make: Callable[[OperatingPoints], Made]
) -> Iterator[tuple[Array, Made | HxError]]:
    """What `make` gives for some rows at a time. A row at which it fails comes alone, with its error."""
    waiting = np.array_split(np.arange(job.points.count), math.ceil(job.points.count / at_once))
    while waiting:
        index = waiting.pop(0)
        try:
            made = make(job.points if len(index) == job.points.count else job.points.at(index))
        except HxError as error:
            if len(index) == 1:
                yield job.rows[index], error
            elif not isinstance(error, Failures):
                # A surface of the user's own has failed at some of these points, and halving finds which.
                waiting += np.array_split(index, 2)
            else:
                failed = list(error.errors)
                if job.points.asks_for_the_most:
                    # Alone, such a point has a slower and surer way to its answer.
                    waiting += [index[[place]] for place in failed]
                else:
                    yield from ((job.rows[index[[place]]], error.errors[place]) for place in failed)
                if len(failed) < len(index):
                    waiting.append(np.delete(index, failed))
        else:
            yield job.rows[index], made


def _of_lone_vessels(jobs: Sequence[Job], precision: Precision, keeps_state: bool = False) -> Iterator[Part]:
    # With no cycle to hide its last figures, a lone vessel is solved as for a datasheet unless it may be rough.
    precision = ROUGH if precision is ROUGH else EXACT
    ready: list[tuple[Job, Exchanger]] = []
    for job in jobs:
        yield from _checked(job, ready)
    for members in batches([exchanger for _, exchanger in ready]):
        report()
        yield from _solved_together([ready[member] for member in members], precision, keeps_state)


def _checked(job: Job, ready: list[tuple[Job, Exchanger]], at_once: int | None = None) -> Iterator[Part]:
    """The job's faulty points. Its sound ones are added to `ready`, in pieces that each fit one batch."""
    ((side, spec),) = job.machine.vessels.items()

    def check(points: OperatingPoints) -> tuple[OperatingPoints, Exchanger]:
        return points, exchanger_at(spec, points.vessels[side])

    for rows, made in _those_that_run(job, at_once or job.points.count, check):
        if isinstance(made, HxError):
            yield rows, Performance.failed(made)
            continue
        points, exchanger = made
        room = max(BATCH_CELLS // exchanger.cells, 1)
        if points.count > room:
            yield from _checked(Job(rows, job.machine, points), ready, room)
        else:
            ready.append((Job(rows, job.machine, points), exchanger))


def _solved_together(
    members: Sequence[tuple[Job, Exchanger]], precision: Precision, keeps_state: bool
) -> Iterator[Part]:
    jobs = [job for job, _ in members]
    rows = np.concatenate([job.rows for job in jobs])
    try:
        with np.errstate(all="ignore"):
            batch = Batch([exchanger for _, exchanger in members], bool(precision.coarse), precision.solver)
        if keeps_state and not any(batch.failures):
            (job,) = jobs
            part = Performance.of(Operation(job.machine, job.points, {job.machine.spec.kind: batch}))
        else:
            part = of_lone_vessels(batch)
    except HxError as error:
        # A surface of the user's own has failed at some of these points, and halving finds which.
        if len(rows) == 1:
            yield rows, Performance.failed(error)
        else:
            for half in _halves(jobs):
                yield from _of_lone_vessels(half, precision)
    else:
        yield rows, part


def _halves(jobs: list[Job]) -> list[list[Job]]:
    if len(jobs) > 1:
        return [jobs[: len(jobs) // 2], jobs[len(jobs) // 2 :]]
    rows, machine, points = jobs[0]
    return [[Job(rows[half], machine, points.at(half))] for half in np.array_split(np.arange(points.count), 2)]
