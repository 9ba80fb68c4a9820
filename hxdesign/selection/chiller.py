"""Sizing a chiller: each vessel for its approach in the cycle, and then the whole rated at its capacity."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hxdesign.checks.limits import SLACK
from hxdesign.chiller.balance import Balance, specified_balance
from hxdesign.errors import HxError, Problem
from hxdesign.machines.machine import Machine, check, missing_keys
from hxdesign.operating.build import fitted_out
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import EXACT, Operation
from hxdesign.results.chiller import Tradeoff
from hxdesign.selection.design import Design
from hxdesign.selection.life_cycle import choose_approaches
from hxdesign.selection.same_length import at_one_length
from hxdesign.selection.vessel import Aims, choose_vessel
from hxdesign.sizing.choice import Choice
from hxdesign.spec.chiller import ChillerSpec, with_vessel
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, value_at
from hxdesign.spec.model import located

_MOST_ROUNDS = 4
# A vessel that is sized again aims this much past what it lacked, so that one more round is enough.
_SPARE = 1.004
# The condenser is sized again if the compressor draws this much more than it was sized for.
_MORE_POWER = 1.001


def size_vessels(chiller: ChillerSpec, sides: Sequence[str], with_ways_out: bool, exhaustive: bool = False) -> Design:
    """The chiller with these of its vessels sized.

    A vessel that is fully built and has no approach is taken as it is. So is a compressor that has a design point.
    """
    check(chiller)
    if charge := chiller.charge:
        return size_vessels(chiller.with_values({"charge": None}), sides, with_ways_out, exhaustive).with_charge(charge)
    stated = [side for side in sides if any(value_at(chiller, f"{side}.{key}") for key in SATURATION_KEYS)]
    free = [side for side in sides if side not in stated and missing_keys(chiller, (side,))]
    if free and chiller.objective != "life-cycle":
        fix = "add it, or let 'objective: life-cycle' choose it"
        raise located(chiller, *(Problem("is needed to size", fix, f"{side}.refrigerant.approach") for side in free))
    tradeoffs: tuple[Tradeoff, ...] = ()
    if free:
        chiller, tradeoffs = choose_approaches(chiller, free, with_ways_out)
    balance = specified_balance(Machine.as_stated(chiller))
    choices = {side: choose_vessel(balance, side, {}, with_ways_out, exhaustive) for side in (*stated, *free)}
    aims: dict[str, Aims] = {side: {} for side in SIDES}
    if chiller.same_length and choices:
        aims, choices = at_one_length(balance, choices, exhaustive)
    operation, choices = _made_good(balance, choices, aims, exhaustive)
    return Design(fitted_out(operation), choices, tradeoffs, is_sized=True)


def _made_good(
    balance: Balance, choices: dict[str, Choice], aims: dict[str, Aims], exhaustive: bool
) -> tuple[Operation, dict[str, Choice]]:
    """The chosen vessels rated together, after any that falls short in the whole chiller has been sized again.

    Spare area lowers the subcooling and the flux, and a vessel that was not sized may raise the heat rejected.
    """
    chiller = balance.machine.chiller
    operation = _rated(chiller, choices)
    for _ in range(_MOST_ROUNDS):
        shortfalls = _higher_aims(operation, choices)
        if operation.cycles.power[0] > _MORE_POWER * balance.cycles.power[0]:
            balance = replace(operation.balance, machine=balance.machine, points=balance.points)
            if "condenser" in choices:
                shortfalls.setdefault("condenser", {})
        if not shortfalls:
            break
        for side, higher in shortfalls.items():
            aims[side] |= higher
        try:
            choices |= {side: choose_vessel(balance, side, aims[side], False, exhaustive) for side in shortfalls}
        except HxError:
            # The last design stands, and its rating warns of what it lacks.
            break
        operation = _rated(chiller, choices)
    return operation, choices


def _higher_aims(operation: Operation, choices: Mapping[str, Choice]) -> dict[str, Aims]:
    """For each sized vessel that misses its subcooling or its wetting margin, the aim that would make that up."""
    aims = {}
    asked = operation.machine.chiller.condenser.refrigerant.subcooling
    found = float(operation.cycles.subcooling[0])
    if "condenser" in choices and found < asked:
        as_sized = float(choices["condenser"].rating.measures["subcooling"][0])
        aims["condenser"] = {"refrigerant.subcooling": _SPARE * as_sized * asked / found}
    used = operation.batches["evaporator"].usage.get("wetting_margin")
    if "evaporator" in choices and used is not None and used[0] > 1 + SLACK:
        as_sized = float(choices["evaporator"].rating.measures["wetting_margin"][0])
        aims["evaporator"] = {"limits.wetting_margin": _SPARE * float(used[0]) * (1 + as_sized) - 1}
    return aims


def _rated(chiller: ChillerSpec, choices: Mapping[str, Choice]) -> Operation:
    for choice in choices.values():
        chiller = with_vessel(chiller, choice.rating.exchangers[0].spec)
    machine = Machine.as_stated(chiller)
    return operate(machine, machine.own_point, EXACT).operation
