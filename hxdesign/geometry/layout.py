"""Where the tubes of one bundle are: rows, columns, passes and the shell round them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.geometry.lattice import Lattice
from hxdesign.geometry.passes import cuts_by_rows, even_cuts

# An uneven feed takes at most this many levels across the bundle, so that columns can still be grouped.
FEED_LEVELS = 5
# In a larger bundle, columns that differ only in the side of a step that one tube is on are solved as one.
_STEPS_MATTER = 300


@dataclass(frozen=True)
class Arrangement:
    """All of a bundle's geometry but its size."""

    lattice: Lattice
    even: bool = False
    """Passes have equal numbers of tubes if this is set, and otherwise they are of whole rows."""
    upright: bool = False
    """Whether to use a vertical partition wherever one can be, and not only where bands would be too thin."""
    from_top: bool = False
    flooded_rows: float = 0
    maldistribution: float = 0
    matched: bool = False
    plugged: int = 0


class Cut(NamedTuple):
    """A partition, which is known by the indices of the tubes just before and after it."""

    before: int
    after: int
    lane: float
    is_stepped: bool
    of_subcooler: bool


class Tubes(NamedTuple):
    """The tubes of a bundle, with one entry for each in the order in which they are counted off."""

    row: Array
    column: Array
    pass_: Array
    """Passes count from 0, in the order that the water takes."""
    drop: Array
    """The lanes above a tube move it down by this much."""
    subcools: Array


class Lines(NamedTuple):
    """The solver's rows: the tubes of one row that are in one pass, without the subcooler's."""

    row: Array
    pass_: Array
    depth: Array
    """The line lies this far under the pool's surface, which is half a pitch above the centres of its top row.

    It is negative for a line of the film.
    """
    tubes: Array
    """This counts the tubes by (line, group), where a group is columns that behave alike."""
    unfed: Array
    """This counts those of them that no column of the film stands over."""
    columns: Array
    """This counts the columns in each group."""
    feed_share: Array
    """One column of each group gets this share of the surplus."""
    load_share: Array
    """One column of each group gets this share of what the film evaporates."""


class Extent(NamedTuple):
    """The size of a bundle to the outside of its tubes, and the least shell that holds it."""

    width: float
    height: float
    shell: float


