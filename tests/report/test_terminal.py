"""A table in a terminal that is too narrow for it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hxdesign.report.page import Column, Page, Table
from hxdesign.report.terminal import render
from hxdesign.units.display import SI

NAMES = ["a", "evaporator.refrigerant.recirculation_ratio", "a name of several words that can be wrapped"]


@pytest.mark.parametrize("width", [72, 80, 120])
@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.sampled_from(NAMES), st.integers(1, 20), st.integers(0, 12))
def test_every_figure_is_shown_whole(width, name, count, words):
    figures = [100_001 + place for place in range(count)]
    columns = [Column("Input"), Column("Range"), *[Column("Some figure", "count")] * count]
    text = render(Page("Title", "", [Table("Table", columns, [[name, "from to " * words, *figures]])]), SI, width)
    assert max(map(len, text.splitlines())) <= width
    assert [int(word) for word in text.split() if word.isdigit()] == figures
    assert text.split().count(name.split()[-1]) == text.count("Table")
