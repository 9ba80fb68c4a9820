import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from cases import condenser, evaporator, example

import hxdesign as hx
from hxdesign.studies import sweeps
from hxdesign.studies.influence import sobol_indices

GRID = {
    "tube.type": ["smooth", "turbo-b"],
    "bundle.rows": np.array([7, 20]),
    "refrigerant.feed_flow": ["3 kg/s", 12, -1],
}


def test_compare_ranks_by_area_and_says_what_is_not_established():
    comparison = hx.compare(example("evaporator"), prices={"Smooth": "2 USD/ft"})
    options = {option.tube: option for option in comparison.options}
    assert set(options) == set(hx.tube_names())
    order = [(option.stand_in, option.result.geometry.area_m2) for option in comparison.options]
    assert order == sorted(order)
    assert {tube for tube in options if not options[tube].stand_in} == {"turbo-b", "thermal-spray", "low-fin", "smooth"}
    assert any(note.startswith("Stand-ins are listed last") for note in comparison.notes)
    assert "turbo-c-1" in options["low-fin"].overlaps
    assert "smooth" not in options["turbo-b"].overlaps
    assert "not established" in comparison.notes[0]
    assert {tube for tube, option in options.items() if option.note} == {"1eht", "3eht"}
    assert {option.result.tube.inside for option in comparison.options if not option.note} == {"ribbed"}
    smooth = options["smooth"].result.geometry
    assert smooth.cost == pytest.approx(smooth.tube_count * smooth.length_m * 2 / 0.3048)
    assert smooth.metal_mass_kg == pytest.approx(
        smooth.tube_count * smooth.length_m * math.pi / 4 * (0.01905**2 - 0.01719**2) * 8940
    )
    assert options["low-fin"].result.geometry.cost is None
    assert smooth.area_m2 == hx.size(example("evaporator", tube__type="smooth")).geometry.area_m2


def test_a_tube_that_cannot_meet_the_limits_is_a_row_with_its_reason():
    data = hx.compare(example("evaporator", limits__max_shell_diameter="550 mm"), ["smooth", "turbo-b"]).to_dict()
    assert [(option["tube"], "result" in option, "error" in option) for option in data["options"]] == [
        ("turbo-b", True, False),
        ("smooth", False, True),
    ]
    assert "max_shell_diameter" in data["options"][1]["error"]


def test_a_retube_keeps_the_bundle_and_its_holes():
    comparison = hx.compare(condenser(), ["smooth", "1eht", "turbo-c"], same_geometry=True)
    assert [option.tube for option in comparison.options] == ["turbo-c-2", "smooth", "1eht"]
    assert {round(option.result.geometry.area_m2, 6) for option in comparison.options} == {
        round(320 * 4 * math.pi * 0.01905, 6)
    }
    assert comparison.options[1].result.duty_W == hx.rate(condenser()).duty_W


def test_a_swept_point_is_the_single_rating_and_a_bad_point_is_a_row():
    table = hx.sweep(evaporator(), GRID, mode="rate")
    assert list(table["refrigerant.feed_flow"][:3]) == [3, 12, -1]
    assert list(table["error"].notna()) == [False, False, True] * 4
    assert table["duty_W"][table["error"].notna()].isna().all()
    assert "feed_flow" in table["error"][2]
    for _, row in table[table["error"].isna()].iterrows():
        single = hx.rate(evaporator().with_values(row[list(GRID)].to_dict()))
        assert row["duty_W"] == pytest.approx(single.duty_W, rel=1e-4)
        assert row["warnings"] == ", ".join(warning.code for warning in single.warnings)


def test_values_that_are_not_numbers_are_rows_too():
    assert hx.sweep(evaporator(), {"bundle.length": [math.nan, "x", None, 10**400]})["error"].notna().all()


def test_a_point_that_fails_to_solve_does_not_spoil_its_batch():
    spec = condenser(refrigerant__saturation_temperature=None, duty=4e5)
    table = hx.sweep(spec, {"duty": [4e5, 8e6]})
    assert "No saturation temperature" in table["error"][1]
    assert table["saturation_temperature_K"][0] == pytest.approx(hx.rate(spec).saturation_temperature_K, abs=1e-5)


