"""The solver always answers, and the answer does not depend on how it was asked."""

import numpy as np
import pytest
import random_specs
from cases import example

import hxdesign as hx

STARVED = {"tube__type": "turbo-b", "refrigerant__saturation_temperature": "5 degC"}


# These have a starved film, and so are searched exhaustively.
SLOW_SEEDS = (3, 4, 13, 18)


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed in SLOW_SEEDS)) for seed in (*range(30), 1300)]
)
@pytest.mark.slow
def test_a_random_spec_gets_a_design_or_a_true_refusal(seed):
    form, data = random_specs.draw(seed)
    answer = random_specs.answer(form, data)
    if isinstance(answer, hx.NoDesignError):
        random_specs.check_no_design(data, answer)
    elif isinstance(answer, hx.Result):
        assert sum(row.duty_W for row in answer.rows) == pytest.approx(answer.duty_W)
        assert form != "size" or answer.duty_W >= data["duty"] * (1 - 1e-5)
    else:
        assert form != "size"


@pytest.mark.slow
def test_the_exhaustive_search_can_refute():
    assert random_specs.refutation(example("evaporator", duty="60 kW"))["duty_W"] >= 60e3


def test_a_bundle_that_dries_out_between_its_passes_settles():
    result = hx.rate(example("built-evaporator", **STARVED, bundle__passes=4, refrigerant__feed_flow=6.3))
    assert result.refrigerant.phase_change_kg_s + result.refrigerant.liquid_out_kg_s == pytest.approx(6.3)


@pytest.mark.parametrize("feed", [6, 3.5])
def test_a_row_that_gets_no_liquid_is_dry_alone_and_in_any_batch(feed):
    spec = example("built-evaporator", tube__type="turbo-b", refrigerant__feed_flow=feed)
    result = hx.rate(spec)
    idle = [row for row in result.rows if row.duty_W < 1e-3]
    assert {(row.regime, row.dryout_fraction) for row in idle} == {("dry", 1)}
    others = [{"refrigerant.feed_flow": other, "bundle.rows": rows} for other in (1, 5, 20) for rows in (7, 20, 33)]
    alone, together = (hx.sweep(spec, [{"bundle.rows": 20}, *rest]).iloc[0] for rest in ([], others))
    figures = [name for name in alone.index if isinstance(alone[name], float)]
    np.testing.assert_allclose(together[figures].astype(float), alone[figures].astype(float), rtol=1e-9)
    assert together["dryout_fraction"] == pytest.approx(result.refrigerant.dryout_fraction)
    assert together["warnings"] == alone["warnings"]


def test_a_tube_in_tube_does_not_take_the_end_of_its_search_for_a_flow():
    built = {"tube_in_tube__circuits": 1, "tube_in_tube__length": 4, "duty": None}
    with pytest.raises(hx.SolveError, match="No water flow"):
        hx.rate(example("tube-in-tube", **built, water__outlet_temperature="32.0001 degC"))


@pytest.mark.parametrize(
    ("tube", "fluid", "ratio", "shape"),
    [("thermal-spray", "R290", 1, "rectangular"), ("turbo-c-3", "R513A", 1.05, "round")],
)
def test_an_evaporator_with_next_to_no_surplus_is_sized(tube, fluid, ratio, shape):
    data = {
        "kind": "evaporator",
        "duty": "500 kW",
        "refrigerant": {"fluid": fluid, "approach": "7.6 K", "recirculation_ratio": ratio},
        "water": {"inlet_temperature": "16 degC", "outlet_temperature": "13.6 degC", "fouling": "0.18 m2K/kW"},
        "tube": {"type": tube, "inside": "ribbed"},
        "bundle": {"shape": shape, "layout": "square", "water_inlet": "top"},
        "limits": {"allow_dryout": True},
    }
    assert hx.size(hx.load_spec(data)).duty_W >= 500e3


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        (526, {"refrigerant.recirculation_ratio": 2.7}),
        (427, {}),
        (1800, {}),
        (2466, {}),
        (36, {"refrigerant.feed_flow": 0.529}),
    ],
)
@pytest.mark.slow
def test_a_small_round_bundle_whose_design_hangs_on_its_exact_count_is_found(seed, changes):
    assert all(limit.met for limit in hx.size(random_specs.spec_of(seed, changes)).limits)


def test_a_subcooler_with_laminar_water_among_its_candidates_has_an_answer():
    assert isinstance(random_specs.answer(*random_specs.draw(1211)), hx.Result | hx.NoDesignError)
