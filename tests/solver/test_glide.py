"""What a blend's glide costs, and what is said of a curve that is carried to another fluid."""

import math

import numpy as np
import pytest
from cases import codes, condenser, evaporator
from ht.conv_tube_bank import Nu_Zukauskas_Bejan

import hxdesign as hx
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.solver import march


def test_the_worked_example_of_silver_bell_and_ghaly():
    added = hx.correlations.silver_bell_ghaly_resistance(0.01224, 404.6)
    assert 1 / (1 / 4768 + added) == pytest.approx(4167, abs=1)


@pytest.mark.parametrize("reynolds", [20, 800, 5e3, 1e5])
def test_zukauskas_against_ht(reynolds):
    # From Re 45 to 500 ours is up to 27 % higher, because it bridges the step in the published equations.
    theirs = Nu_Zukauskas_Bejan(reynolds, 0.9, 30, 0.02, 0.0215)
    assert hx.correlations.zukauskas_bank(reynolds, 0.9) == pytest.approx(theirs, rel=0.02)


def one_row(make, monkeypatch, **keys):
    """A single short tube with R454B, and the same with its glide left out of the march."""
    spec = make(refrigerant__fluid="R454B", bundle={"rows": 1, "columns": 1, "passes": 1, "length": "0.1 m"}, **keys)
    with_glide = hx.rate(spec)
    monkeypatch.setattr(march, "adds_glide", lambda setup: False)
    return spec, with_glide


def boiling_resistance_by_hand(row):
    """Jin's for a pure fluid, and Thome's for the glide."""
    flux, fluid = row.heat_flux_W_m2, hx.saturation("R454B", 277.15)
    glide = float(refrigerant("R454B").glide(np.array(277.15)))
    added = glide / flux * (1 - math.exp(-flux / (fluid.liquid_density * fluid.latent_heat * 3e-4)))
    return 1 / hx.correlations.jin_wet(flux, row.film_reynolds, fluid, 0.01905) + added


def test_thomes_resistance_is_in_series_with_the_boiling(monkeypatch):
    spec, blend = one_row(evaporator, monkeypatch, water__flow=0.4, refrigerant__feed_flow=0.05)
    assert 1 / blend.rows[0].h_outside_W_m2K == pytest.approx(boiling_resistance_by_hand(blend.rows[0]), rel=2e-3)
    assert hx.rate(spec).duty_W > 1.05 * blend.duty_W


def test_a_factor_on_the_coefficient_divides_the_glides_resistance_too(monkeypatch):
    _, blend = one_row(evaporator, monkeypatch, water__flow=0.4, refrigerant__feed_flow=0.05, tube__outside_factor=2)
    assert 2 / blend.rows[0].h_outside_W_m2K == pytest.approx(boiling_resistance_by_hand(blend.rows[0]), rel=2e-3)


def test_the_vapours_resistance_is_in_series_with_the_condensing(monkeypatch):
    spec, blend = one_row(condenser, monkeypatch, water__flow=0.4)
    row, table = blend.rows[0], refrigerant("R454B")
    fluid, glide = hx.saturation("R454B", 311.15), float(table.glide(np.array(311.15)))
    heat_capacity = float(table.superheat_enthalpy(np.array(311.15), 1.0))
    # Half of the vapour is left at the middle of the only row, and it passes one gap between tubes.
    reynolds = 0.5 * blend.refrigerant.phase_change_kg_s / (0.25 * 0.01905 * 0.1) * 0.01905 / fluid.vapour_viscosity
    of_vapour = 0.71 * reynolds**0.5 * fluid.vapour_viscosity * heat_capacity / 0.01905
    added = 0.5 * heat_capacity * glide / fluid.latent_heat / of_vapour
    group = fluid.liquid_density * (fluid.liquid_density - fluid.vapour_density) * 9.80665 * fluid.latent_heat
    nusselt = 0.728 ** (4 / 3) * (group * fluid.liquid_conductivity**3 / (fluid.liquid_viscosity * 0.01905)) ** (1 / 3)
    pure = nusselt / row.heat_flux_W_m2 ** (1 / 3)
    assert 1 / row.h_outside_W_m2K - 1 / pure == pytest.approx(added, rel=0.05)
    assert hx.rate(spec).duty_W > blend.duty_W


def test_a_curve_that_is_carried_far_has_a_warning_and_a_wider_band():
    usual, low = (hx.rate(evaporator(tube={"type": "turbo-b"}, refrigerant__fluid=f)) for f in ("R134a", "R1233zd(E)"))
    assert "carried-curve" in codes(low) - codes(usual)
    # The curve keeps 0.33 to 0.43 of its level, and the upper end is divided by the root of that.
    assert 0.43**-0.5 < low.trust.outside_band[1] / usual.trust.outside_band[1] < 0.33**-0.5
