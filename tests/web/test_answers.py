"""An answer, its downloads and its commands all belong to one state."""

import base64
from pathlib import Path

import pytest
from cases import EXAMPLES
from hypothesis import example, given
from hypothesis import strategies as st
from workbench import missing_rows, report_rows, rows_by_commands, rows_of, split_by_bash, split_by_cmd

import hxdesign as hx
from hxdesign.cli.reference import starter
from hxdesign.web.form import edited
from hxdesign.web.shells import for_bash, for_cmd

TEXTS = {path.stem: path.read_text("utf-8") for path in EXAMPLES.glob("*.yaml")}
TUBE = starter("tube")
BETTER_TUBE = TUBE.replace("sieder_tate: 0.068", "sieder_tate: 0.09")
WITH_A_FILE = edited(TEXTS["built-condenser"], "", {"tube.file": "tubes/mine.yaml", "tube.inside": ""})


@given(st.lists(st.text(" \"'\\$%!&|<>^`#*;=a°é-", max_size=8) | st.just("%PATH%"), min_size=1, max_size=3))
@example(['3/4" & more', "$11/m", "a\\", "100 %PATH% \\%TEMP%"])
def test_bash_and_cmd_split_a_command_into_the_words_that_were_meant(words):
    commands = [["hxdesign", *words], ["hxdesign", "rate"]]
    assert split_by_bash(for_bash(commands)) == split_by_cmd(for_cmd(commands)) == [words, ["rate"]]


def test_the_usual_command_is_the_same_in_both():
    commands = [["hxdesign", "rate", "my chiller.yaml", "--set", "charge=90 %", "--set", "water.flow=3 m³/h"]]
    assert for_bash(commands) == for_cmd(commands)


def follow_the_foot(bench, cli, request):
    """Save what the foot of the page says to, run its command, and check that against the screen."""
    shown = bench.answer(**request)
    for download, path in shown["to_save"].items():
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_bytes(bench.file(download, **request))
    commands = split_by_bash(shown["command"])
    assert split_by_cmd(shown["windows_command"]) == commands
    printed = rows_by_commands(commands, cli)
    if request.get("view") != "pins":
        assert missing_rows(rows_of(shown["lead"]), printed) == []
    return shown, printed


SWEEP = {"key": "water inlet temperature", "values": "80, 90"}


@pytest.mark.parametrize(
    ("example", "changes", "request_", "needs_saving"),
    [
        ("condenser", {"duty": "700 kW", "name": 'The 3/4" one, $5'}, {"prices": {"turbo-c-2": "$9/m"}}, False),
        ("condenser", {"limits.max_length": ""}, {"view": "run", "conditions": {"duty": "50 %"}}, False),
        ("condenser", {"tube.type": "low-fin"}, {"view": "sweep", "options": SWEEP}, False),
        ("built-condenser", {"bundle.length": "3.3 m"}, {"view": "part-load"}, False),
        ("built-chiller", {"capacity": "200 kW"}, {"view": "run", "conditions": {"capacity": "75 %"}}, True),
        ("built-hybrid", {}, {"view": "run", "conditions": {"charge": "90 %"}}, False),
        (
            "built-condenser",
            {},
            {
                "view": "compare",
                "files": {"mine.yaml": TUBE},
                "tubes": {"mine.yaml": "", "smooth": ""},
                "prices": {"smooth": "4 USD/m"},
                "options": {"same_geometry": "yes"},
            },
            True,
        ),
        ("condenser", {}, {"view": "tubes", "tube": "mine.yaml", "files": {"mine.yaml": TUBE}}, True),
    ],
    ids=lambda value: value.get("view", "") if isinstance(value, dict) else None,
)
def test_the_command_gives_the_figures_with_the_unsaved_edits(bench, cli, example, changes, request_, needs_saving):
    Path("my spec.yaml").write_text(TEXTS[example], "utf-8")
    Path("built.yaml").write_text("precious")
    request = {"name": "my spec.yaml", "text": edited(TEXTS[example], "", changes), "units": "ip", **request_}
    shown, _ = follow_the_foot(bench, cli, request)
    assert bool(shown["to_save"]) == needs_saving
    assert (Path("my spec.yaml").read_text("utf-8"), Path("built.yaml").read_text()) == (TEXTS[example], "precious")


