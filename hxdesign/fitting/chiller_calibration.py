"""Calibrating a whole chiller: each vessel whose saturation temperature was logged, and then the compressor."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hxdesign._arrays import Array
from hxdesign._progress import report
from hxdesign.chiller.balance import Balance
from hxdesign.errors import keys_under, one_line, quoted, refuse
from hxdesign.fitting.calibration import Calibration, fit_vessel, short
from hxdesign.fitting.chiller_log import SATURATION_COLUMNS, ChillerLog, read_chiller_log
from hxdesign.fitting.compressor_fit import LEAST_TO_CHECK, NAMES, CompressorFit
from hxdesign.fitting.log_fit import PARAMETERS
from hxdesign.fitting.log_reader import OFF
from hxdesign.fitting.misses import MISSED, against_load, how_it_grows, kept_warnings, of_second_log
from hxdesign.fitting.plateaus import PLATEAU_ROWS
from hxdesign.fitting.records import Constant, LeftOut
from hxdesign.fitting.verdict import implausible, worse_than_none
from hxdesign.machines.machine import Machine, missing_keys
from hxdesign.operating.build import at_own_point, build
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import Operation
from hxdesign.results.record import Notice, Record
from hxdesign.selection.size import size
from hxdesign.spec.chiller import ChillerSpec, within
from hxdesign.spec.conditions import NO_SATURATION
from hxdesign.spec.derived import Derived
from hxdesign.spec.editing import SIDES, value_at
from hxdesign.units.display import mark

_MOST_POINTS = 300
# The power moves the condenser, and so the lift, a little. Each round gains more than a figure.
_ROUNDS = 3
# A fit is poor past this median error, and a second log is not missed under the next.
_POOR = 0.05
_LEAST_MISS = 0.02
# A sound log's balance of heat closes within this share.
_BALANCE = 0.1
# A spec remembers the flows and heads of its log in steps of this share of the design's.
_LOGGED_STEP = 0.05
# A spec may state no least lift under this many kelvin, so at this one the bypass is as good as shut.
_NO_LEAST_LIFT = 0.5
# A lift that was not logged rests on our two approaches, so it must be this many kelvin under the least to lower it.
_LIFT_DOUBT = 0.5
_SIZED_FIRST = (
    "The spec gives no whole bundles, so the machine was sized first. The constants that were fitted take up any "
    "difference between those bundles and the real ones. Give the real ones if you have them."
)


@dataclass(frozen=True)
class ChillerCalibrationPoint:
    """One point of the log.

    Attributes
    ----------
    line : int
        Its line in the log. A plateau has that of its first row.
    capacity_W, measured_power_W : float
        The cooling and the power that were logged, in W.
    before_power_W, predicted_power_W : float
        The power that the spec gave before the fit and after it, in W.
    held_out_power_W : float or None
        The power, in W, from a fit that did not see this point's block of time.
    """

    line: int
    capacity_W: float
    measured_power_W: float
    before_power_W: float
    predicted_power_W: float
    held_out_power_W: float | None


@dataclass(frozen=True)
class PowerErrors:
    """The predicted power less the measured, as shares of the measured.

    Attributes
    ----------
    points : int
        How many points there are.
    median : float
        The median error, without its sign.
    bias, worst : float
        The mean error and the largest, with their signs.
    """

    points: int
    median: float
    bias: float
    worst: float

    @classmethod
    def _of(cls, errors: Array) -> PowerErrors:
        errors = errors[np.isfinite(errors)]
        sizes = np.abs(errors)
        return cls(len(errors), float(np.median(sizes)), float(errors.mean()), float(errors[sizes.argmax()]))


@dataclass(frozen=True)
class ChillerCalibration(Record):
    """A chiller fitted to a log of its own running.

    Attributes
    ----------
    name : str
        The spec's name.
    constants : tuple of Constant
        The compressor's efficiency and its losses, as shares. A loss that the log cannot determine keeps the spec's
        value, and has no interval. A vessel's constants are in its own calibration.
    before, after : PowerErrors
        The errors of the power before the fit and after it.
    held_out : PowerErrors or None
        The same, at points that the compressor's fit did not see.
    check : PowerErrors or None
        The same, on a second log.
    evaporator, condenser : Calibration or None
        The fit of each vessel whose saturation temperature was logged.
    points : tuple of ChillerCalibrationPoint
        The points that were fitted.
    left_out : tuple of LeftOut
        The lines of the log that were not, each with its reason.
    notes : tuple of str
        How the log was read.
    warnings : tuple of Notice
        What limits the trust in this fit.
    spec : ChillerSpec
        The machine, with the fitted values. After the warning "worse-fit" or "implausible-fit" it should not be used.
    """

    name: str
    constants: tuple[Constant, ...]
    before: PowerErrors
    after: PowerErrors
    held_out: PowerErrors | None
    check: PowerErrors | None
    evaporator: Calibration | None = field(repr=False)
    condenser: Calibration | None = field(repr=False)
    points: tuple[ChillerCalibrationPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...] = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    spec: ChillerSpec = field(repr=False)
    _unfitted: ChillerSpec | None = field(default=None, repr=False, compare=False)
    """This is the machine before the fit, which was sized if the spec was a nameplate."""


@dataclass(frozen=True)
class _Replay:
    """A machine at those of a log's points that it can run."""

    machine: Machine
    log: ChillerLog
    power: Array
    flow: Array
    isentropic_power: Array
    lift: Array

    @classmethod
    def of(cls, machine: Machine, log: ChillerLog) -> _Replay:
        report("Fitting")
        points = machine.own_point.repeated(len(log)).with_load("capacity", log.capacity)
        points = points.with_vessel("evaporator", inlet=None, outlet=log.chw_out, flow=log.chw_flow, flow_kind=float)
        points = points.with_vessel("condenser", inlet=log.cw_in, outlet=None, flow=log.cw_flow, flow_kind=float)
        performance = operate(machine, points)
        failed = {index: one_line(error) for index, error in performance.errors.items()}
        names = ("power_W", "suction_flow_kg_s", "efficiency", "lift_K")
        power, flow, efficiency, lift = (np.delete(performance[name], list(failed)) for name in names)
        return cls(machine, log.without(failed), power, flow, power * efficiency, lift)

    @property
    def errors(self) -> Array:
        return np.asarray(self.power / self.log.power - 1)

    def fit(self, start: Array, varies_speed: bool) -> CompressorFit:
        compressor = self.machine.compressor
        assert compressor.design
        ideal = compressor.ideal_power
        flow = self.flow / compressor.design.mass_flow
        return CompressorFit(flow, self.isentropic_power / ideal, self.log.power / ideal, start, varies_speed)


