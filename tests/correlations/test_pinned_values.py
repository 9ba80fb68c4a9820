"""Every correlation against its published equation, written out in scalar form, in each of its branches."""

import math

import fluids
import ht
import pytest
from scipy.integrate import quad

import hxdesign as hx
from hxdesign import correlations as law

GRAVITY, DIAMETER, BORE = 9.80665, 0.01905, 0.0147


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@pytest.fixture(params=[("R134a", 279.15), ("R290", 313.15)], ids=lambda pair: pair[0])
def fluid(request):
    return hx.saturation(*request.param)


def prandtl(fluid):
    return fluid.liquid_viscosity * fluid.liquid_heat_capacity / fluid.liquid_conductivity


def film_conductance(fluid):
    """k/(ν²/g)^(1/3)."""
    return fluid.liquid_conductivity * (GRAVITY * (fluid.liquid_density / fluid.liquid_viscosity) ** 2) ** (1 / 3)


def dittus_boelter(fluid, mass_flux):
    number = ht.turbulent_Dittus_Boelter(mass_flux * BORE / fluid.liquid_viscosity, prandtl(fluid))
    return number * fluid.liquid_conductivity / BORE


@pytest.mark.parametrize(("flux", "reynolds"), [(15e3, 300), (60e3, 1800)])
def test_jin_and_zhao(fluid, flux, reynolds):
    """Jin et al. 2019: eq. 12 and 13, and table 1."""
    film, number = reynolds * fluid.liquid_viscosity / 4, prandtl(fluid)
    boiling = flux * DIAMETER / (fluid.latent_heat * film)
    weber = film**2 / (math.pi**2 * (fluid.liquid_density - fluid.vapour_density) * DIAMETER * fluid.surface_tension)
    for correlation, nusselt in [
        (law.jin_wet, 23.3 * reynolds**0.8174 * boiling**0.6331 / number**0.0864),
        (law.jin_partial_dryout, 11.7 * reynolds**0.8931 * boiling**0.5278 / number**0.0287),
        (law.zhao_wet, 3.58e-9 * reynolds**2.89 * boiling**0.37 * number**0.2 / weber**1.13),
        (law.zhao_partial_dryout, 4.64e-3 * reynolds**1.51 * boiling**0.43 * number**0.15 / weber**0.45),
    ]:
        assert correlation(flux, reynolds, fluid, DIAMETER) == exactly(nusselt * fluid.liquid_conductivity / DIAMETER)


@pytest.mark.parametrize("reynolds", [20, 1500])
@pytest.mark.parametrize(("row", "constant"), [({"top_row": True}, 0.008), ({}, 0.010)])
def test_fujita_and_tsutsui(fluid, reynolds, row, constant):
    nusselt = math.sqrt(reynolds ** (-2 / 3) + constant * reynolds**0.3 * prandtl(fluid) ** 0.25)
    assert law.fujita_tsutsui(reynolds, fluid, **row) == exactly(nusselt * film_conductance(fluid))


def test_lin(fluid):
    evaporated = 3e4 * DIAMETER / (fluid.liquid_viscosity * fluid.latent_heat)
    assert law.lin_threshold(3e4, fluid, DIAMETER) == exactly(938 * (1 - math.exp(-0.055 * evaporated)))
    assert law.lin_threshold(1e8, fluid, DIAMETER) == exactly(938)


def test_holdup_is_nusselts_film_round_the_tube(fluid):
    at_side = (3 * fluid.liquid_viscosity * 0.05 / (fluid.liquid_density**2 * GRAVITY)) ** (1 / 3)
    section = DIAMETER * quad(lambda angle: at_side / math.sin(angle) ** (1 / 3), 0, math.pi)[0]
    held = law.film_holdup(4 * 0.05 / fluid.liquid_viscosity, fluid, DIAMETER)
    assert held == pytest.approx(fluid.liquid_density * section, rel=2e-5)  # the integral is kept to five figures


def test_hu_and_jacobi(fluid):
    galileo = fluid.liquid_density * fluid.surface_tension**3 / (GRAVITY * fluid.liquid_viscosity**4)
    expected = [0.074 * galileo**0.302, 0.096 * galileo**0.301, 1.414 * galileo**0.233, 1.448 * galileo**0.236]
    assert law.hu_jacobi_transitions(fluid).tolist() == exactly(expected)
    assert law.FLOW_MODES == ("droplet", "droplet-column", "column", "column-sheet", "sheet")


