"""The correlations against other libraries and hand calculations."""

import doctest
import math

import fluids
import ht
import numpy as np
import pytest

import hxdesign as hx
from hxdesign import correlations as law
from hxdesign.correlations import condensation, falling_film, in_tube, pool_boiling, single_phase
from hxdesign.fluids import refrigerants

BORE = 0.0147
SECTION = math.pi / 4 * BORE**2


def properties(name, temperature):
    state = hx.saturation(name, temperature)
    names = {"rhol": "liquid_density", "rhog": "vapour_density", "mul": "liquid_viscosity", "kl": "liquid_conductivity"}
    names |= {"Cpl": "liquid_heat_capacity", "P": "pressure", "Pc": "critical_pressure"}
    return state, {short: float(getattr(state, long)) for short, long in names.items()}


@pytest.mark.parametrize("module", [condensation, falling_film, in_tube, pool_boiling, single_phase, refrigerants])
def test_worked_examples(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


def test_help_shows_the_source_and_the_ranges():
    assert "Jin et al. 2019" in law.jin_wet.__doc__
    assert "film_reynolds: 392 to 3500" in law.jin_wet.__doc__


@pytest.mark.parametrize(("reynolds", "prandtl"), [(3500, 40), (25e3, 9), (2e5, 3)])
def test_single_phase_against_ht(reynolds, prandtl):
    friction = law.petukhov_friction(reynolds)
    assert friction == pytest.approx(fluids.friction_factor(reynolds), rel=0.05)
    assert law.gnielinski(reynolds, prandtl, friction) == pytest.approx(
        ht.turbulent_Gnielinski(reynolds, prandtl, friction)
    )
    assert law.hausen(1500, prandtl, 0.005) == pytest.approx(ht.laminar_entry_thermal_Hausen(1500, prandtl, 1, 0.005))


def test_gnielinski_is_never_negative():
    assert law.gnielinski(500, 50, 0.1) == 0


@pytest.mark.parametrize("fluid", ["R134a", "R410A"])
@pytest.mark.parametrize(("mass_flux", "quality"), [(60, 0.2), (150, 0.5), (400, 0.85)])
def test_in_tube_methods_against_ht_and_fluids(fluid, mass_flux, quality):
    state, p = properties(fluid, 279.15)
    flow, molar = mass_flux * SECTION, 1000 * state.molar_mass
    # ht takes the wall's superheat; this is the flux at which Cooper's term has that superheat.
    flux = 4 * ht.Cooper(p["P"], p["Pc"], molar, Te=4)
    assert law.liu_winterton(flux, mass_flux, quality, state, BORE) == pytest.approx(
        ht.Liu_Winterton(flow, quality, BORE, MW=molar, Te=4, **p)
    )
    shah = ht.Shah(flow, quality, BORE, **{key: value for key, value in p.items() if key != "rhog"})
    assert law.shah(mass_flux, quality, state, BORE) == pytest.approx(shah)
    theirs = fluids.Muller_Steinhagen_Heck(
        flow, quality, p["rhol"], p["rhog"], p["mul"], float(state.vapour_viscosity), BORE
    )
    assert law.muller_steinhagen_heck(mass_flux, quality, state, BORE) == pytest.approx(theirs, rel=0.02)
    void = fluids.Zivi(quality, p["rhol"], p["rhog"])
    assert in_tube.void_fraction(quality, state) == pytest.approx(void)
    gained = fluids.two_phase_dP_acceleration(
        flow, BORE, 0.1, quality, fluids.Zivi(0.1, p["rhol"], p["rhog"]), void, p["rhol"], p["rhog"]
    )
    assert in_tube.momentum_flux(mass_flux, quality, state) - in_tube.momentum_flux(
        mass_flux, 0.1, state
    ) == pytest.approx(gained)


def test_pool_boiling_against_ht():
    state, p = properties("R134a", 280)
    assert law.cooper(3e4, state) == pytest.approx(ht.Cooper(p["P"], p["Pc"], 1000 * state.molar_mass, q=3e4))
    theirs = ht.Zuber(float(state.surface_tension), float(state.latent_heat), p["rhol"], p["rhog"], K=math.pi / 24)
    assert law.zuber_critical_flux(state) == pytest.approx(theirs)


@pytest.mark.parametrize("flux", [10, 2000])
def test_natural_convection_against_ht(flux):
    state, p = properties("R134a", 280)
    ours = law.morgan_natural_convection(flux, state, 0.019)
    grashof = fluids.Grashof(
        0.019, float(state.expansion_coefficient), flux / ours, 0, nu=float(state.kinematic_viscosity)
    )
    assert ours * 0.019 / p["kl"] == pytest.approx(
        ht.Nu_horizontal_cylinder_Morgan(float(state.prandtl), grashof), rel=0.01
    )  # ht writes 1/3 as 0.333


def test_kandlikar_by_hand():
    # R134a at 6 °C from Jin's table 2; G 200, x 0.5, 20 kW/m². h_l = 0.023 × 5952^0.8 × 3.753^0.4 × 6.079 = 248.3,
    # Co = 0.1179, Bo^0.7 = 0.004997, and the convective branch gives 1.136 × 6.849 + 667.2 × 0.004997 × 1.63 = 13.21.
    assert law.kandlikar(2e4, 200, 0.5, hx.saturation("R134a", 279.15), BORE, 1.63) == pytest.approx(
        248.3 * 13.21, rel=0.005
    )


def test_cavallini_by_hand_and_across_its_transition():
    # R134a at 45 °C from Ma's table 2, with μ_v 12.64 µPa·s and Pr 3.192; G 600, x 0.5: h_LO = 1172, and the bracket is
    # 1 + 1.128 × 0.5676 × 2.989 × 1.798 × 0.8295 × 0.8904 = 3.541.
    state = hx.saturation("R134a", 318.15)
    assert law.cavallini(5, 600, 0.5, state, BORE) == pytest.approx(1172 * 3.541, rel=0.01)
    curve = law.cavallini(5, np.linspace(50, 600, 500), 0.5, state, BORE)
    assert np.abs(np.diff(np.log(curve))).max() < 0.01
    assert law.cavallini(2, 100, 0.5, state, BORE) > law.cavallini(8, 100, 0.5, state, BORE)


def test_beatty_katz_loses_with_a_poor_fin_and_becomes_a_plain_tube_with_none():
    state, fins = hx.saturation("R134a", 313.15), (1.42e-3, 0.98e-3, 0.3e-3)
    assert law.beatty_katz(5, state, 0.019, *fins, 17) < 0.6 * law.beatty_katz(5, state, 0.019, *fins, 390)
    buoyancy = (1 - state.vapour_density / state.liquid_density) ** 0.25
    plain = law.nusselt(5, state, 0.019) * 0.689 / 0.728 / buoyancy
    assert law.beatty_katz(5, state, 0.019, 1e-9, 1e-3, 1e-9, 390) == pytest.approx(plain, rel=1e-3)


@pytest.mark.parametrize("exponent", [0.04, 1 / 6, 0.25])
def test_inundation_gives_the_classical_mean(exponent):
    """N tubes at one wall temperature condense N^(1-n) times what one does."""
    count = np.arange(1, 30)
    above, total = (count - 1.0) ** (1 - exponent), count ** (1 - exponent)
    assert condensation.own_condensate(above, total - above, exponent) == pytest.approx(1)


def test_flow_modes_and_holdup_by_hand():
    state = hx.saturation("R134a", 279.15)
    galileo = 1274.7 * 0.010592**3 / (246.97e-6**4 * 9.80665)
    transitions = law.hu_jacobi_transitions(state)
    assert transitions[[0, 3]] == pytest.approx([0.074 * galileo**0.302, 1.448 * galileo**0.236], rel=0.005)
    assert (np.diff(transitions) > 0).all()
    angle = (np.arange(200_000) + 0.5) * math.pi / 200_000
    thickness = (3 * 246.97e-6 * 0.05 / (1274.7**2 * 9.80665 * np.sin(angle))) ** (1 / 3)
    assert law.film_holdup(4 * 0.05 / 246.97e-6, state, 0.019) == pytest.approx(
        1274.7 * math.pi * 0.019 * thickness.mean(), rel=0.002
    )


def test_onset_of_boiling_and_its_inverse_agree():
    state = hx.saturation("R1233zd(E)", 293.15)
    assert law.ubara_cavity_radius(2e4, law.ubara_onset_superheat(2e4, 0.5e-6, state), state) == pytest.approx(0.5e-6)
    assert law.ubara_cavity_radius(2e4, 0.01, state) == math.inf


@pytest.mark.parametrize("flux", [-1, 0, math.nan, math.inf, [1e4, -1]])
def test_impossible_input_is_refused(flux):
    with pytest.raises(hx.InputError, match="heat_flux"):
        law.jin_wet(flux, 650, hx.saturation("R134a", 280), 0.019)


def test_correlations_take_arrays_and_carry_their_source():
    assert law.jung([[1e4], [2e4]], hx.saturation("R134a", np.array([275, 280, 285]))).shape == (2, 3)
    assert all(getattr(law, name).source for name in law.__all__ if name != "FLOW_MODES")
    assert law.kang.ranges["film_reynolds"] == (120, 330)
