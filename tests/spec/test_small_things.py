"""Units that an earlier release read, money, and what errors and reports say."""

import zipfile

import openpyxl
import pytest
from cases import chiller, codes, condenser, example
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.spec.editing import value_at


@pytest.mark.parametrize(
    ("key", "text", "value", "is_doubtful"),
    [
        ("duty", "15 therm/h", 15 * 1e5 * 1055.056 / 3600, False),
        ("water.flow", "2000 hL/h", 200 / 3600, False),
        ("limits.max_water_velocity", "6 knot", 6 * 1852 / 3600, False),
        ("water.flow", "40000 bbl/day", 40000 * 31.5 * 3.785411784e-3 / 86400, True),
        ("duty", "400 kVA", 400e3, True),
        ("bundle.length", "2 fathom", 12 * 0.3048, True),
    ],
)
def test_units_that_the_first_release_read(key, text, value, is_doubtful):
    spec = condenser().with_values({key: text})
    found = value_at(spec, key)
    assert getattr(found, "cubic_metres_per_second", found) == pytest.approx(value, rel=1e-5)
    assert ("doubtful-unit" in codes(hx.rate(spec))) == is_doubtful


def test_a_chillers_doubtful_unit_is_said_once():
    assert [each.code for each in hx.rate(chiller(capacity="250 kVA")).warnings].count("doubtful-unit") == 1


def test_cents_and_currencies():
    assert chiller(economics__electricity="11 c/kWh").economics.electricity == (pytest.approx(0.11), "")
    unnamed = {"evaporator__tube__price": "11 /m", "condenser__tube__price": "8 /m", "economics": None}
    with pytest.raises(hx.InputError, match="EUR and USD"):
        chiller(**unnamed, evaporator__vessel__steel_price="5 USD/kg", condenser__vessel__steel_price="5 EUR/kg")


def test_a_windows_path_is_told_of_its_backslashes(tmp_path):
    (tmp_path / "spec.yaml").write_text('kind: condenser\ntube:\n  file: "C:\\Users\\me\\my.yaml"\n')
    with pytest.raises(hx.InputError, match=r"spec\.yaml:3: .*backslash"):
        hx.load_spec(tmp_path / "spec.yaml")


@pytest.mark.parametrize("leaving", ["92.9 C", "95.4 C"])
def test_water_near_the_critical_point_is_told_so(leaving):
    hot = {"condenser__water": {"inlet_temperature": "85 C", "outlet_temperature": leaving}}
    with pytest.raises(hx.SolveError, match=r"critical point.* 96\.7"):
        hx.rate(chiller(refrigerant__fluid="R290", **hot))


def test_r507_is_read():
    assert hx.rate(condenser(refrigerant__fluid="R507")).refrigerant.fluid == "R507A"


def test_a_workbook_has_costs_as_numbers_and_keeps_a_name(tmp_path):
    result = hx.rate(chiller(name="A_x0041_"))
    hx.save(result, tmp_path / "book.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "book.xlsx")["Datasheet"].values)
    row = next(row for row in rows if "First cost" in row)
    assert row[row.index("First cost") + 2 :][:2] == (round(result.cost), "USD")
    with zipfile.ZipFile(tmp_path / "book.xlsx") as archive:
        text = b"".join(map(archive.read, archive.namelist()))
    assert b"A_x005F_x0041_" in text
    assert b"A_x0041_" not in text


def test_ahris_fouling_prints_as_the_standard_has_it(cli, tmp_path):
    example("built-evaporator", water__fouling=None).save(tmp_path / "spec.yaml")
    assert "0.000100 h" in cli("rate", tmp_path / "spec.yaml", "--units", "ip").out


def test_no_design_names_the_key_that_the_user_set():
    with pytest.raises(hx.NoDesignError) as raised:
        hx.size(example("evaporator", vessel__shell=["300 mm"]))
    assert "vessel.shell" in {way.key for way in raised.value.ways_out}
    assert "max_shell_diameter" not in str(raised.value)


@pytest.mark.parametrize(
    ("fluid", "kelvin", "subcooling"), [("R744", 302, 5), ("R744", 298, 12), ("R134a", 310, 4), ("R290", 365, 20)]
)
def test_subcooled_liquid_has_coolprops_enthalpy(fluid, kelvin, subcooling):
    pressure, saturated = (PropsSI(name, "T", kelvin, "Q", 0, fluid) for name in "PH")
    expected = saturated - PropsSI("H", "T", kelvin - subcooling, "P", pressure, fluid)
    assert refrigerant(fluid).subcooling_enthalpy(kelvin, subcooling) == pytest.approx(expected, rel=0.005)
