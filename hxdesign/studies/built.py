"""The exchanger that a study starts from."""

from __future__ import annotations

from typing import Any

from hxdesign.chiller.rate import missing_keys, rate_chiller
from hxdesign.chiller.size import size_chiller
from hxdesign.rating.exchanger import missing_geometry, require_spec
from hxdesign.rating.rate import rate
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.sizing.size import size
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec
from hxdesign.vessel.vessels import PUMPED


def design_of(spec: Spec) -> Result:
    """The spec rated, or sized if its geometry is not complete."""
    require_spec(spec)
    return size(spec) if missing_geometry(spec) else rate(spec)


def chiller_of(spec: ChillerSpec) -> ChillerResult:
    """The same for a chiller."""
    return size_chiller(spec) if missing_keys(spec) else rate_chiller(spec)


def with_feed_rule(design: Result, original: Spec) -> Spec:
    """The design's geometry, fed as the original spec says and not at the flow that sizing chose."""
    given = original.refrigerant
    feed = {"refrigerant.feed_flow": given.feed_flow, "refrigerant.recirculation_ratio": given.recirculation_ratio}
    return design.spec.with_values(feed)


def rated_duty(design: Result) -> float:
    return design.required.duty_W if design.required else design.duty_W


def has_pump(design: Result) -> bool:
    """Whether there is a film, and a surplus under it to pump back."""
    ratio = design.refrigerant.recirculation_ratio
    return ratio is not None and ratio > PUMPED


def as_built(design: Result) -> Spec:
    """The design with its water flow, saturation temperature and feed held, and its duty left to be found."""
    values: dict[str, Any] = {
        "duty": None,
        "water.flow": design.water.flow_kg_s,
        "water.outlet_temperature": None,
        "refrigerant.saturation_temperature": design.saturation_temperature_K,
    }
    if has_pump(design):
        values["refrigerant.feed_flow"] = design.refrigerant.feed_kg_s
    return design.spec.with_values(values)
