import pytest

import hxdesign as hx

_SIZE = hx.size
_DESIGNS = {}


@pytest.fixture(autouse=True)
def _size_each_spec_once(monkeypatch):
    """These tests show the same few designs in many ways. A result is frozen, so they can share one search."""

    def size(spec, *, exhaustive=False):
        key = spec.to_yaml(), exhaustive
        if key not in _DESIGNS:
            _DESIGNS[key] = _SIZE(spec, exhaustive=exhaustive)
        return _DESIGNS[key]

    monkeypatch.setattr(hx, "size", size)
