"""A built chiller is one machine at every operating point, by whichever study it is asked."""

import json

import pytest
from cases import ROOT, chiller, codes, example
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx

SAVED = ROOT / "tests" / "saved" / "chiller-0.2.0.yaml"
SIDES = ("evaporator", "condenser")
TOWER, CHILLED = "condenser.water.inlet_temperature", "evaporator.water.outlet_temperature"
GPM = 6.30902e-5


def hardware(result):
    """Of a design, as JSON has it."""
    vessel = result["vessel"]
    nozzles = [(nozzle["name"], round(nozzle["diameter_m"], 6), nozzle["count"]) for nozzle in vessel["nozzles"]]
    sizes = ("shell_inner_diameter_m", "shell_thickness_m", "supports", "mass_kg", "cost")
    return nozzles, [f"{vessel[name] or 0:.6g}" for name in sizes], result["geometry"]


@st.composite
def machines(draw):
    condenser = draw(st.sampled_from([{"flow": 14}, {"flow": "3 gpm/ton"}, {"outlet_temperature": "35 C"}]))
    return chiller(
        refrigerant__fluid=draw(st.sampled_from(["R134a", "R1233zd(E)", "R513A"])),
        compressor__type=draw(st.sampled_from([None, "centrifugal", "centrifugal-vsd", "screw"])),
        compressor__efficiency=draw(st.sampled_from([0.7, {1: 0.75, 0.3: 0.55}])),
        compressor__economiser=draw(st.booleans()),
        compressor__suction_superheat=draw(st.sampled_from([0, 12])),
        evaporator__refrigerant__recirculation_ratio=draw(st.sampled_from([None, 2])),
        evaporator__bundle__flooded_rows=draw(st.sampled_from([0, 2])),
        condenser__water={"inlet_temperature": "30 C", **condenser},
        condenser__bundle__subcooler_tubes=draw(st.sampled_from([0, 5])),
        evaporator__vessel={},
        condenser__vessel={},
    )


@st.composite
def points(draw):
    point = {
        "capacity": draw(st.floats(40e3, 275e3)),
        TOWER: draw(st.floats(280, 308)),
        CHILLED: draw(st.floats(278, 288)),
    }
    return point | draw(st.sampled_from([{}, {"condenser.water.flow": 11.0}, {"evaporator.water.flow": "160 gpm"}]))


@settings(max_examples=2 * settings().max_examples)
@given(machines(), points())
@pytest.mark.slow
def test_rate_sweep_and_part_load_agree_and_the_hardware_stays(spec, point):
    rated, design = hx.rate(hx.machine(spec).with_values(point)), hx.rate(spec)
    swept = hx.sweep(spec, [point | {"capacity": 250e3}, point]).iloc[1]
    (loaded,) = hx.part_load(spec, [point]).points
    assert [swept["power_W"], loaded.power_W] == pytest.approx([rated.power_W] * 2, rel=1e-4)
    assert [swept["pump_power_W"], loaded.pump_power_W] == pytest.approx([rated.pump_power_W] * 2, rel=1e-4)
    assert set(filter(None, swept["warnings"].split(", "))) == set(loaded.warnings) == codes(rated)
    assert swept["cost"] == pytest.approx(design.cost)
    for side in SIDES:
        assert hardware(rated.to_dict()[side]) == hardware(design.to_dict()[side])


@settings(max_examples=2 * settings().max_examples)
@given(machines(), points())
def test_less_lift_never_costs_more_power(spec, point):
    steps = range(0, 22, 3)
    cooler = hx.sweep(spec, [point | {TOWER: 306.0 - step} for step in steps])
    warmer = hx.sweep(spec, [point | {TOWER: 306.0, CHILLED: 278.0 + step} for step in steps])
    for table in (cooler, warmer):
        assert table["error"].isna().all()
        assert (table["power_W"].pct_change()[1:] < 1e-5).all()


