"""Flooded rows, maldistribution, charge and vapour."""

import math

import pytest
from cases import codes, evaporator, example

import hxdesign as hx


def test_a_hybrid_with_no_flooded_rows_is_the_plain_one_even_in_a_batch_with_hybrids():
    duties = hx.sweep(evaporator(), {"bundle.flooded_rows": [0, 5, "all"]})["duty_W"]
    assert duties[0] == pytest.approx(hx.rate(evaporator()).duty_W, rel=1e-6)
    assert len(set(duties.round())) == 3


def test_a_hybrid_runs_with_no_surplus_and_a_wet_film():
    design = hx.size(example("hybrid-evaporator"))
    assert design.refrigerant.recirculation_ratio == pytest.approx(1)
    assert design.refrigerant.liquid_out_kg_s == pytest.approx(0, abs=1e-5)
    assert [row.regime for row in design.rows] == ["wet"] * (design.geometry.rows - 3) + ["flooded"] * 3


def test_the_pool_cannot_boil_more_than_reaches_it():
    result = hx.rate(evaporator(tube="thermal-spray", bundle__flooded_rows=10, refrigerant__feed_flow=4))
    assert result.refrigerant.phase_change_kg_s == pytest.approx(4)
    assert "pool-starved" in codes(result)


def test_a_flooded_row_follows_the_pool_curve():
    row = hx.rate(evaporator(bundle__flooded_rows="all", model__slices=1)).rows[-1]
    assert row.h_outside_W_m2K == pytest.approx(
        hx.correlations.jung(row.heat_flux_W_m2, hx.saturation("R134a", 277.15)), rel=1e-5
    )


def test_charge_by_hand():
    film, hybrid, flooded = (hx.rate(evaporator(bundle__flooded_rows=rows)) for rows in (0, 5, "all"))
    state = hx.saturation("R134a", 277.15)
    between_tubes = 400 * 4 * (0.0238125**2 * math.sqrt(0.75) - math.pi / 4 * 0.01905**2)
    assert flooded.refrigerant.charge.pool_kg == pytest.approx(0.7 * between_tubes * state.liquid_density)
    assert hybrid.refrigerant.charge.pool_kg == pytest.approx(flooded.refrigerant.charge.pool_kg / 4)
    assert film.refrigerant.charge.if_flooded_kg == pytest.approx(flooded.refrigerant.charge.total_kg)
    holdup = sum(80 * hx.correlations.film_holdup(row.film_reynolds, state, 0.01905) for row in film.rows)
    assert film.refrigerant.charge.film_kg == pytest.approx(holdup, rel=1e-3)


def test_maldistribution_costs_wetting_duty_and_feed():
    even, uneven = hx.rate(evaporator()), hx.rate(evaporator(bundle__maldistribution="40 %"))
    assert uneven.rows[0].film_reynolds == pytest.approx(even.rows[0].film_reynolds)
    assert even.refrigerant.dryout_fraction == 0 < uneven.refrigerant.dryout_fraction
    assert uneven.duty_W < even.duty_W
    feeds = hx.sweep(
        evaporator(tube="thermal-spray", refrigerant__feed_flow=None), {"bundle.maldistribution": [0, 0.4]}
    )["feed_kg_s"]
    assert feeds[1] == pytest.approx(feeds[0] / 0.6, rel=1e-3)


def test_flow_modes_and_vapour_velocity():
    modes = [row.flow_mode for row in hx.size(example("condenser")).rows]
    assert modes == sorted(modes, key=hx.correlations.FLOW_MODES.index)
    assert (modes[0], modes[-1]) == ("droplet", "sheet")
    result = hx.rate(evaporator())
    volume = result.refrigerant.phase_change_kg_s / hx.saturation("R134a", 277.15).vapour_density
    assert result.refrigerant.vapour_velocity_m_s == pytest.approx(volume / (2 * 20 * 4 * 0.25 * 0.01905))


def test_a_pool_too_deep_to_boil_anywhere_says_so():
    cold = {"refrigerant__saturation_temperature": 275, "water__inlet_temperature": 275.03}
    with pytest.raises(hx.SolveError, match="pool's own weight"):
        hx.rate(evaporator(refrigerant__fluid="R1233zd(E)", bundle__flooded_rows="all", **cold))
