"""Checks of boiling, against Jin et al. 2019, Ubara et al. 2021, and some second-hand figures."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from hxdesign import correlations as published
from hxdesign._arrays import Values
from hxdesign.correlations.falling_film import weber_number
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.tubes.evaporating import THRESHOLD_VOLUME_FLOW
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
    boiling,
    pool,
    state,
    threshold_flow,
)


def _crossover(fluid: str) -> float:
    """The flux, kW/m², at which boiling overtakes the film alone, at Re 1000."""
    flux = np.geomspace(1e3, 1e5, 2000)
    at = state(fluid, 6)
    gain = published.jin_wet(flux, 1000, at, DIAMETER) / published.fujita_tsutsui(1000, at, top_row=True)
    return float(np.interp(1, gain, flux)) / 1000


def jin() -> Iterator[Check]:
    check = Source("Jin")
    r134a = state("R134a", 6)
    wet = partial(published.jin_wet, reynolds=650, fluid=r134a, diameter=DIAMETER)
    dry = partial(published.jin_partial_dryout, reynolds=650, fluid=r134a, diameter=DIAMETER)
    yield BY_HAND(COMPUTED, "eq. 12, R134a 6 °C, Re 650, 40 kW/m², W/m²K", 4460, wet(40e3), 0.005)
    yield BY_HAND(COMPUTED, "eq. 13, R134a 6 °C, Re 650, 40 kW/m², W/m²K", 5041, dry(40e3), 0.005)
    yield BY_HAND(COMPUTED, "eq. 13 over eq. 12 at Re 650, 10 kW/m²", 1.31, dry(10e3) / wet(10e3), 0.005)
    yield BY_HAND(COMPUTED, "eq. 12 at 2 kW/m², W/m²K", 669, wet(2e3), 0.005)
    yield BY_HAND(
        COMPUTED, "the film alone, top row, Re 650, W/m²K", 1720, boiling("smooth", "R134a", 6, 2e3, 650), 0.02
    )
    for name, law, exponent in (
        ("eq. 12", published.jin_wet, 0.1843),
        ("eq. 13", published.jin_partial_dryout, 0.3653),
        ("Zhao, wet", published.zhao_wet, 0.26),
        ("Zhao, dry", published.zhao_partial_dryout, 0.18),
    ):
        ours = math.log2(law(3e4, 1200, r134a, DIAMETER) / law(3e4, 600, r134a, DIAMETER))
        yield BY_HAND(COMPUTED, f"exponent of Γ in {name}", exponent, ours, 0.005)
    for reynolds, weber in ((255, 0.93), (2697, 99.58)):
        yield check(
            COMPUTED,
            f"Zhao's We × 10⁴ at Re {reynolds} (table 1)",
            weber,
            1e4 * weber_number(reynolds, r134a, DIAMETER),
            0.15,
        )
    for fluid, span in (("R134a", (600, 750)), ("R290", (600, 650)), ("R600a", (400, 400))):
        at = state(fluid, 6)
        yield check(
            FITTED, f"Re_thr of {fluid}", span, 4 * threshold_flow("smooth", fluid, 6, 3e4) / at.liquid_viscosity
        )
        yield check(
            FITTED,
            f"Re_thr of {fluid} by the volume-flow rule",
            span,
            4 * THRESHOLD_VOLUME_FLOW / at.kinematic_viscosity,
            0.08,
        )
    rise = threshold_flow("smooth", "R134a", 6, 6e4) / threshold_flow("smooth", "R134a", 6, 1e4)
    yield check(FITTED, "Re_thr of R134a, 60 over 10 kW/m²", 750 / 600, rise, 0.005)
    yield check(
        MEASURED, "flux at which a smooth tube's film starts to boil, R134a, kW/m²", 10, _crossover("R134a"), 0.3
    )
    reason = "Jin's equation for a wet film has no onset of boiling."
    quantity = "flux at which a smooth tube's film starts to boil, R600a, kW/m²"
    yield check(MEASURED, quantity, 20, _crossover("R600a"), 0.3, reason)
    reference = boiling("smooth", "R134a", 6, 40e3, 1000)
    yield check(
        TREND,
        "film's h with R290 over that with R134a, at Re 1000 and 40 kW/m²",
        ABOVE_ONE,
        boiling("smooth", "R290", 6, 40e3, 1000) / reference,
    )
    yield check(
        TREND,
        "film's h with R600a over that with R134a, at Re 1000 and 40 kW/m²",
        BELOW_ONE,
        boiling("smooth", "R600a", 6, 40e3, 1000) / reference,
    )
    for fluid in ("R290", "R600a"):
        ratio = boiling("smooth", fluid, 10, 40e3, 1000) / boiling("smooth", fluid, 6, 40e3, 1000)
        yield check(TREND, f"film's h with {fluid} at 10 °C, over that at 6 °C", ABOVE_ONE, ratio)
    ratio = boiling("smooth", "R134a", 6, 140e3, 1000) / boiling("smooth", "R134a", 6, 110e3, 1000)
    reason = "Dryout by high flux is not modelled on a smooth tube; a range warning starts at 110 kW/m²."
    yield check(TREND, "film's h with R134a at 140 kW/m², over that at 110", BELOW_ONE, ratio, 0, reason)
    near = (0.7, 1.3)
    over = (1.3, math.inf)
    for fluid, expected in {"R134a": near, "R1234ze(E)": near, "R290": over, "R600a": over, "R32": over}.items():
        zhao = boiling("smooth", fluid, 6, 40e3, 1000, model__film_evaporation="zhao")
        ratio = zhao / boiling("smooth", fluid, 6, 40e3, 1000)
        reason = "The paper compares Zhao with its data; we can compare only with eq. 12, which is itself ±30 %."
        yield check(OTHER_MODEL, f"Zhao over eq. 12, {fluid}, Re 1000, 40 kW/m²", expected, ratio, 0, reason)
    evaporated = 60e3 * math.pi * DIAMETER * 1.5 / r134a.latent_heat
    yield check(COMPUTED, "R134a evaporated at 60 kW/m², kg/s", 0.02866, evaporated, 0.05)


def enhanced() -> Iterator[Check]:
    """These figures are second-hand. Robinson and Thome's are of Turbo-BII HP."""
    check = Source("Robinson and Thome")
    for fluid, flux, value in (("R410A", 20, 23.3), ("R410A", 40, 22.3), ("R507A", 20, 21.7), ("R507A", 40, 20.8)):
        ours = pool("turbo-b", fluid, 4.7, flux * 1e3) / 1e3
        yield check(
            FITTED,
            f"turbo-b in a pool of {fluid}, {flux} kW/m², kW/m²K",
            value,
            ours,
            0.05,
            "One power serves both R410A and R507A.",
        )
    ratio = pool("turbo-b", "R134a", 4.4, 20e3) / pool("turbo-b", "R123", 4.4, 20e3)
    yield Source("four enhanced tubes")(FITTED, "h in a pool, R134a over R123", (2, 3), ratio, 0.005)
    for flux, share in ((20, 1.47), (55, 1.0)):
        ratio = boiling("turbo-b", "R134a", 4.4, flux * 1e3, 2000) / pool("turbo-b", "R134a", 4.4, flux * 1e3)
        reason = "We take the pool's curve for the film, which is conservative at a chiller's flux."
        yield Source("Roques")(
            MEASURED, f"turbo-b: h in a film over that in a pool, {flux} kW/m²", share, ratio, 0.2, reason
        )
    ratio = boiling("turbo-b", "ammonia", 5, 20e3, 1000) / boiling("smooth", "ammonia", 5, 20e3, 1000)
    reason = "That test was on stainless steel. We keep the gain, and the band reaches a smooth tube."
    yield Source("one test, second-hand")(
        MEASURED, "enhanced tube's h over a smooth one's, ammonia, 20 kW/m²", 1, ratio, 0.2, reason
    )
    with_oil = boiling("turbo-b", "R134a", 5, 20e3, 2000, refrigerant__oil=0.01)
    ratio = with_oil / boiling("turbo-b", "R134a", 5, 20e3, 2000)
    yield Source("Cremaschi et al.")(FITTED, "h with 1 % of oil, over none", (0.5, 0.9), ratio)


