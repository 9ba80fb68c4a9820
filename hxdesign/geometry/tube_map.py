"""Many layouts as arrays of one shape, for the solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.geometry.layout import Layout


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
            whole.tubes[: layout.rows, : len(share), 0, index] = tubes * layout.open_share
            whole.columns[: len(share), 0, index] = tubes.max(0)
            whole.feed_share[:, 0, index] = np.pad(share, (0, groups - len(share)), "edge") if groups > 1 else share
            whole.flooded[layout.rows - layout.flooded_rows : layout.rows, 0, 0, index] = True
            whole.depth[: layout.rows, 0, 0, index] = layout.depth
            whole.row_pass[: layout.rows, index] = layout.row_pass
            whole.pass_tubes[: layout.passes, index] = layout.pass_tubes * layout.open_share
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
        """The share of a group's columns that have a working tube in each film row."""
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
