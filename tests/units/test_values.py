"""Values as people type them."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx
from hxdesign.units import expressions, names
from hxdesign.units.kinds import KINDS
from hxdesign.units.values import to_flow, to_si

BTU, FOOT, PSI = 1055.056, 0.3048, 6894.757


@pytest.mark.parametrize(
    ("kind", "expected", "spellings"),
    [
        ("temperature", 278.15, "5°C|5 C|5 ℃|41F|278.15 K|41 °F|5 degC|5 DEG C|5,0 ºC|500.67 degR"),
        ("temperature", 268.15, "−5 °C|–5 C|-5\u00a0°C"),
        ("temperature difference", 5, "5 K|5 °C|9 degF|9 °F"),
        ("power", 500 * 12000 * BTU / 3600, "500 RT|500 TR|500 tons|6000 MBH|6e6 Btu/h|6 MMBtu/hr|6,000,000 BTUH"),
        ("power", 1.2e6, "1200 kW|1.2 MW|1 200 KW|1,200.0 kW|1.200,0 kW|1'200 kw"),
        ("diameter", 0.01905, '3/4 in|0.75"|¾″|19,05 mm|19.05MM|0.75 inch'),
        ("length", 4.5, "4,5 m|4500 mm|4 1/2 m|4-1/2 m"),
        ("pressure", 101325 + 50 * PSI, "50 psig|64.69595 psia|3.447379 barg|446.0629 kPa"),
        ("pressure difference", 30 * FOOT * 9806.65, "30 ft H2O|30 ftH2O|30 ft w.g.|9.144 m H2O"),
        ("resistance", 4.4e-5, "0.044 m2K/kW|4.4e-5 m²·K/W|0.044 m^2*K/kW|0.000044 (m2 °C)/W"),
        ("resistance", 0.00025 * 3600 * FOOT**2 / 1.8 / BTU, "0.00025 hr-ft2-F/Btu|0.00025 h*ft2*degF/Btu"),
        ("conductivity", 390, "390 W/m/K|390 W/mK|390 W/(m·K)|390 W m-1 K-1"),
        ("pressure", 101325 + 8.5 * 98066.5, "8.5 kg/cm2g|8.5 kg/cm² (g)|8.5 kgf/cm2 G|8.5 ksc g|9.533227 kg/cm2 abs"),
        (
            "pressure",
            101325 - 18 * 3386.389,
            '18 in Hg vacuum|18 inHg vac|18" Hg vacuum|18 inches of mercury vacuum|-18 inHg g',
        ),
        (
            "pressure difference",
            25 * FOOT * 9806.65,
            "25 ft|25 feet of head|25 ft hd|7.62 mAq|7.62 m WC|7620 mmAq|0.762 kg/cm2",
        ),
        ("mass flow", 160 / 3.6, "160 mt/h|160 TPH|160 t/h|160 tonnes/hr|352.7396 klb/h|160000 kilograms/hour"),
        ("volume flow", 0.01, "36 CMH|36000 LPH|131.9815 IGPM|131.9815 Imp gpm|158.5032 US gpm|36 cu m/h"),
        ("power", 0.86e9 * 4.184 / 3600, "0.86 MMkcal/h|860 Mcal/h|0.86 Gcal/hr|860000 kcal/h"),
        ("power", 6e6 * BTU / 3600, "6 MM Btu/h|6 MMBH|6 x 10^6 Btu/h"),
        ("power", 100 * 3320 * 1.163, "100 JRT"),
        ("length", 12.5 * FOOT, "12'-6\"|12' 6\"|12'6''|12 ft 6 in|12′-6″|12.5'"),
        ("length", 12 * FOOT + 0.0127, "12'-0 1/2\"|12'-0.5\""),
        ("resistance", 4.4e-5, "0.44 x 10-4 m2K/W|0.44×10⁻⁴ m²K/W|4.4*10^-5 m2K/W|4.4 X 10^(-5) m2K/W"),
        ("flow per duty", 2.4 * 6.30902e-5 / 3516.853, "2.4 gpm/ton|2.4 GPM/TR|2.4 gpm per ton|2.583272 L/min/kW"),
        ("fraction", 0.3, "30%|30 %|0.3|0,3"),
    ],
)
def test_spellings_of_one_value(kind, expected, spellings):
    assert [to_si(text, kind) for text in spellings.split("|")] == pytest.approx(
        [expected] * (spellings.count("|") + 1), rel=1e-6
    )


@pytest.mark.parametrize("text", ["36 m3/h", "36 m³/h", "10 l/s", "600 L/min", "158.5032 gpm"])
def test_flows_by_volume(text):
    assert to_flow(text).cubic_metres_per_second == pytest.approx(0.01, rel=1e-6)


@settings(max_examples=400)
@given(st.text("0123456789.,/ -+e^*()%°²\"'mMkKWCFPasftinhg", max_size=14), st.sampled_from(sorted(KINDS)))
def test_any_text_is_a_finite_number_or_a_clear_error(text, kind):
    try:
        assert abs(to_si(text, kind)) < float("inf")
    except hx.InputError as error:
        assert error.problems[0].fix


@pytest.mark.parametrize("text", ["160 Mlb/h", "160 mlb/hr", "160 dat/h", "160 tons/h"])
def test_a_name_that_is_ambiguous_or_unknown_is_refused(text):
    with pytest.raises(hx.InputError):
        to_flow(text)


def test_pint_knows_every_vetted_name():
    for name in (*names._TRADE, *names._WHOLE, *names._SYMBOLS, *names._SPELT_OUT):
        assert expressions._in_base_units(names.readings(name)[0][0])[0] > 0


@pytest.mark.parametrize(
    ("text", "kind", "offered"),
    [
        ("0.0005", "resistance", ["h*ft2*degF/Btu"]),
        ("0.044", "resistance", ["m2K/kW"]),
        ("85", "temperature", ["degF"]),
        ("44", "temperature", ["degC", "degF"]),
        ("14", "length", ["ft", "in"]),
        ("500", "power", ["kW", "tons", "MBH"]),
    ],
)
def test_a_bare_number_is_offered_every_unit_in_which_it_is_usual(text, kind, offered):
    with pytest.raises(hx.InputError) as raised:
        to_si(text, kind)
    assert re.findall(rf"'{text} ([^']+)'", raised.value.problems[0].fix) == offered
