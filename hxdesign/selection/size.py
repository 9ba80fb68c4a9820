"""`size`, for one vessel or for a whole chiller."""

from __future__ import annotations

from typing import overload

from hxdesign.errors import quoted, refuse
from hxdesign.machines.machine import Machine, missing_keys
from hxdesign.operating.build import at_own_point
from hxdesign.operating.operation import Operation
from hxdesign.rating.batch import with_built_vessel
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.selection.chiller import size_vessels
from hxdesign.selection.design import Design
from hxdesign.sizing.size import choose
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.spec.model import Spec


@overload
def size(spec: Spec, *, exhaustive: bool = ...) -> Result: ...
@overload
def size(spec: ChillerSpec, *, exhaustive: bool = ...) -> ChillerResult: ...
def size(spec: Spec | ChillerSpec, *, exhaustive: bool = False) -> Result | ChillerResult:
    """Choose the rows, columns, passes, length and feed that best meet the spec's objective within its limits.

    Whatever geometry the spec gives is held. With a vessel, the design is the one with the smallest shell among those
    within 2 % of the least area. A chiller's vessels are each sized for their approach, and the whole is then rated at
    its capacity.

    Parameters
    ----------
    spec : Spec or ChillerSpec
        What `load_spec` returns. It needs a duty or a capacity, and an approach or a saturation temperature.
    exhaustive : bool, default False
        Whether to solve every candidate, however long that takes. Use it where a film is starved.

    Returns
    -------
    Result or ChillerResult
        The rating of the design, in SI. Its ``spec`` is the built machine, which `rate` and every study take.

    Raises
    ------
    InputError
        If the spec is faulty.
    NoDesignError
        If no design meets the limits. It holds the nearest design, and the ways out.

    Examples
    --------
    >>> import hxdesign as hx
    >>> design = hx.size(hx.load_spec("examples/condenser.yaml"))
    >>> all(limit.met for limit in design.limits)
    True
    >>> design.spec.bundle.length == design.geometry.length_m
    True
    """
    if not isinstance(exhaustive, bool):
        raise refuse(f"expected True or False, not {quoted(exhaustive)}", "pass one", "exhaustive")
    return sized(spec, exhaustive=exhaustive).result()


def sized(spec: Spec | ChillerSpec, *, with_ways_out: bool = True, exhaustive: bool = False) -> Design:
    """A new design for the spec's conditions. Whatever was chosen for another design point is chosen again."""
    if isinstance(spec, ChillerSpec):
        chosen = ("compressor.design", *(f"{side}.vessel.built" for side in SIDES))
        return size_vessels(spec.with_values(dict.fromkeys(chosen)), SIDES, with_ways_out, exhaustive)
    if isinstance(spec, Spec) and (charge := spec.refrigerant.charge):
        uncharged = spec.with_values({"refrigerant.charge": None})
        return sized(uncharged, with_ways_out=with_ways_out, exhaustive=exhaustive).with_charge(charge)
    choice = choose(spec, with_ways_out=with_ways_out, exhaustive=exhaustive)
    machine = Machine.as_stated(with_built_vessel(choice.rating))
    operation = Operation(machine, machine.own_point, {spec.kind: choice.rating})
    return Design(operation, {spec.kind: choice}, is_sized=True)


def design_of(spec: Spec | ChillerSpec) -> Design:
    """The spec's machine at its own point. It is sized first if its geometry is not complete."""
    return sized(spec) if missing_keys(spec) else Design(at_own_point(spec))
