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
    """The reduced readings, with one entry for each point. Resistances are on the nominal outer area."""

    BATCHED: ClassVar[bool] = True

    duty: Array
    heat_flux: Array
    difference: Array
    """This is the water's LMTD, or the wall's difference from saturation."""
    wall_resistance: Array
    """It includes the fouling, and is 0 where the wall's own temperature was measured."""
    water_resistance: Array
    """A Wilson plot's factor has not been applied to it."""
    water_reynolds: Array

    @property
    def total_resistance(self) -> Array:
        return self.difference / self.heat_flux

    def coefficient(self, water_factor: float) -> Array:
        return np.asarray(1 / (self.total_resistance - self.wall_resistance - self.water_resistance / water_factor))


class Reduction:
    def __init__(self, rig: Rig, readings: Readings, liquid: Liquid, inside: Inside) -> None:
        self.rig = rig
        self.readings = readings
        self.liquid = liquid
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
        """Reduce the readings, or other `values`. `water_factor` only places the wall, for the viscosity there."""
        values = values or self.readings.values
        tube = self.rig.tube
        area = np.pi * tube.outer_diameter * (tube.length or np.nan)
        saturation = values["T_sat"]
        if self.readings.method != "water":
            flux = values["q"] if "q" in values else values["power"] / area
            difference = flux / values["h"] if "h" in values else self.sign * (values["T_wall"] - saturation)
            return Reduced(
                duty=flux * area,
                heat_flux=flux,
                difference=difference,
                wall_resistance=np.zeros_like(saturation),
                water_resistance=np.zeros_like(saturation),
                water_reynolds=np.full_like(saturation, np.nan),
            )
        inlet, outlet, flow = values["T_in"], values["T_out"], values["flow"]
        duty = self.sign * flow * (self.liquid.enthalpy(inlet) - self.liquid.enthalpy(outlet))
        difference = log_mean(self.sign * (inlet - saturation), self.sign * (outlet - saturation))
        ratio = tube.outer_diameter / tube.inner_diameter
        bulk = wall = saturation + self.sign * difference
        for _ in range(3):  # the coefficient depends only weakly on the wall's temperature
            resistance = ratio / self._channel.coefficient(self.liquid, flow, bulk, wall, np.array(tube.length))
            wall = bulk - self.sign * np.minimum(duty / area * resistance / water_factor, difference)
        return Reduced(
            duty=duty,
            heat_flux=duty / area,
            difference=difference,
            wall_resistance=np.full_like(saturation, tube.wall_resistance + self.rig.water.fouling * ratio),
            water_resistance=resistance,
            water_reynolds=self._channel.reynolds(flow, self.liquid.viscosity(bulk)),
        )

    def faults(self) -> Iterator[tuple[int, str]]:
        """The points that cannot be used, whatever is fitted, each with its reason."""
        reduced = self.reduce()
        imbalance = self.imbalance(reduced)
        limit = self.rig.balance_limit
        measured = "the water" if "T_in" in self.readings.values else "the wall"
        for index in range(len(reduced.duty)):
            if reduced.heat_flux[index] <= 0:
                yield index, "the water changes temperature the wrong way, or not at all"
            elif not reduced.difference[index] > 0:
                yield index, f"{measured} is at or beyond the saturation temperature"
            elif abs(imbalance[index]) > limit:
                out_by = 100 * imbalance[index]
                yield index, f"the heat balance is out by {out_by:.1f} %, over the limit of {100 * limit:g} %"
            elif reduced.water_reynolds[index] < 3000:
                yield index, f"the water's Re of {reduced.water_reynolds[index]:.0f} is under Gnielinski's range"

    def imbalance(self, reduced: Reduced) -> Array:
        """The difference of the two sides' duties over their mean. It is NaN where only the water's was measured."""
        check = self.readings.values["Q_check"]
        return np.asarray(2 * (reduced.duty - check) / (reduced.duty + check))

    def scatter(self, function: Callable[[Reduced], Array], water_factor: float) -> Array:
        """The standard uncertainty of `function`, found by moving each instrument in turn (Kline and McClintock)."""
        values = self.readings.values
        instruments = self.rig.instruments
        absolute = dict.fromkeys(("T_in", "T_out", "T_wall"), instruments.temperature)
        if self.readings.method != "reduced":
            absolute["T_sat"] = instruments.saturation_temperature
        relative = {"flow": instruments.flow, "power": instruments.power, "h": instruments.coefficient}
        if self.readings.method == "electric":
            relative["q"] = instruments.power
        centre = function(self.reduce(water_factor))
        variance = np.zeros_like(centre)
        for name in absolute | relative:
            if name not in values:
                continue
            # A hundredth of the uncertainty keeps the response linear.
            step = absolute.get(name, 0) + relative.get(name, 0) * values[name]
            moved = function(self.reduce(water_factor, values | {name: values[name] + step / 100}))
            variance = variance + (100 * (moved - centre)) ** 2
        return np.asarray(np.sqrt(variance))
