"""How sure the duty is, and the area that makes it surer."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign._arguments import whole
from hxdesign._progress import tracked
from hxdesign.errors import NoDesignError, quoted, refuse
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import BATCH_CELLS, Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.results.design import Assumption, Result, Uncertainty
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.size import choose
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.solver.case import Case
from hxdesign.spec.model import Spec
from hxdesign.studies.built import design_of
from hxdesign.units.values import to_si
from hxdesign.vessel.vessels import PUMPED

SAMPLES = 1024
MAX_SAMPLES = 65_536
# Assumptions. Gnielinski is good to 10 %; Jin's thresholds for one fluid span 600 to 750, and others are less sure.
WATER_SIDE, THRESHOLD, FOULING = (0.9, 1.1), (0.75, 1.25), (0.0, 2.0)
MAX_OVERDESIGN = 3
_TOLERANCE = 1e-4
_MOST_TRIALS, _FIRST_SAMPLES = 8, 128
# Of the transfer units needed over those had: where more area is plainly wanted, what is aimed at, and what will do.
_CLEARLY_SHORT, _AIM, _NEAR_ENOUGH = 1.03, 1.003, 0.992
# The area goes about as this power of the transfer units, until two trials say better.
_AREA_POWER = 1.15
_FIELDS = {
    "refrigerant-side coefficient": "outside_factor",
    "water-side coefficient": "water_side_factor",
    "fouling": "fouling",
    "dryout threshold": "threshold_factor",
    "gain of the bore": "water_side_factor",
    "row exponent": "row_exponent",
}


def assumptions(bands: Bands, has_film: bool) -> tuple[Assumption, ...]:
    row_exponent = [end / (bands.row_exponent or 1) for end in bands.row_exponents or (1, 1)]
    spans = (bands.outside, WATER_SIDE, FOULING, THRESHOLD if has_film else (1, 1), bands.inside, row_exponent)
    return tuple(Assumption(name, *span) for name, span in zip(_FIELDS, spans, strict=True) if span[0] < span[1])


def check_sampling(samples: int, seed: int) -> None:
    samples, seed = whole(samples, "samples"), whole(seed, "seed")
    if not 16 <= samples <= MAX_SAMPLES or samples & (samples - 1):
        raise refuse(f"{samples} samples cannot be drawn", f"give a power of two from 16 to {MAX_SAMPLES}", "samples")
    if seed < 0:
        raise refuse("cannot be negative", "give a whole number from 0 up", "seed")


def uncertainty(spec: Spec, *, samples: int = SAMPLES, seed: int = 0) -> Uncertainty:
    """P10, P50 and P90 of the duty, by seeded quasi-Monte Carlo. A spec with no geometry is sized first."""
    check_sampling(samples, seed)
    return spread_of(design_of(spec), samples, seed)


def spread_of(design: Result, samples: int = SAMPLES, seed: int = 0) -> Uncertainty:
    return _Samples(Batch([Exchanger(design.spec)]), samples, seed).summary()


class _Samples:
    """The duties of one rated design, with its water flow, saturation temperature and pump held."""

    def __init__(self, batch: Batch, samples: int, seed: int) -> None:
        from scipy.stats import qmc, triang

        check_sampling(samples, seed)
        solution, bands, self._seed = batch.solution, Bands.of(batch), seed
        case = _held(solution).given(row_exponent=bands.row_exponent or 0)
        has_film = isinstance(solution, BundleSolution) and bool(np.isfinite(solution.wetting_margin[0]))
        self.assumed = assumptions(bands, has_film)
        self.target = float((batch.asked.load.duty if batch.has_target else solution.duty)[0])
        self._most = float((case.load.water_flow * case.excess_enthalpy(case.load.water_inlet))[0])
        # The first sample is the nominal design.
        case = case.coarse().subset(np.zeros(1 + samples, int))
        for each, draws in zip(self.assumed, qmc.Sobol(len(self.assumed), rng=seed).random(samples).T, strict=True):
            multiplier = triang.ppf(draws, (1 - each.low) / (each.high - each.low), each.low, each.high - each.low)
            case = case.given(**{_FIELDS[each.input]: case[_FIELDS[each.input]] * np.append(1, multiplier)})
        duties = []
        parts = np.array_split(np.arange(len(case)), min(-(-len(case) * case.cells // BATCH_CELLS), len(case)))
        for part in tracked(parts, "Sampling"):
            sampled = solve(case.subset(part), _TOLERANCE)
            # A sample with no steady state counts against the design.
            duties.append(np.where(sampled.found, sampled.duty, 0))
        nominal, *rest = np.concatenate(duties)
        # What a coarse solution misses at the nominal point, it misses for every sample.
        self.duties = np.array(rest) * (solution.duty[0] / nominal if nominal else 1)

    def summary(self) -> Uncertainty:
        low, middle, high = np.quantile(self.duties, (0.1, 0.5, 0.9)).tolist()
        chance = float((self.duties >= self.target).mean())
        return Uncertainty(low, middle, high, self.target, chance, len(self.duties), self._seed, self.assumed)

    def lack(self, chance: float) -> float:
        """Transfer units that the duty needs, over those of the sample that decides this chance."""
        deciding = float(np.quantile(self.duties, 1 - chance, method="lower"))
        needed, had = (math.log1p(-min(max(duty / self._most, 1e-9), 1 - 1e-9)) for duty in (self.target, deciding))
        return needed / had


def _held(solution: Solution) -> Case:
    case = solution.case.given(duty=np.nan, water_outlet=np.nan)
    if isinstance(solution, BundleSolution) and solution.state.feed[0] > PUMPED * solution.phase_change[0]:
        return case.given(feed=solution.state.feed, recirculation_ratio=np.nan)
    # With no pump, the feed follows the evaporation.
    return case.given(feed=np.nan) if np.isfinite(case.supply.recirculation_ratio[0]) else case


def size_with_confidence(spec: Spec, confidence: float | str, *, samples: int = SAMPLES, seed: int = 0) -> Result:
    """Size with the overdesign that gives at least this chance of meeting the duty, still within the limits."""
    chance = to_si(confidence, "fraction")
    if not 0 < chance <= 0.999:
        raise refuse(f"{quoted(confidence)} is not a chance", "write it like 90% or 0.9, up to 99.9%", "confidence")
    check_sampling(samples, seed)
    nominal = choice = choose(spec, with_ways_out=True)
    passed: list[tuple[float, Choice, Uncertainty]] = []
    last: tuple[float, float] | None = None
    for _ in range(_MOST_TRIALS):
        # Most nominal designs fall far short, which a few samples show.
        sampled = _Samples(choice.within, min(samples, _FIRST_SAMPLES) if choice is nominal else samples, seed)
        if len(sampled.duties) < samples and sampled.lack(chance) < _CLEARLY_SHORT:
            sampled = _Samples(choice.within, samples, seed)
        lack, margin = sampled.lack(chance), 1 + float(choice.within.overdesign[0])
        if (spread := sampled.summary()).chance_of_duty >= chance:
            passed.append((float(choice.within.solution.area[0]), choice, spread))
            if lack > _NEAR_ENOUGH or choice is nominal or len(passed) > 2:
                break
        power = _AREA_POWER
        if last and abs(math.log(last[0] / lack)) > 0.01:
            power = float(np.clip(math.log(margin / last[1]) / math.log(last[0] / lack), 0.8, 3))
        last, wanted = (lack, margin), margin * (_AIM * lack) ** power - 1
        if not wanted <= MAX_OVERDESIGN:
            break
        widened = spec.with_values({"limits.overdesign": round(max(wanted, spec.limits.overdesign), 4)})
        choice = choose(widened, with_ways_out=True)
    if not passed:
        message = f"No area gives a {100 * chance:g} % chance of the duty. Raise the feed, or ask for less confidence."
        raise NoDesignError(message, ("confidence",), choice.result())
    area, choice, spread = min(passed, key=lambda trial: trial[0])
    least = float(nominal.within.solution.area[0])
    spread = replace(spread, confidence=chance, nominal_area_m2=least, added_area_m2=area - least)
    return replace(choice.result(), uncertainty=spread)
