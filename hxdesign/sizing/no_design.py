"""What is said where there is no design."""

from __future__ import annotations

from dataclasses import replace

from hxdesign.checks.limits import breach
from hxdesign.errors import HxError, NoDesignError, WayOut, mark_key
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Result
from hxdesign.sizing.choice import Choice, limit_name
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import by_side
from hxdesign.units.display import for_errors, mark
from hxdesign.units.kinds import duty_kind

# A film has collapsed if it does less than this share of its duty, and more than this share of it is dry.
_COLLAPSED = 0.5
NEAREST = "No design meets the limits. In the nearest, "


def no_design(found: Choice, ways: tuple[WayOut, ...] | None) -> NoDesignError:
    """`found` is the nearest. `ways` is None if none were sought."""
    derived, nearest = found.search.table.derived, result_of(found.batch) if found.batch else None
    template = _why_not(derived, nearest, found.failure)
    if ways:
        template += "\nEach of these changes alone gives a design:" + "".join(f"\n  {describe(way)}" for way in ways)
    elif ways is not None:
        template += "\nNo change of a single limit or fixed value was found that gives a design."
    broken = [limit_name(derived, limit.name) for limit in nearest.limits if not limit.met] if nearest else []
    return refusal(template, tuple(broken), nearest, ways or ())


def refusal(
    template: str, limits: tuple[str, ...] = (), nearest: Result | None = None, ways: tuple[WayOut, ...] = ()
) -> NoDesignError:
    nearest = nearest and replace(nearest, _no_design=template)
    error = NoDesignError(for_errors().render(template), limits, nearest, ways)
    error._template = template
    return error


def kind_of_way(way: WayOut) -> str | None:
    return {"limits.stock_lengths": "length", "vessel.shell": "diameter"}.get(key := by_side(way.key)[1]) or key_kind(
        key
    )


def describe(way: WayOut) -> str:
    value = mark(way.value, kind) if (kind := kind_of_way(way)) else str(way.value).lower()
    passes = f"{way.passes} pass{'es' * (way.passes > 1)}"
    return f"{mark_key(way.key)}: {value} ({way.tube_count} tubes of {mark(way.length_m, 'length')}, {passes})"


def _why_not(derived: Derived, nearest: Result | None, failure: HxError | None) -> str:
    if nearest is None:
        return f"No design can do this duty. {failure or 'No bundle can be laid out as the spec asks.'}"
    reasons = [
        _shortfall(derived, nearest)
        if limit.name == "overdesign"
        else f"the {breach(nearest.spec, limit.name, limit.value, limit.limit)}"
        for limit in nearest.limits
        if not limit.met
    ]
    text = f"{NEAREST}{'; and '.join(reasons)}."
    ratio, asked = derived.spec.refrigerant.recirculation_ratio, derived.balance.duty
    if ratio and nearest.duty_W < _COLLAPSED * asked and nearest.refrigerant.dryout_fraction > _COLLAPSED:
        text += " Its duty is so low because a recirculation ratio ties the feed to what a drying film evaporates."
    return text


def _shortfall(derived: Derived, nearest: Result) -> str:
    kind, built = duty_kind(nearest.kind), nearest.geometry.length_m
    which = "the given" if derived.length else "the longest" if built <= derived.max_length else "that"
    text = f"the duty is {mark(nearest.duty_W, kind)} at {which} length of {mark(built, 'length')}"
    if nearest.required and nearest.required.area_m2 is None:
        return f"{text}, and no longer tube would reach {mark(nearest.required.duty_W, kind)}"
    key = mark_key("limits.stock_lengths") if limit_name(derived, "overdesign") == "stock_lengths" else "length"
    asked = derived.spec.limits.overdesign
    wanted = f" where {mark(asked, 'fraction')} is asked" if asked else ""
    return f"{text}, an overdesign of {mark(nearest.overdesign, 'fraction')}{wanted} ({key})"
