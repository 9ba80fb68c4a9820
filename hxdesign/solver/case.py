"""What the solver is given: a batch of designs that share a setup. Numbers are in SI, and NaN where not given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values, take
from hxdesign.fluids.state import GRAVITY, Saturation
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.tubes.curves import Outside, with_latent_heat
from hxdesign.tubes.inside import Channel
from hxdesign.tubes.setup import Setup

# Assumption: the share of a boiling pool's volume that is vapour.
POOL_VOID_FRACTION = 0.3
# A film whose feed is under this many times what it evaporates is decided by its weakest column and slice.
SCARCE_RATIO = 1.15


class Grain(NamedTuple):
    """How coarse a solution may be. Under `cells`, a sweep costs Python's overhead and fewer would save nothing."""

    cells: int
    groups: int
    fewest_slices: int

    def slices(self, slices: int, cells_per_slice: float) -> int:
        return min(max(int(self.cells / cells_per_slice), self.fewest_slices), slices)


# Past this many cells, a full solution takes a good part of a second.
_VAST = 15_000
# A coarse solution usually has this grain.
_USUAL = Grain(cells=600, groups=5, fewest_slices=3)
# A scarce feed needs a finer one.
_FINER = Grain(cells=1600, groups=8, fewest_slices=4)


@dataclass(frozen=True)
class Load:
    BATCHED: ClassVar[bool] = True

    duty: Array
    saturation_temperature: Array
    water_inlet: Array
    water_outlet: Array
    water_flow: Array


@dataclass(frozen=True)
class Supply:
    """How the refrigerant arrives."""

    BATCHED: ClassVar[bool] = True

    feed: Array
    recirculation_ratio: Array
    fed_share: Array
    """The feed falls on this share of the film's length."""
    wetting_margin: Array
    inlet_quality: Array
    outlet_quality: Array
    superheat: Array
    gas_pressure: Array


@dataclass(frozen=True)
class Tubes:
    BATCHED: ClassVar[bool] = True

    length: Array
    tube_count: Array
    """Plugged tubes are left out of this count."""
    outer_diameter: Array
    inner_diameter: Array
    wall_resistance: Array
    fouling: Array
    refrigerant_fouling: Array


_GROUPS: dict[str, Any] = {"load": Load, "supply": Supply, "tubes": Tubes, "channel": Channel, "outside": Outside}
_GROUP_OF = {field.name: name for name, group in _GROUPS.items() for field in fields(group)}


