"""Figures of a comparison of tubes, and of the tubes' own curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hxdesign.comparison.curves import Banded, DutyCurves, TubeCurves
from hxdesign.comparison.options import ChillerComparison, ChillerOption, Comparison, Option, with_band
from hxdesign.errors import quoted, refuse
from hxdesign.report.figures.style import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    SKY,
    axes,
    converted,
    grid,
    label,
    legend_above,
    literal,
    series,
)
from hxdesign.report.pages.studies import measure_kind
from hxdesign.units.display import Display

WithCurves = Comparison | ChillerComparison | TubeCurves
# Each grade of evidence has a colour and a hatching.
_GRADES = {"measured": (BLUE, ""), "extrapolated": (SKY, ".."), "estimate": (ORANGE, "//"), "stand-in": ("0.7", "xx")}
# So has each part of a gain.
_PARTS = {"outside": (BLUE, ""), "bore": (ORANGE, "//"), "wall": (GREEN, "..")}
# Every so many points of a curve get a marker.
_MARK_EVERY = 12


def ranking(comparison: Comparison, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw the tubes of a comparison as bars in their order, with the range of each against the spec's own.

    A bar's colour and hatching give the grade of its evidence.

    Parameters
    ----------
    comparison : Comparison
        What `compare` returns for one vessel.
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
        If `comparison` is not a `Comparison`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-condenser.yaml")
    >>> comparison = hx.compare(spec, ["low-fin", "turbo-c"], same_geometry=True)
    >>> [name.get_text() for name in hx.plots.ranking(comparison).get_yticklabels()]
    ['turbo-c-2 (own)', 'low-fin']
    """
    ax = axes(ax)
    measure = comparison.ranked_by
    kind = measure_kind(measure, comparison.spec)
    figures = [with_band(option.result, measure)[0] if option.result else np.nan for option in comparison.options]
    values = converted(figures, kind, units)
    own = next((value for option, value in zip(comparison.options, values, strict=True) if option.is_own), np.nan)
    grades = set()
    for place, (option, value) in enumerate(zip(comparison.options, values, strict=True)):
        if option.result is None or np.isnan(value):
            ax.text(0, place, "  no price" if option.result else "  no design", va="center")
            continue
        grade = "stand-in" if option.stand_in else option.result.evidence
        grades.add(grade)
        colour, hatch = _GRADES[grade]
        ax.barh(place, value, color=colour, hatch=hatch, edgecolor="white", height=0.7)
        if option.change_range and option.compared_on == measure:
            ends = [value if end is None else own * (1 + end) for end in option.change_range]
            ax.plot(ends, [place, place], color=BLACK, marker="|")
    name = label(measure, kind, units)
    if np.isfinite(own):
        ax.axvline(own, color=BLACK, linewidth=0.8)
        name += "; a line spans 8 of 10 cases, against the own tube"
    ax.set_yticks(range(len(comparison.options)), [_name(option) for option in comparison.options])
    ax.set(ylim=(len(comparison.options) - 0.5, -0.5), xlabel=name)
    handles = [
        Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=grade)
        for grade, (colour, hatch) in _GRADES.items()
        if grade in grades
    ]
    legend_above(ax, len(_GRADES), handles=handles)
    grid(ax, "x")
    return ax


def efficiency_changes(study: ChillerComparison, *, ax: Axes | None = None, units: str = "si") -> Axes:
    """Draw each tube's change in a chiller's kW/ton as a bar, with the range that holds 8 of 10 cases.

    Parameters
    ----------
    study : ChillerComparison
        What `compare` returns for a chiller.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        It has no effect here, since the axes are the same in both.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `study` is not a `ChillerComparison`, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> spec = hx.load_spec("examples/built-chiller.yaml", {"economics": None})
    >>> study = hx.compare(spec, ["turbo-c"], vessel="condenser", same_geometry=True)
    >>> hx.plots.efficiency_changes(study).get_xlabel()
    'change in kW/ton; a line spans 8 of 10 cases'
    """
    ax = axes(ax)
    options = [option for option in study.options if option.result]
    names = []
    for place, option in enumerate(options):
        tube = _name(option)
        colour = BLUE if option.vessel == "evaporator" else ORANGE
        if option.stand_in:
            tube += " (stand-in)"
            colour = "0.7"
        names.append(f"{tube}, {option.vessel}")
        change = option.kw_per_ton_change or 0
        ends = [change if end is None else end for end in option.kw_per_ton_change_range or ()]
        ax.barh(place, change, color=colour, height=0.7)
        ax.plot(ends, [place] * len(ends), color=BLACK, marker="|", linewidth=0.8)
    ax.set_yticks(range(len(options)), names)
    ax.axvline(0, color=BLACK, linewidth=0.8)
    ax.set(ylim=(len(options) - 0.5, -0.5), xlabel="change in kW/ton; a line spans 8 of 10 cases")
    grid(ax, "x")
    return ax