def ubara() -> Iterator[Check]:
    check = Source("Ubara")
    fluid = "R1233zd(E)"
    low = state(fluid, 20)
    r134a = state("R134a", 20)
    ratio: Values
    reynolds = float(4 * 0.033 / low.liquid_viscosity)
    yield Source("Lin's code")(
        COMPUTED, "Jung, R134a 280 K, 30 kW/m², W/m²K", 4516, published.jung(30e3, state("R134a", 6.85)), 0.005
    )
    yield check(
        MEASURED,
        "Jung's h with R134a over that with R1233zd(E), 30 kW/m²",
        2.5,
        published.jung(30e3, r134a) / published.jung(30e3, low),
        0.1,
    )
    yield check(PROPERTY, "ρ_v of R1233zd(E) over R134a", 0.22, low.vapour_density / r134a.vapour_density, 0.02)
    yield check(PROPERTY, "σ of R1233zd(E) over R134a", 1.74, low.surface_tension / r134a.surface_tension, 0.02)
    for name, at, superheat, radius, first_term, kelvins in (
        (fluid, low, 31.1, 0.26, 0.24, 0.98),
        ("R134a", r134a, 3.1, 0.35, 0.33, 0.23),
    ):
        ours = 1e6 * published.ubara_cavity_radius(1e-3, superheat, at)
        yield BY_HAND(COMPUTED, f"cavity by eq. 4's first term, {name}, µm", first_term, ours, 0.025)
        # The paper does not state the flux of this test; 30 kW/m² is assumed.
        yield check(
            OTHER_MODEL,
            f"first active cavity, {name}, µm",
            radius,
            1e6 * published.ubara_cavity_radius(30e3, superheat, at),
            0.1,
        )
        yield check(
            PROPERTY,
            f"K for 4 kPa, {name}",
            kelvins,
            refrigerant(name).temperature_at(at.pressure + 4e3) - 293.15,
            0.05,
        )
    for flux in (10, 40):
        ratio = published.jin_wet(flux * 1e3, reynolds, low, DIAMETER) / (1.35 * published.jung(flux * 1e3, low))
        yield check(
            MEASURED, f"Jin's wet film over Ubara's smooth tube, R1233zd(E), {flux} kW/m²", (0.8, 1.0), ratio, 0.01
        )
    ratio = pool("smooth", fluid, 20, 30e3) / published.jung(30e3, low)
    yield check(
        MEASURED,
        "smooth tube's h in a pool of R1233zd(E), over Jung's",
        1.35,
        ratio,
        0.1,
        "We take Jung as it is for a smooth tube, which is conservative.",
    )
    ratio = pool("smooth", fluid, 20, 30e3) / boiling("smooth", fluid, 20, 30e3, reynolds)
    yield check(
        TREND,
        "smooth tube's h in a pool over that in a film, R1233zd(E), 30 kW/m²",
        ABOVE_ONE,
        ratio,
        0,
        "We take Jung as it is for a smooth tube, which is conservative.",
    )
    ratio = boiling("smooth", "R134a", 20, 30e3, 1000) / boiling("smooth", fluid, 20, 30e3, reynolds)
    reason = "Jin's equation has no term for pressure, so it tells fluids apart far less than Ubara measured."
    yield check(MEASURED, "film's h with R134a over that with R1233zd(E), 30 kW/m²", 2.5, ratio, 0.3, reason)
    smooth = 1.35 * published.jung(30e3, low)
    coated = boiling("thermal-spray", fluid, 20, 30e3, reynolds)
    yield check(FITTED, "coated film over their smooth tube", 2.1, coated / smooth, 0.005)
    yield check(
        FITTED,
        "activated coated film over their smooth tube",
        4.8,
        boiling("thermal-spray", fluid, 20, 30e3, reynolds, tube__activated=True) / smooth,
        0.005,
    )
    yield check(FITTED, "coated pool over their smooth tube", 2, pool("thermal-spray", fluid, 20, 30e3) / smooth, 0.005)
    yield check(
        FITTED,
        "coated film over our smooth film, 30 kW/m²",
        (2.1, 4.8),
        coated / boiling("smooth", fluid, 20, 30e3, reynolds),
    )
    ratio = boiling("thermal-spray", "R134a", 20, 30e3, 1000) / boiling("smooth", "R134a", 20, 30e3, 1000)
    yield check(TREND, "coated tube's h over a smooth one's in a film, R134a, 30 kW/m²", (1, 5.2), ratio)
    yield check(
        FITTED,
        "smooth threshold Γ, kg/(m·s)",
        0.030,
        threshold_flow("smooth", fluid, 20, 33.4e3),
        0.02,
        "Our Re_thr of 400 comes from the paper's viscosity, which is under CoolProp's.",
    )
    for kilowatts, flow in ((33.4, 0.017), (50.1, 0.028)):
        threshold = threshold_flow("thermal-spray", fluid, 20, kilowatts * 1e3)
        yield check(FITTED, f"coated threshold Γ at {kilowatts} kW/m², kg/(m·s)", flow, threshold, 0.07)
    share = 50.1e3 * math.pi * DIAMETER / (2 * low.latent_heat) / 0.0085
    yield check(MEASURED, "share of a film of 0.0085 kg/(m·s) that 50.1 kW/m² evaporates", 1, share, 0.1)
    ratio = boiling("smooth", fluid, 20, 78.2e3, reynolds) / (1.35 * published.jung(78.2e3, low))
    yield check(TREND, "h of a film with dry patches over a wet one's, R1233zd(E), 78.2 kW/m²", BELOW_ONE, ratio)
