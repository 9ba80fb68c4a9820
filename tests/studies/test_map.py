"""The map of a chiller, and its exports."""

import json
import re

import cbor2
import energy_plus
import numpy as np
import pytest
from cases import chiller, codes, evaporator, example

import hxdesign as hx

TYPES = ("centrifugal", "centrifugal-vsd", "screw")
SMALL = {"loads": [0.3, 0.6], "chilled_water": ["6 C", "7 C", "9 C"], "condenser_water": ["20 C", "25 C", "30 C"]}


@pytest.fixture(scope="module")
def mapped():
    return hx.performance_map(chiller(compressor__type="screw", name="A, b; c! d\nZone,x"), **SMALL)


def test_a_point_of_the_map_is_the_machines_rating(mapped):
    point = mapped.points[7 * 3 + 1]
    at = {"evaporator.water.outlet_temperature": "9 C", "condenser.water.inlet_temperature": "25 C"}
    most = hx.rate(hx.machine(mapped.spec).with_values(at | {"capacity": "max"})).capacity_W
    rated = hx.rate(hx.machine(mapped.spec).with_values(at | {"capacity": 0.6 * most}))
    assert (point.capacity_W, point.power_W) == pytest.approx((rated.capacity_W, rated.power_W), rel=1e-3)
    assert point.condenser_outlet_temperature_K == pytest.approx(rated.condenser.water.outlet_temperature_K, abs=0.01)
    assert point.evaporator_pressure_drop_Pa == pytest.approx(rated.evaporator.water.pressure_drop_Pa, rel=1e-3)


def value_of(curve, x, y=0.0):
    terms = (
        [1, x, x * x, x**3]
        if curve.type == "Cubic"
        else [1, x, x * x, y, y * y, x * y, x**3, y**3, x * x * y, x * y * y]
    )
    return sum(a * b for a, b in zip(curve.coefficients, terms, strict=False))


@pytest.mark.parametrize("form", ["eir", "reformulated"])
def test_the_curves_are_one_at_the_reference_and_have_the_error_that_they_state(mapped, form):
    (export,) = (each for each in mapped.exports if each.form == form)
    by_capacity, by_water, by_load = export.curves

    def factors(point):
        cooling = point.condenser_inlet_temperature_K if form == "eir" else point.condenser_outlet_temperature_K
        waters = point.evaporator_outlet_temperature_K - 273.15, cooling - 273.15
        ratio = np.clip(point.capacity_W / mapped.reference.capacity_W / value_of(by_capacity, *waters), 0.3, 1)
        part = value_of(by_load, ratio) if form == "eir" else value_of(by_load, waters[1], ratio)
        return value_of(by_capacity, *waters), value_of(by_water, *waters), part

    assert factors(mapped.reference) == pytest.approx((1, 1, 1))
    errors = [abs(np.prod(factors(each)) * mapped.reference.power_W / each.power_W - 1) for each in mapped.points]
    assert max(errors) == pytest.approx(export.worst_error, rel=1e-4)


def test_a_name_stays_text_in_an_idf(mapped, tmp_path):
    hx.save(mapped, tmp_path / "chiller.idf")
    text = (tmp_path / "chiller.idf").read_text("utf-8")
    objects = [each.split(",") for each in re.sub("!.*", "", text).split(";")[:-1]]
    assert [(each[0].strip(), len(each)) for each in objects] == [
        ("Chiller:Electric:EIR", 24),
        ("Curve:Biquadratic", 12),
        ("Curve:Biquadratic", 12),
        ("Curve:Cubic", 8),
    ]
    assert objects[0][1].strip() == "A b c d Zone x"
    assert "at worst" in text


def test_the_205_file_has_its_compressor_steps_fastest(mapped, tmp_path):
    hx.save(mapped, tmp_path / "chiller.a205.json")
    cooling = json.loads((tmp_path / "chiller.a205.json").read_text())["performance"]["performance_map_cooling"]
    assert [len(axis) for axis in cooling["grid_variables"].values()] == [1, 3, 1, 3, 3]
    assert {len(values) for values in cooling["lookup_variables"].values()} == {27}
    capacity = cooling["lookup_variables"]["net_evaporator_capacity"]
    assert np.divide(capacity[:3], capacity[2]) == pytest.approx([0.3, 0.6, 1])
    hx.save(mapped, tmp_path / "chiller.a205.cbor")
    binary = cbor2.loads((tmp_path / "chiller.a205.cbor").read_bytes())
    assert binary["performance"]["performance_map_cooling"] == cooling


