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
    """Layouts padded to one shape. Cell axes are (row, group of columns, slice, design).

    A row that two passes share counts as two rows here, each with its part of the tubes.
    """

    BATCHED: ClassVar[bool] = True

    tubes: Array
    """Each cell stands for this many tubes, which is 0 in the padding."""
    columns: Array
    """This counts the columns in each group."""
    feed_share: Array
    """One column of each group gets this share of the surplus."""
    load_share: Array
    """One column of each group gets this share of what the film evaporates."""
    flooded: Array
    bare: Array
    """A bare row is one that a low pool has left, and that no film reaches."""
    depth: Array
    """A flooded row lies this far under the pool's surface. It is 0 for any other row."""
    row: Array
    """This is the row of the real bundle, counted from 0."""
    row_pass: Array
    pass_tubes: Array
    """This counts the tubes by (pass, design), and is 0 past a design's last pass."""
    subcooler: Array
    """This counts the subcooler's tubes, which are in the first pass and in no cell."""
    pitch: Array
    section: Array
    shell_diameter: Array
    aspect_ratio: Array

    @classmethod
    def of(cls, layouts: Sequence[Layout]) -> TubeMap:
        distinct = {layout: index for index, layout in enumerate(dict.fromkeys(layouts))}
        rows = max(len(layout.lines.row) for layout in distinct)
        groups = max(len(layout.lines.columns) for layout in distinct)
        sizes = [layout.size for layout in distinct]
        count = len(distinct)
        whole = cls(
            tubes=np.zeros((rows, groups, 1, count)),
            columns=np.zeros((groups, 1, count)),
            feed_share=np.zeros((groups, 1, count)),
            load_share=np.zeros((groups, 1, count)),
            flooded=np.zeros((rows, 1, 1, count), bool),
            bare=np.zeros((rows, 1, 1, count), bool),
            depth=np.zeros((rows, 1, 1, count)),
            row=np.zeros((rows, count), int),
            row_pass=np.zeros((rows, count), int),
            pass_tubes=np.zeros((max(layout.passes for layout in distinct), count)),
            subcooler=np.array([layout.subcooler * layout.open_share for layout in distinct]),
            section=np.array([layout.lattice.section for layout in distinct]),
            pitch=np.array([layout.lattice.pitch for layout in distinct]),
            shell_diameter=np.array([size.shell for size in sizes]),
            aspect_ratio=np.array([max(width, height) / min(width, height) for width, height, _ in sizes]),
        )
        for layout, index in distinct.items():
            lines = layout.lines
            tall, wide = lines.tubes.shape
            whole.tubes[:tall, :wide, 0, index] = lines.tubes * layout.open_share
            whole.columns[:wide, 0, index] = lines.columns
            # The padding repeats the last share, so that it can be divided by.
            for shares, own in ((whole.feed_share, lines.feed_share), (whole.load_share, lines.load_share)):
                shares[:wide, 0, index] = own
                shares[wide:, 0, index] = own[-1]
            whole.flooded[:tall, 0, 0, index] = lines.row >= layout.rows - layout.flooded_rows
            whole.depth[:tall, 0, 0, index] = np.where(whole.flooded[:tall, 0, 0, index], lines.depth, 0)
            whole.row[:tall, index] = lines.row
            whole.row_pass[:tall, index] = lines.pass_
            whole.pass_tubes[: layout.passes, index] = layout.pass_tubes * layout.open_share
        return take(whole, np.array([distinct[layout] for layout in layouts]))

    @cached_property
    def film(self) -> Array:
        """Whether the film runs over each cell."""
        return np.asarray((self.tubes > 0) & ~self.flooded & ~self.bare)

    @cached_property
    def top(self) -> Array:
        """Whether each cell is the highest of its column."""
        return np.asarray((self.tubes > 0) & (np.cumsum(self.tubes > 0, axis=0) == 1))

    @cached_property
    def fill(self) -> Array:
        """The share of a group's columns that have a working tube in each film row."""
        return np.asarray(self.film * self.tubes / np.maximum(self.columns, 1))

    @cached_property
    def has_pool(self) -> Array:
        return np.asarray(self.flooded.any((0, 1, 2)))

    def merged(self, count: int) -> TubeMap:
        """Merge the columns into at most `count` groups, of those that have about the same feed for each tube.

        The worst-fed columns set the wetting margin, so they stand alone. The other groups are narrow at both ends:
        the one dries first, and the other leaves the surplus.
        """
        if len(self.columns) <= count:
            return self
        columns = self.columns[:, 0]
        share = self.feed_share[:, 0]
        supply = np.log(np.maximum(share * columns, 1e-300) / np.maximum(self.tubes.sum(0)[:, 0], 1e-300))
        order = np.argsort(supply, axis=0, kind="stable")
        in_order = np.take_along_axis(columns, order, 0)
        middle = (np.cumsum(in_order, axis=0) - in_order / 2) / columns.sum(0)
        by_rank = np.empty_like(middle)
        np.put_along_axis(by_rank, order, np.arccos(np.clip(1 - 2 * middle, -1, 1)) / np.pi, 0)
        least = supply.min(0, where=columns > 0, initial=np.inf)
        most = supply.max(0, where=columns > 0, initial=-np.inf)
        by_value = (supply - least) / (most - least + 1e-9)
        among_others = np.clip(1 + (by_rank + by_value) / 2 * (count - 1), 1, count - 1).astype(int)
        target = np.where(supply > least, among_others, 0)
        member = np.asarray(target == np.arange(count)[:, None, None], float)

        def summed(values: Array) -> Array:
            return np.asarray(np.einsum("mgd,gd->md", member, values)[:, None])

        merged = summed(columns)
        fed = summed(columns * share)
        loaded = summed(columns * self.load_share[:, 0])
        return replace(
            self,
            tubes=np.einsum("mgd,rgsd->rmsd", member, self.tubes),
            columns=merged,
            feed_share=np.where(merged > 0, fed / np.maximum(merged, 1), share[0]),
            load_share=np.where(merged > 0, loaded / np.maximum(merged, 1), share[0]),
        )

    @cached_property
    def membership(self) -> Array:
        """This is 1 where a row is in a pass, by (pass, row, design)."""
        return np.asarray(self.row_pass == np.arange(len(self.pass_tubes))[:, None, None], float)
