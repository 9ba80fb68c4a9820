"""The vessels of a batch of designs, solved or only predicted. Everything is computed when first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.geometry.lattice import lattice_of
from hxdesign.geometry.outline import Outline
from hxdesign.solver.case import POOL_VOID_FRACTION, Case
from hxdesign.spec.derived import Derived
from hxdesign.spec.sections import Built, BuiltNozzle, BuiltTray, Vessel
from hxdesign.tubes.materials import MATERIALS
from hxdesign.units.expressions import ATMOSPHERE
from hxdesign.vessel import nozzles, shell, supports, vapour
from hxdesign.vessel.nozzles import Nozzle, nozzle
from hxdesign.vessel.tray import Tray

# The sizes and allowances below are our own assumptions.
# The shell is designed for the saturation pressure at this temperature, in K.
DESIGN_TEMPERATURE = 323.15
# If it runs warm, it is designed for this many kelvin over its running temperature instead.
OVER_SATURATION = 10.0
# A machine that is switched off cools to this temperature, in K.
STANDING_TEMPERATURE = 288.15
# No shell is designed for less than 15 psig.
LEAST_DESIGN_PRESSURE = ATMOSPHERE + 103.4e3
# An impingement plate is this many nozzle bores wide.
PLATE_WIDTH = 1.25
# The plate and the vapour's escape need this many nozzle bores of room above the tubes.
PLATE_ROOM = 0.25
# A vapour nozzle's bore is at most this share of the shell's diameter.
WIDEST_NOZZLE = 0.6
# A water box is this many shell diameters deep.
BOX_DEPTH = 0.4
# A shell that leaves no room for a mist eliminator is rated with this share of the pad that it needs.
_NARROWEST_PAD = 0.25
# The distributor is made of sheet this thick, in m.
DISTRIBUTOR_SHEET = 0.003
STEEL_DENSITY = MATERIALS["carbon-steel"].density
# Over this recirculation ratio there is a surplus to pump back.
PUMPED = 1.002


@dataclass(frozen=True)
class Vessels:
    """The vessels of designs that share one spec's vessel, tube and lattice.

    Each array has one value for each design.
    """

    derived: Derived
    case: Case
    outline: Outline
    tube_count: Array
    length: Array
    phase_change: Array
    feed: Array
    film_charge: Array
    pool_share: Array | float = 1.0

    @property
    def _options(self) -> Vessel:
        assert self.derived.vessel
        return self.derived.vessel

    def _built(self, part: str) -> Any:
        """Give a part of the vessel as the spec says that it was built, or None if it is still to be chosen."""
        return getattr(self._options.built, part, None)

    @cached_property
    def _vapour_flow(self) -> Array:
        """The vapour that passes the nozzle, which in an evaporator includes the flash gas."""
        flash = self.case.supply.inlet_quality if self.derived.evaporator else 0.0
        return np.asarray(self.phase_change / (1 - flash))

    @cached_property
    def _water_nozzle(self) -> Nozzle:
        load = self.case.load
        density = self.case.setup.liquid.density(load.water_inlet)
        bore = self._options.water_nozzle
        given = BuiltNozzle(bore=bore) if bore else self._built("water")
        return nozzle(load.water_flow, density, nozzles.WATER, given=given)

    @cached_property
    def _vapour_nozzle(self) -> Nozzle:
        fluid = self.case.fluid
        superheat = self.case.supply.superheat
        density = fluid.vapour_density * fluid.temperature / (fluid.temperature + superheat)
        widest = WIDEST_NOZZLE * self.outline.least_shell
        bore = self._options.vapour_nozzle
        given = BuiltNozzle(bore=bore) if bore else self._built("vapour")
        most_momentum: Array | float = nozzles.VAPOUR
        if self.line_heads and not given:
            kelvin = self.derived.spec.limits.max_vapour_loss
            most_loss = vapour.in_pascal(self.case.setup.refrigerant, fluid.temperature, kelvin, self.derived.sign)
            most_momentum = np.clip(2 * most_loss / self.line_heads, 1e-3, nozzles.VAPOUR)
        return nozzle(self._vapour_flow, density, most_momentum, widest, given)

    @property
    def _inlet_nozzle(self) -> Nozzle:
        """An evaporator's inlet carries the feed and the flash gas, mixed as one fluid."""
        fluid = self.case.fluid
        gas = self._vapour_flow - self.phase_change
        density = (self.feed + gas) / (self.feed / fluid.liquid_density + gas / fluid.vapour_density)
        limit = np.where(gas > 0, nozzles.TWO_PHASE, nozzles.SATURATED_LIQUID)
        return nozzle(
            self.feed + gas, density, limit, WIDEST_NOZZLE * self.outline.least_shell, self._built("liquid_inlet")
        )

    @cached_property
    def nozzles(self) -> dict[str, Nozzle]:
        def liquid(part: str, flow: Array) -> Nozzle:
            given = self._built(part)
            if self._options.built and not given:  # The vessel was built without this nozzle.
                flow = np.zeros_like(flow)
            return nozzle(flow, self.case.fluid.liquid_density, nozzles.SATURATED_LIQUID, given=given)

        found = {"water inlet": self._water_nozzle, "water outlet": self._water_nozzle}
        if not self.derived.evaporator:
            return found | {
                "vapour inlet": self._vapour_nozzle,
                "liquid outlet": liquid("liquid_outlet", self.phase_change),
            }
        surplus = np.where(self.feed > PUMPED * self.phase_change, self.feed - self.phase_change, 0)
        return found | {
            "liquid inlet": self._inlet_nozzle,
            "vapour outlet": self._vapour_nozzle,
            "liquid outlet": liquid("liquid_outlet", surplus),
        }

    @property
    def nozzle_pressure_drop(self) -> Array:
        return (nozzles.INLET_LOSS + nozzles.OUTLET_LOSS) * self._water_nozzle.momentum / 2

    @cached_property
    def distributor_width(self) -> Array:
        return np.where(self.derived.evaporator & (self.outline.film_height > 0), self.outline.film_width, 0)

    @cached_property
    def room(self) -> tuple[Array, Array]:
        """The width and the height of what stands over the bundle.

        In an evaporator that is the distributor and the vapour that rises past it. In a condenser it is a plate.
        """
        if not self.derived.evaporator:
            return PLATE_WIDTH * self._vapour_nozzle.diameter, PLATE_ROOM * self._vapour_nozzle.diameter
        free = self.rising_width
        return self.distributor_width + free, np.full_like(free, self._options.distributor_height)

    @property
    def has_mesh(self) -> bool:
        """Whether a mist eliminator lies beside the distributor. A vessel that was built without one gains none."""
        options = self._options
        if not self.derived.evaporator or options.mist_eliminator:
            return options.mist_eliminator == "mesh"
        return not options.built or options.built.eliminator_width is not None

    @cached_property
    def souders_brown(self) -> Array:
        """The constant K that limits the rising vapour."""
        pressure = self.case.fluid.pressure
        if self.has_mesh and not self._options.souders_brown:
            return vapour.mesh_rise(pressure)
        return np.full_like(pressure, self._options.souders_brown or vapour.OPEN_RISE)

    @cached_property
    def rising_width(self) -> Array:
        """The width that an evaporator's vapour needs, to rise no faster than it may."""
        fluid = self.case.fluid
        most = vapour.rising_velocity(self.souders_brown, fluid)
        return np.asarray(self._vapour_flow / (fluid.vapour_density * most * self.length))

    @cached_property
    def eliminator_width(self) -> Array:
        """The pads fill all the width that the shell leaves beside the distributor."""
        if not self.has_mesh:
            return np.zeros_like(self.length)
        if built := self._built("eliminator_width"):
            return np.full_like(self.length, built)
        beside = self._enclosure.clear_width(self.diameter) - self.distributor_width
        return np.asarray(np.maximum(beside, _NARROWEST_PAD * self.rising_width))

    @cached_property
    def eliminator_velocity(self) -> Array:
        if not self.has_mesh:
            return np.zeros_like(self.length)
        return np.asarray(self._vapour_flow / (self.case.fluid.vapour_density * self.eliminator_width * self.length))

    @property
    def eliminator_pressure_drop(self) -> Array:
        return np.asarray(vapour.PAD_LOSS * self.case.fluid.vapour_density * self.eliminator_velocity**2 / 2)

    @property
    def line_heads(self) -> float:
        """The heads of the nozzle's velocity that the vapour loses between the shell and the compressor."""
        given = self._options.vapour_loss
        return vapour.LINE_LOSS[self.derived.spec.kind] if given is None else given

    @property
    def line_pressure_drop(self) -> Array:
        return np.asarray(self.line_heads * self._vapour_nozzle.momentum / 2)

    @cached_property
    def line_loss(self) -> Array:
        """The saturation temperature that the vapour's nozzle and its line lose."""
        return self._in_kelvin(self.line_pressure_drop)

    @cached_property
    def vapour_loss(self) -> Array:
        """The same, with what a mist eliminator loses."""
        return self._in_kelvin(self.line_pressure_drop + self.eliminator_pressure_drop)

    def _in_kelvin(self, loss: Array) -> Array:
        return vapour.in_kelvin(self.case.setup.refrigerant, self.case.fluid.pressure, loss, self.derived.sign)

    @cached_property
    def tray(self) -> Tray:
        """The distributor. It means something only where there is a film."""
        if built := self._built("tray"):
            holes, diameter = (np.full_like(self.length, each) for each in (built.holes, built.hole_diameter))
            return Tray(holes, diameter, self.feed, self.case.fluid)
        return Tray.designed(self._options.tray, self.outline.film_columns, self.length, self.feed, self.case.fluid)

    @property
    def _liquid_in_tray(self) -> Array | float:
        """The depth of liquid in the distributor. What its sides cannot hold spills over them."""
        if not self.distributor_width.any():
            return 0.0
        return np.asarray(np.minimum(self.tray.head, self._options.distributor_height))

    @property
    def full_tray(self) -> Array:
        """The mass of liquid in the distributor at its design's head."""
        return self._in_tray(self._options.tray.head)

    def _in_tray(self, depth: Array | float) -> Array:
        return np.asarray(self.distributor_width * depth * self.length * self.case.fluid.liquid_density)

    @cached_property
    def _enclosure(self) -> shell.Enclosure:
        return shell.Enclosure(self.outline, *self.room, self.derived.spec.bundle.shell_clearance)

    @cached_property
    def least_diameter(self) -> Array:
        return self._enclosure.least()

    @cached_property
    def diameter(self) -> Array:
        given = self.derived.spec.bundle.shell_diameter
        built = self._built("shell")
        choice = (given,) if given else self._options.shell
        if built and (isinstance(choice, str) or np.isclose(choice, built).any()):
            return np.full_like(self.least_diameter, built)
        return shell.next_shell(self.least_diameter, choice)

    @cached_property
    def centre(self) -> Array:
        return self._enclosure.centre(self.diameter)

    @cached_property
    def design_pressure(self) -> Array:
        warmest = np.maximum(self.case.load.saturation_temperature + OVER_SATURATION, DESIGN_TEMPERATURE)
        usual = np.maximum(self.case.setup.refrigerant.value("pressure", warmest), LEAST_DESIGN_PRESSURE)
        given = self._options.design_pressure or self._built("design_pressure")
        return np.full_like(usual, given) if given else usual

    @cached_property
    def wall(self) -> tuple[Array, Array]:
        needed = shell.hoop_wall(self.design_pressure - ATMOSPHERE, self.diameter / 2)
        if self.is_under_vacuum.any():
            needed = np.maximum(needed, self.is_under_vacuum * shell.vacuum_wall(self.diameter, self.length))
        return shell.wall(self.diameter, needed)

    @cached_property
    def is_under_vacuum(self) -> Array:
        """Whether the shell is under the atmosphere's pressure, running or standing."""
        standing = self.case.setup.refrigerant.value("pressure", STANDING_TEMPERATURE)
        return np.asarray(np.minimum(self.case.fluid.pressure, standing) < ATMOSPHERE)

    @cached_property
    def beam(self) -> supports.Beam:
        derived = self.derived
        inertia = np.pi / 64 * (derived.root_diameter**4 - derived.inner_diameter**4)
        water = self.case.setup.liquid.density(self.case.load.water_inlet) * np.pi / 4 * derived.inner_diameter**2
        return supports.Beam(
            derived.outer_diameter, MATERIALS[derived.material].modulus * inertia, derived.weight + water
        )

    @cached_property
    def crossflow_velocity(self) -> Array:
        """The vapour's speed between the tubes.

        It leaves by both flanks of a film, and crosses the whole width of a pool or of a condenser.
        """
        opening = np.where(self.distributor_width > 0, 2 * self.outline.film_height, self.outline.width)
        gaps = opening * self.length * (1 - self.derived.outer_diameter / self.derived.pitch)
        return np.asarray(self.phase_change / (self.case.fluid.vapour_density * gaps))

    @cached_property
    def longest_span(self) -> Array:
        derived = self.derived
        return supports.longest_span(np.array(derived.outer_diameter), np.array(MATERIALS[derived.material].is_steel))

    @cached_property
    def spans(self) -> Array:
        given = self._built("supports") if self._options.supports is None else self._options.supports
        if given is not None:
            return np.full_like(self.length, given + 1)
        density = self.case.fluid.vapour_density
        return supports.spans_needed(self.beam, self.length, self.longest_span, self.crossflow_velocity, density)

    @property
    def span(self) -> Array:
        return np.asarray(self.length / self.spans)

    @cached_property
    def critical_velocity(self) -> Array:
        return self.beam.critical_velocity(self.span, self.spans, self.case.fluid.vapour_density)

    @cached_property
    def _holes(self) -> Array:
        return np.asarray(self.tube_count * np.pi / 4 * self.derived.outer_diameter**2)

    @cached_property
    def tube_sheet(self) -> Array:
        """The tube sheet's thickness, by TEMA's formula for bending, and no less than a tube is wide."""
        # The share of the sheet that is left between the holes: TEMA's 0.785 if square, and 0.907 if triangular.
        ligament = 1 - np.pi / 4 * self.derived.outer_diameter**2 / lattice_of(self.derived).section
        bending = self.diameter / 3 * np.sqrt((self.design_pressure - ATMOSPHERE) / (ligament * shell.STRESS))
        return np.asarray(np.maximum(bending, self.derived.outer_diameter))

    @cached_property
    def steel_mass(self) -> Array:
        """The mass of the shell, two water boxes with flat covers, two tube sheets, supports and distributor."""
        thickness, _ = self.wall
        outline = self.outline
        barrel = np.pi * (self.diameter + thickness) * thickness * (self.length + 2 * BOX_DEPTH * self.diameter)
        ends = self.tube_sheet * (np.pi * (self.diameter + 2 * thickness) ** 2 - 2 * self._holes)
        plate = outline.width * (outline.top - outline.bottom) - self._holes
        distributor = 2 * self.distributor_width * self.length * DISTRIBUTOR_SHEET
        return np.asarray(
            STEEL_DENSITY * (barrel + ends + (self.spans - 1) * plate * supports.SUPPORT_THICKNESS + distributor)
        )

    @property
    def mass(self) -> Array:
        return np.asarray(self.steel_mass + self.tube_count * self.length * self.derived.weight)

    @property
    def steel_cost(self) -> Array:
        price = self._options.steel_price
        return self.steel_mass * (price.of_a_metre(1) if price else np.nan)

    @property
    def cost(self) -> Array:
        """The cost of the tubes, and of the steel where that has a price too."""
        return np.asarray(self.tube_count * self.length * self.derived.price_per_metre + np.nan_to_num(self.steel_cost))

    def liquid_under(self, level: Array, drowned: Array) -> Array:
        """The mass of liquid in the shell up to this level, which has so many tubes under it."""
        radius = self.diameter / 2
        tube = np.pi / 4 * self.derived.outer_diameter**2
        # The liquid fills a segment of the shell, which spans twice this angle.
        angle = np.arccos(np.clip(np.nan_to_num((self.centre - level) / radius, nan=1), -1, 1))
        under = radius**2 * (angle - np.sin(2 * angle) / 2) - drowned * tube
        void = POOL_VOID_FRACTION if self.derived.evaporator else 0.0
        bubbles = void * drowned * (lattice_of(self.derived).section - tube)
        return np.asarray(np.maximum(under - bubbles, 0) * self.length * self.case.fluid.liquid_density)

    @cached_property
    def charge(self) -> dict[str, Array]:
        fluid = self.case.fluid
        evaporator = self.derived.evaporator
        standing = self.liquid_under(self.outline.level, self.outline.drowned) * self.pool_share
        nothing = np.zeros_like(standing)
        liquid = {
            "film": self.film_charge,
            "pool": standing if evaporator else nothing,
            "subcooler": nothing if evaporator else standing,
            "distributor": self._in_tray(self._liquid_in_tray),
        }
        free = (np.pi / 4 * self.diameter**2 - self._holes) * self.length - sum(liquid.values()) / fluid.liquid_density
        return liquid | {"vapour": free * fluid.vapour_density}

    @cached_property
    def total_charge(self) -> Array:
        return np.asarray(sum(self.charge.values()))

    def built(self) -> Built:
        """What was chosen for the first design, as a saved spec holds it."""
        found = {
            name.replace(" ", "_"): BuiltNozzle(bore=float(each.diameter[0]), number=int(each.number[0]))
            for name, each in self.nozzles.items()
            if each.number[0]
        }
        tray = None
        if self.distributor_width[0]:
            tray = BuiltTray(holes=int(self.tray.holes[0]), hole_diameter=float(self.tray.hole_diameter[0]))
        return Built(
            shell=float(self.diameter[0]),
            design_pressure=float(self.design_pressure[0]),
            supports=int(self.spans[0]) - 1,
            water=found["water_inlet"],
            vapour=found["vapour_outlet" if self.derived.evaporator else "vapour_inlet"],
            liquid_inlet=found.get("liquid_inlet"),
            liquid_outlet=found.get("liquid_outlet"),
            eliminator_width=float(self.eliminator_width[0]) or None,
            tray=tray,
        )

    def applied_to(self, measures: dict[str, Array]) -> dict[str, Array]:
        """Put the vessel's own shell, and the losses in its nozzles, into the measures that the limits apply to."""
        drop = measures["max_pressure_drop"] + self.nozzle_pressure_drop
        return measures | {
            "max_shell_diameter": self.diameter,
            "max_pressure_drop": drop,
            "max_vapour_loss": self.line_loss + np.zeros_like(drop),
        }
