"""The chances of a comparison, held against full ratings and against cases whose answer is certain."""

import numpy as np
import pytest
from cases import chiller, condenser, evaporator, write_tube
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import qmc, triang

import hxdesign as hx
from hxdesign.studies.sampling import triangular

RIBBED = {"type": "low-fin", "inside": "ribbed"}
CASES = 512


def between(shares, low, high, peak=1):
    return triang.ppf(shares, (peak - low) / (high - low), low, high - low)


def draws(*names):
    return dict(zip(names, qmc.Sobol(len(names), rng=5).random(CASES).T, strict=True))


def rows(**columns):
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def water_side(shares):
    return between(shares["water"], 0.9, 1.1) * between(shares["ribs"], 0.85, 1.15)


def test_the_triangle_is_scipys():
    shares = np.linspace(0, 1, 41)
    for low, high in ((0.5, 1.5), (0.3, 1.1), (1, 2), (0.49, 1)):
        assert triangular(shares, low, high) == pytest.approx(between(shares, low, high))


def test_an_evaporators_chances_are_those_of_full_ratings():
    """Each tube has its own coefficient, and all share the water, the ribs and the fouling."""
    bundle = {"rows": 12, "columns": 6, "passes": 2, "length": "4 m"}
    water = {"inlet_temperature": "10 degC", "flow": "14 kg/s", "fouling": "0.018 m2K/kW"}
    spec = evaporator(tube=RIBBED, bundle=bundle, water=water, refrigerant__feed_flow="2.2 kg/s", model__slices=4)
    comparison = hx.compare(spec, ["thermal-spray", "smooth"], same_geometry=True)
    names = [option.tube for option in comparison.options]
    shares = draws("water", "ribs", "fouling", *names, *(f"{name} dries" for name in names))
    duties = {}
    for option in comparison.options:
        points = {
            "tube.outside_factor": between(shares[option.tube], *option.result.trust.outside_band),
            "model.water_side_factor": water_side(shares),
            "model.threshold_factor": between(shares[f"{option.tube} dries"], 0.75, 1.25),
            "water.fouling": 1.8e-5 * between(shares["fouling"], 0, 2),
        }
        duties[option.tube] = hx.sweep(option.result.spec, rows(**points))["duty_W"].to_numpy()
    best = np.max(list(duties.values()), axis=0)
    assert 0.1 < comparison.options[1].chance_best < 0.5
    for option in comparison.options:
        assert option.chance_best == pytest.approx(np.mean(duties[option.tube] == best), abs=0.05)
        if not option.is_own:
            change = duties[option.tube] / duties["low-fin"] - 1
            assert option.chance_better == pytest.approx(np.mean(change > 0), abs=0.05)
            assert option.change_range == pytest.approx(np.quantile(change, (0.1, 0.9)), abs=0.02)


def test_a_chillers_condensers_chances_are_those_of_full_ratings():
    """Finned tubes share one level, and the Turbo-Cs share one row exponent."""
    deep = {"rows": 20, "columns": 3, "passes": 2, "length": "4 m"}
    study = hx.compare(chiller(condenser__bundle=deep, economics=None), ["turbo-c-1", "turbo-c-2"], vessel="condenser")
    shares = draws("level", "water", "ribs", "fouling", "low-fin", "turbo-c")
    powers = {}
    for option in study.options:
        exponent = between(shares["turbo-c"], 0.04, 0.25, 0.1)
        points = {
            "condenser.tube.outside_factor": between(shares["level"], 0.55, 1.5),
            "condenser.model.water_side_factor": water_side(shares),
            "condenser.model.row_exponent": between(shares["low-fin"], 0, 0.1, 0.04) if option.is_own else exponent,
            "condenser.water.fouling": 4.4e-5 * between(shares["fouling"], 0, 2),
        }
        powers[option.tube] = hx.sweep(option.result.spec, rows(**points))["kw_per_ton"].to_numpy()
    least = np.min(list(powers.values()), axis=0)
    assert 0.2 < study.options[0].chance_best < 0.8
    for option in study.options:
        assert option.chance_best == pytest.approx(np.mean(powers[option.tube] == least), abs=0.05)
        if not option.is_own:
            change = powers[option.tube] - powers["low-fin"]
            assert option.chance_better == pytest.approx(np.mean(change < 0), abs=0.05)
            assert option.kw_per_ton_change_range == pytest.approx(np.quantile(change, (0.1, 0.9)), abs=1e-3)
    assert "what decides between them is the row exponent" in study.verdict
    assert any("need a test of a column of tubes" in note for note in study.notes)


