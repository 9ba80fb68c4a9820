"""Shell, supports, nozzles, mass and charge. Prices are made up."""

import math

import ht
import numpy as np
import pytest
from cases import codes, condenser, evaporator, example
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.vessel import shell, supports


def test_vibration_by_hand():
    beam = supports.Beam(0.01905, 117e9 * math.pi / 64 * (0.01699**4 - 0.01563**4), 0.68)
    assert beam.frequency(1.072) == pytest.approx(19.3, abs=0.05)
    assert supports.decrement(1.072, 3) == pytest.approx(0.0197, abs=5e-5)
    assert beam.critical_velocity(1.072, 3, 45.7) == pytest.approx(0.99, abs=0.005)


def test_the_wall_of_asmes_example():
    assert shell.hoop_wall(2.455e6, 1.146175, 138e6, 1) == pytest.approx(0.0206, abs=5e-5)


@pytest.mark.parametrize(
    ("inches", "copper", "steel"),
    [(0.5, 0.965, 1.118), (0.625, 1.143, 1.321), (0.742, 1.321, 1.524), (0.875, 1.524, 1.753), (1, 1.626, 1.880)],
)
def test_temas_spans(inches, copper, steel):
    assert supports.longest_span(np.array(inches * 0.0254), np.array([0, 1])) == pytest.approx(
        [copper, steel], abs=1e-3
    )


@pytest.mark.parametrize("inches", [0.25, 0.375, 1.25, 1.5, 2])
def test_the_other_spans_against_ht(inches):
    theirs = [ht.L_unsupported_max(inches * 0.0254 + 1e-4, metal) for metal in ("aluminium", "CS")]
    assert supports.longest_span(np.array(inches * 0.0254), np.array([0, 1])) == pytest.approx(theirs, abs=2e-3)


def test_the_next_shell():
    least = np.array([0.2, 0.58, 0.6, 0.701])
    assert shell.next_shell(least, "standard") == pytest.approx([7.981 * 0.0254, 23.25 * 0.0254, 0.6, 0.75], abs=5e-4)
    assert shell.next_shell(least, (0.5, 0.7)) == pytest.approx([0.5, 0.7, 0.7, 0.701])


def test_an_evaporators_vessel_by_hand():
    result = hx.rate(evaporator(vessel={"design_pressure": "20 barg", "mist_eliminator": "none"}))
    vessel, sheet, flow = result.vessel, result._drawing.sheet, result.refrigerant.total_flow_kg_s
    vapour, liquid = (PropsSI("D", "T", 277.15, "Q", quality, "R134a") for quality in (1, 0))
    radius = vessel.shell_inner_diameter_m / 2
    assert vessel.shell_thickness_m == pytest.approx(2e6 * radius / (138e6 * 0.85 - 0.6 * 2e6) + 0.0015)
    width, floor, roof = sheet.room
    assert roof - floor == pytest.approx(0.1)
    beside = 2 * math.sqrt(radius**2 - max(floor**2, roof**2)) - width
    assert flow / (vapour * beside * 4) < 0.06 * math.sqrt(liquid / vapour - 1)
    nozzles = {nozzle.name: nozzle for nozzle in vessel.nozzles}
    for name, mass, density, limit in (
        ("water inlet", 50, 999.6, 8928),
        ("vapour outlet", flow, vapour, 2230),
        ("liquid inlet", 12, liquid, 740),
    ):
        speed = mass / (density * math.pi / 4 * nozzles[name].diameter_m ** 2)
        assert nozzles[name].velocity_m_s == pytest.approx(speed, rel=1e-3)
        assert limit / 3.5 < density * speed**2 <= limit
    assert vessel.nozzle_pressure_drop_Pa == pytest.approx(0.9 * 999.6 * nozzles["water inlet"].velocity_m_s ** 2, 1e-3)
    limits = {limit.name: limit.value for limit in result.limits}
    assert limits["max_pressure_drop"] == pytest.approx(result.water.pressure_drop_Pa + vessel.nozzle_pressure_drop_Pa)
    barrel = 7850 * 2 * math.pi * radius * vessel.shell_thickness_m * 4
    assert barrel < vessel.mass_kg - result.geometry.metal_mass_kg < 3 * barrel


