"""Calibrating a whole chiller: each vessel whose saturation temperature was logged, and then the compressor."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.chiller.balance import Balance
from hxdesign.chiller.compressor import losses
from hxdesign.chiller.machine import machine
from hxdesign.chiller.operation import TABULAR, each_that_runs, operate
from hxdesign.chiller.points import Points, spec_at
from hxdesign.chiller.rate import at_own_point
from hxdesign.errors import HxError, keys_under, one_line, quoted, refuse
from hxdesign.fitting.calibration import Calibration, fit_vessel, short
from hxdesign.fitting.chiller_log import SATURATION_COLUMNS, ChillerLog, read_chiller_log
from hxdesign.fitting.compressor_fit import NAMES, CompressorFit
from hxdesign.fitting.log_fit import PARAMETERS
from hxdesign.fitting.misses import MISSED, against_load, how_it_grows, kept_warnings
from hxdesign.fitting.records import Constant, LeftOut
from hxdesign.results.record import Notice, Record
from hxdesign.spec.chiller import ChillerSpec, within
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import FLOW, INLET, OUTLET, SIDES, value_at
from hxdesign.units.display import mark

_MOST_POINTS = 300
# The power moves the condenser, and so the lift, a little. Each round gains more than a figure.
_ROUNDS = 3
# Shares: the median error of a poor fit; the least of a second log that is missed; and a sound heat balance's.
_POOR, _LEAST_MISS, _BALANCE = 0.05, 0.02, 0.1


@dataclass(frozen=True)
class ChillerCalibrationPoint:
    line: int
    """Of a plateau, the first."""
    capacity_W: float
    measured_power_W: float
    before_power_W: float
    predicted_power_W: float
    held_out_power_W: float | None


@dataclass(frozen=True)
class PowerErrors:
    """Shares of the measured power: predicted less measured."""

    points: int
    median: float
    """Without their signs."""
    bias: float
    worst: float

    @classmethod
    def _of(cls, errors: Array) -> PowerErrors:
        errors = errors[np.isfinite(errors)]
        sizes = np.abs(errors)
        return cls(len(errors), float(np.median(sizes)), float(errors.mean()), float(errors[sizes.argmax()]))


@dataclass(frozen=True)
class ChillerCalibration(Record):
    name: str
    constants: tuple[Constant, ...]
    """Of the compressor. A vessel's are in its own calibration."""
    before: PowerErrors
    after: PowerErrors
    held_out: PowerErrors | None
    """Of points that the compressor's fit did not see."""
    check: PowerErrors | None
    """On a second log."""
    evaporator: Calibration | None = field(repr=False)
    condenser: Calibration | None = field(repr=False)
    points: tuple[ChillerCalibrationPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    """A machine, with the fitted values."""


def calibrate_chiller(
    spec: ChillerSpec,
    data: Path,
    names: Sequence[str] | None,
    named: Mapping[str, str],
    steady: bool,
    check: Path | None,
) -> ChillerCalibration:
    design = at_own_point(spec).balance
    log = read_chiller_log(data, design, named, steady).spaced(_MOST_POINTS)
    second = read_chiller_log(check, design, named, steady).spaced(_MOST_POINTS) if check else None
    before = _Run(design.points.spec, log)
    log, vessels, values = before.log, dict[str, Calibration](), dict[str, object]()
    for side, wanted in _of_vessels(names, log).items():
        vessels[side] = found = _vessel(design, side, wanted, log, second)
        values |= {
            f"{side}.{key}": value_at(found.spec, key)
            for key in ("calibration", *(PARAMETERS[name].key for name in wanted))
        }
    after, fit = _Run(machine(spec.with_values(values)), log), None
    start = np.array([design.cycles.efficiency, *losses(design.points)])[:, 0]
    for _ in range(_ROUNDS if names is None or "compressor" in names else 0):
        fit = after.fit(start)
        # Rounded down, so that the two losses stay within their limit.
        fitted = dict(
            zip((f"compressor.{name}" for name in NAMES), (fit.values * 1e4 // 1 / 1e4).tolist(), strict=True)
        )
        after = _Run(machine(after.built.with_values({**fitted, "compressor.iplv": None})), after.log)
    log, unseen = after.log, fit.held_out() if fit and len(after.log) == fit.count else None
    errors, held_out = PowerErrors._of(after.errors), None if unseen is None else PowerErrors._of(unseen)
    again = _Run(after.built, second) if second else None
    own = [Notice._of(*pair) for pair in _warnings(design, log, fit, held_out or errors, again, steady)]
    theirs = [
        Notice._of(each.code, f"{side.capitalize()}: {keys_under(side, each._template)}")
        for side, found in vessels.items()
        for each in found.warnings
    ]
    return ChillerCalibration(
        name=spec.name,
        constants=fit.constants() if fit else (),
        before=PowerErrors._of(before.errors),
        after=errors,
        held_out=held_out,
        check=PowerErrors._of(again.errors) if again else None,
        evaporator=vessels.get("evaporator"),
        condenser=vessels.get("condenser"),
        points=_points(before, after, unseen),
        left_out=tuple(sorted(log.left_out, key=lambda point: point.line)),
        notes=log.notes,
        warnings=(*own, *theirs),
        spec=after.built.with_values({"calibration": _basis(log, held_out or errors, own)}) if fit else after.built,
    )


def _points(before: _Run, after: _Run, unseen: Array | None) -> tuple[ChillerCalibrationPoint, ...]:
    log, first = after.log, before.power[np.isin(before.log.line, after.log.line)]
    held_out = log.power * (1 + (np.nan if unseen is None else unseen))
    columns = log.line, log.capacity, log.power, first, after.power, held_out
    return tuple(ChillerCalibrationPoint(*row) for row in zip(*(each.tolist() for each in columns), strict=True))


def _basis(log: ChillerLog, errors: PowerErrors, warnings: Sequence[Notice]) -> dict[str, object]:
    """What the calibrated spec remembers."""
    return {
        "source": Path(log.file).name,
        "points": len(log),
        "capacity": [short(end, 3) for end in (log.capacity.min(), log.capacity.max())],
        "error": short(errors.median, 2),
        "warnings": kept_warnings(warnings),
    }


def _of_vessels(names: Sequence[str] | None, log: ChillerLog) -> dict[str, list[str]]:
    """The constants to fit in each. One that names no vessel is for each whose saturation temperature was logged."""
    logged, wanted = [side for side in SIDES if log.has_saturation(side)], dict[str, list[str]]()
    for name in (
        ["outside_factor"] * bool(logged) if names is None else (name for name in names if name != "compressor")
    ):
        section, key = name.partition(".")[0], name.rpartition(".")[2]
        if key not in PARAMETERS:
            raise refuse(
                f"{quoted(name)} cannot be fitted", f"use any of compressor, {', '.join(PARAMETERS)}", "parameter"
            )
        sides = [section] if section in SIDES else ["condenser"] if key == "gas_pressure" else logged or SIDES
        for side in sides:
            if side not in logged:
                message = f"cannot separate the {side}'s {key} from the compressor's efficiency"
                fix = f"name its saturation with --column '{SATURATION_COLUMNS[side]}=HEADER [unit]', or do not fit it"
                raise refuse(message, fix, file=log.file)
            wanted.setdefault(side, []).append(key)
    return wanted


def _vessel(design: Balance, side: str, names: list[str], log: ChillerLog, second: ChillerLog | None) -> Calibration:
    with within(design.points.spec, side):
        vessel = Derived(spec_at(design.points.vessels[side], design.supplied(side, as_asked=True), 0))
        check = second.of_vessel(vessel) if second and second.has_saturation(side) else None
        return fit_vessel(vessel, log.of_vessel(vessel), names, check, steady=False)


class _Run:
    """A machine at those of a log's points that it can run."""

    def __init__(self, built: ChillerSpec, log: ChillerLog) -> None:
        report("Fitting")
        values = {"capacity": log.capacity, f"evaporator.{OUTLET}": log.chw_out, f"evaporator.{FLOW}": log.chw_flow}
        values |= {f"condenser.{INLET}": log.cw_in, f"condenser.{FLOW}": log.cw_flow}
        points = Points(built.with_values({key: float(np.median(each)) for key, each in values.items()}), values)
        figures, failed = np.full((3, len(log)), np.nan), {}
        for index, cycles in each_that_runs(points, lambda part: operate(part, TABULAR).cycles):
            if isinstance(cycles, HxError):
                failed[int(index[0])] = one_line(cycles)
            else:
                figures[:, index] = cycles.power, cycles.flow, cycles.power * cycles.efficiency
        self.log, self.built = log.without(failed), built
        self.power, self._flow, self._work = np.delete(figures, list(failed), 1)
        self.errors = self.power / self.log.power - 1

    def fit(self, start: Array) -> CompressorFit:
        design = self.built.compressor.design
        assert design
        assert design.head
        ideal = design.mass_flow * design.head
        return CompressorFit(self._flow / design.mass_flow, self._work / ideal, self.log.power / ideal, start)


def _warnings(
    design: Balance, log: ChillerLog, fit: CompressorFit | None, errors: PowerErrors, again: _Run | None, steady: bool
) -> Iterator[tuple[str, str]]:
    if fit and fit.is_at_bound():
        yield "at-bound", "The compressor's fit stopped at a bound, so it is no measurement. Check the power's unit."
    elif errors.median > _POOR:
        advice = "" if steady else " Transients do that: try --steady."
        yield "poor-fit", f"The power is still out by {mark(errors.median, 'fraction')} at the median.{advice}"
    if fit and (vague := fit.vague()):
        text = f"These points cannot separate the compressor's {' and '.join(vague)} from the rest."
        yield "not-separable", f"{text} Log at more loads and lifts."
    if fit and (unseen := [side for side in SIDES if not log.has_saturation(side)]):
        text = f"With no {' or '.join(SATURATION_COLUMNS[side] for side in unseen)}, the log cannot separate the"
        yield (
            "not-separable",
            f"{text} {' or the '.join(unseen)} from the compressor, whose constants take up that error.",
        )
    if fit and len(log) < len(NAMES) + 2:
        yield "few-points", f"With fewer than {len(NAMES) + 2} points the fit cannot be checked. Measure at more loads."
    liquid = design.water("condenser").liquid
    rejected = log.cw_flow * (liquid.enthalpy(log.cw_out) - liquid.enthalpy(log.cw_in))
    if abs(excess := float(np.median(rejected / (log.capacity + log.power))) - 1) > _BALANCE:
        text = f"The condenser's water takes {mark(abs(excess), 'fraction')} {'more' if excess > 0 else 'less'} than"
        yield "heat-balance", f"{text} the capacity and the power together. Check the flows and their units."
    if again and (miss := PowerErrors._of(again.errors).median) > max(_LEAST_MISS, MISSED * errors.median):
        line = against_load(again.log.capacity, again.errors)
        text = f"The second log's power is missed by {mark(miss, 'fraction')} at the median."
        yield "check-missed", f"{text} {how_it_grows(line).replace('The miss', 'As a share, the miss')}"
    if faulty := [point for point in log.left_out if point.reason != "the machine is off"]:
        yield "points-left-out", f"{len(faulty)} of the points are left out of the fit."
