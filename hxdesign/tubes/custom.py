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
    """Python functions that replace a tube's curves. Pass it to a spec as `tube.surface`.

    Each function takes arrays, with the heat flux in W/m², the fluid as a `Saturation` and the outer diameter in m.
    It returns a positive number, or an array of their shape. The film floor, dryout and inundation are applied on
    top, as for any tube, and results are graded `estimate`. The attributes are also the constructor's parameters.

    Attributes
    ----------
    boiling : callable, optional
        ``boiling(heat_flux, film_reynolds, fluid, diameter)`` gives h of a fully wet tube, in W/(m²·K).
    threshold : callable, optional
        ``threshold(heat_flux, fluid, diameter)`` gives the film Reynolds number at which dryout starts.
    condensing : callable, optional
        ``condensing(heat_flux, fluid, diameter)`` gives h of a single tube, in W/(m²·K).
    band : tuple of float
        The least and the most multiplier within which h is believed to lie. The default is (0.5, 1.5).
    source : str
        Where the model comes from, as results will cite it.

    Raises
    ------
    InputError
        If a function is not callable, or the band does not lie either side of 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> def three_times_smooth(heat_flux, fluid, diameter):
    ...     return 3 * hx.correlations.nusselt_at_flux(heat_flux, fluid, diameter)
    >>> surface = hx.CustomSurface(condensing=three_times_smooth, band=(0.8, 1.2))
    >>> result = hx.rate(hx.load_spec("examples/built-condenser.yaml", {"tube.surface": surface}))
    >>> result.evidence, result.trust.outside_band
    ('estimate', (0.8, 1.2))
    """

    boiling: Callable[[Array, Array, Saturation, Array], Values] | None = None
    threshold: Callable[[Array, Saturation, Array], Values] | None = None
    condensing: Callable[[Array, Saturation, Array], Values] | None = None
    band: tuple[float, float] = (0.5, 1.5)
    source: str = "a surface model written by the user"

    def __post_init__(self) -> None:
        for name in ("boiling", "threshold", "condensing"):
            if getattr(self, name) is not None and not callable(getattr(self, name)):
                raise refuse("is not a function", "pass one, or leave it out", name)
        ends = []
        if isinstance(self.band, list | tuple | np.ndarray) and np.iterable(self.band):
            ends = [to_si(end, "number") for end in self.band]
        if len(ends) != 2 or not 0.01 <= ends[0] <= 1 <= ends[1] <= 100:
            raise refuse("a band is two multipliers, either side of 1", "write it like (0.8, 1.2)", "band")
        vars(self).update(band=tuple(ends), source=str(self.source)[:1000])


def checked(call: Callable[[], Values], like: Array) -> Array:
    """Call a user's function, check what it returns, and give that the shape of the input `like`."""
    try:
        result = np.asarray(call(), float) + np.zeros_like(like)
    except Exception as error:  # it is the user's code, and can raise anything
        fix = "it must take arrays, and return a number or an array of their shape"
        raise refuse(f"raised {type(error).__name__}: {error}", fix, "tube.surface") from error
    if not np.all(((result > 0) & np.isfinite(result)) | ~np.isfinite(like)):
        raise refuse("returned a value that is not finite and positive", "check it at very low flux", "tube.surface")
    return result
