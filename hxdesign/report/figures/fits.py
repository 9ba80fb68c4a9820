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
    """Plot each group's fitted values against its measured ones, with the diagonal and a band about it."""
    for number, (name, (measured, fitted)) in enumerate(groups.items()):
        ax.plot(measured, fitted, linestyle="none", label=name, **series(number))
    everything = np.concatenate([values for pair in groups.values() for values in pair])
    ends = np.array([0.9 * everything.min(), 1.08 * everything.max()])
    ax.plot(ends, ends, color=BLACK, linewidth=0.8)
    ax.plot(ends, ends * (1 - band), ":", color=BLACK, linewidth=0.8)
    ax.plot(ends, ends * (1 + band), ":", color=BLACK, linewidth=0.8, label=f"±{100 * band:.0f} %")
    ax.set(xlim=ends, ylim=ends)
    ax.locator_params(nbins=5)
    legend_above(ax)
    grid(ax)


def fitted_against_measured(study: Fit | Calibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot a fit's coefficients, or a calibration's duties, against the measured ones.

    Parameters
    ----------
    study : Fit or Calibration
        What `fit` returns, or what `calibrate` returns for one vessel.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `study` is neither of those, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fit = hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml")
    >>> hx.plots.fitted_against_measured(fit).get_xlabel()
    'measured h [W/m²K]'
    """
    ax = axes(ax)
    groups = {}
    if isinstance(study, Fit):
        name, kind = "h", "coefficient"
        band = study.band
        for regime in sorted({point.regime for point in study.points}, reverse=True):
            points = [point for point in study.points if point.regime == regime]
            measured = converted([point.h_W_m2K for point in points], kind, units)
            groups[regime] = measured, converted([point.h_fitted_W_m2K for point in points], kind, units)
    else:
        name, kind = "duty", "power"
        band = 0.05
        measured = converted([point.measured_duty_W for point in study.points], kind, units)
        groups["calibrated"] = measured, converted([point.predicted_duty_W for point in study.points], kind, units)
        groups["before"] = measured, converted([point.before_duty_W for point in study.points], kind, units)
    _parity(ax, groups, band)
    ax.set(xlabel=label(f"measured {name}", kind, units), ylabel=label(f"fitted {name}", kind, units))
    return ax


def fitted_curve(fit: Fit, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot a tube's measured and fitted coefficients, with the standard uncertainty of each point.

    A boiling tube's are scaled to the reference flux q0, and plotted against the film's Reynolds number. A
    condensing tube's are plotted against the heat flux.

    Parameters
    ----------
    fit : Fit
        What `fit` returns.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `fit` is not a `Fit`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fit = hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml")
    >>> hx.plots.fitted_curve(fit).get_xlabel()
    'film Re'
    """
    ax = axes(ax)
    constants = {constant.name: constant.value for constant in fit.constants}
    flux = np.array([point.heat_flux_W_m2 for point in fit.points])
    measured = converted([point.h_W_m2K for point in fit.points], "coefficient", units)
    fitted = converted([point.h_fitted_W_m2K for point in fit.points], "coefficient", units)
    if fit.kind == "evaporator":
        to_reference_flux = (flux / fit.reference_heat_flux_W_m2) ** -constants["flux_exponent"]
        measured, fitted = to_reference_flux * measured, to_reference_flux * fitted
        x = np.array([point.film_reynolds for point in fit.points])
        ax.set(xlabel="film Re", ylabel=label("h at q0", "coefficient", units))
    else:
        x = converted(flux, "heat flux", units)
        ax.set(xlabel=label("heat flux", "heat flux", units), ylabel=label("h", "coefficient", units))
    errors = measured * [point.uncertainty for point in fit.points]
    ax.errorbar(x, measured, errors, linestyle="none", linewidth=0.6, label="measured", **series(0))
    ax.plot(x, fitted, "x", color=BLACK, markersize=3.5, label="fitted", zorder=3)
    if "threshold_reynolds" in constants:
        ax.axvline(constants["threshold_reynolds"], color=BLACK, linestyle=":", label="Re_thr")
    ax.set_ylim(bottom=0)
    legend_above(ax)
    grid(ax)
    return ax


def has_wilson_plot(fit: Fit) -> bool:
    return any(constant.name in ("water_side_factor", "sieder_tate") for constant in fit.constants)


def error_against_load(study: Calibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot a vessel's predicted less measured saturation temperature against its duty, before and after calibration.

    Parameters
    ----------
    study : Calibration
        What `calibrate` returns for one vessel.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `study` is not a `Calibration`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-condenser.yaml")
    >>> study = hx.calibrate(spec, "examples/own-tube/log.csv", steady=True)
    >>> hx.plots.error_against_load(study).get_ylabel()
    'error in saturation [K]'
    """
    ax = axes(ax)
    kind = "temperature difference"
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
    """Plot 1/U less the fitted outside resistance against the resistance that a smooth bore would have.

    The slope is 1 over the water side's factor, and the intercept is the wall and the fouling.

    Parameters
    ----------
    fit : Fit
        What `fit` returns for a test in which the water's velocity was varied.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `fit` is not a `Fit` that found the water side, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fit = hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml")
    >>> hx.plots.wilson_plot(fit).get_xlabel()
    "smooth bore's resistance [m²K/kW]"
    """
    factor = fit.tube.inside.gain
    if not has_wilson_plot(fit):
        raise refuse("this fit has no Wilson plot", "vary the water's velocity")
    ax = axes(ax)
    ratio = fit.tube.outer_diameter / fit.tube.inner_diameter
    smooth = converted([factor * ratio / (point.h_water_W_m2K or np.nan) for point in fit.points], "resistance", units)
    rest = converted(
        [1 / (point.u_W_m2K or np.nan) - 1 / point.h_fitted_W_m2K for point in fit.points], "resistance", units
    )
    ends = np.array([0, smooth.max()])
    ax.plot(smooth, rest, "o", color=BLUE, markersize=3.5, label="measured")
    intercept = np.mean(rest - smooth / factor)
    ax.plot(ends, ends / factor + intercept, color=BLACK, linewidth=0.8, label=f"slope 1/{factor:.3g}")
    ax.set(
        xlabel=label("smooth bore's resistance", "resistance", units), ylabel=label("1/U − 1/h_o", "resistance", units)
    )
    ax.locator_params(nbins=4)
    legend_above(ax)
    grid(ax)
    return ax


def power_errors(study: ChillerCalibration, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Plot the error in a chiller's power against its capacity: before calibration, after it, and on held-out points.

    Parameters
    ----------
    study : ChillerCalibration
        What `calibrate` returns for a chiller.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        The units of the axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `study` is not a `ChillerCalibration`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> from pathlib import Path
    >>> made_up_log = [
    ...     "chw_in [C],chw_out [C],cw_in [C],power [kW]",
    ...     "12,7,30,49", "11,7,27,36", "10,7,24,26", "9,7,21,17", "11.5,7,22,35", "9.5,7,29,27",
    ... ]
    >>> _ = Path("log.csv").write_text("\\n".join(made_up_log))
    >>> study = hx.calibrate(hx.load_spec("examples/built-chiller.yaml"), "log.csv")
    >>> hx.plots.power_errors(study).get_ylabel()
    'error in power [%]'
    """
    ax = axes(ax)
    capacity = converted([point.capacity_W for point in study.points], "capacity", units)
    measured = np.array([point.measured_power_W for point in study.points])
    fields = {"calibrated": "predicted_power_W", "before": "before_power_W", "held out": "held_out_power_W"}
    for number, (name, field) in enumerate(fields.items()):
        power = np.array([getattr(point, field) for point in study.points], float)
        ax.plot(capacity, 100 * (power / measured - 1), linestyle="none", label=name, **series(number))
    ax.axhline(0, color=BLACK, linewidth=0.8)
    ax.set(xlabel=label("capacity", "capacity", units), ylabel="error in power [%]")
    legend_above(ax)
    grid(ax)
    return ax
