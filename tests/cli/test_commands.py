"""The command line, and the files that it writes."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from cases import EXAMPLES, evaporator

import hxdesign as hx

SIZED = EXAMPLES / "evaporator.yaml"
BUILT = EXAMPLES / "built-evaporator.yaml"
HOSTILE = "=1+1 <script>alert(1)</script> [bold]x[/bold] \x1b[31m $\\frac{$"


@pytest.mark.parametrize("units", ["si", "ip"])
@pytest.mark.parametrize("file", sorted(path.name for path in EXAMPLES.glob("*.yaml")))
def test_every_example_reads_well_in_80_columns_and_closes_by_hand(cli, file, units):
    outcome = cli("rate" if file.startswith("built") else "size", EXAMPLES / file, "--units", units)
    assert outcome.code == 0
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert not re.search(r"…|\ufdd0|\bnan\b|None\b(?!:)", outcome.out)
    sheet = outcome.out[outcome.out.rindex("\nPerformance") :]
    duty, area, lmtd, overall = (
        float(re.search(rf"  {label} +([\d.]+)", sheet)[1]) for label in ("Duty", "Area", "LMTD", "U actual")
    )
    assert overall * area * lmtd / 1000 == pytest.approx(
        duty * (12 if re.search("Duty .* tons", sheet) else 1), rel=1e-3
    )


def test_json_is_alone_on_standard_output_and_is_to_dict(cli):
    outcome = cli("rate", BUILT, "--json", "--units", "ip", "--set", "bundle.length=10 ft", "--set", "water.fouling=0")
    assert (
        json.loads(outcome.out) == hx.rate(hx.load_spec(BUILT, {"bundle.length": 3.048, "water.fouling": 0})).to_dict()
    )


def test_no_design_exits_3_with_the_nearest(cli):
    outcome = cli("size", SIZED, "--set", "limits.max_length=1 ft", "--units", "ip")
    assert outcome.code == 3
    assert "over the limit of 1 ft" in outcome.err
    assert "NOT MET" in outcome.out
    data = json.loads(cli("size", SIZED, "--set", "limits.max_length=1 ft", "--json").out)
    assert "max_length" in data["limits"]
    assert data["nearest"]["geometry"]["length_m"] > 0.3048


def test_strict_exits_3_only_on_a_warning(cli):
    clean = ("size", EXAMPLES / "condenser.yaml", "--set", "tube=smooth", "--strict")
    assert cli(*clean).code == 0
    assert cli(*clean, "--set", "refrigerant.fluid=ammonia").code == 3


@pytest.mark.parametrize("file", ["evaporator", "condenser", "hybrid-evaporator", "round-condenser", "tube-in-tube"])
def test_a_saved_spec_and_a_saved_result_both_reproduce_the_design(cli, tmp_path, file):
    sized = json.loads(
        cli(
            "size",
            EXAMPLES / f"{file}.yaml",
            "--json",
            "--save-spec",
            tmp_path / "a.yaml",
            "--out",
            tmp_path / "a.json",
        ).out
    )
    for saved in ("a.yaml", "a.json"):
        rated = json.loads(cli("rate", tmp_path / saved, "--json").out)
        assert rated["spec"] == sized["spec"]
        assert rated["duty_W"] == pytest.approx(sized["duty_W"], rel=1e-9)


def test_a_saved_spec_still_finds_its_tube_file(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    hx.load_tube("low-fin").save(tmp_path / "tube.yaml")
    spec = evaporator(tube=tmp_path / "tube.yaml", tube__inside="smooth", tube__price="$3/ft")
    spec.save(saved := tmp_path / "elsewhere" / "spec.yaml")
    assert "file: ../tube.yaml" in saved.read_text()
    assert hx.load_spec(saved).to_dict() == spec.to_dict()


@pytest.mark.parametrize("kind", ["evaporator", "condenser"])
def test_the_starter_spec_sizes_and_is_never_overwritten(cli, tmp_path, kind):
    assert cli("init", tmp_path / "new.yaml", "--kind", kind).code == 0
    assert json.loads(cli("size", tmp_path / "new.yaml", "--json").out)["kind"] == kind
    assert cli("init", tmp_path / "new.yaml").code == 2


def test_reference_commands(cli):
    listed = cli("tubes").out
    assert all(name in listed for name in hx.tube_names())
    assert "Kang" in cli("tubes", "Turbo-C").out
    assert "R513A" in cli("fluids").out
    assert json.loads(cli("fluids", "propane", "--at", "6 C", "--json").out)["pressure"] == pytest.approx(
        0.5675e6, rel=1e-3
    )
    assert cli("--version").out == f"hxdesign {hx.__version__}\n"
    schema = json.loads(cli("schema").out)
    assert schema["required"] == ["kind", "refrigerant", "water", "tube"]
    assert "Tubes in each vertical stack" in json.dumps(schema)
    assert all("properties" in json.loads(cli("schema", of).out) for of in ("tube", "rig"))


def test_sweep_syntax_and_workers(cli, tmp_path):
    axes = ("--vary", "bundle.length=10:12:3 ft", "--vary", "water.fouling=0, 0.05 m2K/kW")
    assert cli("sweep", BUILT, *axes, "--out", tmp_path / "one.csv").code == 0
    subprocess.run(
        [sys.executable, "-m", "hxdesign", "sweep", BUILT, *axes, "--workers", "2", "--out", tmp_path / "two.csv"],
        check=True,
    )
    assert (tmp_path / "one.csv").read_text() == (tmp_path / "two.csv").read_text()
    rows = list(csv.DictReader((tmp_path / "one.csv").open()))
    assert [float(row["bundle.length"]) for row in rows[::2]] == pytest.approx([3.048, 3.3528, 3.6576])
    assert [float(row["water.fouling"]) for row in rows[:2]] == [0, 5e-5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("size", "missing.yaml"), "cannot be read"),
        (("size", SIZED, "--set", "duty"), "not KEY=VALUE"),
        (("size", SIZED, "--set", "duty=800"), "has no unit"),
        (("size", SIZED, "--units", "cgs"), "'si' or 'ip'"),
        (("size", SIZED, "--out", "result.pdf"), ".xlsx or .csv or .json"),
        (("size", SIZED, "--report", "nowhere/page.html"), "folder that does not exist"),
        (("size", SIZED, "--save-spec", SIZED), "is an input"),
        (("compare", SIZED, "--tubes", "smoth"), "the nearest is 'smooth'"),
        (("sweep", BUILT), "--vary or --points"),
        (("sweep", BUILT, "--vary", "duty=1,200 kW"), "ambiguous"),
        (("sweep", BUILT, "--vary", "bundle.length=1:2:1e9 m"), "over the limit"),
        (("sensitivity", BUILT, "--range", "bundle.rows=2:9"), "continuously"),
        (("sensitivity", BUILT, "--samples", "100"), "power of two"),
        (("part-load", BUILT, "--loads", "100,50"), "'75 %'"),
    ],
)
def test_bad_options_exit_2(cli, arguments, message):
    outcome = cli(*arguments)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_hostile_name_stays_text_everywhere(cli, tmp_path):
    command = ("rate", BUILT, "--set", f"name={HOSTILE}")
    outcome = cli(*command, "--report", tmp_path / "a.html", "--out", tmp_path / "a.csv")
    cli(*command, "--out", tmp_path / "a.xlsx")
    assert outcome.out.startswith("=1+1 <script>alert(1)</script> [bold]x[/bold] \\x1b[31m")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert next(csv.DictReader((tmp_path / "a.csv").open()))["name"].startswith("'=1+1")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=1+1")} == {"s"}


def test_the_workbook_has_the_datasheet_and_the_rows_as_numbers(tmp_path):
    result = hx.rate(evaporator())
    hx.save(result, tmp_path / "a.xlsx", units="ip")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = [cell for row in book["Datasheet"].values for cell in row if cell is not None]
    assert tuple(cells[cells.index("Length") + 1 :][:2]) == (pytest.approx(4 / 0.3048, rel=1e-5), "ft")
    assert (book["Datasheet"].sheet_properties.pageSetUpPr.fitToPage, book["Datasheet"].max_row < 150) == (True, True)
    header, *rows = book["Rows"].values
    assert sum(row[header.index("duty_W")] for row in rows) == pytest.approx(result.duty_W)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    result = hx.rate(evaporator())
    (target := tmp_path / "a.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(hx.InputError, match="No space"):
        hx.save(result, target)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.json", "old")]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_output_survives_a_console_that_is_not_utf8(encoding):
    command = [sys.executable, "-m", "hxdesign", "rate", BUILT, "--set", "name=冷水机"]
    run = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding})
    text = run.stdout.decode(encoding)
    assert (run.returncode, run.stderr) == (0, b"")
    assert text.count("?") == 3
    assert max(map(len, text.splitlines())) <= 80


def test_output_survives_a_closed_pipe(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run(
        [sys.executable, "-m", "hxdesign", "rate", BUILT, "--out", tmp_path / "a.json"],
        stdout=writing,
        stderr=subprocess.PIPE,
    )
    os.close(writing)
    assert (run.returncode, run.stderr) == (0, b"")
    assert Path(tmp_path / "a.json").exists()
