"""Rating a built machine at the one point that its spec states, with its datasheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np

from hxdesign.checks.charge import ADVISED
from hxdesign.chiller import economics
from hxdesign.chiller.profile import profile_of
from hxdesign.errors import HxError, keys_under
from hxdesign.machines.machine import Machine
from hxdesign.operating.build import at_own_point
from hxdesign.operating.findings import findings_of
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import ROUGH, Operation
from hxdesign.operating.performance import Performance
from hxdesign.operating.year import Running, estimate, running_of
from hxdesign.rating.hardware import holding
from hxdesign.rating.rate import result_of, versions
from hxdesign.results import money
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result, Span
from hxdesign.results.record import Notice
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec
from hxdesign.units.display import mark

# The vessels hold the machine's charge if they are within this share of it.
_SAME_CHARGE = 2e-3
_FIGURES = (
    "capacity_W",
    "power_W",
    "cop",
    "kw_per_ton",
    "heat_rejected_W",
    "pump_power_W",
    "evidence",
    "cost",
    "heating_cop",
    "suction_volume_flow_m3_s",
    "charge_kg",
)


@overload
def rate(spec: Spec) -> Result: ...
@overload
def rate(spec: ChillerSpec) -> ChillerResult: ...
def rate(spec: Spec | ChillerSpec) -> Result | ChillerResult:
    """Find what a built vessel or chiller does at the point that its spec states.

    Given a vessel's saturation temperature it finds the duty. Given the duty, it finds the saturation temperature,
    and given both, the overdesign too. For a chiller it finds both saturation temperatures, the power and the COP.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        A spec with its whole geometry, as `load_spec` returns it or as a result holds it.

    Returns
    -------
    Result or ChillerResult
        The datasheet, in SI, with its warnings and its range.

    Raises
    ------
    InputError
        If the spec is faulty, or its geometry is not complete.
    SolveError
        If the machine cannot reach the state that is asked of it.

    Examples
    --------
    >>> import hxdesign as hx
    >>> result = hx.rate(hx.load_spec("examples/built-evaporator.yaml"))
    >>> result.geometry.tube_count, result.solved_for
    (320, 'duty')
    """
    operation = at_own_point(spec)
    # A spec that records its choices gets back those that were used. Any other is given back as it came.
    used: Any = operation.machine.spec if Machine.as_stated(spec).has_design_point else spec
    return replace(datasheet(operation), spec=used)


def datasheet(operation: Operation) -> Result | ChillerResult:
    """The result of a machine at one point."""
    return chiller_result(operation) if operation.machine.is_chiller else vessel_result(operation)


def vessel_result(operation: Operation) -> Result:
    """A lone vessel's result at one point."""
    result = result_of(operation.batch)
    if result.vessel is None:
        return result
    return replace(result, vessel=replace(result.vessel, design_charge_kg=operation.machine.design_charge))


def chiller_result(operation: Operation, running: Running | None = None, like: Result | None = None) -> ChillerResult:
    """A chiller's result at one point.

    A caller may pass what it already has: the year's `running`, or the result of one vessel at a `like` duty.
    """
    machine, chiller = operation.machine, operation.machine.chiller
    performance = Performance.of(operation)
    running = running or running_of(machine, operation.points, performance)
    for error in running.errors.values():
        raise error
    designs = [result_of(operation.batches[side], like if like and like.kind == side else None) for side in SIDES]
    evaporator, condenser = designs
    advised_charge = None
    if evaporator.vessel and evaporator.geometry.flooded_rows:
        in_evaporator = operation.charge - operation.batches["condenser"].held
        evaporator = replace(evaporator, vessel=holding(evaporator.vessel, float(in_evaporator[0])))
        advised_charge = machine.design_charge and ADVISED * machine.design_charge
    energy = _number(running.energy[0])
    price, currency = chiller.economics.electricity if chiller.economics else (np.nan, None)
    findings = [finding for finding in (*findings_of(operation), *running.findings) if np.any(finding.active)]
    warnings = [Notice._of(*finding.worded(0)) for finding in findings]
    warnings += [_as_chillers(design.kind, notice) for design in designs for notice in design.warnings]
    return ChillerResult(
        name=chiller.name,
        kind=chiller.kind,
        sized=False,
        **performance.row(0, _FIGURES),
        max_capacity_W=_most_capacity(operation),
        cop_range=_cop_range(operation, performance, designs),
        yearly_energy_kWh=energy,
        yearly_cost=_number(running.energy[0] * price),
        life_cycle_cost=_number(running.life_cycle_cost(machine, performance["cost"])[0]),
        currency=next(iter(money.currencies(designs)), None) or currency,
        cycle=operation.cycles.first(chiller.compressor.suction_superheat),
        evaporator=evaporator,
        condenser=condenser,
        tradeoffs=(),
        notes=(*_compressor_notes(operation), *_charge_notes(operation), *_money_notes(chiller, designs)),
        warnings=tuple(warnings),
        spec=chiller,
        versions=versions(),
        design_charge_kg=machine.design_charge,
        advised_charge_kg=advised_charge,
        _machine=chiller,
        _has_spread=operation.power_doubt is not None,
    )


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _most_capacity(operation: Operation) -> float | None:
    if not operation.machine.compressor.family:
        return None
    most = operate(operation.machine, operation.points.at_the_most(), ROUGH, operation)
    return None if most.errors else float(most.operation.cycles.capacity[0])


