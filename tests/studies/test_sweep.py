"""Sweeps."""

import itertools
import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import openpyxl
import pandas as pd
import pytest
from cases import condenser, evaporator, example

import hxdesign as hx
from hxdesign.studies import rows

GRID = {
    "tube.type": ["smooth", "turbo-b"],
    "bundle.rows": np.array([7, 20]),
    "refrigerant.feed_flow": ["3 kg/s", 12, -1],
}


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
    monkeypatch.setitem(rows.CHUNK, "rate", 5)
    seen = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        table = hx.sweep(evaporator(), GRID, executor=pool, progress=lambda done, total: seen.append((done, total)))
    pd.testing.assert_frame_equal(table, hx.sweep(evaporator(), GRID), check_exact=True)
    assert seen == [(5, 12), (10, 12), (12, 12)]


def test_a_dask_cluster_gives_the_same_as_in_series(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    monkeypatch.setitem(rows.CHUNK, "rate", 5)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        table = hx.sweep(evaporator(), GRID, executor=client.get_executor())
    pd.testing.assert_frame_equal(table, hx.sweep(evaporator(), GRID), check_exact=True)


@pytest.mark.parametrize(
    ("spec", "grid"),
    [
        (
            evaporator(),
            {
                "water.inlet_temperature": ["-1 degC", "3 degC", "9 degC", "14 degC"],
                "refrigerant.saturation_temperature": ["-3 degC", "4 degC", "120 degC"],
                "water.flow": ["600 gpm", 30, 0],
            },
        ),
        (
            evaporator(refrigerant__approach=2, duty=5e5),
            {"duty": [1e5, 6e5, 2.3e6, 9e6], "refrigerant.feed_flow": [1, 9], "water.fouling": [0, 2e-3, -1]},
        ),
        (
            condenser(),
            {
                "water.outlet_temperature": [300, 305, 320],
                "refrigerant.saturation_pressure": [9e5, 1.1e6, 5e6],
                "bundle.length": [3, 7],
            },
        ),
    ],
)
def test_points_checked_together_get_the_results_and_errors_that_they_get_alone(spec, grid):
    table = hx.sweep(spec, grid, "rate")
    points = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    alone = pd.concat([hx.sweep(spec, [point], "rate") for point in points], ignore_index=True)
    assert 0 < table["error"].notna().sum() < len(table)
    results = [name for name in table if name not in grid]
    pd.testing.assert_frame_equal(table[results], alone[results], rtol=1e-4, atol=1e-5)


def test_an_empty_cell_of_a_frame_keeps_the_specs_value():
    frame = pd.DataFrame({"water.fouling": pd.array([pd.NA, 1e-4], "Float64"), "bundle.length": [np.nan, 3]})
    table = hx.sweep(evaporator(), frame)
    assert table["duty_W"][0] == pytest.approx(hx.rate(evaporator()).duty_W)


@pytest.mark.parametrize("column", ["duty_W", "bundle.length", "evidence", "warnings", "error"])
def test_a_sweep_with_a_column_dropped_is_saved(column, tmp_path):
    table = hx.sweep(evaporator(), {"bundle.length": [3, 4]}).drop(columns=column)
    for extension in ("html", "xlsx", "json", "csv"):
        hx.save(table, tmp_path / f"table.{extension}")
    assert list(pd.read_csv(tmp_path / "table.csv")) == list(table)


def test_one_bad_point_of_a_custom_surface_fails_alone():
    def boiling(heat_flux, reynolds, fluid, diameter):
        return np.where(fluid.temperature > 279, np.nan, 9000.0)

    spec = evaporator(tube__surface=hx.CustomSurface(boiling=boiling, band=[0.8, 1.2]))
    table = hx.sweep(spec, {"refrigerant.saturation_temperature": [276, 277, 280, 278, 278.5]})
    assert table["error"].notna().tolist() == [False, False, True, False, False]
    assert table["duty_W"][3] == pytest.approx(
        hx.rate(spec.with_values({"refrigerant.saturation_temperature": 278})).duty_W
    )
    with pytest.raises(hx.InputError, match="either side of 1"):
        hx.CustomSurface(boiling=boiling, band=(1.1, 1.5))


def test_a_formula_with_no_saved_value_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in (["length [m]", "feed [kg/s]"], [3, 12], ["=A2+1", "=B2"], [4, "=B2"]):
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    errors = hx.sweep(evaporator(), tmp_path / "points.xlsx")["error"].tolist()
    assert [error and "no saved value" in error for error in errors] == [None, True, True]