def test_points_come_as_mappings_a_frame_or_a_file(tmp_path):
    points = [{"refrigerant.fluid": "R290", "bundle.length": 3.0}, {"refrigerant.fluid": "R32", "bundle.length": 3.5}]
    (tmp_path / "points.csv").write_text("Run;Refrigerant.Fluid;length [mm]\na;R290;3000\nb;R32;3500\n")
    tables = [hx.sweep(evaporator(), given) for given in (points, pd.DataFrame(points), tmp_path / "points.csv")]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0])
    assert tables[0]["duty_W"][1] == pytest.approx(hx.rate(evaporator().with_values(points[1])).duty_W, rel=1e-4)


def test_a_sweep_sizes_and_a_swept_flow_replaces_the_outlet_temperature():
    table = hx.sweep(example("evaporator"), {"water.flow": ["35 kg/s", "45 kg/s"]})
    single = hx.size(example("evaporator", water__outlet_temperature=None, water__flow=45))
    assert (table["tube_count"][1], table["area_m2"][1]) == (single.geometry.tube_count, single.geometry.area_m2)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"bundle.lenght": [1]}, "the nearest is 'length'"),
        ({"bundle.length": []}, "no points"),
        ({"bundle.length": range(10**4), "duty": range(10**9)}, "over the limit"),
    ],
)
def test_a_bad_sweep_is_refused_whole(grid, message):
    with pytest.raises(hx.InputError, match=message):
        hx.sweep(evaporator(), grid)


def test_a_process_pool_gives_the_same_as_in_series(monkeypatch):
    monkeypatch.setitem(sweeps.CHUNK, "rate", 5)
    seen = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        table = hx.sweep(evaporator(), GRID, executor=pool, progress=lambda done, total: seen.append((done, total)))
    pd.testing.assert_frame_equal(table, hx.sweep(evaporator(), GRID), check_exact=True)
    assert seen == [(5, 12), (10, 12), (12, 12)]


def test_a_dask_cluster_gives_the_same_as_in_series(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    monkeypatch.setitem(sweeps.CHUNK, "rate", 5)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        table = hx.sweep(evaporator(), GRID, executor=client.get_executor())
    pd.testing.assert_frame_equal(table, hx.sweep(evaporator(), GRID), check_exact=True)


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x):
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])

    first, total = sobol_indices(ishigami, [(-math.pi, math.pi)] * 3, 8192, seed=0)
    assert first == pytest.approx([0.3139, 0.4424, 0], abs=0.01)
    assert total == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.01)


def test_elasticities_by_hand():
    """With a constant h, the area's elasticity to a resistance is its share of 1/U, and dA/A = −dLMTD/LMTD."""
    surface = hx.CustomSurface(condensing=lambda flux, fluid, diameter: 4000)
    spec = condenser(tube__surface=surface, model__row_exponent=0, water__fouling=1e-4, duty="800 kW")
    result, study = hx.rate(spec), hx.sensitivity(spec, samples=16)
    found = {each.input: each.elasticity for each in study.elasticities}
    assert found["tube.outside_factor"] == pytest.approx(-result.u_W_m2K / 4000, rel=0.01)
    assert found["water.fouling"] == pytest.approx(result.resistances.fouling_m2K_W * result.u_W_m2K, rel=0.01)
    ends = 8, 311.15 - result.required.outlet_temperature_K
    assert found["refrigerant.saturation_temperature"] == pytest.approx(
        -100 * result.required.lmtd_K / math.prod(ends), rel=0.01
    )


@pytest.mark.parametrize("output", ["area", "duty", "approach"])
def test_sobol_indices_find_the_input_that_matters(output):
    ranges = {"tube.conductivity": ("350 W/m/K", "400 W/m/K"), "tube.outside_factor": (0.7, 1.3)}
    study = hx.sensitivity(evaporator(), output, ranges, samples=64)
    assert [index.input for index in study.sobol] == ["tube.outside_factor", "tube.conductivity"]
    assert [index.total_order for index in study.sobol] == pytest.approx([1, 0], abs=0.06)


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


