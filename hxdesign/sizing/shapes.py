"""The rows, columns, counts and passes that lie near the velocity limits."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, take
from hxdesign.geometry.layout import Arrangement
from hxdesign.rating.exchanger import fixed_round_count
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import MAX_COLUMNS, MAX_PASSES, MAX_ROWS, MAX_TUBES

# Candidates run this far past the velocity limits, to show which limit binds and what comes nearest.
_FASTER, _SLOWER = 1.6, 2.0
_STEP = 0.008
# Past this many rows or columns, neighbours lie these shares apart, and their products still fill the steps above.
_TALL, _TALL_STEP, _WIDE_STEP = 40, 0.05, 0.023


@dataclass
class Shapes:
    """One entry per candidate. They may be estimates until `exact`."""

    BATCHED: ClassVar[bool] = True

    tubes: Array
    rows: Array
    columns: Array
    passes: Array
    fewest: Array
    most: Array
    """Tubes in the smallest pass, and in the largest."""
    shell: Array
    aspect: Array
    exact: Array


def _counts(low: float, high: float, limit: int, step: float = _STEP) -> Array:
    """Whole numbers from low to high: all of them while a step of one matters, and then a share `step` apart.

    The ladder is the same for any ends, so a wider limit only adds candidates.
    """
    first, last = min(max(math.floor(low), 1), limit), min(max(math.ceil(high), 1), limit)
    rungs = np.arange(math.floor(math.log(first) / step), math.ceil(math.log(max(first, last)) / step) + 1)
    counts = np.exp(step * rungs).round().astype(int)
    return np.unique(np.clip(counts, first if first * step < 1 else 1, limit))


def least_rows(spec: Spec) -> int:
    return 1 if spec.bundle.flooded_rows == "all" else spec.bundle.flooded_rows + 1


class Lister:
    def __init__(self, spec: Spec, arrangement: Arrangement, at_unit_speed: float) -> None:
        """`at_unit_speed` is the tubes in a pass that would give the water 1 m/s."""
        self.spec, self.bundle, self.arrangement, limits = spec, spec.bundle, arrangement, spec.limits
        slowest = max(limits.min_water_velocity / _SLOWER, limits.max_water_velocity / 60)
        fastest = _FASTER * limits.max_water_velocity
        self._per_pass = at_unit_speed / fastest, at_unit_speed / slowest + self.bundle.plugged_tubes
        self._passes = np.array([self.bundle.passes] if self.bundle.passes else range(1, MAX_PASSES + 1))
        self._least_rows = least_rows(spec)

    def shapes(self, max_aspect: float) -> Shapes:
        if self.spec.tube_in_tube:
            return self._circuits(self.spec.tube_in_tube.circuits)
        found = self._round() if self.bundle.shape == "round" else self._rectangular(max_aspect)
        return take(found, np.flatnonzero(found.tubes >= self.bundle.plugged_tubes + found.passes))

    def _circuits(self, fixed: int | None) -> Shapes:
        tubes = np.array([fixed]) if fixed else _counts(*self._per_pass, MAX_TUBES)
        one = np.ones_like(tubes)
        return Shapes(tubes, one, tubes, one, tubes, tubes, one * np.nan, one * np.nan, one > 0)

    def _rectangular(self, max_aspect: float) -> Shapes:
        bundle, (fewest, most) = self.bundle, self._per_pass
        largest = (most + 1) * self._passes.max()
        longest = largest if bundle.rows or bundle.columns else math.sqrt(largest * 2 * max_aspect) + MAX_PASSES
        all_rows = (
            [bundle.rows]
            if bundle.rows
            else _counts(self._least_rows, longest + self._least_rows + MAX_PASSES, MAX_ROWS)
        )
        all_columns = [bundle.columns] if bundle.columns else _counts(1, longest + 2, MAX_COLUMNS)
        if not bundle.rows and not bundle.columns:
            all_columns = np.union1d(
                _counts(1, _TALL, MAX_COLUMNS), _counts(_TALL, longest + 2, MAX_COLUMNS, _WIDE_STEP)
            )
        rows, columns, passes = (axis.ravel() for axis in np.meshgrid(all_rows, all_columns, self._passes))
        possible = ((rows >= passes) | bool(bundle.rows and self.arrangement.even)) & (rows * columns <= MAX_TUBES)
        if not bundle.rows and not bundle.columns:
            # A tall bundle has no need of uneven passes, nor of every height: the columns make up the count.
            heights = np.concatenate((np.arange(_TALL + 1), _counts(_TALL, MAX_ROWS, MAX_ROWS, _TALL_STEP)))
            whole = np.isin(rows * 10 + passes, [-(-heights // each) * each * 10 + each for each in self._passes])
            possible &= (rows <= _TALL) | whole
        per_pass = rows * columns / passes
        # Where the spec leaves nothing in the window, those that miss it least are kept.
        miss = np.where(possible, np.maximum(np.maximum(fewest / per_pass, per_pass / most), 1), np.inf)
        keep = possible & (miss <= (1 if (miss == 1).sum() > 20 else 3 * miss.min()))
        rows, columns, passes = rows[keep], columns[keep], passes[keep]
        lattice, even = self.arrangement.lattice, self.arrangement.even
        width, height, shell = lattice.block(rows, columns, (passes - 1) * lattice.lane)
        aspect = np.maximum(width / height, height / width)
        tubes = rows * columns
        sizes = (tubes / passes, tubes / passes) if even else (rows // passes * columns, -(-rows // passes) * columns)
        shapes = (tubes, rows, columns, passes, *sizes, shell, aspect)
        keep = ~(aspect > 1.5 * max(max_aspect, aspect.min(initial=np.inf))) | bool(bundle.rows or bundle.columns)
        return take(Shapes(*shapes, np.full(len(rows), not even)), np.flatnonzero(keep))

    def _round(self) -> Shapes:
        bundle, lattice = self.bundle, self.arrangement.lattice
        counts = [
            [fixed_round_count(bundle, self.arrangement, passes)]
            if bundle.tube_count or (bundle.rows and bundle.columns)
            else _counts(
                passes * self._per_pass[0], passes * self._per_pass[1] + (passes + self._least_rows) ** 2, MAX_TUBES
            )
            for passes in self._passes.tolist()
        ]
        tubes, passes = np.concatenate(counts), np.repeat(self._passes, [len(each) for each in counts])
        across = np.sqrt(4 / np.pi * tubes * lattice.section)
        shell = lattice.shell_around(across - 1.5 * lattice.pitch)
        rows, columns = across / lattice.pitch, across / lattice.column_spacing
        return Shapes(tubes, rows, columns, passes, tubes / passes, tubes / passes, shell, tubes * np.nan, tubes < 0)
