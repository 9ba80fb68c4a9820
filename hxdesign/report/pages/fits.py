"""The pages of fit and calibrate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from hxdesign.report.page import Block, Cell, Column, Lines, Page, Table, warnings_block
from hxdesign.units.display import mark

if TYPE_CHECKING:
    from hxdesign.fitting.calibration import Calibration
    from hxdesign.fitting.chiller_calibration import ChillerCalibration
    from hxdesign.fitting.records import Constant, LeftOut
    from hxdesign.fitting.tube_fit import Fit

# Each constant has a label and a kind of quantity.
_CONSTANTS = {
    "coefficient_W_m2K": ("C, wet h at q0", "coefficient"),
    "flux_exponent": ("n, exponent of flux", "number"),
    "reynolds_exponent": ("m, exponent of Re when wet", "number"),
    "threshold_reynolds": ("Re_thr at q0", "number"),
    "dryout_exponent": ("p, exponent of Re in dryout", "number"),
    "threshold_flux_exponent": ("s, exponent of flux in Re_thr", "number"),
    "water_side_factor": ("Water-side factor (Wilson plot)", "number"),
    "sieder_tate": ("Sieder-Tate constant (Wilson plot)", "number"),
    "friction_coefficient": ("Friction: C in f = C·Re^-n", "number"),
    "friction_exponent": ("Friction: n", "number"),
    "friction_factor": ("Friction over a smooth bore's", "number"),
    "outside_factor": ("tube.outside_factor", "number"),
    "fouling_m2K_W": ("water.fouling", "resistance"),
    "gas_pressure_Pa": ("refrigerant.gas_pressure", "refrigerant pressure drop"),
    "fed_share": ("bundle.fed_share", "fraction"),
    "efficiency": ("compressor.efficiency", "fraction"),
    "fixed_loss": ("compressor.fixed_loss", "number"),
    "flow_loss": ("compressor.flow_loss", "number"),
    "speed_loss": ("compressor.speed_loss", "number"),
}
_CALIBRATED = _CONSTANTS | {"water_side_factor": ("model.water_side_factor", "number")}
_MOST_LISTED = 12
_METHODS = {"water": "water-side readings", "electric": "electrically heated points", "reduced": "reduced coefficients"}


def _constants(constants: Iterable[Constant], labels: Mapping[str, tuple[str, str]] = _CONSTANTS) -> Table:
    rows = []
    for constant in constants:
        label, kind = labels[constant.name]
        interval = "not fitted" if constant.name.endswith("_loss") else "none"
        if constant.low is not None and constant.high is not None:
            interval = f"{mark(constant.low, kind)} to {mark(constant.high, kind)}"
        rows.append([label, mark(constant.value, kind), interval])
    return Table("Constants", [Column("Constant"), Column("Value"), Column("95 % interval")], rows)


def _left_out(points: Sequence[LeftOut], most: int = 1000) -> Lines:
    """The points that were left out, one to a line. If there are more than `most`, they are counted by reason."""
    lines = [f"Line {point.line}: {point.reason.rstrip('.')}." for point in points]
    if len(points) > most:
        first = {point.reason: point.line for point in reversed(points)}
        counts = Counter(point.reason for point in points).most_common()
        lines = [f"{count} from line {first[why]} on: {why.rstrip('.')}." for why, count in counts[:_MOST_LISTED]]
        if len(counts) > _MOST_LISTED:
            lines.append(f"And {sum(count for _, count in counts[_MOST_LISTED:])} more.")
    return Lines("Points left out", lines, warning=True)


def _equation(fit: Fit) -> list[str]:
    names = {constant.name for constant in fit.constants}
    wet = "h = C·(q/q0)^n"
    if "reynolds_exponent" in names:
        wet += "·(Re/1000)^m"
    lines = [
        f"{wet}, with q0 = {mark(fit.reference_heat_flux_W_m2, 'heat flux')}, "
        f"at {mark(fit.reference_temperature_K, 'temperature')}."
    ]
    if "threshold_reynolds" in names:
        moving = ", and Re_thr goes as (q/q0)^s" if "threshold_flux_exponent" in names else ""
        lines.append(f"Dryout multiplies it by 0.91·(Re/Re_thr)^p, up to 1{moving}.")
    return [
        *lines,
        f"The tube file's band is ±{100 * fit.band:.0f} %. The intervals leave out any error common to all points.",
    ]


def fit_page(fit: Fit) -> Page:
    agreement: list[list[Cell]] = [
        [name.capitalize(), a.points, a.mean_absolute_deviation, a.share_within_30_percent]
        for name, a in fit.agreement.items()
    ]
    columns = {
        "line": Column("Line", "count"),
        "duty_W": Column("Duty", "power", 3, detail=True),
        "imbalance": Column("Balance", "fraction"),
        "heat_flux_W_m2": Column("Flux", "heat flux", 3),
        "temperature_difference_K": Column("LMTD" if fit.method == "water" else "ΔT", "temperature difference", 3),
        "u_W_m2K": Column("U", "coefficient", 3),
        "h_water_W_m2K": Column("h_i", "coefficient", 3, detail=True),
        "film_reynolds": Column("Re", "count"),
        "h_W_m2K": Column("h_o", "coefficient", 3),
        "uncertainty": Column("±", "fraction"),
        "h_fitted_W_m2K": Column("Fitted", "coefficient", 3),
    }
    columns = {
        name: column
        for name, column in columns.items()
        if any(getattr(point, name) is not None for point in fit.points)
    }
    blocks: list[Block] = [
        _constants(fit.constants),
        warnings_block(fit.warnings),
        Lines("The curve", _equation(fit)),
        Table(
            "Agreement",
            [
                Column("Points"),
                Column("Count", "count"),
                Column("Mean deviation", "fraction"),
                Column("Within ±30 %", "fraction", 3),
            ],
            agreement,
        ),
    ]
    points = Table(
        "Reduced points", list(columns.values()), [[getattr(point, name) for name in columns] for point in fit.points]
    )
    appendix: list[Block] = [points, _left_out(fit.left_out), Lines("Notes", fit.notes)]
    duty = "Boiling" if fit.kind == "evaporator" else "Condensing"
    subtitle = f"{duty} curve from {len(fit.points)} {_METHODS[fit.method]}; {len(fit.left_out)} left out."
    return Page(fit.name, subtitle, blocks, appendix)


def calibration_page(study: Calibration) -> Page:
    bias, rms, worst = (Column(label, "temperature difference", 2) for label in ("Bias", "Rms", "Worst"))
    sets = {"Before": study.before, "Calibrated": study.after, "Held out": study.held_out, "Second log": study.check}
    errors: list[list[Cell]] = [[name, e.points, e.bias_K, e.rms_K, e.worst_K] for name, e in sets.items() if e]
    by_load: list[list[Cell]] = []
    for name in ("Calibrated", "Second log"):
        found = sets[name]
        for band in found.by_load if found else ():
            by_load.append([name, band.low_duty_W, band.high_duty_W, band.points, band.bias_K, band.rms_K])
    points = Column("Points")
    count = Column("Count", "count")
    loads = [Column("Duty from", "power", 3), Column("to", "power", 3)]
    blocks: list[Block] = [
        _constants(study.constants, _CALIBRATED),
        warnings_block(study.warnings),
        Table("Saturation temperature, predicted less measured", [points, count, bias, rms, worst], errors),
        Table("The same, against load", [points, *loads, count, bias, rms], by_load),
    ]

    notes = list(study.notes)
    listed: list[list[Cell]] = []
    if len(study.points) > _MOST_LISTED:
        notes.append("--out writes every point.")
    else:
        listed = [[p.line, p.measured_duty_W, p.before_duty_W, p.predicted_duty_W, p.error_K] for p in study.points]
    duties = [Column(label, "power") for label in ("Measured", "Before", "Predicted")]
    columns = [Column("Line", "count"), *duties, Column("Error", "temperature difference", 2)]
    appendix: list[Block] = [
        Table("Duty at each point", columns, listed),
        _left_out(study.left_out, most=4),
        Lines("Notes", notes),
    ]
    before, after = mark(study.deviation_before, "fraction"), mark(study.deviation_after, "fraction")
    subtitle = f"Mean deviation of the duty: {before} before, {after} after."
    return Page(study.name or "Calibration", subtitle, blocks, appendix)


def chiller_calibration_page(study: ChillerCalibration) -> Page:
    sets = {"Before": study.before, "Calibrated": study.after, "Held out": study.held_out, "Second log": study.check}
    errors: list[list[Cell]] = [[name, e.points, e.median, e.bias, e.worst] for name, e in sets.items() if e]
    shares = [Column(label, "fraction") for label in ("Median size", "Bias", "Worst")]
    constants = _constants(study.constants)
    rows = list(constants.rows)
    vessels = []
    for side, vessel in (("evaporator", study.evaporator), ("condenser", study.condenser)):
        if vessel:
            vessels.append(vessel)
            rows += [[f"{side}.{label}", *rest] for label, *rest in _constants(vessel.constants, _CALIBRATED).rows]
    lead: list[Block] = [
        Table(constants.title, constants.columns, rows),
        Table("Power, predicted less measured", [Column("Points"), Column("Count", "count"), *shares], errors),
        warnings_block(study.warnings),
    ]
    before = mark(study.before.median, "fraction")
    after = mark((study.held_out or study.after).median, "fraction")
    where = "on held-out points" if study.held_out else "after"
    subtitle = f"Median error of the power: {before} before, {after} {where}."
    notes = Lines("Notes", [*study.notes, "--out writes every point."])
    appendix = [_left_out(study.left_out, most=4), notes]
    return Page(study.name or "Calibration", subtitle, blocks=[], appendix=appendix, lead=lead, parts=tuple(vessels))
