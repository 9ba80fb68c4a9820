import math

import numpy as np
import pytest
import random_specs
from cases import codes, condenser, evaporator, example
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor

import hxdesign as hx
from hxdesign.validation.claims import boiling

GLYCOL = {"water__fluid": "ethylene-glycol", "water__concentration": "30 %"}


@pytest.mark.parametrize(
    ("spec", "kilowatts"),
    [(evaporator, 743.6), (lambda: evaporator(refrigerant__feed_flow="5 kg/s"), 615.9), (condenser, 545.4)],
)
def test_reference_bundles(spec, kilowatts):
    """From a separate scalar solution of the same model."""
    assert hx.rate(spec()).duty_W == pytest.approx(1e3 * kilowatts, rel=0.015)


def test_constant_coefficients_give_the_textbook_effectiveness():
    """With a negligible water film, U is known by hand, and the duty is C·ΔT·(1 − e^-NTU) in any number of passes."""
    surface = hx.CustomSurface(condensing=lambda flux, fluid, diameter: 3000)
    overall = 1 / (1 / 3000 + 0.01905 * math.log(19.05 / 17.19) / 780 + 1e-4 * 19.05 / 17.19)
    capacity = 60 * 4179
    duty = capacity * 8 * -math.expm1(-overall * 320 * math.pi * 0.01905 * 4 / capacity)
    for passes in (1, 3, 8):
        changes = {
            "model__row_exponent": 0,
            "model__water_side_factor": 100,
            "tube__inside": {"heat_transfer_factor": 100},
        }
        result = hx.rate(condenser(tube__surface=surface, water__fouling=1e-4, bundle__passes=passes, **changes))
        assert result.duty_W == pytest.approx(duty, rel=5e-4)


def test_pressure_drop_by_hand_with_uneven_passes():
    result = hx.rate(condenser(bundle__rows=7, bundle__passes=2, bundle__water_inlet="top", water__flow=25))
    assert [each.tubes for each in result.water.passes] == [80, 60]
    density, viscosity = PropsSI(["D", "V"], "T", 304.3, "P", 3e5, "Water")
    total = 0
    for tubes, heads in ((80, 1.5), (60, 3.0)):
        velocity = 25 / (density * tubes * math.pi / 4 * 0.01719**2)
        total += (
            (friction_factor(density * velocity * 0.01719 / viscosity) * 4 / 0.01719 + heads)
            * density
            * velocity**2
            / 2
        )
    assert result.water.pressure_drop_Pa == pytest.approx(total, rel=0.01)
    assert result.water.velocity_m_s == pytest.approx(velocity, rel=1e-3)
    assert [row.pass_ for row in result.rows] == [1] * 4 + [2] * 3


def test_overdesign_is_spare_area():
    result = hx.rate(evaporator(duty="600 kW"))
    assert result.duty_W > 600e3 == result.required.duty_W
    assert hx.rate(evaporator(bundle__length=4 / (1 + result.overdesign))).duty_W == pytest.approx(600e3, rel=1e-5)
    short = hx.rate(evaporator(duty="800 kW"))
    assert short.overdesign < 0
    assert "undersized" in codes(short)


def test_an_outlet_temperature_alone_finds_the_flow():
    first = hx.rate(evaporator())
    second = hx.rate(evaporator(water__flow=None, water__outlet_temperature=first.water.outlet_temperature_K))
    assert second.water.flow_kg_s == pytest.approx(50, rel=1e-5)


def test_a_saturation_pressure_stands_for_its_temperature():
    by_pressure = evaporator(refrigerant__saturation_pressure=PropsSI("P", "T", 277.15, "Q", 0, "R134a"))
    assert hx.rate(by_pressure).saturation_temperature_K == pytest.approx(277.15, abs=1e-3)


