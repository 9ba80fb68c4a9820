"""The search for one vessel: its design, its limits and its alternatives."""

import io

import numpy as np
import pytest
import random_specs
from cases import EXAMPLES, codes, example

import hxdesign as hx
from hxdesign.cli.progress import ProgressLine
from hxdesign.geometry.lattice import Lattice
from hxdesign.rating.exchanger import checked
from hxdesign.sizing.candidates import Candidates
from hxdesign.sizing.choice import meets_limits
from hxdesign.sizing.size import choose


@pytest.fixture(scope="module")
def plain_design():
    return hx.size(example("evaporator"))


def least_area_by_exhaustion(spec, most=18):
    """Every rectangular bundle, through the public rating alone: no estimate and no search."""
    limits, diameter = spec.limits, hx.load_tube(spec.tube.type).outer_diameter
    lattice = Lattice(diameter, 1.25 * diameter, True, 0.012, 0.010)
    shapes = [
        {"bundle.rows": rows, "bundle.columns": columns, "bundle.passes": passes}
        for rows in range(1, most)
        for columns in range(1, most + 6)
        for passes in range(1, min(rows, 8) + 1)
        if 0.5 <= np.divide(*lattice.block(rows, columns, (passes - 1) * lattice.lane)[:2]) <= 2
        and 5 <= rows * columns / passes <= 50
    ]
    first = hx.sweep(spec, [shape | {"bundle.length": 3} for shape in shapes], "rate")
    lengths = 3 / (1 + first["overdesign"]) * 1.0001
    if limits.stock_lengths:
        lengths = [
            min((stock for stock in limits.stock_lengths if stock >= length), default=np.inf) for length in lengths
        ]
    built = [
        shape | {"bundle.length": length}
        for shape, length in zip(shapes, lengths, strict=True)
        if length <= limits.max_length
    ]
    table = hx.sweep(spec, built, "rate")
    return table["area_m2"][~table["warnings"].fillna("limit").str.contains("limit|undersized|dryout")].min()


@pytest.mark.parametrize(
    ("file", "changes"),
    [
        ("evaporator", {"duty": "150 kW"}),
        ("evaporator", {"duty": "140 kW", "tube__type": "smooth", "limits__max_length": 6}),
        ("evaporator", {"duty": "150 kW", "tube__type": "turbo-b", "refrigerant__recirculation_ratio": 1.9}),
        ("evaporator", {"duty": "160 kW", "tube__type": "low-fin", "limits__stock_lengths": [2, 3]}),
        ("condenser", {"duty": "180 kW", "water__flow": 8.5}),
        ("condenser", {"duty": "150 kW", "water__flow": 8, "tube__type": "1eht", "tube__inside": None}),
    ],
)
@pytest.mark.slow
def test_size_is_within_one_per_cent_of_an_exhaustive_search(file, changes):
    spec = example(file, **changes)
    least = least_area_by_exhaustion(spec)
    assert hx.size(spec).geometry.area_m2 == pytest.approx(least, rel=0.01)
    assert hx.size(spec, exhaustive=True).geometry.area_m2 == pytest.approx(least, rel=0.0055)


@pytest.mark.parametrize(
    "fixed", [{"rows": 14}, {"columns": 11}, {"passes": 2}, {"length": 3.5}, {"rows": 14, "columns": 16}]
)
def test_size_holds_what_the_spec_fixes(fixed):
    design = hx.size(example("evaporator", bundle=fixed))
    assert {key: getattr(design.spec.bundle, key) for key in fixed} == fixed
    assert design.overdesign >= 0
    assert all(limit.met for limit in design.limits)


def test_the_bundle_stays_within_two_to_one_unless_the_spec_says_otherwise():
    def proportion(**changes):
        design = hx.size(example("condenser", **changes))
        return design.geometry.width_m / design.geometry.height_m, codes(design)

    assert 0.5 <= proportion()[0] <= 2 < proportion(limits__max_aspect_ratio=6)[0] <= 6
    assert "aspect-ratio" in proportion(bundle__rows=4)[1]


@pytest.mark.parametrize("tube", ["smooth", "thermal-spray"])
def test_overdesign_is_met_and_not_overshot(tube):
    design = hx.size(example("evaporator", tube__type=tube, limits__overdesign="15 %"))
    assert 0.15 <= design.overdesign < 0.155
    assert design.refrigerant.wetting_margin == pytest.approx(0.1, abs=0.005)


def test_stock_lengths_and_the_shell_are_respected():
    design = hx.size(example("round-condenser"))
    assert design.geometry.length_m in (3, 3.6, 4.2)
    assert design.geometry.shell_diameter_m <= 0.55


def test_relaxing_the_binding_limit_saves_area(plain_design):
    assert plain_design.sizing.binding == ("max_pressure_drop",)
    relaxed = hx.size(example("evaporator", limits__max_pressure_drop="92 kPa"))
    assert relaxed.geometry.area_m2 < 0.99 * plain_design.geometry.area_m2


