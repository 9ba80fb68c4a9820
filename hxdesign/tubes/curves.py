"""A tube file's curves as functions for one batch of fluid states.

They work in logarithms, where most are straight lines and cost one multiplication.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations import condensation, pool_boiling
from hxdesign.errors import InputError, refuse
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant
from hxdesign.fluids.state import Saturation
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.definition import Curve, TubeDefinition
from hxdesign.units.fields import name_key

# Such a curve takes ln q and gives ln h.
LogCurve = Callable[[Array], Array]
# Jung's exponent passes 1 at very low pressure, where a wall temperature would no longer fix the flux.
STEEPEST = 0.95
# A power law is sampled at this flux, in W/m², and stays exact there if its slope is capped.
_PIVOT = 30e3
# An enhanced surface gains far less from pressure than a smooth one, so it takes only this power of the smooth
# tube's gain. We fitted it to R410A and R507A on Turbo-BII HP.
UPWARD_POWER = 0.2
# We let a curve fall to this share at most: on four enhanced tubes, R134a gave at most three times what R123 did.
LEAST_CARRY = 1 / 3


@dataclass(frozen=True)
class Outside:
    """What the refrigerant's side of the wall needs to know of each design in a batch."""

    BATCHED: ClassVar[bool] = True

    wall_conductivity: Array
    outside_factor: Array
    threshold_reynolds: Array
    """This is NaN where the tube's own threshold is to be used."""
    threshold_factor: Array
    row_exponent: Array
    """This is NaN where the tube's own exponent is to be used."""
    oil: Array


def resolved(tube: TubeDefinition, section: str, key: str = "curve") -> tuple[Curve, TubeDefinition]:
    """Give a tube's curve and the tube that it belongs to, which is a built-in one if the curve is borrowed."""
    curve: Curve = getattr(getattr(tube, section), key) or getattr(tube, section).curve
    if curve.model != "built-in":
        return curve, tube
    base, owner = resolved(load_tube(curve.tube or ""), section, key)
    return base.model_copy(update={"factor": base.factor * curve.factor}), owner


def straight(function: Callable[[float], Array], factor: Values = 1.0) -> LogCurve:
    """Make a curve of a correlation that is a power of the heat flux, from its values at two fluxes."""
    level = np.log(function(_PIVOT))
    slope = np.minimum(np.log(function(_PIVOT * np.exp(1))) - level, STEEPEST)
    intercept = level + np.log(factor) - slope * np.log(_PIVOT)
    return lambda log_flux: intercept + slope * log_flux


def jung(fluid: Saturation, factor: float = 1.0) -> LogCurve:
    return straight(lambda flux: pool_boiling.jung.formula(flux, fluid), factor)


def boiling_carry(here: Saturation, there: Saturation) -> LogCurve:
    """Make the curve that is added to ln h, to carry an enhanced boiling curve from the state `there` to `here`."""
    new, old = jung(here), jung(there)
    level = new(np.zeros(())) - old(np.zeros(()))
    slope = new(np.ones(())) - old(np.ones(())) - level

    def carry(log_flux: Array) -> Array:
        ratio = level + slope * log_flux
        return np.asarray(np.maximum(np.minimum(ratio, UPWARD_POWER * ratio), math.log(LEAST_CARRY)))

    return carry


def nusselt(fluid: Saturation, diameter: Values, factor: float = 1.0) -> LogCurve:
    return straight(lambda flux: condensation.nusselt_at_flux.formula(flux, fluid, diameter), factor)


def tested_state(curve: Curve, table: Refrigerant, temperature: Values | None = None) -> Saturation:
    """The fluid that the curve was measured with, at the temperature of the test or at another."""
    if name_key(curve.fluid) != name_key(table.name):
        try:
            table = refrigerant(curve.fluid or "")
        except InputError:
            fix = f"use the tube with {curve.fluid}, or correct the curve's fluid"
            raise refuse(f"its curve cannot be carried from {curve.fluid}: no properties", fix, "tube.file") from None
    return table.at((curve.saturation_temperature or 0.0) if temperature is None else temperature)


def measured(curve: Curve, tested_smooth: LogCurve) -> LogCurve:
    """Make the curve of a power law or a table, at the tested state.

    Past its ends it follows the smooth tube's slope, or holds.
    """
    lowest = curve.lowest_heat_flux or (curve.points[0].heat_flux if curve.points else 0)
    level = np.log(curve.factor * (curve.coefficient or 1)) - (curve.exponent or 0) * np.log(curve.reference_heat_flux)
    fluxes = np.log([point.heat_flux for point in curve.points])
    values = np.log([point.coefficient * curve.factor for point in curve.points])
    slope = float(tested_smooth(np.array(1.0))) - float(tested_smooth(np.array(0.0)))

    def evaluate(log_flux: Array) -> Array:
        inside = np.maximum(log_flux, np.log(lowest)) if lowest else log_flux
        if curve.model == "table":
            # Above the table h is held if the smooth tube's rises, and falls with it if it falls.
            value = np.interp(inside, fluxes, values) + min(slope, 0) * np.maximum(inside - fluxes[-1], 0)
        else:
            value = level + (curve.exponent or 0) * inside
        return np.asarray(value + slope * (log_flux - inside) if lowest else value)

    return evaluate


def with_latent_heat(fluid: Saturation, extra: Array) -> Saturation:
    return replace(fluid, latent_heat=fluid.latent_heat + extra)