def _cop_range(operation: Operation, performance: Performance, designs: Sequence[Result]) -> Span:
    """The COP with both tubes and the compressor at the worse ends of their bands, and at the better."""
    doubt = operation.power_doubt or 1.0
    ends: list[float | None] = []
    for is_better in (False, True):
        times = {}
        for design in designs:
            least, most = design_approaches(design)
            times[design.kind] = (least if is_better else most) / design.approach_K
        try:
            (cop,) = estimate(operation.machine, operation.points, performance, None, times, 1e-4)["cop"].tolist()
            ends.append(cop * doubt if is_better else cop / doubt)
        except HxError:
            ends.append(None)
    worse, better = ends
    return worse, better


def design_approaches(design: Result) -> tuple[float, float]:
    """A vessel's least and most approach over its bands. An end that has no solution is infinite."""
    ends = design.trust.saturation_temperature_range_K or (None, None)
    least, most = sorted(np.inf if end is None else abs(end - design.water.outlet_temperature_K) for end in ends)
    return least, most


def _as_chillers(side: str, notice: Notice) -> Notice:
    text = f"{side.capitalize()}: {keys_under(side, notice._template)}"
    return Notice._of(notice.code, text, notice._cause and side + notice._cause, notice._subject)


def _compressor_notes(operation: Operation) -> Iterator[str]:
    machine = operation.machine
    stated = machine.compressor.stated
    load_key, _ = machine.design_load
    if stated.cop and load_key == "heating_capacity":
        yield "compressor.cop is taken as the COP of heating, because the heating capacity is what was asked."
    if basis := machine.chiller.calibration:
        low, high = (mark(end, "capacity") for end in basis.capacity)
        yield (
            f"The compressor was calibrated on {basis.source}: {basis.points} points from {low} to {high}, "
            f"with a median error of {mark(basis.error, 'fraction')} in the power."
        )
    elif stated.efficiency or stated.cop:
        yield "The compressor's design efficiency is yours, and is not in the range."
    if stated._has_losses:
        fixed, by_flow, by_speed = (float(loss[0]) for loss in machine.compressor.losses(operation.points))
        losses = f"a fixed loss of {fixed:.3g} and a flow loss of {by_flow:.3g}"
        if by_speed:
            losses = f"a fixed loss of {fixed:.3g}, a flow loss of {by_flow:.3g} and a speed loss of {by_speed:.3g}"
        scaled = ", scaled to the IPLV that is stated" if stated.iplv else ""
        yield f"Away from the design point, it has {losses}{scaled}."
    if stated.power_multiplier != 1:
        yield f"The power is multiplied by your power_multiplier of {stated.power_multiplier:.4g}."
    yield "All of the compressor's power reaches the condenser."
    if stated.suction_superheat:
        yield "The suction superheat counts in the capacity, and is given no area of its own."


def _charge_notes(operation: Operation) -> Iterator[str]:
    held, charge = operation.held[0], operation.charge[0]
    if abs(held / charge - 1) < _SAME_CHARGE:
        return
    gap = f"{mark(abs(charge - held), 'mass')} {'more' if charge > held else 'less'}"
    said = f"The charge is that of the design point, which is {gap} than this point needs."
    if operation.batches["evaporator"].exchangers[0].is_sealed:
        yield f"{said} The pool takes up the difference, but its level is held. With `charge: 100 %`, the level moves."
    else:
        yield f"{said} The difference lies in a sump or in pipes, which are not modelled."


def _money_notes(chiller: ChillerSpec, designs: Sequence[Result]) -> Iterator[str]:
    terms = chiller.economics
    pumping = "Pumping is of the water through the two vessels alone"
    if not (terms and terms.pump_efficiency):
        pumping += f", at an assumed efficiency of {100 * economics.PUMP_EFFICIENCY:g} %"
    if all(design.vessel for design in designs):
        yield f"{pumping}."
    else:
        yield f"{pumping}. Nozzles count only where there is a `vessel` section."
    if not terms:
        return
    priced = "tubes and shells" if all(money.steel_cost(design) for design in designs) else "tubes"
    profile = profile_of(chiller)
    if profile is None:
        year = f"{terms.hours:.0f} hours at this point"
    elif terms.profile == "iplv":
        year = f"{profile.hours.sum():.0f} hours at the IPLV's four loads"
    else:
        year = f"{profile.hours.sum():.0f} hours of the profile"
    yield f"The first cost is of the {priced} alone. The yearly energy is for {year}."
    if profile:
        yield from profile.notes