def test_yung_deflects_a_drop_just_past_the_next_tube(fluid):
    drop = 3 * math.sqrt(fluid.surface_tension / (fluid.liquid_density * GRAVITY))
    # The path leaves the bottom of a tube, 1.3 − 0.5 diameters over the next one's centre, and grazes that tube.
    slope = math.tan(math.asin(0.5 / 0.8))
    # Its drag, with a coefficient of 1, over its weight is that slope.
    weight, frontal_area = fluid.liquid_density * GRAVITY * math.pi / 6 * drop**3, math.pi / 4 * drop**2
    expected = math.sqrt(slope * weight / (frontal_area * fluid.vapour_density / 2))
    assert law.yung_deflection_velocity(fluid, 1.3) == exactly(expected)


def test_nusselt(fluid):
    densities = fluid.liquid_density * (fluid.liquid_density - fluid.vapour_density)
    group = densities * GRAVITY * fluid.latent_heat * fluid.liquid_conductivity**3 / fluid.liquid_viscosity
    expected = 0.728 * (group / (DIAMETER * 4)) ** 0.25
    assert law.nusselt(4, fluid, DIAMETER) == exactly(expected)
    assert law.nusselt_at_flux(4 * expected, fluid, DIAMETER) == exactly(expected)


def test_kang(fluid):
    """Kang et al. 2007: eq. 2, 7 and 11."""
    omega = GRAVITY * DIAMETER**3 * (fluid.liquid_density / fluid.liquid_viscosity) ** 2
    nusselt = 0.148 / 200**0.201 * prandtl(fluid) ** 1.461 * omega**0.063 * 1.69**0.179
    assert law.kang(200, fluid, DIAMETER, 1.69) == exactly(nusselt * film_conductance(fluid))
    assert law.kang_friction(2e4) == exactly(96 / 2e4**0.76)


@pytest.mark.parametrize("metal", [360, 17])
def test_beatty_and_katz(fluid, metal):
    height, pitch, thickness, subcooling = 1.4e-3, 1e-3, 0.3e-3, 3
    root = DIAMETER - 2 * height
    group = fluid.liquid_density**2 * GRAVITY * fluid.latent_heat * fluid.liquid_conductivity**3
    drainage = 0.689 * (group / (fluid.liquid_viscosity * subcooling)) ** 0.25
    on_flank = 1.30 * drainage / (math.pi * (DIAMETER**2 - root**2) / (4 * DIAMETER)) ** 0.25
    # Schmidt: η = tanh(m·r·φ)/(m·r·φ), with the tip folded into the fin's radius.
    radii = (DIAMETER + thickness) / root
    number = math.sqrt(2 * on_flank / (metal * thickness)) * root / 2 * (radii - 1) * (1 + 0.35 * math.log(radii))
    flanks = math.pi / 2 * (DIAMETER**2 - root**2) * on_flank * math.tanh(number) / number
    between = math.pi * root * (pitch - thickness) * drainage / root**0.25
    assert law.beatty_katz(subcooling, fluid, DIAMETER, height, pitch, thickness, metal) == exactly(
        (flanks + between) / (math.pi * DIAMETER * pitch)
    )


@pytest.mark.parametrize(("rise", "angle"), [(0.25, 120), (0.5, 90), (0.75, 60), (1.5, 0)])
def test_honda(fluid, rise, angle):
    """Liquid climbs 2σ/(ρ·g·b) in a gap; `rise` is that height in diameters, from the bottom of the tube."""
    gap = 2 * fluid.surface_tension / (fluid.liquid_density * GRAVITY * rise * DIAMETER)
    assert law.honda_flooding_angle(fluid, gap, DIAMETER) == exactly(angle)


def test_jung(fluid):
    """Ubara et al. 2021: eq. 6 to 8."""
    reduced, conductivity = fluid.pressure / fluid.critical_pressure, fluid.liquid_conductivity
    bubble = 0.511 * math.sqrt(2 * fluid.surface_tension / GRAVITY / (fluid.liquid_density - fluid.vapour_density))
    exponent = 0.855 * (fluid.vapour_density / fluid.liquid_density) ** 0.309 / reduced**0.437
    nusselt = 10 * (3e4 * bubble / (conductivity * fluid.temperature)) ** exponent * reduced**0.1
    nusselt /= (1 - fluid.temperature / fluid.critical_temperature) ** 1.4 * prandtl(fluid) ** 0.25
    assert law.jung(3e4, fluid) == exactly(nusselt * conductivity / bubble)


