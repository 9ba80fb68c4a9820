"""The datasheet's blocks for the subcooler and the vessel."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.checks.charge import ADVISED
from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Table
from hxdesign.results.design import Result, VesselResult
from hxdesign.units.display import mark

_RULES = {
    "bundle": "the bundle",
    "distributor": "the distributor",
    "vapour": "the vapour's rise",
    "inlet": "the inlet's plate",
    "spec": "the spec",
}
_UNCHECKED_CHARGE = (
    f"The design's charge is at the knee of its curve, so we advise {100 * (ADVISED - 1):.0f} % more. "
    "No measured machine has checked the charge, or what a lower level costs."
)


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
            Fact("Set by", _RULES[vessel.shell_set_by]),
            Fact("Without that", vessel.shell_without_rule_m, "diameter"),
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
    yield _vapours_path(vessel)
    if tray := vessel.tray:
        yield Facts(
            "Distributor",
            [
                Fact("Tray's width", tray.width_m, "diameter", 3),
                Fact("Holes", f"{tray.holes} in {tray.lines} lines"),
                Fact("Their diameter", tray.hole_diameter_m, "diameter", 3),
                Fact("Their pitch", tray.hole_pitch_m, "diameter", 3),
                Fact("Head", tray.head_m, "diameter", 3),
                Fact("Liquid held", tray.liquid_kg, "mass", 3),
                Fact("Feed to a column", tray.feed_kg_ms, "film flow", 3),
                Fact("Even down to", f"{mark(round(tray.turndown, 2), 'fraction')} of its feed"),
                Fact("Length that is fed", tray.fed_share, "fraction", 3),
            ],
        )
    parts = (vessel.charge_parts_kg | {"total": vessel.charge_kg}).items()
    held = [Fact(name.capitalize(), mass or None, "mass", 3) for name, mass in parts]
    yield Facts("Charge", [*held, *_pool(result, vessel)])


def _pool(result: Result, vessel: VesselResult) -> list[Fact]:
    fluid, design = result.refrigerant, vessel.design_charge_kg
    return [
        Fact("Design's", design if design and abs(vessel.charge_kg / design - 1) > 1e-4 else None, "mass", 3),
        Fact("Advised", design and ADVISED * design, "mass", 3),
        Fact("Pool's level", fluid.pool_level_m, "diameter", 3),
        Fact("Rows under it", fluid.pool_rows and f"{fluid.pool_rows:.3g}"),
        Fact("Bare tubes", round(fluid.bare_tubes or 0) or None, "count"),
    ]


def _vapours_path(vessel: VesselResult) -> Facts:
    facts = []
    if vessel.souders_brown_m_s:
        facts.append(Fact("Mist eliminator", "mesh" if vessel.mist_eliminator else "none"))
        facts.append(Fact("Souders-Brown K", vessel.souders_brown_m_s, "velocity", 3))
    if pads := vessel.mist_eliminator:
        facts += [
            Fact("Pads' width", pads.width_m, "diameter", 3),
            Fact("Velocity in them", pads.velocity_m_s, "velocity", 3),
            Fact("Most allowed", pads.most_velocity_m_s, "velocity", 3),
        ]
    facts.append(Fact("Pressure lost", vessel.vapour_loss_Pa, "refrigerant pressure drop", 3))
    facts.append(Fact("Saturation lost", vessel.vapour_loss_K, "temperature difference", 2))
    return Facts("Vapour's path", facts)


def vapour_closure(result: Result) -> Iterator[str]:
    """The vapour's loss, from the heads and the velocities that the datasheet shows."""
    vessel = result.vessel
    if not vessel:
        return
    nozzle = next(each for each in vessel.nozzles if each.name.startswith("vapour"))
    head = f"{mark(vessel.vapour_density_kg_m3, 'density')} × ({mark(nozzle.velocity_m_s, 'velocity')})²/2"
    loss = f"{vessel.vapour_loss_heads:g} × {head}"
    if pads := vessel.mist_eliminator:
        loss += f" + {mark(pads.pressure_drop_Pa, 'refrigerant pressure drop')} in the pads"
    line = "Suction" if result.kind == "evaporator" else "Discharge"
    yield (
        f"{line}: {loss} = {mark(vessel.vapour_loss_Pa, 'refrigerant pressure drop')}, "
        f"or {mark(round(vessel.vapour_loss_K, 4), 'temperature difference')} of saturation"
    )


def _why_this_shell(vessel: VesselResult) -> str:
    shell = mark(vessel.shell_inner_diameter_m, "diameter")
    if not vessel.shell_without_rule_m:
        return f"The bundle itself calls for the shell of {shell}."
    without = mark(vessel.shell_without_rule_m, "diameter")
    if vessel.shell_set_by == "spec":
        return f"The shell of {shell} is the spec's. At this point, one of {without} would do."
    text = f"The room for {_RULES[vessel.shell_set_by]} sets the shell at {shell}. Without it, {without} would do."
    if vessel.shell_set_by == "vapour" and not vessel.mist_eliminator:
        text += " A mesh mist eliminator (vessel.mist_eliminator) lets the vapour rise faster."
    return text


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
        _why_this_shell(result.vessel),
        "It sizes and warns, and replaces no code calculation.",
        "The charge leaves out pipes, sump, pump and what oil holds. The mass leaves out flanges, nozzles and saddles.",
    ]
    if result.geometry.flooded_rows:
        notes.append(_UNCHECKED_CHARGE)
    if result.kind == "condenser":
        notes.append("The vapour inlet needs an impingement plate; the shell has room for one.")
    yield Lines("The vessel is preliminary", notes)
