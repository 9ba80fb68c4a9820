"""Calibrating a whole exchanger against measured operating points."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign.errors import InputError, Problem, SolveError, quoted, refuse, suggest
from hxdesign.files.tables import read_table
from hxdesign.fitting.readings import WATER_COLUMNS, LeftOut, first_of, read_row, reason
from hxdesign.fitting.tube_fit import Constant
from hxdesign.rating.exchanger import checked, missing_geometry
from hxdesign.results.record import Notice, Record
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec, located
from hxdesign.studies.variations import evaluate

MAX_POINTS = 2000
# The spec's key, the unit that makes the unknown of order 1, and its start and bounds in that unit.
PARAMETERS = {
    "outside_factor": ("tube.outside_factor", 1.0, 1.0, 0.02, 50.0),
    "fouling": ("water.fouling", 1e-4, 0.3, 0.0, 500.0),
}


@dataclass(frozen=True)
class CalibrationPoint:
    line: int
    measured_duty_W: float
    before_duty_W: float
    predicted_duty_W: float
    measured_outlet_temperature_K: float
    predicted_outlet_temperature_K: float


@dataclass(frozen=True)
class Calibration(Record):
    name: str
    constant: Constant
    deviation_before: float
    deviation_after: float
    """Mean absolute, of the duty."""
    points: tuple[CalibrationPoint, ...]
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: Spec = field(repr=False)
    """With the fitted value."""


def calibrate(spec: Spec, data: str | Path, parameter: str = "outside_factor") -> Calibration:
    """Fit "outside_factor" or "fouling" so that the spec's exchanger matches a table of operating points."""
    from scipy.optimize import least_squares

    parameter = parameter.replace("-", "_").rpartition(".")[2]
    if parameter not in PARAMETERS:
        raise refuse(f"{quoted(parameter)} cannot be fitted", suggest(parameter, PARAMETERS), "parameter")
    derived = checked(spec)
    if missing := missing_geometry(spec):
        raise located(
            spec, *(Problem("is needed to calibrate", "give the geometry that was tested", key) for key in missing)
        )
    key, unit, start, low, high = PARAMETERS[parameter]
    points = _Points(derived, Path(data))

    def predicted(value: float) -> dict[str, Array]:
        return evaluate(spec, [changes | {key: value * unit} for changes in points.changes])

    def misfit(x: Array) -> Array:
        # Transfer units follow U, where the duty barely moves at a close approach.
        return np.asarray(
            np.nan_to_num(
                np.log(points.units(predicted(float(x[0]) - 1)["outlet_temperature_K"]) / points.measured_units), nan=-5
            )
        )

    # The solver's own tolerance would drown the default step; the offset keeps the step from vanishing at zero.
    found = least_squares(misfit, [start + 1], bounds=(low + 1, high + 1), diff_step=[1e-3], xtol=1e-5)
    value = max(float(found.x[0]) - 1, low)
    after = predicted(value)
    if not np.isfinite(after["duty_W"]).all():
        raise SolveError(f"The calibration failed. {next(filter(None, after['error']))}")
    ends = _interval(value, found.fun, np.asarray(found.jac))
    columns = (points.lines, points.duty, points.before, after["duty_W"], points.outlet, after["outlet_temperature_K"])
    return Calibration(
        name=spec.name,
        constant=Constant(
            "fouling_m2K_W" if parameter == "fouling" else parameter,
            value * unit,
            *(end and max(end, 0) * unit for end in ends),
        ),
        deviation_before=float(np.abs(points.before / points.duty - 1).mean()),
        deviation_after=float(np.abs(after["duty_W"] / points.duty - 1).mean()),
        points=tuple(CalibrationPoint(*row) for row in zip(*(column.tolist() for column in columns), strict=True)),
        left_out=tuple(sorted(points.left_out, key=lambda point: point.line)),
        notes=points.notes,
        warnings=tuple(
            Notice._of(*pair)
            for pair in _warnings(parameter, value < low + 1e-3 or value > 0.99 * high, found.fun, points)
        ),
        spec=spec.with_values({key: float(f"{value * unit:.5g}")}),
    )


