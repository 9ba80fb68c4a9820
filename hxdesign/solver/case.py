"""What the solver is given: a batch of designs that share their fluids and surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.fluids.liquids import Liquid
from hxdesign.fluids.state import GRAVITY, Saturation
from hxdesign.geometry.layout import Layout
from hxdesign.tubes.choices import Choices
from hxdesign.tubes.curves import Conditions, with_latent_heat
from hxdesign.tubes.inside import Channel

# Assumption: the share of a boiling pool's volume that is vapour.
POOL_VOID_FRACTION = 0.3
# Under this many cells, a sweep costs Python's overhead and fewer slices would save nothing.
COARSE_CELLS, COARSE_GROUPS, COARSE_SLICES = 600, 5, 3


@dataclass(frozen=True)
class Setup:
    evaporator: bool
    coaxial: bool
    choices: Choices
    liquid: Liquid
    slices: int

    @property
    def sign(self) -> float:
        """Of the water's temperature less the refrigerant's."""
        return 1.0 if self.evaporator else -1.0

    def coarse(self, cells_per_slice: float) -> Setup:
        return replace(self, slices=min(max(int(COARSE_CELLS / cells_per_slice), COARSE_SLICES), self.slices))


@dataclass(frozen=True)
class Inputs:
    """One number per design, in SI. NaN is a value that is not given."""

    BATCHED: ClassVar[bool] = True

    duty: Any
    saturation_temperature: Any
    water_inlet: Any
    water_outlet: Any
    water_flow: Any
    length: Any
    tube_count: Any
    feed: Any
    recirculation_ratio: Any
    wetting_margin: Any
    inlet_quality: Any
    outlet_quality: Any
    superheat: Any
    fouling: Any
    refrigerant_fouling: Any
    oil: Any
    outer_diameter: Any
    inner_diameter: Any
    annulus_diameter: Any
    wall_conductivity: Any
    wall_resistance: Any
    rib_height: Any
    starts: Any
    helix_angle: Any
    heat_transfer_factor: Any
    friction_factor: Any
    rig_friction: Any
    water_side_factor: Any
    outside_factor: Any
    threshold_reynolds: Any
    threshold_factor: Any
    row_exponent: Any


@dataclass(frozen=True)
class TubeMap:
    """Layouts padded to one shape. Cell axes are (row, group of columns, slice, design)."""

    BATCHED: ClassVar[bool] = True

    tubes: Array
    """Tubes that each cell stands for; 0 in padding."""
    columns: Array
    """In each group."""
    feed_share: Array
    """Of one column."""
    flooded: Array
    depth: Array
    """Of a flooded row under the pool's surface; 0 elsewhere."""
    row_pass: Array
    pass_tubes: Array
    """(pass, design); 0 past a design's last pass."""
    pitch: Array
    shell_diameter: Array
    aspect_ratio: Array

    @classmethod
    def of(cls, layouts: Sequence[Layout]) -> TubeMap:
        distinct = {layout: index for index, layout in enumerate(dict.fromkeys(layouts))}
        rows, groups = (max(layout.groups[0].shape[axis] for layout in distinct) for axis in (0, 1))
        count = len(distinct)
        whole = cls(
            tubes=np.zeros((rows, groups, 1, count)),
            columns=np.zeros((groups, 1, count)),
            feed_share=np.zeros((groups, 1, count)),
            flooded=np.zeros((rows, 1, 1, count), bool),
            depth=np.zeros((rows, 1, 1, count)),
            row_pass=np.zeros((rows, count), int),
            pass_tubes=np.zeros((max(layout.passes for layout in distinct), count)),
            pitch=np.array([layout.lattice.pitch for layout in distinct]),
            shell_diameter=np.array([layout.size[2] for layout in distinct]),
            aspect_ratio=np.array([max(layout.size[:2]) / min(layout.size[:2]) for layout in distinct]),
        )
        for layout, index in distinct.items():
            tubes, share = layout.groups
            whole.tubes[: layout.rows, : len(share), 0, index] = tubes
            whole.columns[: len(share), 0, index] = tubes.max(0)
            whole.feed_share[:, 0, index] = np.pad(share, (0, groups - len(share)), "edge") if groups > 1 else share
            whole.flooded[layout.rows - layout.flooded_rows : layout.rows, 0, 0, index] = True
            whole.depth[: layout.rows, 0, 0, index] = layout.depth
            whole.row_pass[: layout.rows, index] = layout.row_pass
            whole.pass_tubes[: layout.passes, index] = layout.pass_tubes
        return take(whole, np.array([distinct[layout] for layout in layouts]))

    @cached_property
    def film(self) -> Array:
        """Cells that the film runs over."""
        return np.asarray((self.tubes > 0) & ~self.flooded)

    @cached_property
    def top(self) -> Array:
        return np.asarray((self.tubes > 0) & (np.cumsum(self.tubes > 0, axis=0) == 1))

    @cached_property
    def fill(self) -> Array:
        """The share of a group's columns that have a tube in a film row: 0 or 1, unless groups were merged."""
        return np.asarray(self.film * self.tubes / np.maximum(self.columns, 1))

    @cached_property
    def has_pool(self) -> Array:
        return np.asarray(self.flooded.any((0, 1, 2)))

    def merged(self, count: int) -> TubeMap:
        """With at most `count` groups, each the mean of columns that have about the same feed for each tube."""
        if len(self.columns) <= count:
            return self
        columns, share = self.columns[:, 0], self.feed_share[:, 0]
        order = np.argsort(share * columns / np.maximum(self.tubes.sum(0)[:, 0], 1), axis=0, kind="stable")
        in_order = np.take_along_axis(columns, order, 0)
        middle = (np.cumsum(in_order, axis=0) - in_order / 2) / columns.sum(0)
        target = np.empty_like(order)
        np.put_along_axis(target, order, np.minimum(middle * count, count - 1).astype(int), 0)
        member = np.asarray(target == np.arange(count)[:, None, None], float)
        merged, fed = (np.einsum("mgd,gd->md", member, each)[:, None] for each in (columns, columns * share))
        return replace(
            self,
            tubes=np.einsum("mgd,rgsd->rmsd", member, self.tubes),
            columns=merged,
            feed_share=np.where(merged > 0, fed / np.maximum(merged, 1), share[0]),
        )

    @cached_property
    def membership(self) -> Array:
        """(pass, row, design)."""
        return np.asarray(self.row_pass == np.arange(len(self.pass_tubes))[:, None, None], float)


