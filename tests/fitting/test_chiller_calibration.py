"""A whole chiller against its log, gas in a condenser, and logs as plants keep them. All logs are synthetic."""

import itertools
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from cases import chiller, codes, condenser, evaporator, screen
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.fitting.compressor_fit import CompressorFit
from hxdesign.fitting.misses import against_load
from hxdesign.fitting.verdict import worse_than_none

TRUE = {"compressor.efficiency": 0.66, "compressor.fixed_loss": 0.22, "compressor.flow_loss": 0.1}
COLUMNS = {
    "chw_in [K]": "evaporator_inlet_temperature_K",
    "chw_out [K]": "evaporator_outlet_temperature_K",
    "chw_flow [kg/s]": "evaporator_flow_kg_s",
    "cw_in [K]": "condenser_inlet_temperature_K",
    "cw_out [K]": "condenser_outlet_temperature_K",
    "cw_flow [kg/s]": "condenser_flow_kg_s",
    "power [W]": "power_W",
}
SATURATION = {"T_evap [K]": "evaporator_saturation_temperature_K", "T_cond [K]": "condenser_saturation_temperature_K"}
GRID = {"capacity": [90e3, 150e3, 200e3, 250e3], "condenser.water.inlet_temperature": [293.0, 298.0, 303.0]}
SPEC = chiller(compressor__type="centrifugal", economics=None)


def logged(path, changes=None, columns=COLUMNS, grid=GRID):
    frame = hx.sweep(hx.machine(SPEC.with_values(TRUE | (changes or {}))), grid).sample(frac=1, random_state=0)
    frame[list(columns.values())].set_axis(list(columns), axis=1).to_csv(path, index=False)
    return path


def test_water_and_power_give_the_compressor(tmp_path):
    found = hx.calibrate(SPEC, logged(tmp_path / "log.csv"))
    assert [each.value for each in found.constants] == pytest.approx(list(TRUE.values()), abs=2e-3)
    assert found.held_out.median < 1e-3 < 0.05 < found.before.median
    (warning,) = found.warnings
    assert "cannot separate the evaporator or the condenser" in warning.message
    found.spec.save(tmp_path / "calibrated.yaml")
    saved = hx.load_spec(tmp_path / "calibrated.yaml")
    assert "not-separable" in codes(hx.rate(saved)) & codes(hx.part_load(saved))


def test_a_missing_condenser_flow_is_found_from_the_capacity_and_the_power_together(tmp_path):
    columns = {header: name for header, name in COLUMNS.items() if not header.startswith("cw_flow")}
    found = hx.calibrate(SPEC, logged(tmp_path / "log.csv", columns=columns))
    assert [each.value for each in found.constants] == pytest.approx(list(TRUE.values()), abs=2e-3)
    assert "heat-balance" not in codes(found)


def test_the_saved_spec_keeps_the_error_of_points_that_it_was_not_fitted_to(tmp_path):
    frame = pd.read_csv(log := logged(tmp_path / "log.csv"))
    frame["power [W]"] *= np.random.default_rng(0).normal(1, 0.04, len(frame))
    frame.to_csv(log, index=False)
    found = hx.calibrate(SPEC, log)
    assert found.held_out.median > 1.1 * found.after.median
    assert found.spec.calibration.error == pytest.approx(found.held_out.median, abs=5e-4)


def test_a_column_that_is_passed_over_is_not_also_said_to_be_read(tmp_path):
    log = logged(tmp_path / "log.csv", columns=COLUMNS | {"TRE": SATURATION["T_evap [K]"]})
    found = hx.calibrate(SPEC, log)
    assert not any("as T_evap" in note for note in found.notes)
    (warning,) = (each for each in found.warnings if each.code == "unused-column")
    assert '--column "T_evap=TRE [K]"' in warning.message


def test_saturation_temperatures_give_the_vessels_too(tmp_path, cli):
    truth = {"evaporator.tube.outside_factor": 0.7, "condenser.refrigerant.gas_pressure": 40e3}
    log = logged(tmp_path / "log.csv", truth, COLUMNS | SATURATION)
    found = hx.calibrate(SPEC, log, ["compressor", "evaporator.outside_factor", "gas_pressure"])
    assert found.spec.evaporator.tube.outside_factor == pytest.approx(0.7, rel=0.01)
    assert found.spec.condenser.refrigerant.gas_pressure == pytest.approx(40e3, rel=0.01)
    assert found.spec.compressor.efficiency == pytest.approx(0.66, abs=2e-3)
    assert codes(found) == set()
    SPEC.save(tmp_path / "spec.yaml")
    outcome = cli("calibrate", tmp_path / "spec.yaml", log, "--brief", "--report", tmp_path / "page.html")
    assert "Condenser: The spec misses the log by" in outcome.out


