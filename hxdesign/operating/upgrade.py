"""What a chiller that release 0.2 or 0.3 saved was designed for. Its file does not say, so its numbers must show it.

Those releases knew no mist eliminator and no loss in the vapour's lines. Such a machine keeps the hardware that it was
given, and its compressor is taken to have been chosen for the losses that it really has. The scale on the compressor's
own losses is moved by what that does to the IPLV. With no record, `build` then checks it as it would any other.
"""

from __future__ import annotations

import contextlib
import math
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.ahri import iplv_of
from hxdesign.chiller.balance import Balance, Prediction, balanced, in_proportion
from hxdesign.chiller.cycle import Shell
from hxdesign.chiller.profile import iplv_profile
from hxdesign.errors import HxError
from hxdesign.fluids.caloric import caloric
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.machines.machine import Machine
from hxdesign.machines.points import OperatingPoints
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import exchanger_at
from hxdesign.operating.scaling import with_design_flows
from hxdesign.operating.schedule import Schedule
from hxdesign.rating.exchanger import case_of
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.compressor import DesignPoint
from hxdesign.spec.conditions import NO_SATURATION
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import states_limit
from hxdesign.spec.sections import Built
from hxdesign.vessel.vessels import STANDING_TEMPERATURE, Vessels

# A cycle is the design's if it gives the design's figure within this share. Other fluids miss by ten times as much.
_SAME_CYCLE = 1e-3
# A bundle is the design's if it gives the design's approach within this share. That leaves room for the little more
# or less heat that another compressor, or another evaporator, sends to a condenser.
_SAME_APPROACH = 0.02
# Those releases gave a variable-speed compressor this flow loss, and no speed loss.
_OLD_FLOW_LOSS = 0.28
# No nozzle is chosen for its loss under this limit, in K.
_ANY_LOSS = 1.0
# Only a fluid that stands under this pressure, in Pa, loses enough in its lines to be given wider nozzles now.
_LOW_PRESSURE = 2e5
# The slope of the IPLV is taken between the scale on the losses and this share of it.
_NEARBY_SCALE = 0.99


def with_records(machine: Machine) -> Machine:
    """The machine with the records that it lacks. A shell that was chosen for another bundle is dropped."""
    design = machine.chiller.compressor.design
    if design is None:
        return _as_release_two_chose(machine)
    if design.stages:
        return machine
    changes: dict[str, Any] = {"compressor.design.stages": machine.compressor.stated._stages}
    balance = _design_cycle(machine) if design.head else None
    if balance:
        changes["compressor.design.stages"] = balance.machine.compressor.stated._stages
        changes["compressor.design.refrigerant"] = machine.chiller.refrigerant.fluid
        with contextlib.suppress(HxError):
            changes |= _with_vapours_path(balance, design)
    machine = Machine.as_stated(machine.chiller.with_values(_as_built(machine) | changes))
    changes = {}
    for side, spec in machine.vessels.items():
        built = spec.vessel.built if spec.vessel else None
        if built and not built.chosen_for:
            recorded = built.model_copy(update={"chosen_for": Derived(spec).hardware_checksum})
            is_kept = balance is None or _is_for_this_bundle(built, balance, side)
            changes[f"{side}.vessel.built"] = recorded if is_kept else None
    return Machine.as_stated(machine.chiller.with_values(changes))


def _as_built(machine: Machine) -> dict[str, Any]:
    """Each vessel's `built` as it is, since a change of its other keys would otherwise drop it."""
    return {f"{side}.vessel.built": spec.vessel.built for side, spec in machine.vessels.items() if spec.vessel}


def _as_release_two_chose(machine: Machine) -> Machine:
    """Release 0.2 saved no shell, but chose it at each rating. Its files are known by the approaches that they kept."""
    vessels = {side: Derived(spec) for side, spec in machine.vessels.items()}
    if not all(each.has_saturation and not (each.vessel and each.vessel.built) for each in vessels.values()):
        return machine
    changes: dict[str, Any] = {}
    for side, derived in vessels.items():
        if not derived.spec.vessel or derived.spec.bundle.shape == "segment":
            continue
        if side == "evaporator" and not derived.spec.vessel.mist_eliminator:
            changes["evaporator.vessel.mist_eliminator"] = "none"
        if machine.fluid.value("pressure", STANDING_TEMPERATURE) < _LOW_PRESSURE and not states_limit(
            derived.spec, "max_vapour_loss"
        ):
            changes[f"{side}.limits.max_vapour_loss"] = _ANY_LOSS
    return Machine.as_stated(machine.chiller.with_values(changes)) if changes else machine


