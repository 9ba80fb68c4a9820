"""Figures of fit and calibrate."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from hxdesign._arrays import Array
from hxdesign.errors import refuse
from hxdesign.fitting.calibration import Calibration
from hxdesign.fitting.chiller_calibration import ChillerCalibration
from hxdesign.fitting.tube_fit import Fit
from hxdesign.report.figures.style import BLACK, BLUE, axes, converted, grid, label, legend_above, series


def _parity(ax: Axes, groups: dict[str, tuple[Array, Array]], band: float) -> None:
    for number, (name, (measured, fitted)) in enumerate(groups.items()):
        ax.plot(measured, fitted, linestyle="none", label=name, **series(number))
    everything = np.concatenate([values for pair in groups.values() for values in pair])
    ends = np.array([0.9 * everything.min(), 1.08 * everything.max()])
    ax.plot(ends, ends, color=BLACK, linewidth=0.8)
    for side in (-1, 1):
        ax.plot(
            ends,
            ends * (1 + side * band),
            ":",
            color=BLACK,
            linewidth=0.8,
            label=f"±{100 * band:.0f} %" if side > 0 else None,
        )
    ax.set(xlim=ends, ylim=ends)
    ax.locator_params(nbins=5)
    legend_above(ax)
    grid(ax)


def fitted_against_measured(study: Fit | Calibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """A fit's coefficients, or a calibration's duties, against the measured ones."""
    ax = axes(ax)
    if isinstance(study, Fit):
        name, kind, band = "h", "coefficient", study.band
        pairs = {
            regime: [(p.h_W_m2K, p.h_fitted_W_m2K) for p in study.points if p.regime == regime]
            for regime in sorted({point.regime for point in study.points}, reverse=True)
        }
    else:
        name, kind, band = "duty", "power", 0.05
        pairs = {"calibrated": [(p.measured_duty_W, p.predicted_duty_W) for p in study.points]}
        pairs["before"] = [(p.measured_duty_W, p.before_duty_W) for p in study.points]
    groups = {
        key: (converted([x for x, _ in each], kind, units), converted([y for _, y in each], kind, units))
        for key, each in pairs.items()
    }
    _parity(ax, groups, band)
    ax.set(xlabel=label(f"measured {name}", kind, units), ylabel=label(f"fitted {name}", kind, units))
    return ax


def fitted_curve(fit: Fit, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Measured and fitted h: against film Re, scaled to the reference flux, if boiling; else against flux."""
    ax, constants = axes(ax), {constant.name: constant.value for constant in fit.constants}
    flux = np.array([point.heat_flux_W_m2 for point in fit.points])
    boiling = fit.kind == "evaporator"
    scale = (flux / fit.reference_heat_flux_W_m2) ** -constants["flux_exponent"] if boiling else 1
    x = np.array([point.film_reynolds for point in fit.points]) if boiling else converted(flux, "heat flux", units)
    measured, fitted = (
        scale * converted([getattr(p, name) for p in fit.points], "coefficient", units)
        for name in ("h_W_m2K", "h_fitted_W_m2K")
    )
    ax.errorbar(
        x,
        measured,
        measured * [point.uncertainty for point in fit.points],
        linestyle="none",
        linewidth=0.6,
        label="measured",
        **series(0),
    )
    ax.plot(x, fitted, "x", color=BLACK, markersize=3.5, label="fitted", zorder=3)
    if "threshold_reynolds" in constants:
        ax.axvline(constants["threshold_reynolds"], color=BLACK, linestyle=":", label="Re_thr")
    ax.set(
        xlabel="film Re" if boiling else label("heat flux", "heat flux", units),
        ylabel=label("h at q0" if boiling else "h", "coefficient", units),
    )
    ax.set_ylim(bottom=0)
    legend_above(ax)
    grid(ax)
    return ax


def has_wilson_plot(fit: Fit) -> bool:
    return any(constant.name in ("water_side_factor", "sieder_tate") for constant in fit.constants)


def error_against_load(study: Calibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """A calibration's predicted less measured saturation temperature, before and after."""
    ax, kind = axes(ax), "temperature difference"
    duty = converted([point.measured_duty_W for point in study.points], "power", units)
    for number, (name, key) in enumerate((("calibrated", "error_K"), ("before", "before_error_K"))):
        errors = converted([getattr(point, key) for point in study.points], kind, units)
        ax.plot(duty, errors, linestyle="none", label=name, rasterized=len(duty) > 500, **series(number))
    ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.set(xlabel=label("measured duty", "power", units), ylabel=label("error in saturation", kind, units))
    legend_above(ax)
    grid(ax)
    return ax


def wilson_plot(fit: Fit, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """1/U less the fitted outside resistance, against a smooth bore's; the slope is 1 over the factor."""
    factor = fit.tube.inside.gain
    if not has_wilson_plot(fit):
        raise refuse("this fit has no Wilson plot", "vary the water's velocity")
    ax, ratio = axes(ax), fit.tube.outer_diameter / fit.tube.inner_diameter
    smooth = converted([factor * ratio / (point.h_water_W_m2K or np.nan) for point in fit.points], "resistance", units)
    rest = converted(
        [1 / (point.u_W_m2K or np.nan) - 1 / point.h_fitted_W_m2K for point in fit.points], "resistance", units
    )
    ends = np.array([0, smooth.max()])
    ax.plot(smooth, rest, "o", color=BLUE, markersize=3.5, label="measured")
    ax.plot(
        ends, ends / factor + np.mean(rest - smooth / factor), color=BLACK, linewidth=0.8, label=f"slope 1/{factor:.3g}"
    )
    ax.set(
        xlabel=label("smooth bore's resistance", "resistance", units), ylabel=label("1/U − 1/h_o", "resistance", units)
    )
    ax.locator_params(nbins=4)
    legend_above(ax)
    grid(ax)
    return ax


def power_errors(study: ChillerCalibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """A calibrated chiller's predicted less measured power, against its load."""
    ax, capacity = axes(ax), converted([point.capacity_W for point in study.points], "capacity", units)
    measured = np.array([point.measured_power_W for point in study.points])
    for number, (name, key) in enumerate((("calibrated", "predicted"), ("before", "before"), ("held out", "held_out"))):
        power = np.array([getattr(point, f"{key}_power_W") for point in study.points], float)
        ax.plot(capacity, 100 * (power / measured - 1), linestyle="none", label=name, **series(number))
    ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.set(xlabel=label("capacity", "capacity", units), ylabel="error in power [%]")
    legend_above(ax)
    grid(ax)
    return ax
