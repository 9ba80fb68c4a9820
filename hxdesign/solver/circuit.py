"""The water's way through a bundle: along the tubes, mixed in each water box, and back."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, once
from hxdesign.solver.case import Case

# This keeps logarithms finite where the water has all but reached the saturation temperature.
LEAST_DIFFERENCE = 1e-11


class Circuit:
    """The water of a batch of bundles.

    It is followed by its excess, the enthalpy above saturation, which decays exponentially in a slice and so never
    changes sign.
    """

    def __init__(self, case: Case) -> None:
        assert case.tube_map
        self._case = case
        self._map = case.tube_map
        load, tubes = case.load, case.tubes
        in_pass = np.take_along_axis(self._map.pass_tubes, self._map.row_pass, 0)[:, None, None]
        self.tube_flow = load.water_flow / in_pass
        self._channel = once(case.channel)
        self._subcooler_share = self._map.subcooler / self._map.pass_tubes[0]
        self._share = self._map.tubes[:, :, 0] / in_pass[:, :, 0]
        self._area_per_flow = np.pi * tubes.outer_diameter * case.working_length / case.setup.slices / self.tube_flow
        self._backward = (self._map.row_pass % 2 == 1)[:, None, None]
        self._saturated = case.setup.liquid.enthalpy(case.boiling_point)
        self.inlet_excess = case.excess_enthalpy(load.water_inlet)
        # The water can come no nearer than the temperature at which this row boils or condenses.
        self._floor = (case.excess_enthalpy(case.boiling_point) + np.zeros_like(in_pass))[:, 0, 0]

    def flow(self, conductance: Array, capacity: Array, subcooled: Array) -> tuple[Array, Array]:
        """Find each cell's mean driving difference at this U, and the share of the excess left after each pass.

        `subcooled` is the heat that the first pass also takes in the subcooler.
        """
        units = conductance * self._area_per_flow / capacity + 1e-30
        through = np.cumsum(units, axis=2)
        total = through[:, :, -1:]
        upstream = np.where(self._backward, total - through, through - units)
        row_share = self._share.sum(1)
        kept = (self._share * np.exp(-total[:, :, 0])).sum(1)
        boxes = [self.inlet_excess]
        from_subcooler = self._subcooler_share * self.inlet_excess - subcooled / self._case.load.water_flow
        for members, tubes in zip(self._map.membership, self._map.pass_tubes, strict=True):
            held = np.minimum(boxes[-1], self._floor)
            leaving = (members * (row_share * held + kept * (boxes[-1] - held))).sum(0)
            if len(boxes) == 1:  # The subcooler's tubes are in the first pass.
                leaving += from_subcooler
            boxes.append(np.where(tubes > 0, leaving, boxes[-1]))
        excess = np.array(boxes)
        driving = np.maximum(np.take_along_axis(excess, self._map.row_pass, 0) - self._floor, 0)[:, None, None]
        left = np.maximum(excess[1:] / self.inlet_excess, 1e-300)
        return np.exp(-upstream) * np.expm1(-units) * (-driving / (units * capacity)), left

    def capacity(self, difference: Array) -> Array:
        """The water's mean heat capacity between its own temperature and the boiling point."""
        step = self._case.setup.sign * np.maximum(difference, 1e-3)
        enthalpy = self._case.setup.liquid.enthalpy(self._case.boiling_point + step)
        return np.asarray((enthalpy - self._saturated) / step)

    def film_resistance(self, difference: Array, film_drop: Array) -> Array:
        """The resistance of the water's film, on the outer area. `film_drop` is the temperature drop across it."""
        case = self._case
        bulk = case.boiling_point + case.setup.sign * difference
        wall = bulk - case.setup.sign * film_drop
        return case.area_ratio / self._channel.coefficient(
            case.setup.liquid, self.tube_flow, bulk, wall, case.tubes.length
        )