def test_a_chiller_saved_by_0_2_keeps_its_flows_when_its_tower_water_is_swept():
    table = hx.sweep(hx.load_spec(SAVED), {TOWER: ["65 F", "85 F", "95 F"]})
    saved = json.loads((SAVED.parent / "chiller-result-0.2.0.json").read_text())
    # The file gives both temperatures, so the flow goes with the heat rejected, which the vapour's losses have raised.
    flow = saved["condenser"]["water"]["flow_kg_s"] * table["heat_rejected_W"][1] / saved["heat_rejected_W"]
    assert table["condenser_flow_kg_s"].tolist() == pytest.approx([flow] * 3, rel=1e-5)
    for row, tower in ((0, "65 F"), (2, "95 F")):
        water = {"inlet_temperature": tower, "flow": flow}
        assert table["cop"][row] == pytest.approx(
            hx.rate(hx.machine(hx.load_spec(SAVED)).with_values({"condenser.water": water})).cop, rel=1e-4
        )


def test_a_swept_chilled_water_flow_keeps_the_leaving_water():
    table = hx.sweep(hx.load_spec(SAVED), {"evaporator.water.flow": ["1000 gpm", "1500 gpm"]})
    assert table["evaporator_outlet_temperature_K"].tolist() == pytest.approx([(44 + 459.67) / 1.8] * 2)
    assert table["cop"][1] == pytest.approx(table["cop"][0], rel=0.01)


def test_set_asks_the_same_machine_for_another_point(cli):
    def rated(*settings):
        return json.loads(cli("rate", SAVED, "--json", *(part for each in settings for part in ("--set", each))).out)

    full, half, low = rated(), rated("capacity=250 tons"), rated("capacity=125 tons", "condenser.water.flow=1500 gpm")
    assert (half["cycle"]["efficiency"], low["cycle"]["efficiency"]) == pytest.approx((0.70, 0.52))
    for side in SIDES:
        assert hardware(full[side]) == hardware(half[side]) == hardware(low[side])
        assert half[side]["water"]["flow_kg_s"] == pytest.approx(full[side]["water"]["flow_kg_s"])
    assert low["cycle"]["subcooling_K"] < 6 / 1.8
    assert not {"limit-subcooling", "approach-missed"} & {warning["code"] for warning in low["warnings"]}


def test_a_target_binds_at_the_design_point():
    machine = hx.machine(hx.load_spec(SAVED))
    assert {"approach-missed", "limit-subcooling"} <= codes(
        hx.rate(machine.with_values({"evaporator.water.fouling": 1e-4, "condenser.refrigerant.subcooling": 5}))
    )
    assert "approach-missed" not in codes(hx.rate(machine.with_values({"capacity": "550 tons"})))


def test_new_hardware_is_fitted_out_at_the_design_point(cli):
    def evaporator(*settings):
        arguments = (part for each in ("evaporator.bundle.columns=24", *settings) for part in ("--set", each))
        return json.loads(cli("rate", SAVED, "--json", *arguments).out)["evaporator"]

    wider, machine = evaporator(), hx.machine(hx.load_spec(SAVED))
    assert wider["vessel"]["shell_inner_diameter_m"] > machine.evaporator.vessel.built.shell
    assert hardware(wider) == hardware(evaporator("capacity=150 tons"))
    both = machine.with_values({"evaporator.bundle.columns": 24, "capacity": "150 tons"})
    assert hardware(wider) == hardware(hx.rate(both).evaporator.to_dict())


def test_a_lone_vessel_keeps_its_hardware_and_the_meaning_of_its_duty(cli, tmp_path):
    design = hx.size(example("round-condenser"))
    design.spec.with_values({"vessel.built": None}).save(tmp_path / "old.yaml")
    half = json.loads(cli("rate", tmp_path / "old.yaml", "--json", "--set", f"duty={design.spec.duty / 2} W").out)
    assert (
        hardware(half)
        == hardware(design.to_dict())
        == hardware(hx.rate(design.spec.with_values({"duty": 1e5})).to_dict())
    )
    assert half["required"]["duty_W"] == design.spec.duty / 2
    table = hx.sweep(hx.load_spec(tmp_path / "old.yaml"), {"bundle.length": [2, 3], "duty": [2e5, design.spec.duty]})
    masses = table["vessel_mass_kg"].tolist()
    assert masses[0] == masses[1] < masses[2] == masses[3]


