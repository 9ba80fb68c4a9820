"""A chiller's own warnings, at each of its points. Its vessels have theirs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.charge import charge_findings
from hxdesign.checks.finding import Finding
from hxdesign.chiller.balance import as_specified
from hxdesign.errors import HxError
from hxdesign.machines.compressor import LEAST_LIFT
from hxdesign.machines.machine import Machine
from hxdesign.operating.columns import running_columns
from hxdesign.operating.operation import TABULAR, Operation, solve_chiller
from hxdesign.rating.spec_warnings import FROM_CALIBRATION, unusual_units
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.compressor import FAMILIES
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES, keys_of
from hxdesign.spec.model import Spec
from hxdesign.units.display import mark

# An approach is missed if it is wider than the spec's by this much, and a lift is held if it is raised by it, in K.
_NOTICEABLE = 0.01
# The makers' curves say nothing of a smaller share of the design's load.
LEAST_LOAD = 0.2
# A compressor that is short by under this share warms the leaving water by about 0.05 K, which does not matter.
_SHORT = 0.01
# A point counts as inside a log if it is within this share of its loads, and within these kelvin of its lifts.
_NEAR_LOGGED_LOAD = 0.05
_NEAR_LOGGED_LIFT = 1.0
# No compressor that we know of does better, with its motor.
_BEST_EFFICIENCY = 0.9
# This is a usual limit, not checked against a source.
_HOTTEST_DISCHARGE = 393.15
_ADD_A_TYPE = f"Add compressor.type: {', '.join(list(FAMILIES)[:-1])} or {list(FAMILIES)[-1]}."
# A warning's code, and its text before its units are chosen.
Worded = tuple[str, str]


def findings_of(operation: Operation) -> list[Finding]:
    """The warnings that hold at some point, each with an array that says at which."""
    at_design = operation.balance.is_at_design_point()
    found = [
        *running_findings(operation.machine, running_columns(operation).__getitem__),
        *_of_the_charge(operation),
        *_of_the_cycle(operation),
        *_of_the_targets(operation, at_design),
        *_of_the_spec(operation, at_design),
    ]
    nowhere = np.zeros(operation.points.count, bool)
    return [finding._replace(active=finding.active | nowhere) for finding in found if np.any(finding.active)]


def running_findings(machine: Machine, column: Callable[[str], Array]) -> Iterator[Finding]:
    """The compressor's warnings, by where it is asked to run. `column` gives a figure of each point by its name."""
    compressor = machine.compressor
    lift, warmed = column("lift_K"), column("warmed_K")

    def low_lift(index: int) -> str:
        shown = mark(lift[index], "temperature difference")
        if warmed[index] < _NOTICEABLE:
            return f"The lift is only {shown}. No data reach so low, and few compressors run there."
        entering = mark(column("condenser_inlet_temperature_K")[index], "temperature")
        return (
            f"The lift is held at its least, {shown}, as head-pressure control would hold it: the condenser's water "
            f"is mixed up to {entering}. Set compressor.least_lift if you know it."
        )

    is_unknown = (lift < LEAST_LIFT - _NOTICEABLE) & (compressor.stated.least_lift is None)
    yield Finding("low-lift", (warmed > _NOTICEABLE) | is_unknown, low_lift)
    yield from _outside_log(machine, column("capacity_W"), lift)
    family, design = compressor.family, compressor.design
    if not family or not design:
        return
    taken = np.maximum(compressor.most_volume_flow(column("head_J_kg")), 0) / column("suction_volume_flow_m3_s")
    yield Finding(
        "over-capacity",
        taken * (1 + _SHORT) < 1,
        lambda index: (
            f"The compressor can take in only {mark(taken[index], 'fraction')} of this vapour here, so it would not "
            "hold the leaving water. The figures are those of one that could. `capacity: max` gives what it can do."
        ),
    )
    head = column("head_J_kg") / compressor.design_head
    may = "It may" if compressor.stated.type == "screw" else "It may surge, and may"
    yield Finding(
        "range-compressor-head",
        head > family.highest_head,
        lambda index: (
            f"The compressor's head is {head[index]:.2f} times its design's, and the makers' curves stop at "
            f"{family.highest_head:g}. {may} draw more than is shown."
        ),
    )
    load = column("capacity_W") / design.capacity
    yield Finding(
        "range-compressor-load",
        load < LEAST_LOAD - 1e-6,
        lambda index: (
            f"The load is {mark(load[index], 'fraction')} of the design's, and the makers' curves stop at "
            f"{mark(LEAST_LOAD, 'fraction')}. A real chiller would cycle on and off, or bypass gas."
        ),
    )


