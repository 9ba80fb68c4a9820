"""The pages of a sensitivity study, and of a lone vessel's part load."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table, warnings_block
from hxdesign.report.pages.sweep import differ
from hxdesign.spec.chiller import ChillerSpec, key_kind
from hxdesign.spec.model import Spec
from hxdesign.units.display import mark
from hxdesign.units.kinds import duty_kind

if TYPE_CHECKING:
    from hxdesign.studies.part_load_results import PartLoad
    from hxdesign.studies.sensitivity import Sensitivity

_MEASURES = {
    "area": "area",
    "cost": "money",
    "approach": "temperature difference",
    "power": "electric power",
    "cop": "number",
    "capacity": "capacity",
}
FEED_TITLES = {"fixed": "Fixed feed (a pump)", "follows": "Feed that follows the load", None: "Operating points"}


def measure_kind(measure: str, spec: Spec | ChillerSpec) -> str:
    return _MEASURES.get(measure) or duty_kind(spec.kind)


def sensitivity_page(study: Sensitivity) -> Page:
    kind = measure_kind(study.output, study.spec)
    output = study.output.replace("cop", "COP")

    def at(key: str, value: float) -> str:
        return mark(value, key_kind(key) or "number")

    steps = {"K": mark(1, "temperature difference"), "%": "1 %"}
    elasticities = [
        [each.input, at(each.input, each.value), f"{each.elasticity:+z.3f} % per {steps[each.per]}"]
        for each in study.elasticities
    ]
    indices: list[list[Cell]] = [
        [
            each.input,
            f"{at(each.input, each.low)} to {at(each.input, each.high)}",
            each.output_at_low,
            each.output_at_high,
            f"{each.first_order:z.2f}",
            f"{each.total_order:z.2f}",
        ]
        for each in study.sobol
    ]
    notes = [
        "First is the share of the variance that an input causes alone, and Total the share with its interactions.",
        f"Inputs are uniform over their ranges{', which are assumptions' if study.ranges_assumed else ''}. "
        f"With {study.samples} samples, an index is good to about {1 / math.sqrt(study.samples):.2f}.",
        "The tube count is held, and the area moves with the length."
        if study.output == "area"
        else "The geometry, water flow and feed are held.",
    ]
    blocks: list[Block] = [
        Table("Elasticities", [Column("Input"), Column("Value"), Column(f"Change in {output}")], elasticities),
        Table(
            "Sobol indices",
            [
                Column("Input"),
                Column("Range"),
                Column("At low", kind),
                Column("At high", kind),
                Column("First"),
                Column("Total"),
            ],
            indices,
        ),
        Lines("Notes", notes),
    ]
    subtitle = f"What moves the {output} of {mark(study.value, kind)}. Evidence: {study.evidence}."
    return Page(study.name or "Sensitivity", subtitle, blocks, [warnings_block(study.warnings)])


def conditions_table(points: Sequence[Any]) -> Table:
    """The other spec keys that some of a part-load study's points state."""
    keys = list(dict.fromkeys(key for point in points for key in point.conditions))
    columns = []
    for key in keys:
        # A value that is not of the key's own kind, such as a charge in per cent, is text that has its unit.
        has_numbers = any(isinstance(point.conditions.get(key), float) for point in points)
        label = key.replace(".", " ").replace("_", " ").capitalize()
        columns.append(Column(label, key_kind(key) if has_numbers else None))
    rows = [[point.load, *(point.conditions.get(key) for key in keys)] for point in points] if keys else []
    return Table("Other conditions, where they are not the spec's", [Column("Load", "fraction", 3), *columns], rows)


def part_load_page(study: PartLoad) -> Page:
    columns = {
        "load": Column("Load", "fraction", 3),
        "duty_W": Column("Duty", duty_kind(study.kind), 3),
        "inlet_temperature_K": Column("In", "temperature"),
        "outlet_temperature_K": Column("Out", "temperature"),
        "saturation_temperature_K": Column("Sat.", "temperature"),
        "approach_K": Column("Approach", "temperature difference", 3),
        "u_W_m2K": Column("U", "coefficient", detail=bool(study.dryout_starts)),
    }
    if differ([point.flow_kg_s for point in study.points]):
        columns["volume_flow_m3_s"] = Column("Flow", "volume flow")
    if study.dryout_starts:
        columns |= {
            "feed_kg_s": Column("Feed", "mass flow", 3),
            "wetting_margin": Column("Margin", "fraction", 3),
            "dryout_fraction": Column("Dryout", "fraction", 3),
        }
    columns["evidence"] = Column("Evidence", detail=bool(study.dryout_starts))
    blocks: list[Block] = [
        Table(
            title,
            list(columns.values()),
            [[getattr(point, name) for name in columns] for point in study.points if point.feed == feed],
        )
        for feed, title in FEED_TITLES.items()
    ]
    notes = [
        f"{FEED_TITLES[feed]}: no dryout down to 5 % load."
        for feed, load in study.dryout_starts.items()
        if load is None
    ]
    if study.dryout_starts:
        notes.append(
            "Margin is the least film flow over its dryout threshold; Dryout is the share of the area under it."
        )
    notes += study.notes
    remarks = []
    for point in study.points:
        where = mark(point.load, "fraction")
        if point.feed:
            where += f", {point.feed}"
        outcome = point.error or ", ".join((point.evidence or "", *point.warnings))
        remarks.append(f"{where}: {outcome}")
    # Every kind of feed is run at the same conditions, so the points of the first kind show them all.
    blocks.append(conditions_table([point for point in study.points if point.feed == study.points[0].feed]))
    blocks += [warnings_block(study.warnings), Lines("Notes", notes)]
    subtitle = f"One {study.kind} at part load; full load is {mark(study.full_duty_W, duty_kind(study.kind))}."
    return Page(study.name or "Part load", subtitle, blocks, [Lines("Evidence and warnings by point", remarks)])
