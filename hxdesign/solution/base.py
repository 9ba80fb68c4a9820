"""What can be read off a solved batch, whatever the kind of exchanger. Everything is computed when first asked for."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.solver.case import Case
from hxdesign.solver.march import CELL_AXES

# The water loses this many velocity heads as it enters a tube. All three losses are the usual handbook values.
ENTRY_LOSS = 0.5
# It loses this many as it leaves.
EXIT_LOSS = 1.0
# It loses this many in turning in a water box.
RETURN_LOSS = 1.5
_INPUT_QUANTITIES = ("saturation_temperature", "outer_diameter", "wall_conductivity")


class Hydraulics(NamedTuple):
    """The water's flow and its four losses of pressure, by (pass, design). They are NaN past a design's last pass."""

    velocity: Array
    reynolds: Array
    friction: Array
    entry: Array
    exit: Array
    turn: Array

    @property
    def pressure_drop(self) -> Array:
        return np.asarray(np.nansum(self.friction + self.entry + self.exit + self.turn, axis=0))


def hydraulics(case: Case, pass_tubes: Array, temperature: Array) -> Hydraulics:
    """Work out the flow and the losses, for water at this `temperature` in each pass."""
    liquid = case.setup.liquid
    channel = case.channel
    flow = case.load.water_flow / np.where(pass_tubes > 0, pass_tubes, np.nan)
    density = liquid.density(temperature)
    velocity = flow / (density * channel.area)
    head = density * velocity**2 / 2
    reynolds = channel.reynolds(flow, liquid.viscosity(temperature))
    friction = channel.friction(reynolds) * head * case.tubes.length / channel.diameter
    turns = np.minimum(np.arange(len(pass_tubes)), 1)[:, None]  # There is one before every pass but the first.
    return Hydraulics(velocity, reynolds, friction, ENTRY_LOSS * head, EXIT_LOSS * head, RETURN_LOSS * head * turns)


class Solution(ABC):
    """A solved batch. Cell arrays are by (row, group, slice, design), and the rest have one value for each design."""

    case: Case
    reached: Array
    """Whether the unknown has a value that gives what was asked."""
    settled: Array
    gap: Array
    """This is ln of what is had over what was asked, in transfer units."""
    duty: Array
    cell_area: Array
    heat_flux: Array
    difference: Array
    """This is each cell's difference between the water and the refrigerant."""
    film_resistance: Array
    """This is the resistance of the water's film, on the outer area."""

    @property
    @abstractmethod
    def saturation(self) -> Array:
        """The refrigerant's temperature in each cell."""

    @property
    @abstractmethod
    def pass_tubes(self) -> Array: ...

    @property
    @abstractmethod
    def box_temperatures(self) -> Array:
        """The water's temperature as it enters and after each pass, by (pass + 1, design)."""

    @property
    @abstractmethod
    def lmtd(self) -> Array: ...

    @property
    @abstractmethod
    def phase_change(self) -> Array: ...

    @property
    @abstractmethod
    def on_floor(self) -> Array:
        """Whether each cell's h is the least that liquid gives, and not that of the tube's curve."""

    @abstractmethod
    def quantity(self, name: str) -> Array:
        """A quantity that a tested range may name."""

    @abstractmethod
    def measures(self) -> dict[str, Array]:
        """The values that the limits apply to."""

    @property
    def found(self) -> Array:
        """Whether the design has a solution to read."""
        return np.asarray(self.reached & self.settled)

    @cached_property
    def area(self) -> Array:
        tubes = self.case.tubes
        return np.asarray(np.pi * tubes.outer_diameter * tubes.length * tubes.tube_count)

    @property
    def overall_coefficient(self) -> Array:
        return np.asarray(self.duty / (self.area * self.lmtd))

    @property
    def water_outlet(self) -> Array:
        return np.asarray(self.box_temperatures[-1])

    @property
    def approach(self) -> Array:
        return np.asarray(np.abs(self.water_outlet - self.case.load.saturation_temperature))

    @cached_property
    def hydraulics(self) -> Hydraulics:
        boxes = self.box_temperatures
        return hydraulics(self.case, self.pass_tubes, (boxes[1:] + boxes[:-1]) / 2)

    @cached_property
    def cell_duty(self) -> Array:
        return np.asarray(self.cell_area * self.heat_flux)

    @cached_property
    def water_temperature(self) -> Array:
        return np.asarray(self.saturation + self.case.setup.sign * self.difference)

    @cached_property
    def wall_difference(self) -> Array:
        """The difference between the refrigerant and the wall that it touches."""
        resistance = self.film_resistance + self.case.fixed_resistance
        return np.asarray(np.maximum(self.difference - self.heat_flux * resistance, 0))

    @property
    def wall_temperature(self) -> Array:
        """The temperature of the wall on the refrigerant's side."""
        resistance = self.film_resistance + self.case.fixed_resistance
        through = np.minimum(self.heat_flux * resistance, self.difference)
        return np.asarray(self.water_temperature - self.case.setup.sign * through)

    @cached_property
    def coldest_surface(self) -> Array:
        """The least temperature of any surface that the water touches."""
        surface = self.water_temperature - self.case.setup.sign * self.heat_flux * self.film_resistance
        return np.asarray(np.where(self.cell_area > 0, surface, np.inf).min(CELL_AXES))

    def share(self, cells: Array) -> Array:
        """The share of all the cells' duty that is done in the marked `cells`."""
        return np.asarray((self.cell_duty * cells).sum(CELL_AXES) / self._duty_of_cells)

    @cached_property
    def _duty_of_cells(self) -> Array:
        return np.asarray(self.cell_duty.sum(CELL_AXES))

    def area_mean(self, values: Array) -> Array:
        area = self.cell_area + np.zeros_like(self.heat_flux)
        return np.asarray((area * values).sum(CELL_AXES) / area.sum(CELL_AXES))

    def resistances(self) -> dict[str, Array]:
        """The parts of 1/U. The refrigerant's is what the others leave, so it includes any dry or idle area."""
        known = {"wall": self.case.tubes.wall_resistance, "fouling": self.case.fouling_resistance}
        rest = 1 / self.overall_coefficient - known["wall"] - known["fouling"]
        water = np.minimum(1 / self.area_mean(1 / self.film_resistance), rest)
        return {"refrigerant": rest - water, **known, "water": water}

    def _shared_quantity(self, name: str) -> Array:
        if name == "heat_flux":
            return self.heat_flux
        if name == "prandtl":
            return self.case.fluid.prandtl
        return self.case[name] if name in _INPUT_QUANTITIES else np.asarray(np.nan)

    def _water_measures(self) -> dict[str, Array]:
        return {
            "min_water_velocity": np.fmin.reduce(self.hydraulics.velocity),
            "max_water_velocity": np.fmax.reduce(self.hydraulics.velocity),
            "max_pressure_drop": self.hydraulics.pressure_drop,
            "max_length": self.case.tubes.length,
        }
