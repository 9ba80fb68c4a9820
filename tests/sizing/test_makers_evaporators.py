"""A pool in place of a pump, segments, stock bundles and one length for both vessels."""

import math

import numpy as np
import pytest
from cases import chiller, codes, condenser, evaporator, example
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.sizing.size import choose

SEGMENT = {"shape": "segment", "tube_count": 300, "shell_diameter": 0.8, "passes": 2, "length": 4}
NO_PUMP = {"refrigerant__recirculation_ratio": 1, "bundle__passes": 2, "tube__type": "turbo-b"}


@pytest.fixture(scope="module")
def no_pump():
    return hx.size(example("no-pump-chiller"))


@pytest.mark.parametrize("shape", ["rectangular", "round", "segment"])
def test_auto_floods_the_fewest_rows_that_keep_the_film_wet(shape):
    design = hx.size(example("evaporator", **NO_PUMP, bundle__shape=shape, bundle__flooded_rows="auto"))
    rows = design.geometry.flooded_rows
    assert design.spec.bundle.flooded_rows == rows
    assert all(limit.met for limit in design.limits)
    assert design.refrigerant.wetting_margin >= 0.1
    assert hx.rate(design.spec.with_values({"bundle.flooded_rows": rows - 1})).refrigerant.wetting_margin < 0.1


@pytest.mark.parametrize(
    ("tube", "fluid", "rows", "passes"), [("smooth", "R134a", 120, 8), ("low-fin", "R1233zd(E)", 72, 4)]
)
def test_auto_does_not_go_past_the_depth_at_which_a_pool_wets_the_film_most(tube, fluid, rows, passes):
    spec = hx.load_spec(
        {
            "kind": "evaporator",
            "duty": "200 tons",
            "refrigerant": {"fluid": fluid, "approach": "3 F"},
            "water": {"inlet_temperature": "54 F", "outlet_temperature": "44 F"},
            "tube": {"type": tube, "inside": "ribbed"},
            "bundle": {"rows": rows, "columns": 6, "passes": passes, "flooded_rows": "auto"},
            "limits": {"max_length": 8, "max_pressure_drop": "500 kPa", "min_water_velocity": 0.5},
        }
    )
    design = hx.size(spec)
    assert all(limit.met for limit in design.limits)
    # A row fewer, at the length that it then needs.
    fewer = design.spec.with_values({"bundle.flooded_rows": design.geometry.flooded_rows - 1})
    length = design.geometry.length_m / (1 + hx.rate(fewer).overdesign)
    assert hx.rate(fewer.with_values({"bundle.length": length})).refrigerant.wetting_margin < 0.1


def test_auto_with_no_feed_has_no_pump_and_with_ample_feed_has_no_pool():
    spec = example("evaporator", bundle__flooded_rows="auto", bundle__passes=2)
    assert hx.size(spec).refrigerant.recirculation_ratio == pytest.approx(1, abs=2e-3)
    assert hx.size(spec.with_values({"refrigerant.recirculation_ratio": 4})).geometry.flooded_rows == 0
    with pytest.raises(hx.InputError, match=r"flooded_rows: is needed to rate"):
        hx.rate(evaporator(bundle__flooded_rows="auto"))


def test_more_flooded_rows_are_a_way_out():
    built = {"bundle__flooded_rows": 1, "bundle__rows": 15, "bundle__columns": 12, "limits__max_length": 6}
    spec = example("evaporator", **NO_PUMP, **built)
    with pytest.raises(hx.NoDesignError) as raised:
        hx.size(spec)
    (way,) = (way for way in raised.value.ways_out if way.key == "bundle.flooded_rows")
    assert hx.size(spec.with_values({way.key: way.value})).refrigerant.wetting_margin >= 0.1
    with pytest.raises(hx.NoDesignError):
        choose(spec.with_values({way.key: way.value - 1}), with_ways_out=False)


def test_a_segment_holds_much_less_than_a_rectangle(no_pump):
    rectangle = hx.size(example("no-pump-chiller", evaporator__bundle__shape="rectangular")).evaporator
    segment = no_pump.evaporator
    assert segment.vessel.charge_kg <= 0.65 * rectangle.vessel.charge_kg
    assert segment.geometry.area_m2 == pytest.approx(rectangle.geometry.area_m2, rel=0.02)
    assert segment.refrigerant.wetting_margin >= 0.1
    assert segment.geometry.length_m == no_pump.condenser.geometry.length_m
    assert not {"vapour-space", "vapour-velocity"} & codes(segment)


def test_a_saved_segment_rates_the_same(no_pump, tmp_path):
    no_pump.spec.save(tmp_path / "built.yaml", "ip")
    again = hx.rate(hx.load_spec(tmp_path / "built.yaml"))
    assert (again.cop, again.charge_kg) == pytest.approx((no_pump.cop, no_pump.charge_kg), rel=1e-5)


