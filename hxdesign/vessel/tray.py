"""The distributor: an open tray, with one line of holes over each column of the film.

The liquid leaves it under its own head H, so that  m = N · 0.62 · (π·d²/4) · ρ · √(2·g·H).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.fluids.state import GRAVITY, Saturation
from hxdesign.spec.sections import TrayOptions

# This is the discharge coefficient of a sharp hole.
DISCHARGE = 0.62
# Holes under this diameter, in m, may block. We have not checked it against a source.
SMALLEST_HOLE = 1.5e-3
# We take a tray to feed evenly while its tilt spreads the flow by no more than this share each way.
_MOST_SPREAD = 0.1
# Its head must also be this many times that which surface tension holds in a hole.
_OVER_CAPILLARY = 2.0


def taylor_wavelength(fluid: Saturation) -> Array:
    """The spacing at which liquid leaves the bottom of a tube. Holes that are further apart leave gaps in the film."""
    return np.asarray(2 * np.pi * np.sqrt(3 * fluid.surface_tension / (fluid.liquid_density * GRAVITY)))


@dataclass(frozen=True)
class Tray:
    """The trays of a batch of designs, each with the feed that it now passes."""

    holes: Array
    hole_diameter: Array
    feed: Array
    fluid: Saturation

    @classmethod
    def designed(cls, options: TrayOptions, columns: Array, length: Array, feed: Array, fluid: Saturation) -> Tray:
        """The tray that passes this feed at the head asked. With no pitch given, its holes are kept from blocking."""
        open_area = feed / _mass_flux(options.head, fluid)
        in_a_line = np.floor(length / (options.hole_pitch or taylor_wavelength(fluid)))
        if not options.hole_pitch:
            in_a_line = np.minimum(in_a_line, np.floor(open_area / (columns * np.pi / 4 * SMALLEST_HOLE**2)))
        holes = columns * np.maximum(in_a_line, 1)
        return cls(holes, np.sqrt(4 / np.pi * open_area / holes), feed, fluid)

    @property
    def head(self) -> Array:
        """The depth of liquid that drives the feed through the holes."""
        mass_flux = self.feed / (self.holes * np.pi / 4 * self.hole_diameter**2)
        return np.asarray((mass_flux / _mass_flux(1.0, self.fluid)) ** 2)

    def turndown(self, options: TrayOptions) -> Array:
        """The share of the design's feed under which the tray no longer feeds evenly."""
        fluid = self.fluid
        capillary = 4 * fluid.surface_tension / (fluid.liquid_density * GRAVITY * self.hole_diameter)
        # The flow goes as the root of the head, so half the tilt each way spreads it by tilt/(4·H).
        least_head = np.maximum(options.tilt / (4 * _MOST_SPREAD), _OVER_CAPILLARY * capillary)
        return np.asarray(np.sqrt(least_head / options.head))


def _mass_flux(head: Values, fluid: Saturation) -> Array:
    """The flow through each square metre of hole."""
    return np.asarray(DISCHARGE * fluid.liquid_density * np.sqrt(2 * GRAVITY * head))
