"""A tube that has a design, and each figure that it may be ranked on, in any case of what is true."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.comparison.entrants import Entrant
from hxdesign.comparison.response import Response, transfer_units
from hxdesign.comparison.sources import Doubt, Multipliers, doubts_of
from hxdesign.results import money
from hxdesign.results.design import Result
from hxdesign.selection.design import Design
from hxdesign.solver.unknowns import Unknown

# These figures need a price.
MONEY = ("cost", "life-cycle")


class Contender:
    """A tube in a lone vessel. Everything is worked out when it is first asked for."""

    def __init__(self, entrant: Entrant, design: Design, is_resized: bool) -> None:
        self.entrant = entrant
        self.design = design
        self.is_resized = is_resized
        self.batch = design.operation.batches[entrant.side]

    @cached_property
    def vessel(self) -> Result:
        result = self.design.result()
        assert isinstance(result, Result)
        return result

    def work_out(self) -> Result:
        """Find the whole result now. Raises HxError if there is none."""
        return self.vessel

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts_of(self.batch)

    @property
    def is_priced(self) -> bool:
        return self.batch.exchangers[0].price is not None

    def figure(self, measure: str, multipliers: Multipliers) -> Array:
        """The area in m², the cost, the duty in W or the approach in K. With no multipliers, it is the one rated."""
        solution = self.batch.solution
        if measure == "area":
            return np.asarray(solution.area * self._growth(multipliers))
        if measure == "cost":
            # The steel is taken to grow with the tubes.
            return money.cost_of(self.vessel) * self._growth(multipliers)
        if measure == "approach":
            return np.asarray(solution.approach * self.approach_times(multipliers))
        ratio = self._as_built.ratio(multipliers)
        if self.batch.unknown is Unknown.FLOW:
            return np.asarray(solution.duty / ratio)
        units = transfer_units(solution)
        return np.asarray(solution.duty * np.expm1(-units / ratio) / np.expm1(-units))

    def score(self, measure: str, multipliers: Multipliers) -> Array:
        """The figure, with its sign turned where that is needed to make less the better."""
        figure = self.figure(measure, multipliers)
        return -figure if measure == "duty" else figure

    def approach_times(self, multipliers: Multipliers) -> Array:
        """The factor by which the approach widens, when the same metal has to do the same duty."""
        units = transfer_units(self.batch.solution)
        with np.errstate(over="ignore"):
            return np.asarray(np.expm1(units) / np.expm1(units / self._as_built.ratio(multipliers)))

    def _growth(self, multipliers: Multipliers) -> Array:
        """The factor on the area that keeps the duty. A bundle that is held does not grow."""
        if self.is_resized:
            return self._as_resized.ratio(multipliers)
        return np.ones(max(map(len, multipliers.values()), default=1))

    @cached_property
    def _as_built(self) -> Response:
        return Response(self.batch, resized=False)

    @cached_property
    def _as_resized(self) -> Response:
        choice = self.design.choices.get(self.entrant.side)
        return Response(choice.rating if choice else self.batch, resized=True)
