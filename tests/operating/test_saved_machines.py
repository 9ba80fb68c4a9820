"""A value that is changed in a saved machine's file means what `--set` means, and every study agrees on it."""

import json
from functools import cache

import pytest
from cases import ROOT, chiller, codes, condenser, evaporator
from hypothesis import example, given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import hxdesign as hx
from hxdesign.studies.rows import set_on_machine

SAVED = ROOT / "tests" / "saved"
SIDES = ("evaporator", "condenser")
STATED = {"type": "centrifugal", "cop": "0.62 kW/ton", "iplv": "0.5 kW/ton"}
CHILLERS_EDITS = {
    "capacity": ["150 kW", "max"],
    "standard": ["550/590"],
    "refrigerant.fluid": ["R513A"],
    "compressor.type": ["screw", "centrifugal-vsd"],
    "compressor.cop": ["0.66 kW/ton"],
    "compressor.iplv": ["0.46 kW/ton", None],
    "compressor.fixed_loss": [0.2],
    "compressor.least_lift": ["16 K"],
    "compressor.economiser": [True],
    "evaporator.bundle.columns": [6, 14],
    "evaporator.bundle.length": ["3 m", "5.5 m"],
    "evaporator.tube.type": ["thermal-spray"],
    "evaporator.water.inlet_temperature": ["14 degC"],
    "evaporator.water.outlet_temperature": ["5 degC", "13 degC"],
    "evaporator.water.flow": ["10 kg/s", None],
    "evaporator.vessel.distributor_height": ["200 mm"],
    "condenser.bundle.rows": [5, 12],
    "condenser.tube.type": ["turbo-c"],
    "condenser.water.inlet_temperature": ["22 degC"],
    "condenser.water.outlet_temperature": ["37 degC"],
    "condenser.water.flow": ["200 gpm"],
    "condenser.water.fouling": ["0.1 m2K/kW"],
}
VESSELS_EDITS = {
    "duty": ["80 kW", "180 kW"],
    "refrigerant.fluid": ["R513A"],
    "water.inlet_temperature": ["24 degC"],
    "bundle.rows": [8, 14],
    "bundle.length": ["3 m", "5.5 m"],
    "tube.type": ["turbo-c"],
}


@cache
def a_chiller():
    return hx.machine(chiller(compressor=STATED, evaporator__vessel={}, condenser__vessel={}, economics=None))


@cache
def a_condenser():
    small = {"bundle__rows": 10, "bundle__columns": 10, "water__flow": 18, "model__slices": 2}
    return hx.machine(condenser(**small, duty="150 kW", refrigerant__saturation_temperature=None, vessel={}))


def edits_of(choices):
    keys = st.lists(st.sampled_from(sorted(choices)), min_size=1, max_size=3, unique=True)
    return keys.flatmap(lambda chosen: st.fixed_dictionaries({key: st.sampled_from(choices[key]) for key in chosen}))


def edited_by_hand(path, edits, folder):
    """A copy of the file with nothing changed but these values. None deletes a line."""
    yaml = YAML()
    data = yaml.load(path)
    for key, value in edits.items():
        *sections, last = key.split(".")
        place = data
        for section in sections:
            place = place[section]
        if value is None:
            del place[last]
        else:
            place[last] = value
    yaml.dump(data, copy := folder / "edited.yaml")
    return hx.load_spec(copy)


def figures(result):
    """What a user reads off a result: its numbers, and its hardware and warnings."""
    vessels = [result.evaporator, result.condenser] if result.kind == "chiller" else [result]
    numbers = [result.power_W, result.capacity_W, result.max_capacity_W] if result.kind == "chiller" else []
    # Only a setting knows which tube a price was typed for.
    hardware = [codes(result) - {"kept-from-old-tube"}]
    for design in vessels:
        numbers += [design.duty_W, design.approach_K, design.water.flow_kg_s, design.water.outlet_temperature_K]
        vessel = design.vessel
        bores = [round(nozzle.diameter_m, 4) for nozzle in vessel.nozzles]
        hardware.append((round(vessel.shell_inner_diameter_m, 4), vessel.supports, bores))
    return numbers, hardware


