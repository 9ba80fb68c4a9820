"""Our errors against makers' curves of real chillers, by family. Needs the `dev` extra, which has the curves.

Exits 1 if a family's median IPLV error is over 10 %.

python tests/benchmarks/catalogue_chillers.py
"""

import sys
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

sys.path.insert(0, str(Path(__file__).parents[1]))

import catalogue

MOST_IPLV_ERROR = 0.10


def spread(errors):
    return "{:.0f}, {:.0f}".format(*100 * np.quantile(np.abs(errors), (0.5, 0.9)))


def matching_losses(ours):
    """The multiplier on both losses that gives the maker's IPLV, or the nearest."""
    low, high = (catalogue.iplv_error(ours, end) for end in (0, 4))
    return 0 if low < 0 else 4 if high > 0 else brentq(lambda scale: catalogue.iplv_error(ours, scale), 0, 4, xtol=1e-3)


def main():
    print("| Family | Machines | COP, % | IPLV, % | Capacity, % | IPLV with no type, % | Losses that match the IPLV |")
    print("| --- | --: | --: | --: | --: | --: | --- |")
    makers, missed = catalogue.makers(), False
    for family in catalogue.FAMILIES.values():
        members = [catalogue.Ours(maker) for maker in makers if maker.family == family]
        iplv = [catalogue.iplv_error(ours) for ours in members]
        cop, most = (
            np.concatenate(list(map(each, members))) for each in (catalogue.cop_errors, catalogue.capacity_errors)
        )
        untyped = np.median([catalogue.iplv_error(catalogue.Ours(ours.maker, typed=False)) for ours in members])
        scales = "{:.2f} to {:.2f} times".format(*np.quantile(list(map(matching_losses, members)), (0.05, 0.95)))
        figures = f"{spread(cop)} | {spread(iplv)} | {spread(most)} | {100 * untyped:+.0f} | {scales}"
        print(f"| `{family}` | {len(members)} | {figures} |")
        missed |= np.median(np.abs(iplv)) > MOST_IPLV_ERROR
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
