"""Calibrating a whole exchanger against a log of its operation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import Problem, SolveError, quoted, refuse
from hxdesign.fitting.calibration_warnings import (
    check_warnings,
    fit_warnings,
    log_warnings,
    unexplained_offset,
    worst_in_u,
)
from hxdesign.fitting.log import Log, read_log, spaced
from hxdesign.fitting.log_fit import MOST_FITTED, PARAMETERS, LogFit, at_points, saturation_errors, solved
from hxdesign.fitting.misses import kept_warnings, of_second_log
from hxdesign.fitting.records import Constant, LeftOut
from hxdesign.fitting.verdict import implausible, worse_than_none
from hxdesign.fitting.vessel_errors import Errors, summary_of
from hxdesign.rating.exchanger import Exchanger, case_of, checked, missing_geometry
from hxdesign.results.record import Notice, Record
from hxdesign.solver.case import Case
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec, located

# A longer log is thinned to this many evenly spaced points.
MOST_POINTS = 2000
# It is thinned further for a large bundle, so that all its points together have no more cells than this.
_MOST_CELLS = 400_000


@dataclass(frozen=True)
class CalibrationPoint:
    """One point of a vessel's log, beside what the spec predicts for it.

    Attributes
    ----------
    line : int
        Its line in the log. A plateau has the line of its first row that was averaged.
    measured_duty_W : float
        The duty from the logged water [W].
    before_duty_W, predicted_duty_W : float
        The duty at the logged saturation temperature, before calibration and after it [W].
    measured_outlet_temperature_K, predicted_outlet_temperature_K : float
        The leaving water as logged, and after calibration [K].
    before_error_K, error_K : float or None
        The predicted less the measured saturation temperature at the measured duty, before and after [K].
    """

    line: int
    measured_duty_W: float
    before_duty_W: float
    predicted_duty_W: float
    measured_outlet_temperature_K: float
    predicted_outlet_temperature_K: float
    before_error_K: float | None = None
    error_K: float | None = None


@dataclass(frozen=True)
class Calibration(Record):
    """An evaporator or a condenser matched to its log, as `calibrate` returns it.

    Attributes
    ----------
    name : str
        The spec's name.
    constant : Constant
        The first of `constants`.
    deviation_before, deviation_after : float
        The mean absolute deviation of the duty, as a share of it, before calibration and after it [-].
    points : tuple of CalibrationPoint
        The points that were used.
    left_out : tuple of LeftOut
        The points that were not, each with its reason.
    notes : tuple of str
        How the log was read.
    warnings : tuple of Notice
        What was assumed, and why the constants may be no measurement.
    spec : Spec
        The spec with the fitted values, and a record of the calibration. After the warning "worse-fit" or
        "implausible-fit" it should not be used.
    constants : tuple of Constant
        The fitted constants, with their 95 % intervals.
    before, after : Errors or None
        The errors in the saturation temperature before calibration and after it. `before` is None if no point then
        had a solution.
    held_out : Errors or None
        The errors on points that the fit did not see. It is None if there are too few.
    check : Errors or None
        The errors on the second log, if one was given.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-condenser.yaml")
    >>> study = hx.calibrate(spec, "examples/own-tube/log.csv", steady=True)
    >>> print(f"{study.constant.name}: {study.constant.value:.1f}, from {len(study.points)} plateaus")
    outside_factor: 0.4, from 8 plateaus
    >>> study.after.rms_K < study.before.rms_K
    True
    """

    name: str
    constant: Constant
    deviation_before: float
    deviation_after: float
    points: tuple[CalibrationPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)
    constants: tuple[Constant, ...] = ()
    before: Errors | None = None
    after: Errors | None = None
    held_out: Errors | None = None
    check: Errors | None = None
    _unfitted: Spec | None = field(default=None, repr=False, compare=False)


def calibrate_vessel(
    spec: Spec, data: Path, names: Sequence[str], named: Mapping[str, str], steady: bool, check: Path | None
) -> Calibration:
    derived = checked(spec)
    if missing := missing_geometry(spec):
        fix = "give the geometry that was tested"
        raise located(spec, *(Problem("is needed to calibrate", fix, key) for key in missing))
    log = read_log(data, derived, named, steady)
    second = read_log(check, derived, named, steady) if check else None
    return fit_vessel(derived, log, names, second, steady)


def fit_vessel(derived: Derived, log: Log, names: Sequence[str], check: Log | None, steady: bool) -> Calibration:
    """Fit the named constants to a log. If it is `steady`, a few plateaus that lie far off the others are left out."""
    _require_parameters(derived, names)
    log, case, duty_before = _rated(derived, log)
    second = None
    if check:
        _, second, _ = _rated(derived, check)

    fitted = spaced(len(log), MOST_FITTED)
    found = LogFit(case.subset(fitted), names)
    strays = found.strays() if steady and len(fitted) == len(log) else {}
    if strays:
        kept = np.delete(fitted, list(strays))
        log = log.without({index: f"this plateau is {off:.1f} K off the fit" for index, off in strays.items()})
        case = case.subset(kept)
        duty_before = duty_before[kept]
        fitted = np.arange(len(kept))
        found = LogFit(case, names)

    values = found.values()
    calibrated = case.given(**values)
    outlet = solved(calibrated.given(duty=np.nan), "water_outlet")
    if np.isnan(outlet).any():
        raise SolveError(f"The calibration failed: line {log.line[np.isnan(outlet).argmax()]} has no steady state.")
    duty = case.load.duty
    duty_after = log.flow * np.abs(derived.liquid.enthalpy(log.inlet) - derived.liquid.enthalpy(outlet))
    errors_before = saturation_errors(case)
    errors_after = saturation_errors(calibrated)
    after = summary_of(duty, errors_after)
    unseen = found.held_out()
    held_out = summary_of(duty[fitted], saturation_errors(unseen)) if unseen else None

    offset = None if "gas_pressure" in names else unexplained_offset(duty, errors_before, after)
    before = summary_of(duty, errors_before) if np.isfinite(errors_before).any() else None
    warnings = list(_worse_than_none(duty[fitted], errors_before[fitted], errors_after[fitted], held_out))
    warnings += implausible(values, "the units, the flow, the saturation temperature and the spec's geometry")
    warnings += fit_warnings(found, derived, log, after, offset=offset, u_error=worst_in_u(log, outlet), steady=steady)
    warnings += log_warnings(log, len(names))
    on_second = None
    if second:
        second_errors = saturation_errors(second.given(**values))
        on_second = summary_of(second.load.duty, second_errors)
        warnings += check_warnings(second.load.duty, second_errors, held_out or after, derived)
    notes = log.notes
    if "gas_pressure" in names:
        notes = ("Gas cannot be told from an offset of the pressure's sensor.", *notes)

    changes: dict[str, object] = {PARAMETERS[name].key: short(value) for name, value in values.items()}
    changes["calibration"] = {
        "source": Path(log.file).name,
        "tube": derived.tube.name,
        "fitted": names,
        "points": len(log),
        "duty": [short(duty.min(), 3), short(duty.max(), 3)],
        "error": short(after.rms_K, 2),
        "warnings": kept_warnings(warnings),
    }
    if check:
        warnings += of_second_log(check.warnings, log.warnings)
    constants = found.constants()
    points = (
        CalibrationPoint(
            line=int(log.line[index]),
            measured_duty_W=float(duty[index]),
            before_duty_W=float(duty_before[index]),
            predicted_duty_W=float(duty_after[index]),
            measured_outlet_temperature_K=float(log.outlet[index]),
            predicted_outlet_temperature_K=float(outlet[index]),
            before_error_K=float(errors_before[index]),
            error_K=float(errors_after[index]),
        )
        for index in range(len(log))
    )
    return Calibration(
        name=derived.spec.name,
        constant=constants[0],
        deviation_before=float(np.abs(duty_before / duty - 1).mean()),
        deviation_after=float(np.abs(duty_after / duty - 1).mean()),
        points=tuple(points),
        left_out=tuple(sorted(log.left_out, key=lambda point: point.line)),
        notes=notes,
        warnings=tuple(warnings),
        spec=derived.spec.with_values(changes),
        constants=constants,
        before=before,
        after=after,
        held_out=held_out,
        check=on_second,
        _unfitted=derived.spec,
    )


def _worse_than_none(duty: Array, before: Array, after: Array, held_out: Errors | None) -> Iterator[Notice]:
    """Compare the errors at the fitted points. A spec that had no solution at some of them cannot be the better."""
    if np.isfinite(before).all():
        what = "the rms error of the saturation temperature" + (", on held-out points," if held_out else "")
        at_last = held_out or summary_of(duty, after)
        yield from worse_than_none(summary_of(duty, before).rms_K, at_last.rms_K, "temperature difference", what)


def _require_parameters(derived: Derived, names: Sequence[str]) -> None:
    for name in names or [""]:
        if name not in PARAMETERS:
            raise refuse(f"{quoted(name)} cannot be fitted", f"use any of {', '.join(PARAMETERS)}", "parameter")
    if "gas_pressure" in names and (derived.evaporator or derived.spec.tube_in_tube):
        raise refuse("gas_pressure applies to a condenser's bundle", "fit another constant", "parameter")
    if "fed_share" in names and not derived.has_film:
        raise refuse("fed_share applies to a falling film", "fit another constant", "parameter")


def short(value: float, digits: int = 5) -> float:
    """The value rounded to so many significant figures, as a saved spec shows it."""
    return float(f"{value:.{digits}g}")


def _rated(derived: Derived, log: Log) -> tuple[Log, Case, Array]:
    """The log without the points that cannot be rated, those that remain as a case, and their duties before the fit."""
    liquid = derived.liquid
    ends = np.array([log.inlet, log.outlet])
    frozen = np.flatnonzero(((ends <= liquid.lowest) | (ends >= liquid.highest)).any(0)).tolist()
    log = log.without(dict.fromkeys(frozen, f"T_in or T_out: {liquid.name} is not liquid at this temperature"))
    typical = len(log) // 2
    operating = {
        "duty": None,
        "water.outlet_temperature": None,
        "water.inlet_temperature": float(log.inlet[typical]),
        "water.flow": float(log.flow[typical]),
        "refrigerant.saturation_temperature": float(log.saturation[typical]),
    }
    base = case_of([Exchanger(derived.spec.with_values(operating))])
    log = log.spaced(int(np.clip(_MOST_CELLS // base.cells, MOST_FITTED, MOST_POINTS)))
    before = solved(at_points(base, log, derived.sign).given(duty=np.nan), "duty")
    log = log.without(dict.fromkeys(np.flatnonzero(np.isnan(before)).tolist(), "the exchanger has no steady state"))
    return log, at_points(base, log, derived.sign), before[np.isfinite(before)]
