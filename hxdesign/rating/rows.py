"""The first design of a solved batch, row by row and along the water's path."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations.falling_film import FLOW_MODES, hu_jacobi_transitions
from hxdesign.geometry.layout import Layout
from hxdesign.results.design import Drawing, RowResult, Sheet
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution

_NEXT_TO_NOTHING = 1e-20


def _cells(solution: Solution, values: Array) -> Array:
    """The first design's values for every cell, by (row, group, slice)."""
    return np.broadcast_to(values, solution.heat_flux.shape)[..., 0]


def _by_row(solution: Solution, values: Array, combine: np.ufunc = np.add) -> Array:
    """Combine the solver's rows that are parts of one row of tubes, which two passes share."""
    if not isinstance(solution, BundleSolution):
        return values
    _, starts = np.unique(solution.map.row[:, 0], return_index=True)
    return np.asarray(combine.reduceat(values, starts))


def _row_sum(solution: Solution, values: Array) -> Array:
    return _by_row(solution, _cells(solution, values).sum((1, 2)))


def _weight(solution: Solution) -> Array:
    """What each cell counts for in a mean. That is its working area, and a bare cell counts only among bare ones."""
    if not isinstance(solution, BundleSolution):
        return solution.cell_area
    return np.asarray(solution.cell_area + _NEXT_TO_NOTHING * solution.case.whole_cell_area * solution.map.bare)


def _row_mean(solution: Solution, values: Array) -> Array:
    weight = _weight(solution)
    return np.asarray(_row_sum(solution, weight * values) / _row_sum(solution, weight))


def _share_of_row(solution: BundleSolution, area: Array) -> Array:
    return np.asarray((_row_sum(solution, area) / _row_sum(solution, solution.case.whole_cell_area)).round(12))


def _working_share(solution: Solution) -> Array:
    return _share_of_row(solution, solution.cell_area) if isinstance(solution, BundleSolution) else np.ones(1)


def _bare_share(solution: BundleSolution) -> Array:
    return _share_of_row(solution, solution.case.whole_cell_area * solution.map.bare)


def row_results(solution: Solution, layout: Layout | None) -> tuple[RowResult, ...]:
    case = solution.case
    flux = _row_mean(solution, solution.heat_flux)
    drop = _row_mean(solution, solution.wall_difference)
    saturation = _row_mean(solution, solution.saturation)
    refrigerant_side = flux / np.maximum(drop, 1e-300)
    water_side = _row_mean(solution, case.area_ratio / solution.film_resistance)
    reynolds = _row_mean(solution, solution.quantity("film_reynolds"))
    count = len(flux)
    # A row's coefficients and temperatures are those of its fed length, but its flux is over all of its area.
    working = _working_share(solution)
    columns: dict[str, object] = {
        "row": np.arange(1, count + 1),
        "duty_W": _row_sum(solution, solution.cell_duty),
        "film_reynolds": reynolds,
        "heat_flux_W_m2": flux * working,
        "wall_temperature_K": _row_mean(solution, solution.wall_temperature),
        "water_temperature_K": _row_mean(solution, solution.water_temperature),
        "saturation_temperature_K": saturation,
        "threshold_reynolds": None,
        "dryout_fraction": 0.0,
        "flow_mode": None,
        "quality": None,
    }
    if isinstance(solution, BundleSolution) and layout:
        columns |= {
            "h_outside_W_m2K": refrigerant_side,
            "h_inside_W_m2K": water_side,
            **_film(solution, layout, reynolds),
        }
    else:
        columns |= {
            "pass_": 1,
            "tubes": int(case.tubes.tube_count[0]),
            "regime": "evaporating" if case.setup.evaporator else "condensing",
            "h_outside_W_m2K": water_side,
            "h_inside_W_m2K": refrigerant_side * case.tubes.outer_diameter / case.tubes.inner_diameter,
            "quality": _row_mean(solution, solution.quantity("quality")),
        }
    listed = {name: np.broadcast_to(np.asarray(values), count).tolist() for name, values in columns.items()}
    rows = tuple(RowResult(**{name: values[row] for name, values in listed.items()}) for row in range(count))
    if isinstance(solution, BundleSolution) and layout and layout.subcooler:
        return (*rows, _subcooler_row(solution, layout, count + 1))
    return rows