@dataclass(frozen=True, eq=False)
class Layout:
    """One bundle, described by the first and the last row of each of its columns. Rows count from 0 at the top."""

    arrangement: Arrangement
    first_row: Array
    last_row: Array
    lowered: Array
    """This is 1 for each column that is set half a pitch down."""
    passes: int
    is_round: bool
    """Whether its outline follows a shell, as a segment's does too."""
    subcooler: int = 0
    left_columns: int = 0
    """This many columns lie left of a vertical partition. It is 0 where there is none."""
    shell: float = 0
    """A segment follows a shell of this diameter. It is 0 for any other shape."""
    middle_column: int = 0
    """This column of a segment stands on its shell's axis."""

    def __post_init__(self) -> None:
        arrangement = self.arrangement
        count, what = (self.tube_count, "tubes") if arrangement.even else (self.rows, "rows")
        if count < self.passes:
            message = f"{count} {what} cannot hold {self.passes} passes"
            raise refuse(message, "give more tubes or fewer passes", "bundle.passes")
        if self.rows < arrangement.flooded_rows < math.inf:
            raise refuse(f"is more than the bundle's {self.rows} rows", "give fewer, or 'all'", "bundle.flooded_rows")
        if arrangement.plugged > self.tube_count - self.passes:
            raise refuse("leaves a pass with no tube", "plug fewer", "bundle.plugged_tubes")
        if self.subcooler and self.subcooler >= self.pass_tubes[0]:
            fix = f"give fewer than its {int(self.pass_tubes[0])} tubes"
            raise refuse("leaves the first pass no tube that condenses", fix, "bundle.subcooler_tubes")

    @property
    def lattice(self) -> Lattice:
        return self.arrangement.lattice

    @cached_property
    def rows(self) -> int:
        return int(self.last_row.max()) + 1

    @property
    def columns(self) -> int:
        return len(self.first_row)

    @cached_property
    def tube_count(self) -> int:
        return int((self.last_row - self.first_row + 1).sum())

    @property
    def flooded_rows(self) -> int:
        return int(min(self.arrangement.flooded_rows, self.rows))

    @cached_property
    def fed_columns(self) -> range:
        """The columns under the distributor. A segment's pool is wider than its film."""
        if not self.shell:
            return range(self.columns)
        with_film = np.flatnonzero(self.first_row < self.rows - self.flooded_rows)
        return range(with_film[0], with_film[-1] + 1) if len(with_film) else range(1)

    @property
    def is_unfed(self) -> Array:
        """Whether each tube lies beside the distributor's columns. With every row flooded there is no distributor."""
        column = self.tubes.column
        is_beside = (column < self.fed_columns.start) | (column >= self.fed_columns.stop)
        return np.asarray(is_beside | (self.flooded_rows == self.rows))

    @property
    def open_share(self) -> float:
        """The share of the tubes that are not plugged."""
        return 1 - self.arrangement.plugged / self.tube_count

    @cached_property
    def _division(self) -> tuple[Tubes, list[Cut]]:
        """Count the tubes off, and divide them into passes as `passes` describes."""
        lattice = self.lattice
        rows = np.arange(self.rows)[:, None]
        row, column = np.nonzero((rows >= self.first_row) & (rows <= self.last_row))
        # Levels are half a pitch apart, so that the lowered columns of a triangular lattice have their own.
        level = 2 * row + (self.lowered[column] if lattice.triangular else 0)
        is_left = column < (self.left_columns or self.columns)
        order = np.lexsort((column, level, is_left))
        row = row[order]
        column = column[order]
        level = level[order]
        # The tubes right of a vertical partition now come first, but the left side takes the first pass.
        on_right = int((~is_left).sum())
        stretches = [(on_right, len(row)), (0, on_right)] if self.left_columns else [(0, len(row))]
        sides = len(stretches)
        bands = self.passes // sides
        pass_ = np.empty_like(row)
        drop = np.zeros(len(row))
        cuts: list[Cut] = []
        for side, (start, end) in enumerate(stretches):
            counts = even_cuts(level[start:end], bands) if self.arrangement.even else cuts_by_rows(row, bands)
            band = np.searchsorted(counts, np.arange(end - start), side="right")
            turn = band if self.arrangement.from_top else bands - 1 - band
            # Beside a vertical partition the water snakes, so that each pass borders on the next.
            pass_[start:end] = turn * sides + (turn + side) % sides
            boxed = [max(end - start - self.subcooler, 1)] if self.subcooler and not side else []
            for number, place in enumerate(start + count for count in (*counts, *boxed)):
                is_stepped = bool(level[place - 1] == level[place])
                lane = lattice.stepped_lane if is_stepped else lattice.lane
                cuts.append(Cut(place - 1, place, lane, is_stepped, of_subcooler=number == len(counts)))
                drop[place:end] += lane
        subcools = np.arange(len(row)) >= len(row) - self.subcooler
        return Tubes(row, column, pass_, drop, subcools), cuts

    @property
    def tubes(self) -> Tubes:
        return self._division[0]

    @property
    def cuts(self) -> list[Cut]:
        return self._division[1]

    @cached_property
    def pass_tubes(self) -> Array:
        """The number of tubes in each pass. The first pass includes the subcooler's."""
        return np.bincount(self.tubes.pass_).astype(float)

    @cached_property
    def positions(self) -> tuple[Array, Array]:
        """The x and y of every tube, measured from the centre of the least shell."""
        lattice, tubes = self.lattice, self.tubes
        x = (tubes.column - (self.columns - 1) / 2) * lattice.column_spacing
        if self.left_columns:
            x = x + np.where(tubes.column < self.left_columns, -0.5, 0.5) * lattice.side_lane
        y = -(tubes.row * lattice.pitch + self.lowered[tubes.column] * lattice.stagger + tubes.drop)
        if self.shell:
            reach = lattice.reach_in(self.shell)
            return (tubes.column - self.middle_column) * lattice.column_spacing, y - y.min() - reach
        centres = [(0.0, (y.max() + y.min()) / 2)]
        if self.is_round:
            centres += [(float(x.mean()), float(y.mean())), (0.0, float(y.mean()))]
            nearest = np.argmin(np.hypot(x - x.mean(), y - y.mean()))
            centres.append((x[nearest], y[nearest]))
        across, down = min(centres, key=lambda centre: np.hypot(x - centre[0], y - centre[1]).max())
        return x - across, y - down

    @cached_property
    def size(self) -> Extent:
        if not self.is_round:
            width, height, shell = self.lattice.block(self.rows, self.columns, sum(cut.lane for cut in self.cuts))
            return Extent(float(width), float(height), float(shell))
        x, y = self.positions
        diameter = self.lattice.diameter
        shell_diameter = self.shell or self.lattice.shell_around(2 * float(np.hypot(x, y).max()))
        return Extent(float(np.ptp(x) + diameter), float(np.ptp(y) + diameter), shell_diameter)

    @cached_property
    def lines(self) -> Lines:
        row, column, pass_, drop, _ = (values[~self.tubes.subcools] for values in self.tubes)
        keys, line = np.unique(row * self.passes + pass_, return_inverse=True)
        line_row = keys // self.passes
        in_pool = row >= self.rows - self.flooded_rows
        down = np.bincount(line, row * self.lattice.pitch + drop) / np.bincount(line)
        surface = down[line[in_pool]].min(initial=np.inf) - self.lattice.pitch / 2

        # A tube in a pool behaves alike in any column, so one that is beside the film counts with the nearest.
        fed = self.fed_columns
        count = len(fed)
        column = np.clip(column - fed.start, 0, count - 1)
        feed = _relative_feed(count, self.arrangement.maldistribution)
        in_film = np.bincount(column, ~in_pool, count)
        load = feed * in_film if self.arrangement.matched and in_film.any() else feed

        # Columns form one group if they agree in every mark: first row, number of tubes, feed, and perhaps passes.
        counted = ~in_pool if self.shell else np.ones(len(column))
        marks = [self.first_row[fed], np.bincount(column, counted, count), feed]
        if self.tube_count <= _STEPS_MATTER or self.left_columns:
            marks += [np.bincount(column, counted * pass_**power, count) for power in (1, 2)]
        kinds = list(zip(*(mark.tolist() for mark in marks), strict=True))
        distinct = {kind: index for index, kind in enumerate(dict.fromkeys(kinds))}
        group = np.array([distinct[kind] for kind in kinds])
        cell = line * len(distinct) + group[column]
        tubes = np.bincount(cell, minlength=len(keys) * len(distinct))
        unfed = np.bincount(cell, self.is_unfed[~self.tubes.subcools], len(tubes))
        columns = np.bincount(group)
        return Lines(
            row=line_row,
            pass_=keys % self.passes,
            depth=down - surface,
            tubes=tubes.reshape(len(keys), -1),
            unfed=unfed.reshape(len(keys), -1),
            columns=columns,
            feed_share=np.bincount(group, feed) / columns / feed.sum(),
            load_share=np.bincount(group, load) / columns / load.sum(),
        )


def _relative_feed(columns: int, maldistribution: float) -> Array:
    """The feed of each column over the mean, which rises in steps from one side of the bundle to the other."""
    feed = np.ones(columns)
    if maldistribution and columns > 1:
        steps = min(columns, FEED_LEVELS)
        step = np.floor((np.arange(columns) + 0.5) * steps / columns)
        feed += maldistribution * (2 * step / (steps - 1) - 1)
    return feed


@lru_cache(maxsize=512)
def rectangular(arrangement: Arrangement, rows: int, columns: int, passes: int, subcooler: int = 0) -> Layout:
    first = np.zeros(columns, int)
    return Layout(
        arrangement, first, first + rows - 1, np.arange(columns) % 2, passes, is_round=False, subcooler=subcooler
    )
