"""What becomes of a bundle's tubes when its pool stands higher or lower than it was built for.

A row is flooded by the share of its pitch that lies under the surface. The rest of it gets the film where it stands
under the distributor. Anywhere else it is bare: nothing boils on it, and its water flows through unchilled.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hxdesign._arrays import Array
from hxdesign.geometry.layout import Layout
from hxdesign.geometry.tube_map import TubeMap

# A row that is within this share of being wholly flooded, or wholly uncovered, is so.
_SLIVER = 1e-9


@dataclass(frozen=True)
class Levels:
    """A batch of bundles that have pools. A `rise` is how far each one's surface stands over the level as built."""

    as_built: TubeMap
    depth: Array
    """Each row lies this far under the surface as built. It is negative for a row of the film."""
    unfed: Array
    """This counts each cell's tubes that no column of the film stands over."""
    open_share: Array

    @classmethod
    def of(cls, as_built: TubeMap, layouts: Sequence[Layout], owner: Array) -> Levels:
        """`owner` has, for each design of the map, the index of its layout."""
        rows, groups, _, _ = as_built.tubes.shape
        depth = np.zeros((rows, 1, 1, len(layouts)))
        unfed = np.zeros((rows, groups, 1, len(layouts)))
        for index, layout in enumerate(layouts):
            tall, wide = layout.lines.tubes.shape
            depth[:tall, 0, 0, index] = layout.lines.depth
            unfed[:tall, :wide, 0, index] = layout.lines.unfed * layout.open_share
        open_share = np.array([layout.open_share for layout in layouts])
        return cls(as_built, depth[..., owner], unfed[..., owner], open_share[owner])

    @property
    def deepest(self) -> Array:
        """The depth of the bottom row's centre, under the surface as built."""
        return np.asarray(self.depth.max((0, 1, 2)))

    def _flooded_share(self, rise: Array) -> Array:
        share = (self.depth + rise) / self.as_built.pitch + 1 / 2
        return np.where(share > 1 - _SLIVER, 1, np.where(share < _SLIVER, 0, share))

    def drowned(self, rise: Array) -> Array:
        """How many tubes lie under the surface, with any that are plugged."""
        return np.asarray((self.as_built.tubes * self._flooded_share(rise)).sum((0, 1, 2)) / self.open_share)

    def rows_under(self, rise: Array) -> Array:
        """How many rows lie under the surface. A row that two passes share counts each part by its tubes."""
        built = self.as_built
        tubes = built.tubes.sum((1, 2))
        in_row = np.zeros_like(tubes)
        np.add.at(in_row, (built.row, np.arange(len(rise))), tubes)
        part = tubes / np.maximum(np.take_along_axis(in_row, built.row, 0), _SLIVER)
        return np.asarray((part * self._flooded_share(rise)[:, 0, 0]).sum(0))

    def tube_map(self, rise: Array) -> TubeMap:
        """The map in which each row is split into its part in the film, its bare part and its flooded part."""
        built = self.as_built
        share = self._flooded_share(rise)
        parts = ((built.tubes - self.unfed) * (1 - share), self.unfed * (1 - share), built.tubes * share)
        tubes = np.stack(parts, axis=1).reshape(-1, *built.tubes.shape[1:])
        kept = np.flatnonzero(tubes.any((1, 2, 3)))
        row, part = np.divmod(kept, len(parts))
        has_tubes = tubes[kept].any(1, keepdims=True)
        flooded = has_tubes & (part == 2)[:, None, None, None]
        # The flooded part of the row that the surface crosses lies, on average, half its own height down.
        depth = np.where(share < 1, share * built.pitch / 2, self.depth + rise)
        return replace(
            built,
            tubes=tubes[kept],
            flooded=flooded,
            bare=has_tubes & (part == 1)[:, None, None, None],
            depth=depth[row] * flooded,
            row=built.row[row],
            row_pass=built.row_pass[row],
        )
