"""The states that a root's marches came to, and from them the state to start the next march from."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array, put, take
from hxdesign.solver.march import State

_FOLLOWED = ("conductance", "unlimited", "difference", "film_resistance")
# The trail is followed for at most this many times its last step.
_REACH = 3
# Following it may change a cell by at most this factor.
_FURTHEST = 4


class Trail:
    def __init__(self, x: Array, state: State, scales_difference: bool = False) -> None:
        """With `scales_difference`, x is the logarithm of the entering difference, which every cell's own follows.

        That gives the trail a direction before it has a second state.
        """
        self.state = state
        self._x = x.copy()
        self._step = np.zeros_like(x)
        self._changes = {name: np.zeros_like(getattr(state, name)) for name in _FOLLOWED}
        if scales_difference:
            self._step += 1
            self._changes["difference"] = state.difference.copy()

    def start(self, x: Array, active: Array) -> State:
        """Guess the state of the `active` designs at x, on the straight line through their last two states."""
        whole = len(active) == len(self._x)
        state = self.state if whole else take(self.state, active)
        steps = (x - self._x[active]) / self._step[active]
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
        """Note the state that the `active` designs came to at x."""
        self._step[active] = x - self._x[active]
        self._x[active] = x
        if len(active) == len(self._x):
            self._changes = {name: getattr(state, name) - getattr(self.state, name) for name in _FOLLOWED}
            self.state = state
            return
        for name, change in self._changes.items():
            change[..., active] = getattr(state, name) - getattr(self.state, name).take(active, -1)
        put(self.state, active, state)
