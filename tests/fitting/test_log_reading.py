"""Logs and makers' tables as they come. All of them are synthetic."""

import json
import shlex

import numpy as np
import pytest
import synthetic
from cases import chiller, codes

import hxdesign as hx
from hxdesign.fitting.chiller_log import read_chiller_log
from hxdesign.fitting.naming import shell_word
from hxdesign.operating.build import at_own_point

SPEC = chiller(compressor__type="centrifugal", economics=None)
PLANT = synthetic.plant_log()
OURS = {
    "chw_in": "chw_in [C]",
    "chw_out": "chw_out [C]",
    "chw_flow": "chw_flow [kg/s]",
    "cw_in": "cw_in [C]",
    "cw_out": "cw_out [C]",
    "cw_flow": "cw_flow [kg/s]",
    "power": "power [kW]",
}


@pytest.fixture(scope="module")
def design():
    return at_own_point(SPEC).balance


def written(path, frame=PLANT, extra=None, **headers):
    """The log under our own headers, but for those given. None leaves a column out."""
    headers = {name: header for name, header in (OURS | headers).items() if header}
    frame[list(headers)].rename(columns=headers).assign(**extra or {}).to_csv(path / "log.csv", index=False)
    return path / "log.csv"


@pytest.fixture
def read(tmp_path, design):
    def run(named=None, **changes):
        return read_chiller_log(written(tmp_path, **changes), design, named or {}, steady=False)

    return run


def assert_is_the_plants(log):
    for name in ("chw_in", "chw_out", "cw_in", "cw_out"):
        assert getattr(log, name) - 273.15 == pytest.approx(PLANT[name].to_numpy(), abs=0.02)
    for name, scale in (("power", 1e3), ("capacity", 1e3), ("chw_flow", 1), ("cw_flow", 1)):
        assert getattr(log, name) == pytest.approx(scale * PLANT[name].to_numpy(), rel=0.01)


USUAL = [
    "CHWR (°C),CHWS (°C),CHW Flow (kg/s),CWS (°C),CWR (°C),CW Flow (kg/s),Starter Input Power Consumption (kW)",
    # Here the condenser's supply is what it sends to its tower.
    "CHWRT [C],CHWST [C],CHWF [kg/s],CDWRT [C],CDWST [C],CDWF [kg/s],Chiller kW",
    "Evaporator Entering Water Temperature (C),Evaporator Leaving Water Temperature (C),Evaporator Water Flow (kg/s),"
    "Condenser Entering Water Temperature (C),Condenser Leaving Water Temperature (C),Condenser Flow (kg/s),kW (kW)",
    "Plant/CH1 CHW return (°C),Plant/CH1 CHW supply (°C),Plant/CH1 CHW flow (kg/s),Plant/CH1 Cond In (°C),"
    "Plant/CH1 Cond Out (°C),Plant/CH1 Cond flow (kg/s),Plant/CH1 Power (kW)",
    "Chilled Water Return degC,Chilled Water Supply degC,Chilled Water Flow (kg/s),Cooling Water Inlet Temp (C),"
    "Cooling Water Outlet Temp (C),Cooling Water Flow Rate (kg/s),Total Compressor Power (kW)",
]


@pytest.mark.parametrize("header", USUAL, ids=lambda header: header[:12])
def test_the_usual_headers_of_plants(read, header):
    log = read(**dict(zip(OURS, header.split(","), strict=True)))
    assert_is_the_plants(log)
    assert log.warnings == ()


@pytest.mark.parametrize(
    ("headers", "missing"),
    [
        ({"cw_in": "CWS (C)", "cw_out": None}, "cw_in"),
        ({"chw_in": "Evap In (C)", "chw_out": "Evap Out (C)", "chw_flow": None, "cw_in": "CW Inlet (C)"}, "cw_in"),
        ({"chw_out": "CHWS Setpoint (C)"}, "chw_out"),
        ({"chw_out": "Secondary/CHW supply (C)"}, "chw_out"),
        *(({"power": each}, "power") for each in ("Chiller kW/Ton", "Power/ton", "Total Power (kW)", "CHW Pump kW")),
        ({"power": "Compressor 1 Power (kW)"}, "power"),
    ],
    ids=str,
)
def test_a_header_that_could_be_something_else_is_not_guessed(read, headers, missing):
    with pytest.raises(hx.InputError) as refused:
        read(**headers)
    assert [problem.field for problem in refused.value.problems] == [missing, ""]


