"""Whether a calibration is worth keeping: better than none, and within what a real machine could be.

The margins and the limits of belief are our own choice, and are not checked against any source.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from hxdesign.results.record import Notice
from hxdesign.units.display import mark

_REJECTING = ("worse-fit", "implausible-fit")
# A fit is behind the spec once its error is this many times the spec's own.
_BEHIND = 1.1
# It is worse than none once it is behind by more than a plant's sensor could see: a share of the power, or kelvin.
_NOTICEABLE = {"fraction": 0.01, "temperature difference": 0.1}
# Under this share of that, nothing is said.
_SLIGHT = 0.3
# Each constant has its least and its greatest believable value in SI, and its kind of quantity.
_BELIEVABLE = {
    "efficiency": (0.35, 0.9, "fraction"),
    "outside_factor": (0.1, 3.0, "number"),
    "water_side_factor": (0.25, 4.0, "number"),
    "fouling": (0.0, 2e-3, "resistance"),
    "gas_pressure": (0.0, 5e5, "refrigerant pressure drop"),
    "fed_share": (0.2, 1.0, "fraction"),
}


def worse_than_none(before: float, after: float, kind: str, what: str) -> Iterator[Notice]:
    """Warn if the error `after` the fit is over that `before` it. `what` names the error."""
    if after <= max(_BEHIND * before, before + _SLIGHT * _NOTICEABLE[kind]):
        return
    change = f"{what} goes from {mark(before, kind)} to {mark(after, kind)}"
    if after > before + _NOTICEABLE[kind]:
        fix = "Look for faulty readings in the log, or keep the spec as it was."
        yield Notice._of("worse-fit", f"The fit is worse than none: {change}. {fix}")
    else:
        text = f"The fit gains nothing: {change}, which is less of a change than a sensor could see."
        yield Notice._of("no-gain", f"{text} The spec was as good as this log can show.")


def implausible(values: Mapping[str, float], causes: str) -> Iterator[Notice]:
    """Warn of each fitted constant that no real machine has. `causes` is what the user should check."""
    for name, value in values.items():
        low, high, kind = _BELIEVABLE[name]
        if not low <= value <= high:
            limit = f"under {mark(low, kind)}" if value < low else f"over {mark(high, kind)}"
            text = f"The fitted {name} is {mark(value, kind)}, and one {limit} is not believable."
            yield Notice._of("implausible-fit", f"{text} Check {causes}.")


def rejections(warnings: Iterable[Notice]) -> list[str]:
    """The codes of those warnings which say that a fit should not be kept."""
    return list(dict.fromkeys(each.code for each in warnings if each.code in _REJECTING))
