"""Part load, comparisons and sweeps of a whole chiller. Prices are made up."""

import numpy as np
import pandas as pd
import pytest
from cases import chiller, codes

import hxdesign as hx
from hxdesign.studies import rows

US_WATER = {
    "evaporator__water": {"inlet_temperature": "54 F", "outlet_temperature": "44 F"},
    "condenser__water": {"inlet_temperature": "85 F", "outlet_temperature": "94.3 F"},
}


@pytest.mark.parametrize(
    ("changes", "rating", "celsius"),
    [
        ({}, "IPLV", [30, 24.5, 19, 19]),
        (US_WATER, "IPLV", [(f - 32) / 1.8 for f in (85, 75, 65, 65)]),
        ({"condenser__water": {"inlet_temperature": "33 C", "flow": 14}}, "NPLV", [33, 26, 19, 19]),
    ],
)
def test_the_four_points_and_their_weights(changes, rating, celsius):
    spec = chiller(**changes)
    study, full = hx.part_load(spec), hx.rate(spec)
    a, b, c, d = (point.cop for point in study.points)
    assert (study.rating, study.iplv) == (rating, pytest.approx(0.01 * a + 0.42 * b + 0.45 * c + 0.12 * d))
    assert [point.condenser_inlet_temperature_K - 273.15 for point in study.points] == pytest.approx(celsius)
    assert a == pytest.approx(full.cop, rel=2e-4)
    assert "constant-efficiency" in codes(study)
    # Half load, set up by hand.
    chilled = full.evaporator.water
    half = {
        "capacity": 125e3,
        "evaporator.water": {
            "flow": chilled.flow_kg_s,
            "inlet_temperature": (chilled.inlet_temperature_K + chilled.outlet_temperature_K) / 2,
        },
        "evaporator.refrigerant.feed_flow": full.evaporator.refrigerant.feed_kg_s,
        "condenser.water": {"flow": full.condenser.water.flow_kg_s, "inlet_temperature": 273.15 + celsius[2]},
    }
    by_hand = hx.rate(spec.with_values(half))
    assert (c, study.points[2].wetting_margin) == pytest.approx(
        (by_hand.cop, by_hand.evaporator.refrigerant.wetting_margin), rel=2e-3
    )


@pytest.mark.parametrize(
    "table", [{"100 %": "80 %", "50 %": "60 %"}, [{"load": 0.5, "efficiency": 0.6}, {"load": 1, "efficiency": 0.8}]]
)
def test_an_efficiency_table_is_straight_between_its_rows_and_held_past_them(table, tmp_path):
    chiller(compressor__efficiency=table).save(tmp_path / "saved.yaml")
    study = hx.part_load(hx.load_spec(tmp_path / "saved.yaml"))
    assert [point.efficiency for point in study.points] == pytest.approx([0.8, 0.7, 0.6, 0.6])
    assert "constant-efficiency" not in codes(study)


def test_a_point_that_cannot_run_keeps_its_reason(tmp_path):
    (tmp_path / "points.csv").write_text("load [%],ECWT [C]\n60,22\n10,-3\n")
    sound, cold = hx.part_load(chiller(), tmp_path / "points.csv").points
    assert (sound.condenser_inlet_temperature_K, cold.cop) == (pytest.approx(295.15), None)
    assert "would freeze" in cold.error


def test_a_tubes_changes_are_those_of_two_chillers_rated_apart():
    spec = chiller()
    study = hx.compare(spec, ["turbo-c", "low-fin", "smooth"], prices={"turbo-c": "10 USD/m"}, vessel="condenser")
    options = {option.tube: option for option in study.options}
    other = hx.machine(spec).with_values(
        {"condenser.tube": {"type": "turbo-c", "inside": "ribbed", "price": "10 USD/m"}}
    )
    own, new, option = hx.rate(spec), hx.rate(other), options["turbo-c-2"]
    saving = (own.power_W + own.pump_power_W - new.power_W - new.pump_power_W) / 1000 * 2000 * 0.1
    assert (option.kw_per_ton_change, option.cost_change) == pytest.approx(
        (new.kw_per_ton - own.kw_per_ton, 64 * 4 * 2), rel=1e-3
    )
    assert option.payback_years == pytest.approx(512 / saving, rel=1e-3)
    assert option.iplv_change == pytest.approx(hx.part_load(other).iplv - hx.part_load(spec).iplv, abs=0.005)
    assert option.kw_per_ton_change_range[0] < option.kw_per_ton_change < 0 < option.kw_per_ton_change_range[1]
    assert option.payback_range_years[0] < option.payback_years
    assert (options["low-fin"].is_own, options["low-fin"].kw_per_ton_change, options["smooth"].cost_change) == (
        True,
        0,
        None,
    )
    assert "turbo-c-2" in study.verdict


def test_ranked_on_area_each_tube_is_sized_for_the_same_approach():
    spec = chiller(evaporator__bundle=None, evaporator__refrigerant__approach=2)
    study = hx.compare(spec, ["low-fin", "turbo-b"], rank_by="area", vessel="evaporator")
    assert [option.tube for option in study.options] == ["turbo-b", "low-fin"]
    assert study.options[1].result.evaporator.approach_K == pytest.approx(2, rel=0.01)


