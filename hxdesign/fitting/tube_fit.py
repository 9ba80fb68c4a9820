"""Fitting a tube to rig data, and what the fit reports."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hxdesign._arguments import path_of
from hxdesign._arrays import Array
from hxdesign.errors import InputError, Problem
from hxdesign.files.documents import read_document
from hxdesign.files.validation import validate_document
from hxdesign.fitting import regression, tube_file
from hxdesign.fitting.analysis import Analysis
from hxdesign.fitting.readings import read_readings
from hxdesign.fitting.records import Constant, LeftOut
from hxdesign.fitting.rig import Rig
from hxdesign.fitting.water_side import Forms, analyse, friction
from hxdesign.fluids.liquids import liquid
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.results.record import Notice, Record
from hxdesign.tubes.catalogue import built_in_name, load_tube
from hxdesign.tubes.definition import TubeDefinition

# The regression's name, the reported name, and whether it is fitted as a logarithm.
_CONSTANTS = (
    ("level", "coefficient_W_m2K", True),
    ("exponent", "flux_exponent", False),
    ("reynolds_exponent", "reynolds_exponent", False),
    ("threshold", "threshold_reynolds", True),
    ("dryout_exponent", "dryout_exponent", False),
    ("threshold_exponent", "threshold_flux_exponent", False),
    ("water", "water_side_factor", True),
)


@dataclass(frozen=True)
class Agreement:
    points: int
    mean_absolute_deviation: float
    share_within_30_percent: float

    @classmethod
    def _of(cls, deviation: Array) -> Agreement:
        return cls(len(deviation), float(np.abs(deviation).mean()), float((np.abs(deviation) <= 0.3).mean()))


@dataclass(frozen=True)
class FitPoint:
    line: int
    regime: str
    saturation_temperature_K: float
    duty_W: float | None
    imbalance: float | None
    heat_flux_W_m2: float
    temperature_difference_K: float
    """LMTD of the water, or the wall's difference from saturation."""
    u_W_m2K: float | None
    water_reynolds: float | None
    h_water_W_m2K: float | None
    film_reynolds: float
    h_W_m2K: float
    uncertainty: float
    """Standard, as a share of h."""
    h_fitted_W_m2K: float


@dataclass(frozen=True)
class Fit(Record):
    name: str
    kind: str
    method: str
    reference_heat_flux_W_m2: float
    reference_temperature_K: float
    constants: tuple[Constant, ...]
    agreement: dict[str, Agreement]
    """For all points, for each regime, and for points held out of the fit."""
    band: float
    points: tuple[FitPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    _tube: TubeDefinition = field(repr=False)

    @property
    def tube(self) -> TubeDefinition:
        """`tube.save(path)` writes the tube file."""
        return self._tube

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"tube": self._tube.to_dict()}


def fit(data: str | Path, rig: str | Path) -> Fit:
    """Reduce a CSV or xlsx table of single-tube tests, and fit a tube to it. Raises InputError."""
    document = read_document(path_of(rig, "rig"))
    setup = validate_document(Rig, document, Path(rig).parent)
    try:
        fluid, water = (
            refrigerant(setup.refrigerant.fluid, setup.refrigerant.properties),
            liquid(setup.water.fluid, setup.water.concentration),
        )
        base = _base(setup, Path(rig).parent)
        with np.errstate(all="ignore"):  # faulty rows give NaN, and are then left out by name
            forms = analyse(setup, read_readings(path_of(data, "data"), setup, fluid, water), fluid, water)
    except InputError as error:
        raise document.origin.error(*error.problems) from None
    analysis, drops = forms.best, friction(forms.best, water) if forms.best.readings.method == "water" else []
    sample, measured = analysis.sample, analysis.measured
    fitted = np.exp(regression.log_coefficient(analysis.form.constants, sample))
    unseen = np.exp(regression.held_out(sample, analysis.form)) / measured - 1
    drying = sample.log_reynolds < regression.log_threshold(analysis.form.constants, sample)
    regimes = np.where(drying, "partial dryout", "wet" if analysis.evaporator else "condensing")
    groups = {"all": np.ones_like(drying)} | ({"wet": ~drying, "partial dryout": drying} if drying.any() else {})
    agreement = {name: Agreement._of((fitted / measured - 1)[members]) for name, members in groups.items()}
    width = tube_file.band(analysis, unseen, forms.others if forms.undecided else [])
    return Fit(
        name=setup.name,
        kind=setup.kind,
        method=analysis.readings.method,
        reference_heat_flux_W_m2=analysis.reference_flux,
        reference_temperature_K=analysis.reference_temperature,
        constants=(*_all_constants(forms), *drops),
        agreement=agreement | {"held out": Agreement._of(unseen)},
        band=width,
        points=tuple(_points(analysis, regimes, fitted)),
        left_out=tuple(sorted(analysis.left_out, key=lambda point: point.line)),
        notes=(*_water_notes(forms), *_assumed(analysis, bool(drops)), *analysis.readings.notes),
        warnings=tuple(Notice._of(code, text) for code, text in _missing_tests(forms)),
        _tube=tube_file.build(analysis, width, base, drops),
    )