def assert_same(first, second, within=1e-5):
    assert figures(first)[0] == pytest.approx(figures(second)[0], rel=within)
    assert figures(first)[1] == figures(second)[1]


def is_sound(edits):
    """All three of a water's numbers cannot be changed at once, and with a flow deleted its two temperatures hold."""
    changed = [
        [edits[key] for key in edits if key.startswith(f"{side}.water.") and "fouling" not in key] for side in SIDES
    ]
    return all(len(values) < 3 and (None not in values or len(values) == 1) for values in changed)


@settings(max_examples=3 * settings().max_examples)
@given(edits_of(CHILLERS_EDITS).filter(is_sound), st.sampled_from(["si", "ip"]))
@example(edits={"evaporator.tube.type": "thermal-spray"}, units="si")
def test_an_edit_of_a_chillers_file_is_a_setting_and_every_study_agrees(tmp_path_factory, edits, units):
    folder = tmp_path_factory.mktemp("machine")
    a_chiller().save(saved := folder / "saved.yaml", units)
    by_hand = edited_by_hand(saved, edits, folder)
    try:
        rated = hx.rate(set_on_machine(saved, edits))
    except hx.HxError as error:
        with pytest.raises(type(error)):
            hx.rate(by_hand)
        return
    assert_same(hx.rate(by_hand), rated)
    swept = hx.sweep(hx.load_spec(saved), [{key: "null" if value is None else value for key, value in edits.items()}])
    own = hx.compare(by_hand, [rated.condenser.tube.name], vessel="condenser").options[0]
    (loaded,) = hx.part_load(by_hand, [1]).points
    assert [swept["power_W"][0], loaded.power_W, own.result.power_W] == pytest.approx([rated.power_W] * 3, rel=1e-4)
    # The sweep and the rating were given settings, and the part load was given the edited file.
    assert set(swept["warnings"][0].split(", ")) == codes(rated)
    assert set(loaded.warnings) == codes(rated) - {"kept-from-old-tube"}


@settings(max_examples=2 * settings().max_examples)
@given(edits_of(VESSELS_EDITS))
def test_an_edit_of_a_vessels_file_is_a_setting_and_a_sweep_agrees(tmp_path_factory, edits):
    folder = tmp_path_factory.mktemp("vessel")
    a_condenser().save(saved := folder / "saved.yaml", "ip")
    rated = hx.rate(set_on_machine(saved, edits))
    assert_same(hx.rate(edited_by_hand(saved, edits, folder)), rated)
    swept = hx.sweep(hx.load_spec(saved), [edits]).iloc[0]
    assert (swept["approach_K"], swept["vessel_mass_kg"]) == pytest.approx((rated.approach_K, rated.vessel.mass_kg))


@pytest.mark.parametrize("edits", [{"compressor.type": "screw"}, {"compressor.cop": "0.68 kW/ton"}])
def test_a_stated_iplv_is_still_met_after_an_edit_of_the_compressor(edits, tmp_path):
    a_chiller().save(saved := tmp_path / "saved.yaml")
    assert hx.part_load(edited_by_hand(saved, edits, tmp_path)).iplv_kw_per_ton == pytest.approx(0.5, rel=1e-3)


def test_an_economiser_that_is_added_by_hand_keeps_the_stated_cop_and_capacity(tmp_path):
    a_chiller().save(saved := tmp_path / "saved.yaml")
    result = hx.rate(edited_by_hand(saved, {"compressor.economiser": True}, tmp_path))
    assert (result.kw_per_ton, result.max_capacity_W) == pytest.approx((0.62, 250e3), rel=1e-4)


