"""What is said where there is no design."""

import json
import re

import numpy as np
import pytest
import random_specs
from cases import EXAMPLES, codes, example

import hxdesign as hx
from hxdesign.sizing.size import choose


def no_design(spec):
    with pytest.raises(hx.NoDesignError) as raised:
        hx.size(spec)
    return {way.key: way.value for way in raised.value.ways_out}


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        (
            {"bundle__passes": 2, "bundle__length": 2.6, "duty": "300 kW"},
            {"bundle.length", "bundle.passes", "refrigerant.saturation_temperature", "limits.min_water_velocity"},
        ),
        ({"limits__max_length": 0.6, "duty": "300 kW"}, {"limits.max_length"}),
        (
            {"refrigerant__recirculation_ratio": 1.05, "duty": "200 kW"},
            {"refrigerant.recirculation_ratio", "limits.allow_dryout"},
        ),
    ],
)
@pytest.mark.slow
def test_each_way_out_gives_a_design_and_a_smaller_change_does_not(changes, keys):
    spec = example("evaporator", **changes)
    ways = no_design(spec)
    assert keys <= set(ways)
    for key, value in ways.items():
        assert all(limit.met for limit in hx.size(spec.with_values({key: value})).limits)
        section, name = key.split(".")
        given = getattr(getattr(spec, section), name)
        if isinstance(value, bool) or given is None or (isinstance(value, int) and abs(value - given) == 1):
            continue
        nearer = value - np.sign(value - given) if isinstance(value, int) else value - 0.2 * (value - given)
        with pytest.raises(hx.NoDesignError):
            choose(spec.with_values({key: nearer}), with_ways_out=False)


def test_the_ways_out_are_printed_in_the_users_units_and_as_json(cli):
    arguments = ("size", EXAMPLES / "evaporator.yaml", "--set", "limits.max_length=2 ft")
    assert re.search(r"limits\.max_length: [\d.]+ ft \(\d+ tubes", cli(*arguments, "--units", "ip").err)
    assert "limits.max_length" in [way["key"] for way in json.loads(cli(*arguments, "--json").out)["ways_out"]]


@pytest.mark.parametrize(
    ("seed", "key"),
    [
        pytest.param(374, "refrigerant.saturation_temperature", id="an approach that misses by a hair"),
        pytest.param(985, "bundle.length", id="a length that misses by a hair"),
        pytest.param(1849, "refrigerant.recirculation_ratio", id="a starved film", marks=pytest.mark.slow),
        pytest.param(1627, "bundle.passes", id="a count that was a candidate only with the passes free"),
        pytest.param(1845, "refrigerant.saturation_temperature", id="a subcooler two tubes short"),
        pytest.param(1196, "refrigerant.saturation_temperature", id="many round bundles", marks=pytest.mark.slow),
    ],
)
def test_a_narrow_way_out_is_offered_and_sizing_finds_it_again(seed, key):
    spec = random_specs.spec_of(seed)
    design = hx.size(spec.with_values({key: no_design(spec)[key]}))
    assert all(limit.met for limit in design.limits)


@pytest.mark.parametrize(
    ("seed", "key", "enough", "bundle"),
    [
        (192, "bundle.passes", 5, {"rows": 10, "columns": 7, "length": 3.363}),
        (1407, "refrigerant.saturation_temperature", 276.09, {"rows": 6, "columns": 5, "length": 5.085}),
        (526, "refrigerant.recirculation_ratio", 2.64, {"tube_count": 35, "passes": 3, "length": 3.0}),
    ],
)
@pytest.mark.slow
def test_a_way_out_changes_no_more_than_one_that_a_rating_proves(seed, key, enough, bundle):
    spec = random_specs.spec_of(seed)
    proof = hx.rate(spec.with_values({key: enough} | {f"bundle.{name}": value for name, value in bundle.items()}))
    assert all(limit.met for limit in proof.limits)
    assert not {"dryout", "undersized"} & codes(proof)
    section, name = key.split(".")
    given = getattr(getattr(spec, section), name)
    assert abs(no_design(spec)[key] - given) <= 1.1 * abs(enough - given)


def test_a_nearest_design_that_is_too_long_is_not_also_called_short_of_its_duty():
    with pytest.raises(hx.NoDesignError, match="tube length is") as raised:
        choose(random_specs.spec_of(1615), with_ways_out=False)
    assert "overdesign" not in raised.value.limits


def test_a_duty_that_collapses_with_its_feed_is_explained():
    with pytest.raises(hx.NoDesignError, match="ties the feed") as raised:
        choose(random_specs.spec_of(1973), with_ways_out=False)
    assert raised.value.nearest.refrigerant.dryout_fraction > 0.5
    with pytest.raises(hx.NoDesignError) as raised:
        choose(example("evaporator", limits__max_length=0.4, refrigerant__recirculation_ratio=4), with_ways_out=False)
    assert "ties the feed" not in str(raised.value)
