"""Condensing on fins, enhanced boiling, oil, static head and the bands, against reference values and by hand."""

import math

import numpy as np
import pytest
from cases import ROOT, codes, condenser, evaporator, example
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.solver.film import LEAST_FILM
from hxdesign.solver.march import surface_of
from hxdesign.validation.claims import boiling, pool, single_tube

AHRI_CONDENSER = {
    "kind": "condenser",
    "duty": "6955 MBH",
    "refrigerant": {"fluid": "R134a", "approach": "1.5 F", "superheat": "15 F"},
    "water": {"inlet_temperature": "85 F", "outlet_temperature": "94.3 F", "fouling": "0.00025 hr-ft2-F/Btu"},
    "tube": {"type": "turbo-c", "inside": "ribbed"},
    "bundle": {"shape": "round", "passes": 2, "length": "12 ft"},
}


def condensing(tube, fluid="R134a", subcooling=3, **values):
    """h of a single tube at 40 °C, at this wall difference."""
    surface, flux = surface_of(single_tube("condenser", tube, fluid, 40, **values)), np.array([3e4])
    for _ in range(60):
        flux = subcooling * surface.coefficient(flux, np.array(LEAST_FILM), None)
    return float(flux[0] / subcooling)


@pytest.mark.parametrize(
    ("tube", "expected"),
    [("low-fin", 11_600), ("turbo-c-1", 1.18 * 11_600), ("turbo-c-2", 15_080), ("turbo-c-3", 1.26 * 11_600)],
)
def test_the_condensing_level(tube, expected):
    assert condensing(tube) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("material", "conductivity"), [("copper", 360), ("titanium", 22), ("stainless", 17)])
def test_low_fin_is_beatty_and_katz_in_any_metal(material, conductivity):
    expected = hx.correlations.beatty_katz(
        3, hx.saturation("R134a", 313.15), 0.01905, 1.42e-3, 0.98e-3, 0.294e-3, conductivity
    )
    assert condensing("low-fin", tube__material=material) == pytest.approx(expected, rel=0.002)


def test_flooded_fins_cost_ammonia_half_and_steam_all_of_the_gain():
    density, tension = PropsSI(["D", "I"], "T", 313.15, "Q", 0, "Ammonia")
    angle = math.degrees(math.acos(4 * tension / (density * 9.80665 * 0.7 * 0.61e-3 * 0.01905) - 1))
    low_fin = hx.correlations.beatty_katz(3, hx.saturation("ammonia", 313.15), 0.01905, 1.42e-3, 0.98e-3, 0.294e-3, 360)
    assert angle / 120 == pytest.approx(0.5, abs=0.05)
    assert condensing("turbo-c", "ammonia") == pytest.approx(1.3 * low_fin * angle / 120, rel=0.003)
    assert condensing("turbo-c", "steam") == pytest.approx(condensing("smooth", "steam"))


def test_a_500_ton_condenser_at_ahri_conditions_has_a_design_but_not_at_kangs_level():
    design = hx.size(hx.load_spec(AHRI_CONDENSER))
    assert 640 <= design.geometry.tube_count <= 730
    assert design.saturation_temperature_K == pytest.approx((95.8 + 459.67) / 1.8)
    assert (design.evidence, design.trust.outside_band) == ("extrapolated", (0.55, 1.5))
    at_kang = hx.rate(design.spec.with_values({"model.condensation": "kang"}))
    assert design.trust.at_kang_level.area_m2 == pytest.approx(at_kang.required.area_m2, rel=0.005)
    with pytest.raises(hx.NoDesignError):
        hx.size(hx.load_spec(AHRI_CONDENSER, {"model.condensation": "kang"}))


def test_a_saved_tube_at_kangs_level_keeps_its_results():
    """The duty is what the release that wrote the file gave."""
    saved = hx.rate(condenser(tube=ROOT / "tests" / "saved" / "tube-kang-1.yaml"))
    assert saved.duty_W == pytest.approx(1230284.9, rel=1e-6)
    assert hx.rate(condenser(tube="turbo-c", model__condensation="kang")).duty_W == pytest.approx(saved.duty_W)


def test_the_range_of_a_finned_condenser_takes_every_band_at_once():
    tube = {"type": "turbo-c", "inside": "ribbed"}
    worst = {"tube__outside_factor": 0.55, "model__water_side_factor": 0.85, "model__row_exponent": 0.25}
    best = {"tube__outside_factor": 1.5, "model__water_side_factor": 1.15, "model__row_exponent": 0.04}
    expected = [hx.rate(condenser(tube=tube, **end)).duty_W for end in (worst, best)]
    assert hx.rate(condenser(tube=tube)).trust.duty_range_W == pytest.approx(expected, rel=1e-4)


def test_laminar_water_has_its_own_band():
    assert hx.rate(condenser(water__flow=3)).trust.inside_band == (0.7, 1.3)
    assert hx.rate(condenser()).trust.inside_band == (1, 1)


@pytest.mark.parametrize(
    ("fluid", "flux", "measured"), [("R410A", 20, 23.3), ("R410A", 40, 22.3), ("R507A", 20, 21.7), ("R507A", 40, 20.8)]
)
def test_turbo_b_with_other_fluids(fluid, flux, measured):
    """Robinson and Thome. The rule was fitted to the mean of the two fluids, whose ratios lie 8 % apart."""
    ratio = hx.correlations.jung(1e3 * flux, hx.saturation(fluid, 277.55)) / hx.correlations.jung(
        1e3 * flux, hx.saturation("R134a", 277.55)
    )
    ours = pool("turbo-b", fluid, 4.4, 1e3 * flux)
    assert ours == pytest.approx(30944 * (1e3 * flux) ** -0.042 * ratio**0.2)
    assert ours == pytest.approx(1e3 * measured, rel=0.08)