@pytest.mark.parametrize(
    ("changes", "inlet", "outlet", "flow"),
    [
        ({"inlet_temperature": 287.15}, 14, 7, 250 / 7 / 4.196),
        ({"outlet_temperature": 281.15}, 13, 8, 250 / 5 / 4.196),
        ({"flow": 250 / 4 / 4.196}, 11, 7, 250 / 4 / 4.196),
        ({"inlet_temperature": 287.15, "flow": 250 / 4 / 4.196}, 14, 10, 250 / 4 / 4.196),
        ({"outlet_temperature": None, "flow": 250 / 4 / 4.196}, 12, 8, 250 / 4 / 4.196),
        ({"flow": None}, 12, 7, 250 / 5 / 4.196),
    ],
)
def test_a_change_of_water_leaves_two_of_the_three(changes, inlet, outlet, flow):
    machine = hx.machine(chiller()).with_values({f"evaporator.water.{key}": value for key, value in changes.items()})
    water = hx.rate(machine).evaporator.water
    found = water.inlet_temperature_K - 273.15, water.outlet_temperature_K - 273.15, water.flow_kg_s
    assert found == pytest.approx((inlet, outlet, flow), rel=2e-3)


def test_one_setting_after_another_still_holds_the_leaving_chilled_water():
    inlet, flow = {"evaporator.water.inlet_temperature": "14 C"}, {"evaporator.water.flow": 250 / 4 / 4.196}
    machine = hx.machine(chiller())
    for first, second, entering in ((inlet, flow, 11), (flow, inlet, 14)):
        water = hx.rate(machine.with_values(first).with_values(second)).evaporator.water
        found = water.inlet_temperature_K - 273.15, water.outlet_temperature_K - 273.15
        assert found == pytest.approx((entering, 7), abs=0.01)


def test_any_two_of_a_waters_three_describe_the_same_chiller():
    base = hx.rate(chiller())
    for side in SIDES:
        water = getattr(base, side).water
        stated = {"outlet_temperature": water.outlet_temperature_K, "flow": f"{water.volume_flow_m3_s} m3/s"}
        assert hx.rate(chiller(**{f"{side}__water": stated})).cop == pytest.approx(base.cop, rel=1e-6)
        alone = hx.rate(getattr(base, side).spec.with_values({"water": stated}))
        assert alone.water.inlet_temperature_K == pytest.approx(water.inlet_temperature_K, abs=1e-5)


def test_points_of_part_load(tmp_path):
    rows = (
        "duty [kW],condenser.water.flow,evaporator.water.inlet_temperature [C],LCHWT [C]\n125,3 gpm/ton,,\n125,,13,8\n"
    )
    (tmp_path / "points.csv").write_text(rows)
    per_ton, both = hx.part_load(chiller(), tmp_path / "points.csv").points
    assert (per_ton.load, per_ton.condenser_volume_flow_m3_s) == pytest.approx((0.5, 3 * GPM * 250 / 3.516853))
    assert (both.evaporator_outlet_temperature_K, both.evaporator_flow_kg_s) == pytest.approx(
        (281.15, 125 / 5 / 4.194), rel=1e-3
    )


def test_a_table_shows_every_condition_that_differs(cli, tmp_path):
    chiller().save(spec := tmp_path / "spec.yaml")
    (tmp_path / "points.csv").write_text(
        "load [%],condenser.water.fouling [m2K/kW],cw_flow [m3/h]\n50,0.123,40\n50,0.2,50\n"
    )
    shown = cli("part-load", spec, "--points", tmp_path / "points.csv").out
    assert all(text in shown for text in ("0.1230", "0.2000", "40.00", "50.00"))
    assert "PLV" not in shown
    freed = cli("sweep", spec, "--vary", "evaporator.water.inlet_temperature=12, 17 C").out
    # 250 kW over 5 K and over 10 K, in m³/h.
    assert all(flow in freed for flow in ("42.9", "21.49"))


US = {"evaporator__water": {"inlet_temperature": "54 F", "outlet_temperature": "44 F"}}
US |= {"condenser__water": {"inlet_temperature": "85 F", "flow": "3 gpm/ton"}}


@pytest.mark.parametrize(
    ("changes", "standard", "rating"),
    [
        (US, "550/590", "IPLV"),
        (US | {"evaporator__water__outlet_temperature": "44.6 F"}, "550/590", "NPLV"),
        (US | {"standard": "551/591"}, "551/591", "NPLV"),
        ({"condenser__water__fouling": 0}, "551/591", "NPLV"),
        ({"evaporator__water__fluid": "ethylene-glycol", "evaporator__water__concentration": 0.2}, "551/591", "NPLV"),
    ],
)
def test_the_standard_is_the_nearer_and_only_its_own_conditions_give_an_iplv(changes, standard, rating):
    study = hx.part_load(chiller(**changes))
    assert (study.standard, study.rating) == (standard, rating)


