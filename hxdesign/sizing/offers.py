"""Changes of a single limit or fixed value that may give a design, each with the bundle that should prove it.

A limit is lifted, and the search runs on with the use of that limit as its goal. A fixed count is freed, with its
distance from the spec's as the goal. The approach and the feed are solved for, on the few candidates that lack
least at the longest length that their limits allow. An offer that fails owes it to the coarse solutions that it came
from, so the next has more to spare. A bundle that seems to need no change is noted with the search.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import RULES, Bounds
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.sizing.candidates import COUNTS
from hxdesign.sizing.goals import Goal
from hxdesign.sizing.search import Search, new_search
from hxdesign.sizing.stretching import NEARLY_WET, SPARE, longest_allowed, longest_wet
from hxdesign.sizing.trials import Measures, Trials
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import least_feed, solve
from hxdesign.solver.bundle import at_own_feed
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import value_at

_SPARES = (SPARE, 1.025, 1.12)
# A refrigerant further than this from the spec's, in kelvin, is another machine.
_FURTHEST = 10.0
# A lifted limit is followed up if some candidate is then expected to break the others by less than this, in ln.
_HOPEFUL = 0.1
_ANY = np.zeros(0)


class Offer(NamedTuple):
    key: str
    value: float
    geometry: dict[str, float]


class _Feed(NamedTuple):
    flow: float
    evaporated: float
    geometry: dict[str, float]


def offers(search: Search) -> list[Iterator[Offer]]:
    """For each key. The work is done as they are taken."""
    derived = search.candidates.derived
    limits = ("max_length", "max_water_velocity", "max_pressure_drop", "max_shell_diameter")
    others = ("max_aspect_ratio", "max_refrigerant_pressure_drop", "overdesign", "wetting_margin", "subcooling")
    return [
        _other_length(search),
        *(_other_count(search, key) for key in COUNTS if value_at(derived.spec, key)),
        _other_approach(search),
        itertools.chain(_looser(search, "min_water_velocity"), _much_slower(search)),
        *(_looser(search, name) for name in (*limits, *others)),
        _more_feed(search),
    ]


def does_duty(solution: Solution) -> Array:
    """A pool that takes its whole feed does the feed's duty, though the sweeps leave it a hair to either side."""
    duty = solution.duty
    if isinstance(solution, BundleSolution):
        duty = np.where(solution.state.pool_share < 1, solution.state.feed * solution.case.fluid.latent_heat, duty)
    return np.asarray(solution.found & (duty >= solution.case.load.duty))


def rounded(value: float, up: bool) -> float:
    """Outward, to three figures."""
    decimals = 2 - math.floor(math.log10(value))
    scaled = (value * SPARE if up else value / SPARE) * 10**decimals
    return float(round((math.ceil(scaled) if up else math.floor(scaled)) / 10**decimals, decimals))


def _best(search: Search) -> Iterator[tuple[int, Measures, dict[str, float]]]:
    """The best within the limits, with more and more to spare: index, measures and geometry."""
    offered: list[dict[str, float]] = []
    for wary in map(search.with_spare, _SPARES):
        if wary.trials.solved.any():
            wary.trials.learn(wary.stock)
            if wary.score()[0].min() > _HOPEFUL:
                return
        if not offered or not len(wary.within()):
            wary.run(thorough=False)
        if not len(within := wary.within()):
            return
        values = wary.measures()
        for index in within.tolist():
            if (geometry := wary.candidates.geometry(index, float(values["max_length"][index]))) not in offered:
                offered.append(geometry)
                yield index, values, geometry
                break


def _least(name: str) -> Goal:
    def goal(trials: Trials, values: Measures, optimism: float) -> Array:
        value = values[name] + (RULES[name].kind == "fraction")
        return np.asarray(1 / value if RULES[name].is_minimum else value)

    return goal


