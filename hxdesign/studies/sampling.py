"""What is in doubt in a vessel or a chiller, and its answer at seeded samples of that."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arguments import whole
from hxdesign._arrays import Array
from hxdesign.chiller.balance import as_solved, as_specified, balanced
from hxdesign.chiller.compressor import loss_spread
from hxdesign.chiller.operation import Operation, at_design_point
from hxdesign.chiller.points import LOSS_SCALE
from hxdesign.chiller.year import with_flows_held
from hxdesign.errors import refuse
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import Batch
from hxdesign.results.chiller import ChillerUncertainty
from hxdesign.results.design import Assumption, Uncertainty
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, value_at
from hxdesign.studies.built import as_built
from hxdesign.studies.evaluation import Machine, evaluate_in_parts

MAX_SAMPLES = 65_536
# Assumptions. Gnielinski is good to 10 %; Jin's thresholds for one fluid span 600 to 750, and others are less sure.
WATER_SIDE, THRESHOLD, FOULING = (0.9, 1.1), (0.75, 1.25), (0.0, 2.0)
# A share of a chiller's power is worth about this many times that share of its vessels' transfer units.
_UNITS_PER_POWER = 5
# What a spec allows of a factor.
_FACTORS = (0.01, 100)


class Doubt(NamedTuple):
    """A spec key, its value, and the assumed multiplier on it."""

    key: str
    value: float
    assumed: Assumption


def check_sampling(samples: int, seed: int) -> None:
    samples, seed = whole(samples, "samples"), whole(seed, "seed")
    if not 16 <= samples <= MAX_SAMPLES or samples & (samples - 1):
        raise refuse(f"{samples} samples cannot be drawn", f"give a power of two from 16 to {MAX_SAMPLES}", "samples")
    if seed < 0:
        raise refuse("cannot be negative", "give a whole number from 0 up", "seed")


def doubts_of(batch: Batch) -> list[Doubt]:
    """Of its first design."""
    bands, exchanger = Bands.of(batch), batch.exchangers[0]
    tube, model, exponent = exchanger.spec.tube, exchanger.spec.model, bands.row_exponent or 1
    has_film = np.isfinite(batch.measures.get("wetting_margin", [np.nan])[0])
    listed = (
        ("refrigerant-side coefficient", "tube.outside_factor", tube.outside_factor, bands.outside),
        ("water-side coefficient", "model.water_side_factor", model.water_side_factor, WATER_SIDE),
        ("fouling", "water.fouling", exchanger.fouling, FOULING),
        ("dryout threshold", "model.threshold_factor", model.threshold_factor, THRESHOLD if has_film else (1, 1)),
        ("gain of the bore", "model.water_side_factor", model.water_side_factor, bands.inside),
        ("row exponent", "model.row_exponent", exponent, [end / exponent for end in bands.row_exponents or (0, 0)]),
    )
    return [Doubt(key, value, Assumption(name, low, high)) for name, key, value, (low, high) in listed if low < high]


def chiller_doubts(operation: Operation) -> Iterator[Doubt]:
    for side in SIDES:
        for key, value, assumed in doubts_of(operation.batches[side]):
            yield Doubt(f"{side}.{key}", value, Assumption(f"{side}'s {assumed.input}", assumed.low, assumed.high))
    least, most = loss_spread(operation.points.spec)
    if least < most and not at_design_point(operation.balance)[0]:
        yield Doubt(LOSS_SCALE, 1.0, Assumption("compressor's losses", least, most))


def for_power_alone(operation: Operation) -> ChillerSpec:
    """The machine with its flows held, and without what its power does not depend on."""
    idle = ("economics", *(f"{side}.{key}" for side in SIDES for key in ("vessel", "objective")), "objective")
    return with_flows_held(operation.balance).spec.with_values(dict.fromkeys(idle))


def _sampled(spec: Any, doubts: list[Doubt], name: str, exact: float, samples: int, seed: int) -> Array:
    """One column at each sample. One with no steady state counts against the design, as 0."""
    from scipy.stats import qmc, triang

    check_sampling(samples, seed)
    # The first sample is the nominal design.
    values = {doubt.key: np.full(1 + samples, doubt.value, float) for doubt in doubts}
    for (key, _, each), draws in zip(doubts, qmc.Sobol(len(doubts), rng=seed).random(samples).T, strict=True):
        values[key][1:] *= triang.ppf(draws, (1 - each.low) / (each.high - each.low), each.low, each.high - each.low)
    columns = [(each.clip(*_FACTORS) if key.endswith("factor") else each).tolist() for key, each in values.items()]
    points = [dict(zip(values, row, strict=True)) for row in zip(*columns, strict=True)]
    found = np.nan_to_num(evaluate_in_parts(Machine(spec), points, "Sampling", rough=True)[name])
    # What a rough solution misses at the nominal point, it misses for every sample.
    return np.asarray(found[1:] * (exact / found[0] if found[0] else 1))


class _Samples:
    """More is better."""

    values: Array
    target: float
    _doubts: list[Doubt]
    _seed: int

    @property
    def chance(self) -> float:
        return float((self.values >= self.target).mean())

    def _deciding(self, chance: float) -> float:
        return float(np.quantile(self.values, 1 - chance, method="lower"))

    def _figures(self) -> tuple[float, float, float, float, float, int, int, tuple[Assumption, ...]]:
        low, middle, high = np.quantile(self.values, (0.1, 0.5, 0.9)).tolist()
        assumed = tuple(doubt.assumed for doubt in self._doubts)
        return low, middle, high, self.target, self.chance, len(self.values), self._seed, assumed


class VesselSamples(_Samples):
    """The duties of one rated design, with its water flow, saturation temperature and pump held."""

    def __init__(self, batch: Batch, samples: int, seed: int) -> None:
        solution, load = batch.solution, batch.solution.case.load
        self._doubts, self._seed = doubts_of(batch), seed
        self.target = float((batch.asked.load.duty if batch.has_target else solution.duty)[0])
        self._most = float((load.water_flow * solution.case.excess_enthalpy(load.water_inlet))[0])
        spec = as_built(batch).with_values({"vessel": None, "objective": None})
        self.values = _sampled(spec, self._doubts, "duty_W", float(solution.duty[0]), samples, seed)

    def summary(self) -> Uncertainty:
        return Uncertainty(*self._figures())

    def lack(self, chance: float) -> float:
        """Transfer units that the duty needs, over those of the sample that decides this chance."""
        duties = self.target, self._deciding(chance)
        needed, had = (math.log1p(-min(max(duty / self._most, 1e-9), 1 - 1e-9)) for duty in duties)
        return needed / had


class ChillerSamples(_Samples):
    """The COPs of one machine at its point, with its flows and its pump held."""

    def __init__(self, operation: Operation, samples: int, seed: int) -> None:
        points, cop = operation.points, float(operation.cycles.cop[0])
        self._doubts, self._seed = list(chiller_doubts(operation)), seed
        vessels = {side: as_solved(batch) for side, batch in operation.batches.items()}
        for side in SIDES if at_design_point(operation.balance)[0] else ():
            if any(value_at(points.spec, f"{side}.{key}") for key in SATURATION_KEYS):
                vessels[side] = as_specified(points, side)
        self.target = float(balanced(points, vessels).cycles.cop[0])
        self.values = _sampled(for_power_alone(operation), self._doubts, "cop", cop, samples, seed)

    def summary(self) -> ChillerUncertainty:
        return ChillerUncertainty(*self._figures())

    def lack(self, chance: float) -> float:
        return (self.target / max(self._deciding(chance), self.target / 2)) ** _UNITS_PER_POWER
