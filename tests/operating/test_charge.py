"""A sealed machine holds one charge, and the level of its pool follows from it."""

import math
import re
from functools import cache

import numpy as np
import pytest
from cases import chiller, codes, condenser, evaporator, example, keys, screen
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot

import hxdesign as hx

LOW_PRESSURE = {
    "refrigerant.fluid": "R1233zd(E)",
    "evaporator.bundle.columns": 18,
    "evaporator.bundle.tube_count": 741,
    "evaporator.bundle.shell_diameter": "1300 mm",
    "evaporator.bundle.length": "4.265 m",
    "evaporator.bundle.flooded_rows": 8,
    "condenser.bundle.tube_count": 434,
    "condenser.bundle.length": "4.216 m",
    "condenser.bundle.subcooler_tubes": 13,
}
SHAPES = {
    "segment": {"shape": "segment", "tube_count": 90, "shell_diameter": "450 mm", "columns": 7, "flooded_rows": 4},
    "rectangle": {"rows": 10, "columns": 8, "flooded_rows": 4, "layout": "square"},
    "round": {"shape": "round", "tube_count": 85, "flooded_rows": 5},
    "flooded": {"shape": "segment", "tube_count": 90, "shell_diameter": "400 mm", "flooded_rows": "all"},
}


@cache
def small(shape="segment"):
    """A built chiller of 250 kW with no pump."""
    bundle = SHAPES[shape] | {"passes": 2, "length": "3 m"}
    changes = {"evaporator__refrigerant": {"recirculation_ratio": 1}, "evaporator__bundle": bundle}
    return hx.machine(chiller(**changes, evaporator__vessel={}, condenser__vessel={}, economics=None))


@cache
def rated(shape="segment", **changes):
    return hx.rate(small(shape).with_values(keys(changes)))


def lone(**changes):
    """A flooded square bundle of one pass, whose rows are easy to follow by hand."""
    bundle = {"rows": 10, "columns": 10, "passes": 1, "length": "4 m", "layout": "square", "flooded_rows": "all"}
    fed = {"refrigerant__feed_flow": None, "refrigerant__recirculation_ratio": 1}
    return evaporator(**{"bundle": bundle, "water__flow": "40 kg/s", **fed, **changes})


# These figures come from a row model that was written apart from this program. It gave no levels at low pressure.
@pytest.mark.parametrize(
    ("changes", "more", "approaches", "rows"),
    [
        ({}, [-78, -39, 0, 39], [1.57, 1.33, 1.11, 1.11], [3.12, 4.64, 6, 6.68]),
        (LOW_PRESSURE, [-112, -56, 0, 56], [1.29, 1.21, 1.11, 1.11], None),
    ],
    ids=["R134a", "R1233zd(E)"],
)
def test_the_charge_curves_of_two_500_ton_hybrids(changes, more, approaches, rows):
    machine = hx.machine(example("built-hybrid", **changes))
    table = hx.sweep(machine, {"charge": machine.compressor.design.charge.mass + np.array(more)})
    assert table["evaporator_approach_K"].tolist() == pytest.approx(approaches, abs=0.08)
    assert rows is None or table["pool_rows"].tolist() == pytest.approx(rows, abs=0.1)


def pool_by_hand(result):
    """The liquid under the level that a result reports, from its tube sheet and CoolProp."""
    sheet, level, pitch = result._drawing.sheet, result.refrigerant.pool_level_m, result.geometry.pitch_m
    radius = sheet.diameter / 2
    segment = radius**2 * math.acos(1 - level / radius) - (radius - level) * math.sqrt(2 * radius * level - level**2)
    # A row is as high as its highest tube.
    heights = np.array([sheet.y[sheet.row == row].max() for row in sheet.row]) + radius
    drowned = np.clip((level - heights) / pitch + 0.5, 0, 1).sum()
    tube = math.pi / 4 * result.tube.outer_diameter_m**2
    cell = pitch**2 * (1 if result.geometry.layout == "square" else math.sqrt(0.75))
    density = PropsSI("D", "T", result.saturation_temperature_K, "Q", 0, "R134a")
    return (segment - drowned * (tube + 0.3 * (cell - tube))) * result.geometry.length_m * density


