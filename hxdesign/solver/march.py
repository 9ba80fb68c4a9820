"""The row-by-row solution of a bundle whose saturation temperature, water flow and length are given.

Each sweep carries the film down the rows, moving every cell's U one Newton step, and then carries the water
through its passes. Sweeps repeat until the cells' duties move by less than the tolerance in all. While every cell
is wet, a row depends only weakly on those above it, so a small batch takes all its rows at once, with the film of
the last sweep. The first few sweeps are plain. After them, each is mixed with those before it (see `mixing`).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Protocol

import numpy as np

from hxdesign._arrays import Array, Values, put, take
from hxdesign._progress import report
from hxdesign.solver.case import Case
from hxdesign.solver.circuit import LEAST_DIFFERENCE, Circuit
from hxdesign.solver.mixing import History, mix
from hxdesign.solver.subcooler import Subcooler
from hxdesign.tubes.condensing import CondensingSurface
from hxdesign.tubes.evaporating import EvaporatingSurface

TOLERANCE, COARSE_TOLERANCE = 1e-7, 2e-4
MAX_SWEEPS = 400
LEAST_FILM = 1e-14
CELL_AXES = (0, 1, 2)
# Mixing starts after these sweeps, and forgets its history this often, in case it holds a kink that was left behind.
_PLAIN_SWEEPS, _RESTART = 4, 30
# Mixing may move a cell's U by this factor at most.
_FURTHEST_MIX = 2
# Settled designs are set aside once no more than this share still moves, in a batch of over this many cells.
_STILL_MOVING, _WORTH_SHRINKING = 0.7, 2000
# Past this many cells, all rows at once no longer fit the processor's cache.
_MOST_AT_ONCE = 16_000
_NEARLY = 0.999
# The first guess at h outside, in W/m²K.
_FIRST_COEFFICIENT = 4000.0
# Newton's slope is taken over this step in flux, and kept within these bounds so that no step runs away.
_PROBE, _FLATTEST, _STEEPEST = 1e-4, 0.2, 3.0
_PAIR = np.array([1, 1 + _PROBE])


class Surface(Protocol):
    """All that the solver knows of a tube's outside. Coefficients are on the nominal area."""

    def coefficient(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Array: ...

    def threshold(self, heat_flux: Array) -> Array: ...

    def pool(self, heat_flux: Array) -> Array: ...


@dataclass
class State:
    """Cell arrays, then one value per design."""

    BATCHED: ClassVar[bool] = True

    conductance: Array
    """U of the cell."""
    unlimited: Array
    """U as it would be with liquid to spare; the next sweep starts from it."""
    difference: Array
    """Mean, between the water and the boiling point."""
    film: Array
    """Γ arriving."""
    film_resistance: Array
    capacity: Array
    left: Array
    """(pass, design): the share of the water's excess enthalpy that is left after the pass."""
    feed: Array
    surplus: Array
    """The share of an evaporator's feed that leaves the bundle."""
    pool_share: Array
    subcooled: Array
    """The subcooler's part of the duty."""
    duty: Array
    change: Array
    """Relative, in the last sweep."""
    sweeps: Array
    """So far, with those of the state that it started from."""


def surface_of(case: Case) -> EvaporatingSurface | CondensingSurface:
    kind = EvaporatingSurface if case.setup.evaporator else CondensingSurface
    return kind(case.setup, case.fluid, case.tubes.outer_diameter, case.outside)


def newton_step(
    coefficient: Callable[[Array], Array], conductance: Array, difference: Array, resistance: Array
) -> Array:
    """A better U for cells in which q = U·ΔT and 1/U = R + 1/h(q).

    The step is taken in ln U, so it cannot land on the false root at q = 0.
    """
    total, probed = resistance + 1 / coefficient(np.multiply.outer(_PAIR, conductance * difference))
    slope = np.minimum(np.maximum((probed / total - (1 - _PROBE)) / _PROBE, _FLATTEST), _STEEPEST)
    return np.asarray(conductance * np.exp(np.log(total * conductance) / -slope))


def solve(case: Case, start: State | None, enough: Callable[[State, Array], Values]) -> State:
    """`enough` gives, for a state and the indices of its designs, the change under which each may stop.

    A design is kept as it stood when it stopped, so that its batch has no bearing on it.
    """
    report()
    index, waiting = np.arange(len(case)), np.ones(len(case), bool)
    sweeper = _Sweeper(case)
    state, whole = start or sweeper.first_guess(), None
    for count in range(MAX_SWEEPS):
        state = sweeper.sweep(state, count)
        stopped = waiting & ~((state.change > enough(state, index)) & (count < MAX_SWEEPS - 1))
        if not stopped.any():
            continue
        if whole is None and stopped.all():
            return state
        if whole is None:
            whole = take(state, index)
        else:
            put(whole, index[stopped], take(state, np.flatnonzero(stopped)))
        waiting &= ~stopped
        if not waiting.any():
            break
        if waiting.mean() <= _STILL_MOVING and state.conductance.size > _WORTH_SHRINKING:
            kept = np.flatnonzero(waiting)
            index, waiting, state, sweeper = index[kept], waiting[kept], take(state, kept), sweeper.subset(kept)
    assert whole
    return whole


def film_above(case: Case, heat_flux: Array) -> Array:
    """The Γ that the tubes above each cell have taken from the film, or added to it."""
    assert case.tube_map
    own = heat_flux * case.tube_map.fill * (np.pi * case.tubes.outer_diameter / (2 * case.fluid.latent_heat))
    above = np.zeros_like(own)
    np.cumsum(own[:-1], axis=0, out=above[1:])
    return np.asarray(above)


def subcooler_of(case: Case) -> Subcooler | None:
    if case.tube_map is None or not case.tube_map.subcooler.any():
        return None
    return Subcooler(case, case.tube_map.section, case.load.water_flow / case.tube_map.pass_tubes[0])


class _Sweeper:
    def __init__(self, case: Case) -> None:
        assert case.tube_map
        self.case, self.map, self.circuit = case, case.tube_map, Circuit(case)
        self.surface: Surface = surface_of(case)
        tubes = case.tubes
        self.fixed_resistance = case.fixed_resistance
        self.area = self.map.tubes * (np.pi * tubes.outer_diameter * tubes.length / case.setup.slices)
        self.film_per_flux = np.pi * tubes.outer_diameter / (2 * case.fluid.latent_heat)
        self.film_per_feed = self.map.feed_share / (2 * tubes.length)
        matching = self.map.load_share - self.map.feed_share
        self.film_per_load = matching / (2 * tubes.length) if matching.any() else None
        self.subcooler = subcooler_of(case)
        self.film_rows = np.flatnonzero(self.map.film.any((1, 2, 3))).tolist()
        self.all_film = [bool(row.all()) for row in self.map.film]
        self.tops = [top if top.any() else None for top in self.map.top]
        self.pool_start = int(self.map.flooded.any((1, 2, 3)).argmax()) if self.map.flooded.any() else None
        self.finds_feed = case.setup.evaporator and bool(np.isnan(case.supply.feed).any())
        self.history: History | None = None

    def subset(self, index: Array) -> _Sweeper:
        part = _Sweeper(self.case.subset(index))
        part.history = self.history and take(self.history, index)
        return part

    def first_guess(self) -> State:
        load = self.case.load
        cells = np.ones((*self.map.tubes.shape[:2], self.case.setup.slices, len(self.case)))
        middle = np.abs(load.water_inlet - load.saturation_temperature) / 2
        resistance, capacity = (
            self.circuit.film_resistance(middle, middle / 3) * cells,
            self.circuit.capacity(middle) * cells,
        )
        conductance = 1 / (resistance + self.fixed_resistance + 1 / _FIRST_COEFFICIENT)
        nothing = np.zeros(len(self.case))
        difference, left = self.circuit.flow(conductance, capacity, nothing)
        return State(conductance, conductance, difference, cells, resistance, capacity, left, *[nothing] * 7)

    def sweep(self, old: State, count: int) -> State:
        difference = np.maximum(old.difference, LEAST_DIFFERENCE)
        film_resistance, capacity = old.film_resistance, old.capacity
        # A state that comes from another solve is near enough to mix from the start.
        mixing = count >= _PLAIN_SWEEPS or bool(old.sweeps[0] > count)
        # Water properties move little, and cost as much as the march.
        fresh = mixing or count % 2 == 1
        if fresh:
            film_resistance = self.circuit.film_resistance(difference, old.conductance * difference * film_resistance)
            capacity = self.circuit.capacity(difference)
        resistance = film_resistance + self.fixed_resistance
        feed, top_film = self._feed(old.unlimited * difference)
        step = (old.unlimited, difference, resistance, top_film)
        unlimited, conductance, film = self._all_at_once(*step) or self._march(*step)
        pool_share, surplus = self._pool(old.unlimited, difference, resistance, film[-1], unlimited, conductance)
        moved = self.area * (conductance - old.conductance) * difference
        if mixing:
            if count % _RESTART == 0:
                self.history = None
            mixed, self.history = mix(self.history, conductance, moved)
            conductance = np.clip(
                mixed, conductance / _FURTHEST_MIX, _FURTHEST_MIX * np.maximum(conductance, old.conductance)
            )
        subcooled = old.subcooled
        if self.subcooler:
            condensed = (self.area * conductance * difference).sum(CELL_AXES) / self.case.fluid.latent_heat
            subcooled = self.subcooler.rate(self.map.subcooler, self.case.tubes.length, condensed).duty
        new_difference, left = self.circuit.flow(conductance, capacity, subcooled)
        duty = (self.area * conductance * new_difference).sum(CELL_AXES) + subcooled
        shifted = self.area * conductance * (new_difference - old.difference)
        change = np.maximum(np.abs(moved).sum(CELL_AXES), np.abs(shifted).sum(CELL_AXES)) / duty
        if not fresh:
            change = np.maximum(change, old.change if count else 1)
        cells = (conductance, unlimited, new_difference, film[:-1], film_resistance, capacity)
        return State(*cells, left, feed, surplus / feed, pool_share, subcooled, duty, change, old.sweeps + 1)

    def _feed(self, heat_flux: Array) -> tuple[Array, Array]:
        """The feed, as given or else the least that keeps every cell wet and the pool supplied; and Γ at the top.

        A matched distributor shares what the film evaporates by the columns' loads, and only the surplus evenly.
        """
        supply, latent = self.case.supply, self.case.fluid.latent_heat
        feed = supply.feed if self.case.setup.evaporator else np.zeros(len(self.case))
        matched: Values = 0.0
        if self.film_per_load is not None:
            load = (self.area * heat_flux * self.map.film).sum(CELL_AXES) / latent
            matched = np.fmin(load, feed) * self.film_per_load
        if self.finds_feed:
            needed = (1 + supply.wetting_margin) * self.surface.threshold(heat_flux) + film_above(self.case, heat_flux)
            wetting = ((needed - matched) * self.map.film / self.film_per_feed).max(CELL_AXES)
            evaporated = (self.area * heat_flux).sum(CELL_AXES) / latent
            feed = np.where(np.isnan(feed), np.maximum(wetting, evaporated), feed)
        return feed, feed * self.film_per_feed + matched

    def _all_at_once(
        self, start: Array, difference: Array, resistance: Array, top_film: Array
    ) -> tuple[Array, Array, Array] | None:
        """As `_march`; None where that is needed."""
        if start.size > _MOST_AT_ONCE or not self.film_rows:
            return None
        evaporator, cells = self.case.setup.evaporator, self.map.film

        def films(conductance: Array) -> Array:
            taken = np.zeros((len(start) + 1, *start.shape[1:]))
            np.cumsum(conductance * difference * (self.film_per_flux * self.map.fill), axis=0, out=taken[1:])
            return np.asarray(np.maximum(top_film - self.case.setup.sign * taken, LEAST_FILM))

        film = films(start)[:-1]
        if evaporator and (cells & (film < _NEARLY * self.surface.threshold(start * difference))).any():
            return None
        value = newton_step(
            partial(self.surface.coefficient, film_flow=film, top=self.map.top), start, difference, resistance
        )
        film = films(value)
        if evaporator and (cells & (film[1:] <= LEAST_FILM)).any():
            return None
        return np.where(cells, value, start), value * cells, film

    def _march(self, start: Array, difference: Array, resistance: Array, top_film: Array) -> tuple[Array, Array, Array]:
        """New U without and with the limit of the liquid at hand, and the Γ over each row and under the last."""
        unlimited, conductance = start.copy(), np.zeros_like(start)
        film = np.maximum(top_film, LEAST_FILM) + np.zeros_like(start[0])
        film_per_conductance = difference * self.film_per_flux
        taken_per_conductance = film_per_conductance * self.map.fill
        films = np.empty((len(start) + 1, *film.shape))
        for row in self.film_rows:
            films[row] = film
            value = newton_step(
                partial(self.surface.coefficient, film_flow=film, top=self.tops[row]),
                start[row],
                difference[row],
                resistance[row],
            )
            if self.all_film[row]:
                unlimited[row] = value
            else:
                np.copyto(unlimited[row], value, where=self.map.film[row])
                value = value * self.map.film[row]
            if self.case.setup.evaporator:
                value = np.minimum(value, (film - LEAST_FILM) / film_per_conductance[row])
                film = np.maximum(film - value * taken_per_conductance[row], LEAST_FILM)
            else:
                film = film + value * taken_per_conductance[row]
            conductance[row] = value
        films[len(self.film_rows) :] = film
        return unlimited, conductance, films

    def _pool(
        self, start: Array, difference: Array, resistance: Array, surplus: Array, unlimited: Array, conductance: Array
    ) -> tuple[Array, Array]:
        """Fill in the flooded rows. Returns the share of them that the liquid can cover, and the liquid left over."""
        supply = (surplus * self.map.columns).sum((0, 1)) * 2 * self.case.tubes.length / self.case.setup.slices
        if self.pool_start is None:
            return np.ones(len(self.case)), supply
        rows = slice(self.pool_start, None)
        flooded = self.map.flooded[rows]
        value = newton_step(self.surface.pool, start[rows], difference[rows], resistance[rows])
        demand = (self.area[rows] * flooded * value * difference[rows]).sum(CELL_AXES) / self.case.fluid.latent_heat
        # A feed that follows the evaporation always supplies the pool; capping it too would make any level a solution.
        limited = (
            np.isfinite(self.case.supply.feed) & np.isnan(self.case.supply.recirculation_ratio) & (supply < demand)
        )
        share = np.where(limited, supply / np.maximum(demand, 1e-300), 1)
        np.copyto(unlimited[rows], value, where=flooded)
        np.copyto(conductance[rows], value * share, where=flooded)
        return share, np.maximum(supply - demand, 0)
