"""Checks of condensing, against Kang et al. 2007, other tests of fins, and a textbook's use of Nusselt's theory."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from hxdesign import correlations as published
from hxdesign.correlations.condensation import condensate_reynolds
from hxdesign.solver.film import LEAST_FILM
from hxdesign.solver.march import surface_of
from hxdesign.tubes.condensing import open_share
from hxdesign.tubes.definition import Fins
from hxdesign.tubes.materials import MATERIALS
from hxdesign.validation.claims import (
    ABOVE_ONE,
    BELOW_ONE,
    BY_HAND,
    COMPUTED,
    DIAMETER,
    FITTED,
    MEASURED,
    OTHER_MODEL,
    PROPERTY,
    TREND,
    Check,
    Source,
    single_tube,
    state,
)

# Kang's fig. 7 gives each tube's h over Nusselt's.
_RATIOS = {"low-fin": (2.8, 3.4), "turbo-c-1": (3.5, 3.8), "turbo-c-2": (3.8, 4.0), "turbo-c-3": (3.6, 3.9)}
_OVER_LOW_FIN = {"turbo-c-1": 1.18, "turbo-c-2": 1.30, "turbo-c-3": 1.26}


class _Tube:
    """One of Kang's tubes at the tested state."""

    def __init__(self, name: str, method: str = "tube") -> None:
        self.case = single_tube("condenser", name, "R134a", 59.8, model__condensation=method)
        self.flux = np.geomspace(2e3, 2e5, 400)
        self.coefficient = surface_of(self.case).coefficient(self.flux, np.array(LEAST_FILM), None)
        self.reynolds = condensate_reynolds(self.flux, self.case.fluid, DIAMETER)

    def at(self, reynolds: float) -> float:
        """The coefficient at this Reynolds number of the condensate."""
        return float(np.interp(reynolds, self.reynolds, self.coefficient))

    def subcooling(self, reynolds: float) -> float:
        """How far the wall is under saturation at this Reynolds number."""
        return float(np.interp(reynolds, self.reynolds, self.flux / self.coefficient))

    def at_subcooling(self, subcooling: float) -> float:
        return float(np.interp(subcooling, self.flux / self.coefficient, self.coefficient))

    def over_nusselt(self, reynolds: float) -> float:
        plain = published.nusselt(self.subcooling(reynolds), self.case.fluid, DIAMETER)[0]
        return float(self.at(reynolds) / plain)


def kang() -> Iterator[Check]:
    check = Source("Kang")
    tested = state("R134a", 59.8)
    yield check(
        PROPERTY, "pressure at 59.8 °C, bar", 16.0, tested.pressure / 1e5, 0.02, "A misprint, or a gauge reading."
    )
    for reynolds, value in ((120, 7820), (330, 6380)):
        yield BY_HAND(
            COMPUTED,
            f"eq. 11, Turbo-C (2), Re {reynolds}, W/m²K",
            value,
            published.kang(reynolds, tested, DIAMETER, 1.03 / 0.61),
            0.005,
        )
    yield BY_HAND(
        COMPUTED,
        "eq. 2 over Petukhov at Re 20,000",
        2,
        published.kang_friction(2e4) / published.petukhov_friction(2e4),
        0.02,
    )
    default = {name: _Tube(name) for name in _RATIOS}
    at_kang_level = {name: _Tube(name, "kang") for name in _RATIOS}
    printed = {name: _Tube(name, "kang-published") for name in _RATIOS}
    two_levels = "One cause: Kang's fig. 7 and fig. 4 cannot both hold. We follow fig. 4, with a band to fig. 7."
    blind = "Eq. 11 knows only fin height over pitch, so it cannot tell a low fin from a Turbo-C fin."
    for name, span in _RATIOS.items():
        yield check(
            MEASURED,
            f"condensing h of {name} over Nusselt, fig. 7",
            span,
            default[name].over_nusselt(200),
            0.2,
            two_levels,
        )
        for reynolds in (120, 330):
            yield check(
                FITTED,
                f"{name} over Nusselt at Kang's level, Re {reynolds}",
                span,
                at_kang_level[name].over_nusselt(reynolds),
                0.05,
            )
        yield check(
            OTHER_MODEL,
            f"{name} over Nusselt by eq. 11 as printed, Re 200",
            span,
            printed[name].over_nusselt(200),
            0.05,
            blind,
        )
    subcooling = at_kang_level["low-fin"].subcooling(200)
    for name, ratio in _OVER_LOW_FIN.items():
        yield check(
            FITTED,
            f"{name} over low-fin at equal ΔT",
            ratio,
            default[name].at_subcooling(subcooling) / default["low-fin"].at_subcooling(subcooling),
            0.03,
        )
        bare = printed[name].at_subcooling(subcooling) / printed["low-fin"].at_subcooling(subcooling)
        yield check(OTHER_MODEL, f"{name} over low-fin by eq. 11 as printed", ratio, bare, 0.03, blind)
    best = default["turbo-c-2"]
    yield check(
        TREND, "Turbo-C's condensing h at a film Re of 330, over that at 120", BELOW_ONE, best.at(330) / best.at(120)
    )
    yield check(
        TREND,
        "gain over Nusselt at a high ΔT, over that at a low one",
        ABOVE_ONE,
        best.over_nusselt(330) / best.over_nusselt(120),
        0,
        "Beatty and Katz's h falls with ΔT almost as Nusselt's does.",
    )
    wall = best.case.tubes.wall_resistance * best.at(200)
    yield check(TREND, "turbo-c-2's wall resistance over that of its outside", (0, 0.02), wall, 0, two_levels)
    for name, ratio in (("turbo-c-1", 1.31), ("turbo-c-3", 1.83)):
        fins = at_kang_level[name].case.setup.tube.fins
        yield check(
            COMPUTED, f"fin height over pitch, {name}", ratio, fins.height / fins.pitch if fins else math.nan, 0.02
        )


