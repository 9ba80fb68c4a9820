"""Sensitivity: which inputs move the answer, locally and over their ranges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hxdesign._arguments import mapping, one_of
from hxdesign._arrays import Array
from hxdesign.errors import InputError, SolveError, refuse
from hxdesign.machines.machine import Machine, check
from hxdesign.operating.build import machine
from hxdesign.operating.operation import Operation
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.results.record import Notice, Record
from hxdesign.selection.size import design_of
from hxdesign.spec.chiller import ChillerSpec, charge_key, key_kind, load_key
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, SIDES, by_side, dotted, value_at
from hxdesign.spec.model import Sections, Spec
from hxdesign.spec.tables import Changes
from hxdesign.studies.holding import held
from hxdesign.studies.rows import Template, operate_many_rows, operate_rows
from hxdesign.studies.sampling import check_sampling, uncertain_inputs
from hxdesign.studies.sweep import check_count
from hxdesign.units.fields import read_charge
from hxdesign.units.values import Share, to_flow, to_si

# Each output, and the column of a machine's performance that it is.
OUTPUTS = {"area": "required_area_m2", "duty": "duty_W", "approach": "approach_K"}
CHILLER_OUTPUTS = {"power": "power_W", "cop": "cop", "capacity": "capacity_W"}
SAMPLES = 256
_COUNTS = ("rows", "columns", "passes", "tube_count", "circuits", "slices", "starts")
# An elasticity is from a step each way of this share, or of this many kelvin.
_STEP = 0.005
_TEMPERATURE_STEP = 0.01
# These inputs are varied wherever the spec states them.
_WHERE_STATED = (
    "refrigerant.saturation_temperature",
    "refrigerant.recirculation_ratio",
    "refrigerant.superheat",
    "water.inlet_temperature",
    "water.outlet_temperature",
    "water.concentration",
    "tube.outside_factor",
    "model.water_side_factor",
    "bundle.maldistribution",
    "refrigerant.oil",
    "refrigerant.fouling",
)
Spans = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Elasticity:
    """How the output follows a small change of one input.

    Attributes
    ----------
    input : str
        The input's dotted key.
    value : float
        Its value, in SI.
    elasticity : float
        Per cent of output for each per cent of input, or for each kelvin.
    per : str
        "%" or "K", which says which of the two.
    """

    input: str
    value: float
    elasticity: float
    per: str


@dataclass(frozen=True)
class SobolIndex:
    """One input's share of the output's variance, over its range.

    Attributes
    ----------
    input : str
        The input's dotted key.
    low, high : float
        Its range, in SI.
    first_order, total_order : float
        The share that it causes alone, and the share with its interactions.
    output_at_low, output_at_high : float
        The output, in SI, with this input alone at each end.
    """

    input: str
    low: float
    high: float
    first_order: float
    total_order: float
    output_at_low: float
    output_at_high: float


@dataclass(frozen=True)
class Sensitivity(Record):
    """What moves one output of a vessel or a chiller.

    Attributes
    ----------
    name : str
        The spec's name.
    output : str
        "area", "duty" or "approach"; or a chiller's "power", "cop" or "capacity".
    value : float
        The output in m², W or K, or as a COP. The area is what the duty needs, with the tube count held.
    elasticities : tuple of Elasticity
        The effect of a small change in each input, with the largest first.
    sobol : tuple of SobolIndex
        Each input's share of the variance, with the largest first.
    ranges_assumed : bool
        Whether the ranges are ours, and not the caller's.
    samples, seed : int
        The base samples of the Sobol indices, and their seed.
    evidence : str
        "measured", "extrapolated" or "estimate".
    warnings : tuple of Notice
        The warnings of the design itself.
    spec : Spec or ChillerSpec
        The machine that was varied, with its flows held.
    """

    name: str
    output: str
    value: float
    elasticities: tuple[Elasticity, ...]
    sobol: tuple[SobolIndex, ...]
    ranges_assumed: bool
    samples: int
    seed: int
    evidence: str
    warnings: tuple[Notice, ...]
    spec: Spec | ChillerSpec = field(repr=False)


def sensitivity(
    spec: Spec | ChillerSpec,
    output: str | None = None,
    ranges: Mapping[str, Sequence[Any]] | None = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
) -> Sensitivity:
    """Find which inputs move an answer: each one's elasticity, and its Sobol indices over a range.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        A spec whose geometry is not complete is sized first.
    output : str, optional
        A vessel's "area", "duty" or "approach", which by default is whatever its spec leaves to be found. A chiller's
        "power", which is the default, "cop", or "capacity", which is the most that it can do.
    ranges : mapping, optional
        A dotted key to its low and high value, each in SI or as text with a unit. By default, the ranges are those
        that `uncertainty` assumes.
    samples : int, default 256
        The base samples, a power of two. The machine is rated this many times for each range, and twice more.
    seed : int, default 0
        The same seed gives the same answer.

    Returns
    -------
    Sensitivity
        The elasticities and the indices.

    Raises
    ------
    InputError
        If the spec, a range or another argument is faulty.
    SolveError
        If part of the ranges cannot be rated.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-evaporator.yaml")
    >>> ranges = {"tube.outside_factor": (0.7, 1.3), "water.flow": ("44 kg/s", "46 kg/s")}
    >>> hx.sensitivity(spec, "duty", ranges, samples=16).sobol[0].input
    'tube.outside_factor'
    """
    check_sampling(samples, seed)
    columns = CHILLER_OUTPUTS if isinstance(spec, ChillerSpec) else OUTPUTS
    one_of(output, "output", None, *columns)
    ranges = mapping(ranges, "ranges", "{'tube.outside_factor': (0.8, 1.2)}")
    design = design_of(spec)
    result = design.result()
    output = output or _usual_output(result)
    base = _asking_for(output, design.operation, spec)
    charge = charge_key(base)
    if charge in {dotted(type(base), name) for name in ranges} and not value_at(base, charge):
        base = machine(base.with_values({charge: Share(1)}))
    spans = _stated_spans(base, result, ranges) if ranges else _assumed_spans(design.operation)
    check_count(samples * (len(spans) + 2))
    template = Template.of(base if value_at(base, charge) else _without_shells(base))
    # A shell's loss of vapour is nearly the same share of the output at every point.
    whole, bare = (operate_rows(each, [{}])[columns[output]][0] for each in (Template.of(base), template))

    def outputs(rows: Sequence[Changes], must_run: bool = True) -> Array:
        performance = operate_many_rows(template, rows, "Sampling")
        values: Array = performance[columns[output]] * (whole / bare)
        if must_run and not np.isfinite(values).all():
            reason = performance.error_text(min(performance.errors, default=0)) or "No area does the duty."
            raise SolveError(f"Part of the ranges cannot be rated, so narrow them. {reason}")
        return values

    value = float(outputs([{}])[0])
    elasticities = _elasticities(_inputs(base, result, output), value, outputs)
    return Sensitivity(
        name=spec.name,
        output=output,
        value=value,
        elasticities=tuple(sorted(elasticities, key=lambda each: (each.per != "%", -abs(each.elasticity)))),
        sobol=tuple(sorted(_indices(spans, outputs, samples, seed), key=lambda each: -each.total_order)),
        ranges_assumed=not ranges,
        samples=samples,
        seed=seed,
        evidence=result.evidence,
        warnings=result.warnings,
        spec=base,
    )


def sobol_indices(
    function: Callable[[Array], Array], spans: Sequence[tuple[float, float]], samples: int, seed: int
) -> tuple[Array, Array]:
    """The first-order and total indices of `function`, which takes (input, sample), over uniform `spans`."""
    from scipy import stats

    if len(spans) == 1:
        # All of the variance is this input's own, and scipy cannot take one input.
        varies = np.ptp(function(np.linspace(*spans[0], samples)[None])) > 0
        return np.full(1, float(varies)), np.full(1, float(varies))
    distributions: list[Any] = [stats.uniform(low, high - low) for low, high in spans]
    found = stats.sobol_indices(func=lambda draws: function(draws)[None], n=samples, dists=distributions, rng=seed)
    return np.ravel(found.first_order), np.ravel(found.total_order)


def _indices(spans: Spans, outputs: Callable[[Sequence[Changes]], Array], samples: int, seed: int) -> list[SobolIndex]:
    def at_draws(draws: Array) -> Array:
        return outputs([dict(zip(spans, draw, strict=True)) for draw in draws.T.tolist()])

    ends = outputs([{key: end} for key, span in spans.items() for end in span]).reshape(-1, 2)
    first, total = sobol_indices(at_draws, list(spans.values()), samples, seed)
    indices = []
    for place, (key, (low, high)) in enumerate(spans.items()):
        at_low, at_high = ends[place].tolist()
        indices.append(SobolIndex(key, low, high, float(first[place]), float(total[place]), at_low, at_high))
    return indices


def _usual_output(result: Result | ChillerResult) -> str:
    if isinstance(result, ChillerResult):
        return "power"
    return {"overdesign": "area", "saturation_temperature": "approach"}.get(result.solved_for, "duty")


def _asking_for(output: str, operation: Operation, given: Spec | ChillerSpec) -> Any:
    """The machine's spec with its flows held, and with the output left to be found."""
    spec: Any = operation.machine.spec
    point = held(operation)
    if output == "capacity":
        check(most := point.at_the_most().written_into(spec))
        return most
    if output not in ("approach", "area"):
        return point.written_into(spec)
    duty, _, _ = operation.batch.rated_water
    point = point.with_load("duty", duty)
    if output == "approach":
        return point.with_vessel(spec.kind, saturation_temperature=None).written_into(spec)
    # Another area may need another feed, and a water that was given by its two temperatures stays so.
    as_given = [*FEED_KEYS] if value_at(given, "water.flow") else [*FEED_KEYS, "water"]
    return point.written_into(spec).with_values({key: value_at(given, key) for key in as_given})