def test_a_sweep_holds_the_flow_and_counts_the_nozzles_as_run_does(bench):
    request = {
        "text": TEXTS["evaporator"],
        "view": "sweep",
        "options": {"key": "water inlet temperature", "values": "14"},
    }
    _, swept = rows_of(bench.answer(**request)["lead"])
    run = bench.answer(text=TEXTS["evaporator"], view="run", conditions={"water.inlet_temperature": "14 °C"})
    design = hx.size(hx.load_spec(EXAMPLES / "evaporator.yaml"))
    whole = (design.water.pressure_drop_Pa + design.vessel.nozzle_pressure_drop_Pa) / 1000
    assert float(swept.split()[-2]) == pytest.approx(whole, rel=0.02)
    assert f"Water pressure drop {float(swept.split()[-2]):.1f} kPa" in rows_of(run["lead"])


def test_an_opened_file_stands_for_one_that_the_spec_names_in_a_subfolder(bench, cli):
    assert "no such file" in bench.first(text=WITH_A_FILE)["problems"][0]["text"]
    shown, _ = follow_the_foot(bench, cli, {"text": WITH_A_FILE, "files": {"mine.yaml": TUBE}})
    assert set(shown["to_save"].values()) == {"spec.yaml", "tubes/mine.yaml"}


def test_an_opened_table_serves_as_a_profile(bench):
    table = b"load [%],hours,condenser inlet [degC]\n100,1000,30\n50,3000,20\n"
    text = edited(TEXTS["built-chiller"], "", {"economics.profile": "year.csv", "economics.hours": ""})
    shown = bench.answer(text=text, files={"year.csv": "data:;base64," + base64.b64encode(table).decode()})
    Path("year.csv").write_bytes(table)
    Path("spec.yaml").write_text(text, "utf-8")
    assert missing_rows(rows_of(shown["lead"]), report_rows(hx.rate(hx.load_spec("spec.yaml")), "si")) == []


def test_a_pin_and_a_download_outlast_their_files(bench, cli):
    on_disk = Path("tubes/mine.yaml")
    on_disk.parent.mkdir()
    on_disk.write_text(TUBE, "utf-8")
    first = bench.answer(text=WITH_A_FILE)
    kept = {"text": WITH_A_FILE, "disk": first["disk"], "files": {}}
    opened = {"text": WITH_A_FILE, "files": {"mine.yaml": BETTER_TUBE}, "title": "Deeper ribs"}
    before = bench.answer(text="", view="pins", pins=[kept, opened])["lead"]
    on_disk.write_text(TUBE.replace("0.068", "0.03"), "utf-8")
    assert bench.answer(text=WITH_A_FILE)["lead"] != first["lead"]
    assert missing_rows(rows_of(first["lead"]), rows_of(bench.file("report.html", **kept).decode())) == []
    later = {"name": "A.yaml", "text": TEXTS["evaporator"], "files": {"mine.yaml": ""}, "view": "pins"}
    shown, printed = follow_the_foot(bench, cli, later | {"pins": [kept, opened]})
    assert shown["lead"] == before
    (pinned,) = (row for row in rows_of(before) if row.startswith("Approach"))
    approaches = [row.removeprefix("Approach ") for row in printed if row.startswith("Approach")]
    assert approaches[0] != approaches[-1]
    assert pinned.startswith(f"Approach {approaches[0]} {approaches[-1]}")


def test_a_built_spec_gives_each_vessel_its_own_shell_where_an_alias_shared_one(bench):
    text = TEXTS["built-chiller"].replace(
        "  bundle: {rows: 8, columns: 8,", "  vessel: &v {shell: least}\n  bundle: {rows: 8, columns: 8,"
    )
    text = text.replace("  bundle: {rows: 8, columns: 10,", "  vessel: *v\n  bundle: {rows: 8, columns: 10,")
    Path("own.yaml").write_text(text, "utf-8")
    Path("built.yaml").write_bytes(bench.file("built.yaml", text=text))
    own, built = hx.rate(hx.load_spec("own.yaml")), hx.load_spec("built.yaml")
    shells = [own.evaporator.vessel.shell_inner_diameter_m, own.condenser.vessel.shell_inner_diameter_m]
    assert shells[0] != shells[1]
    assert [built.evaporator.vessel.built.shell, built.condenser.vessel.built.shell] == pytest.approx(shells)


