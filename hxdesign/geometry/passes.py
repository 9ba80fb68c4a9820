"""Dividing a bundle's tubes into passes.

The tubes are counted off from the top, level by level and from left to right, and a partition goes after every so
many. One that falls at the end of a level is straight. One that falls inside a level has a step there. The tubes
under each partition move down by its lane, so every column stays a real, vertical one.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array

# Straight partitions are preferred while they leave the passes within one tube, or within this share.
_EVEN_ENOUGH = 0.02


def cuts_by_rows(row: Array, bands: int) -> list[int]:
    """Count the tubes above each partition, for bands of whole rows that are as even as that allows."""
    above = np.cumsum(np.bincount(row))
    rows: list[int] = []
    for index in range(1, bands):
        # A tie goes to the upper band.
        best = int(np.argmin(np.abs(above - above[-1] * index / bands - 1e-6))) + 1
        # Every band, above and below, must keep a row.
        fewest = rows[-1] + 1 if rows else 1
        most = len(above) - bands + index
        rows.append(min(max(best, fewest), most))
    return [int(above[count - 1]) for count in rows]


def even_cuts(level: Array, bands: int) -> list[int]:
    """Count the tubes above each partition, for bands of equal size."""
    count = len(level)
    equal = [int(count * index / bands + 0.5) for index in range(1, bands)]
    ends = np.cumsum(np.bincount(level))
    straight = [int(ends[np.abs(ends - cut).argmin()]) for cut in equal]
    sizes = np.diff([0, *straight, count])
    return straight if sizes.min() and np.ptp(sizes) <= max(1, _EVEN_ENOUGH * count / bands) else equal
