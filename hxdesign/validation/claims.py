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

MEASURED, TREND, BUNDLE, OTHER_MODEL, PROPERTY = "measurement", "trend", "bundle", "other model", "property"
FITTED, COMPUTED = "fitted", "computed"
ABOVE_ONE, BELOW_ONE = (1.0, math.inf), (0.0, 1.0)
DIAMETER = 0.01905


@dataclass(frozen=True)
class Check:
    source: str
    quantity: str
    basis: str
    """independent of our constants; fitted (one was set from it); or computed (it checks our arithmetic)."""
    published_low: float
    published_high: float | None
    ours: float
    deviation: float
    """From the published value, or from the nearer end of its range; 0 inside it."""
    tolerance: float
    verdict: str
    reason: str
    group: str
    """measurement, trend, bundle, other model or property, where the basis is independent; else the basis."""


@dataclass(frozen=True)
class Source:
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
        """`reason` is shown only if the row disagrees."""
        low, high = published if isinstance(published, tuple) else (published, published)
        value = float(np.ravel(ours)[0])
        deviation = value / min(max(value, low), high) - 1
        agrees = abs(deviation) <= tolerance + 1e-9
        verdict = "agrees" if agrees else "DISAGREES"
        top = high if math.isfinite(high) else None
        basis = group if group in (FITTED, COMPUTED) else "independent"
        reason = "" if agrees else reason
        return Check(self.name, quantity, basis, low, top, value, deviation, tolerance, verdict, reason, group)


BY_HAND = Source("our hand calculation")


def state(fluid: str, celsius: float) -> Saturation:
    return saturation(fluid, celsius + 273.15)


def single_tube(kind: str, tube: str, fluid: str, celsius: float, **values: Any) -> Case:
    """`values` are spec keys, with __ for the dot."""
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
    case = single_tube("evaporator", tube, fluid, celsius, **values)
    return float(
        surface_of(case).coefficient(np.array([flux]), reynolds * case.fluid.liquid_viscosity / 4, np.array(True))[0]
    )


def pool(tube: str, fluid: str, celsius: float, flux: float) -> float:
    return float(surface_of(single_tube("evaporator", tube, fluid, celsius)).pool(np.array([flux]))[0])


def threshold_flow(tube: str, fluid: str, celsius: float, flux: float) -> float:
    return float(surface_of(single_tube("evaporator", tube, fluid, celsius)).threshold(np.array([flux]))[0])