def _with_vapours_path(design: Balance, recorded: DesignPoint) -> dict[str, Any]:
    """The keys that keep a machine's vapour path as it was built, and its compressor's design point with that path."""
    machine = design.machine
    changes: dict[str, Any] = {}
    losses = dict.fromkeys(machine.vessels, 0.0)
    for side, spec in machine.vessels.items():
        if not (spec.vessel and spec.vessel.built) or spec.tube_in_tube:
            continue
        nozzle = spec.vessel.built.vapour
        as_built = _vessel_at_design(design, side, {"vessel.vapour_nozzle": nozzle.bore * math.sqrt(nozzle.number)})
        losses[side] = float(as_built.line_loss[0])
        changes[f"{side}.vessel.built"] = spec.vessel.built.model_copy(update={"tray": as_built.built().tray})
        if side == "evaporator" and not spec.vessel.mist_eliminator:
            changes["evaporator.vessel.mist_eliminator"] = "none"
        if losses[side] > spec.limits.max_vapour_loss and nozzle.number == 1 and not spec.vessel.vapour_nozzle:
            changes[f"{side}.vessel.vapour_nozzle"] = nozzle.bore
    before = design.cycles
    vessels = {
        "evaporator": _fixed(float(before.evaporating[0]), 0, losses["evaporator"]),
        "condenser": _fixed(float(before.condensing[0]), float(before.subcooling[0]), losses["condenser"]),
    }
    after = balanced(machine, design.points, vessels, design.duties, tolerance=1e-2).cycles
    assert recorded.head
    changes["compressor.design.head"] = recorded.head * float((after.head / before.head)[0])
    # The volume is corrected for its density alone, so that it does not matter whether the two flows agree.
    expansion = (after.volume_flow / after.flow) / (before.volume_flow / before.flow)
    changes["compressor.design.volume_flow"] = recorded.volume_flow * float(expansion[0])
    # A compressor whose stages have been changed is chosen again, and its losses are scaled with it.
    if recorded.iplv and recorded.loss_scale and machine.compressor.design:
        with_path = Machine.as_stated(machine.chiller.with_values(_as_built(machine) | changes))
        changes["compressor.design.loss_scale"] = _scale_for_same_iplv(design, with_path, losses)
    return changes


def _scale_for_same_iplv(design: Balance, with_path: Machine, losses: dict[str, float]) -> float:
    """The scale on the compressor's losses that keeps its IPLV, with today's losses and these of the vapour, in K.

    Each vessel is predicted from the design point. So the answer is the same whatever has been typed over its bundle.
    """
    machine = design.machine
    (bins,) = iplv_profile().groups
    points = Schedule.at_design(machine).in_bins(machine, with_design_flows(machine), bins)

    def iplv(chiller: Machine, points: OperatingPoints, scale: float, vapour_losses: dict[str, float]) -> float:
        vessels = {}
        for side, loss in vapour_losses.items():
            water = design.water(side)
            approach = abs(_saturation(design, side) - water.outlet)
            subcooled_share = 0.0
            if side == "condenser":
                subcooled_share = (design.cycles.subcooling / (design.cycles.condensing - water.inlet))[0]
            vessels[side] = in_proportion(side, water.duty, approach, subcooled_share, loss)
        cycles = balanced(chiller, points.given(loss_scale=scale), vessels, tolerance=1e-3).cycles
        return float(iplv_of(cycles.capacity / cycles.power))

    scale = machine.compressor.loss_scale
    stated = machine.compressor.stated
    had_no_speed_loss = points.given(speed_loss=0)
    if stated.type == "centrifugal-vsd" and stated.flow_loss is None:
        had_no_speed_loss = had_no_speed_loss.given(flow_loss=_OLD_FLOW_LOSS)
    wanted = iplv(machine, had_no_speed_loss, scale, dict.fromkeys(losses, 0.0))
    found, with_less = (iplv(with_path, points, each, losses) for each in (scale, _NEARBY_SCALE * scale))
    moved = scale * (1 + (_NEARBY_SCALE - 1) * (wanted - found) / (with_less - found))
    return float(np.clip(moved, 0, with_path.compressor.most_loss_scale))


