"""The assumptions that a design's range is taken over."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign.rating.batch import Batch
from hxdesign.solver.case import Case
from hxdesign.tubes import condensing

Band = tuple[float, float]
# These are assumptions. The default rib equals a Sieder-Tate constant of 0.062, and real tubes run from 0.05 to 0.08.
RIBS = (0.85, 1.15)
LAMINAR_WATER = (0.7, 1.3)
# A spec allows a factor from the first of these to the second.
FACTORS = (0.01, 100.0)


class BandEnds(NamedTuple):
    """One assumption: the input that it sets, with that input as it is, at the worse end and at the better."""

    field: str
    nominal: float
    worse: float
    better: float


@dataclass(frozen=True)
class Bands:
    outside: Band
    inside: Band
    """These two are multipliers on the refrigerant's coefficient, and on the water's."""
    row_exponent: float | None
    row_exponents: Band | None
    """The least and the most exponent, or None where it is not in doubt."""

    @classmethod
    def of(cls, batch: Batch) -> Bands:
        """The bands of the first design of a batch."""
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

    def ends(self, case: Case) -> list[BandEnds]:
        """The assumptions of the first design that have a range."""
        found = []
        for field, band in (("outside_factor", self.outside), ("water_side_factor", self.inside)):
            nominal = float(case[field][0])
            worse, better = np.clip(nominal * np.array(band), *FACTORS).tolist()
            found.append(BandEnds(field, nominal, worse, better))
        if self.row_exponents:
            least, most = self.row_exponents
            found.append(BandEnds("row_exponent", self.row_exponent or 0.0, most, least))
        return [each for each in found if each.worse != each.better]

    def at_ends(self, case: Case, and_as_it_is: bool = False) -> Case:
        """The first design with every assumption at its worse end, then at its better end, and perhaps as it is."""
        count = 3 if and_as_it_is else 2
        values = {each.field: np.array([each.worse, each.better, each.nominal][:count]) for each in self.ends(case)}
        return case.subset(np.zeros(count, int)).given(**values)


def _widest(first: Band, second: Band) -> Band:
    return min(first[0], second[0]), max(first[1], second[1])
