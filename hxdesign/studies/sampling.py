"""What is uncertain in a machine, and its answer at seeded samples of that."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arguments import whole
from hxdesign._arrays import Array
from hxdesign.chiller.balance import Prediction, as_specified, balanced
from hxdesign.errors import refuse
from hxdesign.machines.keys import POWER_MULTIPLIER
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operate import operate_many
from hxdesign.operating.operation import ROUGH, Operation
from hxdesign.operating.performance import Performance
from hxdesign.rating.bands import FACTORS, Bands
from hxdesign.rating.batch import Batch
from hxdesign.results.chiller import ChillerUncertainty
from hxdesign.results.design import Assumption, Uncertainty
from hxdesign.spec.conditions import KEYS
from hxdesign.spec.derived import Derived
from hxdesign.studies.holding import held

MAX_SAMPLES = 65_536
# These multipliers are assumptions. Gnielinski's correlation is good to 10 %.
WATER_SIDE = (0.9, 1.1)
# Jin's thresholds for one fluid span 600 to 750, and others are less sure.
THRESHOLD = (0.75, 1.25)
FOULING = (0.0, 2.0)
# A share of a chiller's power is worth about this many times that share of its vessels' transfer units.
_UNITS_PER_POWER = 5


class Uncertain(NamedTuple):
    """One uncertain input: where it stands in the operating points, its value, and the multiplier assumed on it."""

    side: str | None
    """It is None for the compressor's power."""
    field: str
    value: float
    assumed: Assumption

    def key(self, in_a_chiller: bool) -> str:
        """The dotted key that states it."""
        if self.side is None:
            return POWER_MULTIPLIER
        return f"{self.side}.{KEYS[self.field]}" if in_a_chiller else KEYS[self.field]


def check_sampling(samples: int, seed: int) -> None:
    samples = whole(samples, "samples")
    if not 16 <= samples <= MAX_SAMPLES or samples & (samples - 1):
        raise refuse(f"{samples} samples cannot be drawn", f"give a power of two from 16 to {MAX_SAMPLES}", "samples")
    if whole(seed, "seed") < 0:
        raise refuse("cannot be negative", "give a whole number from 0 up", "seed")


def uncertain_inputs(operation: Operation) -> list[Uncertain]:
    """All that is uncertain in a machine at one point."""
    is_chiller = operation.machine.is_chiller
    inputs = []
    for side, batch in operation.batches.items():
        for name, field, value, (low, high) in _in_a_vessel(batch):
            if low < high:
                assumed = Assumption(f"{side}'s {name}" if is_chiller else name, low, high)
                inputs.append(Uncertain(side, field, value, assumed))
    if is_chiller and (doubt := operation.power_doubt):
        multiplier = operation.machine.compressor.stated.power_multiplier
        assumed = Assumption("compressor's power", 1 / doubt, doubt)
        inputs.append(Uncertain(None, "power_multiplier", multiplier, assumed))
    return inputs


def _in_a_vessel(batch: Batch) -> list[tuple[str, str, float, tuple[float, float]]]:
    """Each input's name, its field, its value, and its least and most multiplier."""
    bands = Bands.of(batch)
    exchanger = batch.exchangers[0]
    tube, model = exchanger.spec.tube, exchanger.spec.model
    inputs = [
        ("refrigerant-side coefficient", "outside_factor", tube.outside_factor, bands.outside),
        ("water-side coefficient", "water_side_factor", model.water_side_factor, WATER_SIDE),
        ("fouling", "fouling", exchanger.fouling, FOULING),
    ]
    if batch.has_film:
        inputs.append(("dryout threshold", "threshold_factor", model.threshold_factor, THRESHOLD))
    inputs.append(("gain of the bore", "water_side_factor", model.water_side_factor, bands.inside))
    if bands.row_exponents:
        exponent = bands.row_exponent or 1
        least, most = bands.row_exponents
        inputs.append(("row exponent", "row_exponent", exponent, (least / exponent, most / exponent)))
    return inputs


