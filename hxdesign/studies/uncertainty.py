"""How sure a vessel's duty or a chiller's COP is, and the area that makes it surer."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any, overload

from hxdesign.chiller.size import Sized, size_chiller, size_vessels
from hxdesign.errors import NoDesignError, quoted, refuse
from hxdesign.results.chiller import ChillerResult, ChillerUncertainty
from hxdesign.results.design import Result, Uncertainty
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec
from hxdesign.studies.built import design_of, operation_of, solved_again
from hxdesign.studies.sampling import ChillerSamples, VesselSamples, check_sampling
from hxdesign.units.values import to_si

SAMPLES = 1024
MAX_OVERDESIGN = 3
_MOST_TRIALS, _FIRST_SAMPLES = 8, 128
# Of the transfer units needed over those had: where more area is plainly wanted, what is aimed at, and what will do.
_CLEARLY_SHORT, _AIM, _NEAR_ENOUGH = 1.03, 1.003, 0.992
# The area goes about as this power of the transfer units, until two trials say better; and within these.
_AREA_POWER, _POWERS = 1.15, (0.6, 5.0)


@overload
def uncertainty(spec: Spec, *, samples: int = ..., seed: int = ...) -> Uncertainty: ...
@overload
def uncertainty(spec: ChillerSpec, *, samples: int = ..., seed: int = ...) -> ChillerUncertainty: ...
def uncertainty(spec: Spec | ChillerSpec, *, samples: int = SAMPLES, seed: int = 0) -> Uncertainty | ChillerUncertainty:
    """P10, P50 and P90 of a vessel's duty or a chiller's COP, by seeded quasi-Monte Carlo.

    A spec with no geometry is sized first.
    """
    check_sampling(samples, seed)
    if isinstance(spec, ChillerSpec):
        return ChillerSamples(operation_of(spec), samples, seed).summary()
    return VesselSamples(solved_again(design_of(spec)), samples, seed).summary()


class _Vessel:
    """Designs of one spec with more and more spare area."""

    def __init__(self, spec: Spec, exhaustive: bool) -> None:
        self._choose = partial(choose, with_ways_out=True, exhaustive=exhaustive)
        self._spec, self.nominal, self.aim = spec, self._choose(spec), "the duty"

    def with_overdesign(self, wanted: float) -> Any:
        spec = self._spec.with_values({"limits.overdesign": max(wanted, self._spec.limits.overdesign)})
        return self._choose(spec)

    def sampled(self, design: Choice, samples: int, seed: int) -> Any:
        return VesselSamples(design.within, samples, seed)

    def area(self, design: Choice) -> float:
        return float(design.within.solution.area[0])

    def margin(self, design: Choice) -> float:
        return 1 + float(design.within.overdesign[0])


class _Chiller:
    """The same for both vessels. The compressor stays the nominal design's, so that the area is what is added."""

    def __init__(self, spec: ChillerSpec, exhaustive: bool) -> None:
        self.nominal, self.aim, self._exhaustive = size_chiller(spec, exhaustive=exhaustive), "the COP", exhaustive
        built = self.nominal.operation.points.spec
        chosen = {f"{side}.refrigerant.approach": getattr(built, side).refrigerant.approach for side in SIDES}
        self._spec = spec.with_values({f"{side}.vessel.built": None for side in SIDES} | chosen)
        waters = {f"{side}.water": getattr(built, side).water for side in SIDES}
        self._spec = self._spec.with_values({"compressor": built.compressor, **waters})

    def with_overdesign(self, wanted: float) -> Any:
        own = {side: getattr(self._spec, side).limits.overdesign for side in SIDES}
        spare = {f"{side}.limits.overdesign": max(wanted, least) for side, least in own.items()}
        return size_vessels(self._spec.with_values(spare), SIDES, with_ways_out=True, exhaustive=self._exhaustive)

    def sampled(self, design: Sized, samples: int, seed: int) -> Any:
        return ChillerSamples(design.operation, samples, seed)

    def area(self, design: Sized) -> float:
        return float(sum(batch.solution.area[0] for batch in design.operation.batches.values()))

    def margin(self, design: Sized) -> float:
        return 1 + min(
            (float(choice.within.overdesign[0]) for choice in design.choices.values()), default=MAX_OVERDESIGN
        )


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
    """Size with the overdesign that gives at least this chance of meeting the duty, still within the limits.

    For a chiller it is the chance of the COP that the spec's approaches give.
    """
    chance = to_si(confidence, "fraction")
    if not 0 < chance <= 0.999:
        raise refuse(f"{quoted(confidence)} is not a chance", "write it like 90% or 0.9, up to 99.9%", "confidence")
    check_sampling(samples, seed)
    designs: Any = _Chiller(spec, exhaustive) if isinstance(spec, ChillerSpec) else _Vessel(spec, exhaustive)
    design = designs.nominal
    passed: list[tuple[float, Any, Any]] = []
    last: tuple[float, float] | None = None
    for _ in range(_MOST_TRIALS):
        # Most early designs fall far short, which a few samples show.
        sampled = designs.sampled(design, samples if passed else min(samples, _FIRST_SAMPLES), seed)
        if len(sampled.values) < samples and sampled.lack(chance) < _CLEARLY_SHORT:
            sampled = designs.sampled(design, samples, seed)
        lack, margin = sampled.lack(chance), designs.margin(design)
        if sampled.chance >= chance:
            passed.append((designs.area(design), design, sampled.summary()))
            if lack > _NEAR_ENOUGH or design is designs.nominal or len(passed) > 2:
                break
        power = _AREA_POWER
        if last and abs(math.log(last[0] / lack)) > 0.01:
            power = min(max(math.log(margin / last[1]) / math.log(last[0] / lack), _POWERS[0]), _POWERS[1])
        last, wanted = (lack, margin), margin * (_AIM * lack) ** power - 1
        if not wanted <= MAX_OVERDESIGN:
            break
        design = designs.with_overdesign(round(wanted, 4))
    if not passed:
        message = (
            f"No area gives a {100 * chance:g} % chance of {designs.aim}. Raise the feed, or ask for less confidence."
        )
        raise NoDesignError(message, ("confidence",), design.result())
    area, design, spread = min(passed, key=lambda trial: trial[0])
    least = designs.area(designs.nominal)
    spread = replace(spread, confidence=chance, nominal_area_m2=least, added_area_m2=area - least)
    result: Result | ChillerResult = replace(design.result(), uncertainty=spread)
    return result
