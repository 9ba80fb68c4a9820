"""The quick search against the exhaustive one, and against the designs that 0.2.0 found. Exits 1 on a miss.

python tests/benchmarks/search.py [count of specs to compare]
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1]))

import random_specs

import hxdesign as hx
from hxdesign.sizing.size import choose

SEEDS = json.loads((Path(__file__).parents[1] / "saved" / "seeds-with-a-design-0.2.0.json").read_text())
WITHIN = 0.01


class Design(NamedTuple):
    """The size of a film that dries on a given feed is erratic, so those are not held to the exhaustive search."""

    area: float
    is_drying: bool


def quick(seed):
    """Return the quick search's design for this seed, or None if it finds none."""
    try:
        choice = choose(random_specs.spec_of(seed), with_ways_out=False)
    except hx.NoDesignError:
        return None
    solution = choice.rating.solution
    is_drying = choice.search.table.has_given_feed and solution.drying.any()
    return Design(float(solution.area[0]), bool(is_drying))


def exhaustive(seed):
    """Return the area of the exhaustive search's design for this seed."""
    choice = choose(random_specs.spec_of(seed), with_ways_out=False, exhaustive=True)
    return float(choice.rating.solution.area[0])


def main(count=500):
    with ProcessPoolExecutor() as pool:
        found = dict(zip(SEEDS, pool.map(quick, SEEDS), strict=True))
        lost = [seed for seed in SEEDS if not found[seed]]
        print(f"Of {len(SEEDS)} specs for which 0.2.0 found a design, {len(lost)} now have none: {lost}", flush=True)
        wet = [seed for seed in SEEDS if found[seed] and not found[seed].is_drying][:count]
        over = {}
        for seed, least in zip(wet, pool.map(exhaustive, wet), strict=True):
            over[seed] = found[seed].area / least - 1
            if abs(over[seed]) > WITHIN:
                print(f"Seed {seed}: {100 * over[seed]:+.1f} %", flush=True)
    missed = sum(abs(share) > WITHIN for share in over.values())
    print(f"Of {len(wet)} with a free feed or a wet film, {len(wet) - missed} are within 1 % of the exhaustive search.")
    return bool(lost or missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
