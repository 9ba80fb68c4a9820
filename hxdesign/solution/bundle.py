"""What can be read off solved bundles: the film, the pool, the vapour and the charge."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array, log_mean
from hxdesign.correlations import condensation, falling_film
from hxdesign.solution.base import Solution
from hxdesign.solver import march
from hxdesign.solver.case import POOL_VOID_FRACTION, Case
from hxdesign.solver.march import CELL_AXES
from hxdesign.solver.newton import newton_step, probed
from hxdesign.solver.roots import Root
from hxdesign.solver.subcooler import Subcooled
from hxdesign.tubes.condensing import CondensingSurface
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.evaporating import EvaporatingSurface

# Under this film Re a tube counts as having no liquid at all.
_NO_FILM = 0.01
# A film that was fed to just reach its threshold may miss it by the solver's tolerance, and is still wet.
_AT_THRESHOLD = 1 - 1e-5
# A state has settled if its last change is within this many tolerances.
_SETTLED = 100


class BundleSolution(Solution):
    def __init__(self, case: Case, state: march.State, root: Root, tolerance: float) -> None:
        self.case = case
        self.state = state
        self.reached = root.found
        self.gap = root.value
        self.slope = root.slope
        assert self.case.tube_map
        self.map = self.case.tube_map
        self.duty = self.state.duty
        self.difference = self.state.difference
        self.settled = self.state.change <= _SETTLED * tolerance
        self.heat_flux = self.state.conductance * self.difference
        self.film_resistance = self.state.film_resistance
        self.cell_area = self.case.cell_area

    @property
    def saturation(self) -> Array:
        return self.case.boiling_point

    @property
    def pass_tubes(self) -> Array:
        return self.map.pass_tubes

    @cached_property
    def _inlet_excess(self) -> Array:
        return self.case.excess_enthalpy(self.case.load.water_inlet)

    @cached_property
    def box_temperatures(self) -> Array:
        setup, load = self.case.setup, self.case.load
        enthalpy = (
            setup.liquid.enthalpy(load.saturation_temperature) + setup.sign * self._inlet_excess * self.state.left
        )
        return np.concatenate((load.water_inlet[None], setup.liquid.temperature_at(enthalpy)))

    @cached_property
    def lmtd(self) -> Array:
        setup = self.case.setup
        saturation = self.case.load.saturation_temperature
        step = setup.sign * np.maximum(self.approach, 1e-3)
        capacity = (setup.liquid.enthalpy(saturation + step) - setup.liquid.enthalpy(saturation)) / step
        # This comes from the enthalpy left, which keeps its digits where the two temperatures no longer differ.
        leaving = self._inlet_excess * self.state.left[-1] / capacity
        return log_mean(np.abs(self.case.load.water_inlet - saturation), leaving)

    @cached_property
    def water_temperature(self) -> Array:
        driving = self.saturation + self.case.setup.sign * self.difference
        return np.where(self.idle, self._pass_inlet, driving)

    @property
    def _pass_inlet(self) -> Array:
        return np.take_along_axis(self.box_temperatures, self.map.row_pass, 0)[:, None, None]

    @cached_property
    def idle(self) -> Array:
        """Whether each cell lies so deep in a pool that its water is too cold to boil it."""
        return np.asarray(self.map.flooded & (self.map.tubes > 0) & (self.difference <= 0))

    @property
    def static_rise(self) -> Array:
        """How far the weight of a pool raises the boiling point at its bottom row."""
        rise = self.saturation - self.case.load.saturation_temperature + np.zeros_like(self.map.depth)
        return np.asarray(rise.max(CELL_AXES))

    @property
    def phase_change(self) -> Array:
        return np.asarray((self.duty - self.state.subcooled) / self.case.fluid.latent_heat)

    @cached_property
    def subcooled(self) -> Subcooled | None:
        subcooler = march.subcooler_of(self.case)
        return subcooler.rate(self.map.subcooler, self.case.tubes.length, self.phase_change) if subcooler else None

    @property
    def subcooling(self) -> Array:
        return self.subcooled.subcooling if self.subcooled else np.zeros(len(self.case))

    @cached_property
    def surface(self) -> march.Surface:
        return march.surface_of(self.case)

    @cached_property
    def some_flux(self) -> Array:
        """The heat flux, kept off zero for the correlations."""
        return np.maximum(self.heat_flux, 1e-12)

    @cached_property
    def film_flow(self) -> Array:
        """The Γ that arrives at each tube."""
        return self.state.film

    @cached_property
    def film_reynolds(self) -> Array:
        """The Re of the film that arrives at a tube in an evaporator, or that leaves it in a condenser."""
        reynolds = 4 * self.film_flow / self.case.fluid.liquid_viscosity
        if self.case.setup.evaporator:
            return reynolds * self.map.film
        return reynolds + condensation.condensate_reynolds(
            self.heat_flux, self.case.fluid, self.case.tubes.outer_diameter
        )

    @cached_property
    def branches(self) -> tuple[Array, Array]:
        """An evaporator's h by the boiling curve, and its h of the film alone."""
        assert isinstance(self.surface, EvaporatingSurface)
        return self.surface.branches(self.some_flux, self.film_flow, self.map.top)

    @cached_property
    def on_floor(self) -> Array:
        assert isinstance(self.surface, EvaporatingSurface)
        boiling, floor = self.branches
        cells = self.map.film & (floor > boiling)
        if self.map.flooded.any():
            boiling, floor = self.surface.pool_branches(self.some_flux)
            cells |= self.map.flooded & (floor > boiling)
        return np.asarray(cells)

    def coefficient_ratio(self, tube: TubeDefinition, in_pool: bool) -> Array:
        """Another tube's h over this one's, both wet, at the flux that the other would take at the same LMTD."""
        setup = replace(self.case.setup, tube=tube, custom=None, activated=False)
        other = march.surface_of(replace(self.case, setup=setup))

        def wet(surface: march.Surface, flux: Array) -> Array:
            film = np.maximum(self.film_flow, surface.threshold(flux))
            return surface.pool(flux) if in_pool else surface.coefficient(flux, film, self.map.top)

        difference = self.lmtd
        resistance = self.film_resistance + self.case.fixed_resistance
        conductance = self.state.unlimited
        for _ in range(6):
            conductance = newton_step(wet(other, probed(conductance * difference)), conductance, resistance)
        flux = conductance * difference
        weight = self.cell_area * flux * conductance * (self.map.flooded if in_pool else self.map.film)
        own = (weight / wet(self.surface, flux)).sum(CELL_AXES)
        others = (weight / wet(other, flux)).sum(CELL_AXES)
        return np.asarray(own / np.where(others > 0, others, np.nan))

    @property
    def working_share(self) -> Array:
        """The share of the tubes' area that the refrigerant touches."""
        if self.case.all_area_works:
            return np.ones(len(self.case))
        return np.asarray(self.cell_area.sum(CELL_AXES) / self.case.whole_cell_area.sum(CELL_AXES))

    def carrying_ratio(self, in_pool: bool) -> Array:
        """The boiling coefficient with this fluid over that with the one that was tested, as a mean over the duty."""
        assert isinstance(self.surface, EvaporatingSurface)
        duty = self.cell_duty * (self.map.flooded if in_pool else self.map.film) + 1e-300
        return np.asarray((duty * self.surface.carry(self.some_flux, in_pool)).sum(CELL_AXES) / duty.sum(CELL_AXES))

    @cached_property
    def threshold_reynolds(self) -> Array:
        reynolds = 4 * self.surface.threshold(self.some_flux) / self.case.fluid.liquid_viscosity
        return np.full_like(self.heat_flux, reynolds)

    @cached_property
    def wetting(self) -> Array:
        """Each cell's film Re over its threshold. It is infinite where there is no film to lose."""
        if not self.case.setup.evaporator:
            return np.full_like(self.heat_flux, np.inf)
        # A threshold that vanishes with the flux would call a tube with no liquid wet.
        ratio = np.where(self.dry, 0, self.film_reynolds / self.threshold_reynolds)
        return np.where(self.map.film, ratio, np.inf)

    @cached_property
    def drying(self) -> Array:
        return np.asarray(self.wetting < _AT_THRESHOLD)

    @cached_property
    def dry(self) -> Array:
        return np.asarray(self.map.film & (self.film_reynolds < _NO_FILM) & self.case.setup.evaporator)

    @property
    def wetting_margin(self) -> Array:
        least = self.wetting.min(CELL_AXES)
        return np.where(np.isfinite(least), least - 1, np.nan)

    @cached_property
    def liquid_leaving(self) -> Array:
        """The flow of liquid from the bottom of the bundle, summed over the columns."""
        latent = self.case.fluid.latent_heat
        sign = self.case.setup.sign
        fed = self.state.film[0] * 2 * self.case.fed_length * self.map.columns / self.case.setup.slices
        by_column = np.maximum(fed - sign * (self.cell_duty * self.map.film).sum(0) / latent, 0)
        pool = (self.cell_duty * self.map.flooded).sum(CELL_AXES) / latent
        return np.asarray(np.maximum(by_column.sum((0, 1)) - pool, 0))

    @cached_property
    def vapour_velocity(self) -> Array:
        """The speed at which vapour leaves both flanks of the film rows, through the gaps between them."""
        tubes = self.case.tubes
        rows = np.where(self.map.film.any((1, 2)), self.map.row + 1, 0).max(0)
        opening = 2 * tubes.length * np.where(rows > 0, rows, np.nan) * (self.map.pitch - tubes.outer_diameter)
        return np.asarray(self.phase_change / (self.case.fluid.vapour_density * opening))

    @cached_property
    def film_charge(self) -> Array:
        diameter = self.case.tubes.outer_diameter
        holdup = falling_film.film_holdup.formula(self.film_reynolds, self.case.fluid, diameter)
        return np.asarray((holdup * self.cell_area * self.map.film).sum(CELL_AXES) / (np.pi * diameter))

    def charge(self, shell_diameter: Array) -> dict[str, Array]:
        """The refrigerant held among the tubes, and the total if every row were flooded.

        A subcooler counts as a pool.
        """
        fluid, tubes = self.case.fluid, self.case.tubes
        tube_section = np.pi / 4 * tubes.outer_diameter**2
        liquid_per_tube = (self.map.section - tube_section) * (1 - POOL_VOID_FRACTION) * tubes.length
        free = (np.pi / 4 * shell_diameter**2 - tubes.tube_count * tube_section) * tubes.length
        film = self.film_charge / fluid.liquid_density
        pool = liquid_per_tube * (self.map.tubes * self.map.flooded).sum(CELL_AXES) * self.state.pool_share
        pool = pool + liquid_per_tube / (1 - POOL_VOID_FRACTION) * self.map.subcooler
        full = liquid_per_tube * tubes.tube_count
        return {
            "film": film * fluid.liquid_density,
            "pool": pool * fluid.liquid_density,
            "vapour": np.maximum(free - film - pool, 0) * fluid.vapour_density,
            "flooded": full * fluid.liquid_density + np.maximum(free - full, 0) * fluid.vapour_density,
        }

    def quantity(self, name: str) -> Array:
        fluid = self.case.fluid
        diameter = self.case.tubes.outer_diameter
        if name == "film_reynolds":
            return self.film_reynolds
        if name == "boiling_number":
            return falling_film.boiling_number(self.heat_flux, np.maximum(self.film_reynolds, 1e-9), fluid, diameter)
        if name == "condensate_reynolds" and isinstance(self.surface, CondensingSurface):
            alone = self.surface.flux_alone(self.some_flux, self.film_flow)
            return condensation.condensate_reynolds(alone, fluid, diameter)
        return self._shared_quantity(name)

    def measures(self) -> dict[str, Array]:
        return self._water_measures() | {
            "max_shell_diameter": self.map.shell_diameter,
            "max_aspect_ratio": self.map.aspect_ratio,
            "max_vapour_velocity": self.vapour_velocity,
            "wetting_margin": self.wetting_margin,
            "subcooling": self.subcooling,
        }
