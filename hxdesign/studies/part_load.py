"""A machine at part load. A lone vessel and a chiller are run alike, and differ only in what is reported."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import overload

import numpy as np

from hxdesign._arguments import one_of
from hxdesign.chiller.ahri import LOADS, STANDARDS
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import ROUGH, TABULAR, Operation
from hxdesign.operating.performance import Performance
from hxdesign.operating.schedule import Schedule
from hxdesign.rating.exchanger import require_spec
from hxdesign.selection.size import design_of
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import INLET, OUTLET
from hxdesign.spec.model import Spec
from hxdesign.spec.tables import Changes
from hxdesign.studies.holding import at_its_rated_duty, held, pumped_feed, with_feed_following, with_fixed_feed
from hxdesign.studies.loads import Given, LoadRow, Loads
from hxdesign.studies.part_load_results import ChillerPartLoad, PartLoad
from hxdesign.studies.part_load_views import Feeding, chillers_view, vessels_view
from hxdesign.studies.rows import Template, operate_rows

FEEDS = ("fixed", "follows")
# Dryout is looked for down to this share of full load, in scans of this many loads.
LOWEST_LOAD = 0.05
_SCAN = 20


@overload
def part_load(spec: Spec, points: Given = ..., *, standard: str | None = ..., feed: str = ...) -> PartLoad: ...
@overload
def part_load(
    spec: ChillerSpec, points: Given = ..., *, standard: str | None = ..., feed: str = ...
) -> ChillerPartLoad: ...
def part_load(
    spec: Spec | ChillerSpec, points: Given = LOADS, *, standard: str | None = None, feed: str = "both"
) -> PartLoad | ChillerPartLoad:
    """Rate a machine at several loads, and find where its film starts to dry. A chiller also gets its IPLV.

    The flows of water are held, and so is the leaving chilled water. A tower's water follows AHRI's rule.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        Its own point is full load. A spec whose geometry is not complete is sized first.
    points : sequence or path, default (1, 0.75, 0.5, 0.25)
        Shares of full load, like 0.75 or "75 %"; mappings of ``load`` and any dotted keys; or a CSV or xlsx table.
    standard : str, optional
        AHRI's "551/591" or "550/590". By default it is the nearer to the spec's water.
    feed : str, default "both"
        "fixed", as a pump delivers it; "follows", in proportion to the load; or "both". A chiller takes "both" as
        "fixed". With no pump, the feed can only follow.

    Returns
    -------
    PartLoad or ChillerPartLoad
        Each point, in SI. One that cannot be run has its reason under ``error``.

    Raises
    ------
    InputError
        If the spec, a point or another argument is faulty.
    NoDesignError, SolveError
        If the spec cannot be sized, or cannot run at full load.

    Examples
    --------
    >>> import hxdesign as hx
    >>> study = hx.part_load(hx.load_spec("examples/built-chiller.yaml"))
    >>> [point.load for point in study.points], study.rating
    ([1.0, 0.75, 0.5, 0.25], 'IPLV')
    """
    one_of(standard, "standard", None, *STANDARDS)
    one_of(feed, "feed", *FEEDS, "both")
    if not isinstance(spec, ChillerSpec):
        require_spec(spec)
    loads = Loads(points, type(spec))
    design = design_of(spec)
    full = design.operation
    schedule = Schedule.of(full, standard)
    runs = [_Run(full.machine, schedule, name, point) for name, point in _ways_of_feeding(full, schedule, feed).items()]
    rows, read = loads.usable(_full_loads(full, schedule), runs[0].spec_at)
    feedings = [run.at(rows, full) for run in runs]
    if full.machine.is_chiller:
        (feeding,) = feedings
        return chillers_view(design, schedule, rows, feeding, read)
    return vessels_view(design, schedule, rows, feedings, read, runs[0].spec_at)


def _full_loads(full: Operation, schedule: Schedule) -> dict[str, float]:
    """The full load, by each key in which a point may state its own load."""
    if not full.machine.is_chiller:
        return {"duty": schedule.full_load}
    return {"capacity": float(full.cycles.capacity[0]), "heating_capacity": float(full.cycles.rejected[0])}


def _ways_of_feeding(full: Operation, schedule: Schedule, feed: str) -> dict[str | None, OperatingPoints]:
    """The point of full load, for each way of feeding that is asked and possible. With no film, that way is None."""
    point = held(full) if full.machine.is_chiller else at_its_rated_duty(full, schedule)
    evaporator = full.batches.get("evaporator")
    if evaporator is None or not evaporator.has_film:
        return {None: point}
    pump = pumped_feed(full)
    if pump is None:
        return {"follows": point}
    flow, ratio = pump if full.machine.is_chiller else _pump_for_the_rated_duty(full, point)
    ways: dict[str | None, OperatingPoints] = {}
    if feed != "follows":
        ways["fixed"] = with_fixed_feed(point, flow)
    if feed == "follows" or (feed == "both" and not full.machine.is_chiller):
        ways["follows"] = with_feed_following(point, ratio)
    return ways


def _pump_for_the_rated_duty(full: Operation, point: OperatingPoints) -> tuple[float, float]:
    """The feed and the ratio that a lone vessel's own rule gives at the duty asked, which may be under its capacity."""
    given = full.machine.vessels["evaporator"].refrigerant
    if not given.feed_flow:
        point = point.with_vessel("evaporator", feed=None, recirculation_ratio=given.recirculation_ratio)
    rated = operate(full.machine, point)
    if rated.errors:
        # The duty is out of reach, which its own point will say.
        rated = Performance.of(full)
    feed = float(rated["feed_kg_s"][0])
    evaporated = rated["phase_change_kg_s"][0] * point.vessels["evaporator"].duty[0] / rated["duty_W"][0]
    return feed, given.recirculation_ratio or max(feed / float(evaporated), 1)


@dataclass(frozen=True)
class _Run:
    """A machine that is fed in one way."""

    machine: Machine
    schedule: Schedule
    feed: str | None
    full_load: OperatingPoints

    @cached_property
    def _template(self) -> Template:
        return Template(self.full_load.written_into(self.machine.spec))  # type: ignore[type-var]

    def _changes(self, row: LoadRow) -> Changes:
        changes: dict[str, object] = dict(self.schedule.settings(row.load, row.own))
        if not self.machine.is_chiller and (INLET in row.own) != (OUTLET in row.own):
            # A lone vessel's flow is held even where a row states its other temperature.
            changes |= {INLET: None, OUTLET: None}
        return changes | dict(row.own)

    def spec_at(self, row: LoadRow) -> Spec | ChillerSpec:
        return self._template.at(self._changes(row))  # type: ignore[no-any-return]

    def at(self, rows: list[LoadRow], full: Operation) -> Feeding:
        changes = [self._changes(row) for row in rows]
        onset = self._dryout_start(full) if self.feed else None
        return Feeding(self.feed, self.full_load, changes, operate_rows(self._template, changes), onset)

    def _dryout_start(self, full: Operation) -> float | None:
        """The highest load with dryout. A scan downward finds its bracket, and a second one scans inside that."""
        precision = ROUGH if self.machine.is_chiller else TABULAR
        high, low = 1.0, LOWEST_LOAD
        for _ in range(2):
            loads = np.linspace(high, low, _SCAN)
            performance = operate(self.machine, self.schedule.at_loads(self.full_load, loads), precision, full)
            is_drying = performance["dryout_fraction"] > 0
            if not is_drying.any():
                return None
            first = int(is_drying.argmax())
            high, low = float(loads[max(first - 1, 0)]), float(loads[first])
            if first == 0:
                break
        return round((high + low) / 2, 3)
