"""The table of candidates: the length that each needs, and what the limits apply to at that length."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, log_mean
from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.sizing.candidates import Candidates, Measures
from hxdesign.sizing.estimates import Estimates, Stage
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import ANY_LENGTH
from hxdesign.spec.derived import DEFAULT_MAX_LENGTH, Derived
from hxdesign.spec.sections import LONGEST_TUBE, SHORTEST_TUBE

# Of a length that is solved in full: a tenth of a millimetre in a few metres.
_TOLERANCE = 3e-5
# A length is sought up to this multiple of the limit, so that a way out can say what would do.
_REACH = 3
# Of the refrigerant's side until a candidate is solved, in m²K/W. It only decides which are solved first.
_USUAL_RESISTANCE = 2e-4
# The doubt of a borrowed length, in ln, where the neighbour has e times the rows or the columns.
_LENGTH_DOUBT = 0.15
# The same for the wetting and the vapour, which one short column can decide.
_FILM_DOUBT = 0.6
# The doubt of a length on the coarse grain, in ln, where the film is wet. A round bundle's merged columns set it.
_COARSE_DOUBT = 0.008
# The same for its wetting, and for the length of a film that dries: merged columns run dry together.
_DRYING_DOUBT = 0.12
# The most of the first pass that a subcooler may take. The rest must condense.
_SUBCOOLER_SHARE = 0.7
# Counts of a subcooler that are tried, which leaves steps of one tube up to about ten.
_SUBCOOLER_COUNTS = 48
# Measures whose trend has no scale of its own, so that nothing is known of them until a candidate is solved.
_UNSCALED = ("wetting", "max_vapour_velocity", "max_refrigerant_pressure_drop", "film_charge")


class Table:
    def __init__(self, derived: Derived, bounds: Bounds, exhaustive: bool) -> None:
        self.candidates = candidates = Candidates(derived, bounds.max_aspect_ratio)
        self.derived, self.bounds, self.exhaustive = derived, bounds, exhaustive
        self.estimates = Estimates(candidates.bundles)
        spec, load = derived.spec, candidates.base.load
        self.stock = np.sort([derived.length] if derived.length else spec.limits.stock_lengths)
        """The lengths that may be built; empty for any."""
        self.reach = min(_REACH * max(derived.max_length, DEFAULT_MAX_LENGTH), LONGEST_TUBE)
        self._margin = 1 + spec.limits.overdesign
        has_bundle = derived.evaporator and not spec.tube_in_tube
        self.has_given_feed = has_bundle and bool(spec.refrigerant.feed_flow or spec.refrigerant.recirculation_ratio)
        self.chooses_feed = has_bundle and not self.has_given_feed
        self._chooses_subcooler = bool(spec.refrigerant.subcooling) and spec.bundle.subcooler_tubes is None
        # What is chosen for a guessed length is chosen again once the length is known.
        self._lays_out_twice = self._chooses_subcooler or spec.bundle.shape == "segment"
        ends = np.abs(np.array([load.water_inlet, load.water_outlet]) - load.saturation_temperature)
        area = self._margin * load.duty / log_mean(*ends)
        self._length_per_resistance = area / (np.pi * derived.outer_diameter * candidates.open_share)
        self.dropped, self._drying, self._stays_dry = np.zeros((3, len(candidates)), bool)
        self._measures: dict[bool, Measures] = {}
        self._subcoolers = candidates.subcooler_tubes[None]
        if self._chooses_subcooler:
            most = np.maximum(_SUBCOOLER_SHARE * candidates.bundles.tubes / candidates.bundles.passes, 1)
            self._subcoolers = np.floor(most ** np.linspace(0, 1, _SUBCOOLER_COUNTS)[:, None])
        self._to_subcool = np.zeros(self._subcoolers.shape)
        self._try_subcoolers(np.arange(len(candidates)))

    def _known_resistance(self) -> Array:
        return np.asarray(self.candidates.water.resistance + self.candidates.base.fixed_resistance)

    def _follows_a_wet_pool(self) -> Array:
        """Those not yet solved, unless their neighbour stayed dry at every depth of pool."""
        return np.asarray((self.estimates.stage == Stage.UNSOLVED) & ~self._stays_dry[self.estimates.neighbour])

    def _doubt(self, borrowed: Array, coarse: Array | float) -> Array:
        stage = self.estimates.stage
        return np.where(stage == Stage.UNSOLVED, np.inf if self.exhaustive else borrowed, coarse * (stage < Stage.FULL))

    def _tubing(self, hopeful: bool) -> Array:
        """The metres of tube that do the duty with the overdesign, beside any subcooler."""
        known = self._known_resistance()
        resistance = known + self.estimates.of("resistance", _USUAL_RESISTANCE)
        if hopeful:
            coarse = np.where(self._drying, _DRYING_DOUBT, _COARSE_DOUBT)
            doubt = self._doubt(_LENGTH_DOUBT * self.estimates.distance + _COARSE_DOUBT, coarse)
            # No refrigerant does better than to have no resistance.
            resistance = np.maximum(resistance * np.exp(-doubt), np.minimum(known, resistance))
        return np.asarray(self._length_per_resistance * np.maximum(resistance, known / 2))

    def built_length(self, needed: Array) -> Array:
        """The stock length that covers `needed`, or else `needed` rounded up to the millimetre (finer under 1 m)."""
        if len(self.stock):
            place = np.searchsorted(self.stock, needed * (1 - _TOLERANCE))
            return np.asarray(self.stock[np.minimum(place, len(self.stock) - 1)])
        length = np.clip(needed * (1 + 2 * _TOLERANCE), SHORTEST_TUBE, self.reach)
        per_metre = 1000 / np.minimum(10 ** np.floor(np.log10(length)), 1)
        return np.asarray(np.ceil(length * per_metre) / per_metre)

    def _try_subcoolers(self, indices: Array) -> None:
        """The length at which each of their subcoolers gives the subcooling, with the solver's error to spare."""
        candidates, counts = self.candidates, self._subcoolers[:, indices]
        if self.bounds.subcooling > 0 and counts.any():
            aim = self.bounds.subcooling * np.exp(ROUGH_TOLERANCE - self.estimates.of("subcooling", 0)[indices])
            tubes, flow = counts * candidates.open_share[indices], candidates.phase_change
            self._to_subcool[:, indices] = candidates.subcooler(indices).length_for(aim, tubes, flow)

    def _with_subcooler(self, tubing: Array) -> tuple[Array, Array]:
        """The least length that gives the duty and the subcooling, and the fewest subcooler tubes that do so there."""
        lengths = np.maximum(tubing / np.maximum(self.candidates.bundles.tubes - self._subcoolers, 1), self._to_subcool)
        lengths[(self._subcoolers != self.candidates.subcooler_tubes) & self.candidates.is_laid_out] = np.nan
        length = self.built_length(least := np.fmin.reduce(lengths))
        enough = lengths <= np.maximum(length, least)
        # Where none is enough, the largest comes nearest.
        place = np.where(np.isfinite(least) | self.candidates.is_laid_out, enough.argmax(0), -1)
        return length, self._subcoolers[place, np.arange(len(length))]

    def measures(self, hopeful: bool = False) -> Measures:
        """By the name of each limit. If `hopeful`, each estimate errs in the candidate's favour by its doubt."""
        if hopeful not in self._measures:
            self._measures[hopeful] = self._measured(hopeful)
        return self._measures[hopeful]

    def _measured(self, hopeful: bool) -> Measures:
        candidates, bundles, tubing = self.candidates, self.candidates.bundles, self._tubing(hopeful)
        length, subcooler = self._with_subcooler(tubing)
        length = np.maximum(length, self.estimates.of("longer", 0))
        trends = candidates.trends(length, subcooler)
        values = {
            name: trend * np.exp(self.estimates.of(name, np.nan if name in _UNSCALED else 0))
            for name, trend in trends.items()
        }
        if hopeful and "wetting" in values:
            # One tube more can give a round bundle another row or column.
            distance = self.estimates.distance + (candidates.shape != "rectangular") / np.sqrt(bundles.columns)
            for name, sign, coarse in (("wetting", 1, _DRYING_DOUBT), ("max_vapour_velocity", -1, _COARSE_DOUBT)):
                values[name] = self.measures()[name] * np.exp(sign * self._doubt(_FILM_DOUBT * distance, coarse))
        if "wetting" in values and self.has_given_feed:
            values["wetting_margin"] = values["wetting"] - 1
        if candidates.chooses_pool:  # until it is solved, some pool is trusted to keep it wet, if its neighbour's did
            is_trusted = self._follows_a_wet_pool()
            values["wetting_margin"] = np.where(is_trusted, np.nan, np.nan_to_num(values["wetting"]) - 1)
        needed = tubing / np.maximum(bundles.tubes - subcooler, 1) / self._margin
        values |= {"max_length": length, "needed": needed, "overdesign": length / needed * (1 + 2 * _TOLERANCE) - 1}
        values |= {"max_shell_diameter": bundles.shell, "max_aspect_ratio": bundles.aspect}
        values |= {name: getattr(bundles, name) for name in ("tubes", "rows", "columns", "passes")}
        values |= {"tubing": length * bundles.tubes, "subcooler_tubes": subcooler}
        values["cost"] = values["tubing"] * self.derived.price_per_metre
        if not self.derived.vessel or self.derived.spec.tube_in_tube:
            return values
        vessels = candidates.vessels(length, np.nan_to_num(values["film_charge"]))
        values["cost"] = vessels.cost if self.derived.price else values["cost"]
        if self.derived.spec.objective == "charge":
            values["charge"] = vessels.total_charge
        return vessels.applied_to(values)

    def lay_out(self, indices: Array) -> None:
        """Their subcoolers are then fixed."""
        if len(indices := indices[~self.candidates.is_laid_out[indices]]):
            self.candidates.subcooler_tubes[indices] = self.measures()["subcooler_tubes"][indices]
            impossible = self.candidates.lay_out(indices, self.measures()["max_length"])
            self.dropped[impossible] = True
            self._try_subcoolers(indices)
            self._measures.clear()

    def solve(self, indices: Array, stage: Stage) -> None:
        self._solve(indices, stage)
        if self.candidates.chooses_pool:
            self._flood(indices, stage)

    def _flood(self, indices: Array, stage: Stage) -> None:
        """Give each the fewest flooded rows that keep its film wet.

        The film's last row gets what it and the pool evaporate, and the surplus. So its wetting goes with those rows,
        up to a peak: a deep pool boils poorly, and the longer tube that it needs then spreads the film thinner.
        """
        candidates, derived, flooded = self.candidates, self.derived, self.candidates.flooded_rows
        rows = candidates.bundles.rows
        ratio = derived.spec.refrigerant.recirculation_ratio or derived.feed / candidates.phase_change[0]
        others = 1 + (ratio - 1) * rows
        # In a round shell, the tubes of a shallow pool go with this power of its rows.
        power = 1 if candidates.shape == "rectangular" else 3 / 2
        # A segment needs a pool to stand on.
        too_few, enough = 0 * rows - (candidates.shape != "segment"), np.ceil(rows) - 1
        wetting_of_few, length_of_few = 0 * rows, np.inf * rows
        while len(indices := indices[~self.dropped[indices]]):
            length, wetting = self.measures()["needed"], np.nan_to_num(self.measures()["wetting"], nan=2)
            wetting /= 1 + derived.spec.limits.wetting_margin
            is_few = (wetting < 1) & ((wetting >= wetting_of_few) | (length <= length_of_few))
            too_few, enough = np.where(is_few, flooded, too_few), np.where(is_few, enough, flooded)
            wetting_of_few, length_of_few = np.where(is_few, [wetting, length], [wetting_of_few, length_of_few])
            # No step is to more than twice or half the rows. In full, a row fewer is tried wherever it may do.
            hoped = wetting.clip(1 / 2, 2) * (1 + _DRYING_DOUBT / 2 * (stage is Stage.FULL))
            wanted = np.ceil((flooded + others) / hoped ** (1 / power) - others)
            is_outside = (wanted <= too_few) & ~is_few | (wanted > enough)
            wanted = np.where(is_outside, np.ceil((too_few + enough) / 2), wanted).clip(too_few + 1, enough)
            self._stays_dry[indices] = wetting[indices] < 1
            if len(indices := indices[wanted[indices] != flooded[indices]]):
                flooded[indices], self.candidates.is_laid_out[indices] = wanted[indices], False
                self._solve(indices, stage)
        lent = self._follows_a_wet_pool()
        flooded[lent] = np.minimum(flooded[self.estimates.neighbour], np.ceil(rows) - 1)[lent]
        self._measures.clear()

    def _solve(self, indices: Array, stage: Stage) -> None:
        self.lay_out(indices)
        if not len(indices := indices[~self.dropped[indices]]):
            return
        case, tolerance = self.candidates.case(indices), _TOLERANCE
        # A small bundle has no coarser grain, but a feed for an overdesign is settled in two steps.
        if case.coarse() is case and not self._lays_out_twice and not (self.chooses_feed and self._margin > 1):
            stage = Stage.FULL
        if stage is Stage.COARSE:
            case, tolerance = case.coarse(), ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
        needed, solution = self._least_length(case, self.measures()["needed"][indices], tolerance, stage)
        self._record_length(indices, stage, needed, longer=0 * needed)
        length = self.measures()["max_length"][indices]
        # Spare length moves more heat, and thins a given feed.
        has_film = self.derived.has_film
        if (has_film or self.bounds.subcooling > 0) and np.abs(length / needed - 1).max() > _COARSE_DOUBT:
            solution = solve(case.given(length=length), tolerance)
            share = np.nan_to_num(np.where(solution.found, solution.duty / case.load.duty, 0)).clip(1 / 2, 1)
            is_lost = (share < 1 - SLACK - 2 * tolerance) & (needed <= length) & self.has_given_feed
            self._record_length(indices, stage, needed := np.where(is_lost, length / share**2, needed), 0 * needed)
        self._record(indices, stage, solution)
        if self.exhaustive and self.has_given_feed and has_film and not self.candidates.chooses_pool:
            self._try_longer(indices, stage, case, tolerance)
        if stage is Stage.COARSE:
            self._try_subcoolers(indices)
            self.candidates.is_laid_out[indices] = not self._lays_out_twice
        self._measures.clear()

    def _least_length(self, case: Case, guess: Array, tolerance: float, stage: Stage) -> tuple[Array, Solution]:
        """That just does the duty. One that is still short at the reach gets a length beyond it, by what it lacks."""
        solution = solve(case.given(length=np.nan), tolerance, guess, (ANY_LENGTH[0], self.reach))
        lack = np.sqrt(np.nan_to_num(-solution.gap, nan=1).clip(0, 3))
        needed = np.where(solution.found, solution.case.tubes.length, self.reach * np.exp(2 * lack))
        if self.chooses_feed and self._margin > 1 and stage is Stage.FULL:
            # The overdesign is reckoned at the feed of the longer bundle. The steps swing about the answer.
            lengths = [np.minimum(needed, self.reach)]
            for _ in range(3):
                built = solve(case.given(length=self.built_length(lengths[-1] * self._margin)), tolerance)
                assert isinstance(built, BundleSolution)
                found = required_length(built.case.given(feed=built.state.feed), lengths[-1], tolerance)
                lengths.append(np.where(np.isfinite(found), found, lengths[-1]))
            needed = np.where(solution.found, np.maximum(lengths[-1], lengths[-2]), needed)
        return needed, solution

    def _record_length(self, indices: Array, stage: Stage, needed: Array, longer: Array) -> None:
        tubes = self.candidates.bundles.tubes - self.candidates.subcooler_tubes
        resistance = needed * self._margin * (tubes / self._length_per_resistance)[indices]
        figures = {"resistance": resistance - self._known_resistance()[indices], "longer": longer}
        self.estimates.record(indices, stage, figures)
        self._measures.clear()

    def _record(self, indices: Array, stage: Stage, solution: Solution) -> None:
        """The factor on each trend, in ln."""
        lengths = np.ones(len(self.candidates))
        lengths[indices] = solution.case.tubes.length
        trends = self.candidates.trends(lengths, self.candidates.subcooler_tubes)
        with np.errstate(all="ignore"):
            found = solution.measures()
            if isinstance(solution, BundleSolution):
                found["film_charge"] = solution.film_charge
                found["wetting"] = np.maximum(1 + found["wetting_margin"], SLACK)
                self._drying[indices] = solution.drying.any((0, 1, 2))
            factors = {name: np.log(found[name] / trend[indices]) for name, trend in trends.items()}
        self.estimates.record(indices, stage, factors)
        self._measures.clear()

    def _try_longer(self, indices: Array, stage: Stage, case: Case, tolerance: float) -> None:
        """A film that fails at the least length that was found for it may still do at a longer one.

        Spare length lowers the flux, and so an enhanced tube's threshold. And a starved film's duty rises and falls
        with its length, so the search for the least can pass one by. If the most that is allowed does,
        the way to it is halved.
        """
        values, bounds = {name: each[indices] for name, each in self.measures().items()}, self.bounds
        spare = (bounds.max_pressure_drop - values["max_pressure_drop"]) / self.candidates.water.drop_per_metre[indices]
        allowed = np.minimum(values["max_length"] + spare, bounds.max_length)
        longest = np.floor(allowed / (1 + _COARSE_DOUBT) * 1000) / 1000
        if len(self.stock):
            longest = np.append(0, self.stock)[np.searchsorted(self.stock, allowed * (1 + SLACK))]
        is_short = np.isnan(bounds.wetting_margin) & (values["needed"] * self._margin > longest)
        is_dry = (values["wetting_margin"] < bounds.wetting_margin) & (values["wetting"] > 1 - 2 * _DRYING_DOUBT)
        if not len(failing := np.flatnonzero((is_short & (longest > 0)) | (is_dry & (longest > values["max_length"])))):
            return
        if not len(good := failing[self._does(case.subset(failing), longest[failing], tolerance)]):
            return
        case, enough = case.subset(good), longest[good]
        too_short = np.minimum(values["max_length"][good], enough)
        while (enough > too_short * (1 + _COARSE_DOUBT)).any():
            middle = np.sqrt(too_short * enough)
            does = self._does(case, self.built_length(middle), tolerance)
            too_short, enough = np.where(does, too_short, middle), np.where(does, middle, enough)
        length = np.minimum(self.built_length(enough), longest[good])
        needed = np.minimum(values["needed"][good], length / self._margin * (1 - _COARSE_DOUBT))
        self._record_length(indices[good], stage, needed, length)
        self._record(indices[good], stage, solve(case.given(length=length), tolerance))

    def _does(self, case: Case, length: Array, tolerance: float) -> Array:
        """Whether it does the duty with the overdesign, and is as wet as it must be."""
        solution = solve(case.given(length=length / self._margin), tolerance)
        with np.errstate(all="ignore"):
            is_dry = solution.measures()["wetting_margin"] < self.bounds.wetting_margin
        return np.asarray(solution.found & (solution.duty >= case.load.duty) & ~is_dry)
