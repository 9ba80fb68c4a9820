"""The tube sheet as a file."""

from xml.etree import ElementTree

import ezdxf
import numpy as np
import pandas as pd
import pytest
from cases import EXAMPLES, condenser

import hxdesign as hx


@pytest.mark.parametrize(("units", "unit", "code"), [("si", 0.001, 4), ("ip", 0.0254, 1)])
def test_the_three_forms_show_the_same_holes(tmp_path, units, unit, code):
    result = hx.rate(condenser(name="<b>%%c \\P & so on", vessel={}, bundle__subcooler_tubes=7))
    for extension in ("dxf", "svg", "csv"):
        hx.save_drawing(result, tmp_path / f"sheet.{extension}", units)
    table, document = pd.read_csv(tmp_path / "sheet.csv"), ezdxf.readfile(tmp_path / "sheet.dxf")
    assert (table["pass"].value_counts().tolist(), table["row"].max(), table["subcooler"].sum()) == ([160, 160], 16, 7)
    assert (document.units, document.audit().errors) == (code, [])
    circles = [(*each.dxf.center.vec2, each.dxf.radius) for each in document.modelspace().query("CIRCLE")]
    drawn = ElementTree.parse(tmp_path / "sheet.svg")
    shown = [[float(each.get(key)) for key in ("cx", "cy", "r")] for each in drawn.findall(".//{*}circle")]
    for found in (unit * np.array(circles), unit * np.array(shown) * [1, -1, 1]):
        assert 2 * found[0, 2] == pytest.approx(result.vessel.shell_inner_diameter_m, rel=1e-5)
        assert np.sort(found[2:, :2], axis=0) == pytest.approx(np.sort(table[["x_m", "y_m"]], axis=0), abs=1e-5)
    assert drawn.find(".//{*}text").text == result.name
    assert "%%" not in document.modelspace().query("TEXT")[0].dxf.text


def test_from_the_command_line(cli, tmp_path):
    assert cli("size", EXAMPLES / "evaporator.yaml", "--drawing", tmp_path / "sheet.svg").code == 0
    assert 'id="DISTRIBUTOR"' in (tmp_path / "sheet.svg").read_text()
    assert "only a bundle" in cli("size", EXAMPLES / "tube-in-tube.yaml", "--drawing", tmp_path / "other.svg").err
    assert cli("size", EXAMPLES / "evaporator.yaml", "--drawing", tmp_path / "sheet.bmp").code == 2
    assert cli("rate", EXAMPLES / "built-evaporator.yaml", "--drawing", tmp_path / "sheet.png").code == 0
    assert (tmp_path / "sheet.png").read_bytes().startswith(b"\x89PNG")
