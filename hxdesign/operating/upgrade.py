"""What a chiller that release 0.3 saved was designed for. Its file does not say, so its own numbers must show it.

The scale on its losses needs nothing here: with no record, that is simply found again.
"""

from __future__ import annotations

import contextlib
import math
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.chiller.balance import Balance, Prediction, balanced
from hxdesign.errors import HxError
from hxdesign.fluids.caloric import caloric
from hxdesign.geometry.outline import Outline, outline_of
from hxdesign.machines.machine import Machine
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import exchanger_at
from hxdesign.rating.exchanger import case_of
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.conditions import NO_SATURATION
from hxdesign.spec.derived import Derived
from hxdesign.spec.sections import Built
from hxdesign.vessel.vessels import Vessels

# A cycle is the design's if it gives the design's figure within this share. Other fluids miss by ten times as much.
_SAME_CYCLE = 1e-3
# A bundle is the design's if it gives the design's approach within this share. That leaves room for the little more
# or less heat that another compressor, or another evaporator, sends to a condenser.
_SAME_APPROACH = 0.02


def with_records(machine: Machine) -> Machine:
    """The machine with the records that it lacks. A shell that was chosen for another bundle is dropped."""
    design = machine.chiller.compressor.design
    if design is None or design.stages:
        return machine
    changes: dict[str, Any] = {"compressor.design.stages": machine.compressor.stated._stages}
    balance = _design_cycle(machine) if design.head else None
    if balance:
        changes["compressor.design.stages"] = balance.machine.compressor.stated._stages
        changes["compressor.design.refrigerant"] = machine.chiller.refrigerant.fluid
    for side, spec in machine.vessels.items():
        built = spec.vessel.built if spec.vessel else None
        if built and not built.chosen_for:
            recorded = built.model_copy(update={"chosen_for": Derived(spec).hardware_checksum})
            is_kept = balance is None or _is_for_this_bundle(built, balance, side)
            changes[f"{side}.vessel.built"] = recorded if is_kept else None
    return Machine.as_stated(machine.chiller.with_values(changes))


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


def _fixed(saturation: float, subcooling: float) -> Prediction:
    return lambda water: (np.full(1, saturation), np.full(1, subcooling))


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
        called_for = _called_for(design, side)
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


def _called_for(design: Balance, side: str) -> Vessels:
    """The vessel that the design's flows call for round the present bundle. It needs no solution of the tubes."""
    conditions = design.conditions(side).given(**NO_SATURATION | {"saturation_temperature": _saturation(design, side)})
    exchanger = exchanger_at(design.machine.vessels[side].with_values({"vessel.built": None}), conditions)
    case = case_of([exchanger])
    outline = Outline(**{name: np.full(1, value) for name, value in outline_of(exchanger.layout).items()})
    phase_change = case.load.duty / case.fluid.latent_heat
    tubes = np.full(1, exchanger.tube_count)
    return Vessels(exchanger, case, outline, tubes, case.tubes.length, phase_change, phase_change, np.zeros(1))
