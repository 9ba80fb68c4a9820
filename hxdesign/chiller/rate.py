"""Rating a built chiller."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence

from hxdesign.checks.evidence import GRADES
from hxdesign.chiller import economics
from hxdesign.chiller.operation import Operation, Point, balanced, condensing_of, operate
from hxdesign.errors import Problem, SolveError
from hxdesign.rating.exchanger import missing_geometry
from hxdesign.rating.rate import result_of, versions
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult, Cycle
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.spec.chiller import ChillerSpec, vessel_spec, with_side
from hxdesign.spec.chiller_checks import chiller_problems
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import located
from hxdesign.units.display import mark
from hxdesign.units.kinds import kw_per_ton

# An approach is missed if it is wider than the spec's by this much, in kelvin.
_MISSED = 0.01


def check_chiller(chiller: ChillerSpec) -> None:
    if problems := chiller_problems(chiller):
        raise located(chiller, *problems)


def missing_keys(chiller: ChillerSpec, sides: Sequence[str] = SIDES) -> list[str]:
    return [f"{side}.{key}" for side in sides for key in missing_geometry(vessel_spec(chiller, side, chiller.capacity))]


def rate_chiller(chiller: ChillerSpec) -> ChillerResult:
    check_chiller(chiller)
    if missing := missing_keys(chiller):
        raise located(
            chiller, *(Problem("is needed to rate", "give it, or use `size` to choose it", key) for key in missing)
        )
    return chiller_result(operate([Point(chiller)]))


def chiller_result(operation: Operation) -> ChillerResult:
    """Of an operation with one point."""
    chiller, cycle = operation.points[0].spec, operation.cycles[0]
    designs = evaporator, condenser = result_of(operation.evaporator), result_of(operation.condenser)
    pumps, terms = sum(economics.pump_power(chiller, design) for design in designs), chiller.economics
    priced = all(design.geometry.cost is not None for design in designs)
    cost = sum(map(money.cost_of, designs)) if priced else None
    electric = cycle.power_W + pumps
    currency = next(iter(money.currencies(designs)), None) or (terms.electricity[1] if terms else None)
    return ChillerResult(
        name=chiller.name,
        kind=chiller.kind,
        sized=False,
        capacity_W=chiller.capacity,
        power_W=cycle.power_W,
        cop=chiller.capacity / cycle.power_W,
        kw_per_ton=kw_per_ton(chiller.capacity / cycle.power_W),
        heat_rejected_W=chiller.capacity + cycle.power_W,
        pump_power_W=pumps,
        evidence=max(evaporator.evidence, condenser.evidence, key=GRADES.tolist().index),
        cop_range=(_cop_at_end(operation, designs, 0), _cop_at_end(operation, designs, 1)),
        cost=cost,
        yearly_energy_kWh=electric / 1000 * terms.hours if terms else None,
        yearly_cost=economics.yearly_cost(terms, electric) if terms else None,
        life_cycle_cost=cost + economics.lifetime_cost(terms, electric) if terms and cost is not None else None,
        currency=currency,
        cycle=cycle,
        evaporator=evaporator,
        condenser=condenser,
        tradeoffs=(),
        notes=tuple(_notes(chiller, designs)),
        warnings=tuple(Notice._of(*pair) for pair in _warnings(chiller, cycle, designs)),
        spec=chiller,
        versions=versions(),
    )


def _cop_at_end(operation: Operation, designs: tuple[Result, Result], better: int) -> float | None:
    low, high = (design.trust.saturation_temperature_range_K or (None, None) for design in designs)
    evaporating, condensing, point = low[better], high[1 - better], operation.points[0]
    with contextlib.suppress(SolveError):
        if evaporating and condensing:
            own = condensing_of(operation.condenser)
            moved = own._replace(saturation=condensing, subcooling=own.subcooling_at(condensing))
            return point.spec.capacity / balanced(point, evaporating, moved).power_W
    return None


def _notes(chiller: ChillerSpec, designs: Sequence[Result]) -> Iterator[str]:
    yield "The compressor's efficiency is yours, and is not in the range. All of its power reaches the condenser."
    if chiller.compressor.suction_superheat:
        yield "The suction superheat counts in the capacity, and is given no area of its own."
    assumed = "" if chiller.economics and chiller.economics.pump_efficiency else ", at an assumed efficiency of 70 %"
    nozzles = (
        "" if all(design.vessel for design in designs) else " Nozzles count only where there is a `vessel` section."
    )
    yield f"Pumping is of the water through the two vessels alone{assumed}.{nozzles}"
    if chiller.economics:
        steel = " and shells" * all(money.steel_cost(design) for design in designs)
        yield f"The first cost is of the tubes{steel} alone, and the yearly energy is at full load."


def _warnings(chiller: ChillerSpec, cycle: Cycle, designs: Sequence[Result]) -> Iterator[tuple[str, ...]]:
    if not cycle.discharge_superheat_K:
        yield "wet-discharge", "The compression ends wet. A real compressor needs compressor.suction_superheat."
    if cycle.evaporating_temperature_K + cycle.suction_superheat_K > designs[0].water.inlet_temperature_K:
        yield "suction-superheat", "The suction is warmer than the entering water, which cannot superheat it so far."
    for design in designs:
        stated = Derived(vessel_spec(chiller, design.kind, design.duty_W))
        wanted = abs(stated.saturation_temperature - design.water.outlet_temperature_K)
        if not math.isnan(wanted) and design.approach_K > wanted + _MISSED:
            found, asked = (mark(each, "temperature difference") for each in (design.approach_K, wanted))
            yield "approach-missed", f"The {design.kind}'s approach is {found}, where the spec has {asked}."
        for notice in design.warnings:
            text = f"{design.kind.capitalize()}: {with_side(notice._template, design.kind)}"
            yield notice.code, text, notice._cause and design.kind + notice._cause, notice._subject
