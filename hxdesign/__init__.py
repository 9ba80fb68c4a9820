"""Size and rate falling-film evaporators and condensers for water chillers.

The public interface is `__all__` here, in `hxdesign.correlations` and in `hxdesign.plots`. Names are
imported on first use, so that the command line starts quickly.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from hxdesign._notebook import set_renderer as _set_renderer
from hxdesign._version import __version__

if TYPE_CHECKING:
    from hxdesign import correlations, plots
    from hxdesign.comparison.compare import compare
    from hxdesign.comparison.curves import TubeCurves, tube_curves
    from hxdesign.comparison.options import ChillerComparison, Comparison
    from hxdesign.errors import HxError, InputError, NoDesignError, Problem, SolveError, WayOut
    from hxdesign.fitting.calibration import Calibration
    from hxdesign.fitting.chiller_calibration import ChillerCalibration
    from hxdesign.fitting.entry import calibrate
    from hxdesign.fitting.tube_fit import Fit, fit
    from hxdesign.fluids import Saturation, saturation
    from hxdesign.operating.build import machine
    from hxdesign.operating.rate import rate
    from hxdesign.report.drawings import save_drawing
    from hxdesign.report.exports import save
    from hxdesign.results.chiller import ChillerResult, ChillerUncertainty
    from hxdesign.results.design import Result, Uncertainty
    from hxdesign.selection.size import size
    from hxdesign.spec.chiller import ChillerSpec
    from hxdesign.spec.loading import load_spec
    from hxdesign.spec.model import Spec
    from hxdesign.studies.part_load import part_load
    from hxdesign.studies.part_load_results import ChillerPartLoad, PartLoad
    from hxdesign.studies.performance_map import PerformanceMap, performance_map
    from hxdesign.studies.sensitivity import Sensitivity, sensitivity
    from hxdesign.studies.sweep import sweep
    from hxdesign.studies.uncertainty import size_with_confidence, uncertainty
    from hxdesign.tubes.catalogue import load_tube, tube_names
    from hxdesign.tubes.custom import CustomSurface
    from hxdesign.tubes.definition import TubeDefinition
    from hxdesign.validation.table import Validation, validate

__all__ = [
    "Calibration",
    "ChillerCalibration",
    "ChillerComparison",
    "ChillerPartLoad",
    "ChillerResult",
    "ChillerSpec",
    "ChillerUncertainty",
    "Comparison",
    "CustomSurface",
    "Fit",
    "HxError",
    "InputError",
    "NoDesignError",
    "PartLoad",
    "PerformanceMap",
    "Problem",
    "Result",
    "Saturation",
    "Sensitivity",
    "SolveError",
    "Spec",
    "TubeCurves",
    "TubeDefinition",
    "Uncertainty",
    "Validation",
    "WayOut",
    "__version__",
    "calibrate",
    "compare",
    "correlations",
    "fit",
    "load_spec",
    "load_tube",
    "machine",
    "part_load",
    "performance_map",
    "plots",
    "rate",
    "saturation",
    "save",
    "save_drawing",
    "sensitivity",
    "size",
    "size_with_confidence",
    "sweep",
    "tube_curves",
    "tube_names",
    "uncertainty",
    "validate",
]

# The module that each public name is imported from, when it is first used.
_HOMES = {
    "comparison.compare": "compare",
    "comparison.curves": "TubeCurves tube_curves",
    "comparison.options": "ChillerComparison Comparison",
    "errors": "HxError InputError NoDesignError Problem SolveError WayOut",
    "fitting.calibration": "Calibration",
    "fitting.chiller_calibration": "ChillerCalibration",
    "fitting.entry": "calibrate",
    "fitting.tube_fit": "Fit fit",
    "fluids": "Saturation saturation",
    "operating.build": "machine",
    "operating.rate": "rate",
    "report.drawings": "save_drawing",
    "report.exports": "save",
    "results.chiller": "ChillerResult ChillerUncertainty",
    "results.design": "Result Uncertainty",
    "selection.size": "size",
    "spec.chiller": "ChillerSpec",
    "spec.loading": "load_spec",
    "spec.model": "Spec",
    "studies.part_load": "part_load",
    "studies.part_load_results": "ChillerPartLoad PartLoad",
    "studies.performance_map": "PerformanceMap performance_map",
    "studies.sensitivity": "Sensitivity sensitivity",
    "studies.sweep": "sweep",
    "studies.uncertainty": "size_with_confidence uncertainty",
    "tubes.catalogue": "load_tube tube_names",
    "tubes.custom": "CustomSurface",
    "tubes.definition": "TubeDefinition",
    "validation.table": "Validation validate",
}


def __getattr__(name: str) -> object:
    if name in ("correlations", "plots"):
        return _import_module(f"hxdesign.{name}")
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(_import_module(f"hxdesign.{home}"), name)
    raise AttributeError(f"module 'hxdesign' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)


_set_renderer(lambda result: _import_module("hxdesign.report.html").fragment(result))
