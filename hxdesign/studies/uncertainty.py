"""How sure the duty is, and the area that makes it surer."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import NoDesignError, quoted, refuse
from hxdesign.rating.batch import BATCH_CELLS
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.results.design import Assumption, Result, Uncertainty
from hxdesign.sizing.size import size
from hxdesign.solution.solve import solve
from hxdesign.spec.model import Spec
from hxdesign.studies.built import as_built, design_of, rated_duty
from hxdesign.units.values import to_si

SAMPLES = 1024
MAX_SAMPLES = 65_536
# Assumptions. Gnielinski is good to 10 %; Jin's thresholds for one fluid span 600 to 750, and others are less sure.
WATER_SIDE, THRESHOLD, FOULING = (0.9, 1.1), (0.75, 1.25), (0.0, 2.0)
_FIELDS = {
    "refrigerant-side coefficient": "outside_factor",
    "water-side coefficient": "water_side_factor",
    "fouling": "fouling",
    "dryout threshold": "threshold_factor",
    "gain of the bore": "water_side_factor",
    "row exponent": "row_exponent",
}


def assumptions(design: Result) -> tuple[Assumption, ...]:
    trust, has_film = design.trust, design.refrigerant.wetting_margin is not None
    spans = (
        trust.outside_band,
        WATER_SIDE,
        FOULING,
        THRESHOLD if has_film else (1, 1),
        trust.inside_band,
        [end / (trust.row_exponent or 1) for end in trust.row_exponent_band or (1, 1)],
    )
    return tuple(Assumption(name, *span) for name, span in zip(_FIELDS, spans, strict=True) if span[0] < span[1])


def check_sampling(samples: int, seed: int) -> None:
    if not 16 <= samples <= MAX_SAMPLES or samples & (samples - 1):
        raise refuse(f"{samples} samples cannot be drawn", f"give a power of two from 16 to {MAX_SAMPLES}", "samples")
    if seed < 0:
        raise refuse("cannot be negative", "give a whole number from 0 up", "seed")


def uncertainty(spec: Spec, *, samples: int = SAMPLES, seed: int = 0) -> Uncertainty:
    """P10, P50 and P90 of the duty, by seeded quasi-Monte Carlo. A spec with no geometry is sized first."""
    return spread_of(design_of(spec), samples, seed)


def spread_of(design: Result, samples: int = SAMPLES, seed: int = 0) -> Uncertainty:
    return _summary(design, _duties(design, samples, seed), seed)


def _duties(design: Result, samples: int, seed: int) -> Array:
    from scipy.stats import qmc, triang

    check_sampling(samples, seed)
    exchanger, assumed = Exchanger(as_built(design)), assumptions(design)
    uniform = qmc.Sobol(len(assumed), rng=seed).random(samples)
    case = case_of([exchanger]).subset(np.zeros(samples, int)).given(row_exponent=design.trust.row_exponent or 0)
    for each, draws in zip(assumed, uniform.T, strict=True):
        multiplier = triang.ppf(draws, (1 - each.low) / (each.high - each.low), each.low, each.high - each.low)
        case = case.given(**{_FIELDS[each.input]: case[_FIELDS[each.input]] * multiplier})
    duties = []
    for part in np.array_split(np.arange(samples), min(-(-samples * exchanger.cells // BATCH_CELLS), samples)):
        solution = solve(case.subset(part), 1e-6)
        # A sample with no steady state counts against the design.
        duties.append(np.where(solution.found, solution.duty, 0))
    return np.concatenate(duties)


def _summary(design: Result, duties: Array, seed: int) -> Uncertainty:
    low, middle, high = np.quantile(duties, (0.1, 0.5, 0.9)).tolist()
    target = rated_duty(design)
    return Uncertainty(
        low, middle, high, target, float((duties >= target).mean()), len(duties), seed, assumptions(design)
    )


def size_with_confidence(spec: Spec, confidence: float | str, *, samples: int = SAMPLES, seed: int = 0) -> Result:
    """Size with the overdesign that gives at least this chance of meeting the duty, still within the limits."""
    chance = to_si(confidence, "fraction")
    if not 0 < chance <= 0.999:
        raise refuse(f"{quoted(confidence)} is not a chance", "write it like 90% or 0.9, up to 99.9%", "confidence")
    nominal = design = size(spec)
    passed = []
    for _ in range(8):
        duties = _duties(design, samples, seed)
        # Transfer units that the deciding sample lacks; they grow about as fast as the area.
        lack = _units(design, rated_duty(design)) / _units(design, np.quantile(duties, 1 - chance, method="lower"))
        if (spread := _summary(design, duties, seed)).chance_of_duty >= chance:
            passed.append((design, spread))
            if lack > 0.995 or design is nominal or len(passed) > 2:
                break
        margin = (1 + design.overdesign) * (1.002 * lack) ** 1.15 - 1
        if not margin <= 3:
            break
        design = size(spec.with_values({"limits.overdesign": round(max(margin, spec.limits.overdesign), 4)}))
    if not passed:
        message = f"No area gives a {100 * chance:g} % chance of the duty. Raise the feed, or ask for less confidence."
        raise NoDesignError(message, ("confidence",), design)
    design, spread = min(passed, key=lambda pair: pair[0].geometry.area_m2)
    area = nominal.geometry.area_m2
    return replace(
        design,
        uncertainty=replace(
            spread, confidence=chance, nominal_area_m2=area, added_area_m2=design.geometry.area_m2 - area
        ),
    )


def _units(design: Result, duty: float) -> float:
    water = design.water
    most = (
        water.flow_kg_s * water.heat_capacity_J_kgK * abs(water.inlet_temperature_K - design.saturation_temperature_K)
    )
    return -math.log1p(-min(max(duty / most, 1e-9), 1 - 1e-9))
