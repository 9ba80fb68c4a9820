"""Which figures a report shows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from hxdesign.errors import refuse
from hxdesign.rating.columns import COLUMNS
from hxdesign.report.figures import chiller, design, fits, hardware, studies
from hxdesign.report.pages import kind_of
from hxdesign.report.pages.sweep import sweep_column, sweep_inputs, sweep_outputs
from hxdesign.units.display import Display

# Inches.
_HALF, _SQUARE, _WIDE = (3.55, 2.2), (3.55, 3.2), 7.1
_OPTIONS = ("ax", "units", "output")
Given = ParamSpec("Given")
Drawn = TypeVar("Drawn")
Entry = tuple[str, Callable[..., Any], tuple[float, float]]


def only_for(draw: Callable[Given, Drawn], *kinds: str) -> Callable[Given, Drawn]:
    """The figure, refusing another kind of result before any axes are made."""

    @wraps(draw)
    def checked(*arguments: Given.args, **options: Given.kwargs) -> Drawn:
        result = (*arguments, *(value for name, value in options.items() if name not in _OPTIONS), None)[0]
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
        yield "The cycle", chiller.pressure_enthalpy, (3.55, 2.7)
        if result.tradeoffs:
            yield "First cost against efficiency", chiller.cost_against_efficiency, (3.55, 2.7)
    elif kind == "ChillerPartLoad" and any(point.cop for point in result.points):
        yield "COP against load", chiller.cop_against_load, (3.55, 2.6)
    elif kind == "ChillerComparison" and any(option.result for option in result.options):
        yield "The change in efficiency", chiller.efficiency_changes, (_WIDE, 0.8 + 0.2 * len(result.options))
    elif kind == "Comparison" and any(option.result for option in result.options):
        yield "Tubes ranked, with their bands", studies.ranking, (_WIDE, 1 + 0.26 * len(result.options))
    elif kind == "DataFrame" and sweep_inputs(result):
        for output in [name for name in sweep_outputs(result) if result[name].notna().any()][:2]:
            yield sweep_column(result, output)[0], partial(studies.sweep_curves, output=output), (_WIDE, 3)
    elif kind == "Sensitivity":
        yield "Each input over its range", studies.tornado, (_WIDE, 1.1 + 0.35 * len(result.sobol))
    elif kind == "PartLoad":
        for output in (
            "saturation_temperature_K",
            "approach_K",
            "u_W_m2K",
            *["wetting_margin"] * bool(result.dryout_starts),
        ):
            caption = COLUMNS[output][0].capitalize() + " (dryout under 0)" * (output == "wetting_margin")
            yield caption, partial(studies.part_load_curves, output=output), (3.55, 2.6)
    elif kind in ("Fit", "Calibration"):
        yield "Fitted against measured", fits.fitted_against_measured, _SQUARE
    elif kind == "ChillerCalibration":
        yield "Error against load", fits.power_errors, (_WIDE, 2.8)
    elif kind == "PerformanceMap":
        yield "Efficiency against load, for each temperature of the tower's water", chiller.map_curves, (_WIDE, 4)
    if kind == "Calibration":
        yield "Error against load", fits.error_against_load, _SQUARE
    if kind == "Fit":
        yield "The curve", fits.fitted_curve, _SQUARE
        if fits.has_wilson_plot(result):
            yield "Wilson plot", fits.wilson_plot, (3.55, 2.6)


def _design(result: Any) -> Iterator[Entry]:
    in_tube, has_film = result.geometry.shape == "tube-in-tube", result.refrigerant.wetting_margin is not None
    along = "along the tube" if in_tube else "by row"
    if result.vessel:
        yield "Side view, to scale", hardware.side_view, (_WIDE, 2.5)
        yield "Section, to scale", hardware.vessel_section, _SQUARE
    else:
        yield "Section, to scale" if in_tube else "Tube sheet, to scale", hardware.tube_sheet, _SQUARE
    if has_film:
        yield "Wetting map", design.wetting_map, _SQUARE
    yield "Temperatures", design.temperatures, _HALF if has_film else _SQUARE
    if not in_tube and result.geometry.flooded_rows < result.geometry.rows:
        yield "Film Re by row", design.film_reynolds, _HALF
    yield f"Heat flux {along}", design.heat_flux, _HALF
    yield f"Coefficients {along}", design.coefficients, _HALF
    yield "Split of resistance", design.resistances, _HALF
