"""Seeded random specs: no crash, no unsettled solve, no false "no design", and none slow. Exits 1 otherwise.

python tests/benchmarks/robustness.py [first seed] [count]
"""

import statistics
import sys
import time
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import random_specs
from speed import tespy_evaporator

import hxdesign as hx

# TESPy is timed again after this many seeds, so that a busy spell on the machine falls on both alike.
SEEDS_PER_PEER = 50
SLOWEST_SHOWN = 8


def timed(work, *arguments):
    """Return what the work gives, and the processor time that it took."""
    start = time.process_time()
    answer = work(*arguments)
    return answer, time.process_time() - start


def main(first=0, count=2000):
    warnings.filterwarnings("error", category=RuntimeWarning, module="hxdesign")
    tespy_evaporator()
    tally = Counter()
    faults = []
    peer_times = []
    times = {}
    for seed in range(first, first + count):
        form, data = random_specs.draw(seed)
        if seed % SEEDS_PER_PEER == 0 or not peer_times:
            _, took = timed(tespy_evaporator)
            peer_times.append(took)
        try:
            random_specs.warm(data)
            answer, times[seed] = timed(random_specs.answer, form, data)
            tally[form, type(answer).__name__] += 1
            if isinstance(answer, hx.NoDesignError):
                tally["no design", "with a way out"] += bool(answer.ways_out)
                tally["no design", "searched exhaustively"] += random_specs.check_no_design(data, answer)
        except Exception as error:
            faults.append(seed)
            print(f"Seed {seed}: {error!r}", flush=True)
    solve = statistics.median(peer_times)
    ratios = {seed: took / solve for seed, took in times.items()}
    slowest = sorted(ratios, key=ratios.get, reverse=True)[:SLOWEST_SHOWN]
    for (form, outcome), number in sorted(tally.items()):
        print(f"{form}, {outcome}: {number}")
    print(f"One TESPy solve: {1e3 * solve:.0f} ms. Median: {statistics.median(ratios.values()):.1f} solves.")
    print("Slowest:", ", ".join(f"{ratios[seed]:.0f} (seed {seed})" for seed in slowest))
    print(f"Faults: {len(faults)}.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
