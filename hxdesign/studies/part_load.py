"""A fixed exchanger at part load."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from hxdesign._arguments import one_of
from hxdesign.chiller.ahri import LOADS, STANDARDS, nearest_standard, tower_water
from hxdesign.results.design import Result
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec, without_targets
from hxdesign.spec.consequences import HOT_WATER
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, INLET, OUTLET
from hxdesign.spec.model import Spec
from hxdesign.spec.tables import Changes
from hxdesign.studies.built import as_built, design_of, has_pump, rated_duty, solved_again
from hxdesign.studies.chiller_part_load import ChillerPartLoad, chiller_part_load
from hxdesign.studies.evaluation import Machine, evaluate
from hxdesign.studies.loads import FEEDS, Given, Loads, dryout_start, dryout_text, figures_at, other_conditions

_FIGURES = (
    *("duty_W", "saturation_temperature_K", "approach_K", "outlet_temperature_K", "u_W_m2K"),
    *("feed_kg_s", "wetting_margin", "dryout_fraction", "flow_kg_s", "volume_flow_m3_s", "inlet_temperature_K"),
)


@dataclass(frozen=True)
class LoadPoint:
    load: float
    feed: str | None
    """fixed or follows; None where there is no film to feed."""
    inlet_temperature_K: float
    duty_W: float | None
    saturation_temperature_K: float | None
    approach_K: float | None
    outlet_temperature_K: float | None
    u_W_m2K: float | None
    feed_kg_s: float | None
    wetting_margin: float | None
    dryout_fraction: float | None
    evidence: str | None
    warnings: tuple[str, ...]
    error: str | None
    flow_kg_s: float | None = None
    volume_flow_m3_s: float | None = None
    conditions: dict[str, Any] = field(default_factory=dict)
    """Any other spec keys that the point states, in SI."""


@dataclass(frozen=True)
class PartLoad(Record):
    name: str
    kind: str
    full_duty_W: float
    points: tuple[LoadPoint, ...]
    dryout_starts: dict[str, float | None]
    """For each way of feeding, the highest load with dryout; None if there is none down to 5 %."""
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)


@overload
def part_load(spec: Spec, points: Given = ..., *, standard: str | None = ..., feed: str = ...) -> PartLoad: ...
@overload
def part_load(
    spec: ChillerSpec, points: Given = ..., *, standard: str | None = ..., feed: str = ...
) -> ChillerPartLoad: ...
def part_load(
    spec: Spec | ChillerSpec, points: Given = LOADS, *, standard: str | None = None, feed: str = "both"
) -> PartLoad | ChillerPartLoad:
    """The saturation temperature, approach and wetting at each load, and a chiller's COP and IPLV.

    A spec with no geometry is sized first. `points` are loads, mappings of `load` and spec keys, or a table of
    them. `standard` is AHRI's "551/591" or "550/590"; left out, it is the nearer to the spec's water.
    `feed` is "fixed" (a pump), "follows" (the load), or "both"; a chiller's is then fixed.
    """
    one_of(standard, "standard", None, *STANDARDS)
    one_of(feed, "feed", *FEEDS, "both")
    if isinstance(spec, ChillerSpec):
        return chiller_part_load(spec, Loads(points, ChillerSpec), standard, feed)
    loads = Loads(points, Spec)
    operation = _Operation(design_of(spec), standard)
    rows, notes = loads.usable(
        {"duty": operation.duty}, lambda load, own: operation.built.at(operation.changes(load, own, None))
    )
    modes = operation.modes(feed)
    rated = tuple(point for mode in modes for point in operation.rate(rows, mode))
    onsets = {mode: operation.dryout_start(mode) for mode in modes if mode}
    warnings = tuple(Notice._of("part-load-dryout", dryout_text(mode, load)) for mode, load in onsets.items() if load)
    notes = (*operation.notes(), *notes)
    return PartLoad(spec.name, spec.kind, operation.duty, rated, onsets, notes, warnings, operation.design.spec)


class _Operation:
    def __init__(self, design: Result, standard: str | None) -> None:
        self.design, self.duty, entering = design, rated_duty(design), design.water.inlet_temperature_K
        leaving = (design.required or design.water).outlet_temperature_K
        self.standard = standard or nearest_standard(condenser_inlet=entering, condenser_outlet=leaving)
        self.has_tower = design.kind == "condenser" and (bool(standard) or leaving <= HOT_WATER)
        self.tower = STANDARDS[standard].condenser_inlet if standard else entering
        held = {} if self.has_tower else {INLET: None, OUTLET: leaving}
        self.built = Machine(without_targets(as_built(solved_again(design))).with_values({"duty": self.duty, **held}))
        self.feed, self.ratio = self._full_load_feed() if has_pump(design) else (math.nan, 1.0)

    def _full_load_feed(self) -> tuple[float, float]:
        """The flow and the ratio that the spec's own rule gives at the duty asked, which may be under the capacity."""
        given, refrigerant = self.design.spec.refrigerant, self.design.refrigerant
        rule = {"refrigerant.feed_flow": None, "refrigerant.recirculation_ratio": given.recirculation_ratio}
        full = evaluate(self.built, [{} if given.feed_flow else rule])
        feed, evaporated = float(full["feed_kg_s"][0]), float(full["phase_change_kg_s"][0])
        if math.isnan(feed):  # the duty is out of reach, which its own point will say
            feed, evaporated = refrigerant.feed_kg_s or math.nan, self.duty / refrigerant.heat_per_kg_J_kg
        return feed, given.recirculation_ratio or max(feed / evaporated, 1)

    def modes(self, feed: str) -> Sequence[str | None]:
        if self.design.refrigerant.wetting_margin is None:
            return [None]
        if not has_pump(self.design):
            return ["follows"]
        return FEEDS if feed == "both" else [feed]

    def notes(self) -> Iterator[str]:
        if self.design.sizing:
            yield "The exchanger is the one that `size` chooses."
        if not self.has_tower:
            yield "The water flow and the leaving water are held, unless a point gives its own."
        else:
            yield f"The water flow is held, and it enters as AHRI {self.standard} says, unless a point gives its own."
        if self.design.kind == "condenser":
            yield "The heat rejected is taken as proportional to the load."
        if self.design.refrigerant.wetting_margin is not None and not has_pump(self.design):
            yield "With no surplus there is no pump, so the feed can only follow the load."

    def changes(self, load: float, own: Changes, mode: str | None) -> Changes:
        changes: dict[str, Any] = {"duty": load * self.duty}
        if mode and not set(FEED_KEYS) & set(own):
            follows = {"refrigerant.recirculation_ratio": self.ratio}
            changes |= {"refrigerant.feed_flow": self.feed} if mode == "fixed" else follows
        if self.has_tower and not {INLET, OUTLET} & set(own):
            changes[INLET] = float(tower_water(load, self.standard, self.tower))
        elif len({INLET, OUTLET} & set(own)) == 1:  # the flow is held, and the other end is free
            changes |= dict.fromkeys({INLET, OUTLET} - set(own))
        return changes | dict(own)

    def rate(self, rows: Sequence[tuple[float, Changes]], mode: str | None) -> Iterator[LoadPoint]:
        columns = evaluate(self.built, [self.changes(*row, mode) for row in rows])
        for index, (load, own) in enumerate(rows):
            figures = figures_at(columns, index, {name: name for name in _FIGURES})
            if figures["error"]:
                figures["inlet_temperature_K"] = Derived(self.built.at(self.changes(load, own, mode))).inlet
            yield LoadPoint(
                load, mode, evidence=columns["evidence"][index], conditions=other_conditions(own), **figures
            )

    def dryout_start(self, mode: str) -> float | None:
        def is_drying(loads: list[float]) -> list[bool]:
            return [bool(point.dryout_fraction) for point in self.rate([(load, {}) for load in loads], mode)]

        return dryout_start(is_drying)