def _looser(search: Search, name: str) -> Iterator[Offer]:
    derived, limit = search.candidates.derived, getattr(search.bounds, name)
    if math.isnan(limit) or name not in search.measures() or (name == "overdesign" and not limit):
        return
    stock = search.stock
    if name == "max_length" and not derived.length:
        stock = np.sort(derived.spec.limits.stock_lengths)
    if name == "overdesign":
        yield from _less_overdesign(search)
        return
    if name == "wetting_margin" and not search.trials.watches_wetting:
        return
    freed = Search(search.trials, replace(search.bounds, **{name: math.nan}), stock, _least(name))
    key = f"{RULES[name].section}.{name}"
    if name == "max_shell_diameter" and derived.spec.bundle.shell_diameter == limit:
        key = "bundle.shell_diameter"
    elif name == "max_shell_diameter" and derived.spec.limits.max_shell_diameter != limit:
        key = "vessel.shell"
    for index, values, geometry in _best(freed):
        value = float(values[name][index])
        if search.bounds.usage({name: values[name][index]})[name] <= 1:
            continue
        if name == "subcooling":  # spare area condenses more, which is then subcooled less
            yield from (Offer(key, rounded(value * share, up=False), geometry) for share in (1, 0.97, 0.9))
        elif name != "wetting_margin":
            yield Offer(key, rounded(value, up=not RULES[name].is_minimum), geometry)
        elif value > 0.01:
            yield Offer(key, math.floor(100 * value - 0.5) / 100, geometry)
        else:
            yield Offer("limits.allow_dryout", True, geometry)


def _much_slower(search: Search) -> Iterator[Offer]:
    """The candidates end at half the velocity floor. Slower water helps only where the slowest of them lack little."""
    floor = search.bounds.min_water_velocity
    lifted = Search(search.trials, replace(search.bounds, min_water_velocity=math.nan), search.stock)
    excess, values = lifted.score()[0], lifted.measures()
    best = int(excess.argmin())
    if floor and excess[best] < 1 and values["min_water_velocity"][best] < 0.7 * floor:
        slower = _fresh(search, {"limits.min_water_velocity": floor / 2}, _least("min_water_velocity"))
        yield from _looser(slower, "min_water_velocity")


def _other_length(search: Search) -> Iterator[Offer]:
    spec, fixed = search.candidates.derived.spec, search.candidates.derived.length
    if not len(search.stock):
        return

    bounds = replace(search.bounds, max_length=spec.limits.max_length or math.nan)

    def lengths(values: Measures) -> tuple[Array, Array]:
        """Of each candidate: the nearest to the spec's that its limits allow, and the longest."""
        shortest = values["max_length"]
        longest = np.fmin(search.candidates.longest(bounds.max_pressure_drop) / SPARE**2, bounds.max_length)
        if search.trials.watches_wetting:
            longest = np.minimum(longest, longest_wet(values, bounds))
        each = np.maximum(np.minimum(search.stock[:, None], longest), shortest)
        return np.take_along_axis(each, np.abs(np.log(each / search.stock[:, None])).argmin(0)[None], 0)[0], longest

    def nearness(trials: Trials, values: Measures, optimism: float) -> Array:
        return np.asarray(np.exp(np.abs(np.log(lengths(values)[0] / search.stock[:, None])).min(0)))

    key = "limits.stock_lengths" if not fixed else "tube_in_tube.length" if spec.tube_in_tube else "bundle.length"
    for index, values, _ in _best(Search(search.trials, bounds, _ANY, nearness)):
        length, longest = (float(each[index]) for each in lengths(values))
        plain = (rounded(length / SPARE, up=True), rounded(length * SPARE, up=False))
        length = next((each for each in plain if values["max_length"][index] <= each <= longest), length)
        yield Offer(key, length, search.candidates.geometry(index, length))


def _fresh(search: Search, changes: Mapping[str, float | None], goal: Goal) -> Search:
    derived = Derived(search.candidates.derived.spec.with_values(changes))
    return new_search(derived, Bounds.for_sizing(derived), goal)


def _other_count(search: Search, key: str) -> Iterator[Offer]:
    fixed = value_at(search.candidates.derived.spec, key)

    def nearness(trials: Trials, values: Measures, optimism: float) -> Array:
        return np.asarray(1 + np.abs(getattr(trials.candidates.shapes, COUNTS[key]) - fixed))

    for _, _, geometry in _best(_fresh(search, {key: None}, nearness)):
        if geometry.get(key) == fixed:
            search.note(geometry)
        elif key in geometry:
            yield Offer(key, geometry[key], geometry)


