"""A published figure beside ours, and the product's own surfaces set up as a single tube."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hxdesign.fluids import Saturation, saturation
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.solver.case import Case
from hxdesign.solver.march import surface_of
from hxdesign.spec.loading import load_spec

# Each check belongs to one of these groups, which says how much its agreement proves.
MEASURED = "measurement"  # It is a measured figure, from which no constant of ours was set.
TREND = "trend"  # It is a measured direction or bound, which is easier to meet.
BUNDLE = "bundle"  # It was measured on a whole machine.
OTHER_MODEL = "other model"  # It concerns a model that design results do not use.
PROPERTY = "property"  # It is a fluid's property.
FITTED = "fitted"  # A constant of ours was set from it.
COMPUTED = "computed"  # It checks our arithmetic, and not the physics.

# A trend is published as the range in which a ratio lies.
ABOVE_ONE = (1.0, math.inf)
BELOW_ONE = (0.0, 1.0)
# The papers' tubes have this outer diameter, in metres, unless a check says otherwise.
DIAMETER = 0.01905


@dataclass(frozen=True)
class Check:
    """One published figure, beside ours.

    Attributes
    ----------
    source : str
        The paper, or wherever else the figure comes from.
    quantity : str
        What is compared, at what conditions, and in which unit.
    basis : str
        "independent" of our constants, "fitted" if one was set from it, or "computed" if it checks our arithmetic.
    published_low, published_high : float
        The ends of the published range, in that unit. A single figure is both, and an open top is None.
    ours : float
        Our figure, in that unit.
    deviation : float
        Ours over the nearer end of the published range, less 1 [-]. It is 0 inside the range.
    tolerance : float
        The deviation that we allow [-].
    verdict : str
        "agrees" or "DISAGREES".
    reason : str
        Why it disagrees. It is empty if it agrees.
    group : str
        "measurement", "trend", "bundle", "other model" or "property" if the basis is independent, or else the basis.
    """

    source: str
    quantity: str
    basis: str
    published_low: float
    published_high: float | None
    ours: float
    deviation: float
    tolerance: float
    verdict: str
    reason: str
    group: str


@dataclass(frozen=True)
class Source:
    """A paper. Calling it makes the check of one of its figures."""

    name: str

    def __call__(
        self,
        group: str,
        quantity: str,
        published: float | tuple[float, float],
        ours: Any,
        tolerance: float = 0.0,
        reason: str = "",
    ) -> Check:
        """Compare ours with a published figure or range. `reason` is shown only if they disagree."""
        low, high = published if isinstance(published, tuple) else (published, published)
        value = float(np.ravel(ours)[0])
        deviation = value / min(max(value, low), high) - 1
        agrees = abs(deviation) <= tolerance + 1e-9
        return Check(
            source=self.name,
            quantity=quantity,
            basis=group if group in (FITTED, COMPUTED) else "independent",
            published_low=low,
            published_high=high if math.isfinite(high) else None,
            ours=value,
            deviation=deviation,
            tolerance=tolerance,
            verdict="agrees" if agrees else "DISAGREES",
            reason="" if agrees else reason,
            group=group,
        )


BY_HAND = Source("our hand calculation")


def state(fluid: str, celsius: float) -> Saturation:
    return saturation(fluid, celsius + 273.15)


def single_tube(kind: str, tube: str, fluid: str, celsius: float, **values: Any) -> Case:
    """One tube as a case, so that a check runs the product's own code. `values` are spec keys, with __ for dots."""
    kelvin = celsius + 273.15
    data = {
        "kind": kind,
        "refrigerant": {"fluid": fluid, "saturation_temperature": kelvin},
        "water": {"inlet_temperature": kelvin + (5 if kind == "evaporator" else -5), "flow": 1},
        "tube": tube,
        "bundle": {"rows": 1, "columns": 1, "passes": 1, "length": 1},
    }
    return case_of([Exchanger(load_spec(data, {key.replace("__", "."): value for key, value in values.items()}))])


def boiling(tube: str, fluid: str, celsius: float, flux: float, reynolds: float, **values: Any) -> float:
    """The coefficient of a top row under a falling film, in W/(m²·K)."""
    case = single_tube("evaporator", tube, fluid, celsius, **values)
    film_flow = reynolds * case.fluid.liquid_viscosity / 4
    is_top_row = np.array(True)
    return float(surface_of(case).coefficient(np.array([flux]), film_flow, is_top_row)[0])


def pool(tube: str, fluid: str, celsius: float, flux: float) -> float:
    """The coefficient in a pool, in W/(m²·K)."""
    return float(surface_of(single_tube("evaporator", tube, fluid, celsius)).pool(np.array([flux]))[0])


def threshold_flow(tube: str, fluid: str, celsius: float, flux: float) -> float:
    """The film flow Γ under which the tube starts to dry, in kg/(m·s)."""
    return float(surface_of(single_tube("evaporator", tube, fluid, celsius)).threshold(np.array([flux]))[0])
