"""Checks of a tube in tube, against Ma et al. 2019. Their rig has 2 m of tube, between qualities of 0.2 and 0.8."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hxdesign import correlations as published
from hxdesign.tubes.bore import Bore
from hxdesign.validation.claims import (
    ABOVE_ONE,
    BELOW_ONE,
    COMPUTED,
    FITTED,
    OTHER_MODEL,
    TREND,
    Check,
    Source,
    single_tube,
    state,
)

# The rig's tube has this length and this wall, in metres.
_LENGTH = 2.0
_WALL = 0.6e-3


def _flux(fluid: str, celsius: float, mass_flux: float, outer: float) -> float:
    """The heat flux that changes the quality by 0.6 over the rig's length."""
    return float(mass_flux * (outer - 2 * _WALL) * state(fluid, celsius).latent_heat * 0.6 / (4 * _LENGTH))


def _bore(tube: str, fluid: str, celsius: float, diameter: float) -> Bore:
    """The refrigerant's side of a tube. The paper's cold tests evaporate, and its warm ones condense."""
    evaporating = celsius < 20
    case = single_tube("evaporator" if evaporating else "condenser", tube, fluid, celsius)
    return Bore(case.setup, evaporating, case.fluid, np.array(diameter), np.array(17.0))


def _mean(tube: str, fluid: str, celsius: float, mass_flux: float, outer: float = 0.01588) -> float:
    """The mean coefficient in the bore, over the rig's range of quality."""
    bore = _bore(tube, fluid, celsius, outer - 2 * _WALL)
    heat_flux = np.array(_flux(fluid, celsius, mass_flux, outer))
    quality = np.linspace(0.23, 0.77, 10)
    coefficient = np.full(10, 2000.0)
    for _ in range(20):
        coefficient = bore.coefficient(heat_flux, heat_flux / coefficient, np.array(float(mass_flux)), quality)
    return float(coefficient.mean())


def _gain(tube: str, fluid: str, celsius: float, mass_flux: float) -> float:
    """A tube's coefficient over a smooth one's, at the same flux and wall temperature, as its factor is applied."""
    heat_flux = np.array(2e4)
    wall_difference = np.array(8.0)
    quality = np.array(0.5)

    def coefficient(name: str) -> float:
        bore = _bore(name, fluid, celsius, 0.0147)
        return float(bore.coefficient(heat_flux, wall_difference, np.array(float(mass_flux)), quality)[0])

    return coefficient(tube) / coefficient("smooth")


def ma() -> Iterator[Check]:
    check = Source("Ma")
    for tube, fluid, celsius, mass_flux, gain in (
        ("1eht", "R410A", 45, 80, 1.95),
        ("1eht", "R410A", 45, 200, 1.64),
        ("3eht", "R410A", 45, 80, 1.57),
        ("3eht", "R410A", 45, 200, 1.42),
        ("1eht", "R134a", 6, 100, 1.4),
        ("1eht", "R410A", 6, 100, 1.2),
        ("3eht", "R134a", 6, 50, 1.05),
        ("3eht", "R134a", 6, 180, 1.2),
    ):
        duty = "evaporating" if celsius < 20 else "condensing"
        yield check(
            FITTED,
            f"{tube} over smooth, {fluid} {duty}, G {mass_flux}",
            gain,
            _gain(tube, fluid, celsius, mass_flux),
            0.005,
        )
    for tube, span in (("1eht", (1.64, 1.95)), ("3eht", (1.42, 1.57))):
        ratio = _mean(tube, "R134a", 45, 140) / _mean("smooth", "R134a", 45, 140)
        reason = "The gain also lowers the wall's subcooling, which raises Cavallini's film term."
        yield check(FITTED, f"{tube} over smooth at equal flux, condensing, G 140", span, ratio, 0.05, reason)
    for tube, gain in (("1eht", 2.03), ("3eht", 1.81)):
        case = single_tube("evaporator", tube, "R134a", 6, bundle=None, tube_in_tube={"circuits": 1, "length": _LENGTH})
        yield check(FITTED, f"{tube} over smooth, water in the annulus", gain, case.channel.heat_transfer_factor, 0.005)
    nusselt = published.gnielinski(2e4, 3.5, published.petukhov_friction(2e4))
    yield check(
        OTHER_MODEL,
        "Gnielinski over Dittus-Boelter (each ±5 % of the data)",
        1,
        nusselt / (0.023 * 2e4**0.8 * 3.5**0.4),
        0.1,
    )
    yield check(COMPUTED, "flux evaporating R134a at G 100, kW/m²", (9, 35), _flux("R134a", 6, 100, 0.01588) / 1e3)
    yield check(COMPUTED, "flux condensing R410A at G 140, kW/m²", (11, 29), _flux("R410A", 45, 140, 0.01588) / 1e3)
    yield from _trends(check)


def _trends(check: Source) -> Iterator[Check]:
    cold = _mean("smooth", "R410A", 6, 120)
    warm = _mean("smooth", "R410A", 45, 120)
    yield check(
        TREND,
        "evaporating h in a tube with R410A, over that with R134a",
        ABOVE_ONE,
        cold / _mean("smooth", "R134a", 6, 120),
    )
    yield check(
        TREND,
        "evaporating h in a tube at 180 kg/(m²·s), over that at 50",
        ABOVE_ONE,
        _mean("smooth", "R134a", 6, 180) / _mean("smooth", "R134a", 6, 50),
    )
    yield check(
        TREND,
        "condensing h in a tube at 200 kg/(m²·s), over that at 120",
        ABOVE_ONE,
        _mean("smooth", "R410A", 45, 200) / warm,
    )
    yield check(
        TREND,
        "condensing h in a tube at 45 °C, over that at 35 °C",
        BELOW_ONE,
        warm / _mean("smooth", "R410A", 35, 120),
    )
    reason = "Liu and Winterton's nucleate term grows with pressure, and outweighs the slower vapour."
    yield check(
        TREND,
        "evaporating h in a tube at 10 °C, over that at 6 °C",
        BELOW_ONE,
        _mean("smooth", "R410A", 10, 120) / cold,
        0,
        reason,
    )
    for duty, celsius, wide in (("evaporating", 6, cold), ("condensing", 45, warm)):
        narrow = _mean("smooth", "R410A", celsius, 120, 0.0127)
        reason = "At equal length and mass flux the narrow tube has a lower heat flux, and h falls with flux."
        yield check(
            TREND, f"{duty} h in a tube of 12.7 mm, over that in one of 15.88 mm", ABOVE_ONE, narrow / wide, 0, reason
        )
        yield check(
            FITTED,
            f"{duty} h, 12.7 mm smooth over 15.88 mm 1eht",
            BELOW_ONE,
            narrow / _mean("1eht", "R410A", celsius, 120),
        )
        yield check(
            FITTED,
            f"{duty} h, 1eht over 3eht",
            ABOVE_ONE,
            _mean("1eht", "R410A", celsius, 120) / _mean("3eht", "R410A", celsius, 120),
        )