@settings(max_examples=8)
@given(
    tube=st.sampled_from(["smooth", "low-fin", "turbo-b", "turbo-c-2", "thermal-spray"]),
    boils=st.booleans(),
    by_reference=st.booleans(),
    factor=st.sampled_from([0.7, 0.97, 1.03, 1.5]),
)
def test_a_stated_factor_on_one_curve_never_loses_to_a_lesser_one(tmp_path_factory, tube, boils, by_reference, factor):
    folder = tmp_path_factory.mktemp("tubes")
    section = "boiling" if boils else "condensing"
    own = getattr(hx.load_tube(tube), section)
    if by_reference and not own.evidence.stand_in:
        changes = {
            f"{section}__curve": {"model": "built-in", "tube": tube, "factor": factor},
            f"{section}__evidence": None,
        }
    else:
        changes = {f"{section}__curve__factor": own.curve.factor * factor}
    other = write_tube(folder, tube, name="other", **changes)
    spec = (evaporator if boils else condenser)(
        tube={"type": tube},
        water__inlet_temperature="22 degC" if boils else "30 degC",
        **({"refrigerant__feed_flow": "60 kg/s"} if boils else {}),
    )
    (option,) = [each for each in hx.compare(spec, [other], same_geometry=True).options if not each.is_own]
    assert option.chance_better == (factor > 1)


def test_tubes_are_doubted_apart_unless_their_files_name_one_source(tmp_path):
    def sheet(name, coefficient, rests_on):
        curve = {
            "model": "power-law",
            "coefficient": coefficient,
            "exponent": 0,
            "fluid": "R134a",
            "saturation_temperature": "38 degC",
        }
        evidence = {"source": "Synthetic.", "tested": True, "band": [0.8, 1.2]} | (
            {"rests_on": rests_on} if rests_on else {}
        )
        return write_tube(tmp_path, "smooth", name=name, condensing={"curve": curve, "evidence": evidence})

    def chance(first, second):
        spec = condenser(tube={"file": sheet("a", "10 kW/m2K", first)})
        return hx.compare(spec, [sheet("b", "10.5 kW/m2K", second)], same_geometry=True).options[0].chance_better

    generator = np.random.default_rng(1)
    a, b = generator.triangular(0.65, 1, 1.35, (2, 100_000))
    assert chance(None, None) == chance(None, None) == pytest.approx(np.mean(1.05 * b > a), abs=0.02)
    assert chance("One rig", "another rig") == pytest.approx(np.mean(1.05 * b > a), abs=0.02)
    assert chance("One rig", "one rig") == 1


def test_a_stand_in_shares_the_curve_that_it_borrows_and_has_its_own_doubt_on_top():
    """Thermal spray condenses as a smooth tube does, and the two have one bore. Only its own band parts them."""
    comparison = hx.compare(condenser(tube={"type": "smooth"}), ["thermal-spray"], same_geometry=True)
    _, borrowed = comparison.options
    assert (borrowed.change, borrowed.chance_best) == (0, 0)
    assert borrowed.chance_better == pytest.approx(0.5, abs=0.01)
    ends = [
        hx.rate(condenser(tube={"type": "smooth", "outside_factor": times})).duty_W
        for times in between([0.1, 0.9], 0.5, 1.5)
    ]
    assert borrowed.change_range == pytest.approx(np.array(ends) / borrowed.result.duty_W - 1, abs=0.005)


def test_a_pairs_chances_do_not_depend_on_the_other_tubes_that_are_tried():
    spec = condenser(tube=RIBBED)
    few, many = (hx.compare(spec, tubes, same_geometry=True) for tubes in (["turbo-c"], ["1eht", "smooth", "turbo-c"]))
    assert few.options[0].chance_better == many.options[0].chance_better
