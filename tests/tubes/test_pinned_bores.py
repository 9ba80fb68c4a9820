"""The rules for the water's channel and for a bore with refrigerant in it, read off rated exchangers."""

import math

import ht
import numpy as np
import pytest
from cases import codes, condenser, keys

import hxdesign as hx
from hxdesign import correlations as law
from hxdesign.fluids.liquids import liquid

BORE, LENGTH = 0.01719, 2
RIBS = {"rib_height": "0.5 mm", "starts": 20, "helix_angle": "30 deg"}


def turbulent(inside, reynolds, prandtl, friction_of):
    """Nu and f."""
    friction = friction_of(reynolds)
    smooth = ht.turbulent_Gnielinski(reynolds, prandtl, friction)
    if inside in ("ribbed", RIBS):
        height, starts, angle = (0.33e-3, 45, 45) if inside == "ribbed" else (0.5e-3, 20, 30)
        lead = math.pi * BORE / math.tan(math.radians(angle))
        gain = law.ravigururajan_bergles(reynolds, prandtl, height / BORE, lead / starts / BORE, angle)
        return gain * smooth, max(friction, law.webb_friction(reynolds, starts, height / BORE, angle))
    gain = 1 if inside == "smooth" else inside["heat_transfer_factor"]
    return gain * smooth, friction * (1 if inside == "smooth" else inside.get("friction_factor", gain))


def in_any_regime(inside, reynolds, prandtl, friction_of):
    slow = min(reynolds, 2300)
    laminar = ht.laminar_entry_thermal_Hausen(slow, prandtl, LENGTH, BORE), 64 / slow
    share = min(max((reynolds - 2300) / 700, 0), 1)
    fast = turbulent(inside, max(reynolds, 3000), prandtl, friction_of)
    return [(1 - share) * low + share * high for low, high in zip(laminar, fast, strict=True)]


@pytest.mark.parametrize(("flow", "regime"), [(0.012, (0, 2300)), (0.026, (2300, 3000)), (0.3, (3000, 1e5))])
@pytest.mark.parametrize(
    ("inside", "friction", "factor"),
    [
        ("smooth", "petukhov", 1),
        ("smooth", "kang", 0.8),
        ("ribbed", "petukhov", 1),
        (RIBS, "petukhov", 1),
        ({"heat_transfer_factor": 2}, "petukhov", 1),
        ({"heat_transfer_factor": 2, "friction_factor": 3}, "petukhov", 1),
    ],
)
def test_the_water_side_of_one_cell(flow, regime, inside, friction, factor):
    result = hx.rate(
        condenser(
            bundle={"rows": 1, "columns": 1, "passes": 1, "length": LENGTH},
            model={"slices": 1, "water_friction": friction, "water_side_factor": factor},
            water__flow=flow,
            tube__inside=inside,
        )
    )
    (row,), (only,), water = result.rows, result.water.passes, liquid("water", None)
    friction_of = law.kang_friction if friction == "kang" else law.petukhov_friction
    viscosity, conductivity = water.viscosity(row.water_temperature_K), water.conductivity(row.water_temperature_K)
    reynolds = 4 * flow / (math.pi * BORE * viscosity)
    assert regime[0] < reynolds < regime[1]
    prandtl = viscosity * water.heat_capacity(row.water_temperature_K) / conductivity
    surface = row.water_temperature_K + row.duty_W / (math.pi * BORE * LENGTH * row.h_inside_W_m2K)
    nusselt = in_any_regime(inside, reynolds, prandtl, friction_of)[0] * (viscosity / water.viscosity(surface)) ** 0.14
    assert row.h_inside_W_m2K == pytest.approx(factor * nusselt * conductivity / BORE, rel=1e-5)
    head = flow / (math.pi / 4 * BORE**2) * only.velocity_m_s / 2
    darcy = in_any_regime(inside, only.reynolds, prandtl, friction_of)[1]
    assert only.friction_Pa == pytest.approx(darcy * LENGTH / BORE * head)


def coaxial(kind, tube, fluid, mass_flux, **changes):
    """One circuit in two steps of quality, sized for the duty that gives about this mass flux."""
    saturation, sign = (279.15, 1) if kind == "evaporator" else (318.15, -1)
    state, bore = hx.saturation(fluid, saturation), hx.load_tube(tube).inner_diameter
    data = {
        "kind": kind,
        "duty": float(mass_flux * math.pi / 4 * bore**2 * state.latent_heat),
        "refrigerant": {"fluid": fluid, "saturation_temperature": saturation},
        "water": {"inlet_temperature": saturation + 20 * sign, "flow": 0.5},
        "tube": {"type": tube},
        "tube_in_tube": {"circuits": 1},
        "model": {"slices": 2},
        "limits": {"max_length": 100, "min_water_velocity": 0, "max_water_velocity": 20, "max_pressure_drop": 1e8},
    }
    return hx.size(hx.load_spec(data, keys(changes))), state, bore


