"""Where there is no design: for each single limit or fixed value, the least change that gives one.

A limit's value is read off the table, and a count's off the table that has it free. Other keys are changed by
larger and larger steps, and the step that gives a design is then halved. Sizing the changed spec proves each.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import tracked
from hxdesign.checks.limits import RULES, key_of
from hxdesign.errors import HxError, WayOut
from hxdesign.rating.exchanger import checked
from hxdesign.sizing.candidates import Measures
from hxdesign.sizing.choice import Choice, find_design
from hxdesign.sizing.search import Objective, Search
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import value_at
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import LONGEST_TUBE
from hxdesign.units.display import rounded

# A value that is read off a table is eased by each of these shares in turn, until it holds as it is printed.
_EASINGS = (0.003, 0.009, 0.027)
# Other keys are moved by the furthest change over each of these in turn. The step that works is halved this often.
_STEP_DIVISORS = (27, 9, 3, 1)
_HALVINGS = 4
# A saturation temperature more than this many kelvin from the spec's would make another machine.
_FURTHEST_SATURATION = 15.0
# A film that is dry with this many times the spec's feed needs another cure.
_MOST_FEED = 10
# The subcooling is lowered to no less than this share of the spec's.
_LEAST_SUBCOOLING = 0.25
# A way out has this many figures. A pressure has more, since a small share of it moves the saturation a long way.
_FIGURES = 3
_PRESSURE_FIGURES = 4
_KELVIN_DECIMALS = 2
# These are the counts that a spec can fix, each with its name among the table's measures.
_COUNTS = {"passes": "passes", "rows": "rows", "columns": "columns", "tube_count": "tubes", "circuits": "tubes"}


class Change(NamedTuple):
    """One key, and the values of it that are worth trying."""

    key: str
    values: Iterable[Any]
    """These are tried in turn. Finding one may take a search, so that is put off until it is wanted."""
    halve_toward: float | None = None
    """This is the spec's own value, if something between it and the first value that works may work too."""


def ways_out(search: Search) -> tuple[WayOut, ...]:
    """Return the ways out for the spec of a search that found no design."""
    derived = search.table.derived
    changes = [*_changes_of_fixed_values(derived), *_changes_of_limits(search)]
    ways = [_least_change(derived.spec, change) for change in tracked(changes, "Seeking ways out")]
    return tuple(way for way in ways if way)


def _least_change(spec: Spec, change: Change) -> WayOut | None:
    """Try the values in turn, and return the way out that the first to give a design leads to."""
    values = change.values if change.halve_toward is None else _halved(spec, change, change.halve_toward)
    ways = (_prove(spec, change.key, value) for value in values)
    return next(filter(None, ways), None)


def _halved(spec: Spec, change: Change, failed: float) -> list[float]:
    """Bisect between the first value that gives a design and the one before. Return those that do, the nearest first.

    It is only asked whether each has some design, which is much quicker to find than the best.
    """
    for value in change.values:
        if _prove(spec, change.key, value, _all_alike):
            break
        failed = value
    else:
        return []
    working = [value]
    for _ in range(_HALVINGS):
        middle = _as_typed(change.key, (failed + working[0]) / 2, up=working[0] > failed)
        if middle == working[0]:
            break
        if _prove(spec, change.key, middle, _all_alike):
            working.insert(0, middle)
        else:
            failed = middle
    return working


def _all_alike(measures: Measures) -> Array:
    return np.ones(len(measures["tubes"]))


def _prove(spec: Spec, key: str, value: Any, objective: Objective | None = None) -> WayOut | None:
    """Size the spec with this one change. A colder refrigerant is no way out if it would freeze the water."""
    choice = _design_with(spec, {key: value}, objective)
    if not choice:
        return None
    exchanger = choice.rating.exchangers[0]
    solution = choice.rating.solution
    if key == exchanger.saturation_key and solution.coldest_surface[0] < exchanger.liquid.freezing_point:
        return None
    passes = exchanger.layout.passes if exchanger.layout else 1
    return WayOut(key, value, exchanger.tube_count, passes, float(solution.case.tubes.length[0]))


def _design_with(spec: Spec, values: dict[str, Any], objective: Objective | None = None) -> Choice | None:
    """Return the quick search's design for the changed spec, or None if it has none or is no longer valid.

    With an `objective`, it is any design that makes that least.
    """
    try:
        outcome = find_design(checked(spec.with_values(values)), objective, breaks_ties=objective is None)
    except HxError:
        return None
    return outcome if isinstance(outcome, Choice) else None


def _as_typed(key: str, value: float, up: bool) -> float:
    """Round a value as a user would type it, so that what is proved is what is printed."""
    if key.endswith("rows"):
        return math.ceil(value)
    if key.endswith(("approach", "temperature")):
        return round(value, _KELVIN_DECIMALS)
    if value > 0:
        return rounded(value, _PRESSURE_FIGURES if key.endswith("pressure") else _FIGURES, up)
    return 0.0


def _without_repeats(values: Iterable[float]) -> list[float]:
    return list(dict.fromkeys(values))


