"""A compressor's efficiency and its losses, by least squares on the logarithm of its power.

A loss that the log cannot tell from the others would take up noise, and carry it to every point outside the log. So
such a loss is held at the spec's value, unless the log rules that value out, and the rest are fitted again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.fitting.records import Constant
from hxdesign.machines.compressor import Losses, power_share
from hxdesign.spec.compressor import MOST_LOSS

NAMES = ("efficiency", "fixed_loss", "flow_loss", "speed_loss")
_BOUNDS = np.array([(0.1, 0, 0, 0), (1, MOST_LOSS, MOST_LOSS, MOST_LOSS)])
# This pull toward the spec's own values keeps the first fit finite where the log does not see a loss at all.
_PULL = 2e-3
# No power meter has less scatter than this share.
_LEAST_SCATTER = 0.005
# Past this standard error, the log does not determine a loss: its interval is then as wide as a usual loss is large.
_VAGUE = 0.05
_FOLDS = 5
# With fewer points than this, none is held out.
LEAST_TO_CHECK = 5


class _Solution(NamedTuple):
    values: Array
    free: list[int]
    """These are the places, in `NAMES`, of the constants that were fitted."""
    errors: Array
    """Their standard errors, at the scatter that was found. They are NaN if no point was left over to show it."""
    deviations: Array
    """The same, at no less than a meter's scatter."""
    squares: float
    """This is the sum of the squared errors."""
    scatter: float
    """It is no less than a meter's."""


class CompressorFit:
    """`flow` and `work` are each point's mass flow and isentropic power, and `power` its logged power.

    The flow is over the design's, and both powers are over the design's isentropic power. `start` has the spec's value
    of each of `NAMES`. Only a compressor that `varies_speed` has its speed loss fitted.
    """

    def __init__(self, flow: Array, work: Array, power: Array, start: Array, varies_speed: bool = False) -> None:
        self._flow = flow
        self._work = work
        self._power = power
        self._start = np.clip(start, *_BOUNDS)
        self._names = NAMES if varies_speed else NAMES[:-1]
        self.count = len(power)
        self._solution = self._determined(np.arange(self.count))
        self.values = self._solution.values

    def _errors(self, values: Array) -> Array:
        share = power_share(Losses(*values[1:]), self._flow, self._work)
        return np.asarray(share / values[0] / self._power - 1)

    def _determined(self, points: Array) -> _Solution:
        """The fit to these points of the efficiency, and of as many losses as they determine."""
        found = self._fitted(points, list(range(len(self._names))))
        while simpler := self._with_one_held(points, found):
            found = simpler
        return found

    def _with_one_held(self, points: Array, found: _Solution) -> _Solution | None:
        """The fit without the vaguest loss whose value in the spec the points allow, by an F test at 95 %."""
        from scipy.stats import t

        freedom = len(points) - len(found.free)
        for deviation, loss in sorted(zip(found.deviations[1:], found.free[1:], strict=True), reverse=True):
            # With no point left over, nothing could show that a loss is determined.
            if deviation > _VAGUE or freedom < 1:
                trial = self._fitted(points, [place for place in found.free if place != loss])
                if freedom < 1 or trial.squares - found.squares < (t.ppf(0.975, freedom) * found.scatter) ** 2:
                    return trial
        return None

    def _fitted(self, points: Array, free: list[int]) -> _Solution:
        from scipy.optimize import least_squares

        start = self._start[free]
        low, high = _BOUNDS[:, free]

        def residuals(own: Array) -> Array:
            return np.concatenate((np.log1p(self._errors(self._with(free, own))[points]), _PULL * (own - start)))

        found = least_squares(residuals, start.clip(low + 0.01, high - 0.01), bounds=(low, high))
        freedom = len(points) - len(free)
        squares = float((found.fun[: len(points)] ** 2).sum())
        scatter = np.sqrt(squares / freedom) if freedom > 0 else np.nan
        values = self._with(free, found.x.round(4))
        slopes = np.vstack((self._slopes(values)[points][:, free], _PULL * np.eye(len(free))))
        spread = np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))
        least = float(np.fmax(scatter, _LEAST_SCATTER))
        return _Solution(values, free, spread * scatter, spread * least, squares, least)

    def _slopes(self, values: Array) -> Array:
        """How the logarithm of each point's power moves with each constant. The power is linear in the losses."""
        share = power_share(Losses(*values[1:]), self._flow, self._work)
        of_losses = [(power_share(Losses(*alone), self._flow, self._work) - self._work) / share for alone in np.eye(3)]
        return np.transpose([np.full(self.count, -1 / values[0]), *of_losses])

    def _with(self, free: list[int], own: Array) -> Array:
        """All the constants. The fitted losses are scaled back if the sum of all would be over its limit."""
        values = self._start.copy()
        values[free] = own
        losses = free[1:]
        room = max(MOST_LOSS - values[1:].sum() + values[losses].sum(), 0)
        values[losses] *= min(room / max(values[losses].sum(), 1e-9), 1)
        return np.asarray(values)

    def held_out(self) -> Array | None:
        """The error of each point, from a fit without its block of time. It is None with too few points."""
        everything = np.arange(self.count)
        if self.count < LEAST_TO_CHECK:
            return None
        blocks = np.array_split(everything, _FOLDS if self.count >= 2 * _FOLDS else self.count)
        fits = (self._determined(np.delete(everything, block)) for block in blocks)
        return np.concatenate([self._errors(fit.values)[block] for fit, block in zip(fits, blocks, strict=True)])

    def constants(self) -> tuple[Constant, ...]:
        """Each constant of this compressor. One that was held has no interval."""
        from scipy.stats import t

        found = self._solution
        widths = np.full(len(NAMES), np.nan)
        widths[found.free] = t.ppf(0.975, self.count - len(found.free)) * found.errors
        lows, highs = (np.clip(self.values + step, *_BOUNDS).tolist() for step in (-widths, widths))
        return tuple(
            Constant(name, value, None, None) if np.isnan(low) else Constant(name, value, low, high)
            for name, value, low, high in zip(self._names, self.values.tolist(), lows, highs, strict=False)
        )

    def held(self) -> list[str]:
        """The losses that the log could not determine, and that keep the spec's values."""
        return [name for place, name in enumerate(self._names) if place not in self._solution.free]

    def vague(self) -> list[str]:
        """The losses that had to be fitted, although their intervals are twice as wide as a determined one's may be."""
        found = self._solution
        return [
            NAMES[place]
            for place, each in zip(found.free, found.deviations, strict=True)
            if place and each > 2 * _VAGUE
        ]

    def ignores_the_head(self) -> bool:
        """Whether the fitted losses have reached their limit. A loss of zero is no bound, for there may be none."""
        return bool(len(self._solution.free) > 1 and self.values[1:].sum() > MOST_LOSS - 1e-3)

    def is_at_bound(self) -> bool:
        return not 0.101 < self.values[0] < 0.999 or self.ignores_the_head()