def _interval(value: float, residuals: Array, jacobian: Array) -> tuple[float | None, float | None]:
    from scipy.stats import t

    freedom, slope = len(residuals) - 1, float((jacobian**2).sum())
    if not freedom or not slope:
        return None, None
    width = float(t.ppf(0.975, freedom)) * math.sqrt(float((residuals**2).sum()) / freedom / slope)
    return value - width, value + width


def _warnings(parameter: str, at_bound: bool, residuals: Array, points: _Points) -> Iterator[tuple[str, str]]:
    if at_bound:
        yield (
            "at-bound",
            f"No {parameter} explains these points: the fit stopped at its bound. Fit the other parameter.",
        )
    elif np.abs(residuals).max() > 0.15:
        yield (
            "poor-fit",
            f"U is still out by up to {100 * np.abs(residuals).max():.0f} %: one {parameter} does not explain it.",
        )
    if len(residuals) < 3:
        yield "few-points", "With fewer than three points the fit cannot be checked. Measure at more loads."
    if points.left_out:
        yield "points-left-out", f"{len(points.left_out)} of the points are left out of the fit."


class _Points:
    def __init__(self, derived: Derived, path: Path) -> None:
        table = read_table(path, WATER_COLUMNS)
        if len(table) > MAX_POINTS:
            raise refuse(
                f"has more than the limit of {MAX_POINTS} points",
                "average each steady state into one row",
                file=table.file,
            )
        table.require(("T_in", "T_out", "flow"), WATER_COLUMNS)
        names = ["T_in", "T_out", "flow", first_of(table, "T_sat", "p_sat"), *["feed"] * ("feed" in table)]
        self.notes, self.left_out = table.notes, []
        rows = {}
        for row in range(len(table)):
            try:
                values = read_row(table, row, names, derived.refrigerant, derived.liquid)
                if (
                    not 0
                    < derived.sign * (values["T_out"] - values["T_sat"])
                    < derived.sign * (values["T_in"] - values["T_sat"])
                ):
                    raise refuse("does not lie between T_in and the saturation temperature", field="T_out")
                rows[table.line(row)] = values
            except InputError as error:
                self.left_out.append(LeftOut(table.line(row), reason(error)))
        before = evaluate(derived.spec, [_changes(values) for values in rows.values()])
        self.left_out += [LeftOut(line, error) for line, error in zip(rows, before["error"], strict=True) if error]
        rows = {line: values for (line, values), error in zip(rows.items(), before["error"], strict=True) if not error}
        if not rows:
            first = self.left_out[0]
            raise refuse(
                f"has no usable points; here, {first.reason.rstrip('.')}",
                "correct the data",
                file=table.file,
                line=first.line,
            )
        self.changes, self.lines = [_changes(values) for values in rows.values()], np.array(list(rows))
        self.before = before["duty_W"][np.isfinite(before["duty_W"])]
        self._inlet, self.outlet, flow, self._saturation = (
            np.array([v[name] for v in rows.values()]) for name in (*names[:3], "T_sat")
        )
        self.duty = flow * np.abs(derived.liquid.enthalpy(self._inlet) - derived.liquid.enthalpy(self.outlet))
        self.measured_units = self.units(self.outlet)

    def units(self, outlet: Array) -> Array:
        return np.asarray(
            np.log(np.abs(self._inlet - self._saturation) / np.maximum(np.abs(outlet - self._saturation), 1e-9))
        )


def _changes(values: dict[str, float]) -> dict[str, Any]:
    keys = {
        "T_in": "water.inlet_temperature",
        "flow": "water.flow",
        "T_sat": "refrigerant.saturation_temperature",
        "feed": "refrigerant.feed_flow",
    }
    return {"duty": None, "water.outlet_temperature": None} | {
        key: values[name] for name, key in keys.items() if name in values
    }