def triangular(shares: Array, low: float, high: float) -> Array:
    """The multipliers under which these shares of all cases lie, in a triangle that peaks at 1."""
    width = high - low
    rising = low + np.sqrt(shares * width * (1 - low))
    falling = high - np.sqrt((1 - shares) * width * (high - 1))
    return np.where(shares * width < 1 - low, rising, falling)


def _drawn(nominal: OperatingPoints, inputs: list[Uncertain], samples: int, seed: int) -> OperatingPoints:
    """The nominal point, and then one for each sample."""
    from scipy.stats import qmc

    values = {(each.side, each.field): np.full(1 + samples, float(each.value)) for each in inputs}
    for each, shares in zip(inputs, qmc.Sobol(len(inputs), rng=seed).random(samples).T, strict=True):
        values[each.side, each.field][1:] *= triangular(shares, each.assumed.low, each.assumed.high)
    points = nominal.repeated(1 + samples)
    for (side, field), drawn in values.items():
        allowed = drawn.clip(*FACTORS) if field.endswith("factor") else drawn
        points = points.with_vessel(side, **{field: allowed}) if side else points.given(**{field: allowed})
    return points


@dataclass(frozen=True)
class Samples:
    """A lone vessel's duty, or a chiller's COP, at each sample. More of either is better."""

    operation: Operation
    inputs: list[Uncertain]
    seed: int
    values: Array
    target: float

    @classmethod
    def of(cls, operation: Operation, samples: int, seed: int) -> Samples:
        check_sampling(samples, seed)
        machine = operation.machine
        figure = "cop" if machine.is_chiller else "duty_W"
        inputs = uncertain_inputs(operation)
        points = _drawn(held(operation), inputs, samples, seed)
        # A sample with no steady state counts against the design, as 0.
        nominal, *drawn = np.nan_to_num(operate_many(machine, points, "Sampling", ROUGH)[figure])
        # What a rough solution misses at the nominal point, it misses for every sample.
        correction = Performance.of(operation)[figure][0] / nominal if nominal else 1
        return cls(operation, inputs, seed, np.array(drawn) * correction, _target(operation))

    @property
    def chance(self) -> float:
        return float((self.values >= self.target).mean())

    def summary(self) -> Uncertainty | ChillerUncertainty:
        low, middle, high = np.quantile(self.values, (0.1, 0.5, 0.9)).tolist()
        assumed = tuple(each.assumed for each in self.inputs)
        record = ChillerUncertainty if self.operation.machine.is_chiller else Uncertainty
        return record(low, middle, high, self.target, self.chance, len(self.values), self.seed, assumed)

    def lack(self, chance: float) -> float:
        """The transfer units that the target needs, over those of the sample that decides this chance."""
        deciding = float(np.quantile(self.values, 1 - chance, method="lower"))
        if self.operation.machine.is_chiller:
            return float((self.target / max(deciding, self.target / 2)) ** _UNITS_PER_POWER)
        case = self.operation.batch.solution.case
        most = float((case.load.water_flow * case.excess_enthalpy(case.load.water_inlet))[0])

        def transfer_units(duty: float) -> float:
            return -math.log1p(-min(max(duty / most, 1e-9), 1 - 1e-9))

        return transfer_units(self.target) / transfer_units(deciding)


def _at_its_target(operation: Operation, side: str) -> Prediction:
    """A vessel that just meets its approach, and whose vapour loses what it really does."""
    specified = as_specified(operation.machine, side)
    return lambda water: specified(water)._replace(vapour_loss=operation.batches[side].vapour_loss)


def _target(operation: Operation) -> float:
    """The duty that a vessel was asked. For a chiller at its design point, the COP that the spec's approaches give."""
    machine = operation.machine
    if not machine.is_chiller:
        duty, _, _ = operation.batch.rated_water
        return duty
    vessels = operation.predictions
    if operation.balance.is_at_design_point()[0]:
        with_targets = [side for side, spec in machine.vessels.items() if Derived(spec).has_saturation]
        vessels |= {side: _at_its_target(operation, side) for side in with_targets}
    return float(balanced(machine, operation.points, vessels).cycles.cop[0])
