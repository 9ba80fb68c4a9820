"""Record what every command gives for every example, and list what differs between two records.

Run it before and after a change that should move no figure:

    python tests/benchmarks/record.py write FOLDER [--only TEXT] [MORE_SPECS ...]
    python tests/benchmarks/record.py diff BEFORE AFTER [--within SHARE]

To record another release, put its checkout first on PYTHONPATH.
"""

import argparse
import contextlib
import difflib
import io
import json
import math
import os
import re
import sys
from pathlib import Path

import hxdesign as hx
from hxdesign.cli import main as run_command

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
TOWER = "condenser.water.inlet_temperature"


def commands_for(path):
    """Each command's name and arguments. All but the first two run on the built spec that `size` saves."""
    spec, built = hx.load_spec(path), f"{path.stem}.built.yaml"
    yield "size", ["size", path, "--save-spec", built]
    yield "compare", ["compare", path]
    if not Path(built).exists():
        built = path
    yield "rate", ["rate", built, "--uncertainty"]
    yield "part-load", ["part-load", built]
    yield "own-loads", ["part-load", built, "--loads", "90, 40 %", "--feed", "follows"]
    yield "sensitivity", ["sensitivity", built, "--samples", "16"]
    if spec.kind == "chiller":
        half = f"capacity={hx.rate(hx.load_spec(built)).capacity_W / 2:.0f} W"
        yield "half", ["rate", built, "--set", half, "--set", f"{TOWER}=20 C"]
        yield "most", ["rate", built, "--set", "capacity=max"]
        yield "retubed", ["rate", built, "--set", "condenser.tube.type=turbo-c-1", "--set", half]
        yield "sweep", ["sweep", built, "--vary", f"{TOWER}=12, 24, 32 C", "--vary", "condenser.water.fouling=0, 1e-4"]
        yield "map", ["map", built, "--loads", "25, 50, 75 %", "--chilled-water", "5, 7, 9 C"]
    else:
        yield "retubed", ["compare", built, "--same-geometry", "--tubes", "smooth,1eht,3eht"]
        yield "sweep", ["sweep", built, "--vary", "water.fouling=0, 1e-4", "--vary", "tube.outside_factor=0.8, 1.2"]
    if path.parent == EXAMPLES and path.stem in ("chiller", "condenser", "evaporator"):
        yield "confidence", ["size", path, "--confidence", "80%", "--set", "name=sure"]


def record(name, arguments):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            run_command([*map(str, arguments), "--out", f"{name}.json"])
        except SystemExit as stopped:
            print(f"exit {stopped.code}")
    Path(f"{name}.txt").write_text(printed.getvalue(), "utf-8")


def write(folder, only, more_specs):
    paths = [*sorted(EXAMPLES.glob("*.yaml")), *(path.resolve() for path in more_specs)]
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    for path in paths:
        for command, arguments in commands_for(path):
            if re.search(only, name := f"{path.stem}.{command}"):
                record(name, arguments)
    own_tube = EXAMPLES / "own-tube"
    others = {
        "fit": ["fit", own_tube / "readings.csv", "--rig", own_tube / "rig.yaml"],
        "calibrate": ["calibrate", EXAMPLES / "built-condenser.yaml", own_tube / "log.csv", "--steady"],
        "validate": ["validate"],
    }
    for name, arguments in others.items():
        if re.search(only, name):
            record(name, arguments)


def leaves(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}")
    elif isinstance(value, list):
        for place, item in enumerate(value):
            yield from leaves(item, f"{path}[{place}]")
    else:
        yield path, value


def differences(before, after, within):
    """The keys that were lost or that moved. A new key is no difference."""
    old, new = (dict(leaves(json.loads(path.read_text("utf-8")))) for path in (before, after))
    for key, value in old.items():
        now = new.get(key, "(lost)")
        if isinstance(value, float) and isinstance(now, float):
            is_same = math.isclose(value, now, rel_tol=within, abs_tol=1e-9)
        else:
            is_same = value == now or ".versions." in key
        if not is_same:
            yield f"{key}: {value} -> {now}"


def diff(before, after, within):
    compared = moved = 0
    for new in sorted(after.iterdir()):
        old = before / new.name
        if not old.exists():
            found = ["is new"]
        elif new.suffix == ".json":
            found = list(differences(old, new, within))
        else:
            lines = difflib.ndiff(*(path.read_text("utf-8").splitlines() for path in (old, new)))
            found = [line for line in lines if line[0] in "+-"]
        compared, moved = compared + 1, moved + bool(found)
        if found:
            print(f"{new.name}: {len(found)}", *found[:12], sep="\n    ")
    print(f"{moved} of {compared} files differ.")
    return moved > 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("action", choices=("write", "diff"))
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--only", default="", help="A pattern that the names to record must match.")
    parser.add_argument("--within", default=1e-9, type=float, help="The share by which a figure may move.")
    given = parser.parse_intermixed_args()
    if given.action == "write":
        write(given.paths[0], given.only, given.paths[1:])
    else:
        sys.exit(diff(*given.paths, given.within))
