"""Where the tubes of one bundle are: rows, columns, passes and the shell round them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeVar

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import refuse

# Assumptions: the clear gap that a pass partition needs, and the gap between tubes and shell.
PASS_LANE = 0.012
SHELL_CLEARANCE = 0.010
FEED_LEVELS = 5
Size = TypeVar("Size", float, Array)


@dataclass(frozen=True)
class Lattice:
    """Tubes stand in vertical columns, one pitch apart. Triangular sets alternate columns half a pitch lower."""

    diameter: float
    pitch: float
    triangular: bool

    @property
    def column_spacing(self) -> float:
        return self.pitch * math.sqrt(0.75) if self.triangular else self.pitch

    @property
    def stagger(self) -> float:
        return self.pitch / 2 if self.triangular else 0.0

    @property
    def lane(self) -> float:
        """Extra height at each boundary between passes."""
        return max(self.diameter + PASS_LANE - (self.pitch - self.stagger), 0)

    def shell_around(self, span: Size) -> Size:
        """The shell for tubes whose centres lie in a circle of this diameter."""
        return span + self.diameter + 2 * SHELL_CLEARANCE

    def block(self, rows: Array, columns: Array, passes: Array) -> tuple[Array, Array, Array]:
        """Width, height and shell diameter of rectangular bundles."""
        across = (columns - 1) * self.column_spacing
        down = (rows - 1) * self.pitch + np.where(columns > 1, self.stagger, 0) + (passes - 1) * self.lane
        return across + self.diameter, down + self.diameter, self.shell_around(np.hypot(across, down))


@dataclass(frozen=True, eq=False)
class Layout:
    lattice: Lattice
    first_row: Array
    last_row: Array
    """Of each column, counted from 0 at the top of the bundle."""
    lowered: Array
    """Which columns are set half a pitch down."""
    passes: int
    from_top: bool
    flooded_rows: int
    maldistribution: float
    is_round: bool
    plugged: int = 0

    @property
    def open_share(self) -> float:
        return 1 - self.plugged / self.tube_count

    @cached_property
    def present(self) -> Array:
        """(row, column)."""
        row = np.arange(self.last_row.max() + 1)[:, None]
        return np.asarray((row >= self.first_row) & (row <= self.last_row))

    @cached_property
    def row_tubes(self) -> Array:
        return np.asarray(self.present.sum(1))

    @property
    def rows(self) -> int:
        return len(self.row_tubes)

    @property
    def columns(self) -> int:
        return len(self.first_row)

    @cached_property
    def tube_count(self) -> int:
        return int(self.row_tubes.sum())

    @cached_property
    def band(self) -> Array:
        """Each row's band from the top: whole rows, with tube counts as even as that allows."""
        above = np.cumsum(self.row_tubes)
        cuts: list[int] = []
        for index in range(1, self.passes):
            # A tie goes to the upper band.
            best = int(np.argmin(np.abs(above - above[-1] * index / self.passes - 1e-6))) + 1
            cuts.append(min(max(best, cuts[-1] + 1 if cuts else 1), self.rows - self.passes + index))
        return np.searchsorted(cuts, np.arange(self.rows), side="right")

    @cached_property
    def row_pass(self) -> Array:
        """Each row's pass, counted from 0 in the order that the water takes."""
        return self.band if self.from_top else self.passes - 1 - self.band

    @cached_property
    def pass_tubes(self) -> Array:
        return np.bincount(self.row_pass, self.row_tubes)

    @cached_property
    def depth(self) -> Array:
        """Of each row under the pool's surface, which is half a pitch above the centres of the pool's top row."""
        down = np.arange(self.rows) * self.lattice.pitch + self.band * self.lattice.lane
        if not self.flooded_rows:
            return np.zeros_like(down)
        return np.asarray(np.maximum(down - down[-self.flooded_rows] + self.lattice.pitch / 2, 0))

    @cached_property
    def positions(self) -> tuple[Array, Array, Array]:
        """Row, x and y of every tube, about the centre of the shell."""
        row, column = np.nonzero(self.present)
        lattice = self.lattice
        x = (column - (self.columns - 1) / 2) * lattice.column_spacing
        y = -(row * lattice.pitch + self.lowered[column] * lattice.stagger + self.band[row] * lattice.lane)
        centres = [(0.0, (y.max() + y.min()) / 2)]
        if self.is_round:
            centres += [(float(x.mean()), float(y.mean())), (0.0, float(y.mean()))]
            nearest = np.argmin(np.hypot(x - x.mean(), y - y.mean()))
            centres.append((x[nearest], y[nearest]))
        across, down = min(centres, key=lambda centre: np.hypot(x - centre[0], y - centre[1]).max())
        return row, x - across, y - down

    @cached_property
    def size(self) -> tuple[float, float, float]:
        """Width, height, and the least shell that holds the tubes."""
        if not self.is_round:
            width, height, shell = self.lattice.block(*np.array([self.rows, self.columns, self.passes]))
            return float(width), float(height), float(shell)
        _, x, y = self.positions
        diameter = self.lattice.diameter
        shell_diameter = self.lattice.shell_around(2 * float(np.hypot(x, y).max()))
        return float(np.ptp(x) + diameter), float(np.ptp(y) + diameter), shell_diameter

    @cached_property
    def groups(self) -> tuple[Array, Array]:
        """Columns that behave alike: their tubes by (row, group), and one column's share of the feed."""
        feed = np.ones(self.columns)
        if self.maldistribution and self.columns > 1:
            steps = min(self.columns, FEED_LEVELS)
            level = np.floor((np.arange(self.columns) + 0.5) * steps / self.columns)
            feed += self.maldistribution * (2 * level / (steps - 1) - 1)
        keys = list(zip(self.first_row.tolist(), self.last_row.tolist(), feed.tolist(), strict=True))
        distinct = {key: index for index, key in enumerate(dict.fromkeys(keys))}
        group = np.array([distinct[key] for key in keys])
        tubes = self.present @ np.eye(len(distinct))[group]
        return tubes, np.array([key[2] for key in distinct]) / feed.sum()


