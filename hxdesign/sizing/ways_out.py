"""Where there is no design: the least change of each single limit or fixed value that gives one.

Every offer is rated, with the changed spec's limits. One that holds came from a brief search, so while there is work
to spare, smaller changes of its key are sized in full.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from hxdesign._progress import tracked
from hxdesign.checks.limits import SLACK, Bounds
from hxdesign.errors import HxError, WayOut, mark_key
from hxdesign.rating.batch import vessels_of
from hxdesign.rating.exchanger import Exchanger, case_of, checked
from hxdesign.sizing.offers import Offer, does_duty, offers, rounded
from hxdesign.sizing.search import Search
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import solve
from hxdesign.solver.bundle import at_own_feed
from hxdesign.solver.march import COARSE_TOLERANCE
from hxdesign.spec.chiller import key_kind
from hxdesign.spec.editing import value_at
from hxdesign.spec.model import Spec
from hxdesign.units.display import mark

_TOLERANCE, _VAST_TOLERANCE = 1e-6, 1e-4
# A round bundle of more tubes than this is too dear to rate a second time.
_DEAR = 15_000
# A coarse duty may be high by this factor.
_COARSE_DUTY = 1.002
# No smaller change is sized that is expected to take the cells swept, in all, past this.
_WORK = 7e6
# The first that is sized, as a share of the change; how many are; and the share of the change that is worth one.
_FIRST_SHARE, _PROBES, _WORTHWHILE = 0.85, 5, 0.08
# Values closer than this, in kelvin or as a share of themselves, are the same change.
_SAME_TEMPERATURE, _SAME_VALUE = 0.025, 0.012
_TEMPERATURES = ("refrigerant.approach", "refrigerant.saturation_temperature")
# Sizes a spec. Returns the geometry of its design, if it has one, and the work done.
Sizer = Callable[[Spec], tuple[dict[str, float] | None, float]]


def ways_out(search: Search) -> Iterator[WayOut | None]:
    """For one key after another, since the search may meanwhile come upon a design."""
    return (_first_that_holds(search, each) for each in tracked(offers(search), "Seeking ways out"))


def tightened(search: Search, ways: list[WayOut], sizer: Sizer) -> tuple[WayOut, ...]:
    """Each moved towards the spec's own value, by bisection, as far as sizing still finds a design."""
    work = latest = search.trials.work
    found = []
    for way in tracked(ways, "Seeking smaller changes"):
        given = short = _given(search, way)
        enough = way.value
        for count in range(0 if math.isnan(given) else _PROBES):
            value = short + (0.5 if count else _FIRST_SHARE) * (enough - short)
            if isinstance(enough, int):
                value = math.floor(value) if enough > short else math.ceil(value)
            if work + latest > _WORK or not _is_worth_sizing(way.key, value, given, short, enough):
                break
            geometry = None
            with contextlib.suppress(HxError):
                geometry, latest = sizer(search.candidates.derived.spec.with_values({way.key: value}))
                work += latest
            offer = Offer(way.key, _with_spare(way.key, value, up=enough > short), geometry or {})
            if geometry and (nearer := _first_that_holds(search, [offer])):
                way, enough = nearer, value
            else:
                short = value
        found.append(way)
    return tuple(found)


def _given(search: Search, way: WayOut) -> float:
    """What the spec has for that key, itself or by default; NaN where it is no number."""
    value = value_at(search.candidates.derived.spec, way.key)
    if way.key == "limits.stock_lengths":
        return float(min(value, key=lambda length: abs(length - way.value)))
    if isinstance(way.value, bool) or not isinstance(value, int | float):
        return float(getattr(search.bounds, way.key.partition(".")[2], math.nan))
    return value


def _is_worth_sizing(key: str, value: float, given: float, short: float, enough: float) -> bool:
    """Between a value that is `short` of a design and one that is `enough`."""
    if isinstance(enough, int):
        return value != short
    same = _SAME_TEMPERATURE if key in _TEMPERATURES else _SAME_VALUE * value
    if key == "refrigerant.saturation_pressure":  # it moves about 3 % a kelvin
        same *= 0.1
    return abs(enough - value) > max(same, _WORTHWHILE * abs(enough - given))


def _with_spare(key: str, value: float, up: bool) -> float:
    """So that it holds as it is printed, in any units."""
    if isinstance(value, int):
        return value
    if key in _TEMPERATURES:
        return round(value + (0.01 if up else -0.01), 2)
    return value * (1.0006 if up else 0.9994) if key == "refrigerant.saturation_pressure" else rounded(value, up)


def describe(way: WayOut) -> str:
    kind = {"limits.stock_lengths": "length", "vessel.shell": "diameter"}.get(way.key) or key_kind(way.key)
    value = mark(way.value, kind) if kind else "true"
    passes = f"{way.passes} pass{'es' * (way.passes > 1)}"
    return f"{mark_key(way.key)}: {value} ({way.tube_count} tubes of {mark(way.length_m, 'length')}, {passes})"


def _first_that_holds(search: Search, tried: Iterable[Offer]) -> WayOut | None:
    with contextlib.suppress(HxError), np.errstate(all="ignore"):
        for offer in tried:
            with contextlib.suppress(HxError):
                if way := _rated(search, offer):
                    return way
            if offer.geometry.get("bundle.tube_count", 0) > _DEAR:
                break
    return None


def _rated(search: Search, offer: Offer) -> WayOut | None:
    changed = search.candidates.derived.spec.with_values({offer.key: offer.value})
    derived = checked(changed)
    bounds = Bounds.for_sizing(derived) if math.isfinite(search.bounds.max_aspect_ratio) else Bounds.of(derived)
    exchanger = Exchanger(changed.with_values(offer.geometry))
    case = case_of([exchanger])
    load, tubes = case.load, case.tubes
    shortest = case
    # A ratio is held at the feed of a duty that the exchanger is then shown to pass, so what holds there holds.
    if case.tube_map and np.isfinite(case.supply.recirculation_ratio[0]):
        shortest, duty = at_own_feed(case, load.duty * (1 + SLACK)), load.duty
        if np.isfinite(bounds.wetting_margin) and not case.is_scarce:
            duty = np.fmax(duty, solve(case.coarse(), COARSE_TOLERANCE).duty / _COARSE_DUTY)
        case = at_own_feed(case, duty * (1 + SLACK)).given(duty=duty)
    tolerance = _VAST_TOLERANCE if case.is_vast else _TOLERANCE
    solution = solve(case, tolerance)
    if not does_duty(solution)[0] or solution.coldest_surface[0] < _ice(search, offer):
        return None
    vessels = vessels_of([exchanger], solution)
    measures = vessels.applied_to(solution.measures()) if vessels else solution.measures()
    if any(used[0] > 1 + 10 * SLACK for used in bounds.usage(measures).values()):
        return None
    if spare := changed.limits.overdesign:
        if isinstance(solution, BundleSolution) and derived.evaporator and np.isnan(case.supply.feed[0]):
            shortest = case.given(feed=solution.state.feed)
        if not does_duty(solve(shortest.given(length=tubes.length / (1 + spare)), tolerance))[0]:
            return None
    passes = int(offer.geometry.get("bundle.passes", 1))
    return WayOut(
        offer.key, offer.value, int(tubes.tube_count[0]) + changed.bundle.plugged_tubes, passes, float(tubes.length[0])
    )


def _ice(search: Search, offer: Offer) -> float:
    """A colder refrigerant is no way out if it freezes the wall."""
    derived = search.candidates.derived
    return derived.liquid.freezing_point if offer.key == derived.saturation_key else 0
