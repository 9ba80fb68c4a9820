"""A better U for cells in which q = U·ΔT and 1/U = R + 1/h(q).

The step is taken in ln U, so it cannot land on the false root at q = 0.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array

# The slope is taken over this step in flux, and kept within these bounds so that no step runs away.
_PROBE, _FLATTEST, _STEEPEST = 1e-4, 0.2, 3.0
_PAIR = np.array([1, 1 + _PROBE])
_LEAST_RISE, _MOST_RISE = (1 + _PROBE * (slope - 1) for slope in (_FLATTEST, _STEEPEST))


def probed(heat_flux: Array) -> Array:
    """The flux and one a little higher, on a new first axis."""
    return np.asarray(np.multiply.outer(_PAIR, heat_flux))


def newton_step(coefficients: Array, conductance: Array, resistance: Array) -> Array:
    """`coefficients` are h at the `probed` flux."""
    totals = resistance + np.reciprocal(coefficients)
    rise = np.minimum(np.maximum(totals[1] / totals[0], _LEAST_RISE), _MOST_RISE)
    return np.asarray(conductance * np.exp(np.log(totals[0] * conductance) * _PROBE / (1 - _PROBE - rise)))