def test_the_charge_of_a_pool_by_counting_points():
    result = hx.rate(evaporator(vessel={}, bundle__flooded_rows=6))
    sheet, parts = result._drawing.sheet, result.vessel.charge_parts_kg
    x, y = np.meshgrid(*[np.linspace(-0.5, 0.5, 2001) * sheet.diameter] * 2)
    under = ((np.hypot(x, y) < sheet.diameter / 2) & (y < sheet.level)).mean() * sheet.diameter**2
    tube, cell = math.pi / 4 * 0.01905**2, math.sqrt(0.75) * 0.0238125**2
    liquid = 4 * (under - 120 * (tube + 0.3 * (cell - tube))) * PropsSI("D", "T", 277.15, "Q", 0, "R134a")
    assert parts["pool"] == pytest.approx(liquid, rel=5e-3)
    assert result.vessel.charge_kg == pytest.approx(sum(parts.values()))


def test_a_low_pressure_fluid_needs_more_supports():
    usual, low = (
        hx.size(example("round-condenser", refrigerant__fluid=f, limits__max_shell_diameter=None))
        for f in ("R134a", "R1233zd(E)")
    )
    assert low.vessel.support_span_m < usual.vessel.support_span_m <= 1.321
    assert low.vessel.crossflow_velocity_m_s <= low.vessel.critical_velocity_m_s / 2
    assert codes(low) - codes(usual) >= {"vacuum"}
    fewer = hx.rate(low.spec.with_values({"vessel.supports": low.vessel.supports - 1}))
    assert "vibration" in codes(fewer)


@pytest.mark.parametrize(
    ("vessel", "code"),
    [
        ({"supports": 1}, "support-span"),
        ({"water_nozzle": "4 in"}, "water-nozzle"),
        ({"design_pressure": "5 bar"}, "design-pressure"),
        ({"shell": ["300 mm"]}, "limit-max-shell-diameter"),
    ],
)
def test_a_given_part_that_will_not_do_is_warned_of(vessel, code):
    assert code in codes(hx.rate(condenser(vessel=vessel))) - codes(hx.rate(condenser(vessel={})))


def test_each_objective_is_least_in_its_own_measure():
    spec = example("evaporator", tube__price="9 USD/m", vessel__steel_price="6 USD/kg")
    designs = [hx.size(spec.with_values({"objective": name})) for name in ("area", "cost", "shell", "charge")]
    table = np.array(
        [(d.geometry.area_m2, d.vessel.cost, d.vessel.shell_inner_diameter_m, d.vessel.charge_kg) for d in designs]
    )
    assert np.diag(table) == pytest.approx(table.min(0), rel=0.005)
    assert table[3, 3] < table[0, 3]
    assert table[1, 1] == pytest.approx(designs[1].geometry.cost + 6 * designs[1].vessel.steel_mass_kg)


def test_the_shell_limit_applies_to_the_vessel_and_a_sweep_reports_it():
    spec = example("evaporator", limits__max_shell_diameter="600 mm")
    design = hx.size(spec)
    assert design.geometry.shell_diameter_m < design.vessel.shell_inner_diameter_m <= 0.6
    table = hx.sweep(design.spec, {"bundle.length": [2.5, design.geometry.length_m]})
    assert table["vessel_charge_kg"][1] == pytest.approx(design.vessel.charge_kg)


def test_the_steel_and_the_vapour_by_hand():
    result = hx.rate(evaporator(vessel={"supports": 3}))
    vessel, width, height = result.vessel, result.geometry.width_m, result.geometry.height_m
    bore, wall, holes = vessel.shell_inner_diameter_m, vessel.shell_thickness_m, 400 * math.pi / 4 * 0.01905**2
    barrel = math.pi / 4 * ((bore + 2 * wall) ** 2 - bore**2) * (4 + 2 * 0.4 * bore)
    discs = (4 * math.pi / 4 * (bore + 2 * wall) ** 2 - 2 * holes) * vessel.tube_sheet_thickness_m
    plates = 3 * (width * height - holes) * supports.SUPPORT_THICKNESS
    assert vessel.steel_mass_kg == pytest.approx(7850 * (barrel + discs + plates + 2 * width * 4 * 0.003), rel=2e-3)
    liquid, vapour = (PropsSI("D", "T", 277.15, "Q", quality, "R134a") for quality in (0, 1))
    parts = vessel.charge_parts_kg
    room = (math.pi / 4 * bore**2 - holes) * 4 - (parts["film"] + parts["distributor"]) / liquid
    assert parts["vapour"] == pytest.approx(room * vapour, rel=1e-3)


