"""A chiller's map as EnergyPlus's objects, and as an ASHRAE 205 file."""

from __future__ import annotations

import json
import re
import uuid
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from hxdesign._version import __version__
from hxdesign.errors import printable_line, refuse
from hxdesign.spec.chiller import Side
from hxdesign.units.values import ByVolume

if TYPE_CHECKING:
    from hxdesign.studies.curves import Curve, Export
    from hxdesign.studies.performance_map import PerformanceMap

_CELSIUS = 273.15
# EnergyPlus takes names of 100 characters, and ours add up to 30 to the chiller's.
_LONGEST_NAME = 70
_OBJECTS = {"eir": "Chiller:Electric:EIR", "reformulated": "Chiller:Electric:ReformulatedEIR"}
_CONSTITUENTS = ("WATER", "PROPYLENE_GLYCOL", "ETHYLENE_GLYCOL", "CALCIUM_CHLORIDE")
_LOOKUPS = {
    "input_power": "power_W",
    "net_evaporator_capacity": "capacity_W",
    "net_condenser_capacity": "heat_rejected_W",
    "evaporator_liquid_entering_temperature": "evaporator_inlet_temperature_K",
    "condenser_liquid_leaving_temperature": "condenser_outlet_temperature_K",
    "evaporator_liquid_differential_pressure": "evaporator_pressure_drop_Pa",
    "condenser_liquid_differential_pressure": "condenser_pressure_drop_Pa",
}


def _export(found: PerformanceMap, form: str) -> Export:
    return next(each for each in found.exports if each.form == form)


def _remarks(found: PerformanceMap, export: Export) -> list[str]:
    """What a reader of the file must know, since the file travels without its report."""
    return [
        f"Modelled by hxdesign {__version__}, and not tested. Evidence: {found.evidence}.",
        f"Against its map, the power's error is {100 * export.median_error:.1f} % at the median and "
        f"{100 * export.worst_error:.1f} % at worst; the capacity's is "
        f"{100 * export.worst_capacity_error:.1f} % at worst.",
        *(each.message for each in found.warnings),
    ]


def _object(kind: str, fields: list[tuple[str, Any]]) -> str:
    values = [f"{value:.10g}" if isinstance(value, float) else value for _, value in fields]
    ends = [","] * (len(fields) - 1) + [";"]
    lines = (f"  {value + end:<28} !- {label}" for (label, _), value, end in zip(fields, values, ends, strict=True))
    return "\n".join((f"{kind},", *lines))


def _curve(name: str, curve: Curve) -> str:
    coefficients = [(f"Coefficient {place}", each) for place, each in enumerate(curve.coefficients, 1)]
    labels = [f"{end} Value of {axis}" for axis in "xy" for end in ("Minimum", "Maximum")]
    return _object(f"Curve:{curve.type}", [("Name", name), *coefficients, *zip(labels, curve.limits, strict=False)])


def _idf_name(name: str) -> str:
    # In an IDF a comma or a semicolon ends a field, and ! starts a comment. Nothing can escape them.
    safe = printable_line(re.sub("[,;!]", " ", name))
    return safe.encode()[:_LONGEST_NAME].decode(errors="ignore").strip() or "Chiller"


def idf(found: PerformanceMap) -> str:
    """The chiller and its three curves as EnergyPlus objects. An IDF knows a field by its place, so order matters."""
    export = _export(found, found.form)
    reference = found.reference
    is_plain = found.form == "eir"
    name = _idf_name(found.name)
    capacity_name, eir_name, part_load_name = f"{name} CAPFT", f"{name} EIRFT", f"{name} EIRFPLR"
    capacity_curve, eir_curve, part_load_curve = export.curves
    # A curve's limits are the least and the most of each variable. The part-load ratio is its curve's last variable.
    coldest_water, *_ = capacity_curve.limits
    *_, least_ratio, _ = part_load_curve.limits
    cooling = reference.condenser_inlet_temperature_K if is_plain else reference.condenser_outlet_temperature_K
    assert cooling
    nodes = [f"{water} {end}" for water in ("Chilled Water", "Condenser") for end in ("Inlet", "Outlet")]
    fields: list[tuple[str, Any]] = [
        ("Name", name),
        ("Reference Capacity {W}", reference.capacity_W),
        ("Reference COP {W/W}", reference.cop),
        ("Reference Leaving Chilled Water Temperature {C}", reference.evaporator_outlet_temperature_K - _CELSIUS),
        (f"Reference {'Entering' if is_plain else 'Leaving'} Condenser Water Temperature {{C}}", cooling - _CELSIUS),
        ("Reference Chilled Water Flow Rate {m3/s}", found.evaporator_volume_flow_m3_s),
        ("Reference Condenser Water Flow Rate {m3/s}", found.condenser_volume_flow_m3_s),
        ("Capacity Function of Temperature", capacity_name),
        ("EIR Function of Temperature", eir_name),
    ]
    if not is_plain:
        fields.append(("EIR Function of Part Load Ratio Type", "LeavingCondenserWaterTemperature"))
    fields += [
        ("EIR Function of Part Load Ratio", part_load_name),
        ("Minimum Part Load Ratio", least_ratio),
        ("Maximum Part Load Ratio", 1.0),
        ("Optimum Part Load Ratio", 1.0),
        ("Minimum Unloading Ratio", least_ratio),
        *((f"{node} Node Name", f"{name} {node}") for node in nodes),
    ]
    if is_plain:
        fields += [("Condenser Type", "WaterCooled"), ("Condenser Fan Power Ratio {W/W}", 0.0)]
    fields += [
        ("Fraction of Compressor Power Rejected by Condenser", 1.0),
        ("Leaving Chilled Water Lower Temperature Limit {C}", min(2.0, coldest_water - 2)),
        ("Chiller Flow Mode", "ConstantFlow"),
    ]
    remarks = _remarks(found, export)
    remarks.append("Outside its limits a curve is held at its end, and EnergyPlus does not say so.")
    parts = [
        "\n".join(f"! {printable_line(remark)}" for remark in remarks),
        _object(_OBJECTS[found.form], fields),
        _curve(capacity_name, capacity_curve),
        _curve(eir_name, eir_curve),
        _curve(part_load_name, part_load_curve),
    ]
    return "\n\n".join(parts) + "\n"


