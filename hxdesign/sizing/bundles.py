"""The list of candidates: the rows, columns, counts and passes that put the water near its velocity limits."""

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
_BEYOND_LIMIT = 2.0
# With no least velocity the list must still end, so it stops at water this many times slower than the most allowed.
_SLOWEST = 60
# Tube counts lie this share apart, once a step of one tube is finer than that.
_COUNT_STEP = 0.008
# A segment's film has these multiples of a square bundle's columns, from tall and narrow to as wide as any pool.
_FILM_WIDTHS = np.geomspace(0.5, 1.5, 10)


@dataclass
class Bundles:
    """The geometry of every candidate, with one entry for each.

    A rectangle's is exact from the start. That of a round bundle or a segment is a guess until it is laid out.
    """

    BATCHED: ClassVar[bool] = True

    tubes: Array
    rows: Array
    columns: Array
    passes: Array
    smallest_pass: Array
    largest_pass: Array
    first_pass: Array
    """These three are counts of tubes."""
    shell: Array
    """This is the diameter of the least shell that holds the tubes."""
    aspect: Array
    """This is a rectangle's longer side over its shorter, and is NaN for other shapes."""


def list_bundles(spec: Spec, arrangement: Arrangement, tubes_at_unit_speed: float, max_aspect: float) -> Bundles:
    """List every bundle that is worth considering, within what the spec fixes.

    A pass of `tubes_at_unit_speed` tubes would carry the water at 1 m/s. A `max_aspect` of NaN allows any proportions.
    """
    bundle = spec.bundle
    limits = spec.limits
    slowest = max(limits.min_water_velocity / _BEYOND_LIMIT, limits.max_water_velocity / _SLOWEST)
    fastest = _BEYOND_LIMIT * limits.max_water_velocity
    fewest = tubes_at_unit_speed / fastest
    most = tubes_at_unit_speed / slowest + bundle.plugged_tubes
    if spec.tube_in_tube:
        return _circuits(spec.tube_in_tube.circuits, fewest, most)

    all_passes = [bundle.passes] if bundle.passes else list(range(1, MAX_PASSES + 1))
    if bundle.shape == "rectangular":
        listed = _rectangles(spec, arrangement, fewest, most, all_passes, max_aspect)
    else:
        listed = _circles(spec, arrangement, fewest, most, all_passes)
    if bundle.shape == "segment" and bundle.flooded_rows != "all":
        listed = _with_film_widths(listed, bundle.columns)
    has_open_tube_in_each_pass = listed.tubes >= bundle.plugged_tubes + listed.passes
    return take(listed, np.flatnonzero(has_open_tube_in_each_pass))


def least_rows(spec: Spec) -> int:
    """A bundle needs the rows of its pool, and one more if it has a film."""
    flooded_rows = spec.bundle.flooded_rows
    if isinstance(flooded_rows, int):
        return flooded_rows + 1
    return 1 if flooded_rows == "all" else 2


def _ladder(low: float, high: float, limit: int, step: float = _COUNT_STEP) -> Array:
    """Return whole numbers that cover `low` to `high`, a share `step` apart, and none over `limit`.

    The rungs do not depend on the ends, so a wider range only adds candidates and cannot lose a design.
    """
    first = min(max(math.floor(low), 1), limit)
    last = min(max(math.ceil(high), first), limit)
    rungs = np.arange(math.floor(math.log(first) / step), math.ceil(math.log(last) / step) + 1)
    counts = np.exp(step * rungs).round().astype(int)
    # Where the ladder skips numbers, the rung under `first` is kept so that the range is covered.
    lowest = first if first * step < 1 else 1
    return np.unique(np.clip(counts, lowest, limit))


def _circuits(fixed: int | None, fewest: float, most: float) -> Bundles:
    """List the counts of a tube in tube's circuits. Each is taken as one row, in one pass and with no shell."""
    tubes = np.array([fixed]) if fixed else _ladder(fewest, most, MAX_TUBES)
    return Bundles(
        tubes=tubes,
        rows=np.ones_like(tubes),
        columns=tubes,
        passes=np.ones_like(tubes),
        smallest_pass=tubes,
        largest_pass=tubes,
        first_pass=tubes,
        shell=np.full(len(tubes), np.nan),
        aspect=np.full(len(tubes), np.nan),
    )


def _rectangles(
    spec: Spec, arrangement: Arrangement, fewest: float, most: float, all_passes: list[int], max_aspect: float
) -> Bundles:
    """List the rectangles that have from `fewest` to `most` tubes in a pass."""
    rows, columns, passes = _grid(spec, most, all_passes)
    near = _near_velocity_limits(spec, arrangement, rows, columns, passes, fewest, most)
    rows, columns, passes = _distinct(rows[near], columns[near], passes[near])

    tubes = rows * columns
    if arrangement.even:
        smallest_pass = largest_pass = first_pass = tubes / passes
    else:
        smallest_pass = np.floor(rows / passes) * columns
        largest_pass = np.ceil(rows / passes) * columns
        # The bottom pass has the nearest whole rows, and a tie goes to those above it.
        first_pass = np.ceil(rows / passes - 1 / 2) * columns
    lattice = arrangement.lattice
    width, height, shell = lattice.block(rows, columns, (passes - 1) * lattice.lane)
    aspect = np.maximum(width / height, height / width)
    listed = Bundles(tubes, rows, columns, passes, smallest_pass, largest_pass, first_pass, shell, aspect)

    if spec.bundle.rows or spec.bundle.columns:
        return listed
    flattest = _BEYOND_LIMIT * np.maximum(max_aspect, aspect.min(initial=np.inf))
    is_too_flat = aspect > flattest
    return take(listed, np.flatnonzero(~is_too_flat))