def _outside_log(machine: Machine, capacity: Array, lift: Array) -> Iterator[Finding]:
    calibration = machine.chiller.calibration
    if calibration is None:
        return
    least, most = calibration.capacity
    is_outside = (capacity < least * (1 - _NEAR_LOGGED_LOAD)) | (capacity > most * (1 + _NEAR_LOGGED_LOAD))
    logged = f"loads of {mark(least, 'capacity')} to {mark(most, 'capacity')}"
    if calibration.lift:
        least, most = calibration.lift
        is_outside |= (lift < least - _NEAR_LOGGED_LIFT) | (lift > most + _NEAR_LOGGED_LIFT)
        logged += f" and lifts of {mark(least, 'temperature difference')} to {mark(most, 'temperature difference')}"
    yield Finding(
        "outside-log",
        is_outside,
        lambda index: (
            f"The compressor was calibrated on {logged}. This point has {mark(capacity[index], 'capacity')} and a "
            f"lift of {mark(lift[index], 'temperature difference')}, so the fit is carried past what it has seen."
        ),
    )


def of_the_compressor(machine: Machine) -> list[Worded]:
    """The warnings of a compressor that hold at every point, which every study repeats."""
    return [*_usual_efficiency(machine), *_other_fluid(machine), *_iplv_missed(machine)]


def _usual_efficiency(machine: Machine) -> list[Worded]:
    stated = machine.compressor.stated
    if stated.efficiency or stated.cop:
        return []
    text = (
        f"The design efficiency of {100 * stated.efficiency_at(1):g} % is an assumption: the usual one of its type. "
        "The power follows it, and it is not in the range. Give compressor.cop or compressor.efficiency."
    )
    return [("assumed-efficiency", text)]


def _other_fluid(machine: Machine) -> list[Worded]:
    design = machine.compressor.design
    if design is None or (design.refrigerant and not machine.other_design_fluid):
        return []
    if design.refrigerant:
        made_for = f"The compressor was made for {design.refrigerant}, and runs on {machine.fluid.name}."
    else:
        made_for = f"compressor.design does not fit {machine.fluid.name}, so it must be of another fluid."
    text = "It is taken to keep its efficiency and its suction volume, and a real one may not. Ask its maker."
    return [("other-fluid", f"{made_for} {text}")]


def untyped(chiller: ChillerSpec) -> list[Worded]:
    """The warning of how far a compressor with no type is out away from its design point, if it has none."""
    if chiller.compressor._has_losses:
        return []
    saving = "a closer approach saves only 0.4 to 0.8 of what is shown, and there is no limit of capacity"
    if isinstance(chiller.compressor.efficiency, tuple):
        text = f"The table's efficiency does not fall with the lift. By makers' curves of real chillers, {saving}."
        return [("efficiency-table", f"{text} {_ADD_A_TYPE}")]
    text = "One efficiency at every point makes the integrated part-load value 14 to 55 % too good"
    return [("constant-efficiency", f"{text}, by makers' curves of real chillers; {saving}. {_ADD_A_TYPE}")]


def _iplv_missed(machine: Machine) -> list[Worded]:
    """The warning that no losses give the IPLV that the spec states, if none do."""
    compressor = machine.compressor
    if not compressor.stated.iplv:
        return []
    if compressor.loss_scale == 0:
        how = "even with no losses it is lower"
    elif np.isclose(compressor.loss_scale, compressor.most_loss_scale):
        how = "even with the most it is higher"
    else:
        return []
    return [("iplv-missed", f"No losses give the IPLV of {compressor.stated.iplv:.3g} that is stated: {how}.")]


def kept_from_calibration(machine: Machine) -> list[Worded]:
    """The warnings that a calibration left with the compressor and with each vessel, which every study repeats."""
    specs: dict[str, Spec | ChillerSpec] = {"": machine.chiller}
    specs |= {f"{side.capitalize()}: ": spec for side, spec in machine.vessels.items()}
    worded = []
    for prefix, spec in specs.items():
        for kept in spec.calibration.warnings if spec.calibration else ():
            worded.append((kept.code, f"{prefix}{FROM_CALIBRATION}{kept.message}"))
    return worded


