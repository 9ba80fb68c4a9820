"""Hourly loads as energy models and loggers write them. Every file here is synthetic."""

from datetime import datetime, timedelta
from functools import cache

import openpyxl
import pytest
from cases import chiller, codes, screen

import hxdesign as hx
from hxdesign.chiller.profile import profile_of

TOWER = "condenser.water.inlet_temperature"
TON = 3516.853


@cache
def machine():
    return hx.machine(chiller(compressor__type="screw"))


def with_file(folder, text, spec=None):
    (folder / "hours.csv").write_text(text, "utf-8")
    return (spec or machine()).with_values({"economics.profile": folder / "hours.csv"})


def read(spec):
    """Each row of a profile as its hours and its values, and the codes of its warnings."""
    profile = profile_of(spec)
    (bins,) = profile.groups
    values = {key: values.tolist() for key, values in bins.values.items()}
    return bins.hours.tolist(), values, [code for code, _ in profile.warnings]


@pytest.mark.parametrize(
    "header",
    ["Cooling Water Temperature (C)", "Tower leaving temp [°C]", "Condenser Entering Water Temperature, C", "ECWT [C]"],
)
def test_the_towers_water_is_read(header, tmp_path):
    hours, values, warnings = read(with_file(tmp_path, f'capacity (kW),hours,"{header}"\n200,1000,31\n100,2000,25\n'))
    assert (hours, warnings) == ([1000, 2000], [])
    assert values == {"capacity": [200e3, 100e3], TOWER: pytest.approx([304.15, 298.15])}


@pytest.mark.parametrize(
    "header",
    ["Condenser Leaving Water Temp (C)", "Condenser water supply temp (C)", "Tower entering temp (C)", "TT-4 [F]"],
)
def test_a_temperature_that_may_be_something_else_is_not_read_and_is_on_the_first_screen(header, tmp_path):
    spec = with_file(tmp_path, f"load,hours,{header}\n0.8,1000,31\n0.4,2000,25\n")
    _, values, warnings = read(spec)
    assert (list(values), warnings) == (["load"], ["unused-column", "assumed-tower-water"])


def test_every_study_of_the_year_says_that_the_towers_water_is_assumed(tmp_path):
    spec = with_file(tmp_path, "load,hours,ECWT [C],Wet bulb [C]\n0.8,1000,31,20\n0.4,2000,,15\n")
    rated = hx.rate(spec)
    assert "For 2000 h the profile gives no water from the tower" in screen(rated)
    assert "'Wet bulb [C]'" in screen(rated)
    assert "assumed-tower-water" in hx.sweep(spec, {"capacity": [2e5]})["warnings"][0]
    assert "assumed-tower-water" in codes(hx.compare(spec, ["smooth"], vessel="condenser"))


def test_a_load_may_be_in_tons_or_kilowatts(tmp_path):
    assert read(with_file(tmp_path, "load (RT),hours\n50,10\n"))[1] == {"capacity": pytest.approx([50 * TON])}
    listed = machine().with_values({"economics.profile": [{"load": "120 kW", "hours": 10}]})
    assert read(listed)[1] == {"capacity": [120e3]}
    heat_pump = chiller(capacity=None, heating_capacity="280 kW")
    assert read(with_file(tmp_path, "load [kW],hours\n140,10\n", heat_pump))[1] == {"heating_capacity": [140e3]}


def test_a_day_from_energy_plus_is_read_and_is_said_to_be_only_a_day(tmp_path):
    header = "Date/Time,CH-1:Chiller Evaporator Cooling Rate [W](Hourly)"
    header += ",CH-1:Chiller Condenser Inlet Temperature [C](Hourly)"
    rows = [f" 07/21  {hour:02}:00:00,{0 if hour < 5 else 5000 * hour}.0,24.5" for hour in range(1, 25)]
    hours, values, warnings = read(with_file(tmp_path, "\n".join([header, *rows])))
    assert (hours, warnings) == ([1] * 20, ["short-profile"])
    assert values == {"capacity": [5000 * hour for hour in range(5, 25)], TOWER: pytest.approx([297.65] * 20)}


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"])
@pytest.mark.parametrize("direction", [1, -1])
def test_half_hourly_rows_last_half_an_hour_each_across_midnight_and_a_gap(form, direction, tmp_path):
    start = datetime(2025, 3, 1, 18)
    times = [start + timedelta(minutes=30 * step) for step in range(40) if step != 25][::direction]
    text = "\n".join(["Timestamp,load [%]", *(f"{time.strftime(form)},50" for time in times)])
    assert read(with_file(tmp_path, text))[0] == [0.5] * 39


def test_a_workbooks_times_are_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Time", "load [%]"], *([datetime(2025, 6, 1, 8, minute), 60] for minute in (0, 15, 30, 45))):
        book.active.append(row)
    book.save(tmp_path / "hours.xlsx")
    assert read(machine().with_values({"economics.profile": tmp_path / "hours.xlsx"}))[0] == [0.25] * 4


@pytest.mark.parametrize("times", [("8:00", "9:00", "9:10", "14:00"), ("8:00", "8:00", "8:00")])
def test_times_that_are_not_evenly_spaced_are_refused(times, tmp_path):
    with pytest.raises(hx.InputError, match=r"hours.csv:\d: hours: .*not evenly spaced.*add a column of hours"):
        hx.rate(with_file(tmp_path, "\n".join(["time,load [%]", *(f"{time},50" for time in times)])))


def test_dashes_under_the_header_are_no_row_and_the_times_are_not_called_unused(tmp_path):
    spec = with_file(tmp_path, "time,load [%],operator\n-,-,-\n8:00,50,AB\n8:30,60,AB\n")
    assert read(spec)[:2] == ([0.5, 0.5], {"load": [0.5, 0.6]})
    assert "In the profile: columns not used: 'operator'." in profile_of(spec).notes


@pytest.mark.parametrize(("row", "fault"), [("see the log,", "hours: this row has no time"), ("11:00,", "has none")])
def test_a_row_with_no_time_or_no_load_is_refused_by_its_own_line(row, fault, tmp_path):
    with pytest.raises(hx.InputError, match=rf"hours.csv:5: .*{fault}"):
        profile_of(with_file(tmp_path, f"time,load [%]\n8:00,50\n9:00,50\n10:00,50\n{row}\n"))


def test_a_table_of_points_warns_of_what_it_passes_over(cli, tmp_path):
    machine().save(tmp_path / "chiller.yaml")
    points = tmp_path / "points.csv"
    points.write_text("case,capacity [kW],LCHWT [C],Tower [F]\na,200,7,70\nb,150,,65\n")
    assert [each["code"] for each in hx.sweep(machine(), points).attrs["warnings"]] == ["unused-column", "empty-cell"]
    for command in ("sweep", "part-load"):
        shown = cli(command, tmp_path / "chiller.yaml", "--points", points, "--brief", "--strict")
        assert (shown.code, "'Tower [F]'" in shown.out, "'case'" in shown.out) == (3, True, False)
