"""How sure a vessel's duty or a chiller's COP is, and the area that makes it surer."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple, overload

from hxdesign.errors import NoDesignError, quoted, refuse
from hxdesign.results.chiller import ChillerResult, ChillerUncertainty
from hxdesign.results.design import Result, Uncertainty
from hxdesign.selection.chiller import size_vessels
from hxdesign.selection.design import Design
from hxdesign.selection.size import design_of, sized
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec
from hxdesign.studies.sampling import Samples, check_sampling
from hxdesign.units.values import to_si

SAMPLES = 1024
MAX_OVERDESIGN = 3
_MOST_TRIALS = 8
# Most early designs fall far short, which this few samples show.
_FIRST_SAMPLES = 128
# These are transfer units needed over those had: where more area is plainly wanted, what is aimed at, and what will do.
_CLEARLY_SHORT = 1.03
_AIM = 1.003
_NEAR_ENOUGH = 0.992
# The area goes about as this power of the transfer units, until two trials show another within these bounds.
_AREA_POWER = 1.15
_LEAST_POWER = 0.6
_MOST_POWER = 5.0


@overload
def uncertainty(spec: Spec, *, samples: int = ..., seed: int = ...) -> Uncertainty: ...
@overload
def uncertainty(spec: ChillerSpec, *, samples: int = ..., seed: int = ...) -> ChillerUncertainty: ...
def uncertainty(spec: Spec | ChillerSpec, *, samples: int = SAMPLES, seed: int = 0) -> Uncertainty | ChillerUncertainty:
    """Find P10, P50 and P90 of a vessel's duty or a chiller's COP, by seeded quasi-Monte Carlo.

    The coefficients, the fouling and the dryout threshold are drawn from assumed ranges, which the result lists.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        A spec whose geometry is not complete is sized first.
    samples : int, default 1024
        How many to draw. It must be a power of two, from 16 to 65,536.
    seed : int, default 0
        The same seed gives the same answer.

    Returns
    -------
    Uncertainty or ChillerUncertainty
        The three figures, in W or as COPs, and the chance of meeting the target.

    Raises
    ------
    InputError
        If the spec or an argument is faulty.
    NoDesignError, SolveError
        If the spec cannot be sized or rated.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spread = hx.uncertainty(hx.load_spec("examples/built-condenser.yaml"), samples=32)
    >>> spread.duty_p10_W < spread.duty_p50_W < spread.duty_p90_W
    True
    """
    check_sampling(samples, seed)
    return Samples.of(design_of(spec).operation, samples, seed).summary()


@overload
def size_with_confidence(
    spec: Spec, confidence: float | str, *, samples: int = ..., seed: int = ..., exhaustive: bool = ...
) -> Result: ...
@overload
def size_with_confidence(
    spec: ChillerSpec, confidence: float | str, *, samples: int = ..., seed: int = ..., exhaustive: bool = ...
) -> ChillerResult: ...
def size_with_confidence(
    spec: Spec | ChillerSpec,
    confidence: float | str,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    exhaustive: bool = False,
) -> Result | ChillerResult:
    """Size with the spare area that gives at least this chance of meeting the duty, still within the limits.

    For a chiller it is the chance of the COP that the spec's approaches give. Both vessels get the same overdesign,
    and the compressor stays that of the nominal design.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        The spec, as `size` takes it.
    confidence : float or str
        The chance, like 0.9 or "90 %". It may be up to 99.9 %.
    samples : int, default 1024
        How many samples judge each design. It must be a power of two, from 16 to 65,536.
    seed : int, default 0
        The same seed gives the same answer.
    exhaustive : bool, default False
        Whether each sizing solves every candidate.

    Returns
    -------
    Result or ChillerResult
        The design. Its ``uncertainty`` has the chance, and the area in m² that was added for it.

    Raises
    ------
    InputError
        If the spec or an argument is faulty.
    NoDesignError
        If no area within the limits gives that chance.

    Examples
    --------
    >>> import hxdesign as hx
    >>> design = hx.size_with_confidence(hx.load_spec("examples/condenser.yaml"), "80 %", samples=32)
    >>> design.uncertainty.added_area_m2 > 0
    True
    """
    chance = to_si(confidence, "fraction")
    if not 0 < chance <= 0.999:
        raise refuse(f"{quoted(confidence)} is not a chance", "write it like 90% or 0.9, up to 99.9%", "confidence")
    check_sampling(samples, seed)
    design = nominal = sized(spec, exhaustive=exhaustive)
    passed: list[tuple[Design, Samples]] = []
    last: _Trial | None = None
    for _ in range(_MOST_TRIALS):
        sampled = Samples.of(design.operation, samples if passed else min(samples, _FIRST_SAMPLES), seed)
        if len(sampled.values) < samples and sampled.lack(chance) < _CLEARLY_SHORT:
            sampled = Samples.of(design.operation, samples, seed)
        trial = _Trial(sampled.lack(chance), 1 + _overdesign(design))
        if sampled.chance >= chance:
            passed.append((design, sampled))
            if trial.lack > _NEAR_ENOUGH or design is nominal or len(passed) > 2:
                break
        wanted = _next_overdesign(trial, last)
        if not wanted <= MAX_OVERDESIGN:
            break
        last = trial
        design = _with_overdesign(spec, nominal, round(wanted, 4), exhaustive)
    if not passed:
        aim = "the COP" if nominal.operation.machine.is_chiller else "the duty"
        message = f"No area gives a {100 * chance:g} % chance of {aim}. Raise the feed, or ask for less confidence."
        raise NoDesignError(message, ("confidence",), design.result())
    design, sampled = min(passed, key=lambda pair: _area(pair[0]))
    least = _area(nominal)
    spread: Any = replace(
        sampled.summary(), confidence=chance, nominal_area_m2=least, added_area_m2=_area(design) - least
    )
    return replace(design.result(), uncertainty=spread)


class _Trial(NamedTuple):
    lack: float
    """The transfer units that the chance needs, over those that the design has."""
    margin: float
    """The design's area over the least that does its duty."""


