"""Long work shows on a terminal, and leaves nothing behind."""

import sys

import pytest
from cases import EXAMPLES

from hxdesign.cli import progress

COMPARE = ("compare", EXAMPLES / "condenser.yaml", "--tubes", "smooth,low-fin", "--json")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_goes_to_a_terminal_alone_and_is_wiped(cli, monkeypatch, is_terminal):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(progress, "_INTERVAL", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    outcome = cli(*COMPARE)
    assert outcome.out.startswith("{")
    assert ("Comparing [#############-------] 2/3" in outcome.err) == is_terminal
    assert outcome.err.rstrip("\r").rpartition("\r")[2].strip() == ""
