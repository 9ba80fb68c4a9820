"""Calibrating a whole exchanger against a log of its operation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import Problem, SolveError, quoted, refuse
from hxdesign.fitting.log import Log, read_log, spaced
from hxdesign.fitting.log_fit import PARAMETERS, LogFit, at_points, saturation_errors, solved
from hxdesign.fitting.misses import MISSED, against_load, how_it_grows, kept_warnings
from hxdesign.fitting.records import Constant, LeftOut
from hxdesign.rating.exchanger import Exchanger, case_of, checked, missing_geometry
from hxdesign.results.record import Notice, Record
from hxdesign.solver.case import Case
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec, located
from hxdesign.units.display import mark

# Of a longer log, evenly spaced points are reported, and fewer of those are fitted.
MOST_POINTS, _MOST_FITTED = 2000, 150
_MOST_CELLS = 400_000
_LOAD_BANDS = 4
# A fit is poor where U is out by this share, and an error that moves this far with load, in kelvin, is a trend.
_POOR, _TREND = 0.15, 0.2
# An offset is named from this size in kelvin, if the fit leaves this many times the scatter that it would.
_OFFSET, _BETTER = 0.5, 1.3


@dataclass(frozen=True)
class CalibrationPoint:
    line: int
    """Of a plateau, the first."""
    measured_duty_W: float
    before_duty_W: float
    predicted_duty_W: float
    measured_outlet_temperature_K: float
    predicted_outlet_temperature_K: float
    before_error_K: float | None = None
    error_K: float | None = None
    """Predicted less measured saturation temperature, at the measured duty."""


@dataclass(frozen=True)
class LoadBand:
    low_duty_W: float
    high_duty_W: float
    points: int
    bias_K: float
    rms_K: float


@dataclass(frozen=True)
class Errors:
    """Of the saturation temperature: predicted less measured."""

    points: int
    rms_K: float
    bias_K: float
    worst_K: float
    by_load: tuple[LoadBand, ...]

    @classmethod
    def _of(cls, duty: Array, errors: Array) -> Errors:
        duty, errors = duty[np.isfinite(errors)], errors[np.isfinite(errors)]
        if not len(errors):
            raise SolveError("No saturation temperature gives the logged duties. Check the spec's geometry and feed.")
        bands = tuple(
            LoadBand(
                float(duty[each].min()),
                float(duty[each].max()),
                len(each),
                float(errors[each].mean()),
                _rms(errors[each]),
            )
            for each in np.array_split(np.argsort(duty), min(_LOAD_BANDS, max(len(duty) // 2, 1)))
        )
        return cls(len(errors), _rms(errors), float(errors.mean()), float(errors[np.abs(errors).argmax()]), bands)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


@dataclass(frozen=True)
class Calibration(Record):
    name: str
    constant: Constant
    """The first of `constants`."""
    deviation_before: float
    deviation_after: float
    """Mean absolute, of the duty."""
    points: tuple[CalibrationPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)
    """With the fitted values."""
    constants: tuple[Constant, ...] = ()
    before: Errors | None = None
    after: Errors | None = None
    held_out: Errors | None = None
    """Of points that the fit did not see."""
    check: Errors | None = None
    """On a second log."""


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
    """If it is `steady`, a few plateaus that lie far off the others are left out."""
    spec = derived.spec
    for name in names or [""]:
        if name not in PARAMETERS:
            raise refuse(f"{quoted(name)} cannot be fitted", f"use any of {', '.join(PARAMETERS)}", "parameter")
    if "gas_pressure" in names and (derived.evaporator or spec.tube_in_tube):
        raise refuse("gas_pressure applies to a condenser's bundle", "fit another constant", "parameter")
    log, case, before = _points(derived, log)
    second = _points(derived, check)[1] if check else None
    fitted = spaced(len(log), _MOST_FITTED)
    found = LogFit(case.subset(fitted), names)
    if steady and len(fitted) == len(log) and (strays := found.strays()):
        kept = np.delete(fitted, list(strays))
        log = log.without({index: f"this plateau is {off:.1f} K off the fit" for index, off in strays.items()})
        case, before, fitted = case.subset(kept), before[kept], np.arange(len(kept))
        found = LogFit(case, names)
    duty = case.load.duty
    values = found.values()
    after = case.given(**values)
    outlet = solved(after.given(duty=np.nan), "water_outlet")
    if np.isnan(outlet).any():
        raise SolveError(f"The calibration failed: line {log.line[np.isnan(outlet).argmax()]} has no steady state.")
    predicted = log.flow * np.abs(derived.liquid.enthalpy(log.inlet) - derived.liquid.enthalpy(outlet))
    first_errors, errors, unseen = saturation_errors(case), saturation_errors(after), found.held_out()
    summary = Errors._of(duty, errors)
    constants = tuple(
        Constant(each.reported, value, *ends)
        for each, value, ends in zip(found.parameters, values.values(), found.intervals(), strict=True)
    )
    basis = {"source": Path(log.file).name, "tube": derived.tube.name, "fitted": names, "points": len(log)}
    basis |= {"duty": [short(duty.min(), 3), short(duty.max(), 3)], "error": short(summary.rms_K, 2)}
    held_out = Errors._of(duty[fitted], saturation_errors(unseen)) if unseen else None
    check_errors = saturation_errors(second.given(**values)) if second else np.empty(0)
    offset = None if "gas_pressure" in names else _unexplained_offset(duty, first_errors, summary)
    said = [*_warnings(found, log, outlet, summary, steady, offset, derived)]
    said += _check_missed(second.load.duty, check_errors, held_out or summary, derived) if second else ()
    warnings = tuple(Notice._of(*pair) for pair in said)
    basis["warnings"] = kept_warnings(warnings)
    gas = ["Gas cannot be told from an offset of the pressure's sensor."] * ("gas_pressure" in names)
    rows = (log.line, duty, before, predicted, log.outlet, outlet, first_errors, errors)
    return Calibration(
        name=spec.name,
        constant=constants[0],
        deviation_before=float(np.abs(before / duty - 1).mean()),
        deviation_after=float(np.abs(predicted / duty - 1).mean()),
        points=tuple(CalibrationPoint(*row) for row in zip(*(column.tolist() for column in rows), strict=True)),
        left_out=tuple(sorted(log.left_out, key=lambda point: point.line)),
        notes=(*gas, *log.notes),
        warnings=warnings,
        spec=spec.with_values(
            {PARAMETERS[name].key: short(value) for name, value in values.items()} | {"calibration": basis}
        ),
        constants=constants,
        before=Errors._of(duty, first_errors) if np.isfinite(first_errors).any() else None,
        after=summary,
        held_out=held_out,
        check=Errors._of(second.load.duty, check_errors) if second else None,
    )


def short(value: float, digits: int = 5) -> float:
    return float(f"{value:.{digits}g}")


def _points(derived: Derived, log: Log) -> tuple[Log, Case, Array]:
    """The points that can be rated, as a case, and their duties before calibration."""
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
    log = log.spaced(int(np.clip(_MOST_CELLS // base.cells, _MOST_FITTED, MOST_POINTS)))
    before = solved(at_points(base, log, derived.sign).given(duty=np.nan), "duty")
    log = log.without(dict.fromkeys(np.flatnonzero(np.isnan(before)).tolist(), "the exchanger has no steady state"))
    return log, at_points(base, log, derived.sign), before[np.isfinite(before)]


def _unexplained_offset(duty: Array, before: Array, after: Errors) -> float | None:
    """The spec's own error, if that is the same at every load, and is better explained so than by the fit."""
    line = against_load(duty, before)
    is_offset = line and line.is_level and abs(line.mean) > _OFFSET and after.rms_K > _BETTER * line.scatter
    return line.mean if line and is_offset else None


