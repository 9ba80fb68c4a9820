"""The rig file: what was tested, and with which instruments."""

from __future__ import annotations

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from hxdesign.errors import InputError, refuse
from hxdesign.fluids.liquids import LiquidName, concentration_problems
from hxdesign.spec.sections import Length
from hxdesign.tubes.definition import Fins
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.materials import MATERIALS, MaterialName
from hxdesign.tubes.wall import Wall, Weight, bore_of
from hxdesign.units.fields import (
    Concentration,
    Conductivity,
    Cost,
    Diameter,
    File,
    FormatVersion,
    Model,
    Text,
    choice,
    fill_in,
    quantity,
)

Share = Annotated[float, quantity("fraction", 0, 0.5)]
Kelvins = Annotated[float, quantity("temperature difference", 0, 5)]


class RigRefrigerant(Model):
    fluid: Text
    properties: File | None = None


class RigWater(Model):
    fluid: LiquidName = "water"
    concentration: Concentration | None = None
    fouling: Annotated[float, quantity("resistance", 0, 1e-3)] = 0

    @model_validator(mode="after")
    def _solution(self) -> Self:
        if problems := list(concentration_problems(self.fluid, self.concentration, "concentration")):
            raise InputError(*problems)
        return self


class RigTube(Model):
    outer_diameter: Diameter
    inner_diameter: Diameter = 0
    wall: Wall | None = None
    """Under the fins, in place of the bore."""
    weight: Weight | None = None
    tap_length: Length | None = None
    """Between the pressure taps; the heated length if left out."""
    length: Length | None = None
    """Heated length. Needed unless the data are already reduced."""
    fins: Fins | None = None
    material: MaterialName = "copper"
    conductivity: Conductivity | None = None
    inside: Inside | None = None
    """The bore, where it is known. Left out, a Wilson plot must find its factor."""
    price: Cost | None = None

    @property
    def root_diameter(self) -> float:
        return self.outer_diameter - 2 * (self.fins.height if self.fins else 0)

    @property
    def wall_conductivity(self) -> float:
        return self.conductivity or MATERIALS[self.material].conductivity

    @property
    def wall_resistance(self) -> float:
        return self.outer_diameter * math.log(self.root_diameter / self.inner_diameter) / (2 * self.wall_conductivity)

    @model_validator(mode="after")
    def _buildable(self) -> Self:
        fill_in(self, inner_diameter=bore_of(self.root_diameter, self.inner_diameter, self.wall), wall=None)
        if self.inner_diameter >= self.root_diameter:
            raise refuse(
                "the bore is wider than the tube",
                "give a bore under the outer diameter less the fins",
                "inner_diameter",
            )
        return self


class Instruments(Model):
    """Standard uncertainties. The defaults are assumptions."""

    temperature: Kelvins = 0.03
    saturation_temperature: Kelvins = 0.05
    flow: Share = 0.005
    power: Share = 0.01
    coefficient: Share = 0.05
    """Of coefficients that come already reduced."""
    water_side: Share = 0.05
    """Of the water-side coefficient, where no Wilson plot finds it."""


class Rig(Model):
    format: FormatVersion = 1
    name: Text
    """Of the tube."""
    source: Text = ""
    kind: Annotated[
        str,
        choice("evaporator", "condenser", aliases={"boiling": "evaporator", "condensing": "condenser"}, what="kind"),
    ]
    refrigerant: RigRefrigerant
    water: RigWater = Field(default_factory=RigWater)
    tube: RigTube
    instruments: Instruments = Field(default_factory=Instruments)
    water_side: Annotated[str, choice("both", "gnielinski", "sieder-tate", what="form")] = "both"
    """The form that a Wilson plot gives the water side. With both, the data decide."""
    balance_limit: Annotated[float, quantity("fraction", 0.001, 0.5)] = 0.05
    row_exponent: Annotated[float, quantity("number", 0, 0.5)] | None = None
    """Of a condensing tube, where it is known from a column of them."""
    base: Text | None = None
    """A built-in tube or a tube file, from which the other duty's curve is taken."""
