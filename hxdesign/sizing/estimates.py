"""Figures of every candidate: its own once it is solved, and until then its nearest solved neighbour's."""

from __future__ import annotations

import enum
from collections.abc import Mapping

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.bundles import Bundles

# These follow from a candidate's own spare length, so a neighbour's say nothing of them.
_NOT_LENT = ("subcooling", "longer")


class Stage(enum.IntEnum):
    UNSOLVED = 0
    COARSE = 1
    FULL = 2


class Estimates:
    def __init__(self, bundles: Bundles) -> None:
        count = len(bundles.tubes)
        # A pass more or fewer is as far as twice the rows.
        self._places = np.array([np.log(bundles.rows), np.log(bundles.columns), bundles.passes * np.log(2)])
        self.stage = np.full(count, Stage.UNSOLVED)
        self.distance = np.full(count, np.inf)
        """To the nearest solved neighbour."""
        self.neighbour = np.arange(count)
        self._figures: dict[tuple[str, Stage], Array] = {}

    def distance_to(self, index: int, among: Array | slice = slice(None)) -> Array:
        return np.asarray(np.linalg.norm(self._places[:, among] - self._places[:, index, None], axis=0))

    def record(self, indices: Array, stage: Stage, figures: Mapping[str, Array]) -> None:
        for name, each in figures.items():
            values = np.where(np.isfinite(each), each, np.nan)
            self._figures.setdefault((name, stage), np.full(len(self.stage), np.nan))[indices] = values
        for index in indices[self.stage[indices] == Stage.UNSOLVED]:
            distance = self.distance_to(index)
            self.neighbour[distance <= self.distance] = index
            self.distance = np.minimum(self.distance, distance)
        self.neighbour[indices], self.stage[indices] = indices, stage

    def of(self, name: str, otherwise: float) -> Array:
        """Coarse figures are moved by what solving in full has changed in others."""
        solved, unknown = np.flatnonzero(self.stage), np.full(len(self.stage), np.nan)
        coarse, full = (self._figures.get((name, stage), unknown)[solved] for stage in (Stage.COARSE, Stage.FULL))
        changes = (full - coarse)[np.isfinite(full - coarse)]
        found = np.where(np.isnan(full), coarse + (np.median(changes) if len(changes) else 0), full)
        own = np.full(len(self.stage), float(otherwise))
        own[solved] = np.where(np.isnan(found), otherwise, found)
        return own if name in _NOT_LENT else own[self.neighbour]
