"""Round bundles: their tubes, lanes and shells."""

from dataclasses import replace

import ht
import numpy as np
import pytest
from cases import codes, condenser, evaporator
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import hxdesign as hx
from hxdesign.geometry import lattice, packing
from hxdesign.geometry.layout import Arrangement
from hxdesign.rating.exchanger import Exchanger

PASS_LANE, SHELL_CLEARANCE = 0.012, 0.010


def grid(diameter, pitch, triangular):
    return Arrangement(lattice.Lattice(diameter, pitch, triangular, PASS_LANE, SHELL_CLEARANCE), even=True)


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

    own = grid(0.01905, 0.0238125, triangular)
    one, two, four = (packing.tubes_in_shell(own, shell, passes, None, None) for passes in (1, 2, 4))
    assert one == pytest.approx(theirs(1), rel=0.02)
    # A lane of Phadke's takes out a whole row, which is more than ours does.
    assert 0.98 * theirs(2) <= two <= one
    # Its four passes are quadrants, and ours are bands, so they cannot be compared.
    assert four < two


@pytest.mark.parametrize("shell", [0.2, 0.3, 0.5])
def test_a_lane_as_wide_as_phadkes_costs_as_many_tubes(shell):
    own = grid(0.008, 0.010, triangular=False)
    assert own.lattice.lane == pytest.approx(0.010)
    expected = ht.Ntubes_Phadkeb(shell - 2 * SHELL_CLEARANCE, 0.008, 0.010, 2, 90)
    assert packing.tubes_in_shell(own, shell, 2, None, None) == pytest.approx(expected, rel=0.02)


def distances(points, line):
    starts, along = line[:-1], np.diff(line, axis=0)
    share = np.clip(((points[:, None] - starts) * along).sum(2) / np.maximum((along**2).sum(1), 1e-18), 0, 1)
    return np.linalg.norm(points[:, None] - starts - share[..., None] * along, axis=2).min(1)


