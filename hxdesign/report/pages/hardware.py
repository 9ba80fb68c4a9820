"""The datasheet's blocks for the subcooler and the vessel."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Table
from hxdesign.results.design import Result
from hxdesign.units.display import mark


def money(label: str, amount: float | None, currency: str | None) -> Fact:
    return Fact(label, amount, "money", unit=currency or "")


def hardware_facts(result: Result) -> Iterator[Facts]:
    if subcooler := result.subcooler:
        yield Facts(
            "Subcooler",
            [
                Fact("Tubes", subcooler.tubes, "count"),
                Fact("Area", subcooler.area_m2, "area"),
                Fact("Duty", subcooler.duty_W, "power", 3),
                Fact("h of the liquid", subcooler.h_outside_W_m2K, "coefficient", 3),
                Fact("U", subcooler.u_W_m2K, "coefficient", 3),
                Fact("NTU", subcooler.ntu, "number", 3),
                Fact("Subcooling", result.refrigerant.subcooling_K, "temperature difference", 3),
                Fact("Most possible", subcooler.most_subcooling_K, "temperature difference", 3),
            ],
        )
    vessel = result.vessel
    if not vessel:
        return
    yield Facts(
        "Vessel",
        [
            Fact("Shell bore", vessel.shell_inner_diameter_m, "diameter"),
            Fact("Least that holds it", vessel.least_diameter_m, "diameter"),
            Fact("Made of", f"NPS {vessel.shell_pipe_size_in:g} pipe" if vessel.shell_pipe_size_in else "rolled plate"),
            Fact("Wall, at least", vessel.shell_thickness_m, "diameter", 3),
            Fact("Design pressure", vessel.design_pressure_Pa, "pressure"),
            Fact("Tube sheets", vessel.tube_sheet_thickness_m, "diameter", 2),
            Fact("Dry mass", vessel.mass_kg, "mass", 3),
            money("Steel cost", vessel.steel_cost, vessel.currency),
            money("With the tubes", vessel.steel_cost and vessel.cost, vessel.currency),
        ],
    )
    yield Facts(
        "Supports",
        [
            Fact("Plates", vessel.supports, "count"),
            Fact("Span", vessel.support_span_m, "length", 3),
            Fact("Natural frequency", f"{vessel.natural_frequency_Hz:.1f} Hz"),
            Fact("Vapour across tubes", vessel.crossflow_velocity_m_s, "velocity", 3),
            Fact("Critical velocity", vessel.critical_velocity_m_s, "velocity", 3),
        ],
    )
    parts = (vessel.charge_parts_kg | {"total": vessel.charge_kg}).items()
    yield Facts("Charge", [Fact(name.capitalize(), mass or None, "mass", 3) for name, mass in parts])


def subcooler_closure(result: Result) -> Iterator[str]:
    if subcooler := result.subcooler:
        fluid = result.refrigerant
        factors = (
            (fluid.phase_change_kg_s, "mass flow"),
            (subcooler.liquid_heat_capacity_J_kgK, "heat capacity"),
            (fluid.subcooling_K or 0, "temperature difference"),
        )
        product = " × ".join(mark(*factor) for factor in factors)
        yield f"Subcooler, within that: {product} = {mark(subcooler.duty_W, 'power')}"


def vessel_blocks(result: Result) -> Iterator[Block]:
    if not result.vessel:
        return
    rows: list[list[Cell]] = []
    for nozzle in result.vessel.nozzles:
        size = f"{nozzle.nominal_size_in:g}" if nozzle.nominal_size_in else None
        rows.append([nozzle.name.capitalize(), nozzle.count, size, nozzle.diameter_m, nozzle.velocity_m_s])
    sizes = [Column("NPS"), Column("Bore", "diameter", 3), Column("Velocity", "velocity", 3)]
    yield Table("Nozzles", [Column("Nozzle"), Column("Count", "count"), *sizes], rows)
    notes = [
        "It sizes and warns, and replaces no code calculation.",
        "The charge leaves out pipes, sump, pump and what oil holds. The mass leaves out flanges, nozzles and saddles.",
    ]
    if result.kind == "condenser":
        notes.append("The vapour inlet needs an impingement plate; the shell has room for one.")
    yield Lines("The vessel is preliminary", notes)