@dataclass(frozen=True)
class Case:
    """A batch of designs. Each field of a group has one value for each design, and a name that no other group has."""

    setup: Setup
    load: Load
    supply: Supply
    tubes: Tubes
    channel: Channel
    outside: Outside
    tube_map: TubeMap | None

    @classmethod
    def of(cls, setup: Setup, numbers: Mapping[str, Array], tube_map: TubeMap | None) -> Case:
        groups = {name: group(*(numbers[field.name] for field in fields(group))) for name, group in _GROUPS.items()}
        return cls(setup, tube_map=tube_map, **groups)

    def __len__(self) -> int:
        return len(self.tubes.length)

    def __getitem__(self, name: str) -> Array:
        return np.asarray(getattr(getattr(self, _GROUP_OF[name]), name))

    @property
    def cells(self) -> int:
        """The number of cells in each design, with its padding."""
        return self.setup.slices * (self.tube_map.tubes[..., 0].size if self.tube_map else 1)

    @property
    def is_vast(self) -> bool:
        return self.cells > _VAST

    def by_cell(self, values: Array) -> Array:
        """Write values out for every cell of a bundle, so that numpy need not spread them again in each sweep."""
        assert self.tube_map
        cells = np.empty((*self.tube_map.tubes.shape[:2], self.setup.slices, len(self)), values.dtype)
        cells[:] = values
        return cells

    def subset(self, index: Array) -> Case:
        return take(self, index)

    def given(self, **values: Values) -> Case:
        """Make the same designs with some numbers replaced."""
        groups: dict[str, Any] = {}
        for name, value in values.items():
            group = _GROUP_OF[name]
            groups[group] = replace(groups.get(group) or getattr(self, group), **{name: value + np.zeros(len(self))})
        return replace(self, **groups)

    @property
    def is_scarce(self) -> bool:
        """Whether any design has little more feed than it evaporates."""
        ratio = np.fmin(self.supply.recirculation_ratio, self.supply.feed * self.fluid.latent_heat / self.load.duty)
        return bool((ratio < SCARCE_RATIO).any())

    @property
    def grain(self) -> Grain:
        return _FINER if self.is_scarce else _USUAL

    def coarse(self) -> Case:
        """Make the same designs with fewer columns and slices, for answers that need only three figures."""
        if self.tube_map is None or self.cells <= self.grain.cells:
            return self
        tube_map = self.tube_map.merged(self.grain.groups)
        slices = self.grain.slices(self.setup.slices, tube_map.tubes[..., 0].size)
        return replace(self, setup=replace(self.setup, slices=slices), tube_map=tube_map)

    @cached_property
    def fluid(self) -> Saturation:
        """The refrigerant at saturation. Its latent heat includes the superheat that a condenser takes out."""
        table = self.setup.refrigerant
        temperature = self.load.saturation_temperature
        return with_latent_heat(table.at(temperature), table.superheat_enthalpy(temperature, self.supply.superheat))

    @property
    def fed_length(self) -> Array:
        return np.asarray(self.tubes.length * self.supply.fed_share)

    @cached_property
    def working_length(self) -> Array:
        """The length of each row's tubes that the refrigerant touches. The water passes the rest unchanged."""
        if self.tube_map is None or self.all_area_works:
            return self.tubes.length
        return np.where(self.tube_map.flooded, self.tubes.length, self.fed_length) * ~self.tube_map.bare

    @property
    def all_area_works(self) -> bool:
        """Whether the refrigerant touches the whole length of every tube, in every design."""
        return bool((self.supply.fed_share == 1).all() and not (self.tube_map and self.tube_map.bare.any()))

    @property
    def cell_area(self) -> Array:
        """The outer area that works in each cell of a bundle."""
        return self._area_of(self.working_length)

    @property
    def whole_cell_area(self) -> Array:
        """The outer area of each cell of a bundle, whether it works or not."""
        return self._area_of(self.tubes.length)

    def _area_of(self, length: Array) -> Array:
        assert self.tube_map
        per_tube = np.pi * self.tubes.outer_diameter * length / self.setup.slices
        return np.asarray(self.tube_map.tubes * per_tube)

    @property
    def area_ratio(self) -> Array:
        """The nominal outer area over the area that the water wets."""
        tubes = self.tubes
        return np.ones(len(self)) if self.setup.coaxial else np.asarray(tubes.outer_diameter / tubes.inner_diameter)

    @property
    def fouling_resistance(self) -> Array:
        """The fouling of both sides together, on the nominal outer area."""
        tubes = self.tubes
        bore = tubes.outer_diameter / tubes.inner_diameter if self.setup.coaxial else 1
        return np.asarray(tubes.fouling * self.area_ratio + tubes.refrigerant_fouling * bore)

    @property
    def fixed_resistance(self) -> Array:
        return np.asarray(self.tubes.wall_resistance + self.fouling_resistance)

    @cached_property
    def boiling_point(self) -> Array:
        """The temperature at which each row boils or condenses.

        The weight of a pool raises it above the shell's saturation temperature, and a gas lowers it.
        """
        if self.tube_map is None or not (self.tube_map.depth.any() or self.supply.gas_pressure.any()):
            return self.load.saturation_temperature
        fluid = self.fluid
        table = self.setup.refrigerant
        head = fluid.liquid_density * (1 - POOL_VOID_FRACTION) * GRAVITY * self.tube_map.depth
        pressure = np.maximum(fluid.pressure + head - self.supply.gas_pressure, 1e-3)
        rise = table.temperature_at(pressure) - table.temperature_at(fluid.pressure)
        return np.asarray(self.load.saturation_temperature + rise)

    def excess_enthalpy(self, temperature: Array) -> Array:
        """What a kilogram of water at `temperature` can give or take before it reaches saturation."""
        liquid = self.setup.liquid
        return self.setup.sign * (liquid.enthalpy(temperature) - liquid.enthalpy(self.load.saturation_temperature))