def _grid(spec: Spec, most: float, all_passes: list[int]) -> tuple[Array, Array, Array]:
    """Return every combination of rows, columns and passes that the spec leaves free. Some may be repeated."""
    bundle = spec.bundle
    both_are_free = not bundle.rows and not bundle.columns
    row_step = column_step = _COUNT_STEP
    if both_are_free:
        # Steps of four and of three make products at every step of one.
        row_step = 4 * _COUNT_STEP
        column_step = 3 * _COUNT_STEP
    longest_side = (most + 1) * max(all_passes) + least_rows(spec)
    all_rows = [bundle.rows] if bundle.rows else _ladder(least_rows(spec), longest_side, MAX_ROWS, row_step)
    all_columns = [bundle.columns] if bundle.columns else _ladder(1, longest_side, MAX_COLUMNS, column_step)
    rows, columns, passes = (axis.ravel() for axis in np.meshgrid(all_rows, all_columns, all_passes))
    if both_are_free:
        # Where the ladder skips heights anyway, each moves to the nearest one that has equal passes.
        with_equal_passes = np.round(rows / passes).astype(int) * passes
        rows = np.where(rows * row_step > 1, with_equal_passes, rows)
    return rows, columns, passes


def _near_velocity_limits(
    spec: Spec, arrangement: Arrangement, rows: Array, columns: Array, passes: Array, fewest: float, most: float
) -> Array:
    """Say which rectangles can be built and have from `fewest` to `most` tubes in a pass.

    If the spec leaves none in that range, those that miss it least are kept, so that there is a nearest design to show.
    """
    tubes = rows * columns
    can_be_built = (tubes <= MAX_TUBES) & (rows <= MAX_ROWS) & (rows >= (spec.bundle.rows or least_rows(spec)))
    passes_may_share_a_row = spec.bundle.rows and arrangement.even
    if not passes_may_share_a_row:
        can_be_built &= rows >= passes
    miss = np.maximum(fewest * passes / tubes, tubes / passes / most)
    least_miss = miss.min(initial=np.inf, where=can_be_built)
    return np.asarray(can_be_built & (miss <= max(1, _BEYOND_LIMIT * least_miss)))


def _distinct(rows: Array, columns: Array, passes: Array) -> tuple[Array, Array, Array]:
    """Return each rectangle once, in order of rows, columns and passes."""
    # One number for each is much quicker to sort than three.
    codes = (rows * MAX_COLUMNS + columns) * MAX_PASSES + passes
    _, kept = np.unique(codes, return_index=True)
    return rows[kept], columns[kept], passes[kept]


def _circles(spec: Spec, arrangement: Arrangement, fewest: float, most: float, all_passes: list[int]) -> Bundles:
    """List the round bundles that have from `fewest` to `most` tubes in a pass. A segment starts as one of these."""
    bundle = spec.bundle
    counts = []
    for pass_count in all_passes:
        if bundle.tube_count or (bundle.rows and bundle.columns):
            counts.append(np.array([fixed_round_count(bundle, arrangement, pass_count)]))
        else:
            # However little the water, the list must reach a bundle that is tall enough for its passes and its pool.
            spare = (pass_count + least_rows(spec)) ** 2
            counts.append(_ladder(pass_count * fewest, pass_count * most + spare, MAX_TUBES))
    tubes = np.concatenate(counts)
    passes = np.repeat(all_passes, [len(each) for each in counts])

    lattice = arrangement.lattice
    across = np.sqrt(4 / np.pi * tubes * lattice.section)
    return Bundles(
        tubes=tubes,
        rows=across / lattice.pitch,
        columns=across / lattice.column_spacing,
        passes=passes,
        smallest_pass=tubes / passes,
        largest_pass=tubes / passes,
        first_pass=tubes / passes,
        # The guess is a little small, so that no candidate is ruled out before it is laid out.
        shell=lattice.shell_around(across - lattice.pitch - lattice.diameter),
        aspect=np.full(len(tubes), np.nan),
    )


def _with_film_widths(bundles: Bundles, fixed_columns: int | None) -> Bundles:
    """Repeat each segment for each width of its film. Its rows are guessed as those of a rectangle of that width."""
    tubes = bundles.tubes[:, None]
    if fixed_columns:
        widths = np.full(tubes.shape, fixed_columns)
    else:
        widths = np.ceil(np.sqrt(tubes) * _FILM_WIDTHS).astype(int)
    # In a small bundle, several widths round to the same columns.
    is_new = np.diff(widths, prepend=0) > 0
    which_bundle, which_width = np.nonzero(is_new & (tubes > widths))
    listed = take(bundles, which_bundle)
    columns = widths[which_bundle, which_width]
    return replace(listed, rows=listed.tubes / columns, columns=columns)
