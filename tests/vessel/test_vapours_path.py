"""The vapour's way out and in, the shell that it calls for, and the wall against a vacuum."""

import math

import numpy as np
import pytest
from cases import ROOT, chiller, codes, condenser, evaporator
from CoolProp.CoolProp import PropsSI
from fluids.separator import K_separator_demister_York

import hxdesign as hx
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.vessel import nozzles, shell, vapour

LOW = "R1233zd(E)"


def saturated(name, temperature, quality, fluid="R134a"):
    return PropsSI(name, "T", temperature, "Q", quality, fluid)


def boiling_point(pressure, fluid="R134a"):
    return PropsSI("T", "P", pressure, "Q", 1, fluid)


def nozzle_of(result, name):
    return next(each for each in result.vessel.nozzles if each.name == name)


# A 500-ton chiller at AHRI's conditions, with each fluid. The figures were worked out apart from this program.
@pytest.mark.parametrize(
    ("fluid", "sign", "temperature", "pascals", "kelvin"),
    [
        ("R134a", 1, 278.70, 511, 0.041),
        (LOW, 1, 278.70, 826, 0.321),
        ("R134a", -1, 309.17, 845, 0.034),
        (LOW, -1, 309.17, 1527, 0.245),
    ],
)
def test_what_a_loss_of_pressure_costs_in_kelvin(fluid, sign, temperature, pascals, kelvin):
    table, pressure = refrigerant(fluid), np.array([saturated("P", temperature, 1, fluid)])
    lost = vapour.in_kelvin(table, pressure, np.array([pascals]), sign)
    assert lost == pytest.approx(sign * (temperature - boiling_point(pressure[0] - sign * pascals, fluid)), rel=2e-3)
    assert lost == pytest.approx(kelvin, rel=0.015)
    assert vapour.in_pascal(table, np.array([temperature]), kelvin, sign) == pytest.approx(pascals, rel=0.015)


@pytest.mark.parametrize(("fluid", "constant"), [("R134a", 0.1034), (LOW, 0.0941)])
def test_a_mesh_pad_has_yorks_constant(fluid, constant):
    pressure = saturated("P", 278.70, 1, fluid)
    assert vapour.mesh_rise(np.array([pressure])) == pytest.approx(constant, abs=1e-4)
    assert vapour.mesh_rise(np.array([pressure])) == pytest.approx(K_separator_demister_York(pressure), rel=1e-4)


def test_an_evaporators_losses_by_hand():
    result = hx.rate(evaporator(vessel={"shell": "least"}, refrigerant__inlet_quality=0.2))
    vessel, flow, pad = result.vessel, result.refrigerant.total_flow_kg_s, result.vessel.mist_eliminator
    liquid, gas, pressure = saturated("D", 277.15, 0), saturated("D", 277.15, 1), saturated("P", 277.15, 1)
    most = K_separator_demister_York(pressure) * math.sqrt(liquid / gas - 1)
    through_pad = flow / (gas * pad.width_m * 4)
    assert (pad.velocity_m_s, pad.most_velocity_m_s) == pytest.approx((through_pad, most), rel=1e-3)
    assert through_pad == pytest.approx(most, rel=0.02)
    width, _, roof = result._drawing.sheet.room
    assert math.hypot((width + pad.width_m) / 2 + 0.010, roof) == pytest.approx(vessel.shell_inner_diameter_m / 2)
    in_nozzle = flow / (gas * math.pi / 4 * nozzle_of(result, "vapour outlet").diameter_m ** 2)
    lost = gas / 2 * (22 * through_pad**2 + 0.75 * in_nozzle**2)
    assert vessel.vapour_loss_Pa == pytest.approx(lost, rel=1e-3)
    assert vessel.vapour_loss_K == pytest.approx(277.15 - boiling_point(pressure - lost), rel=0.01)


def test_a_condensers_loss_by_hand_and_with_heads_of_ones_own():
    usual, own = (hx.rate(condenser(vessel={"vapour_nozzle": "150 mm", "vapour_loss": heads})) for heads in (None, 20))
    gas, pressure = saturated("D", 311.15, 1), saturated("P", 311.15, 1)
    head = (usual.refrigerant.phase_change_kg_s / (math.pi / 4 * 0.15**2)) ** 2 / (2 * gas)
    assert (usual.vessel.vapour_loss_Pa, own.vessel.vapour_loss_Pa) == pytest.approx((1.5 * head, 20 * head), rel=1e-3)
    assert own.vessel.vapour_loss_K == pytest.approx(boiling_point(pressure + 20 * head) - 311.15, rel=0.01)
    assert "limit-max-vapour-loss" in codes(own) - codes(usual)


@pytest.mark.parametrize(
    ("sign", "heads", "temperature", "flow", "density", "bore"),
    [(1, 0.75, 278.70, 10.443, 3.568, 0.518), (-1, 1.5, 309.17, 10.443, 10.07, 0.381)],
)
def test_the_bore_that_loses_a_tenth_of_a_kelvin_at_low_pressure(sign, heads, temperature, flow, density, bore):
    most = 2 * vapour.in_pascal(refrigerant(LOW), np.array([temperature]), 0.1, sign) / heads
    assert math.sqrt(4 / math.pi * flow / math.sqrt(most[0] * density)) == pytest.approx(bore, abs=0.002)
    assert bore <= nozzles.nozzle(np.array([flow]), np.array([density]), most).diameter[0] < 1.15 * bore


