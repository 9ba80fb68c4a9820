"""Sizing a chiller: each vessel for its approach in the cycle, and then the whole rated at its capacity."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from hxdesign.checks.limits import SLACK
from hxdesign.chiller.balance import Balance, specified_balance
from hxdesign.chiller.life_cycle import choose_approaches, objective_of
from hxdesign.chiller.machine import check_chiller, missing_keys
from hxdesign.chiller.operation import EXACT, Operation, operate
from hxdesign.chiller.points import Points
from hxdesign.chiller.rate import as_machine, chiller_result
from hxdesign.chiller.same_length import at_one_length
from hxdesign.errors import HxError, Problem
from hxdesign.results.chiller import ChillerResult, Tradeoff
from hxdesign.sizing.choice import Choice
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec, with_vessel, within
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, value_at
from hxdesign.spec.model import located

_MOST_ROUNDS, _SPARE = 4, 1.004


class Sized(NamedTuple):
    operation: Operation
    """Of the machine, at its design point."""
    choices: Mapping[str, Choice]
    tradeoffs: tuple[Tradeoff, ...]

    def result(self, result: ChillerResult | None = None) -> ChillerResult:
        """With what the searches found."""
        result = result or chiller_result(self.operation)
        sizings = {
            side: replace(getattr(result, side), sizing=choice.sizing()) for side, choice in self.choices.items()
        }
        warnings = (*result.warnings, *(notice for choice in self.choices.values() for notice in choice.warnings))
        return replace(result, sized=True, tradeoffs=self.tradeoffs, warnings=warnings, **sizings)


def size_chiller(chiller: ChillerSpec, with_ways_out: bool = True, exhaustive: bool = False) -> Sized:
    """The spec's conditions are a new design point, so whatever was chosen for another is chosen again."""
    chosen = ("compressor.design", *(f"{side}.vessel.built" for side in SIDES))
    return size_vessels(chiller.with_values(dict.fromkeys(chosen)), SIDES, with_ways_out, exhaustive)


def size_vessels(chiller: ChillerSpec, sides: tuple[str, ...], with_ways_out: bool, exhaustive: bool = False) -> Sized:
    """A vessel that is fully built, and has no approach, is taken as it is. So is a compressor that has a design."""
    check_chiller(chiller)
    stated = [side for side in sides if any(value_at(chiller, f"{side}.{key}") for key in SATURATION_KEYS)]
    free = [side for side in sides if side not in stated and missing_keys(chiller, (side,))]
    tradeoffs: tuple[Tradeoff, ...] = ()
    if free and chiller.objective != "life-cycle":
        fix = "add it, or let 'objective: life-cycle' choose it"
        raise located(chiller, *(Problem("is needed to size", fix, f"{side}.refrigerant.approach") for side in free))
    if free:
        chiller, tradeoffs = choose_approaches(chiller, free, with_ways_out)
    balance, asked = specified_balance(Points(chiller)), chiller.condenser.refrigerant.subcooling
    choices = {side: _choice(balance, side, {}, with_ways_out, exhaustive) for side in (*stated, *free)}
    aims: dict[str, dict[str, float]] = {side: {} for side in SIDES}
    if chiller.same_length and choices:
        aims, choices = at_one_length(
            chiller, choices, lambda side, aim: _choice(balance, side, aim, False, exhaustive)
        )
    operation = _built(chiller, choices)
    for _ in range(_MOST_ROUNDS):
        # Spare area lowers the subcooling and the flux, and a vessel that was not sized may raise the heat rejected.
        again, evaporator = [], operation.batches["evaporator"]
        if operation.cycles.power[0] > balance.cycles.power[0] * 1.001:
            balance, again = replace(operation.balance, points=balance.points), ["condenser"]
        if "condenser" in choices and (found := float(operation.cycles.subcooling[0])) < asked:
            as_sized = float(choices["condenser"].within.measures["subcooling"][0])
            aims["condenser"]["refrigerant.subcooling"], again = _SPARE * as_sized * asked / found, ["condenser"]
        if "evaporator" in choices and (lack := evaporator.usage.get("wetting_margin", [0])[0]) > 1 + SLACK:
            as_sized = float(choices["evaporator"].within.measures["wetting_margin"][0])
            aims["evaporator"]["limits.wetting_margin"] = _SPARE * lack * (1 + as_sized) - 1
            again.append("evaporator")
        if not (again := [side for side in again if side in choices]):
            break
        try:
            choices |= {side: _choice(balance, side, aims[side], False, exhaustive) for side in again}
        except HxError:  # the last one stands, and its rating warns of what it lacks
            break
        operation = _built(chiller, choices)
    return Sized(as_machine(operation), choices, tradeoffs)


def _choice(balance: Balance, side: str, aims: Mapping[str, float], with_ways_out: bool, exhaustive: bool) -> Choice:
    chiller = balance.points.spec
    with within(chiller, side):
        asked = {"refrigerant.subcooling": chiller.condenser.refrigerant.subcooling} if side == "condenser" else {}
        spec = balance.to_size(side).with_values({**asked, **aims})
        return choose(spec, objective_of(balance, side), with_ways_out=with_ways_out, exhaustive=exhaustive)


def _built(chiller: ChillerSpec, choices: Mapping[str, Choice]) -> Operation:
    for choice in choices.values():
        chiller = with_vessel(chiller, choice.within.exchangers[0].spec)
    return operate(Points(chiller), EXACT)
