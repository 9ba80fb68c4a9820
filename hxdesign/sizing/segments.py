"""A hybrid segment's geometry until it is laid out: a piece of a circle for the pool, and a rectangle over it.

It does for a segment what a circle of the same area does for a round bundle, and no result is taken from it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.geometry.lattice import Lattice
from hxdesign.geometry.outline import Outline
from hxdesign.spec.sections import LARGEST_SHELL

# The least shell is found to this share of its diameter.
_PRECISION = 0.002


def tubes_under(lattice: Lattice, shell: Array, rows: Array) -> Array:
    """Return how many tubes the bottom `rows` of a shell hold."""
    reach = np.maximum(lattice.reach_in(shell), lattice.pitch)
    depth = (rows - 1 / 2) * lattice.pitch + lattice.stagger / 2
    angle = np.arccos(np.clip(1 - depth / reach, -1, 1))
    return np.asarray(reach**2 * (angle - np.sin(2 * angle) / 2) / lattice.section)


def columns_over(lattice: Lattice, shell: Array, rows: Array) -> Array:
    """Return how many columns of film can stand on the top of those rows."""
    depth = (rows - 1) * lattice.pitch
    chord = 2 * np.sqrt(np.maximum(depth * (2 * lattice.reach_in(shell) - depth), 0))
    return np.asarray(np.maximum(chord / lattice.column_spacing, 1))


@dataclass(frozen=True)
class Segments:
    """Some hybrid segments. Each array has one entry for each of them."""

    lattice: Lattice
    tubes: Array
    columns: Array
    """The film has at most this many."""
    flooded_rows: Array
    passes: Array

    def outline(self, shell: Array) -> Outline:
        """Return their outlines in these shells. The film errs low and narrow, so that its shell errs small."""
        lattice = self.lattice
        in_pool = np.minimum(tubes_under(lattice, shell, self.flooded_rows), self.tubes)
        in_film = np.maximum(self.tubes - in_pool, 1)
        room = columns_over(lattice, shell, self.flooded_rows)
        # A real pool's top row may reach a column further on each side, and the film's top row may be nearly empty.
        film_rows = in_film / np.minimum(self.columns, room + 2) - 1
        film_height = np.maximum(film_rows, 1 / 2) * lattice.pitch
        columns = np.minimum(np.minimum(self.columns, room), in_film)
        film_width = (columns - 1) * lattice.column_spacing + lattice.diameter
        bottom = lattice.clearance - shell / 2
        level = bottom + (self.flooded_rows - 1) * lattice.pitch + lattice.stagger + lattice.diameter
        return Outline(
            least_shell=shell,
            width=film_width,
            top=level + film_height + (self.passes - 1) * lattice.lane,
            bottom=bottom,
            corner=np.zeros_like(shell),
            level=level,
            drowned=in_pool,
            film_width=film_width,
            film_height=film_height,
            film_columns=columns,
        )

    def least_shell(self, width_beside: Array, height_above: Values) -> Array:
        """Return the least shells that have room for a distributor, and for the vapour beside it."""
        too_small = np.sqrt(self.tubes * self.lattice.section)
        enough = np.full_like(too_small, LARGEST_SHELL)
        while (enough > too_small * (1 + _PRECISION)).any():
            shell = np.sqrt(too_small * enough)
            outline = self.outline(shell)
            side = (outline.film_width + width_beside) / 2 + self.lattice.clearance
            roof = np.maximum(outline.top + height_above, 0)
            has_room = np.hypot(side, roof) <= shell / 2
            too_small = np.where(has_room, too_small, shell)
            enough = np.where(has_room, shell, enough)
        return np.asarray(enough)
