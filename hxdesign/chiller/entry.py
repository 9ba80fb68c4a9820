"""`size` and `rate`, for one vessel or for a whole chiller."""

from __future__ import annotations

from typing import overload

from hxdesign.chiller.rate import rate_chiller
from hxdesign.chiller.size import size_chiller
from hxdesign.errors import quoted, refuse
from hxdesign.rating.rate import rate as rate_vessel
from hxdesign.results.chiller import ChillerResult
from hxdesign.results.design import Result
from hxdesign.sizing.size import size as size_vessel
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec


@overload
def size(spec: Spec, *, exhaustive: bool = ...) -> Result: ...
@overload
def size(spec: ChillerSpec, *, exhaustive: bool = ...) -> ChillerResult: ...
def size(spec: Spec | ChillerSpec, *, exhaustive: bool = False) -> Result | ChillerResult:
    """Choose rows, columns, passes, length and feed for the spec's objective, holding what the spec fixes.

    With `exhaustive` it solves every candidate, however long that takes.
    The result is the rating of `result.spec`. Raises InputError, or NoDesignError with the nearest design.
    """
    if not isinstance(exhaustive, bool):
        raise refuse(f"expected True or False, not {quoted(exhaustive)}", "pass one", "exhaustive")
    if isinstance(spec, ChillerSpec):
        return size_chiller(spec, exhaustive=exhaustive).result()
    return size_vessel(spec, exhaustive)


@overload
def rate(spec: Spec) -> Result: ...
@overload
def rate(spec: ChillerSpec) -> ChillerResult: ...
def rate(spec: Spec | ChillerSpec) -> Result | ChillerResult:
    """Rate a full geometry. Raises InputError or SolveError.

    Given a vessel's saturation temperature it finds the duty; given the duty, the saturation temperature; given
    both, the overdesign too. For a chiller it finds both saturation temperatures, the power and the COP.
    """
    return rate_chiller(spec) if isinstance(spec, ChillerSpec) else rate_vessel(spec)
