"""What a vessel needs to know of the bundle inside it, and the lines of its partitions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array
from hxdesign.geometry.layout import Layout


@dataclass(frozen=True)
class Outline:
    """The outlines of a batch of bundles. Heights are measured up from the centre of the least shell."""

    BATCHED: ClassVar[bool] = True

    least_shell: Array
    width: Array
    top: Array
    bottom: Array
    """The width, the top and the bottom are to the outside of the tubes."""
    corner: Array
    """This is half the width of a rectangle's base, and 0 for a round bundle or a segment."""
    level: Array
    """The pool or the subcooler's liquid stands at this height. It is NaN if there is neither."""
    drowned: Array
    """This many tubes lie under that level."""
    film_width: Array
    film_height: Array
    film_columns: Array


@lru_cache(maxsize=512)
def outline_of(layout: Layout) -> dict[str, float]:
    """Measure one layout, and give the fields of an Outline by name."""
    x, y = layout.positions
    lattice = layout.lattice
    tubes = layout.tubes
    drowned = tubes.subcools | (tubes.row >= layout.rows - layout.flooded_rows)
    width = 2 * float(np.abs(x).max()) + lattice.diameter
    fed = np.isin(tubes.column, layout.fed_columns)
    return {
        "least_shell": layout.size.shell,
        "width": width,
        "top": float(y.max()) + lattice.diameter / 2,
        "bottom": float(y.min()) - lattice.diameter / 2,
        "corner": 0.0 if layout.is_round else width / 2,
        "level": float(y[drowned].max()) + lattice.pitch / 2 if drowned.any() else np.nan,
        "drowned": float(drowned.sum()),
        "film_width": 2 * float(np.abs(x[fed]).max()) + lattice.diameter,
        "film_height": (layout.rows - layout.flooded_rows) * lattice.pitch,
        "film_columns": float(len(layout.fed_columns)),
    }


def partitions(layout: Layout, reach: float) -> list[tuple[Array, bool]]:
    """List the centre line of each partition, and whether it is the subcooler's cover.

    A line has a row of x and y for each point, and runs out to `reach`.
    """
    x, y = layout.positions
    lattice = layout.lattice
    column = layout.tubes.column
    lines = []
    middle = 0.0
    if layout.left_columns:
        middle = (x[column < layout.left_columns].max() + x[column >= layout.left_columns].min()) / 2
        lines.append((np.array([(middle, -reach), (middle, reach)]), False))
    for before, after, lane, is_stepped, of_subcooler in layout.cuts:
        left, right = -reach, reach
        if layout.left_columns:
            left, right = (left, middle) if x[before] < middle else (middle, right)
        height = (y[before] + y[after]) / 2
        points = [(left, height), (right, height)]
        if is_stepped:
            centre = (x[before] + x[after]) / 2
            rise = (lattice.pitch - lattice.stagger) / 2
            run = (lattice.column_spacing if lattice.triangular else lane) / 2
            low, high = height - rise, height + rise
            points = [(left, low), (centre - run, low), (centre + run, high), (right, high)]
        lines.append((np.array(points), of_subcooler))
    return lines