def test_what_the_log_cannot_separate_is_said(tmp_path):
    log = logged(tmp_path / "log.csv", grid={"capacity": np.linspace(245e3, 250e3, 6)})
    assert any("fixed_loss and flow_loss" in each.message for each in hx.calibrate(SPEC, log).warnings)
    with pytest.raises(hx.InputError, match=r"cannot separate the evaporator's fouling.*T_evap"):
        hx.calibrate(SPEC, log, "fouling")


def test_a_second_log_and_a_wrong_flow_are_checked(tmp_path):
    log, worse = logged(tmp_path / "log.csv"), logged(tmp_path / "worse.csv", {"compressor.efficiency": 0.6})
    assert "check-missed" not in codes(hx.calibrate(SPEC, log, check=log))
    assert hx.calibrate(SPEC, log, check=worse).check.median == pytest.approx(1 - 0.6 / 0.66, abs=0.005)
    assert "check-missed" in codes(hx.calibrate(SPEC, log, check=worse))
    assert "heat-balance" in codes(hx.calibrate(SPEC, log, columns={"cw_flow": "cw_flow [lb/s]"}))


def test_a_makers_table_is_a_log_and_a_nameplate_is_sized_first(tmp_path):
    columns = {"Capacity (W)": "capacity_W", "LCHWT (K)": COLUMNS["chw_out [K]"], "ECWT (K)": COLUMNS["cw_in [K]"]}
    flow = {"condenser.water.flow": "14 kg/s", "condenser.water.outlet_temperature": None}
    table = logged(tmp_path / "table.csv", flow, columns | {"Input Power (W)": "power_W"})
    spec = SPEC.with_values(flow)
    found = hx.calibrate(spec, table)
    assert [each.value for each in found.constants] == pytest.approx(list(TRUE.values()), abs=2e-3)
    assert screen(found).count("[assumed-flow]") == 2
    assert "sized-first" not in codes(found)

    nameplate = spec.with_values({"evaporator.bundle.length": None, "evaporator.refrigerant.approach": "1.5 K"})
    found = hx.calibrate(nameplate, table)
    assert "[sized-first]" in screen(found)
    assert found.held_out.median < 0.01
    assert {"sized-first", "assumed-flow"} <= codes(hx.rate(found.spec))


def test_the_least_lift_is_no_more_than_the_logs_own(tmp_path):
    grid = GRID | {"condenser.water.inlet_temperature": [281.0, 285.0, 295.0]}
    log = logged(tmp_path / "log.csv", {"compressor.least_lift": "1 K"}, COLUMNS | SATURATION, grid)
    frame = pd.read_csv(log)
    lowest = (frame["T_cond [K]"] - frame["T_evap [K]"]).min()
    frame.drop(columns=list(SATURATION)).to_csv(log, index=False)
    found = hx.calibrate(SPEC, log)
    assert lowest - 0.15 < found.spec.compressor.least_lift <= lowest < 6
    assert [each.value for each in found.constants] == pytest.approx(list(TRUE.values()), abs=2e-3)
    assert "low-lift" in codes(hx.calibrate(SPEC.with_values({"compressor.least_lift": "8 K"}), log))


def test_a_variable_speed_machine_has_its_speed_loss_fitted_and_saved(tmp_path):
    truth = {"compressor.type": "centrifugal-vsd", "compressor.speed_loss": 0.25}
    log = logged(tmp_path / "log.csv", truth, grid=GRID | {"condenser.water.inlet_temperature": [288.0, 295.0, 303.0]})
    spec = SPEC.with_values({"compressor.type": "centrifugal-vsd", "compressor.power_multiplier": 1.1})
    found = hx.calibrate(spec, log)
    assert [each.value for each in found.constants] == pytest.approx([*TRUE.values(), 0.25], abs=5e-3)
    assert found.spec.compressor.speed_loss == pytest.approx(0.25, abs=5e-3)
    assert (found.after.median < 1e-3, found.spec.compressor.least_lift) == (True, None)


def test_a_fit_that_is_not_believable_is_saved_only_on_request(tmp_path, cli):
    log = logged(tmp_path / "log.csv", {"compressor.efficiency": 0.96})
    SPEC.save(tmp_path / "spec.yaml")
    command = "calibrate", tmp_path / "spec.yaml", log, "--brief", "--save-spec", tmp_path / "saved.yaml"
    outcome = cli(*command)
    assert (outcome.code, "[implausible-fit]" in outcome.out, "--keep-fit" in outcome.err) == (0, True, True)
    saved = hx.load_spec(tmp_path / "saved.yaml")
    assert (saved.compressor.efficiency, saved.calibration) == (pytest.approx(0.78), None)
    assert cli(*command, "--keep-fit").err == ""
    saved = hx.load_spec(tmp_path / "saved.yaml")
    assert saved.compressor.efficiency == pytest.approx(0.96, abs=2e-3)
    assert "implausible-fit" in codes(hx.rate(saved))


