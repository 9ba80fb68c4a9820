"""How a calibration's errors go with the load, which says what causes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.results.record import Notice

# A second log is missed if its error is this many times that of the first log's held-out points.
MISSED = 2.0
# The loads say nothing of a trend unless the highest is this many times the lowest.
_LEAST_SPAN = 1.25
# These say which rows and columns were used, and nothing of how far the fit can be trusted.
_NOT_KEPT = ("points-left-out", "stray-plateaus", "frozen-reading", "unused-column")


class Trend(NamedTuple):
    """The straight line through errors against load, and their scatter about it."""

    mean: float
    at_no_load: float
    scatter: float

    @property
    def is_level(self) -> bool:
        """A resistance makes no error at no load, and an offset makes all of its own."""
        return bool(self.mean) and 0.5 < self.at_no_load / self.mean < 1.5


def against_load(load: Array, errors: Array) -> Trend | None:
    """The errors' trend with the load. It is None with too few points, or too narrow a span of loads."""
    load, errors = load[np.isfinite(errors)], errors[np.isfinite(errors)]
    if len(load) < 3 or load.max() < _LEAST_SPAN * load.min():
        return None
    slope, intercept = np.polyfit(load / load.mean(), errors, 1)
    scatter = np.std(errors - slope * load / load.mean())
    return Trend(mean=float(errors.mean()), at_no_load=float(intercept), scatter=float(scatter))


def how_it_grows(line: Trend | None, cause: str = "") -> str:
    if line is None:
        return "Its loads are too alike to say whether the miss grows with them."
    if line.is_level:
        return "The miss does not grow with the load."
    grows = abs(line.at_no_load) < abs(line.mean) or line.at_no_load * line.mean <= 0
    return f"The miss grows with the load{cause}." if grows else "The miss shrinks as the load grows."


def kept_warnings(warnings: Iterable[Notice]) -> list[dict[str, str]]:
    """The warnings that stay with the calibrated spec, so that its later results repeat them."""
    return [{"code": each.code, "message": each.message} for each in warnings if each.code not in _NOT_KEPT]


def of_second_log(warnings: Iterable[Notice], of_first: Sequence[Notice]) -> list[Notice]:
    """The warnings from reading a second log, less those that the first gave too."""
    return [Notice._of(each.code, f"Second log: {each._template}") for each in warnings if each not in of_first]