@pytest.mark.parametrize("roughness", [0.3e-6, 4e-6])
def test_cooper_on_a_rough_surface(fluid, roughness):
    expected = ht.Cooper(float(fluid.pressure), fluid.critical_pressure, 1000 * fluid.molar_mass, q=3e4, Rp=roughness)
    assert law.cooper(3e4, fluid, roughness) == exactly(expected)


@pytest.mark.parametrize(("rayleigh", "nusselt"), [(1e4, 0.48 * 10), (1e9, 0.125 * 1000)])
def test_morgan(fluid, rayleigh, nusselt):
    viscosity = fluid.liquid_viscosity / fluid.liquid_density
    superheat = rayleigh * viscosity**2 / (prandtl(fluid) * GRAVITY * fluid.expansion_coefficient * DIAMETER**3)
    expected = nusselt * fluid.liquid_conductivity / DIAMETER
    assert law.morgan_natural_convection(expected * superheat, fluid, DIAMETER) == exactly(expected)


def test_ubara(fluid):
    """Ubara et al. 2021: eq. 4 and 5."""
    capillary = 2 * fluid.surface_tension * fluid.temperature / (fluid.vapour_density * fluid.latent_heat)
    gradient = 5e4 / fluid.liquid_conductivity
    superheat = capillary / 0.4e-6 + gradient * 0.4e-6
    assert law.ubara_onset_superheat(5e4, 0.4e-6, fluid) == exactly(superheat)
    assert law.ubara_cavity_radius(5e4, superheat, fluid) == exactly(0.4e-6)
    # The sum of the two terms is least where they are equal, and no cavity boils under that.
    least = 2 * math.sqrt(capillary * gradient)
    assert law.ubara_cavity_radius(5e4, 0.999 * least, fluid) == math.inf
    assert law.ubara_cavity_radius(5e4, 1.001 * least, fluid) < math.sqrt(capillary / gradient)


@pytest.mark.parametrize(("mass_flux", "stratified"), [(30, True), (300, False)])
@pytest.mark.parametrize(("quality", "boiling", "nucleate"), [(0.05, 1e-3, True), (0.8, 1e-4, False)])
@pytest.mark.parametrize("factor", [(), (1.63,)])
def test_kandlikar(fluid, mass_flux, stratified, quality, boiling, nucleate, factor):
    convection = (1 / quality - 1) ** 0.8 * math.sqrt(fluid.vapour_density / fluid.liquid_density)
    froude = mass_flux**2 / (fluid.liquid_density**2 * GRAVITY * BORE)
    assert (froude < 0.04) == stratified
    by_nucleation, by_convection = (
        first * convection**second * (25 * froude) ** (0.3 * stratified) + third * boiling**0.7 * math.prod(factor)
        for first, second, third in [(0.6683, -0.2, 1058), (1.136, -0.9, 667.2)]
    )
    assert (by_nucleation > by_convection) == nucleate
    assert law.kandlikar(boiling * mass_flux * fluid.latent_heat, mass_flux, quality, fluid, BORE, *factor) == exactly(
        max(by_nucleation, by_convection) * dittus_boelter(fluid, mass_flux * (1 - quality))
    )


