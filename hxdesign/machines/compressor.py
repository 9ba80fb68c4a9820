"""What a compressor draws, and how much it can take in, away from its design point.

With m, v and h its mass flow, suction volume and isentropic head, each over the design's:

    P / P_design = a + b·m + c·h^1.5 + (1 − a − b − c)·m·h          v ≤ 1 + k·min(1 − h, 0.15)

`a` is the fixed loss, and `b` the share that follows the flow but not the head. `c` follows the cube of the speed,
which a variable-speed machine must keep up to make its head. A chiller that has no design point yet is at it. With no
type and no losses, the power follows the efficiency alone.

Real machines differ from this, and more so the further they are from a point that is known. So the power is in doubt by
the factor exp(±k·d), where d is the distance in (m, h) from the nearest such point.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.machines.points import OperatingPoints
from hxdesign.spec.chiller import ChillerCalibrated
from hxdesign.spec.compressor import FAMILIES, MOST_LOSS, Compressor, DesignPoint, Family

# The makers' curves stop near this lift, in kelvin.
LEAST_LIFT = 10.0
# Past this share of the design's head that it is spared, a compressor takes in no more.
_MOST_RELIEF = 0.15
# A stated IPLV leaves this share of the doubt in the power, by the same curves as each type's own doubt.
_LEFT_BY_AN_IPLV = 0.8
# Errors at unlike loads partly cancel, so in an IPLV or a year each point has only this share of its doubt.
LEFT_IN_A_SUM = 0.75
# A compressor of no type is in as much doubt as any.
_MOST_DOUBT = max(family.doubt for family in FAMILIES.values())


class Losses(NamedTuple):
    """The shares of the design's power that are a, b and c, at each of some points."""

    fixed: Array
    by_flow: Array
    by_speed: Array


@dataclass(frozen=True)
class CompressorModel:
    """The model of the compressor that a spec states. The points of a study may put other constants in its place."""

    stated: Compressor
    calibration: ChillerCalibrated | None = None

    @property
    def family(self) -> Family | None:
        return self.stated._family

    @property
    def design(self) -> DesignPoint | None:
        """Its design point, or None while the flows and the head at that point are still to be found."""
        design = self.stated.design
        if design and design.head and design.stages in (None, self.stated._stages):
            return design
        return None

    @property
    def design_head(self) -> float:
        assert self.design and self.design.head
        return self.design.head

    @property
    def ideal_power(self) -> float:
        """The isentropic power at the design point."""
        assert self.design
        return self.design.mass_flow * self.design_head

    @property
    def loss_scale(self) -> float:
        """The multiplier on the losses that meets a stated IPLV."""
        return self.stated.design.loss_scale if self.stated.design else 1.0

    @property
    def most_loss_scale(self) -> float:
        return MOST_LOSS / max(sum(self.stated._losses), 1e-3)

    def losses(self, points: OperatingPoints) -> Losses:
        """The losses at each point, scaled."""
        own_fixed, own_by_flow, own_by_speed = self.stated._losses
        fixed = _varied(points, points.fixed_loss, own_fixed)
        by_flow = _varied(points, points.flow_loss, own_by_flow)
        by_speed = _varied(points, points.speed_loss, own_by_speed)
        scale = _varied(points, points.loss_scale, self.loss_scale)
        scale = np.minimum(scale, MOST_LOSS / np.maximum(fixed + by_flow + by_speed, 1e-9))
        return Losses(scale * fixed, scale * by_flow, scale * by_speed)

    def doubt(self, flow: Array, head: Array) -> Array:
        """The factor by which the power may be higher or lower, at these mass flows and heads.

        What is known is the design point, or else the points of a log that it was calibrated on. A calibration fits
        the design's efficiency too, so it leaves the design point known only if the log came near it.
        """
        if self.design is None:
            return np.ones_like(flow)
        known = self.calibration.logged if self.calibration else ()
        flows, heads = np.transpose(known or [(1.0, 1.0)])
        flow_apart = flow[..., None] / self.design.mass_flow - flows
        head_apart = head[..., None] / self.design_head - heads
        distance = np.hypot(flow_apart, head_apart).min(-1)
        per_distance = self.family.doubt if self.family else _MOST_DOUBT
        if self.stated.iplv:
            per_distance *= _LEFT_BY_AN_IPLV
        return np.asarray(np.exp(per_distance * distance + (self.calibration.error if self.calibration else 0)))

    def design_efficiency(self, points: OperatingPoints, isentropic_power: Array) -> Array:
        """The efficiency at the design point. One that follows from a stated COP may be over 1."""
        if not self.stated.cop:
            return _varied(points, points.efficiency, self.stated.efficiency_at(1))
        cop = _varied(points, points.cop, self.stated.cop)
        if self.design:
            return np.asarray(self.ideal_power * cop / (self.design.heating_capacity or self.design.capacity))
        load = points.capacity if points.heating_capacity is None else points.heating_capacity
        assert load is not None
        return np.asarray(isentropic_power * cop / load)

    def efficiency(
        self, points: OperatingPoints, at_design: Array, capacity: Array, flow: Array, isentropic_power: Array
    ) -> Array:
        """The overall isentropic efficiency at each point, given that at the design point."""
        if self.design and self.stated._has_losses:
            work = isentropic_power / self.ideal_power
            modelled = at_design * work / power_share(self.losses(points), flow / self.design.mass_flow, work)
        elif self.design and isinstance(self.stated.efficiency, tuple):
            modelled = self.stated.efficiency_at(capacity / self.design.capacity)
        else:
            modelled = at_design
        multiplier = _varied(points, points.power_multiplier, self.stated.power_multiplier)
        return np.asarray(np.minimum(modelled / multiplier, 1))

    def most_volume_flow(self, head: Array) -> Array:
        """The most that it takes in at this head. It is NaN for a compressor with no type, or no design point."""
        if not self.family or not self.design:
            return np.full_like(head, np.nan)
        relief = np.minimum(1 - head / self.design_head, _MOST_RELIEF)
        return np.asarray(self.design.volume_flow * (1 + self.family.volume_gain * relief))

    def least_lift(self, points: OperatingPoints) -> Array:
        """The lift that head-pressure control holds at each point."""
        usual = min(LEAST_LIFT, self.design.lift) if self.design else -np.inf
        return _varied(points, points.least_lift, self.stated.least_lift or usual)


def power_share(losses: Losses, flow: Array, work: Array) -> Array:
    """The power over the design's, where `flow` and `work` are the mass flow and isentropic power over theirs."""
    fixed, by_flow, by_speed = losses
    # The head goes as the square of the speed.
    speed_cubed = np.maximum(work / flow, 0) ** 1.5
    return np.asarray(fixed + by_flow * flow + by_speed * speed_cubed + (1 - fixed - by_flow - by_speed) * work)


def _varied(points: OperatingPoints, values: Array | None, own: float) -> Array:
    return np.full(points.count, own) if values is None else values