def calibrate_chiller(
    spec: ChillerSpec,
    data: Path,
    names: Sequence[str] | None,
    named: Mapping[str, str],
    steady: bool,
    check: Path | None,
) -> ChillerCalibration:
    is_nameplate = bool(missing_keys(spec))
    if is_nameplate:
        spec = size(spec).spec
    own = at_own_point(spec)
    design = own.balance
    log = read_chiller_log(data, design, named, steady).spaced(_MOST_POINTS)
    second = read_chiller_log(check, design, named, steady).spaced(_MOST_POINTS) if check else None
    before = _Replay.of(own.machine, log)
    vessels: dict[str, Calibration] = {}
    fitted: dict[str, object] = {}
    for side, wanted in _of_vessels(names, before.log).items():
        vessels[side] = _vessel(design, side, wanted, before.log, second)
        for key in ("calibration", *(PARAMETERS[name].key for name in wanted)):
            fitted[f"{side}.{key}"] = value_at(vessels[side].spec, key)
    after = _Replay.of(build(spec.with_values(fitted)), before.log) if fitted else before
    fit = None
    if names is None or "compressor" in names:
        after, fit = _with_compressor_fitted(_at_its_own_lifts(after), own)
    unseen = fit.held_out() if fit and len(after.log) == fit.count else None
    errors = PowerErrors._of(after.errors)
    held_out = None if unseen is None else PowerErrors._of(unseen)
    again = _Replay.of(after.machine, second) if second else None
    at_first = PowerErrors._of(before.errors[np.isin(before.log.line, after.log.line)])
    warnings = list(_verdict(fit, at_first, errors, held_out))
    if is_nameplate:
        warnings.append(Notice._of("sized-first", _SIZED_FIRST))
    warnings += after.log.warnings
    worded = (*_lift_lowered(spec, after), *_warnings(design, after.log, fit, held_out or errors, again, steady))
    warnings += [Notice._of(*pair) for pair in worded]
    built = after.machine.chiller
    if fit:
        built = built.with_values({"calibration": _basis(after, held_out or errors, warnings)})
    if second:
        warnings += of_second_log(second.warnings, log.warnings)
    for side, found in vessels.items():
        for notice in found.warnings:
            warnings.append(Notice._of(notice.code, f"{side.capitalize()}: {keys_under(side, notice._template)}"))
    return ChillerCalibration(
        name=spec.name,
        constants=fit.constants() if fit else (),
        before=at_first,
        after=errors,
        held_out=held_out,
        check=PowerErrors._of(again.errors) if again else None,
        evaporator=vessels.get("evaporator"),
        condenser=vessels.get("condenser"),
        points=_points(before, after, unseen),
        left_out=tuple(sorted(after.log.left_out, key=lambda point: point.line)),
        notes=(*after.log.notes, *_lift_notes(spec, after)),
        warnings=tuple(warnings),
        spec=built,
        _unfitted=own.machine.chiller,
    )