def _subcooler_row(solution: BundleSolution, layout: Layout, number: int) -> RowResult:
    """Show all of the subcooler's tubes as one more row, so that the rows add up to the exchanger."""
    assert solution.subcooled
    case = solution.case
    outside = float(solution.subcooled.outside[0])
    overall = float(solution.subcooled.overall[0])
    subcooling = float(solution.subcooled.subcooling[0])
    duty = float(solution.subcooled.duty[0])
    flux = duty / float(solution.area[0]) * layout.tube_count / layout.subcooler
    liquid = float(case.load.saturation_temperature[0]) - subcooling / 2
    return RowResult(
        row=number,
        pass_=1,
        tubes=layout.subcooler,
        regime="subcooler",
        duty_W=duty,
        film_reynolds=0.0,
        threshold_reynolds=None,
        heat_flux_W_m2=flux,
        h_outside_W_m2K=outside,
        h_inside_W_m2K=float((case.area_ratio / (1 / overall - 1 / outside - case.fixed_resistance))[0]),
        wall_temperature_K=liquid - flux / outside,
        water_temperature_K=liquid - flux / overall,
        saturation_temperature_K=float(case.load.saturation_temperature[0]),
        dryout_fraction=0.0,
        flow_mode=None,
        quality=None,
    )


def _film(solution: BundleSolution, layout: Layout, reynolds: Array) -> dict[str, object]:
    in_line = layout.lines.tubes.sum(1)
    # A row that two passes share is listed with the one that has more of it. The pass rides along as a remainder.
    _, starts = np.unique(layout.lines.row, return_index=True)
    main_pass = np.maximum.reduceat(in_line * layout.passes + layout.lines.pass_, starts) % layout.passes
    flooded = _share_of_row(solution, solution.cell_area * solution.map.flooded) > 0.5
    has_no_film = flooded | (_row_sum(solution, solution.map.film) == 0)
    drying = _row_mean(solution, solution.drying)
    working = _working_share(solution)
    dry = _row_mean(solution, solution.dry | solution.map.bare) > 1 - 1e-9
    transitions = hu_jacobi_transitions.formula(solution.case.fluid)[:, 0]
    mode = np.array(FLOW_MODES, object)[(reynolds >= transitions[:, None]).sum(0)]
    columns: dict[str, object] = {
        "pass_": main_pass + 1,
        "tubes": np.add.reduceat(in_line, starts),
        "regime": "condensing",
        "flow_mode": np.where(has_no_film | dry, np.array(None), mode),
    }
    if solution.case.setup.evaporator:
        threshold = _row_mean(solution, solution.threshold_reynolds)
        is_partly_dry = (drying > 0) | (_bare_share(solution) > 0)
        columns |= {
            "regime": np.select([flooded, dry, is_partly_dry], ["flooded", "dry", "partial dryout"], "wet"),
            "dryout_fraction": 1 - working + working * drying,
            "threshold_reynolds": np.where(has_no_film, np.array(None), threshold),
        }
    return columns


def drawing(solution: Solution, sheet: Sheet | None) -> Drawing:
    """Gather what the figures need: the temperatures along the water's path, and how wet each row is."""
    length = float(solution.case.tubes.length[0])
    area = _cells(solution, _weight(solution))
    wall = solution.wall_temperature
    temperatures = np.array(
        [_cells(solution, each) for each in (solution.water_temperature, wall, solution.saturation)]
    )
    if not isinstance(solution, BundleSolution):
        steps = area.ravel()[::-1] * length / solution.area[0]
        return Drawing(None, np.vstack((np.cumsum(steps) - steps / 2, temperatures[:, ::-1, 0, 0])), None)
    means = []
    passes = len(solution.pass_tubes)
    for index in range(passes):
        weight = area * (solution.map.row_pass[:, 0] == index)[:, None, None]
        mean = (temperatures * weight).sum((1, 2)) / weight.sum((0, 1))
        means.append(mean[:, ::-1] if index % 2 else mean)
    slices = solution.case.setup.slices
    distance = (np.arange(passes * slices) + 0.5) * length / slices
    path = np.vstack((distance, np.hstack(means)))
    if not solution.case.setup.evaporator:
        return Drawing(None, path, sheet, None)
    wetting = _by_row(solution, solution.wetting[..., 0].min(1), np.minimum)
    bare = _bare_share(solution) if solution.map.bare.any() else None
    return Drawing(np.where(np.isfinite(wetting), wetting, np.nan), path, sheet, _least_margin(solution), bare)


def _least_margin(solution: BundleSolution) -> Array:
    """The film Re and its threshold at the driest cell of each row. They are NaN for a row that has no film."""
    row = solution.map.row[:, 0]

    def by_line(values: Array) -> Array:
        return _cells(solution, values).reshape(len(row), -1)

    wetting = by_line(solution.wetting)
    # A row that two passes share is two lines of the solver, and the drier one is taken.
    order = np.lexsort((wetting.min(1), row))
    _, firsts = np.unique(row[order], return_index=True)
    lines = order[firsts]
    driest = (lines, wetting.argmin(1)[lines])
    reynolds = by_line(solution.film_reynolds)[driest]
    threshold = by_line(solution.threshold_reynolds)[driest]
    return np.where(np.isfinite(wetting[driest]), [reynolds, threshold], np.nan)
