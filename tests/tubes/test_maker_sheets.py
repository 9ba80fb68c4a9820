"""A tube as its maker states it. The tubes and prices here are made up."""

import math

import numpy as np
import pytest
from cases import codes, condenser, example

import hxdesign as hx
from hxdesign.fluids.liquids import liquid
from hxdesign.tubes.inside import Channel, Inside

SHEET = """\
name: maker-c
outer_diameter: 0.75 in
wall: 20 BWG
fins: {per_inch: 40, height: 0.03 in}
weight: 0.4 lb/ft
price: 6 USD/lb
inside:
  sieder_tate: 0.07
  friction: {coefficient: 0.6, exponent: 0.26}
condensing:
  curve: {model: film-reynolds, coefficient: 70 kW/m2K, exponent: -0.22, fluid: R134a, saturation_temperature: 38 C}
"""


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "maker.yaml").write_text(SHEET)
    return tmp_path / "maker.yaml"


def with_sheet(sheet, **changes):
    unset = {"tube__outer_diameter": None, "tube__inner_diameter": None, "tube__conductivity": None}
    return condenser(tube=sheet, **(unset | changes))


def test_a_sieder_tate_bore_by_hand():
    inside = Inside(sieder_tate=0.075, friction={"coefficient": 0.79, "exponent": 0.276})
    area, water = math.pi / 4 * 0.0162**2, liquid()
    numbers = inside.numbers() | {"diameter": 0.0162, "area": area, "water_side_factor": 1, "rig_friction": 0}
    channel = Channel(**{name: np.array(value) for name, value in numbers.items()})
    flow = 2 * area * water.density(305)
    assert channel.coefficient(water, flow, 305, 305, 4) == pytest.approx(24_740, rel=2e-3)
    assert channel.friction(channel.reynolds(flow, water.viscosity(305))) == pytest.approx(0.0418, rel=2e-3)
    assert hx.correlations.sieder_tate(1e5, 8, 0.027) == pytest.approx(540)


def test_a_sheet_gives_the_bore_the_mass_and_the_cost(sheet):
    result = hx.rate(with_sheet(sheet))
    assert result.tube.inner_diameter_m == pytest.approx((0.75 - 2 * 0.03 - 2 * 0.035) * 0.0254)
    pounds = 0.4 * 320 * 4 / 0.3048
    assert (result.geometry.metal_mass_kg, result.geometry.cost) == pytest.approx((pounds * 0.45359237, 6 * pounds))
    tube = hx.load_tube(sheet)
    assert tube.fins.pitch == pytest.approx(0.0254 / 40)
    tube.save(sheet.with_name("again.yaml"))
    assert hx.rate(with_sheet(sheet.with_name("again.yaml"))).duty_W == pytest.approx(result.duty_W)


def test_a_curve_against_film_re_replaces_the_inundation_rule(sheet):
    rows = hx.rate(with_sheet(sheet, model__slices=1)).rows
    for row in (rows[2], rows[-1]):
        assert row.h_outside_W_m2K == pytest.approx(70e3 * row.film_reynolds**-0.22, rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"tube__inside": "ribbed"}, "inside-replaced"),
        ({"tube__inside": {"heat_transfer_factor": 0.075}}, "factor-under-one"),
        ({"tube__inside": {"heat_transfer_factor": 2, "friction_factor": 0.04}}, "factor-under-one"),
        ({"water__flow": 12}, "range-sieder-tate"),
    ],
)
def test_a_doubtful_bore_is_warned_of(sheet, changes, code):
    assert code in codes(hx.rate(with_sheet(sheet, **changes))) - codes(hx.rate(with_sheet(sheet)))


def test_an_assumed_friction_is_said_to_be(sheet):
    results = [hx.rate(with_sheet(sheet, tube__inside=inside)) for inside in (None, {"sieder_tate": 0.07})]
    assert ["assumed-friction" in codes(each) for each in results] == [False, True]


def test_a_conductivity_does_not_change_the_metal():
    result = hx.rate(condenser(tube__material="titanium").with_values({"tube.conductivity": 20}))
    assert (result.tube.material, result.tube.conductivity_W_mK) == ("titanium", 20)


def test_money_decides_and_the_break_even_price_ties(sheet):
    spec, prices = example("condenser"), {"low-fin": "1 USD/ft", "turbo-c": "5 USD/lb"}
    ranked = hx.compare(spec, [sheet, "low-fin", "turbo-c"], prices=prices, rank_by="cost")
    costs = [option.result.geometry.cost for option in ranked.options]
    assert (ranked.options[0].tube, costs) == ("low-fin", sorted(costs))
    assert any("cheapest tube is not the smallest" in note for note in ranked.notes)
    own = next(option for option in ranked.options if option.tube == "maker-c")
    assert own.result.tube.inside == "STC 0.07"
    tied = hx.compare(spec, [sheet], prices={"maker-c": own.break_even_price})
    assert tied.options[0].result.geometry.cost == pytest.approx(costs[0])


def test_cost_needs_prices_in_one_currency():
    spec = example("condenser")
    with pytest.raises(hx.InputError, match="objective: needs a price"):
        hx.size(spec.with_values({"objective": "cost"}))
    with pytest.raises(hx.InputError, match="EUR and USD"):
        hx.compare(spec, ["low-fin", "turbo-c"], prices={"low-fin": "9 EUR/m", "turbo-c": "$3/ft"}, rank_by="cost")
