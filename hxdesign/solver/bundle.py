"""A bundle solved for whichever one of duty, saturation temperature, length and water flow is not given.

The march finds the duty. Any other unknown, and the feed that a recirculation ratio means, is a root around it,
sought as a logarithm. Each march starts from where the last two point, and runs only as finely as the distance from the
root calls for. Gaps are in transfer units, which keep their slope where the water or the feed is nearly used up.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.solver import march
from hxdesign.solver.case import Case
from hxdesign.solver.march import ROUGH_TOLERANCE, TOLERANCE, State
from hxdesign.solver.roots import Root, find_root
from hxdesign.solver.trail import Trail
from hxdesign.solver.unknowns import ANY_LENGTH, Lengths, Unknown, at_flow, flow_bounds, unknown_of, widest_difference

# A film thins without ever quite vanishing, so with no pool a ratio of exactly 1 has no answer.
LEAST_RATIO = 1.001
# A march stops when its change is under this share of the gap.
_ROUGH = 0.1
# After a false bracket it goes on to this share.
_FINE = 0.003
# Either share is multiplied by as little as this, as the feed runs out.
_SCARCE = 0.05
# The first guess puts saturation this many times the water's change away from the entering water.
_DIFFERENCE_PER_CHANGE = 1.4
# The first guess at a length takes this U, in W/m²K.
_USUAL_COEFFICIENT = 3000.0
# It takes this heat capacity for the water, in J/(kg·K).
_USUAL_CAPACITY = 4200.0
# The feed of a ratio is first tried this far, in ln, under the most that the water could call for.
_FEED_START = 0.3
# It is sought no further under that most than this.
_FEED_LOWEST = 12.0
# It may lie just over the most.
_FEED_HIGHEST = -0.01
_LEAST_SURPLUS = 1e-9
# Past this many cells, a coarse solution first is cheaper than the steps that it saves.
_WORTH_A_DRAFT = 10_000
# A fill puts a trial value of the unknown into a case.
Fill = Callable[[Case, Array], Case]
# A gap says how far a solved case is from what was asked, and rises with the unknown.
Gap = Callable[[Case, State], Array]
# A span is the first guess at the unknown, and its least and its most.
Span = tuple[Array, Values, Values]


class Near(NamedTuple):
    """A solution of the same cells that a search may start from, and the slope of its gap."""

    state: State
    slope: Array
    entering_difference: Array
    """This is how far its entering water lay from saturation."""


def solve_bundle(
    case: Case,
    tolerance: float = TOLERANCE,
    guess: Array | None = None,
    lengths: Lengths = ANY_LENGTH,
    near: Near | None = None,
) -> tuple[Case, State, Root]:
    """The case with its unknown filled in, its state, and whether that gives what was asked.

    `guess` is a length or a saturation temperature to start from, and `lengths` are the least and the most.
    The search for a saturation temperature may also start from a solution that is `near`.
    """
    unknown = unknown_of(case)
    if unknown is Unknown.SATURATION:
        return _find_saturation(case, tolerance, guess, near)
    if unknown is Unknown.LENGTH:
        return _find_length(case, tolerance, guess, lengths)
    if unknown is Unknown.FLOW:
        return _find_flow(case, tolerance)
    if not np.isnan(case.supply.recirculation_ratio).all():
        return _find_feed(case, tolerance)
    # The duty needs no search: one march finds it.
    state = march.solve(case, None, lambda state, index: tolerance)
    nothing = np.zeros(len(case))
    return case, state, Root(x=nothing, value=nothing, found=np.ones(len(case), bool), slope=nothing)


def _find_saturation(case: Case, tolerance: float, guess: Array | None, near: Near | None) -> tuple[Case, State, Root]:
    """Seek the logarithm of the difference between the entering water and saturation."""
    load = case.load
    sign = case.setup.sign
    # Gas holds the vapour under the shell's saturation temperature, so the search starts beyond that.
    table = case.setup.refrigerant
    pressure = table.value("pressure", load.water_outlet)
    by_gas = table.temperature_at(pressure + case.supply.gas_pressure) - table.temperature_at(pressure)
    change = np.abs(load.water_inlet - load.water_outlet) + by_gas
    start = _DIFFERENCE_PER_CHANGE * change if guess is None else np.fmax(np.abs(load.water_inlet - guess), change)
    widest = widest_difference(case)

    def fill(part: Case, x: Array) -> Case:
        return _fed(part.given(saturation_temperature=part.load.water_inlet - sign * np.exp(x)))

    def gap(part: Case, state: State) -> Array:
        return np.asarray(np.log(state.duty / part.load.duty))

    span = (np.log(start), np.log(np.minimum(change, widest)), np.log(widest))
    if near:
        # Every cell's difference goes nearly in proportion to the entering one.
        scaled = near.state.difference * (np.minimum(start, widest) / near.entering_difference)
        near = near._replace(state=replace(near.state, difference=scaled))
    return _search(case, fill, gap, span, tolerance, near)


def _find_length(case: Case, tolerance: float, guess: Array | None, lengths: Lengths) -> tuple[Case, State, Root]:
    shortest, longest = lengths
    start = _length_guess(case) if guess is None else guess
    span = (np.log(start), np.log(shortest), np.log(longest))
    return _search(_fed(case), lambda part, x: part.given(length=np.exp(x)), _length_gap, span, tolerance)


def _find_flow(case: Case, tolerance: float) -> tuple[Case, State, Root]:
    def fill(part: Case, x: Array) -> Case:
        return _fed(at_flow(part, x))

    def gap(part: Case, state: State) -> Array:
        # More water has fewer transfer units, and a gap must rise with the unknown.
        return -_units_gap(part, state)

    return _search(case, fill, gap, flow_bounds(case), tolerance)


def _find_feed(case: Case, tolerance: float) -> tuple[Case, State, Root]:
    """Seek the feed that gives the recirculation ratio, where the duty is not known beforehand."""
    load = case.load
    most = np.log(_ratio(case) * load.water_flow * case.excess_enthalpy(load.water_inlet) / case.fluid.latent_heat)
    # A thin film may give the ratio at several feeds. The duty asked, or a start from above, finds the one wanted.
    start = np.where(np.isnan(load.duty), most - _FEED_START, np.log(_fed(case).supply.feed))
    span = (start, most - _FEED_LOWEST, most - _FEED_HIGHEST)
    return _search(case, lambda part, x: part.given(feed=np.exp(x)), _ratio_gap, span, tolerance)


def _has_pool(case: Case) -> Array:
    assert case.tube_map
    return case.tube_map.has_pool


def _feed_units(left: Array, wanted: Array) -> Array:
    """Measure the share of the feed that is `left` in transfer units, as is done for the water.

    Unlike the share evaporated, these keep their slope as the feed runs out. They are offset by the share `wanted`,
    so that they stay finite where nothing is left.
    """
    return np.asarray(np.log((1 + wanted) / (np.minimum(left, 1 - 1e-15) + wanted)))


def _ratio_gap(case: Case, state: State) -> Array:
    by_duty = state.feed * case.fluid.latent_heat / (_ratio(case) * state.duty)
    spare = 1 - 1 / _ratio(case)
    by_surplus = _feed_units(spare, spare) / _feed_units(state.surplus, spare)
    return np.asarray(np.log(np.where(_has_pool(case), by_duty, by_surplus)))


def _length_gap(case: Case, state: State) -> Array:
    """Compare the transfer units had with those needed, of the water and of a film's fixed feed together."""
    supply = case.supply
    counts = np.isfinite(supply.feed) & ~_has_pool(case)
    spare = np.maximum(1 - case.load.duty / (supply.feed * case.fluid.latent_heat), _LEAST_SURPLUS)
    had = -np.log(state.left[-1]) + np.where(counts, _feed_units(state.surplus, spare), 0)
    needed = _needed_units(case) + np.where(counts, _feed_units(spare, spare), 0)
    return np.asarray(np.log(np.maximum(had, 1e-30) / needed))


