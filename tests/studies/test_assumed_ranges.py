"""The ranges that uncertainty and sensitivity assume, as docs/model.md states them."""

import math

import pytest
from cases import condenser, evaporator

import hxdesign as hx

SMALL = {"bundle__rows": 4, "bundle__columns": 1, "water__flow": 0.6, "water__fouling": 5e-5}
ALWAYS = {"water-side coefficient": (0.9, 1.1), "fouling": (0, 2)}


@pytest.mark.parametrize(
    ("make", "changes", "own"),
    [
        (
            evaporator,
            {"tube": "turbo-b"},
            {"refrigerant-side coefficient": (0.5, 1.5), "dryout threshold": (0.75, 1.25)},
        ),
        (evaporator, {"tube": "turbo-b", "bundle__flooded_rows": "all"}, {"refrigerant-side coefficient": (0.6, 1.4)}),
        (condenser, {}, {"refrigerant-side coefficient": (0.8, 1.2)}),
        (
            condenser,
            {"water__flow": 0.03},
            {"refrigerant-side coefficient": (0.8, 1.2), "gain of the bore": (0.7, 1.3)},
        ),
        (
            condenser,
            {"tube": {"type": "low-fin", "inside": "ribbed"}},
            {
                "refrigerant-side coefficient": (0.55, 1.5),
                "gain of the bore": (0.85, 1.15),
                "row exponent": (0, 0.10 / 0.04),
            },
        ),
    ],
)
def test_the_ranges_of_uncertainty(make, changes, own):
    assumed = hx.uncertainty(make(**SMALL | changes), samples=16).assumptions
    assert {each.input: pytest.approx((each.low, each.high)) for each in assumed} == ALWAYS | own


def test_the_ranges_of_sensitivity():
    spec = evaporator(**SMALL, tube={"type": "turbo-b", "inside": "ribbed"}, refrigerant__feed_flow=0.5)
    assert {each.input: pytest.approx((each.low, each.high)) for each in hx.sensitivity(spec, samples=16).sobol} == {
        "tube.outside_factor": (0.5, 1.5),
        "model.water_side_factor": (0.9 * 0.85, 1.1 * 1.15),
        "water.fouling": (0, 1e-4),
        "model.threshold_factor": (0.75, 1.25),
    }


def test_the_thresholds_range_reaches_the_duty():
    """A starved tube of fixed wet curve has h ∝ 1/Re_thr, and all else is made too small to count."""
    surface = hx.CustomSurface(boiling=lambda *state: 5000, threshold=lambda *state: 20_000, band=(1 - 1e-6, 1 + 1e-6))
    spec = evaporator(
        bundle={"rows": 1, "columns": 1, "passes": 1, "length": 0.1},
        tube__surface=surface,
        refrigerant__feed_flow=0.003,
        water__flow=1,
    )
    spread, nominal = hx.uncertainty(spec, samples=256), hx.rate(spec).duty_W
    # A tenth of a triangle of ±0.25 lies beyond 0.25 × (1 − √0.2). The water and the wall are under 1 % of 1/U.
    tail = 0.25 * (1 - math.sqrt(0.2))
    assert [nominal / spread.duty_p10_W, nominal / spread.duty_p90_W] == pytest.approx([1 + tail, 1 - tail], abs=0.004)
