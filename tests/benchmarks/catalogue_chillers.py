"""Our errors against makers' curves of real chillers, by family. Needs the `dev` extra, which has the curves.

Exits 1 if a family's median IPLV error is over 10 %, or if under 75 % of its points lie inside our range.

python tests/benchmarks/catalogue_chillers.py
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import catalogue

MOST_IPLV_ERROR = 0.10
LEAST_INSIDE = 75


def spread(errors):
    return "{:.0f}, {:.0f}".format(*100 * np.quantile(np.abs(errors), (0.5, 0.9)))


def main():
    columns = ["COP", "IPLV", "Capacity", "IPLV with no type", "COP in range, width", "With its IPLV stated"]
    columns.append("IPLV in range, width")
    print(f"| Family | Machines | {' | '.join(f'{column}, %' for column in columns)} |")
    print("| --- |" + " --: |" * (1 + len(columns)))
    makers, missed = catalogue.makers(), False
    for family in catalogue.FAMILIES.values():
        members = [catalogue.Ours(maker) for maker in makers if maker.family == family]
        iplv = [catalogue.iplv_error(ours) for ours in members]
        cop = np.concatenate([catalogue.cop_errors(ours) for ours in members])
        most = np.concatenate([catalogue.capacity_errors(ours) for ours in members])
        untyped = np.median([catalogue.iplv_error(catalogue.Ours(ours.maker, typed=False)) for ours in members])
        ranges = [catalogue.ranges(members, states_iplv) for states_iplv in (False, True)]
        ranges.append(catalogue.iplv_ranges(members))
        figures = [spread(cop), spread(iplv), spread(most), f"{100 * untyped:+.0f}"]
        figures += [f"{inside}, {width}" for inside, width in ranges]
        print(f"| `{family}` | {len(members)} | {' | '.join(figures)} |")
        missed |= np.median(np.abs(iplv)) > MOST_IPLV_ERROR or any(inside < LEAST_INSIDE for inside, _ in ranges)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
