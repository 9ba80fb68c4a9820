"""A compressor far from its design point: its loss with speed, and how far its power can be trusted."""

import math
from functools import cache

import pytest
from cases import chiller, codes, example, keys, screen

import hxdesign as hx

LOG = {"source": "synthetic", "points": 30, "capacity": ["100 kW", "150 kW"], "lift": ["18 K", "22 K"], "error": 0.02}
COOL = {"capacity": "125 kW", "condenser.water.inlet_temperature": "21 C"}


@cache
def built(kind="centrifugal-vsd", **changes):
    return hx.machine(chiller(compressor__type=kind, economics=None, **changes))


def shares(result):
    """The mass flow and the head over the design's, from the figures of a datasheet."""
    design, cycle = result.spec.compressor.design, result.cycle
    head = cycle.efficiency * result.power_W / cycle.evaporator_flow_kg_s
    return cycle.evaporator_flow_kg_s / design.mass_flow, head / design.head


def doubt_in(spec):
    """The compressor's factor on a point, as the sampled study lists it."""
    assumed = {each.input: each for each in hx.uncertainty(spec, samples=16).assumptions}
    return assumed["compressor's power"].high


def test_low_load_at_full_lift_is_worse_than_full_load():
    # These were worked out apart from this program, for a 500-ton chiller of 0.57 kW/ton with 85 °F from its tower.
    machine = hx.machine(example("built-hybrid"))
    assert hx.sweep(machine, {"capacity": ["125 tons"]})["kw_per_ton"][0] == pytest.approx(0.658, abs=0.003)
    assert hx.part_load(machine).iplv == pytest.approx(9.42, abs=0.02)


@pytest.mark.parametrize(
    ("stated", "losses"),
    [
        ({}, (0, 0.15, 0.15)),
        ({"fixed_loss": 0.1}, (0.1, 0.15, 0.15)),
        ({"fixed_loss": 0.1, "flow_loss": 0.2}, (0.1, 0.2, 0)),
        ({"fixed_loss": 0.1, "flow_loss": 0.2, "speed_loss": 0.3}, (0.1, 0.2, 0.3)),
        ({"flow_loss": 0.9}, (0, 0.9, 0.05)),
    ],
)
def test_the_power_by_hand(stated, losses):
    changes = {f"compressor.{name}": value for name, value in stated.items()}
    result = hx.rate(built().with_values(COOL | changes))
    (a, b, c), (m, h), design = losses, shares(result), result.spec.compressor.design
    share = a + b * m + c * h**1.5 + (1 - a - b - c) * m * h
    assert result.power_W == pytest.approx(share * design.mass_flow * design.head / 0.78, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "changes", "doubt"),
    [("screw", {}, 0.22), ("centrifugal-vsd", {"compressor__iplv": 8}, 0.8 * 0.69), (None, {}, 0.69)],
)
def test_the_doubt_grows_with_the_distance_from_the_design_point(kind, changes, doubt):
    spec = built(kind, **changes).with_values(COOL)
    result = hx.rate(spec)
    factor = math.exp(doubt * math.dist(shares(result), (1, 1)))
    assert doubt_in(spec) == pytest.approx(factor, rel=1e-6)
    # The tubes' bands come on top, and are worth under a tenth at this load.
    worse, better = result.cop_range
    assert result.cop / factor / 1.1 < worse < result.cop / factor
    assert result.cop * factor < better < result.cop * factor * 1.1
    assert "compressor's" in screen(result)


def test_at_the_design_point_the_compressor_is_in_no_doubt():
    assert "compressor's" not in screen(hx.rate(built()))


def test_a_calibrated_compressor_is_known_where_its_log_was_and_warns_outside_it(tmp_path):
    built().with_values({"calibration": LOG | {"logged": "0.4 0.55; 0.5 0.6"}}).save(tmp_path / "saved.yaml", "ip")
    saved = hx.load_spec(tmp_path / "saved.yaml")
    inside, outside = hx.rate(saved.with_values(COOL)), hx.rate(saved)
    for result in (inside, outside):
        distance = min(math.dist(shares(result), known) for known in ((0.4, 0.55), (0.5, 0.6)))
        assert doubt_in(result.spec) == pytest.approx(math.exp(0.69 * distance + 0.02), rel=1e-4)
    assert "outside-log" in codes(outside) - codes(inside)
    assert "outside-log" in codes(hx.rate(saved.with_values({"capacity": "125 kW"}))), "the lift alone"
    assert "outside-log" in codes(hx.part_load(saved))


def test_a_multiplier_on_the_power_is_not_scaled_away_by_a_stated_iplv():
    stated = built(compressor__iplv=8)
    table = hx.sweep(stated, {"compressor.power_multiplier": [1, 1.1]})
    # The condenser takes the extra heat, which adds a little more.
    assert table["power_W"][1] / table["power_W"][0] == pytest.approx(1.1, abs=0.01)
    assert hx.part_load(stated.with_values({"compressor.power_multiplier": 1.1})).iplv == pytest.approx(
        8 / 1.1, rel=0.01
    )


def test_another_fluid_and_an_assumed_efficiency_are_warned_of_by_every_study():
    changed = built().with_values(keys({"refrigerant__fluid": "R513A", "compressor__efficiency": None}))
    rated = hx.rate(changed)
    for study in (rated, hx.part_load(changed), hx.compare(changed, ["smooth"], vessel="condenser")):
        assert {"other-fluid", "assumed-efficiency"} <= codes(study)
    assert "made for R134a, and runs on R513A" in screen(rated)
    assert not {"other-fluid", "assumed-efficiency"} & codes(
        hx.rate(built().with_values({"refrigerant.fluid": "r-134a"}))
    )
