"""From a spec to a machine.

A spec holds what was chosen for it, with a record of what each choice was made for. Whatever is missing, or no longer
matches its record, is chosen here at the design point:

- each vessel's shell, nozzles and supports;
- a chiller's feed, where the spec leaves that free;
- its compressor's design point, with both water flows;
- the charge of a chiller, or of a lone evaporator that has a pool;
- the scale on the compressor's losses that meets a stated IPLV.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from hxdesign.chiller.balance import Balance, specified_balance
from hxdesign.errors import HxError
from hxdesign.machines.machine import Machine, check, check_built
from hxdesign.machines.points import AnyKind
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import EXACT, Operation, Precision
from hxdesign.operating.scaling import loss_scale_for_iplv
from hxdesign.operating.upgrade import with_records
from hxdesign.rating.batch import built_vessel, with_built_vessel, with_design_charge
from hxdesign.rating.exchanger import Exchanger
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.chiller import ChillerSpec, losses_checksum, water_of
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SIDES
from hxdesign.spec.model import Spec
from hxdesign.spec.sections import DesignCharge
from hxdesign.vessel.vessels import PUMPED

Changes = dict[str, Any]


def machine(spec: AnyKind) -> AnyKind:
    """A built spec with its design point recorded, so that a change of load or water leaves its hardware as it is.

    Call it before ``with_values`` asks for another point. The ``spec`` of a result of `size` is a machine already.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        A spec with its whole geometry. Unless it records a design point, its own conditions become that point.

    Returns
    -------
    Spec or ChillerSpec
        The spec with each vessel's shell, nozzles and supports. A chiller's also has both water flows, its feed and
        ``compressor.design``.

    Raises
    ------
    InputError
        If the spec is faulty, or its geometry is not complete.
    SolveError
        If it cannot run at its design point.

    Examples
    --------
    >>> import hxdesign as hx
    >>> built = hx.machine(hx.load_spec("examples/built-chiller.yaml"))
    >>> full = hx.rate(built)
    >>> half = hx.rate(built.with_values({"capacity": full.capacity_W / 2}))
    >>> round(half.condenser.water.flow_kg_s / full.condenser.water.flow_kg_s, 3)
    1.0
    """
    if not isinstance(spec, ChillerSpec):
        Exchanger(spec)
    return cast(AnyKind, build(spec).spec)


def build(spec: Spec | ChillerSpec) -> Machine:
    """The machine that a built spec stands for. Raises InputError or SolveError."""
    return _completed(_as_recorded(spec))


def at_own_point(spec: Spec | ChillerSpec, precision: Precision = EXACT, near: Operation | None = None) -> Operation:
    """The spec's machine, solved at the point that the spec states. Raises InputError or SolveError."""
    stated = _as_recorded(spec)
    lacks_a_choice = _lacks_hardware(stated) or _lacks_charge(stated)
    if lacks_a_choice and not _has_stale_losses(stated) and is_asked_for_its_design_point(stated):
        # One solution serves both to choose the hardware and to rate it.
        return fitted_out(operate(stated, stated.own_point, precision, near).operation)
    built = _completed(stated)
    return operate(built, built.own_point, precision, near).operation


def fitted_out(at_design: Operation) -> Operation:
    """The operation of a machine at its design point, now with all that the machine lacked chosen from it."""
    built = _with_charge(_with_hardware(at_design.machine, at_design), at_design)
    return at_design.of_machine(_with_losses_scaled(built))


def feed_is_free(machine: Machine) -> bool:
    """Whether a chiller's feed is left to be chosen. A lone vessel's is then found again at each point."""
    if not machine.is_chiller:
        return False
    evaporator = machine.vessels["evaporator"]
    refrigerant = evaporator.refrigerant
    return not (evaporator.tube_in_tube or refrigerant.feed_flow or refrigerant.recirculation_ratio)


def _as_recorded(spec: Spec | ChillerSpec) -> Machine:
    if isinstance(spec, ChillerSpec):
        check_built(spec)
        return with_records(Machine.as_stated(spec))
    stated = Machine.as_stated(spec)
    if spec.vessel:
        # Whether its shell is stale can only be asked of a sound spec. Any other is checked as it is rated.
        check(spec)
    return stated


def _completed(stated: Machine) -> Machine:
    if _lacks_hardware(stated):
        at_design = _at_design_point(stated.with_design_fluid(), stated)
        stated = _with_hardware(stated, at_design)
        if not stated.other_design_fluid:
            stated = _with_charge(stated, at_design)
    if _lacks_charge(stated):
        # Another fluid is charged to the same level. Where that cannot run the design point, only a charge needs it to.
        try:
            stated = _with_charge(stated, _at_design_point(stated, stated))
        except HxError:
            if stated.states_charge:
                raise
    return _with_losses_scaled(stated)


def _lacks_charge(machine: Machine) -> bool:
    is_sealed = machine.is_chiller or Derived(machine.vessels[machine.spec.kind]).is_sealed
    return is_sealed and machine.design_charge is None


def _with_charge(machine: Machine, at_design: Operation) -> Machine:
    """The machine with a record of what it holds at its design point, if it has none that is good."""
    if not _lacks_charge(machine):
        return machine
    if not machine.is_chiller:
        return Machine.as_stated(with_design_charge(machine.vessels[machine.spec.kind], at_design.batch))
    record = DesignCharge.of(float(at_design.held[0]), machine.charge_checksum)
    return Machine.as_stated(machine.spec.with_values({"compressor.design.charge": record}))


def _lacks_shell(spec: Spec) -> bool:
    vessel = Derived(spec).vessel
    return bool(vessel and not vessel.built and not spec.tube_in_tube)


