"""Calibration. All data here are synthetic."""

import math

import numpy as np
import pytest
import synthetic
import xlwt
from cases import EXAMPLES, codes, evaporator, example, screen

import hxdesign as hx


@pytest.mark.parametrize(
    ("parameter", "truth"), [("outside_factor", {"tube.outside_factor": 0.8}), ("fouling", {"water.fouling": 9e-5})]
)
def test_calibration_finds_the_value_that_made_the_points(tmp_path, parameter, truth):
    grid = {
        "water.inlet_temperature": [283, 285, 288],
        "water.flow": [40, 60],
        **{key: [value] for key, value in truth.items()},
    }
    table = hx.sweep(evaporator(), grid)
    outlet = table["outlet_temperature_K"] + np.random.default_rng(0).normal(0, 0.005, 6)
    rows = [
        f"{a},{b},{c},4" for a, b, c in zip(table["water.inlet_temperature"], outlet, table["water.flow"], strict=True)
    ]
    (tmp_path / "plant.csv").write_text(
        "\n".join(["T_in [K],T_out [K],flow [kg/s],T_sat [degC]", *rows, "285,270,50,4"])
    )
    study = hx.calibrate(evaporator(), tmp_path / "plant.csv", parameter)
    (value,) = truth.values()
    assert study.constant.low < value < study.constant.high < 1.05 * value
    assert study.deviation_after < 0.003 < 0.05 < study.deviation_before
    assert [point.line for point in study.left_out] == [8]
    assert hx.rate(study.spec).duty_W == pytest.approx(hx.rate(evaporator().with_values(truth)).duty_W, rel=0.003)


def test_fouling_cannot_explain_an_exchanger_that_beats_the_model(tmp_path):
    (tmp_path / "plant.csv").write_text("T_in [degC],T_out [degC],flow [kg/s],T_sat [degC]\n12,7.5,50,4\n")
    study = hx.calibrate(evaporator(), tmp_path / "plant.csv", "fouling")
    assert study.constant.value == pytest.approx(0, abs=1e-7)
    assert codes(study) == {"at-bound", "few-points"}


BOTH = "outside_factor,water_side_factor"
LOG = EXAMPLES / "own-tube" / "log.csv"


def built(**changes):
    return example("built-condenser", model__slices=2, **changes)


