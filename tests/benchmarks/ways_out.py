"""The ways out of the random specs: does sizing find each again, and would a fifth less change have done?

Exits 1 if one is not found again.

python tests/benchmarks/ways_out.py [first seed] [count]
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import random_specs

import hxdesign as hx
from hxdesign.checks.limits import Bounds
from hxdesign.rating.exchanger import checked
from hxdesign.sizing.size import choose
from hxdesign.spec.editing import value_at

# A smaller step than this, in kelvin or as a share of the value, is lost in the rounding of a way out.
LEAST_KELVIN = 0.03
LEAST_SHARE = 0.02


def has_design(spec):
    try:
        choose(spec, with_ways_out=False)
    except hx.NoDesignError:
        return False
    return True


def nearer(spec, way):
    """Return the value a fifth of the way back to the spec's, or one count back, or None if there is no room."""
    given = value_at(spec, way.key)
    if given is None:
        given = getattr(Bounds.for_sizing(checked(spec)), way.key.partition(".")[2], None)
    if isinstance(given, list | tuple):
        given = min(given, key=lambda length: abs(length - way.value))
    if given is None or isinstance(way.value, bool):
        return None
    change = way.value - given
    if isinstance(way.value, int):
        return way.value - change // abs(change) if abs(change) > 1 else None
    least = LEAST_KELVIN if way.key.endswith("temperature") else LEAST_SHARE * way.value
    return way.value - change / 5 if abs(change) / 5 >= least else None


def main(first=0, count=2000):
    tally = Counter({"not found again": 0, "not least": 0})
    for seed in range(first, first + count):
        form, data = random_specs.draw(seed)
        if form != "size":
            continue
        answer = random_specs.answer(form, data)
        if not isinstance(answer, hx.NoDesignError):
            continue
        spec = hx.load_spec(data)
        for way in answer.ways_out:
            faults = []
            if not has_design(spec.with_values({way.key: way.value})):
                faults.append("not found again")
            value = nearer(spec, way)
            if value is not None:
                tally["tried with less change"] += 1
                if has_design(spec.with_values({way.key: value})):
                    faults.append("not least")
            tally.update(["ways out", *faults])
            for fault in faults:
                print(f"Seed {seed}, {way.key}: {fault}", flush=True)
    for name, number in sorted(tally.items()):
        print(f"{name}: {number}")
    return tally["not found again"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
