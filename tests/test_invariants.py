"""What must hold for every tube, both kinds and every arrangement."""

import json
import math

import numpy as np
import pytest
from cases import codes, condenser
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import hxdesign as hx
from hxdesign.fluids.liquids import liquid
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.solver.glide import Glide, adds_glide

KINDS = ("evaporator", "condenser")
FLUIDS = ("R134a", "R1234ze(E)", "R1233zd(E)", "R290", "R410A", "R513A", "ammonia", "steam")
every_tube = pytest.mark.parametrize("tube", hx.tube_names())
both_kinds = pytest.mark.parametrize("kind", KINDS)


@st.composite
def duties(draw, kind, tube):
    saturation = draw(st.floats(275, 288) if kind == "evaporator" else st.floats(303, 333))
    difference = draw(st.floats(0.3, 15))
    return {
        "kind": kind,
        "refrigerant": {
            "fluid": draw(st.sampled_from(FLUIDS)),
            "saturation_temperature": saturation,
            "inlet_quality" if kind == "evaporator" else "superheat": draw(
                st.sampled_from([0, 0.2] if kind == "evaporator" else [0, 12])
            ),
        },
        "water": {
            "inlet_temperature": saturation + (difference if kind == "evaporator" else -difference),
            "fouling": draw(st.sampled_from([0, 5e-5])),
            **draw(st.sampled_from([{}, {"fluid": "propylene-glycol", "concentration": 0.3}])),
        },
        "tube": {"type": tube, "inside": draw(st.sampled_from(["smooth", "ribbed"]))},
    }


