"""The same duty with different tubes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from hxdesign._arguments import one_of
from hxdesign._progress import tracked
from hxdesign.errors import HxError, one_line, refuse
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger, checked, missing_geometry
from hxdesign.rating.rate import result_of
from hxdesign.results import money
from hxdesign.results.design import Result
from hxdesign.results.record import Record
from hxdesign.sizing.size import choose, require_duty, size
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec
from hxdesign.studies.built import with_feed_rule
from hxdesign.studies.chiller_compare import ChillerComparison, compare_chiller
from hxdesign.studies.entrants import (
    Prices,
    Tubes,
    approach_range,
    broken_limits,
    entries_of,
    place_of,
    prices_of,
    unbuilt,
    with_results,
    with_tube,
)
from hxdesign.studies.flips import Contender, flips
from hxdesign.tubes.catalogue import load_tube

if TYPE_CHECKING:
    import pandas as pd

RANKINGS = ("area", "cost", "life-cycle")


@dataclass(frozen=True)
class Option:
    """One tube: its result, or the reason that it has none."""

    tube: str
    result: Result | None = None
    error: str | None = None
    note: str | None = None
    overlaps: tuple[str, ...] = ()
    """Tubes whose range overlaps this one's, so that their order is not established."""
    stand_in: bool = False
    """Whether it has no figures of its own for this duty."""
    flips: tuple[str, ...] = ()
    """Assumptions that, each alone and inside its band, would put the next tube ahead of this one."""
    break_even_price: float | None = None
    """Per metre, in the leader's currency: at this price it would cost what the cheapest tube does."""
    _template: str = field(default="", repr=False, compare=False)
    """The error, before its units are chosen."""
    _batch: Batch | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Comparison(Record):
    name: str
    ranked_by: str
    """area, cost, duty or approach."""
    options: tuple[Option, ...]
    """Best first. Stand-ins come after the others, and those that break a limit come last."""
    notes: tuple[str, ...]
    spec: Spec = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return with_results(super().to_dict(), self.options)

    def to_frame(self) -> pd.DataFrame:
        """One row for each tube, in SI."""
        import pandas as pd

        return pd.DataFrame([self._row(option) for option in self.options])

    def _row(self, option: Option) -> dict[str, Any]:
        row: dict[str, Any] = {"tube": option.tube}
        if result := option.result:
            geometry = (
                "tube_count",
                "rows",
                "columns",
                "passes",
                "length_m",
                "area_m2",
                "metal_mass_kg",
                "cost",
                "shell_diameter_m",
            )
            row |= {name: getattr(result.geometry, name) for name in geometry}
            row |= {name: getattr(result, name) for name in ("duty_W", "approach_K", "u_W_m2K", "evidence")}
            row |= {"pressure_drop_Pa": result.water.pressure_drop_Pa, "feed_kg_s": result.refrigerant.feed_kg_s}
            unit = {"area": "_m2", "cost": "", "duty": "_W", "approach": "_K"}[self.ranked_by]
            _, row[f"{self.ranked_by}_low{unit}"], row[f"{self.ranked_by}_high{unit}"] = standing(
                result, self.ranked_by
            )
            row |= {
                "inside": result.tube.inside,
                "stand_in": option.stand_in,
                "break_even_price": option.break_even_price,
            }
        return row | {"error": option.error}


def standing(result: Result, measure: str) -> tuple[float, float, float]:
    """The measure that tubes are ranked by, and its least and most over the tube's band."""
    trust = result.trust
    if measure == "approach":
        least, most = approach_range(result)
        return result.approach_K, least, most
    if measure == "duty":
        low, high = trust.duty_range_W or (None, None)
        return result.duty_W, low or 0.0, high or math.inf
    # The range is of the area needed; what is built keeps the same spare on top of it.
    low, high = trust.area_range_m2 or (None, None)
    spare = 1 + result.overdesign
    value = result.geometry.area_m2 if measure == "area" else money.cost_of(result)
    scale = spare * value / result.geometry.area_m2  # the steel is taken to grow with the tubes
    return value, (low or 0.0) * scale, (high or math.inf) * scale


