"""What is said where there is no design."""

import json
import re

import numpy as np
import pytest
from cases import EXAMPLES, example

import hxdesign as hx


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
        no_design(spec.with_values({key: nearer}))


def test_the_ways_out_are_printed_in_the_users_units_and_as_json(cli):
    arguments = ("size", EXAMPLES / "evaporator.yaml", "--set", "limits.max_length=2 ft")
    assert re.search(r"limits\.max_length: [\d.]+ ft \(\d+ tubes", cli(*arguments, "--units", "ip").err)
    assert "limits.max_length" in [way["key"] for way in json.loads(cli(*arguments, "--json").out)["ways_out"]]
