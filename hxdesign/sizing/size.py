"""Sizing: the least tube area, or other objective, that does the duty within the limits."""

from __future__ import annotations

import math

from hxdesign.errors import Problem
from hxdesign.rating.exchanger import checked, require_spec
from hxdesign.results.design import Result
from hxdesign.sizing.choice import Choice, design_in, rated, searches
from hxdesign.sizing.no_design import no_design
from hxdesign.sizing.search import Objective
from hxdesign.sizing.stock import best_in_stock
from hxdesign.sizing.ways_out import ways_out
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FEED_KEYS, value_at
from hxdesign.spec.model import Spec, located


def size(spec: Spec, exhaustive: bool = False) -> Result:
    return choose(spec, with_ways_out=True, exhaustive=exhaustive).result()


def choose(spec: Spec, objective: Objective | None = None, *, with_ways_out: bool, exhaustive: bool = False) -> Choice:
    """`objective` is made least in place of the spec's own. Raises NoDesignError."""
    require_spec(spec)
    spec = spec.with_values({"vessel.built": None})
    if not spec.limits.stock_bundles:
        return _choice(spec, objective, with_ways_out, exhaustive)
    return best_in_stock(spec, lambda stocked: _choice(stocked, objective, False, exhaustive))


def _choice(spec: Spec, objective: Objective | None, with_ways_out: bool, exhaustive: bool) -> Choice:
    derived = checked(with_pool_fed(spec))
    require_duty(derived)
    if spec.objective == "cost" and not derived.price:
        raise located(spec, Problem("needs a price", "add tube.price, like '3 USD/ft' or '6.5 USD/lb'", "objective"))
    # With a given feed, one tube more can wet or starve a film, so no neighbour can vouch that there is no design.
    falls_back = isinstance(spec.bundle.flooded_rows, int) and any(value_at(spec, key) for key in FEED_KEYS)
    first = None
    for is_exhaustive in dict.fromkeys((exhaustive, exhaustive or falls_back)):
        for search in searches(derived, objective, is_exhaustive):
            if choice := design_in(search):
                return choice
        first = first or search
    assert first
    index = search.nearest()
    nearest = Choice(search) if index is None else rated(search, index)
    if nearest.is_within:
        return nearest
    raise no_design(nearest, ways_out(first) if with_ways_out else None)


def with_pool_fed(spec: Spec) -> Spec:
    """A pool is chosen to take the place of a pump, so with no feed given the film gets only what evaporates."""
    is_free = spec.bundle.flooded_rows == "auto" and not any(value_at(spec, key) for key in FEED_KEYS)
    return spec.with_values({"refrigerant.recirculation_ratio": 1}) if is_free else spec


def require_duty(derived: Derived) -> None:
    fixes = {
        "duty": (derived.balance.duty, "add it, or give both the water's flow and outlet temperature"),
        derived.saturation_key: (derived.saturation_temperature, "add it, or the approach, or the saturation pressure"),
    }
    if problems := [Problem("is needed to size", fix, key) for key, (value, fix) in fixes.items() if math.isnan(value)]:
        raise located(derived.spec, *problems)