def _offset_text(error: float, derived: Derived) -> str:
    cause = "gas, or a sensor's offset" if error < 0 and not derived.evaporator else "a sensor's offset"
    return f"{mark(round(abs(error), 1), 'temperature difference')} at every load: {cause}"


def _check_missed(duty: Array, errors: Array, own: Errors, derived: Derived) -> Iterator[tuple[str, str]]:
    second, line = Errors._of(duty, errors), against_load(duty, errors)
    if second.rms_K > max(_OFFSET / 2, MISSED * own.rms_K):
        text = f"The second log is missed by {mark(second.rms_K, 'temperature difference')} rms."
        if line and line.is_level:
            yield (
                "check-missed",
                f"{text} The miss does not grow with the load. It is {_offset_text(line.mean, derived)}.",
            )
        else:
            yield "check-missed", f"{text} {how_it_grows(line, ', as it would with fouling')}"


def _warnings(
    found: LogFit, log: Log, outlet: Array, errors: Errors, steady: bool, offset: float | None, derived: Derived
) -> Iterator[tuple[str, str]]:
    names = " and ".join(found.names)
    others = [name for name in PARAMETERS if name not in (*found.names, "gas_pressure")] or ["gas_pressure"]
    entering, measured, predicted = (np.abs(water - log.saturation) for water in (log.inlet, log.outlet, outlet))
    worst = np.abs(np.log(np.log(entering / np.maximum(predicted, 1e-9)) / np.log(entering / measured))).max()
    if offset:
        advice = (
            "Fit gas_pressure, or check the sensors" if offset < 0 and not derived.evaporator else "Check the sensors"
        )
        text = f"The spec misses the log by {_offset_text(offset, derived)}."
        yield "constant-offset", f"{text} That is not {names}, so what was fitted is no measurement. {advice}."
    elif stopped := found.at_bound():
        advice = f" Fit {others[0]} too." if len(found.names) == 1 else " The others make up for it."
        yield "at-bound", f"The fit of {' and '.join(stopped)} stopped at its bound, so it is no measurement.{advice}"
    # Gas is most of the approach, so a slight error in it would look like a large one in U.
    elif errors.rms_K > _OFFSET / 2 if "gas_pressure" in found.names else worst > _POOR:
        advice = "" if steady or len(log) < _MOST_FITTED else " Transients do that: try --steady."
        yield "poor-fit", f"U is still out by up to {100 * worst:.0f} %, which {names} cannot explain.{advice}"
    trend = errors.by_load[-1].bias_K - errors.by_load[0].bias_K
    if abs(trend) > _TREND and "water_side_factor" in others and not offset and "gas_pressure" not in found.names:
        text = f"The error moves by {mark(trend, 'temperature difference')} from low load to high."
        yield "load-trend", f"{text} The resistance may be on the wrong side: fit water_side_factor too."
    if tied := found.inseparable():
        text = f"These points cannot separate {' from '.join(tied)}: only their effect together is known."
        yield "not-separable", f"{text} Log at more water flows and loads, or fit fewer."
    if log.looks_like_gauge:
        yield "gauge-pressure", "The approaches are wide, and would be usual if p_sat were gauge. Check its unit."
    if len(log) < len(found.names) + 2:
        yield (
            "few-points",
            f"With fewer than {len(found.names) + 2} points the fit cannot be checked. Measure at more loads.",
        )
    left_out = sorted(log.left_out, key=lambda point: point.line)
    if strays := [str(point.line) for point in left_out if "off the fit" in point.reason]:
        text = f"The plateaus from line {', '.join(strays)} lie far off the others, as a machine warming up does."
        yield "stray-plateaus", f"{text} They are left out of the fit, and of the errors below."
    if log.left_out:
        yield "points-left-out", f"{len(log.left_out)} of the points are left out of the fit."
