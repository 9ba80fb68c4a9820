"""The curve, the dryout threshold and the water-side factor, fitted together.

Fitting them in one step is the modified Wilson plot. It lets the outside coefficient move with the
heat flux between velocities, and gives intervals that include each constant's effect on the others.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.fitting.reduction import Reduced

# Jin's threshold lies 8 to 10 % under the plateau.
THRESHOLD_LEVEL = 0.91
REFERENCE_REYNOLDS = 1000.0
Constants = Mapping[str, float]


class _Range(NamedTuple):
    start: float
    low: float
    high: float


# `level`, `threshold` and `water` are fitted as logarithms.
_RANGES = {
    "level": _Range(8.5, 0, 16),
    "exponent": _Range(0.0, -1.5, 0.95),
    "reynolds_exponent": _Range(0.05, 0, 1),
    "threshold": _Range(6.0, 0, 9.9),
    "dryout_exponent": _Range(0.7, 0.05, 3),
    "threshold_exponent": _Range(0.0, -1, 2),
    "water": _Range(0.3, -2.5, 3),
}


@dataclass(frozen=True)
class Sample:
    """The points as the regression sees them."""

    BATCHED: ClassVar[bool] = True

    reduced: Reduced
    log_flux: Array
    """This is ln of the flux over the reference flux, carried to the reference temperature."""
    carry: Array
    """This is ln h at the point's own temperature, less ln h at the reference."""
    log_reynolds: Array
    weight: Array


@dataclass(frozen=True)
class Regression:
    constants: Constants
    residuals: Array
    jacobian: Array

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.constants)

    @property
    def criterion(self) -> float:
        """Schwarz's criterion, with each constant charged double, since the threshold's place is searched for.

        A misfit under a tenth of the instruments' scatter counts as none.
        """
        count = len(self.residuals)
        return count * math.log(float(np.mean(self.residuals**2)) + 0.01) + 2 * len(self.constants) * math.log(count)

    def deleted_residuals(self) -> Array:
        """Each point's distance from a fit of the others, over their scatter: among few, a bad point hides itself."""
        leverage = np.minimum((self.jacobian * np.linalg.pinv(self.jacobian).T).sum(1), 0.99)
        own = self.residuals**2 / (1 - leverage)
        scatter = ((self.residuals**2).sum() - own) / max(self.freedom - 1, 1)
        return np.asarray(np.sqrt(own / np.maximum(scatter, 1)))

    def errors(self) -> dict[str, float]:
        """Each constant's standard error: the larger of the classical one and one that does not trust the weights."""
        normal = self.jacobian.T @ self.jacobian
        if np.linalg.cond(normal) > 1e12:
            return dict.fromkeys(self.constants, math.inf)
        inverse = np.linalg.inv(normal)
        leverage = np.minimum(((self.jacobian @ inverse) * self.jacobian).sum(1), 0.99)
        pulls = inverse @ (self.jacobian.T * self.residuals / (1 - leverage))
        classical = np.diag(inverse) * (self.residuals**2).sum() / self.freedom
        return dict(zip(self.constants, np.sqrt(np.maximum(classical, (pulls**2).sum(1))).tolist(), strict=True))


def log_threshold(constants: Constants, sample: Sample) -> Array:
    return constants.get("threshold", -np.inf) + constants.get("threshold_exponent", 0) * sample.log_flux


def log_coefficient(constants: Constants, sample: Sample) -> Array:
    threshold = log_threshold(constants, sample)
    value = constants["level"] + constants["exponent"] * sample.log_flux + sample.carry
    wet_reynolds = np.maximum(sample.log_reynolds, threshold) - math.log(REFERENCE_REYNOLDS)
    value = value + constants.get("reynolds_exponent", 0) * wet_reynolds
    if "threshold" in constants:
        dryout = math.log(THRESHOLD_LEVEL) + constants["dryout_exponent"] * (sample.log_reynolds - threshold)
        value = value + np.minimum(dryout, 0)
    return np.asarray(value)


def misfit(constants: Constants, sample: Sample) -> Array:
    """The logarithm of the total resistance that the constants give, over the measured one."""
    reduced = sample.reduced
    water = reduced.water_resistance * math.exp(-constants.get("water", 0))
    outside = np.exp(-log_coefficient(constants, sample))
    return np.asarray(np.log((outside + reduced.wall_resistance + water) / reduced.total_resistance))


def regress(sample: Sample, start: Constants) -> Regression:
    from scipy.optimize import least_squares

    names = list(start)
    low = np.array([_RANGES[name].low for name in names])
    high = np.array([_RANGES[name].high for name in names])

    def weighted(values: Array) -> Array:
        return np.asarray(misfit(dict(zip(names, values, strict=True)), sample) * sample.weight)

    found = least_squares(weighted, np.clip(list(start.values()), low + 1e-6, high - 1e-6), bounds=(low, high))
    return Regression(dict(zip(names, found.x.tolist(), strict=True)), found.fun, np.asarray(found.jac))


def best_form(sample: Sample, wilson: bool, film: bool) -> Regression:
    """The simplest form of the model that the data call for."""
    start = _starts("level", "exponent")
    if wilson:
        start |= _starts("water")
    plain = regress(sample, start)
    forms = [plain]
    if film and np.ptp(sample.log_reynolds) > math.log(1.3) and plain.freedom > 3:
        slope = _starts("reynolds_exponent")
        moving = _starts("threshold_exponent")
        forms.append(regress(sample, {**plain.constants, **slope}))
        # The misfit may have a local minimum between any two film flows, so several thresholds are tried.
        knees = np.quantile(sample.log_reynolds, (0.1, 0.25, 0.4, 0.55, 0.7)).tolist()
        extras: tuple[Constants, ...] = ({}, slope, moving, slope | moving)
        for extra, knee in itertools.product(extras, knees):
            if plain.freedom > 5 + len(extra):
                form = regress(sample, {**plain.constants, "threshold": knee, **_starts("dryout_exponent"), **extra})
                if _both_regimes(form, sample):
                    forms.append(form)
    return min(forms, key=lambda form: form.criterion)


def _starts(*names: str) -> dict[str, float]:
    return {name: _RANGES[name].start for name in names}


def _both_regimes(form: Regression, sample: Sample) -> bool:
    """Whether the data have points on both sides of the form's threshold, and fix its place."""
    above = sample.log_reynolds - log_threshold(form.constants, sample)
    plateau = above > -math.log(THRESHOLD_LEVEL) / form.constants["dryout_exponent"]
    return bool((above < 0).sum() >= 2 and plateau.sum() >= 3 and form.errors()["threshold"] < 0.3)


def held_out(sample: Sample, form: Regression, folds: int = 5) -> Array:
    """Each point's ln h, as predicted by a fit that did not see it."""
    count = len(sample.weight)
    fold = np.random.default_rng(0).permutation(count) % (folds if count >= 4 * folds else count)
    predicted = np.empty(count)
    for number in np.unique(fold):
        constants = regress(take(sample, np.flatnonzero(fold != number)), form.constants).constants
        predicted[fold == number] = log_coefficient(constants, sample)[fold == number]
    return predicted


def with_weights(sample: Sample, deviation: Array) -> Sample:
    # The floor stands for scatter that no instrument explains.
    return replace(sample, weight=1 / np.hypot(deviation, 0.003))