def _at_its_own_lifts(replay: _Replay) -> _Replay:
    """The log with no bypass, if it shows that the machine ran under its least lift."""
    machine, log = replay.machine, replay.log
    least = float(machine.compressor.least_lift(machine.own_point)[0])
    if replay.lift.min() > least + _LIFT_DOUBT:
        return replay
    unheld = build(machine.chiller.with_values({"compressor.least_lift": _NO_LEAST_LIFT, "compressor.iplv": None}))
    free = _Replay.of(unheld, log)
    if has_none := np.flatnonzero(free.lift < 2 * _NO_LEAST_LIFT).tolist():
        why = "the condenser's water is too cold to leave the compressor any lift"
        free = _Replay.of(unheld, free.log.without(dict.fromkeys(has_none, why)))
    doubt = 0 if all(map(log.has_saturation, SIDES)) else _LIFT_DOUBT
    return free if free.lift.min() < least - doubt else _Replay.of(machine, free.log)


def _with_compressor_fitted(replay: _Replay, own: Operation) -> tuple[_Replay, CompressorFit]:
    """The log again with the compressor's constants fitted, starting from those at the spec's `own` point."""
    compressor = own.machine.compressor
    start = np.array([own.cycles.efficiency[0], *(loss[0] for loss in compressor.losses(own.points))])
    varies_speed = bool(start[-1] or (compressor.family and compressor.family.speed_loss))
    least = float(compressor.least_lift(own.points)[0])
    for rounds_left in reversed(range(_ROUNDS)):
        fit = replay.fit(start, varies_speed)
        # They are rounded down, so that the losses stay within their limit.
        values = np.floor(fit.values * 1e4 + 1e-6) / 1e4
        changes: dict[str, object] = {
            f"compressor.{name}": value for name, value in zip(NAMES, values.tolist(), strict=True)
        }
        changes |= dict.fromkeys(("compressor.iplv", "compressor.power_multiplier"))
        if not rounds_left and replay.machine.compressor.stated.least_lift == _NO_LEAST_LIFT:
            changes["compressor.least_lift"] = min(math.floor(10 * replay.lift.min()) / 10, least)
        replay = _Replay.of(build(replay.machine.chiller.with_values(changes)), replay.log)
    return replay, fit


def _lift_notes(spec: ChillerSpec, after: _Replay) -> Iterator[str]:
    if spec.compressor.least_lift is None and (least := after.machine.compressor.stated.least_lift):
        yield f"compressor.least_lift is set to {mark(least, 'temperature difference')}, which is the log's own least."


def _lift_lowered(spec: ChillerSpec, after: _Replay) -> Iterator[tuple[str, str]]:
    stated, least = spec.compressor.least_lift, after.machine.compressor.stated.least_lift
    if stated and least and least < stated:
        was, now = (mark(each, "temperature difference") for each in (stated, least))
        text = f"The log's water gives lifts down to {now}, so compressor.least_lift is lowered to that from {was}."
        yield "low-lift", f"{text} If a bypass held the lift, log the condenser's water after it."


def _verdict(
    fit: CompressorFit | None, before: PowerErrors, after: PowerErrors, held_out: PowerErrors | None
) -> Iterator[Notice]:
    """Say if the fit is worse than none on the same points, or is no real compressor."""
    # Vessels are fitted to their saturation temperatures, and so are not judged by the power.
    if not fit:
        return
    what = "the median error of the power"
    if held_out and held_out.median > after.median:
        after, what = held_out, f"{what}, on held-out points,"
    yield from worse_than_none(before.median, after.median, "fraction", what)
    causes = "the flows, the units, and that the power is of the whole machine and of no other"
    yield from implausible({"efficiency": float(fit.values[0])}, causes)
    if fit.ignores_the_head():
        yield Notice._of("implausible-fit", f"The fitted power hardly follows the work of compression. Check {causes}.")


def _points(before: _Replay, after: _Replay, unseen: Array | None) -> tuple[ChillerCalibrationPoint, ...]:
    log = after.log
    first = before.power[np.isin(before.log.line, log.line)]
    held_out = log.power * (1 + (np.nan if unseen is None else unseen))
    columns = log.line, log.capacity, log.power, first, after.power, held_out
    return tuple(ChillerCalibrationPoint(*row) for row in zip(*(each.tolist() for each in columns), strict=True))


def _basis(replay: _Replay, errors: PowerErrors, warnings: Sequence[Notice]) -> dict[str, object]:
    """What the calibrated spec remembers."""
    log, compressor = replay.log, replay.machine.compressor
    assert compressor.design
    head = replay.isentropic_power / replay.flow
    shares = np.transpose([replay.flow / compressor.design.mass_flow, head / compressor.design_head])
    return {
        "source": Path(log.file).name,
        "points": len(log),
        "capacity": [short(end, 3) for end in (log.capacity.min(), log.capacity.max())],
        "lift": [short(end, 3) for end in (replay.lift.min(), replay.lift.max())],
        "logged": np.unique((shares / _LOGGED_STEP).round() * _LOGGED_STEP, axis=0).round(2).tolist(),
        "error": short(errors.median, 2),
        "warnings": kept_warnings(warnings),
    }