@given(st.sampled_from(list(SHAPES)), st.floats(0.82, 0.97), st.floats(0.01, 0.03), st.floats(0.4, 1))
def test_the_parts_add_up_energy_closes_and_under_the_knee_more_charge_is_never_worse(shape, share, step, load):
    design = small(shape).compressor.design.charge.mass
    less, more = (rated(shape, charge=each * design, capacity=load * 250e3) for each in (share, share + step))
    parts = less.evaporator.vessel.charge_parts_kg | {"pool": pool_by_hand(less.evaporator)}
    # The lane between two passes can split a row, which the sum by hand leaves out.
    assert sum(parts.values()) + less.condenser.vessel.charge_kg == pytest.approx(share * design, rel=4e-3)
    assert less.charge_kg == pytest.approx(less.evaporator.vessel.charge_kg + less.condenser.vessel.charge_kg)

    water = less.evaporator.water
    entering, leaving = (PropsSI("H", "T", each, "P", 3e5, "Water") for each in (water.inlet_temperature_K, 280.15))
    assert sum(row.duty_W for row in less.evaporator.rows) == pytest.approx(load * 250e3, rel=1e-5)
    assert water.flow_kg_s * (entering - leaving) == pytest.approx(load * 250e3, rel=1e-3)
    assert less.condenser.duty_W == pytest.approx(less.capacity_W + less.power_W, rel=1e-5)

    assert more.evaporator.refrigerant.pool_level_m > less.evaporator.refrigerant.pool_level_m
    if more.evaporator.refrigerant.pool_rows < more.evaporator.geometry.flooded_rows - 0.01:
        assert more.evaporator.approach_K <= less.evaporator.approach_K


@pytest.mark.parametrize("shape", SHAPES)
def test_the_designs_own_charge_gives_the_design(shape):
    held, stated = rated(shape), rated(shape, charge="100 %")
    assert stated.power_W == pytest.approx(held.power_W, rel=1e-6)
    assert stated.evaporator.refrigerant.pool_rows == pytest.approx(held.evaporator.geometry.flooded_rows, abs=0.002)
    assert codes(stated) == codes(held)


def test_bare_rows_pass_their_water_unchilled():
    full = hx.rate(lone(vessel={}))
    pitch, radius = full.geometry.pitch_m, full.vessel.shell_inner_diameter_m / 2
    # The charge that leaves the top four rows out of the pool is found from the geometry, by hand.
    level = full.refrigerant.pool_level_m - 4 * pitch
    segment = radius**2 * math.acos(1 - level / radius) - (radius - level) * math.sqrt(2 * radius * level - level**2)
    tube = math.pi / 4 * 0.01905**2
    liquid, vapour = (PropsSI("D", "T", 277.15, "Q", quality, "R134a") for quality in (0, 1))
    pool = 4 * (segment - 60 * (tube + 0.3 * (pitch**2 - tube)))
    low = hx.rate(lone(refrigerant__charge=pool * liquid + (4 * (math.pi * radius**2 - 100 * tube) - pool) * vapour))
    assert (low.refrigerant.pool_rows, low.refrigerant.bare_tubes) == pytest.approx((6, 40), abs=0.02)
    assert [row.regime for row in low.rows][:3] + [row.regime for row in low.rows][-6:] == ["dry"] * 3 + ["flooded"] * 6
    # What is left is a bundle of six rows, with six tenths of the water.
    six_rows = hx.rate(lone(bundle__rows=6, water__flow="24 kg/s"))
    assert low.duty_W == pytest.approx(six_rows.duty_W, rel=1e-3)
    assert low.refrigerant.static_rise_K == pytest.approx(six_rows.refrigerant.static_rise_K, rel=2e-3)
    assert low.refrigerant.dryout_fraction == pytest.approx(0.4, abs=1e-3)


def test_an_uncovered_row_under_the_film_gets_the_film():
    # The two differ only in which rows they were built to flood, so with one charge they are one evaporator.
    changes = {"vessel": {"shell": ["500 mm"]}, "refrigerant__recirculation_ratio": None, "refrigerant__feed_flow": 3}
    built_for_three = hx.rate(lone(bundle__flooded_rows=3, **changes))
    changes["refrigerant__charge"] = built_for_three.vessel.charge_kg
    for built_for in (1, 6):
        other = hx.rate(lone(bundle__flooded_rows=built_for, **changes))
        assert (other.refrigerant.pool_rows, other.refrigerant.bare_tubes) == pytest.approx((3, 0), abs=0.002)
        assert other.duty_W == pytest.approx(built_for_three.duty_W, rel=1e-4)


