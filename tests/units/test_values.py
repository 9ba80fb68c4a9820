"""Values as people type them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx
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
