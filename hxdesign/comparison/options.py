"""What `compare` returns, for a lone vessel and for a chiller. Attribute names are the JSON keys."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hxdesign._arguments import path_of
from hxdesign._atomic import write_atomically
from hxdesign.comparison.curves import DutyCurves
from hxdesign.comparison.plan import as_csv, plan_for
from hxdesign.errors import refuse
from hxdesign.operating.rate import design_approaches
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span
from hxdesign.results.record import Notice, Record, plain
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec
from hxdesign.units.display import Display

if TYPE_CHECKING:
    import pandas as pd

_GEOMETRY = (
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
_UNITS = {"area": "_m2", "cost": "", "duty": "_W", "approach": "_K"}


@dataclass(frozen=True)
class Gain:
    """The share of the spec's own tube's overall resistance that another tube saves in each part. A loss is under 0."""

    outside: float
    """The refrigerant's side, with any area that is dry or drowned."""
    bore: float
    """The water's film and the fouling. Ribs, the bore's width and the water's speed all count here."""
    wall: float


def gain_of(design: Result, own: Result) -> Gain:
    before, after = _parts(own), _parts(design)
    return Gain(**{part: (before[part] - after[part]) * own.u_W_m2K for part in before})


def _parts(design: Result) -> dict[str, float]:
    parts = design.resistances
    return {
        "outside": parts.refrigerant_m2K_W,
        "bore": parts.water_m2K_W + parts.fouling_m2K_W,
        "wall": parts.wall_m2K_W,
    }


@dataclass(frozen=True)
class BreakEven:
    """What a single tube must reach in a test to tie with the spec's own, at that design's flux and temperature."""

    coefficient_W_m2K: float
    heat_flux_W_m2: float
    saturation_temperature_K: float
    believed_W_m2K: float
    """What we take the tube's coefficient to be there now."""


@dataclass(frozen=True, kw_only=True)
class Standing:
    """How a tube stands among the others in its vessel. The spec's own tube has None for each comparison with it."""

    group: str = "no-design"
    """It is ranked, unpriced, stand-in, breaks-limit or no-design, and the groups are listed in that order."""
    chance_best: float | None = None
    """Only the first group competes to be the best, so its chances add up to 1, and any other tube's is 0."""
    chance_better: float | None = None
    """The chance of beating the spec's own tube."""
    compared_on: str | None = None
    """The figure on which it is set against that tube. It is the ranked one, unless one of the two lacks a price."""
    change: float | None = None
    """That figure over the own tube's, less 1."""
    change_range: Span | None = None
    """A tenth of the cases lie under this range, and a tenth over it."""
    break_even_factor: float | None = None
    """The factor on its refrigerant-side coefficient at which it would tie. It is None if none up to 100 does."""
    break_even: BreakEven | None = None
    gain: Gain | None = None
    nearest: Result | None = field(default=None, repr=False)
    """Where it has no design, this one comes nearest to meeting the limits."""
    _template: str = field(default="", repr=False, compare=False)
    """The error, before its units are chosen."""


@dataclass(frozen=True)
class Option(Standing):
    """One tube in a lone vessel: its result, or the reason that it has none."""

    tube: str
    result: Result | None = None
    error: str | None = None
    note: str | None = None
    overlaps: tuple[str, ...] = ()
    """The tubes whose band overlaps this one's, when each is doubted alone."""
    stand_in: bool = False
    """Whether it has no figures of its own for this duty."""
    flips: tuple[str, ...] = ()
    """The sources that, each alone and inside its band, would put the next tube ahead of this one."""
    break_even_price: float | None = None
    """At this price for each metre, it would cost what the cheapest tube does."""
    is_own: bool = False


@dataclass(frozen=True)
class ChillerOption(Standing):
    """One tube in one of a chiller's vessels.

    A change is from the spec's own chiller. A tenth of the cases lie under its range, and a tenth over it.
    """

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
    """The IPLV is a COP."""
    cost_change: float | None = None
    yearly_saving: float | None = None
    """It is on the compressor and the pumps."""
    payback_years: float | None = None
    """It is simple. It is 0 if the tube costs no more and saves, and None if it never pays or has no price."""
    payback_range_years: Span | None = None
    life_cycle_cost_change: float | None = None
    result: ChillerResult | None = field(default=None, repr=False)
    error: str | None = None
    life_cycle_cost_change_range: Span | None = None


