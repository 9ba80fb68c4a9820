"""The pages of a chiller: its design, its part load, and tubes compared in it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hxdesign.chiller import economics
from hxdesign.report.page import Block, Cell, Column, Fact, Facts, Lines, Page, Table, warnings_block
from hxdesign.report.pages.hardware import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span, water_loss
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton

if TYPE_CHECKING:
    from hxdesign.studies.chiller_compare import ChillerComparison, ChillerOption
    from hxdesign.studies.chiller_part_load import ChillerPartLoad


def chiller_page(result: ChillerResult) -> Page:
    count = len(warnings := warnings_block(result.warnings).lines)
    subtitle = (
        f"{result.evaporator.refrigerant.fluid} chiller, {'sized' if result.sized else 'rated'}. "
        f"Evidence: {result.evidence}. {count or 'No'} warning{'' if count == 1 else 's'}."
    )
    performance = [
        Fact("Capacity", result.capacity_W, "capacity"),
        Fact("Power", result.power_W, "electric power"),
        Fact("COP", result.cop, "number"),
        Fact("kW/ton", result.kw_per_ton, "number"),
    ]
    others = [
        Fact("Heat rejected", result.heat_rejected_W, "power"),
        Fact("Pumping", result.pump_power_W, "electric power", 3),
        Fact("First cost", money(result.cost, result.currency)),
        Fact("Life-cycle cost", money(result.life_cycle_cost, result.currency)),
    ]
    lead: list[Block] = [
        Facts("Chiller", performance),
        Facts("With it", others),
        _vessels(result),
        Lines("Warnings", warnings, warning=True),
        Lines("Range", [_range(result)]),
    ]
    blocks: list[Block] = [_closure(result), _cycle(result), _money(result), Lines("Notes", result.notes)]
    return Page(result.name or "Chiller", subtitle, blocks, lead=lead, parts=(result.evaporator, result.condenser))


def _vessels(result: ChillerResult) -> Table:
    def row(design: Result) -> list[Cell]:
        geometry, shell = design.geometry, design.vessel and design.vessel.shell_inner_diameter_m
        build: list[Cell] = [f"{geometry.tube_count} {design.tube.name}", geometry.passes, geometry.length_m]
        figures = [shell or geometry.shell_diameter_m, design.approach_K, water_loss(design)]
        return [design.kind.capitalize(), *build, *figures]

    columns = [Column("Vessel"), Column("Tubes"), Column("Passes", "count"), Column("Length", "length")]
    columns += [Column("Shell", "diameter", 3), Column("Approach", "temperature difference", 3)]
    return Table(
        "Vessels", [*columns, Column("Δp", "pressure difference", 3)], [row(result.evaporator), row(result.condenser)]
    )


def _range(result: ChillerResult) -> str:
    cops = " to ".join(f"{cop:.2f}" if cop else "no solution" for cop in result.cop_range)
    inputs = " to ".join(f"{kw_per_ton(cop):.3f}" if cop else "none" for cop in result.cop_range)
    return f"Over both tubes' bands, the COP is {cops} ({inputs} kW/ton)."


def _closure(result: ChillerResult) -> Lines:
    cycle = result.cycle

    def product(flow: float, first: str, second: str) -> str:
        change = cycle._enthalpy(first) - cycle._enthalpy(second)
        return f"{mark(flow, 'mass flow')} × {mark(change, 'latent heat')} = {mark(flow * change, 'power')}"

    capacity, power, rejected = (
        mark(each, "power") for each in (result.capacity_W, result.power_W, result.heat_rejected_W)
    )
    electric = [mark(each, "electric power") for each in (result.capacity_W, result.power_W)]
    lines = [
        f"Evaporator: {product(cycle.evaporator_flow_kg_s, 'suction', 'evaporator inlet')}",
        f"Condenser: {product(cycle.condenser_flow_kg_s, 'discharge', 'liquid')}",
        f"Capacity + power: {capacity} + {power} = {rejected}",
        f"COP: {electric[0]} / {electric[1]} = {result.cop:.3f}",
    ]
    return Lines("Check by hand", lines)


def _cycle(result: ChillerResult) -> Facts:
    cycle = result.cycle
    flashed = cycle.condenser_flow_kg_s - cycle.evaporator_flow_kg_s
    return Facts(
        "Cycle",
        [
            Fact("Evaporating", cycle.evaporating_temperature_K, "temperature"),
            Fact("Condensing", cycle.condensing_temperature_K, "temperature"),
            Fact("Efficiency", cycle.efficiency, "fraction"),
            Fact("Suction superheat", cycle.suction_superheat_K or None, "temperature difference", 3),
            Fact("Discharge superheat", cycle.discharge_superheat_K, "temperature difference", 3),
            Fact("Subcooling", cycle.subcooling_K or None, "temperature difference", 3),
            Fact("Economiser's gas", flashed or None, "mass flow", 3),
            Fact("Inlet quality", cycle.inlet_quality, "fraction"),
        ],
    )


def _money(result: ChillerResult) -> Facts:
    if not (terms := result.spec.economics) or result.yearly_cost is None:
        return Facts("Money", [])
    worth = economics.present_worth(terms)
    facts = [
        Fact("Energy each year", f"{result.yearly_energy_kWh:.0f} kWh"),
        Fact("Its cost", money(result.yearly_cost, result.currency)),
        Fact(f"× {worth:.3f}, for {terms.years:g} years", money(worth * result.yearly_cost, result.currency)),
        Fact("+ first cost", money(result.cost, result.currency)),
        Fact("= life-cycle cost", money(result.life_cycle_cost, result.currency)),
    ]
    return Facts("Money", facts)


def part_load_page(study: ChillerPartLoad) -> Page:
    load = {"load": Column("Load", "fraction", 3)}
    tables = {
        "Operating points": {
            "capacity_W": Column("Capacity", "capacity"),
            "condenser_inlet_temperature_K": Column("Cond. water", "temperature"),
            "power_W": Column("Power", "electric power"),
            "cop": Column("COP", "number"),
            "kw_per_ton": Column("kW/ton", "number", 3),
            "heat_rejected_W": Column("Rejected", "power"),
        },
        "In the vessels": {
            "evaporating_temperature_K": Column("Evaporating", "temperature"),
            "evaporator_approach_K": Column("Approach", "temperature difference", 3),
            "wetting_margin": Column("Wetting margin", "fraction", 3),
            "dryout_fraction": Column("Dryout", "fraction", 3),
            "condensing_temperature_K": Column("Condensing", "temperature"),
            "condenser_approach_K": Column("Approach", "temperature difference", 3),
        },
    }
    first, second = (
        Table(
            title,
            list((load | own).values()),
            [[getattr(point, name) for name in load | own] for point in study.points],
        )
        for title, own in tables.items()
    )
    answer = f"{study.iplv:.3f} as a COP, or {study.iplv_kw_per_ton:.4f} kW/ton" if study.iplv else "not found"
    remarks = [
        f"{mark(point.load, 'fraction')}: {point.error or ', '.join(point.warnings)}"
        for point in study.points
        if point.error or point.warnings
    ]
    return Page(
        study.name or "Part load",
        f"{study.rating} by AHRI {study.standard}: {answer}. Evidence: {study.evidence}.",
        [second, Lines("Notes", study.notes)],
        [Lines("Warnings by point", remarks)],
        lead=[first, warnings_block(study.warnings)],
    )


def _between(span: Span | None, form: str, missing: str = "none") -> str | None:
    return span and " to ".join(missing if end is None else format(end, form) for end in span)


def _payback(option: ChillerOption) -> tuple[Cell, Cell]:
    if option.is_own or option.cost_change is None or option.yearly_saving is None:
        return None, None
    if option.cost_change < 0 and option.payback_years is None:  # cheaper to buy and dearer to run
        return None, None
    may_pay = any(end is not None for end in option.payback_range_years or ())
    years = "never" if option.payback_years is None else f"{option.payback_years:.1f}"
    return years, _between(option.payback_range_years, ".1f", "never") if may_pay else None


def _option_tables(study: ChillerComparison, side: str) -> Iterator[Table]:
    efficiency: list[list[Cell]] = []
    costs: list[list[Cell]] = []
    for option in (each for each in study.options if each.vessel == side and each.result):
        name, grade = option.tube + " (own)" * option.is_own, "stand-in" if option.stand_in else option.evidence
        efficiency.append(
            [
                *(name, f"{option.kw_per_ton_change:+z.3f}", _between(option.kw_per_ton_change_range, "+z.3f")),
                *(f"{option.iplv_change:+z.2f}", _between(option.iplv_change_range, "+z.2f"), grade),
            ]
        )
        if option.cost_change is not None:
            sums = (option.cost_change, option.yearly_saving, option.life_cycle_cost_change)
            costs.append([name, getattr(option.result, side).geometry.area_m2, *sums, *_payback(option)])
    changes = [Column("kW/ton", "number"), Column("Range"), Column(study.rating, "number"), Column("Range")]
    yield Table(f"In the {side}: the change in efficiency", [Column("Tube"), *changes, Column("Evidence")], efficiency)
    columns = [Column("Tube"), Column("Area", "area", detail=study.ranked_by != "area")]
    columns += [Column(label, "money") for label in ("First cost", "Yearly saving", "Life cycle")]
    title = f"In the {side}: the change in {study.baseline.currency or 'money'}, and the payback in years"
    yield Table(title, [*columns, Column("Payback", "number"), Column("Range")], costs)


def comparison_page(study: ChillerComparison) -> Page:
    base, sides = study.baseline, dict.fromkeys(option.vessel for option in study.options)
    cost = f", first cost {money(base.cost, base.currency)}" * (base.cost is not None)
    subtitle = (
        f"Against {base.evaporator.tube.name} and {base.condenser.tube.name}: {base.kw_per_ton:.4f} kW/ton, "
        f"{study.rating} {study.iplv:.2f} as a COP{cost}. Ranked by {study.ranked_by}."
    )
    failed = [f"{option.tube}: {option.error}" for option in study.options if option.error]
    own = {notice.code for notice in base.warnings}
    warned = [
        f"{option.tube} in the {option.vessel}: {', '.join(codes)}"
        for option in study.options
        if option.result and (codes := sorted({notice.code for notice in option.result.warnings} - own))
    ]
    blocks: list[Block] = [
        Lines("Reading the ranking", study.notes),
        Lines("Tubes with no design", failed, warning=True),
        Lines("Warnings that the spec's own chiller does not have", warned, warning=True),
    ]
    lead = [table for side in sides for table in _option_tables(study, side)]
    return Page(study.name or "Tube comparison", subtitle, blocks, lead=lead)
