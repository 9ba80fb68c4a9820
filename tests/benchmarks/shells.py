"""The quick search's shell against the exhaustive one's, for hybrid and flooded evaporators. Exits 1 on a miss.

python tests/benchmarks/shells.py [first seed] [count of specs] [file that keeps the exhaustive answers]

Delete that file after any change to the model or to the exhaustive search.
"""

import argparse
import itertools
import json
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import random_specs

import hxdesign as hx
from hxdesign.sizing.size import choose
from hxdesign.vessel.shell import next_shell

# The search was developed on seeds under this one.
FIRST_SEED = 2000
LEAST_SAME = 0.95


def design(spec, exhaustive):
    """Return the shell's bore and the area, or None if there is no design."""
    try:
        rating = choose(spec, with_ways_out=False, exhaustive=exhaustive).rating
    except hx.NoDesignError:
        return None
    return float(rating.vessels.diameter[0]), float(rating.solution.area[0])


def steps_over(shell, other, series):
    """Count the standard shells from `other` up to `shell`. The count is negative if `shell` is the smaller."""
    small, large = sorted((shell, other))
    between = np.unique(next_shell(np.append(np.arange(small, large, 0.001), large), series))
    return int(np.sign(shell - other)) * (len(between) - 1)


def main(first, count, kept):
    known = json.loads(kept.read_text()) if kept and kept.exists() else {}
    steps, areas, lost, without = [], [], [], 0
    for seed in itertools.count(first):
        if len(steps) + len(lost) == count:
            break
        spec = random_specs.with_a_pool(seed)
        if str(seed) not in known:
            known[str(seed)] = design(spec, exhaustive=True)
            if kept:
                kept.write_text(json.dumps(known))
        quick, exhaustive = design(spec, exhaustive=False), known[str(seed)]
        if not quick and not exhaustive:
            without += 1
        elif not quick or not exhaustive:
            lost.append(seed)
            print(f"Seed {seed}: only the {'quick' if quick else 'exhaustive'} search has a design.", flush=True)
        else:
            steps.append(steps_over(quick[0], exhaustive[0], spec.vessel.shell))
            areas.append(quick[1] / exhaustive[1] - 1)
            if steps[-1]:
                print(f"Seed {seed}: {steps[-1]:+} steps of shell, and {100 * areas[-1]:+.1f} % of area.", flush=True)
    print(f"Of {count} specs with a design, {steps.count(0)} have the shell of the exhaustive search.")
    print(f"The others are from {min(steps):+} to {max(steps):+} steps from it. {without} more specs have no design.")
    print(f"The area is from {100 * min(areas):+.1f} to {100 * max(areas):+.1f} % of the exhaustive search's.")
    return bool(lost or steps.count(0) < LEAST_SAME * count or max(steps) > 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("first", nargs="?", type=int, default=FIRST_SEED)
    parser.add_argument("count", nargs="?", type=int, default=100)
    parser.add_argument("kept", nargs="?", type=Path)
    sys.exit(main(**vars(parser.parse_args())))
