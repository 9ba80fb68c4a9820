"""The compressor away from its design point. The reference values were worked by hand with CoolProp."""

import catalogue
import numpy as np
import pytest
from cases import chiller, codes
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.chiller.ahri import LOADS, iplv_of, tower_water
from hxdesign.chiller.balance import balanced
from hxdesign.chiller.cycle import Shell
from hxdesign.machines.machine import Machine
from hxdesign.operating.build import with_design_point
from hxdesign.report.pages.validation import CATALOGUE, CATALOGUE_RANGES

TYPES = ("centrifugal", "centrifugal-vsd", "screw")


def between(spec, evaporating, condensing):
    """The cycle between saturation temperatures in °C, with no subcooling."""
    vessels = {
        side: lambda water, celsius=celsius: Shell(np.array([celsius + 273.15]), np.zeros(1), np.zeros(1))
        for side, celsius in (("evaporator", evaporating), ("condenser", condensing))
    }
    machine = Machine.as_stated(spec)
    return balanced(machine, machine.own_point, vessels)


def designed(kind, **changes):
    """For 1000 kW from 6 to 36 °C at 78 %."""
    spec = chiller(capacity="1000 kW", compressor__type=kind, **changes)
    return with_design_point(spec, between(spec, 6, 36))


def test_the_design_point():
    cycles = between(designed("screw"), 6, 36).cycles
    assert (cycles.power[0], cycles.volume_flow[0]) == pytest.approx((162.1e3, 0.3723), rel=3e-4)


@pytest.mark.parametrize(
    ("kind", "power", "capacity"), [(TYPES[0], 67.43, 892.5), (TYPES[1], 47.35, 920.6), (TYPES[2], 62.35, 927.7)]
)
def test_power_at_half_load_and_capacity_with_a_colder_evaporator(kind, power, capacity):
    machine = designed(kind)
    half, most = between(machine.with_values({"capacity": 5e5}), 6.5, 22), machine.with_values({"capacity": "max"})
    design = machine.compressor.design
    assert (half.cycles.flow[0] / design.mass_flow, half.cycles.head[0] / design.head) == pytest.approx(
        (0.4405, 0.5400), abs=2e-4
    )
    assert half.cycles.power[0] == pytest.approx(1e3 * power, rel=3e-4)
    assert between(most, 4, 36).cycles.capacity[0] == pytest.approx(1e3 * capacity, rel=3e-4)


def test_capacity_after_a_change_of_refrigerant():
    refilled = designed("screw").with_values({"capacity": "max", "refrigerant.fluid": "R513A"})
    assert between(refilled, 6, 36).cycles.capacity[0] == pytest.approx(1010e3, rel=1e-3)


def test_a_centrifugal_gains_no_more_volume_past_15_per_cent_of_its_head():
    machine = designed("centrifugal").with_values({"capacity": "max"})
    assert between(machine, 6, 24).cycles.volume_flow[0] == pytest.approx(0.3723 * (1 + 0.5 * 0.15), rel=3e-4)


def test_with_an_economiser_the_power_follows_the_isentropic_power():
    def ideal(capacity, low, high):
        spec = chiller(capacity=capacity, compressor__economiser=True, compressor__efficiency=1)
        return between(spec, low, high).cycles

    machine = designed("centrifugal", compressor__economiser=True)
    full, half = ideal(1e6, 6, 36), ideal(5e5, 6.5, 22)
    share = 0.13 + 0.39 * half.flow / full.flow + 0.48 * half.power / full.power
    found = between(machine.with_values({"capacity": 5e5}), 6.5, 22).cycles.power / between(machine, 6, 36).cycles.power
    assert found == pytest.approx(share, rel=0.005)


def test_the_suction_volume_counts_the_superheat():
    result = hx.rate(chiller(compressor__suction_superheat=4))
    kelvin = result.cycle.evaporating_temperature_K
    density = PropsSI("D", "T", kelvin + 4, "P", PropsSI("P", "T", kelvin, "Q", 1, "R134a"), "R134a")
    assert result.suction_volume_flow_m3_s == pytest.approx(result.cycle.evaporator_flow_kg_s / density, rel=2e-4)


