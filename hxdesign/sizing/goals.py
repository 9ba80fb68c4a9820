"""What a search makes least. Each goal is above zero, and comes from the trials, their measures and the optimism."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.trials import Measures, Trials

Goal = Callable[[Trials, Measures, float], Array]
# Shells come in steps, so area breaks the ties. At this power, a shell 1 % smaller is worth half as much area again.
_SHELL_POWER = 40


def least_area(trials: Trials, values: Measures, optimism: float) -> Array:
    return np.asarray(values["max_length"] * trials.candidates.shapes.tubes)


def _least_shell(trials: Trials, values: Measures, optimism: float) -> Array:
    shell = values["max_shell_diameter"]
    return np.asarray(least_area(trials, values, optimism) * np.minimum(shell / shell.min(), 1e3) ** _SHELL_POWER)


def _measure(name: str) -> Goal:
    """With no vessel, the cost goes as the area."""
    return lambda trials, values, optimism: values[name] if name in values else least_area(trials, values, optimism)


GOALS: dict[str, Goal] = {
    "area": least_area,
    "shell": _least_shell,
    "cost": _measure("cost"),
    "charge": _measure("charge"),
}