def _without_shells(spec: Any) -> Any:
    """Without its shells, no change of a tube has one chosen for it, which would be slow and would move in steps."""
    if isinstance(spec, Spec):
        return spec.with_values({"vessel": None, "objective": None})
    of_vessels = [f"{side}.{key}" for side in SIDES for key in ("vessel", "objective")]
    return spec.with_values(dict.fromkeys(["economics", "objective", *of_vessels]))


def _inputs(base: Any, result: Result | ChillerResult, output: str) -> dict[str, Any]:
    """The inputs that have an elasticity, with their values in SI. Those that are 0 or None have none."""
    charge = {charge_key(base): _by_mass(base, value_at(base, charge_key(base)))}
    if isinstance(result, Result):
        inputs = {"duty": base.duty, **charge, **_vessels_inputs(base, result)}
        if output == "area":
            del inputs[Derived(base).length_key]
        return inputs
    keys = (load_key(base), "compressor.efficiency", "compressor.cop", "compressor.suction_superheat")
    inputs = {key: value_at(base, key) for key in keys if isinstance(value_at(base, key), float)} | charge
    for side in SIDES:
        own = _vessels_inputs(getattr(base, side), getattr(result, side))
        # In a chiller the saturation temperature is a target, and moves nothing.
        del own["refrigerant.saturation_temperature"]
        inputs |= {f"{side}.{key}": value for key, value in own.items()}
    return inputs


