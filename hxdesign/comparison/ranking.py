"""The order of a comparison's options."""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

from hxdesign.comparison.flips import Contender, flips
from hxdesign.comparison.options import ChillerOption, Option, standing
from hxdesign.results import money
from hxdesign.results.design import Result


def broken_limits(design: Result) -> list[str]:
    """The limits that the hardware breaks. A retubed bundle is ranked on its duty, so lacking some is no breach."""
    return [limit.name for limit in design.limits if not limit.met and limit.name not in ("overdesign", "subcooling")]


def place_of(design: Result, value: float, otherwise: float) -> tuple[float, ...]:
    """A design's place in a ranking by `value`, which is NaN for a tube with no price."""
    is_unknown = math.isnan(value)
    return bool(broken_limits(design)), design.trust.stand_in, is_unknown, otherwise if is_unknown else value


def ranked(options: list[Option], measure: str) -> tuple[Option, ...]:
    spans = {option.tube: standing(option.result, measure) for option in options if option.result}
    sign = -1 if measure == "duty" else 1

    def place(option: Option) -> tuple[float, ...]:
        if not option.result:
            return (math.inf,)
        return place_of(option.result, sign * spans[option.tube][0], option.result.geometry.area_m2)

    in_order = sorted(options, key=place)
    order = [option.tube for option in in_order if option.result]

    def overlaps(tube: str) -> tuple[str, ...]:
        return tuple(o for o in order if o != tube and spans[o][1] <= spans[tube][2] and spans[tube][1] <= spans[o][2])

    own = [Contender(o.tube, o._batch, measure, spans[o.tube][0]) for o in in_order if o._batch and not o.stand_in]
    causes = {a.label: tuple(flips(a, b)) for a, b in itertools.pairwise(own) if b.label in overlaps(a.label)}
    return tuple(
        replace(o, overlaps=overlaps(o.tube) if o.result else (), flips=causes.get(o.tube, ()), _batch=None)
        for o in in_order
    )


def cheapest_of(ranked: tuple[Option, ...]) -> Option | None:
    """Of those with a price and figures of their own, if their prices can be compared."""
    priced = [(money.cost_of(o.result), o) for o in ranked if o.result and o.result.geometry.cost is not None]
    if len(money.currencies([o.result for _, o in priced if o.result])) > 1:
        return None
    return min(priced, key=lambda pair: (pair[1].stand_in, pair[0]))[1] if priced else None


def with_break_even(ranked: tuple[Option, ...]) -> tuple[Option, ...]:
    cheapest = cheapest_of(ranked)
    if not cheapest or not cheapest.result:
        return ranked
    return tuple(
        replace(o, break_even_price=money.break_even(o.result, cheapest.result)) if o.result else o for o in ranked
    )


def chillers_place(option: ChillerOption, ranked_by: str) -> tuple[float, ...]:
    if not option.result:
        return (math.inf,)
    design = getattr(option.result, option.vessel)
    measures = {
        "life-cycle": option.life_cycle_cost_change,
        "cost": option.cost_change,
        "area": design.geometry.area_m2,
    }
    value = measures.get(ranked_by, option.result.kw_per_ton)
    return place_of(design, math.nan if value is None else value, option.result.kw_per_ton)
