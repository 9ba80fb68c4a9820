"""Tube supports: TEMA's longest spans, and Connors' criterion for fluid-elastic whirling."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.sections import MAX_SUPPORTS

# Assumptions: a support's thickness, and the share of the critical velocity that the vapour may reach.
SUPPORT_THICKNESS, SAFE_SHARE = 0.0095, 0.5
CONNORS = 3.0
_INCH = 0.0254
# Tube diameter, and the span in copper alloys or titanium and in steel, all in inches.
_SPANS = _INCH * np.array(
    [
        *((0.25, 22, 26), (0.375, 30, 35), (0.5, 38, 44), (0.625, 45, 52), (0.75, 52, 60)),
        *((0.875, 60, 69), (1, 64, 74), (1.25, 76, 88), (1.5, 87, 100), (2, 110, 125)),
    ]
)
# Fins leave a tube a little under its nominal size.
_NOMINAL = 1.03


def longest_span(diameter: Array, is_steel: Array) -> Array:
    size = np.maximum(np.searchsorted(_SPANS[:, 0], diameter * _NOMINAL, side="right") - 1, 0)
    return np.asarray(np.where(is_steel, _SPANS[size, 2], _SPANS[size, 1]))


class Beam(NamedTuple):
    """A tube, as it vibrates."""

    diameter: Values
    stiffness: Values
    """EI, of the wall under the fins."""
    mass: Values
    """Per length, with its water."""

    def frequency(self, span: Values) -> Array:
        return np.asarray(np.pi / (2 * span**2) * np.sqrt(self.stiffness / self.mass))

    def critical_velocity(self, span: Values, spans: Values, vapour_density: Values) -> Array:
        mass_damping = self.mass * decrement(span, spans) / (vapour_density * self.diameter**2)
        return np.asarray(CONNORS * self.frequency(span) * self.diameter * np.sqrt(mass_damping))


def decrement(span: Values, spans: Values) -> Array:
    """Logarithmic, from rubbing in the supports."""
    return np.asarray(0.314 * (spans - 1) / spans * np.sqrt(SUPPORT_THICKNESS / span))


def spans_needed(beam: Beam, length: Array, longest: Array, velocity: Array, vapour_density: Array) -> Array:
    """At least two, since a tube with no support has no damping."""
    spans = np.maximum(np.ceil(length / longest - 1e-9), 2)
    for _ in range(MAX_SUPPORTS):
        whirls = velocity > SAFE_SHARE * beam.critical_velocity(length / spans, spans, vapour_density)
        if not whirls.any():
            break
        spans = np.minimum(spans + whirls, MAX_SUPPORTS + 1)
    return np.asarray(spans)
