"""Specs in a schedule's own words: read where that is safe, and never given a hint that leads astray."""

import pytest
from cases import chiller, codes, condenser, evaporator, example
from CoolProp.CoolProp import PropsSI

import hxdesign as hx


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("bundle.layout", "staggered", "triangular"),
        ("bundle.layout", "30 deg", "triangular"),
        ("bundle.layout", "in-line", "square"),
        ("tube.material", "SS316", "stainless-steel"),
        ("tube.material", "316L stainless", "stainless-steel"),
        ("tube.material", "Admiralty brass", "brass"),
        ("tube.type", "Turbo-BII", "turbo-b"),
        ("water.fluid", "sea water", "seawater"),
    ],
)
def test_a_true_synonym_is_read(key, text, value):
    section, name = key.split(".")
    assert getattr(getattr(condenser().with_values({key: text}), section), name) == value


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("tube.material", "steel"),
        ("tube.type", "Turbo-CII"),
        ("tube.type", "turbo-d"),
        ("water.fluid", "glycol"),
        ("bundle.layout", "45 deg"),
        ("refrigerant.fluid", "R410Z"),
        ("limits.min_length", "1 m"),
        ("refrigerant.inlet_temperature", "55 C"),
        ("refrigerant.flow", "1 kg/s"),
    ],
)
def test_what_only_looks_like_a_choice_gets_the_list(key, text):
    with pytest.raises(hx.InputError) as raised:
        hx.rate(condenser().with_values({key: text}))
    assert raised.value.problems[0].fix.startswith("use one of")


def test_every_unknown_key_is_told_the_right_one_and_its_value_is_read():
    data = {
        "kind": "evaporator",
        "capacity": "500 TR",
        "refrigerant": {"fluid": "R-134a", "approach": "1.5 F"},
        "water": {"entering_temperature": "54 F", "leaving_temperature": "44 F", "fouling_factor": "0.0001"},
        "tube": {"type": "Turbo-BII", "od": '3/4"', "wall": "0.025 in"},
        "limits": {"max_pressure_drop": "25 ft", "max_water_velocity": "10 fps"},
    }
    with pytest.raises(hx.InputError) as raised:
        hx.load_spec(data)
    fixes = [problem.fix for problem in raised.value.problems]
    keys = ("duty", "inlet_temperature", "outlet_temperature", "fouling", "outer_diameter")
    assert sorted(fix for fix in fixes if "unit" not in fix) == sorted(f"write '{key}'" for key in keys)
    assert ["0.0001 h*ft2*degF/Btu" in fix for fix in fixes if "unit" in fix] == [True]


@pytest.mark.parametrize(
    ("pressure", "warned"),
    [("36 psi", True), ("250 kPa", True), ("36 psia", False), ("36 psig", False), ("340 kPa", False)],
)
def test_a_pressure_that_may_be_gauge_is_absolute_with_a_warning(pressure, warned):
    spec = evaporator(refrigerant__saturation_pressure=pressure, water__outlet_temperature="7 C")
    result = hx.rate(spec)
    texts = [notice.message for notice in result.warnings if notice.code == "gauge-pressure"]
    assert len(texts) == warned
    if pressure == "36 psi":
        assert result.refrigerant.saturation_pressure_Pa == pytest.approx(248_211, rel=1e-5)
        assert f"{PropsSI('T', 'P', 248_211 + 101_325, 'Q', 0, 'R134a') - 273.15:.2f} °C" in texts[0]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"duty": "140 tons"}, "condenser-tons"),
        ({"water__fouling": "0.0005 m2K/kW"}, "low-fouling"),
        ({"water__flow": "3 gpm/ton"}, "flow-per-duty"),
    ],
)
def test_a_value_that_is_probably_meant_otherwise_is_warned_of(changes, code):
    assert code in codes(hx.rate(condenser(**{"duty": "500 kW"} | changes))) - codes(
        hx.rate(condenser(duty="1700 MBH"))
    )


def test_a_flow_per_ton_follows_the_duty_and_in_a_chiller_the_capacity():
    gallon = 6.30902e-5
    table = hx.sweep(
        evaporator(duty="100 tons", water__flow="2.4 gpm/ton"), {"duty": ["100 tons", "150 tons", "200 tons"]}
    )
    assert table["flow_kg_s"].tolist() == pytest.approx(
        [tons * 2.4 * gallon * 999.6 for tons in (100, 150, 200)], rel=1e-3
    )
    whole = hx.rate(chiller(capacity="70 tons", condenser__water={"inlet_temperature": "85 F", "flow": "3 gpm/ton"}))
    assert whole.condenser.water.volume_flow_m3_s == pytest.approx(210 * gallon)


@pytest.mark.parametrize(
    ("water", "coolprop"),
    [
        ({"fluid": "seawater"}, "MITSW[0.035]"),
        ({"fluid": "calcium chloride", "concentration": "25 %"}, "MCA[0.25]"),
        ({"fluid": "ethylene glycol", "concentration": "25% by volume"}, "AEG[0.25]"),
        ({"fluid": "PG", "concentration": "30 vol%"}, "APG[0.3]"),
    ],
)
def test_brines_are_coolprops(water, coolprop, tmp_path):
    spec = evaporator(**{f"water__{key}": value for key, value in water.items()})
    found = hx.rate(hx.load_spec(spec.to_dict())).water
    mean = (found.inlet_temperature_K + found.outlet_temperature_K) / 2
    assert found.heat_capacity_J_kgK == pytest.approx(
        PropsSI("C", "T", mean, "P", 3e5, f"INCOMP::{coolprop}"), rel=1e-4
    )
    assert 50 / found.volume_flow_m3_s == pytest.approx(
        PropsSI("D", "T", 285.15, "P", 3e5, f"INCOMP::{coolprop}"), rel=1e-5
    )


def test_sea_water_under_its_table_is_not_said_to_freeze():
    with pytest.raises(hx.InputError, match="under 0 °C, where its property table ends") as raised:
        example("evaporator", water__fluid="seawater", water__outlet_temperature="-1 C", refrigerant__approach=2)
    assert "freez" not in str(raised.value)
