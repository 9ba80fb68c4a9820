"""The page for each kind of result."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hxdesign.errors import refuse
from hxdesign.report.page import Page
from hxdesign.report.pages import (
    catalogue,
    chiller,
    comparison,
    design,
    fits,
    performance_map,
    studies,
    sweep,
    trust,
    validation,
)

__all__: list[str] = []
_PAGES: dict[str, Callable[[Any], Page]] = {
    "Result": design.datasheet,
    "ChillerResult": chiller.chiller_page,
    "ChillerPartLoad": chiller.part_load_page,
    "ChillerComparison": comparison.chiller_comparison_page,
    "Uncertainty": trust.uncertainty_page,
    "ChillerUncertainty": trust.uncertainty_page,
    "Comparison": comparison.comparison_page,
    "TubeCurves": catalogue.curves_page,
    "DataFrame": sweep.sweep_page,
    "Sensitivity": studies.sensitivity_page,
    "PartLoad": studies.part_load_page,
    "Fit": fits.fit_page,
    "Calibration": fits.calibration_page,
    "ChillerCalibration": fits.chiller_calibration_page,
    "PerformanceMap": performance_map.map_page,
    "Validation": validation.validation_page,
}
# A DataFrame is a result only if a sweep made it, and left these in its attrs.
_SWEEP_ATTRS = {"inputs", "mode", "spec", "notes"}


def kind_of(result: object) -> str:
    """The name of a result's class. Going by name, showing one kind of result imports none of the others' libraries."""
    name = type(result).__name__
    is_other_table = name == "DataFrame" and not _SWEEP_ATTRS.issubset(getattr(result, "attrs", ()))
    if name not in _PAGES or is_other_table:
        raise refuse(f"a {name} is not a result", "pass what size, rate, compare, sweep or another study returns")
    return name


def page_of(result: object) -> Page:
    return _PAGES[kind_of(result)](result)
