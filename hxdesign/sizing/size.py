"""Sizing: the least tube area, or other objective, that does the duty within the limits."""

from __future__ import annotations

import math
from functools import partial

from hxdesign.errors import Problem
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import checked, require_spec
from hxdesign.sizing.choice import Choice, find_design, meets_limits, rate_candidate
from hxdesign.sizing.no_design import no_design
from hxdesign.sizing.search import Objective
from hxdesign.sizing.stock import best_in_stock
from hxdesign.sizing.ways_out import ways_out
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, value_at
from hxdesign.spec.model import Spec, located


def choose(spec: Spec, objective: Objective | None = None, *, with_ways_out: bool, exhaustive: bool = False) -> Choice:
    """Return the best design, or raise NoDesignError. An `objective` is made least in place of the spec's own.

    Ways out take many more searches, so a caller that will not show them should not ask for them.
    """
    require_spec(spec)
    spec = spec.with_values({"vessel.built": None})
    if spec.limits.stock_bundles:
        return best_in_stock(spec, partial(_choose, objective=objective, with_ways_out=False, exhaustive=exhaustive))
    return _choose(spec, objective, with_ways_out, exhaustive)


def require_duty(derived: Derived) -> None:
    """Raise InputError unless the spec settles both the duty and the saturation temperature."""
    problems = []
    if math.isnan(derived.balance.duty):
        fix = "add it, or give both the water's flow and outlet temperature"
        problems.append(Problem("is needed to size", fix, "duty"))
    if math.isnan(derived.saturation_temperature):
        fix = "add it, or the approach, or the saturation pressure"
        problems.append(Problem("is needed to size", fix, derived.saturation_key))
    if problems:
        raise located(derived.spec, *problems)


def _choose(spec: Spec, objective: Objective | None, with_ways_out: bool, exhaustive: bool) -> Choice:
    """Choose whatever the spec leaves free, with no regard to its stock bundles."""
    derived = checked(_with_pool_fed(spec))
    require_duty(derived)
    if spec.objective == "cost" and not derived.price:
        raise located(spec, Problem("needs a price", "add tube.price, like '3 USD/ft' or '6.5 USD/lb'", "objective"))

    outcome = find_design(derived, objective, exhaustive)
    if isinstance(outcome, Choice):
        return outcome
    first_search = last_search = outcome
    # With a given feed, one tube more can wet or starve a film, so no neighbour can vouch that there is no design.
    if not exhaustive and _has_given_feed(spec) and isinstance(spec.bundle.flooded_rows, int):
        outcome = find_design(derived, objective, exhaustive=True)
        if isinstance(outcome, Choice):
            return outcome
        last_search = outcome

    index = last_search.nearest()
    nearest = None
    if index is not None:
        nearest = rate_candidate(last_search, index)
        # The table can be wrong by a hair in either direction, and the rating has the last word.
        if isinstance(nearest, Batch) and meets_limits(nearest):
            return Choice(last_search, index, nearest)
    ways = ways_out(first_search) if with_ways_out else None
    raise no_design(derived, nearest, ways, last_search.table.exhaustive)


def _has_given_feed(spec: Spec) -> bool:
    return any(value_at(spec, key) for key in FEED_KEYS)


def _with_pool_fed(spec: Spec) -> Spec:
    """A pool is chosen to take the place of a pump, so with no feed given the film gets only what evaporates."""
    if spec.bundle.flooded_rows == "auto" and not _has_given_feed(spec):
        return spec.with_values({"refrigerant.recirculation_ratio": 1})
    return spec
