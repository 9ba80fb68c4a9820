"""A machine at a batch of points, for a lone vessel and a chiller alike. A point that fails becomes its error."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report, tracked
from hxdesign.chiller.columns import CHILLER_COLUMNS, Figures, Year
from hxdesign.chiller.compressor import design_of
from hxdesign.chiller.machine import check_built, check_chiller, feed_is_free, is_machine, machine, missing_keys
from hxdesign.chiller.operation import ROUGH, TABULAR, Operation, each_that_runs, operate
from hxdesign.chiller.points import CHILLER_VARIABLE_KEYS, Points
from hxdesign.chiller.size import size_chiller
from hxdesign.errors import HxError, InputError, one_line
from hxdesign.rating.batch import BATCH_CELLS, Batch, batches
from hxdesign.rating.columns import COLUMNS, columns_of
from hxdesign.rating.exchanger import Exchanger, checked
from hxdesign.sizing.size import choose
from hxdesign.solver.march import COARSE_TOLERANCE, TOLERANCE
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.consequences import is_hardware, two_of_three
from hxdesign.spec.derived import VARIABLE_KEYS, Derived
from hxdesign.spec.editing import FEED_KEYS, SIDES, dotted
from hxdesign.spec.loading import load_spec
from hxdesign.spec.model import Spec
from hxdesign.spec.tables import Changes, Columns, alike, readable

TEXT_COLUMNS = ("evidence", "warnings", "error")
# Points at a time. It is the same with any executor, so that the results are too.
CHUNK = {"rate": 1000, "size": 2}
# A chiller takes at least as long as this many lone vessels.
_VESSELS_PER_CHILLER = 5
_MOST_REMEMBERED = 1000
# Some of the points' places, with their figures or their error.
Outcome = tuple[Sequence[int] | Array, Columns | HxError]


def with_changes(spec: Any, changes: Changes) -> Any:
    """With a duty, a change to one of a water's inlet, outlet and flow frees another, so that two are left."""
    freed: dict[str, Any] = {}
    for side in SIDES if isinstance(spec, ChillerSpec) else [""] * bool(changes.get("duty", spec.duty)):
        freed |= two_of_three(vars(spec), changes, side)
    return spec.with_values(freed | dict(readable(changes)))


class Machine:
    """What a built spec stands for. Every study asks it for the spec of a point."""

    def __init__(self, spec: Any) -> None:
        self.spec, self._rebuilt = spec, dict[str, Any]()
        self._chooses_feed = isinstance(spec, ChillerSpec) and feed_is_free(spec.evaporator)
        # A spec that is not whole, or cannot run as it stands, may be mended by a point's own changes.
        with contextlib.suppress(HxError):
            self.spec = machine(spec)
        is_lone = isinstance(spec, Spec)
        self._keys = VARIABLE_KEYS if is_lone else CHILLER_VARIABLE_KEYS if design_of(self.spec) else frozenset()
        if not is_lone and spec.compressor.iplv:  # each of its values means other losses
            self._keys = frozenset(key for key in self._keys if not key.startswith("compressor."))
        vessels = [spec] if is_lone else Points(spec).vessels.values()
        self._has_choices = self._chooses_feed or any(Derived(each).vessel for each in vessels)

    def variable(self, changes: Changes) -> frozenset[str]:
        """The keys in which points like this one may differ, and still be rated as arrays."""
        if self._has_choices and not all(map(is_hardware, changes)):
            return frozenset(key for key in changes if key in self._keys and not is_hardware(key))
        return self._keys

    def at(self, changes: Changes) -> Any:
        """New hardware is fitted out at the design point, and only then asked for another."""
        hardware = {key: value for key, value in readable(changes).items() if is_hardware(key)}
        asked = {key: value for key, value in changes.items() if key not in hardware}
        if self._chooses_feed and any(key.startswith("evaporator.") for key in hardware):
            hardware |= dict.fromkeys(f"evaporator.{key}" for key in FEED_KEYS)
        if (
            hardware
            and asked
            and (self._has_choices or isinstance(self.spec, ChillerSpec))
            and (rebuilt := self._with(hardware))
        ):
            return with_changes(rebuilt, asked)
        return with_changes(self.spec, hardware | asked)

    def _with(self, hardware: Changes) -> Any:
        """None if that cannot run at the design point."""
        if len(self._rebuilt) > _MOST_REMEMBERED:
            self._rebuilt.clear()
        if (name := repr(hardware)) not in self._rebuilt:
            self._rebuilt[name] = None
            with contextlib.suppress(HxError):
                self._rebuilt[name] = machine(self.spec.with_values(hardware))
        return self._rebuilt[name]


def set_on_machine(source: Path | Mapping[str, Any], settings: Changes) -> Any:
    """The spec with these settings, which a built one takes as a machine does."""
    try:
        spec = load_spec(source)
    except InputError:  # the settings may be what mends it
        return load_spec(source, settings)
    if not settings or missing_keys(spec):
        return load_spec(source, settings) if settings else spec
    built = Machine(spec)
    if built.spec is spec and not is_machine(spec):
        return load_spec(source, settings)
    changed = built.at({dotted(type(spec), key): value for key, value in settings.items()})
    (check_chiller if isinstance(changed, ChillerSpec) else checked)(changed)
    return changed


