"""How far a calibrated vessel misses its log's saturation temperatures, over all points and by load."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import SolveError

_LOAD_BANDS = 4


@dataclass(frozen=True)
class LoadBand:
    """The errors of the points in one range of duty.

    Attributes
    ----------
    low_duty_W, high_duty_W : float
        The least and the greatest duty among them [W].
    points : int
        The number of points.
    bias_K : float
        Their mean error [K].
    rms_K : float
        Their root-mean-square error [K].
    """

    low_duty_W: float
    high_duty_W: float
    points: int
    bias_K: float
    rms_K: float


@dataclass(frozen=True)
class Errors:
    """The predicted less the measured saturation temperature, over a set of points.

    Attributes
    ----------
    points : int
        The number of points that have a solution.
    rms_K : float
        The root-mean-square error [K].
    bias_K : float
        The mean error [K].
    worst_K : float
        The largest error, with its sign [K].
    by_load : tuple of LoadBand
        The same in up to four ranges of duty, from low to high.
    """

    points: int
    rms_K: float
    bias_K: float
    worst_K: float
    by_load: tuple[LoadBand, ...]


def summary_of(duty: Array, errors: Array) -> Errors:
    """Sum up the errors at these duties. A point that has no solution is NaN, and is passed over."""
    known = np.isfinite(errors)
    duty, errors = duty[known], errors[known]
    if not len(errors):
        raise SolveError("No saturation temperature gives the logged duties. Check the spec's geometry and feed.")
    count = min(_LOAD_BANDS, max(len(duty) // 2, 1))
    bands = [_band(duty[members], errors[members]) for members in np.array_split(np.argsort(duty), count)]
    return Errors(
        points=len(errors),
        rms_K=_rms(errors),
        bias_K=float(errors.mean()),
        worst_K=float(errors[np.abs(errors).argmax()]),
        by_load=tuple(bands),
    )


def _band(duty: Array, errors: Array) -> LoadBand:
    return LoadBand(
        low_duty_W=float(duty.min()),
        high_duty_W=float(duty.max()),
        points=len(duty),
        bias_K=float(errors.mean()),
        rms_K=_rms(errors),
    )


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
