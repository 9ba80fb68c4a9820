"""What is known of every candidate without solving it: its layout, its water side and its vessel."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array, put, stacked, take
from hxdesign.errors import InputError, Problem
from hxdesign.geometry.layout import Layout, rectangular
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.geometry.packing import circular, segment
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.rating.exchanger import arrangement_of, numbers_of, setup_of
from hxdesign.sizing.bundles import least_rows, list_bundles
from hxdesign.sizing.segments import Segments, columns_over, tubes_under
from hxdesign.sizing.water_side import mean_temperature, water_side
from hxdesign.solver.case import Case
from hxdesign.solver.subcooler import Subcooler
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import located
from hxdesign.spec.sections import LARGEST_SHELL
from hxdesign.vessel.shell import next_shell
from hxdesign.vessel.vessels import Vessels

# A shell that cannot hold a segment's tubes grows by this factor before it is tried again.
_SHELL_GROWTH = 1.05
# A shell with too little room for the vapour grows by this part of what it lacks, and by at least a millimetre.
# The segment spreads out in a larger shell, so the whole of it would overshoot.
_SHELL_DAMPING = 3
_LEAST_SHELL_STEP = 0.001
# Diameters that differ by less than this, in metres, differ only by rounding.
_SAME_DIAMETER = 1e-9

# Each array has one entry for each candidate. A measure has the name of the limit that applies to it.
Measures = dict[str, Array]


class Candidates:
    """The bundles that sizing may choose. Each array has one entry for each of them.

    Placing a bundle's tubes is slow, so its geometry is guessed until `lay_out` is asked for it.
    """

    def __init__(self, derived: Derived, max_aspect: float, exhaustive: bool = False) -> None:
        self.derived = derived
        self._exhaustive = exhaustive
        self.shape = derived.spec.bundle.shape
        self.arrangement = arrangement_of(derived)
        self.chooses_pool = derived.spec.bundle.flooded_rows == "auto"

        # Laminar water's coefficient depends a little on the length, which is not yet known.
        numbers = numbers_of(derived, 1) | {"length": derived.max_length}
        self.base = Case.of(setup_of(derived), stacked([numbers], [1]), None)
        """This case has what every candidate shares, and no bundle."""
        load = self.base.load
        subcooled = derived.refrigerant.subcooling_enthalpy(
            load.saturation_temperature, derived.spec.refrigerant.subcooling
        )
        self.phase_change = load.duty / (self.base.fluid.latent_heat + subcooled)
        """This is the flow of refrigerant that the duty evaporates or condenses."""

        density = derived.liquid.density(mean_temperature(self.base))
        tubes_at_unit_speed = load.water_flow / (density * self.base.channel.area)
        self.bundles = list_bundles(derived.spec, self.arrangement, float(tubes_at_unit_speed[0]), max_aspect)
        if not len(self):
            raise located(derived.spec, Problem("leaves no bundle to choose", "fix less of it", "bundle"))

        self.is_laid_out = np.zeros(len(self), bool)
        self.subcooler_tubes = np.full(len(self), derived.spec.bundle.subcooler_tubes or 0)
        if self.chooses_pool:
            # Each starts with a shallow pool, since one that is too deep leaves the film dry too.
            self.flooded_rows = np.floor(np.sqrt(self.bundles.rows))
        else:
            self.flooded_rows = np.full(len(self), float(self.arrangement.flooded_rows))
        self.open_share = 1 - derived.spec.bundle.plugged_tubes / self.bundles.tubes
        """This is the share of the tubes that are not plugged."""
        self.water = water_side(self.base, self.bundles, self.open_share)
        self._outline = self._guessed_outline()
        self.guess_segments(np.arange(len(self)), np.full(len(self), derived.max_length))

    def __len__(self) -> int:
        return len(self.bundles.tubes)

    def arrays(self) -> dict[str, Array]:
        """Return, by name, the very arrays that `lay_out` writes to."""
        arrays = {"is laid out": self.is_laid_out}
        for record in (self.bundles, self.water, self._outline):
            arrays |= {f"{type(record).__name__} {name}": values for name, values in vars(record).items()}
        return arrays

    def layout(self, index: int) -> Layout | None:
        """Place a candidate's tubes, or raise InputError if that cannot be done. A tube in tube has no layout."""
        if self.derived.spec.tube_in_tube:
            return None
        arrangement = replace(self.arrangement, flooded_rows=float(self.flooded_rows[index]))
        tubes = int(self.bundles.tubes[index])
        columns = int(self.bundles.columns[index])
        passes = int(self.bundles.passes[index])
        subcooler_tubes = int(self.subcooler_tubes[index])
        if self.shape == "round":
            fixed = self.derived.spec.bundle
            return circular(arrangement, tubes, passes, fixed.rows, fixed.columns, subcooler_tubes)
        if self.shape == "segment":
            return segment(arrangement, tubes, passes, float(self.bundles.shell[index]), columns)
        return rectangular(arrangement, int(self.bundles.rows[index]), columns, passes, subcooler_tubes)

    def spec_values(self, index: int, length: float) -> dict[str, float]:
        """Return the keys that make the spec describe this candidate, built at this length."""
        tubes = int(self.bundles.tubes[index])
        if self.derived.spec.tube_in_tube:
            return {"tube_in_tube.circuits": tubes, "tube_in_tube.length": length}
        values = {"bundle.passes": int(self.bundles.passes[index]), "bundle.length": length}
        if self.subcooler_tubes[index]:
            values["bundle.subcooler_tubes"] = int(self.subcooler_tubes[index])
        if self.chooses_pool:
            values["bundle.flooded_rows"] = int(self.flooded_rows[index])
        if self.shape == "segment":
            values["bundle.shell_diameter"] = float(self.bundles.shell[index])
            if self.derived.has_film:
                # The film is no wider than its pool, so it may have fewer columns than were listed.
                layout = self.layout(index)
                assert layout
                values["bundle.columns"] = len(layout.fed_columns)
        if self.shape == "rectangular":
            values["bundle.rows"] = int(self.bundles.rows[index])
            values["bundle.columns"] = int(self.bundles.columns[index])
        else:
            values["bundle.tube_count"] = tubes
        return values

    def case(self, indices: Array) -> Case:
        """Return these candidates as one case for the solver."""
        open_tubes = self.bundles.tubes[indices] - self.derived.spec.bundle.plugged_tubes
        case = self.base.subset(np.zeros(len(indices), int)).given(tube_count=open_tubes)
        layouts = [layout for layout in map(self.layout, indices) if layout]
        return replace(case, tube_map=TubeMap.of(layouts) if layouts else None)

    def subcooler(self, indices: Array | slice = slice(None)) -> Subcooler:
        """Return the model of their subcoolers, whose tubes share the water of the first pass."""
        open_tubes = self.bundles.first_pass[indices] * self.open_share[indices]
        return Subcooler(self.base, self.arrangement.lattice.section, self.base.load.water_flow / open_tubes)

    def vessels(self, length: Array, film_charge: Array) -> Vessels:
        """Return the vessel round each candidate at its length."""
        return self._vessels(self._outline, self.bundles.tubes, length, film_charge)

    def trends(self, length: Array, subcooler_tubes: Array) -> Measures:
        """Return how each measure goes with the geometry. Solving a candidate gives the factor on each trend."""
        bundles = self.bundles
        trends = {
            "min_water_velocity": self.water.slowest,
            "max_water_velocity": self.water.fastest,
            "max_pressure_drop": self.water.drop_per_metre * length + self.water.drop_at_ends,
        }
        if self.derived.spec.tube_in_tube:
            trends["max_refrigerant_pressure_drop"] = length / bundles.tubes**2
            return trends
        trends["film_charge"] = length * bundles.tubes
        if self.derived.spec.refrigerant.subcooling:
            rated = self.subcooler().rate(subcooler_tubes * self.open_share, length, self.phase_change)
            trends["subcooling"] = rated.subcooling
        if self.derived.has_film:
            # The wetting is the least Re/Re_thr, which is 1 more than the wetting margin.
            if self.chooses_pool:
                trends["wetting"] = self.liquid_at_the_foot(self.flooded_rows) / (length * bundles.tubes)
                # A depth that is only borrowed may be a row out, which would rule out a film of few rows.
                film_rows = bundles.rows
            else:
                trends["wetting"] = 1 / (length * bundles.columns)
                film_rows = np.maximum(bundles.rows - self.flooded_rows, 1)
            trends["max_vapour_velocity"] = 1 / (length * film_rows)
        return trends

    def liquid_at_the_foot(self, flooded_rows: Array) -> Array:
        """Return the liquid that reaches the film's last tube over such pools, in tubes that it would feed.

        It is that tube's own, and its column's share of the pool's and of the feed's surplus.
        """
        bundles = self.bundles
        lattice = self.arrangement.lattice
        columns = bundles.columns
        if self.shape == "rectangular":
            in_pool = flooded_rows * columns
        else:
            in_pool = tubes_under(lattice, bundles.shell, flooded_rows)
        if self.shape == "segment":
            columns = np.minimum(columns, columns_over(lattice, bundles.shell, flooded_rows))
        ratio = self.derived.spec.refrigerant.recirculation_ratio or self.derived.feed / self.phase_change[0]
        return np.asarray(1 + (in_pool + max(ratio - 1, 0) * bundles.tubes) / columns)

    def guess_segments(self, indices: Array, lengths: Array) -> None:
        """Guess the shells of these hybrid segments again, for their present pools.

        `lengths` has an entry for every candidate.
        """
        if self.shape != "segment" or not self.derived.has_film:
            return
        assert self.derived.vessel
        bundles = take(self.bundles, indices)
        lattice = self.arrangement.lattice
        segments = Segments(lattice, bundles.tubes, bundles.columns, self.flooded_rows[indices], bundles.passes)
        if given := self.derived.spec.bundle.shell_diameter:
            shell = np.full(len(indices), given)
        else:
            vessels = self.vessels(lengths, np.zeros(1))
            shell = segments.least_shell(vessels.rising_width[indices], self.derived.vessel.distributor_height)
        self.bundles.shell[indices] = shell
        put(self._outline, indices, segments.outline(shell))

    def lay_out(self, indices: Array, lengths: Array) -> list[int]:
        """Put their real geometry in place of the guesses, and return those that cannot be built.

        `lengths` has an entry for every candidate. A segment's shell depends on it.
        """
        self.is_laid_out[indices] = True
        if self.derived.spec.tube_in_tube:
            return []
        self.guess_segments(indices, lengths)
        impossible = []
        for index in indices.tolist():
            layout = self._layout_if_possible(index, lengths[index])
            if layout:
                self._keep_geometry(index, layout)
            else:
                impossible.append(index)
        put(self.water, indices, water_side(self.base, take(self.bundles, indices), self.open_share[indices]))
        return impossible

    def _layout_if_possible(self, index: int, length: float) -> Layout | None:
        """Return None if the tubes cannot be placed, or if they leave no row for the film."""
        try:
            if self.shape == "segment":
                self._choose_segment_shell(index, length)
            layout = self.layout(index)
        except InputError:
            return None
        assert layout
        if layout.rows < least_rows(self.derived.spec) and not self.derived.spec.bundle.rows:
            return None
        return layout

    def _choose_segment_shell(self, index: int, length: float) -> None:
        """A segment's shape follows its shell, so larger shells are tried until one has room for the vapour too."""
        assert self.derived.vessel
        if self.derived.spec.bundle.shell_diameter:
            self.bundles.shell[index] = self.derived.spec.bundle.shell_diameter
            return
        tubes = self.bundles.tubes[index]
        packed = np.sqrt(tubes * self.arrangement.lattice.section)
        # A hybrid's shell is far over what its tubes need, so the quick search starts from the guess.
        shell = self.bundles.shell[index] if self.derived.has_film and not self._exhaustive else packed
        while shell < LARGEST_SHELL:
            shell = next_shell(np.array([shell]), self.derived.vessel.shell)[0]
            self.bundles.shell[index] = shell
            try:
                layout = self.layout(index)
            except InputError as error:
                if error.problems[0].field != "bundle.shell_diameter":
                    raise
                shell *= _SHELL_GROWTH
                continue
            outline = Outline(**stacked([outline_of(layout)], [1]))
            vessel = self._vessels(outline, np.array([tubes]), np.array([length]), film_charge=np.zeros(1))
            needed = vessel.least_diameter[0]
            if needed <= shell + _SAME_DIAMETER:
                return
            shell += max((needed - shell) / _SHELL_DAMPING, _LEAST_SHELL_STEP)

    def _keep_geometry(self, index: int, layout: Layout) -> None:
        """Write a layout's geometry over the guesses for this candidate."""
        bundles = self.bundles
        width, height, shell = layout.size
        bundles.smallest_pass[index] = layout.pass_tubes.min()
        bundles.largest_pass[index] = layout.pass_tubes.max()
        bundles.first_pass[index] = layout.pass_tubes[0]
        bundles.shell[index] = shell
        bundles.aspect[index] = np.nan if layout.is_round else max(width / height, height / width)
        if self.derived.vessel:
            put(self._outline, np.array([index]), Outline(**outline_of(layout)))  # type: ignore[arg-type]

    def _vessels(self, outline: Outline, tubes: Array, length: Array, film_charge: Array) -> Vessels:
        # The feed is not yet known, so it is taken to be what evaporates.
        feed = self.phase_change
        return Vessels(self.derived, self.base, outline, tubes, length, self.phase_change, feed, film_charge)

    def _guessed_outline(self) -> Outline:
        """Guess what a vessel needs to know of each bundle. No two fields share an array, as each is written over."""
        bundles = self.bundles
        lattice = self.arrangement.lattice
        shell = bundles.shell
        if self.shape == "round":
            width = height = shell - 2 * lattice.clearance
        else:
            width, height, _ = lattice.block(bundles.rows, bundles.columns, (bundles.passes - 1) * lattice.lane)
        if self.shape == "segment":
            # A pool spreads out on the bottom of the shell. With a film, `guess_segments` writes over this.
            height = height * np.pi / 4
            shell = height + 2 * lattice.clearance
        flooded_share = np.minimum(self.flooded_rows / bundles.rows, 1)
        return Outline(
            least_shell=shell.copy(),
            width=width.copy(),
            top=height / 2,
            bottom=-height / 2,
            corner=width / 2 if self.shape == "rectangular" else np.zeros(len(self)),
            level=np.where(flooded_share > 0, height * flooded_share - height / 2, np.nan),
            drowned=flooded_share * bundles.tubes,
            film_width=width.copy(),
            film_height=height * (1 - flooded_share),
            film_columns=bundles.columns.astype(float),
        )
