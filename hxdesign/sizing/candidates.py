"""The geometries that sizing may choose among, with what is known of each before it is solved."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array, stacked
from hxdesign.errors import InputError, Problem
from hxdesign.geometry.layout import FEED_LEVELS, Layout, rectangular
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.geometry.packing import circular
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.rating.exchanger import arrangement_of, numbers_of, setup_of
from hxdesign.sizing.shapes import Lister, least_rows
from hxdesign.solution.base import hydraulics
from hxdesign.solver.case import Case
from hxdesign.solver.subcooler import Subcooler
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import located
from hxdesign.vessel.vessels import Vessels

# Laminar water's coefficient depends a little on the length, which is not yet known.
_USUAL_LENGTH = 3.0
# Each key of the spec that is a count, and the field of `Shapes` that holds it.
COUNTS = {
    "bundle.passes": "passes",
    "bundle.rows": "rows",
    "bundle.columns": "columns",
    "bundle.tube_count": "tubes",
    "tube_in_tube.circuits": "tubes",
}


class Candidates:
    def __init__(self, derived: Derived, max_aspect: float, subcoolers: Array | None = None) -> None:
        """`max_aspect` is NaN for any proportions. `subcoolers` are each candidate's, in place of the spec's."""
        self.derived, self.bundle = derived, derived.spec.bundle
        self.arrangement = arrangement_of(derived)
        self.base = Case.of(setup_of(derived), stacked([numbers_of(derived, 1)], [1]), None)
        load = self.base.load
        self._mean_water = (load.water_inlet + load.water_outlet) / 2
        at_unit_speed = load.water_flow / (derived.liquid.density(self._mean_water) * self.base.channel.area)
        lister = Lister(derived.spec, self.arrangement, float(at_unit_speed[0]))
        self.shapes = lister.shapes(math.inf if math.isnan(max_aspect) else max_aspect)
        if not len(self):
            raise located(derived.spec, Problem("leaves no bundle to choose", "fix less of it", "bundle"))
        self.subcoolers = np.full(len(self), self.bundle.subcooler_tubes or 0) if subcoolers is None else subcoolers
        self._layouts: dict[tuple[int, int], Layout] = {}
        self._first_pass = self.shapes.tubes / self.shapes.passes
        drop = derived.refrigerant.subcooling_enthalpy(load.saturation_temperature, derived.spec.refrigerant.subcooling)
        self.phase_change = load.duty / (self.base.fluid.latent_heat + drop)
        self._outline = self._guessed_outline() if derived.vessel else None
        if derived.vessel or self.subcoolers.any():
            self.shapes.exact[:] = False
        self._hydraulics = self._water_side(slice(None))

    def __len__(self) -> int:
        return len(self.shapes.tubes)

    def layout(self, index: int) -> Layout | None:
        if self.base.setup.coaxial:
            return None
        if (key := (int(index), int(self.subcoolers[index]))) not in self._layouts:
            self._layouts[key] = self._laid_out(*key)
        return self._layouts[key]

    def _laid_out(self, index: int, subcooler: int) -> Layout:
        shapes, bundle, passes = self.shapes, self.bundle, int(self.shapes.passes[index])
        if bundle.shape == "round":
            return circular(self.arrangement, int(shapes.tubes[index]), passes, bundle.rows, bundle.columns, subcooler)
        return rectangular(self.arrangement, int(shapes.rows[index]), int(shapes.columns[index]), passes, subcooler)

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
        keys = {"bundle.passes": passes, "bundle.length": length}
        if self.subcoolers[index]:
            keys["bundle.subcooler_tubes"] = int(self.subcoolers[index])
        if self.bundle.shape == "round":
            return keys | {"bundle.tube_count": tubes}
        return keys | {"bundle.rows": int(self.shapes.rows[index]), "bundle.columns": int(self.shapes.columns[index])}

    def place_of(self, geometry: dict[str, float]) -> tuple[int, float] | None:
        """The index and the length that have this geometry."""
        same = np.all([getattr(self.shapes, COUNTS[key]) == geometry[key] for key in geometry if key in COUNTS], axis=0)
        length = geometry["tube_in_tube.length" if self.base.setup.coaxial else "bundle.length"]
        return (int(same.argmax()), length) if same.any() else None

    def longest(self, pressure_drop: float) -> Array:
        """The length at which each candidate loses this much."""
        return np.asarray((pressure_drop - self.nozzle_pressure_drop - self._hydraulics[3]) / self._hydraulics[2])

    @property
    def nozzle_pressure_drop(self) -> float:
        vessels = self.vessels(np.ones(len(self)), np.zeros(len(self)))
        return float(vessels.nozzle_pressure_drop[0]) if vessels else 0.0

    def vessels(self, length: Array, film_charge: Array) -> Vessels | None:
        if self._outline is None:
            return None
        flow = self.phase_change
        return Vessels(self.derived, self.base, self._outline, self.shapes.tubes, length, flow, flow, film_charge)

    def _guessed_outline(self) -> Outline:
        shapes, lattice = self.shapes, self.arrangement.lattice
        width = height = shapes.shell - 2 * lattice.clearance
        if self.bundle.shape != "round":
            width, height, _ = lattice.block(shapes.rows, shapes.columns, (shapes.passes - 1) * lattice.lane)
        flooded = np.minimum(self.arrangement.flooded_rows / shapes.rows, 1)
        drowned = flooded + self.subcoolers / shapes.tubes
        return Outline(
            least_shell=shapes.shell.copy(),
            width=width.copy(),
            top=height / 2,
            bottom=-height / 2,
            corner=width / 2 * (self.bundle.shape != "round"),
            level=np.where(drowned > 0, height * (drowned - 0.5), np.nan),
            drowned=drowned * shapes.tubes,
            film_height=height * (1 - flooded),
        )

    @property
    def open_share(self) -> Array:
        return np.asarray(1 - self.bundle.plugged_tubes / self.shapes.tubes)

    def subcooler(self) -> Subcooler:
        tube_flow = self.base.load.water_flow / (self._first_pass * self.open_share)
        return Subcooler(self.base.given(length=_USUAL_LENGTH), self.arrangement.lattice.section, tube_flow)

    def make_exact(self, indices: Array) -> Array:
        """Lay these candidates out. Returns those that turn out impossible."""
        shapes, impossible = self.shapes, []
        for index in indices:
            try:
                layout = self.layout(index)
            except InputError:
                layout = None
            if layout is None or (layout.rows < least_rows(self.derived.spec) and not self.bundle.rows):
                impossible.append(index)
                continue
            shapes.fewest[index], shapes.most[index] = layout.pass_tubes.min(), layout.pass_tubes.max()
            width, height, shapes.shell[index] = layout.size
            self._first_pass[index] = layout.pass_tubes[0]
            if not layout.is_round:
                shapes.aspect[index] = max(width / height, height / width)
            for name, value in outline_of(layout).items() if self._outline else ():
                getattr(self._outline, name)[index] = value
        shapes.exact[indices] = True
        self._hydraulics[:, indices] = self._water_side(indices)
        return np.array(impossible, int)

    def _water_side(self, index: Array | slice) -> Array:
        """Least and most velocity; pressure drop per metre and at the ends; and the film's resistance."""
        shapes, case = self.shapes, self.base.given(length=1.0)
        passes, fewest, most = shapes.passes[index], shapes.fewest[index], shapes.most[index]
        open_share = self.open_share[index]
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
            case.setup.liquid, case.load.water_flow / sizes, water, water, np.array(_USUAL_LENGTH)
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
