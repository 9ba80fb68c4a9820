"""Sizing a chiller: each vessel for its approach in the cycle, and then the whole rated at its capacity."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hxdesign.chiller.life_cycle import choose_approaches, goal_of
from hxdesign.chiller.operation import Point, as_specified, condensing_of, in_cycle, operate
from hxdesign.chiller.rate import check_chiller, chiller_result, missing_keys
from hxdesign.errors import HxError, Problem
from hxdesign.results.chiller import ChillerResult, Cycle, Tradeoff
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec, with_vessel, within
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, value_at
from hxdesign.spec.model import located

_MOST_ROUNDS, _SPARE = 4, 1.004


def size_chiller(chiller: ChillerSpec, with_ways_out: bool = True, sides: Sequence[str] = SIDES) -> ChillerResult:
    """Only `sides` are sized. A vessel that is fully built, and has no approach, is taken as it is."""
    check_chiller(chiller)
    stated = [side for side in sides if any(value_at(chiller, f"{side}.{key}") for key in SATURATION_KEYS)]
    free = [side for side in sides if side not in stated and missing_keys(chiller, [side])]
    tradeoffs: tuple[Tradeoff, ...] = ()
    if free and chiller.objective != "life-cycle":
        fix = "add it, or let 'objective: life-cycle' choose it"
        raise located(chiller, *(Problem("is needed to size", fix, f"{side}.refrigerant.approach") for side in free))
    if free:
        chiller, tradeoffs = choose_approaches(chiller, free, with_ways_out)
    cycle, asked = as_specified(Point(chiller)), chiller.condenser.refrigerant.subcooling
    choices = {side: _choice(chiller, side, cycle, asked, with_ways_out) for side in (*stated, *free)}
    operation = operate([Point(_built(chiller, choices))], start=[cycle])
    for _ in range(_MOST_ROUNDS if "condenser" in choices else 0):
        # Spare area lowers the subcooling, and a vessel that was not sized may raise the heat rejected.
        found = operation.cycles[0]
        lacks, rejects_more = found.subcooling_K < asked, found.power_W > cycle.power_W * 1.001
        if not lacks and not rejects_more:
            break
        cycle, as_sized = found if rejects_more else cycle, condensing_of(choices["condenser"].within).subcooling
        subcooling = _SPARE * as_sized * asked / found.subcooling_K if lacks else asked
        try:
            choices["condenser"] = _choice(chiller, "condenser", cycle, subcooling, with_ways_out=False)
        except HxError:  # the last one stands, and its rating warns of what it lacks
            break
        operation = operate([Point(_built(chiller, choices))], start=[cycle])
    result = chiller_result(operation)
    sizings = {side: replace(getattr(result, side), sizing=choice.sizing()) for side, choice in choices.items()}
    warnings = (*result.warnings, *(notice for choice in choices.values() for notice in choice.warnings))
    return replace(result, sized=True, tradeoffs=tradeoffs, warnings=warnings, **sizings)


def _choice(chiller: ChillerSpec, side: str, cycle: Cycle, subcooling: float, with_ways_out: bool) -> Choice:
    with within(chiller, side):
        spec = in_cycle(chiller, side, cycle, find_saturation=False)
        if side == "condenser":
            spec = spec.with_values({"refrigerant.subcooling": subcooling})
        return choose(spec, goal_of(chiller), with_ways_out=with_ways_out)


def _built(chiller: ChillerSpec, choices: Mapping[str, Choice]) -> ChillerSpec:
    for choice in choices.values():
        chiller = with_vessel(chiller, choice.within.exchangers[0].spec)
    return chiller
