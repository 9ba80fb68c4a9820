"""EnergyPlus's curves of a chiller, fitted to its map.

    available = capacity at the reference × CAPFT        PLR = load / available
    power = available / COP at the reference × EIRFT × EIRFPLR

Each curve is 1 at the reference. The plain form takes the water entering the condenser, and the reformulated one the
water that leaves it at that load. Temperatures are in °C, as EnergyPlus has them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array

FORMS = ("eir", "reformulated")
# The powers of x and y in each term, in EnergyPlus's order.
_TERMS = {
    "Cubic": ((0, 0), (1, 0), (2, 0), (3, 0)),
    "Biquadratic": ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1)),
    "Bicubic": ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1), (3, 0), (0, 3), (2, 1), (1, 2)),
}
# Holds at zero any term that a small map does not determine.
_PULL = 1e-4
# EnergyPlus clamps a curve's inputs, so its limits lie this far outside the map, in kelvin.
_SPARE = 0.05
_CELSIUS = 273.15


class Sample(NamedTuple):
    """Points of a map, in SI."""

    chilled: Array
    entering: Array
    leaving: Array
    capacity: Array
    power: Array
    is_full: Array


@dataclass(frozen=True)
class Curve:
    type: str
    coefficients: tuple[float, ...]
    limits: tuple[float, ...]
    """The least and the most x, and then y."""


@dataclass(frozen=True)
class Export:
    form: str
    """eir, reformulated or a205."""
    median_error: float
    worst_error: float
    """Of the power, against the map."""
    worst_capacity_error: float
    curves: tuple[Curve, ...] = ()
    """CAPFT, EIRFT and EIRFPLR."""


class _Polynomial:
    """Written about the reference, where it is 1, and with inputs of order 1, so that its fit is well conditioned."""

    def __init__(self, kind: str, inputs: list[Array], reference: list[float], spare: list[float]) -> None:
        self._kind, self._reference = kind, [*reference, 0.0][:2]
        self._limits = [end for x, by in zip(inputs, spare, strict=True) for end in (x.min() - by, x.max() + by)]
        self._scales = [*(float(np.ptp(x)) or 1.0 for x in inputs), 1.0][:2]
        x, y = (np.array([*inputs, 0 * inputs[0]][:2]) - np.c_[self._reference]) / np.c_[self._scales]
        self.terms = np.transpose([x**i * y**j for i, j in _TERMS[kind][1:]])

    def __call__(self, weights: Array) -> Array:
        return np.asarray(1 + self.terms @ weights)

    def curve(self, weights: Array, limits: tuple[float, ...] = ()) -> Curve:
        plain = np.zeros((4, 4))
        x, y = (
            np.polynomial.Polynomial([-at / by, 1 / by]) for at, by in zip(self._reference, self._scales, strict=True)
        )
        for weight, (i, j) in zip((1, *weights), _TERMS[self._kind], strict=True):
            plain[: i + 1, : j + 1] += weight * np.outer((x**i).coef.astype(float), (y**j).coef.astype(float))
        ends = [*self._limits[: len(self._limits) - len(limits)], *limits]
        return Curve(
            self._kind,
            tuple(float(plain[term]) for term in _TERMS[self._kind]),
            tuple(round(float(end), 3) for end in ends),
        )


def fitted(form: str, points: Sample, reference: Sample, least_ratio: float) -> Export:
    from scipy.optimize import least_squares

    def temperatures(sample: Sample) -> list[Array]:
        return [sample.chilled - _CELSIUS, (sample.entering if form == "eir" else sample.leaving) - _CELSIUS]

    inputs, at, full = temperatures(points), [float(each) for each in temperatures(reference)], points.is_full
    by_water, capacity = _Polynomial("Biquadratic", inputs, at, [_SPARE] * 2), points.capacity / reference.capacity
    for_capacity = np.linalg.lstsq(by_water.terms[full], capacity[full] - 1, rcond=1e-6)[0]
    available = by_water(for_capacity)
    ratio = np.clip(capacity / available, least_ratio, 1)
    if form == "eir":
        by_load = _Polynomial("Cubic", [ratio], [1.0], [0])
    else:
        by_load = _Polynomial("Bicubic", [inputs[1], ratio], [at[1], 1.0], [_SPARE, 0])
    split = by_water.terms.shape[1]

    def errors(weights: Array) -> Array:
        return np.asarray(
            available * by_water(weights[:split]) * by_load(weights[split:]) * reference.power / points.power - 1
        )

    def residuals(weights: Array) -> Array:
        return np.append(errors(weights), _PULL * weights)

    start = np.zeros(split + by_load.terms.shape[1])
    # Large errors count for less, so that the corners of the map, where few hours are spent, do not spoil its middle.
    weights = least_squares(residuals, start, loss="soft_l1", f_scale=0.01).x
    curves = (
        by_water.curve(for_capacity),
        by_water.curve(weights[:split]),
        by_load.curve(weights[split:], (least_ratio, 1)),
    )
    sizes, of_capacity = np.abs(errors(weights)), np.abs(available / capacity - 1)[full]
    return Export(form, float(np.median(sizes)), float(sizes.max()), float(of_capacity.max()), curves)