def _name(option: Option | ChillerOption) -> str:
    name = literal(option.tube)
    return f"{name} (own)" if option.is_own else name


def gains(
    comparison: Comparison | ChillerComparison, vessel: str | None = None, *, ax: Axes | None = None, units: str = "si"
) -> Axes:
    """Draw how much of the spec's own tube's resistance each other tube saves outside, in its bore and in its wall.

    Parameters
    ----------
    comparison : Comparison or ChillerComparison
        What `compare` returns.
    vessel : {"evaporator", "condenser"}, optional
        Which of a chiller's vessels to draw. By default it is the first that was compared.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.
    units : {"si", "ip"}, default "si"
        It has no effect here, since the axes are the same in both.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If `comparison` is not a comparison, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> comparison = hx.compare(hx.load_spec("examples/built-condenser.yaml"), ["turbo-c"], same_geometry=True)
    >>> [entry.get_text() for entry in hx.plots.gains(comparison).get_legend().get_texts()]
    ['outside', 'bore', 'wall']
    """
    ax = axes(ax)
    options = with_gains(comparison, vessel)
    shares = {part: np.array([100 * getattr(option.gain, part) for option in options]) for part in _PARTS}
    for shift, (part, (colour, hatch)) in zip((-0.26, 0, 0.26), _PARTS.items(), strict=True):
        places = np.arange(len(options)) + shift
        bars = ax.barh(places, shares[part], 0.26, color=colour, hatch=hatch, edgecolor="white", label=part)
        ax.bar_label(
            bars, [f"{share:+.0f}" if abs(share) >= 0.5 else "" for share in shares[part]], padding=2, fontsize=6
        )
    if any((np.abs(share) > 100).any() for share in shares.values()):
        # One poor tube would otherwise flatten all the others.
        ax.set_xscale("symlog", linthresh=20)
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.axvline(0, color=BLACK, linewidth=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.08)
    names = [f"{_name(option)} (stand-in)" if option.stand_in else _name(option) for option in options]
    ax.set_yticks(range(len(options)), names)
    ax.set(ylim=(max(len(options), 1) - 0.5, -0.5), xlabel="resistance saved, in % of the own tube's 1/U")
    legend_above(ax)
    grid(ax, "x")
    return ax


def with_gains(comparison: Comparison | ChillerComparison, vessel: str | None) -> list[Option | ChillerOption]:
    """The options of one vessel that can be set against the spec's own tube."""
    if isinstance(comparison, Comparison):
        return [option for option in comparison.options if option.gain]
    vessel = vessel or comparison.options[0].vessel
    return [option for option in comparison.options if option.gain and option.vessel == vessel]


def curves_against_heat_flux(
    result: WithCurves, vessel: str | None = None, *, ax: Axes | None = None, units: str = "si"
) -> Axes:
    """Plot each single tube's coefficient against the heat flux, with its band and the range that a design runs in.

    A stand-in's curve is dashed, and its band is left out. In a comparison, a cross marks each tube's break-even.

    Parameters
    ----------
    result : Comparison, ChillerComparison or TubeCurves
        What `compare` or `tube_curves` returns.
    vessel : {"evaporator", "condenser"}, optional
        Which duty to draw. By default it is the first that the result has.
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
        If the result has no curves for that vessel, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> hx.plots.curves_against_heat_flux(hx.tube_curves("R134a"), "condenser").get_xlabel()
    'heat flux [kW/m²], with R134a at 36.0 °C'
    """
    duty = _duty(result, vessel)
    ax = axes(ax)
    display, exposure = Display(units), duty.exposure
    span = exposure.heat_flux_range_W_m2 and converted(exposure.heat_flux_range_W_m2, "heat flux", units).tolist()
    along = converted(duty.heat_flux_W_m2, "heat flux", units)
    _draw(ax, duty, along, [tube.against_heat_flux for tube in duty.tubes], span, units)
    if not isinstance(result, TubeCurves):
        _mark_break_even(ax, result, duty, units)
    temperature = display.text(exposure.saturation_temperature_K, "temperature", 3)
    ax.set_xlabel(f"{label('heat flux', 'heat flux', units)}, with {literal(duty.fluid)} at {temperature}")
    _legend(ax)
    return ax


