"""Round bundles: their tubes, lanes and shells."""

import ht
import numpy as np
import pytest
from cases import condenser, evaporator
from scipy.spatial.distance import pdist

import hxdesign as hx
from hxdesign.geometry.layout import PASS_LANE, SHELL_CLEARANCE, Arrangement, Lattice, circular, tubes_in_shell

ROUND = {"bundle__shape": "round", "bundle__rows": None, "bundle__columns": None}


@pytest.mark.parametrize("make", [evaporator, condenser])
@pytest.mark.parametrize("passes", [1, 2, 3])
def test_a_round_bundle_of_one_column_is_the_rectangular_one(make, passes):
    column = {"bundle__columns": 1, "bundle__rows": 14, "bundle__passes": passes, "water__flow": 2}
    column |= {"refrigerant__feed_flow": 0.35} if make is evaporator else {}
    expected = hx.rate(make(**column)).duty_W
    assert hx.rate(make(**column, bundle__shape="round")).duty_W == pytest.approx(expected, rel=1e-12)
    by_count = column | ROUND | {"bundle__columns": 1, "bundle__tube_count": 14}
    assert hx.rate(make(**by_count)).duty_W == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("triangular", "angle"), [(True, 60), (False, 90)])
@pytest.mark.parametrize("shell", [0.4, 0.62, 1.0])
def test_tube_counts_against_phadke(triangular, angle, shell):
    def theirs(passes):
        return ht.Ntubes_Phadkeb(shell - 2 * SHELL_CLEARANCE, 0.01905, 0.0238125, passes, angle)

    lattice = Lattice(0.01905, 0.0238125, triangular)
    one, two, four = (tubes_in_shell(lattice, shell, passes, None, None) for passes in (1, 2, 4))
    assert one == pytest.approx(theirs(1), rel=0.02)
    # A lane of Phadke's takes out a whole row, which is more than ours does.
    assert 0.98 * theirs(2) <= two <= one
    # Its four passes are quadrants, and ours are bands, so they cannot be compared.
    assert four < two


@pytest.mark.parametrize("shell", [0.2, 0.3, 0.5])
def test_a_lane_as_wide_as_phadkes_costs_as_many_tubes(shell):
    lattice = Lattice(0.008, 0.010, triangular=False)
    assert lattice.lane == pytest.approx(lattice.pitch)
    expected = ht.Ntubes_Phadkeb(shell - 2 * SHELL_CLEARANCE, 0.008, 0.010, 2, 90)
    assert tubes_in_shell(lattice, shell, 2, None, None) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("triangular", [True, False])
@pytest.mark.parametrize(("count", "passes"), [(7, 1), (60, 2), (333, 3), (500, 8)])
def test_tubes_keep_their_pitch_their_lanes_and_their_shell(triangular, count, passes):
    layout = circular(Arrangement(Lattice(0.019, 0.024, triangular)), count, passes, None, None)
    row, x, y = layout.positions
    assert len(x) == count == layout.pass_tubes.sum()
    assert pdist(np.column_stack((x, y))).min() > 0.024 - 1e-9
    assert np.hypot(x, y).max() + 0.0095 + SHELL_CLEARANCE == pytest.approx(layout.size[2] / 2)
    for band in range(1, passes):
        assert y[layout.band[row] == band - 1].min() - y[layout.band[row] == band].max() > 0.019 + PASS_LANE - 1e-9


def test_tubes_that_do_not_fit_the_shell_are_refused():
    full = hx.rate(condenser(**ROUND, bundle__shell_diameter="500 mm")).geometry.tube_count
    assert (
        hx.rate(condenser(**ROUND, bundle__shell_diameter="500 mm", bundle__tube_count=full)).geometry.shell_diameter_m
        == 0.5
    )
    with pytest.raises(hx.InputError, match="do not fit a shell of 500 mm"):
        hx.rate(condenser(**ROUND, bundle__shell_diameter="500 mm", bundle__tube_count=full + 1))


def test_each_column_of_a_round_bundle_carries_its_own_film():
    """With plenty of water, the bundle is the sum of its columns rated alone."""
    flood = {"bundle__passes": 1, "bundle__length": 0.02, "model__water_side_factor": 100}
    heights = circular(Arrangement(Lattice(0.01905, 0.0238125, True)), 37, 1, None, None).present.sum(0)
    alone = sum(
        hx.rate(condenser(**flood, bundle__columns=1, bundle__rows=rows, water__flow=rows)).duty_W for rows in heights
    )
    assert len(set(heights)) > 2
    assert hx.rate(condenser(**flood, **ROUND, bundle__tube_count=37, water__flow=37)).duty_W == pytest.approx(
        alone, rel=1e-6
    )
