"""The warnings of a sealed machine that holds too little refrigerant, or too much."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from hxdesign._arrays import Array, Values
from hxdesign.checks.finding import Finding
from hxdesign.units.display import mark

# The design's charge is at the knee of its curve, where any less costs. So we advise this many times as much.
ADVISED = 1.05
# A charge earns a warning under the first of these shares of the design's, and over the second. They are our choice.
_LOW = 0.99
_HIGH = 1.15


def charge_findings(charge: Array, design_charge: Values, cost: Callable[[int], str]) -> Iterator[Finding]:
    """`cost` gives a sentence that sets one point's performance beside that with the design's charge."""
    share = charge / design_charge

    def stated(index: int) -> str:
        percentage = mark(round(share[index], 3), "fraction")
        return f"The charge of {mark(charge[index], 'mass')} is {percentage} of the design's"

    def advised(index: int) -> str:
        return mark(ADVISED * charge[index] / share[index], "mass")

    yield Finding(
        "low-charge",
        share < _LOW,
        lambda index: (
            f"{stated(index)}, which lowers the pool. {cost(index)} A real machine may lose less, since froth wets "
            f"some tubes above the level. We advise {advised(index)}."
        ),
    )
    yield Finding(
        "high-charge",
        share > _HIGH,
        lambda index: (
            f"{stated(index)}, where we advise {advised(index)}. {cost(index)} A high level may also send liquid to "
            "the compressor, which is not modelled."
        ),
    )