@dataclass(frozen=True)
class Arrangement:
    """All of a bundle's geometry but its size."""

    lattice: Lattice
    from_top: bool = False
    flooded_rows: float = 0
    maldistribution: float = 0
    plugged: int = 0

    def finish(self, first: Array, last: Array, lowered: Array, passes: int, is_round: bool) -> Layout:
        rows = int(last.max()) + 1
        if rows < passes:
            raise refuse(f"{rows} rows cannot hold {passes} passes", "give more tubes or fewer passes", "bundle.passes")
        if rows < self.flooded_rows < math.inf:
            raise refuse(f"is more than the bundle's {rows} rows", "give fewer, or 'all'", "bundle.flooded_rows")
        if self.plugged > (last - first + 1).sum() - passes:
            raise refuse("leaves a pass with no tube", "plug fewer", "bundle.plugged_tubes")
        flooded = int(min(self.flooded_rows, rows))
        return Layout(
            self.lattice,
            first,
            last,
            lowered,
            passes,
            self.from_top,
            flooded,
            self.maldistribution,
            is_round,
            self.plugged,
        )


@lru_cache(maxsize=2048)
def rectangular(arrangement: Arrangement, rows: int, columns: int, passes: int) -> Layout:
    first = np.zeros(columns, int)
    return arrangement.finish(first, first + rows - 1, np.arange(columns) % 2, passes, is_round=False)


@lru_cache(maxsize=2048)
def circular(arrangement: Arrangement, count: int, passes: int, rows: int | None, columns: int | None) -> Layout:
    """The `count` lattice points nearest the centre, within `rows` and `columns` where they are given."""
    lattice = arrangement.lattice
    if rows and columns and count > rows * columns:
        message = f"{count} tubes do not fit {rows} rows of {columns} columns"
        raise refuse(message, "give fewer tubes, or leave out rows and columns", "bundle.tube_count")
    across = math.sqrt(4 / math.pi * count * lattice.pitch * lattice.column_spacing)
    reach = int(1.5 * across / lattice.column_spacing) + 2 * passes + 3
    wide, tall = (
        columns or max(reach, -(-2 * count // (rows or count))),
        rows or max(reach, -(-2 * count // (columns or count))),
    )
    row, column = np.meshgrid(np.arange(tall) - tall // 2, np.arange(wide) - (wide - 1) // 2, indexing="ij")
    y = row * lattice.pitch + column % 2 * lattice.stagger
    if passes % 2 == 0:  # a lane, not a tube, lies at the centre
        y = y + (lattice.pitch - lattice.stagger) / 2
    # The lanes will pull the passes apart, so the choice is made in an ellipse that they stretch to a circle.
    lanes = (passes - 1) * lattice.lane
    distance = np.hypot(column * lattice.column_spacing, y * (1 + lanes / across)).round(9)
    chosen = np.zeros(distance.size, bool)
    chosen[np.lexsort((np.abs(y).ravel(), distance.ravel()))[:count]] = True
    grid = chosen.reshape(distance.shape)
    used = grid.any(0)
    grid = grid[grid.any(1)][:, used]
    first = grid.argmax(0)
    return arrangement.finish(first, first + grid.sum(0) - 1, column[0, used] % 2, passes, is_round=True)


@lru_cache(maxsize=256)
def tubes_in_shell(lattice: Lattice, shell: float, passes: int, rows: int | None, columns: int | None) -> int:
    """The most tubes of a round bundle that the shell holds; 0 if it cannot hold every pass."""
    arrangement = Arrangement(lattice)

    def needs(count: int) -> float:
        try:
            return circular(arrangement, count, passes, rows, columns).size[2]
        except ValueError:
            return math.nan

    low, high = (0, int(math.pi / 4 * (shell + lattice.pitch) ** 2 / (lattice.pitch * lattice.column_spacing)) + 1)
    high = min(high, rows * columns + 1) if rows and columns else high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if needs(middle) > shell + 1e-9 else (middle, high)
    # The bands shift as tubes are added, so a few more may still fit.
    return max((count for count in range(max(low, 1), low + 12) if needs(count) <= shell + 1e-9), default=0)