def _next_overdesign(trial: _Trial, last: _Trial | None) -> float:
    power = _AREA_POWER
    if last and abs(math.log(last.lack / trial.lack)) > 0.01:
        shown = math.log(trial.margin / last.margin) / math.log(last.lack / trial.lack)
        power = min(max(shown, _LEAST_POWER), _MOST_POWER)
    return float(trial.margin * (_AIM * trial.lack) ** power - 1)


def _area(design: Design) -> float:
    return float(sum(batch.solution.area[0] for batch in design.operation.batches.values()))


def _overdesign(design: Design) -> float:
    """The least spare area in any vessel that was sized. With none, there is no area that could be added."""
    return min((float(choice.rating.overdesign[0]) for choice in design.choices.values()), default=MAX_OVERDESIGN)


def _with_overdesign(spec: Spec | ChillerSpec, nominal: Design, wanted: float, exhaustive: bool) -> Design:
    """The spec sized again with at least this much spare area in each vessel."""
    if isinstance(spec, Spec):
        return sized(
            spec.with_values({"limits.overdesign": max(wanted, spec.limits.overdesign)}), exhaustive=exhaustive
        )
    built = nominal.operation.machine.chiller
    changes: dict[str, Any] = {"compressor": built.compressor}
    for side in SIDES:
        vessel = getattr(built, side)
        changes[f"{side}.vessel.built"] = None
        changes[f"{side}.water"] = vessel.water
        changes[f"{side}.refrigerant.approach"] = vessel.refrigerant.approach
        changes[f"{side}.limits.overdesign"] = max(wanted, vessel.limits.overdesign)
    return size_vessels(spec.with_values(changes), SIDES, with_ways_out=True, exhaustive=exhaustive)