def _of_the_charge(operation: Operation) -> Iterator[Finding]:
    machine, points = operation.machine, operation.points
    if points.charge is None or not machine.design_charge:
        return

    def cost(index: int) -> str:
        # The load is held, so that the two powers can be compared even where the most was asked.
        point = points.at(np.array([index])).with_load("capacity", operation.cycles.capacity[index])
        try:
            usual = solve_chiller(machine, point.with_charge(machine.design_charge), TABULAR, None)
        except HxError:
            return "With the design's charge, this point has no solution."
        approach, usual_approach = (each.batches["evaporator"].solution.approach for each in (operation, usual))
        more = operation.cycles.power[index] / usual.cycles.power[0] - 1
        return (
            f"The evaporator's approach is {mark(round(approach[index], 3), 'temperature difference')}, against "
            f"{mark(round(usual_approach[0], 3), 'temperature difference')} with the design's charge, and the power is "
            f"{abs(100 * more):.2f} % {'more' if more >= 0 else 'less'}."
        )

    yield from charge_findings(operation.charge, machine.design_charge, cost)


def _of_the_cycle(operation: Operation) -> Iterator[Finding]:
    cycles = operation.cycles
    yield Finding(
        "wet-discharge",
        cycles.discharge_superheat == 0,
        "The compression ends wet. A real compressor needs compressor.suction_superheat.",
    )
    discharge = cycles.condensing + cycles.discharge_superheat
    yield Finding(
        "hot-discharge",
        discharge > _HOTTEST_DISCHARGE,
        lambda index: (
            f"The discharge is at {mark(discharge[index], 'temperature')}. Over about "
            f"{mark(_HOTTEST_DISCHARGE, 'temperature')} oil breaks down, so a real compressor would need cooling."
        ),
    )
    suction = cycles.evaporating + operation.machine.compressor.stated.suction_superheat
    yield Finding(
        "suction-superheat",
        suction > operation.batches["evaporator"].asked.load.water_inlet,
        "The suction is warmer than the entering water, which cannot superheat it so far.",
    )


def _of_the_targets(operation: Operation, at_design: Array) -> Iterator[Finding]:
    """The spec's approaches are targets for the design point, and bind nowhere else."""
    for side, batch in operation.batches.items():
        if Derived(operation.machine.vessels[side]).has_saturation:
            water = operation.balance.water(side)
            saturation = as_specified(operation.machine, side)(water).saturation
            wanted = np.abs(saturation - water.outlet)
            found = batch.solution.approach
            is_missed = at_design & (found > wanted + _NOTICEABLE)
            yield Finding("approach-missed", is_missed, partial(_missed_approach, side, found, wanted))


def _missed_approach(side: str, found: Array, wanted: Array, index: int) -> str:
    found_text, wanted_text = (mark(each[index], "temperature difference") for each in (found, wanted))
    return f"The {side}'s approach is {found_text}, where the spec has {wanted_text}."


def _of_the_spec(operation: Operation, at_design: Array) -> Iterator[Finding]:
    """What is doubtful in what the spec says of its compressor."""
    chiller = operation.machine.chiller
    efficiency = operation.cycles.efficiency
    # The vessels warn of the units of their own keys, and the evaporator of the capacity's.
    said_elsewhere = (*SIDES, "capacity", "compressor.design")
    own_keys = {key: kind for key, kind in keys_of(ChillerSpec).items() if not key.startswith(said_elsewhere)}
    for code, text in unusual_units(chiller._origin.typed, own_keys):
        yield Finding(code, True, text)
    for kept in chiller.calibration.warnings if chiller.calibration else ():
        yield Finding(kept.code, True, FROM_CALIBRATION + kept.message)
    has_profile = bool(chiller.economics and chiller.economics.profile != "full-load")
    for code, text in untyped(chiller):
        yield Finding(code, ~at_design | has_profile, text)
    yield Finding(
        "option-ignored",
        chiller.compressor._has_losses and isinstance(chiller.compressor.efficiency, tuple),
        "Only the full-load value of compressor.efficiency is used: the compressor's losses give the others.",
    )
    yield Finding(
        "high-efficiency",
        at_design & (efficiency > _BEST_EFFICIENCY) & bool(chiller.compressor.cop),
        lambda index: (
            f"compressor.cop needs an isentropic efficiency of {mark(efficiency[index], 'fraction')}, "
            "which is more than compressors reach. Check that it is the COP at full load, and at these temperatures."
        ),
    )
    for code, text in of_the_compressor(operation.machine):
        yield Finding(code, True, text)
