"""A cheap guess, with its uncertainty, at what unsolved candidates would give. It only decides what to solve next.

It is a Gaussian process: a linear trend in the features, a smooth bump round each solved point, and a little noise
for what whole rows and columns do. Its variance is scaled to the misfit of the points that it knows.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array

# The width of a bump in the features' units, and the variances of the trend and of the noise over a bump's.
_REACH = 0.6
_TREND = 400.0
_NOISE = 0.02
_MOST_POINTS = 150


def _kernel(first: Array, second: Array) -> Array:
    inner = first @ second.T
    distance = (first**2).sum(1)[:, None] + (second**2).sum(1) - 2 * inner
    return np.asarray(np.exp(distance / (-2 * _REACH**2)) + _TREND * (1 + inner))


def predict(known: Array, values: Array, wanted: Array) -> tuple[Array, Array]:
    """Mean and standard deviation at `wanted`, by a Gaussian process with a linear trend. Rows are points."""
    known, values = known[-_MOST_POINTS:], values[-_MOST_POINTS:]
    centre, level = known.mean(0), values.mean()
    known, wanted = known - centre, wanted - centre
    inverse = np.linalg.inv(_kernel(known, known) + _NOISE * np.eye(len(known)))
    weights = inverse @ (values - level)
    variance = (values - level) @ weights / max(len(known) - known.shape[1], 1)
    cross = _kernel(wanted, known)
    left = 1 + _NOISE + _TREND * (1 + (wanted**2).sum(1)) - ((cross @ inverse) * cross).sum(1)
    return level + cross @ weights, np.sqrt(variance * np.maximum(left, 0))


def spread(features: Array, count: int) -> Array:
    """Indices of points that lie far apart, starting from the first."""
    chosen = [0]
    distance = np.full(len(features), np.inf)
    while len(chosen) < min(count, len(features)):
        distance = np.minimum(distance, ((features - features[chosen[-1]]) ** 2).sum(1))
        chosen.append(int(distance.argmax()))
    return np.unique(chosen)
