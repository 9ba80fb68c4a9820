"""One length of tube for both of a chiller's vessels."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

from hxdesign.errors import NoDesignError, Problem
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.no_design import NEAREST, refusal
from hxdesign.spec.chiller import ChillerSpec, Side
from hxdesign.spec.editing import SIDES, value_at
from hxdesign.spec.model import located
from hxdesign.units.display import mark

Aims = dict[str, dict[str, float]]


def at_one_length(
    chiller: ChillerSpec, alone: Mapping[str, Choice], choose: Callable[[str, dict[str, float]], Choice]
) -> tuple[Aims, dict[str, Choice]]:
    """The length for each vessel's spec, and their designs. Each one's own best length is tried, and any in stock."""
    vessels: dict[str, Side] = {side: getattr(chiller, side) for side in SIDES}
    own = {side: float(choice.within.asked.tubes.length[0]) for side, choice in alone.items()}
    listed = [set(allowed) for vessel in vessels.values() if (allowed := _allowed(vessel))]
    if not (lengths := set.intersection(*listed) if listed else set(own.values())):
        fix = "give both vessels a length in common, or remove it"
        raise located(chiller, Problem("cannot hold with the lengths that are given", fix, "same_length"))
    found, reasons = [], []
    for length in sorted(lengths):
        aims = {
            side: {f"{'tube_in_tube' if vessels[side].tube_in_tube else 'bundle'}.length": length} for side in SIDES
        }
        choices = {}
        try:
            for side, choice in alone.items():
                choices[side] = choice if own[side] == length else choose(side, aims[side])
            found.append((aims, choices))
        except NoDesignError as error:
            reasons.append(f"\n  At {mark(length, 'length')}: {error._template.replace(NEAREST, '')}")
            last = error
    if not found:
        text = f"No length that was tried suits both vessels (same_length).{''.join(reasons)}"
        raise refusal(text, last.limits, last.nearest)
    # The two may have objectives of different kinds, so a per cent of one counts as a per cent of the other.
    return min(found, key=lambda pair: sum(math.log(choice.objective) for choice in pair[1].values()))


def _allowed(vessel: Side) -> list[float]:
    """Empty for any."""
    if given := (vessel.tube_in_tube or vessel.bundle).length:
        return [given]
    stocked = [value_at(bundle, "length") for bundle in vessel.limits.stock_bundles]
    return stocked if stocked and all(stocked) else list(vessel.limits.stock_lengths)
