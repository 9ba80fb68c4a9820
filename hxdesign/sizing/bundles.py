"""The list of candidates: rows, columns, counts and passes that put the water near its velocity limits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.geometry.layout import Arrangement
from hxdesign.rating.exchanger import fixed_round_count
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import MAX_COLUMNS, MAX_PASSES, MAX_ROWS, MAX_TUBES

# Candidates run past a limit by this factor, so that a way out of "no design" can be read off them.
BEYOND_LIMIT = 2.0
# With no least velocity, the list still ends: at water this many times slower than the most allowed.
_SLOWEST = 60
# Tube counts lie this share apart, once a step of one tube is finer than that.
_COUNT_STEP = 0.008
# The columns of a segment's film, over those of a square bundle: from tall and narrow to as wide as any pool.
_FILM_WIDTHS = np.geomspace(0.5, 1.5, 10)


@dataclass
class Bundles:
    """One entry for each candidate. Unless it is a rectangle, they are estimates until it is laid out."""

    BATCHED: ClassVar[bool] = True

    tubes: Array
    rows: Array
    columns: Array
    passes: Array
    smallest_pass: Array
    largest_pass: Array
    first_pass: Array
    shell: Array
    aspect: Array


def _counts(low: float, high: float, limit: int, step: float = _COUNT_STEP) -> Array:
    """Whole numbers from low to high. They lie on one ladder for any ends, so a wider limit only adds to them."""
    first, last = (min(max(end, 1), limit) for end in (math.floor(low), math.ceil(high)))
    rungs = np.arange(math.floor(math.log(first) / step), math.ceil(math.log(max(first, last)) / step) + 1)
    counts = np.exp(step * rungs).round().astype(int)
    return np.unique(np.clip(counts, first if first * step < 1 else 1, limit))


def least_rows(spec: Spec) -> int:
    return {"all": 1, "auto": 2}[rows] if isinstance(rows := spec.bundle.flooded_rows, str) else rows + 1


def list_bundles(spec: Spec, arrangement: Arrangement, at_unit_speed: float, max_aspect: float) -> Bundles:
    """`at_unit_speed` is the tubes in a pass that would give the water 1 m/s. `max_aspect` is NaN for any."""
    bundle, limits = spec.bundle, spec.limits
    slowest = max(limits.min_water_velocity / BEYOND_LIMIT, limits.max_water_velocity / _SLOWEST)
    fastest = BEYOND_LIMIT * limits.max_water_velocity
    per_pass = at_unit_speed / fastest, at_unit_speed / slowest + bundle.plugged_tubes
    passes = [bundle.passes] if bundle.passes else list(range(1, MAX_PASSES + 1))
    if spec.tube_in_tube:
        fixed = spec.tube_in_tube.circuits
        tubes = np.array([fixed]) if fixed else _counts(*per_pass, MAX_TUBES)
        one = np.ones_like(tubes)
        return Bundles(tubes, one, tubes, one, tubes, tubes, tubes, one * np.nan, one * np.nan)
    if bundle.shape == "rectangular":
        found = _rectangular(spec, arrangement, per_pass, passes, max_aspect)
    else:
        found = _round(spec, arrangement, per_pass, passes)
    if bundle.shape == "segment" and bundle.flooded_rows != "all":
        found = _with_films(found, bundle.columns)
    return take(found, np.flatnonzero(found.tubes >= bundle.plugged_tubes + found.passes))


def _rectangular(
    spec: Spec, arrangement: Arrangement, per_pass: tuple[float, float], all_passes: list[int], max_aspect: float
) -> Bundles:
    bundle, lattice, (fewest, most) = spec.bundle, arrangement.lattice, per_pass
    is_free = not bundle.rows and not bundle.columns
    # Steps of four and of three make products at every step of one.
    row_step, column_step = (4 * _COUNT_STEP, 3 * _COUNT_STEP) if is_free else (_COUNT_STEP, _COUNT_STEP)
    longest = (most + 1) * max(all_passes) + least_rows(spec)
    all_rows = [bundle.rows] if bundle.rows else _counts(least_rows(spec), longest, MAX_ROWS, row_step)
    all_columns = [bundle.columns] if bundle.columns else _counts(1, longest, MAX_COLUMNS, column_step)
    rows, columns, passes = (axis.ravel() for axis in np.meshgrid(all_rows, all_columns, all_passes))
    # Where the ladder skips heights, each moves to the nearest one that has equal passes.
    rows = np.where((rows * row_step > 1) & is_free, np.round(rows / passes).astype(int) * passes, rows)
    tubes = rows * columns
    possible = (rows >= passes) | bool(bundle.rows and arrangement.even)
    possible &= (tubes <= MAX_TUBES) & (rows <= MAX_ROWS) & (rows >= (bundle.rows or least_rows(spec)))
    # Where the spec leaves none near the velocity limits, those that miss them least are kept.
    miss = np.where(possible, np.maximum(fewest * passes / tubes, tubes / passes / most), np.inf)
    near = possible & (miss <= max(1, BEYOND_LIMIT * miss.min()))
    distinct = np.unique(((rows * MAX_COLUMNS + columns) * MAX_PASSES + passes)[near], return_index=True)[1]
    rows, columns, passes = (each[near][distinct] for each in (rows, columns, passes))
    width, height, shell = lattice.block(rows, columns, (passes - 1) * lattice.lane)
    aspect, tubes = np.maximum(width / height, height / width), rows * columns
    # The bottom pass has the nearest whole rows, and a tie goes to those above it.
    whole_rows = np.array([rows // passes, np.ceil(rows / passes), np.ceil(rows / passes - 1 / 2)])
    smallest, largest, first = np.where(arrangement.even, tubes / passes, whole_rows * columns)
    listed = Bundles(tubes, rows, columns, passes, smallest, largest, first, shell, aspect)
    too_flat = is_free & (aspect > BEYOND_LIMIT * np.maximum(max_aspect, aspect.min(initial=np.inf)))
    return take(listed, np.flatnonzero(~too_flat))


def _round(spec: Spec, arrangement: Arrangement, per_pass: tuple[float, float], all_passes: list[int]) -> Bundles:
    bundle, lattice = spec.bundle, arrangement.lattice
    counts = [
        [fixed_round_count(bundle, arrangement, passes)]
        if bundle.tube_count or (bundle.rows and bundle.columns)
        else _counts(passes * per_pass[0], passes * per_pass[1] + (passes + least_rows(spec)) ** 2, MAX_TUBES)
        for passes in all_passes
    ]
    tubes, passes = np.concatenate(counts), np.repeat(all_passes, [len(each) for each in counts])
    across = np.sqrt(4 / np.pi * tubes * lattice.section)
    # A little small, so that no candidate is ruled out before it is laid out.
    shell = lattice.shell_around(across - lattice.pitch - lattice.diameter)
    rows, columns = across / lattice.pitch, across / lattice.column_spacing
    return Bundles(tubes, rows, columns, passes, tubes / passes, tubes / passes, tubes / passes, shell, tubes * np.nan)


def _with_films(bundles: Bundles, fixed: int | None) -> Bundles:
    """Each count of a segment with each width of its film. Its rows are those of a rectangle of that width."""
    widths = np.full((len(bundles.tubes), 1), fixed) if fixed else np.sqrt(bundles.tubes)[:, None] * _FILM_WIDTHS
    columns = np.ceil(widths).astype(int)
    index, width = np.nonzero((np.diff(columns, prepend=0) > 0) & (bundles.tubes[:, None] > columns))
    listed = take(bundles, index)
    return replace(listed, rows=listed.tubes / columns[index, width], columns=columns[index, width])