def test_a_curve_is_never_carried_under_a_third_and_the_coating_follows_the_same_rules():
    assert pool("turbo-b", "steam", 4.4, 2e4) == pytest.approx(pool("turbo-b", "R134a", 4.4, 2e4) / 3)
    reference, other = (hx.correlations.jung(2e4, hx.saturation(name, 278.15)) for name in ("R134a", "R410A"))
    assert boiling("thermal-spray", "R410A", 5, 2e4, 2000) == pytest.approx(
        2.835 * reference * (other / reference) ** 0.2
    )


@pytest.mark.parametrize(
    ("changes", "weaker"),
    [({"tube": "turbo-c"}, "low-fin"), ({"tube": "turbo-b", "refrigerant__fluid": "ammonia"}, "smooth")],
)
def test_a_band_reaches_down_to_the_tube_that_it_may_be_no_better_than(changes, weaker):
    size = {"tube__inner_diameter": "15 mm", "refrigerant__feed_flow": 14}
    result = hx.rate(evaporator(**changes, **size))
    other = hx.rate(evaporator(**changes | {"tube": weaker}, **size))
    assert result.trust.outside_band[0] <= 0.5
    assert result.trust.duty_range_W[0] <= 1.005 * other.duty_W < result.duty_W
    assert result.trust.stand_in == (weaker == "low-fin")


def test_oil_costs_enhanced_boiling_alone_and_makes_it_an_estimate():
    assert boiling("turbo-b", "R134a", 4.4, 2e4, 1500, refrigerant__oil="1 %") == pytest.approx(
        30944 * 2e4**-0.042 / 1.43
    )
    clean, oily = (hx.rate(evaporator(tube="thermal-spray", refrigerant__oil=oil)) for oil in (None, 0.01))
    assert (clean.evidence, oily.evidence) == ("extrapolated", "estimate")
    assert oily.trust.outside_band == pytest.approx((0.65 / 1.43, 1.35 * 1.43), abs=1e-6)
    assert ["no oil" in " ".join(result.trust.notes) for result in (clean, oily)] == [True, False]
    plain = hx.rate(evaporator(refrigerant__oil=0.01))
    assert plain.duty_W == hx.rate(evaporator()).duty_W
    assert "oil-ignored" in codes(plain)


@pytest.mark.parametrize(("fluid", "rise"), [("R134a", 0.22), ("R1233zd(E)", 1.05)])
def test_static_head_at_a_depth_of_300_mm(fluid, rise):
    deep = {"bundle__rows": 13, "bundle__passes": 1, "bundle__pitch_ratio": 24 / 19.05, "bundle__flooded_rows": "all"}
    result = hx.rate(evaporator(refrigerant__fluid=fluid, refrigerant__saturation_temperature="5 degC", **deep))
    assert result.refrigerant.static_rise_K == pytest.approx(rise, abs=0.01)
    assert result.rows[-1].saturation_temperature_K == pytest.approx(278.15 + rise, abs=0.01)
    assert result.approach_K == pytest.approx(result.water.outlet_temperature_K - 278.15)


def test_water_cannot_be_cooled_under_the_boiling_point_at_its_depth():
    endless = {"bundle__flooded_rows": "all", "bundle__length": 60, "bundle__water_inlet": "top", "water__flow": 20}
    result = hx.rate(evaporator(tube="turbo-b", refrigerant__fluid="R1233zd(E)", **endless))
    first, second = result.rows[:10], result.rows[10:]
    assert result.water.outlet_temperature_K > np.mean([row.saturation_temperature_K for row in first])
    assert [row.duty_W for row in second] == [0] * 10
    assert second[0].water_temperature_K == pytest.approx(result.water.outlet_temperature_K)
    assert "too deep to boil" in next(each.message for each in result.warnings if each.code == "static-head")


def test_fouling_outside_equals_the_same_resistance_inside():
    inside = hx.rate(condenser(water__fouling=1e-4))
    outside = hx.rate(condenser(refrigerant__fouling=1e-4 * 19.05 / 17.19))
    assert outside.duty_W == pytest.approx(inside.duty_W, rel=1e-9)
    assert outside.resistances.fouling_m2K_W == pytest.approx(inside.resistances.fouling_m2K_W)


def test_an_approach_stands_for_the_saturation_temperature():
    assert (
        hx.size(example("evaporator", refrigerant__approach="2 K")).geometry == hx.size(example("evaporator")).geometry
    )
    with pytest.raises(hx.InputError, match=r"approach: needs the leaving water"):
        evaporator(refrigerant__approach="2 K")
    with pytest.raises(hx.InputError, match=r"approach: is given with the saturation temperature"):
        example("evaporator", refrigerant__approach=2, refrigerant__saturation_temperature=278)


def test_duty_on_the_unchecked_film_formula_is_not_measured():
    result = hx.rate(evaporator())
    assert result.evidence == "extrapolated"
    assert result.trust.share_in_range < 0.1
    assert "unchecked-floor" in codes(result)
