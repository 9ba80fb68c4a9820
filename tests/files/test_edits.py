"""Changing one key of a YAML text must give the data that were meant, however the text is written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hxdesign.files.documents import parse_document
from hxdesign.files.edits import with_value

SHARED = """\
evaporator:
  vessel: &v
    shell: standard  # ours
condenser:
  vessel: *v
"""
EMPTY_LAST = """\
compressor:
  type: screw
  efficiency:
# The cold side.
evaporator:
  name: cold
"""
TEXTS = [
    SHARED,
    EMPTY_LAST,
    '{"compressor": {"type": "screw"}, "evaporator": {"vessel": {"shell": "least"}}}',
    "---\nevaporator:\n  name: >\n    two\n    lines\ncompressor: {type: &t screw, name: *t}\n...\n",
    "Evaporator:\n\tvessel:\n\t\tshell:\n\t\t- 1 m\n\t\t- 2 m\ncondenser: {}",
]
KEYS = [
    *(f"{side}.{key}" for side in ("evaporator", "condenser") for key in ("name", "vessel.shell", "vessel.supports")),
    *(f"compressor.{key}" for key in ("type", "efficiency", "cop")),
]


def leaves(data, prefix=""):
    found = {}
    for key, value in data.items():
        found |= leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return found


def read(text):
    return leaves(parse_document(text, "").data)


@pytest.mark.parametrize(("changed", "other"), [("evaporator", "condenser"), ("condenser", "evaporator")])
def test_a_section_that_an_alias_shares_changes_for_one_of_its_users_alone(changed, other):
    text = with_value(SHARED, f"{changed}.vessel.shell", "least")
    assert read(text) == {f"{changed}.vessel.shell": "least", f"{other}.vessel.shell": "standard"}
    assert "# ours" in text


def test_a_key_with_no_value_does_not_take_the_next_heading_with_it():
    text = with_value(with_value(EMPTY_LAST, "compressor.efficiency", None), "compressor.cop", "6")
    assert read(text) == {"compressor.type": "screw", "compressor.cop": "6", "evaporator.name": "cold"}
    assert "# The cold side." in text


@given(
    st.sampled_from(TEXTS),
    st.lists(st.tuples(st.sampled_from(KEYS), st.sampled_from([None, "3", "450,5 kW", "a: b # c", ["1", "2"]]))),
)
def test_each_edit_parses_to_the_data_that_were_meant(text, changes):
    text = with_value(text, "kind", "chiller")
    expected = read(text)
    for key, value in changes[:6]:
        text = with_value(text, key, value)
        expected = {each: item for each, item in (expected | {key: value}).items() if item is not None}
        assert read(text) == expected
