"""The figures of a chiller at its points, which a single result and every study report alike."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.evidence import GRADES
from hxdesign.chiller import economics
from hxdesign.chiller.cycle import Cycles
from hxdesign.operating.operation import Operation, subcooled_share
from hxdesign.rating.columns import COLUMNS, columns_of
from hxdesign.spec.editing import SIDES
from hxdesign.spec.tables import Columns
from hxdesign.units.kinds import kw_per_ton

_OF_EACH_VESSEL = (
    "saturation_temperature_K",
    "approach_K",
    "tube_count",
    "passes",
    "length_m",
    "area_m2",
    "pressure_drop_Pa",
    "inlet_temperature_K",
    "outlet_temperature_K",
    "flow_kg_s",
    "volume_flow_m3_s",
)
_OF_THE_EVAPORATOR = ("wetting_margin", "pool_level_m", "pool_rows", "bare_tubes")
# These are the columns of a chiller's sweep, each with its label and its kind of quantity.
CHILLER_COLUMNS = {
    "capacity_W": ("capacity", "capacity"),
    "power_W": ("power", "electric power"),
    "cop": ("COP", "number"),
    "kw_per_ton": ("kW/ton", "number"),
    "heat_rejected_W": ("heat rejected", "power"),
    "pump_power_W": ("pump power", "electric power"),
    "cost": ("cost", "money"),
    "life_cycle_cost": ("life-cycle cost", "money"),
    "heating_cop": ("heating COP", "number"),
    "efficiency": ("efficiency", "fraction"),
    "suction_volume_flow_m3_s": ("suction volume", "gas flow"),
    "charge_kg": ("charge", "mass"),
    "yearly_energy_kWh": ("yearly energy, kWh", "money"),
    "wetting_margin": COLUMNS["wetting_margin"],
    "dryout_fraction": COLUMNS["dryout_fraction"],
    "subcooling_K": COLUMNS["subcooling_K"],
    "pool_level_m": COLUMNS["pool_level_m"],
    "pool_rows": COLUMNS["pool_rows"],
    "bare_tubes": COLUMNS["bare_tubes"],
}
for _side in SIDES:
    for _name in (*_OF_EACH_VESSEL, "vapour_loss_K"):
        _label, _kind = COLUMNS[_name]
        CHILLER_COLUMNS[f"{_side}_{_name}"] = (f"{_side[:4]}. {_label}", _kind)


def cycle_columns(cycles: Cycles, warmed: Array) -> Columns:
    """The figures that the cycle alone gives."""
    return {
        "capacity_W": cycles.capacity,
        "power_W": cycles.power,
        "cop": cycles.cop,
        "kw_per_ton": kw_per_ton(1) / cycles.cop,
        "heat_rejected_W": cycles.rejected,
        "heating_cop": cycles.rejected / cycles.power,
        "efficiency": cycles.efficiency,
        "suction_volume_flow_m3_s": cycles.volume_flow,
        "suction_flow_kg_s": cycles.flow,
        "head_J_kg": cycles.head,
        "lift_K": cycles.lift,
        "subcooling_K": cycles.subcooling,
        "warmed_K": warmed,
    }


def running_columns(operation: Operation) -> Columns:
    """The figures that say how a chiller runs. They are quick to find, and a year needs no others."""
    chiller = operation.machine.chiller
    columns = cycle_columns(operation.cycles, operation.balance.warmed)
    columns["pump_power_W"] = np.sum([economics.pumping_through(chiller, b) for b in operation.batches.values()], 0)
    columns["dryout_fraction"] = operation.batches["evaporator"].dryout_fraction
    columns["drying_share"] = operation.batches["evaporator"].drying_share
    for side, batch in operation.batches.items():
        load = batch.solution.case.load
        columns[f"{side}_saturation_temperature_K"] = load.saturation_temperature
        columns[f"{side}_approach_K"] = batch.solution.approach
        columns[f"{side}_inlet_temperature_K"] = load.water_inlet
        columns[f"{side}_outlet_temperature_K"] = batch.solution.water_outlet
        columns[f"{side}_flow_kg_s"] = load.water_flow
        columns[f"{side}_water_loss_Pa"] = batch.water_loss
        columns[f"{side}_duty_W"] = load.duty
        columns[f"{side}_subcooled_share"] = subcooled_share(batch)
        columns[f"{side}_vapour_loss_K"] = batch.vapour_loss
    return columns


def hardware_columns(operation: Operation) -> Columns:
    """A chiller's other figures: its hardware, its cost, its charge and its grade of evidence."""
    vessels = {side: columns_of(batch) for side, batch in operation.batches.items()}
    columns = {f"{side}_{name}": own[name] for side, own in vessels.items() for name in _OF_EACH_VESSEL}
    grades = [(own["evidence"][:, None] == GRADES).argmax(1) for own in vessels.values()]
    return columns | {
        "cost": np.sum([economics.first_cost(batch) for batch in operation.batches.values()], 0),
        "charge_kg": operation.charge,
        **{name: vessels["evaporator"][name] for name in _OF_THE_EVAPORATOR},
        "evidence": GRADES[np.max(grades, 0)],
    }
