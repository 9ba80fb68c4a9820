"""A machine far from its design point: the most that it can do, and which warnings matter."""

from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import pytest
from cases import chiller, codes, condenser, evaporator

import hxdesign as hx
from hxdesign.operating import operation
from hxdesign.units.display import Display, errors_in

WARM = {"evaporator.water.outlet_temperature": "18 C", "condenser.water.inlet_temperature": "18 C"}
WARM_AXES = {"chilled_water": ["7 C", "18 C"], "condenser_water": ["18 C", "30 C"], "loads": [0.5]}


@cache
def pumped():
    """Its pump delivers 2 kg/s, which runs out at about 1.45 times its design's capacity."""
    return hx.machine(chiller(compressor__type="centrifugal", evaporator__refrigerant__feed_flow=2, economics=None))


def test_the_most_that_it_can_do_is_found_where_its_feed_runs_out():
    most = hx.rate(pumped().with_values(WARM | {"capacity": "max"}))
    assert most.evaporator.refrigerant.phase_change_kg_s == pytest.approx(2, rel=0.02)
    # The compressor is just full: it gains half of the head that it is spared, up to 15 % of that.
    design = pumped().compressor.design
    head = most.cycle.efficiency * most.power_W / most.cycle.evaporator_flow_kg_s
    full = design.volume_flow * (1 + 0.5 * min(1 - head / design.head, 0.15))
    assert most.suction_volume_flow_m3_s == pytest.approx(full, rel=1e-3)
    assert hx.rate(pumped().with_values(WARM)).max_capacity_W == pytest.approx(most.capacity_W, rel=0.01)
    (mapped,) = [
        point
        for point in hx.performance_map(pumped(), **WARM_AXES).points
        if point.part_load_ratio == 1 and point.evaporator_outlet_temperature_K == point.condenser_inlet_temperature_K
    ]
    assert mapped.capacity_W == pytest.approx(most.capacity_W, rel=1e-3)


def test_a_map_point_whose_most_cannot_be_found_has_failed(monkeypatch):
    def fail(*arguments):
        raise hx.SolveError("No root.")

    monkeypatch.setattr(operation, "_most_by_bracketing", fail)
    found = hx.performance_map(pumped(), **WARM_AXES)
    failed = [point for point in found.points if point.error]
    assert {point.evaporator_outlet_temperature_K for point in failed} == {291.15}
    assert {(point.capacity_W, point.load, point.error) for point in failed} == {(None, None, "No root.")}
    assert "points-failed" in codes(found)


def test_a_reformulated_map_needs_a_part_load():
    with pytest.raises(hx.InputError, match="loads: has no part load"):
        hx.performance_map(pumped(), form="reformulated", loads=["100 %"])


def test_a_maps_pressure_drops_include_the_nozzles():
    spec = chiller(evaporator__vessel={}, condenser__vessel={}, economics=None)
    found, rated = hx.performance_map(spec, loads=[0.5], chilled_water=["7 C"], condenser_water=["30 C"]), hx.rate(spec)
    for design in (rated.evaporator, rated.condenser):
        whole = design.water.pressure_drop_Pa + design.vessel.nozzle_pressure_drop_Pa
        assert getattr(found.reference, f"{design.kind}_pressure_drop_Pa") == pytest.approx(whole, rel=1e-3)
        assert design.vessel.nozzle_pressure_drop_Pa > 0.02 * whole


def test_a_spawned_worker_words_its_errors_in_the_users_units():
    with errors_in(Display("ip")), ProcessPoolExecutor(1, get_context("spawn")) as pool:
        table = hx.sweep(evaporator(), {"water.inlet_temperature": ["35 F"]}, executor=pool)
    assert "35 °F" in table["error"][0]


@pytest.mark.parametrize(("over", "limit", "warned"), [(1.08, {}, False), (1.12, {}, True), (1.02, "90 kPa", True)])
def test_a_default_limit_warns_only_of_more_than_colder_water_can_do(over, limit, warned, tmp_path):
    small = {"bundle__rows": 4, "bundle__columns": 4, "water__flow": 4.5, "limits__max_length": "30 m"}
    if limit:
        small["limits__max_pressure_drop"] = limit
    drops = [hx.rate(condenser(**small, bundle__length=length)).water.pressure_drop_Pa for length in (6, 12)]
    length = 6 + 6 * (over * 90e3 - drops[0]) / (drops[1] - drops[0])
    condenser(**small, bundle__length=length).save(tmp_path / "saved.yaml")
    result = hx.rate(hx.load_spec(tmp_path / "saved.yaml"))
    assert result.water.pressure_drop_Pa == pytest.approx(over * 90e3, rel=0.005)
    assert ("limit-max-pressure-drop" in codes(result)) == warned


def test_a_shortfall_of_capacity_is_said_from_one_per_cent():
    assert "over-capacity" not in codes(hx.rate(pumped().with_values({"capacity": 1.005 * 250e3})))
    short = hx.rate(pumped().with_values({"capacity": 1.05 * 250e3}))
    assert "can take in only 9" in next(each.message for each in short.warnings if each.code == "over-capacity")


def test_a_film_with_no_pump_is_not_told_to_add_feed():
    bundle = {"rows": 12, "columns": 8, "passes": 2, "length": "4 m", "flooded_rows": 3}

    def rated(**changes):
        spec = chiller(evaporator__bundle=bundle | changes, evaporator__refrigerant__recirculation_ratio=1)
        return hx.rate(spec.with_values({"capacity": "120 kW"}))

    (advice,) = [each.message for each in rated().warnings if each.code == "dryout"]
    assert "More feed" not in advice
    assert "evaporator.bundle.flooded_rows" in advice
    margins = [
        each.evaporator.refrigerant.wetting_margin for each in (rated(), rated(flooded_rows=6), rated(columns=6))
    ]
    assert margins[0] < min(margins[1:])