def test_a_fit_that_a_few_wrong_readings_spoil_is_worse_than_none(tmp_path):
    frame = pd.read_csv(log := logged(tmp_path / "log.csv"))
    frame.loc[:2, "power [W]"] *= 0.6
    frame.to_csv(log, index=False)
    found = hx.calibrate(SPEC.with_values(TRUE), log)
    assert found.before.median < 1e-3
    assert "[worse-fit]" in screen(found)


@pytest.mark.parametrize(("after", "said"), [(0.02, []), (0.032, []), (0.036, ["no-gain"]), (0.045, ["worse-fit"])])
def test_a_fit_is_worse_than_none_only_by_more_than_a_meter_could_see(after, said):
    assert [each.code for each in worse_than_none(0.03, after, "fraction", "the error")] == said


def test_a_loss_that_the_log_cannot_see_keeps_the_specs_value():
    flow, noise = np.random.default_rng(0).uniform((0.3, 0.98), (1, 1.02), (40, 2)).T
    # At one head, the loss that follows the flow is the same as useful work.
    fit = CompressorFit(flow, flow, noise * (0.2 + 0.8 * flow) / 0.6, np.array([0.7, 0.1, 0.3, 0]))
    assert fit.held() == ["flow_loss"]
    assert fit.values == pytest.approx([0.6, 0.2, 0.3, 0], abs=0.01)
    assert [each.low is None for each in fit.constants()] == [False, False, True]
    one_point = CompressorFit(flow[:1], flow[:1], (0.1 + 0.9 * flow[:1]) / 0.6, np.array([0.7, 0.1, 0.3, 0]))
    assert one_point.values == pytest.approx([0.6, 0.1, 0.3, 0], abs=1e-3)


def test_gas_adds_its_pressure_to_the_shells():
    spec = condenser(duty="500 kW", refrigerant__saturation_temperature=None)
    clean, gassy = (hx.rate(spec.with_values({"refrigerant.gas_pressure": gas})) for gas in (0, "50 kPa"))
    vapour = PropsSI("P", "T", clean.saturation_temperature_K, "Q", 0, "R134a")
    # The film's properties are those of the shell's saturation temperature, which moves the approach a little.
    assert gassy.saturation_temperature_K == pytest.approx(PropsSI("T", "P", vapour + 50e3, "Q", 0, "R134a"), abs=0.1)
    assert gassy.u_W_m2K * gassy.geometry.area_m2 * gassy.lmtd_K == pytest.approx(500e3)
    with pytest.raises(hx.InputError, match="no warmer than the water"):
        condenser(refrigerant__gas_pressure="300 kPa")
    with pytest.raises(hx.InputError, match="does not apply"):
        evaporator(refrigerant__gas_pressure="3 kPa")


def test_the_compressor_works_against_the_gas_and_a_condenser_is_sized_for_it():
    clean, gassy = (hx.rate(chiller(condenser__refrigerant__gas_pressure=gas)) for gas in (0, 50e3))
    low, high = (each.condenser.refrigerant.saturation_pressure_Pa for each in (clean, gassy))
    assert high - low == pytest.approx(50e3, rel=0.05)
    assert gassy.power_W > 1.04 * clean.power_W
    free = condenser(duty="500 kW", bundle={"passes": 2}, tube__type="low-fin", tube__inner_diameter=None)
    areas = [hx.size(free.with_values({"refrigerant.gas_pressure": gas})).geometry.area_m2 for gas in (0, 50e3)]
    assert areas[1] > 1.25 * areas[0]


VESSEL = condenser(duty="500 kW", refrigerant__saturation_temperature=None, model__slices=2)


@pytest.fixture(scope="module")
def rated():
    """Rows of T_in, T_out and T_sat in °C, by the fouling."""
    grid = {"duty": [200e3, 300e3, 400e3, 500e3], "water.inlet_temperature": [295.0, 303.0]}
    names = ["inlet_temperature_K", "outlet_temperature_K", "saturation_temperature_K"]
    frames = {fouling: hx.sweep(VESSEL.with_values({"water.fouling": fouling}), grid) for fouling in (0, 2e-4)}
    return {fouling: frame[names].to_numpy() - 273.15 for fouling, frame in frames.items()}


def written(path, rows, header="T_in [C],T_out [C],T_sat [C]", encoding="utf-8"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding)
    return path


