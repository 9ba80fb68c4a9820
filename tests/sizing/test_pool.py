"""The steps of the search for a pool, on made-up films that need no solving."""

import numpy as np
import pytest

from hxdesign.sizing.pool import Bracket, Trial, next_depth

MOST_ROWS = 39


def depths_tried(wetness_at, start):
    """Follow the search for one candidate, whose tubes grow longer as its pool grows deeper."""
    untried = Trial(rows=np.array([-1]), wetness=np.zeros(1), length=np.array([np.inf]))
    bracket = Bracket(untried, most_rows=np.array([MOST_ROWS]))
    tried = [start]
    while len(tried) <= MOST_ROWS:
        rows = np.array([tried[-1]])
        trial = Trial(rows, wetness_at(rows), length=3 + rows / 10)
        bracket, (depth,) = next_depth(bracket, trial, other_rows=np.ones(1), power=1, hope=1)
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