def test_alternatives_are_real_designs_with_the_merit_they_claim(plain_design):
    spec = example("evaporator")
    design = plain_design
    by_label = {alternative.label: alternative for alternative in design.sizing.alternatives}
    assert by_label["shorter"].length_m < design.geometry.length_m
    assert by_label["lower pressure drop"].pressure_drop_Pa < design.water.pressure_drop_Pa
    for other in by_label.values():
        bundle = {"rows": other.rows, "columns": other.columns, "passes": other.passes, "length": other.length_m}
        result = hx.rate(spec.with_values({"bundle": bundle}))
        assert result.duty_W == pytest.approx(800e3, rel=0.002)
        assert result.water.pressure_drop_Pa == pytest.approx(other.pressure_drop_Pa, rel=0.002)
        assert all(limit.met for limit in result.limits)
        assert other.area_m2 >= design.geometry.area_m2


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"limits__max_length": 0.4}, "max_length"),
        ({"limits__max_shell_diameter": 0.25}, "max_shell_diameter"),
        ({"limits__stock_lengths": [0.4]}, "stock_lengths"),
        ({"refrigerant__recirculation_ratio": 1.05, "duty": "100 kW"}, "wetting_margin"),
    ],
)
def test_where_nothing_fits_the_limit_and_the_nearest_design_are_given(changes, limit):
    with pytest.raises(hx.NoDesignError, match=limit) as raised:
        hx.size(example("evaporator", **changes))
    assert limit in raised.value.limits
    assert not all(each.met for each in raised.value.nearest.limits)


def test_dryout_is_accepted_only_when_allowed_and_costs_area(plain_design):
    starved = hx.size(example("evaporator", refrigerant__recirculation_ratio=1.05, limits__allow_dryout=True))
    assert "dryout" in codes(starved)
    assert starved.geometry.area_m2 > plain_design.geometry.area_m2


@pytest.mark.slow
def test_a_starved_round_bundle_is_no_larger_than_one_that_a_rating_proves():
    spec = random_specs.spec_of(275)
    proof = hx.rate(spec.with_values({"bundle.tube_count": 93, "bundle.passes": 3}))
    assert proof.duty_W >= spec.duty
    assert all(limit.met for limit in proof.limits)
    assert hx.size(spec, exhaustive=True).geometry.area_m2 <= 1.01 * proof.geometry.area_m2
    assert any("--exhaustive" in each.message for each in hx.size(spec).warnings if each.code == "erratic-size")


def test_a_wet_film_or_a_pool_is_not_called_erratic(plain_design):
    flooded = hx.size(example("evaporator", bundle__flooded_rows="all", refrigerant__recirculation_ratio=1))
    assert "erratic-size" not in codes(plain_design)
    assert "erratic-size" not in codes(flooded)


@pytest.mark.parametrize("shape", ["round", "rectangular"])
@pytest.mark.parametrize("freed", [{"bundle.passes": None}, {"limits.min_water_velocity": 0.71}])
def test_freeing_a_value_keeps_every_candidate(shape, freed):
    def listed(spec):
        shapes = Candidates(checked(spec), 2).bundles
        return set(zip(shapes.tubes.tolist(), shapes.passes.tolist(), strict=True))

    spec = example("evaporator", duty="5 MW", bundle__shape=shape, bundle__passes=4)
    assert listed(spec) < listed(spec.with_values(freed))


@pytest.mark.parametrize("division", ["rows", "even"])
def test_a_rectangles_first_pass_is_known_before_it_is_laid_out(division):
    """A subcooler's water follows from it, so a wrong guess rules out a good bundle."""
    spec = example("condenser", duty="60 kW", bundle={"pass_layout": division})
    candidates = Candidates(checked(spec), 2)
    laid_out = np.array([candidates.layout(index).pass_tubes[0] for index in range(len(candidates))])
    assert len(set(candidates.bundles.rows % candidates.bundles.passes)) > 4
    assert np.abs(candidates.bundles.first_pass - laid_out).max() <= (division == "even")


def test_a_small_first_pass_is_credited_with_its_faster_water_in_the_subcooler():
    spec = random_specs.spec_of(1637)
    proved = hx.rate(
        spec.with_values({"bundle.rows": 4, "bundle.columns": 9, "bundle.passes": 3, "bundle.subcooler_tubes": 4})
    )
    assert all(limit.met for limit in proved.limits)
    assert hx.size(spec).geometry.tube_count <= 36


def test_a_film_that_only_a_longer_tube_wets_gets_the_least_such_length():
    sized = hx.size(random_specs.spec_of(1300))
    assert sized.overdesign > 0.1 and all(limit.met for limit in sized.limits)
    shorter = hx.rate(sized.spec.with_values({"bundle.length": 0.98 * sized.geometry.length_m}))
    assert [limit.name for limit in shorter.limits if not limit.met] == ["wetting_margin"]


