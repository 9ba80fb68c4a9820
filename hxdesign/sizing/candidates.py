"""What is known of every candidate without solving it: its layout, water side, subcooler and vessel."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, put, stacked
from hxdesign.errors import InputError, Problem
from hxdesign.geometry.layout import Layout, rectangular
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.geometry.packing import circular, segment
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.rating.exchanger import arrangement_of, numbers_of, setup_of
from hxdesign.sizing.bundles import least_rows, list_bundles
from hxdesign.solution.base import Hydraulics, hydraulics
from hxdesign.solver.case import Case
from hxdesign.solver.subcooler import Subcooler
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import located
from hxdesign.spec.sections import LARGEST_SHELL
from hxdesign.vessel.shell import next_shell
from hxdesign.vessel.vessels import Vessels

Measures = dict[str, Array]


class WaterSide(NamedTuple):
    """At the water's mean temperature."""

    slowest: Array
    fastest: Array
    drop_per_metre: Array
    drop_at_ends: Array
    film_resistance: Array


class Candidates:
    def __init__(self, derived: Derived, max_aspect: float) -> None:
        self.derived, self.bundle, self.arrangement = derived, derived.spec.bundle, arrangement_of(derived)
        # Laminar water's coefficient depends a little on the length, which is not yet known.
        numbers = numbers_of(derived, 1) | {"length": derived.max_length}
        self.base = Case.of(setup_of(derived), stacked([numbers], [1]), None)
        load = self.base.load
        self._mean_water = (load.water_inlet + load.water_outlet) / 2
        at_unit_speed = load.water_flow / (derived.liquid.density(self._mean_water) * self.base.channel.area)
        self.bundles = list_bundles(derived.spec, self.arrangement, float(at_unit_speed[0]), max_aspect)
        if not len(self):
            raise located(derived.spec, Problem("leaves no bundle to choose", "fix less of it", "bundle"))
        self.subcooler_tubes = np.full(len(self), self.bundle.subcooler_tubes or 0)
        self.has_film = derived.has_film
        self.chooses_pool = self.bundle.flooded_rows == "auto"
        self.flooded_rows = np.full(len(self), float(self.arrangement.flooded_rows))
        if self.chooses_pool:  # a shallow one to start from, since one that is too deep leaves the film dry too
            self.flooded_rows = np.floor(np.sqrt(self.bundles.rows))
        self.open_share = 1 - self.bundle.plugged_tubes / self.bundles.tubes
        drop = derived.refrigerant.subcooling_enthalpy(load.saturation_temperature, derived.spec.refrigerant.subcooling)
        self.phase_change = load.duty / (self.base.fluid.latent_heat + drop)
        self._outline = self._guessed_outline()
        self.water = self._water_side(np.arange(len(self)))

    def __len__(self) -> int:
        return len(self.bundles.tubes)

    def layout(self, index: int) -> Layout | None:
        """None for a tube in tube. Raises InputError for a bundle that cannot be made."""
        bundles, passes, subcooler = self.bundles, int(self.bundles.passes[index]), int(self.subcooler_tubes[index])
        if self.base.setup.coaxial:
            return None
        arrangement = replace(self.arrangement, flooded_rows=float(self.flooded_rows[index]))
        count, columns = int(bundles.tubes[index]), int(bundles.columns[index])
        if self.bundle.shape == "round":
            return circular(arrangement, count, passes, self.bundle.rows, self.bundle.columns, subcooler)
        if self.bundle.shape == "segment":
            return segment(arrangement, count, passes, float(bundles.shell[index]), columns)
        return rectangular(arrangement, int(bundles.rows[index]), columns, passes, subcooler)

    def _in_least_shell(self, index: int, length: float) -> Layout | None:
        """A segment follows its shell, so each larger one is tried until it has room for the vapour too."""
        assert self.derived.vessel
        given, shells, flow = self.bundle.shell_diameter, self.bundles.shell, self.phase_change
        shell = np.sqrt(self.bundles.tubes[index] * self.arrangement.lattice.section)
        while not given and shell < LARGEST_SHELL:
            shells[index] = shell = next_shell(np.array([shell]), self.derived.vessel.shell)[0]
            try:
                layout = self.layout(index)
            except InputError as error:
                if error.problems[0].field != "bundle.shell_diameter":
                    raise
                shell *= 1.05
                continue
            sizes = Outline(**stacked([outline_of(layout)], [1])), self.bundles.tubes[[index]], np.array([length])
            least = Vessels(self.derived, self.base, *sizes, flow, flow, 0 * flow).least_diameter[0]
            if least <= shell + 1e-9:
                break
            shell += max((least - shell) / 3, 0.001)
        shells[index] = given or shells[index]
        return self.layout(index)

    def geometry(self, index: int, length: float) -> dict[str, float]:
        """The spec's keys for this candidate."""
        tubes, passes = int(self.bundles.tubes[index]), int(self.bundles.passes[index])
        if self.base.setup.coaxial:
            return {"tube_in_tube.circuits": tubes, "tube_in_tube.length": length}
        keys = {"bundle.passes": passes, "bundle.length": length}
        if self.subcooler_tubes[index]:
            keys["bundle.subcooler_tubes"] = int(self.subcooler_tubes[index])
        if self.chooses_pool:
            keys["bundle.flooded_rows"] = int(self.flooded_rows[index])
        if self.bundle.shape == "segment":
            keys["bundle.shell_diameter"] = float(self.bundles.shell[index])
            keys |= (
                {"bundle.columns": len(layout.fed_columns)} if self.has_film and (layout := self.layout(index)) else {}
            )
        if self.bundle.shape != "rectangular":
            return keys | {"bundle.tube_count": tubes}
        return keys | {"bundle.rows": int(self.bundles.rows[index]), "bundle.columns": int(self.bundles.columns[index])}

    def case(self, indices: Array) -> Case:
        layouts = [layout for index in indices if (layout := self.layout(index))]
        case = self.base.subset(np.zeros(len(indices), int))
        case = case.given(tube_count=self.bundles.tubes[indices] - self.bundle.plugged_tubes)
        return replace(case, tube_map=TubeMap.of(layouts) if layouts else None)

    def lay_out(self, indices: Array, lengths: Array) -> list[int]:
        """Put their real geometry in place of the estimates. Returns those that cannot be made."""
        bundles, impossible = self.bundles, []
        for index in indices.tolist() if not self.base.setup.coaxial else ():
            try:
                is_segment = self.bundle.shape == "segment"
                layout = self._in_least_shell(index, lengths[index]) if is_segment else self.layout(index)
            except InputError:
                layout = None
            if layout is None or (layout.rows < least_rows(self.derived.spec) and not self.bundle.rows):
                impossible.append(index)
                continue
            bundles.smallest_pass[index], bundles.largest_pass[index] = layout.pass_tubes.min(), layout.pass_tubes.max()
            width, height, bundles.shell[index] = layout.size
            bundles.aspect[index] = np.nan if layout.is_round else max(width / height, height / width)
            bundles.first_pass[index] = layout.pass_tubes[0]
            if self.derived.vessel:
                put(self._outline, np.array([index]), Outline(**outline_of(layout)))  # type: ignore[arg-type]
        for whole, part in zip(self.water, self._water_side(indices), strict=True):
            whole[indices] = part
        return impossible

    def _guessed_outline(self) -> Outline:
        bundles, lattice = self.bundles, self.arrangement.lattice
        width = height = bundles.shell - 2 * lattice.clearance
        shell = bundles.shell.copy()
        if self.bundle.shape != "round":
            width, height, _ = lattice.block(bundles.rows, bundles.columns, (bundles.passes - 1) * lattice.lane)
        if self.bundle.shape == "segment":  # it stands on the bottom of the shell, and a pool alone spreads out
            height = height if self.has_film else height * np.pi / 4
            shell = height + 2 * lattice.clearance
        flooded = np.minimum(self.flooded_rows / bundles.rows, 1)
        return Outline(
            least_shell=shell,
            width=width.copy(),
            top=height / 2,
            bottom=-height / 2,
            corner=width / 2 * (self.bundle.shape == "rectangular"),
            level=np.where(flooded > 0, height * flooded - height / 2, np.nan),
            drowned=flooded * bundles.tubes,
            film_width=width.copy(),
            film_height=height * (1 - flooded),
        )

    def _water_side(self, indices: Array) -> WaterSide:
        bundles, case, water = self.bundles, self.base, self._mean_water
        passes, smallest, largest = (
            each[indices] for each in (bundles.passes, bundles.smallest_pass, bundles.largest_pass)
        )
        # Each pass is taken to be the smallest or the largest, and each size of pass is worked out once.
        sizes, place = np.unique(np.array([smallest, largest]) * self.open_share[indices], return_inverse=True)
        place = place.reshape(2, -1)
        large = np.divide(bundles.tubes[indices] - passes * smallest, np.maximum(largest - smallest, 1)).clip(0, passes)
        counts = np.array([passes - large, large])
        # As a second pass, which has a turn before it.
        flow = Hydraulics(*(each[1] for each in hydraulics(case.given(length=1.0), np.array([sizes, sizes]), water)))
        ends = (flow.entry + flow.exit)[place] + flow.turn[place] * (passes - 1) / passes
        tube_flow = case.load.water_flow / sizes
        inside = case.channel.coefficient(case.setup.liquid, tube_flow, water, water, case.tubes.length)
        return WaterSide(
            slowest=flow.velocity[place[1]],
            fastest=flow.velocity[place[0]],
            drop_per_metre=(counts * flow.friction[place]).sum(0),
            drop_at_ends=(counts * ends).sum(0),
            film_resistance=(counts * (case.area_ratio / inside)[place]).sum(0) / passes,
        )

    def subcooler(self, indices: Array | slice = slice(None)) -> Subcooler:
        tube_flow = self.base.load.water_flow / (self.bundles.first_pass * self.open_share)[indices]
        return Subcooler(self.base, self.arrangement.lattice.section, tube_flow)

    def vessels(self, length: Array, film_charge: Array) -> Vessels:
        flow = self.phase_change
        return Vessels(self.derived, self.base, self._outline, self.bundles.tubes, length, flow, flow, film_charge)

    def trends(self, length: Array, subcooler_tubes: Array) -> Measures:
        """How each measure goes with the geometry. Solving a candidate gives the factor on it."""
        bundles, spec = self.bundles, self.derived.spec
        values = {
            "min_water_velocity": self.water.slowest,
            "max_water_velocity": self.water.fastest,
            "max_pressure_drop": self.water.drop_per_metre * length + self.water.drop_at_ends,
        }
        if spec.tube_in_tube:
            return values | {"max_refrigerant_pressure_drop": length / bundles.tubes**2}
        values["film_charge"] = length * bundles.tubes
        if spec.refrigerant.subcooling:
            rated = self.subcooler().rate(subcooler_tubes * self.open_share, length, self.phase_change)
            values["subcooling"] = rated.subcooling
        if self.has_film:
            film_rows = np.maximum(bundles.rows - self.flooded_rows, 1)
            values |= {"max_vapour_velocity": 1 / (length * film_rows), "wetting": 1 / (length * bundles.columns)}
        return values
