"""A surface model written in Python."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.errors import refuse
from hxdesign.fluids.state import Saturation
from hxdesign.units.values import to_si


@dataclass(frozen=True)
class CustomSurface:
    """Functions that replace a tube's curves; pass it as `tube.surface`. They take and return arrays, in SI.

    The film floor, dryout and inundation are applied on top, as for any tube, and results are graded
    `estimate` with `band`.
    """

    boiling: Callable[[Array, Array, Saturation, Array], Values] | None = None
    """(heat flux, film Re, fluid, outer diameter) to h of a fully wet tube."""
    threshold: Callable[[Array, Saturation, Array], Values] | None = None
    """(heat flux, fluid, outer diameter) to the film Re at which dryout starts."""
    condensing: Callable[[Array, Saturation, Array], Values] | None = None
    """(heat flux, fluid, outer diameter) to h of a single tube."""
    band: tuple[float, float] = (0.5, 1.5)
    source: str = "a surface model written by the user"

    def __post_init__(self) -> None:
        for name in ("boiling", "threshold", "condensing"):
            if getattr(self, name) is not None and not callable(getattr(self, name)):
                raise refuse("is not a function", "pass one, or leave it out", name)
        ends = (
            [to_si(end, "number") for end in self.band]
            if isinstance(self.band, list | tuple | np.ndarray) and np.iterable(self.band)
            else []
        )
        if len(ends) != 2 or not 0.01 <= ends[0] <= 1 <= ends[1] <= 100:
            raise refuse("a band is two multipliers, either side of 1", "write it like (0.8, 1.2)", "band")
        vars(self).update(band=tuple(ends), source=str(self.source)[:1000])


def checked(call: Callable[[], Values], like: Array) -> Array:
    """What a user's function returns, in the shape of its input."""
    try:
        result = np.asarray(call(), float) + np.zeros_like(like)
    except Exception as error:  # it is the user's code, and can raise anything
        fix = "it must take arrays, and return a number or an array of their shape"
        raise refuse(f"raised {type(error).__name__}: {error}", fix, "tube.surface") from error
    if not np.all(((result > 0) & np.isfinite(result)) | ~np.isfinite(like)):
        raise refuse("returned a value that is not finite and positive", "check it at very low flux", "tube.surface")
    return result
