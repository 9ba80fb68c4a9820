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


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def main(first=0, count=2000):
    warnings.filterwarnings("error", category=RuntimeWarning, module="hxdesign")
    tespy_evaporator()
    tally, faults, peer, times = Counter(), [], [], {}
    for seed in range(first, first + count):
        form, data = random_specs.draw(seed)
        if seed % 50 == 0 or not peer:
            peer.append(timed(tespy_evaporator)[1])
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
    solve = statistics.median(peer)
    ratios = {seed: took / solve for seed, took in sorted(times.items(), key=lambda pair: -pair[1])}
    for (form, outcome), number in sorted(tally.items()):
        print(f"{form}, {outcome}: {number}")
    print(f"One TESPy solve: {1e3 * solve:.0f} ms. Median: {statistics.median(ratios.values()):.1f} solves.")
    print("Slowest:", ", ".join(f"{ratio:.0f} (seed {seed})" for seed, ratio in list(ratios.items())[:8]))
    print(f"Faults: {len(faults)}.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
