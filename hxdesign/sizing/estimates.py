"""The figures that solving gives. A candidate has its own once it is solved, and until then its nearest neighbour's."""

from __future__ import annotations

import enum
from collections.abc import Mapping

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.bundles import Bundles

# A doubt is how far the logarithm of an estimate may be wrong, so a small one reads as a share.
# A borrowed length has this doubt where the neighbour has e times the rows or the columns.
LENGTH_DOUBT = 0.15
# A borrowed wetting or vapour velocity has more, since one short column can decide it.
FILM_DOUBT = 0.6
# A length on the coarse grain has this doubt if the film is wet. A round bundle's merged columns set it.
COARSE_DOUBT = 0.008
# A coarse wetting has this doubt, and so has the length of a film that dries, since merged columns run dry together.
DRYING_DOUBT = 0.12

# These figures follow from a candidate's own spare length, so a neighbour's say nothing of them.
_NOT_LENT = ("subcooling", "longer_length")


class Stage(enum.IntEnum):
    """A candidate is solved on the coarse grain first, and in full only if it may still be the best."""

    UNSOLVED = 0
    COARSE = 1
    FULL = 2


class Estimates:
    """This keeps the figures of the solved candidates, and lends them to the others."""

    def __init__(self, bundles: Bundles) -> None:
        count = len(bundles.tubes)
        # A pass more or fewer is as far as twice the rows.
        self._coordinates = np.array([np.log(bundles.rows), np.log(bundles.columns), bundles.passes * np.log(2)])
        self.stage = np.full(count, Stage.UNSOLVED)
        self.neighbour = np.arange(count)
        self.distance = np.full(count, np.inf)
        """These are each candidate's nearest solved neighbour, and how far it is. A solved one is its own."""
        self._figures: dict[tuple[str, Stage], Array] = {}

    def arrays(self) -> dict[str, Array]:
        """Return, by name, the very arrays that `record` writes a candidate's own figures to."""
        figures = {f"{stage.name} {name}": values for (name, stage), values in self._figures.items()}
        return figures | {"stage": self.stage}

    def distance_to(self, index: int, among: Array | slice = slice(None)) -> Array:
        """Return how unlike this candidate the others are in their rows, columns and passes."""
        return np.asarray(np.linalg.norm(self._coordinates[:, among] - self._coordinates[:, index, None], axis=0))

    def record(self, indices: Array, stage: Stage, figures: Mapping[str, Array]) -> None:
        """Keep what solving these candidates gave, and make them the neighbours of those that lie nearest."""
        for name, values in figures.items():
            if (name, stage) not in self._figures:
                self._figures[name, stage] = np.full(len(self.stage), np.nan)
            self._figures[name, stage][indices] = np.where(np.isfinite(values), values, np.nan)
        newly_solved = indices[self.stage[indices] == Stage.UNSOLVED]
        for index in newly_solved:
            distance = self.distance_to(index)
            self.neighbour[distance <= self.distance] = index
            self.distance = np.minimum(self.distance, distance)
        self.neighbour[indices] = indices
        self.stage[indices] = stage

    def forget_other_stage(self, indices: Array) -> None:
        """Keep only the latest stage's figures of these candidates, whose bundles have changed since the other's."""
        for (_, stage), values in self._figures.items():
            values[indices[self.stage[indices] != stage]] = np.nan

    def of(self, name: str, otherwise: float) -> Array:
        """Return this figure for every candidate, with `otherwise` where nothing is known of it."""
        solved = np.flatnonzero(self.stage)
        coarse = self._recorded(name, Stage.COARSE, solved)
        full = self._recorded(name, Stage.FULL, solved)
        # The coarse grain errs alike in all, so its figures are moved by what solving in full has changed in others.
        changes = full - coarse
        changes = changes[np.isfinite(changes)]
        if len(changes):
            coarse = coarse + np.median(changes)
        best = np.where(np.isnan(full), coarse, full)

        own = np.full(len(self.stage), float(otherwise))
        own[solved] = np.where(np.isnan(best), otherwise, best)
        return own if name in _NOT_LENT else own[self.neighbour]

    def _recorded(self, name: str, stage: Stage, indices: Array) -> Array:
        if (name, stage) not in self._figures:
            return np.full(len(indices), np.nan)
        return np.asarray(self._figures[name, stage][indices])
