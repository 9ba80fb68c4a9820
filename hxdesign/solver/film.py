"""The film's way down a bundle, which moves every cell's U one Newton step.

Python takes longer over a row than numpy does over a thousand cells, so rows are taken in blocks. A wet tube depends
only weakly on its film, and a block finds that part of h at once, with the film that the old U would leave. Only
what drying takes off it is carried from row to row, and only in a block where some cell dries.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.solver.case import Case
from hxdesign.solver.newton import newton_step, probed
from hxdesign.tubes.condensing import CondensingSurface
from hxdesign.tubes.evaporating import EvaporatingSurface, Wetted

# No film is thinner than this Γ, which keeps its logarithm finite.
LEAST_FILM = 1e-14
# Past this many cells, a block no longer fits the processor's cache.
_BLOCK_CELLS = 6000
# A cell that has this share of its threshold still counts as wet.
_NEARLY = 0.999


class Cells(NamedTuple):
    """What a step needs of each cell: the U to start from, the driving difference, and every other resistance."""

    conductance: Array
    difference: Array
    resistance: Array

    def part(self, rows: slice) -> Cells:
        return Cells(*(each[rows] for each in self))


class Film:
    def __init__(self, case: Case, surface: EvaporatingSurface | CondensingSurface) -> None:
        assert case.tube_map
        self._map = case.tube_map
        self._surface = surface
        self._sign = case.setup.sign
        self._per_flux = np.pi * case.tubes.outer_diameter / (2 * case.fluid.latent_heat)
        self._taken_per_flux = self._per_flux * self._map.fill
        self._rows = int(np.flatnonzero(self._map.film.any((1, 2, 3))).max(initial=-1)) + 1
        height = max(_BLOCK_CELLS * len(self._map.tubes) // (case.cells * len(case)), 1)
        # Each block is its rows, and which of its cells are at the top of a column, if any are.
        self._blocks: list[tuple[slice, Array | None]] = []
        for row in range(0, self._rows, height):
            rows = slice(row, min(row + height, self._rows))
            top = self._map.top[rows]
            self._blocks.append((rows, top if top.any() else None))

    def carry(self, cells: Cells, top_film: Array, as_if_wet: bool) -> tuple[Array, Array, Array]:
        """Carry the film down every row.

        It gives the new U as if there were liquid to spare, the new U within the liquid at hand, and the Γ over each
        row and under the last.
        """
        unlimited = cells.conductance.copy()
        conductance = np.zeros_like(cells.conductance)
        films = np.empty((len(unlimited) + 1, *unlimited.shape[1:]))
        films[0] = np.maximum(top_film, LEAST_FILM)
        for rows, top in self._blocks:
            stepped, limited = self._block(cells.part(rows), rows, top, films[rows.start : rows.stop + 1], as_if_wet)
            np.copyto(unlimited[rows], stepped, where=self._map.film[rows])
            np.multiply(limited, self._map.film[rows], out=conductance[rows])
        films[self._rows :] = films[self._rows]
        return unlimited, conductance, films

    def _block(
        self, cells: Cells, rows: slice, top: Array | None, films: Array, as_if_wet: bool
    ) -> tuple[Array, Array]:
        """Step one block's U, without and with the limit of the liquid at hand.

        It also fills in every row of `films` but the first, which is the film that arrives.
        """
        surface = self._surface
        start, difference, resistance = cells
        taken_per_conductance = difference * self._taken_per_flux[rows]
        if len(start) > 1:
            self._run_down(films, start * taken_per_conductance)
        above = films[:-1]
        fluxes = probed(start * difference)
        if isinstance(surface, CondensingSurface):
            stepped = newton_step(surface.coefficient(fluxes, above, top), start, resistance)
            self._run_down(films, stepped * taken_per_conductance)
            return stepped, stepped
        wetted = surface.wetted(fluxes, above, top)
        in_film = self._map.film[rows]
        above = np.maximum(above, wetted.threshold) if as_if_wet else above
        if as_if_wet or (len(start) > 1 and not (in_film & (above < _NEARLY * wetted.threshold)).any()):
            stepped = newton_step(surface.coefficient_of(wetted, above), start, resistance)
            self._run_down(films, stepped * taken_per_conductance)
            if as_if_wet or not (in_film & (films[1:] <= LEAST_FILM)).any():
                return stepped, stepped
        # Some cell dries, so each row must wait for the film that the one above leaves.
        per_conductance = difference * self._per_flux
        stepped = np.empty_like(start)
        limited = np.empty_like(start)
        film = films[0]
        for row, wet in enumerate(_by_row(wetted, len(start))):
            conductance = newton_step(surface.coefficient_of(wet, film), start[row], resistance[row])
            stepped[row] = conductance
            conductance = np.minimum(conductance, (film - LEAST_FILM) / per_conductance[row])
            limited[row] = conductance
            film = np.maximum(film - conductance * taken_per_conductance[row], LEAST_FILM)
            films[row + 1] = film
        return stepped, limited

    def _run_down(self, films: Array, taken: Array) -> None:
        """Fill in the film under each row, from the first of `films` and what each row takes from it or adds to it."""
        so_far = np.cumsum(taken, axis=0) if len(taken) > 1 else taken
        np.maximum(films[0] - self._sign * so_far, LEAST_FILM, out=films[1:])


def _by_row(wetted: Wetted, rows: int) -> list[Wetted]:
    """Split a block's tubes into its rows.

    Each array has the axes of `probed` cells, (probe, row, group, slice, design), or only the last few of them.
    """

    def split(values: Array) -> list[Array]:
        if values.ndim < 4:
            return [values] * rows
        return list(values if values.ndim == 4 else np.ascontiguousarray(values.swapaxes(0, 1)))

    return list(map(Wetted, *map(split, wetted)))
