"""The rules for the outside of a tube, as docs/model.md and docs/tubes.md state them.

The correlations that they are built from are pinned in tests/correlations.
"""

import math

import numpy as np
import pytest
from cases import condenser
from scipy.optimize import minimize_scalar

import hxdesign as hx
from hxdesign import correlations as law
from hxdesign.solver.march import surface_of
from hxdesign.validation.claims import DIAMETER, boiling, pool, single_tube, state, threshold_flow

TURBO_C = ("turbo-c-1", "turbo-c-2", "turbo-c-3")
AT_5 = "fluid: R134a, saturation_temperature: 5 degC"
AT_40 = "fluid: R134a, saturation_temperature: 40 degC"
AT_650 = {"model__threshold_reynolds": 650}
FINS = "fins: {height: 1 mm, pitch: 0.8 mm, thickness: 0.3 mm}\n"


@pytest.fixture
def own_tube(tmp_path):
    def write(duty, curve, more="", head=""):
        path = tmp_path / f"own-{len(list(tmp_path.iterdir()))}.yaml"
        section = f"{duty}: {{curve: {{{curve}}}, evidence: {{source: made up}}, {more}}}\n"
        path.write_text(f"name: own\nouter_diameter: 19.05 mm\ninner_diameter: 15 mm\n{head}{section}")
        return path

    return write


def evaporating(tube, fluid="R134a", celsius=5, **values):
    return surface_of(single_tube("evaporator", tube, fluid, celsius, **values))


def threshold_reynolds(tube, fluid, flux, **values):
    return 4 * evaporating(tube, fluid, **values).threshold(np.array([flux]))[0] / state(fluid, 5).liquid_viscosity


def condensing(tube, fluid, celsius, flux, film=1e-30, **values):
    surface = surface_of(single_tube("condenser", tube, fluid, celsius, **values))
    return surface.coefficient(np.array([flux]), np.array([film]), None)[0]


def condensate_flux(reynolds, fluid):
    """The flux at which one tube condenses this Re."""
    return reynolds * fluid.liquid_viscosity / 4 * 2 * fluid.latent_heat / (math.pi * DIAMETER)


def open_share(fluid, gap):
    return min(1, law.honda_flooding_angle(fluid, gap, DIAMETER) / 120)


def test_other_fluids_dry_at_one_volume_flow():
    assert threshold_flow("smooth", "R32", 5, 3e4) == pytest.approx(3.3e-5 * state("R32", 5).liquid_density)


@pytest.mark.parametrize("tube", ["low-fin", "turbo-b", *TURBO_C])
def test_finned_tubes_dry_as_lin_found(tube):
    assert threshold_reynolds(tube, "R134a", 3e4) == pytest.approx(law.lin_threshold(3e4, state("R134a", 5), DIAMETER))


def test_the_coating_dries_under_a_multiple_of_what_it_evaporates():
    evaporated = 6e4 * math.pi * DIAMETER / (2 * state("R134a", 5).latent_heat)
    assert threshold_flow("thermal-spray", "R134a", 5, 6e4) == pytest.approx(3.5 * evaporated)
    assert threshold_flow("thermal-spray", "R134a", 5, 5e3) == pytest.approx(0.0085)


def test_a_threshold_from_the_spec_from_a_file_and_from_python(own_tube):
    given = {"model__threshold_reynolds": 300, "model__threshold_factor": 1.2}
    assert threshold_reynolds("turbo-b", "R134a", 3e4, **given) == pytest.approx(360)
    # The reference flux is 30 kW/m² if left out: 200 × (120/30)^0.5.
    tube = own_tube("boiling", "model: jung", "threshold: {model: reynolds, reynolds: 200, flux_exponent: 0.5}")
    assert threshold_reynolds(tube, "R134a", 12e4) == pytest.approx(400)
    surface = hx.CustomSurface(threshold=lambda flux, fluid, diameter: flux / 100)
    assert threshold_reynolds("smooth", "R134a", 3e4, tube__surface=surface) == pytest.approx(300)


@pytest.mark.parametrize(("tube", "factor"), [("smooth", 1), ("1eht", 1.2), ("3eht", 1.05)])
def test_the_regimes_of_a_plain_film(tube, factor):
    fluid, diameter = state("R134a", 5), hx.load_tube(tube).outer_diameter
    for flux, reynolds, expected in [
        (4e4, 1500, law.jin_wet(4e4, 1500, fluid, diameter)),
        (4e4, 600, law.jin_wet(4e4, 650, fluid, diameter)),  # the dry curve lies above this cap
        (4e4, 200, law.jin_partial_dryout(4e4, 200, fluid, diameter)),
        (500, 1500, law.fujita_tsutsui(1500, fluid, top_row=True)),
        (500, 325, law.fujita_tsutsui(650, fluid, top_row=True) / 2),
    ]:
        assert boiling(tube, "R134a", 5, flux, reynolds, **AT_650) == pytest.approx(factor * expected)