def _vessels_inputs(base: Sections, design: Result) -> dict[str, Any]:
    has_film = design.refrigerant.wetting_margin is not None
    return {key: value_at(base, key) for key in _WHERE_STATED} | {
        "water.flow": design.water.flow_kg_s if base.water.flow else None,
        "refrigerant.feed_flow": design.refrigerant.feed_kg_s if base.refrigerant.feed_flow else None,
        "water.fouling": design.water.fouling_m2K_W,
        "model.row_exponent": design.trust.row_exponent,
        "tube.conductivity": design.tube.conductivity_W_mK,
        "tube.inner_diameter": design.tube.inner_diameter_m,
        "bundle.fed_share": base.bundle.fed_share if has_film else None,
        "model.threshold_factor": base.model.threshold_factor if has_film else None,
        "tube_in_tube.length" if base.tube_in_tube else "bundle.length": design.geometry.length_m,
    }


def _assumed_spans(operation: Operation) -> Spans:
    """The ranges of `uncertainty`. Where two multipliers act on one key, both are at their ends."""
    spans: Spans = {}
    for each in uncertain_inputs(operation):
        if each.value:
            key = each.key(operation.machine.is_chiller)
            low, high = spans.get(key, (each.value, each.value))
            spans[key] = (round(low * each.assumed.low, 15), round(high * each.assumed.high, 15))
    return spans