HOT = {"condenser__water": {"inlet_temperature": "45 C", "outlet_temperature": "50 C"}, "compressor__type": "screw"}


@pytest.mark.parametrize("load", [{}, {"heating_capacity": "320 kW"}])
@pytest.mark.parametrize("row", [{}, {"condenser.water.outlet_temperature": "50 C"}])
def test_a_machine_that_makes_hot_water_holds_it_and_has_no_iplv(load, row):
    study = hx.part_load(chiller(**HOT, **load), [{"load": 1, **row}, {"load": 0.5, **row}])
    full, half = study.points
    assert (study.iplv, study.rating) == (None, None)
    assert (half.condenser_outlet_temperature_K, half.condenser_flow_kg_s) == pytest.approx(
        (323.15, full.condenser_flow_kg_s)
    )
    assert (half.heat_rejected_W if load else half.capacity_W) == pytest.approx(160e3 if load else 125e3, rel=1e-5)
    assert half.heating_cop == pytest.approx(half.cop + 1)


def test_a_heat_pump_is_sized_for_its_heating_and_its_saved_spec_gives_it_back(cli, tmp_path):
    vessels = {
        f"{side}__{key}": value for side in SIDES for key, value in (("bundle", None), ("refrigerant__approach", 1.5))
    }
    chiller(**HOT, **vessels, heating_capacity="400 kW", compressor__cop=4.1).save(tmp_path / "pump.yaml")
    shown = cli("size", tmp_path / "pump.yaml", "--save-spec", tmp_path / "built.yaml", "--brief").out
    result = hx.rate(hx.load_spec(tmp_path / "built.yaml"))
    assert (result.condenser.duty_W, result.heating_cop, result.evaporator.duty_W) == pytest.approx(
        (4e5, 4.1, 4e5 - 4e5 / 4.1)
    )
    assert [result.evaporator.approach_K, result.condenser.approach_K] == pytest.approx([1.5, 1.5], rel=0.01)
    assert "Heating COP" in shown
    assert hx.compare(result.spec, ["turbo-c"], vessel="condenser").options[0].iplv is None


def test_a_machine_sizes_again_for_new_conditions():
    machine = hx.machine(hx.load_spec(SAVED))
    again = hx.size(
        machine.with_values(
            {
                "capacity": "400 tons",
                "evaporator.bundle": None,
                "condenser.bundle": None,
                "evaporator.refrigerant.feed_flow": None,
            }
        )
    )
    assert again.spec.compressor.design.capacity == again.capacity_W
    assert again.evaporator.geometry.area_m2 < 0.9 * hx.rate(machine).evaporator.geometry.area_m2


def test_ranked_on_area_a_built_chiller_is_sized_again_and_a_broken_limit_ranks_last():
    spec = hx.load_spec(SAVED)
    best, own = hx.compare(spec, ["low-fin", "turbo-c"], rank_by="area", vessel="condenser").options
    assert best.result.condenser.geometry.area_m2 < 0.95 * own.result.condenser.geometry.area_m2
    assert best.result.condenser.approach_K == pytest.approx(2.5 / 1.8, rel=0.02)
    # In the same bundle the narrower bore of Turbo-C is more efficient, but loses too much pressure.
    within, over = hx.compare(spec, ["turbo-b", "turbo-c"], vessel="evaporator").options
    assert (within.tube, "limit-max-pressure-drop" in codes(over.result)) == ("turbo-b", True)


def test_a_vessel_keeps_its_own_objective_under_the_life_cycle():
    free = {"evaporator__bundle": None, "evaporator__refrigerant__approach": 1.5, "evaporator__objective": "charge"}
    by_area, by_life = (hx.size(chiller(**free, objective=name)).evaporator for name in ("area", "life-cycle"))
    assert by_life.geometry == by_area.geometry


def test_keys_in_a_vessels_messages_are_the_chillers():
    result = hx.rate(chiller(refrigerant__fluid="ammonia"))
    assert any("(evaporator.tube.material)" in notice.message for notice in result.warnings)
    assert any("(tube.material)" in notice.message for notice in result.evaporator.warnings)