def test_part_load_holds_the_leaving_water_and_finds_where_dryout_starts():
    full, study = hx.rate(evaporator()), hx.part_load(evaporator())
    assert [(point.feed, point.load) for point in study.points] == [
        (feed, load) for feed in ("fixed", "follows") for load in (1, 0.75, 0.5, 0.25)
    ]
    for point in study.points:
        assert point.duty_W == pytest.approx(point.load * full.duty_W, rel=1e-5)
        assert point.outlet_temperature_K == pytest.approx(full.water.outlet_temperature_K, abs=1e-4)
        assert point.feed_kg_s == pytest.approx(12 * (point.load if point.feed == "follows" else 1), rel=0.015)
    assert study.points[0].saturation_temperature_K == pytest.approx(277.15, abs=1e-4)
    assert study.dryout_starts["fixed"] is None
    onset = study.dryout_starts["follows"]
    # The film thins in proportion to the load.
    assert onset == pytest.approx(1 / (1 + full.refrigerant.wetting_margin), abs=0.02)
    either_side = hx.part_load(evaporator(), [onset + 0.005, onset - 0.005], feed="follows").points
    assert either_side[0].dryout_fraction == 0 < either_side[1].dryout_fraction


@pytest.mark.parametrize(
    ("standard", "celsius"), [("551/591", [30, 24.5, 19, 19]), ("550/590", [(f - 32) / 1.8 for f in (85, 75, 65, 65)])]
)
def test_a_condensers_water_follows_ahri(standard, celsius):
    points = hx.part_load(condenser(), standard=standard).points
    assert [point.inlet_temperature_K - 273.15 for point in points] == pytest.approx(celsius)


def test_part_load_at_a_table_of_points(tmp_path):
    (tmp_path / "points.csv").write_text("load [%],T_in [degF],flow [kg/s]\n60,77,40\n")
    (point,) = hx.part_load(condenser(), tmp_path / "points.csv").points
    same = condenser(
        refrigerant__saturation_temperature=None, duty=point.duty_W, water__inlet_temperature="25 degC", water__flow=40
    )
    assert point.duty_W == pytest.approx(0.6 * 545.4e3, rel=1e-3)
    assert point.saturation_temperature_K == pytest.approx(hx.rate(same).saturation_temperature_K, abs=1e-4)


@pytest.mark.parametrize("file", ["hybrid-evaporator", "round-condenser", "tube-in-tube"])
def test_the_studies_take_every_arrangement(file):
    spec = hx.size(example(file)).spec
    approaches = [point.approach_K for point in hx.part_load(spec).points]
    assert approaches == sorted(approaches, reverse=True)
    spread = hx.uncertainty(spec, samples=32)
    assert spread.duty_p10_W < spec.duty < spread.duty_p90_W
    assert hx.sensitivity(spec, samples=16).sobol[0].input in ("tube.outside_factor", "water.fouling")


def test_compare_names_the_assumption_that_would_flip_an_order_and_it_does():
    spec = condenser(tube={"type": "low-fin", "inside": "ribbed"}, bundle__rows=60, bundle__columns=6)
    first, second, smooth = hx.compare(spec, ["low-fin", "turbo-c", "smooth"], same_geometry=True).options
    assert first.tube == "turbo-c-2"
    assert "the row exponent of turbo-c-2 (0.04 to 0.25)" in first.flips
    assert hx.rate(first.result.spec.with_values({"model.row_exponent": 0.25})).duty_W < second.result.duty_W
    assert second.flips == smooth.flips == ()


@pytest.mark.parametrize("rule", [{"refrigerant__recirculation_ratio": 2.5}, {"refrigerant__feed_flow": None}])
def test_a_pump_at_part_load_is_set_for_the_duty_asked_and_not_for_the_capacity(rule):
    spec = example("built-evaporator", duty="500 kW", **rule)
    fixed, half, follows, _ = hx.part_load(spec, [1, 0.5]).points
    assert hx.rate(spec).duty_W > 700e3
    assert fixed.feed_kg_s == half.feed_kg_s == pytest.approx(follows.feed_kg_s, rel=1e-5)
    if spec.refrigerant.recirculation_ratio:
        assert fixed.feed_kg_s == pytest.approx(
            2.5 * 500e3 / hx.saturation("R134a", fixed.saturation_temperature_K).latent_heat
        )
    else:
        assert fixed.wetting_margin == pytest.approx(0.1, abs=1e-4)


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