def _of_vessels(names: Sequence[str] | None, log: ChillerLog) -> dict[str, list[str]]:
    """The constants to fit in each. One that names no vessel is for each whose saturation temperature was logged."""
    logged = [side for side in SIDES if log.has_saturation(side)]
    if names is None:
        return {side: ["outside_factor"] for side in logged}
    wanted: dict[str, list[str]] = {}
    for name in names:
        if name == "compressor":
            continue
        section, _, _ = name.partition(".")
        _, _, key = name.rpartition(".")
        if key not in PARAMETERS:
            raise refuse(
                f"{quoted(name)} cannot be fitted", f"use any of compressor, {', '.join(PARAMETERS)}", "parameter"
            )
        if section in SIDES:
            sides = [section]
        elif key == "gas_pressure":
            sides = ["condenser"]
        elif key == "fed_share":
            sides = ["evaporator"]
        else:
            sides = logged or list(SIDES)
        for side in sides:
            if side not in logged:
                message = f"cannot separate the {side}'s {key} from the compressor's efficiency"
                fix = f"name its saturation with --column '{SATURATION_COLUMNS[side]}=HEADER [unit]', or do not fit it"
                raise refuse(message, fix, file=log.file)
            wanted.setdefault(side, []).append(key)
    return wanted


def _vessel(design: Balance, side: str, names: list[str], log: ChillerLog, second: ChillerLog | None) -> Calibration:
    with within(design.machine.chiller, side):
        conditions = design.conditions(side, as_asked=True).given(**NO_SATURATION, subcooling=0)
        vessel = Derived(conditions.written_into(design.machine.vessels[side]))
        check = second.of_vessel(vessel) if second and second.has_saturation(side) else None
        return fit_vessel(vessel, log.of_vessel(vessel), names, check, steady=False)


def _warnings(
    design: Balance,
    log: ChillerLog,
    fit: CompressorFit | None,
    errors: PowerErrors,
    again: _Replay | None,
    steady: bool,
) -> Iterator[tuple[str, str]]:
    if fit and fit.is_at_bound():
        yield "at-bound", "The compressor's fit stopped at a bound, so it is no measurement. Check the power's unit."
    elif errors.median > _POOR:
        advice = "" if steady or len(log) < 10 * PLATEAU_ROWS else " Transients do that: try --steady."
        yield "poor-fit", f"The power is still out by {mark(errors.median, 'fraction')} at the median.{advice}"
    if fit and (held := fit.held()):
        names = ", ".join([*held[:-2], " and ".join(held[-2:])])
        text = f"These points cannot separate the compressor's {names} from the rest, so the spec's"
        yield "not-separable", f"{text} {'are' if held[1:] else 'is'} kept. Log at more loads and lifts."
    if fit and (vague := fit.vague()):
        text = f"These points rule out the spec's {' and '.join(vague)}, but give only a rough value in its place."
        yield "not-separable", f"{text} Log at more loads and lifts."
    if fit and (unseen := [side for side in SIDES if not log.has_saturation(side)]):
        text = f"With no {' or '.join(SATURATION_COLUMNS[side] for side in unseen)}, the log cannot separate the"
        yield (
            "not-separable",
            f"{text} {' or the '.join(unseen)} from the compressor, whose constants take up that error.",
        )
    if fit and len(log) < LEAST_TO_CHECK:
        yield "few-points", f"With fewer than {LEAST_TO_CHECK} points the fit cannot be checked. Measure at more loads."
    liquid = design.machine.liquids["condenser"]
    rejected = log.cw_flow * (liquid.enthalpy(log.cw_out) - liquid.enthalpy(log.cw_in))
    if abs(excess := float(np.median(rejected / (log.capacity + log.power))) - 1) > _BALANCE:
        text = f"The condenser's water takes {mark(abs(excess), 'fraction')} {'more' if excess > 0 else 'less'} than"
        yield "heat-balance", f"{text} the capacity and the power together. Check the flows and their units."
    if again and (miss := PowerErrors._of(again.errors).median) > max(_LEAST_MISS, MISSED * errors.median):
        line = against_load(again.log.capacity, again.errors)
        text = f"The second log's power is missed by {mark(miss, 'fraction')} at the median."
        yield "check-missed", f"{text} {how_it_grows(line).replace('The miss', 'As a share, the miss')}"
    if faulty := [point for point in log.left_out if point.reason != OFF]:
        yield "points-left-out", f"{len(faulty)} of the points are left out of the fit."
