"""Record what every command gives for every example, and list what differs between two records.

Run it before and after a change that should move no figure:

    python tests/benchmarks/record.py write FOLDER [--only TEXT] [MORE_SPECS ...]
    python tests/benchmarks/record.py diff BEFORE AFTER [--within SHARE]

Each record also has the terminal's text, for `diff -r`.
To record another release, put its checkout first on PYTHONPATH.
"""

import argparse
import contextlib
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
SIDES = ("Evaporator", "Condenser")
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
# A change in a smaller value is taken as a share of this, so that one near zero does not look large.
LEAST_SIZE = 0.1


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
        half = f"capacity={spec.capacity / 2:.0f} W"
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
            run_command([*map(str, arguments), "--table" if name == "fit" else "--out", f"{name}.json"])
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
    """Each plain value by its path. Warnings go by their codes, so that one fewer does not shift the rest."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}")
    elif isinstance(value, list) and path.endswith("warnings"):
        for item in value:
            code, message = (item, "") if isinstance(item, str) else (item["code"], item["message"])
            yield f"{path}({code}{', ' + message.partition(':')[0] if message.startswith(SIDES) else ''})", message
    elif isinstance(value, list):
        for place, item in enumerate(value):
            yield from leaves(item, f"{path}[{place}]")
    else:
        yield path, value


def change(old, new):
    """The share by which a value moved: 0 if it is the same, and infinite if more than its numbers differ."""
    if isinstance(old, str) and isinstance(new, str) and NUMBER.sub("", old) == NUMBER.sub("", new):
        pairs = zip(NUMBER.findall(old), NUMBER.findall(new), strict=True)
        return max((change(float(first), float(second)) for first, second in pairs), default=0)
    if isinstance(old, float) and isinstance(new, float):
        return abs(new - old) / max(abs(old), LEAST_SIZE)
    return 0 if old == new else math.inf


def diff(before, after, within):
    """Print each kind of key that moved, with its worst case. A new key counts only if it is a warning."""
    moved, compared = {}, 0
    for path in sorted(after.glob("*.json")):
        if not (before / path.name).exists():
            continue
        old, new = (dict(leaves(json.loads((folder / path.name).read_text("utf-8")))) for folder in (before, after))
        compared += len(old)
        for key in [*old, *(key for key in new if "warnings(" in key and key not in old)]:
            was, now = old.get(key, "(none)"), new.get(key, "(none)")
            if (share := change(was, now)) > within and ".versions." not in key:
                kind = re.sub(r"\[\d+\]", "", key)
                moved.setdefault(kind, []).append((share, f"{path.stem}: {was} -> {now}"))
    for kind, cases in sorted(moved.items()):
        print(f"{kind}, {len(cases)} times. {max(cases)[1]}")
    print(f"{sum(map(len, moved.values()))} of {compared} values moved by over {within:g}.")
    return bool(moved)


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