@dataclass(frozen=True, kw_only=True)
class AnyComparison(Record):
    """What the comparisons of a vessel and of a chiller share."""

    verdict: str = ""
    curves: tuple[DutyCurves, ...] = field(default=(), repr=False)
    _to_test: tuple[tuple[Spec | ChillerSpec, str], ...] = field(default=(), repr=False, compare=False)
    """Each vessel that a test plan is for, with the built machine that it is in."""

    def to_dict(self) -> dict[str, Any]:
        """Give the comparison as the JSON that ``--json`` prints.

        Returns
        -------
        dict
            Plain data in SI. Each of its "options" has its whole "result" or else its "error".

        Examples
        --------
        >>> import hxdesign as hx
        >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["smooth"], same_geometry=True)
        >>> [option["group"] for option in comparison.to_dict()["options"]]
        ['ranked', 'ranked']
        """
        data = _with_whole_results(super().to_dict(), self)
        data["options"] = [_as_json(*pair) for pair in zip(data["options"], vars(self)["options"], strict=True)]
        # The curves are long, so they go last.
        data["curves"] = data.pop("curves")
        return data

    def test_plan(self, units: str = "si") -> str:
        """Give the points at which to test a tube for this design, as the text of a CSV file.

        They span the heat flux, the film and the saturation temperature that the spec's own design sees from full
        load to a quarter of it. `fit` reads the table once its column of coefficients is filled in.

        Parameters
        ----------
        units : {"si", "ip"}, default "si"
            The units of the columns, which their headers state.

        Returns
        -------
        str
            A header, and one line for each point.

        Raises
        ------
        InputError
            If no tube has a design, or the vessel is a tube in tube.
        SolveError
            If the design cannot run at a quarter of its load.

        Examples
        --------
        >>> import hxdesign as hx
        >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["low-fin"], same_geometry=True)
        >>> len(comparison.test_plan().splitlines())
        17
        """
        display = Display(units)
        if not self._to_test:
            raise refuse("needs a design, and no tube has one", "loosen the limits first", "--test-plan")
        return as_csv([point for built, side in self._to_test for point in plan_for(built, side)], display)

    def save_test_plan(self, path: str | Path, units: str = "si") -> None:
        """Write the table that `test_plan` gives.

        Parameters
        ----------
        path : str or pathlib.Path
            The CSV file to write. One that exists is replaced whole, or else not at all.
        units : {"si", "ip"}, default "si"
            The units of the columns.

        Raises
        ------
        InputError
            If there is no plan, or the file cannot be written.

        Examples
        --------
        >>> import hxdesign as hx
        >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["low-fin"], same_geometry=True)
        >>> comparison.save_test_plan("plan.csv", units="ip")
        """
        write_atomically(path_of(path), self.test_plan(units))


@dataclass(frozen=True)
class Comparison(AnyComparison):
    """Some tubes in one vessel, which `compare` returns.

    Attributes
    ----------
    verdict : str
        Which tube to buy and how sure that is, in a sentence or two.
    name : str
        The spec's name.
    ranked_by : str
        The figure that the tubes are ranked on: "area", "cost", "duty" or "approach".
    options : tuple of Option
        One for each tube, by `group` and then best first. Each has its `result` or its `error`, its `chance_best` and
        `chance_better` from 0 to 1, its `change`, `gain` and `break_even_factor` against the spec's own tube, and
        its `nearest` design if it has none. docs/comparing.md describes them all.
    notes : tuple of str
        What else a reader should know. The first says whether the bundle was held.
    spec : Spec
        The spec that was given.
    resized : bool
        Whether the bundle was sized again for each tube.
    curves : tuple of DutyCurves
        The tubes' coefficients in W/(m²·K) with their bands, and the range that the design runs in.
    """

    name: str
    ranked_by: str
    options: tuple[Option, ...]
    notes: tuple[str, ...]
    spec: Spec = field(repr=False)
    resized: bool = False

    def to_frame(self) -> pd.DataFrame:
        """Give the options as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each tube, in SI.

        Examples
        --------
        >>> import hxdesign as hx
        >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["smooth"], same_geometry=True)
        >>> comparison.to_frame()["chance_best"].tolist()
        [1.0, 0.0]
        """
        import pandas as pd

        return pd.DataFrame([self._row(option) for option in self.options])

    def _row(self, option: Option) -> dict[str, Any]:
        row: dict[str, Any] = {"tube": option.tube}
        if result := option.result:
            row |= {name: getattr(result.geometry, name) for name in _GEOMETRY}
            row |= {name: getattr(result, name) for name in ("duty_W", "approach_K", "u_W_m2K", "evidence")}
            _, low, high = with_band(result, self.ranked_by)
            row |= {
                "pressure_drop_Pa": result.water.pressure_drop_Pa,
                "feed_kg_s": result.refrigerant.feed_kg_s,
                f"{self.ranked_by}_low{_UNITS[self.ranked_by]}": low,
                f"{self.ranked_by}_high{_UNITS[self.ranked_by]}": high,
                "inside": result.tube.inside,
                "stand_in": option.stand_in,
                "break_even_price": option.break_even_price,
            }
        return row | {"error": option.error, "is_own": option.is_own} | dict(_standing_columns(option))


