"""The water side of each candidate, which follows from its geometry with no solving."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.bundles import Bundles
from hxdesign.solution.base import Hydraulics, hydraulics
from hxdesign.solver.case import Case


@dataclass(frozen=True)
class WaterSide:
    """Each field has one entry for each candidate, and is taken at the water's mean temperature."""

    slowest: Array
    fastest: Array
    """These are the velocities in the largest pass and in the smallest."""
    drop_per_metre: Array
    drop_at_ends: Array
    """The pressure drop is the first of these times the length of a tube, plus the second."""
    resistance: Array
    """This is the water's thermal resistance on the outside area, as a mean over the passes."""


def mean_temperature(case: Case) -> Array:
    """Return the mean of the water's inlet and outlet temperatures."""
    return (case.load.water_inlet + case.load.water_outlet) / 2


def water_side(case: Case, bundles: Bundles, open_share: Array) -> WaterSide:
    """Work out the water side, taking every pass of a bundle to be either its smallest or its largest.

    `open_share` is the share of each bundle's tubes that are not plugged.
    """
    passes = bundles.passes
    extra_tubes = bundles.tubes - passes * bundles.smallest_pass
    extra_in_a_large_pass = np.maximum(bundles.largest_pass - bundles.smallest_pass, 1)
    large_passes = np.clip(extra_tubes / extra_in_a_large_pass, 0, passes)
    small_passes = passes - large_passes

    # Many candidates share a size of pass, so each size is worked out once. `small` and `large` index the sizes.
    open_tubes = np.array([bundles.smallest_pass, bundles.largest_pass]) * open_share
    sizes, places = np.unique(open_tubes, return_inverse=True)
    small, large = places.reshape(2, -1)

    temperature = mean_temperature(case)
    flow = _in_a_later_pass(case, sizes, temperature)
    tube_flow = case.load.water_flow / sizes
    coefficient = case.channel.coefficient(case.setup.liquid, tube_flow, temperature, temperature, case.tubes.length)
    resistance = case.area_ratio / coefficient

    def at_ends(size: Array) -> Array:
        # There is one turn fewer than there are passes.
        return np.asarray(flow.entry[size] + flow.exit[size] + flow.turn[size] * (passes - 1) / passes)

    return WaterSide(
        slowest=flow.velocity[large],
        fastest=flow.velocity[small],
        drop_per_metre=small_passes * flow.friction[small] + large_passes * flow.friction[large],
        drop_at_ends=small_passes * at_ends(small) + large_passes * at_ends(large),
        resistance=(small_passes * resistance[small] + large_passes * resistance[large]) / passes,
    )


def _in_a_later_pass(case: Case, pass_tubes: Array, temperature: Array) -> Hydraulics:
    """Return the hydraulics of a pass one metre long. It is taken as the second of two, so that it has a turn."""
    two_passes = hydraulics(case.given(length=1.0), np.array([pass_tubes, pass_tubes]), temperature)
    return Hydraulics(*(second for _, second in two_passes))