def test_the_level_is_found_where_it_moves_the_duty_and_with_that_the_liquid_in_the_tray():
    result = hx.rate(lone(bundle__flooded_rows=1, refrigerant__charge="140 %"))
    parts = result.vessel.charge_parts_kg | {"pool": pool_by_hand(result)}
    assert result.vessel.tray.head_m > 0.07
    assert sum(parts.values()) == pytest.approx(1.4 * result.vessel.design_charge_kg, rel=1e-3)


@pytest.mark.parametrize(
    "changes",
    [{"bundle__plugged_tubes": 20}, {"refrigerant__recirculation_ratio": None, "refrigerant__feed_flow": 0.5}],
    ids=["plugged", "starved"],
)
def test_the_pool_holds_the_liquid_under_its_level_even_where_its_tubes_do_no_work(changes):
    result = hx.rate(lone(bundle__flooded_rows=6, refrigerant__charge="120 kg", **changes))
    parts = result.vessel.charge_parts_kg | {"pool": pool_by_hand(result)}
    assert sum(parts.values()) == pytest.approx(120, rel=1e-3)


def test_with_no_charge_stated_a_machine_has_one_charge_at_every_point():
    design = rated()
    table = hx.sweep(small(), {"capacity": ["60 kW", "250 kW"], "condenser.water.inlet_temperature": ["20 C", "32 C"]})
    assert table["charge_kg"].tolist() == pytest.approx([design.charge_kg] * 4, rel=1e-12)
    low = rated(capacity="60 kW")
    assert low.evaporator.vessel.charge_kg + low.condenser.vessel.charge_kg == pytest.approx(design.charge_kg)
    assert low.evaporator.vessel.charge_parts_kg["distributor"] < design.evaporator.vessel.tray.liquid_kg / 10
    assert low.evaporator.refrigerant.pool_level_m == design.evaporator.refrigerant.pool_level_m

    alone = hx.machine(lone(bundle__flooded_rows=3, vessel={}))
    table = hx.sweep(alone, {"water.inlet_temperature": ["8 C", "12 C"]})
    assert table["vessel_charge_kg"].tolist() == pytest.approx([hx.rate(alone).vessel.design_charge_kg] * 2)


@pytest.mark.parametrize(
    "changes",
    [{"evaporator.bundle.length": 3.5}, {"condenser.bundle.subcooler_tubes": 6}, {"refrigerant.fluid": "R1234yf"}],
)
def test_the_designs_charge_is_found_again_for_other_hardware_or_another_fluid(changes, tmp_path):
    changed = small().with_values(changes)
    changed.save(tmp_path / "edited.yaml", units="ip")
    result = hx.rate(hx.load_spec(tmp_path / "edited.yaml", {"charge": "100 %"}))
    assert abs(result.charge_kg / rated().charge_kg - 1) > 0.02
    assert result.evaporator.refrigerant.pool_rows == pytest.approx(4, abs=0.002)


@pytest.mark.parametrize(
    "make", [small, lambda: hx.machine(lone(bundle__flooded_rows=3, vessel={}))], ids=["chiller", "evaporator"]
)
def test_a_mass_that_is_typed_over_the_record_of_the_designs_charge_is_found_again(make, tmp_path):
    machine = make()
    machine.save(saved := tmp_path / "saved.yaml", units="ip")
    edited, count = re.subn(r" mass: [\d.]+ lb", " mass: 100 lb", saved.read_text("utf-8"))
    saved.write_text(edited, "utf-8")
    results = hx.rate(machine), hx.rate(hx.load_spec(saved))
    before, after = (each if each.kind == "chiller" else each.vessel for each in results)
    assert count == 1
    assert (after.charge_kg, after.design_charge_kg) == pytest.approx([before.charge_kg] * 2, rel=1e-5)


def test_a_charge_with_no_unit_is_offered_a_share_and_one_out_of_place_is_not_sent_to_a_record():
    with pytest.raises(hx.InputError, match=r"'0\.9 kg' or '0\.9 lb', or a share"):
        small().with_values({"charge": "0.9"})
    with pytest.raises(hx.InputError, match="belongs at 'charge'") as refused:
        small().with_values({"refrigerant.charge": "90 %"})
    assert not re.search("design|built", refused.value.problems[0].fix)