def _lacks_hardware(machine: Machine) -> bool:
    if machine.is_chiller and (machine.compressor.design is None or feed_is_free(machine)):
        return True
    return any(map(_lacks_shell, machine.vessels.values()))


def is_asked_for_its_design_point(machine: Machine) -> bool:
    """Whether the point that a machine's spec states is the one that it was designed for."""
    if machine.states_charge:
        return False
    if not machine.has_design_point:
        return True
    if machine.other_design_fluid:
        return False
    if not machine.is_chiller:
        ((side, spec),) = machine.vessels.items()
        asked, designed = Derived(spec), Derived(spec, machine.design_point.vessels[side])
        now, then = (np.hstack((each.saturation_temperature, *each.balance)) for each in (asked, designed))
        return bool(np.allclose(now, then, rtol=1e-5, equal_nan=True))
    try:
        return machine.compressor.design is not None and bool(specified_balance(machine).is_at_design_point()[0])
    except HxError:
        return False


def _at_design_point(designed: Machine, machine: Machine) -> Operation:
    """`designed` is the `machine` with the fluid that a choice is to be made for."""
    performance = operate(designed, designed.design_point, EXACT)
    if performance.errors and not machine.is_chiller:
        # A lone vessel that was changed past doing its old duty is a new one, for the duty that it now states.
        performance = operate(machine, machine.own_point.with_charge(None), EXACT)
    return performance.operation


def _with_hardware(machine: Machine, at_design: Operation) -> Machine:
    """The machine with the shells, the feed and the compressor that it lacks, as its design point calls for."""
    if not machine.is_chiller:
        if not _lacks_shell(machine.vessels[machine.spec.kind]):
            return machine
        chosen = with_built_vessel(at_design.batch).vessel
        return Machine.as_stated(machine.spec.with_values({"vessel.built": chosen and chosen.built}))
    changes: Changes = {}
    for side, batch in at_design.batches.items():
        if _lacks_shell(machine.vessels[side]):
            changes[f"{side}.vessel.built"] = built_vessel(batch)
    if feed_is_free(machine) or not machine.has_design_point:
        changes |= _feed(machine, at_design)
    chiller = machine.chiller.with_values(changes)
    if machine.compressor.design is None:
        chiller = with_design_point(chiller, at_design.balance)
    return Machine.as_stated(chiller)


def _feed(machine: Machine, at_design: Operation) -> Changes:
    """A pump delivers the design's feed at any load. With no surplus there is no pump, and the feed follows."""
    film = at_design.batches["evaporator"].solution
    if not isinstance(film, BundleSolution):
        return {}
    if film.state.feed[0] <= PUMPED * film.phase_change[0]:
        return {"evaporator.refrigerant.recirculation_ratio": 1}
    if machine.chiller.evaporator.refrigerant.feed_flow:
        return {}
    return {"evaporator.refrigerant.feed_flow": float(film.state.feed[0])}


def with_design_point(chiller: ChillerSpec, balance: Balance) -> ChillerSpec:
    """The spec with a compressor that is chosen for the first point of `balance`, and with that point's flows held."""
    cycles, points = balance.cycles, balance.points
    design: Changes = {
        "capacity": float(cycles.capacity[0]),
        "heating_capacity": None if points.heating_capacity is None else float(points.heating_capacity[0]),
        "refrigerant": balance.machine.chiller.refrigerant.fluid,
        "stages": chiller.compressor._stages,
        "lift": float(cycles.lift[0]),
        "mass_flow": float(cycles.flow[0]),
        "volume_flow": float(cycles.volume_flow[0]),
        "head": float(cycles.head[0]),
    }
    earlier = chiller.compressor.design
    changes: Changes = {}
    for side in SIDES:
        water = balance.water(side, as_asked=True)
        inlet, outlet = (float(np.ravel(end)[0]) for end in (water.inlet, water.outlet))
        design |= {f"{side}_inlet": inlet, f"{side}_outlet": outlet}
        if earlier:
            # Only the compressor is new. The spec goes on asking for the water that it asked for.
            design[f"{side}_flow"] = getattr(earlier, f"{side}_flow")
            changes[f"{side}.water"] = water_of(chiller, side)
        else:
            flow = design[f"{side}_flow"] = water_of(chiller, side).flow or float(np.ravel(water.flow)[0])
            changes |= {f"{side}.{INLET}": inlet, f"{side}.{OUTLET}": outlet, f"{side}.{FLOW}": flow}
    designed = chiller.with_values({"compressor.design": design, **changes})
    return designed._typed_as("compressor.design.capacity", "capacity")


def _has_stale_losses(machine: Machine) -> bool:
    """Whether a compressor's losses were scaled for anything but what its spec now states."""
    if not machine.is_chiller or not (design := machine.chiller.compressor.design):
        return False
    if machine.chiller.compressor.iplv:
        return design.scaled_for != losses_checksum(machine.chiller)
    return design.iplv is not None


def _with_losses_scaled(machine: Machine) -> Machine:
    """The machine with its compressor's losses scaled to the IPLV that it now states, or to none."""
    if not _has_stale_losses(machine):
        return machine
    chiller = machine.chiller
    found: Changes = dict.fromkeys(("iplv", "loss_scale", "scaled_for"))
    if stated := chiller.compressor.iplv:
        scale = loss_scale_for_iplv(machine.with_design_fluid())
        found = {"iplv": stated, "loss_scale": scale, "scaled_for": losses_checksum(chiller)}
    return Machine.as_stated(chiller.with_values({f"compressor.design.{key}": value for key, value in found.items()}))
