"""Comparing tubes."""

import math

import pytest
from cases import chiller, codes, condenser, example, screen, write_tube

import hxdesign as hx
from hxdesign.report.page import Table
from hxdesign.report.pages import page_of


def test_compare_ranks_by_area_and_gives_one_verdict():
    comparison = hx.compare(example("evaporator"), prices={"Smooth": "2 USD/ft"})
    options = {option.tube: option for option in comparison.options}
    assert set(options) == set(hx.tube_names())
    order = [(option.stand_in, option.result.geometry.area_m2) for option in comparison.options]
    assert order == sorted(order)
    assert {tube for tube in options if not options[tube].stand_in} == {"turbo-b", "thermal-spray", "low-fin", "smooth"}
    assert [option.group for option in comparison.options] == 4 * ["ranked"] + 5 * ["stand-in"]
    assert "turbo-c-1" in options["low-fin"].overlaps
    assert "smooth" not in options["turbo-b"].overlaps
    less = 100 * (1 - options["turbo-b"].result.geometry.area_m2 / options["thermal-spray"].result.geometry.area_m2)
    assert comparison.verdict.startswith(f"turbo-b needs {less:.0f} % less area than thermal-spray (the spec's own)")
    assert "sized again" in comparison.notes[0]
    assert sum(option.chance_best for option in comparison.options) == pytest.approx(1)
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
        example("evaporator", limits__max_shell_diameter="550 mm", vessel=None, tube__type="turbo-b"), ["smooth"]
    ).to_dict()
    assert [(option["tube"], "result" in option, "error" in option) for option in data["options"]] == [
        ("turbo-b", True, False),
        ("smooth", False, True),
    ]
    assert "max_shell_diameter" in data["options"][1]["error"]
    missed = [limit["name"] for limit in data["options"][1]["nearest"]["limits"] if not limit["met"]]
    assert "max_shell_diameter" in missed
    assert data["options"][0]["nearest"] is None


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


def test_the_specs_own_tube_is_always_a_row():
    comparison = hx.compare(condenser(), ["low-fin"], same_geometry=True)
    assert [(option.tube, option.is_own) for option in comparison.options] == [("low-fin", False), ("smooth", True)]
    assert "held" in comparison.notes[0]


@pytest.mark.parametrize(
    ("limit", "order"),
    [
        (None, [("turbo-c-2", "ranked"), ("low-fin", "ranked"), ("smooth", "ranked")]),
        ("90 kPa", [("smooth", "ranked"), ("turbo-c-2", "breaks-limit"), ("low-fin", "breaks-limit")]),
    ],
)
def test_only_a_limit_that_the_user_stated_moves_a_tube_down(limit, order):
    """At this flow both finned tubes lose more than the default 90 kPa, and the wider smooth bore does not."""
    spec = condenser(
        tube={"type": "smooth", "inside": "ribbed"}, water__flow="84 kg/s", limits__max_pressure_drop=limit
    )
    comparison = hx.compare(spec, ["low-fin", "turbo-c"], same_geometry=True)
    assert [(option.tube, option.group) for option in comparison.options] == order
    shown = screen(comparison)
    assert ("Tubes that break a limit that the spec states" in shown) == bool(limit)
    assert ("over our default limit of 90 kPa" in shown) != bool(limit)


def test_the_gains_add_up_and_ribs_are_told_from_the_surface(tmp_path):
    ribbed = write_tube(tmp_path, "smooth", name="ribbed", inside="ribbed")
    comparison = hx.compare(condenser(tube={"type": "smooth"}), [ribbed, "1eht"], same_geometry=True)
    best, own, steel = comparison.options
    assert best.gain.wall == 0
    assert best.gain.bore > 3 * abs(best.gain.outside)
    assert "from its bore, and not from its outside surface" in comparison.verdict
    for option in (best, steel):
        assert sum(vars(option.gain).values()) == pytest.approx(1 - own.result.u_W_m2K / option.result.u_W_m2K)
    tube = steel.result.tube
    wall = 0.01905 * math.log(0.01905 / tube.inner_diameter_m) / (2 * tube.conductivity_W_mK)
    assert steel.gain.wall == pytest.approx((own.result.resistances.wall_m2K_W - wall) * own.result.u_W_m2K)


