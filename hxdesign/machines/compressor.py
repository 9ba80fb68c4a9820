"""What a compressor draws, and how much it can take in, away from its design point.

With m, v and h its mass flow, suction volume and isentropic head, each over the design's:

    P / P_design = a + b·m + (1 − a − b)·m·h          v ≤ 1 + k·min(1 − h, 0.15)

`a` is the fixed loss, and `b` the share that follows the flow but not the head. A chiller that has no design point
yet is at it. With no type and no losses, the power follows the efficiency alone.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array
from hxdesign.machines.points import OperatingPoints
from hxdesign.spec.compressor import MOST_LOSS, Compressor, DesignPoint, Family

# The makers' curves stop near this lift, in kelvin.
LEAST_LIFT = 10.0
# Past this share of the design's head that it is spared, a compressor takes in no more.
_MOST_RELIEF = 0.15


@dataclass(frozen=True)
class CompressorModel:
    """The model of the compressor that a spec states. The points of a study may put other constants in its place."""

    stated: Compressor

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
        """The multiplier on both losses that meets a stated IPLV."""
        return self.stated.design.loss_scale if self.stated.design else 1.0

    @property
    def own_losses(self) -> tuple[float, float]:
        """The fixed loss and the flow loss before they are scaled: as stated, or else the type's."""
        fixed, by_flow = (self.family.fixed_loss, self.family.flow_loss) if self.family else (0.0, 0.0)
        if self.stated.fixed_loss is not None:
            fixed = self.stated.fixed_loss
        if self.stated.flow_loss is not None:
            by_flow = self.stated.flow_loss
        return fixed, by_flow

    @property
    def most_loss_scale(self) -> float:
        return MOST_LOSS / max(sum(self.own_losses), 1e-3)

    @property
    def loss_spread(self) -> tuple[float, float]:
        """The least and the most multiplier on both losses. Stating an IPLV, or both losses, leaves no doubt."""
        stated = self.stated
        is_known = stated.iplv or (stated.fixed_loss is not None and stated.flow_loss is not None)
        return self.family.loss_spread if self.family and not is_known else (1.0, 1.0)

    def losses(self, points: OperatingPoints) -> tuple[Array, Array]:
        """The fixed loss and the flow loss at each point, scaled."""
        own_fixed, own_by_flow = self.own_losses
        fixed = _varied(points, points.fixed_loss, own_fixed)
        by_flow = _varied(points, points.flow_loss, own_by_flow)
        scale = _varied(points, points.loss_scale, self.loss_scale)
        scale = np.minimum(scale, MOST_LOSS / np.maximum(fixed + by_flow, 1e-9))
        return scale * fixed, scale * by_flow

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
        if self.design is None:
            return at_design
        if not self.stated._has_losses:
            is_a_table = isinstance(self.stated.efficiency, tuple)
            return self.stated.efficiency_at(capacity / self.design.capacity) if is_a_table else at_design
        work = isentropic_power / self.ideal_power
        share = power_share(*self.losses(points), flow / self.design.mass_flow, work)
        return np.asarray(np.minimum(at_design * work / share, 1))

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


def power_share(fixed_loss: Array, flow_loss: Array, flow: Array, work: Array) -> Array:
    """The power over the design's, where `flow` and `work` are the mass flow and isentropic power over theirs."""
    return np.asarray(fixed_loss + flow_loss * flow + (1 - fixed_loss - flow_loss) * work)


def _varied(points: OperatingPoints, values: Array | None, own: float) -> Array:
    return np.full(points.count, own) if values is None else values
