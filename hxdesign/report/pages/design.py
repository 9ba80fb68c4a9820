"""The datasheet of one exchanger."""

from __future__ import annotations

import math
from collections.abc import Iterator

from hxdesign.checks.limits import RULES
from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Page, Table, warnings_block
from hxdesign.report.pages.details import passes_table, rows_table, sources_block
from hxdesign.report.pages.hardware import hardware_facts, money, subcooler_closure, vapour_closure, vessel_blocks
from hxdesign.report.pages.trust import range_text, spread_blocks, trust_block
from hxdesign.results.design import Result, water_loss
from hxdesign.units.display import mark
from hxdesign.units.kinds import duty_kind


def exchanger_name(result: Result) -> str:
    geometry = result.geometry
    if geometry.shape == "tube-in-tube":
        return f"tube-in-tube {result.kind}"
    if result.kind == "condenser":
        return "condenser"
    if geometry.flooded_rows == geometry.rows:
        return "flooded evaporator"
    return "hybrid evaporator" if geometry.flooded_rows else "falling-film evaporator"


def datasheet(result: Result) -> Page:
    how = "sized" if result.sizing else f"rated for its {result.solved_for.replace('_', ' ')}"
    warnings = warnings_block(result.warnings)
    count = len(warnings.lines)
    subtitle = (
        f"{result.refrigerant.fluid} {exchanger_name(result)}, {how}. Evidence: {result.evidence}. "
        f"{count or 'No'} warning{'' if count == 1 else 's'}."
    )
    if result._no_design:
        subtitle = "NO DESIGN MEETS THE LIMITS. This is the nearest design."
    spread = spread_blocks(result.uncertainty, duty_kind(result.kind)) if result.uncertainty else ()
    lead = [_answer(result), _build(result), warnings, Lines("Range", [range_text(result)]), *spread]
    blocks = [
        _heat_transfer(result),
        _resistance(result),
        _water(result),
        _refrigerant(result),
        _tube(result),
        _bundle(result),
        *hardware_facts(result),
        _closure(result),
        _limits(result),
        *_sizing(result),
        trust_block(result),
        *vessel_blocks(result),
    ]
    why_not = Lines("Why there is no design", result._no_design.splitlines(), warning=True)
    appendix: list[Block] = [why_not, passes_table(result), rows_table(result), sources_block(result)]
    title = result.name or exchanger_name(result).capitalize()
    return Page(title, subtitle, blocks, appendix=appendix, lead=lead)


def _answer(result: Result) -> Facts:
    return Facts(
        "Performance",
        [
            Fact("Duty", result.duty_W, duty_kind(result.kind)),
            Fact("Saturation", result.saturation_temperature_K, "temperature"),
            Fact("Approach", result.approach_K, "temperature difference", 3),
            Fact("Water pressure drop", water_loss(result), "pressure difference", 3),
            Fact("Overdesign", result.overdesign if result.required else None, "fraction"),
        ],
    )


def _build(result: Result) -> Facts:
    geometry = result.geometry
    in_tube = geometry.shape == "tube-in-tube"
    if in_tube:
        shell = "Annulus bore"
    elif result.vessel or result.spec.bundle.shell_diameter:
        shell = "Shell"
    else:
        shell = "Shell, at least"
    bore = result.vessel.shell_inner_diameter_m if result.vessel else geometry.shell_diameter_m
    return Facts(
        "Build",
        [
            Fact("Circuits" if in_tube else "Tubes", f"{geometry.tube_count} {result.tube.name}"),
            Fact("Length", geometry.length_m, "length"),
            Fact("Passes", None if in_tube else geometry.passes, "count"),
            Fact("Area", geometry.area_m2, "area"),
            Fact(shell, bore, "diameter", 3),
        ],
    )


def _heat_transfer(result: Result) -> Facts:
    required = result.required
    return Facts(
        "Heat transfer",
        [
            Fact("U actual", result.u_W_m2K, "coefficient"),
            Fact("LMTD", result.lmtd_K, "temperature difference"),
            Fact("Duty asked", required.duty_W if required else None, duty_kind(result.kind)),
            Fact("Area required", required.area_m2 if required else None, "area"),
            Fact("U required", required.u_W_m2K if required else None, "coefficient"),
        ],
    )