@pytest.mark.parametrize(
    ("method", "wet", "dry"),
    [("jin", law.jin_wet, law.jin_partial_dryout), ("zhao", law.zhao_wet, law.zhao_partial_dryout)],
)
def test_the_published_switch_has_no_cap_and_no_floor_and_is_spread_over_one_per_cent(method, wet, dry):
    fluid, middle = state("R134a", 5), 650 * math.exp(-0.005)
    for flux, reynolds, expected in [
        (500, 1500, wet(500, 1500, fluid, DIAMETER)),
        (4e4, 640, dry(4e4, 640, fluid, DIAMETER)),
        (4e4, middle, math.sqrt(wet(4e4, 650, fluid, DIAMETER) * dry(4e4, middle, fluid, DIAMETER))),
    ]:
        options = {"model__dryout": "published", "model__film_evaporation": method}
        ours = boiling("smooth", "R134a", 5, flux, reynolds, **options, **AT_650)
        assert ours == pytest.approx(expected)


@pytest.mark.parametrize("top", [None, np.array(False), np.array(True)])
def test_the_floor_by_row_and_its_least_value(top):
    fluid, surface = state("R134a", 5), evaporating("smooth", model__threshold_reynolds=10)
    least = minimize_scalar(lambda reynolds: law.fujita_tsutsui(reynolds, fluid, bool(top)), bounds=(50, 1000)).fun
    ours = surface.coefficient(np.array([100.0]), np.array([20, 1500]) * fluid.liquid_viscosity / 4, top)
    assert ours.tolist() == pytest.approx([least, law.fujita_tsutsui(1500, fluid, bool(top))])


@pytest.mark.parametrize(
    ("tube", "expected"),
    [("low-fin", 90.11 * 3e4**0.44), *((name, 30944 / 3e4**0.042) for name in ("turbo-b", *TURBO_C))],
)
def test_enhanced_curves_in_a_pool_wet_and_drying(tube, expected):
    threshold = law.lin_threshold(3e4, state("R134a", 4.4), DIAMETER)
    assert pool(tube, "R134a", 4.4, 3e4) == pytest.approx(expected)
    assert boiling(tube, "R134a", 4.4, 3e4, 2 * threshold) == pytest.approx(expected)
    assert boiling(tube, "R134a", 4.4, 3e4, 0.4 * threshold) == pytest.approx(0.4 * expected)


def test_turbo_b_follows_jung_under_its_lowest_flux():
    fluid = state("R134a", 4.4)
    expected = 30944 / 8e3**0.042 * law.jung(3e3, fluid) / law.jung(8e3, fluid)
    assert pool("turbo-b", "R134a", 4.4, 3e3) == pytest.approx(expected)


def test_a_curve_is_carried_downward_by_jungs_whole_ratio():
    ratio = law.jung(3e4, state("R1234ze(E)", 2)) / law.jung(3e4, state("R134a", 4.4))
    assert 1 / 3 < ratio < 1
    assert pool("low-fin", "R1234ze(E)", 2, 3e4) == pytest.approx(90.11 * 3e4**0.44 * ratio)


def test_jungs_exponent_is_capped_about_30_kW_m2():
    fluid = state("steam", 5)
    assert law.jung(6e4, fluid) > 2 * law.jung(3e4, fluid)
    nucleate, _ = evaporating("smooth", "steam").pool_branches(np.array([6e4]))
    assert nucleate[0] == pytest.approx(law.jung(3e4, fluid) * 2**0.95)


def test_the_coating_takes_ubaras_gains():
    """Its smooth tube measured 1.35 × Jung; the coating gave 2.1 to 4.8 times that in a film, and twice in a pool."""
    smooth = 1.35 * law.jung(3e4, state("R134a", 20))
    assert boiling("thermal-spray", "R134a", 20, 3e4, 1000) == pytest.approx(2.1 * smooth)
    assert boiling("thermal-spray", "R134a", 20, 3e4, 1000, tube__activated=True) == pytest.approx(4.8 * smooth)
    assert pool("thermal-spray", "R134a", 20, 3e4) == pytest.approx(2 * smooth)


