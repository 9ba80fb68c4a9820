"""Other names that engineers give to our keys. Each means the very same thing as the first key that a section has."""

# On the left is our key, or several in the order in which they are tried. On the right are its other names.
_OTHER_NAMES = {
    "duty capacity": "capacity duty load heat_load heat_duty cooling_capacity tons q",
    "duty": "heat_rejection heat_rejected",
    "type": "tube_type",
    "fluid": "refrigerant medium",
    "inlet_temperature": "entering_temperature entering_water_temperature entering inlet t_in ewt temperature_in",
    "outlet_temperature": "leaving_temperature leaving_water_temperature leaving outlet t_out lwt temperature_out",
    "saturation_temperature": "temperature t_sat evaporating_temperature condensing_temperature sst sct",
    "saturation_pressure": "pressure p_sat evaporating_pressure condensing_pressure",
    "approach": "approach_temperature ltd",
    "subcooling": "subcool sub_cooling",
    "suction_superheat": "superheat",
    "inlet_quality": "quality vapor_quality vapour_quality",
    "flow": "flow_rate flowrate mass_flow volume_flow gpm",
    "fouling": "fouling_factor fouling_resistance fouling_allowance ff",
    "concentration": "salinity glycol glycol_concentration",
    "outer_diameter": "od outside_diameter",
    "inner_diameter": "id inside_diameter bore",
    "wall": "wall_thickness thickness bwg gauge",
    "price": "cost",
    "tube_count": "tubes count number_of_tubes",
    "passes": "number_of_passes water_passes",
    "length": "tube_length",
    "layout": "pattern tube_layout",
    "shell_diameter": "shell_id",
    "per_inch": "fpi fins_per_inch",
    "max_pressure_drop": "pressure_drop max_dp allowable_pressure_drop",
    "max_water_velocity": "max_velocity",
    "min_water_velocity": "min_velocity",
    "efficiency": "isentropic_efficiency",
    "electricity": "electricity_price tariff",
    "years": "life lifetime",
}
SYNONYMS = {other: tuple(keys.split()) for keys, others in _OTHER_NAMES.items() for other in others.split()}
SYNONYMS |= {"type": ("kind", "fluid"), "name": ("type", "fluid")}
