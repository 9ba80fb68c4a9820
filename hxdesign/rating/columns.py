"""The figures of a rated batch that both a single result and a sweep report."""

from __future__ import annotations

import math

import numpy as np

from hxdesign._arrays import Array
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Point
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.tubes.materials import MATERIALS

# The numeric result columns of a sweep: label and kind of quantity.
COLUMNS = {
    "duty_W": ("duty", "power"),
    "saturation_temperature_K": ("saturation temperature", "temperature"),
    "approach_K": ("approach", "temperature difference"),
    "overdesign": ("overdesign", "fraction"),
    "u_W_m2K": ("U", "coefficient"),
    "lmtd_K": ("LMTD", "temperature difference"),
    "tube_count": ("tubes", "number"),
    "rows": ("rows", "number"),
    "columns": ("columns", "number"),
    "passes": ("passes", "number"),
    "length_m": ("length", "length"),
    "area_m2": ("area", "area"),
    "required_area_m2": ("required area", "area"),
    "shell_diameter_m": ("shell diameter", "diameter"),
    "metal_mass_kg": ("metal mass", "mass"),
    "cost": ("cost", "number"),
    "flow_kg_s": ("water flow", "mass flow"),
    "outlet_temperature_K": ("water outlet", "temperature"),
    "velocity_m_s": ("water velocity", "velocity"),
    "pressure_drop_Pa": ("pressure drop", "pressure difference"),
    "feed_kg_s": ("feed", "mass flow"),
    "phase_change_kg_s": ("phase change", "mass flow"),
    "wetting_margin": ("wetting margin", "fraction"),
    "dryout_fraction": ("dryout", "fraction"),
    "charge_kg": ("charge", "mass"),
}


def metal_per_metre(point: Point) -> float:
    derived, fins = point.derived, point.derived.tube.fins
    fill = fins.fill if fins else 0
    squares = (
        derived.root_diameter**2
        - derived.inner_diameter**2
        + fill * (derived.outer_diameter**2 - derived.root_diameter**2)
    )
    return math.pi / 4 * squares * MATERIALS[derived.material].density


def price_per_metre(point: Point) -> float:
    price = point.derived.price
    return price.per_metre if price else math.nan


def shell_diameter(point: Point) -> float:
    if point.layout is None:
        return point.derived.annulus_diameter
    return point.spec.bundle.shell_diameter or point.layout.size[2]


def charge(batch: Batch) -> dict[str, Array]:
    solution = batch.solution
    if isinstance(solution, CoaxialSolution):
        return solution.charge()
    assert isinstance(solution, BundleSolution)
    lattices = [point.layout.lattice for point in batch.points if point.layout]
    section = np.array([lattice.pitch * lattice.column_spacing for lattice in lattices])
    return solution.charge(section, np.array([shell_diameter(point) for point in batch.points]))


def columns_of(batch: Batch) -> dict[str, Array]:
    """One array for each of COLUMNS, and the evidence grade."""
    solution, inputs, points = batch.solution, batch.solution.case.inputs, batch.points
    nothing = np.full(len(points), np.nan)
    film = solution if isinstance(solution, BundleSolution) and solution.case.setup.evaporator else None
    feed = film.state.feed if film else nothing
    if isinstance(solution, CoaxialSolution) and solution.case.setup.evaporator:
        feed = solution.profile.refrigerant_flow * (1 - inputs.inlet_quality)
    held = charge(batch)
    tube_length = inputs.tube_count * inputs.length
    shapes = np.array(
        [
            (p.layout.rows, p.layout.columns, p.layout.passes) if p.layout else (1, p.inputs.tube_count, 1)
            for p in points
        ]
    )
    return {
        "duty_W": solution.duty,
        "saturation_temperature_K": inputs.saturation_temperature,
        "approach_K": solution.approach,
        "overdesign": batch.overdesign,
        "u_W_m2K": solution.overall_coefficient,
        "lmtd_K": solution.lmtd,
        "tube_count": inputs.tube_count,
        "rows": shapes[:, 0],
        "columns": shapes[:, 1],
        "passes": shapes[:, 2],
        "length_m": inputs.length,
        "area_m2": solution.area,
        "required_area_m2": solution.area
        * np.where(np.isfinite(batch.required_length), batch.required_length / inputs.length, np.nan),
        "shell_diameter_m": np.array([shell_diameter(point) for point in points]),
        "metal_mass_kg": tube_length * [metal_per_metre(point) for point in points],
        "cost": tube_length * [price_per_metre(point) for point in points],
        "flow_kg_s": inputs.water_flow,
        "outlet_temperature_K": solution.water_outlet,
        "velocity_m_s": batch.measures["max_water_velocity"],
        "pressure_drop_Pa": batch.measures["max_pressure_drop"],
        "feed_kg_s": feed,
        "phase_change_kg_s": solution.phase_change,
        "wetting_margin": batch.measures.get("wetting_margin", nothing),
        "dryout_fraction": film.area_mean(film.drying) if film else np.zeros(len(points)),
        "charge_kg": held["film"] + held["pool"] + held["vapour"],
        "evidence": batch.trust.grade,
    }