def logged(tmp_path, header, rows):
    (tmp_path / "log.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), "utf-8")
    return tmp_path / "log.csv"


POINTS = [synthetic.condenser_point(*step) for step in synthetic.DAY]


def test_the_example_log_is_what_the_forward_model_makes():
    assert LOG.read_text("utf-8") == synthetic.panel_log()


def test_a_panel_log_is_read_as_it_comes(tmp_path):
    (tmp_path / "second.csv").write_text(synthetic.panel_log(1, [(400e3, 20), (600e3, 28)]), "utf-8")
    study = hx.calibrate(built(), LOG, BOTH, steady=True, check=tmp_path / "second.csv")
    assert [point.measured_duty_W for point in study.points] == pytest.approx([q for q, _ in synthetic.DAY], rel=0.02)
    assert {point.line for point in study.left_out if "off" in point.reason} == set(range(3, 9))
    assert study.after.rms_K < study.held_out.rms_K < 0.1 < study.before.rms_K
    assert (study.check.points, study.check.rms_K < 0.1) == (2, True)
    study.spec.save(tmp_path / "calibrated.yaml")
    assert "Calibrated on log.csv" in hx.rate(hx.load_spec(tmp_path / "calibrated.yaml")).trust.notes[0]


@pytest.mark.parametrize(("fitted", "is_level"), [("outside_factor", False), (BOTH, True)])
def test_a_level_ua_needs_the_water_side_fitted_too(tmp_path, fitted, is_level):
    rows = [synthetic.condenser_point(duty, 85 / 1.8 - 32 / 1.8) for duty in np.linspace(200e3, 700e3, 6)]
    spec = hx.calibrate(built(), logged(tmp_path, "T_in [C],T_out [C],T_sat [C]", rows), fitted).spec
    table = hx.sweep(spec, {"duty": [200e3, 700e3]})
    assert np.allclose(table["u_W_m2K"] * table["area_m2"], synthetic.CONDUCTANCE, rtol=0.05) == is_level


def test_a_plateau_far_off_the_others_is_named_and_left_out(tmp_path):
    points = [*POINTS, *(synthetic.condenser_point(duty, 21) for duty in (300e3, 500e3, 650e3))]
    points[4] = (*points[4][:2], points[4][2] + 1.5)
    log = logged(tmp_path, "T_in [C],T_out [C],T_sat [C]", [point for point in points for _ in range(12)])
    study = hx.calibrate(built(), log, BOTH, steady=True)
    assert [point.line for point in study.left_out] == [2 + 4 * 12 + 3]
    assert "stray-plateaus" in codes(study)


def test_a_slow_ramp_is_no_plateau(tmp_path):
    log = logged(tmp_path, "T_in [C],T_out [C],T_sat [C]", [(t, t + 4, t + 6) for t in np.arange(20, 25, 0.01)])
    with pytest.raises(hx.InputError, match="stay level"):
        hx.calibrate(built(), log, steady=True)


def test_an_old_workbook_with_no_units_needs_its_columns_named(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("run")
    for row, cells in enumerate([("A", "B", "C"), *([32 + 1.8 * value for value in point] for point in POINTS)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(str(tmp_path / "log.xls"))
    named = {"T_in": "A [F]", "T_out": "B [F]", "T_sat": "C [F]"}
    study = hx.calibrate(built(), tmp_path / "log.xls", columns=named)
    assert [point.measured_duty_W for point in study.points] == pytest.approx([q for q, _ in synthetic.DAY], rel=0.005)
    assert "assumed-flow" in codes(study)
    with pytest.raises(hx.InputError, match="no header is 'D"):
        hx.calibrate(built(), tmp_path / "log.xls", columns=named | {"T_sat": "D [F]"})


def test_gauge_pressures_are_recognised_and_the_fix_works(tmp_path):
    rows = [(a, b, float(hx.saturation("R134a", c + 273.15).pressure) / 1e3 - 101.325) for a, b, c in POINTS]
    with pytest.raises(hx.InputError, match=r"look like gauge.*\[kPa g\]"):
        hx.calibrate(built(), logged(tmp_path, "T_in [C],T_out [C],p_sat [kPa]", rows))
    assert hx.calibrate(built(), logged(tmp_path, "T_in [C],T_out [C],p_sat [kPa g]", rows), BOTH).after.rms_K < 0.1


def test_fouling_and_the_water_side_cannot_be_separated_at_one_flow_and_temperature(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.02, 6)
    rows = [np.add(synthetic.condenser_point(3e5 + 5e4 * step, 25), [0, 0, noise[step]]) for step in range(6)]
    study = hx.calibrate(built(), logged(tmp_path, "T_in [C],T_out [C],T_sat [C]", rows), "water_side_factor,fouling")
    assert "not-separable" in codes(study)


def test_a_long_log_is_summarised(tmp_path, cli):
    log = logged(tmp_path, "T_in [C],T_out [C],T_sat [C]", [point for point in POINTS for _ in range(2500)])
    outcome = cli("calibrate", EXAMPLES / "built-condenser.yaml", log, "--steady", "--set", "model.slices=2")
    assert "from 15000 of 20000 running rows" in outcome.out
    assert len(outcome.out.splitlines()) < 60


def test_plugged_tubes_take_no_water_and_move_no_heat():
    whole, plugged = (hx.rate(built(bundle__plugged_tubes=count)) for count in (0, 18))
    assert plugged.geometry.area_m2 == pytest.approx(math.pi * whole.tube.outer_diameter_m * 12 * 0.3048 * 162)
    assert plugged.water.velocity_m_s == pytest.approx(whole.water.velocity_m_s * 180 / 162, rel=1e-3)
    assert plugged.geometry.metal_mass_kg == whole.geometry.metal_mass_kg
    assert plugged.approach_K > whole.approach_K


def test_a_column_of_flow_with_nothing_in_it_is_a_missing_one(tmp_path):
    log = logged(tmp_path, "T_in [C],T_out [C],T_sat [C],flow [gpm]", [(*point, "") for point in POINTS])
    assert "assumed-flow" in codes(hx.calibrate(built(), log))


WITH_FLOW = "T_in [C],T_out [C],T_sat [C],flow [gpm]"


def test_a_vessels_frozen_sensor_is_left_out_by_line(tmp_path):
    loads = np.random.default_rng(0).uniform((200e3, 18), (700e3, 30), (24, 2))
    rows = np.array([(*synthetic.condenser_point(*each), synthetic.GALLONS) for each in loads]).round(2)
    sound = hx.calibrate(built(), logged(tmp_path, WITH_FLOW, rows))
    rows[10:18, 2] = 42
    study = hx.calibrate(built(), logged(tmp_path, WITH_FLOW, rows))
    assert [point.line for point in study.left_out] == list(range(12, 20))
    assert "on lines 12 to 19" in screen(study)
    assert codes(study) - codes(sound) == {"frozen-reading", "points-left-out"}
    assert study.constant.value == pytest.approx(sound.constant.value, rel=0.05)


def test_a_vessels_fit_is_judged(tmp_path, cli):
    starved = [(inlet, outlet, saturation + 25, synthetic.GALLONS) for inlet, outlet, saturation in POINTS]
    spec, saved = tmp_path / "spec.yaml", tmp_path / "saved.yaml"
    built().save(spec)
    outcome = cli("calibrate", spec, logged(tmp_path, WITH_FLOW, starved), "--brief", "--save-spec", saved)
    assert "[implausible-fit]" in outcome.out
    assert hx.load_spec(saved).tube.outside_factor == 1

    # The spec is right on average, but each half of the log pulls a fit away from the other.
    table = hx.sweep(built(), {"duty": [500e3, 510e3, 520e3, 530e3]})
    names = ["inlet_temperature_K", "outlet_temperature_K", "saturation_temperature_K"]
    rows = table[names].to_numpy() + np.outer([0.6, 0.6, -0.6, -0.6], [0, 0, 1])
    assert "worse-fit" in codes(hx.calibrate(built(), logged(tmp_path, "T_in [K],T_out [K],T_sat [K]", rows)))


def test_a_second_reading_of_saturation_is_warned_of_only_if_it_differs(tmp_path):
    for offset, is_warned in ((0.1, False), (1, True)):
        rows = [(*point, point[2] - point[1] + offset) for point in POINTS]
        study = hx.calibrate(built(), logged(tmp_path, "T_in [C],T_out [C],T_sat [C],approach [K]", rows))
        assert ("unused-column" in codes(study)) == is_warned
