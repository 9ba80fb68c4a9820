"""Rating a built chiller at one point, with its datasheets."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hxdesign.chiller import compressor
from hxdesign.chiller.balance import balanced, in_proportion
from hxdesign.chiller.columns import Figures, Year
from hxdesign.chiller.machine import check_built, machine, machine_from
from hxdesign.chiller.operation import EXACT, ROUGH, Operation, at_design_point, operate
from hxdesign.chiller.points import Points
from hxdesign.chiller.profile import profile_of
from hxdesign.errors import HxError, keys_under
from hxdesign.rating.rate import result_of, versions
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.units.display import mark

_FIGURES = (
    *("capacity_W", "power_W", "cop", "kw_per_ton", "heat_rejected_W", "pump_power_W", "evidence", "cost"),
    *("yearly_energy_kWh", "life_cycle_cost", "heating_cop", "suction_volume_flow_m3_s", "charge_kg"),
)


def rate_chiller(chiller: ChillerSpec) -> ChillerResult:
    return replace(chiller_result(at_own_point(chiller)), spec=chiller)


def at_own_point(chiller: ChillerSpec) -> Operation:
    """The spec as a machine, at the point that it states."""
    check_built(chiller)
    if chiller.compressor.design:
        return operate(Points(machine(chiller)), EXACT)
    return as_machine(operate(Points(chiller), EXACT))


def as_machine(at_design: Operation) -> Operation:
    built = machine_from(at_design.points.spec, at_design)
    return replace(at_design, balance=replace(at_design.balance, points=Points(built)))


def chiller_result(operation: Operation, year: Year | None = None, like: Result | None = None) -> ChillerResult:
    """Of a machine at one point. `like` is the result of one of its vessels at nearly the same duty."""
    chiller, found = operation.points.spec, Figures(operation, year or Year.of(operation))
    designs = evaporator, condenser = [
        result_of(operation.batches[side], like if like and like.kind == side else None) for side in SIDES
    ]
    figures: dict[str, Any] = {
        name: value if (value := found.columns[name][0].item()) == value else None for name in _FIGURES
    }
    terms, energy = chiller.economics, figures["yearly_energy_kWh"]
    own = (Notice._of(*finding.worded(0)) for finding in found.findings)
    return ChillerResult(
        name=chiller.name,
        kind=chiller.kind,
        sized=False,
        **figures,
        max_capacity_W=_most_capacity(operation),
        cop_range=(_cop_at_end(operation, designs, 0), _cop_at_end(operation, designs, 1)),
        yearly_cost=energy * terms.electricity[0] if terms and energy is not None else None,
        currency=next(iter(money.currencies(designs)), None) or (terms.electricity[1] if terms else None),
        cycle=operation.cycles.first(chiller.compressor.suction_superheat),
        evaporator=evaporator,
        condenser=condenser,
        tradeoffs=(),
        notes=tuple(_notes(operation, designs)),
        warnings=(*own, *(_as_chillers(design.kind, notice) for design in designs for notice in design.warnings)),
        spec=chiller,
        versions=versions(),
        _machine=chiller,
        _has_spread=max(_loss_spread(operation)) > 1,
    )


def _most_capacity(operation: Operation) -> float | None:
    if operation.points.spec.compressor.type:
        with contextlib.suppress(HxError):
            most = Points(operation.points.spec.with_values({"capacity": "max"}))
            return float(operate(most, ROUGH, operation).cycles.capacity[0])
    return None


def _loss_spread(operation: Operation) -> tuple[float, float]:
    """The design's own power is given, whatever the losses."""
    return (1, 1) if at_design_point(operation.balance)[0] else compressor.loss_spread(operation.points.spec)


def _cop_at_end(operation: Operation, designs: Sequence[Result], better: int) -> float | None:
    vessels = {}
    for design, end in zip(designs, (better, 1 - better), strict=True):
        saturation, water = (design.trust.saturation_temperature_range_K or (None, None))[end], design.water
        if saturation is None:
            return None
        subcooling = design.refrigerant.subcooling_K or 0, design.saturation_temperature_K - water.inlet_temperature_K
        vessels[design.kind] = in_proportion(design.duty_W, abs(saturation - water.outlet_temperature_K), *subcooling)
    # More loss flatters a compressor that is overloaded, so both ends of the spread are tried.
    with contextlib.suppress(HxError):
        points = compressor.with_losses_times(
            operation.points.subset(np.zeros(2, int)), np.array(_loss_spread(operation))
        )
        cops = balanced(points, vessels, tolerance=1e-4).cycles.cop
        return float(cops.max() if better else cops.min())
    return None


def _as_chillers(side: str, notice: Notice) -> Notice:
    text = f"{side.capitalize()}: {keys_under(side, notice._template)}"
    return Notice._of(notice.code, text, notice._cause and side + notice._cause, notice._subject)


def _notes(operation: Operation, designs: Sequence[Result]) -> Iterator[str]:
    chiller, options, terms = operation.points.spec, operation.points.spec.compressor, operation.points.spec.economics
    if options.cop and compressor.rated_load(chiller)[0] == "heating_capacity":
        yield "compressor.cop is taken as the COP of heating, because the heating capacity is what was asked."
    if basis := chiller.calibration:
        low, high = (mark(end, "capacity") for end in basis.capacity)
        yield (
            f"The compressor was calibrated on {basis.source}: {basis.points} points from {low} to {high}, "
            f"with a median error of {mark(basis.error, 'fraction')} in the power."
        )
    if options.efficiency or options.cop:
        yield "The compressor's design efficiency is yours, and is not in the range."
    else:
        usual = f"{100 * options.efficiency_at(1):g} %"
        yield f"The design efficiency of {usual} is an assumption: the usual one of its type."
    if options._has_losses:
        fixed, flow = (float(each[0]) for each in compressor.losses(operation.points))
        scaled = ", scaled to the IPLV that is stated" * bool(options.iplv)
        yield f"Away from the design point, it has a fixed loss of {fixed:.3g} and a flow loss of {flow:.3g}{scaled}."
    yield "All of the compressor's power reaches the condenser."
    if options.suction_superheat:
        yield "The suction superheat counts in the capacity, and is given no area of its own."
    assumed = "" if terms and terms.pump_efficiency else ", at an assumed efficiency of 70 %"
    nozzles = " Nozzles count only where there is a `vessel` section." * (not all(design.vessel for design in designs))
    yield f"Pumping is of the water through the two vessels alone{assumed}.{nozzles}"
    if terms:
        steel = " and shells" * all(money.steel_cost(design) for design in designs)
        profile = profile_of(chiller)
        year = (
            "at this point"
            if not profile
            else "at the IPLV's four loads"
            if terms.profile == "iplv"
            else "of the profile"
        )
        hours = profile.hours.sum() if profile else terms.hours
        yield f"The first cost is of the tubes{steel} alone. The yearly energy is for {hours:.0f} hours {year}."
        yield from profile.notes if profile else ()
