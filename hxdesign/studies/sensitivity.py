"""Sensitivity: which inputs move the answer, locally and over their ranges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arguments import mapping, one_of
from hxdesign._arrays import Array
from hxdesign.chiller.machine import check_chiller
from hxdesign.errors import InputError, SolveError, refuse
from hxdesign.rating.batch import Batch
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec, key_kind, load_key
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES, by_side, dotted, value_at
from hxdesign.spec.model import Sections, Spec
from hxdesign.spec.tables import Changes
from hxdesign.studies.built import as_built, chiller_of, design_of, rated_duty, solved_again, with_feed_rule
from hxdesign.studies.evaluation import Machine, evaluate_in_parts
from hxdesign.studies.sampling import Doubt, check_sampling, chiller_doubts, doubts_of, for_power_alone
from hxdesign.studies.sweep import check_count
from hxdesign.units.values import to_flow, to_si

OUTPUTS = {"area": "required_area_m2", "duty": "duty_W", "approach": "approach_K"}
CHILLER_OUTPUTS = {"power": "power_W", "cop": "cop", "capacity": "capacity_W"}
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
    spec: Spec | ChillerSpec = field(repr=False)


class _Subject(NamedTuple):
    """What differs between a lone vessel and a chiller."""

    output: str
    base: Any
    """The spec that is varied."""
    result: Result | ChillerResult
    inputs: dict[str, Any]
    """Their values in SI, by key. Those that are 0 or None have no elasticity."""
    doubts: list[Doubt]


def sensitivity(
    spec: Spec | ChillerSpec,
    output: str | None = None,
    ranges: Mapping[str, Sequence[Any]] | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
) -> Sensitivity:
    """Elasticities of "area", "duty" or "approach", and Sobol indices over `ranges` of {key: (low, high)}.

    A chiller's outputs are "power", "cop" and "capacity", which is the most that it can do.
    A spec with no geometry is sized first. With no ranges, those of `uncertainty` are assumed.
    """
    check_sampling(samples, seed)
    names = CHILLER_OUTPUTS if isinstance(spec, ChillerSpec) else OUTPUTS
    one_of(output, "output", None, *names)
    ranges = mapping(ranges, "ranges", "{'tube.outside_factor': (0.8, 1.2)}")
    subject = _chiller(spec, output or "power") if isinstance(spec, ChillerSpec) else _vessel(spec, output)
    spans, built = _stated(subject, ranges) if ranges else _assumed(subject.doubts), Machine(subject.base)
    check_count(samples * (len(spans) + 2))

    def outputs(points: Sequence[Changes], strict: bool = True) -> Array:
        columns = evaluate_in_parts(built, points, "Sampling")
        values = columns[names[subject.output]]
        if strict and not np.isfinite(values).all():
            reason = next(filter(None, columns["error"]), "No area does the duty.")
            raise SolveError(f"Part of the ranges cannot be rated, so narrow them. {reason}")
        return values

    value = float(outputs([{}])[0])
    elasticities = sorted(
        _elasticities(subject.inputs, value, outputs), key=lambda e: (e.per != "%", -abs(e.elasticity))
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
        subject.output,
        value,
        tuple(elasticities),
        tuple(indices),
        not ranges,
        samples,
        seed,
        subject.result.evidence,
        subject.result.warnings,
        subject.base,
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


def _vessel(spec: Spec, output: str | None) -> _Subject:
    design = design_of(spec)
    output = output or {"overdesign": "area", "saturation_temperature": "approach"}.get(design.solved_for, "duty")
    base = _base(design, batch := solved_again(design), spec, output).with_values({"vessel": None, "objective": None})
    inputs = {"duty": base.duty, **_inputs(base, design)}
    if output == "area":
        del inputs[Derived(base).length_key]
    return _Subject(output, base, design, inputs, doubts_of(batch))


def _chiller(spec: ChillerSpec, output: str) -> _Subject:
    result, operation = chiller_of(spec)
    base = for_power_alone(operation)
    if output == "capacity":
        check_chiller(base := base.with_values({"capacity": "max"}))
    keys = (load_key(base), "compressor.efficiency", "compressor.cop", "compressor.suction_superheat")
    inputs = {key: value for key in keys if isinstance(value := value_at(base, key), float)}
    for side in SIDES:
        inputs |= {f"{side}.{key}": value for key, value in _inputs(getattr(base, side), getattr(result, side)).items()}
        inputs.pop(f"{side}.refrigerant.saturation_temperature")
    return _Subject(output, base, result, inputs, list(chiller_doubts(operation)))


def _base(design: Result, batch: Batch, original: Spec, output: str) -> Spec:
    if output == "duty":
        return as_built(batch)
    if output == "approach":
        return as_built(batch).with_values({"duty": rated_duty(design), "refrigerant.saturation_temperature": None})
    values: dict[str, Any] = {
        "duty": rated_duty(design),
        "refrigerant.saturation_temperature": design.saturation_temperature_K,
    }
    if original.water.flow:
        values |= {"water.flow": design.water.flow_kg_s, "water.outlet_temperature": None}
        values["water.inlet_temperature"] = design.water.inlet_temperature_K
    return with_feed_rule(design, original).with_values(values)


def _inputs(base: Sections, design: Result) -> dict[str, Any]:
    given = (
        *("refrigerant.saturation_temperature", "refrigerant.recirculation_ratio", "refrigerant.superheat"),
        *("water.inlet_temperature", "water.outlet_temperature", "water.concentration"),
        *("tube.outside_factor", "model.water_side_factor", "bundle.maldistribution"),
        *("refrigerant.oil", "refrigerant.fouling"),
    )
    return {key: value_at(base, key) for key in given} | {
        "water.flow": base.water.flow and design.water.flow_kg_s,
        "refrigerant.feed_flow": base.refrigerant.feed_flow and design.refrigerant.feed_kg_s,
        "water.fouling": design.water.fouling_m2K_W,
        "model.row_exponent": design.trust.row_exponent,
        "tube.conductivity": design.tube.conductivity_W_mK,
        "tube.inner_diameter": design.tube.inner_diameter_m,
        "model.threshold_factor": design.refrigerant.wetting_margin is not None and base.model.threshold_factor,
        ("tube_in_tube" if base.tube_in_tube else "bundle") + ".length": design.geometry.length_m,
    }


def _assumed(doubts: Sequence[Doubt]) -> dict[str, tuple[float, float]]:
    spans: dict[str, tuple[float, float]] = {}
    for key, value, assumed in doubts:
        low, high = spans.get(key, (value, value))
        spans |= {key: (round(low * assumed.low, 15), round(high * assumed.high, 15))} if value else {}
    return spans


def _stated(subject: _Subject, ranges: Mapping[str, Sequence[Any]]) -> dict[str, tuple[float, float]]:
    spans, base = {}, subject.base
    for name, ends in ranges.items():
        key = dotted(type(base), name)
        kind = key_kind(key)
        if kind is None or key.rpartition(".")[2] in _COUNTS:
            raise refuse("does not vary continuously", "use `sweep` for it", key)
        if not isinstance(ends, list | tuple | np.ndarray) or np.shape(np.array(ends, object)) != (2,):
            raise refuse("needs a low and a high value", "give both ends of its range", key)
        try:
            low, high = (_in_si(subject, key, end, kind) for end in ends)
        except InputError as error:
            raise refuse(error.problems[0].message, error.problems[0].fix, key) from None
        if low >= high:
            raise refuse("has no range", "give the low value first", key)
        base.with_values({key: low}).with_values({key: high})
        spans[key] = (low, high)
    return spans


def _in_si(subject: _Subject, key: str, value: Any, kind: str) -> float:
    side, own = by_side(key)
    if own != "water.flow":
        return to_si(value, kind)
    design: Any = getattr(subject.result, side.rstrip(".")) if side else subject.result
    water = design.water
    flow = to_flow(value)
    return flow if isinstance(flow, float) else flow.cubic_metres_per_second * water.flow_kg_s / water.volume_flow_m3_s


def _elasticities(
    inputs: Mapping[str, Any], value: float, outputs: Callable[[Sequence[Changes], bool], Array]
) -> Iterator[Elasticity]:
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