def test_pools():
    fluid, cooper = state("R134a", 5), {"model__pool_boiling": "cooper"}
    for tube, values, flux, expected in [
        ("smooth", {}, 3e4, law.jung(3e4, fluid)),
        ("smooth", {}, 100, law.morgan_natural_convection(100, fluid, DIAMETER)),
        ("smooth", {"tube__outside_factor": 1.3}, 3e4, 1.3 * law.jung(3e4, fluid)),
        ("smooth", cooper, 3e4, law.cooper(3e4, fluid)),
        ("1eht", {}, 3e4, 1.2 * law.jung(3e4, fluid)),
        ("1eht", cooper, 3e4, 1.2 * law.cooper(3e4, fluid)),
        ("thermal-spray", cooper, 3e4, 2.7 * law.jung(3e4, fluid)),
        ("thermal-spray", {"refrigerant__oil": 0.02}, 3e4, 2.7 * law.jung(3e4, fluid) / (1 + 43 * 0.02)),
    ]:
        assert evaporating(tube, **values).pool(np.array([flux]))[0] == pytest.approx(expected), (tube, values)


def test_factors_on_a_film(own_tube):
    wet = law.jin_wet(4e4, 1500, state("R134a", 5), DIAMETER)
    assert boiling("smooth", "R134a", 5, 4e4, 1500, tube__outside_factor=1.3) == pytest.approx(1.3 * wet)
    assert boiling("smooth", "R134a", 5, 4e4, 1500, refrigerant__oil=0.02) == pytest.approx(wet)
    oily = boiling("thermal-spray", "R134a", 5, 4e4, 1500, refrigerant__oil=0.02)
    assert oily == pytest.approx(2.835 * law.jung(4e4, state("R134a", 5)) / (1 + 43 * 0.02))
    tube = own_tube("boiling", "model: jin, factor: 1.5", "activated_factor: 2")
    assert boiling(tube, "R134a", 5, 4e4, 1500, tube__activated=True) == pytest.approx(3 * wet)
    dry = law.jin_partial_dryout(4e4, 200, state("R134a", 5), DIAMETER)
    assert boiling(tube, "R134a", 5, 4e4, 200, tube__activated=True) == pytest.approx(3 * dry)


@pytest.mark.parametrize(
    ("reynolds", "expected"),
    # 9000 × (Re/1000)^0.5, at no less than Re_thr, × min(1, 0.8·(Re/250)^2).
    [(4000, 18_000), (260, 9000 * 0.26**0.5 * 0.8 * 1.04**2), (200, 4500 * 0.8 * 0.64)],
)
def test_a_film_curve_with_its_own_reynolds_exponent_and_dryout(own_tube, reynolds, expected):
    curve = f"model: power-law, coefficient: 9000 W/m2K, exponent: 0, reynolds_exponent: 0.5, {AT_5}"
    tube = own_tube("boiling", curve, "threshold: {model: reynolds, reynolds: 250, level: 0.8, exponent: 2}")
    assert boiling(tube, "R134a", 5, 3e4, reynolds) == pytest.approx(expected)


POINTS = (
    "points: [{heat_flux: 20 kW/m2, coefficient: 9 kW/m2K}, {heat_flux: 30 kW/m2, coefficient: 12 kW/m2K}, "
    "{heat_flux: 45 kW/m2, coefficient: 16 kW/m2K}]"
)


def test_a_table_inside_and_past_its_ends(own_tube):
    boils, fluid = own_tube("boiling", f"model: table, factor: 2, {POINTS}, {AT_5}"), state("R134a", 5)
    expected = [18e3 * law.jung(1e4, fluid) / law.jung(2e4, fluid), 24e3, 32e3]
    assert [pool(boils, "R134a", 5, flux) for flux in (1e4, 3e4, 9e4)] == pytest.approx(expected)
    # Nusselt's h goes as q^(-1/3), so eight times the flux halves it.
    condenses = own_tube("condensing", f"model: table, {POINTS}, {AT_40}")
    assert [condensing(condenses, "R134a", 40, flux) for flux in (2.5e3, 3e4, 36e4)] == pytest.approx([18e3, 12e3, 8e3])


