"""The same duty with different tubes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hxdesign._progress import tracked
from hxdesign.errors import HxError, quoted, refuse, suggest
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger, checked, missing_geometry
from hxdesign.rating.rate import result_of
from hxdesign.results.design import Result
from hxdesign.results.record import Record
from hxdesign.sizing.size import choose, require_duty, size
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec
from hxdesign.studies.built import with_feed_rule
from hxdesign.studies.flips import Contender, flips
from hxdesign.studies.variations import one_line
from hxdesign.tubes.catalogue import NAMES, built_in_name, load_tube
from hxdesign.units.fields import name_key
from hxdesign.units.values import to_price

if TYPE_CHECKING:
    import pandas as pd

MAX_TUBES = 100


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
    _batch: Batch | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Comparison(Record):
    name: str
    ranked_by: str
    """area, duty or approach."""
    options: tuple[Option, ...]
    """Best first, with the stand-ins after the others."""
    notes: tuple[str, ...]
    spec: Spec = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for option, record in zip(data["options"], self.options, strict=True):
            del option["error" if record.result else "result"]
            if record.result:
                option["result"] = record.result.to_dict()
        return data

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
            unit = {"area": "m2", "duty": "W", "approach": "K"}[self.ranked_by]
            _, row[f"{self.ranked_by}_low_{unit}"], row[f"{self.ranked_by}_high_{unit}"] = standing(
                result, self.ranked_by
            )
            row |= {"inside": result.tube.inside, "stand_in": option.stand_in}
        return row | {"error": option.error}


def standing(result: Result, measure: str) -> tuple[float, float, float]:
    """The measure that tubes are ranked by, and its least and most over the tube's band."""
    trust = result.trust
    if measure == "approach":
        ends = trust.saturation_temperature_range_K or (None, None)
        least, most = sorted(math.inf if end is None else abs(end - result.water.outlet_temperature_K) for end in ends)
        return result.approach_K, least, most
    if measure == "duty":
        low, high = trust.duty_range_W or (None, None)
        return result.duty_W, low or 0.0, high or math.inf
    # The range is of the area needed; what is built keeps the same spare on top of it.
    low, high = trust.area_range_m2 or (None, None)
    spare = 1 + result.overdesign
    return result.geometry.area_m2, (low or 0.0) * spare, (high or math.inf) * spare


def compare(
    spec: Spec,
    tubes: Iterable[str | Path] | None = None,
    *,
    same_geometry: bool = False,
    prices: Mapping[str, str | float] | None = None,
) -> Comparison:
    """Size the spec's duty with each tube (names or files; all built-ins by default), and rank them.

    With `same_geometry`, rate each in the spec's bundle instead. `prices` maps tube names to costs per length.
    """
    derived, notes = checked(spec), []
    if not same_geometry:
        require_duty(derived)
    elif missing_geometry(spec):
        notes.append(f"The bundle is the one sized for {derived.tube.name}.")
        derived = checked(with_feed_rule(size(spec), spec))
    else:
        Exchanger(spec)
    entries = _entries(derived, tubes)
    costs = _costs(prices or {}, entries)
    options = [
        _option(derived, label, tube, costs.get(label), same_geometry)
        for label, tube in tracked(list(entries.items()), "Comparing")
    ]
    ranked_by = "area" if not same_geometry else "approach" if math.isnan(derived.saturation_temperature) else "duty"
    ranked = _rank(options, ranked_by)
    if same_geometry:
        notes.append("Every tube has the bundle's outer diameter, and keeps its own wall thickness.")
    return Comparison(spec.name, ranked_by, ranked, (*_verdicts(ranked), *notes), spec)


