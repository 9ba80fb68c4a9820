import pytest
from cases import ROOT

import hxdesign as hx


@pytest.fixture(scope="module")
def rows():
    return hx.validate().rows


def test_the_published_figures(rows):
    assert {row.basis for row in rows} == {"independent", "fitted", "computed"}
    assert [row.quantity for row in rows if row.basis == "computed" and row.verdict != "agrees"] == []
    assert [
        row.quantity for row in rows if row.source == "Kang" and row.basis == "fitted" and row.verdict != "agrees"
    ] == []
    assert [row.quantity for row in rows if (row.verdict == "agrees") == bool(row.reason)] == []
    assert any("fig. 7" in row.quantity and row.verdict != "agrees" for row in rows)


def test_the_headline_counts_independent_measurements_alone(rows):
    measured = [row for row in rows if row.group == "measurement"]
    assert {row.basis for row in measured} == {"independent"}
    assert all(row.published_low > 0 and row.published_high for row in measured)
    assert not any("table" in row.source or "our " in row.source for row in measured)


def test_the_docs_page_is_current(cli):
    """To renew it: hxdesign validate --markdown > docs/validation.md"""
    assert cli("validate", "--markdown").out == (ROOT / "docs" / "validation.md").read_text("utf-8")
