"""A better U for cells in which q = U·ΔT and 1/U = R + 1/h(q).

The step is taken in ln U, so it cannot land on the false root at q = 0.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array

# The slope is taken over this relative step in flux.
_PROBE = 1e-4
_PAIR = np.array([1, 1 + _PROBE])
# The slope of ln ΔT against ln q is taken as no less than this, so that no step runs away.
_FLATTEST = 0.2
# It is taken as no more than this, so that no step stalls.
_STEEPEST = 3.0
# These are the same two bounds, on the factor by which 1/U rises over the probe.
_LEAST_RISE = 1 + _PROBE * (_FLATTEST - 1)
_MOST_RISE = 1 + _PROBE * (_STEEPEST - 1)


def probed(heat_flux: Array) -> Array:
    """Stack the flux and one a little higher along a new first axis."""
    return np.asarray(np.multiply.outer(_PAIR, heat_flux))


def newton_step(coefficients: Array, conductance: Array, resistance: Array) -> Array:
    """Move U one step towards its root. `coefficients` are h at the two `probed` fluxes."""
    totals = resistance + np.reciprocal(coefficients)
    rise = np.minimum(np.maximum(totals[1] / totals[0], _LEAST_RISE), _MOST_RISE)
    return np.asarray(conductance * np.exp(np.log(totals[0] * conductance) * _PROBE / (1 - _PROBE - rise)))