def curves_against_film_reynolds(
    result: WithCurves, vessel: str | None = None, *, ax: Axes | None = None, units: str = "si"
) -> Axes:
    """Plot each tube's coefficient against the film's Re, with its band and the range that a design runs in.

    In an evaporator this shows where each tube starts to dry. In a condenser it shows what condensate from above costs.

    Parameters
    ----------
    result : Comparison, ChillerComparison or TubeCurves
        What `compare` or `tube_curves` returns.
    vessel : {"evaporator", "condenser"}, optional
        Which duty to draw. By default it is the first that the result has.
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
        If the result has no curves for that vessel, its bundle is all flooded, or the units are unknown.

    Examples
    --------
    >>> import hxdesign as hx
    >>> hx.plots.curves_against_film_reynolds(hx.tube_curves("R134a")).get_xlabel()
    'film Re, at 20 kW/m²'
    """
    duty = _duty(result, vessel)
    exposure = duty.exposure
    curves = [tube.against_film_reynolds for tube in duty.tubes if tube.against_film_reynolds]
    if not curves:
        raise refuse("a bundle that is all flooded has no film", "use curves_against_heat_flux")
    ax = axes(ax)
    _draw(ax, duty, np.array(duty.film_reynolds), curves, exposure.film_reynolds_range, units)
    ax.set_xlabel(f"film Re, at {Display(units).brief(exposure.heat_flux_W_m2, 'heat flux')}")
    _legend(ax)
    return ax


def _duty(result: WithCurves, vessel: str | None) -> DutyCurves:
    for duty in result.curves:
        if vessel in (None, duty.vessel):
            return duty
    if not result.curves:
        raise refuse("there are no curves to draw", "compare tubes in a bundle, of which some have a design")
    known = " or ".join(f"'{duty.vessel}'" for duty in result.curves)
    raise refuse(f"there are no curves for {quoted(vessel)}", f"pass {known}", "vessel")


def _draw(
    ax: Axes, duty: DutyCurves, along: Any, curves: Sequence[Banded], span: Sequence[float] | None, units: str
) -> None:
    for number, (tube, curve) in enumerate(zip(duty.tubes, curves, strict=True)):
        style = series(number) | {"markevery": (number % _MARK_EVERY, _MARK_EVERY)}
        name = f" {literal(tube.tube)}"  # The space keeps a leading underscore from hiding the entry.
        values = converted(curve.coefficient_W_m2K, "coefficient", units)
        if tube.stand_in:
            ax.plot(along, values, "--", linewidth=0.8, zorder=1.9, label=f"{name} (stand-in)", **style)
        else:
            ax.plot(along, values, linewidth=1.5, label=name, **style)
        if not tube.stand_in or all(each.stand_in for each in duty.tubes):
            low, high = (converted(end, "coefficient", units) for end in (curve.low_W_m2K, curve.high_W_m2K))
            ax.fill_between(along, low, high, color=style["color"], alpha=0.12, linewidth=0)
    if span:
        least, most = np.clip(span, along[0], along[-1])
        ax.axvspan(least, most, facecolor="none", edgecolor="0.25", linestyle=":", label="this design's range")
    ax.set(xscale="log", yscale="log", xlim=(along[0], along[-1]), ylabel=label("coefficient", "coefficient", units))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    grid(ax)


def _mark_break_even(ax: Axes, comparison: Comparison | ChillerComparison, duty: DutyCurves, units: str) -> None:
    numbers = {tube.tube: number for number, tube in enumerate(duty.tubes)}
    is_first = True
    for option in comparison.options:
        if option.break_even and not option.stand_in and getattr(option, "vessel", duty.vessel) == duty.vessel:
            flux = converted([option.break_even.heat_flux_W_m2], "heat flux", units)
            needed = converted([option.break_even.coefficient_W_m2K], "coefficient", units)
            ax.plot(flux, needed, "x", color=series(numbers[option.tube])["color"], markersize=7, markeredgewidth=1.5)
            if is_first:
                ax.plot([], [], "x", color=BLACK, label="break-even")
                is_first = False


def _legend(ax: Axes) -> None:
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