@pytest.mark.parametrize("ratio", [1.1, 2, 5])
def test_recirculation_ratio_is_feed_over_evaporation(ratio):
    result = hx.rate(evaporator(refrigerant__recirculation_ratio=ratio))
    assert result.refrigerant.feed_kg_s == pytest.approx(ratio * result.refrigerant.phase_change_kg_s, rel=1e-5)


def test_a_ratio_that_no_feed_gives_is_a_failed_solve():
    with pytest.raises(hx.SolveError, match="recirculation ratio"):
        hx.rate(
            evaporator(
                tube__type="thermal-spray",
                bundle__rows=2,
                water__inlet_temperature="5 degC",
                refrigerant__recirculation_ratio=1.05,
            )
        )


@pytest.mark.parametrize("tube", ["smooth", "thermal-spray", "turbo-b"])
def test_the_default_feed_is_the_least_with_the_margin(tube):
    result = hx.rate(evaporator(tube__type=tube, refrigerant__feed_flow=None, limits__wetting_margin=0))
    assert result.refrigerant.dryout_fraction == 0
    assert (
        hx.rate(
            evaporator(tube__type=tube, refrigerant__feed_flow=0.99 * result.refrigerant.feed_kg_s)
        ).refrigerant.dryout_fraction
        > 0
    )


def test_flash_gas_and_superheat_change_flows_and_not_the_driving_temperature():
    plain, flashing = hx.rate(evaporator()), hx.rate(evaporator(refrigerant__inlet_quality="20 %"))
    assert flashing.duty_W == plain.duty_W
    assert flashing.refrigerant.total_flow_kg_s == pytest.approx(plain.refrigerant.phase_change_kg_s / 0.8)
    # Nusselt's h goes as the fourth root of the heat per kilogram, which 15 K raises by a tenth.
    assert 1 < hx.rate(condenser(refrigerant__superheat=15)).duty_W / hx.rate(condenser()).duty_W < 1.1**0.25


BY_DUTY = {"refrigerant__saturation_temperature": None}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({**BY_DUTY, "duty": "74 kW"}, lambda r: r.duty_W == pytest.approx(74e3, rel=1e-6)),
        (
            {"refrigerant__feed_flow": "1 kg/s"},
            lambda r: (
                r.rows[-1].regime == "dry"
                and r.rows[-1].duty_W < 1e-3
                and r.refrigerant.phase_change_kg_s == pytest.approx(1)
            ),
        ),
        (
            {
                **GLYCOL,
                **BY_DUTY,
                "water__inlet_temperature": "-4 degC",
                "water__outlet_temperature": "-8 degC",
                "water__flow": 6,
            },
            lambda r: (
                r.water.passes[0].reynolds < 2300
                and "laminar-water" in codes(r)
                and r.water.outlet_temperature_K == pytest.approx(265.15)
            ),
        ),
        (
            {**GLYCOL, "water__inlet_temperature": "0 degC", "refrigerant__saturation_temperature": "-6 degC"},
            lambda r: r.water.inlet_temperature_K == 273.15 > r.water.outlet_temperature_K > 267.15,
        ),
        ({"water__flow": 0.01}, lambda r: "pinched" in codes(r) and r.water.outlet_temperature_K >= 277.15 - 1e-9),
    ],
    ids=["tenth load", "starved", "laminar glycol", "zero degrees", "pinched"],
)
def test_hard_cases_converge(changes, expected):
    assert expected(hx.rate(evaporator(**changes)))


def test_a_close_approach_is_sized():
    design = hx.size(example("evaporator", refrigerant__saturation_temperature="6.8 degC"))
    assert design.approach_K == pytest.approx(0.2, abs=1e-3)


def test_water_that_the_rating_would_freeze_is_bad_input():
    with pytest.raises(hx.InputError, match="freeze"):
        hx.rate(evaporator(refrigerant__saturation_temperature="-10 degC", water__inlet_temperature="3 degC"))


def test_a_duty_beyond_any_saturation_temperature_is_a_failed_solve():
    with pytest.raises(hx.SolveError, match="No saturation temperature"):
        hx.rate(condenser(**BY_DUTY, duty="8 MW"))