def test_of_equal_designs_the_smallest_shell_is_taken_and_then_the_lowest_pressure_drop():
    spec = example("evaporator", duty="3 MW", bundle__passes=2, vessel={})
    design = hx.size(spec, exhaustive=True)
    # No count of rows is skipped, since a tie is measured from the least area of all.
    others = [
        hx.size(spec.with_values({"bundle.rows": rows}))
        for rows in range(design.geometry.rows - 2, design.geometry.rows + 3)
    ]
    least = min(each.geometry.area_m2 for each in (design, *others))
    equals = [each for each in others if each.geometry.area_m2 <= 1.004 * least and "aspect-ratio" not in codes(each)]
    assert design.geometry.area_m2 <= 1.005 * least
    assert len(equals) > 1
    assert preference(design) <= min(map(preference, equals))


def test_a_smaller_shell_is_worth_two_per_cent_of_area():
    spec = random_specs.with_a_pool(22)
    design = choose(spec, with_ways_out=False).rating
    # An objective that is given leaves only the narrow tie.
    least = choose(spec, lambda measures: measures["tubing"], with_ways_out=False).rating
    assert 1.005 < design.solution.area[0] / least.solution.area[0] <= 1.02
    assert design.vessels.diameter[0] < least.vessels.diameter[0]
    assert meets_limits(design)


@pytest.mark.parametrize("seed", [1, 4, 6, 17])
def test_a_hybrids_guessed_shell_is_a_little_under_the_least_that_holds_it(seed):
    """The quick search tries shells from the guess upward, so a guess that is too large would be built."""
    derived = checked(random_specs.with_a_pool(seed).with_values({"vessel.shell": "least"}))
    candidates = Candidates(derived, 2, exhaustive=True)
    chance = np.random.default_rng(seed)
    indices = chance.choice(np.flatnonzero(candidates.bundles.rows > 12), 6, replace=False)
    candidates.flooded_rows[indices] = chance.integers(3, 8, len(indices))
    lengths = np.full(len(candidates), 3.5)
    candidates.guess_segments(indices, lengths)
    guessed = candidates.bundles.shell[indices]
    assert not candidates.lay_out(indices, lengths)
    assert (guessed / candidates.bundles.shell[indices] <= 1).all()
    assert (guessed / candidates.bundles.shell[indices] > 0.8).all()


def preference(design):
    return design.vessel.shell_inner_diameter_m, round(design.water.pressure_drop_Pa)


LOW_PRESSURE = {"refrigerant__fluid": "R1233zd(E)", "duty": "3800 kW", "tube__type": "turbo-b", "bundle__passes": 2}


def test_the_vapour_velocity_is_a_limit():
    design, free = (hx.size(example("evaporator", **LOW_PRESSURE, limits__max_vapour_velocity=v)) for v in (None, 100))
    (limit,) = (each for each in design.limits if each.name == "max_vapour_velocity")
    fluid = hx.saturation("R1233zd(E)", design.saturation_temperature_K)
    assert limit.limit == pytest.approx(float(hx.correlations.yung_deflection_velocity(fluid, 1.25)))
    assert design.refrigerant.vapour_velocity_m_s <= limit.limit < free.refrigerant.vapour_velocity_m_s
    assert "vapour-velocity" in codes(free) - codes(design)


def test_the_default_vapour_velocity_gives_way_and_a_stated_one_does_not():
    spec = example("evaporator", **LOW_PRESSURE, bundle__rows=8)
    design = hx.size(spec)
    assert "vapour-velocity" in codes(design)
    with pytest.raises(hx.NoDesignError, match="vapour velocity is") as raised:
        hx.size(spec.with_values({"limits.max_vapour_velocity": 1}))
    (way,) = (way for way in raised.value.ways_out if way.key == "limits.max_vapour_velocity")
    assert 1 < way.value <= 1.01 * design.refrigerant.vapour_velocity_m_s


def test_an_exhaustive_search_shows_its_progress_and_stops_cleanly_on_an_interrupt(cli, monkeypatch, tmp_path):
    steps = []

    class Interrupting(ProgressLine):
        def __call__(self, step, done, total):
            if step:
                steps.append((step, total))
            if done:
                raise KeyboardInterrupt

    monkeypatch.setattr("hxdesign.cli.for_terminal", lambda: Interrupting(io.StringIO()))
    outcome = cli("size", EXAMPLES / "evaporator.yaml", "--exhaustive", "--save-spec", tmp_path / "built.yaml")
    assert (outcome.code, outcome.out, outcome.err.strip(), list(tmp_path.iterdir())) == (130, "", "Stopped.", [])
    last_step, total = steps[-1]
    assert last_step == "Solving every candidate"
    assert total > 100