@dataclass(frozen=True)
class Case:
    setup: Setup
    inputs: Inputs
    tube_map: TubeMap | None

    def __len__(self) -> int:
        return len(self.inputs.length)

    @property
    def cells(self) -> int:
        """Of each design, with its padding."""
        return self.setup.slices * (self.tube_map.tubes[..., 0].size if self.tube_map else 1)

    def subset(self, index: Array) -> Case:
        return take(self, index)

    def given(self, **values: Array | float) -> Case:
        """The same designs with some inputs replaced."""
        arrays = {name: value + np.zeros(len(self)) for name, value in values.items()}
        return replace(self, inputs=replace(self.inputs, **arrays))

    def coarse(self) -> Case:
        """With fewer columns and slices where the bundle is large, for answers that need only three figures."""
        if self.tube_map is None or self.cells <= COARSE_CELLS:
            return self
        tube_map = self.tube_map.merged(COARSE_GROUPS)
        return replace(self, setup=self.setup.coarse(tube_map.tubes[..., 0].size), tube_map=tube_map)

    @cached_property
    def fluid(self) -> Saturation:
        """Its latent heat includes the superheat that a condenser takes out."""
        table, inputs = self.setup.choices.refrigerant, self.inputs
        extra = table.superheat_enthalpy(inputs.saturation_temperature, inputs.superheat)
        return with_latent_heat(table.at(inputs.saturation_temperature), extra)

    @property
    def conditions(self) -> Conditions:
        inputs = self.inputs
        return Conditions(
            self.fluid,
            inputs.outer_diameter,
            inputs.wall_conductivity,
            inputs.outside_factor,
            inputs.threshold_reynolds,
            inputs.threshold_factor,
            inputs.row_exponent,
            inputs.oil,
        )

    @cached_property
    def channel(self) -> Channel:
        inputs = self.inputs
        outer, inner = (
            (inputs.annulus_diameter, inputs.outer_diameter) if self.setup.coaxial else (inputs.inner_diameter, 0)
        )
        return Channel(
            outer - inner,
            np.pi / 4 * (outer**2 - inner**2),
            inputs.rib_height,
            inputs.starts,
            inputs.helix_angle,
            inputs.heat_transfer_factor,
            inputs.friction_factor,
            inputs.water_side_factor,
            inputs.rig_friction,
        )

    @property
    def area_ratio(self) -> Array:
        """Nominal outer area over the area that the water wets."""
        inputs = self.inputs
        return np.ones(len(self)) if self.setup.coaxial else np.asarray(inputs.outer_diameter / inputs.inner_diameter)

    @property
    def fouling_resistance(self) -> Array:
        """Of both sides, on the nominal outer area."""
        inputs = self.inputs
        bore = inputs.outer_diameter / inputs.inner_diameter if self.setup.coaxial else 1
        return np.asarray(inputs.fouling * self.area_ratio + inputs.refrigerant_fouling * bore)

    @property
    def fixed_resistance(self) -> Array:
        return np.asarray(self.inputs.wall_resistance + self.fouling_resistance)

    @cached_property
    def boiling_point(self) -> Array:
        """The saturation temperature by row: in a pool, that of the pressure at the row's depth."""
        if self.tube_map is None or not self.tube_map.depth.any():
            return np.asarray(self.inputs.saturation_temperature)
        fluid, table = self.fluid, self.setup.choices.refrigerant
        head = fluid.liquid_density * (1 - POOL_VOID_FRACTION) * GRAVITY * self.tube_map.depth
        rise = table.temperature_at(fluid.pressure + head) - table.temperature_at(fluid.pressure)
        return np.asarray(self.inputs.saturation_temperature + rise)

    def excess_enthalpy(self, temperature: Array) -> Array:
        """What a kilogram of water at `temperature` can give or take before it reaches saturation."""
        liquid = self.setup.liquid
        return self.setup.sign * (liquid.enthalpy(temperature) - liquid.enthalpy(self.inputs.saturation_temperature))
