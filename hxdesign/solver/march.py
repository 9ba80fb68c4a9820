"""The row-by-row solution of a bundle whose saturation temperature, water flow and length are given.

Each sweep carries the film down the rows, moving every cell's U one Newton step (see `film`), and then carries the
water through its passes. Sweeps repeat until the cells' duties move by less than the tolerance in all. The first few
sweeps are plain. After them, each is mixed with those before it (see `mixing`).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from hxdesign._arrays import Array, Values, once, put, take, total
from hxdesign._progress import report
from hxdesign.solver.case import Case
from hxdesign.solver.circuit import LEAST_DIFFERENCE, Circuit
from hxdesign.solver.film import Cells, Film
from hxdesign.solver.glide import Glide, adds_glide
from hxdesign.solver.mixing import History, mix
from hxdesign.solver.newton import newton_step, probed
from hxdesign.solver.subcooler import Subcooler
from hxdesign.tubes.condensing import CondensingSurface
from hxdesign.tubes.evaporating import EvaporatingSurface

# A full solution stops when the cells' duties move by less than this share of the whole.
TOLERANCE = 1e-7
# This is enough for an answer to three figures.
COARSE_TOLERANCE = 2e-4
# This is enough for a draft that a finer solution will start from.
ROUGH_TOLERANCE = 1e-3
MAX_SWEEPS = 400
# Reducing over row, group and slice leaves one value for each design.
CELL_AXES = (0, 1, 2)
_PLAIN_SWEEPS = 3
# Settled designs are set aside once no more than this share of them still moves.
_STILL_MOVING = 0.7
# That saves time only in a batch of over this many cells.
_WORTH_SHRINKING = 2000
# This is the first guess at h outside, in W/m²K.
_FIRST_COEFFICIENT = 4000.0
Surface = EvaporatingSurface | CondensingSurface


@dataclass
class State:
    """A batch after some sweeps. The fields up to `capacity` are by cell, and those from `feed` on are by design."""

    BATCHED: ClassVar[bool] = True

    conductance: Array
    """This is the cell's U."""
    unlimited: Array
    """This is U as it would be with liquid to spare. The next sweep starts from it."""
    difference: Array
    """This is the mean difference between the water and the boiling point."""
    film: Array
    """This is the Γ that arrives at the cell."""
    film_resistance: Array
    capacity: Array
    left: Array
    """This share of the water's excess enthalpy is left after each pass, by (pass, design)."""
    feed: Array
    surplus: Array
    """This share of an evaporator's feed leaves the bundle."""
    pool_share: Array
    """The liquid that reaches the pool can cover this share of it."""
    subcooled: Array
    """This is the subcooler's part of the duty."""
    duty: Array
    change: Array
    """The last sweep moved the cells' duties by this share of the whole."""
    sweeps: Array
    """This counts the sweeps so far, with those of the state that it started from."""


def surface_of(case: Case) -> Surface:
    kind = EvaporatingSurface if case.setup.evaporator else CondensingSurface
    diameter = case.tubes.outer_diameter
    diameter = diameter[:1] if (diameter == diameter[0]).all() else diameter
    return kind(case.setup, once(case.fluid), diameter, once(case.outside))


