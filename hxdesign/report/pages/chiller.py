"""The pages of a chiller: its design, and its part load."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hxdesign.chiller import economics
from hxdesign.report.page import Block, Column, Fact, Facts, Lines, Page, Table, warnings_block
from hxdesign.report.pages.hardware import money, vapour_closure
from hxdesign.report.pages.studies import conditions_table
from hxdesign.report.pages.trust import span_text, spread_blocks, whole_machine
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, water_loss
from hxdesign.spec.chiller import makes_hot_water
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    from hxdesign.studies.part_load_results import ChillerPartLoad


def chiller_page(result: ChillerResult) -> Page:
    warnings = warnings_block(result.warnings).lines
    count = len(warnings)
    subtitle = (
        f"{result.evaporator.refrigerant.fluid} chiller, {'sized' if result.sized else 'rated'}. "
        f"Evidence: {result.evidence}. {count or 'No'} warning{'' if count == 1 else 's'}."
    )
    lead: list[Block] = [
        _performance(result),
        _machine(result),
        _vessel(result.evaporator, "Evaporator", "Chilled water"),
        _vessel(result.condenser, "Condenser", "Hot water" if _heats(result) else "Cooling water"),
        Lines("Warnings", warnings, warning=True),
        Lines("Range", [_range(result)]),
        *(spread_blocks(result.uncertainty) if result.uncertainty else ()),
    ]
    blocks: list[Block] = [_closure(result), _cycle(result), _money(result), Lines("Notes", result.notes)]
    return Page(result.name or "Chiller", subtitle, blocks, lead=lead, parts=(result.evaporator, result.condenser))


def _heats(result: ChillerResult | ChillerPartLoad) -> bool:
    if isinstance(result, ChillerResult):
        return makes_hot_water(result._machine or result.spec)
    return makes_hot_water(result.spec)


def _performance(result: ChillerResult) -> Facts:
    design = (result._machine or result.spec).compressor.design
    share = result.capacity_W / design.capacity if design else 1
    label = "Cooling" if _heats(result) else "Capacity"
    if abs(share - 1) >= 0.005:
        label += f", {100 * share:.0f} %"
    facts = [Fact(label, result.capacity_W, "capacity"), Fact("Power", result.power_W, "electric power")]
    if _heats(result):
        heating = [Fact("Heating", result.heat_rejected_W, "power"), Fact("Heating COP", result.heating_cop, "number")]
        return Facts("Performance", [*heating, *facts])
    return Facts(
        "Performance", [*facts, Fact("COP", result.cop, "number"), Fact("kW/ton", result.kw_per_ton, "number")]
    )


def _machine(result: ChillerResult) -> Facts:
    facts = [
        Fact("Maximum capacity", result.max_capacity_W, "capacity"),
        Fact("Refrigerant charge", result.charge_kg, "mass", 3),
        Fact("Advised charge", result.advised_charge_kg, "mass", 3),
        money("First cost", result.cost, result.currency),
        money("Life-cycle cost", result.life_cycle_cost, result.currency),
    ]
    return Facts("Machine", facts)


def _vessel(design: Result, title: str, water_name: str) -> Facts:
    water = design.water
    geometry = design.geometry
    shell = design.vessel.shell_inner_diameter_m if design.vessel else geometry.shell_diameter_m
    ends = (mark(end, "temperature") for end in (water.inlet_temperature_K, water.outlet_temperature_K))
    facts = [
        Fact(water_name, " to ".join(ends)),
        Fact("Flow", water.volume_flow_m3_s, "volume flow"),
        Fact("Pressure drop", water_loss(design), "pressure difference", 3),
        Fact("Approach", design.approach_K, "temperature difference", 3),
        Fact(f"Tubes, {geometry.passes}-pass", f"{geometry.tube_count} {design.tube.name}"),
        Fact("Shell × length", f"{mark(shell, 'diameter')} × {mark(geometry.length_m, 'length')}"),
    ]
    return Facts(title, facts)


def _range(result: ChillerResult) -> str:
    over = "both tubes' bands"
    if result._has_spread:
        over += " and the compressor's"
    if _heats(result):
        text = f"the heating COP is {span_text(result.cop_range, lambda cop: f'{cop + 1:.2f}')}"
    else:
        text = f"the COP is {span_text(result.cop_range, '{:.2f}'.format)}"
        inputs = [f"{kw_per_ton(cop):.3f}" for cop in result.cop_range if cop]
        if len(inputs) == 2:
            text += f" ({' to '.join(inputs)} kW/ton)"
    return f"Over {over}, {text}.{whole_machine(result.condenser)}"


def _closure(result: ChillerResult) -> Lines:
    cycle = result.cycle

    def product(flow: float, first: str, second: str) -> str:
        change = cycle._enthalpy(first) - cycle._enthalpy(second)
        return f"{mark(flow, 'mass flow')} × {mark(change, 'latent heat')} = {mark(flow * change, 'power')}"

    capacity = mark(result.capacity_W, "power")
    power = mark(result.power_W, "power")
    rejected = mark(result.heat_rejected_W, "power")
    # A COP is a ratio, so both of its terms are shown in the unit of electric power.
    cooling = mark(result.capacity_W, "electric power")
    drawn = mark(result.power_W, "electric power")
    lines = [
        f"Evaporator: {product(cycle.evaporator_flow_kg_s, 'suction', 'evaporator inlet')}",
        f"Condenser: {product(cycle.condenser_flow_kg_s, 'discharge', 'liquid')}",
        *vapour_closure(result.evaporator),
        *vapour_closure(result.condenser),
        f"Capacity + power: {capacity} + {power} = {rejected}",
        f"COP: {cooling} / {drawn} = {result.cop:.3f}",
    ]
    if result.advised_charge_kg and result.evaporator.vessel and result.charge_kg:
        in_evaporator = result.evaporator.vessel.charge_kg
        condenser = result.condenser
        in_condenser = condenser.vessel.charge_kg if condenser.vessel else condenser.refrigerant.charge.total_kg
        parts = f"{mark(in_evaporator, 'mass')} in the evaporator + {mark(in_condenser, 'mass')} in the condenser"
        lines.append(f"Charge: {parts} = {mark(result.charge_kg, 'mass')}")
    if _heats(result):
        lines.append(
            f"Heating COP: {mark(result.heat_rejected_W, 'electric power')} / {drawn} = {result.heating_cop:.3f}"
        )
    return Lines("Check by hand", lines)


def _cycle(result: ChillerResult) -> Facts:
    cycle = result.cycle
    flashed = cycle.condenser_flow_kg_s - cycle.evaporator_flow_kg_s
    return Facts(
        "Cycle",
        [
            Fact("Evaporating", cycle.evaporating_temperature_K, "temperature"),
            Fact("Condensing", cycle.condensing_temperature_K, "temperature"),
            Fact("Lost in suction", cycle.suction_loss_K or None, "temperature difference", 2),
            Fact("Lost in discharge", cycle.discharge_loss_K or None, "temperature difference", 2),
            Fact("Heat rejected", result.heat_rejected_W, "power"),
            Fact("Water pumps", result.pump_power_W, "electric power", 3),
            Fact("Suction volume", result.suction_volume_flow_m3_s, "gas flow"),
            Fact("Efficiency", cycle.efficiency, "fraction"),
            Fact("Suction superheat", cycle.suction_superheat_K or None, "temperature difference", 3),
            Fact("Discharge superheat", cycle.discharge_superheat_K, "temperature difference", 3),
            Fact("Subcooling", cycle.subcooling_K or None, "temperature difference", 3),
            Fact("Economiser's gas", flashed or None, "mass flow", 3),
            Fact("Inlet quality", cycle.inlet_quality, "fraction"),
        ],
    )


def _money(result: ChillerResult) -> Facts:
    terms = result.spec.economics
    if not terms or result.yearly_cost is None:
        return Facts("Money", [])
    worth = economics.present_worth(terms)
    facts = [
        Fact("Energy each year", result.yearly_energy_kWh, "count", unit="kWh"),
        money("Its cost", result.yearly_cost, result.currency),
        money(f"× {worth:.3f}, for {terms.years:g} years", worth * result.yearly_cost, result.currency),
        money("+ first cost", result.cost, result.currency),
        money("= life-cycle cost", result.life_cycle_cost, result.currency),
    ]
    return Facts("Money", facts)


def _point_columns(study: ChillerPartLoad) -> dict[str, Column]:
    if _heats(study):
        return {
            "heat_rejected_W": Column("Heating", "power"),
            "capacity_W": Column("Cooling", "capacity"),
            "condenser_outlet_temperature_K": Column("Hot water", "temperature"),
            "power_W": Column("Power", "electric power"),
            "heating_cop": Column("Heating COP", "number"),
        }
    return {
        "capacity_W": Column("Capacity", "capacity"),
        "condenser_inlet_temperature_K": Column("Cond. water", "temperature"),
        "power_W": Column("Power", "electric power"),
        "cop": Column("COP", "number"),
        "kw_per_ton": Column("kW/ton", "number", 3),
        "heat_rejected_W": Column("Rejected", "power"),
    }


def _water_columns(study: ChillerPartLoad) -> dict[str, Column]:
    condenser = "Hot" if _heats(study) else "Cond."
    return {
        "evaporator_inlet_temperature_K": Column("Chilled in", "temperature"),
        "evaporator_outlet_temperature_K": Column("Chilled out", "temperature"),
        "evaporator_volume_flow_m3_s": Column("Chilled flow", "volume flow"),
        "condenser_mixed_temperature_K": Column(f"{condenser} in", "temperature"),
        "condenser_outlet_temperature_K": Column(f"{condenser} out", "temperature"),
        "condenser_volume_flow_m3_s": Column(f"{condenser} flow", "volume flow"),
    }


def part_load_page(study: ChillerPartLoad) -> Page:
    vessels = {
        "evaporating_temperature_K": Column("Evaporating", "temperature"),
        "evaporator_approach_K": Column("Approach", "temperature difference", 3),
        "wetting_margin": Column("Wetting margin", "fraction", 3),
        "dryout_fraction": Column("Dryout", "fraction", 3),
        "condensing_temperature_K": Column("Condensing", "temperature"),
        "condenser_approach_K": Column("Approach", "temperature difference", 3),
    }

    def table(title: str, own: dict[str, Column]) -> Table:
        rows = [[point.load, *(getattr(point, name) for name in own)] for point in study.points]
        return Table(title, [Column("Load", "fraction", 3), *own.values()], rows)

    remarks = [
        f"{mark(point.load, 'fraction')}: {point.error or ', '.join(point.warnings)}"
        for point in study.points
        if point.error or point.warnings
    ]
    count = len(study.points)
    subtitle = f"{count} operating points" if count > 1 else f"{count} operating point"
    ranges = []
    if study.rating and study.has_standard_points:
        answer = f"{study.iplv:.3f} as a COP, or {study.iplv_kw_per_ton:.4f} kW/ton" if study.iplv else "not found"
        subtitle = f"{study.rating} by AHRI {study.standard}: {answer}"
        if study.iplv_range:
            between = span_text(study.iplv_range, "{:.2f}".format)
            of_compressor = "" if study.spec.compressor.iplv else " and the compressor's"
            ranges = [f"Over both tubes' bands{of_compressor}, the {study.rating} is {between}."]
    lead = [
        table("Operating points", _point_columns(study)),
        table("Water", _water_columns(study)),
        conditions_table(study.points),
    ]
    return Page(
        study.name or "Part load",
        f"{subtitle}. Evidence: {study.evidence}.",
        [table("In the vessels", vessels), Lines("Notes", study.notes)],
        [Lines("Warnings by point", remarks)],
        lead=[*lead, warnings_block(study.warnings), Lines("Range", ranges)],
    )
