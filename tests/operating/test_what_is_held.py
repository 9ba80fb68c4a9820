"""What a machine keeps of its design, and the bounds that it stays within, when it is asked for something else."""

import pytest
from cases import ROOT, chiller

import hxdesign as hx
from hxdesign.operating.build import at_own_point, build
from hxdesign.spec.compressor import MOST_LOSS
from hxdesign.studies.holding import held


def test_an_overloaded_compressor_is_no_better_than_isentropic():
    # At 1.4 times its flow, the losses' formula alone would give about 0.95 × 1.4 / (0.6 + 0.4 × 1.4) = 1.15.
    built = hx.machine(chiller(compressor={"efficiency": 0.95, "fixed_loss": 0.6, "flow_loss": 0}))
    assert hx.rate(built.with_values({"capacity": "350 kW"})).cycle.efficiency == 1


def test_scaled_losses_keep_their_ratio_and_stop_at_their_most():
    built = build(chiller(compressor__type="centrifugal"))
    fixed, by_flow, _ = built.compressor.losses(built.own_point.given(loss_scale=10))
    assert (fixed[0], by_flow[0]) == pytest.approx((MOST_LOSS / 4, 3 * MOST_LOSS / 4))


def test_a_new_shell_is_chosen_for_the_designs_refrigerant():
    longer = hx.machine(chiller(evaporator__vessel={})).with_values({"evaporator.bundle.length": "5 m"})
    recharged = longer.with_values({"refrigerant.fluid": "R1233zd(E)"})
    assert hx.machine(recharged).evaporator.vessel.built == hx.machine(longer).evaporator.vessel.built


def test_a_profiles_flow_by_volume_is_not_read_as_the_machines_flow_by_mass():
    point = {"capacity": "125 kW", "condenser.water.inlet_temperature": "25 C", "condenser.water.flow": "40 m3/h"}
    rated = hx.rate(hx.machine(chiller()).with_values(point))
    year = hx.rate(chiller(economics__profile=[point | {"hours": 1000}]))
    assert year.yearly_energy_kWh == pytest.approx(rated.power_W + rated.pump_power_W, rel=1e-4)


def test_a_machine_with_no_surplus_is_given_no_pump():
    built = hx.machine(chiller(evaporator__refrigerant__recirculation_ratio=1, evaporator__bundle__flooded_rows=2))
    assert built.evaporator.refrigerant.feed_flow is None
    assert built.evaporator.refrigerant.recirculation_ratio == 1


def test_without_its_iplv_a_compressor_has_its_types_losses_again():
    stated = hx.machine(chiller(compressor={"type": "centrifugal", "cop": "0.62 kW/ton", "iplv": "0.5 kW/ton"}))
    built = build(stated.with_values({"compressor.iplv": None}))
    assert [loss[0] for loss in built.compressor.losses(built.own_point)] == pytest.approx([0.13, 0.39, 0])


def test_a_file_of_0_3_which_records_no_flows_meets_a_new_iplv():
    spec = hx.load_spec(ROOT / "tests/saved/chiller-0.3.0.yaml", {"compressor.iplv": "0.4 kW/ton", "economics": None})
    assert hx.part_load(spec).iplv_kw_per_ton == pytest.approx(0.4, rel=1e-3)


def test_water_that_a_bypass_warms_is_held_as_it_comes_from_the_tower():
    cold = {"condenser.water.outlet_temperature": "12 C", "condenser.water.flow": 14}
    full = at_own_point(hx.machine(chiller()).with_values(cold))
    assert full.balance.warmed[0] > 1
    rise = full.cycles.rejected[0] / (14 * 4196)
    assert held(full).vessels["condenser"].inlet[0] == pytest.approx(285.15 - rise, abs=0.02)


def test_a_chillers_evidence_is_that_of_its_weaker_vessel():
    result = hx.rate(chiller(condenser__tube={"type": "smooth"}))
    assert result.condenser.evidence != "estimate"
    assert result.evidence == result.evaporator.evidence == "estimate"