@settings(max_examples=10 * settings().max_examples)
@given(data=st.data())
def test_holes_keep_their_pitch_their_shell_and_their_partitions(data):
    passes, make = data.draw(st.integers(1, 8)), data.draw(st.sampled_from([evaporator, condenser]))
    lane, clearance = data.draw(st.floats(0.003, 0.02)), data.draw(st.floats(0.002, 0.02))
    bundle = {"passes": passes, "length": 3, "pass_lane": lane, "shell_clearance": clearance}
    bundle |= {
        "layout": data.draw(st.sampled_from(["triangular", "square"])),
        "pitch_ratio": data.draw(st.floats(1.15, 1.7)),
    }
    if make is evaporator and data.draw(st.booleans()):
        count = data.draw(st.integers(60, 700))
        bundle |= {"shape": "segment", "tube_count": count, "flooded_rows": data.draw(st.sampled_from([3, 4, "all"]))}
        bundle["shell_diameter"] = data.draw(st.floats(0.09, 0.12)) * count**0.5 + 0.6
        bundle |= {} if bundle["flooded_rows"] == "all" else {"columns": data.draw(st.integers(12, 30))}
        bundle["tube_count"] = min(count, 200) if "columns" in bundle else count
    elif data.draw(st.booleans()):
        bundle |= {"shape": "round", "tube_count": data.draw(st.integers(2 * passes, 80) | st.integers(80, 700))}
    else:
        bundle |= {"rows": data.draw(st.integers(passes, 24)), "columns": data.draw(st.integers(2, 24))}
        bundle["pass_layout"] = data.draw(st.sampled_from(["even", "rows"]))
    count = bundle.get("tube_count") or bundle["rows"] * bundle["columns"]
    if make is condenser:
        bundle["subcooler_tubes"] = data.draw(st.integers(0, count // passes // 3))
    vessel = data.draw(st.sampled_from([None, {}, {"shell": "least"}]))
    result = hx.rate(make(bundle=bundle, vessel=vessel, water__flow=0.3 * count / passes, model__slices=1))
    sheet, diameter = result._drawing.sheet, result.tube.outer_diameter_m
    points = np.column_stack((sheet.x, sheet.y))
    assert len(points) == count == sum(row.tubes for row in result.rows)
    assert pdist(points).min() > result.geometry.pitch_m - 1e-9
    assert np.hypot(sheet.x, sheet.y).max() + diameter / 2 + clearance < sheet.diameter / 2 + 1e-9
    for line in [*sheet.partitions, *[sheet.subcooler_cover] * bool(sheet.subcools.any())]:
        assert distances(points, line).min() > (diameter + lane) / 2 - 1e-9
    if sheet.room:
        assert np.hypot(sheet.room[0] / 2, max(np.abs(sheet.room[1:]))) < sheet.diameter / 2
    sizes = [each.tubes for each in result.water.passes]
    assert sizes == np.bincount(sheet.pass_)[1:].tolist()
    assert set(sheet.pass_[sheet.subcools]) <= {1}
    assume(result.geometry.pass_layout == "even")
    assert np.ptp(sizes) <= max(1, 0.04 * count / passes)


def test_sixty_tubes_in_four_passes():
    sixty = ROUND | {"bundle__tube_count": 60, "bundle__passes": 4, "water__flow": 5.7}
    even, rows = (hx.rate(condenser(**sixty, bundle__pass_layout=layout)).water for layout in (None, "rows"))
    assert [each.tubes for each in even.passes] == [15] * 4
    assert even.velocity_m_s == pytest.approx(5.7 / 995 / (15 * np.pi / 4 * 0.01719**2), rel=2e-3)
    assert [each.tubes for each in rows.passes] == [11, 20, 11, 18]


def test_28_tubes_in_8_passes_fit_an_8_inch_pipe():
    small = {"bundle__tube_count": 28, "bundle__passes": 8, "bundle__shell_diameter": "7.981 in", "water__flow": 1.2}
    assert {each.tubes for each in hx.rate(condenser(**ROUND, **small)).water.passes} == {3, 4}


def test_a_tight_shell_names_the_keys_that_make_it_fit():
    tight = ROUND | {"bundle__tube_count": 64, "bundle__passes": 6, "bundle__shell_diameter": 0.231, "water__flow": 2}
    tight |= {"tube__outer_diameter": 0.0151, "tube__inner_diameter": 0.0104, "bundle__pitch": "21.44 mm"}
    with pytest.raises(hx.InputError, match=r"bundle.pass_lane, bundle.shell_clearance"):
        hx.rate(condenser(**tight))
    result = hx.rate(condenser(**tight, bundle__pass_lane="8 mm", bundle__shell_clearance="6 mm"))
    assert (result.geometry.pitch_m, result.geometry.pass_layout) == (pytest.approx(0.02144), "even")


def test_a_shell_that_held_whole_rows_is_still_rated():
    square = ROUND | {"bundle__layout": "square", "bundle__passes": 3, "bundle__tube_count": 60, "water__flow": 6}
    least = hx.rate(condenser(**square, bundle__pass_layout="rows")).geometry.shell_diameter_m
    assert "uneven-passes" in codes(hx.rate(condenser(**square, bundle__shell_diameter=least)))


def test_a_matched_distributor_leaves_every_column_about_the_same_surplus():
    spec = evaporator(**ROUND, bundle__tube_count=400, refrigerant__feed_flow=None, model__slices=1)
    spec = spec.with_values({"model.threshold_reynolds": 650})
    even, matched = (hx.rate(spec.with_values({"bundle.distributor": kind})) for kind in ("even", "matched"))
    fluid, columns = matched.refrigerant, matched.geometry.columns
    # With the least feed, that is the threshold and its margin, less what the bottom tube takes.
    at_threshold = 1.1 * 650 * float(hx.saturation("R134a", 277.15).liquid_viscosity) / 4 * 2 * 4 * columns
    assert fluid.liquid_out_kg_s == pytest.approx(at_threshold, rel=0.05)
    assert fluid.feed_kg_s == pytest.approx(fluid.liquid_out_kg_s + fluid.phase_change_kg_s)
    assert even.refrigerant.liquid_out_kg_s > 1.07 * fluid.liquid_out_kg_s


def test_tubes_that_do_not_fit_the_shell_are_refused():
    full = hx.rate(condenser(**ROUND, bundle__shell_diameter="500 mm")).geometry.tube_count
    assert (
        hx.rate(condenser(**ROUND, bundle__shell_diameter="500 mm", bundle__tube_count=full)).geometry.shell_diameter_m
        == 0.5
    )
    with pytest.raises(hx.InputError, match="do not fit a shell of 500 mm"):
        hx.rate(
            condenser(**ROUND, bundle__shell_diameter="500 mm", bundle__tube_count=full + 1, bundle__pass_layout="even")
        )


def test_each_column_of_a_round_bundle_carries_its_own_film():
    """With plenty of water, the bundle is the sum of its columns rated alone."""
    flood = {"bundle__passes": 1, "bundle__length": 0.02, "model__water_side_factor": 100}
    heights = np.bincount(packing.circular(grid(0.01905, 0.0238125, True), 37, 1, None, None).tubes.column)
    alone = sum(
        hx.rate(condenser(**flood, bundle__columns=1, bundle__rows=rows, water__flow=rows)).duty_W for rows in heights
    )
    assert len(set(heights)) > 2
    assert hx.rate(condenser(**flood, **ROUND, bundle__tube_count=37, water__flow=37)).duty_W == pytest.approx(
        alone, rel=1e-6
    )


def test_a_film_with_room_to_spare_is_exactly_as_wide_as_its_pool():
    square = replace(grid(0.01905, 0.024, triangular=False), flooded_rows=4)
    layout = packing.segment(square, 200, 1, 0.8, None)
    in_pools_top_row = layout.tubes.row == layout.rows - 4
    assert len(layout.fed_columns) == in_pools_top_row.sum()


@pytest.mark.parametrize("shell", [0.8, 3.0])
def test_a_flooded_segment_can_fill_its_shell_and_no_more(shell):
    flooded = replace(grid(0.01905, 0.024, triangular=True), flooded_rows=np.inf)
    by_area = np.pi / 4 * (shell - 2 * SHELL_CLEARANCE - 0.01905) ** 2 / (0.024**2 * np.sqrt(0.75))
    assert packing.segment(flooded, int(0.98 * by_area), 1, shell, None).tube_count == int(0.98 * by_area)
    with pytest.raises(hx.InputError, match="holds only"):
        packing.segment(flooded, int(1.02 * by_area), 1, shell, None)


def test_a_round_bundle_can_fill_its_rows_and_columns_and_no_more():
    triangular = grid(0.01905, 0.024, triangular=True)
    assert packing.circular(triangular, 30, 1, 5, 6).tube_count == 30
    with pytest.raises(hx.InputError, match="31 tubes do not fit 5 rows of 6 columns"):
        packing.circular(triangular, 31, 1, 5, 6)


def test_an_empty_column_at_the_edge_of_a_shallow_pool_keeps_its_place():
    bundle = {"shape": "segment", "shell_diameter": "1.5 m", "flooded_rows": "all", "passes": 1, "length": "3 m"}
    for tubes in range(5, 16, 2):
        layout = Exchanger(evaporator(bundle=bundle | {"tube_count": tubes})).layout
        assert pdist(np.transpose(layout.positions)).min() > layout.lattice.pitch - 1e-9
