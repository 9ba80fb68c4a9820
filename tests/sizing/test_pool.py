"""The search for a pool: its steps on made-up films that need no solving, and what it leaves in a table."""

import numpy as np
import pytest
import random_specs

import hxdesign as hx
from hxdesign.checks.limits import Bounds
from hxdesign.rating.exchanger import checked
from hxdesign.sizing import pool
from hxdesign.sizing.estimates import Stage
from hxdesign.sizing.pool import Bracket, Trial, next_depth, solve_with_least_pool
from hxdesign.sizing.size import choose
from hxdesign.sizing.solving import solve_candidates
from hxdesign.sizing.table import Table

MOST_ROWS = 39


def depths_tried(wetness_at, start):
    """Follow the search for one candidate, whose tubes grow longer as its pool grows deeper."""
    untried = Trial(rows=np.array([-1]), wetness=np.zeros(1), length=np.array([np.inf]))
    bracket = Bracket(untried, most_rows=np.array([MOST_ROWS]))
    tried = [start]
    while len(tried) <= MOST_ROWS:
        rows = np.array([tried[-1]])
        trial = Trial(rows, wetness_at(rows), length=3 + rows / 10)
        aim = np.ceil((rows + 1) / trial.wetness.clip(0.5, 2) - 1)
        bracket, (depth,) = next_depth(bracket, trial, aim)
        if depth == tried[-1]:
            break
        tried.append(depth)
    return tried


@pytest.mark.parametrize("start", [0, 6, 12, MOST_ROWS])
def test_a_few_steps_find_the_fewest_rows_that_wet_the_film(start):
    tried = depths_tried(lambda rows: (rows + 1) / 12.5, start)
    assert tried[-1] == 12
    assert len(tried) <= 6


def test_a_film_that_no_pool_wets_is_not_flooded_to_the_top():
    peak = 15
    tried = depths_tried(lambda rows: 0.9 - np.abs(rows - peak) / 30, start=6)
    assert abs(tried[-1] - peak) <= 5
    assert len(tried) <= 10


@pytest.mark.parametrize("seed", [3, 4, 9])
def test_no_depth_is_solved_twice_and_the_table_is_left_as_solving_again_would_leave_it(seed, monkeypatch):
    derived = checked(random_specs.with_a_pool(seed))
    table = Table(derived, Bounds.for_sizing(derived), exhaustive=False)
    indices = np.random.default_rng(seed).choice(np.flatnonzero(table.lengths().built < 5), 12, replace=False)
    tried = {index: [] for index in indices}

    def noting(table, indices, stage):
        for index in indices:
            tried[index].append(table.candidates.flooded_rows[index])
        solve_candidates(table, indices, stage)

    monkeypatch.setattr(pool, "solve_candidates", noting)
    solve_with_least_pool(table, indices, Stage.FULL)
    assert all(len(set(depths)) == len(depths) for depths in tried.values())
    went_back = np.array([index for index in indices if tried[index][-1] != table.candidates.flooded_rows[index]])
    assert len(went_back)

    kept = {name: values[went_back] for name, values in table.measures().items()}
    table.candidates.is_laid_out[went_back] = False
    solve_candidates(table, went_back, Stage.FULL)
    for name, values in table.measures().items():
        assert values[went_back] == pytest.approx(kept[name], rel=2e-3, abs=2e-3, nan_ok=True), name


def test_figures_from_one_depth_do_not_correct_those_from_another():
    """These bundles are so small that only some depths have a coarser grain. The proof is a rating of a known one."""
    spec = random_specs.with_a_pool(1050)
    proof = hx.rate(spec.with_values({"bundle.tube_count": 204, "bundle.flooded_rows": 10, "bundle.length": 2.37}))
    assert proof.overdesign >= 0 and all(limit.met for limit in proof.limits)
    assert choose(spec, with_ways_out=False).rating.solution.area[0] <= 1.02 * proof.geometry.area_m2
