"""Round bundles and segments: which points of the lattice hold tubes."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.geometry.lattice import Lattice
from hxdesign.geometry.layout import Arrangement, Layout


@lru_cache(maxsize=512)
def circular(
    arrangement: Arrangement, count: int, passes: int, rows: int | None, columns: int | None, subcooler: int = 0
) -> Layout:
    """Lay out the `count` lattice points nearest the centre, within `rows` and `columns` where they are given."""
    lattice = arrangement.lattice
    if rows and columns and count > rows * columns:
        message = f"{count} tubes do not fit {rows} rows of {columns} columns"
        raise refuse(message, "give fewer tubes, or leave out rows and columns", "bundle.tube_count")
    across = math.sqrt(4 / math.pi * count * lattice.section)
    reach = int(1.5 * across / lattice.column_spacing) + 2 * passes + 3
    # The points to choose from must be wide enough where the rows are limited, and tall enough where the columns are.
    wide = columns or max(reach, math.ceil(2 * count / (rows or count)))
    tall = rows or max(reach, math.ceil(2 * count / (columns or count)))
    row, column = np.meshgrid(np.arange(tall) - tall // 2, np.arange(wide) - (wide - 1) // 2, indexing="ij")
    # Bands that would be thinner than one level of tubes are halved by a vertical partition instead.
    spacing_in_level = lattice.column_spacing * (2 if lattice.triangular else 1)
    in_level = (across + (passes - 1) * lattice.lane / 2) / spacing_in_level
    can_halve = arrangement.even and not (rows or columns or passes % 2) and 2 < passes <= count
    if not can_halve or not (arrangement.upright or count < passes * in_level):
        grid = _nearest(lattice, row, column % 2, column * lattice.column_spacing, count, passes, across)
        return _trimmed(arrangement, grid, column[0] % 2, passes, subcooler=subcooler)
    outward = column - column.min()
    x = (outward + 0.5) * lattice.column_spacing + lattice.side_lane / 2
    left = _nearest(lattice, row, outward % 2, x, count - count // 2, passes // 2, across)
    right = _nearest(lattice, row, outward % 2, x, count // 2, passes // 2, across)
    lowered = np.concatenate((outward[0, ::-1], outward[0])) % 2
    grid = np.hstack((left[:, ::-1], right))
    return _trimmed(arrangement, grid, lowered, passes, subcooler=subcooler, left_columns=int(left.any(0).sum()))


def _nearest(lattice: Lattice, row: Array, lowered: Array, x: Array, count: int, bands: int, across: float) -> Array:
    """Mark the `count` points of a grid that lie nearest its centre."""
    y = row * lattice.pitch + lowered * lattice.stagger
    if bands % 2 == 0:  # a lane, not a tube, lies at the centre
        y = y + (lattice.pitch - lattice.stagger) / 2
    # The lanes will pull the passes apart, so the choice is made in an ellipse that they stretch to a circle.
    distance = np.hypot(x, y * (1 + (bands - 1) * lattice.lane / across)).round(9)
    chosen = np.zeros(distance.size, bool)
    chosen[np.lexsort((np.abs(y).ravel(), distance.ravel()))[:count]] = True
    return chosen.reshape(distance.shape)


def _trimmed(arrangement: Arrangement, grid: Array, lowered: Array, passes: int, **others: Any) -> Layout:
    """Make a layout of the marked points of a grid, without the empty rows and columns round them."""
    marked = np.flatnonzero(grid.any(0))
    used = slice(marked[0], marked[-1] + 1)
    grid = grid[grid.any(1)][:, used]
    # At the edge of a shallow pool, a lowered column may be empty between two that are not. It starts under every row.
    first = np.where(grid.any(0), grid.argmax(0), len(grid))
    return Layout(arrangement, first, first + grid.sum(0) - 1, lowered[used], passes, True, **others)


@lru_cache(maxsize=512)
def segment(arrangement: Arrangement, count: int, passes: int, shell: float, columns: int | None) -> Layout:
    """Lay out a pool whose rows fill the shell from the bottom, and a film over it.

    The film is no wider than the pool's top row, or than `columns`.
    """
    lattice = arrangement.lattice
    reach = max(lattice.reach_in(shell), 0)
    side = int(reach / lattice.column_spacing)
    tall = int(2 * reach / lattice.pitch) + 1
    from_bottom = np.arange(tall)[::-1, None]
    column = np.arange(-side, side + 1)
    lowered = 1 - column % 2
    x = column * lattice.column_spacing
    y = from_bottom * lattice.pitch + (1 - lowered) * lattice.stagger - reach
    # The lanes will lift the upper passes, and a tube must be inside the shell whether it is lifted or not.
    lift = (passes - 1) * max(lattice.lane, lattice.stepped_lane)
    inside = x**2 + np.maximum(y**2, (y + lift) ** 2) <= (reach + 1e-9) ** 2
    in_pool = from_bottom < arrangement.flooded_rows
    under_film = inside[in_pool[:, 0]][0]
    # Where the pool's top row ends raggedly, the film keeps inside the gaps.
    widest = np.abs(column)[~under_film].min(initial=side + 1) - 1
    # Each column has its place from the middle outward, and the right one of a pair comes first.
    place = np.abs(column - 0.25).argsort().argsort()
    free = inside & (in_pool | (place < min(columns or math.inf, 2 * widest + 1)))
    if count > free.sum():
        fix = "give a larger shell, or fewer tubes"
        if columns:
            fix += ", or more columns"
        raise refuse(f"holds only {free.sum()} tubes of this segment, not {count}", fix, "bundle.shell_diameter")
    # Tubes are placed from the bottom up, and in each row from the middle out.
    turn = from_bottom * len(column) + place
    grid = free & (turn <= np.sort(turn[free])[count - 1])
    middle = side - int(grid.any(0).argmax())
    return _trimmed(arrangement, grid, lowered, passes, shell=shell, middle_column=middle)


@lru_cache(maxsize=256)
def tubes_in_shell(
    arrangement: Arrangement, shell: float, passes: int, rows: int | None, columns: int | None, subcooler: int = 0
) -> int:
    """Find the most tubes of a round bundle that a shell holds, or 0 if it cannot hold every pass."""
    lattice = arrangement.lattice
    bare = Arrangement(lattice, arrangement.even, arrangement.upright)

    def needs(count: int) -> float:
        try:
            return circular(bare, count, passes, rows, columns, subcooler).size.shell
        except ValueError:
            return math.nan

    low = 0
    high = int(math.pi / 4 * (shell + lattice.pitch) ** 2 / lattice.section) + 1
    if rows and columns:
        high = min(high, rows * columns + 1)
    while high - low > 1:
        middle = (low + high) // 2
        if needs(middle) > shell + 1e-9:
            high = middle
        else:
            low = middle
    # The bands shift as tubes are added, so a few more may still fit.
    return max((count for count in range(max(low, 1), low + 12) if needs(count) <= shell + 1e-9), default=0)