def test_a_sweep_of_lengths_that_starts_at_the_machines_own_gives_each_its_own_charge_and_shell():
    table = hx.sweep(small("rectangle"), {"evaporator.bundle.length": [3, 6]})
    assert table["charge_kg"][1] == pytest.approx(rated("rectangle", evaporator__bundle__length=6).charge_kg, rel=1e-3)


@pytest.mark.parametrize("units", ["si", "ip"])
@pytest.mark.parametrize("charge", ["90 %", "260 lb"])
def test_a_charge_is_saved_as_it_was_stated(charge, units, tmp_path):
    spec = small().with_values({"charge": charge})
    spec.save(tmp_path / "saved.yaml", units=units)
    for again in (hx.load_spec(tmp_path / "saved.yaml"), hx.load_spec(spec.to_dict())):
        assert (again.charge, type(again.charge)) == (pytest.approx(spec.charge), type(spec.charge))


def test_every_study_gives_the_same_at_one_charge():
    low = rated(charge="88 %")
    table = hx.sweep(small(), {"charge": ["88 %", "100 %"]})
    (point,) = hx.part_load(low.spec, [1]).points
    assert table["charge"].tolist() == [0.88, 1]
    assert [table["power_W"][0], point.power_W] == pytest.approx([low.power_W] * 2, rel=1e-4)
    assert hx.rate(low.evaporator.spec).approach_K == pytest.approx(low.evaporator.approach_K, abs=1e-3)


def test_sensitivity_takes_a_range_of_charges():
    full, low = hx.rate(lone(vessel={})), hx.rate(lone(refrigerant__charge="88 %"))
    study = hx.sensitivity(lone(), "duty", {"refrigerant.charge": ("88 %", full.vessel.charge_kg)}, samples=16)
    (index,) = study.sobol
    assert (index.output_at_low, index.output_at_high) == pytest.approx((low.duty_W, full.duty_W), rel=1e-4)
    assert "refrigerant.charge" in [each.input for each in study.elasticities]


def test_sensitivity_starts_from_the_power_that_rating_gives():
    study = hx.sensitivity(small("round"), ranges={"condenser.tube.outside_factor": (0.9, 1.1)}, samples=16)
    assert study.value == pytest.approx(rated("round").power_W, rel=1e-4)


def test_too_little_and_too_much_are_warned_of_with_their_cost():
    design, low, high = rated(), rated(charge="88 %"), rated(charge="130 %")
    assert not {"low-charge", "high-charge"} & codes(rated(charge=design.advised_charge_kg))
    assert design.advised_charge_kg == pytest.approx(1.05 * design.charge_kg)
    for result, code in ((low, "low-charge"), (high, "high-charge")):
        (message,) = (warning.message for warning in result.warnings if warning.code == code)
        said = float(re.search(r"power is ([\d.]+) %", message)[1])
        assert said == pytest.approx(100 * abs(result.power_W / design.power_W - 1), abs=0.011)
        assert float(re.search(r"advise ([\d.]+) kg", message)[1]) == pytest.approx(1.05 * design.charge_kg, rel=1e-3)
    assert f"Advised charge {1.05 * design.charge_kg:.0f} kg" in screen(design)

    alone = hx.rate(lone(refrigerant__charge="80 %"))
    (message,) = (warning.message for warning in alone.warnings if warning.code == "low-charge")
    assert f"would be {hx.rate(lone()).duty_W / 1000:.4g} kW" in message


def test_the_warnings_start_under_99_and_over_115_per_cent():
    table = hx.sweep(small(), {"charge": ["98.5 %", "99.5 %", "114 %", "116 %"]})
    assert [re.findall(r"\w+-charge", each) for each in table["warnings"]] == [["low-charge"], [], [], ["high-charge"]]


