"""The manual's commands and code run, and the output that it shows is real."""

import re
import runpy
import shlex
import shutil

import pytest
from cases import EXAMPLES, ROOT
from matplotlib import pyplot

import hxdesign as hx
from hxdesign.spec.editing import keys_of
from hxdesign.spec.model import Spec

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_what_a_page_shows(page, cli, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, text in blocks(page):
        if language == "python":
            exec(text, names)
        elif language == "yaml":
            (tmp_path / "shown.yaml").write_text(text)
            assert cli("size", "shown.yaml", "--brief").code == 0
        elif language == "text":
            assert text in printed
        for arguments in re.findall(r"(?m)(?:^|bin/)hxdesign (.*)", text) if language == "sh" else ():
            outcome = cli(*shlex.split(arguments))
            assert outcome.code == 0, outcome.err
            printed += outcome.out
    pyplot.close("all")


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda script: script.name)
@pytest.mark.slow
def test_example_scripts(script, capsys):
    runpy.run_path(str(script))
    output = capsys.readouterr().out
    assert len(output.splitlines()) > 3
    assert "NaN" not in output


def test_links_lead_somewhere():
    for page in PAGES:
        outside_code = re.sub(r"(?s)(`+).*?\1", "", page.read_text("utf-8"))
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", outside_code):
            path = page.parent / target if target else page
            assert path.exists(), target
            headings = re.sub("[',]", "", path.read_text("utf-8").lower()) if anchor else ""
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in headings, anchor


def test_every_key_and_public_name_is_in_the_manual():
    spec, python = ((ROOT / "docs" / name).read_text("utf-8") for name in ("spec.md", "python.md"))
    keys = [key for key in keys_of(Spec) if key.count(".") == 1 and not key.startswith("calibration")]
    assert [key for key in keys if f"`{key}`" not in spec] == []
    own = [
        key
        for key in keys_of(hx.ChillerSpec)
        if not key.startswith(("evaporator.", "condenser.", "format", "name", "compressor.design.", "calibration."))
    ]
    assert [key for key in own if key not in (ROOT / "docs" / "chiller.md").read_text("utf-8")] == []
    assert [name for name in (*hx.__all__, *hx.plots.__all__) if name not in python] == ["__version__"]


def test_the_readme_repeats_the_validation_headline():
    headline = re.search(r"Of \d+ independent measurements.*%", (ROOT / "docs" / "validation.md").read_text("utf-8"))[0]
    assert headline in " ".join((ROOT / "README.md").read_text("utf-8").split())
