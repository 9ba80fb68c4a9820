"""Calibration. All data here are synthetic."""

import numpy as np
import pytest
from cases import codes, evaporator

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
