"""Sizing and rating a whole chiller. Prices are made up."""

import json
import os
import subprocess
import sys

import pytest
from cases import EXAMPLES, chiller, codes, example
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx

UNBUILT = {"evaporator__bundle": {"passes": 2}, "condenser__bundle": {"passes": 2}}


@st.composite
def chillers(draw):
    capacity, entering = draw(st.floats(60e3, 330e3)), draw(st.floats(293, 310))
    flow = draw(st.sampled_from([{"flow": capacity / 18e3}, {"outlet_temperature": entering + 5}]))
    return chiller(
        capacity=capacity,
        refrigerant__fluid=draw(st.sampled_from(["R134a", "R1233zd(E)", "R513A", "R290", "ammonia"])),
        compressor__efficiency=draw(st.floats(0.5, 0.85)),
        compressor__economiser=draw(st.booleans()),
        condenser__water={"inlet_temperature": entering, **flow},
        condenser__bundle__subcooler_tubes=draw(st.sampled_from([0, 5])),
        evaporator__bundle__flooded_rows=draw(st.sampled_from([0, 2, "all"])),
    )


@settings(max_examples=3 * settings().max_examples)
@given(chillers())
def test_a_chiller_balances_and_each_vessel_does_the_same_alone(spec):
    result = hx.rate(spec)
    assert result.evaporator.duty_W == pytest.approx(spec.capacity, rel=1e-6)
    assert result.condenser.duty_W == pytest.approx(spec.capacity + result.power_W, rel=1e-6)
    cycle = result.cycle
    for design, kelvin, flow in (
        (result.evaporator, cycle.evaporating_temperature_K, cycle.evaporator_flow_kg_s),
        (result.condenser, cycle.condensing_temperature_K, cycle.condenser_flow_kg_s),
    ):
        held = {"duty": None, "water.outlet_temperature": None, "water.flow": design.water.flow_kg_s}
        alone = hx.rate(design.spec.with_values(held | {"refrigerant.saturation_temperature": kelvin}))
        assert alone.duty_W == pytest.approx(design.duty_W, rel=1e-5)
        assert alone.refrigerant.total_flow_kg_s == pytest.approx(flow, rel=1e-3)
    assert result.cop_range[0] is None or result.cop_range[0] < result.cop < result.cop_range[1]


def test_tube_in_tube_vessels_serve_too():
    sides = {
        f"{side}__{key}": value
        for side in ("evaporator", "condenser")
        for key, value in (
            ("bundle", None),
            ("model", None),
            ("tube", "1eht"),
            ("tube_in_tube", {"circuits": 6, "length": 8}),
        )
    }
    result = hx.rate(chiller(capacity="20 kW", refrigerant__fluid="R410A", **sides))
    assert result.evaporator.refrigerant.total_flow_kg_s == pytest.approx(result.cycle.evaporator_flow_kg_s, rel=1e-3)
    assert result.condenser.duty_W == pytest.approx(20e3 + result.power_W, rel=1e-6)


@pytest.mark.parametrize("units", ["si", "ip"])
def test_a_sized_chiller_meets_its_approaches_and_its_saved_spec_gives_it_back(cli, tmp_path, units):
    arguments = ("--save-spec", tmp_path / "built.yaml", "--units", units, "--json")
    sized = json.loads(cli("size", EXAMPLES / "chiller.yaml", *arguments).out)
    assert [sized[side]["approach_K"] for side in ("evaporator", "condenser")] == pytest.approx(
        [2 / 1.8, 2.5 / 1.8], rel=0.01
    )
    assert sized["condenser"]["refrigerant"]["subcooling_K"] >= 6 / 1.8
    assert all(limit["met"] for side in ("evaporator", "condenser") for limit in sized[side]["limits"])
    (tmp_path / "result.json").write_text(json.dumps(sized))
    for saved in ("built.yaml", "result.json"):
        assert hx.rate(hx.load_spec(tmp_path / saved)).cop == pytest.approx(sized["cop"], rel=1e-6)


def test_the_money_by_hand():
    result = hx.rate(chiller())
    pumps = (
        sum(d.water.volume_flow_m3_s * d.water.pressure_drop_Pa for d in (result.evaporator, result.condenser)) / 0.7
    )
    yearly = (result.power_W + pumps) / 1000 * 2000 * 0.1
    assert (result.cost, result.pump_power_W) == pytest.approx((64 * 4 * (11 + 8), pumps))
    assert result.life_cycle_cost == pytest.approx(result.cost + sum(yearly / 1.08**year for year in range(1, 11)))
    assert result.kw_per_ton == pytest.approx(3.516853 / result.cop)