def _bundle(result: Result) -> Facts:
    geometry = result.geometry
    in_tube = geometry.shape == "tube-in-tube"
    shape = f"{geometry.rows} × {geometry.columns}"
    if geometry.shape != "rectangular":
        shape += f", {geometry.shape}"
    return Facts(
        "Tube in tube" if in_tube else "Bundle",
        [
            Fact("Rows × columns", None if in_tube else shape),
            Fact("Plugged", geometry.plugged_tubes or None, "count"),
            Fact("Flooded rows", geometry.flooded_rows or None, "count"),
            Fact("Columns of the film", geometry.film_columns, "count"),
            Fact(f"Pitch, {geometry.layout}", geometry.pitch_m, "diameter"),
            Fact("Width", geometry.width_m, "diameter", 3),
            Fact("Height", geometry.height_m, "diameter", 3),
            Fact("Metal", geometry.metal_mass_kg, "mass"),
            money("Tube cost", geometry.cost, geometry.currency),
        ],
    )


def _water(result: Result) -> Facts:
    water = result.water
    in_nozzles = result.vessel.nozzle_pressure_drop_Pa if result.vessel else None
    return Facts(
        water.fluid[0].upper() + water.fluid[1:],
        [
            Fact("Inlet", water.inlet_temperature_K, "temperature"),
            Fact("Outlet", water.outlet_temperature_K, "temperature"),
            Fact("Flow", water.flow_kg_s, "mass flow"),
            Fact("Flow by volume", water.volume_flow_m3_s, "volume flow"),
            Fact("Velocity", water.velocity_m_s, "velocity", 3),
            Fact("Δp in the tubes", water.pressure_drop_Pa, "pressure difference", 3),
            Fact("Δp in the nozzles", in_nozzles, "pressure difference", 3),
            Fact("Fouling", water.fouling_m2K_W, "resistance", 3),
        ],
    )


def _refrigerant(result: Result) -> Facts:
    fluid = result.refrigerant
    evaporator = result.kind == "evaporator"
    far_end = None
    if fluid.mass_flux_kg_m2s:  # only inside a tube does the saturation temperature fall along the way
        far_end = fluid.inlet_temperature_K if evaporator else fluid.outlet_temperature_K
    condensing = result.rows[0].saturation_temperature_K if result.spec.refrigerant.gas_pressure else None
    has_more_flow = fluid.total_flow_kg_s > 1.0001 * fluid.phase_change_kg_s
    has_film = result.geometry.flooded_rows < result.geometry.rows
    if_flooded = fluid.charge.if_flooded_kg if has_film and not result.vessel else None
    return Facts(
        fluid.fluid,
        [
            Fact("At the inlet" if evaporator else "At the outlet", far_end, "temperature"),
            Fact("Pressure", fluid.saturation_pressure_Pa, "pressure"),
            Fact("Static head, up to", fluid.static_rise_K, "temperature difference", 2),
            Fact("Gas, of that", result.spec.refrigerant.gas_pressure or None, "refrigerant pressure drop", 3),
            Fact("Vapour condenses at", condensing, "temperature"),
            Fact("Oil", fluid.oil, "fraction"),
            Fact("Fouling", fluid.fouling_m2K_W or None, "resistance", 3),
            Fact("Evaporated" if evaporator else "Condensed", fluid.phase_change_kg_s, "mass flow"),
            Fact("Total flow", fluid.total_flow_kg_s if has_more_flow else None, "mass flow"),
            Fact("Liquid feed", fluid.recirculation_ratio and fluid.feed_kg_s, "mass flow"),
            Fact("Recirculation ratio", fluid.recirculation_ratio, "number", 3),
            Fact("Wetting margin", fluid.wetting_margin, "fraction"),
            Fact("Vapour velocity", fluid.vapour_velocity_m_s, "velocity", 2),
            Fact("Mass flux", fluid.mass_flux_kg_m2s, "mass flux", 3),
            Fact("Pressure drop", fluid.pressure_drop_Pa, "refrigerant pressure drop", 3),
            Fact("Charge held", None if result.vessel else fluid.charge.total_kg, "mass", 3),
            Fact("Charge if flooded", if_flooded, "mass", 3),
        ],
    )


def _tube(result: Result) -> Facts:
    tube = result.tube
    return Facts(
        "Tube",
        [
            Fact("Type", tube.name),
            Fact("Outer diameter", tube.outer_diameter_m, "diameter"),
            Fact("Bore", tube.inner_diameter_m, "diameter"),
            Fact("Inside", tube.inside),
            Fact("Material", tube.material),
            Fact("Conductivity", tube.conductivity_W_mK, "conductivity", 3),
        ],
    )