def test_a_chiller_is_ranked_on_the_figure_that_its_prices_allow():
    spec = chiller()
    unpriced = hx.compare(spec, ["smooth", "turbo-c"], vessel="condenser")
    assert unpriced.ranked_by == "efficiency"
    assert [option.tube for option in unpriced.options] == ["turbo-c-2", "low-fin", "smooth"]
    priced = hx.compare(spec, ["smooth", "turbo-c"], vessel="condenser", prices={"turbo-c": "10 USD/m"})
    assert priced.ranked_by == "life-cycle"
    smooth = priced.options[-1]
    assert (smooth.tube, smooth.group, smooth.compared_on) == ("smooth", "unpriced", "efficiency")
    assert "USD less over the chiller's life" in priced.verdict


def test_no_column_of_a_comparison_is_empty_and_no_warning_is_a_bare_code():
    page = page_of(hx.compare(chiller(), ["smooth", "1eht"]))
    for block in page.body:
        if isinstance(block, Table):
            assert all(any(cell is not None for cell in column) for column in zip(*block.rows, strict=True))
        else:
            assert all(line.count(" ") > 5 and "range-" not in line for line in block.lines)


@pytest.mark.parametrize(
    "make", [lambda spec, change: spec.with_values(change), lambda spec, change: hx.load_spec(spec.to_dict(), change)]
)
def test_a_price_that_outlives_its_tube_is_said(make):
    spec = condenser(tube={"type": "turbo-c", "price": "10 USD/m"})
    changed = make(spec, {"tube.type": "smooth"})
    (notice,) = [each for each in hx.rate(changed).warnings if each.code == "kept-from-old-tube"]
    assert "tube.price for turbo-c-2, and that is now used for smooth" in notice.message
    assert "kept-from-old-tube" in screen(hx.compare(changed, ["low-fin"], same_geometry=True))
    for mended in ({"tube.price": "4 USD/m"}, {"tube.price": None}, {"tube.type": "turbo-c-2"}):
        assert "kept-from-old-tube" not in codes(hx.rate(changed.with_values(mended)))
    assert "kept-from-old-tube" not in codes(hx.rate(make(spec, {"tube.type": "smooth", "tube.price": "4 USD/m"})))


def test_a_price_that_outlives_its_tube_is_said_in_a_chiller_and_in_a_sweep():
    result = hx.rate(chiller(condenser__tube__type="turbo-c"))
    assert "kept-from-old-tube" in codes(result.condenser) - codes(result.evaporator)
    table = hx.sweep(chiller(), {"condenser.tube.type": ["low-fin", "turbo-c"]})
    assert ["kept-from-old-tube" in each for each in table["warnings"]] == [False, True]


def test_a_sure_lead_that_rests_on_an_exact_ratio_is_said_to():
    """Turbo-C 3 is within a tenth of Turbo-C 2, and on its source. A smooth tube has a source of its own."""
    spec = condenser(tube={"type": "turbo-c-2"})
    comparison = hx.compare(spec, ["turbo-c-3", "smooth"], same_geometry=True)
    own, close, _ = comparison.options
    (note,) = [note for note in comparison.notes if "as exact" in note]
    assert note.startswith(f"{own.tube} has one source with {close.tube}, so")
    assert hx.rate(close.result.spec.with_values({"tube.outside_factor": 1.1})).duty_W > own.result.duty_W


def test_a_stand_in_with_no_design_is_still_a_stand_in():
    spec = example("condenser", limits__max_length="4 m", bundle__passes=2)
    comparison = hx.compare(spec, ["turbo-b"])
    assert [(option.group, option.stand_in) for option in comparison.options] == [
        ("ranked", False),
        ("no-design", True),
    ]
    assert "turbo-b (stand-in)" in screen(comparison)


def test_a_chillers_page_says_what_each_chance_is_of_and_which_tube_loses_capacity():
    spec = chiller(compressor__type="centrifugal")
    prices = {"smooth": "5 USD/m", "turbo-b": "9 USD/m"}
    study = hx.compare(spec, ["smooth", "turbo-b", "1eht"], vessel="condenser", prices=prices)
    (table,) = [block for block in page_of(study).body if "stand-ins" in block.title]
    place = [column.label for column in table.columns].index("Better in")
    assert {row[0]: row[place] for row in table.rows} == {"turbo-b": "life-cycle", "1eht": "efficiency"}
    assert "could not give the whole capacity with smooth" in screen(study)