@overload
def compare(
    spec: Spec, tubes: Tubes = ..., *, same_geometry: bool = ..., prices: Prices = ..., rank_by: str | None = ...
) -> Comparison: ...
@overload
def compare(
    spec: ChillerSpec,
    tubes: Tubes = ...,
    *,
    same_geometry: bool = ...,
    prices: Prices = ...,
    rank_by: str | None = ...,
    vessel: str | None = ...,
) -> ChillerComparison: ...
def compare(
    spec: Spec | ChillerSpec,
    tubes: Tubes = None,
    *,
    same_geometry: bool = False,
    prices: Prices = None,
    rank_by: str | None = None,
    vessel: str | None = None,
) -> Comparison | ChillerComparison:
    """Size the spec's duty with each tube (names or files; all built-ins by default), and rank them.

    With `same_geometry`, rate each in the spec's bundle instead. `prices` maps tube names to costs per length
    or per mass. `rank_by` is "area", "cost" or, for a chiller, "life-cycle". In a chiller each tube is tried in
    either `vessel`, unless one is named.
    """
    one_of(rank_by, "rank_by", None, *RANKINGS)
    one_of(vessel, "vessel", None, *SIDES)
    if isinstance(spec, ChillerSpec):
        return compare_chiller(spec, tubes, same_geometry, prices, rank_by, [vessel] if vessel else SIDES)
    derived, notes = checked(spec), []
    if rank_by == "life-cycle" or vessel:
        raise refuse(
            "needs a whole chiller", "leave it out, or use a spec of 'kind: chiller'", "vessel" if vessel else "rank_by"
        )
    if not same_geometry:
        require_duty(derived)
        if not missing_geometry(spec):
            notes.append("The spec's bundle is set aside, and each tube is sized again. --same-geometry keeps it.")
            derived = checked(spec.with_values(unbuilt(spec)))
    elif missing_geometry(spec):
        notes.append(f"The bundle is the one sized for {derived.tube.name}.")
        derived = checked(with_feed_rule(size(spec), spec))
    else:
        Exchanger(spec)
    entries = entries_of(derived, tubes)
    costs = prices_of(prices, entries)
    options = [
        _option(derived, label, tube, costs.get(label), same_geometry)
        for label, tube in tracked(list(entries.items()), "Comparing")
    ]
    ranked_by = "area" if not same_geometry else "approach" if math.isnan(derived.saturation_temperature) else "duty"
    if (rank_by or spec.objective) == "cost":
        ranked_by = "cost"
        money.require_prices([option.result for option in options if option.result])
    ranked = _with_break_even(_rank(options, ranked_by))
    notes = [*_money_notes(ranked, ranked_by), *notes]
    if same_geometry:
        notes.append("Every tube has the bundle's outer diameter, and keeps its own wall thickness.")
    return Comparison(spec.name, ranked_by, ranked, (*_verdicts(ranked, ranked_by), *notes), spec)


def _option(derived: Derived, label: str, tube: str | Path, price: Any, same_geometry: bool) -> Option:
    spec, definition = derived.spec, load_tube(tube)
    values, note = with_tube(derived, tube, price, same_geometry), None
    try:
        varied = spec.with_values(values)
        if spec.tube.inside and not spec.tube_in_tube and Derived(varied).inside != spec.tube.inside:
            note = f"keeps its own inside, {definition.inside.label}, and not the spec's ({spec.tube.inside.label})"
        if same_geometry:
            result = result_of(batch := Batch([Exchanger(varied)]))
        else:
            choice = choose(varied, with_ways_out=False)
            result, batch = choice.result(), choice.within
        return Option(label, result, note=note, stand_in=result.trust.stand_in, _batch=batch)
    except HxError as error:
        return Option(label, error=one_line(error), note=note, _template=getattr(error, "_template", ""))