def resistance_parts(result: Result) -> dict[str, float]:
    parts = result.resistances
    return {
        "Refrigerant": parts.refrigerant_m2K_W,
        "Wall": parts.wall_m2K_W,
        "Fouling": parts.fouling_m2K_W,
        "Water": parts.water_m2K_W,
    }


def _resistance(result: Result) -> Facts:
    facts = [
        Fact(f"{name}, {100 * value * result.u_W_m2K:.0f} %", value, "resistance", 3)
        for name, value in resistance_parts(result).items()
    ]
    return Facts("Resistance", [*facts, Fact("Total, 1/U", 1 / result.u_W_m2K, "resistance", 3)])


def _closure(result: Result) -> Lines:
    """The duty worked out in several ways from the datasheet's own figures, so that a reader can check it."""
    water, fluid = result.water, result.refrigerant
    area = result.geometry.area_m2
    change = abs(water.outlet_temperature_K - water.inlet_temperature_K)

    def by_transfer(name: str, overall: float, lmtd: float) -> str:
        return _product(name, (overall, "coefficient"), (area, "area"), (lmtd, "temperature difference"))

    lines = [
        by_transfer("U × area × LMTD", result.u_W_m2K, result.lmtd_K),
        _product(
            "Water",
            (water.flow_kg_s, "mass flow"),
            (water.heat_capacity_J_kgK, "heat capacity"),
            (change, "temperature difference"),
        ),
        _product("Refrigerant", (fluid.phase_change_kg_s, "mass flow"), (fluid.heat_per_kg_J_kg, "latent heat")),
        *subcooler_closure(result),
        *vapour_closure(result),
    ]
    required = result.required
    if required and abs(result.overdesign) > 0.002:
        lines.append(by_transfer("As asked", required.u_W_m2K, required.lmtd_K))
        if required.area_m2:
            lines.append(
                f"Overdesign: {mark(area, 'area')} / {mark(required.area_m2, 'area')} - 1 = "
                f"{mark(result.overdesign, 'fraction')}. The ratio of the two U differs, because U moves with the flux."
            )
    return Lines("Check by hand", lines)


def _product(name: str, *factors: tuple[float, str]) -> str:
    """A line that multiplies the factors, each a value with its kind, to a power."""
    written = " × ".join(mark(value, kind) for value, kind in factors)
    return f"{name}: {written} = {mark(math.prod(value for value, _ in factors), 'power')}"


def _limits(result: Result) -> Table:
    binding = result.sizing.binding if result.sizing else ()
    rows = []
    for limit in result.limits:
        rule = RULES[limit.name]
        status = "binds" if limit.name in binding else "met"
        if not limit.met:
            status = "NOT MET"
        value = limit.value
        if rule.kind == "fraction":
            value = round(value, 3) + 0.0  # adding zero turns -0.0 into 0.0
        label = rule.label[0].upper() + rule.label[1:]
        side = "at least" if rule.is_minimum else "at most"
        rows.append([label, mark(value, rule.kind), f"{side} {mark(limit.limit, rule.kind)}", status])
    return Table("Limits", [Column("Limit"), Column("Value"), Column("Allowed"), Column("Status")], rows)


def _sizing(result: Result) -> Iterator[Block]:
    if not result.sizing:
        return
    yield Lines("Stock bundles", [f"{each.name}: {each._template}" for each in result.sizing.stock_bundles])
    names = [RULES[name].label if name in RULES else name.replace("_", " ") for name in result.sizing.binding]
    less = f"smaller {result.spec.objective}"
    text = f"A {less} is ruled out by: {'; '.join(names)}." if names else f"None: no limit rules out a {less}."
    yield Lines("Binding limit", [text])
    columns = [
        Column("Alternative"),
        Column("Tubes", "count"),
        Column("Rows × cols"),
        Column("Passes", "count"),
        Column("Length", "length"),
        Column("Area", "area"),
        Column("Tube Δp", "pressure difference", 3),
        Column("Shell", "diameter", 3),
    ]
    rows: list[list[Cell]] = [
        [
            a.label,
            a.tube_count,
            f"{a.rows} × {a.columns}",
            a.passes,
            a.length_m,
            a.area_m2,
            a.pressure_drop_Pa,
            a.shell_diameter_m,
        ]
        for a in result.sizing.alternatives
    ]
    yield Table("Alternatives within the limits", columns, rows)
