"""The page of a chiller's map."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table, warnings_block
from hxdesign.units.display import mark

if TYPE_CHECKING:
    from hxdesign.studies.performance_map import MapPoint, PerformanceMap

_EXPORTS = {"eir": "EnergyPlus EIR", "reformulated": "EnergyPlus reformulated EIR", "a205": "ASHRAE 205"}
_DETAILS = {
    "condenser_inlet_temperature_K": Column("Cond. water", "temperature", 3),
    "capacity_W": Column("Capacity", "capacity"),
    "power_W": Column("Power", "electric power"),
    "cop": Column("COP", "number", 3),
    "evaporator_approach_K": Column("Evap. appr.", "temperature difference", 2),
    "condenser_approach_K": Column("Cond. appr.", "temperature difference", 2),
    "evaporator_pressure_drop_Pa": Column("Evap. Δp", "pressure difference", 3, detail=True),
    "condenser_pressure_drop_Pa": Column("Cond. Δp", "pressure difference", 3, detail=True),
    "wetting_margin": Column("Wetting", "fraction", 2),
}


def at_own_chilled_water(found: PerformanceMap) -> dict[float, list[MapPoint]]:
    """The points whose chilled water is nearest to the spec's, by the temperature of the condenser's water."""
    own = found.reference.evaporator_outlet_temperature_K
    curves: dict[float, list[MapPoint]] = {}
    nearest = min((point.evaporator_outlet_temperature_K for point in found.points), key=lambda each: abs(each - own))
    for point in found.points:
        if point.evaporator_outlet_temperature_K == nearest:
            curves.setdefault(point.condenser_inlet_temperature_K, []).append(point)
    return curves


def _efficiency(point: MapPoint) -> Cell:
    if not point.kw_per_ton:
        return point.kw_per_ton
    text = f"{point.kw_per_ton:.3f}"
    if point.dryout_fraction:
        text += "d"
    if point.extrapolated:
        text += "x"
    return text


def map_page(found: PerformanceMap) -> Page:
    curves = at_own_chilled_water(found)
    reference = found.reference
    first = next(iter(curves.values()))
    chilled = mark(first[0].evaporator_outlet_temperature_K, "temperature")
    columns = [Column("Water", "temperature", 3), Column("Most", "capacity", 3)]
    columns += [Column(f"{100 * point.part_load_ratio:.3g} %") for point in first]
    rows: list[list[Cell]] = [[tower, each[-1].capacity_W, *map(_efficiency, each)] for tower, each in curves.items()]
    errors: list[list[Cell]] = [
        [_EXPORTS[each.form], each.median_error, each.worst_error, each.worst_capacity_error] for each in found.exports
    ]
    heads = (Column(label, "fraction") for label in ("Power, median", "Power, worst", "Capacity, worst"))
    has_marks = any(point.dryout_fraction or point.extrapolated for each in curves.values() for point in each)
    lead: list[Block] = [
        Table(f"kW/ton at {chilled} chilled water, by condenser water and part-load ratio", columns, rows),
        Lines("Marks", ["d is a film that dries, and x a compressor that is extrapolated."] if has_marks else []),
        Table("Errors of the exports against the map", [Column("Export"), *heads], errors),
        warnings_block(found.warnings),
    ]
    details = [[getattr(point, name) for name in _DETAILS] for each in curves.values() for point in each]
    subtitle = (
        f"Map of {len(found.points)} points. At its own temperatures it gives "
        f"{mark(reference.capacity_W or 0, 'capacity')} at {reference.kw_per_ton:.3f} kW/ton. "
        f"Evidence: {found.evidence}."
    )
    notes = Lines("Notes", [*found.notes, "--out writes every point."])
    appendix = [Table(f"At {chilled} chilled water", list(_DETAILS.values()), details)]
    return Page(found.name or "Performance map", subtitle, [notes], appendix=appendix, lead=lead)
