"""The design that a study starts from, and its bands as changes to its spec."""

from __future__ import annotations

from typing import Any

from hxdesign.chiller.machine import missing_keys
from hxdesign.chiller.operation import Operation
from hxdesign.chiller.rate import at_own_point, chiller_result
from hxdesign.chiller.size import size_chiller
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger, missing_geometry, require_spec
from hxdesign.rating.rate import rate
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.sizing.size import size
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import FEED_KEYS, value_at
from hxdesign.spec.model import Spec
from hxdesign.vessel.vessels import PUMPED


def design_of(spec: Spec) -> Result:
    """The spec rated, or sized if its geometry is not complete."""
    require_spec(spec)
    return size(spec) if missing_geometry(spec) else rate(spec)


def chiller_of(spec: ChillerSpec) -> tuple[ChillerResult, Operation]:
    """The same for a chiller. The result's spec is a machine."""
    if missing_keys(spec):
        sized = size_chiller(spec)
        return sized.result(), sized.operation
    operation = at_own_point(spec)
    return chiller_result(operation), operation


def operation_of(spec: ChillerSpec) -> Operation:
    return size_chiller(spec).operation if missing_keys(spec) else at_own_point(spec)


def with_feed_rule(design: Result, original: Spec) -> Spec:
    """The design's geometry, fed as the original spec says and not at the flow that sizing chose."""
    return design.spec.with_values({key: value_at(original, key) for key in FEED_KEYS})


def rated_duty(design: Result) -> float:
    return design.required.duty_W if design.required else design.duty_W


def has_pump(design: Result) -> bool:
    """Whether there is a film, and a surplus under it to pump back."""
    ratio = design.refrigerant.recirculation_ratio
    return ratio is not None and ratio > PUMPED


def as_built(batch: Batch) -> Spec:
    """The first design with its water flow, saturation temperature and pump held, and its duty left to be found."""
    solution, load = batch.solution, batch.solution.case.load
    values: dict[str, Any] = {
        "duty": None,
        "water.inlet_temperature": float(load.water_inlet[0]),
        "water.flow": float(load.water_flow[0]),
        "water.outlet_temperature": None,
        "refrigerant.saturation_temperature": float(load.saturation_temperature[0]),
    }
    if isinstance(solution, BundleSolution) and solution.state.feed[0] > PUMPED * solution.phase_change[0]:
        values["refrigerant.feed_flow"] = float(solution.state.feed[0])
    return batch.exchangers[0].spec.with_values(values)


def solved_again(design: Result) -> Batch:
    return Batch([Exchanger(design.spec)])


def band_ends(batch: Batch) -> dict[str, tuple[float, float, float]]:
    """The keys that the first design's bands are on: each as it is, at the worse end, and at the better."""
    bands, spec = Bands.of(batch), batch.exchangers[0].spec
    scaled = {
        "tube.outside_factor": (spec.tube.outside_factor, bands.outside),
        "model.water_side_factor": (spec.model.water_side_factor, bands.inside),
    }
    ends = {
        key: (value, max(value * low, 0.01), min(value * high, 100)) for key, (value, (low, high)) in scaled.items()
    }
    if bands.row_exponents:
        ends["model.row_exponent"] = (bands.row_exponent or 0.0, bands.row_exponents[1], bands.row_exponents[0])
    return ends
