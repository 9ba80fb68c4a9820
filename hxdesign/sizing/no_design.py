"""What is said where there is no design.

A message is written as a template, with its quantities and keys marked, so that it can be shown in any units.
"""

from __future__ import annotations

from dataclasses import replace

from hxdesign.checks.limits import breach
from hxdesign.errors import HxError, NoDesignError, WayOut, mark_key
from hxdesign.rating.batch import Batch
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Result
from hxdesign.sizing.choice import limit_name
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import by_side
from hxdesign.units.display import for_errors, mark
from hxdesign.units.kinds import duty_kind

NEAREST = "No design meets the limits. In the nearest, "
# A film has collapsed if it does less than this share of its duty, and more than this share of it is dry.
_COLLAPSED = 0.5
# These keys hold lists, but a way out gives each a single quantity.
_KINDS_OF_LISTS = {"limits.stock_lengths": "length", "vessel.shell": "diameter"}


def no_design(
    derived: Derived, rating: Batch | HxError | None, ways: tuple[WayOut, ...] | None, is_exhaustive: bool
) -> NoDesignError:
    """Return the error that says why there is no design, and what would give one.

    `rating` is that of the nearest candidate, or why it could not be rated, or None if no candidate can be built.
    `ways` is None if no ways out were sought.
    """
    if isinstance(rating, Batch):
        nearest = result_of(rating)
        broken = tuple(limit_name(derived, limit.name) for limit in nearest.limits if not limit.met)
        lines = [_why_nearest_fails(derived, nearest)]
    else:
        nearest = None
        broken = ()
        reason = rating or "No bundle can be laid out as the spec asks."
        lines = [f"No design can do this duty. {reason}"]

    if "wetting_margin" in broken and derived.spec.bundle.flooded_rows == "auto" and not is_exhaustive:
        lines.append(
            "One tube more can wet a film over a pool, so a design may have been missed. --exhaustive tries all."
        )
    if ways:
        lines.append("Each of these changes alone gives a design:")
        lines.extend(f"  {describe(way)}" for way in ways)
    elif ways is not None:
        lines.append("No change of a single limit or fixed value was found that gives a design.")
    return refusal("\n".join(lines), broken, nearest, ways or ())


def refusal(
    template: str, limits: tuple[str, ...] = (), nearest: Result | None = None, ways: tuple[WayOut, ...] = ()
) -> NoDesignError:
    """Return a NoDesignError that keeps its template. The nearest design keeps it too, for its report to show."""
    if nearest:
        nearest = replace(nearest, _no_design=template)
    error = NoDesignError(for_errors().render(template), limits, nearest, ways)
    error._template = template
    return error


def kind_of_way(way: WayOut) -> str | None:
    """Return the kind of quantity that a way out changes, or None if its value is no quantity."""
    _, key = by_side(way.key)
    return _KINDS_OF_LISTS.get(key) or key_kind(key)


def describe(way: WayOut) -> str:
    """Return the template of one line, with the changed key and the design that it gives."""
    kind = kind_of_way(way)
    value = mark(way.value, kind) if kind else str(way.value).lower()
    passes = "1 pass" if way.passes == 1 else f"{way.passes} passes"
    return f"{mark_key(way.key)}: {value} ({way.tube_count} tubes of {mark(way.length_m, 'length')}, {passes})"


def _why_nearest_fails(derived: Derived, nearest: Result) -> str:
    """Name each limit that the nearest design breaks, and by how much."""
    reasons = []
    for limit in nearest.limits:
        if limit.met:
            continue
        if limit.name == "overdesign":
            reasons.append(_shortfall(derived, nearest))
        else:
            reasons.append(f"the {breach(nearest.spec, limit.name, limit.value, limit.limit)}")
    text = f"{NEAREST}{'; and '.join(reasons)}."

    ratio = derived.spec.refrigerant.recirculation_ratio
    has_lost_duty = nearest.duty_W < _COLLAPSED * derived.balance.duty
    if ratio and has_lost_duty and nearest.refrigerant.dryout_fraction > _COLLAPSED:
        text += " Its duty is so low because a recirculation ratio ties the feed to what a drying film evaporates."
    return text


def _shortfall(derived: Derived, nearest: Result) -> str:
    """Say how far the nearest design is from its duty, in terms of the length that holds it back."""
    kind = duty_kind(nearest.kind)
    length = nearest.geometry.length_m
    if derived.length:
        which = "the given"
    elif length <= derived.max_length:
        which = "the longest"
    else:
        which = "that"
    text = f"the duty is {mark(nearest.duty_W, kind)} at {which} length of {mark(length, 'length')}"
    if nearest.required and nearest.required.area_m2 is None:
        return f"{text}, and no longer tube would reach {mark(nearest.required.duty_W, kind)}"

    text += f", an overdesign of {mark(nearest.overdesign, 'fraction')}"
    if derived.spec.limits.overdesign:
        text += f" where {mark(derived.spec.limits.overdesign, 'fraction')} is asked"
    key = mark_key("limits.stock_lengths") if limit_name(derived, "overdesign") == "stock_lengths" else "length"
    return f"{text} ({key})"