def _base(rig: Rig, folder: Path) -> TubeDefinition | None:
    try:
        return (
            load_tube(rig.base if built_in_name(rig.base) or "." not in rig.base else folder / rig.base)
            if rig.base
            else None
        )
    except InputError as error:
        raise InputError(*(p if p.file else Problem(p.message, p.fix, "base") for p in error.problems)) from None


def _all_constants(forms: Forms) -> list[Constant]:
    """The best form's, with intervals that cover any other that fits as well; then the others' water sides."""
    found = {constant.name: constant for constant in _constants(forms.best)}
    for other in (constant for analysis in forms.others for constant in _constants(analysis)):
        if (own := found.get(other.name)) is None:
            found |= {other.name: other} if other.name in ("water_side_factor", "sieder_tate") else {}
        elif forms.undecided:
            ends = [end for end in (own.low, own.high, other.low, other.high) if end is not None]
            found[own.name] = Constant(own.name, own.value, min(ends), max(ends))
    return list(found.values())


def _form_name(analysis: Analysis) -> str:
    return "a Sieder-Tate constant" if analysis.bore.sieder_tate else "a factor on Gnielinski"


def _water_notes(forms: Forms) -> Iterator[str]:
    if forms.others:
        rival = f"fits about as well as {_form_name(forms.others[0])}" if forms.undecided else "fits clearly the better"
        yield f"The tube file's water side is {_form_name(forms.best)}, which {rival}."


def _constants(analysis: Analysis) -> Iterator[Constant]:
    from scipy.stats import t

    form = analysis.form
    errors, width = form.errors(), float(t.ppf(0.975, form.freedom))
    for key, name, logarithmic in _CONSTANTS:
        if key in form.constants:
            ends = [form.constants[key] + side * width * errors[key] for side in (0, -1, 1)]
            if key == "water" and analysis.bore.sieder_tate:
                name, ends = "sieder_tate", [end + math.log(analysis.bore.sieder_tate) for end in ends]
            yield Constant(name, *(math.exp(min(end, 50)) if logarithmic else end for end in ends))


def _points(analysis: Analysis, regimes: Array, fitted: Array) -> Iterator[FitPoint]:
    reduced, tube = analysis.sample.reduced, analysis.rig.tube
    by_water = np.where(reduced.water_resistance > 0, 1, np.nan)
    columns = (
        *(
            analysis.readings.lines,
            regimes,
            analysis.readings.values["T_sat"],
            reduced.duty,
            analysis.reduction.imbalance(reduced),
        ),
        *(reduced.heat_flux, reduced.difference, by_water / reduced.total_resistance, reduced.water_reynolds),
        analysis.water_factor * tube.outer_diameter / tube.inner_diameter / (by_water * reduced.water_resistance),
        *(np.exp(analysis.sample.log_reynolds), analysis.measured, analysis.uncertainty(), fitted),
    )
    for values in zip(*(column.tolist() for column in columns), strict=True):
        known: list[Any] = [None if value != value else value for value in values]
        yield FitPoint(*known)


def _assumed(analysis: Analysis, has_friction: bool) -> Iterator[str]:
    stated = analysis.rig.tube.inside
    if has_friction:
        yield "The pressure drop is taken as friction alone, between taps inside the tube's ends."
    elif analysis.wilson and not (stated and (stated.friction or stated.friction_factor)):
        yield "The water's friction was not measured: it is assumed to rise as its heat transfer does. Add a column dp."
    if not analysis.wilson and analysis.readings.method == "water":
        yield "There is no Wilson plot: the water side is taken as the rig file's tube.inside states it."
    if "instruments" not in analysis.rig.model_fields_set:
        yield "The instruments' uncertainties are assumed. State them under `instruments` in the rig file."


def _missing_tests(forms: Forms) -> Iterator[tuple[str, str]]:
    analysis = forms.best
    if forms.undecided:
        text = "The data cannot tell the two forms of the water side apart, so the intervals and the band cover both."
        yield "water-side-form", f"{text} Test over a wider range of velocity, or name water_side in the rig file."
    if analysis.left_out:
        yield "points-left-out", f"{len(analysis.left_out)} of the points are left out of the fit."
    if analysis.readings.method == "water" and np.isnan(analysis.readings.values["Q_check"]).any():
        yield "no-heat-balance", "Points with no Q_check or m_phase could not be screened by a heat balance."
    if analysis.evaporator and "threshold" not in analysis.form.constants:
        text = "The data show no dryout, so Re_thr is not determined, and the tube file takes the lowest Re tested."
        yield "no-threshold", f"{text} Test at lower film flows, until h falls 10 % under its plateau."
    if not analysis.evaporator and analysis.rig.row_exponent is None:
        text = "One tube cannot give the row effect, so Kern's 1/6 is assumed, and deep bundles are extrapolated."
        yield "no-row-exponent", f"{text} Test a column of tubes, and state row_exponent in the rig file."
