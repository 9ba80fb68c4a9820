"""The reports' figures. Each takes a result, and optionally `ax` and `units`, and returns matplotlib axes."""

from hxdesign.report.figures.chiller import (
    cop_against_load,
    cost_against_efficiency,
    efficiency_changes,
    pressure_enthalpy,
)
from hxdesign.report.figures.design import (
    coefficients,
    film_reynolds,
    heat_flux,
    resistances,
    temperatures,
    wetting_map,
)
from hxdesign.report.figures.fits import error_against_load, fitted_against_measured, fitted_curve, wilson_plot
from hxdesign.report.figures.hardware import side_view, tube_sheet, vessel_section
from hxdesign.report.figures.studies import part_load_curves, ranking, sweep_curves, tornado

__all__ = [
    "coefficients",
    "cop_against_load",
    "cost_against_efficiency",
    "efficiency_changes",
    "error_against_load",
    "film_reynolds",
    "fitted_against_measured",
    "fitted_curve",
    "heat_flux",
    "part_load_curves",
    "pressure_enthalpy",
    "ranking",
    "resistances",
    "side_view",
    "sweep_curves",
    "temperatures",
    "tornado",
    "tube_sheet",
    "vessel_section",
    "wetting_map",
    "wilson_plot",
]
