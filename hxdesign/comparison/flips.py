"""Which single assumption could reverse the order of two tubes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import Batch
from hxdesign.solution.solve import required_length, solve
from hxdesign.tubes import condensing

_TOLERANCE = 5e-4
_NAMES = {"outside_factor": "refrigerant-side coefficient", "water_side_factor": "water-side coefficient"}


class Contender:
    """A tube's design, and how its standing moves with each assumption alone."""

    def __init__(self, label: str, batch: Batch, measure: str, value: float) -> None:
        self.label, self._batch, self._measure = label, batch, measure
        self.cost = 1 / value if measure == "duty" else value
        """Less is better."""
        self.bands = Bands.of(batch)

    @cached_property
    def costs(self) -> dict[str, Array]:
        """At the worse and the better end of each assumption."""
        doubts = self.bands.ends(self._batch.asked)
        case = self._batch.asked.subset(np.zeros(1 + 2 * len(doubts), int)).coarse()
        for place, doubt in enumerate(doubts):
            values = case[doubt.field].copy()
            values[1 + 2 * place : 3 + 2 * place] = doubt.worse, doubt.better
            case = case.given(**{doubt.field: values})
        if self._measure in ("area", "cost"):
            if self._batch.exchangers[0].feed_was_chosen:
                case = case.given(feed=np.nan, recirculation_ratio=np.nan)
            found = required_length(case, case.tubes.length, _TOLERANCE)
        else:
            solution = solve(case, _TOLERANCE)
            found = np.where(
                solution.found, 1 / solution.duty if self._measure == "duty" else solution.approach, np.inf
            )
        ends = self.cost * found[1:].reshape(-1, 2) / found[0]
        return {doubt.field: pair for doubt, pair in zip(doubts, ends, strict=True)}

    def basis(self, field: str) -> object:
        """Equal for two tubes that rest on one and the same assumption, so that it moves both together."""
        exchanger = self._batch.exchangers[0]
        if field == "water_side_factor":
            return self.bands.inside if exchanger.numbers["rib_height"] else self.label
        if field == "outside_factor" and exchanger.layout and not exchanger.setup.evaporator:
            curve, owner = condensing.curve_of(exchanger.setup)
            return curve.tube or owner.name, self.bands.outside
        return self.label

    def assumption(self, field: str) -> str:
        if field == "row_exponent" and self.bands.row_exponents:
            return "the row exponent of {} ({:g} to {:g})".format(self.label, *self.bands.row_exponents)
        return f"the {_NAMES[field]} of {self.label}"


def flips(first: Contender, second: Contender) -> Iterator[str]:
    """The assumptions that, each alone and inside its band, put `second` ahead of `first`."""
    for field in dict.fromkeys([*first.costs, *second.costs]):
        ahead, behind = (each.costs.get(field, np.full(2, each.cost)) for each in (first, second))
        if first.basis(field) == second.basis(field):
            if (behind < ahead).any():
                yield f"the {_NAMES[field]} that they share"
            continue
        if ahead[0] > second.cost:
            yield first.assumption(field)
        if behind[1] < first.cost:
            yield second.assumption(field)
