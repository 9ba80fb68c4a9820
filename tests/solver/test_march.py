"""The parts of a sweep: the film in blocks, the mixing, and the coarse grain."""

from dataclasses import replace

import numpy as np
import pytest
import random_specs
from cases import example

import hxdesign as hx
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver import film, march
from hxdesign.solver.mixing import mix


def drawn(seed, changes):
    return case_of([Exchanger(random_specs.spec_of(seed, changes))])


@pytest.mark.parametrize(("tube", "feed"), [("smooth", 20), ("smooth", 5), ("turbo-b", 6), ("thermal-spray", 4)])
def test_rows_taken_in_blocks_come_to_what_they_do_one_by_one(tube, feed, monkeypatch):
    spec = example("built-evaporator", tube__type=tube, refrigerant__feed_flow=feed)
    duties = []
    for cells in (1, 40, 10_000):
        monkeypatch.setattr(film, "_BLOCK_CELLS", cells)
        duties.append([row.duty_W for row in hx.rate(spec).rows])
    np.testing.assert_allclose(duties[1:], [duties[0]] * 2, atol=1e-6 * sum(duties[0]))


def mixed(sweep, start, count):
    history, value = None, np.reshape(start, (-1, 1, 1, 1))
    for _ in range(count):
        value, history = mix(history, value, sweep(value), np.ones_like(value))
    return value.ravel()


def test_mixing_leaps_along_a_creep_and_damps_a_swing():
    rates = np.array([0.99, -0.99]).reshape(2, 1, 1, 1)
    np.testing.assert_allclose(mixed(lambda value: 10 + rates * (value - 10), [9.0, 9.0], 6), 10, rtol=1e-6)


def test_mixing_does_not_turn_back_to_where_the_sweeps_were_slowest():
    # The change is least at 10, and its only zero is at 13.
    def sweep(value):
        return value + np.minimum(0.1 + 0.1 * (value - 10) ** 2, 0.5 * (13 - value))

    assert mixed(sweep, [10.5], 15) == pytest.approx(13)


def test_a_dry_zone_that_creeps_through_eight_passes_settles_with_sweeps_to_spare():
    built = {"bundle.tube_count": 1512, "bundle.passes": 8, "refrigerant.recirculation_ratio": None}
    solution = solve(drawn(1918, built | {"refrigerant.feed_flow": 2.067}).coarse())
    assert solution.found[0]
    assert solution.state.sweeps[0] < march.MAX_SWEEPS / 2


def test_merged_columns_keep_the_short_ones_that_leave_a_scarce_surplus():
    case = drawn(1465, {"bundle.tube_count": 6500, "bundle.length": 6})
    full, coarse = (required_length(each, case.tubes.length, 1e-4) for each in (case, case.coarse()))
    assert coarse == pytest.approx(full, rel=0.1)
    assert case.coarse().tube_map.tubes.sum() == pytest.approx(6500)


@pytest.mark.parametrize("tubes", [1169, 1535, 1982])
def test_merged_columns_keep_the_wetting_margin_of_the_driest(tubes):
    case = drawn(716, {"bundle.tube_count": tubes, "bundle.passes": 4, "bundle.length": 1000 / tubes})
    merged = replace(case, tube_map=case.tube_map.merged(5))
    assert 1 + solve(merged).wetting_margin == pytest.approx(1 + solve(case).wetting_margin, rel=0.03)