def evaluate(built: Machine, points: Sequence[Changes], rough: bool = False) -> Columns:
    """The figures, evidence, warnings and error of each point. `rough` ones are good to three figures."""
    rated = _chillers if isinstance(built.spec, ChillerSpec) else _vessels
    return _gathered(built.spec, len(points), rated(built, points, rough))


def evaluate_in_parts(built: Machine, points: Sequence[Changes], step: str, rough: bool = False) -> Columns:
    """The same for many, showing how far it has come."""
    size = chunk_size(built.spec, "rate")
    starts = tracked(range(0, len(points), size), step)
    parts = [evaluate(built, points[start : start + size], rough) for start in starts]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def chunk_size(spec: Spec | ChillerSpec, mode: str) -> int:
    return CHUNK[mode] if isinstance(spec, Spec) else -(-CHUNK[mode] // _VESSELS_PER_CHILLER)


def size_each(spec: Spec | ChillerSpec, points: Sequence[Changes]) -> Columns:
    """The same, where each point is a new design."""

    def sized(changed: Any) -> Columns:
        if isinstance(changed, ChillerSpec):
            return _of_operation(size_chiller(changed, with_ways_out=False).operation)
        return _of_batch(Batch([Exchanger(choose(changed, with_ways_out=False).within.exchangers[0].spec)]))

    def outcomes() -> Iterator[Outcome]:
        for place, changes in enumerate(points):
            try:
                yield [place], sized(with_changes(spec, changes))
            except HxError as error:
                yield [place], error

    return _gathered(spec, len(points), outcomes())


def _gathered(spec: Spec | ChillerSpec, count: int, outcomes: Iterator[Outcome]) -> Columns:
    columns: Columns = {
        name: np.full(count, np.nan) for name in (COLUMNS if isinstance(spec, Spec) else CHILLER_COLUMNS)
    }
    columns |= {name: np.full(count, None, object) for name in TEXT_COLUMNS}
    for places, outcome in outcomes:
        for name, values in {"error": one_line(outcome)}.items() if isinstance(outcome, HxError) else outcome.items():
            columns[name][np.asarray(places, int)] = values
    return columns


def _of_operation(operation: Operation) -> Columns:
    figures = Figures(operation, Year.of(operation))
    return figures.columns | {"warnings": figures.warning_codes()}


def _of_batch(batch: Batch) -> Columns:
    return columns_of(batch) | {"warnings": batch.warning_codes()}


def _taken(values: Columns, positions: Array | slice) -> Columns:
    return {key: column[positions] for key, column in values.items()}


def _chillers(built: Machine, points: Sequence[Changes], rough: bool) -> Iterator[Outcome]:
    precision = ROUGH if rough else TABULAR
    for places, values in alike(ChillerSpec, points, built.variable):
        # The first sound point stands for the rest in all but the values that vary.
        for start, place in enumerate(places):
            try:
                check_built(spec := built.at(points[place]))
                spec = spec if len(places) > 1 and any(map(is_hardware, values)) else machine(spec)
            except HxError as error:
                yield [place], error
                continue
            rest = Points(spec, _taken(values, slice(start, None)))
            for index, outcome in each_that_runs(rest, lambda part: _of_operation(operate(part, precision))):
                report()
                yield np.array(places)[start + index], outcome
            break


def _vessels(built: Machine, points: Sequence[Changes], rough: bool) -> Iterator[Outcome]:
    prepared: list[tuple[Exchanger, list[int]]] = []
    refused: list[Outcome] = []

    def alone(place: int) -> Exchanger | None:
        try:
            exchanger = Exchanger(built.at(points[place]))
        except HxError as error:
            refused.append(([place], error))
            return None
        prepared.append((exchanger, [place]))
        return exchanger

    for places, values in alike(Spec, points, built.variable):
        start, first = next(((at, found) for at, place in enumerate(places, 1) if (found := alone(place))), (0, None))
        if first is None or start == len(places):
            continue
        rest = np.arange(start, len(places))
        with np.errstate(all="ignore"):
            suspects = Exchanger(first.spec, _taken(values, rest)).suspects | np.zeros(len(rest), bool)
        for position in rest[suspects]:
            alone(places[position])
        sound, size = rest[~suspects], max(BATCH_CELLS // first.cells - 1, 1)
        for part in (sound[at : at + size] for at in range(0, len(sound), size)):
            prepared.append((Exchanger(first.spec, _taken(values, part)), [places[position] for position in part]))
    yield from refused
    for members in batches([exchanger for exchanger, _ in prepared]):
        exchangers, listed = zip(*(prepared[index] for index in members), strict=True)
        together = np.concatenate(listed)
        try:
            with np.errstate(all="ignore"):  # a point that failed carries NaN through the figures
                batch = Batch(exchangers, rough, COARSE_TOLERANCE if rough else TOLERANCE)
                figures, failures = _of_batch(batch), batch.failures
        except HxError as error:  # of the user's own surface, at some of these points: halving finds which
            for half in np.array_split(together, 2) if len(together) > 1 else ():
                yield half, evaluate(built, [points[place] for place in half], rough)
            yield from [(together, error)] * (len(together) == 1)
            continue
        sound = np.array([failure is None for failure in failures])
        yield together[sound], _taken(figures, sound)
        yield from (([place], failure) for place, failure in zip(together, failures, strict=True) if failure)