@pytest.mark.parametrize(
    ("fluid", "material", "factor"),
    [
        ("R134a", "copper", 1.63),
        ("R22", "copper", 2.20),
        ("R11", "copper", 1.30),
        ("R12", "copper", 1.50),
        ("R152a", "copper", 1.10),
        ("R410A", "copper", 1),
        ("R134a", "stainless-steel", 1),
    ],
)
def test_kandlikars_fluid_factors(fluid, material, factor):
    changes = {"model__flow_boiling": "kandlikar", "tube__material": material}
    result, state, bore = coaxial("evaporator", "smooth", fluid, 40, **changes)
    for row in result.rows:
        flux = row.heat_flux_W_m2 * result.tube.outer_diameter_m / bore
        expected = law.kandlikar(flux, result.refrigerant.mass_flux_kg_m2s, row.quality, state, bore, factor)
        assert row.h_inside_W_m2K == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("kind", "tube", "fluid", "about", "gains"),
    # Ma et al. 2019: the gains at the least and the greatest mass flux tested. Outside those they are held.
    [
        ("evaporator", "smooth", "R134a", 100, (1, 1)),
        ("evaporator", "1eht", "R134a", 100, (1.4, 1.4)),
        ("evaporator", "1eht", "R410A", 100, (1.2, 1.2)),
        ("evaporator", "3eht", "R410A", 30, (1.05, 1.2)),
        ("evaporator", "3eht", "R410A", 115, (1.05, 1.2)),
        ("condenser", "smooth", "R290", 100, (1, 1)),
        ("condenser", "1eht", "R134a", 140, (1.95, 1.64)),
        ("condenser", "1eht", "R134a", 250, (1.95, 1.64)),
        ("condenser", "3eht", "R134a", 140, (1.57, 1.42)),
    ],
)
def test_the_gain_and_the_friction_of_a_dimpled_bore(kind, tube, fluid, about, gains):
    result, state, bore = coaxial(kind, tube, fluid, about)
    mass_flux, outer, smooth_drop = result.refrigerant.mass_flux_kg_m2s, result.tube.outer_diameter_m, 0
    gain = np.interp(mass_flux, (50, 180) if kind == "evaporator" else (80, 200), gains)
    for row in result.rows:
        flow = mass_flux, row.quality, state, bore
        if kind == "evaporator":
            smooth = law.liu_winterton(row.heat_flux_W_m2 * outer / bore, *flow)
        else:
            smooth = law.cavallini(row.saturation_temperature_K - row.wall_temperature_K, *flow, fluid == "R290")
        assert row.h_inside_W_m2K == pytest.approx(gain * smooth, rel=1e-5)
        smooth_drop += law.muller_steinhagen_heck(*flow) * row.duty_W / (row.heat_flux_W_m2 * math.pi * outer)
    # From all liquid to all vapour the momentum flux rises by G²·(1/ρ_v − 1/ρ_l), whatever the slip.
    accelerating = mass_flux**2 * (1 / state.vapour_density - 1 / state.liquid_density)
    rubbing = {"smooth": 1, "1eht": 2.03, "3eht": 1.81}[tube] * smooth_drop
    expected = rubbing + (accelerating if kind == "evaporator" else -accelerating)
    assert result.refrigerant.pressure_drop_Pa == pytest.approx(expected, rel=1e-5)


def test_shah_and_the_laminar_floor():
    result, state, bore = coaxial("condenser", "3eht", "R134a", 60, model__flow_condensation="shah")
    expected = [1.57 * law.shah(result.refrigerant.mass_flux_kg_m2s, quality, state, bore) for quality in (0.75, 0.25)]
    assert [row.h_inside_W_m2K for row in result.rows] == pytest.approx(expected, rel=1e-5)
    slow, *_ = coaxial("condenser", "3eht", "R134a", 0.3, model__flow_condensation="shah")
    floor = 1.57 * 4.36 * state.liquid_conductivity / bore
    assert [row.h_inside_W_m2K for row in slow.rows] == pytest.approx([floor, floor], rel=1e-5)


@pytest.mark.parametrize(("froude", "warned"), [(0.049, True), (0.051, False)])
def test_liu_and_wintertons_flow_stratifies_under_a_froude_number_of_0_05(froude, warned):
    mass_flux = hx.saturation("R134a", 279.15).liquid_density * math.sqrt(froude * 9.80665 * BORE)
    result, *_ = coaxial("evaporator", "smooth", "R134a", mass_flux)
    assert any("stratif" in code for code in codes(result)) == warned


def test_a_smooth_bore_gains_nothing_from_being_solved_beside_a_ribbed_one():
    spec = condenser(bundle__rows=2, bundle__columns=1, water__flow=0.3)
    together = hx.sweep(spec, {"tube.inside": ["smooth", "ribbed"]})["duty_W"]
    assert together[0] == pytest.approx(hx.rate(spec).duty_W)