def test_a_nozzle_is_sized_on_the_kelvin_that_it_loses():
    spec = evaporator(vessel={}, refrigerant__fluid=LOW, refrigerant__inlet_quality=0.2)
    usual, loose = hx.rate(spec), hx.rate(spec.with_values({"limits.max_vapour_loss": "1 K"}))
    in_line = [limit.value for each in (usual, loose) for limit in each.limits if limit.name == "max_vapour_loss"]
    assert 0.04 < in_line[0] <= 0.1 < in_line[1]
    assert nozzle_of(usual, "vapour outlet").diameter_m > nozzle_of(loose, "vapour outlet").diameter_m


def test_the_inlet_carries_the_flash_gas():
    result = hx.rate(evaporator(vessel={}, refrigerant__inlet_quality=0.2))
    inlet, gas = nozzle_of(result, "liquid inlet"), 0.2 * result.refrigerant.total_flow_kg_s
    volume = 12 / saturated("D", 277.15, 0) + gas / saturated("D", 277.15, 1)
    speed = volume / (math.pi / 4 * inlet.diameter_m**2)
    assert inlet.velocity_m_s == pytest.approx(speed, rel=1e-3)
    assert 5950 / 3 < (12 + gas) / volume * speed**2 <= 5950


def test_the_compressor_works_from_beyond_both_losses():
    vessels = {f"{side}__vessel": {"vapour_nozzle": "60 mm"} for side in ("evaporator", "condenser")}
    result = hx.rate(chiller(**vessels))
    cold, warm = result.evaporator, result.condenser
    suction = saturated("P", cold.saturation_temperature_K, 1) - cold.vessel.vapour_loss_Pa
    discharge = saturated("P", warm.saturation_temperature_K, 1) + warm.vessel.vapour_loss_Pa
    enthalpy = saturated("H", cold.saturation_temperature_K, 1)
    entropy, density = (PropsSI(name, "P", suction, "H", enthalpy, "R134a") for name in "SD")
    head = PropsSI("H", "P", discharge, "S", entropy, "R134a") - enthalpy
    flow = 250e3 / (enthalpy - saturated("H", warm.saturation_temperature_K, 0))
    assert cold.vessel.vapour_loss_K > 0.5
    assert result.power_W == pytest.approx(flow * head / 0.78, rel=1e-3)
    assert result.suction_volume_flow_m3_s == pytest.approx(flow / density, rel=1e-3)


def test_a_stated_cop_already_holds_the_losses():
    spec = chiller(compressor={"cop": 5.5}, evaporator__vessel={"vapour_nozzle": "60 mm"})
    assert hx.rate(spec).cop == pytest.approx(5.5)


@pytest.mark.parametrize(("diameter", "length", "wall"), [(1.3, 4.2, 6.65e-3), (1.85, 4.88, 8.72e-3)])
def test_the_wall_against_a_vacuum(diameter, length, wall):
    assert shell.vacuum_wall(diameter, length) == pytest.approx(wall, abs=1e-5)


def test_a_shell_under_vacuum_collapses_at_three_atmospheres():
    size = {"vessel": {"shell": ["1300 mm"]}, "bundle__length": "4.2 m"}
    vessel = hx.rate(evaporator(refrigerant__fluid=LOW, **size)).vessel
    ratio = (vessel.shell_thickness_m - 0.0015) / 1.3
    collapse = 2.42 * 200e9 * ratio**2.5 / (0.91**0.75 * (4.2 / 1.3 - 0.45 * math.sqrt(ratio)))
    assert collapse == pytest.approx(3 * 101325, rel=1e-3)


def test_shells_in_inch_steps():
    inches = shell.next_shell(np.array([12.5, 23.3, 24.1, 71.2]) * 0.0254, "standard-inch") / 0.0254
    assert inches == pytest.approx([13.25, 24, 26, 72], abs=0.01)


def test_the_rule_that_sets_a_shell_is_named_with_the_shell_that_would_do_without_it():
    def vessel(**keys):
        return hx.rate(evaporator(vessel={"shell": "least", **keys}, refrigerant__inlet_quality=0.2))

    bare, meshed, free = vessel(mist_eliminator="none"), vessel(), vessel(souders_brown="1 m/s")
    shells = [each.vessel.shell_inner_diameter_m for each in (bare, meshed, free)]
    assert shells == sorted(set(shells), reverse=True)
    assert (bare.vessel.shell_set_by, bare.vessel.mist_eliminator) == ("vapour", None)
    assert bare.vessel.shell_without_rule_m == pytest.approx(shells[-1], rel=0.02)
    assert vessel(shell=["2 m"]).vessel.shell_set_by == "spec"
    assert free.vessel.shell_set_by == "vapour"


@pytest.mark.parametrize("name", ["chiller-0.3.0.yaml", "economised-chiller-0.3.0.yaml"])
def test_a_machine_of_release_three_keeps_its_hardware_and_meets_its_design_point(name):
    spec = hx.load_spec(ROOT / "tests" / "saved" / name)
    result = hx.rate(spec)
    for side, nozzle in (("evaporator", "vapour outlet"), ("condenser", "vapour inlet")):
        if vessel := getattr(spec, side).vessel:
            design = getattr(result, side)
            assert design.vessel.shell_inner_diameter_m == pytest.approx(vessel.built.shell)
            assert nozzle_of(design, nozzle).diameter_m == pytest.approx(vessel.built.vapour.bore)
            assert design.vessel.mist_eliminator is None
    assert result.max_capacity_W == pytest.approx(result.capacity_W, rel=1e-3)
    assert not codes(result) & {"over-capacity", "vapour-space"}
