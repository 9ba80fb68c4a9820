"""A user's rows of changes to a spec, as machines and their points.

Each row means what the same changes would mean in the spec's file. Rows that differ only in numbers which change no
metal are points of one machine, and are solved together.
"""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hxdesign._progress import tracked
from hxdesign.chiller.profile import Profile, profile_of
from hxdesign.errors import HxError, InputError
from hxdesign.machines.keys import CHILLER_KEYS, COMPRESSOR_KEYS, POWER_MULTIPLIER, VESSEL_KEYS, with_columns
from hxdesign.machines.machine import Machine, check, check_built, missing_keys
from hxdesign.operating.build import at_own_point, build, feed_is_free, is_asked_for_its_design_point, machine
from hxdesign.operating.operate import Job, Part, operate, operate_together
from hxdesign.operating.performance import Performance
from hxdesign.operating.year import with_running
from hxdesign.selection.size import sized
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, SIDES, WATER_KEYS, by_side, dotted, value_at
from hxdesign.spec.loading import load_spec
from hxdesign.spec.model import Spec
from hxdesign.spec.records import is_hardware
from hxdesign.spec.tables import Changes, alike, readable
from hxdesign.spec.water import freed_in_a_chiller, freed_in_a_vessel

# Rows are worked so many at a time. It is the same with any executor, so that the results are too.
CHUNK = {"rate": 1000, "size": 2}
# A chiller takes at least as long as this many lone vessels.
_VESSELS_PER_CHILLER = 5
# The design point has its own values of these, so nothing that is chosen there depends on a row's.
_LOAD_AND_WATER = frozenset(
    ("capacity", "heating_capacity", *(f"{side}.{key}" for side in SIDES for key in WATER_KEYS))
)