def _liquid(found: PerformanceMap, side: str) -> dict[str, Any]:
    vessel: Side = getattr(found.spec, side)
    name = vessel.water.fluid.upper().replace("-", "_")
    share = vessel.water.concentration
    if name not in _CONSTITUENTS:
        raise refuse(
            f"ASHRAE 205 has no name for {vessel.water.fluid}",
            "write an .idf or a table instead",
            f"{side}.water.fluid",
        )
    fraction = float(share or 0)
    parts = {"WATER": 1 - fraction}
    if fraction:
        parts[name] = fraction
    return {
        "liquid_components": [{"liquid_constituent": each, "concentration": part} for each, part in parts.items()],
        "concentration_type": "BY_VOLUME" if isinstance(share, ByVolume) else "BY_MASS",
    }


def ashrae_205_json(found: PerformanceMap) -> str:
    return json.dumps(_ashrae_205(found), indent=1, allow_nan=False) + "\n"


def ashrae_205_cbor(found: PerformanceMap) -> bytes:
    """The same data in the standard's binary form, which is the only one that OpenStudio takes."""
    import cbor2

    # Reading the JSON back leaves only plain numbers, and makes sure that the two forms hold the same.
    return cbor2.dumps(json.loads(ashrae_205_json(found)))


def _ashrae_205(found: PerformanceMap) -> dict[str, Any]:
    """The map as RS0001 in version 1.0.0, which is the only one that EnergyPlus 25.2 reads."""
    grid = found._grid  # its axes are the chilled water, the condenser's water and the load
    design = found._design
    lookups = {name: [getattr(point, own) for point in grid.ravel()] for name, own in _LOOKUPS.items()}
    cooling = {
        "grid_variables": {
            "evaporator_liquid_volumetric_flow_rate": [found.evaporator_volume_flow_m3_s],
            "evaporator_liquid_leaving_temperature": [each.evaporator_outlet_temperature_K for each in grid[:, 0, 0]],
            "condenser_liquid_volumetric_flow_rate": [found.condenser_volume_flow_m3_s],
            "condenser_liquid_entering_temperature": [each.condenser_inlet_temperature_K for each in grid[0, :, 0]],
            "compressor_sequence_number": list(range(1, grid.shape[2] + 1)),
        },
        "lookup_variables": lookups | {name: [0.0] * grid.size for name in ("oil_cooler_heat", "auxiliary_heat")},
    }
    performance = {
        **{f"{side}_liquid_type": _liquid(found, side) for side in ("evaporator", "condenser")},
        **{f"{each.kind}_fouling_factor": each.water.fouling_m2K_W for each in (design.evaporator, design.condenser)},
        "compressor_speed_control_type": "CONTINUOUS",
        "cycling_degradation_coefficient": 0.0,
        "performance_map_cooling": cooling,
        "performance_map_standby": {
            "grid_variables": {"environment_dry_bulb_temperature": [293.15]},
            "lookup_variables": {"input_power": [0.0]},
        },
    }
    remarks = _remarks(found, _export(found, "a205"))
    remarks.append("Cycling and standby are not modelled, and are given as zero.")
    metadata = {
        "data_model": "ASHRAE_205",
        "schema": "RS0001",
        "schema_version": "1.0.0",
        "id": str(uuid.uuid5(uuid.NAMESPACE_OID, json.dumps(performance))),
        "description": found.name or "Chiller",
        "data_timestamp": datetime.now(UTC).strftime("%Y-%m-%dT%H:%MZ"),
        "data_version": 1,
        "data_source": "hxdesign",
        "notes": " ".join(remarks),
    }
    return {"metadata": metadata, "performance": performance}