def _rank(options: list[Option], measure: str) -> tuple[Option, ...]:
    spans = {option.tube: standing(option.result, measure) for option in options if option.result}
    sign = -1 if measure == "duty" else 1

    def place(option: Option) -> tuple[float, ...]:
        if not option.result:
            return (math.inf,)
        return place_of(option.result, sign * spans[option.tube][0], option.result.geometry.area_m2)

    ranked = sorted(options, key=place)
    order = [option.tube for option in ranked if option.result]

    def overlaps(tube: str) -> tuple[str, ...]:
        return tuple(o for o in order if o != tube and spans[o][1] <= spans[tube][2] and spans[tube][1] <= spans[o][2])

    own = [Contender(o.tube, o._batch, measure, spans[o.tube][0]) for o in ranked if o._batch and not o.stand_in]
    causes = {a.label: tuple(flips(a, b)) for a, b in itertools.pairwise(own) if b.label in overlaps(a.label)}
    return tuple(
        replace(o, overlaps=overlaps(o.tube) if o.result else (), flips=causes.get(o.tube, ()), _batch=None)
        for o in ranked
    )


def _cheapest(ranked: tuple[Option, ...]) -> Option | None:
    """Of those with a price and figures of their own, if their prices can be compared."""
    priced = [(money.cost_of(o.result), o) for o in ranked if o.result and o.result.geometry.cost is not None]
    if len(money.currencies([o.result for _, o in priced if o.result])) > 1:
        return None
    return min(priced, key=lambda pair: (pair[1].stand_in, pair[0]))[1] if priced else None


def _with_break_even(ranked: tuple[Option, ...]) -> tuple[Option, ...]:
    cheapest = _cheapest(ranked)
    if not cheapest or not cheapest.result:
        return ranked
    return tuple(
        replace(o, break_even_price=money.break_even(o.result, cheapest.result)) if o.result else o for o in ranked
    )


def _money_notes(ranked: tuple[Option, ...], measure: str) -> Iterator[str]:
    results = {option.tube: option.result for option in ranked if option.result}
    unpriced = [tube for tube, result in results.items() if result.geometry.cost is None]
    if measure == "cost" and unpriced:
        yield f"These have no price, and follow by area: {', '.join(unpriced)}."
    cheapest = _cheapest(ranked)
    if not cheapest:
        return
    rivals = [o.tube for o in ranked if o.result and o.tube not in unpriced and o.stand_in <= cheapest.stand_in]
    smallest = min(rivals, key=lambda tube: round(results[tube].geometry.area_m2, 6))
    areas, costs = zip(
        *((results[t].geometry.area_m2, money.cost_of(results[t])) for t in (cheapest.tube, smallest)), strict=True
    )
    if areas[0] > 1.0001 * areas[1] and costs[1] > costs[0]:
        yield (
            f"The cheapest tube is not the smallest: {cheapest.tube} needs {100 * (areas[0] / areas[1] - 1):.0f} % "
            f"more area than {smallest}, and costs {100 * (1 - costs[0] / costs[1]):.0f} % less."
        )


def _verdicts(ranked: tuple[Option, ...], measure: str) -> Iterator[str]:
    sound = [option for option in ranked if option.result and not math.isnan(standing(option.result, measure)[0])]
    stand_ins = [option.tube for option in sound if option.stand_in]
    own = [option for option in sound if not option.stand_in]
    if len(own) > 1:
        first = own[0]
        if rivals := [tube for tube in first.overlaps if tube not in stand_ins]:
            yield f"The lead of {first.tube} is not established: its band overlaps that of {', '.join(rivals)}."
        else:
            yield f"The lead of {first.tube} holds over the whole of every band."
    for ahead, behind in itertools.pairwise(own):
        if ahead.flips:
            yield f"{behind.tube} would pass {ahead.tube} within the band of any one of: {'; '.join(ahead.flips)}."
        elif behind.tube in ahead.overlaps:
            yield f"The bands of {ahead.tube} and {behind.tube} overlap, but no one assumption reverses their order."
    if broken := [option.tube for option in ranked if option.result and broken_limits(option.result)]:
        yield f"These break a limit, and rank after those that do not: {', '.join(broken)}."
    if stand_ins:
        yield (
            f"Stand-ins are listed last, whatever their figures: {', '.join(stand_ins)}. Each has no figures for "
            "this duty, and borrows another tube's curve or another duty's factor."
        )
    if len(money.currencies([option.result for option in sound if option.result])) > 1:
        yield "The prices are in different currencies, and were not converted."