@pytest.mark.parametrize(("kind", "ratio"), list(zip(TYPES, (1.13, 1.53, 1.21), strict=True)))
def test_iplv_over_the_full_load_cop(kind, ratio):
    curve = [1, 0, 0, 0, 0, 0]
    flows = (500 * 2.4 * 6.309e-5, 500 * 3 * 6.309e-5)
    ours = catalogue.Ours(catalogue.Maker(kind, "R134a", 1758e3, 6, 6.67, 29.44, flows, curve, curve, [0, 1, 0, 1]))
    cooling, towers = 1758e3 * np.array(LOADS), tower_water(np.array(LOADS), "550/590", 302.59) - 273.15
    cops = cooling / ours.power(cooling, 6.67, towers)
    assert iplv_of(cops) / cops[0] == pytest.approx(ratio, abs=0.015)


@pytest.mark.skipif(not catalogue.data_file(), reason="needs the dev extra")
@pytest.mark.parametrize("kind", TYPES)
def test_the_iplv_error_on_makers_curves_is_within_a_tenth_and_is_what_the_manual_says(kind):
    errors = [catalogue.iplv_error(catalogue.Ours(maker)) for maker in catalogue.makers() if maker.family == kind]
    median, ninetieth = 100 * np.quantile(np.abs(errors), (0.5, 0.9))
    assert round(median) <= 10
    assert (len(errors), f"{median:.0f}, {ninetieth:.0f}") == (CATALOGUE[kind][0], CATALOGUE[kind][2])


@pytest.mark.skipif(not catalogue.data_file(), reason="needs the dev extra")
@pytest.mark.slow
@pytest.mark.parametrize("kind", TYPES)
def test_three_in_four_of_the_makers_points_are_in_our_range_as_the_manual_says(kind):
    members = [catalogue.Ours(maker) for maker in catalogue.makers() if maker.family == kind]
    found = catalogue.ranges(members, False), catalogue.ranges(members, True), catalogue.iplv_ranges(members)
    assert min(inside for inside, _ in found) >= 75
    assert found == CATALOGUE_RANGES[kind]


@pytest.mark.parametrize("stated", [5.8, "5.8", "0.606354 kW/ton", "19.79042 EER"])
@pytest.mark.parametrize("economiser", [False, True])
def test_a_cop_goes_in_as_a_schedule_has_it(stated, economiser):
    spec = chiller(compressor={"cop": stated, "economiser": economiser})
    assert [hx.rate(each).cop for each in (spec, hx.machine(spec))] == pytest.approx([5.8, 5.8], rel=1e-5)


def test_a_better_tube_raises_the_cop_of_a_machine_that_was_stated_by_its_cop():
    machine = hx.machine(chiller(compressor={"type": "screw", "cop": 5.8}))
    assert hx.rate(machine.with_values({"condenser.tube.outside_factor": 2})).cop > 5.83


def test_a_stated_iplv_is_met_and_again_when_it_is_changed(tmp_path):
    hx.machine(chiller(compressor__type="centrifugal", compressor__iplv="0.45 kW/ton")).save(tmp_path / "saved.yaml")
    saved = hx.load_spec(tmp_path / "saved.yaml")
    assert hx.part_load(saved).iplv_kw_per_ton == pytest.approx(0.45, rel=1e-3)
    assert hx.part_load(saved.with_values({"compressor.type": "screw"})).iplv_kw_per_ton == pytest.approx(
        0.45, rel=1e-3
    )
    (tmp_path / "saved.yaml").write_text((tmp_path / "saved.yaml").read_text().replace("0.45 kW", "0.5 kW"))
    assert hx.part_load(hx.load_spec(tmp_path / "saved.yaml")).iplv_kw_per_ton == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize("iplv", [2, 20])
def test_an_iplv_that_no_losses_give_is_said(iplv):
    spec = chiller(compressor__type="screw", compressor__iplv=iplv)
    assert "iplv-missed" in codes(hx.rate(spec)) & codes(hx.part_load(spec))


