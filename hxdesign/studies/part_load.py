"""A fixed exchanger at part load."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np

from hxdesign.errors import refuse
from hxdesign.results.design import Result
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SATURATION_KEYS, dotted
from hxdesign.spec.model import Spec
from hxdesign.studies.built import as_built, design_of, has_pump, rated_duty
from hxdesign.studies.chiller_part_load import ChillerPartLoad, chiller_part_load
from hxdesign.studies.loads import FEEDS, LOADS, STANDARDS, Given, Loads, check_choices, load_of
from hxdesign.studies.variations import Variations, evaluate
from hxdesign.units.display import mark
from hxdesign.units.values import to_si

LOWEST_LOAD = 0.05
_FIGURES = (
    *("duty_W", "saturation_temperature_K", "approach_K", "outlet_temperature_K", "u_W_m2K"),
    *("feed_kg_s", "wetting_margin", "dryout_fraction"),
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
    them. `standard` is AHRI's "551/591" or "550/590"; left out, it is the first, unless a chiller is designed
    to the second. `feed` is "fixed" (a pump), "follows" (the load), or "both"; a chiller's is then fixed.
    """
    check_choices(standard, feed)
    if isinstance(spec, ChillerSpec):
        return chiller_part_load(spec, Loads(points, ChillerSpec), standard, feed)
    loads = Loads(points, Spec)
    operation = _Operation(design_of(spec), standard or "551/591")
    rows, notes = loads.usable(lambda row: operation.changes(row, None))
    modes = operation.modes(feed)
    rated = tuple(point for mode in modes for point in operation.rate(rows, mode))
    onsets = {mode: operation.dryout_start(mode) for mode in modes if mode}
    warnings = tuple(Notice._of("part-load-dryout", _onset_text(mode, load)) for mode, load in onsets.items() if load)
    notes = (*operation.notes(), *notes)
    return PartLoad(spec.name, spec.kind, operation.duty, rated, onsets, notes, warnings, operation.design.spec)


def _onset_text(mode: str, load: float) -> str:
    how = "a fixed feed" if mode == "fixed" else "a feed that follows the load"
    return f"With {how}, " + (
        "there is dryout at full load." if load >= 1 else f"dryout starts at {mark(load, 'fraction')} load."
    )


class _Operation:
    def __init__(self, design: Result, standard: str) -> None:
        self.design, self.standard, self.duty = design, standard, rated_duty(design)
        self.base = as_built(design).with_values({"duty": self.duty, "refrigerant.saturation_temperature": None})
        self.leaving = (design.required or design.water).outlet_temperature_K
        self.feed, self.ratio = self._full_load_feed() if has_pump(design) else (math.nan, 1.0)

    def _full_load_feed(self) -> tuple[float, float]:
        """The flow and the ratio that the spec's own rule gives at the duty asked, which may be under the capacity."""
        given, refrigerant = self.design.spec.refrigerant, self.design.refrigerant
        rule = {"refrigerant.feed_flow": None, "refrigerant.recirculation_ratio": given.recirculation_ratio}
        full = evaluate(self.base, [({} if given.feed_flow else rule) | self._entering(1, {})])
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
        if self.base.kind == "evaporator":
            yield "The water flow and the leaving water are held, unless a point gives its own."
        else:
            yield f"The water flow is held, and it enters as AHRI {self.standard} says, unless a point gives its own."
            yield "The heat rejected is taken as proportional to the load."
        if self.design.refrigerant.wetting_margin is not None and not has_pump(self.design):
            yield "With no surplus there is no pump, so the feed can only follow the load."

    def changes(self, row: Mapping[str, Any], mode: str | None) -> tuple[float, dict[str, Any]]:
        own = {dotted(Spec, key): value for key, value in row.items() if key != "load"}
        load = load_of(row, own.get("duty"), self.duty)
        if set(own) & set(SATURATION_KEYS):
            raise refuse("is what part load finds", "remove it", "refrigerant.saturation_temperature")
        changes: dict[str, Any] = {"duty": load * self.duty}
        if mode and not {"refrigerant.feed_flow", "refrigerant.recirculation_ratio"} & set(own):
            follows = {"refrigerant.recirculation_ratio": self.ratio}
            changes |= {"refrigerant.feed_flow": self.feed} if mode == "fixed" else follows
        return load, changes | own | self._entering(load, own)

    def _entering(self, load: float, own: Mapping[str, Any]) -> dict[str, Any]:
        if "water.inlet_temperature" in own:
            return {}
        leaving = own.get("water.outlet_temperature", self.leaving if self.base.kind == "evaporator" else None)
        if leaving is None:
            return {"water.inlet_temperature": float(np.interp(load, (0.5, 1), STANDARDS[self.standard]))}
        derived = Derived(
            Variations(self.base).at({key: value for key, value in own.items() if key != "water.outlet_temperature"})
        )
        flow = derived.balance.flow
        enthalpy = derived.liquid.enthalpy(to_si(leaving, "temperature")) + derived.sign * load * self.duty / flow
        entering = float(derived.liquid.temperature_at(enthalpy))
        return {"water.inlet_temperature": entering, "water.flow": flow, "water.outlet_temperature": None}

    def rate(self, rows: Sequence[Mapping[str, Any]], mode: str | None) -> Iterator[LoadPoint]:
        loads, changes = zip(*(self.changes(row, mode) for row in rows), strict=True)
        columns = evaluate(self.base, changes)
        for index, load in enumerate(loads):
            figures = {name: float(columns[name][index]) for name in _FIGURES}
            yield LoadPoint(
                load=load,
                feed=mode,
                inlet_temperature_K=to_si(changes[index]["water.inlet_temperature"], "temperature"),
                evidence=columns["evidence"][index],
                warnings=tuple(filter(None, (columns["warnings"][index] or "").split(", "))),
                error=columns["error"][index],
                **{name: None if math.isnan(value) else value for name, value in figures.items()},
            )

    def dryout_start(self, mode: str) -> float | None:
        """Two scans downward, the second inside the first's bracket."""
        high, low = 1.0, LOWEST_LOAD
        for _ in range(2):
            loads = np.linspace(high, low, 20).tolist()
            drying = [bool(point.dryout_fraction) for point in self.rate([{"load": load} for load in loads], mode)]
            if not any(drying):
                return None
            first = drying.index(True)
            high, low = loads[max(first - 1, 0)], loads[first]
            if first == 0:
                break
        return round((high + low) / 2, 3)
