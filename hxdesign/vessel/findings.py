"""The warnings of a batch of vessels."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.checks.finding import Finding
from hxdesign.errors import mark_key
from hxdesign.units.display import mark
from hxdesign.vessel import nozzles, supports
from hxdesign.vessel.tray import SMALLEST_HOLE
from hxdesign.vessel.vessels import Vessels

# A built shell may be under the least one by this share before it earns a warning.
_SPARE_ROOM = 0.005


def vessel_findings(vessels: Vessels) -> Iterator[Finding]:
    pressure = vessels.case.fluid.pressure
    water = vessels.nozzles["water inlet"]
    yield Finding(
        "vacuum",
        vessels.is_under_vacuum,
        "Running or standing, the shell is under vacuum, so air can leak in. Its wall is sized against collapse "
        "with no stiffening rings, by a formula that replaces no code calculation.",
    )
    yield Finding(
        "design-pressure",
        vessels.design_pressure < pressure,
        lambda index: f"{mark_key('vessel.design_pressure')} is under the running {mark(pressure[index], 'pressure')}.",
    )
    yield Finding(
        "vapour-space",
        vessels.least_diameter > vessels.diameter * (1 + _SPARE_ROOM),
        lambda index: (
            f"The vapour needs a shell of {mark(vessels.least_diameter[index], 'diameter')} here, and has one of "
            f"{mark(vessels.diameter[index], 'diameter')}. It may carry liquid over to the compressor."
        ),
    )
    yield Finding(
        "support-span",
        vessels.span > vessels.longest_span * (1 + 1e-9),
        lambda index: (
            f"The span of {mark(vessels.span[index], 'length')} is over TEMA's {mark(vessels.longest_span, 'length')}. "
            f"Add supports, or leave {mark_key('vessel.supports')} out."
        ),
    )
    yield Finding(
        "vibration",
        vessels.crossflow_velocity > supports.SAFE_SHARE * vessels.critical_velocity,
        lambda index: (
            f"The vapour crosses the tubes at {mark(vessels.crossflow_velocity[index], 'velocity')}, over half of the "
            f"{mark(vessels.critical_velocity[index], 'velocity')} at which they whirl. Add supports."
        ),
    )
    yield Finding(
        "water-nozzle",
        water.momentum > nozzles.WATER,
        lambda index: (
            f"The water passes its nozzles at {mark(water.velocity[index], 'velocity')}, which can "
            f"erode the tubes' ends. Widen {mark_key('vessel.water_nozzle')}."
        ),
    )
    if vessels.distributor_width.any():
        yield from _of_the_tray(vessels)


def _of_the_tray(vessels: Vessels) -> Iterator[Finding]:
    assert vessels.derived.vessel
    tray = vessels.tray
    has_tray = vessels.distributor_width > 0
    room = vessels.derived.vessel.distributor_height
    yield Finding(
        "tray-holes",
        has_tray & (tray.hole_diameter < 0.999 * SMALLEST_HOLE),
        lambda index: (
            f"The tray's holes are {mark(tray.hole_diameter[index], 'diameter')} wide, and may block under "
            f"{mark(SMALLEST_HOLE, 'diameter')}. A lower {mark_key('vessel.tray.head')} or a wider "
            f"{mark_key('vessel.tray.hole_pitch')} makes them larger."
        ),
    )
    yield Finding(
        "tray-overflow",
        has_tray & (tray.head > 1.001 * room),
        lambda index: (
            f"This feed needs a head of {mark(tray.head[index], 'diameter')} in the tray, which has "
            f"{mark(room, 'diameter')} of room ({mark_key('vessel.distributor_height')}). It would spill over."
        ),
    )
