"""Comparing tubes."""

import math

import pytest
from cases import condenser, example

import hxdesign as hx


def test_compare_ranks_by_area_and_says_what_is_not_established():
    comparison = hx.compare(example("evaporator"), prices={"Smooth": "2 USD/ft"})
    options = {option.tube: option for option in comparison.options}
    assert set(options) == set(hx.tube_names())
    order = [(option.stand_in, option.result.geometry.area_m2) for option in comparison.options]
    assert order == sorted(order)
    assert {tube for tube in options if not options[tube].stand_in} == {"turbo-b", "thermal-spray", "low-fin", "smooth"}
    assert any(note.startswith("Stand-ins are listed last") for note in comparison.notes)
    assert "turbo-c-1" in options["low-fin"].overlaps
    assert "smooth" not in options["turbo-b"].overlaps
    assert "not established" in comparison.notes[0]
    assert {tube for tube, option in options.items() if option.note} == {"1eht", "3eht"}
    assert {option.result.tube.inside for option in comparison.options if not option.note} == {"ribbed"}
    smooth = options["smooth"].result.geometry
    assert smooth.cost == pytest.approx(smooth.tube_count * smooth.length_m * 2 / 0.3048)
    assert smooth.metal_mass_kg == pytest.approx(
        smooth.tube_count * smooth.length_m * math.pi / 4 * (0.01905**2 - 0.01719**2) * 8940
    )
    assert options["low-fin"].result.geometry.cost is None
    assert smooth.area_m2 == hx.size(example("evaporator", tube__type="smooth")).geometry.area_m2


def test_a_tube_that_cannot_meet_the_limits_is_a_row_with_its_reason():
    data = hx.compare(
        example("evaporator", limits__max_shell_diameter="550 mm", vessel=None), ["smooth", "turbo-b"]
    ).to_dict()
    assert [(option["tube"], "result" in option, "error" in option) for option in data["options"]] == [
        ("turbo-b", True, False),
        ("smooth", False, True),
    ]
    assert "max_shell_diameter" in data["options"][1]["error"]


def test_a_retube_keeps_the_bundle_and_its_holes():
    comparison = hx.compare(condenser(), ["smooth", "1eht", "turbo-c"], same_geometry=True)
    assert [option.tube for option in comparison.options] == ["turbo-c-2", "smooth", "1eht"]
    assert {round(option.result.geometry.area_m2, 6) for option in comparison.options} == {
        round(320 * 4 * math.pi * 0.01905, 6)
    }
    assert comparison.options[1].result.duty_W == hx.rate(condenser()).duty_W


def test_compare_names_the_assumption_that_would_flip_an_order_and_it_does():
    spec = condenser(tube={"type": "low-fin", "inside": "ribbed"}, bundle__rows=60, bundle__columns=6)
    first, second, smooth = hx.compare(spec, ["low-fin", "turbo-c", "smooth"], same_geometry=True).options
    assert first.tube == "turbo-c-2"
    assert "the row exponent of turbo-c-2 (0.04 to 0.25)" in first.flips
    assert hx.rate(first.result.spec.with_values({"model.row_exponent": 0.25})).duty_W < second.result.duty_W
    assert second.flips == smooth.flips == ()
