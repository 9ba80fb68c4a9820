"""The states that a root's marches came to, and from them the state to start the next march from."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array, put, take
from hxdesign.solver.march import State

_FOLLOWED = ("conductance", "unlimited", "difference", "film_resistance")
# The trail is followed for this many times its last step, and may change a cell by this factor.
_REACH, _FURTHEST = 3, 4


class Trail:
    def __init__(self, x: Array, state: State) -> None:
        self.state, self._x, self._step = state, x.copy(), np.zeros_like(x)
        self._changes = {name: np.zeros_like(getattr(state, name)) for name in _FOLLOWED}

    def start(self, x: Array, active: Array) -> State:
        """On the straight line through the last two states of these designs."""
        whole = len(active) == len(self._x)
        state, steps = self.state if whole else take(self.state, active), (x - self._x[active]) / self._step[active]
        near = np.abs(steps) < _REACH
        if not near.any():
            return state
        ahead = {}
        for name, change in self._changes.items():
            value = getattr(state, name)
            straight = value + np.where(near, steps, 0) * (change if whole else change.take(active, -1))
            ahead[name] = np.minimum(np.maximum(straight, value / _FURTHEST), value * _FURTHEST)
        return replace(state, **ahead)

    def extend(self, x: Array, active: Array, state: State) -> None:
        self._step[active], self._x[active] = x - self._x[active], x
        if len(active) == len(self._x):
            self._changes = {name: getattr(state, name) - getattr(self.state, name) for name in _FOLLOWED}
            self.state = state
            return
        for name, change in self._changes.items():
            change[..., active] = getattr(state, name) - getattr(self.state, name).take(active, -1)
        put(self.state, active, state)