def _stated_spans(base: Any, result: Result | ChillerResult, ranges: Mapping[str, Sequence[Any]]) -> Spans:
    spans = {}
    for name, ends in ranges.items():
        key = dotted(type(base), name)
        kind = key_kind(key)
        if kind is None or key.rpartition(".")[2] in _COUNTS:
            raise refuse("does not vary continuously", "use `sweep` for it", key)
        if not isinstance(ends, list | tuple | np.ndarray) or np.shape(np.array(ends, object)) != (2,):
            raise refuse("needs a low and a high value", "give both ends of its range", key)
        try:
            low, high = (_in_si(base, result, key, end, kind) for end in ends)
        except InputError as error:
            raise refuse(error.problems[0].message, error.problems[0].fix, key) from None
        if low >= high:
            raise refuse("has no range", "give the low value first", key)
        for end in (low, high):
            # This refuses an end that the key does not allow.
            base.with_values({key: end})
        spans[key] = (low, high)
    return spans


def _by_mass(base: Spec | ChillerSpec, charge: Any) -> Any:
    """A charge that is a share of the design's as a mass, and anything else as it is."""
    return charge * (Machine.as_stated(base).design_charge or 0) if isinstance(charge, Share) else charge


def _in_si(base: Spec | ChillerSpec, result: Result | ChillerResult, key: str, value: Any, kind: str) -> float:
    """One end of a range. A flow of water by volume becomes one by mass, at the design's density."""
    if key == charge_key(base):
        return float(_by_mass(base, read_charge(value, {})))
    prefix, own_key = by_side(key)
    if own_key != "water.flow":
        return to_si(value, kind)
    flow = to_flow(value)
    if isinstance(flow, float):
        return flow
    vessel: Any = getattr(result, prefix.rstrip(".")) if prefix else result
    return float(flow.cubic_metres_per_second * vessel.water.flow_kg_s / vessel.water.volume_flow_m3_s)


def _elasticities(
    inputs: Mapping[str, Any], value: float, outputs: Callable[[Sequence[Changes], bool], Array]
) -> Iterator[Elasticity]:
    steps = {
        key: _TEMPERATURE_STEP if key_kind(key) == "temperature" else _STEP * at for key, at in inputs.items() if at
    }
    rows = [{key: inputs[key] + direction * step} for key, step in steps.items() for direction in (-1, 1)]
    for (key, step), pair in zip(steps.items(), outputs(rows, False).reshape(-1, 2), strict=True):
        # At the edge of what a key allows, the difference is one-sided.
        sides = int(np.isfinite(pair).sum())
        if not sides:
            continue
        below, above = np.where(np.isfinite(pair), pair, value)
        slope = float((above - below) / (sides * step) / value)
        if key_kind(key) == "temperature":
            yield Elasticity(key, inputs[key], 100 * slope, "K")
        else:
            yield Elasticity(key, inputs[key], slope * inputs[key], "%")