def test_surfaces_from_python():
    surface = hx.CustomSurface(
        boiling=lambda flux, reynolds, fluid, diameter: flux / 10 + reynolds,
        condensing=lambda flux, fluid, diameter: flux / 4,
    )
    assert boiling("smooth", "R134a", 5, 5e4, 1000, tube__surface=surface) == pytest.approx(6000)
    assert boiling("smooth", "R134a", 5, 5e4, 325, tube__surface=surface, **AT_650) == pytest.approx(5650 / 2)
    assert evaporating("smooth", tube__surface=surface, **AT_650).pool(np.array([5e4]))[0] == pytest.approx(5650)
    assert condensing("low-fin", "R134a", 40, 2e4, tube__surface=surface) == pytest.approx(5000)


@pytest.mark.parametrize(
    ("tube", "factor"), [("smooth", 1), ("thermal-spray", 1), ("turbo-b", 1), ("1eht", 1.64), ("3eht", 1.42)]
)
def test_tubes_that_condense_as_nusselt(tube, factor):
    expected = factor * law.nusselt_at_flux(2e4, state("R134a", 40), hx.load_tube(tube).outer_diameter)
    assert condensing(tube, "R134a", 40, 2e4) == pytest.approx(expected)
    assert condensing(tube, "R134a", 40, 2e4, tube__outside_factor=1.3) == pytest.approx(1.3 * expected)


@pytest.mark.parametrize(
    ("tube", "values", "exponent"),
    [
        *((name, {}, 1 / 6) for name in ("smooth", "thermal-spray", "turbo-b", "1eht", "3eht")),
        *((name, {}, 0.10) for name in TURBO_C),
        *((name, {"model__condensation": "kang"}, 1 / 6) for name in TURBO_C),
        ("turbo-c", {"model__condensation": "kang-published"}, 1 / 6),
        ("low-fin", {}, 0.04),
        ("low-fin", {"model__condensation": "kang"}, 0.04),
        ("smooth", {"model__row_exponent": 0.25}, 0.25),
    ],
)
def test_the_tenth_tube_of_a_column(tube, values, exponent):
    """At one wall temperature, N tubes condense N^(1-n) times what the first does."""
    share = 10 ** (1 - exponent) - 9 ** (1 - exponent)
    first_film = 3e4 * math.pi * hx.load_tube(tube).outer_diameter / (2 * state("R134a", 40).latent_heat)
    tenth = condensing(tube, "R134a", 40, share * 3e4, 9 ** (1 - exponent) * first_film, **values)
    assert tenth == pytest.approx(share * condensing(tube, "R134a", 40, 3e4, **values))


@pytest.mark.parametrize("fluid", ["R134a", "ammonia"])
def test_beatty_and_katz_on_a_tubes_own_fins(own_tube, fluid):
    # The surface inverts the equation in three steps, each of which cuts the error by six or more.
    tolerance, saturated = 1e-3, state(fluid, 40)
    expected = law.beatty_katz(3, saturated, DIAMETER, 1e-3, 0.8e-3, 0.3e-3, 360) * open_share(saturated, 0.5e-3)
    tube = own_tube("condensing", "model: beatty-katz, gain: 1.2, factor: 1.5", head=FINS)
    assert condensing(tube, fluid, 40, 3 * 1.2 * expected) == pytest.approx(1.5 * 1.2 * expected, rel=tolerance)
    bare = condensing(tube, fluid, 40, 3 * expected, model__condensation="beatty-katz")
    assert bare == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("tube", "fins", "factor", "measured"),
    [
        ("low-fin", 1.42 / 0.98, 0.78, (2.8, 3.4)),
        ("turbo-c-1", 0.79 / 0.61, 0.99, (3.5, 3.8)),
        ("turbo-c-2", 1.03 / 0.61, 1.03, (3.8, 4.0)),
        ("turbo-c-3", 1.13 / 0.61, 0.97, (3.6, 3.9)),
    ],
)
def test_kangs_level(tube, fins, factor, measured):
    """`measured` is the ratio to Nusselt in Kang's fig. 7, which `factor` is there to restore."""
    tested, other = state("R134a", 59.8), state("R290", 35)

    def ratio(reynolds):
        smooth = law.nusselt_at_flux(condensate_flux(reynolds, tested), tested, DIAMETER)
        return factor * law.kang(reynolds, tested, DIAMETER, fins) / smooth

    # The figure compares at equal wall temperature, where a ratio at equal flux counts to the power 3/4.
    assert measured[0] < ratio(200) ** 0.75 < measured[1]
    for reynolds, held in [(50, 120), (200, 200), (600, 330)]:
        flux = condensate_flux(reynolds, other)
        expected = ratio(held) * law.nusselt_at_flux(flux, other, DIAMETER)
        assert condensing(tube, "R290", 35, flux, model__condensation="kang") == pytest.approx(expected)
    printed = condensing(tube, "R290", 35, condensate_flux(600, other), model__condensation="kang-published")
    assert printed == pytest.approx(law.kang(600, other, DIAMETER, fins))


