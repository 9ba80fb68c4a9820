"""The validation table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from hxdesign import correlations as published
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.rating.rate import rate
from hxdesign.results.record import Record
from hxdesign.spec.loading import load_spec
from hxdesign.validation import boiling, condensing, in_tube, properties
from hxdesign.validation.claims import BUNDLE, BY_HAND, COMPUTED, PROPERTY, Check, Source, state

CAVEAT = (
    "No whole falling-film bundle has been checked against measurements, and the one whole machine did worse "
    "than we predict. The other figures are for a single tube or a "
    "single row, and come from a paper's text or tables, not from its data points. The tolerances are ours."
)


@dataclass(frozen=True)
class Validation(Record):
    """Published figures beside ours, as `validate` returns them.

    Attributes
    ----------
    caveat : str
        What the checks do not show.
    rows : tuple of Check
        One check for each figure.

    Examples
    --------
    >>> import hxdesign as hx
    >>> sorted({row.basis for row in hx.validate().rows})
    ['computed', 'fitted', 'independent']
    """

    caveat: str
    rows: tuple[Check, ...]


def validate() -> Validation:
    """Compute every published figure that hxdesign can reproduce, and set it beside the published value.

    Returns
    -------
    Validation
        The checks. Only those in the group "measurement" are measured figures that no constant was set from.

    Examples
    --------
    >>> import hxdesign as hx
    >>> measured = [row for row in hx.validate().rows if row.group == "measurement"]
    >>> print(sum(row.verdict == "agrees" for row in measured), "of", len(measured), "agree")
    7 of 17 agree
    """
    rows = (
        *boiling.jin(),
        *boiling.ubara(),
        *boiling.enhanced(),
        *condensing.kang(),
        *condensing.other_fins(),
        *in_tube.ma(),
        *condensing.textbook(),
        *_whole_condenser(),
        *_ribs(),
        *_newer_fluids(),
        *_bundles(),
        *properties.checks(),
    )
    return Validation(CAVEAT, rows)


def _ribs() -> Iterator[Check]:
    height = 0.33 / 15.54
    gain = published.ravigururajan_bergles(25e3, 5, height, math.pi / 45, 45)
    yield BY_HAND(COMPUTED, "ribs: h over smooth, Re 25,000, Pr 5", 2.31, gain, 0.005)
    friction = published.webb_friction(25e3, 45, height, 45) / published.petukhov_friction(25e3)
    yield BY_HAND(COMPUTED, "ribs: friction over smooth", 2.18, friction, 0.005)


def _newer_fluids() -> Iterator[Check]:
    tension = 1e3 * state("R1233zd(E)", 20).surface_tension
    yield Source("Kondou")(COMPUTED, "σ of R1233zd(E) at 20 °C, mN/m", 15.15, tension, 0.002)
    maker = Source("maker's figure, second-hand")
    yield maker(PROPERTY, "R515B 0 °C: ρ_l, kg/m³", 1258.4, state("R515B", 0).liquid_density, 0.005)
    yield maker(PROPERTY, "R515B critical temperature, K", 381.85, refrigerant("R515B").critical_temperature, 0.005)
    yield maker(PROPERTY, "R513A critical temperature, K", 369.65, refrigerant("R513A").critical_temperature, 0.005)


def _whole_condenser() -> Iterator[Check]:
    """RP-1043's dimensions are second-hand, from a published model of it. Two passes and Turbo-C are assumed."""
    check = Source("ASHRAE RP-1043 (Comstock and Braun)")
    data = {
        "kind": "condenser",
        "duty": "240 kW",
        "refrigerant": {"fluid": "R134a"},
        "water": {"inlet_temperature": "24 degC", "flow": 16.8},
        "bundle": {"shape": "round", "tube_count": 164, "passes": 2, "length": "8 ft", "shell_diameter": 0.3776},
    }
    for method, level in (("tube", "our curve for fins"), ("kang", "Kang's lower curve")):
        for inside in ("smooth", "ribbed"):
            tube = {"type": "turbo-c", "inside": inside, "inner_diameter": "15.54 mm"}
            result = rate(load_spec(data | {"tube": tube, "model": {"condensation": method}}))
            conductance = result.duty_W / result.lmtd_K / 1e3
            reason = "The bore is probably ribbed, and then Kang's lower curve fits and ours is too high."
            yield check(BUNDLE, f"UA at 240 kW, {level}, {inside} bore, kW/K", 71, conductance, 0.2, reason)


def _bundles() -> Iterator[Check]:
    """Whole bundles of smooth tubes are checked against a separate, scalar solution of the same model."""
    tube = {"type": "smooth", "outer_diameter": "19.05 mm", "inner_diameter": "17.19 mm", "conductivity": "390 W/m/K"}
    for label, kind, saturation, feed, inlet, flow, rows, duty in (
        ("20 × 20 evaporator fed 12 kg/s", "evaporator", 4, 12, 12, 50, 20, 743.6),
        ("20 × 20 evaporator fed 5 kg/s", "evaporator", 4, 5, 12, 50, 20, 615.9),
        ("16 × 20 condenser", "condenser", 38, None, 30, 60, 16, 545.4),
    ):
        data = {
            "kind": kind,
            "refrigerant": {"fluid": "R134a", "saturation_temperature": f"{saturation} degC", "feed_flow": feed},
            "water": {"inlet_temperature": f"{inlet} degC", "flow": flow, "fouling": 0},
            "tube": tube,
            "model": {"threshold_reynolds": 650} if feed else {},
            "bundle": {"rows": rows, "columns": 20, "passes": 2, "length": 4},
        }
        yield Source("our scalar solution")(COMPUTED, f"{label}, kW", duty, rate(load_spec(data)).duty_W / 1e3, 0.015)