def _stretched(search: Search) -> Iterator[tuple[Search, Array, Array]]:
    """The candidates that lack least at their longest, and those lengths, with more and more to spare."""
    for wary in map(search.with_spare, _SPARES):
        indices, lengths = longest_allowed(wary)
        if len(indices):
            count = max(wary.batch(indices[0]) // 3, 1)
            yield wary, indices[:count], lengths[:count]


def _shortened(search: Search, indices: Array, lengths: Array) -> Case:
    """If these do the duty, the whole lengths have the overdesign and the spare."""
    return search.candidates.case(indices).coarse().given(length=lengths / search.trials.margin / search.spare)


def _less_overdesign(search: Search) -> Iterator[Offer]:
    trials = search.trials
    for wary, indices, lengths in _stretched(search):
        wary.solve(indices)
        overdesigns = lengths * trials.margin / trials.needed.at(0)[indices] / wary.spare - 1
        if overdesigns[best := overdesigns.argmax()] < 0:
            return
        if overdesigns[best] < search.bounds.overdesign:
            geometry = search.candidates.geometry(indices[best], float(lengths[best]))
            yield Offer("limits.overdesign", math.floor(1000 * overdesigns[best]) / 1000, geometry)


def _other_approach(search: Search) -> Iterator[Offer]:
    derived = search.candidates.derived
    outlet, given = derived.balance.outlet, derived.saturation_temperature
    for wary, indices, lengths in _stretched(search):
        case = _shortened(wary, indices, lengths)
        furthest = at_own_feed(
            case.given(saturation_temperature=given - derived.sign * _FURTHEST), SPARE * case.load.duty
        )
        if not len(hopeful := np.flatnonzero(does_duty(solve(furthest, ROUGH_TOLERANCE)))):
            return
        solution = solve(case.subset(hopeful).given(saturation_temperature=np.nan), COARSE_TOLERANCE)
        approaches = np.abs(outlet - solution.case.load.saturation_temperature)
        if search.trials.watches_wetting and not (solution.measures()["wetting_margin"] > NEARLY_WET).any():
            return
        wider = solution.found & (approaches > abs(outlet - given))
        for place in hopeful[solution.found & ~wider]:
            search.note(search.candidates.geometry(indices[place], float(lengths[place])))
        if not wider.any():
            continue
        best = np.where(wider, approaches, np.inf).argmin()
        approach = math.ceil(100 * approaches[best] + 0.5) / 100
        temperature = outlet - derived.sign * approach
        values = {
            "refrigerant.approach": approach,
            "refrigerant.saturation_temperature": temperature,
            "refrigerant.saturation_pressure": float(derived.refrigerant.value("pressure", temperature)),
        }
        geometry = search.candidates.geometry(indices[hopeful[best]], float(lengths[hopeful[best]]))
        yield Offer(derived.saturation_key, values[derived.saturation_key], geometry)


def _more_feed(search: Search) -> Iterator[Offer]:
    derived = search.candidates.derived
    ratio = derived.spec.refrigerant.recirculation_ratio
    if not (ratio or derived.spec.refrigerant.feed_flow):
        return
    key = "refrigerant.recirculation_ratio" if ratio else "refrigerant.feed_flow"
    feeds = _wetting_feeds(search, key, bool(ratio)) if search.trials.watches_wetting else _feeds_for_duty(search)
    for feed, evaporated, geometry in feeds:
        if (value := feed / evaporated if ratio else feed) > (ratio or derived.feed):
            yield Offer(key, rounded(value, up=True), geometry)
        else:
            search.note(geometry)


def _wetting_feeds(search: Search, key: str, as_ratio: bool) -> Iterator[_Feed]:
    def goal(trials: Trials, values: Measures, optimism: float) -> Array:
        assert trials.feed
        return trials.feed.at(-optimism)

    free = _fresh(search, {key: None}, goal)
    free.trials.watch_feed(free.stock, as_ratio)
    for _, _, geometry in _best(free):
        solution = solve(case_of([Exchanger(free.candidates.derived.spec.with_values(geometry))]), COARSE_TOLERANCE)
        assert isinstance(solution, BundleSolution)
        yield _Feed(float(solution.state.feed[0]), float(solution.phase_change[0]), geometry)


def _feeds_for_duty(search: Search) -> Iterator[_Feed]:
    for wary, indices, lengths in _stretched(search):
        solved = least_feed(_shortened(wary, indices, lengths), COARSE_TOLERANCE)
        if not solved.reached.any():
            return
        best = np.where(solved.reached, solved.case.supply.feed, np.inf).argmin()
        geometry = search.candidates.geometry(indices[best], float(lengths[best]))
        yield _Feed(float(solved.case.supply.feed[best]), float(solved.phase_change[best]), geometry)
