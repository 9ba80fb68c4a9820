"""What is known of each candidate: solved for some, and predicted from those for the rest.

A candidate is solved for the length that does the duty, but only as far as `reach`. One that is still short
there is given a length beyond it, in step with what it lacks, so that the surrogate sees which way to go.
Large bundles are first solved coarsely. The few that are then solved in full correct all the others.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.sizing import surrogate
from hxdesign.sizing.candidates import Candidates
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.bundle import at_own_feed
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import ANY_LENGTH, Lengths

TOLERANCE = 3e-5
SHORTEST, LONGEST = 0.01, 100.0
# Lengths are sought up to this multiple of the limit, and at least this far in metres, to say what would do.
_REACH, _LEAST_REACH = 3, 12.0
# The first guess at every candidate takes this coefficient outside, in W/m²K, and is doubted by this much in ln.
_NOMINAL_COEFFICIENT, _FIRST_DOUBT = 5000.0, 0.5
_COARSE_DOUBT, _COARSE_WETTING_DOUBT = 0.003, 0.08
# A larger difference between a coarse and a full solution, in ln, says nothing of other candidates.
_MOST_CORRECTION = 0.7
# Of transfer units, in ln.
_MOST_LACK = 6.0
_DEVIATIONS = 2
_OWN_FEED_STEPS = 3
# Python takes as long over one row of a sweep, and over a layout, as numpy does over this many cells.
_ROW_WORK, _LAYOUT_WORK = 150, 2000
# Transfer units grow about as this power of the length.
_UNITS_PER_LENGTH = 0.75
Measures = dict[str, Array]


class Guess:
    """The logarithm of one quantity for every candidate. The surrogate learns only what a trend leaves out."""

    def __init__(self, start: Array, least_doubt: float) -> None:
        self.value, self.doubt = start, np.full(len(start), _FIRST_DOUBT)
        self._least_doubt, self._correction = least_doubt, 0.0

    def at(self, optimism: float) -> Array:
        return np.asarray(np.exp(self.value + optimism * self.doubt))

    def record(self, indices: Array, values: Array, doubt: float) -> None:
        """With a doubt, the values are coarse, and take the correction found so far."""
        self.value[indices], self.doubt[indices] = np.log(values) + (self._correction if doubt else 0), doubt

    def correct(self, indices: Array, values: Array, coarse: Array) -> None:
        """These were known coarsely, and now in full. All that are `coarse`, now or later, move as they did."""
        shifts = np.log(values) - self.value[indices]
        if (small := np.abs(shifts) < _MOST_CORRECTION).any():
            self.value[coarse] += shifts[small].mean()
            self._correction += shifts[small].mean()

    def learn(self, features: Array, trend: Array, known: Array, rest: Array) -> None:
        mean, deviation = surrogate.predict(features[known], (self.value - trend)[known], features[rest])
        self.value[rest], self.doubt[rest] = trend[rest] + mean, _DEVIATIONS * deviation + self._least_doubt


class Trials:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates = candidates
        derived, base, count = candidates.derived, candidates.base, len(candidates)
        self.margin = 1 + derived.spec.limits.overdesign
        self.reach = min(max(_REACH * derived.max_length, _LEAST_REACH), LONGEST)
        has_film = derived.evaporator and not base.setup.coaxial
        self.chooses_feed = has_film and bool(np.isnan([base.supply.feed, base.supply.recirculation_ratio]).all())
        self.has_given_feed = has_film and not self.chooses_feed
        self.watches_wetting = self.has_given_feed and bool(np.isfinite(Bounds.of(derived).wetting_margin))
        self.solved, self.exact, self.dropped = (np.zeros(count, bool) for _ in range(3))
        self.needed = Guess(self._baseline(), 0.001)
        """The length that does the duty, with the overdesign."""
        self.wetting = Guess(np.full(count, np.inf), 0.005)
        """Re over Re_thr in the driest cell, where the spec gives the feed."""
        self.feed: Guess | None = None
        """Where it does not, once `watch_feed` asks for it."""
        self._as_ratio = False
        self._film = np.full(count, np.nan)
        """Refrigerant on a metre of tube."""
        self.work = 0.0
        """Done so far, in cells swept."""
        self._order: list[int] = []
        self._measures: dict[object, Measures] = {}
        self._corrections: Measures = {}
        self._learnt: object = None

    def _resistance(self) -> Array:
        known = self.candidates.film_resistance + self.candidates.base.fixed_resistance
        return np.asarray(known + 1 / _NOMINAL_COEFFICIENT)

    def _baseline(self) -> Array:
        load = self.candidates.base.load
        ends = np.abs(np.array([load.water_inlet, load.water_outlet]) - load.saturation_temperature)
        area = load.duty * self._resistance() * np.log(ends[0] / ends[1]) / (ends[0] - ends[1])
        return np.asarray(
            np.log(
                self.margin * area / (np.pi * self.candidates.base.tubes.outer_diameter * self.candidates.shapes.tubes)
            )
        )

    def watch_feed(self, stock: Array, as_ratio: bool) -> None:
        """Keep the feed that wets each candidate as it would be built, or that feed over what it evaporates."""
        self.feed, self._as_ratio = Guess(self._spread(stock) / 2, 0.005), as_ratio

    def _spread(self, stock: Array) -> Array:
        """The liquid spreads over length × columns, which explains most of the wetting and of the feed. In ln."""
        return np.asarray(np.log(self.built_length(self.needed.at(0), stock) * self.candidates.shapes.columns))

    def features(self) -> Array:
        shapes = self.candidates.shapes
        share = self.candidates.film_resistance / self._resistance()
        uneven = np.log(shapes.most / shapes.fewest)
        return np.column_stack(
            (np.log(shapes.rows), np.log(shapes.columns), np.log(shapes.passes), share, uneven, shapes.passes % 2 / 4)
        )

    def built_length(self, needed: Array, stock: Array) -> Array:
        """The stock length that covers `needed`, or else `needed` rounded up to the millimetre (finer under 1 m)."""
        if len(stock):
            return np.asarray(stock[np.minimum(np.searchsorted(stock, needed * (1 - TOLERANCE)), len(stock) - 1)])
        length = np.clip(needed * (1 + 2 * TOLERANCE), SHORTEST, self.reach)
        per_metre = 10 ** np.maximum(3, 3 - np.floor(np.log10(length)))
        return np.asarray(np.ceil(length * per_metre) / per_metre)

    def measures(self, stock: Array, optimism: float = 0, spare: float = 1) -> Measures:
        """What the limits apply to. Predictions are taken `optimism` times their doubt in the candidate's favour.

        With `spare`, each is taken to need that much more length, subcooling and liquid than it was found to.
        """
        key = (stock.tobytes(), optimism, spare)
        if key not in self._measures:
            self._measures[key] = self._measured(stock, optimism, spare)
        return self._measures[key]

    def lay_out(self, indices: Array) -> None:
        self.work += float((_LAYOUT_WORK + self.candidates.shapes.tubes[indices]).sum())
        self.dropped[self.candidates.make_exact(indices)] = True
        self._measures.clear()

    def _measured(self, stock: Array, optimism: float, spare: float) -> Measures:
        needed = self.needed.at(-optimism) * spare
        candidates, spec = self.candidates, self.candidates.derived.spec
        asked, boxed = spec.refrigerant.subcooling * spare, candidates.subcoolers * candidates.open_share
        subcooler = candidates.subcooler() if asked else None
        to_subcool = subcooler.length_for(asked, boxed, candidates.phase_change) if subcooler and boxed.any() else 0
        length = self.built_length(np.maximum(needed, to_subcool), stock)
        values = candidates.measures(length)
        if subcooler:
            values["subcooling"] = subcooler.rate(boxed, length, candidates.phase_change).subcooling / spare
        values |= {name: values.get(name, 1) * factor for name, factor in self._corrections.items()}
        values["overdesign"] = length * self.margin / needed * (1 + 2 * TOLERANCE) - 1
        # Once for the doubt, and once because a longer tube thins the film.
        values["wetting_margin"] = self.wetting.at(optimism) / spare**2 - 1
        return self._with_vessel(values) if candidates.derived.vessel else values

    def _with_vessel(self, values: Measures) -> Measures:
        known, length = np.isfinite(self._film), values["max_length"]
        film = np.where(known, self._film, self._film[known].mean() if known.any() else 0)
        vessels = self.candidates.vessels(length, film * length * self.candidates.shapes.tubes)
        assert vessels
        objective = self.candidates.derived.spec.objective
        if objective in ("cost", "charge"):
            values[objective] = vessels.cost if objective == "cost" else vessels.total_charge
        return vessels.applied_to(values)

    def learn(self, stock: Array) -> None:
        known, rest = np.array(self._order, int), np.flatnonzero(~self.solved)
        if not len(known) or not len(rest) or self._learnt == stock.tobytes():
            return
        self._learnt = stock.tobytes()
        self._measures.clear()
        features = self.features()
        self.needed.learn(features, self._baseline(), known, rest)
        if self.watches_wetting:
            self.wetting.learn(features, -self._spread(stock), known, rest)
        if self.feed:
            self.feed.learn(features, self._spread(stock) / 2, known, rest)

    def solve(self, indices: Array, stock: Array, in_full: bool = False) -> None:
        full = self.candidates.case(indices)
        case = full if in_full else full.coarse()
        own_feed = self.chooses_feed and self.margin > 1
        spare_duty = self.watches_wetting and np.isnan(case.supply.feed[0]) and (len(stock) or self.margin > 1)
        exact = in_full or (case is full and not own_feed and not spare_duty)
        tolerance = TOLERANCE if exact else ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
        guess = self.needed.at(0)[indices] / self.margin
        solution = self.run(case.given(length=np.nan), tolerance, guess, (SHORTEST / 100, self.reach / self.margin))
        lack = np.clip(np.nan_to_num(-solution.gap, nan=1), 0.01, _MOST_LACK)
        lack = np.minimum(lack, np.sqrt(lack))
        needed = np.where(solution.found, solution.case.tubes.length * self.margin, self.reach * np.exp(2 * lack))
        if own_feed and in_full:
            needed = np.where(solution.found, self._with_own_feed(case, np.minimum(needed, self.reach)), needed)
        if self.has_given_feed and (len(stock) or (self.margin > 1 and (exact or self.watches_wetting))):
            needed, solution = self._as_built(case, needed, stock, tolerance, in_full and bool(spare_duty))
        elif self.feed and (len(stock) or self.margin > 1):
            solution = self.run(case.given(length=self.built_length(needed, stock)), tolerance)
        for guessed, values, doubt in [(self.needed, needed, _COARSE_DOUBT), *self._of_the_film(solution)]:
            if in_full:
                guessed.correct(indices, values, np.flatnonzero(self.solved & ~self.exact))
            guessed.record(indices, values, 0 if exact else doubt)
        self._record(indices, solution)
        self._order += indices[~self.solved[indices]].tolist()
        self.solved[indices], self.exact[indices], self._learnt = True, exact, None
        self._measures.clear()

    def run(self, case: Case, tolerance: float, guess: Array | None = None, lengths: Lengths = ANY_LENGTH) -> Solution:
        """Solve any case, and count the work."""
        solution = solve(case, tolerance, guess, lengths)
        self.count(solution)
        return solution

    def count(self, solution: Solution, times: int = 1) -> None:
        if isinstance(solution, BundleSolution):
            sweeps, rows = solution.state.sweeps, len(solution.map.tubes)
            self.work += times * float(solution.case.cells * sweeps.sum() + _ROW_WORK * rows * sweeps.max())

    def _as_built(
        self, case: Case, needed: Array, stock: Array, tolerance: float, follows: bool
    ) -> tuple[Array, Solution]:
        """A longer tube thins a given feed, so it may dry out, and may even lose the duty.

        The feed of a ratio grows with the spare duty. Unless it `follows` exactly, that duty is estimated.
        """
        length, load = self.built_length(needed, stock), case.load
        most = load.water_flow * case.excess_enthalpy(load.water_inlet)
        spare = np.maximum(length * self.margin / needed, 1) ** _UNITS_PER_LENGTH if self.watches_wetting else 1
        duty = most * (1 - (1 - load.duty / most) ** spare)
        solution = self.run((case if follows else at_own_feed(case, duty)).given(length=length), tolerance)
        share = np.where(solution.found, solution.duty / case.load.duty, 0.9)
        lost = (share < 1 - SLACK - 2 * tolerance) & (needed <= length)
        return np.where(lost, length / np.maximum(share, 0.5) ** 2, needed), solution

    def _of_the_film(self, solution: Solution) -> Iterator[tuple[Guess, Array, float]]:
        """Each guess that is kept, its values in this solution, and their doubt if that is coarse."""
        if self.watches_wetting:
            assert isinstance(solution, BundleSolution)
            with np.errstate(all="ignore"):
                margin = np.nan_to_num(solution.wetting_margin, nan=10)
            yield self.wetting, np.clip(1 + margin, 0.05, 100), _COARSE_WETTING_DOUBT
        if self.feed:
            assert isinstance(solution, BundleSolution)
            feed = solution.state.feed / (solution.phase_change if self._as_ratio else 1)
            yield self.feed, np.nan_to_num(feed, nan=1), 0

    def _record(self, indices: Array, solution: Solution) -> None:
        with np.errstate(all="ignore"):
            values = solution.measures()
        if self.candidates.derived.spec.objective == "charge" and isinstance(solution, BundleSolution):
            tubes = solution.case.tubes
            with np.errstate(all="ignore"):
                self._film[indices] = solution.film_charge / (tubes.length * tubes.tube_count)
        # The candidates' own hydraulics are at the mean temperature, and know nothing of the refrigerant's.
        lengths = np.ones(len(self.solved))
        lengths[indices] = solution.case.tubes.length
        estimates = self.candidates.measures(lengths)
        for name in ("min_water_velocity", "max_water_velocity", "max_pressure_drop", "max_refrigerant_pressure_drop"):
            if name in values:
                known = np.where(solution.found, values[name], np.nan)
                factor = np.nan_to_num(known / (estimates[name][indices] if name in estimates else 1), nan=1)
                self._corrections.setdefault(name, np.ones(len(lengths)))[indices] = factor

    def _with_own_feed(self, case: Case, length: Array) -> Array:
        """The length that has the margin at its own feed: a longer bundle is fed more, which raises its h."""
        for _ in range(_OWN_FEED_STEPS):
            solution = self.run(case.given(length=length), TOLERANCE)
            assert isinstance(solution, BundleSolution)
            shortest = required_length(solution.case.given(feed=solution.state.feed), length / self.margin, TOLERANCE)
            previous, length = length, np.where(np.isfinite(shortest), shortest * self.margin, length)
            if np.allclose(previous, length, rtol=2e-4):
                break
        # The steps swing about the answer, so the longer of the last two has the margin.
        return np.maximum(previous, length)
