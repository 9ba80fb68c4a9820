"""One table reads the same from CSV, xlsx and xls, and loses nothing."""

import csv

import openpyxl
import pandas as pd
import pytest
import xlwt
from cases import chiller, condenser
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx
from hxdesign.files.headers import Column
from hxdesign.spec.tables import read_points, spec_columns
from hxdesign.units.values import to_price, to_si

COLUMNS = [*spec_columns(hx.Spec), Column("load", "fraction")]
ERRORS = ("#DIV/0!", "#N/A", "#REF!")


class Percent(float):
    """A cell that holds 0.75, and shows 75 %."""


def as_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(
            [f"{100 * cell:g}%" if isinstance(cell, Percent) else cell for cell in row] for row in rows
        )


def as_xlsx(path, rows):
    book = openpyxl.Workbook()
    for line, row in enumerate(rows, 1):
        for place, cell in enumerate(row, 1):
            book.active.cell(line, place, cell).number_format = "0%" if isinstance(cell, Percent) else "General"
    book.save(path)


def as_xls(path, rows):
    sheet, percent = (book := xlwt.Workbook()).add_sheet("points"), xlwt.easyxf(num_format_str="0%")
    for line, row in enumerate(rows):
        for place, cell in enumerate(row):
            if cell in ERRORS:
                sheet.row(line).set_cell_error(place, {"#DIV/0!": 0x07, "#N/A": 0x2A, "#REF!": 0x17}[cell])
            elif cell is not None:
                sheet.write(line, place, *((float(cell), percent) if isinstance(cell, Percent) else (cell,)))
    book.save(path)


def column_of(values):
    return values | st.sampled_from([None, *ERRORS])


TUBES = st.sampled_from(["smooth", "low-fin", "1eht"])
LOADS = st.integers(0, 100) | st.integers(0, 100).map(lambda share: Percent(share / 100))
ROWS = st.tuples(TUBES, *map(column_of, (st.sampled_from([0, 0.05, 2]), LOADS, st.sampled_from([0, 3.4, 12]))))


@settings(max_examples=4 * settings().max_examples)
@given(rows=st.lists(ROWS, min_size=1, max_size=6))
def test_one_table_in_three_formats(rows, tmp_path_factory):
    header = ["tube", "water.fouling [m2K/kW]", "load [%]", "tube.price [USD/ft]"]
    to_expected = {
        "tube.type": (str, str),
        "water.fouling": (lambda cell: cell / 1000, lambda text: to_si(text, "resistance")),
        "load": (lambda cell: cell if isinstance(cell, Percent) else cell / 100, lambda text: to_si(text, "fraction")),
        "tube.price": (lambda cell: cell / 0.3048, lambda text: to_price(text).per_metre),
    }
    for write in (as_csv, as_xlsx, as_xls):
        write(path := tmp_path_factory.mktemp("table") / f"points.{write.__name__[3:]}", [header, *rows])
        points = list(read_points(path, COLUMNS)[0].values())
        assert len(points) == len(rows)
        for point, row in zip(points, rows, strict=True):
            for (key, (expected, read)), cell in zip(to_expected.items(), row, strict=True):
                if cell is None:
                    assert key not in point
                elif cell in ERRORS:
                    assert f"'{cell}' is a spreadsheet's error" in str(point[key])
                else:
                    assert read(point[key]) == pytest.approx(expected(cell))


def test_a_header_may_have_any_unit_that_a_value_may(tmp_path):
    header = "capacity [kW],condenser.water.flow [gpm/ton],compressor.cop [kW/ton],condenser.tube.wall [BWG]"
    (tmp_path / "points.csv").write_text(f"{header}\n200,3,0.6,18\nmax,3,0.6,18\n")
    spec = chiller(compressor__type="screw")
    typed = {"condenser.water.flow": "3 gpm/ton", "compressor.cop": "0.6 kW/ton", "condenser.tube.wall": "18 BWG"}
    listed = hx.sweep(spec, [{"capacity": load} | typed for load in ("200 kW", "max")])
    assert hx.sweep(spec, tmp_path / "points.csv")["power_W"].tolist() == pytest.approx(listed["power_W"].tolist())


def test_null_unsets_a_key_in_a_list_and_in_a_frame():
    rows, spec = [{"tube.inside": "null"}, {"tube.inside": "ribbed"}], condenser(tube__inside="ribbed")
    for points in (rows, pd.DataFrame(rows)):
        assert hx.sweep(spec, points)["duty_W"][0] == pytest.approx(hx.rate(condenser()).duty_W)
