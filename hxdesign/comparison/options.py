"""What `compare` returns, for a lone vessel and for a chiller. Attribute names are the JSON keys."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hxdesign.operating.rate import design_approaches
from hxdesign.rating.batch import Batch
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span
from hxdesign.results.record import Notice, Record, plain
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Option:
    """One tube: its result, or the reason that it has none."""

    tube: str
    result: Result | None = None
    error: str | None = None
    note: str | None = None
    overlaps: tuple[str, ...] = ()
    """Tubes whose range overlaps this one's, so that their order is not established."""
    stand_in: bool = False
    """Whether it has no figures of its own for this duty."""
    flips: tuple[str, ...] = ()
    """Assumptions that, each alone and inside its band, would put the next tube ahead of this one."""
    break_even_price: float | None = None
    """Per metre, in the leader's currency: at this price it would cost what the cheapest tube does."""
    _template: str = field(default="", repr=False, compare=False)
    """The error, before its units are chosen."""
    _batch: Batch | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Comparison(Record):
    name: str
    ranked_by: str
    """area, cost, duty or approach."""
    options: tuple[Option, ...]
    """Best first. Stand-ins come after the others, and those that break a limit come last."""
    notes: tuple[str, ...]
    spec: Spec = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return with_results(super().to_dict(), self.options)

    def to_frame(self) -> pd.DataFrame:
        """One row for each tube, in SI."""
        import pandas as pd

        return pd.DataFrame([self._row(option) for option in self.options])

    def _row(self, option: Option) -> dict[str, Any]:
        row: dict[str, Any] = {"tube": option.tube}
        if result := option.result:
            geometry = (
                "tube_count",
                "rows",
                "columns",
                "passes",
                "length_m",
                "area_m2",
                "metal_mass_kg",
                "cost",
                "shell_diameter_m",
            )
            row |= {name: getattr(result.geometry, name) for name in geometry}
            row |= {name: getattr(result, name) for name in ("duty_W", "approach_K", "u_W_m2K", "evidence")}
            row |= {"pressure_drop_Pa": result.water.pressure_drop_Pa, "feed_kg_s": result.refrigerant.feed_kg_s}
            unit = {"area": "_m2", "cost": "", "duty": "_W", "approach": "_K"}[self.ranked_by]
            _, row[f"{self.ranked_by}_low{unit}"], row[f"{self.ranked_by}_high{unit}"] = standing(
                result, self.ranked_by
            )
            row |= {
                "inside": result.tube.inside,
                "stand_in": option.stand_in,
                "break_even_price": option.break_even_price,
            }
        return row | {"error": option.error}


def standing(result: Result, measure: str) -> tuple[float, float, float]:
    """The measure that tubes are ranked by, and its least and most over the tube's band."""
    trust = result.trust
    if measure == "approach":
        least, most = design_approaches(result)
        return result.approach_K, least, most
    if measure == "duty":
        low, high = trust.duty_range_W or (None, None)
        return result.duty_W, low or 0.0, high or math.inf
    # The range is of the area needed; what is built keeps the same spare on top of it.
    low, high = trust.area_range_m2 or (None, None)
    spare = 1 + result.overdesign
    value = result.geometry.area_m2 if measure == "area" else money.cost_of(result)
    scale = spare * value / result.geometry.area_m2  # the steel is taken to grow with the tubes
    return value, (low or 0.0) * scale, (high or math.inf) * scale


@dataclass(frozen=True)
class ChillerOption:
    """One tube in one vessel. A change is from the spec's own chiller, and its range is over this tube's bands."""

    vessel: str
    tube: str
    is_own: bool = False
    stand_in: bool = False
    evidence: str | None = None
    kw_per_ton_change: float | None = None
    kw_per_ton_change_range: Span | None = None
    iplv: float | None = None
    iplv_change: float | None = None
    iplv_change_range: Span | None = None
    """As a COP."""
    cost_change: float | None = None
    yearly_saving: float | None = None
    """On the compressor and the pumps."""
    payback_years: float | None = None
    """Simple. 0 where it costs no more and saves; None where it never pays, or has no price."""
    payback_range_years: Span | None = None
    """Also over the spread between compressors of its type."""
    life_cycle_cost_change: float | None = None
    result: ChillerResult | None = field(default=None, repr=False)
    error: str | None = None


@dataclass(frozen=True)
class ChillerComparison(Record):
    name: str
    kind: str
    ranked_by: str
    """life-cycle, cost, area or efficiency."""
    rating: str | None
    iplv: float | None
    """Both None for a machine that makes hot water."""
    baseline: ChillerResult = field(repr=False)
    options: tuple[ChillerOption, ...]
    """The evaporator's and then the condenser's; in each, best first, then stand-ins, then those that break a limit."""
    notes: tuple[str, ...]
    spec: ChillerSpec = field(repr=False)
    warnings: tuple[Notice, ...] = ()
    resized: bool = False

    def to_dict(self) -> dict[str, Any]:
        return with_results(super().to_dict(), self.options) | {"baseline": self.baseline.to_dict()}

    def to_frame(self) -> pd.DataFrame:
        """One row for each option, in SI."""
        import pandas as pd

        return pd.DataFrame([dict(_row(option)) for option in self.options])


def _row(option: ChillerOption) -> Iterator[tuple[str, Any]]:
    for name, value in vars(option).items():
        if "_range" in name:
            yield from zip((name.replace("range", end) for end in ("low", "high")), value or (None, None), strict=True)
        elif name != "result":
            yield name, plain(value)
    yield from ((name, option.result and getattr(option.result, name)) for name in ("cop", "kw_per_ton", "cost"))


def with_results(data: dict[str, Any], options: Sequence[Any]) -> dict[str, Any]:
    """A comparison's JSON, in which each option has its whole result or its error."""
    for option, record in zip(data["options"], options, strict=True):
        del option["error" if record.result else "result"]
        option |= {"result": record.result.to_dict()} if record.result else {}
    return data
