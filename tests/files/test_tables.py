"""Tables as people save them, and what is said when they are wrong."""

import openpyxl
import pytest

import hxdesign as hx
from hxdesign.files.headers import Column
from hxdesign.files.tables import read_table


def load(tmp_path, content):
    path = tmp_path / "spec.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return hx.load_spec(path)


COLUMNS = (Column("T_in", "temperature"), Column("load", "fraction"), Column("power", "power"))
TABLE = "T_in [°C],load [%],power [kW]\n12.5,75,1200.5\n-3,50,1.25\n"
VALUES = [285.65, 0.75, 1200.5e3, 270.15, 0.5, 1250]
TABLES = {
    "bom": TABLE.encode("utf-8-sig"),
    "utf-16 and tabs": TABLE.replace(",", "\t").encode("utf-16"),
    "windows-1252": TABLE.encode("cp1252"),
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + TABLE.replace(",", ";"),
    "title, gaps and a total": "Rig 4, run of Monday\n\n" + TABLE.replace("\n", "\n,,\n") + "Total,125,1201.75\n",
    "units row": TABLE.replace(TABLE.split("\n")[0], "t_IN,Load,POWER\n°C,%,(kW)"),
    "other brackets": TABLE.replace("[°C]", "(°C)").replace(" [kW]", " / kW"),
    "extra columns": "note,T_in [°C],load [%],power [kW],by\nx,12.5,75,1200.5,a\n,-3,50,1.25,b\n",
    "thousands": TABLE.replace("1200.5", '"1,200.5"').replace("-", "−"),
    "units in cells": "T_in,load,power\n54.5 F,75%,1200.5 kW\n-3 C,0.5,1250 W\n",
}


def values_of(path):
    table = read_table(path, COLUMNS)
    return [table.number(row, column.name) for row in range(len(table)) for column in COLUMNS]


@pytest.mark.parametrize("how", TABLES)
def test_a_table_saved_another_way_is_the_same_table(tmp_path, how):
    content = TABLES[how]
    (tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert values_of(tmp_path / "table.csv") == pytest.approx(VALUES)


def test_a_workbook_with_a_cover_sheet_and_per_cent_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this rig"])
    sheet = book.create_sheet("data")
    for row in (
        ["Run 4"],
        [],
        [None, *TABLE.split("\n")[0].split(",")],
        [None, 12.5, 0.75, 1200.5],
        [None, "-3", 50, 1.25],
    ):
        sheet.append(row)
    sheet["C4"].number_format = "0%"
    book.save(tmp_path / "table.xlsx")
    assert values_of(tmp_path / "table.xlsx") == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("T_in [°C];load [%];power [kW]\n12;75;1,200\n", r":2: power: .*ambiguous"),
        ("T_in [°C];load [%];power [kW]\n12;75;1.200\n", r":2: power: .*ambiguous"),
        (TABLE.replace("12.5", "12,5"), r":2: .*more cells than the header"),
        (TABLE.replace(" [kW]", ""), r":1: power: this column has no unit"),
        (TABLE.replace("[kW]", "[kg]"), r":1: power: 'kg' is not a unit of power"),
        (TABLE.replace("load [%]", "t_in [K]"), r":1: T_in: .*given twice"),
        (TABLE.replace("12.5", "#DIV/0!"), r":2: T_in: '#DIV/0!'"),
        ("a,b\n1,2\n", "no header"),
        ("PK\x03\x04 cut short", "not a readable"),
        (TABLE + "\n" * 200_001, "over the limit"),
    ],
    ids=lambda value: value[:25],
)
def test_a_doubtful_table_names_the_cause(tmp_path, content, message):
    (tmp_path / "table.csv").write_text(content, "utf-8")
    with pytest.raises(hx.InputError, match=message):
        values_of(tmp_path / "table.csv")
