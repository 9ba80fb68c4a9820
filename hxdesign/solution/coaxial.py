"""What can be read off solved tube-in-tube exchangers. Each step of quality stands in for a row."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, log_mean
from hxdesign.correlations.in_tube import void_fraction
from hxdesign.solution.base import Solution
from hxdesign.solver.case import Case
from hxdesign.solver.coaxial import Traverse


def _cells(steps: Array) -> Array:
    """Give values by (step, design) the axes of a bundle's cells."""
    return steps[:, None, None]


class CoaxialSolution(Solution):
    def __init__(self, case: Case, traverse: Traverse, reached: Array) -> None:
        self.case = case
        self.traverse = traverse
        self.reached = reached
        tubes = self.case.tubes
        self.duty = self.case.load.duty
        self.settled = np.isfinite(traverse.length)
        self.gap = np.where(self.reached, 0.0, -1.0)
        self.heat_flux = _cells(traverse.heat_flux)
        self.difference = _cells(traverse.difference)
        self.film_resistance = _cells(traverse.film_resistance)
        self.cell_area = _cells(traverse.step_length * np.pi * tubes.outer_diameter * tubes.tube_count)

    @property
    def saturation(self) -> Array:
        return _cells((self.traverse.saturation[1:] + self.traverse.saturation[:-1]) / 2)

    @property
    def pass_tubes(self) -> Array:
        return np.asarray(self.case.tubes.tube_count[None])

    @property
    def box_temperatures(self) -> Array:
        # In counterflow, the water enters at the refrigerant's outlet.
        return self.traverse.water[[-1, 0]]

    @property
    def lmtd(self) -> Array:
        """The log mean difference in counterflow, between the temperatures at the two ends."""
        ends = np.abs(self.traverse.water - self.traverse.saturation)
        return log_mean(ends[0], ends[-1])

    @property
    def phase_change(self) -> Array:
        supply = self.case.supply
        return np.asarray(self.traverse.refrigerant_flow * np.abs(supply.outlet_quality - supply.inlet_quality))

    @property
    def on_floor(self) -> Array:
        return _cells(self.traverse.on_floor)

    def charge(self) -> dict[str, Array]:
        fluid, tubes = self.case.fluid, self.case.tubes
        void = void_fraction(self.traverse.quality, fluid)
        volume = self.traverse.step_length * tubes.tube_count * np.pi / 4 * tubes.inner_diameter**2
        return {
            "film": (volume * (1 - void)).sum(0) * fluid.liquid_density,
            "pool": np.zeros(len(self.case)),
            "vapour": (volume * void).sum(0) * fluid.vapour_density,
        }

    def quantity(self, name: str) -> Array:
        traverse = self.traverse
        if name == "film_reynolds":
            liquid = traverse.mass_flux * (1 - traverse.quality)
            return _cells(liquid * self.case.tubes.inner_diameter / self.case.fluid.liquid_viscosity)
        own = {"quality": _cells(traverse.quality), "mass_flux": traverse.mass_flux}
        return own[name] if name in own else self._shared_quantity(name)

    def measures(self) -> dict[str, Array]:
        return self._water_measures() | {"max_refrigerant_pressure_drop": self.traverse.pressure_drop}
