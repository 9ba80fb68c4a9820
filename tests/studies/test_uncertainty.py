"""Uncertainty, and sizing for a confidence."""

import numpy as np
import pandas as pd
import pytest
from cases import condenser, evaporator, example

import hxdesign as hx


def test_uncertainty_against_plain_monte_carlo():
    spec = condenser(water__fouling=5e-5, duty="500 kW")
    spread = hx.uncertainty(spec, samples=512)
    assert spread == hx.uncertainty(spec, samples=512) != hx.uncertainty(spec, samples=512, seed=1)
    random = np.random.default_rng(1)
    draws = {
        "tube.outside_factor": (0.8, 1, 1.2),
        "model.water_side_factor": (0.9, 1, 1.1),
        "water.fouling": (0, 5e-5, 1e-4),
    }
    duties = hx.sweep(
        spec.with_values({"duty": None}),
        pd.DataFrame({key: random.triangular(*shape, 2000) for key, shape in draws.items()}),
    )["duty_W"]
    assert [spread.duty_p10_W, spread.duty_p50_W, spread.duty_p90_W] == pytest.approx(
        duties.quantile([0.1, 0.5, 0.9]).tolist(), rel=0.005
    )
    assert spread.chance_of_duty == pytest.approx((duties >= 5e5).mean(), abs=0.03)


def test_confidence_adds_the_area_for_that_chance():
    spec = example("evaporator", duty="200 kW")
    design = hx.size_with_confidence(spec, "90%", samples=256)
    assert hx.uncertainty(design.spec, samples=1024, seed=5).chance_of_duty == pytest.approx(0.905, abs=0.03)
    assert design.geometry.area_m2 - design.uncertainty.added_area_m2 == pytest.approx(hx.size(spec).geometry.area_m2)
    assert all(limit.met for limit in design.limits)
    with pytest.raises(hx.InputError, match="90%"):
        hx.size_with_confidence(spec, 90)


def test_uncertainty_holds_the_feed_that_a_ratio_gave():
    by_ratio = evaporator(refrigerant__recirculation_ratio=1.5)
    by_flow = evaporator(refrigerant__feed_flow=hx.rate(by_ratio).refrigerant.feed_kg_s)
    assert hx.uncertainty(by_ratio, samples=32).duty_p10_W == pytest.approx(
        hx.uncertainty(by_flow, samples=32).duty_p10_W
    )


def test_the_row_exponents_band_is_in_uncertainty_and_sensitivity():
    spec = condenser(tube="turbo-c")
    assumed = {each.input: (each.low, each.high) for each in hx.uncertainty(spec, samples=16).assumptions}
    assert assumed["row exponent"] == pytest.approx((0.4, 2.5))
    (index,) = (each for each in hx.sensitivity(spec, samples=16).sobol if each.input == "model.row_exponent")
    assert (index.low, index.high) == (0.04, 0.25)
    assert index.output_at_high < index.output_at_low
