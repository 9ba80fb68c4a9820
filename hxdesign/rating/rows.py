"""The first design of a solved batch, row by row and along the water's path."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations.falling_film import FLOW_MODES, hu_jacobi_transitions
from hxdesign.geometry.layout import Layout
from hxdesign.results.design import Drawing, RowResult
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution


def _cells(solution: Solution, values: Array) -> Array:
    return np.broadcast_to(values, solution.heat_flux.shape)[..., 0]


def _row_mean(solution: Solution, values: Array) -> Array:
    area = _cells(solution, solution.cell_area)
    return np.asarray((area * _cells(solution, values)).sum((1, 2)) / area.sum((1, 2)))


def row_results(solution: Solution, layout: Layout | None) -> tuple[RowResult, ...]:
    case = solution.case
    flux, drop = _row_mean(solution, solution.heat_flux), _row_mean(solution, solution.wall_difference)
    saturation = _row_mean(solution, solution.saturation)
    refrigerant_side = flux / np.maximum(drop, 1e-300)
    water_side = _row_mean(solution, case.area_ratio / solution.film_resistance)
    reynolds = _row_mean(solution, solution.quantity("film_reynolds"))
    count = len(flux)
    columns: dict[str, object] = {
        "row": np.arange(1, count + 1),
        "duty_W": _cells(solution, solution.cell_duty).sum((1, 2)),
        "film_reynolds": reynolds,
        "heat_flux_W_m2": flux,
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
    return tuple(RowResult(**{name: values[row] for name, values in listed.items()}) for row in range(count))


def _film(solution: BundleSolution, layout: Layout, reynolds: Array) -> dict[str, object]:
    flooded, drying = solution.map.flooded[:, 0, 0, 0], _row_mean(solution, solution.drying)
    dry = _row_mean(solution, solution.dry) > 1 - 1e-9
    mode = np.array(FLOW_MODES, object)[(reynolds >= hu_jacobi_transitions.formula(solution.case.fluid)[:, :1]).sum(0)]
    columns: dict[str, object] = {
        "pass_": layout.row_pass + 1,
        "tubes": layout.row_tubes,
        "regime": "condensing",
        "flow_mode": np.where(flooded | dry, np.array(None), mode),
    }
    if solution.case.setup.evaporator:
        columns |= {
            "regime": np.select([flooded, dry, drying > 0], ["flooded", "dry", "partial dryout"], "wet"),
            "dryout_fraction": drying,
            "threshold_reynolds": np.where(flooded, np.array(None), _row_mean(solution, solution.threshold_reynolds)),
        }
    return columns


def drawing(solution: Solution, layout: Layout | None) -> Drawing:
    length = float(solution.case.tubes.length[0])
    area = _cells(solution, solution.cell_area)
    wall = solution.wall_temperature
    temperatures = np.array(
        [_cells(solution, each) for each in (solution.water_temperature, wall, solution.saturation)]
    )
    reynolds = np.where(area > 0, _cells(solution, solution.quantity("film_reynolds")), np.inf).min(1)
    if not isinstance(solution, BundleSolution) or layout is None:
        steps = area.ravel()[::-1] * length / solution.area[0]
        return Drawing(None, reynolds, np.vstack((np.cumsum(steps) - steps / 2, temperatures[:, ::-1, 0, 0])), None)
    means = []
    for index in range(layout.passes):
        weight = area * (layout.row_pass == index)[:, None, None]
        mean = (temperatures * weight).sum((1, 2)) / weight.sum((0, 1))
        means.append(mean[:, ::-1] if index % 2 else mean)
    slices = solution.case.setup.slices
    distance = (np.arange(layout.passes * slices) + 0.5) * length / slices
    wetting = solution.wetting[..., 0].min(1)
    shown = np.where(np.isfinite(wetting), wetting, np.nan) if solution.case.setup.evaporator else None
    return Drawing(shown, reynolds, np.vstack((distance, np.hstack(means))), np.array(layout.positions))
