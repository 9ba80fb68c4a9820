"""The grid that tubes stand on, and the room that partitions and the shell take."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.spec.derived import Derived

Size = TypeVar("Size", float, Array)


@dataclass(frozen=True)
class Lattice:
    """Tubes stand in vertical columns, one pitch apart. Triangular sets alternate columns half a pitch lower."""

    diameter: float
    pitch: float
    triangular: bool
    pass_lane: float
    """A partition needs this clear gap between tubes."""
    clearance: float
    """The tubes keep this far from the shell."""

    @property
    def column_spacing(self) -> float:
        return self.pitch * math.sqrt(0.75) if self.triangular else self.pitch

    @property
    def stagger(self) -> float:
        return self.pitch / 2 if self.triangular else 0.0

    @property
    def section(self) -> float:
        """The area of the lattice that each tube takes, with the space round it."""
        return self.pitch * self.column_spacing

    @property
    def lane(self) -> float:
        """The height that a level partition adds to a bundle."""
        return max(self.diameter + self.pass_lane - (self.pitch - self.stagger), 0)

    @property
    def stepped_lane(self) -> float:
        """The height that a partition with a step adds.

        On a square grid the step runs between two neighbours of a row, which takes more.
        """
        if self.triangular:
            return self.lane
        return math.sqrt(max((self.diameter + self.pass_lane) ** 2 - self.pitch**2, 0))

    @property
    def side_lane(self) -> float:
        """The width that a vertical partition adds to a bundle."""
        return max(self.diameter + self.pass_lane - self.column_spacing, 0)

    def shell_around(self, span: Size) -> Size:
        """The shell for tubes whose centres lie in a circle of this diameter."""
        return span + self.diameter + 2 * self.clearance

    def reach_in(self, shell: Size) -> Size:
        """How far from this shell's axis a tube's centre may lie."""
        return (shell - self.shell_around(0.0)) / 2

    def block(self, rows: Values, columns: Values, lanes: Values) -> tuple[Array, Array, Array]:
        """The width, height and shell diameter of rectangular bundles, whose `lanes` add this much height."""
        across = np.asarray((columns - 1) * self.column_spacing)
        down = (rows - 1) * self.pitch + np.where(across > 0, self.stagger, 0) + lanes
        return across + self.diameter, down + self.diameter, self.shell_around(np.hypot(across, down))


def lattice_of(derived: Derived) -> Lattice:
    bundle = derived.spec.bundle
    triangular = bundle.layout == "triangular"
    return Lattice(derived.outer_diameter, derived.pitch, triangular, bundle.pass_lane, bundle.shell_clearance)
