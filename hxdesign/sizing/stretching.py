"""Candidates at the longest length that their limits allow."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import Bounds
from hxdesign.sizing.search import Search
from hxdesign.sizing.trials import Measures
from hxdesign.solution.solve import solve
from hxdesign.solver.bundle import at_own_feed
from hxdesign.solver.march import ROUGH_TOLERANCE

# Spare on a value, so that it holds after a coarse solution, and when it is read back in other units.
SPARE = 1.004
_PROMISING, _RUNGS = 4, 5
# More length is tried on a film that is no further than this under its threshold.
NEARLY_WET = -0.3
# To choose among them, the wetting is taken to rise as this power of the length.
_WETTING_PER_LENGTH = 0.2
# The most tubes of candidates that are rated, in all and in one batch, and the most of which a sample is.
_SCANNED, _TOGETHER, _SAMPLED = 150_000, 12_000, 1_500_000
# The power of the duty in their merit.
_DUTY_WEIGHT = 3
# A candidate is a near miss if it needs less than this multiple of its longest length. A film that may dry
# has the second: merged columns run dry together, which can move a length by 10 %.
_NEAR, _NEAR_IF_DRYING = 1.04, 1.15
# Laying a candidate out may lengthen what its pressure drop allows by this factor.
_ROUGH_LENGTH = 1.05


def _longest(search: Search) -> Array:
    return np.minimum(
        search.candidates.longest(search.bounds.max_pressure_drop) / max(SPARE, search.spare), search.bounds.max_length
    )


def _of_a_possible_shape(search: Search) -> Array:
    values = search.measures()
    shaped = {name: values[name] for name in values if "velocity" in name or name.endswith(("diameter", "ratio"))}
    return np.asarray(
        np.all([used <= 1 for used in search.bounds.usage(shaped).values()], axis=0) & ~search.trials.dropped
    )


def overlooked(search: Search, most_tubing: float = np.inf) -> list[tuple[int, float]]:
    """The likeliest of all candidates, and their lengths, where the bundles are small enough to rate them roughly.

    In a round bundle with a given feed, one tube more can make or unmake a short column that decides the wetting or
    the surplus. No surrogate follows that. And a starved film may do its duty at a length that the root passed by.
    Where there are too many to rate each, a sample is rated, and then the neighbours of its best. None has more
    than `most_tubing`, in metres.
    """
    trials, shapes = search.trials, search.candidates.shapes
    if not trials.has_given_feed or search.candidates.bundle.shape != "round":
        return []
    shortest = search.stock[0] if len(search.stock) else 0
    allowed = most_tubing / shapes.tubes
    longest = np.minimum(_longest(search) * _ROUGH_LENGTH, allowed)
    indices = np.flatnonzero(_of_a_possible_shape(search) & (longest > shortest))
    tubes = shapes.tubes[indices]
    if not 0 < tubes.sum() <= _SAMPLED:
        return []
    stride = 1 if tubes.sum() <= _SCANNED else -(-2 * tubes.sum() // _SCANNED)
    merit, length = np.full(len(indices), -1.0), np.zeros(len(indices))
    merit[::stride], length[::stride] = _scan(search, indices[::stride], allowed)
    if len(rest := np.flatnonzero(merit < 0)):
        beside = np.maximum(
            merit[rest - rest % stride], merit[np.minimum(rest - rest % stride + stride, len(merit) - 1)]
        )
        rest = rest[np.argsort(-beside, kind="stable")]
        rest = rest[tubes[rest].cumsum() <= _SCANNED / 4]
        merit[rest], length[rest] = _scan(search, indices[rest], allowed)
    best = np.lexsort((tubes * length, -merit))[: 2 * _PROMISING]
    return [(int(indices[place]), float(length[place])) for place in best if merit[place] > 0]


def _scan(search: Search, indices: Array, allowed: Array) -> tuple[Array, Array]:
    """Each candidate's merit, which is 0 if it is impossible, and the length that it was rated at."""
    search.trials.lay_out(indices)
    wanted = np.minimum(search.measures()["max_length"] if search.trials.watches_wetting else np.inf, allowed)
    length = np.floor(np.minimum(wanted, _longest(search))[indices] * 1e3) / 1e3
    if len(search.stock):
        length = _stock_under(search.stock, length + 1e-3)
    tubes, merit = search.candidates.shapes.tubes[indices], np.zeros(len(indices))
    # Like sizes together, so that little is padded.
    order = np.argsort(tubes, kind="stable")
    order = order[(_of_a_possible_shape(search)[indices] & (length > 0))[order]]
    for part in np.array_split(order, tubes[order].sum() // _TOGETHER + 1):
        if len(part):
            merit[part] = np.nan_to_num(_rough_merit(search, indices[part], length[part]))
    return merit, length


def _stock_under(stock: Array, length: Array) -> Array:
    """The longest that is no longer; 0 if there is none."""
    return np.asarray(np.concatenate(([0], stock))[np.searchsorted(stock, length, side="right")])


def _rough_merit(search: Search, indices: Array, length: Array) -> Array:
    case = search.candidates.case(indices).given(length=length)
    case = at_own_feed(replace(case, setup=replace(case.setup, slices=1)), case.load.duty)
    solution = search.trials.run(case, ROUGH_TOLERANCE)
    merit = np.minimum(solution.duty / case.load.duty, 1) ** _DUTY_WEIGHT
    wetting = np.minimum(1 + solution.measures()["wetting_margin"], 1.5) if search.trials.watches_wetting else 1
    return np.asarray(merit * wetting)


def longest_wet(values: Measures, bounds: Bounds) -> Array:
    """A given feed thins as the tube grows. At this length it just has the wetting margin."""
    return np.asarray(values["max_length"] * (1 + values["wetting_margin"]) / (1 + bounds.wetting_margin))


def longest_allowed(search: Search, keep_wet: bool = True) -> tuple[Array, Array]:
    """The few candidates that lack least at that length, and the length.

    They lack duty if the length is to `keep_wet` a film that thins with it, and else they lack wetting.
    """
    trials, bounds, candidates = search.trials, search.bounds, search.candidates
    while True:
        values = search.measures()
        longest = _longest(search)
        if keep_wet and trials.watches_wetting:
            longest = np.minimum(longest, longest_wet(values, bounds) / 1.02)
        if len(search.stock):
            longest = _stock_under(search.stock, longest)
        else:
            longest = np.floor(longest * 1e3 + 1e-6) / 1e3
        order = np.flatnonzero(_of_a_possible_shape(search) & (longest > 0))
        lack = trials.needed.at(0)[order] / longest[order]
        if not keep_wet:
            lack = np.where(lack < 1, lack**_WETTING_PER_LENGTH / (1 + values["wetting_margin"][order]), np.inf)
        order = order[np.argsort(lack)][:_PROMISING]
        if not len(rough := order[~candidates.shapes.exact[order]]):
            return order, np.asarray(longest[order])
        trials.lay_out(rough)


def near_misses(search: Search) -> list[tuple[int, float]]:
    """Candidates, at their longest, that lack no more than a coarse solution or an untrimmed subcooler explains."""
    indices, lengths = longest_allowed(search)
    lack = search.trials.needed.at(0)[indices] / lengths
    near = _NEAR_IF_DRYING if search.trials.has_given_feed and not search.trials.watches_wetting else _NEAR
    if "subcooling" in (usage := search.bounds.usage(search.measures())):
        lack = np.maximum(lack, usage["subcooling"][indices])
    return [(int(indices[place]), float(lengths[place])) for place in np.flatnonzero((lack > 1) & (lack < near))[:2]]


def wetted_by_length(search: Search) -> list[tuple[int, float]]:
    """Candidates and lengths, least area first, at which spare area wets a film that the duty's own length does not.

    Spare area lowers the flux, and with it the threshold of an enhanced tube, and it raises the feed of a ratio.
    """
    trials = search.trials
    if not trials.watches_wetting or len(search.stock) == 1:
        return []
    if search.measures()["wetting_margin"][trials.solved].max(initial=-1) < NEARLY_WET:
        return []
    indices, longest = longest_allowed(search, keep_wet=False)
    needed = trials.needed.at(0)[indices]
    pairs = [
        (int(index), float(length))
        for index, shortest, most in zip(indices, needed, longest, strict=True)
        for length in (search.stock if len(search.stock) else np.geomspace(shortest, most, _RUNGS + 1)[1:].round(3))
        if shortest < length <= most
    ]
    if not pairs:
        return []
    indices, lengths = map(np.array, zip(*pairs, strict=True))
    solution = solve(search.candidates.case(indices).coarse().given(length=lengths), ROUGH_TOLERANCE)
    wet = solution.found & (solution.measures()["wetting_margin"] >= search.bounds.wetting_margin)
    return [pairs[place] for place in np.argsort(solution.area).tolist() if wet[place]]