def test_part_load_says_where_the_film_starts_to_dry(no_pump):
    study = hx.part_load(no_pump.spec)
    onset = study.dryout_starts["follows"]
    over, under = hx.part_load(no_pump.spec, [onset + 0.015, onset - 0.015]).points
    assert over.dryout_fraction == 0 < under.dryout_fraction
    assert any(f"{100 * onset:.3g} % load" in each.message for each in study.warnings)


def test_the_pool_fills_the_shell_and_only_the_film_is_fed():
    result = hx.rate(evaporator(bundle=SEGMENT | {"flooded_rows": 6, "columns": 15}))
    sheet, pitch = result._drawing.sheet, result.geometry.pitch_m
    in_pool = sheet.row > result.geometry.rows - 6
    assert sheet.y.min() == pytest.approx(-0.4 + 0.010 + 0.01905 / 2)
    # No further tube would fit beside any row of the pool.
    for height in np.unique(sheet.y[in_pool].round(9)):
        beside = sheet.x[np.isclose(sheet.y, height)].max() + math.sqrt(3) * pitch
        assert math.hypot(beside, height) > 0.4 - 0.010 - 0.01905 / 2
    assert len(np.unique(sheet.x[~in_pool].round(9))) == result.geometry.film_columns == 15
    viscosity = PropsSI("V", "T", 277.15, "Q", 0, "R134a")
    assert result.rows[0].film_reynolds == pytest.approx(4 * 12 / (2 * 4 * 15) / viscosity, rel=1e-3)
    assert sheet.room[0] == pytest.approx(14 * math.sqrt(0.75) * pitch + 0.01905)


def test_a_film_is_no_wider_than_its_pool():
    result = hx.rate(evaporator(bundle=SEGMENT | {"flooded_rows": 2, "columns": 40}))
    sheet = result._drawing.sheet
    in_pool = sheet.row > result.geometry.rows - 2
    assert np.abs(sheet.x[~in_pool]).max() <= np.abs(sheet.x[in_pool]).max()


def test_a_flooded_segments_charge_and_static_head_by_hand():
    result = hx.rate(evaporator(bundle=SEGMENT | {"flooded_rows": "all"}))
    sheet, pitch, tube = result._drawing.sheet, result.geometry.pitch_m, math.pi / 4 * 0.01905**2
    density, depth = PropsSI("D", "T", 277.15, "Q", 0, "R134a"), sheet.y.max() + pitch / 2 + 0.4
    under = 0.4**2 * math.acos(1 - depth / 0.4) - (0.4 - depth) * math.sqrt(depth * (0.8 - depth))
    liquid = under - 300 * tube - 0.3 * 300 * (math.sqrt(0.75) * pitch**2 - tube)
    assert result.vessel.charge_parts_kg["pool"] == pytest.approx(liquid * 4 * density, rel=1e-3)
    pressure = PropsSI("P", "T", 277.15, "Q", 0, "R134a") + 0.7 * density * 9.81 * (np.ptp(sheet.y) + pitch / 2)
    # The solver takes a row's two levels at one depth.
    rise = PropsSI("T", "P", pressure, "Q", 0, "R134a") - 277.15
    assert result.refrigerant.static_rise_K == pytest.approx(rise, rel=0.05)


def test_a_flooded_segments_surface_keeps_souders_and_browns_limit():
    changes = {"bundle__shape": "segment", "bundle__flooded_rows": "all", "refrigerant__fluid": "R1233zd(E)"}
    design = hx.size(example("evaporator", **NO_PUMP, **changes, refrigerant__saturation_temperature="4 C"))
    sheet, fluid = design._drawing.sheet, hx.saturation("R1233zd(E)", 277.15)
    surface = 2 * math.sqrt(sheet.diameter**2 / 4 - sheet.level**2) * design.geometry.length_m
    limit = 0.06 * math.sqrt(fluid.liquid_density / fluid.vapour_density - 1)
    assert 0.7 * limit < design.refrigerant.total_flow_kg_s / (fluid.vapour_density * surface) <= limit


@pytest.mark.parametrize(
    ("make", "bundle", "said"),
    [
        (condenser, SEGMENT, "only an evaporator"),
        (evaporator, SEGMENT, "flooded_rows: is needed by a segment"),
        (evaporator, SEGMENT | {"flooded_rows": 5, "rows": 20}, "rows: of a segment"),
        (evaporator, SEGMENT | {"flooded_rows": "all", "columns": 20}, "has none"),
        (evaporator, SEGMENT | {"flooded_rows": 5, "shell_diameter": None}, "shell_diameter: is needed to rate"),
        (evaporator, SEGMENT | {"flooded_rows": 5, "shell_diameter": 0.3}, "holds only"),
    ],
)
def test_a_segment_that_cannot_be_is_refused(make, bundle, said):
    with pytest.raises(hx.InputError, match=said):
        hx.rate(make(bundle=bundle))


