"""What a compressor draws, and how much it can take in, away from its design point.

With m, v and h its mass flow, suction volume and isentropic head, each over the design's:

    P / P_design = a + b·m + (1 − a − b)·m·h          v ≤ 1 + k·min(1 − h, 0.15)

`a` is the fixed loss, and `b` the share that follows the flow but not the head. A chiller that has no design point
yet is at it. With no type and no losses, the power follows the efficiency alone.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.points import LOSS_SCALE, Points
from hxdesign.errors import Problem
from hxdesign.spec.chiller import ChillerSpec, load_key
from hxdesign.spec.compressor import MOST_LOSS, DesignPoint
from hxdesign.spec.model import located

# In kelvin: the makers' curves stop near this lift.
LEAST_LIFT = 10.0
# Past this share of the design's head that it is spared, a compressor takes in no more.
_MOST_RELIEF = 0.15


def design_of(chiller: ChillerSpec) -> DesignPoint | None:
    design = chiller.compressor.design
    return design if design and design.head else None


def rated_load(chiller: ChillerSpec) -> tuple[str, float]:
    """The key in which a machine's design load was asked, and that load."""
    design = chiller.compressor.design
    assert design
    return ("heating_capacity", design.heating_capacity) if design.heating_capacity else ("capacity", design.capacity)


def own_losses(points: Points) -> tuple[Array, Array]:
    """a and b as stated, or the type's."""
    family = points.spec.compressor._family
    fixed, flow = (
        points.stated(f"compressor.{name}", getattr(family, name, 0)) for name in ("fixed_loss", "flow_loss")
    )
    return fixed, flow


def losses(points: Points) -> tuple[Array, Array]:
    """a and b, scaled to a stated IPLV."""
    fixed, flow = own_losses(points)
    scale = np.minimum(points.stated(LOSS_SCALE, 1), MOST_LOSS / np.maximum(fixed + flow, 1e-9))
    return scale * fixed, scale * flow


def loss_spread(chiller: ChillerSpec) -> tuple[float, float]:
    """Multipliers on both losses, the least first. There is no doubt where an IPLV or the losses are stated."""
    compressor = chiller.compressor
    is_known = compressor.iplv or (compressor.fixed_loss is not None and compressor.flow_loss is not None)
    return compressor._family.loss_spread if compressor._family and not is_known else (1.0, 1.0)


def with_losses_times(points: Points, factor: Array | float) -> Points:
    return points.given({LOSS_SCALE: factor * points.stated(LOSS_SCALE)})


def efficiency(points: Points, capacity: Array, flow: Array, isentropic_power: Array) -> Array:
    compressor, design = points.spec.compressor, design_of(points.spec)

    def stated_at(load: Array | float) -> Array:
        return np.asarray(points.varied.get("compressor.efficiency", compressor.efficiency_at(load) + 0 * capacity))

    if design is None:
        return (
            _by_cop(points, isentropic_power, points.stated(load_key(points.spec))) if compressor.cop else stated_at(1)
        )
    assert design.head
    ideal = design.mass_flow * design.head
    at_design = _by_cop(points, ideal, rated_load(points.spec)[1]) if compressor.cop else stated_at(1)
    if not compressor._has_losses:
        return at_design if compressor.cop else stated_at(capacity / design.capacity)
    (fixed, by_flow), work = losses(points), isentropic_power / ideal
    share = fixed + by_flow * flow / design.mass_flow + (1 - fixed - by_flow) * work
    return np.asarray(np.minimum(at_design * work / share, 1))


def _by_cop(points: Points, isentropic_power: Array | float, load: Array | float) -> Array:
    found = np.asarray(isentropic_power * points.stated("compressor.cop") / load)

    def too_good(index: int) -> Problem:
        message = f"would need an isentropic efficiency of {100 * found[index]:.0f} % at these temperatures"
        return Problem(message, "check that it is the COP at full load, and the water's temperatures", "compressor.cop")

    points.fail({index: located(points.spec, too_good(index)) for index in np.flatnonzero(found > 1).tolist()})
    return found


def most_volume_flow(chiller: ChillerSpec, head: Array) -> Array:
    """At the suction; NaN for a compressor with no type, or no design point."""
    family, design = chiller.compressor._family, design_of(chiller)
    if not family or not design:
        return head * np.nan
    assert design.head
    return np.asarray(design.volume_flow * (1 + family.volume_gain * np.minimum(1 - head / design.head, _MOST_RELIEF)))


def least_lift(points: Points) -> Array:
    design = design_of(points.spec)
    return points.stated("compressor.least_lift", min(LEAST_LIFT, design.lift) if design else -np.inf)