def _design_cycle(machine: Machine) -> Balance | None:
    """The cycle at the design point, with the stages that it then had. It is None if the fluid was another."""
    design = machine.chiller.compressor.design
    assert design and design.head
    evaporating = _evaporating_temperature(machine, design.mass_flow / design.volume_flow)
    subcooling = machine.vessels["condenser"].refrigerant.subcooling
    vessels = {"evaporator": _fixed(evaporating, 0), "condenser": _fixed(evaporating + design.lift, subcooling)}
    stated = machine.compressor.stated.economiser
    for economiser in (stated, not stated):
        trial = machine if economiser == stated else _with_economiser(machine.chiller, economiser)
        with contextlib.suppress(HxError):
            balance = balanced(trial, trial.design_point, vessels, tolerance=1e-2)
            # We do not know the subcooling. One stage's head does not depend on it, and nor does two stages' flow.
            share = balance.cycles.flow / design.mass_flow if economiser else balance.cycles.head / design.head
            if abs(share[0] - 1) < _SAME_CYCLE:
                return balance
    return None


def _with_economiser(chiller: ChillerSpec, economiser: bool) -> Machine:
    return Machine.as_stated(chiller.with_values({"compressor.economiser": economiser}))


def _fixed(saturation: float, subcooling: float, vapour_loss: float = 0.0) -> Prediction:
    return lambda water: Shell(np.full(1, saturation), np.full(1, subcooling), np.full(1, vapour_loss))


def _evaporating_temperature(machine: Machine, suction_density: float) -> float:
    """The saturation temperature at which the suction has this density, with its superheat."""
    table = caloric(machine.fluid)
    _, densities = table.at(table.temperature).superheated(machine.compressor.stated.suction_superheat)
    known = np.isfinite(densities)
    return float(np.interp(suction_density, densities[known], table.temperature[known]))


def _is_for_this_bundle(built: Built, design: Balance, side: str) -> bool:
    """Whether a shell and its supports were chosen for the bundle that the spec now has.

    They were if this bundle calls for the same. If it does not, they may have been set by hand, and we keep them so
    long as the bundle still gives the design's approach.
    """
    try:
        called_for = _vessel_at_design(design, side, {"limits.max_vapour_loss": _ANY_LOSS})
    except HxError:
        return False
    if called_for.outline.least_shell[0] > built.shell + 1e-6:
        return False
    if math.isclose(called_for.diameter[0], built.shell, rel_tol=1e-3) and called_for.spans[0] == built.supports + 1:
        return True
    designed = abs(_saturation(design, side) - design.water(side).outlet)[0]
    found = operate(design.machine, design.points)[f"{side}_approach_K"][0]
    return math.isclose(found, designed, rel_tol=_SAME_APPROACH)


def _saturation(design: Balance, side: str) -> Array:
    return design.cycles.evaporating if side == "evaporator" else design.cycles.condensing


def _vessel_at_design(design: Balance, side: str, changes: dict[str, Any]) -> Vessels:
    """The vessel with no mist eliminator that the design's flows call for. It needs no solution of the tubes."""
    conditions = design.conditions(side).given(**NO_SATURATION | {"saturation_temperature": _saturation(design, side)})
    spec = design.machine.vessels[side].with_values({"vessel.built": None, "vessel.mist_eliminator": "none", **changes})
    exchanger = exchanger_at(spec, conditions)
    case = case_of([exchanger])
    outline = Outline(**{name: np.full(1, value) for name, value in outline_of(exchanger.layout).items()})
    cycles = design.cycles
    phase_change = (
        cycles.flow * (1 - cycles.inlet_quality) if side == "evaporator" else cycles.flow / (1 - cycles.flashed)
    )
    tubes = np.full(1, exchanger.tube_count)
    feed = np.fmax(case.supply.feed, np.nan_to_num(case.supply.recirculation_ratio, nan=1) * phase_change)
    return Vessels(exchanger, case, outline, tubes, case.tubes.length, phase_change, feed, np.zeros(1))