def test_of_two_headers_the_surer_is_read_with_a_warning_and_a_tie_is_refused(read):
    log = read(chw_out="Evap Leaving Water Temp (C)", extra={"CHWS (C)": 9.0, "Oil Temp (C)": 50.0})
    assert_is_the_plants(log)
    (warning,) = log.warnings
    assert (warning.code, "'CHWS (C)'" in warning.message, "Oil" in warning.message) == ("unused-column", True, False)
    assert_is_the_plants(read(power="Motor Power (kW)", extra={"Motor Power (%)": 80}))
    with pytest.raises(hx.InputError, match=r"power: could be 'CH-1 kW' or 'CH-2 kW'"):
        read(power="CH-1 kW", extra={"CH-2 kW": 80})


@pytest.mark.parametrize(
    ("header", "other", "named"),
    [
        ("kW", "kW/Ton", "kW [kW]"),
        ("P-1 (kW)", "P1 (kW)", "P-1 (kW)"),
        ("P-1 (kW)", "P1 (kW)", "P-1"),
        ("meter (kW)", "Meter (kW)", "meter"),
        ("Meter (kW)", "Meter (%)", "Meter (kW)"),
        ("Main Meter (kW)", "Main", "main_meter"),
        ("Plant/M7 (kW)", "Plant/M8 (kW)", "Plant/M7 (kW)"),
        ("Plant/M7", "Plant", "Plant/M7 [kW]"),
        ("Meter [W]", "Other", "Meter [kW]"),
        ("A+B (kW)", "A (kW)", "A+B (kW)"),
    ],
)
def test_a_named_header_is_taken_exactly(read, header, other, named):
    assert_is_the_plants(read({"power": named}, power=header, extra={other: 0.6}))


@pytest.mark.parametrize(
    ("named", "said"),
    [("kW [kW]", "no header is"), ("M", "could be"), ("M (kW)+M (kW)", "named twice"), ("M (kW)+N", "no header is")],
)
def test_a_named_header_that_is_not_just_one_is_refused(read, named, said):
    with pytest.raises(hx.InputError, match=said):
        read({"power": named}, power="kW/Ton", extra={"M (kW)": 1, "M (W)": 2})


def test_named_powers_are_added_and_one_compressor_may_stand_still(read):
    second = np.where(np.arange(len(PLANT)) < 15, 0, PLANT["power"] / 3)
    extra = {"A": PLANT["power"] - second, "B (W)": 1e3 * second}
    for named in ("A [kW]+B", "B + A [kW]"):
        assert_is_the_plants(read({"power": named}, power=None, extra=extra))


def test_one_refusal_lists_all_that_is_missing_and_its_command_works(tmp_path, cli):
    frame = PLANT.copy()
    frame[["chw_in", "chw_out", "cw_in", "cw_out"]] = (
        32 + 1.8 * frame[["chw_in", "chw_out", "cw_in", "cw_out"]]
    ).round(2)
    frame[["chw_flow", "cw_flow"]] = (15.87 * frame[["chw_flow", "cw_flow"]]).round(1)
    halves = dict.fromkeys(("Comp 1 Power (kW)", "Comp 2 Power (kW)"), PLANT["power"] / 2)
    headers = dict(zip(OURS, ("CHWR", "CHWS", "CHW Flow", "CWS", "CWR", "CW Flow", None), strict=True))
    log = written(tmp_path, frame, halves, **headers)
    SPEC.save(tmp_path / "my spec.yaml")
    refused = cli("calibrate", tmp_path / "my spec.yaml", log, "--json", "--set", "name=two words")
    assert refused.code == 2
    assert all(f": {name}: " in refused.err for name in ("chw_in", "chw_out", "cw_in", "power"))
    _, *command = shlex.split(refused.err.splitlines()[-1])
    outcome = cli(*command)
    assert outcome.code == 0, outcome.err
    found = json.loads(outcome.out)
    assert found["name"] == "two words"
    assert [point["measured_power_W"] for point in found["points"]] == pytest.approx(list(1e3 * PLANT["power"]))
    assert [point["capacity_W"] for point in found["points"]] == pytest.approx(list(1e3 * PLANT["capacity"]), rel=0.01)


def test_a_supply_with_no_unit_is_offered_as_the_end_that_its_readings_show(read):
    with pytest.raises(hx.InputError, match=r'"cw_in=CWR \[C\]" --column "cw_out=CWS \[C\]"'):
        read(cw_in="CWR", cw_out="CWS")


