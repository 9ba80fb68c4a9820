"""Readings to heat flux and thermal resistance, and the instruments' uncertainty carried through."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, log_mean
from hxdesign.fitting.readings import Readings
from hxdesign.fitting.rig import Rig
from hxdesign.fluids.liquids import Liquid
from hxdesign.tubes.inside import Channel, Inside


@dataclass(frozen=True)
class Reduced:
    """One entry per point. Resistances are on the nominal outer area."""

    BATCHED: ClassVar[bool] = True

    duty: Array
    heat_flux: Array
    difference: Array
    """LMTD of the water, or the wall's superheat."""
    wall_resistance: Array
    """With the fouling; 0 where the wall's own temperature was measured."""
    water_resistance: Array
    """Before any Wilson factor."""
    water_reynolds: Array

    @property
    def total_resistance(self) -> Array:
        return self.difference / self.heat_flux

    def coefficient(self, water_factor: float) -> Array:
        return np.asarray(1 / (self.total_resistance - self.wall_resistance - self.water_resistance / water_factor))


class Reduction:
    def __init__(self, rig: Rig, readings: Readings, liquid: Liquid, inside: Inside) -> None:
        self.rig, self.readings, self.liquid = rig, readings, liquid
        self.sign = 1 if rig.kind == "evaporator" else -1
        bore = rig.tube.inner_diameter
        numbers = inside.numbers() | {
            "diameter": bore,
            "area": np.pi / 4 * bore**2,
            "water_side_factor": 1,
            "rig_friction": 0,
        }
        self._channel = Channel(**{name: np.array(value) for name, value in numbers.items()})

    def reduce(self, water_factor: float = 1.0, values: dict[str, Array] | None = None) -> Reduced:
        """`water_factor` only places the wall's temperature, for the viscosity correction."""
        values, tube = values or self.readings.values, self.rig.tube
        area = np.pi * tube.outer_diameter * (tube.length or np.nan)
        nothing = np.zeros_like(values["T_sat"])
        if self.readings.method != "water":
            flux = values["q"] if "q" in values else values["power"] / area
            difference = flux / values["h"] if "h" in values else self.sign * (values["T_wall"] - values["T_sat"])
            return Reduced(flux * area, flux, difference, nothing, nothing, nothing + np.nan)
        duty = (
            self.sign * values["flow"] * (self.liquid.enthalpy(values["T_in"]) - self.liquid.enthalpy(values["T_out"]))
        )
        difference = log_mean(*(self.sign * (values[end] - values["T_sat"]) for end in ("T_in", "T_out")))
        ratio = tube.outer_diameter / tube.inner_diameter
        bulk = wall = values["T_sat"] + self.sign * difference
        for _ in range(3):
            resistance = ratio / self._channel.coefficient(
                self.liquid, values["flow"], bulk, wall, np.array(tube.length)
            )
            wall = bulk - self.sign * np.minimum(duty / area * resistance / water_factor, difference)
        fixed = nothing + tube.wall_resistance + self.rig.water.fouling * ratio
        return Reduced(
            duty,
            duty / area,
            difference,
            fixed,
            resistance,
            self._channel.reynolds(values["flow"], self.liquid.viscosity(bulk)),
        )

    def faults(self) -> Iterator[tuple[int, str]]:
        """Points that cannot be used, whatever is fitted."""
        values, reduced = self.readings.values, self.reduce()
        imbalance = self.imbalance(reduced)
        for index in range(len(reduced.duty)):
            if reduced.heat_flux[index] <= 0:
                yield index, "the water changes temperature the wrong way, or not at all"
            elif not reduced.difference[index] > 0:
                yield (
                    index,
                    ("the water" if "T_in" in values else "the wall") + " is at or beyond the saturation temperature",
                )
            elif abs(imbalance[index]) > self.rig.balance_limit:
                yield (
                    index,
                    f"the heat balance is out by {100 * imbalance[index]:.1f} %, "
                    f"over the limit of {100 * self.rig.balance_limit:g} %",
                )
            elif reduced.water_reynolds[index] < 3000:
                yield (index, f"the water's Re of {reduced.water_reynolds[index]:.0f} is under Gnielinski's range")

    def imbalance(self, reduced: Reduced) -> Array:
        """The two sides' difference over their mean; NaN where the other side was not measured."""
        check = self.readings.values["Q_check"]
        return np.asarray(2 * (reduced.duty - check) / (reduced.duty + check))

    def scatter(self, function: Callable[[Reduced], Array], water_factor: float) -> Array:
        """Standard uncertainty of `function`, by moving each instrument in turn (Kline and McClintock)."""
        values, instruments = self.readings.values, self.rig.instruments
        absolute = dict.fromkeys(("T_in", "T_out", "T_wall"), instruments.temperature)
        absolute |= {} if self.readings.method == "reduced" else {"T_sat": instruments.saturation_temperature}
        relative = {"flow": instruments.flow, "power": instruments.power, "h": instruments.coefficient}
        relative |= {"q": instruments.power} if self.readings.method == "electric" else {}
        centre = function(self.reduce(water_factor))
        variance = np.zeros_like(centre)
        for name in filter(values.__contains__, absolute | relative):
            step = absolute.get(name, 0) + relative.get(name, 0) * values[name]
            moved = function(self.reduce(water_factor, values | {name: values[name] + step / 100}))
            variance = variance + (100 * (moved - centre)) ** 2
        return np.asarray(np.sqrt(variance))