def with_band(result: Result, measure: str) -> tuple[float, float, float]:
    """The figure that tubes are ranked on, and its least and most over this one tube's bands."""
    trust = result.trust
    if measure == "approach":
        least, most = design_approaches(result)
        return result.approach_K, least, most
    if measure == "duty":
        low, high = trust.duty_range_W or (None, None)
        return result.duty_W, low or 0.0, high or math.inf
    # The range is of the area needed. What is built keeps the same spare on top of it, and its steel grows with it.
    low, high = trust.area_range_m2 or (None, None)
    value = result.geometry.area_m2 if measure == "area" else money.cost_of(result)
    scale = (1 + result.overdesign) * value / result.geometry.area_m2
    return value, (low or 0.0) * scale, (high or math.inf) * scale


@dataclass(frozen=True)
class ChillerComparison(AnyComparison):
    """Some tubes in one or both of a chiller's vessels, which `compare` returns.

    Attributes
    ----------
    verdict : str
        Which tube to buy for each vessel, and how sure that is.
    name : str
        The spec's name.
    kind : str
        It is "chiller".
    ranked_by : str
        The figure that the tubes are ranked on: "life-cycle", "cost", "area" or "efficiency". A vessel in which no
        other tube has a price is ranked without money, and each option's `compared_on` says so.
    rating : str or None
        What the part-load value is called: "IPLV" or "NPLV". It is None for a machine that makes hot water.
    iplv : float or None
        That value for the spec's own chiller, as a COP.
    baseline : ChillerResult
        The spec's own chiller.
    options : tuple of ChillerOption
        The evaporator's tubes and then the condenser's, each by `group` and then best first. Each has what a lone
        vessel's option has, and its changes in kW/ton, IPLV, first cost, yearly bill and life-cycle cost.
    notes : tuple of str
        What else a reader should know. The first says whether the bundles were held.
    spec : ChillerSpec
        The spec that was given, with any price for its own tubes.
    warnings : tuple of Notice
        The warnings that hold for every option.
    resized : bool
        Whether each tube's vessel was sized again.
    curves : tuple of DutyCurves
        For each vessel, the tubes' coefficients in W/(m²·K) with their bands, and the range that it runs in.
    """

    name: str
    kind: str
    ranked_by: str
    rating: str | None
    iplv: float | None
    baseline: ChillerResult = field(repr=False)
    options: tuple[ChillerOption, ...]
    notes: tuple[str, ...]
    spec: ChillerSpec = field(repr=False)
    warnings: tuple[Notice, ...] = ()
    resized: bool = False
    _rankings: tuple[tuple[str, str, str], ...] = field(default=(), repr=False, compare=False)
    """Each vessel, with the figure that it is ranked on and its own verdict."""

    def to_frame(self) -> pd.DataFrame:
        """Give the options as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each tube in each vessel, in SI.

        Examples
        --------
        >>> import hxdesign as hx
        >>> study = hx.compare(hx.load_spec("examples/built-chiller.yaml"), ["smooth"], vessel="condenser")
        >>> study.to_frame()["is_own"].tolist()
        [True, False]
        """
        import pandas as pd

        return pd.DataFrame([dict(_chiller_columns(option)) for option in self.options])


def _chiller_columns(option: ChillerOption) -> Iterator[tuple[str, Any]]:
    of_standing = {each.name for each in fields(Standing)}
    for name, value in vars(option).items():
        if name not in of_standing and name != "result":
            yield from _columns(name, value)
    for name in ("cop", "kw_per_ton", "cost"):
        yield name, getattr(option.result, name) if option.result else None
    yield from _standing_columns(option)


def _standing_columns(option: Standing) -> Iterator[tuple[str, Any]]:
    for name in ("group", "chance_best", "chance_better", "compared_on", "change", "change_range", "break_even_factor"):
        yield from _columns(name, getattr(option, name))
    yield "break_even_W_m2K", option.break_even.coefficient_W_m2K if option.break_even else None
    for part in fields(Gain):
        yield f"gain_{part.name}", getattr(option.gain, part.name) if option.gain else None


def _columns(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A field as one column, or a range as two."""
    if "_range" in name:
        low, high = value or (None, None)
        yield name.replace("range", "low"), low
        yield name.replace("range", "high"), high
    else:
        yield name, plain(value)


def _as_json(entry: dict[str, Any], option: Option | ChillerOption) -> dict[str, Any]:
    del entry["error" if option.result else "result"]
    return {"tube": option.tube} | _with_whole_results(entry, option)


def _with_whole_results(data: dict[str, Any], holder: object) -> dict[str, Any]:
    """A record's plain data, with each result that it holds as that result's own JSON."""
    return data | {name: value.to_dict() for name, value in vars(holder).items() if isinstance(value, Record)}
