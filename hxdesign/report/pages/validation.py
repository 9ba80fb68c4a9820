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
    "bundle": "One whole condenser, with an unknown bore",
    "trend": "Measured trends and bounds, which are easier to meet",
    "fitted": "Fitted: a constant of ours was set from these, so agreement proves little",
    "other model": "Other models and printed equations, which design results do not use",
    "computed": "Computed: these check our arithmetic, not the physics",
    "property": "Fluid properties",
}
# Measured once on the log, which is not ours to ship.
_WHOLE_CONDENSER = (
    "Uncalibrated, over the 28 steady plateaus of RP-1043's fault-free run, the condensing temperature is missed by "
    "0.30 K rms at our level with a smooth bore and 1.0 K with ribs; at Kang's level by 1.1 and 0.39 K."
)


def _published(check: Check) -> str:
    low, high = check.published_low, check.published_high
    if high is None or low == 0:
        return f"over {low:g}" if high is None else f"under {high:g}"
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def validation_page(validation: Validation) -> Page:
    reasons = list(dict.fromkeys(check.reason for check in validation.rows if check.reason))
    columns = [
        Column("Source"),
        Column("Quantity"),
        Column("Published"),
        Column("Ours", "number"),
        Column("Off", "fraction"),
    ]
    columns += [Column("Allowed", "fraction", detail=True), Column("Verdict")]
    blocks: list[Block] = [Lines("What this does not show", [validation.caveat], warning=True)]
    for group, title in _GROUPS.items():
        rows: list[list[Cell]] = [
            [
                c.source,
                c.quantity,
                _published(c),
                c.ours,
                c.deviation,
                c.tolerance,
                c.verdict + (f" ({reasons.index(c.reason) + 1})" if c.reason else ""),
            ]
            for c in validation.rows
            if c.group == group
        ]
        blocks.append(Table(title, columns, rows))
        if group == "bundle":
            blocks.append(Lines("The same condenser, over its whole log", [_WHOLE_CONDENSER]))
    blocks.append(Lines("Why rows disagree", [f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]))
    measured = [check for check in validation.rows if check.group == "measurement"]
    errors = [abs(check.deviation) for check in measured]
    headline = (
        f"Of {len(measured)} independent measurements, {sum(check.verdict == 'agrees' for check in measured)} agree "
        f"with ours; the median error is {100 * statistics.median(errors):.0f} %."
    )
    return Page("Validation", headline, blocks)