@st.composite
def bundles(draw, kind, tube, wet=False):
    data = draw(duties(kind, tube))
    rows, columns, length = draw(st.integers(1, 24)), draw(st.integers(1, 14)), draw(st.floats(0.5, 6))
    passes = draw(st.integers(1, min(rows, 8)))
    data["water"]["flow"] = draw(st.floats(0.02, 0.7)) * rows * columns / passes
    data["bundle"] = {
        "rows": rows,
        "columns": columns,
        "passes": passes,
        "length": length,
        "water_inlet": draw(st.sampled_from(["top", "bottom"])),
        "layout": draw(st.sampled_from(["triangular", "square"])),
        "shape": draw(st.sampled_from(["rectangular", "round"])),
    }
    if kind == "evaporator":
        data["bundle"]["maldistribution"] = draw(st.sampled_from([0, 0.3]))
        data["bundle"]["flooded_rows"] = draw(st.sampled_from([0, 0, rows // 3, "all"]))
        if not wet and (data["bundle"]["flooded_rows"] == "all" or rows * columns > 60):
            pool = "all" if data["bundle"]["flooded_rows"] == "all" else 4
            segment = {"shape": "segment", "tube_count": rows * columns, "shell_diameter": 1.2, "flooded_rows": pool}
            data["bundle"] |= draw(st.sampled_from([{}, segment | {"rows": None, "columns": None}]))
        film = draw(st.floats(-3, -0.7))
        data["refrigerant"] |= (
            {} if wet else draw(st.sampled_from([{"feed_flow": 2 * length * columns * 10**film}] * 3 + [{}]))
        )
    return hx.load_spec(data)


@st.composite
def coaxials(draw, kind, tube):
    data = draw(duties(kind, tube))
    assume(data["refrigerant"]["fluid"] != "steam")
    circuits = draw(st.integers(1, 6))
    data["water"]["flow"] = circuits * draw(st.floats(0.05, 0.4))
    return hx.load_spec(data | {"tube_in_tube": {"circuits": circuits, "length": draw(st.floats(0.5, 6))}})


def fixed_resistances(result):
    """Of the wall and of the fouling, from the dimensions."""
    tube, fins = result.tube, hx.load_tube(result.tube.name).fins
    outer, inner = tube.outer_diameter_m, tube.inner_diameter_m
    wall = outer * math.log((outer - 2 * (fins.height if fins else 0)) / inner) / (2 * tube.conductivity_W_mK)
    in_bore, outside = result.water.fouling_m2K_W, result.refrigerant.fouling_m2K_W
    if result.geometry.shape == "tube-in-tube":
        in_bore, outside = outside, in_bore
    return wall, in_bore * outer / inner + outside


def row_conductances(result):
    """U of each row, from its own two coefficients. A dry or idle row has none."""
    fixed, ratio = sum(fixed_resistances(result)), result.tube.outer_diameter_m / result.tube.inner_diameter_m
    outside, inside = np.array([(row.h_outside_W_m2K, row.h_inside_W_m2K / ratio) for row in result.rows]).T
    return outside * inside / (outside + inside + fixed * outside * inside)


def of_the_glide(solution):
    if not adds_glide(solution.case.setup):
        return 0.0
    unlimited_flux = np.maximum(solution.state.unlimited * solution.difference, 1e-12)
    return Glide(solution.case, solution.case.by_cell(solution.cell_area)).resistance(unlimited_flux)


def duty_of_cells(result):
    """Each cell's driving difference over its resistances in series, with h asked afresh of the tube's surface."""
    solution = Batch([Exchanger(result.spec)]).solution
    resistance = sum(fixed_resistances(result)) + solution.film_resistance + of_the_glide(solution)
    film = np.maximum(solution.film_flow, 1e-14)
    outside = solution.surface.coefficient(solution.some_flux, film, solution.map.top)
    flux = solution.difference / (resistance + 1 / outside)
    if result.kind == "evaporator":
        # A film gives no more than arrives, and a starved pool covers only a share of its tubes.
        flux = np.minimum(
            flux, 2 * film * result.refrigerant.heat_per_kg_J_kg / (math.pi * result.tube.outer_diameter_m)
        )
        covered = np.maximum(solution.state.pool_share, 1e-12)
        in_pool = covered * solution.difference / (resistance + 1 / solution.surface.pool(solution.some_flux / covered))
        flux = np.where(solution.map.flooded, in_pool, flux)
    return (flux * solution.cell_area).sum()


def check_resistances(result):
    rows, parts, tube = result.rows, result.resistances, result.tube
    per_tube = math.pi * tube.outer_diameter_m * result.geometry.length_m
    areas = np.array([per_tube * row.tubes for row in rows])
    if result.geometry.shape == "tube-in-tube":
        areas = np.array([row.duty_W / row.heat_flux_W_m2 for row in rows])
        water = [row.h_outside_W_m2K for row in rows]
        differences = np.abs([row.water_temperature_K - row.saturation_temperature_K for row in rows])
        duty = (row_conductances(result) * areas * differences).sum()
    else:
        water = [row.h_inside_W_m2K * tube.inner_diameter_m / tube.outer_diameter_m for row in rows]
        duty = duty_of_cells(result)
    area = per_tube * result.geometry.tube_count
    assert result.u_W_m2K == pytest.approx(duty / (area * result.lmtd_K), rel=1e-4)
    assert "idle-length" in codes(result) or areas.sum() == pytest.approx(area, rel=1e-4)
    assert (parts.wall_m2K_W, parts.fouling_m2K_W) == pytest.approx(fixed_resistances(result))
    assert parts.water_m2K_W == pytest.approx(1 / np.average(water, weights=areas))
    # U cannot pass what the water, the wall and the fouling allow.
    assert parts.refrigerant_m2K_W > 0


def check_closure(result):
    spec, water, refrigerant = result.spec, result.water, result.refrigerant
    table = liquid(spec.water.fluid, spec.water.concentration)
    change = abs(table.enthalpy(water.inlet_temperature_K) - table.enthalpy(water.outlet_temperature_K))
    assert water.flow_kg_s * change == pytest.approx(result.duty_W, rel=1e-6)
    assert sum(row.duty_W for row in result.rows) == pytest.approx(result.duty_W, rel=1e-6)
    latent = hx.saturation(spec.refrigerant.fluid, result.saturation_temperature_K).latent_heat
    if spec.refrigerant.superheat:
        assert 1.001 < result.duty_W / (refrigerant.phase_change_kg_s * latent) < 1.3
    else:
        assert refrigerant.phase_change_kg_s * latent == pytest.approx(result.duty_W, rel=1e-6)
    if result.kind == "evaporator":
        assert refrigerant.liquid_out_kg_s + refrigerant.phase_change_kg_s == pytest.approx(
            refrigerant.feed_kg_s, rel=1e-6
        )
    else:
        assert refrigerant.liquid_out_kg_s == pytest.approx(refrigerant.phase_change_kg_s, rel=1e-6)
    if result.approach_K > 0.01:
        first, last = (
            abs(water.inlet_temperature_K - refrigerant.outlet_temperature_K),
            abs(water.outlet_temperature_K - refrigerant.inlet_temperature_K),
        )
        assert result.lmtd_K == pytest.approx((first - last) / math.log(first / last), rel=1e-5)
    check_resistances(result)
    for row in result.rows:
        low, high = sorted((row.saturation_temperature_K, row.water_temperature_K))
        if result.kind == "evaporator" and row.duty_W > 0 and low == row.water_temperature_K:
            continue  # only part of this row boils, so its means are of unlike cells
        assert low - 1e-9 <= row.wall_temperature_K <= high + 1e-9
    json.dumps(result.to_dict(), allow_nan=False)


@both_kinds
@every_tube
@given(data=st.data())
def test_a_bundle_closes(kind, tube, data):
    check_closure(hx.rate(data.draw(bundles(kind, tube))))


@both_kinds
@pytest.mark.parametrize("tube", ["smooth", "1eht", "3eht"])
@given(data=st.data())
def test_a_tube_in_tube_exchanger_closes(kind, tube, data):
    check_closure(hx.rate(data.draw(coaxials(kind, tube))))


@both_kinds
@given(data=st.data())
def test_u_and_its_refrigerant_part_follow_from_the_rows_by_transfer_units(kind, data):
    """In one column of one slice each row is a cell. The tubes of a pass are in parallel, and the passes in series."""
    column = {"bundle.shape": "rectangular", "bundle.columns": 1, "bundle.flooded_rows": 0, "bundle.maldistribution": 0}
    spec = data.draw(bundles(kind, data.draw(st.sampled_from(hx.tube_names())), wet=True))
    result = hx.rate(
        spec.with_values(column | {"model.slices": 1, "water.flow": spec.water.flow / spec.bundle.columns})
    )
    assume(result.approach_K > 0.01)
    water, passes = result.water, np.array([row.pass_ for row in result.rows])
    capacity_rate = water.flow_kg_s * water.heat_capacity_J_kgK
    units = row_conductances(result) * result.geometry.area_m2 / len(passes) / capacity_rate
    by_pass = [units[passes == number] for number in set(passes)]
    total = -sum(math.log(np.exp(-len(tubes) * tubes).mean()) for tubes in by_pass)
    rebuilt = total * capacity_rate / result.geometry.area_m2
    # Transfer units take one heat capacity, so they hold only as well as it is constant.
    span = np.linspace(water.inlet_temperature_K, result.saturation_temperature_K, 9)
    capacities = liquid(spec.water.fluid, spec.water.concentration).heat_capacity(span)
    tolerance, parts = np.ptp(capacities) / capacities.min() + 1e-5, result.resistances
    assert result.u_W_m2K == pytest.approx(rebuilt, rel=tolerance)
    rest = 1 / rebuilt - sum(fixed_resistances(result)) - parts.water_m2K_W
    assert parts.refrigerant_m2K_W == pytest.approx(rest, abs=tolerance / rebuilt)


@both_kinds
@every_tube
@given(data=st.data())
def test_every_cell_with_liquid_to_spare_balances_at_its_wall(kind, tube, data):
    """The flux through the water and the wall is the flux that the surface takes at that wall temperature."""
    solution = Batch([Exchanger(data.draw(bundles(kind, tube)))]).solution
    free = (
        solution.map.film
        & (solution.state.conductance > 0.999 * solution.state.unlimited)
        & (solution.film_reynolds > 1)
    )
    taken = solution.surface.coefficient(
        solution.some_flux, np.maximum(solution.film_flow, 1e-14), solution.map.top
    ) * (solution.wall_difference - solution.heat_flux * of_the_glide(solution))
    assert (np.abs(taken - solution.heat_flux) * solution.cell_area * free).sum() <= 1e-4 * solution.duty[0]
    assert (solution.heat_flux * solution.film_resistance <= solution.difference * (1 + 1e-6)).all()


@both_kinds
@every_tube
@given(data=st.data())
def test_doubling_the_slices_barely_moves_a_wet_bundle(kind, tube, data):
    spec = data.draw(bundles(kind, tube, wet=True))
    coarse = hx.rate(spec)
    feed = {"refrigerant.feed_flow": 1.2 * coarse.refrigerant.feed_kg_s} if kind == "evaporator" else {}
    duty = hx.sweep(spec.with_values(feed), {"model.slices": [8, 16]})["duty_W"]
    assert duty[1] == pytest.approx(duty[0], rel=0.003)


@given(data=st.data())
def test_less_feed_never_gives_a_smooth_tube_more_duty(data):
    spec = data.draw(bundles("evaporator", "smooth", wet=True))
    feeds = 1e-6 + hx.rate(spec).refrigerant.feed_kg_s * np.geomspace(0.01, 3, 40)
    duty = hx.sweep(spec, {"refrigerant.feed_flow": feeds})["duty_W"].to_numpy()
    assert (np.diff(duty) >= -1e-6 * duty[1:]).all()


@both_kinds
@given(data=st.data())
def test_the_forms_of_rating_agree(kind, data):
    tube = data.draw(st.sampled_from(hx.tube_names()))
    spec = data.draw(st.one_of(bundles(kind, tube, wet=True), coaxials(kind, "1eht")))
    first = hx.rate(spec)
    assume(first.approach_K > 0.05 and first.duty_W > 1 and "idle-length" not in {w.code for w in first.warnings})
    both = spec.with_values({"duty": first.duty_W})
    assert hx.rate(both).overdesign == pytest.approx(0, abs=1e-4)
    by_duty = hx.rate(both.with_values({"refrigerant.saturation_temperature": None}))
    assert by_duty.saturation_temperature_K == pytest.approx(first.saturation_temperature_K, abs=1e-3)
    check_closure(by_duty)


@both_kinds
@every_tube
@settings(max_examples=max(settings().max_examples // 8, 2))
@given(data=st.data())
def test_rating_a_sized_design_gives_its_duty_back(kind, tube, data):
    values = data.draw(duties(kind, tube))
    water, duty = values["water"], data.draw(st.floats(5e4, 4e5))
    water["outlet_temperature"] = (water["inlet_temperature"] + values["refrigerant"]["saturation_temperature"]) / 2
    arrangements = [{}, {"shape": "round"}, *[{"flooded_rows": 2}, {"maldistribution": 0.2}] * (kind == "evaporator")]
    limits = {"max_length": 30, "max_pressure_drop": 1e6}
    design = hx.size(
        hx.load_spec(values | {"duty": duty, "bundle": data.draw(st.sampled_from(arrangements)), "limits": limits})
    )
    # Without the duty, nothing in the spec can echo it.
    blind = design.spec.with_values(
        {"duty": None, "water.outlet_temperature": None, "water.flow": design.water.flow_kg_s}
    )
    assert hx.rate(blind).duty_W == pytest.approx(duty, rel=0.002)
    assert all(limit.met for limit in design.limits)
    check_closure(design)


def test_the_balances_hold_against_coolprop_itself():
    result = hx.rate(condenser(refrigerant__superheat=15))
    water = [PropsSI("H", "T", t, "P", 3e5, "Water") for t in (303.15, result.water.outlet_temperature_K)]
    assert 60 * (water[1] - water[0]) == pytest.approx(result.duty_W, rel=1e-5)
    pressure = PropsSI("P", "T", 311.15, "Q", 0, "R134a")
    given_up = PropsSI("H", "T", 326.15, "P", pressure, "R134a") - PropsSI("H", "T", 311.15, "Q", 0, "R134a")
    assert result.refrigerant.phase_change_kg_s * given_up == pytest.approx(result.duty_W, rel=1e-4)
