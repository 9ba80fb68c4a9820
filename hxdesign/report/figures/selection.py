"""Which figures a report shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from hxdesign.errors import refuse
from hxdesign.rating.columns import COLUMNS
from hxdesign.report.figures import chiller, comparison, design, fits, hardware, studies
from hxdesign.report.pages import kind_of
from hxdesign.report.pages.sweep import sweep_column, sweep_inputs, sweep_outputs
from hxdesign.units.display import Display

# Sizes are in inches. A figure takes the whole width of a printed page, or half of it.
_WIDE = 7.1
_NARROW = 3.55
_LOW = (_NARROW, 2.2)
_SQUARE = (_NARROW, 3.2)
# Any other keyword that a figure is called with is its result.
_OPTIONS = ("ax", "units", "output", "vessel")
Given = ParamSpec("Given")
Drawn = TypeVar("Drawn")


class Entry(NamedTuple):
    """One figure of a report, before it is drawn."""

    caption: str
    draw: Callable[..., Any]
    size: tuple[float, float]


def only_for(draw: Callable[Given, Drawn], *kinds: str) -> Callable[Given, Drawn]:
    """Wrap a figure so that it refuses another kind of result, or unknown units, before any axes are made."""

    @wraps(draw)
    def checked(*arguments: Given.args, **options: Given.kwargs) -> Drawn:
        by_keyword = [value for name, value in options.items() if name not in _OPTIONS]
        result = next(iter([*arguments, *by_keyword]), None)
        if kind_of(result) not in kinds:
            raise refuse(f"{draw.__name__} cannot draw a {kind_of(result)}", f"pass a {' or a '.join(kinds)}")
        Display(str(options.get("units", "si")))
        return draw(*arguments, **options)

    return checked


def figures_of(result: Any) -> Iterator[Entry]:
    kind = kind_of(result)
    if kind == "Result":
        yield from _design(result)
    elif kind == "ChillerResult":
        yield Entry("The cycle", chiller.pressure_enthalpy, (_NARROW, 2.7))
        if result.advised_charge_kg:
            yield Entry("What the charge is worth", chiller.charge_curve, (_NARROW, 2.7))
        if result.tradeoffs:
            yield Entry("First cost against efficiency", chiller.cost_against_efficiency, (_NARROW, 2.7))
    elif kind == "ChillerPartLoad" and any(point.cop for point in result.points):
        yield Entry("COP against load", chiller.cop_against_load, (_NARROW, 2.6))
    elif kind == "ChillerComparison" and any(option.result for option in result.options):
        height = 0.8 + 0.2 * len(result.options)
        yield Entry("The change in efficiency", comparison.efficiency_changes, (_WIDE, height))
        yield from _of_tubes(result, [side for side, _, _ in result._rankings])
    elif kind == "Comparison" and any(option.result for option in result.options):
        yield Entry("Tubes ranked", comparison.ranking, (_WIDE, 1 + 0.26 * len(result.options)))
        yield from _of_tubes(result, [result.spec.kind])
    elif kind == "TubeCurves":
        yield from _of_tubes(result, [])
    elif kind == "DataFrame" and sweep_inputs(result):
        yield from _sweep(result)
    elif kind == "Sensitivity":
        yield Entry("Each input over its range", studies.tornado, (_WIDE, 1.1 + 0.35 * len(result.sobol)))
    elif kind == "PartLoad":
        yield from _part_load(result)
    elif kind == "Fit":
        yield Entry("Fitted against measured", fits.fitted_against_measured, _SQUARE)
        yield Entry("The curve", fits.fitted_curve, _SQUARE)
        if fits.has_wilson_plot(result):
            yield Entry("Wilson plot", fits.wilson_plot, (_NARROW, 2.6))
    elif kind == "Calibration":
        yield Entry("Fitted against measured", fits.fitted_against_measured, _SQUARE)
        yield Entry("Error against load", fits.error_against_load, _SQUARE)
    elif kind == "ChillerCalibration":
        yield Entry("Error against load", fits.power_errors, (_WIDE, 2.8))
    elif kind == "PerformanceMap":
        caption = "Efficiency against load, for each temperature of the tower's water"
        yield Entry(caption, chiller.map_curves, (_WIDE, 4))


def _of_tubes(result: Any, with_gains: list[str]) -> Iterator[Entry]:
    """Where the gains in these vessels come from, and then the tubes' own curves."""
    for vessel in with_gains:
        if count := len(comparison.with_gains(result, vessel)):
            draw = partial(comparison.gains, vessel=vessel)
            yield Entry(f"In the {vessel}: where each tube's gain comes from", draw, (_WIDE, 0.9 + 0.34 * count))
    for duty in result.curves:
        size = _WIDE, max(3.2, 0.17 * len(duty.tubes))
        draw = partial(comparison.curves_against_heat_flux, vessel=duty.vessel)
        yield Entry(f"In the {duty.vessel}: single tubes against heat flux, with their bands", draw, size)
        if duty.exposure.film_reynolds:
            draw = partial(comparison.curves_against_film_reynolds, vessel=duty.vessel)
            yield Entry(f"In the {duty.vessel}: tubes against the film's Re, with their bands", draw, size)


def _sweep(frame: Any) -> Iterator[Entry]:
    """A sweep shows the two results that matter most, of those that have a value at some point."""
    solved = [name for name in sweep_outputs(frame) if frame[name].notna().any()]
    for output in solved[:2]:
        caption, _ = sweep_column(frame, output)
        yield Entry(caption, partial(studies.sweep_curves, output=output), (_WIDE, 3))


def _part_load(study: Any) -> Iterator[Entry]:
    outputs = ["saturation_temperature_K", "approach_K", "u_W_m2K"]
    if study.dryout_starts:
        outputs.append("wetting_margin")
    for output in outputs:
        name, _ = COLUMNS[output]
        caption = name.capitalize()
        if output == "wetting_margin":
            caption += " (dryout under 0)"
        yield Entry(caption, partial(studies.part_load_curves, output=output), (_NARROW, 2.6))


def _design(result: Any) -> Iterator[Entry]:
    in_tube = result.geometry.shape == "tube-in-tube"
    has_map = result.refrigerant.wetting_margin is not None or bool(result.refrigerant.bare_tubes)
    along = "along the tube" if in_tube else "by row"
    if result.vessel:
        yield Entry("Side view, to scale", hardware.side_view, (_WIDE, 2.5))
        yield Entry("Section, to scale", hardware.vessel_section, _SQUARE)
    else:
        yield Entry("Section, to scale" if in_tube else "Tube sheet, to scale", hardware.tube_sheet, _SQUARE)
    if has_map:
        yield Entry("Wetting map", design.wetting_map, _SQUARE)
    yield Entry("Temperatures", design.temperatures, _LOW if has_map else _SQUARE)
    if not in_tube and result.geometry.flooded_rows < result.geometry.rows:
        yield Entry("Film Re by row", design.film_reynolds, _LOW)
    yield Entry(f"Heat flux {along}", design.heat_flux, _LOW)
    yield Entry(f"Coefficients {along}", design.coefficients, _LOW)
    yield Entry("Split of resistance", design.resistances, _LOW)
