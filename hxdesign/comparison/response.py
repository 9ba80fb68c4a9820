"""How a design's overall resistance, 1/U, moves with each uncertain input.

Thousands of cases cannot each be solved. So the design is solved at a few values of each input alone, and a case is
put together from those as a sum of resistances: the water's film and the fouling add to the refrigerant's. The row
exponent and the threshold act on the refrigerant's side, so each counts as the factor on it that would do the same.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.comparison.sources import Multipliers
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import Batch
from hxdesign.solution.base import Solution
from hxdesign.solution.solve import solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import Unknown

# The design is solved with each of these multipliers on its inputs. The row exponent's come from its own band.
_SOLVED_AT = {"outside_factor": (0.25, 0.5, 0.7, 1.4, 2.0, 4.0), "water_side_factor": (0.6, 1.3), "fouling": (0.0, 2.0)}
_THRESHOLDS = (0.75, 0.9, 1.1, 1.25)
_IN_SERIES = ("water_side_factor", "fouling")
# A resistance goes inversely as these fields, so it is nearly a straight line against their inverses.
_COEFFICIENTS = ("outside_factor", "water_side_factor")
# No case is taken to cut the resistance to less than this share.
_LEAST_RATIO = 1e-3


@dataclass(frozen=True)
class Line:
    """Straight pieces through some points, which go on straight past both ends."""

    x: Array
    y: Array

    @classmethod
    def through(cls, x: Array, y: Array) -> Line:
        """A point whose `y` is not known is left out."""
        is_known = np.isfinite(y)
        along, first = np.unique(x[is_known], return_index=True)
        return cls(along, y[is_known][first])

    def __call__(self, x: Array) -> Array:
        if len(self.x) < 2:
            return np.full(np.shape(x), self.y[0] if len(self.y) else np.nan)
        piece = np.clip(np.searchsorted(self.x, x), 1, len(self.x) - 1) - 1
        slope = np.diff(self.y) / np.diff(self.x)
        return np.asarray(self.y[piece] + slope[piece] * (x - self.x[piece]))


class Response:
    """The resistance of one design in any case, over its resistance as it was rated.

    A design that is `resized` keeps its duty and its temperatures, and its tubes get longer or shorter. Any other
    keeps its metal, and answers the question that it was rated for.
    """

    def __init__(self, batch: Batch, resized: bool) -> None:
        bands = Bands.of(batch)
        tried = dict(_SOLVED_AT)
        if batch.has_film:
            tried["threshold_factor"] = _THRESHOLDS
        case = (batch.solution.case if resized and batch.unknown is Unknown.SATURATION else batch.asked).coarse()
        if bands.row_exponent and bands.row_exponents:
            least, most = (end / bands.row_exponent for end in bands.row_exponents)
            tried["row_exponent"] = (least, (least + 1) / 2, (1 + most) / 2, most)
            case = case.given(row_exponent=bands.row_exponent)
        case, places = _one_at_a_time(case, tried)
        ratios = _resistances(batch, case, resized)
        self._lines = {}
        for field, multipliers in tried.items():
            along = _abscissa(field, np.array([1.0, *multipliers]))
            self._lines[field] = Line.through(along, np.array([1.0, *ratios[places[field]]]))

    def ratio(self, multipliers: Multipliers) -> Array:
        alone = {}
        for field, line in self._lines.items():
            if field in multipliers:
                alone[field] = line(_abscissa(field, multipliers[field]))
        outside = self._lines["outside_factor"]
        # A starved film may do less with a better tube, but an equivalent factor needs a line that only rises.
        equivalent = Line.through(np.maximum.accumulate(outside.y), outside.x)
        inverse_factor = 1 / np.asarray(multipliers.get("outside_factor", np.ones(1)))
        for field in alone.keys() & {"row_exponent", "threshold_factor"}:
            inverse_factor = inverse_factor * equivalent(alone[field]) / equivalent(np.ones(1))
        ratio = outside(inverse_factor)
        for field in _IN_SERIES:
            ratio = ratio + alone.get(field, 1) - 1
        return np.asarray(np.maximum(ratio, _LEAST_RATIO))


def _abscissa(field: str, multipliers: Array) -> Array:
    return 1 / multipliers if field in _COEFFICIENTS else multipliers


def _one_at_a_time(case: Case, tried: dict[str, tuple[float, ...]]) -> tuple[Case, dict[str, slice]]:
    """The design as it is, and then with each multiplier alone. The slices say where each field's variations lie."""
    count = 1 + sum(map(len, tried.values()))
    case = case.subset(np.zeros(count, int))
    places = {}
    start = 1
    for field, multipliers in tried.items():
        places[field] = slice(start, start + len(multipliers))
        times = np.ones(count)
        times[places[field]] = multipliers
        case = case.given(**{field: case[field] * times})
        start += len(multipliers)
    return case, places


def _resistances(batch: Batch, case: Case, resized: bool) -> Array:
    """The resistance of each variation over that of the first. It is NaN where there is no solution."""
    tolerance = ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
    guess = case.tubes.length if resized else np.full(len(case), batch.solution.case.load.saturation_temperature[0])
    if resized:
        case = case.given(length=np.nan)
        if batch.exchangers[0].feed_was_chosen:
            case = case.given(feed=np.nan, recirculation_ratio=np.nan)
    solution = solve(case, tolerance, guess)
    with np.errstate(all="ignore"):
        resistance = solution.area / (solution.case.load.water_flow * transfer_units(solution))
        return np.asarray(np.where(solution.found, resistance / resistance[0], np.nan))


def transfer_units(solution: Solution) -> Array:
    """UA over the water's capacity rate, from the temperatures alone."""
    load = solution.case.load
    entering = np.abs(load.water_inlet - load.saturation_temperature)
    with np.errstate(all="ignore"):
        rise = np.abs(solution.water_outlet - load.water_inlet)
        # The mean difference keeps its digits where the approach has all but vanished.
        return np.asarray(
            np.where(solution.approach > 1e-3 * entering, np.log1p(rise / solution.approach), rise / solution.lmtd)
        )
