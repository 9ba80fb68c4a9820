"""A compressor's efficiency and its two losses, by least squares on the logarithm of its power."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.fitting.records import Constant
from hxdesign.machines.compressor import Losses, power_share
from hxdesign.spec.compressor import MOST_LOSS

NAMES = ("efficiency", "fixed_loss", "flow_loss")
_BOUNDS = np.array([(0.1, 0, 0), (1, MOST_LOSS, MOST_LOSS)])
# This pull toward the spec's own values only stops a drift that the log does not see.
_PULL = 2e-3
# No power meter has less scatter than this share.
_LEAST_SCATTER = 0.005
# Past this standard error, the log does not determine a constant.
_VAGUE = 0.1
_FOLDS = 5


class CompressorFit:
    """`flow` and `work` are each point's mass flow and isentropic power, and `power` its logged power.

    The flow is over the design's, and both powers are over the design's isentropic power.
    """

    def __init__(self, flow: Array, work: Array, power: Array, start: Array) -> None:
        self._flow = flow
        self._work = work
        self._power = power
        self._start = np.clip(start, *_BOUNDS)
        self.count = len(power)
        self.values, slopes = self._fitted(np.arange(self.count))
        freedom = self.count - len(NAMES)
        self._scatter = np.sqrt((np.log1p(self._errors(self.values)) ** 2).sum() / freedom) if freedom > 0 else None
        self._deviations = np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))

    def _errors(self, values: Array) -> Array:
        efficiency, fixed, by_flow = _possible(values)
        share = power_share(Losses(fixed, by_flow, np.zeros(())), self._flow, self._work)
        return np.asarray(share / efficiency / self._power - 1)

    def _fitted(self, points: Array) -> tuple[Array, Array]:
        from scipy.optimize import least_squares

        def residuals(values: Array) -> Array:
            return np.concatenate((np.log1p(self._errors(values)[points]), _PULL * (values - self._start)))

        found = least_squares(residuals, self._start.clip(_BOUNDS[0] + 0.01, _BOUNDS[1] - 0.01), bounds=tuple(_BOUNDS))
        return _possible(found.x.round(9)), np.asarray(found.jac)

    def held_out(self) -> Array | None:
        """The error of each point, from a fit without its block of time. It is None with too few points."""
        everything = np.arange(len(self._power))
        if len(everything) < len(NAMES) + 2:
            return None
        blocks = np.array_split(everything, _FOLDS if len(everything) >= 2 * _FOLDS else len(everything))
        return np.concatenate([self._errors(self._fitted(np.delete(everything, block))[0])[block] for block in blocks])

    def constants(self) -> tuple[Constant, ...]:
        from scipy.stats import t

        if self._scatter is None:
            return tuple(
                Constant(name, float(value), None, None) for name, value in zip(NAMES, self.values, strict=True)
            )
        width = t.ppf(0.975, len(self._power) - len(NAMES)) * self._scatter * self._deviations
        lows, highs = (np.clip(self.values + step, *_BOUNDS).tolist() for step in (-width, width))
        return tuple(Constant(*each) for each in zip(NAMES, self.values.tolist(), lows, highs, strict=True))

    def vague(self) -> list[str]:
        errors = self._deviations * max(self._scatter or 0, _LEAST_SCATTER)
        return [name for name, error in zip(NAMES, errors, strict=True) if error > _VAGUE]

    def is_at_bound(self) -> bool:
        """A loss of zero is no bound: a compressor may well have none."""
        efficiency, fixed, by_flow = self.values
        return bool(not 0.101 < efficiency < 0.999 or fixed + by_flow > MOST_LOSS - 1e-3)


def _possible(values: Array) -> Array:
    """The constants, with the two losses scaled back if together they are over their limit."""
    efficiency, fixed, by_flow = values
    scale = min(MOST_LOSS / max(fixed + by_flow, 1e-9), 1)
    return np.array([efficiency, scale * fixed, scale * by_flow])
