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

LEAST_FILM = 1e-14
# Past this many cells, a block no longer fits the processor's cache.
_BLOCK_CELLS = 6000
_NEARLY = 0.999


class Cells(NamedTuple):
    """U to start from, the driving difference, and all the resistance but the refrigerant's."""

    conductance: Array
    difference: Array
    resistance: Array

    def part(self, rows: slice) -> Cells:
        return Cells(*(each[rows] for each in self))


class Film:
    def __init__(self, case: Case, surface: EvaporatingSurface | CondensingSurface) -> None:
        assert case.tube_map
        self._map, self._surface, self._sign = case.tube_map, surface, case.setup.sign
        self._per_flux = np.pi * case.tubes.outer_diameter / (2 * case.fluid.latent_heat)
        self._taken_per_flux = self._per_flux * self._map.fill
        self._rows = int(self._map.film.any((1, 2, 3)).sum())
        height = max(_BLOCK_CELLS * len(self._map.tubes) // (case.cells * len(case)), 1)
        blocks = [slice(row, min(row + height, self._rows)) for row in range(0, self._rows, height)]
        self._blocks = [(rows, self._map.top[rows] if self._map.top[rows].any() else None) for rows in blocks]

    def carry(self, cells: Cells, top_film: Array, as_if_wet: bool) -> tuple[Array, Array, Array]:
        """New U without and with the limit of the liquid at hand, and the Γ over each row and under the last."""
        unlimited, conductance = cells.conductance.copy(), np.zeros_like(cells.conductance)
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
        """New U without and with the limit. All but the first of `films` are filled in."""
        surface, (start, difference, resistance) = self._surface, cells
        taken_per_conductance = difference * self._taken_per_flux[rows]
        if len(start) > 1:
            self._run_down(films, start * taken_per_conductance)
        above, fluxes = films[:-1], probed(start * difference)
        if isinstance(surface, CondensingSurface):
            stepped = newton_step(surface.coefficient(fluxes, above, top), start, resistance)
            self._run_down(films, stepped * taken_per_conductance)
            return stepped, stepped
        wetted, in_film = surface.wetted(fluxes, above, top), self._map.film[rows]
        above = np.maximum(above, wetted.threshold) if as_if_wet else above
        if as_if_wet or (len(start) > 1 and not (in_film & (above < _NEARLY * wetted.threshold)).any()):
            stepped = newton_step(surface.coefficient_of(wetted, above), start, resistance)
            self._run_down(films, stepped * taken_per_conductance)
            if as_if_wet or not (in_film & (films[1:] <= LEAST_FILM)).any():
                return stepped, stepped
        stepped, per_conductance = np.empty_like(start), difference * self._per_flux
        limited, film = np.empty_like(start), films[0]
        for row, wet in enumerate(_by_row(wetted, len(start))):
            stepped[row] = value = newton_step(surface.coefficient_of(wet, film), start[row], resistance[row])
            limited[row] = value = np.minimum(value, (film - LEAST_FILM) / per_conductance[row])
            films[row + 1] = film = np.maximum(film - value * taken_per_conductance[row], LEAST_FILM)
        return stepped, limited

    def _run_down(self, films: Array, taken: Array) -> None:
        so_far = np.cumsum(taken, axis=0) if len(taken) > 1 else taken
        np.maximum(films[0] - self._sign * so_far, LEAST_FILM, out=films[1:])


def _by_row(wetted: Wetted, rows: int) -> list[Wetted]:
    """Its arrays have the axes of `probed` cells, or only the last few of them."""

    def split(values: Array) -> list[Array]:
        if values.ndim < 4:
            return [values] * rows
        return list(values if values.ndim == 4 else np.ascontiguousarray(values.swapaxes(0, 1)))

    return list(map(Wetted, *map(split, wetted)))
