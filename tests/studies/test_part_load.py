"""Part load."""

import pytest
from cases import condenser, evaporator, example

import hxdesign as hx


def test_part_load_holds_the_leaving_water_and_finds_where_dryout_starts():
    full, study = hx.rate(evaporator()), hx.part_load(evaporator())
    assert [(point.feed, point.load) for point in study.points] == [
        (feed, load) for feed in ("fixed", "follows") for load in (1, 0.75, 0.5, 0.25)
    ]
    for point in study.points:
        assert point.duty_W == pytest.approx(point.load * full.duty_W, rel=1e-5)
        assert point.outlet_temperature_K == pytest.approx(full.water.outlet_temperature_K, abs=1e-4)
        assert point.feed_kg_s == pytest.approx(12 * (point.load if point.feed == "follows" else 1), rel=0.015)
    assert study.points[0].saturation_temperature_K == pytest.approx(277.15, abs=1e-4)
    assert study.dryout_starts["fixed"] is None
    onset = study.dryout_starts["follows"]
    # The film thins in proportion to the load.
    assert onset == pytest.approx(1 / (1 + full.refrigerant.wetting_margin), abs=0.02)
    either_side = hx.part_load(evaporator(), [onset + 0.005, onset - 0.005], feed="follows").points
    assert either_side[0].dryout_fraction == 0 < either_side[1].dryout_fraction


@pytest.mark.parametrize(
    ("standard", "celsius"), [("551/591", [30, 24.5, 19, 19]), ("550/590", [(f - 32) / 1.8 for f in (85, 75, 65, 65)])]
)
def test_a_condensers_water_follows_ahri(standard, celsius):
    points = hx.part_load(condenser(), standard=standard).points
    assert [point.inlet_temperature_K - 273.15 for point in points] == pytest.approx(celsius)


def test_part_load_at_a_table_of_points(tmp_path):
    (tmp_path / "points.csv").write_text("load [%],T_in [degF],flow [kg/s]\n60,77,40\n")
    (point,) = hx.part_load(condenser(), tmp_path / "points.csv").points
    same = condenser(
        refrigerant__saturation_temperature=None, duty=point.duty_W, water__inlet_temperature="25 degC", water__flow=40
    )
    assert point.duty_W == pytest.approx(0.6 * 545.4e3, rel=1e-3)
    assert point.saturation_temperature_K == pytest.approx(hx.rate(same).saturation_temperature_K, abs=1e-4)


@pytest.mark.parametrize("rule", [{"refrigerant__recirculation_ratio": 2.5}, {"refrigerant__feed_flow": None}])
def test_a_pump_at_part_load_is_set_for_the_duty_asked_and_not_for_the_capacity(rule):
    spec = example("built-evaporator", duty="500 kW", **rule)
    fixed, half, follows, _ = hx.part_load(spec, [1, 0.5]).points
    assert hx.rate(spec).duty_W > 700e3
    assert fixed.feed_kg_s == half.feed_kg_s == pytest.approx(follows.feed_kg_s, rel=1e-5)
    if spec.refrigerant.recirculation_ratio:
        assert fixed.feed_kg_s == pytest.approx(
            2.5 * 500e3 / hx.saturation("R134a", fixed.saturation_temperature_K).latent_heat
        )
    else:
        assert fixed.wetting_margin == pytest.approx(0.1, abs=1e-4)


def test_a_bad_row_of_points_is_left_out_by_line_and_a_stray_column_is_passed_over(tmp_path):
    (tmp_path / "points.csv").write_text("duty [kW],inlet_temperature [C],TSI\n300,28,1\n0,22,1\n200,24,1\n")
    study = hx.part_load(example("built-condenser"), tmp_path / "points.csv")
    assert [point.duty_W for point in study.points] == pytest.approx([300e3, 200e3], rel=1e-5)
    assert any(warning.message.startswith("Line 3 is left out") for warning in study.warnings)
