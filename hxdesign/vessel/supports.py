"""Tube supports: TEMA's longest spans, and Connors' criterion for fluid-elastic whirling."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.sections import MAX_SUPPORTS

# We assume that a support is this thick, in m.
SUPPORT_THICKNESS = 0.0095
# We let the vapour reach this share of the critical velocity.
SAFE_SHARE = 0.5
# This is the constant in Connors' criterion.
CONNORS = 3.0
_INCH = 0.0254
# TEMA lists its longest spans for these diameters of tube.
_DIAMETERS = _INCH * np.array([0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5, 2])
# These spans are for copper alloys and titanium.
_COPPER_SPANS = _INCH * np.array([22, 30, 38, 45, 52, 60, 64, 76, 87, 110])
# These are for steel.
_STEEL_SPANS = _INCH * np.array([26, 35, 44, 52, 60, 69, 74, 88, 100, 125])
# Fins leave a tube a little under its nominal size.
_NOMINAL = 1.03


def longest_span(diameter: Array, is_steel: Array) -> Array:
    size = np.maximum(np.searchsorted(_DIAMETERS, diameter * _NOMINAL, side="right") - 1, 0)
    return np.asarray(np.where(is_steel, _STEEL_SPANS[size], _COPPER_SPANS[size]))


class Beam(NamedTuple):
    """A tube, as it vibrates."""

    diameter: Values
    stiffness: Values
    """This is EI of the wall under the fins."""
    mass: Values
    """This is the mass of a metre of tube, with its water."""

    def frequency(self, span: Values) -> Array:
        return np.asarray(np.pi / (2 * span**2) * np.sqrt(self.stiffness / self.mass))

    def critical_velocity(self, span: Values, spans: Values, vapour_density: Values) -> Array:
        mass_damping = self.mass * decrement(span, spans) / (vapour_density * self.diameter**2)
        return np.asarray(CONNORS * self.frequency(span) * self.diameter * np.sqrt(mass_damping))


def decrement(span: Values, spans: Values) -> Array:
    """The logarithmic decrement of a tube's vibration, from rubbing in its supports."""
    return np.asarray(0.314 * (spans - 1) / spans * np.sqrt(SUPPORT_THICKNESS / span))


def spans_needed(beam: Beam, length: Array, longest: Array, velocity: Array, vapour_density: Array) -> Array:
    """Count the spans that keep a tube from whirling.

    There are at least two, since a tube with no support has no damping.
    """
    spans = np.maximum(np.ceil(length / longest - 1e-9), 2)
    for _ in range(MAX_SUPPORTS):
        whirls = velocity > SAFE_SHARE * beam.critical_velocity(length / spans, spans, vapour_density)
        if not whirls.any():
            break
        spans = np.minimum(spans + whirls, MAX_SUPPORTS + 1)
    return np.asarray(spans)