def test_a_better_tube_raises_a_stated_iplv_even_if_the_losses_are_scaled_again():
    retubed = a_chiller().with_values({"condenser.tube.outside_factor": 3})
    gain = hx.part_load(retubed).iplv / hx.part_load(a_chiller()).iplv
    assert gain > 1.005
    # With no record the scale is checked and kept. From nothing, it is found to within half of the gain.
    for lost, within in (({"scaled_for": None}, 1e-9), ({"scaled_for": None, "loss_scale": None}, (gain - 1) / 2)):
        rescaled = retubed.with_values({f"compressor.design.{key}": value for key, value in lost.items()})
        assert hx.part_load(rescaled).iplv / hx.part_load(a_chiller()).iplv == pytest.approx(gain, abs=within)


def test_a_shell_that_is_set_by_hand_is_kept_or_refused_if_the_tubes_do_not_fit(tmp_path):
    a_chiller().save(saved := tmp_path / "saved.yaml")
    wide = hx.rate(edited_by_hand(saved, {"evaporator.vessel.built.shell": "900 mm"}, tmp_path))
    assert wide.evaporator.vessel.shell_inner_diameter_m == 0.9
    with pytest.raises(hx.InputError, match=r"edited.yaml:\d+: evaporator.vessel.built: .* remove this section"):
        hx.rate(edited_by_hand(saved, {"evaporator.vessel.built.shell": "100 mm"}, tmp_path))


def test_a_tube_that_is_changed_in_its_own_file_gets_its_own_shell(tmp_path):
    hx.load_tube("smooth").save(tube := tmp_path / "tube.yaml")
    built = hx.machine(evaporator(tube={"file": tube}, vessel={}))
    tube.write_text(tube.read_text().replace("outer_diameter: 19.05 mm", "outer_diameter: 25.4 mm"))
    assert hx.rate(built).vessel.shell_inner_diameter_m > built.vessel.built.shell


@pytest.mark.parametrize(
    ("file", "edits"),
    [
        ("chiller", {"compressor.type": "centrifugal"}),
        ("chiller", {"compressor.cop": "0.6 kW/ton"}),
        ("chiller", {"compressor.economiser": True}),
        ("chiller", {"condenser.bundle.tube_count": 330}),
        ("chiller", {"condenser.water.fouling": "0.1 m2K/kW"}),
        ("economised-chiller", {"compressor.economiser": False}),
        ("economised-chiller", {"evaporator.bundle.columns": 20}),
    ],
)
def test_an_edit_of_a_chiller_saved_by_0_3_is_a_setting_too(file, edits, tmp_path):
    saved = SAVED / f"{file}-0.3.0.yaml"
    edits = edits | {"economics": None}
    assert_same(hx.rate(edited_by_hand(saved, edits, tmp_path)), hx.rate(set_on_machine(saved, edits)), within=1e-4)


def test_a_tube_typed_over_that_of_a_file_of_0_3_leaves_its_iplv_to_an_estimate(tmp_path):
    # The losses must be scaled anew for the speed loss, and the tube that the IPLV was stated of is gone from
    # the file. The manual allows that estimate 0.1 % of the power.
    saved = SAVED / "chiller-0.3.0.yaml"
    edits = {"condenser.tube.type": "low-fin", "capacity": "250 tons", "economics": None}
    assert_same(hx.rate(edited_by_hand(saved, edits, tmp_path)), hx.rate(set_on_machine(saved, edits)), within=1e-3)


def test_another_fluid_typed_into_a_file_of_0_3_differs_only_by_the_designs_vapour_losses(tmp_path):
    """Such a file no longer says what its compressor was made for, so its head cannot be given those losses."""
    saved, edits = SAVED / "economised-chiller-0.3.0.yaml", {"refrigerant.fluid": "R513A", "economics": None}
    by_hand, as_set = hx.rate(edited_by_hand(saved, edits, tmp_path)), hx.rate(set_on_machine(saved, edits))
    losses = (as_set.cycle.suction_loss_K + as_set.cycle.discharge_loss_K) / as_set.spec.compressor.design.lift
    assert by_hand.power_W == pytest.approx(as_set.power_W, rel=losses)
    assert by_hand.evaporator.vessel.shell_inner_diameter_m == as_set.evaporator.vessel.shell_inner_diameter_m


