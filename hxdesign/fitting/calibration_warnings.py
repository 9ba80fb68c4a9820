"""The warnings of a vessel's calibration, which say when its constants are no measurement, and what to do."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hxdesign._arrays import Array
from hxdesign.fitting.log import Log
from hxdesign.fitting.log_fit import MOST_FITTED, PARAMETERS, LogFit
from hxdesign.fitting.misses import MISSED, against_load, how_it_grows
from hxdesign.fitting.vessel_errors import Errors, summary_of
from hxdesign.results.record import Notice
from hxdesign.spec.derived import Derived
from hxdesign.units.display import mark

# A fit is poor where U is out by this share at any point.
_POOR = 0.15
# An error that moves by this many kelvin from low load to high is a trend.
_TREND = 0.2
# An offset is named from this many kelvin on.
_OFFSET = 0.5
# It is named only if the fit leaves this many times the scatter that the offset would.
_BETTER = 1.3
# An rms error under this many kelvin is not worth a warning.
_SLIGHT = _OFFSET / 2


def fit_warnings(
    found: LogFit, derived: Derived, log: Log, errors: Errors, *, offset: float | None, u_error: float, steady: bool
) -> Iterator[Notice]:
    """Say what is wrong with the constants. `offset` is from `unexplained_offset`, and `u_error` from `worst_in_u`."""
    names = " and ".join(found.names)
    has_gas = "gas_pressure" in found.names
    others = [name for name in PARAMETERS if name not in (*found.names, "gas_pressure", "fed_share")] or [
        "gas_pressure"
    ]
    # Gas is most of the approach, so a slight error in it would look like a large one in U.
    is_poor = errors.rms_K > _SLIGHT if has_gas else u_error > _POOR
    stopped = " and ".join(found.at_bound())
    if offset:
        text = f"The spec misses the log by {_offset_text(offset, derived)}."
        advice = "Fit gas_pressure, or check the sensors" if _may_be_gas(offset, derived) else "Check the sensors"
        yield Notice._of(
            "constant-offset", f"{text} That is not {names}, so what was fitted is no measurement. {advice}."
        )
    elif stopped:
        advice = f"Fit {others[0]} too." if len(found.names) == 1 else "The others make up for it."
        yield Notice._of("at-bound", f"The fit of {stopped} stopped at its bound, so it is no measurement. {advice}")
    elif is_poor:
        text = f"U is still out by up to {100 * u_error:.0f} %, which {names} cannot explain."
        if not steady and len(log) >= MOST_FITTED:
            text += " Transients do that: try --steady."
        yield Notice._of("poor-fit", text)

    trend = errors.by_load[-1].bias_K - errors.by_load[0].bias_K
    if abs(trend) > _TREND and "water_side_factor" in others and not offset and not has_gas:
        text = f"The error moves by {mark(trend, 'temperature difference')} from low load to high."
        yield Notice._of("load-trend", f"{text} The resistance may be on the wrong side: fit water_side_factor too.")
    if tied := found.inseparable():
        text = f"These points cannot separate {' from '.join(tied)}: only their effect together is known."
        yield Notice._of("not-separable", f"{text} Log at more water flows and loads, or fit fewer.")


def log_warnings(log: Log, constants: int) -> Iterator[Notice]:
    """Say what is wrong with the log that this many constants were fitted to."""
    yield from log.warnings
    if log.looks_like_gauge:
        text = "The approaches are wide, and would be usual if p_sat were gauge. Check its unit."
        yield Notice._of("gauge-pressure", text)
    if len(log) < constants + 2:
        text = f"With fewer than {constants + 2} points the fit cannot be checked. Measure at more loads."
        yield Notice._of("few-points", text)
    strays = sorted(point.line for point in log.left_out if "off the fit" in point.reason)
    if strays:
        lines = ", ".join(map(str, strays))
        text = f"The plateaus from line {lines} lie far off the others, as a machine warming up does."
        yield Notice._of("stray-plateaus", f"{text} They are left out of the fit, and of the errors below.")
    if log.left_out:
        yield Notice._of("points-left-out", f"{len(log.left_out)} of the points are left out of the fit.")


def check_warnings(duty: Array, errors: Array, own: Errors, derived: Derived) -> Iterator[Notice]:
    """Say if a second log is missed by much more than `own`, which are the errors on the first."""
    rms = summary_of(duty, errors).rms_K
    if rms <= max(_SLIGHT, MISSED * own.rms_K):
        return
    trend = against_load(duty, errors)
    if trend and trend.is_level:
        why = f"The miss does not grow with the load. It is {_offset_text(trend.mean, derived)}."
    else:
        why = how_it_grows(trend, ", as it would with fouling")
    yield Notice._of("check-missed", f"The second log is missed by {mark(rms, 'temperature difference')} rms. {why}")


def worst_in_u(log: Log, outlet: Array) -> float:
    """The largest error in ln U, from the transfer units of the predicted `outlet` and of the logged one."""
    entering = np.abs(log.inlet - log.saturation)
    measured = np.log(entering / np.abs(log.outlet - log.saturation))
    predicted = np.log(entering / np.maximum(np.abs(outlet - log.saturation), 1e-9))
    return float(np.abs(np.log(predicted / measured)).max())


def unexplained_offset(duty: Array, before: Array, after: Errors) -> float | None:
    """The spec's error before the fit, if it is the same at every load, and that explains it better than the fit."""
    trend = against_load(duty, before)
    if trend and trend.is_level and abs(trend.mean) > _OFFSET and after.rms_K > _BETTER * trend.scatter:
        return trend.mean
    return None


def _may_be_gas(error: float, derived: Derived) -> bool:
    """Gas raises a condenser's pressure, so the logged saturation temperature lies above the predicted one."""
    return error < 0 and not derived.evaporator


def _offset_text(error: float, derived: Derived) -> str:
    cause = "gas, or a sensor's offset" if _may_be_gas(error, derived) else "a sensor's offset"
    return f"{mark(round(abs(error), 1), 'temperature difference')} at every load: {cause}"
