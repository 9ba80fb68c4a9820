"""Specs as people type and save them, and what is said when they are wrong."""

import json
import re

import pytest
from cases import EXAMPLES, evaporator, example

import hxdesign as hx

CLEAN = (EXAMPLES / "evaporator.yaml").read_text().replace("vessel:\n  shell: standard\n", "")


def load(tmp_path, content):
    path = tmp_path / "spec.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return hx.load_spec(path)


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.replace("degC", "°C").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "tabs": CLEAN.replace("  ", "\t").replace(": ", ":\t"),
    "one tab among spaces": CLEAN.replace("  fluid", "\tfluid"),
    "pasted with its fence": f"```yaml\n{CLEAN}```\n",
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0"),
    "upper case": re.sub(r"(?m)^(?!name).*", lambda line: line[0].upper(), CLEAN),
    "words in keys": CLEAN.replace("inlet_temperature", "Inlet temperature"),
    "document marks": f"---\n{CLEAN}...\n",
}


@pytest.mark.parametrize("how", SAVED)
def test_a_spec_saved_another_way_is_the_same_spec(tmp_path, how):
    spec = load(tmp_path, SAVED[how])
    assert spec.with_values({"refrigerant.fluid": spec.refrigerant.fluid.replace("A", "a")}) == example(
        "evaporator", vessel=None
    )


def test_a_section_with_nothing_under_it_still_counts(tmp_path):
    assert load(tmp_path, CLEAN + "bundle:\n  # rows: 4\n") == example("evaporator", vessel=None)
    assert load(tmp_path, CLEAN.replace("thermal-spray", "1eht") + "tube_in_tube:\n").tube_in_tube is not None


def test_json_in_place_of_yaml(tmp_path):
    assert load(tmp_path, json.dumps(example("evaporator", vessel=None).to_dict(), separators=(",", ":"))) == example(
        "evaporator", vessel=None
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("7 degC", "4 degC", r":10: water\.outlet_temperature: .*beyond the saturation temperature"),
        ("7 degC", "-2 degC", r":10: .*would freeze"),
        ("7 degC", "14 degC", r":10: .*an evaporator cools"),
        ("5 degC", "120 degC", r":6: .*above the critical temperature"),
        ("  inside: ribbed", "  inner_diameter: 20 mm", r":13: tube\.inner_diameter: the bore"),
        ("R134a", "R134b", r":5: refrigerant\.fluid: unknown fluid .*use one of R134a"),
        ("inlet_quality", "inlet_qualty", r":7: .*unknown key.*the nearest is 'inlet_quality'"),
        ("  inside: ribbed", "  passes: 2", r":13: .*belongs at 'bundle\.passes'"),
        ("thermal-spray", "termal-spray", r":12: .*the nearest is 'thermal-spray'"),
        ("duty: 800 kW", "duty: 800", r":3: duty: 800 has no unit.*'800 kW'"),
        ("5 degC", "0", r":6: .*has no unit"),
        ("duty: 800 kW", "duty: 800 kg", r":3: .*'kg' is not a unit of power"),
        ("duty: 800 kW", "duty: 1,200 kW", r":3: .*ambiguous"),
        ("duty: 800 kW", "duty: .nan", r":3: .*not a finite number"),
        ("duty: 800 kW", "duty: 1e999 kW", r":3: .*not a finite number"),
        ("duty: 800 kW", "duty: 800 kW\nDuty: 900 kW", r":4: duty: is given twice \(also on line 3\)"),
        ("20 %", "", r":7: .*has no value"),
        ("20 %", "20", r":7: .*write '20 %'"),
        ("water:", "water:\n  flow: 60 kg/s", r"contradicts the duty"),
        ("water:", "water:\n  fluid: ethylene-glycol", r"water\.concentration: is needed"),
        ("  inlet_quality: 20 %", "  superheat: 5 K", r":7: .*does not apply to an evaporator"),
        ("  inlet_quality: 20 %", "  feed_flow: 1 kg/s", r":7: .*less than the 4\.108 kg/s"),
        ("  type: thermal-spray", "  file: gone.yaml", r":12: tube\.file: .*cannot be read"),
        ("kind: evaporator\n", "", r":1: kind: is missing"),
        ("  fluid: R134a", " - fluid: R134a", r":6: is not valid YAML"),
        ("name: 800", "name: !!python/object/apply:os.getcwd []\n#", r":1: the tag .* is not allowed"),
        ("limits:", "model: {slices: 100000}\nlimits:", r":14: .*from 1 to 200"),
        ("limits:", "bundle: {rows: 1e6}\nlimits:", r":14: .*from 1 to 300"),
        ("800 kW\nrefrigerant", "8 " + "W*" * 45 + "W\nrefrigerant", r":3: .*limited to 60 characters"),
    ],
)
def test_bad_input_exits_2_with_its_place_cause_and_fix(tmp_path, cli, old, new, message):
    assert old in CLEAN
    (tmp_path / "spec.yaml").write_text(CLEAN.replace(old, new))
    outcome = cli("size", tmp_path / "spec.yaml", "--json")
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search(rf"spec\.yaml.*{message}", outcome.err), outcome.err
    assert outcome.err.count("error:") == outcome.err.count("Fix:") == 1


def test_all_of_a_files_errors_come_at_once(tmp_path):
    text = (
        CLEAN.replace("R134a", "R9999").replace("4.2 m", "4.2").replace("7 degC", "-3 degC").replace("inside", "insid")
    )
    with pytest.raises(hx.InputError) as raised:
        load(tmp_path, text)
    assert [problem.line for problem in raised.value.problems] == [5, 10, 13, 15]


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 10)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BOMB, "aliases"),
        ("a: " + "[" * 5000, "nested deeper"),
        ("#" * 1_000_001, "limit of 1 MB"),
        ("", "is empty"),
        (b"\x89PNG\0\x01\x02\x81", "not text"),
    ],
    ids=["aliases", "nesting", "size", "empty", "binary"],
)
def test_files_past_the_limits_are_refused(tmp_path, content, message):
    with pytest.raises(hx.InputError, match=message):
        load(tmp_path, content)


def test_from_python_a_bare_number_is_si_and_a_pint_quantity_works():
    import pint

    assert evaporator(bundle__length=3.048) == evaporator(bundle__length="10 ft")
    assert evaporator(water__inlet_temperature=pint.Quantity(14, "degC")).water.inlet_temperature == 287.15
    with pytest.raises(hx.InputError, match="a bare number is in m"):
        evaporator(tube__outer_diameter=19)


def test_a_spec_survives_pydantics_own_round_trip():
    spec = example("condenser", tube__price="$3/ft")
    assert hx.Spec.model_validate(spec.model_dump()) == spec


def test_rate_and_size_say_what_they_lack(cli):
    assert re.search(r"bundle\.rows: is needed to rate", cli("rate", EXAMPLES / "evaporator.yaml").err)
    assert re.search(r"duty: is needed to size", cli("size", EXAMPLES / "built-evaporator.yaml").err)