def test_the_sliders_follow_the_spec_and_come_with_a_failure_too(bench):
    text = edited(TEXTS["built-hybrid"], "", {"evaporator.water.fouling": "0.05 m2K/kW"})
    event = bench.first(text=text, view="run", conditions={"charge": "1 %"})
    values = {slider["label"]: slider["value"] for slider in event["sliders"]}
    assert event["problems"][0]["place"].endswith("Charge")
    assert [values[label] for label in ("Evaporator fouling", "Charge", "Fed share")] == ["0.05", "1", "100"]


def test_a_comparison_leads_with_its_verdict_and_offers_its_test_plan(bench):
    request = {
        "text": TEXTS["built-condenser"],
        "view": "compare",
        "tubes": {"smooth": ""},
        "options": {"same_geometry": "y"},
    }
    comparison = hx.compare(hx.load_spec(EXAMPLES / "built-condenser.yaml"), ["smooth"], same_geometry=True)
    assert bench.answer(**request)["lead"].split("</h2>")[0].endswith("Verdict")
    assert bench.file("test-plan.csv", **request).decode() == comparison.test_plan()


def test_a_built_vessel_with_nothing_to_size_for_is_pointed_to_its_own_bundle(bench, cli):
    (problem,) = bench.first(text=TEXTS["built-condenser"], view="compare", tubes={"smooth": ""})["problems"]
    assert "tick “Hold the bundle”" in problem["text"]
    assert "add --same-geometry" in cli("compare", EXAMPLES / "built-condenser.yaml").err


def test_bare_prices_in_a_sweep_all_take_the_unit_of_their_field(bench):
    shown = bench.answer(text=TEXTS["built-condenser"], view="sweep", options={"key": "tube price", "values": "3, 4"})
    assert "2 points rated; 0 failed" in shown["subtitle"]


def test_a_sweep_of_tubes_gives_none_the_price_of_another_and_its_command_has_their_files(bench, cli):
    options = {"key": "condenser tube type", "values": "smooth, mine.yaml"}
    request = {"text": TEXTS["built-chiller"], "view": "sweep", "options": options, "files": {"mine.yaml": TUBE}}
    shown, _ = follow_the_foot(bench, cli, request)
    assert "0 failed" in shown["subtitle"]
    assert "condenser.tube.price=null" in shown["command"]
    assert "kept-from-old-tube" not in shown["lead"]


@pytest.mark.parametrize("values", ["350 525", "50, 75 %", "350:525:2"])
def test_a_sweep_of_the_load_takes_spaces_shares_and_ranges(bench, values):
    shown = bench.answer(text=TEXTS["built-condenser"], view="sweep", options={"key": "duty", "values": values})
    assert [row.split()[1] for row in rows_of(shown["lead"])[1:]] == ["350.0", "525.0"]


def test_the_curves_warn_of_likely_slips_and_leave_out_only_a_faulty_tube(bench):
    copy = bench.form("", tube="thermal-spray")["tube"]["copy"]
    files = {
        "copy.yaml": copy,
        "changed.yaml": copy.replace("factor: 2.835", "factor: 6"),
        "low.yaml": TUBE.replace("4300 Btu/hr-ft2-F", "24 W/m2K")
        .replace("3700 Btu/hr-ft2-F", "21 W/m2K")
        .replace("3100 Btu/hr-ft2-F", "18 W/m2K"),
        "faulty.yaml": "name: faulty",
    }
    leads = {tube: bench.answer(text="", view="tubes", tube=tube, files=files)["lead"] for tube in list(files)[:3]}
    assert "Warnings" not in leads["copy.yaml"]
    assert "still cites the tests of thermal-spray" in leads["changed.yaml"]
    assert "18 W/m²K is very low" in leads["low.yaml"]
    beside = bench.answer(text="", view="tubes", tube="smooth", tubes={"faulty.yaml": ""}, files=files)
    assert "faulty.yaml is not drawn" in beside["lead"]


def test_a_built_spec_and_a_pin_take_keys_for_a_tube_that_was_only_named(bench):
    text = TEXTS["built-condenser"].replace("tube:\n  type: turbo-c\n  inside: ribbed", "tube: mine.yaml")
    assert "tube: mine.yaml" in text
    pin = {"text": text, "files": {"mine.yaml": TUBE}, "prices": {"mine.yaml": "9 USD/m"}}
    for name in ("A.yaml", "A-mine.yaml"):
        Path(name).write_bytes(bench.file(name, text="", view="pins", pins=[pin]))
    tube = hx.load_spec("A.yaml").tube
    assert (tube.file.name, tube.price.per_metre) == ("A-mine.yaml", 9)