STOCK = [
    {"name": "small", "rows": 10, "columns": 10, "passes": 2, "length": "10 ft"},
    {"name": "large", "rows": 20, "columns": 14, "passes": 2, "length": "13 ft"},
    {"rows": 18, "columns": 12, "passes": 2, "length": "13 ft"},
]


def test_the_least_stock_bundle_is_chosen_and_the_others_are_explained(tmp_path):
    design = hx.size(example("evaporator", limits__stock_bundles=STOCK))
    small, large, third = design.sizing.stock_bundles
    assert (design.geometry.tube_count, third.name, third.chosen) == (216, "bundle 3", True)
    assert (small.meets_limits, large.meets_limits, large.chosen) == (False, True, False)
    assert "water velocity" in small.reason
    assert f"{100 * (280 / 216 - 1):.1f} % more area" in large.reason
    design.spec.save(tmp_path / "built.yaml", "ip")
    assert (tmp_path / "built.yaml").read_text().count("13 ft") == 3
    assert hx.size(hx.load_spec(tmp_path / "built.yaml")).geometry.tube_count == 216


def test_a_stock_bundle_with_a_smaller_shell_is_worth_two_per_cent_of_area():
    def verdicts(length):
        stock = [{"shell_diameter": 0.9, "length": 4}, {"shell_diameter": 0.8, "length": length}]
        bundle = {"rows": 18, "columns": 12, "passes": 2}
        return hx.size(
            example("evaporator", bundle=bundle, vessel={}, limits__stock_bundles=stock)
        ).sizing.stock_bundles

    wide, narrow = verdicts(4.06)
    assert (narrow.chosen, narrow.reason) == (True, "chosen.")
    assert "less area, but has a larger shell" in wide.reason
    assert verdicts(4.1)[0].chosen


def test_the_keys_that_a_stock_bundle_leaves_free_are_named_with_their_values():
    stock = [{"tube_count": 220, "shell_diameter": 0.7, "length": 4}]
    bundle = {"bundle__shape": "segment", "bundle__flooded_rows": "auto"}
    design = hx.size(example("evaporator", **NO_PUMP, **bundle, limits__stock_bundles=stock))
    built = design.spec.bundle
    said = f"sizing chose flooded_rows: {built.flooded_rows}, columns: {built.columns}. "
    assert said in design.sizing.stock_bundles[0].reason


def test_with_no_stock_bundle_each_is_explained_and_a_slip_is_located():
    with pytest.raises(hx.NoDesignError, match=r"small: .*velocity.*\n  large: .*bundle\.passes") as raised:
        hx.size(example("evaporator", limits__stock_bundles=[STOCK[0], STOCK[1] | {"passes": 4}], bundle__passes=2))
    assert raised.value.nearest.geometry.tube_count == 100
    with pytest.raises(hx.InputError, match=r"stock_bundles\.0\.lenght: unknown key.*'length'"):
        example("evaporator", limits__stock_bundles=[{"lenght": 3}])


def test_one_length_comes_from_what_both_vessels_may_have():
    free = {f"{side}__bundle": {"passes": 2} for side in ("evaporator", "condenser")}
    free |= {f"{side}__refrigerant__approach": 1.5 for side in ("evaporator", "condenser")}
    spec = chiller(**free, same_length=True, evaporator__limits__stock_lengths=[2.5, 3.5])
    result = hx.size(spec.with_values({"condenser.limits.stock_lengths": [3, 3.5]}))
    assert result.evaporator.geometry.length_m == result.condenser.geometry.length_m == 3.5
    with pytest.raises(hx.InputError, match="same_length"):
        hx.size(spec.with_values({"condenser.limits.stock_lengths": [3.2]}))


def test_a_hot_discharge_is_said():
    hot = {"condenser__water": {"inlet_temperature": "50 C", "outlet_temperature": "55 C"}}
    assert "hot-discharge" in codes(hx.rate(chiller(refrigerant__fluid="ammonia", **hot)))
    assert "hot-discharge" not in codes(hx.rate(chiller(**hot)))


def test_a_segment_of_a_few_tubes_has_a_pool_too():
    bundle = {"bundle__shape": "segment", "bundle__flooded_rows": "auto"}
    design = hx.size(example("evaporator", **NO_PUMP, **bundle, duty="20 kW", limits__min_water_velocity=0.5))
    assert 0 < design.geometry.flooded_rows < design.geometry.rows