def test_the_capacity_in_hand_is_what_max_gives_and_more_is_a_warning():
    machine = hx.machine(chiller(compressor__type="centrifugal")).with_values(
        {"capacity": 125e3, "condenser.water.inlet_temperature": "33 C"}
    )
    most = hx.rate(machine.with_values({"capacity": "max"}))
    assert hx.rate(machine).max_capacity_W == pytest.approx(most.capacity_W, rel=2e-3)
    assert most.capacity_W < 250e3
    over = hx.rate(machine.with_values({"capacity": 1.01 * most.capacity_W}))
    assert codes(over) - codes(most) == {"over-capacity"}
    assert "range-compressor-head" in codes(most)
    assert "range-compressor-load" in codes(hx.rate(machine.with_values({"capacity": 40e3})))
    assert hx.rate(chiller()).max_capacity_W is None


@pytest.mark.parametrize("kind", [None, "screw"])
def test_under_the_least_lift_the_cycle_runs_at_it_and_both_vessels_still_close(kind):
    warm = {"evaporator__water": {"inlet_temperature": "26 C", "outlet_temperature": "20 C"}, "compressor__type": kind}
    machine = hx.machine(chiller(**warm))
    cold, colder = (hx.rate(machine.with_values({"condenser.water.inlet_temperature": t})) for t in ("18 C", "9 C"))
    assert cold.condenser.saturation_temperature_K - cold.evaporator.saturation_temperature_K == pytest.approx(10)
    assert cold.condenser.duty_W == pytest.approx(cold.heat_rejected_W)
    assert colder.power_W == pytest.approx(cold.power_W)
    assert "low-lift" in codes(cold) & codes(study := hx.part_load(machine))
    assert max(point.cop for point in study.points) < 0.78 * 293 / 10
    higher = hx.rate(cold.spec.with_values({"compressor.least_lift": "12 K"})).cycle
    assert higher.condensing_temperature_K - higher.evaporating_temperature_K == pytest.approx(12)


def test_a_design_lift_under_ten_kelvin_is_the_least():
    machine = hx.machine(chiller(evaporator__water={"inlet_temperature": "35 C", "outlet_temperature": "30 C"}))
    cycle = hx.rate(machine.with_values({"condenser.water.inlet_temperature": "15 C"})).cycle
    assert cycle.condensing_temperature_K - cycle.evaporating_temperature_K == pytest.approx(
        machine.compressor.design.lift
    )
    assert machine.compressor.design.lift < 10
    assert "low-lift" in codes(hx.rate(machine))


def test_with_no_type_the_warning_gives_the_size_of_the_error_and_the_key():
    (notice,) = hx.part_load(chiller()).warnings
    assert all(words in notice.message for words in ("14 to 55 %", "0.4 to 0.8", "compressor.type"))
    assert not hx.part_load(chiller(compressor__type="screw")).warnings


def test_the_spread_between_machines_widens_the_range_of_an_iplv_unless_it_is_stated():
    typed = hx.part_load(chiller(compressor__type="screw"))
    stated = hx.part_load(chiller(compressor__type="screw", compressor__iplv=typed.iplv))
    # The two points that weigh most lie about 0.4 and 0.7 from the design point.
    factor = np.exp(0.75 * 0.22 * 0.55)
    assert np.divide(typed.iplv_range, stated.iplv_range) == pytest.approx([1 / factor, factor], rel=0.02)
    assert stated.iplv_range[0] < typed.iplv < stated.iplv_range[1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"compressor__efficiency": "0.53 kW/ton"}, "write 'cop: 0.53 kW/ton'"),
        ({"compressor__cop": "0.53"}, "write '0.53 kW/ton'"),
        ({"compressor__cop": 9}, "compressor.cop: would need an isentropic efficiency of 1"),
        ({"compressor__iplv": 9}, "needs a type"),
        ({"compressor__type": "centrifugal", "compressor__fixed_loss": 0.7}, "the losses 1.09 together"),
        ({"compressor__efficiency": None}, "compressor.efficiency: is missing"),
        ({"capacity": None}, "capacity: is missing"),
        ({"capacity": "max"}, "add compressor.type"),
        ({"capacity": "max", "compressor__type": "screw"}, "until the chiller has a design point"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(hx.InputError, match=message):
        hx.rate(chiller(**changes))
