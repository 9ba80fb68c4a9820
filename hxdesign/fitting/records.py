"""What `fit` and `calibrate` both report."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Constant:
    """With its 95 % interval, from the scatter of the data. An error common to all points is not in it."""

    name: str
    value: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class LeftOut:
    line: int
    """In the data file."""
    reason: str
