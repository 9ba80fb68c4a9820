"""A bundle solved for whichever one of duty, saturation temperature, length and water flow is not given.

The march finds the duty. Any other unknown, and the feed that a recirculation ratio means, is a root around it,
sought as a logarithm. Each march starts from where the last two point, and runs only as finely as the distance from the
root calls for. Gaps are in transfer units, which keep their slope where the water or the feed is nearly used up.
"""

from __future__ import annotations

from collections.abc import Callable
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
# A march stops at this share of the gap: at first; after a false bracket; and less again, as the feed runs out.
_ROUGH, _FINE, _SCARCE = 0.1, 0.003, 0.05
# First guesses: the entering difference over the water's change; U in W/m²K; and the water's heat capacity.
_DIFFERENCE_PER_CHANGE, _USUAL_COEFFICIENT, _USUAL_CAPACITY = 1.4, 3000.0, 4200.0
# The feed of a ratio is sought from these distances in ln under the most that the water could evaporate.
_FEED_START, _FEED_LOWEST, _FEED_HIGHEST = 0.3, 12.0, -0.01
_LEAST_SURPLUS = 1e-9
# Past this many cells, a coarse solution first is cheaper than the steps that it saves.
_WORTH_A_DRAFT = 10_000
Fill = Callable[[Case, Array], Case]
Gap = Callable[[Case, State], Array]
Span = tuple[Array, Values, Values]


class Near(NamedTuple):
    """A solution of the same cells."""

    state: State
    slope: Array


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
    unknown, load = unknown_of(case), case.load
    sign = case.setup.sign
    if unknown is Unknown.SATURATION:
        # Gas holds the vapour under the shell's saturation temperature, so the search starts beyond that.
        table = case.setup.refrigerant
        pressure = table.value("pressure", load.water_outlet)
        by_gas = table.temperature_at(pressure + case.supply.gas_pressure) - table.temperature_at(pressure)
        change = np.abs(load.water_inlet - load.water_outlet) + by_gas
        return _search(
            case,
            lambda part, x: _fed(part.given(saturation_temperature=part.load.water_inlet - sign * np.exp(x))),
            lambda part, state: np.log(state.duty / part.load.duty),
            (
                np.log(
                    _DIFFERENCE_PER_CHANGE * change
                    if guess is None
                    else np.fmax(np.abs(load.water_inlet - guess), change)
                ),
                np.log(np.minimum(change, widest_difference(case))),
                np.log(widest_difference(case)),
            ),
            tolerance,
            near,
        )
    if unknown is Unknown.LENGTH:
        span = (np.log(_length_guess(case) if guess is None else guess), np.log(lengths[0]), np.log(lengths[1]))
        return _search(_fed(case), lambda part, x: part.given(length=np.exp(x)), _length_gap, span, tolerance)
    if unknown is Unknown.FLOW:
        return _search(
            case,
            lambda part, x: _fed(at_flow(part, x)),
            lambda part, state: -_units_gap(part, state),
            flow_bounds(case),
            tolerance,
        )
    if np.isnan(case.supply.recirculation_ratio).all():
        nothing = np.zeros(len(case))
        return (
            case,
            march.solve(case, None, lambda state, index: tolerance),
            Root(nothing, nothing, nothing == 0, nothing),
        )
    most = np.log(_ratio(case) * load.water_flow * case.excess_enthalpy(load.water_inlet) / case.fluid.latent_heat)
    # A thin film may give the ratio at several feeds. The duty asked, or a start from above, finds the one wanted.
    start = np.where(np.isnan(load.duty), most - _FEED_START, np.log(_fed(case).supply.feed))
    return _search(
        case,
        lambda part, x: part.given(feed=np.exp(x)),
        _ratio_gap,
        (start, most - _FEED_LOWEST, most - _FEED_HIGHEST),
        tolerance,
    )


def _has_pool(case: Case) -> Array:
    assert case.tube_map
    return case.tube_map.has_pool


def _feed_units(left: Array, wanted: Array) -> Array:
    """As transfer units are to the water: unlike the share evaporated, they keep their slope as the feed runs out.

    They are offset by the share `wanted`, so that they stay finite where nothing is left.
    """
    return np.asarray(np.log((1 + wanted) / (np.minimum(left, 1 - 1e-15) + wanted)))


def _ratio_gap(case: Case, state: State) -> Array:
    by_duty = state.feed * case.fluid.latent_heat / (_ratio(case) * state.duty)
    spare = 1 - 1 / _ratio(case)
    by_surplus = _feed_units(spare, spare) / _feed_units(state.surplus, spare)
    return np.asarray(np.log(np.where(_has_pool(case), by_duty, by_surplus)))


def _length_gap(case: Case, state: State) -> Array:
    """Transfer units had over those needed, of the water and of a film's fixed feed together."""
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
    """With the duty known, a recirculation ratio is a feed."""
    if np.isnan(case.supply.recirculation_ratio).all():
        return case
    return case.given(feed=_ratio(case) * case.load.duty / case.fluid.latent_heat)


def _needed_units(case: Case) -> Array:
    load = case.load
    return np.asarray(-np.log1p(-load.duty / (load.water_flow * case.excess_enthalpy(load.water_inlet))))


def _units_gap(case: Case, state: State) -> Array:
    """Transfer units had over those needed: unlike the duty, it keeps its slope at a close approach."""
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
    if not near and case.cells > _WORTH_A_DRAFT and (coarse := case.coarse()).cells * 3 < case.cells:
        draft = _root(coarse, fill, gap, span, ROUGH_TOLERANCE)[0]
        span, slope = (draft.x, *span[1:]), np.where(draft.found, draft.slope, 1)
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
            return np.asarray(
                np.maximum(tolerance, np.where(rough[index], _ROUGH, _FINE) * care * np.minimum(distance, 0.5))
            )

        state = march.solve(part, trail.start(x, active) if trail else start, enough)
        if trail:
            trail.extend(x, active, state)
        else:
            trail = Trail(x, state)
        return gap(part, state)

    root = find_root(residual, *span, tolerance, slope)
    assert trail
    return root, trail.state
