"""Where there is no design: for each single limit or fixed value, the least change that gives one.

A limit's value is read off the table, and a count's off the table that has it free. Other keys are changed by
larger and larger steps, and the step that gives a design is then halved. Sizing the changed spec proves each.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hxdesign._progress import tracked
from hxdesign.checks.limits import RULES, key_of
from hxdesign.errors import HxError, WayOut
from hxdesign.rating.exchanger import checked
from hxdesign.sizing.choice import Choice, design_in, searches
from hxdesign.sizing.search import Objective, Search
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import value_at
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import LONGEST_TUBE
from hxdesign.units.display import rounded

# A value that is read off a table is eased by this share, and then by more, so that it holds as it is printed.
_EASE = 0.003
# In kelvin: a refrigerant further than this from the spec's makes another machine.
_FURTHEST = 15.0
# As a multiple of the spec's: a film that is dry with this much feed needs another cure.
_MOST_FEED = 10
# Steps toward the furthest change, each a third of the next; and halvings of the one that gives a design.
_STEPS = 4
_COUNTS = {"passes": "passes", "rows": "rows", "columns": "columns", "tube_count": "tubes", "circuits": "tubes"}


class Change(NamedTuple):
    key: str
    values: Iterable[Any]
    """To try in turn. The work of finding each is done as it is taken."""
    given: float | None = None
    """The spec's own value, where the first that gives a design is to be halved toward it."""


def ways_out(search: Search) -> tuple[WayOut, ...]:
    changes = [*_of_fixed_values(search.table.derived), *_of_limits(search)]
    found = (_least(search.table.derived.spec, change) for change in tracked(changes, "Seeking ways out"))
    return tuple(filter(None, found))


def _design(spec: Spec, changes: dict[str, Any], objective: Objective | None = None) -> Choice | None:
    with contextlib.suppress(HxError):
        return next(filter(None, map(design_in, searches(checked(spec.with_values(changes)), objective))), None)
    return None


def _proof(spec: Spec, key: str, value: Any) -> WayOut | None:
    if not (choice := _design(spec, {key: value})):
        return None
    exchanger, solution = choice.within.exchangers[0], choice.within.solution
    if key == exchanger.saturation_key and solution.coldest_surface[0] < exchanger.liquid.freezing_point:
        return None
    passes = exchanger.layout.passes if exchanger.layout else 1
    return WayOut(key, value, exchanger.tube_count, passes, float(solution.case.tubes.length[0]))


def _least(spec: Spec, change: Change) -> WayOut | None:
    short = change.given
    for value in change.values:
        if way := _proof(spec, change.key, value):
            break
        short = None if short is None else value
    else:
        return None
    for _ in range(_STEPS if short is not None else 0):
        assert short is not None
        between = _plain(change.key, (short + way.value) / 2, up=way.value > short)
        if between == way.value:
            break
        way, short = (nearer, short) if (nearer := _proof(spec, change.key, between)) else (way, between)
    return way


def _plain(key: str, value: float, up: bool) -> float:
    """As it would be typed."""
    if key.endswith("rows"):
        return math.ceil(value)
    if key.endswith(("approach", "temperature")):
        return round(value, 2)
    return rounded(value, 4 if key.endswith("pressure") else 3, up) if value > 0 else 0.0


def _toward(key: str, given: float, furthest: float) -> Change:
    steps = (given + (furthest - given) / 3**power for power in reversed(range(_STEPS)))
    return Change(key, dict.fromkeys(_plain(key, value, furthest > given) for value in steps), given)


def _of_fixed_values(derived: Derived) -> Iterator[Change]:
    spec, key = derived.spec, derived.saturation_key
    if derived.length or spec.limits.stock_lengths:
        yield from _other_length(derived)
    section = "tube_in_tube" if spec.tube_in_tube else "bundle"
    for name in _COUNTS:
        if given := value_at(spec, f"{section}.{name}"):
            yield Change(f"{section}.{name}", _other_count(spec, f"{section}.{name}", given))
    furthest = derived.saturation_temperature - derived.sign * _FURTHEST
    by_key = {"approach": abs(derived.balance.outlet - furthest), "saturation_temperature": furthest}
    by_key["saturation_pressure"] = float(derived.refrigerant.value("pressure", furthest))
    yield _toward(key, derived.stated(key), by_key[key.partition(".")[2]])
    if ratio := spec.refrigerant.recirculation_ratio:
        yield _toward("refrigerant.recirculation_ratio", ratio, _MOST_FEED * ratio)
    elif spec.refrigerant.feed_flow:
        yield _toward("refrigerant.feed_flow", derived.feed, _MOST_FEED * derived.feed)
    if (ratio or spec.refrigerant.feed_flow) and not spec.tube_in_tube and spec.bundle.flooded_rows != "all":
        yield from _more_flooded(spec)
    if spec.limits.overdesign:
        yield _toward("limits.overdesign", spec.limits.overdesign, 0)
    if asked := spec.refrigerant.subcooling:
        yield _toward("refrigerant.subcooling", asked, asked / 4)


def _other_length(derived: Derived) -> Iterator[Change]:
    key = derived.length_key if derived.length else "limits.stock_lengths"
    stock = np.array([derived.length] if derived.length else derived.spec.limits.stock_lengths)
    freed = {key: None, "limits.max_length": derived.spec.limits.max_length or LONGEST_TUBE}

    def distance(values: dict[str, Any]) -> Any:
        return np.exp(np.abs(np.log(values["max_length"] / stock[:, None])).min(0))

    if choice := _design(derived.spec, freed, distance):
        length = float(choice.within.asked.tubes.length[0])
        given = float(stock[np.abs(stock - length).argmin()])
        yield Change(key, dict.fromkeys((_plain(key, length, up=True), length)), given if length < given else None)


def _more_flooded(spec: Spec) -> Iterator[Change]:
    key, given = "bundle.flooded_rows", spec.bundle.flooded_rows
    if isinstance(given, int) and (choice := _design(spec, {key: "auto"})):
        rows = int(choice.search.table.candidates.flooded_rows[choice.index])
        yield Change(key, [rows] * (rows > given), given)
    else:
        yield Change(key, ["all"])


def _other_count(spec: Spec, key: str, given: int) -> Iterator[int]:
    name = _COUNTS[key.partition(".")[2]]
    if choice := _design(spec, {key: None}, lambda values: 1.0 + np.abs(values[name] - given)):
        yield int(choice.search.table.measures()[name][choice.index])


def _of_limits(search: Search) -> Iterator[Change]:
    spec, values = search.table.derived.spec, search.table.measures()
    for name in RULES:
        limit = getattr(search.bounds, name)
        if name not in values or name in ("overdesign", "subcooling") or math.isnan(limit):
            continue
        key = key_of(spec, name, limit)
        if name == "wetting_margin":
            yield Change(key, (margin - 1 for margin in _eased(search, name, "wetting") if margin >= 1))
            yield Change("limits.allow_dryout", [True])
        else:
            yield Change(key, _eased(search, name, name))


def _eased(search: Search, limit: str, measure: str) -> Iterator[float]:
    """The limit's value at the candidate that asks least of it, with more and more to spare."""
    sign = -1 if RULES[limit].is_minimum else 1
    # A measure that is not yet known counts as the least, so that some candidate is solved for it.
    freed = search.without(limit, lambda values: np.nan_to_num(values[measure] ** sign, nan=0, posinf=0))
    if (index := freed.run()) is not None and 0 < (value := float(search.table.measures()[measure][index])) < math.inf:
        yield from (rounded(value * (1 + sign * _EASE * 3**power), 3, up=sign > 0) for power in range(_STEPS - 1))
