# ruff: noqa: E402
import os
import sys

# These must be set before numpy and the package are imported. Our arrays are too small for BLAS's threads to pay, and
# without bytecode each of the many interpreters that the tests start would compile the whole package again.
for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ.setdefault(f"{_library}_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

import functools
import gc
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

import hxdesign as hx
from hxdesign.cli import main

matplotlib.use("Agg")
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
# Shrinking a failure can take minutes, so only the thorough profile does it.
settings.register_profile("quick", max_examples=8, derandomize=True, phases=[Phase.explicit, Phase.generate], **_COMMON)
settings.register_profile("thorough", max_examples=150, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
# Hypothesis also draws the constants of whichever of our modules have been imported. That would make a seeded test's
# cases depend on the tests that ran before it, and on every number in the source.
if settings().derandomize and hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants


def pytest_configure():
    """By default the collector walks the whole heap so often that it takes a twentieth of the time."""
    gc.set_threshold(100_000, 20, 100)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Keeps the tests out of the user's cache. The workers of one run share theirs."""
    folder = tmp_path_factory.getbasetemp()
    os.environ["HXDESIGN_CACHE"] = str((folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "cache")
    os.environ.pop("COLUMNS", None)


_SIZE = hx.size
_DESIGNS = {}


def _size_once(spec, *, exhaustive=False):
    if not isinstance(spec, hx.Spec | hx.ChillerSpec) or not isinstance(exhaustive, bool):
        return _SIZE(spec, exhaustive=exhaustive)
    # A file or a function that the spec names may change while the spec stays the same.
    if "Path(" in repr(spec) or " at 0x" in repr(spec):
        return _SIZE(spec, exhaustive=exhaustive)
    origin = spec._origin
    key = spec.to_yaml(), exhaustive, Path(origin.file).name, repr((origin.lines, origin.old_tubes))
    if key not in _DESIGNS:
        _DESIGNS[key] = _SIZE(spec, exhaustive=exhaustive)
    return _DESIGNS[key]


@pytest.fixture(autouse=True)
def _size_each_spec_once(request, monkeypatch):
    """Many tests show the same few designs. A result is frozen, so all but the tests of the search can share it."""
    if request.path.parent.name not in ("sizing", "selection", "solver"):
        monkeypatch.setattr(hx, "size", functools.wraps(_SIZE)(_size_once))


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Outcome(stopped.value.code, *capsys.readouterr())

    return run
