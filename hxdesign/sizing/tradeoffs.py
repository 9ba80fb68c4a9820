"""What a finished search can say beside its design: which limits bind it, and which other designs have some merit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.sizing.estimates import Stage
from hxdesign.sizing.search import TIE, Search, Standing

# A design stands at a limit if it uses this share of it.
_AT_LIMIT = 0.9
# An alternative has at most this share of the design's length, of its water's velocity, or of its shell's section.
_SHARE = 0.8
# Those that are tried should have the merit with this share to spare, so that the first is seldom found to lack it.
_SPARE = 0.02
# For each merit the likeliest candidate is solved, in at most this many rounds.
_ROUNDS = 3


class Merit(NamedTuple):
    """A candidate has a merit if this measure of it is at most `most`."""

    label: str
    measure: str
    most: float


def binding_limits(search: Search, best: int) -> list[str]:
    """Return the limits that alone shut out a better design than `best`, the costliest first."""
    likely = search.standing()
    usages = search.bounds.usage(likely.measures)
    limits_broken = np.count_nonzero([usage > 1 for usage in usages.values()], axis=0)
    breaks_only_one = (limits_broken == 1) & ~search.table.is_dropped
    least = search.least_objective(likely)
    savings = {}
    for name, usage in usages.items():
        least_without = likely.objective.min(initial=least, where=breaks_only_one & (usage > 1))
        savings[name] = 1 - least_without / least
    binding = [name for name in savings if savings[name] > TIE]
    binding.sort(key=lambda name: -savings[name])
    # Where the design stands at some of them, the others only block a quite different bundle.
    reached = [name for name in binding if usages[name][best] > _AT_LIMIT]
    return reached or binding


def alternatives(search: Search, best: int) -> dict[int, str]:
    """Find a design for each merit over `best`, solved in full. Return their labels by candidate."""
    likely = search.standing()
    measures = likely.measures
    merits = [
        Merit("shorter", "max_length", _SHARE * measures["max_length"][best]),
        Merit("lower pressure drop", "max_pressure_drop", _SHARE**2 * measures["max_pressure_drop"][best]),
        Merit("smaller shell", "max_shell_diameter", np.sqrt(_SHARE) * measures["max_shell_diameter"][best]),
    ]
    estimates = search.table.estimates
    for _ in range(_ROUNDS):
        wanted = np.concatenate(
            [_having(merit._replace(most=merit.most * (1 - _SPARE)), likely)[:1] for merit in merits]
        )
        search.solve(np.unique(wanted[estimates.stage[wanted] < Stage.FULL]), Stage.FULL)
        likely = search.standing()
        is_proved = estimates.stage == Stage.FULL
        if all(_is_settled(merit, likely, is_proved) for merit in merits):
            break

    labels: dict[int, list[str]] = {}
    for merit in merits:
        proved = _having(merit, likely, among=is_proved)
        if len(proved):
            labels.setdefault(int(proved[0]), []).append(merit.label)
    return {index: ", ".join(own) for index, own in labels.items()}


def _having(merit: Merit, likely: Standing, among: Array | bool = True) -> Array:
    """Return the candidates that have this merit and meet the limits, with the least objective first."""
    indices = np.flatnonzero(among & likely.meets_limits & (likely.measures[merit.measure] <= merit.most))
    return np.asarray(indices[likely.objective[indices].argsort()])


def _is_settled(merit: Merit, likely: Standing, is_proved: Array) -> bool:
    """A merit needs no more solving once some candidate is proved to have it, or none is likely to."""
    having = _having(merit, likely)
    return not len(having) or bool(is_proved[having].any())
