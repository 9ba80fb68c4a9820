"""The page of a comparison of tubes."""

from __future__ import annotations

from collections.abc import Iterator

from hxdesign.comparison.options import ChillerComparison, ChillerOption, Comparison, standing
from hxdesign.comparison.ranking import broken_limits
from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table, warnings_block
from hxdesign.report.pages.studies import measure_kind
from hxdesign.results.design import Span, water_loss
from hxdesign.results.money import currencies


def comparison_page(comparison: Comparison) -> Page:
    measure, kind = comparison.ranked_by, measure_kind(comparison.ranked_by, comparison.spec)
    ranking: list[list[Cell]] = []
    build: list[list[Cell]] = []
    lines, warnings = [], []
    for option in comparison.options:
        if not (result := option.result):
            ranking.append([option.tube, None, None, None, None, None, "no design"])
            lines.append(f"{option.tube}: {option._template or option.error}")
            continue
        geometry = result.geometry
        grade = "stand-in" if option.stand_in else result.evidence
        ranking.append([option.tube, *standing(result, measure), result.u_W_m2K, water_loss(result), grade])
        cost = None if geometry.cost is None else f"{geometry.cost:.0f} {geometry.currency}"
        build.append(
            [
                option.tube,
                geometry.tube_count,
                geometry.passes,
                geometry.length_m,
                geometry.metal_mass_kg,
                result.vessel.shell_inner_diameter_m if result.vessel else geometry.shell_diameter_m,
            ]
        )
        build[-1] += [result.refrigerant.feed_kg_s, cost, result.tube.inside]
        if result.warnings:
            warnings.append(f"{option.tube}: {', '.join(notice.code for notice in result.warnings)}")
    columns = [
        *(
            Column("Tube"),
            Column("Tubes", "count"),
            Column("Passes", "count"),
            Column("Length", "length", 3),
            Column("Metal", "mass", 3),
        ),
        *(Column("Shell", "diameter", 3), Column("Feed", "mass flow", 3), Column("Tube cost"), Column("Inside")),
    ]
    used = [place for place in range(len(columns)) if any(row[place] is not None for row in build)]
    heads = [Column("Tube"), Column(measure.capitalize(), kind), Column("Band from", kind, 3), Column("to", kind, 3)]
    heads += [Column("U", "coefficient"), Column("Δp", "pressure difference", 3), Column("Evidence")]
    own = [f"{option.tube} {option.note}." for option in comparison.options if option.note]
    blocks: list[Block] = [
        Table("What is built", [columns[place] for place in used], [[row[place] for place in used] for row in build]),
        *_prices(comparison),
        Lines("Warnings (size or rate one tube to read them)", warnings, warning=True),
    ]
    how = (
        "sized for one duty"
        if any(o.result and o.result.sizing for o in comparison.options) or measure == "area"
        else "rated in one bundle"
    )
    lead: list[Block] = [
        Table(f"Ranked by {measure}", heads, ranking),
        Lines("Reading the ranking", [*comparison.notes, *own]),
    ]
    lead.append(Lines("Tubes with no design", lines, warning=True))
    return Page(comparison.name or "Tube comparison", f"{len(comparison.options)} tubes, {how}.", blocks, lead=lead)


def _prices(comparison: Comparison) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for option in comparison.options:
        if option.result and (even := option.break_even_price) is not None:
            geometry = option.result.geometry
            metres = geometry.tube_count * geometry.length_m
            price = None if geometry.cost is None else geometry.cost / metres
            rows.append([option.tube, geometry.area_m2, price, even, even * metres / geometry.metal_mass_kg])
    currency = "".join(currencies([option.result for option in comparison.options if option.result]))
    columns = [Column("Price", "per length", 3), Column("Break-even", "per length", 3), Column("or", "per mass", 3)]
    title = "The price at which each ties with the cheapest" + f", in {currency}" * bool(currency)
    yield Table(title, [Column("Tube"), Column("Area", "area"), *columns], rows)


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
    bundles: list[list[Cell]] = []
    for option in (each for each in study.options if each.vessel == side and each.result):
        name, grade = (
            option.tube + " (own)" * option.is_own + " !" * bool(broken_limits(getattr(option.result, side))),
            "stand-in" if option.stand_in else option.evidence,
        )
        efficiency.append(
            [
                *(name, f"{option.kw_per_ton_change:+z.3f}", _between(option.kw_per_ton_change_range, "+z.3f")),
                *((f"{option.iplv_change:+z.2f}", _between(option.iplv_change_range, "+z.2f")) if study.rating else ()),
                *(water_loss(getattr(option.result, side)), grade),
            ]
        )
        design = getattr(option.result, side)
        size = [design.geometry.tube_count, design.geometry.length_m, design.geometry.area_m2, water_loss(design)]
        bundles += [[name, *size]] if study.resized else []
        if option.cost_change is not None:
            sums = (option.cost_change, option.yearly_saving, option.life_cycle_cost_change)
            costs.append([name, *sums, *_payback(option)])
    columns = [Column("Tube"), Column("Tubes", "count"), Column("Length", "length"), Column("Area", "area")]
    yield Table(f"In the {side}: the bundle", [*columns, Column("Δp", "pressure difference", 3)], bundles)
    changes = [Column("kW/ton", "number"), Column("Range")]
    changes += [Column(study.rating, "number"), Column("Range")] if study.rating else []
    yield Table(
        f"In the {side}: the change in efficiency",
        [Column("Tube"), *changes, Column("Δp", "pressure difference", 3, detail=True), Column("Evidence")],
        efficiency,
    )
    columns = [Column("Tube"), *(Column(label, "money") for label in ("First cost", "Yearly saving", "Life cycle"))]
    title = f"In the {side}: the change in {study.baseline.currency or 'money'}, and the payback in years"
    yield Table(title, [*columns, Column("Payback", "number"), Column("Range")], costs)


def chiller_comparison_page(study: ChillerComparison) -> Page:
    base, sides = study.baseline, dict.fromkeys(option.vessel for option in study.options)
    cost = "" if base.cost is None else f", first cost {base.cost:.0f} {base.currency or ''}".rstrip()
    rating = f", {study.rating} {study.iplv:.2f} as a COP" if study.rating else ""
    subtitle = (
        f"Against {base.evaporator.tube.name} and {base.condenser.tube.name}: {base.kw_per_ton:.4f} kW/ton"
        f"{rating}{cost}. Ranked by {study.ranked_by}."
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
    lead: list[Block] = [table for side in sides for table in _option_tables(study, side)]
    lead.append(warnings_block(study.warnings))
    return Page(study.name or "Tube comparison", subtitle, blocks, lead=lead)
