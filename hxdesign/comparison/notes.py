"""How to read a comparison's ranking."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from hxdesign.comparison.contest import Contest
from hxdesign.comparison.options import ChillerOption, Option, standing
from hxdesign.comparison.ranking import broken_limits, cheapest_of
from hxdesign.results import money


def money_notes(ranked: tuple[Option, ...], measure: str) -> Iterator[str]:
    results = {option.tube: option.result for option in ranked if option.result}
    unpriced = [tube for tube, result in results.items() if result.geometry.cost is None]
    if measure == "cost" and unpriced:
        yield f"These have no price, and follow by area: {', '.join(unpriced)}."
    cheapest = cheapest_of(ranked)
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


def verdicts(ranked: tuple[Option, ...], measure: str) -> Iterator[str]:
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


def chillers_notes(contest: Contest, has_spread: bool, options: Sequence[ChillerOption]) -> Iterator[str]:
    if not contest.resizes:
        yield "Each tube is rated in the spec's own bundle, so a better one buys a closer approach."
    elif contest.chooses_approach:
        yield "Each tube's vessel is sized again, and an approach that the spec leaves out is chosen again."
    else:
        yield "Each tube's vessel is sized again for the same approach, so a better one buys a smaller bundle."
    spread = " A payback's is also over the spread between compressors of its type." if has_spread else ""
    yield f"Every option has the same compressor and water flows. A range is over that tube's bands.{spread}"
    for side in dict.fromkeys(option.vessel for option in options):
        leader = next(option for option in options if option.vessel == side)
        low, high = leader.kw_per_ton_change_range or (None, None)
        if not leader.is_own and not contest.resizes and low is not None and low < 0 < (high or math.inf):
            yield f"In the {side}, the lead of {leader.tube} is not established: within its band it may do worse."
    if broken := [
        f"{o.tube} in the {o.vessel}" for o in options if o.result and broken_limits(getattr(o.result, o.vessel))
    ]:
        yield f"These break a limit, and are marked ! and rank after those that do not: {', '.join(broken)}."
    if unpriced := list(dict.fromkeys(o.tube for o in options if o.result and o.cost_change is None)):
        yield f"With no price there is no payback: {', '.join(unpriced)}. Give one with --price."
    if any(option.stand_in for option in options):
        yield "A stand-in has no figures of its own for that duty, so it ranks after the others that meet the limits."
