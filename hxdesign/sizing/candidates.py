"""The geometries that sizing may choose among, with what is known of each before it is solved."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, stacked, take
from hxdesign.errors import InputError, Problem
from hxdesign.geometry.layout import FEED_LEVELS, Layout, circular, rectangular
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.rating.exchanger import arrangement_of, fixed_round_count, numbers_of, setup_of
from hxdesign.solution.base import hydraulics
from hxdesign.solver.case import Case
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import located
from hxdesign.spec.sections import MAX_COLUMNS, MAX_PASSES, MAX_ROWS, MAX_TUBES

# Candidates run this far past the velocity limits, to show which limit binds and what comes nearest.
_FASTER, _SLOWER = 1.6, 2.0
_STEP = 0.008
# Past this many rows or columns, neighbours lie these shares apart, and their products still fill the steps above.
_TALL, _TALL_STEP, _WIDE_STEP = 40, 0.05, 0.023


@dataclass
class Shapes:
    """One entry per candidate. For a round bundle they are estimates until `exact`."""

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
    """Whole numbers from low to high: all of them while a step of one matters, and then a share `step` apart."""
    first, last = min(max(math.floor(low), 1), limit), min(max(math.ceil(high), 1), limit)
    last = max(first, last)
    return np.unique(np.geomspace(first, last, int(math.log(last / first) / step) + 2).round().astype(int))


class Candidates:
    def __init__(self, derived: Derived, max_aspect: float) -> None:
        """`max_aspect` is NaN for any proportions."""
        self.derived, self.bundle = derived, derived.spec.bundle
        max_aspect = math.inf if math.isnan(max_aspect) else max_aspect
        self.arrangement = arrangement_of(derived)
        self.base = Case.of(setup_of(derived), stacked([numbers_of(derived, 1)], [1]), None)
        limits, load = derived.spec.limits, self.base.load
        self._mean_water = (load.water_inlet + load.water_outlet) / 2
        at_unit_speed = float(
            (load.water_flow / (derived.liquid.density(self._mean_water) * self.base.channel.area))[0]
        )
        slowest = max(limits.min_water_velocity / _SLOWER, limits.max_water_velocity / 60)
        self._per_pass = (
            at_unit_speed / (_FASTER * limits.max_water_velocity),
            at_unit_speed / slowest + self.bundle.plugged_tubes,
        )
        self._passes = np.array([self.bundle.passes] if self.bundle.passes else range(1, MAX_PASSES + 1))
        self._least_rows = 1 if self.bundle.flooded_rows == "all" else self.bundle.flooded_rows + 1
        if derived.spec.tube_in_tube:
            self.shapes = self._circuits(derived.spec.tube_in_tube.circuits)
        else:
            self.shapes = self._round() if self.bundle.shape == "round" else self._rectangular(max_aspect)
        self.shapes = take(
            self.shapes, np.flatnonzero(self.shapes.tubes >= self.bundle.plugged_tubes + self.shapes.passes)
        )
        if not len(self):
            raise located(derived.spec, Problem("leaves no bundle to choose", "fix less of it", "bundle"))
        self._hydraulics = self._water_side(slice(None))

    def __len__(self) -> int:
        return len(self.shapes.tubes)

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
        possible = (rows >= passes) & (rows * columns <= MAX_TUBES)
        if not bundle.rows and not bundle.columns:
            # A tall bundle has no need of uneven passes, nor of every height: the columns make up the count.
            heights = np.concatenate((np.arange(_TALL + 1), _counts(_TALL, MAX_ROWS, MAX_ROWS, _TALL_STEP)))
            even = np.isin(rows * 10 + passes, [-(-heights // each) * each * 10 + each for each in self._passes])
            possible &= (rows <= _TALL) | even
        per_pass = rows * columns / passes
        # Where the spec leaves nothing in the window, those that miss it least are kept.
        miss = np.where(possible, np.maximum(np.maximum(fewest / per_pass, per_pass / most), 1), np.inf)
        keep = possible & (miss <= (1 if (miss == 1).sum() > 20 else 3 * miss.min()))
        rows, columns, passes = rows[keep], columns[keep], passes[keep]
        width, height, shell = self.arrangement.lattice.block(rows, columns, passes)
        aspect = np.maximum(width / height, height / width)
        shapes = (
            rows * columns,
            rows,
            columns,
            passes,
            rows // passes * columns,
            -(-rows // passes) * columns,
            shell,
            aspect,
        )
        keep = ~(aspect > 1.5 * max(max_aspect, aspect.min(initial=np.inf))) | bool(bundle.rows or bundle.columns)
        return take(Shapes(*shapes, np.ones(len(rows), bool)), np.flatnonzero(keep))

    def _round(self) -> Shapes:
        bundle, lattice = self.bundle, self.arrangement.lattice
        counts = [
            [fixed_round_count(self.derived, passes)]
            if bundle.tube_count or (bundle.rows and bundle.columns)
            else _counts(
                passes * self._per_pass[0], passes * self._per_pass[1] + (passes + self._least_rows) ** 2, MAX_TUBES
            )
            for passes in self._passes.tolist()
        ]
        tubes, passes = np.concatenate(counts), np.repeat(self._passes, [len(each) for each in counts])
        across = np.sqrt(4 / np.pi * tubes * lattice.pitch * lattice.column_spacing)
        shell = lattice.shell_around(across - 1.5 * lattice.pitch)
        rows, columns = across / lattice.pitch, across / lattice.column_spacing
        return Shapes(tubes, rows, columns, passes, tubes / passes, tubes / passes, shell, tubes * np.nan, tubes < 0)

    def layout(self, index: int) -> Layout | None:
        shapes = self.shapes
        if self.base.setup.coaxial:
            return None
        if self.bundle.shape == "round":
            return circular(
                self.arrangement,
                int(shapes.tubes[index]),
                int(shapes.passes[index]),
                self.bundle.rows,
                self.bundle.columns,
            )
        return rectangular(
            self.arrangement, int(shapes.rows[index]), int(shapes.columns[index]), int(shapes.passes[index])
        )

    def coarse_cells(self, index: int) -> float:
        """About how many cells a coarse solution of this candidate has."""
        groups = FEED_LEVELS if self.bundle.maldistribution else 1
        if self.bundle.shape == "round":
            groups = min(self.shapes.columns[index] // 2 + 1, self.base.grain.groups)
        per_slice = float(self.shapes.rows[index] * groups)
        return per_slice * self.base.grain.slices(self.base.setup.slices, per_slice)

    def geometry(self, index: int, length: float) -> dict[str, float]:
        """The spec's keys for this candidate."""
        tubes, passes = int(self.shapes.tubes[index]), int(self.shapes.passes[index])
        if self.base.setup.coaxial:
            return {"tube_in_tube.circuits": tubes, "tube_in_tube.length": length}
        if self.bundle.shape == "round":
            return {"bundle.tube_count": tubes, "bundle.passes": passes, "bundle.length": length}
        rows, columns = int(self.shapes.rows[index]), int(self.shapes.columns[index])
        return {"bundle.rows": rows, "bundle.columns": columns, "bundle.passes": passes, "bundle.length": length}

    def longest(self, pressure_drop: float) -> Array:
        """The length at which each candidate loses this much."""
        return np.asarray((pressure_drop - self._hydraulics[3]) / self._hydraulics[2])

    def make_exact(self, indices: Array) -> Array:
        """Lay these candidates out. Returns those that turn out impossible."""
        shapes, impossible = self.shapes, []
        for index in indices:
            try:
                layout = self.layout(index)
            except InputError:
                layout = None
            if layout is None or (layout.rows < self._least_rows and not self.bundle.rows):
                impossible.append(index)
                continue
            shapes.fewest[index], shapes.most[index] = layout.pass_tubes.min(), layout.pass_tubes.max()
            shapes.shell[index] = layout.size[2]
        shapes.exact[indices] = True
        self._hydraulics[:, indices] = self._water_side(indices)
        return np.array(impossible, int)

    def _water_side(self, index: Array | slice) -> Array:
        """Least and most velocity; pressure drop per metre and at the ends; and the film's resistance."""
        shapes, case = self.shapes, self.base.given(length=1.0)
        passes, fewest, most = shapes.passes[index], shapes.fewest[index], shapes.most[index]
        open_share = 1 - self.bundle.plugged_tubes / shapes.tubes[index]
        sizes, position = np.unique([fewest * open_share, most * open_share], return_inverse=True)
        position = position.reshape(2, -1)
        flow = hydraulics(case, np.array([sizes, sizes]), self._mean_water)
        larger = (shapes.tubes[index] - passes * fewest) / np.maximum(most - fewest, 1e-9)
        weights = np.array([passes - larger.clip(0, passes), larger.clip(0, passes)])
        ends = (weights * ((flow.entry + flow.exit)[1][position] + flow.turn[1][position] * (passes - 1) / passes)).sum(
            0
        )
        water = self._mean_water
        film = case.area_ratio / case.channel.coefficient(
            case.setup.liquid, case.load.water_flow / sizes, water, water, np.array(3.0)
        )
        per_metre = (weights * flow.friction[0][position]).sum(0)
        return np.array(
            [*flow.velocity[0][position[::-1]], per_metre, ends, (weights * film[position]).sum(0) / passes]
        )

    @property
    def film_resistance(self) -> Array:
        return np.asarray(self._hydraulics[4])

    def measures(self, length: Array) -> dict[str, Array]:
        """What the limits apply to, if the candidates were this long."""
        slowest, fastest, per_metre, ends, _ = self._hydraulics
        return {
            "min_water_velocity": slowest,
            "max_water_velocity": fastest,
            "max_pressure_drop": per_metre * length + ends,
            "max_length": length,
            "max_shell_diameter": self.shapes.shell,
            "max_aspect_ratio": self.shapes.aspect,
        }

    def case(self, indices: Array) -> Case:
        layouts = [layout for index in indices if (layout := self.layout(index))]
        case = self.base.subset(np.zeros(len(indices), int)).given(
            tube_count=self.shapes.tubes[indices] - self.bundle.plugged_tubes
        )
        return replace(case, tube_map=TubeMap.of(layouts) if layouts else None)