def _entries(derived: Derived, tubes: Iterable[str | Path] | None) -> dict[str, str | Path]:
    """Each tube under a label of its own."""
    if tubes is None:
        usable = [name for name in NAMES if not derived.spec.tube_in_tube or load_tube(name).in_tube]
        tubes = [*usable, *filter(None, [derived.spec.tube.file])]
    listed = [tubes] if isinstance(tubes, str | Path) else list(itertools.islice(tubes, MAX_TUBES + 1))
    if not 0 < len(listed) <= MAX_TUBES:
        raise refuse("has no tubes, or too many", f"name 1 to {MAX_TUBES}", "tubes")
    entries: dict[str, str | Path] = {}
    for given in listed:
        label, tube = load_tube(given).name, built_in_name(given) or Path(given).resolve()
        if tube not in entries.values():
            entries[f"{label} ({given})" if label in entries else label] = tube
    return entries


def _costs(prices: Mapping[str, str | float], entries: Mapping[str, str | Path]) -> dict[str, Any]:
    labels = {name_key(label): label for label in entries}
    costs = {}
    for name, price in prices.items():
        label = labels.get(name_key(built_in_name(name) or name))
        if label is None:
            raise refuse(f"{quoted(name)} is not among the tubes compared", suggest(name, entries), "prices")
        costs[label] = to_price(price)
    return costs


def _option(derived: Derived, label: str, tube: str | Path, price: Any, same_geometry: bool) -> Option:
    spec, definition = derived.spec, load_tube(tube)
    values: dict[str, Any] = {"tube.type": tube}
    note = None
    if tube != (spec.tube.file or spec.tube.type):
        # These describe the spec's own tube. Its diameter, material and inside are asked of every tube.
        own = ("inner_diameter", "conductivity", "outside_factor", "activated", "price", "surface")
        values |= dict.fromkeys(f"tube.{key}" for key in own)
        if same_geometry:
            values["tube.outer_diameter"] = derived.outer_diameter
        if definition.inside_fixed:
            values["tube.inside"] = None
    if price:
        values["tube.price"] = price
    try:
        varied = spec.with_values(values)
        if spec.tube.inside and not spec.tube_in_tube and Derived(varied).inside != spec.tube.inside:
            note = (
                f"cannot have the spec's inside ({spec.tube.inside.label}); it keeps its own, {definition.inside.label}"
            )
        if same_geometry:
            result = result_of(batch := Batch([Exchanger(varied)]))
        else:
            choice = choose(varied).required(with_ways_out=False)
            result, batch = choice.result(), choice.within
        return Option(label, result, note=note, stand_in=result.trust.stand_in, _batch=batch)
    except HxError as error:
        return Option(label, error=one_line(error), note=note)


def _rank(options: list[Option], measure: str) -> tuple[Option, ...]:
    spans = {option.tube: standing(option.result, measure) for option in options if option.result}
    sign = -1 if measure == "duty" else 1
    ranked = sorted(options, key=lambda o: (o.stand_in, sign * spans[o.tube][0]) if o.result else (True, math.inf))
    order = [option.tube for option in ranked if option.result]

    def overlaps(tube: str) -> tuple[str, ...]:
        return tuple(o for o in order if o != tube and spans[o][1] <= spans[tube][2] and spans[tube][1] <= spans[o][2])

    own = [Contender(o.tube, o._batch, measure, spans[o.tube][0]) for o in ranked if o._batch and not o.stand_in]
    causes = {a.label: tuple(flips(a, b)) for a, b in itertools.pairwise(own) if b.label in overlaps(a.label)}
    return tuple(
        replace(o, overlaps=overlaps(o.tube) if o.result else (), flips=causes.get(o.tube, ()), _batch=None)
        for o in ranked
    )


def _verdicts(ranked: tuple[Option, ...]) -> Iterator[str]:
    sound = [option for option in ranked if option.result]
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
    if stand_ins:
        yield (
            f"Stand-ins are listed last, whatever their figures: {', '.join(stand_ins)}. Each has no figures for "
            "this duty, and borrows another tube's curve or another duty's factor."
        )
    currencies = {o.result.geometry.currency for o in sound if o.result and o.result.geometry.currency}
    if len(currencies) > 1:
        yield "The prices are in different currencies, and were not converted."