@pytest.mark.parametrize("fluid", ["R134a", "R600a", "steam"])
@pytest.mark.parametrize("flux", [500, 1e4, 4e4, 2e5])
def test_the_capped_surface_never_rewards_less_liquid(fluid, flux):
    curve = [boiling("smooth", fluid, 6, flux, reynolds) for reynolds in np.geomspace(10, 3000, 25)]
    assert (np.diff(curve) >= -1e-9).all()


def test_the_published_switch_is_jins_two_equations():
    for reynolds, equation in ((600, hx.correlations.jin_wet), (590, hx.correlations.jin_partial_dryout)):
        expected = equation(2e3, reynolds, hx.saturation("R134a", 279.15), 0.01905)
        assert boiling("smooth", "R134a", 6, 2e3, reynolds, model__dryout="published") == pytest.approx(expected)


def test_enhanced_curves_by_hand():
    assert boiling("low-fin", "R134a", 4.4, 3e4, 1500) == pytest.approx(90.11 * 3e4**0.44)
    assert boiling("turbo-b", "R134a", 4.4, 3e4, 1500) == pytest.approx(30944 * 3e4**-0.042)
    state, other = hx.saturation("R134a", 277.55), hx.saturation("R1233zd(E)", 283.15)
    jung = hx.correlations.jung
    assert boiling("turbo-b", "R134a", 4.4, 4e3, 1500) == pytest.approx(
        30944 * 8e3**-0.042 * jung(4e3, state) / jung(8e3, state)
    )
    assert boiling("low-fin", "R1233zd(E)", 10, 3e4, 1500) == pytest.approx(
        90.11 * 3e4**0.44 * max(jung(3e4, other) / jung(3e4, state), 1 / 3)
    )
    threshold = hx.correlations.lin_threshold(3e4, state, 0.01905)
    assert boiling("low-fin", "R134a", 4.4, 3e4, threshold / 2) == pytest.approx(90.11 * 3e4**0.44 / 2)


@pytest.mark.parametrize("fluid", ["R134a", "ammonia", "R123"])
def test_at_kangs_level_turbo_c_keeps_its_gain_over_smooth_with_any_fluid(fluid):
    """Kang's 3.7 to 4.1 at equal ΔT is 5.7 to 6.6 at equal flux."""
    one_row = {"refrigerant__fluid": fluid, "bundle__rows": 1, "bundle__passes": 1, "water__flow": 8}
    result = hx.rate(condenser(tube={"type": "turbo-c"}, model__condensation="kang", **one_row))
    smooth = hx.correlations.nusselt_at_flux(result.rows[0].heat_flux_W_m2, hx.saturation(fluid, 311.15), 0.01905)
    assert 5.6 < result.rows[0].h_outside_W_m2K / smooth < 6.7


