"""A machine is a built spec that remembers its design point, so that an operating point changes none of it.

A vessel remembers its shell, nozzles and supports. A chiller also remembers both water flows, its pump's feed and
its compressor's design values.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from hxdesign.chiller import compressor
from hxdesign.chiller.balance import Balance
from hxdesign.chiller.operation import EXACT, TABULAR, Operation, operate
from hxdesign.chiller.points import Points
from hxdesign.chiller.profile import iplv_profile
from hxdesign.chiller.year import Run, Schedule, with_flows_held
from hxdesign.errors import Problem
from hxdesign.rating.batch import Batch, with_built_vessel
from hxdesign.rating.exchanger import Exchanger, missing_geometry, require_spec
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.chiller import ChillerSpec, Side, load_key, nominal_capacity, vessel_spec
from hxdesign.spec.chiller_checks import chiller_problems
from hxdesign.spec.compressor import MOST_LOSS
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FLOW, SIDES
from hxdesign.spec.model import Spec, located
from hxdesign.vessel.vessels import PUMPED

Either = TypeVar("Either", Spec, ChillerSpec)


def machine(spec: Either) -> Either:
    """A built spec as a machine, with its own conditions as the design point. `size` returns one as `.spec`.

    A change of load or water then leaves its hardware as it is. Raises InputError or SolveError.
    """
    if isinstance(spec, ChillerSpec):
        check_built(spec)
        return spec if is_machine(spec) else machine_from(spec, operate(Points(_at_design(spec)), EXACT))
    require_spec(spec)
    exchanger = Exchanger(spec)
    if is_machine(spec):
        return spec
    batch = Batch([exchanger])
    if failure := batch.failures[0]:
        raise failure
    return with_built_vessel(batch)


def is_machine(spec: Spec | ChillerSpec) -> bool:
    if isinstance(spec, Spec):
        vessel = Derived(spec).vessel
        return not vessel or bool(vessel.built or spec.tube_in_tube)
    vessels = (vessel_spec(spec, side, nominal_capacity(spec)) for side in SIDES)
    is_fed = not feed_is_free(spec.evaporator)
    return bool(compressor.design_of(spec)) and _meets_iplv(spec) and is_fed and all(map(is_machine, vessels))


def feed_is_free(evaporator: Side) -> bool:
    return not (
        evaporator.tube_in_tube or evaporator.refrigerant.feed_flow or evaporator.refrigerant.recirculation_ratio
    )


def missing_keys(spec: Spec | ChillerSpec, sides: tuple[str, ...] = SIDES) -> list[str]:
    """Of its geometry."""
    if isinstance(spec, Spec):
        return missing_geometry(spec)
    return [
        f"{side}.{key}" for side in sides for key in missing_geometry(vessel_spec(spec, side, nominal_capacity(spec)))
    ]


def check_chiller(chiller: ChillerSpec) -> None:
    if problems := chiller_problems(chiller):
        raise located(chiller, *problems)


def check_built(chiller: ChillerSpec) -> None:
    check_chiller(chiller)
    if missing := missing_keys(chiller):
        fix = "give it, or use `size` to choose it"
        raise located(chiller, *(Problem("is needed to rate", fix, key) for key in missing))


def _at_design(chiller: ChillerSpec) -> ChillerSpec:
    if (design := chiller.compressor.design) is None:
        return chiller
    values: dict[str, Any] = dict([compressor.rated_load(chiller)])
    for side in SIDES:
        values |= {f"{side}.water.{end}_temperature": getattr(design, f"{side}_{end}") for end in ("inlet", "outlet")}
        values[f"{side}.{FLOW}"] = None
    return chiller.with_values(values)


def with_design_point(chiller: ChillerSpec, balance: Balance) -> ChillerSpec:
    """With its compressor chosen for the first point of `balance`. A new machine also holds that point's flows."""
    cycles, is_heat_pump = balance.cycles, load_key(balance.points.spec) == "heating_capacity"
    values = {"capacity": cycles.capacity, "lift": cycles.lift, "head": cycles.head}
    values |= {"mass_flow": cycles.flow, "volume_flow": cycles.volume_flow}
    values |= {"heating_capacity": balance.points.stated("heating_capacity")} if is_heat_pump else {}
    for side in SIDES:
        water = balance.water(side, as_asked=True).balance
        values |= {f"{side}_inlet": water.inlet, f"{side}_outlet": water.outlet}
    designed = chiller.with_values({"compressor.design": {key: float(each[0]) for key, each in values.items()}})
    if not is_heat_pump and isinstance(chiller.capacity, float) and chiller.capacity == cycles.capacity[0]:
        designed = designed._typed_as("compressor.design.capacity", "capacity")
    return designed if chiller.compressor.design else with_flows_held(replace(balance, points=Points(designed))).spec


def machine_from(chiller: ChillerSpec, operation: Operation) -> ChillerSpec:
    """What the chiller lacks of a machine, from its `operation` at the design point."""
    values: dict[str, Any] = {}
    for side, batch in operation.batches.items():
        if batch.vessels and not is_machine(batch.exchangers[0].spec):
            values[f"{side}.vessel.built"] = batch.vessels.built()
    film = operation.batches["evaporator"].solution
    if isinstance(film, BundleSolution) and (feed_is_free(chiller.evaporator) or not chiller.compressor.design):
        if film.state.feed[0] <= PUMPED * film.phase_change[0]:
            values["evaporator.refrigerant.recirculation_ratio"] = 1
        elif not chiller.evaporator.refrigerant.feed_flow:
            values["evaporator.refrigerant.feed_flow"] = float(film.state.feed[0])
    built = chiller.with_values(values)
    built = built if compressor.design_of(built) else with_design_point(built, operation.balance)
    return built if _meets_iplv(built) else _scaled_to_iplv(built, operation.balance)


def _meets_iplv(chiller: ChillerSpec) -> bool:
    """Whether its losses were scaled to the IPLV that it now states, or to none if it states none."""
    design, stated = chiller.compressor.design, chiller.compressor.iplv
    return bool(design and math.isclose(design.iplv or 0, stated or 0))


def most_loss_scale(chiller: ChillerSpec) -> float:
    return MOST_LOSS / max(float(np.sum(compressor.own_losses(Points(chiller)))), 1e-3)


def _scaled_to_iplv(chiller: ChillerSpec, at_design: Balance) -> ChillerSpec:
    from scipy.optimize import brentq

    stated, scale = chiller.compressor.iplv, 1.0
    chiller = chiller.with_values({"compressor.design.iplv": stated, "compressor.design.loss_scale": scale})
    if stated:
        base, most = with_flows_held(replace(at_design, points=Points(_at_design(chiller)))), most_loss_scale(chiller)
        # The vessels hardly feel the losses, so the run at the type's own serves for any.
        run = Run.of(base, iplv_profile(), Schedule.at_design(chiller), TABULAR)

        def excess(scale: float) -> float:
            return float(run.varied(scale).iplv()[0]) - stated

        scale = 0.0 if excess(0) < 0 else most if excess(most) > 0 else brentq(excess, 0, most, xtol=1e-6)
    return chiller.with_values({"compressor.design.loss_scale": scale})
