"""The level at which a sealed evaporator's pool stands, for the refrigerant that it holds.

The film, the tray and the vapour hardly depend on the level. So they are taken as they were solved, and the pool gets
what they leave. A level is given as its rise over the level that the bundle was built for.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.geometry.levels import Levels
from hxdesign.vessel.vessels import Vessels

# Halving a shell's height this often finds the level to well under a micrometre.
_HALVINGS = 26


@dataclass(frozen=True)
class Pool:
    """The pools of some evaporators, which were solved with their surfaces at `rise`."""

    vessels: Vessels
    levels: Levels
    rise: Array

    @cached_property
    def _level_as_built(self) -> Array:
        return np.asarray(self.vessels.outline.level - self.rise)

    @property
    def rows(self) -> Array:
        """How many rows lie under each surface."""
        return self.levels.rows_under(self.rise)

    def charge_at(self, rise: Array) -> Array:
        """The whole charge of each evaporator, if its surface stood there."""
        vessels = self.vessels
        fluid = vessels.case.fluid
        gained = vessels.liquid_under(self._level_as_built + rise, self.levels.drowned(rise)) - vessels.charge["pool"]
        # The liquid that the pool gains takes the place of vapour.
        return np.asarray(vessels.total_charge + gained * (1 - fluid.vapour_density / fluid.liquid_density))

    @cached_property
    def _empty(self) -> Array:
        """The rise at which the surface is at the bottom of the shell."""
        return np.asarray(self.vessels.centre - self.vessels.diameter / 2 - self._level_as_built)

    @cached_property
    def _full(self) -> Array:
        """The rise at which the surface reaches the tray. With no tray, it may fill the room over the bundle."""
        vessels = self.vessels
        _, room = vessels.room
        highest = vessels.outline.top + np.where(vessels.distributor_width > 0, 0, room)
        return np.asarray(np.maximum(highest - self._level_as_built, self.levels.as_built.pitch / 2))

    @property
    def limits(self) -> tuple[Array, Array]:
        """The charge that leaves no pool at all, and that which overflows."""
        return self.charge_at(self._empty), self.charge_at(self._full)

    @property
    def working_range(self) -> tuple[Array, Array]:
        """The least and the most charge that it is safe to suggest.

        A hybrid needs its bottom row covered, and a flooded evaporator half its height. The range must hold at any
        load, so the least allows for a full tray, and the most for an empty one and a film that is drowned.
        """
        vessels = self.vessels
        half_a_row = self.levels.as_built.pitch / 2
        has_film = vessels.distributor_width > 0
        lowest = np.where(has_film, half_a_row - self.levels.deepest, -self.levels.deepest / 2)
        in_tray = vessels.charge["distributor"]
        least = self.charge_at(lowest) + np.maximum(vessels.full_tray - in_tray, 0)
        most = self.charge_at(self._full - half_a_row) - vessels.film_charge - in_tray
        return least, np.maximum(most, self.charge_at(np.zeros_like(lowest)))

    def rise_for(self, charge: Array) -> Array:
        """Where each surface must stand for the parts to add up to this charge."""
        too_low, too_high = self._empty, self._full
        for _ in range(_HALVINGS):
            middle = (too_low + too_high) / 2
            is_too_low = self.charge_at(middle) < charge
            too_low = np.where(is_too_low, middle, too_low)
            too_high = np.where(is_too_low, too_high, middle)
        return np.asarray((too_low + too_high) / 2)
