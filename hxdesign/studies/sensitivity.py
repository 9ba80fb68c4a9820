"""Sensitivity: which inputs move the answer, locally and over their ranges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign._arguments import mapping, one_of
from hxdesign._arrays import Array
from hxdesign._progress import tracked
from hxdesign.errors import InputError, SolveError, refuse
from hxdesign.results.design import Result
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import dotted, value_at
from hxdesign.spec.model import Spec
from hxdesign.studies import uncertainty
from hxdesign.studies.built import as_built, design_of, rated_duty, with_feed_rule
from hxdesign.studies.sweep import CHUNK, check_count
from hxdesign.studies.variations import Changes, evaluate
from hxdesign.units.values import to_flow, to_si

OUTPUTS = {"area": "required_area_m2", "duty": "duty_W", "approach": "approach_K"}
SAMPLES = 256
_COUNTS = ("rows", "columns", "passes", "tube_count", "circuits", "slices", "starts")
_STEP, _TEMPERATURE_STEP = 0.005, 0.01


@dataclass(frozen=True)
class Elasticity:
    input: str
    value: float
    elasticity: float
    """Per cent of output for each per cent of input, or for each kelvin where `per` is K."""
    per: str


@dataclass(frozen=True)
class SobolIndex:
    input: str
    low: float
    high: float
    first_order: float
    total_order: float
    output_at_low: float
    output_at_high: float


@dataclass(frozen=True)
class Sensitivity(Record):
    name: str
    output: str
    value: float
    """In SI. The area is what the duty needs, with the tube count held."""
    elasticities: tuple[Elasticity, ...]
    sobol: tuple[SobolIndex, ...]
    ranges_assumed: bool
    samples: int
    seed: int
    evidence: str
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)


def sensitivity(
    spec: Spec,
    output: str | None = None,
    ranges: Mapping[str, Sequence[Any]] | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
) -> Sensitivity:
    """Elasticities of "area", "duty" or "approach", and Sobol indices over `ranges` of {key: (low, high)}.

    A spec with no geometry is sized first. With no ranges, those of `uncertainty` are assumed.
    """
    uncertainty.check_sampling(samples, seed)
    one_of(output, "output", None, *OUTPUTS)
    ranges = mapping(ranges, "ranges", "{'tube.outside_factor': (0.8, 1.2)}")
    design = design_of(spec)
    output = output or {"overdesign": "area", "saturation_temperature": "approach"}.get(design.solved_for, "duty")
    base = _base(design, spec, output)
    spans = _stated(base, ranges) if ranges else _assumed(design)
    check_count(samples * (len(spans) + 2))

    def outputs(points: Sequence[Changes], strict: bool = True) -> Array:
        parts = [
            evaluate(base, points[start : start + CHUNK["rate"]])
            for start in tracked(range(0, len(points), CHUNK["rate"]), "Sampling")
        ]
        values = np.concatenate([part[OUTPUTS[output]] for part in parts])
        if strict and not np.isfinite(values).all():
            reason = next((error for part in parts for error in part["error"] if error), "No area does the duty.")
            raise SolveError(f"Part of the ranges cannot be rated, so narrow them. {reason}")
        return values

    value = float(outputs([{}])[0])
    elasticities = sorted(
        _elasticities(base, design, output, value, outputs), key=lambda e: (e.per != "%", -abs(e.elasticity))
    )
    ends = outputs([{key: end} for key, span in spans.items() for end in span]).reshape(-1, 2)
    first, total = sobol_indices(
        lambda draws: outputs([dict(zip(spans, draw, strict=True)) for draw in draws.T.tolist()]),
        list(spans.values()),
        samples,
        seed,
    )
    indices = [
        SobolIndex(key, *span, float(first[place]), float(total[place]), *ends[place].tolist())
        for place, (key, span) in enumerate(spans.items())
    ]
    indices.sort(key=lambda index: -index.total_order)
    return Sensitivity(
        spec.name,
        output,
        value,
        tuple(elasticities),
        tuple(indices),
        not ranges,
        samples,
        seed,
        design.evidence,
        design.warnings,
        base,
    )


def sobol_indices(
    function: Callable[[Array], Array], spans: Sequence[tuple[float, float]], samples: int, seed: int
) -> tuple[Array, Array]:
    """First-order and total indices of `function`, which takes (input, sample), over uniform `spans`."""
    from scipy import stats

    if len(spans) == 1:  # all of the variance is its own, and scipy cannot take one input
        varies = np.ptp(function(np.linspace(*spans[0], samples)[None])) > 0
        return np.full(1, float(varies)), np.full(1, float(varies))
    distributions: list[Any] = [stats.uniform(low, high - low) for low, high in spans]
    found = stats.sobol_indices(func=lambda draws: function(draws)[None], n=samples, dists=distributions, rng=seed)
    return np.ravel(found.first_order), np.ravel(found.total_order)


def _base(design: Result, original: Spec, output: str) -> Spec:
    if output == "duty":
        return as_built(design)
    if output == "approach":
        return as_built(design).with_values({"duty": rated_duty(design), "refrigerant.saturation_temperature": None})
    values: dict[str, Any] = {
        "duty": rated_duty(design),
        "refrigerant.saturation_temperature": design.saturation_temperature_K,
    }
    if original.water.flow:
        values |= {"water.flow": design.water.flow_kg_s, "water.outlet_temperature": None}
    return with_feed_rule(design, original).with_values(values)


def _assumed(design: Result) -> dict[str, tuple[float, float]]:
    spec = design.spec
    scaled = {
        "tube.outside_factor": (spec.tube.outside_factor, design.trust.outside_band),
        "model.water_side_factor": (
            spec.model.water_side_factor,
            (
                uncertainty.WATER_SIDE[0] * design.trust.inside_band[0],
                uncertainty.WATER_SIDE[1] * design.trust.inside_band[1],
            ),
        ),
        "water.fouling": (design.water.fouling_m2K_W, uncertainty.FOULING),
        "model.threshold_factor": (
            spec.model.threshold_factor * (design.refrigerant.wetting_margin is not None),
            uncertainty.THRESHOLD,
        ),
    }
    spans = {key: (value * low, value * high) for key, (value, (low, high)) in scaled.items() if value and low < high}
    return spans | ({"model.row_exponent": band} if (band := design.trust.row_exponent_band) else {})


def _stated(base: Spec, ranges: Mapping[str, Sequence[Any]]) -> dict[str, tuple[float, float]]:
    spans = {}
    for name, ends in ranges.items():
        key = dotted(Spec, name)
        kind = key_kind(key)
        if kind is None or key.rpartition(".")[2] in _COUNTS:
            raise refuse("does not vary continuously", "use `sweep` for it", key)
        if not isinstance(ends, list | tuple | np.ndarray) or np.shape(np.array(ends, object)) != (2,):
            raise refuse("needs a low and a high value", "give both ends of its range", key)
        try:
            low, high = (_water_flow(base, end) if key == "water.flow" else to_si(end, kind) for end in ends)
        except InputError as error:
            raise refuse(error.problems[0].message, error.problems[0].fix, key) from None
        if low >= high:
            raise refuse("has no range", "give the low value first", key)
        base.with_values({key: low}).with_values({key: high})
        spans[key] = (low, high)
    return spans


def _water_flow(base: Spec, value: Any) -> float:
    return Derived(base).liquid.mass_flow(to_flow(value), base.water.inlet_temperature)


def _elasticities(
    base: Spec, design: Result, output: str, value: float, outputs: Callable[[Sequence[Changes], bool], Array]
) -> Iterator[Elasticity]:
    given = (
        *("duty", "refrigerant.saturation_temperature", "refrigerant.recirculation_ratio", "refrigerant.superheat"),
        *("water.inlet_temperature", "water.outlet_temperature", "water.flow", "water.concentration"),
        *("tube.outside_factor", "model.water_side_factor", "bundle.maldistribution"),
        *("refrigerant.oil", "refrigerant.fouling"),
    )
    inputs = {key: value_at(base, key) for key in given} | {
        "refrigerant.feed_flow": base.refrigerant.feed_flow and design.refrigerant.feed_kg_s,
        "water.fouling": design.water.fouling_m2K_W,
        "model.row_exponent": design.trust.row_exponent,
        "tube.conductivity": design.tube.conductivity_W_mK,
        "tube.inner_diameter": design.tube.inner_diameter_m,
        "model.threshold_factor": design.refrigerant.wetting_margin is not None and base.model.threshold_factor,
        ("tube_in_tube" if base.tube_in_tube else "bundle") + ".length": output != "area" and design.geometry.length_m,
    }
    steps = {
        key: _TEMPERATURE_STEP if key_kind(key) == "temperature" else _STEP * at for key, at in inputs.items() if at
    }
    ends = outputs(
        [{key: inputs[key] + side * step} for key, step in steps.items() for side in (-1, 1)], False
    ).reshape(-1, 2)
    for (key, step), pair in zip(steps.items(), ends, strict=True):
        # At the edge of what a field allows, the difference is one-sided.
        below, above = np.where(np.isfinite(pair), pair, value)
        if sides := int(np.isfinite(pair).sum()):
            slope = float((above - below) / (sides * step) / value)
            per_kelvin = key_kind(key) == "temperature"
            yield Elasticity(key, inputs[key], slope * (100 if per_kelvin else inputs[key]), "K" if per_kelvin else "%")