@pytest.mark.parametrize(
    ("make", "changes", "code"),
    [
        (
            evaporator,
            {"refrigerant__saturation_temperature": "-5 degC", "water__inlet_temperature": "4 degC", "water__flow": 70},
            "freezing-wall",
        ),
        (evaporator, {"water__fouling": "0.0176 m2K/W"}, "fouling"),
        (evaporator, {"refrigerant__fluid": "ammonia"}, "copper-ammonia"),
        (evaporator, {"refrigerant__fluid": "R22"}, "threshold-scaled"),
        (evaporator, {"refrigerant__fluid": "R22"}, "untested-fluid"),
        (evaporator, {"refrigerant__feed_flow": 5}, "dryout"),
        (evaporator, {"refrigerant__feed_flow": 60}, "range-film-reynolds"),
        (evaporator, {"bundle__rows": 2, "bundle__columns": 200, "refrigerant__feed_flow": 99}, "vapour-velocity"),
        (evaporator, {"bundle__flooded_rows": "all"}, "onset-of-boiling"),
        (
            evaporator,
            {"water__inlet_temperature": "80 degC", "water__flow": 200, "refrigerant__feed_flow": 300},
            "critical-flux",
        ),
        (evaporator, {"tube__type": "1eht", "tube__inside": "ribbed"}, "inside-ignored"),
        (evaporator, {"tube__type": "low-fin"}, "no-wall-under-fins"),
        (evaporator, {"tube__type": "thermal-spray", "tube__activated": True}, "best-case"),
        (evaporator, {"tube__activated": True}, "option-ignored"),
        (evaporator, {"model__dryout": "published"}, "published-method"),
        (evaporator, {"water__flow": 170}, "limit-max-water-velocity"),
        (evaporator, {"refrigerant__recirculation_ratio": 1}, "no-surplus"),
        (condenser, {"tube": {"type": "low-fin"}, "refrigerant__fluid": "steam"}, "fin-flooding"),
    ],
)
def test_warnings_come_only_when_due_and_only_once(make, changes, code):
    assert code not in codes(hx.rate(make()))
    assert [warning.code for warning in hx.rate(make(**changes)).warnings].count(code) == 1


def test_evidence_grades_and_their_bands_widen():
    boils = {"water__inlet_temperature": "18 degC", "refrigerant__feed_flow": 22}
    variants = ({}, {"refrigerant__fluid": "R22"}, {"tube": "1eht"})
    results = [hx.rate(evaporator(**boils, **changes)) for changes in variants]
    assert [result.evidence for result in results] == ["measured", "extrapolated", "estimate"]
    assert [result.trust.outside_band[0] for result in results] == [0.7, 0.6, 0.5]
    assert results[2].trust.inside_band[0] * 2.03 == pytest.approx(1)
    assert results[0].trust.duty_range_W[0] == pytest.approx(
        hx.rate(evaporator(**boils, tube__outside_factor=0.7)).duty_W, rel=1e-4
    )


def test_kangs_own_test_is_graded_measured():
    single_row = {"bundle__rows": 1, "bundle__passes": 1, "water__flow": 10, "bundle__length": 1.9, "tube": "turbo-c"}
    single_row["model__condensation"] = "kang"
    result = hx.rate(
        condenser(refrigerant__saturation_temperature="59.8 degC", water__inlet_temperature="52 degC", **single_row)
    )
    assert result.evidence == "measured"


@pytest.mark.parametrize(
    ("make", "base", "choice", "direction"),
    [
        (
            evaporator,
            {"water__inlet_temperature": "20 degC", "refrigerant__feed_flow": 25},
            {"model__film_evaporation": "zhao"},
            1,
        ),
        (evaporator, {"bundle__flooded_rows": "all"}, {"model__pool_boiling": "cooper"}, -1),
        (evaporator, {}, {"model__water_friction": "kang"}, 1),
        (evaporator, {}, {"model__threshold_reynolds": 1500}, -1),
        (evaporator, {}, {"tube__material": "titanium"}, -1),
        (evaporator, {"tube": "thermal-spray"}, {"tube__activated": True}, 1),
        (condenser, {"tube": "low-fin"}, {"model__condensation": "kang-published"}, -1),
        (condenser, {"tube": "low-fin"}, {"model__condensation": "kang"}, -1),
        (condenser, {"tube": "turbo-c-1"}, {"model__condensation": "beatty-katz"}, -1),
        (condenser, {}, {"model__row_exponent": 0.25}, -1),
    ],
)
def test_each_choice_of_method_moves_the_duty_the_way_its_source_says(make, base, choice, direction):
    assert direction * (hx.rate(make(**base, **choice)).duty_W / hx.rate(make(**base)).duty_W - 1) > 0.01


def test_the_range_of_a_starved_bundle_holds_its_own_answer():
    result = random_specs.answer(*random_specs.draw(340))
    low, high = result.trust.duty_range_W
    assert low <= result.duty_W <= high
