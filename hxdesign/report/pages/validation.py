"""The validation table as a page."""

from __future__ import annotations

import statistics
from typing import TYPE_CHECKING

from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table

if TYPE_CHECKING:
    from hxdesign.validation.claims import Check
    from hxdesign.validation.table import Validation

_GROUPS = {
    "measurement": "Independent measurements: no constant of ours was set from these",
    "bundle": "The condenser of one whole machine",
    "trend": "Measured trends and bounds, which are easier to meet",
    "fitted": "Fitted: a constant of ours was set from these, so agreement proves little",
    "other model": "Other models and printed equations, which design results do not use",
    "computed": "Computed: these check our arithmetic, not the physics",
    "property": "Fluid properties",
}
# The groups that say how far results can be trusted. The manual leaves the others to the command.
_MAIN = ("measurement", "bundle", "trend")
_HOW_TO_READ = (
    "h is the refrigerant's coefficient. A quantity that is one thing over another is a ratio, and has no unit.",
    "Off is how far ours lies from the published figure, or from the nearer end of a published range. A row agrees if "
    "that is within what we allow. A number after the verdict points to the reason, at the end.",
)
# These figures were measured once on the log, which is not ours to ship.
_WHOLE_MACHINE = (
    "RP-1043's 90-ton chiller is the only whole machine that we have, and it did worse than we predict. Its tube "
    "counts and dimensions are second-hand, from a published model of it (mlab-upenn/chiller_model). Two passes, "
    "ribbed bores and the tubes' types are assumed.",
    "With no calibration, our condensing temperature is 1.0 K too low, and only 16 of the 34 steady plateaus of its "
    "fault-free run lie inside our range. Our evaporating temperature is 2.0 K too high, in scattered data.",
    "Its fouling and its charge are unknown, so no constant of ours was changed for it.",
)


# tests/benchmarks/catalogue_chillers.py gives these, on curves that are not ours to ship. A test holds them to it.
CATALOGUE = {
    "centrifugal": (95, "7, 25", "6, 16", "6, 23", "+46"),
    "centrifugal-vsd": (38, "16, 42", "10, 21", "5, 21", "+10"),
    "screw": (24, "5, 19", "5, 10", "1, 13", "+37"),
}
# Each pair is the share of points inside our range and its median width: of a COP, with a stated IPLV, and of an IPLV.
CATALOGUE_RANGES = {
    "centrifugal": ((80, 33), (82, 27), (80, 25)),
    "centrifugal-vsd": ((79, 79), (76, 62), (97, 58)),
    "screw": ((78, 23), (80, 19), (88, 17)),
}
_OF_THE_CATALOGUE = (
    "The curves are those of the CoolTools project, as EnergyPlus publishes them in Chillers.idf. They are "
    "regressions of machines of 1991 to 2001, and are weak at quarter load.",
    "Our compressors' constants were fitted to these same machines, so this is no independent test, and it says "
    "nothing of the tubes.",
    "Each machine is matched at its reference point, with approaches of 1.1 and 1.4 K and 3.3 K of subcooling. COP and "
    "capacity are then compared over a grid that spans the limits of its curves, and the IPLV at AHRI's four loads.",
    "The IPLV with no type is the median error with one efficiency at every point.",
    "The range is the compressor's part alone, and its width is the highest COP less the lowest, over ours. Its "
    "constants were chosen to hold four in five of these same points, so that is no independent test either.",
    "The variable-speed machine fits these curves worse with its speed loss than without: the error in COP would be "
    "12 and 31 %, and in the IPLV 7 and 22 %. We keep that loss because these curves multiply a function of load by "
    "one of lift, and so cannot show what logs of real machines do: low load at full lift is worse than full load.",
)


def _catalogue() -> list[Block]:
    heads: tuple[str, ...] = ("COP", "IPLV", "Most capacity", "IPLV with no type")
    columns = [Column("Compressor"), Column("Machines", "count"), *map(Column, heads)]
    title = "Our error against makers' curves of whole chillers: the median, and in brackets the 90th percentile"
    rows: list[list[Cell]] = []
    for family, (count, *spreads, untyped) in CATALOGUE.items():
        errors = ["{} % ({} %)".format(*spread.split(", ")) for spread in spreads]
        rows.append([family, count, *errors, f"{untyped} %"])
    heads = ("A COP", "A COP, with the IPLV stated", "The IPLV")
    inside: list[list[Cell]] = [
        [family, *(f"{share} % inside, {width} % wide" for share, width in pairs)]
        for family, pairs in CATALOGUE_RANGES.items()
    ]
    ranges = Table("How many of the makers' points lie in our range", [columns[0], *map(Column, heads)], inside)
    return [Table(title, columns, rows), ranges, Lines("About those curves", _OF_THE_CATALOGUE)]


def _published(check: Check) -> str:
    low, high = check.published_low, check.published_high
    if high is None:
        return f"over {low:g}"
    if low == 0:
        return f"under {high:g}"
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def _row(check: Check, reasons: list[str]) -> list[Cell]:
    verdict = check.verdict
    if check.reason:
        verdict += f" ({reasons.index(check.reason) + 1})"
    return [check.source, check.quantity, _published(check), check.ours, check.deviation, check.tolerance, verdict]


def _without_margins(table: Table) -> Table:
    """A trend is either met or not, so it needs no columns of how far it is off."""
    kept = [place for place, column in enumerate(table.columns) if column.label not in ("Off", "Allowed")]
    rows = [[row[place] for place in kept] for row in table.rows]
    return Table(table.title, [table.columns[place] for place in kept], rows)


def validation_page(validation: Validation) -> Page:
    by_group = {group: [check for check in validation.rows if check.group == group] for group in _GROUPS}
    # Reasons are numbered in the order in which the page first cites them, so those of the main groups come first.
    in_order = [check for checks in by_group.values() for check in checks]
    reasons = list(dict.fromkeys(check.reason for check in in_order if check.reason))
    columns = [
        Column("Source"),
        Column("Quantity"),
        Column("Published"),
        Column("Ours", "number"),
        Column("Off", "fraction"),
        Column("Allowed", "fraction", detail=True),
        Column("Verdict"),
    ]
    blocks: list[Block] = [Lines("What this does not show", [validation.caveat], warning=True)]
    blocks.append(Lines("How to read the tables", _HOW_TO_READ))
    appendix: list[Block] = []
    for group, title in _GROUPS.items():
        table = Table(title, columns, [_row(check, reasons) for check in by_group[group]])
        if group == "trend":
            table = _without_margins(table)
        if group in _MAIN:
            blocks.append(table)
        else:
            appendix.append(table)
        if group == "bundle":
            blocks += [Lines("The whole machine, over its log", _WHOLE_MACHINE), *_catalogue()]
    numbered = [f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]
    count = len({check.reason for check in validation.rows if check.reason and check.group in _MAIN})
    blocks.append(Lines("Why rows disagree", numbered[:count]))
    appendix.append(Lines("Why these rows disagree", numbered[count:]))
    measured = by_group["measurement"]
    errors = [abs(check.deviation) for check in measured]
    headline = (
        f"Of {len(measured)} independent measurements, {sum(check.verdict == 'agrees' for check in measured)} agree "
        f"with ours; the median error is {100 * statistics.median(errors):.0f} %."
    )
    return Page("Validation", headline, blocks, appendix)
