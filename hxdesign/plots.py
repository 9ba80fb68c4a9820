"""The reports' figures, as functions that take a result and return matplotlib axes."""

from hxdesign.report.figures import chiller, comparison, design, fits, hardware, studies
from hxdesign.report.figures.selection import only_for

__all__ = [
    "charge_curve",
    "coefficients",
    "cop_against_load",
    "cost_against_efficiency",
    "curves_against_film_reynolds",
    "curves_against_heat_flux",
    "efficiency_changes",
    "error_against_load",
    "film_reynolds",
    "fitted_against_measured",
    "fitted_curve",
    "gains",
    "heat_flux",
    "map_curves",
    "part_load_curves",
    "power_errors",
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

coefficients = only_for(design.coefficients, "Result")
film_reynolds = only_for(design.film_reynolds, "Result")
heat_flux = only_for(design.heat_flux, "Result")
resistances = only_for(design.resistances, "Result")
temperatures = only_for(design.temperatures, "Result")
wetting_map = only_for(design.wetting_map, "Result")
side_view = only_for(hardware.side_view, "Result")
tube_sheet = only_for(hardware.tube_sheet, "Result")
vessel_section = only_for(hardware.vessel_section, "Result")
pressure_enthalpy = only_for(chiller.pressure_enthalpy, "ChillerResult")
charge_curve = only_for(chiller.charge_curve, "ChillerResult")
cost_against_efficiency = only_for(chiller.cost_against_efficiency, "ChillerResult")
cop_against_load = only_for(chiller.cop_against_load, "ChillerPartLoad")
efficiency_changes = only_for(comparison.efficiency_changes, "ChillerComparison")
map_curves = only_for(chiller.map_curves, "PerformanceMap")
power_errors = only_for(fits.power_errors, "ChillerCalibration")
ranking = only_for(comparison.ranking, "Comparison")
gains = only_for(comparison.gains, "Comparison", "ChillerComparison")
_WITH_CURVES = ("Comparison", "ChillerComparison", "TubeCurves")
curves_against_heat_flux = only_for(comparison.curves_against_heat_flux, *_WITH_CURVES)
curves_against_film_reynolds = only_for(comparison.curves_against_film_reynolds, *_WITH_CURVES)
sweep_curves = only_for(studies.sweep_curves, "DataFrame")
tornado = only_for(studies.tornado, "Sensitivity")
part_load_curves = only_for(studies.part_load_curves, "PartLoad")
error_against_load = only_for(fits.error_against_load, "Calibration")
fitted_against_measured = only_for(fits.fitted_against_measured, "Fit", "Calibration")
fitted_curve = only_for(fits.fitted_curve, "Fit")
wilson_plot = only_for(fits.wilson_plot, "Fit")