def test_the_charge_that_leaves_no_pool_is_a_shell_full_of_vapour():
    full = hx.rate(lone(vessel={}))
    room = 4 * math.pi / 4 * (full.vessel.shell_inner_diameter_m**2 - 100 * 0.01905**2)
    with pytest.raises(hx.InputError, match="leaves no pool") as refused:
        hx.rate(lone(refrigerant__charge="1 kg"))
    said = float(re.search(r"take ([\d.]+) kg", str(refused.value))[1])
    assert said == pytest.approx(room * PropsSI("D", "T", 277.15, "Q", 1, "R134a"), rel=2e-3)


@pytest.mark.parametrize(
    ("shape", "charge", "reason"),
    [
        ("segment", "5 %", "leaves no pool"),
        ("segment", "900 %", "overflow"),
        ("flooded", "20 %", "too many tubes bare"),
    ],
)
def test_a_charge_that_cannot_work_is_refused_with_a_range_that_works_at_any_load(shape, charge, reason):
    with pytest.raises(hx.InputError, match=reason) as refused:
        rated(shape, charge=charge)
    (problem,) = refused.value.problems
    ends = re.fullmatch(r"give from (.* kg) to (.* kg)", problem.fix).groups()
    assert problem.field == "charge"
    table = hx.sweep(small(shape), {"charge": ends, "capacity": ["50 kW", "250 kW"]})
    assert table["error"].isna().all()
    # The least that is offered covers the bottom row, within the rounding of what the other parts hold.
    assert table["pool_rows"].min() > 0.95


@pytest.mark.parametrize(
    ("make", "field", "reason"),
    [
        (lambda: chiller(charge="100 kg"), "charge", "sump"),
        (lambda: evaporator(refrigerant__charge="90 %"), "refrigerant.charge", "sump"),
        (lambda: condenser(refrigerant__charge="90 %"), "refrigerant.charge", "does not apply"),
        (lambda: chiller(evaporator__refrigerant__charge="90 %"), "evaporator.refrigerant.charge", "whole chiller"),
        (lambda: example("tube-in-tube", refrigerant__charge="2 kg"), "refrigerant.charge", "tube-in-tube|not apply"),
        (lambda: lone(refrigerant__charge="90"), "refrigerant.charge", "no unit"),
    ],
)
def test_a_charge_with_no_pool_to_set_is_refused(make, field, reason):
    with pytest.raises(hx.InputError, match=reason) as refused:
        make()
    assert [problem.field for problem in refused.value.problems] == [field]


def test_sizing_chooses_the_same_hardware_whatever_the_charge_and_then_rates_it():
    spec = lone(duty="150 kW", bundle__length=None)
    plain, low = hx.size(spec.with_values({"vessel": {}})), hx.size(spec.with_values({"refrigerant.charge": "90 %"}))
    assert low.geometry == plain.geometry
    assert low.vessel.charge_kg == pytest.approx(0.9 * plain.vessel.design_charge_kg)
    assert {"low-charge", "undersized"} <= codes(low)
    assert hx.rate(low.spec).duty_W == pytest.approx(low.duty_W)


def test_tubes_are_compared_with_the_stated_charge_only_while_the_bundle_is_held():
    spec = lone(duty="150 kW", refrigerant__charge="90 %")
    for is_held in (True, False):
        options = hx.compare(spec, ["low-fin"], same_geometry=is_held).options
        assert ["low-charge" in codes(option.result) for option in options] == [is_held] * 2


@pytest.mark.parametrize("shape", ["segment", "flooded"])
def test_bare_tubes_are_drawn(shape):
    low = rated(shape, charge="70 %").evaporator
    for draw in (hx.plots.vessel_section, hx.plots.wetting_map):
        assert "bare" in [entry.get_text() for entry in draw(low).get_legend().get_texts()]
    # The drawing has whole tubes, so it is right to within the row that the surface crosses.
    assert low._drawing.sheet.bare.sum() == pytest.approx(low.refrigerant.bare_tubes, abs=7)
    pyplot.close("all")


def test_the_charge_curve_passes_through_the_rating_and_marks_the_knee():
    low = rated(charge="88 %")
    lines = {line.get_label(): line.get_xydata() for line in hx.plots.charge_curve(low).lines}
    assert np.interp(low.charge_kg, *lines["approach"].T) == pytest.approx(low.evaporator.approach_K, abs=1e-3)
    assert (lines["knee"][0, 0], lines["advised"][0, 0]) == pytest.approx(np.array([1, 1.05]) * rated().charge_kg)
    pyplot.close("all")
