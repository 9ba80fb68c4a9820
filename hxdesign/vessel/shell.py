"""The shell: the least that holds everything, the standard one, and its wall."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.geometry.outline import Outline
from hxdesign.units.expressions import ATMOSPHERE
from hxdesign.vessel.pipes import SAME_BORE, standard_pipes

# A shell is made of pipe from this nominal size, in inches.
SMALLEST_PIPE = 4
# Over this size it is rolled from plate.
LARGEST_PIPE = 24
# Rolled shells come in steps of this many metres, by the spec's choice of shells.
PLATE_STEPS = {"standard": 0.05, "standard-inch": 0.0508}
# We assume carbon steel, with this allowable stress in Pa.
STRESS = 138e6
# We assume that a welded seam has this share of the plate's strength.
JOINT_EFFICIENCY = 0.85
# We assume that corrosion takes this much of the wall, in m.
CORROSION = 1.5e-3
# We assume that no wall is made thinner than this, in m.
LEAST_WALL = 6e-3
# A shell that may be under vacuum has the wall that collapses at this many atmospheres.
COLLAPSE_FACTOR = 3.0
# These are steel's modulus of elasticity in Pa, and its Poisson's ratio.
MODULUS = 200e9
POISSON = 0.3
# The spec names a series of shells, or lists its own bores.
Shells = str | tuple[float, ...]


class Enclosure:
    """A bundle with a rectangle of room on top of it. Heights are above the centre of the bundle's least shell."""

    def __init__(self, outline: Outline, room_width: Array, room_height: Values, clearance: float) -> None:
        is_round = outline.corner == 0
        # The point that a shell reaches first from below: a round bundle's foot, or a rectangle's corner.
        self._foot = np.where(is_round, 0, outline.corner + clearance)
        self._base = np.where(is_round, -outline.least_shell / 2, outline.bottom - clearance)
        self._side = np.maximum(room_width / 2 + clearance, self._foot)
        self._floor, self._roof = outline.top, outline.top + room_height
        self._outline = outline
        self._clearance = clearance

    def least(self) -> Array:
        """The diameter of the circle through the foot and the room's top corners, or round the room alone."""
        foot = self._foot
        base = self._base
        side = self._side
        roof = self._roof
        centre = np.clip((side**2 + roof**2 - foot**2 - base**2) / (2 * (roof - base)), 0, (self._floor + roof) / 2)
        points = ((foot, base), (side, roof), (side, self._floor))
        radius = np.max([np.hypot(x, y - centre) for x, y in points], axis=0)
        return np.asarray(np.maximum(2 * radius, self._outline.least_shell))

    def centre(self, diameter: Array) -> Array:
        """The height of a shell's centre, when the bundle lies as low in it as it can. The shell must fit."""
        radius = diameter / 2
        by_foot = self._base + np.sqrt(np.maximum(radius**2 - self._foot**2, 0))
        by_room = self._floor + np.sqrt(np.maximum(radius**2 - self._side**2, 0))
        return np.asarray(np.minimum(by_foot, by_room))

    def clear_width(self, diameter: Array) -> Array:
        """The width that a shell leaves for the room, from its floor to its roof."""
        centre = self.centre(diameter)
        furthest = np.maximum(np.abs(self._roof - centre), np.abs(self._floor - centre))
        return np.asarray(2 * (np.sqrt(np.maximum((diameter / 2) ** 2 - furthest**2, 0)) - self._clearance))


def _shell_pipes() -> tuple[Array, Array]:
    pipes = standard_pipes()
    used = (pipes["size"] >= SMALLEST_PIPE) & (pipes["size"] <= LARGEST_PIPE)
    return pipes["bore"][used], pipes["wall"][used]


def next_shell(least: Array, choice: Shells) -> Array:
    """Round the `least` diameter up to a shell that the spec allows. If none of its list will do, it stays as it is."""
    if choice == "least":
        return np.asarray(np.ceil(least * 1000 - 1e-6) / 1000)
    if isinstance(choice, str):
        bores, _ = _shell_pipes()
        beyond = (np.ceil(least / PLATE_STEPS[choice] - 1e-6) * PLATE_STEPS[choice]).round(6)
    else:
        bores = np.array(choice)
        beyond = least
    index = np.searchsorted(bores, least - 1e-9)
    return np.where(index < len(bores), bores[np.minimum(index, len(bores) - 1)], beyond)


def hoop_wall(gauge: Values, radius: Values, stress: float = STRESS, efficiency: float = JOINT_EFFICIENCY) -> Array:
    """The thickness that holds an internal `gauge` pressure, by ASME VIII-1, UG-27."""
    return np.asarray(gauge * radius / (stress * efficiency - 0.6 * gauge))


def vacuum_wall(diameter: Values, length: Values) -> Array:
    """The thickness that stands a vacuum between two tube sheets, by Windenburg and Trilling's formula for collapse."""
    load = COLLAPSE_FACTOR * ATMOSPHERE * (1 - POISSON**2) ** 0.75 / (2.42 * MODULUS)
    # The thickness over the diameter is on both sides of the formula, but so weakly on one that three rounds settle it.
    ratio = np.zeros(())
    for _ in range(3):
        ratio = (load * np.maximum(length / diameter - 0.45 * np.sqrt(ratio), 0)) ** 0.4
    return np.asarray(ratio * diameter)


def wall(diameter: Array, needed: Array) -> tuple[Array, Array]:
    """Give a shell's thickness from what its strength needs, and whether standard pipe has it or it is rolled."""
    needed = np.maximum(needed + CORROSION, LEAST_WALL)
    bores, walls = _shell_pipes()
    index = np.minimum(np.searchsorted(bores, diameter - SAME_BORE), len(bores) - 1)
    is_pipe = (np.abs(bores[index] - diameter) < SAME_BORE) & (walls[index] >= needed)
    return np.where(is_pipe, walls[index], needed), is_pipe
