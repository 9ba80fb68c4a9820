"""The figures of a rated batch that both a single result and a sweep report."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.geometry.outline import outline_of
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution

# Each numeric column of a sweep's results has a label and a kind of quantity.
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
    "volume_flow_m3_s": ("water flow", "volume flow"),
    "inlet_temperature_K": ("water inlet", "temperature"),
    "outlet_temperature_K": ("water outlet", "temperature"),
    "velocity_m_s": ("water velocity", "velocity"),
    "pressure_drop_Pa": ("tubes' pressure drop", "pressure difference"),
    "water_loss_Pa": ("pressure drop", "pressure difference"),
    "feed_kg_s": ("feed", "mass flow"),
    "phase_change_kg_s": ("phase change", "mass flow"),
    "wetting_margin": ("wetting margin", "fraction"),
    "dryout_fraction": ("dryout", "fraction"),
    "charge_kg": ("charge", "mass"),
    "subcooling_K": ("subcooling", "temperature difference"),
    "vessel_charge_kg": ("vessel's charge", "mass"),
    "pool_level_m": ("pool's level", "diameter"),
    "pool_rows": ("rows in the pool", "number"),
    "bare_tubes": ("bare tubes", "number"),
}
# A vessel adds these columns, each of which also names the attribute of Vessels that holds it.
VESSEL_COLUMNS = {
    "vessel_diameter_m": ("vessel's bore", "diameter", "diameter"),
    "vessel_mass_kg": ("vessel's mass", "mass", "mass"),
    "vessel_cost": ("vessel's cost", "money", "cost"),
    "nozzle_pressure_drop_Pa": ("nozzles' pressure drop", "pressure difference", "nozzle_pressure_drop"),
    "vapour_loss_K": ("vapour's loss", "temperature difference", "vapour_loss"),
}
COLUMNS |= {name: (label, kind) for name, (label, kind, _) in VESSEL_COLUMNS.items()}


def _shape(exchanger: Exchanger) -> tuple[Values, ...]:
    """The rows, columns and passes of a bundle. The circuits of a tube in tube count as one row."""
    layout = exchanger.layout
    return (layout.rows, layout.columns, layout.passes) if layout else (1, exchanger.numbers["tube_count"], 1)


def pool_columns(batch: Batch) -> dict[str, Array]:
    """The level of an evaporator's pool, over the shell's bottom and in rows, and the tubes that it leaves bare."""
    rows = batch.each(lambda each: each.layout.flooded_rows if each.layout else 0)
    if not rows.any():
        return dict.fromkeys(("pool_level_m", "pool_rows", "bare_tubes"), np.full(len(rows), np.nan))
    if vessels := batch.vessels:
        level = vessels.outline.level - vessels.centre + vessels.diameter / 2
    else:
        level = batch.each(lambda each: outline_of(each.layout)["level"] + each.shell_diameter / 2)
    tube_map = batch.asked.tube_map
    assert tube_map
    return {
        "pool_level_m": level,
        "pool_rows": batch.charged.pool.rows if batch.charged else np.where(rows, rows, np.nan),
        "bare_tubes": np.where(rows, (tube_map.tubes * tube_map.bare).sum((0, 1, 2)), np.nan),
    }


def columns_of(batch: Batch) -> dict[str, Array]:
    """Give one array for each of COLUMNS, and one of the evidence grade."""
    solution = batch.solution
    tubes = batch.solution.case.tubes
    load = batch.solution.case.load
    nothing = np.full(len(batch.owner), np.nan)
    film = solution if isinstance(solution, BundleSolution) and solution.case.setup.evaporator else None
    feed = film.state.feed if film else nothing
    if isinstance(solution, CoaxialSolution) and solution.case.setup.evaporator:
        feed = solution.traverse.refrigerant_flow * (1 - batch.solution.case.supply.inlet_quality)
    held = batch.held_among_tubes
    count = batch.each(lambda each: each.tube_count)
    tube_length = count * tubes.length
    rows, columns, passes = batch.each(_shape).T
    required_share = np.where(np.isfinite(batch.required_length), batch.required_length / tubes.length, np.nan)
    return {
        "duty_W": solution.duty,
        "saturation_temperature_K": load.saturation_temperature,
        "approach_K": solution.approach,
        "overdesign": batch.overdesign,
        "u_W_m2K": solution.overall_coefficient,
        "lmtd_K": solution.lmtd,
        "tube_count": count,
        "rows": rows,
        "columns": columns,
        "passes": passes,
        "length_m": tubes.length,
        "area_m2": solution.area,
        "required_area_m2": solution.area * required_share,
        "shell_diameter_m": batch.each(lambda each: each.shell_diameter),
        "metal_mass_kg": tube_length * batch.each(lambda each: each.weight),
        "cost": tube_length * batch.each(lambda each: each.price_per_metre),
        "flow_kg_s": load.water_flow,
        "volume_flow_m3_s": load.water_flow / solution.case.setup.liquid.density(load.water_inlet),
        "inlet_temperature_K": load.water_inlet,
        "outlet_temperature_K": solution.water_outlet,
        "velocity_m_s": batch.measures["max_water_velocity"],
        "pressure_drop_Pa": solution.hydraulics.pressure_drop,
        "water_loss_Pa": batch.water_loss,
        "feed_kg_s": feed,
        "phase_change_kg_s": solution.phase_change,
        "wetting_margin": batch.measures.get("wetting_margin", nothing),
        "dryout_fraction": batch.dryout_fraction,
        "charge_kg": held["film"] + held["pool"] + held["vapour"],
        "subcooling_K": nothing if solution.case.setup.evaporator else batch.measures.get("subcooling", nothing),
        **{
            name: getattr(batch.vessels, attribute) if batch.vessels else nothing
            for name, (_, _, attribute) in VESSEL_COLUMNS.items()
        },
        "vessel_charge_kg": batch.sealed_charge if batch.vessels else nothing,
        **pool_columns(batch),
        "evidence": batch.trust.grade,
    }