def solve(case: Case, start: State | None, enough: Callable[[State, Array], Values]) -> State:
    """Sweep until every design has settled.

    `enough` gives, for a state and the indices of its designs, the change under which each may stop. A design is
    kept as it stood when it stopped, so that its batch has no bearing on it.
    """
    report()
    index = np.arange(len(case))
    waiting = np.ones(len(case), bool)
    sweeper = _Sweeper(case)
    state = start or sweeper.first_guess()
    whole = None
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
            index = index[kept]
            waiting = waiting[kept]
            state = take(state, kept)
            sweeper = sweeper.subset(kept)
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
    """A sweeper holds what stays the same from one sweep of a batch to the next, and the history for mixing."""

    def __init__(self, case: Case) -> None:
        assert case.tube_map
        self.case = case
        self.map = case.tube_map
        self.circuit = Circuit(case)
        self.surface = surface_of(case)
        self.film = Film(case, self.surface)
        self.fixed_resistance = case.fixed_resistance
        self.area = case.by_cell(case.cell_area)
        self.glide = Glide(case, self.area) if adds_glide(case.setup) else None
        self.film_per_feed = self.map.feed_share / (2 * case.fed_length)
        matching = self.map.load_share - self.map.feed_share
        self.film_per_load = matching / (2 * case.fed_length) if matching.any() else None
        self.subcooler = subcooler_of(case)
        self.pool_start = int(self.map.flooded.any((1, 2, 3)).argmax()) if self.map.flooded.any() else None
        self.finds_feed = case.setup.evaporator and bool(np.isnan(case.supply.feed).any())
        self.finds_every_feed = self.finds_feed and bool(np.isnan(case.supply.feed).all())
        self.history: History | None = None
        self.assumed: Array | None = None
        """The last sweep started from this difference."""

    def subset(self, index: Array) -> _Sweeper:
        part = _Sweeper(self.case.subset(index))
        part.history = self.history and take(self.history, index)
        part.assumed = None if self.assumed is None else self.assumed.take(index, -1)
        return part

    def first_guess(self) -> State:
        load = self.case.load
        cells = np.ones_like(self.area)
        middle = np.abs(load.water_inlet - load.saturation_temperature) / 2
        resistance = self.circuit.film_resistance(middle, middle / 3) * cells
        capacity = self.circuit.capacity(middle) * cells
        conductance = 1 / (resistance + self.fixed_resistance + 1 / _FIRST_COEFFICIENT)
        nothing = np.zeros(len(self.case))
        difference, left = self.circuit.flow(conductance, capacity, nothing)
        return State(
            conductance=conductance,
            unlimited=conductance,
            difference=difference,
            film=cells,
            film_resistance=resistance,
            capacity=capacity,
            left=left,
            feed=nothing,
            surplus=nothing,
            pool_share=nothing,
            subcooled=nothing,
            duty=nothing,
            change=nothing,
            sweeps=nothing,
        )

    def sweep(self, old: State, count: int) -> State:
        difference, film_resistance, capacity = old.difference, old.film_resistance, old.capacity
        # A state that comes from another solve is near enough to mix from the start.
        mixing = count >= _PLAIN_SWEEPS or bool(old.sweeps[0] > count)
        if mixing and self.assumed is not None:
            difference, self.history = mix(self.history, self.assumed, difference, self.area)
        self.assumed = difference
        difference = np.maximum(difference, LEAST_DIFFERENCE)
        # Water properties move little, and cost as much as the march.
        fresh = mixing or count % 2 == 1
        if fresh:
            film_resistance = self.circuit.film_resistance(difference, old.conductance * difference * film_resistance)
            capacity = self.circuit.capacity(difference)
        resistance = film_resistance + self.fixed_resistance
        if self.glide:
            resistance = resistance + self.glide.resistance(old.unlimited * difference)
        feed, top_film = self._feed(old.unlimited * difference)
        # A feed that is being found will keep the film wet, but at first it lags behind a flux that is still rising.
        as_if_wet = self.finds_every_feed and not mixing
        unlimited, conductance, film = self.film.carry(
            Cells(old.unlimited, difference, resistance), top_film, as_if_wet
        )
        pool_share, surplus = self._pool(old.unlimited, difference, resistance, film[-1], unlimited, conductance)
        moved = self.area * (conductance - old.conductance) * difference
        subcooled = old.subcooled
        if self.subcooler:
            condensed = total(self.area * conductance * difference) / self.case.fluid.latent_heat
            subcooled = self.subcooler.rate(self.map.subcooler, self.case.tubes.length, condensed).duty
        new_difference, left = self.circuit.flow(conductance, capacity, subcooled)
        duty = total(self.area * conductance * new_difference) + subcooled
        shifted = self.area * conductance * (new_difference - self.assumed)
        change = np.maximum(total(np.abs(moved)), total(np.abs(shifted))) / duty
        if not fresh:
            change = np.maximum(change, old.change if count else 1)
        return State(
            conductance=conductance,
            unlimited=unlimited,
            difference=new_difference,
            film=film[:-1],
            film_resistance=film_resistance,
            capacity=capacity,
            left=left,
            feed=feed,
            surplus=surplus / feed,
            pool_share=pool_share,
            subcooled=subcooled,
            duty=duty,
            change=change,
            sweeps=old.sweeps + 1,
        )

    def _feed(self, heat_flux: Array) -> tuple[Array, Array]:
        """Find the feed, and the Γ at the top of each column.

        A feed that is not given is the least that keeps every cell wet and the pool supplied. A matched distributor
        shares what the film evaporates by the columns' loads, and only the surplus evenly.
        """
        supply = self.case.supply
        latent = self.case.fluid.latent_heat
        feed = supply.feed if self.case.setup.evaporator else np.zeros(len(self.case))
        matched: Values = 0.0
        if self.film_per_load is not None:
            load = total(self.area * heat_flux * self.map.film) / latent
            matched = np.fmin(load, feed) * self.film_per_load
        if self.finds_feed:
            needed = (1 + supply.wetting_margin) * self.surface.threshold(heat_flux) + film_above(self.case, heat_flux)
            wetting = ((needed - matched) * self.map.film / self.film_per_feed).max(CELL_AXES)
            evaporated = total(self.area * heat_flux) / latent
            feed = np.where(np.isnan(feed), np.maximum(wetting, evaporated), feed)
        return feed, feed * self.film_per_feed + matched

    def _pool(
        self, start: Array, difference: Array, resistance: Array, surplus: Array, unlimited: Array, conductance: Array
    ) -> tuple[Array, Array]:
        """Fill in the flooded rows of `unlimited` and `conductance`.

        It gives the share of those rows that the liquid can cover, and the liquid that is left over.
        """
        supply = (surplus * self.map.columns).sum((0, 1)) * 2 * self.case.fed_length / self.case.setup.slices
        if self.pool_start is None:
            return np.ones(len(self.case)), supply
        rows = slice(self.pool_start, None)
        flooded = self.map.flooded[rows]
        value = newton_step(self.surface.pool(probed(start[rows] * difference[rows])), start[rows], resistance[rows])
        demand = total(self.area[rows] * flooded * value * difference[rows]) / self.case.fluid.latent_heat
        # A feed that follows the evaporation always supplies the pool; capping it too would make any level a solution.
        limited = (
            np.isfinite(self.case.supply.feed) & np.isnan(self.case.supply.recirculation_ratio) & (supply < demand)
        )
        share = np.where(limited, supply / np.maximum(demand, 1e-300), 1)
        np.copyto(unlimited[rows], value, where=flooded)
        np.copyto(conductance[rows], value * share, where=flooded)
        return share, np.maximum(supply - demand, 0)
