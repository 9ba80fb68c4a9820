"""The table of candidates: the length that each needs, and its measures at that length.

Solving a candidate gives the resistance of its refrigerant's side, and a factor on the trend of each measure. These
change slowly from one bundle to the next, so they are what is recorded and lent. Lengths and measures are worked out
from them afresh whenever they are asked for, so a caller keeps the answer until it next solves something.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values, log_mean
from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.sizing.candidates import Candidates, Measures
from hxdesign.sizing.estimates import COARSE_DOUBT, DRYING_DOUBT, FILM_DOUBT, LENGTH_DOUBT, Estimates, Stage
from hxdesign.sizing.subcooler import Subcoolers
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.derived import DEFAULT_MAX_LENGTH, Derived
from hxdesign.spec.sections import LONGEST_TUBE, SHORTEST_TUBE

# A length is solved in full to this share, which is a tenth of a millimetre in a few metres.
FULL_TOLERANCE = 3e-5
# A length is built longer than it was solved by this factor, so that the solver's error cannot leave it short.
_SAFE_SIDE = 1 + 2 * FULL_TOLERANCE
# A length is sought up to this multiple of the limit, so that a way out can say what would do.
_REACH = 3
# The refrigerant's side has this resistance, in m²K/W, until some candidate is solved. It only decides which are first.
_USUAL_RESISTANCE = 2e-4
# The trends of these measures have no scale of their own, so nothing is known of them until some candidate is solved.
_UNSCALED = ("wetting", "max_vapour_velocity", "max_refrigerant_pressure_drop", "film_charge")
# A solution's cells are by row, group of columns and slice. Its last axis is the candidate.
_CELL_AXES = (0, 1, 2)


class Lengths(NamedTuple):
    """The tube length of each candidate, and the subcooler that goes with it."""

    needed: Array
    """This length just does the duty."""
    built: Array
    """This one also gives the overdesign and the subcooling if it can, and is rounded up or taken from stock."""
    subcooler_tubes: Array


class Table:
    """All that is known of the candidates so far. Each array has one entry for each of them."""

    def __init__(self, derived: Derived, bounds: Bounds, exhaustive: bool) -> None:
        spec = derived.spec
        self.derived = derived
        self.bounds = bounds
        self.exhaustive = exhaustive
        self.candidates = Candidates(derived, bounds.max_aspect_ratio, exhaustive)
        self.estimates = Estimates(self.candidates.bundles)
        self.subcoolers = Subcoolers(self.candidates, self.estimates)

        self.stock_lengths = np.sort([derived.length] if derived.length else spec.limits.stock_lengths)
        """A fixed length is a stock of one. With none in stock, any length may be built."""
        self.reach = min(_REACH * max(derived.max_length, DEFAULT_MAX_LENGTH), LONGEST_TUBE)
        """No length beyond this is sought."""
        self.overdesign_factor = 1 + spec.limits.overdesign
        is_fed = derived.evaporator and not spec.tube_in_tube
        self.has_given_feed = is_fed and bool(spec.refrigerant.feed_flow or spec.refrigerant.recirculation_ratio)
        self.chooses_feed = is_fed and not self.has_given_feed

        # The area is the duty times the overall resistance, over the LMTD.
        load = self.candidates.base.load
        at_inlet = np.abs(load.water_inlet - load.saturation_temperature)
        at_outlet = np.abs(load.water_outlet - load.saturation_temperature)
        area_per_resistance = self.overdesign_factor * load.duty / log_mean(at_inlet, at_outlet)
        area_per_metre = np.pi * derived.outer_diameter * self.candidates.open_share
        self._tubing_per_resistance = area_per_resistance / area_per_metre

        count = len(self.candidates)
        self.is_dropped = np.zeros(count, bool)
        """These cannot be built, or were not borne out by their rating."""
        self.stays_dry = np.zeros(count, bool)
        """No depth of pool wets the film of these."""
        self._is_drying = np.zeros(count, bool)

    def arrays(self) -> dict[str, Array]:
        """Return, by name, the very arrays that laying a candidate out and solving it write to."""
        return {"is drying": self._is_drying} | self.candidates.arrays() | self.estimates.arrays()

    def lengths(self) -> Lengths:
        """Return each candidate's likely length."""
        return self._lengths_at(self._resistance())

    def measures(self) -> Measures:
        """Return each candidate's likely measures, and the figures that an objective may need."""
        lengths = self.lengths()
        return self._completed(self.scaled_trends(lengths), lengths)

    def hoped_measures(self, likely: Measures) -> Measures:
        """Return the measures if every estimate turned out in the candidate's favour, by the whole of its doubt."""
        lengths = self._lengths_at(self._hoped_resistance())
        measures = self.scaled_trends(lengths)
        if self.derived.has_film:
            distance = self.estimates.distance
            if self.candidates.shape != "rectangular":
                # One tube more can give a round bundle another row or column.
                distance = distance + 1 / np.sqrt(self.candidates.bundles.columns)
            wetting_doubt = self._doubt(borrowed=FILM_DOUBT * distance, coarse=DRYING_DOUBT)
            vapour_doubt = self._doubt(borrowed=FILM_DOUBT * distance, coarse=COARSE_DOUBT)
            measures["wetting"] = likely["wetting"] * np.exp(wetting_doubt)
            measures["max_vapour_velocity"] = likely["max_vapour_velocity"] * np.exp(-vapour_doubt)
        return self._completed(measures, lengths)

    def built_length(self, length: Array) -> Array:
        """Round up to the next stock length, or take the longest. With no stock, round up to the millimetre."""
        if len(self.stock_lengths):
            place = np.searchsorted(self.stock_lengths, length * (1 - FULL_TOLERANCE))
            return np.asarray(self.stock_lengths[np.minimum(place, len(self.stock_lengths) - 1)])
        length = np.clip(length * _SAFE_SIDE, SHORTEST_TUBE, self.reach)
        # Under a metre the steps are finer, so that a length keeps four figures.
        decade = np.minimum(10 ** np.floor(np.log10(length)), 1)
        steps_per_metre = 1000 / decade
        return np.asarray(np.ceil(length * steps_per_metre) / steps_per_metre)

    def borrows_a_pool(self) -> Array:
        """Say which candidates are not solved, and have a neighbour whose film some pool could wet."""
        is_unsolved = self.estimates.stage == Stage.UNSOLVED
        return np.asarray(is_unsolved & ~self.stays_dry[self.estimates.neighbour])

    def record_length(self, indices: Array, stage: Stage, needed: Array, longer_length: Array | None = None) -> None:
        """Keep the length that does the duty, as the resistance of the refrigerant's side that it implies.

        A `longer_length` is one that these candidates must be built to, though their duty needs less.
        """
        tubes = self.candidates.bundles.tubes[indices] - self.candidates.subcooler_tubes[indices]
        overall = needed * self.overdesign_factor * (tubes / self._tubing_per_resistance[indices])
        figures = {
            "resistance": overall - self._known_resistance()[indices],
            "longer_length": np.zeros(len(indices)) if longer_length is None else longer_length,
        }
        self.estimates.record(indices, stage, figures)

    def record_measures(self, indices: Array, stage: Stage, solution: Solution) -> None:
        """Keep each solved measure, as the logarithm of the factor on its trend."""
        # Trends are worked out for all candidates at once, so the others need some length too.
        lengths = np.ones(len(self.candidates))
        lengths[indices] = solution.case.tubes.length
        trends = self.candidates.trends(lengths, self.candidates.subcooler_tubes)
        # A candidate that failed to solve has NaN, which is recorded as unknown.
        with np.errstate(all="ignore"):
            solved = solution.measures()
            if isinstance(solution, BundleSolution):
                solved["film_charge"] = solution.film_charge
                solved["wetting"] = np.maximum(1 + solved["wetting_margin"], SLACK)
                self._is_drying[indices] = solution.drying.any(axis=_CELL_AXES)
            log_factors = {name: np.log(solved[name] / trend[indices]) for name, trend in trends.items()}
        self.estimates.record(indices, stage, log_factors)

    def _known_resistance(self) -> Array:
        """The resistances of the water, the fouling and the wall need no solving."""
        return np.asarray(self.candidates.water.resistance + self.candidates.base.fixed_resistance)

    def _resistance(self) -> Array:
        """Return the likely overall resistance, which is 1/U."""
        return np.asarray(self._known_resistance() + self.estimates.of("resistance", otherwise=_USUAL_RESISTANCE))

    def _hoped_resistance(self) -> Array:
        """Return the least overall resistance that is within the doubt."""
        likely = self._resistance()
        doubt = self._doubt(
            borrowed=LENGTH_DOUBT * self.estimates.distance + COARSE_DOUBT,
            coarse=np.where(self._is_drying, DRYING_DOUBT, COARSE_DOUBT),
        )
        # No refrigerant does better than to have no resistance.
        least = np.minimum(self._known_resistance(), likely)
        return np.asarray(np.maximum(likely * np.exp(-doubt), least))

    def _doubt(self, borrowed: Values, coarse: Values) -> Array:
        """Give each candidate the doubt of its stage. One that is solved in full has none."""
        if self.exhaustive:
            borrowed = np.inf
        stage = self.estimates.stage
        once_solved = np.where(stage == Stage.COARSE, coarse, 0)
        return np.where(stage == Stage.UNSOLVED, borrowed, once_solved)

    def _lengths_at(self, resistance: Array) -> Lengths:
        """Return the lengths that follow from this overall resistance."""
        # The recorded resistance also takes up the error of the known part, so it can be negative. The sum must not be.
        resistance = np.maximum(resistance, self._known_resistance() / 2)
        tubing = self._tubing_per_resistance * resistance
        built, subcooler_tubes = self.subcoolers.choose(tubing, self.built_length)
        built = np.maximum(built, self.estimates.of("longer_length", otherwise=0))
        tubes = np.maximum(self.candidates.bundles.tubes - subcooler_tubes, 1)
        return Lengths(tubing / tubes / self.overdesign_factor, built, subcooler_tubes)

    def scaled_trends(self, lengths: Lengths) -> Measures:
        """Return the measures that solving gives, each as its trend times its own or a borrowed factor."""
        measures = {}
        for name, trend in self.candidates.trends(lengths.built, lengths.subcooler_tubes).items():
            log_factor = self.estimates.of(name, otherwise=np.nan if name in _UNSCALED else 0)
            measures[name] = trend * np.exp(log_factor)
        return measures

    def _completed(self, scaled_trends: Measures, lengths: Lengths) -> Measures:
        """Add what follows from the lengths, the geometry and the vessel. A measure of NaN breaks no limit."""
        derived = self.derived
        bundles = self.candidates.bundles
        measures = dict(scaled_trends)
        if self.candidates.chooses_pool:
            # Until a candidate is solved, some pool is trusted to keep it wet if its neighbour's did.
            margin = np.nan_to_num(measures["wetting"]) - 1
            measures["wetting_margin"] = np.where(self.borrows_a_pool(), np.nan, margin)
        elif derived.has_film and self.has_given_feed:
            measures["wetting_margin"] = measures["wetting"] - 1
        tubing = lengths.built * bundles.tubes
        measures |= {
            "max_length": lengths.built,
            "needed_length": lengths.needed,
            "overdesign": lengths.built / lengths.needed * _SAFE_SIDE - 1,
            "max_shell_diameter": bundles.shell,
            "max_aspect_ratio": bundles.aspect,
            "tubes": bundles.tubes,
            "rows": bundles.rows,
            "columns": bundles.columns,
            "passes": bundles.passes,
            "tubing": tubing,
            "cost": tubing * derived.price_per_metre,
        }
        if not derived.vessel or derived.spec.tube_in_tube:
            return measures

        vessels = self.candidates.vessels(lengths.built, np.nan_to_num(measures["film_charge"]))
        if derived.price:
            measures["cost"] = vessels.cost
        if derived.spec.objective == "charge":
            measures["charge"] = vessels.total_charge
        return vessels.applied_to(measures)