def _changes_of_fixed_values(derived: Derived) -> Iterator[Change]:
    """Yield a change for each value that the spec fixes, in the order in which the ways out are shown."""
    spec = derived.spec
    refrigerant = spec.refrigerant
    if derived.length or spec.limits.stock_lengths:
        yield from _other_length(derived)

    section = "tube_in_tube" if spec.tube_in_tube else "bundle"
    for name, measure in _COUNTS.items():
        key = f"{section}.{name}"
        if value_at(spec, key):
            yield Change(key, _nearest_count(spec, key, measure))

    yield _further_saturation(derived)

    ratio = refrigerant.recirculation_ratio
    if ratio:
        yield _in_steps("refrigerant.recirculation_ratio", ratio, _MOST_FEED * ratio)
    elif refrigerant.feed_flow:
        yield _in_steps("refrigerant.feed_flow", derived.feed, _MOST_FEED * derived.feed)
    if (ratio or refrigerant.feed_flow) and not spec.tube_in_tube and spec.bundle.flooded_rows != "all":
        yield _deeper_pool(spec)

    if spec.limits.overdesign:
        yield _in_steps("limits.overdesign", spec.limits.overdesign, 0)
    if refrigerant.subcooling:
        yield _in_steps("refrigerant.subcooling", refrigerant.subcooling, _LEAST_SUBCOOLING * refrigerant.subcooling)


def _in_steps(key: str, given: float, furthest: float) -> Change:
    """Move a value from the spec's toward the furthest, by larger and larger steps."""
    steps = [given + (furthest - given) / divisor for divisor in _STEP_DIVISORS]
    values = [_as_typed(key, value, up=furthest > given) for value in steps]
    return Change(key, _without_repeats(values), halve_toward=given)


def _further_saturation(derived: Derived) -> Change:
    """Move the refrigerant's temperature away from the water's, by whichever key the spec states it with."""
    key = derived.saturation_key
    temperature = derived.saturation_temperature - derived.sign * _FURTHEST_SATURATION
    if key.endswith("approach"):
        furthest = abs(derived.balance.outlet - temperature)
    elif key.endswith("pressure"):
        furthest = float(derived.refrigerant.value("pressure", temperature))
    else:
        furthest = temperature
    return _in_steps(key, derived.stated(key), furthest)


def _other_length(derived: Derived) -> Iterator[Change]:
    """Free the length, and seek the design whose length is nearest to one that the spec allows."""
    limits = derived.spec.limits
    key = derived.length_key if derived.length else "limits.stock_lengths"
    allowed = np.array([derived.length] if derived.length else limits.stock_lengths)

    def ratio_to_nearest_allowed(measures: Measures) -> Array:
        log_ratios = np.abs(np.log(measures["max_length"] / allowed[:, None]))
        return np.asarray(np.exp(log_ratios.min(axis=0)))

    freed = {key: None, "limits.max_length": limits.max_length or LONGEST_TUBE}
    choice = _design_with(derived.spec, freed, ratio_to_nearest_allowed)
    if not choice:
        return
    length = float(choice.rating.asked.tubes.length[0])
    given = float(allowed[np.abs(allowed - length).argmin()])
    values = _without_repeats([_as_typed(key, length, up=True), length])
    # That design is as short as it can be. If it is shorter than the spec's, it may also do with some length to spare.
    yield Change(key, values, halve_toward=given if length < given else None)


def _deeper_pool(spec: Spec) -> Change:
    """Try the depth that `auto` would choose. If no pool can wet the film, try flooding the whole bundle."""
    key = "bundle.flooded_rows"
    given = spec.bundle.flooded_rows
    if isinstance(given, int):
        choice = _design_with(spec, {key: "auto"})
        if choice:
            rows = int(choice.search.table.candidates.flooded_rows[choice.index])
            return Change(key, [rows] if rows > given else [], halve_toward=given)
    return Change(key, ["all"])


def _nearest_count(spec: Spec, key: str, measure: str) -> Iterator[int]:
    """Free a count, and yield the one nearest to the spec's that has a design, if any has."""
    given = value_at(spec, key)

    def distance(measures: Measures) -> Array:
        # An objective must be above zero.
        return np.asarray(1.0 + np.abs(measures[measure] - given))

    choice = _design_with(spec, {key: None}, distance)
    if choice:
        yield int(choice.search.table.measures()[measure][choice.index])


def _changes_of_limits(search: Search) -> Iterator[Change]:
    """Yield a change for each limit that applies. The overdesign and the subcooling are changed as fixed values."""
    measures = search.table.measures()
    for name in RULES:
        limit = getattr(search.bounds, name)
        if name not in measures or name in ("overdesign", "subcooling") or math.isnan(limit):
            continue
        key = key_of(search.table.derived.spec, name, limit)
        if name == "wetting_margin":
            # A margin can be negative and an objective cannot, so it is the wetting that is eased.
            wettings = _eased(search, name, measure="wetting")
            yield Change(key, (wetting - 1 for wetting in wettings if wetting >= 1))
            yield Change("limits.allow_dryout", [True])
        else:
            yield Change(key, _eased(search, name, measure=name))


def _eased(search: Search, limit: str, measure: str) -> Iterator[float]:
    """Lift a limit, find the candidate that asks least of it, and yield its measure with more and more to spare."""
    sign = -1 if RULES[limit].is_minimum else 1

    def demand(measures: Measures) -> Array:
        # A measure that is not yet known counts as the least, so that some candidate is solved for it.
        return np.asarray(np.nan_to_num(measures[measure] ** sign, nan=0, posinf=0))

    index = replace(search.without(limit), objective=demand, breaks_ties=False).run()
    if index is None:
        return
    value = float(search.table.measures()[measure][index])
    if 0 < value < math.inf:
        for easing in _EASINGS:
            yield rounded(value * (1 + sign * easing), _FIGURES, up=sign > 0)