def test_an_error_that_is_the_same_at_every_load_is_not_called_fouling(rated, tmp_path):
    offset, fouled = written(tmp_path / "a.csv", rated[0] + (0, 0, 2.3)), written(tmp_path / "b.csv", rated[2e-4])
    found = hx.calibrate(VESSEL, offset, "fouling")
    warning, _ = found.warnings
    assert (warning.code, "2.3 K at every load: gas, or a sensor's offset" in warning.message) == (
        "constant-offset",
        True,
    )
    assert "constant-offset" in codes(hx.rate(found.spec))
    assert codes(hx.calibrate(VESSEL, fouled, "fouling")) == {"assumed-flow"}
    good = written(tmp_path / "good.csv", rated[0])
    for second, said in ((offset, "does not grow with the load"), (fouled, "grows with the load")):
        _, warning = hx.calibrate(VESSEL, good, check=second).warnings
        assert (warning.code, said in warning.message) == ("check-missed", True)


@pytest.mark.parametrize(
    "header",
    [
        "CH-1 Cond Entering Water Temp (°C),CH-1 Cond Leaving Water Temp (°C),CH-1 Cond Sat Temp (°C)",
        "return_cond_liquid_temp_c,leaving_cond_liquid_temp_c,cond_saturation_temp_c",
        "T_in [C],T_out [C],T_sat [C],feed [kg/s]",
        "T_in [C],T_out [C],Cond Approach Temp (°C)",
        "T_in [C],T_out [C],p_sat [Pa],T_sat [C]",
    ],
)
def test_headers_of_real_logs_and_empty_columns(header, rated, tmp_path):
    rows = rated[0].copy()
    if "Approach" in header:
        rows[:, 2] -= rows[:, 1]
    elif "p_sat" in header:
        rows[:, 2] = PropsSI("P", "T", rows[:, 2] + 273.15, "Q", 0, "R134a")
    assert hx.calibrate(VESSEL, written(tmp_path / "log.csv", rows, header)).constant.value == pytest.approx(
        1, abs=3e-3
    )


def test_a_header_with_foreign_words_is_not_guessed(rated, tmp_path):
    rows = [[*row, 5] for row in rated[0]]
    for flow in ("冷冻水 Flow (kg/s)", "flow 冷冻水 [kg/s]"):
        found = hx.calibrate(VESSEL, written(tmp_path / "log.csv", rows, f"T_in [C],T_out [C],T_sat [C],{flow}"))
        assert found.constant.value == pytest.approx(1, abs=1e-3)
    header = "冷却水进水温度(°C),冷却水出水温度(°C),冷凝器饱和温度(°C)"
    named = dict(zip(("T_in", "T_out", "T_sat"), header.split(","), strict=True))
    found = hx.calibrate(VESSEL, written(tmp_path / "log.csv", rated[0], header), columns=named)
    assert found.constant.value == pytest.approx(1, abs=1e-3)
    with pytest.raises(hx.InputError, match=r"GBK.*UTF-8"):
        hx.calibrate(VESSEL, written(tmp_path / "log.csv", rated[0], header, "gbk"), columns=named)


@pytest.mark.parametrize(
    ("form", "newest_first"),
    list(itertools.product(["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p"], [False, True])),
)
def test_plateaus_follow_the_time_and_not_the_rows(form, newest_first, rated, tmp_path):
    """Each settles for its first quarter. The last is run twice, with a night between."""
    rows, now = [], datetime(2025, 1, 31, 22, 30)
    for number, point in enumerate([*rated[0][:4], rated[0][3]]):
        now += timedelta(hours=10 * (number == 4))
        for step in range(20):
            now += timedelta(minutes=1)
            rows.append([now.strftime(form), *np.add(point, (0, 0, 0.4 * (step < 5)))])
    log = written(tmp_path / "log.csv", rows[:: -1 if newest_first else 1], "time,T_in [C],T_out [C],T_sat [C]")
    found = hx.calibrate(VESSEL, log, steady=True)
    assert len(found.points) == 5
    assert found.constant.value == pytest.approx(1, abs=1e-3)


def test_the_compressors_intervals_hold_the_truth_and_its_losses_their_limit():
    flow, head, noise = np.random.default_rng(0).uniform((0.3, 0.5, 0.99), (1, 1, 1.01), (40, 3)).T
    start = np.array([0.7, 0.1, 0.3, 0])
    fit = CompressorFit(flow, flow * head, noise * (0.2 + 0.1 * flow + 0.7 * flow * head) / 0.6, start)
    assert all(each.low < true < each.high for each, true in zip(fit.constants(), (0.6, 0.2, 0.1), strict=True))
    blind_to_head = CompressorFit(flow, flow * head, (0.5 + 0.5 * flow) / 0.6, start)
    assert blind_to_head.values[1:].sum() == pytest.approx(0.95, abs=1e-3)
    assert blind_to_head.is_at_bound()


def test_a_line_through_the_errors_by_hand():
    line = against_load(np.array([1.0, 2, 3]), np.array([3.0, 6, 7]))
    assert line == pytest.approx((16 / 3, 4 / 3, (2 / 9) ** 0.5))
