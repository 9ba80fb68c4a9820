"""A chiller's own warnings, at each of its points. Its vessels have theirs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.finding import Finding
from hxdesign.chiller import compressor
from hxdesign.chiller.balance import as_specified
from hxdesign.chiller.machine import most_loss_scale
from hxdesign.chiller.operation import Operation, at_design_point
from hxdesign.rating.spec_warnings import FROM_CALIBRATION, unusual_units
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.compressor import FAMILIES
from hxdesign.spec.editing import SATURATION_KEYS, SIDES, keys_of, value_at
from hxdesign.units.display import mark

# An approach is missed if it is wider than the spec's by this much, and a lift is held if it is raised by it, in K.
_NOTICEABLE = 0.01
# The makers' curves say nothing of a smaller share of the design's load.
LEAST_LOAD = 0.2
# Over its limit by less than this share, a suction volume is only rounding.
_OVER = 0.002
# No compressor that we know of does better, with its motor.
_BEST_EFFICIENCY = 0.9
# A usual limit, not checked against a source.
_HOTTEST_DISCHARGE = 393.15
_TYPES = f"Add compressor.type: {', '.join(list(FAMILIES)[:-1])} or {list(FAMILIES)[-1]}."


def untyped(chiller: ChillerSpec) -> tuple[str, str] | None:
    """The code and the text that say how far a compressor with no type is out, away from its design point."""
    if chiller.compressor._has_losses:
        return None
    saving = "a closer approach saves only 0.4 to 0.8 of what is shown, and there is no limit of capacity"
    if isinstance(chiller.compressor.efficiency, tuple):
        text = f"The table's efficiency does not fall with the lift. By makers' curves of real chillers, {saving}."
        return "efficiency-table", f"{text} {_TYPES}"
    text = "One efficiency at every point makes the integrated part-load value 14 to 55 % too good"
    return "constant-efficiency", f"{text}, by makers' curves of real chillers; {saving}. {_TYPES}"


def findings_of(operation: Operation) -> list[Finding]:
    """Those that hold at some point, each with an array of which."""
    found = [*running_findings(operation), *_cycle(operation), *_targets(operation), *_stated(operation)]
    return [f._replace(active=f.active | np.zeros(len(operation.points), bool)) for f in found if np.any(f.active)]


def running_findings(operation: Operation) -> Iterator[Finding]:
    """Those of the compressor, by where it is asked to run."""
    chiller, cycles, warmed = operation.points.spec, operation.cycles, operation.balance.warmed

    def low_lift(index: int) -> str:
        lift = mark(cycles.lift[index], "temperature difference")
        if warmed[index] < _NOTICEABLE:
            return f"The lift is only {lift}. No data reach so low, and few compressors run there."
        entering = mark(operation.batches["condenser"].asked.load.water_inlet[index], "temperature")
        return (
            f"The lift is held at its least, {lift}, as head-pressure control would hold it: the condenser's water "
            f"is mixed up to {entering}. Set compressor.least_lift if you know it."
        )

    is_unknown = (cycles.lift < compressor.LEAST_LIFT - _NOTICEABLE) & (chiller.compressor.least_lift is None)
    yield Finding("low-lift", (warmed > _NOTICEABLE) | is_unknown, low_lift)
    family, design = chiller.compressor._family, compressor.design_of(chiller)
    if not family or not design:
        return
    over = cycles.volume_flow / compressor.most_volume_flow(chiller, cycles.head) - 1
    yield Finding(
        "over-capacity",
        (over > _OVER) | (over < -1),
        "The compressor cannot take in this much vapour here, so it would not hold the leaving water. The figures "
        "are those of one that could. `capacity: max` gives what it can do.",
    )
    assert design.head
    head, load = cycles.head / design.head, cycles.capacity / design.capacity
    yield Finding(
        "range-compressor-head",
        head > family.highest_head,
        lambda index: (
            f"The compressor's head is {head[index]:.2f} times its design's, and the makers' curves stop at "
            f"{family.highest_head:g}. {'It' if chiller.compressor.type == 'screw' else 'It may surge, and'} may "
            "draw more than is shown."
        ),
    )
    yield Finding(
        "range-compressor-load",
        load < LEAST_LOAD - 1e-6,
        lambda index: (
            f"The load is {mark(load[index], 'fraction')} of the design's, and the makers' curves stop at "
            f"{mark(LEAST_LOAD, 'fraction')}. A real chiller would cycle on and off, or bypass gas."
        ),
    )


def _cycle(operation: Operation) -> Iterator[Finding]:
    cycles, entering = operation.cycles, operation.batches["evaporator"].asked.load.water_inlet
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
    yield Finding(
        "suction-superheat",
        cycles.evaporating + operation.points.spec.compressor.suction_superheat > entering,
        "The suction is warmer than the entering water, which cannot superheat it so far.",
    )


def _targets(operation: Operation) -> Iterator[Finding]:
    """They bind at the design point only."""
    at_design = at_design_point(operation.balance)
    for side, batch in operation.batches.items():
        if any(value_at(operation.points.spec, f"{side}.{key}") for key in SATURATION_KEYS):
            water = operation.balance.water(side)
            wanted = np.abs(as_specified(operation.points, side)(water)[0] - water.balance.outlet)

            def missed(
                index: int, side: str = side, pair: tuple[Array, Array] = (batch.solution.approach, wanted)
            ) -> str:
                found, asked = (mark(each[index], "temperature difference") for each in pair)
                return f"The {side}'s approach is {found}, where the spec has {asked}."

            yield Finding("approach-missed", at_design & (batch.solution.approach > wanted + _NOTICEABLE), missed)


def _stated(operation: Operation) -> Iterator[Finding]:
    """What the spec says of its compressor."""
    chiller, options = operation.points.spec, operation.points.spec.compressor
    at_design = at_design_point(operation.balance)
    # The vessels say it of their own keys, and the evaporator of the capacity.
    own = {
        key: kind
        for key, kind in keys_of(ChillerSpec).items()
        if not key.startswith((*SIDES, "capacity", "compressor.design"))
    }
    yield from (Finding(code, True, text) for code, text in unusual_units(chiller._origin.typed, own))
    for kept in chiller.calibration.warnings if chiller.calibration else ():
        yield Finding(kept.code, True, FROM_CALIBRATION + kept.message)
    if warning := untyped(chiller):
        has_profile = bool(chiller.economics and chiller.economics.profile != "full-load")
        yield Finding(warning[0], ~at_design | has_profile, warning[1])
    elif isinstance(options.efficiency, tuple):
        text = "Only the full-load value of compressor.efficiency is used: the compressor's losses give the others."
        yield Finding("option-ignored", True, text)
    yield Finding(
        "high-efficiency",
        at_design & (operation.cycles.efficiency > _BEST_EFFICIENCY) & bool(options.cop),
        lambda index: (
            f"compressor.cop needs an isentropic efficiency of {mark(operation.cycles.efficiency[index], 'fraction')}, "
            "which is more than compressors reach. Check that it is the COP at full load, and at these temperatures."
        ),
    )
    if options.iplv and options.design and options.design.loss_scale in (0, most_loss_scale(chiller)):
        how = "even with no losses it is lower" if options.design.loss_scale == 0 else "even with the most it is higher"
        yield Finding("iplv-missed", True, f"No losses give the IPLV of {options.iplv:.3g} that is stated: {how}.")