@pytest.mark.parametrize(("mass_flux", "annular"), [(50, False), (900, True)])
@pytest.mark.parametrize(("kind", "constant"), [({}, 2.6), ({"hydrocarbon": True}, 1.6)])
def test_cavallini(fluid, mass_flux, annular, kind, constant):
    quality, subcooling = 0.6, 4
    liquid, vapour, thinning = (
        fluid.liquid_density,
        fluid.vapour_density,
        fluid.vapour_viscosity / fluid.liquid_viscosity,
    )
    martinelli = fluids.Lockhart_Martinelli_Xtt(quality, liquid, vapour, fluid.liquid_viscosity, fluid.vapour_viscosity)
    velocity = quality * mass_flux / math.sqrt(GRAVITY * BORE * vapour * (liquid - vapour))
    transition = (((4.3 * martinelli**1.111 + 1) / 7.5) ** 3 + 1 / constant**3) ** (-1 / 3)
    assert (velocity > transition) == annular
    alone = dittus_boelter(fluid, mass_flux)
    properties = (liquid / vapour) ** 0.3685 / thinning**0.2363 * (1 - thinning) ** 2.144 / prandtl(fluid) ** 0.1
    expected = alone * (1 + 1.128 * quality**0.817 * properties)
    if not annular:
        group = fluid.liquid_conductivity**3 * liquid * (liquid - vapour) * GRAVITY * fluid.latent_heat
        film = 0.725 * (group / (fluid.liquid_viscosity * BORE * subcooling)) ** 0.25
        stratified = film / (1 + 0.741 * (1 / quality - 1) ** 0.3321) + (1 - quality**0.087) * alone
        expected = (expected * (transition / velocity) ** 0.8 - stratified) * velocity / transition + stratified
    assert law.cavallini(subcooling, mass_flux, quality, fluid, BORE, **kind) == exactly(expected)


def petukhov(reynolds):
    """Darcy's factor, where Ma et al. 2019 give Fanning's."""
    return (0.79 * math.log(reynolds) - 1.64) ** -2


@pytest.mark.parametrize("reynolds", [1000, 2650, 20_000])
def test_muller_steinhagen_and_heck_with_laminar_transitional_and_turbulent_liquid(fluid, reynolds):
    # 2650 is half way across the transition.
    friction = {1000: 0.064, 2650: (64 / 2300 + petukhov(3000)) / 2, 20_000: petukhov(20_000)}[reynolds]
    mass_flux = reynolds * fluid.liquid_viscosity / BORE
    liquid = friction * mass_flux**2 / (2 * fluid.liquid_density * BORE)
    vapour = petukhov(mass_flux * BORE / fluid.vapour_viscosity) * mass_flux**2 / (2 * fluid.vapour_density * BORE)
    expected = (liquid + 2 * (vapour - liquid) * 0.4) * 0.6 ** (1 / 3) + vapour * 0.4**3
    assert law.muller_steinhagen_heck(mass_flux, 0.4, fluid, BORE) == exactly(expected)


@pytest.mark.parametrize(("reynolds", "height", "angle"), [(6e3, 0.001, 10), (5e4, 0.025, 40)])
def test_smooth_and_ribbed_bores(reynolds, height, angle):
    assert law.petukhov_friction(reynolds) == exactly(petukhov(reynolds))
    ribs = 2.64 * reynolds**0.036 * height**0.212 / 0.3**0.21 * (angle / 90) ** 0.29 / 7**0.024
    assert law.ravigururajan_bergles(reynolds, 7, height, 0.3, angle) == exactly((1 + ribs**7) ** (1 / 7))
    fanning = 0.108 / reynolds**0.283 * 30**0.221 * height**0.785 * angle**0.78
    assert law.webb_friction(reynolds, 30, height, angle) == exactly(4 * fanning)


@pytest.mark.parametrize(
    ("name", "ranges"),
    [
        ("jin_wet", {"film_reynolds": (392, 3500), "boiling_number": (0.00516, 0.33), "prandtl": (1.77, 4.46)}),
        (
            "jin_partial_dryout",
            {"film_reynolds": (195, 833), "boiling_number": (0.022, 0.356), "prandtl": (1.77, 4.46)},
        ),
        ("zhao_wet", {"film_reynolds": (250, 2697), "boiling_number": (0.0052, 0.2588), "prandtl": (3.56, 3.83)}),
        (
            "zhao_partial_dryout",
            {"film_reynolds": (255, 1495), "boiling_number": (0.0042, 0.214), "prandtl": (3.4, 4.25)},
        ),
        ("kang", {"film_reynolds": (120, 330), "fin_ratio": (1.31, 1.83)}),
        ("jung", {"heat_flux": (10e3, 80e3)}),
        ("gnielinski", {"reynolds": (3000, 5e6), "prandtl": (0.5, 2000)}),
    ],
)
def test_the_ranges_that_the_papers_print(name, ranges):
    assert dict(getattr(law, name).ranges) == ranges


@pytest.mark.parametrize("quality", [0, 1, 1.01])
def test_a_quality_lies_between_liquid_and_vapour(fluid, quality):
    with pytest.raises(hx.InputError, match="quality"):
        law.shah(200, quality, fluid, BORE)