def chunk_size(spec: Spec | ChillerSpec, mode: str) -> int:
    return CHUNK[mode] if isinstance(spec, Spec) else max(CHUNK[mode] // _VESSELS_PER_CHILLER, 1)


def with_row(spec: Any, changes: Changes) -> Any:
    """The spec with a row's changes. Where the load is known, a change to a water leaves two of its three numbers."""
    freed: dict[str, None] = {}
    if isinstance(spec, ChillerSpec):
        for side in SIDES:
            freed |= freed_in_a_chiller(vars(spec), changes, side)
    elif changes.get("duty", spec.duty):
        freed = freed_in_a_vessel(vars(spec), changes)
    return spec.with_values(freed | dict(readable(changes)))


@dataclass(frozen=True)
class Template:
    """The spec that rows are changes to."""

    spec: Any
    is_machine: bool = True
    chose_feed: bool = False
    """Whether the user left a chiller's feed free, so that another evaporator should be given its own."""

    @classmethod
    def of(cls, spec: Any) -> Template:
        """A built spec becomes a machine first, so that no row moves its design point."""
        try:
            built = machine(spec)
        except HxError:
            # A spec that is not whole, or cannot run as it stands, may be mended by a row's own changes.
            return cls(spec, is_machine=False)
        return cls(built, chose_feed=feed_is_free(Machine.as_stated(spec)))

    def at(self, changes: Changes) -> Any:
        """The spec of one row."""
        if self._frees_feed(changes):
            changes = {f"evaporator.{key}": None for key in FEED_KEYS} | dict(changes)
        return with_row(self.spec, changes)

    def _frees_feed(self, changes: Changes) -> bool:
        return self.chose_feed and any(key.startswith("evaporator.") and is_hardware(key) for key in changes)

    @cached_property
    def _stated(self) -> Machine:
        return Machine.as_stated(self.spec)

    @cached_property
    def has_choices(self) -> bool:
        """Whether other hardware would need a shell, a feed or a chiller's charge to be found for it."""
        return self._stated.is_chiller or self._has_vessel

    @cached_property
    def _has_vessel(self) -> bool:
        return any(Derived(spec).vessel for spec in self._stated.vessels.values())

    @cached_property
    def _is_at_design_point(self) -> bool:
        if self.is_machine:
            return is_asked_for_its_design_point(self._stated)
        return not (self._stated.is_chiller or self._stated.states_charge)

    @cached_property
    def _profile(self) -> Profile | None:
        try:
            return profile_of(self.spec) if self._stated.is_chiller else None
        except InputError:
            # It is an error only of the rows that are run through a year.
            return None

    def chooses_as_it_runs(self, changes: Changes) -> bool:
        """Whether a row asks new hardware for its design point, so that one solution both chooses and rates.

        That will not do for a year, which would choose the feed and the nozzles again in each of its bins.
        """
        if not (all(map(is_hardware, changes)) and self._is_at_design_point):
            return False
        return not self._profile or not (self._frees_feed(changes) or self._has_vessel)

    def array_keys(self, changes: Changes) -> frozenset[str]:
        """The keys in which rows like this one may differ, and still be points of one machine."""
        keys = self._chillers_array_keys(changes) if self._stated.is_chiller else VESSEL_KEYS
        if self.has_choices and not self.chooses_as_it_runs(changes):
            return frozenset(key for key in changes if key in keys and not is_hardware(key))
        return keys

    def _chillers_array_keys(self, changes: Changes) -> frozenset[str]:
        if not self.is_machine:
            return frozenset()
        states_iplv = self.spec.compressor.iplv or changes.get("compressor.iplv")
        changed = {key for key in changes if key.startswith(("compressor", "standard"))} - {POWER_MULTIPLIER}
        if changed and (states_iplv or changed - COMPRESSOR_KEYS):
            # The compressor may be chosen again, for a machine that has the row's other values too.
            return _LOAD_AND_WATER
        return CHILLER_KEYS


def set_on_machine(source: Path | Mapping[str, Any], settings: Changes) -> Any:
    """The spec in a file with `--set`'s settings. A built one becomes a machine before they change it."""
    try:
        spec = load_spec(source)
    except InputError:
        # The settings may be what mends it.
        return load_spec(source, settings)
    if not settings:
        return spec
    template = None if missing_keys(spec) else Template.of(spec)
    if not (template and template.is_machine):
        return load_spec(source, settings)
    changed = template.at({dotted(type(spec), key): value for key, value in settings.items()})
    check(changed)
    return changed


def operate_rows(template: Template, rows: Sequence[Changes], with_year: bool = False) -> Performance:
    """The performance of each row. A chiller's has its yearly energy and life-cycle cost if `with_year` is set."""
    refused: list[Part] = []
    jobs = list(_jobs(template, dict(enumerate(rows)), refused))

    def parts() -> Iterator[Part]:
        yield from refused
        if isinstance(template.spec, Spec):
            yield from operate_together(jobs)
            return
        for job in jobs:
            performance = operate(job.machine, job.points)
            yield job.rows, _with_year(job, performance) if with_year else performance

    return Performance.joined(len(rows), parts())


def _with_year(job: Job, performance: Performance) -> Performance:
    """A profile that cannot be read fails the rows of its own machine, and no others."""
    try:
        return with_running(job.machine, job.points, performance)
    except InputError as error:
        return Performance(performance.count, dict.fromkeys(range(performance.count), error))


def operate_many_rows(template: Template, rows: Sequence[Changes], step: str) -> Performance:
    """The same for very many rows, showing how far it has come."""
    size = chunk_size(template.spec, "rate")
    chunks = np.array_split(np.arange(len(rows)), range(size, len(rows), size))
    parts = ((chunk, operate_rows(template, [rows[place] for place in chunk])) for chunk in tracked(chunks, step))
    return Performance.joined(len(rows), parts)


def size_rows(spec: Spec | ChillerSpec, rows: Sequence[Changes]) -> Performance:
    """The performance of each row as a new design."""

    def as_sized(changes: Changes) -> Performance:
        try:
            operation = sized(with_row(spec, changes), with_ways_out=False).operation
            if operation.machine.is_chiller:
                return with_running(operation.machine, operation.points, Performance.of(operation))
            # The search's own limits are not the spec's, so the design is judged again as it would be built.
            return Performance.of(at_own_point(operation.machine.spec))
        except HxError as error:
            return Performance.failed(error)

    return Performance.joined(len(rows), ((np.array([place]), as_sized(row)) for place, row in enumerate(rows)))


def _jobs(template: Template, rows: Mapping[int, Changes], refused: list[Part]) -> Iterator[Job]:
    """The machines and points of some rows, by their places. Those that make no machine are added to `refused`."""
    if not template.is_machine and template.has_choices:
        rows = yield from _completed_by_their_hardware(template, rows, refused)
    places = np.array(list(rows))
    for members, columns in alike(type(template.spec), list(rows.values()), template.array_keys):
        # The first sound row stands for the rest, in all but the numbers of `columns`.
        for start, member in enumerate(members):
            changes = rows[places[member]]
            try:
                built = _machine_of(template, changes)
            except HxError as error:
                refused.append((places[[member]], Performance.failed(error)))
                continue
            points = built.own_point.repeated(len(members) - start)
            points = with_columns(points, {key: values[start:] for key, values in columns.items()}, {})
            yield Job(places[members[start:]], built, points)
            break


def _machine_of(template: Template, changes: Changes) -> Machine:
    spec = template.at(changes)
    if not template.chooses_as_it_runs(changes):
        return build(spec)
    if isinstance(spec, ChillerSpec):
        check_built(spec)
    # This row may have the spec's own length, and stand for rows that have not. So none keeps what was chosen for that.
    chosen = {f"{by_side(key)[0]}vessel.built" for key in changes}
    if changes and isinstance(spec, ChillerSpec):
        chosen.add("compressor.design.charge")
    stale = [key for key in sorted(chosen) if value_at(spec, key)]
    return Machine.as_stated(spec.with_values(dict.fromkeys(stale)) if stale else spec)


def _completed_by_their_hardware(
    template: Template, rows: Mapping[int, Changes], refused: list[Part]
) -> Generator[Job, None, dict[int, Changes]]:
    """Where rows give the geometry that a spec lacks, each bundle makes a machine at the spec's own conditions.

    It yields the jobs of those rows that also ask for another point, and returns the other rows.
    """
    by_hardware: dict[str, list[int]] = {}
    for place, changes in rows.items():
        by_hardware.setdefault(repr({key: changes[key] for key in changes if is_hardware(key)}), []).append(place)
    others: dict[int, Changes] = {}
    for places in by_hardware.values():
        hardware = {key: value for key, value in rows[places[0]].items() if is_hardware(key)}
        asked = {place: {key: rows[place][key] for key in rows[place] if key not in hardware} for place in places}
        completed = template
        if hardware and any(asked.values()):
            with contextlib.suppress(HxError):
                completed = Template.of(template.at(hardware))
        if completed.is_machine:
            yield from _jobs(completed, asked, refused)
        else:
            others |= {place: rows[place] for place in places}
    return others