@pytest.mark.parametrize("method", ["tube", "kang"])
def test_a_borrowed_condensing_curve_keeps_its_factor(own_tube, method):
    tube = own_tube("condensing", "model: built-in, tube: low-fin, factor: 1.5")
    borrowed, lent = (condensing(each, "R134a", 40, 3e4, model__condensation=method) for each in (tube, "low-fin"))
    assert borrowed == pytest.approx(1.5 * lent)


@pytest.mark.parametrize(("tested", "used"), [("R134a", "ammonia"), ("ammonia", "R134a"), ("R134a", "steam")])
def test_a_measured_curve_is_carried_at_equal_reynolds_with_the_ratio_of_flooding(own_tube, tested, used):
    there, here = state(tested, 40), state(used, 40)
    curve = (
        f"model: power-law, coefficient: 3e5 W/m2K, exponent: -0.2, fluid: {tested}, saturation_temperature: 40 degC"
    )
    flux_there, flux_here = condensate_flux(100, there), condensate_flux(100, here)
    gain = 3e5 / flux_there**0.2 / law.nusselt_at_flux(flux_there, there, DIAMETER)
    # h ∝ ΔT^(-1/4), so a share s of h at equal ΔT is s^(4/3) at equal flux.
    flooding = (open_share(here, 0.5e-3) / open_share(there, 0.5e-3)) ** (4 / 3)
    expected = max(gain * flooding, 1) * law.nusselt_at_flux(flux_here, here, DIAMETER)
    assert condensing(own_tube("condensing", curve, head=FINS), used, 40, flux_here) == pytest.approx(expected)


@pytest.mark.parametrize(("tube", "method"), [("low-fin", "tube"), ("low-fin", "kang"), ("smooth", "tube")])
def test_only_a_curve_that_has_a_level_of_kangs_is_set_beside_it(tube, method):
    result = hx.rate(
        condenser(tube=tube, model__condensation=method, bundle__rows=2, bundle__columns=1, water__flow=0.3)
    )
    assert (result.trust.at_kang_level is not None) == ((tube, method) == ("low-fin", "tube"))


@pytest.mark.parametrize(("method", "counted"), [("tube", True), ("kang", False), ("kang-published", False)])
def test_the_warning_says_whether_flooding_was_counted(method, counted):
    small = {"bundle__rows": 2, "bundle__columns": 1, "water__flow": 0.3}
    result = hx.rate(condenser(tube="turbo-c", refrigerant__fluid="ammonia", model__condensation=method, **small))
    (message,) = (each.message for each in result.warnings if each.code == "fin-flooding")
    assert ("leaves out" not in message) == counted


@pytest.mark.parametrize(
    ("duty", "curve", "more", "head", "field"),
    [
        ("boiling", f"model: table, {POINTS.replace('16 kW', '19 kW')}, {AT_5}", "", "", "points"),
        (
            "boiling",
            f"model: table, {POINTS.replace('45 kW', '25 kW').replace('16 kW', '5 kW')}, {AT_5}",
            "",
            "",
            "points",
        ),
        ("boiling", "model: nusselt", "", "", "model"),
        ("boiling", "model: jung", "pool_evidence: {source: made up, band_down_to: nothing}", "", "band_down_to"),
        ("boiling", "model: jung", "pool_evidence: {source: made up, ranges: {prandtl: [4, 2]}}", "", "prandtl"),
        ("boiling", "model: jung", "", "fins: {height: 2.05 mm, pitch: 1 mm}\n", "inner_diameter"),
        ("boiling", "model: jung, fluid: R410A, saturation_temperature: 80 degC", "", "", "saturation_temperature"),
        ("condensing", "model: beatty-katz", "", "", "fins"),
        ("condensing", f"model: kang, {AT_40}", "", "", "fins"),
        ("condensing", "model: beatty-katz, tube: smooth", "", "", "tube"),
        ("condensing", "model: nusselt", "row_exponent: 0.3, row_exponent_band: [0.1, 0.2]", "", "row_exponent_band"),
    ],
)
def test_a_file_whose_curve_could_not_be_followed_is_refused(own_tube, duty, curve, more, head, field):
    with pytest.raises(hx.InputError, match=f"{field}: "):
        hx.load_tube(own_tube(duty, curve, more, head))