@pytest.mark.slow
def test_the_life_cycle_optimum_against_a_grid():
    spec = chiller(**UNBUILT, objective="life-cycle", economics__hours=600)
    best, steps = hx.size(spec), [0.5, 0.8, 1.2, 1.8, 2.7]
    grid = hx.sweep(spec, {"evaporator.refrigerant.approach": steps, "condenser.refrigerant.approach": steps})
    assert best.life_cycle_cost == pytest.approx(grid["life_cycle_cost"].min(), rel=0.005)
    assert grid["life_cycle_cost"].max() > 1.03 * best.life_cycle_cost
    assert min(pair.life_cycle_cost for pair in best.tradeoffs) == pytest.approx(best.life_cycle_cost, rel=1e-3)
    star = hx.plots.cost_against_efficiency(best).lines[-1]
    assert star.get_xydata().tolist() == [[best.kw_per_ton, best.cost]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"condenser__refrigerant__superheat": 5}, r"condenser.refrigerant.superheat: comes from the cycle"),
        (
            {"evaporator__water__outlet_temperature": "14 C"},
            r"evaporator.water.outlet_temperature: is on the wrong side",
        ),
        ({"condenser__water__flow": 14}, r"cycle sets the heat rejected"),
        ({"condenser__tube__price": "8 EUR/m"}, r"EUR and USD"),
        ({"objective": "life-cycle", "economics": None}, r"economics: is needed"),
        ({"compressor__efficiency": [1, 2, 3]}, r"not a table by load"),
        (UNBUILT, r"evaporator.refrigerant.approach: is needed to size"),
    ],
)
def test_errors_name_the_chillers_own_keys(changes, message):
    with pytest.raises(hx.InputError, match=message):
        hx.size(chiller(**changes))


def test_no_design_names_the_vessel_and_its_way_out_works():
    spec = example("chiller", evaporator__limits__max_length="6 ft", condenser__refrigerant__subcooling=None)
    with pytest.raises(hx.NoDesignError, match="The evaporator: No design") as raised:
        hx.size(spec)
    way = next(way for way in raised.value.ways_out if way.key == "evaporator.limits.max_length")
    assert hx.size(spec.with_values({way.key: way.value})).evaporator.geometry.length_m <= way.value


def test_with_a_warm_cache_coolprop_is_not_imported(tmp_path):
    code = "import sys, hxdesign as hx; hx.size(hx.load_spec(sys.argv[1])); sys.exit('CoolProp' in sys.modules)"
    command = [sys.executable, "-c", code, EXAMPLES / "chiller.yaml"]
    environment = os.environ | {"HXDESIGN_CACHE": str(tmp_path)}
    assert [subprocess.run(command, env=environment).returncode for _ in range(2)] == [1, 0]


def test_spare_area_does_not_cost_the_subcooling_that_was_asked():
    condenser = {"condenser__refrigerant": {"approach": 1.5, "subcooling": 3}, "condenser__limits__overdesign": 0.15}
    result = hx.size(chiller(condenser__bundle=None, **condenser))
    assert result.condenser.approach_K < 1.3
    assert result.cycle.subcooling_K >= 3


@pytest.mark.parametrize(("superheat", "warned"), [(4, False), (8, True)])
def test_the_suction_cannot_be_warmer_than_the_entering_water(superheat, warned):
    """It boils at about 6 °C, and the water enters at 12 °C."""
    assert ("suction-superheat" in codes(hx.rate(chiller(compressor__suction_superheat=superheat)))) == warned


def test_spare_area_does_not_cost_a_pumpless_film_its_margin():
    """The closer approach lowers the flux, and with no pump the feed falls with it."""
    changes = {"evaporator__bundle": {"passes": 2, "flooded_rows": "auto"}, "evaporator__refrigerant__approach": 1.5}
    result = hx.size(chiller(**changes, evaporator__limits__overdesign=0.4, evaporator__tube__type="thermal-spray"))
    assert result.evaporator.refrigerant.wetting_margin >= 0.1


def test_the_range_of_the_cop_is_the_chiller_at_the_ends_of_both_bands():
    smooth = {f"{side}__tube__inside": "smooth" for side in ("evaporator", "condenser")}
    spec = hx.machine(chiller(**smooth, condenser__model__row_exponent=0.04, economics=None))
    result = hx.rate(spec)
    for end, cop in enumerate(result.cop_range):
        ends = {
            f"{each.kind}.tube.outside_factor": each.trust.outside_band[end]
            for each in (result.evaporator, result.condenser)
        }
        assert cop == pytest.approx(hx.rate(spec.with_values(ends)).cop, rel=0.003)


def test_the_life_cycle_buys_tubes_to_save_pumping():
    approaches = {f"{side}__refrigerant__approach": 1.5 for side in ("evaporator", "condenser")}
    cheapest, best = (
        hx.size(chiller(**UNBUILT | approaches, objective=goal, economics__hours=8000))
        for goal in ("cost", "life-cycle")
    )
    assert best.cost > cheapest.cost
    assert best.pump_power_W < 0.7 * cheapest.pump_power_W
    assert best.life_cycle_cost < cheapest.life_cycle_cost
