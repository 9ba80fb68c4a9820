"""What `fit` and `calibrate` both report."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Constant:
    """A fitted constant, with its 95 % interval.

    The interval comes from the scatter of the data, so an error that is common to all points is not in it.

    Attributes
    ----------
    name : str
        What it is. The name ends in its SI unit, if it has one.
    value : float
        The best estimate.
    low, high : float or None
        The ends of the interval. They are None if there are too few points to give one.
    """

    name: str
    value: float
    low: float | None
    high: float | None


def with_interval(name: str, value: float, half_width: float, *, is_logarithm: bool) -> Constant:
    """A constant whose interval is even about it as it was fitted, which may have been as a logarithm."""
    figures = [float(value), float(value - half_width), float(value + half_width)]
    if is_logarithm:
        figures = [math.exp(min(each, 50)) for each in figures]  # an interval without bound must not overflow
    return Constant(name, *figures)


@dataclass(frozen=True)
class LeftOut:
    """A point that a fit or a calibration did not use.

    Attributes
    ----------
    line : int
        Its line in the data file.
    reason : str
        Why it was left out.
    """

    line: int
    reason: str