def test_a_chiller_with_no_type_is_told_that_it_has_no_capacity_curve():
    found = hx.performance_map(chiller(), **SMALL)
    assert "no-capacity-curve" in codes(found)
    assert {point.capacity_W for point in found.points if point.part_load_ratio == 1} == {250e3}


def test_points_that_cannot_run_are_said_and_left_out_of_the_grid(tmp_path):
    found = hx.performance_map(chiller(compressor__type="screw"), **SMALL | {"chilled_water": ["-2 C", "7 C"]})
    assert "points-failed" in codes(found)
    hx.save(found, tmp_path / "chiller.a205.json")
    grid = json.loads((tmp_path / "chiller.a205.json").read_text())["performance"]["performance_map_cooling"]
    assert grid["grid_variables"]["evaporator_liquid_leaving_temperature"] == [280.15]


def test_what_cannot_be_mapped_is_refused(tmp_path):
    with pytest.raises(hx.InputError, match="whole chiller"):
        hx.performance_map(evaporator())
    with pytest.raises(hx.InputError, match="from 5 to 100 %"):
        hx.performance_map(chiller(), loads=[1.2])
    with pytest.raises(hx.InputError, match="extension"):
        hx.save(hx.rate(evaporator()), tmp_path / "vessel.idf")


def test_the_command_writes_its_table_and_its_report(cli, tmp_path):
    chiller(compressor__type="screw").save(spec := tmp_path / "chiller.yaml")
    axes = "--loads", "15, 50 %", "--chilled-water", "44 F", "--condenser-water", "70, 86 F"
    outcome = cli("map", spec, *axes, "--out", tmp_path / "map.csv", "--report", tmp_path / "map.html")
    assert outcome.code == 0
    assert len((tmp_path / "map.csv").read_text("utf-8").splitlines()) == 1 + 6
    assert ">extrapolated<" in (tmp_path / "map.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("family", TYPES)
def test_the_exports_run_in_energy_plus(family, tmp_path):
    name = "Unit 1"
    built = hx.size(example("chiller", compressor__type=family, name=name, economics=None)).spec
    full, chilled = built.capacity, built.evaporator.water.outlet_temperature
    towers = (np.array([85, 75, 65, 65]) + 459.67) / 1.8
    points = [(load * full, chilled, tower) for load, tower in zip((1, 0.75, 0.5, 0.25), towers, strict=True)]
    # None of these is a point of the map.
    others = np.random.default_rng(0).uniform(
        (0.25 * full, chilled - 1.5, 292), (0.88 * full, chilled + 3.5, 304), (20, 3)
    )
    points += others.tolist()
    keys = "capacity", "evaporator.water.outlet_temperature", "condenser.water.inlet_temperature"
    ours = hx.sweep(built, [dict(zip(keys, map(float, point), strict=True)) for point in points])["power_W"].to_numpy()
    kinds = {"eir": "EIR", "reformulated": "ReformulatedEIR", "json": "ASHRAE205", "cbor": "ASHRAE205"}
    for form, kind in kinds.items():
        is_205 = kind == "ASHRAE205"
        if not is_205:
            found = hx.performance_map(built, form=form)
        flows = found.evaporator_volume_flow_m3_s, found.condenser_volume_flow_m3_s
        hx.save(found, path := tmp_path / (f"chiller.a205.{form}" if is_205 else "chiller.idf"))
        objects = energy_plus.from_205(path.name, name, flows) if is_205 else path.read_text("utf-8")
        power, cooling, errors = energy_plus.run(tmp_path, objects, f"Chiller:Electric:{kind}", name, flows, points)
        assert energy_plus.complaints(errors, name) == []
        assert cooling == pytest.approx(np.transpose(points)[0], rel=0.01)
        sizes = np.abs(power / ours - 1)
        iplv = np.dot((cooling / power)[:4], (0.01, 0.42, 0.45, 0.12)) / hx.part_load(built).iplv - 1
        print(f"{family}, {form}: median {np.median(sizes):.2%}, worst {sizes.max():.2%}, IPLV {iplv:+.2%}")
        assert np.median(sizes) <= 0.015
        assert abs(iplv) <= 0.03


def test_the_curves_limits_hold_the_whole_map(mapped):
    by_capacity, by_water, by_load = mapped.exports[0].curves
    assert by_capacity.limits == by_water.limits == pytest.approx((5.95, 9.05, 19.95, 30.05))
    assert by_load.limits == (0.3, 1)
