"""One length of tube for both of a chiller's vessels."""

from __future__ import annotations

from collections.abc import Mapping

from hxdesign.chiller.balance import Balance
from hxdesign.errors import NoDesignError, Problem
from hxdesign.selection.vessel import Aims, choose_vessel
from hxdesign.sizing.choice import Choice, preferred
from hxdesign.sizing.no_design import NEAREST, refusal
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import value_at
from hxdesign.spec.model import Spec, located
from hxdesign.units.display import mark


def at_one_length(
    balance: Balance, alone: Mapping[str, Choice], exhaustive: bool
) -> tuple[dict[str, Aims], dict[str, Choice]]:
    """The best common length, as an aim for each vessel, and the vessels of that length.

    `alone` has each vessel at its own best length. Those lengths are tried, unless the spec allows only certain ones.
    """
    vessels = balance.machine.vessels
    own = {side: float(choice.rating.asked.tubes.length[0]) for side, choice in alone.items()}
    allowed = [lengths for lengths in map(_allowed_lengths, vessels.values()) if lengths]
    lengths = set.intersection(*allowed) if allowed else set(own.values())
    if not lengths:
        fix = "give both vessels a length in common, or remove it"
        problem = Problem("cannot hold with the lengths that are given", fix, "same_length")
        raise located(balance.machine.spec, problem)
    found = []
    refusals: dict[float, NoDesignError] = {}
    for length in sorted(lengths):
        aims = {side: {Derived(spec).length_key: length} for side, spec in vessels.items()}
        choices = dict(alone)
        try:
            for side in alone:
                if own[side] != length:
                    choices[side] = choose_vessel(balance, side, aims[side], False, exhaustive)
            found.append((aims, choices))
        except NoDesignError as error:
            refusals[length] = error
    if not found:
        raise _no_common_length(refusals)
    return found[preferred([choices.values() for _, choices in found])]


def _allowed_lengths(vessel: Spec) -> set[float]:
    """The lengths that a vessel's spec allows. The set is empty if it allows any."""
    if given := Derived(vessel).length:
        return {given}
    stocked = [value_at(bundle, "length") for bundle in vessel.limits.stock_bundles]
    return set(stocked if stocked and all(stocked) else vessel.limits.stock_lengths)


def _no_common_length(refusals: Mapping[float, NoDesignError]) -> NoDesignError:
    lines = ["No length that was tried suits both vessels (same_length)."]
    for length, error in refusals.items():
        lines.append(f"  At {mark(length, 'length')}: {error._template.replace(NEAREST, '')}")
    longest = refusals[max(refusals)]
    return refusal("\n".join(lines), longest.limits, longest.nearest)
