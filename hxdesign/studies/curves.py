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
from numpy.polynomial import Polynomial

from hxdesign._arrays import Array

FORMS = ("eir", "reformulated")
# The powers of x and y in each term, in EnergyPlus's order.
_TERMS = {
    "Cubic": ((0, 0), (1, 0), (2, 0), (3, 0)),
    "Biquadratic": ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1)),
    "Bicubic": ((0, 0), (1, 0), (2, 0), (0, 1), (0, 2), (1, 1), (3, 0), (0, 3), (2, 1), (1, 2)),
}
# This pull holds at zero any term that a small map does not determine.
_PULL = 1e-4
# EnergyPlus clamps a curve's inputs, so its limits lie this far outside the map, in kelvin.
_SPARE = 0.05
_CELSIUS = 273.15


class Sample(NamedTuple):
    """Some points of a map, in SI."""

    chilled: Array
    entering: Array
    leaving: Array
    capacity: Array
    power: Array
    is_full: Array


@dataclass(frozen=True)
class Curve:
    """One of EnergyPlus's curves.

    Attributes
    ----------
    type : str
        "Cubic", "Biquadratic" or "Bicubic".
    coefficients : tuple of float
        They are in EnergyPlus's order, for temperatures in °C.
    limits : tuple of float
        The least and the most x, and then y.
    """

    type: str
    coefficients: tuple[float, ...]
    limits: tuple[float, ...]


@dataclass(frozen=True)
class Export:
    """One form in which an energy model can take the map.

    Attributes
    ----------
    form : str
        "eir", "reformulated" or "a205".
    median_error, worst_error : float
        Its error against the map, as shares of the power.
    worst_capacity_error : float
        The same, as a share of the most capacity.
    curves : tuple of Curve
        CAPFT, EIRFT and EIRFPLR. ASHRAE 205 has none.
    """

    form: str
    median_error: float
    worst_error: float
    worst_capacity_error: float
    curves: tuple[Curve, ...] = ()


class _Input(NamedTuple):
    """One input of a curve: its value at each point and at the reference, and its limits."""

    values: Array
    reference: float
    limits: tuple[float, float]

    @classmethod
    def of_temperature(cls, values: Array, reference: Array) -> _Input:
        celsius = values - _CELSIUS
        return cls(celsius, float(reference[0]) - _CELSIUS, (celsius.min() - _SPARE, celsius.max() + _SPARE))

    @property
    def scaling(self) -> Polynomial:
        """It takes the input to one that is 0 at the reference and of order 1, so that a fit is well conditioned."""
        span = float(np.ptp(self.values)) or 1.0
        return Polynomial([-self.reference / span, 1 / span])


class _Surface:
    """A curve in one or two inputs that is 1 at the reference, with a weight to be fitted on each other term."""

    def __init__(self, kind: str, *inputs: _Input) -> None:
        self._kind = kind
        self._inputs = inputs
        x = inputs[0].scaling(inputs[0].values)
        y = inputs[-1].scaling(inputs[-1].values)
        self.terms = np.transpose([x**of_x * y**of_y for of_x, of_y in _TERMS[kind][1:]])
        self.size = self.terms.shape[1]

    def __call__(self, weights: Array) -> Array:
        return np.asarray(1 + self.terms @ weights)

    def curve(self, weights: Array) -> Curve:
        """The same surface multiplied out, in the plain inputs that EnergyPlus gives it."""
        x = self._inputs[0].scaling
        y = self._inputs[-1].scaling
        by_powers = np.zeros((4, 4))
        for weight, (of_x, of_y) in zip((1, *weights), _TERMS[self._kind], strict=True):
            expanded = np.outer((x**of_x).coef.astype(float), (y**of_y).coef.astype(float))
            by_powers[: of_x + 1, : of_y + 1] += weight * expanded
        coefficients = tuple(float(by_powers[term]) for term in _TERMS[self._kind])
        limits = tuple(round(float(end), 3) for each in self._inputs for end in each.limits)
        return Curve(self._kind, coefficients, limits)


def fitted(form: str, points: Sample, reference: Sample, least_ratio: float) -> Export:
    """The three curves of one form that best give the map. `reference` has one point."""
    from scipy.optimize import least_squares

    chilled = _Input.of_temperature(points.chilled, reference.chilled)
    if form == "eir":
        condenser = _Input.of_temperature(points.entering, reference.entering)
    else:
        condenser = _Input.of_temperature(points.leaving, reference.leaving)
    by_water = _Surface("Biquadratic", chilled, condenser)
    capacity = points.capacity / reference.capacity
    for_capacity = np.linalg.lstsq(by_water.terms[points.is_full], capacity[points.is_full] - 1, rcond=1e-6)[0]
    available = by_water(for_capacity)
    ratio = _Input(np.clip(capacity / available, least_ratio, 1), 1.0, (least_ratio, 1.0))
    by_load = _Surface("Cubic", ratio) if form == "eir" else _Surface("Bicubic", condenser, ratio)

    def errors(weights: Array) -> Array:
        for_water, for_load = np.split(weights, [by_water.size])
        return np.asarray(available * by_water(for_water) * by_load(for_load) * reference.power / points.power - 1)

    def residuals(weights: Array) -> Array:
        return np.append(errors(weights), _PULL * weights)

    # Large errors count for less, so that the corners of the map, where few hours are spent, do not spoil its middle.
    weights = least_squares(residuals, np.zeros(by_water.size + by_load.size), loss="soft_l1", f_scale=0.01).x
    for_water, for_load = np.split(weights, [by_water.size])
    of_power = np.abs(errors(weights))
    of_capacity = np.abs(available / capacity - 1)[points.is_full]
    return Export(
        form=form,
        median_error=float(np.median(of_power)),
        worst_error=float(of_power.max()),
        worst_capacity_error=float(of_capacity.max()),
        curves=(by_water.curve(for_capacity), by_water.curve(for_water), by_load.curve(for_load)),
    )
