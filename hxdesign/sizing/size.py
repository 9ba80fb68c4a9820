"""Sizing: the least tube area, or other objective, that does the duty within the limits."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign.checks.limits import Bounds
from hxdesign.errors import InputError, Problem
from hxdesign.rating.exchanger import checked, require_spec
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.sizing.choice import CONFIRMATIONS, Choice, best_of, confirmed, first_within
from hxdesign.sizing.goals import Goal
from hxdesign.sizing.no_design import no_design
from hxdesign.sizing.search import ALL_WORK, Search, new_search
from hxdesign.sizing.stretching import near_misses, overlooked, wetted_by_length
from hxdesign.sizing.ways_out import tightened, ways_out
from hxdesign.spec.derived import DEFAULT_ASPECT_RATIO, Derived
from hxdesign.spec.model import Spec, located

# Candidates that no surrogate can follow are rated with this share of the best design's tubing.
_BETTER = 0.93
# That can halve the copper, so it is still done a little after the rounds have stopped.
_SCAN_UNTIL = 1.4 * ALL_WORK


def size(spec: Spec) -> Result:
    return choose(spec, with_ways_out=True).result()


def choose(spec: Spec, goal: Goal | None = None, *, with_ways_out: bool) -> Choice:
    """`goal` is made least in place of the spec's objective. Raises NoDesignError."""
    require_spec(spec)
    found = _first_choice(spec.with_values({"vessel.built": None}), goal)
    if found.is_within:
        return _with_caution(_improved(found))
    if not with_ways_out:
        raise no_design(found, None)
    search, ways = found.search, []
    for way in ways_out(search):
        ways += [way] if way else []
        noted, search.noted = search.noted, []
        # Looking for them solves more candidates, and may come upon one that needs no change.
        if other := _among(search, noted, CONFIRMATIONS):
            return _with_caution(replace(other, warnings=found.warnings))
    raise no_design(found, tightened(search, ways, _geometry_of))


def _first_choice(spec: Spec, goal: Goal | None = None) -> Choice:
    derived = checked(spec)
    require_duty(derived)
    if spec.objective == "cost" and not derived.price:
        raise located(spec, Problem("needs a price", "add tube.price, like '3 USD/ft' or '6.5 USD/lb'", "objective"))
    found = _choose(derived, Bounds.for_sizing(derived), goal)
    by_default = math.isfinite(found.search.bounds.max_aspect_ratio) and not spec.limits.max_aspect_ratio
    if found.is_within or not by_default or not (spec.bundle.rows or spec.bundle.columns):
        return found
    # Fixing the rows or the columns outranks the default proportions.
    note = (
        f"The bundle is not within {DEFAULT_ASPECT_RATIO:g}:1 in height and width, because the spec fixes one of them."
    )
    return replace(_choose(derived, Bounds.of(derived), goal), warnings=(Notice._of("aspect-ratio", note),))


def require_duty(derived: Derived) -> None:
    problems = []
    if math.isnan(derived.balance.duty):
        problems.append(
            Problem("is needed to size", "add it, or give both the water's flow and outlet temperature", "duty")
        )
    if math.isnan(derived.saturation_temperature):
        problems.append(
            Problem(
                "is needed to size",
                "add it, or refrigerant.approach, or the saturation pressure",
                derived.saturation_key,
            )
        )
    if problems:
        raise located(derived.spec, *problems)


def _choose(derived: Derived, bounds: Bounds, goal: Goal | None) -> Choice:
    try:
        search = new_search(derived, bounds, goal)
    except InputError as error:
        raise located(derived.spec, *error.problems) from None
    search.run()
    found = best_of(search)
    return found if found.is_within else _missed(search) or found


def _missed(search: Search) -> Choice | None:
    """A design of a kind that the surrogate cannot see."""
    if (likely := overlooked(search)) and (found := _among(search, likely, 0 if len(search.stock) else 2)):
        return found
    if found := first_within(search, wetted_by_length(search)[:CONFIRMATIONS]):
        return found
    trimmed = (confirmed(search, *pair, is_hopeful=True) for pair in near_misses(search))
    return next((choice for choice in trimmed if choice.is_within), None)


def _improved(found: Choice) -> Choice:
    """A design is in hand, so the work that was kept back for ways out goes to a search that had to stop."""
    search = found.search
    if search.trials.work > _SCAN_UNTIL:
        return found
    tubes = found.within.solution.case.tubes
    likely = overlooked(search, _BETTER * tubes.length[0] * tubes.tube_count[0]) if found.is_erratic else []
    if not likely and not search.is_cut_short:
        return found
    search.solve(np.array([index for index, _ in likely], int))
    search.run()
    if search.ranking()[0] == found.index or not (other := best_of(search, within_only=True)).is_within:
        return found
    goals = search.score()[1]
    return replace(other, warnings=found.warnings) if goals[other.index] < goals[found.index] else found


def _with_caution(found: Choice) -> Choice:
    if not found.is_erratic:
        return found
    note = (
        "The feed so nearly runs out that a few tubes more or fewer can change the length widely. This design is "
        "rated in full, but the search may have missed a smaller one. More feed steadies it."
    )
    return replace(found, warnings=(*found.warnings, Notice._of("erratic-size", note)))


def _among(search: Search, pairs: list[tuple[int, float]], most_rated: int) -> Choice | None:
    """A design, once the search knows these candidates too; or else one of the first of them, at its own length."""
    search.solve(np.array(list(dict(pairs)), int))
    if not (found := best_of(search, within_only=True)).is_within:
        return first_within(search, pairs[:most_rated])
    if not pairs or search.trials.work > ALL_WORK:
        return found
    search.run()
    return better if (better := best_of(search, within_only=True)).is_within else found


def _geometry_of(spec: Spec) -> tuple[dict[str, float] | None, float]:
    found = _first_choice(spec)
    if not found.is_within:
        return None, found.search.trials.work
    length = float(found.within.solution.case.tubes.length[0])
    return found.search.candidates.geometry(found.index, length), found.search.trials.work
