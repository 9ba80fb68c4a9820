"""The assumptions that a design's range is taken over."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.rating.batch import Batch
from hxdesign.solver.case import Case
from hxdesign.tubes import condensing

Band = tuple[float, float]
# Assumptions. The default rib equals a Sieder-Tate constant of 0.062, and real tubes run from about 0.05 to 0.08.
RIBS, LAMINAR_WATER = (0.85, 1.15), (0.7, 1.3)


class Doubt(NamedTuple):
    """One assumption: the input that it sets, and that input at the worse and at the better end."""

    field: str
    worse: float
    better: float


@dataclass(frozen=True)
class Bands:
    outside: Band
    inside: Band
    """Multipliers on the refrigerant's coefficient, and on the water's."""
    row_exponent: float | None
    row_exponents: Band | None
    """The least and the most; None where the exponent is not in doubt."""

    @classmethod
    def of(cls, batch: Batch) -> Bands:
        """For the first design of the batch."""
        exchanger = batch.exchangers[0]
        inside = exchanger.tube.inside_band if exchanger.layout and exchanger.has_own_inside else (1.0, 1.0)
        if exchanger.numbers["rib_height"] > 0:
            inside = _widest(inside, RIBS)
        if np.nanmin(batch.solution.hydraulics.reynolds[:, 0]) < batch.asked.channel.turbulent_from[0]:
            inside = _widest(inside, LAMINAR_WATER)
        exponent, exponents = exchanger.spec.model.row_exponent, None
        if exchanger.setup.evaporator or exchanger.layout is None or condensing.follows_reynolds(exchanger.setup):
            exponent = None
        elif exponent is None:
            setup = exchanger.setup
            exponent, exponents = condensing.level_of(setup).row_exponent, condensing.row_exponent_band(setup)
        low, high = batch.trust.band[:, 0].tolist()
        return cls((low, high), inside, exponent, exponents)

    def doubts(self, case: Case) -> list[Doubt]:
        found = [
            Doubt("outside_factor", *(float(case.outside.outside_factor[0]) * end for end in self.outside)),
            Doubt("water_side_factor", *(float(case.channel.water_side_factor[0]) * end for end in self.inside)),
            Doubt("row_exponent", *reversed(self.row_exponents or (0, 0))),
        ]
        return [doubt for doubt in found if doubt.worse != doubt.better]

    def at_ends(self, case: Case, and_as_it_is: bool = False) -> Case:
        """The first design with every assumption at its worse end, and then at its better end."""
        count = 3 if and_as_it_is else 2
        ends: dict[str, Array] = {
            each.field: np.array([each.worse, each.better, case[each.field][0]][:count]) for each in self.doubts(case)
        }
        return case.subset(np.zeros(count, int)).given(**ends)


def _widest(first: Band, second: Band) -> Band:
    return min(first[0], second[0]), max(first[1], second[1])