def _on_fins(
    fluid: str, celsius: float, subcooling: float, outer: float, height: float, pitch: float, fill: float = 0.3
) -> float:
    """The coefficient of a copper tube with low fins, which fill the share `fill` of their pitch."""
    at = state(fluid, celsius)
    fins = Fins(height=height, pitch=pitch, thickness=fill * pitch)
    bare = published.beatty_katz(subcooling, at, outer, height, pitch, fill * pitch, MATERIALS["copper"].conductivity)
    return float(bare * open_share(fins, at, outer))


def other_fins() -> Iterator[Check]:
    """These are second-hand. Where an abstract is silent, a tube is 19.05 mm and fins fill 30 % of their pitch."""
    low = "Beatty and Katz leave out the drainage by surface tension, so we lie under the test."
    ours = _on_fins("R11", 35, 3, DIAMETER, 1.22e-3, 1 / 1417)
    yield Source("J. Heat Transfer 112, 229")(
        MEASURED,
        "condensing h of R11 on 1417 fins/m at a ΔT of 3 K, in kW/m²K (35 °C assumed)",
        16.5,
        ours / 1e3,
        0.2,
        low,
    )
    # Fins 1.32 mm high and half as thick as their 1 mm pitch have the area ratio. The fluid all but cancels.
    outer = DIAMETER + 2 * 1.32e-3
    ours = _on_fins("R11", 48, 10, outer, 1.32e-3, 1e-3, 0.5) * outer / DIAMETER
    yield Source("Marto et al.")(
        MEASURED,
        "condensing h on fins of 3.9 times the area, over a plain tube (R113, taken as R11)",
        7,
        ours / published.nusselt(10, state("R11", 48), DIAMETER),
        0.2,
        low,
    )
    ours = 7e3  # the flux is given, so the wall's subcooling is found by iteration
    for _ in range(10):
        ours = _on_fins("R600a", 39, 82e3 / ours, DIAMETER, 1.2e-3, 1 / 1260)
    yield Source("Sajjan et al.")(
        TREND,
        "condensing h of R600a on 1260 fins/m at 82 kW/m², in kW/m²K (1.2 mm fins assumed)",
        (6.8, math.inf),
        ours / 1e3,
    )


def textbook() -> Iterator[Check]:
    """The book takes properties at the film's temperature, hence the tolerance."""
    check = Source("Çengel 10.6, 10.7")
    case = single_tube("condenser", "smooth", "steam", 40, tube__outer_diameter=0.03, model__row_exponent=0.25)
    surface = surface_of(case)
    subcooling = 10
    film = np.array([LEAST_FILM])
    coefficients = []
    for _row in range(3):
        flux = np.array([1e5])
        for _ in range(40):
            flux = subcooling * surface.coefficient(flux, film, None)
        film = film + flux * math.pi * 0.03 / (2 * case.fluid.latent_heat)
        coefficients.append(flux / subcooling)
    yield check(COMPUTED, "steam 40 °C, wall 30 °C, one tube, W/m²K", 9295, coefficients[0], 0.06)
    yield check(COMPUTED, "steam 40 °C, wall 30 °C, mean of three rows, W/m²K", 7062, np.mean(coefficients), 0.06)
