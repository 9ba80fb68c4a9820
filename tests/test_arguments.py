"""Whatever is passed to a public function or written in a file, only an HxError comes out."""

import contextlib
import math
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cases import EXAMPLES, chiller, condenser, evaporator
from hypothesis import given, settings
from hypothesis import strategies as st

import hxdesign as hx
from hxdesign.files.headers import Column
from hxdesign.files.tables import read_table
from hxdesign.spec.editing import keys_of

OWN = EXAMPLES / "own-tube"
ODD = [
    *(None, True, 0, -1, 3, 10**400, 0.5, -2.5, 1e300, math.nan, math.inf, 1j, b"x", pd.NA, object()),
    *("", " ", "x", "1 m", "\0", "\ud800", "a" * 300 + ".csv", "b/" * 3000, ".", Path("gone.csv")),
    *(
        [],
        [None],
        [[]],
        ["x", 1],
        (0.5, 2),
        {},
        {"x": 1},
        {1: None},
        {"duty": []},
        {"duty": [[1, 2], 3]},
        [{"load": []}],
    ),
    *(np.zeros((2, 2)), np.array(1.0), np.array([]), pd.DataFrame(), pd.DataFrame({"duty": [pd.NA]}), print),
]


def small(make, **changes):
    return make(bundle__rows=4, bundle__columns=6, water__flow=3, model__slices=1, **changes)


@cache
def calls():
    """Each function with sound arguments, by name. Switches are left out: any value is true or false."""
    spec, sizing = small(condenser), small(condenser, duty="20 kW", bundle__length=None)
    result = hx.rate(spec)
    sampling = {"samples": 16, "seed": 0}
    return {
        hx.load_spec: {"source": EXAMPLES / "condenser.yaml", "overrides": {}},
        hx.load_tube: {"tube": "smooth"},
        hx.size: {"spec": sizing},
        hx.rate: {"spec": spec},
        hx.compare: {"spec": sizing, "tubes": ["smooth"], "prices": None, "rank_by": None, "vessel": None},
        hx.sweep: {"spec": spec, "points": {"bundle.length": [3]}, "mode": None, "executor": None, "progress": None},
        hx.sensitivity: {"spec": spec, "output": None, "ranges": {"water.flow": (2, 3)}, **sampling},
        hx.uncertainty: {"spec": spec, **sampling},
        hx.size_with_confidence: {"spec": sizing, "confidence": 0.5, **sampling},
        hx.part_load: {"spec": spec, "points": [0.5], "standard": None, "feed": "both"},
        hx.fit: {"data": OWN / "readings.csv", "rig": OWN / "rig.yaml"},
        hx.calibrate: {"spec": spec, "data": OWN / "log.csv", "parameter": "nothing", "columns": None, "check": None},
        hx.save: {"result": result, "path": "a.json", "units": "si"},
        hx.save_drawing: {"result": result, "path": "a.svg", "units": "si"},
        hx.saturation: {"fluid": "R134a", "temperature": 280, "properties": None},
        hx.CustomSurface: {"boiling": None, "band": (0.5, 2), "source": ""},
        spec.with_values: {"values": {}},
        spec.save: {"path": "a.yaml", "units": "si"},
        hx.plots.heat_flux: {"result": result, "units": "si"},
    }


@pytest.mark.parametrize("place", range(19))
def test_any_one_odd_argument(place, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, sound = list(calls().items())[place]
    escaped = []
    for name in sound:
        for value in ODD:
            try:
                function(**(sound | {name: value}))
            except hx.HxError as error:
                assert str(error)
            except Exception as error:
                escaped.append(f"{function.__name__} {name}={value!r:.30}: {error!r:.90}")
    assert not escaped, "\n".join(escaped)


@pytest.mark.parametrize("make", [evaporator, chiller])
def test_any_odd_value_of_any_key(make):
    spec, escaped, chance = make(), [], np.random.default_rng(0)
    for key in keys_of(type(spec)):
        for index in chance.choice(len(ODD), 14 if make is evaporator else 4, replace=False):
            try:
                hx.load_spec(spec.to_dict(), {key: ODD[index]}).to_yaml(units="ip")
            except hx.HxError:
                pass
            except Exception as error:
                escaped.append(f"{key}={ODD[index]!r:.30}: {error!r:.90}")
    assert not escaped, "\n".join(escaped)


@st.composite
def damaged(draw, path):
    data = bytearray(path.read_bytes()[:3000])
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        piece = draw(
            st.binary(max_size=3)
            | st.sampled_from([b"\n", b": ", b"{", b"]", b",", b'"', b"- ", b"e999", b"0", b"&a ", b"*a"])
        )
        data[start : start + draw(st.integers(0, 12))] = piece
    return bytes(data)


def read_log(path):
    table = read_table(path, [Column("T_in", "temperature"), Column("flow", "mass flow")])
    return [table.number(row, name) for row in range(len(table)) for name in table.found]


@pytest.mark.parametrize(
    ("path", "read"),
    [
        (EXAMPLES / "condenser.yaml", hx.load_spec),
        (EXAMPLES / "chiller.yaml", hx.load_spec),
        (Path(hx.__file__).parent / "cli" / "starters" / "tube.yaml", hx.load_tube),
        (OWN / "readings.csv", read_log),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
@settings(max_examples=12 * settings().max_examples)
@given(data=st.data())
def test_a_damaged_file(path, read, tmp_path_factory, data):
    (copy := tmp_path_factory.mktemp("damaged") / path.name).write_bytes(data.draw(damaged(path)))
    with contextlib.suppress(hx.InputError):
        assert read(copy) is not None