def test_a_rectangles_corners_rest_on_the_shell_with_their_clearance():
    result = hx.rate(evaporator(vessel={}, bundle__layout="square"))
    sheet, room = result._drawing.sheet, 0.01905 / 2 + 0.010
    assert math.hypot(sheet.x.max() + room, sheet.y.min() - room) == pytest.approx(sheet.diameter / 2)


def test_a_films_crossflow_and_the_room_beside_its_distributor_by_hand():
    result = hx.rate(evaporator(vessel={"shell": "least", "mist_eliminator": "none"}))
    vessel, sheet, flow = result.vessel, result._drawing.sheet, result.refrigerant.phase_change_kg_s
    liquid, vapour = (PropsSI("D", "T", 277.15, "Q", quality, "R134a") for quality in (0, 1))
    assert vessel.crossflow_velocity_m_s == pytest.approx(flow / vapour / (2 * 20 * 4 * 0.25 * 0.01905), rel=1e-3)
    width, _, roof = sheet.room
    beside = flow / (vapour * 0.06 * math.sqrt(liquid / vapour - 1) * 4)
    assert math.hypot((width + beside) / 2 + 0.010, roof) == pytest.approx(sheet.diameter / 2, abs=2e-3)


def test_a_plate_is_wider_than_its_nozzle_and_a_wide_nozzle_is_split():
    result = hx.rate(condenser(vessel={}, refrigerant__fluid="steam", tube__type="smooth"))
    (inlet,) = (each for each in result.vessel.nozzles if each.name == "vapour inlet")
    assert result._drawing.sheet.room[0] == pytest.approx(1.25 * inlet.diameter_m)
    narrow = hx.rate(
        condenser(
            vessel={},
            refrigerant__fluid="steam",
            bundle={"rows": 4, "columns": 4, "passes": 1, "length": 12},
            water__flow=9,
        )
    )
    (inlet,) = (each for each in narrow.vessel.nozzles if each.name == "vapour inlet")
    assert inlet.count > 1


def test_only_a_surplus_has_a_liquid_outlet():
    for ratio, expected in ((1, False), (1.05, True)):
        result = hx.rate(
            evaporator(vessel={}, refrigerant__recirculation_ratio=ratio, bundle__flooded_rows=8, water__flow=20)
        )
        assert ("liquid outlet" in {each.name for each in result.vessel.nozzles}) == expected


def test_superheat_thins_the_vapour_in_the_inlet_nozzle():
    result = hx.rate(condenser(vessel={}, refrigerant__superheat=30))
    (inlet,) = (each for each in result.vessel.nozzles if each.name == "vapour inlet")
    # As an ideal gas, from saturation.
    density = PropsSI("D", "T", 311.15, "Q", 1, "R134a") * 311.15 / 341.15
    area = inlet.count * math.pi / 4 * inlet.diameter_m**2
    assert inlet.velocity_m_s == pytest.approx(result.refrigerant.phase_change_kg_s / (density * area), rel=1e-3)


@pytest.mark.parametrize(("layout", "constant"), [("triangular", 0.907), ("square", 0.785)])
def test_temas_tube_sheet(layout, constant):
    vessel = hx.rate(condenser(vessel={"design_pressure": "30 barg"}, bundle__layout=layout)).vessel
    expected = vessel.shell_inner_diameter_m / 3 * math.sqrt(30e5 / ((1 - constant / 1.25**2) * 138e6))
    assert vessel.tube_sheet_thickness_m == pytest.approx(expected, rel=1e-3)
