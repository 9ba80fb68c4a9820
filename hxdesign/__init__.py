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
    from hxdesign.chiller.entry import rate, size
    from hxdesign.chiller.machine import machine
    from hxdesign.errors import HxError, InputError, NoDesignError, Problem, SolveError, WayOut
    from hxdesign.fitting.calibration import Calibration
    from hxdesign.fitting.chiller_calibration import ChillerCalibration
    from hxdesign.fitting.entry import calibrate
    from hxdesign.fitting.tube_fit import Fit, fit
    from hxdesign.fluids import Saturation, saturation
    from hxdesign.report.drawings import save_drawing
    from hxdesign.report.exports import save
    from hxdesign.results.chiller import ChillerResult, ChillerUncertainty
    from hxdesign.results.design import Result, Uncertainty
    from hxdesign.spec.chiller import ChillerSpec
    from hxdesign.spec.loading import load_spec
    from hxdesign.spec.model import Spec
    from hxdesign.studies.chiller_compare import ChillerComparison
    from hxdesign.studies.chiller_part_load import ChillerPartLoad
    from hxdesign.studies.compare import Comparison, compare
    from hxdesign.studies.part_load import PartLoad, part_load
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
    "tube_names",
    "uncertainty",
    "validate",
]

_HOMES = {
    "chiller.entry": "rate size",
    "chiller.machine": "machine",
    "results.chiller": "ChillerResult ChillerUncertainty",
    "spec.chiller": "ChillerSpec",
    "studies.chiller_compare": "ChillerComparison",
    "studies.chiller_part_load": "ChillerPartLoad",
    "results.design": "Result Uncertainty",
    "errors": "HxError InputError NoDesignError Problem SolveError WayOut",
    "fluids": "Saturation saturation",
    "report.drawings": "save_drawing",
    "report.exports": "save",
    "spec.loading": "load_spec",
    "spec.model": "Spec",
    "studies.compare": "Comparison compare",
    "fitting.calibration": "Calibration",
    "fitting.chiller_calibration": "ChillerCalibration",
    "fitting.entry": "calibrate",
    "studies.performance_map": "PerformanceMap performance_map",
    "fitting.tube_fit": "Fit fit",
    "studies.sensitivity": "Sensitivity sensitivity",
    "studies.part_load": "PartLoad part_load",
    "studies.uncertainty": "size_with_confidence uncertainty",
    "studies.sweep": "sweep",
    "validation.table": "Validation validate",
    "tubes.catalogue": "load_tube tube_names",
    "tubes.custom": "CustomSurface",
    "tubes.definition": "TubeDefinition",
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