def _ratio(case: Case) -> Array:
    least = np.where(_has_pool(case), 1, LEAST_RATIO)
    return np.asarray(np.maximum(case.supply.recirculation_ratio, least))


def _fed(case: Case) -> Case:
    """Turn a recirculation ratio into the feed that it means, once the duty is known."""
    if np.isnan(case.supply.recirculation_ratio).all():
        return case
    return case.given(feed=_ratio(case) * case.load.duty / case.fluid.latent_heat)


def _needed_units(case: Case) -> Array:
    load = case.load
    return np.asarray(-np.log1p(-load.duty / (load.water_flow * case.excess_enthalpy(load.water_inlet))))


def _units_gap(case: Case, state: State) -> Array:
    """Compare the transfer units had with those needed. Unlike the duty, they keep their slope at a close approach."""
    return np.asarray(np.log(np.maximum(-np.log(state.left[-1]), 1e-30) / _needed_units(case)))


def _length_guess(case: Case) -> Array:
    tubes = case.tubes
    return np.asarray(
        _needed_units(case)
        * case.load.water_flow
        * _USUAL_CAPACITY
        / (_USUAL_COEFFICIENT * np.pi * tubes.outer_diameter * tubes.tube_count)
    )


def _search(
    case: Case, fill: Fill, gap: Gap, span: Span, tolerance: float, near: Near | None = None
) -> tuple[Case, State, Root]:
    """Find the x in `span` (guess, low, high) that `fill` turns into a case with no `gap`."""
    slope: Values = near.slope if near else 1.0
    if not near and case.cells > _WORTH_A_DRAFT:
        coarse = case.coarse()
        if coarse.cells * 3 < case.cells:
            draft, _ = _root(coarse, fill, gap, span, ROUGH_TOLERANCE)
            _, low, high = span
            span = (draft.x, low, high)
            slope = np.where(draft.found, draft.slope, 1)
    root, state = _root(case, fill, gap, span, tolerance, slope, near.state if near else None)
    return fill(case, root.x), state, root


def _root(
    case: Case, fill: Fill, gap: Gap, span: Span, tolerance: float, slope: Values = 1.0, start: State | None = None
) -> tuple[Root, State]:
    trail: Trail | None = None

    def residual(x: Array, active: Array, rough: Array) -> Array:
        nonlocal trail
        part = fill(case if len(active) == len(case) else case.subset(active), x)

        def enough(state: State, index: Array) -> Array:
            distance = np.abs(gap(part if len(index) == len(part) else part.subset(index), state))
            # Where the feed is running out, a small error in the duty is a large one in the gap.
            care = np.where(_has_pool(part)[index], 1, np.fmin(_SCARCE + 5 * state.surplus, 1))
            share = np.where(rough[index], _ROUGH, _FINE) * care
            return np.asarray(np.maximum(tolerance, share * np.minimum(distance, 0.5)))

        state = march.solve(part, trail.start(x, active) if trail else start, enough)
        if trail:
            trail.extend(x, active, state)
        else:
            trail = Trail(x, state, scales_difference=unknown_of(case) is Unknown.SATURATION)
        return gap(part, state)

    root = find_root(residual, *span, tolerance, slope)
    assert trail
    return root, trail.state