def test_a_row_of_dashes_under_the_header_is_no_reading(tmp_path, design):
    header, rows = (log := written(tmp_path)).read_text().split("\n", 1)
    log.write_text(f"{header}\n-,-,-,-,-,-,-\n{rows}")
    assert read_chiller_log(log, design, {}, steady=False).left_out == ()


def test_a_refusal_shows_the_header_that_may_have_been_taken_for_another(read):
    with pytest.raises(hx.InputError, match=r"we read 'LCWT \(C\)' as cw_out"):
        read(chw_out="LCWT (C)", cw_out=None)
    assert_is_the_plants(read({"chw_out": "LCWT"}, chw_out="LCWT (C)", cw_out=OURS["cw_out"]))


@pytest.mark.filterwarnings("error")
def test_a_log_with_no_usable_temperature_is_refused_plainly(read):
    with pytest.raises(hx.InputError, match="no usable points"):
        read(frame=PLANT.assign(chw_in="bad"), chw_flow=None)


def test_a_log_of_bare_tags_is_refused_once_with_its_headers(read):
    with pytest.raises(hx.InputError, match=r"'AI0', 'AI1'.*chw_in=HEADER.*power=HEADER") as refused:
        read(**{name: f"AI{number}" for number, name in enumerate(OURS)})
    assert [problem.field for problem in refused.value.problems] == ["chw_in", "chw_out", "cw_in", "power", ""]


@pytest.mark.parametrize("text", ["a b", "T_in=$(date) `x`", 'say "it"', "it's!", "a\\b"])
def test_a_header_stays_text_in_the_command(text):
    (word,) = shlex.split(shell_word(text))
    assert word == text
    assert shell_word(text).startswith("'") == (text != "a b")


@pytest.mark.parametrize("lacking", ["chw_in", "chw_flow"])
def test_a_capacity_stands_in_for_one_reading_of_the_chilled_water(read, lacking):
    log = read(capacity="Cooling Load (kW)", **{lacking: None})
    assert_is_the_plants(log)
    assert log.warnings == ()


def test_a_capacity_that_is_not_the_waters_is_passed_over(read):
    in_tons = PLANT["capacity"] / 3.517
    assert read(extra={"Tons": in_tons}).warnings == ()
    log = read(extra={"Tons": 1.2 * in_tons})
    assert_is_the_plants(log)
    assert codes(log) == {"unused-column"}
    assert read({"capacity": "Tons"}, extra={"Tons": 1.2 * in_tons}).capacity == pytest.approx(1.2 * log.capacity, 0.01)
    nameplate = read(chw_flow=None, extra={"Capacity (tons)": 71})
    assert nameplate.capacity == pytest.approx(log.capacity, rel=0.04)


def test_a_flow_from_the_spec_is_a_warning_that_names_the_column_that_may_hold_it(read):
    (warning,) = read(chw_flow="Meter 3 [kg/s]").warnings
    assert (warning.code, '--column "chw_flow=Meter 3 [kg/s]"' in warning.message) == ("assumed-flow", True)


@pytest.mark.parametrize("name", OURS)
def test_a_frozen_reading_is_left_out_by_line(read, name):
    frame = PLANT.copy()
    frame.loc[8:23, name] = PLANT[name].max() if name in ("chw_in", "cw_out") else PLANT[name].min()
    log = read(frame=frame)
    assert [point.line for point in log.left_out] == list(range(10, 26))
    assert (codes(log), "lines 10 to 25" in log.warnings[0].message) == ({"frozen-reading"}, True)


def test_a_power_that_never_changes_is_warned_of_and_kept(read):
    log = read(frame=PLANT.assign(power=40))
    assert (len(log), codes(log)) == (len(PLANT), {"frozen-reading"})


@pytest.mark.parametrize("seed", range(4))
def test_readings_that_are_rounded_held_or_steady_are_not_frozen(read, seed):
    frame = synthetic.plant_log(seed, 400)
    digits = dict.fromkeys(OURS, 1) | {"power": 0, "cw_flow": 0}
    for sound in (frame.round(digits), frame.assign(chw_out=7, chw_flow=12), frame[:30].loc[np.repeat(range(30), 12)]):
        assert read(frame=sound).left_out == ()


def test_a_makers_table_repeats_its_water_by_design(read):
    table = synthetic.plant_log(rows=30).assign(chw_out=7, chw_flow=12, cw_flow=14)
    table.loc[:9, "cw_in"] = 29.4
    assert read(frame=table, cw_out=None).left_out == ()