def test_a_sweep_takes_a_chillers_keys():
    table = hx.sweep(chiller(), {"refrigerant.fluid": ["R1234ze(E)", "R744"], "condenser.water.flow": [12, 16]})
    one = hx.rate(chiller(refrigerant__fluid="R1234ze(E)", condenser__water={"inlet_temperature": "30 C", "flow": 16}))
    assert table["cop"][0] < table["cop"][1] == pytest.approx(one.cop)
    assert table["error"].notna().tolist() == [False, False, True, True]


def test_a_chillers_elasticities_by_hand():
    """Power is inversely as the efficiency, and a kelvin of lift is worth 1/lift of the part that follows the head."""
    result = hx.rate(spec := chiller(compressor__type="centrifugal-vsd"))
    study = hx.sensitivity(spec, samples=16)
    found = {each.input: each.elasticity for each in study.elasticities}
    lift = result.cycle.condensing_temperature_K - result.cycle.evaporating_temperature_K
    assert (study.value, found["compressor.efficiency"]) == pytest.approx((result.power_W, -1), rel=0.04)
    flow_per_kelvin = 100 * 1450 / (result.capacity_W / result.cycle.evaporator_flow_kg_s)
    # These are the slopes of 0.15·m + 0.15·h^1.5 + 0.7·m·h at the design point.
    by_head, by_flow = 1.5 * 0.15 + 0.7, 0.15 + 0.7
    per_kelvin = by_head * 100 / lift + by_flow * flow_per_kelvin
    assert found["condenser.water.inlet_temperature"] == pytest.approx(per_kelvin, rel=0.1)
    ranges = {"condenser.water.flow": ("150 gpm", "250 gpm"), "condenser.tube.conductivity": (380, 390)}
    assert hx.sensitivity(spec, "capacity", ranges, samples=16).sobol[0].input == "condenser.water.flow"


def test_a_chillers_uncertainty_against_plain_monte_carlo():
    spec = chiller(compressor__type="screw")
    spread, random = hx.uncertainty(spec, samples=256), np.random.default_rng(2)
    keys = {"refrigerant-side coefficient": "tube.outside_factor", "water-side coefficient": "model.water_side_factor"}
    keys |= {"gain of the bore": "model.water_side_factor", "dryout threshold": "model.threshold_factor"}
    keys |= {"fouling": "water.fouling", "row exponent": "model.row_exponent"}
    draws = {
        "evaporator.water.fouling": 1.76e-5,
        "condenser.water.fouling": 4.4e-5,
        "condenser.model.row_exponent": 0.04,
    }
    for each in spread.assumptions:
        side, name = each.input.split("'s ")
        key = f"{side}.{keys[name]}"
        draws[key] = draws.get(key, 1) * random.triangular(each.low, 1, each.high, 600)
    cops = hx.sweep(spec, pd.DataFrame(draws))["cop"]
    assert [spread.cop_p10, spread.cop_p50, spread.cop_p90] == pytest.approx(
        cops.quantile([0.1, 0.5, 0.9]).tolist(), rel=0.003
    )


def test_confidence_adds_the_area_for_that_chance_of_a_chillers_cop():
    free = {"evaporator__bundle": None, "condenser__bundle": None}
    free |= {"evaporator__refrigerant__approach": 1.5, "condenser__refrigerant__approach": 1.5}
    spec = chiller(**free, compressor={"type": "screw", "cop": 5.5})
    design = hx.size_with_confidence(spec, 0.9, samples=128)
    again = hx.uncertainty(design.spec, samples=512, seed=3)
    assert (again.target_cop, again.chance_of_cop) == (pytest.approx(5.5, rel=2e-3), pytest.approx(0.91, abs=0.04))
    assert (design.cop > 5.5, design.uncertainty.added_area_m2 > 0) == (True, True)


@pytest.mark.parametrize(
    ("side", "vessel", "machines"), [("condenser", None, 1), ("evaporator", None, 2), ("condenser", {}, 2)]
)
def test_lengths_share_a_year_unless_it_would_choose_another_feed_or_nozzle(side, vessel, machines, monkeypatch):
    spec = chiller(condenser__vessel=vessel, economics__profile="iplv")
    key, lengths = f"{side}.bundle.length", [3.0, 5.0]
    solved, operate = [], rows.operate
    monkeypatch.setattr(rows, "operate", lambda *job: solved.append(job) or operate(*job))
    swept = hx.sweep(spec, {key: lengths})
    rated = [hx.rate(rows.set_on_machine(spec.to_dict(), {key: length})).yearly_energy_kWh for length in lengths]
    assert list(swept["yearly_energy_kWh"]) == pytest.approx(rated, rel=2e-4)
    assert len(solved) == machines


def test_a_profile_that_cannot_be_read_is_an_error_in_its_own_rows(tmp_path):
    missing = str(tmp_path / "missing.csv")
    swept = hx.sweep(chiller(), {"economics.profile": [missing, "full-load"], "capacity": [150e3, 250e3]})
    assert ["cannot be read" in (error or "") for error in swept["error"]] == [True, True, False, False]
    assert list(swept["yearly_energy_kWh"][2:]) == pytest.approx(list(2 * (swept.power_W + swept.pump_power_W)[2:]))
    lengths = hx.sweep(chiller(economics__profile=missing), {"condenser.bundle.length": [3.0, 4.0]})
    assert all("cannot be read" in error for error in lengths["error"])