@pytest.mark.parametrize(
    "edits",
    [
        {},
        {"compressor.cop": "0.6 kW/ton"},
        {"evaporator.water.fouling": "0.1 m2K/kW"},
        {"evaporator.bundle.length": "16 ft"},
    ],
)
def test_a_shell_that_was_set_by_hand_in_a_file_of_0_3_is_kept(edits, tmp_path):
    spec = edited_by_hand(SAVED / "chiller-0.3.0.yaml", {"condenser.vessel.built.supports": 7} | edits, tmp_path)
    assert hx.machine(spec).condenser.vessel.built.supports == 7


@pytest.mark.parametrize("other", [{"refrigerant.fluid": "R513A"}, {"compressor.suction_superheat": "5 K"}])
def test_an_economiser_that_is_set_on_a_file_of_0_3_keeps_its_cop_whatever_is_set_with_it(other):
    settings = {"compressor.economiser": True, "compressor.iplv": None, "economics": None} | other
    result = hx.rate(hx.load_spec(SAVED / "chiller-0.3.0.yaml", settings))
    assert result.kw_per_ton == pytest.approx(0.57, rel=1e-4)


def test_a_lone_vessel_of_0_3_keeps_its_shell_until_its_bundle_changes(tmp_path):
    saved = SAVED / "condenser-0.3.0.yaml"
    half = hx.rate(edited_by_hand(saved, {"duty": "400 kW"}, tmp_path))
    larger = hx.rate(edited_by_hand(saved, {"bundle.tube_count": 300}, tmp_path))
    smaller = hx.rate(hx.load_spec(saved, {"bundle.tube_count": 120}))
    shells = [each.vessel.shell_inner_diameter_m for each in (smaller, half, larger)]
    assert shells[0] < shells[1] == pytest.approx(0.48894)
    assert shells[2] > 0.5


def test_a_sized_chiller_states_both_temperatures_of_each_water_and_still_holds_its_flows(cli, tmp_path):
    free = {
        f"{side}__{key}": value for side in SIDES for key, value in (("bundle", None), ("refrigerant__approach", 2))
    }
    chiller(**free).save(tmp_path / "spec.yaml")
    sized = json.loads(cli("size", tmp_path / "spec.yaml", "--json").out)
    spec = hx.load_spec(sized["spec"])
    waters = [
        (getattr(spec, side).water.inlet_temperature, getattr(spec, side).water.outlet_temperature) for side in SIDES
    ]
    assert waters == [pytest.approx((285.15, 280.15)), pytest.approx((303.15, 308.15))]
    half = hx.rate(spec.with_values({"capacity": "125 kW"}))
    assert half.evaporator.water.flow_kg_s == pytest.approx(sized["evaporator"]["water"]["flow_kg_s"])
    assert half.evaporator.water.inlet_temperature_K == pytest.approx(282.65, abs=0.01)
    # Setting the entering water frees the flow, even where it is set to what it was.
    varied = hx.rate(spec.with_values({"capacity": "125 kW", "evaporator.water.inlet_temperature": "12 degC"}))
    assert varied.evaporator.water.flow_kg_s == pytest.approx(half.evaporator.water.flow_kg_s / 2)


def test_a_machine_with_a_new_compressor_section_is_a_new_design():
    again = hx.rate(a_chiller().with_values({"compressor": {"efficiency": "60 %"}}))
    assert again.cycle.efficiency == 0.6
    assert again.condenser.water.flow_kg_s == pytest.approx(a_chiller().condenser.water.flow)
