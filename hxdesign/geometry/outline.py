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
    """One value for each design. Heights are above the centre of the least shell."""

    BATCHED: ClassVar[bool] = True

    least_shell: Array
    width: Array
    top: Array
    bottom: Array
    """To the outside of the tubes."""
    corner: Array
    """Half the width of a rectangle's base; 0 for a round bundle or a segment."""
    level: Array
    """Of the pool or of the subcooler's liquid; NaN with neither."""
    drowned: Array
    """Tubes under that level."""
    film_width: Array
    film_height: Array


@lru_cache(maxsize=512)
def outline_of(layout: Layout) -> dict[str, float]:
    """The fields of an Outline."""
    (x, y), lattice, tubes = layout.positions, layout.lattice, layout.tubes
    drowned = tubes.subcools | (tubes.row >= layout.rows - layout.flooded_rows)
    width = 2 * float(np.abs(x).max()) + lattice.diameter
    return {
        "least_shell": layout.size[2],
        "width": width,
        "top": float(y.max()) + lattice.diameter / 2,
        "bottom": float(y.min()) - lattice.diameter / 2,
        "corner": 0.0 if layout.is_round else width / 2,
        "level": float(y[drowned].max()) + lattice.pitch / 2 if drowned.any() else np.nan,
        "drowned": float(drowned.sum()),
        "film_width": 2 * float(np.abs(x[np.isin(tubes.column, layout.fed_columns)]).max()) + lattice.diameter,
        "film_height": (layout.rows - layout.flooded_rows) * lattice.pitch,
    }


def partitions(layout: Layout, reach: float) -> list[tuple[Array, bool]]:
    """The centre line of each as (point, x and y), running out to `reach`, and whether it covers the subcooler."""
    (x, y), lattice, column = layout.positions, layout.lattice, layout.tubes.column
    lines, middle = [], 0.0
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
            centre, rise = (x[before] + x[after]) / 2, (lattice.pitch - lattice.stagger) / 2
            run = (lattice.column_spacing if lattice.triangular else lane) / 2
            low, high = height - rise, height + rise
            points = [(left, low), (centre - run, low), (centre + run, high), (right, high)]
        lines.append((np.array(points), of_subcooler))
    return lines
