"""The search of a table for the best candidate within some limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.checks.limits import Bounds
from hxdesign.sizing.candidates import Measures
from hxdesign.sizing.estimates import Stage
from hxdesign.sizing.table import Table

# The quick search ends when no candidate could lower the objective by this share.
_WORTHWHILE = 0.003
# Designs within this share of the least objective are equally good, so the shell and the pressure drop decide.
_TIE = 0.005
# Candidates that are solved together on the coarse grain. Python takes as long over one as numpy over this many.
_BATCH = 15
# Of candidates that break the limits, one broken limit more counts as breaking one by this much more, in ln.
_PER_LIMIT = 0.5
# An alternative has at most this share of the design's length, or of its shell's section.
_ALTERNATIVE = 0.8
# A design stands at a limit if it uses this share of it.
_AT_LIMIT = 0.9
# Shells come in steps, so area breaks the ties. At this power, a shell 1 % smaller is worth half as much area again.
_SHELL_POWER = 40

# What a search makes least, from the measures of every candidate. Each is above zero.
Objective = Callable[[Measures], Array]
OBJECTIVES: dict[str, Objective] = {
    "area": lambda values: values["tubing"],
    "shell": lambda values: values["tubing"] * values["max_shell_diameter"] ** _SHELL_POWER,
    "cost": lambda values: values["cost"],
    "charge": lambda values: values["charge"],
}


class Standing(NamedTuple):
    """Of every candidate."""

    excess: Array
    """How far it breaks the limits: 0 within them, and infinite if it was dropped."""
    objective: Array


class Search:
    def __init__(self, table: Table, bounds: Bounds, objective: Objective) -> None:
        self.table, self.bounds, self._objective = table, bounds, objective
        self._known: dict[bool, tuple[Measures, Array | int]] = {}
        """The table's measures, and the excess that they gave, while it stays as it is."""

    def standing(self, hopeful: bool = False) -> Standing:
        values = self.table.measures(hopeful)
        if self._known.get(hopeful, (None,))[0] is not values:
            usage = self.bounds.usage(values).values()
            self._known[hopeful] = values, sum(np.log(np.maximum(used, 1)) + _PER_LIMIT * (used > 1) for used in usage)
        return Standing(np.where(self.table.dropped, np.inf, self._known[hopeful][1]), self._objective(values))

    def _preferred(self, equals: Array) -> Array:
        """In order of their shells, and then of their pressure drops."""
        values, indices = self.table.measures(), np.flatnonzero(equals)
        shell = np.nan_to_num(values["max_shell_diameter"][indices]).round(6)
        return np.asarray(indices[np.lexsort((values["max_pressure_drop"][indices], shell))])

    def _least(self, likely: Standing) -> tuple[Array, float]:
        """The solved candidates that are within the limits, and their least objective."""
        within = (self.table.estimates.stage > Stage.UNSOLVED) & (likely.excess == 0)
        return within, float(likely.objective.min(initial=np.inf, where=within))

    def best(self) -> int | None:
        within, least = self._least(likely := self.standing())
        equals = self._preferred(within & (likely.objective <= least * (1 + _TIE)))
        return int(equals[0]) if len(equals) else None

    def _promising(self) -> Array:
        """Those that are not solved in full, and that are the best or may be better. The likeliest is first."""
        table, likely, hoped, best = self.table, self.standing(), self.standing(hopeful=True), self.best()
        promising = hoped.excess == 0
        if best is not None:
            least, tied = self._least(likely)[1], hoped if table.exhaustive else likely
            promising &= hoped.objective < least * (1 - _WORTHWHILE * (not table.exhaustive))
            equals = self._preferred((tied.excess == 0) & (tied.objective <= least * (1 + _TIE))).tolist()
            promising[equals[: equals.index(best) + 1] if best in equals else best] = True
        indices = np.flatnonzero(promising & (table.estimates.stage < Stage.FULL))
        return np.asarray(indices[np.lexsort((likely.objective[indices], likely.excess[indices]))])

    def _spread(self, indices: Array) -> Array:
        """The likeliest few, and then those that lie furthest from any that is solved or taken."""
        estimates, taken = self.table.estimates, list[int]()
        distance = estimates.distance[indices]
        for count in range(min(_BATCH, len(indices))):
            taken.append(int(indices[count if count < _BATCH // 3 else distance.argmax()]))
            distance = np.minimum(distance, estimates.distance_to(taken[-1], indices))
        return np.unique(taken)

    def run(self) -> int | None:
        """The best candidate, solved in full; None if none is within the limits."""
        table, stage = self.table, self.table.estimates.stage
        while len(promising := self._promising()):
            unsolved = promising[stage[promising] == Stage.UNSOLVED]
            if table.exhaustive:
                done = int((stage > Stage.UNSOLVED).sum() + (stage == Stage.FULL).sum())
                report("Solving every candidate", done, done + len(promising))
            if len(unsolved):
                table.solve(unsolved[: 3 * _BATCH] if table.exhaustive else self._spread(unsolved), Stage.COARSE)
            else:
                table.solve(promising[: _BATCH // 3], Stage.FULL)
        return self.best()

    def nearest(self) -> int | None:
        """The solved candidate that breaks the limits least."""
        stage = self.table.estimates.stage
        for _ in range(_BATCH // 2):
            likely = self.standing()
            order = np.lexsort((likely.objective, likely.excess))
            order = order[np.isfinite(likely.excess[order])]
            if not len(order) or stage[order[0]] == Stage.FULL:
                break
            self.table.solve(order[stage[order] == stage[order[0]]][: _BATCH // 3], Stage(stage[order[0]] + 1))
        solved = np.where(stage > Stage.UNSOLVED, self.standing().excess, np.inf)
        if np.isfinite(solved.min()) and stage[solved.argmin()] < Stage.FULL:
            self.table.solve(np.array([solved.argmin()]), Stage.FULL)
        return int(solved.argmin()) if np.isfinite(solved.min()) else None

    def alternatives(self, best: int) -> dict[int, str]:
        """For each merit, the likeliest candidate that has it within the limits, once that is solved in full."""
        table, values = self.table, self.table.measures()
        merits = {
            "shorter": ("max_length", _ALTERNATIVE),
            "lower pressure drop": ("max_pressure_drop", _ALTERNATIVE**2),
            "smaller shell": ("max_shell_diameter", np.sqrt(_ALTERNATIVE)),
        }
        limits = {label: (name, share * values[name][best]) for label, (name, share) in merits.items()}

        def having(label: str, among: Array) -> Array:
            """Likeliest first."""
            (excess, objective), (name, limit) = self.standing(), limits[label]
            indices = np.flatnonzero(among & (excess == 0) & (table.measures()[name] <= limit))
            return np.asarray(indices[objective[indices].argsort()])

        stage, found = table.estimates.stage, dict[int, str]()
        for _ in range(2):
            wanted = np.concatenate([having(label, stage >= 0)[:3] for label in limits])
            table.solve(np.unique(wanted[stage[wanted] < Stage.FULL]), Stage.FULL)
            if all(len(having(label, stage == Stage.FULL)) or not len(having(label, stage >= 0)) for label in limits):
                break
        for label in limits:
            for index in having(label, stage == Stage.FULL)[:1].tolist():
                found[index] = f"{found[index]}, {label}" if index in found else label
        return found

    def binding(self, best: int) -> list[str]:
        """Limits that alone shut out a better design, the costliest first."""
        usage, likely = self.bounds.usage(self.table.measures()), self.standing()
        breaks_one = (sum(used > 1 for used in usage.values()) == 1) & ~self.table.dropped
        least = self._least(likely)[1]
        savings = {
            name: 1 - likely.objective.min(initial=least, where=breaks_one & (used > 1)) / least
            for name, used in usage.items()
        }
        names = sorted((name for name in usage if savings[name] > _TIE), key=lambda name: -savings[name])
        # Where the design stands at some of them, the others only block a quite different bundle.
        return [name for name in names if usage[name][best] > _AT_LIMIT] or names

    def without(self, limit: str, objective: Objective | None = None) -> Search:
        """Of the same table, with one limit lifted."""
        return Search(self.table, replace(self.bounds, **{limit: np.nan}), objective or self._objective)
