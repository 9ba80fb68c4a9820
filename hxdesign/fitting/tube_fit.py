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
from hxdesign.fitting.records import Constant, LeftOut, with_interval
from hxdesign.fitting.rig import Rig
from hxdesign.fitting.water_side import Forms, analyse, friction
from hxdesign.fluids.liquids import liquid
from hxdesign.fluids.refrigerants import refrigerant
from hxdesign.results.record import Notice, Record
from hxdesign.tubes.catalogue import built_in_name, load_tube
from hxdesign.tubes.definition import TubeDefinition

# Each constant has its name in the regression, its name in a result, and whether it is fitted as a logarithm.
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
    """How well the fitted curve matches a set of points.

    Attributes
    ----------
    points : int
        The number of points.
    mean_absolute_deviation : float
        The mean size of the fitted h over the measured h, less 1 [-].
    share_within_30_percent : float
        The share of the points that the curve meets within 30 % [-].
    """

    points: int
    mean_absolute_deviation: float
    share_within_30_percent: float

    @classmethod
    def _of(cls, deviation: Array) -> Agreement:
        size = np.abs(deviation)
        return cls(
            points=len(size),
            mean_absolute_deviation=float(size.mean()),
            share_within_30_percent=float((size <= 0.3).mean()),
        )


@dataclass(frozen=True)
class FitPoint:
    """One reading of a rig, reduced to its coefficient. A figure that the test's method does not give is None.

    Attributes
    ----------
    line : int
        Its line in the data file.
    regime : str
        "wet", "partial dryout" or "condensing".
    saturation_temperature_K : float
        The refrigerant's saturation temperature [K].
    duty_W : float or None
        The heat through the tube [W].
    imbalance : float or None
        The water's duty less the refrigerant's, over their mean [-].
    heat_flux_W_m2 : float
        The heat flux on the nominal outer area [W/m²].
    temperature_difference_K : float
        The water's LMTD, or the wall's difference from saturation [K].
    u_W_m2K : float or None
        The overall coefficient [W/(m²·K)].
    water_reynolds : float or None
        The water's Reynolds number [-].
    h_water_W_m2K : float or None
        The water's coefficient, on the area of the bore [W/(m²·K)].
    film_reynolds : float
        The Reynolds number of the film or the condensate [-].
    h_W_m2K : float
        The measured refrigerant-side coefficient [W/(m²·K)].
    uncertainty : float
        Its standard uncertainty, as a share of it [-].
    h_fitted_W_m2K : float
        The fitted curve's coefficient at this point [W/(m²·K)].
    """

    line: int
    regime: str
    saturation_temperature_K: float
    duty_W: float | None
    imbalance: float | None
    heat_flux_W_m2: float
    temperature_difference_K: float
    u_W_m2K: float | None
    water_reynolds: float | None
    h_water_W_m2K: float | None
    film_reynolds: float
    h_W_m2K: float
    uncertainty: float
    h_fitted_W_m2K: float


@dataclass(frozen=True)
class Fit(Record):
    """A tube fitted to the readings of a single-tube rig, as `fit` returns it.

    Attributes
    ----------
    name : str
        The tube's name in the rig file.
    kind : str
        "evaporator" for a boiling test, or "condenser" for a condensing one.
    method : str
        What the data held: "water" temperatures and flow, an "electric" heater's power, or "reduced" coefficients.
    reference_heat_flux_W_m2 : float
        The flux q0 at which the curve's coefficient is stated [W/m²].
    reference_temperature_K : float
        The saturation temperature at which it is stated [K].
    constants : tuple of Constant
        The constants of the curve, the dryout threshold and the bore, with their 95 % intervals.
    agreement : dict of str to Agreement
        How well the curve matches "all" points, those of each regime, and those "held out" of the fit.
    band : float
        The half-width of the tube file's band, as a share of h [-].
    points : tuple of FitPoint
        The points that were used.
    left_out : tuple of LeftOut
        The points that were not, each with its reason.
    notes : tuple of str
        How the data were read.
    warnings : tuple of Notice
        What the data could not determine and which test would, and what was assumed in their place.
    tube : TubeDefinition
        The fitted tube.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fit = hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml")
    >>> fit.method, len(fit.points), len(fit.left_out)
    ('water', 31, 2)
    """

    name: str
    kind: str
    method: str
    reference_heat_flux_W_m2: float
    reference_temperature_K: float
    constants: tuple[Constant, ...]
    agreement: dict[str, Agreement]
    band: float
    points: tuple[FitPoint, ...] = field(repr=False)
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]
    _tube: TubeDefinition = field(repr=False)

    @property
    def tube(self) -> TubeDefinition:
        """The fitted tube. ``tube.save(path)`` writes the tube file, which a spec can then name as ``tube.file``."""
        return self._tube

    def to_dict(self) -> dict[str, Any]:
        """Give the fit as the JSON that ``--json`` prints, with the tube file's data under "tube".

        Returns
        -------
        dict
            Plain data in SI, with the format's version under "schema". A figure that is not finite is None.

        Examples
        --------
        >>> import hxdesign as hx
        >>> hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml").to_dict()["tube"]["name"]
        'my-tube'
        """
        return super().to_dict() | {"tube": self._tube.to_dict()}


def fit(data: str | Path, rig: str | Path) -> Fit:
    """Reduce the readings of a single-tube test, and fit a tube to them.

    Points that fail a heat balance, or lie far off the others, are left out and listed. If the water's velocity was
    varied, the water side is fitted too, by a modified Wilson plot.

    Parameters
    ----------
    data : str or pathlib.Path
        A CSV, xlsx or xls table with a row for each steady point, and a unit in each header.
    rig : str or pathlib.Path
        The rig file, which names the tube, the fluids and the instruments.

    Returns
    -------
    Fit
        The constants, the reduced points, and the fitted `tube`.

    Raises
    ------
    InputError
        If a file cannot be read, or the data cannot determine a curve. It says which test is missing.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fit = hx.fit("examples/own-tube/readings.csv", "examples/own-tube/rig.yaml")
    >>> constants = {constant.name: constant.value for constant in fit.constants}
    >>> print(f"h goes as q^{constants['flux_exponent']:.2f}")
    h goes as q^0.35
    >>> fit.tube.save("my-tube.yaml")
    """
    document = read_document(path_of(rig, "rig"))
    setup = validate_document(Rig, document, Path(rig).parent)
    try:
        fluid = refrigerant(setup.refrigerant.fluid, setup.refrigerant.properties)
        water = liquid(setup.water.fluid, setup.water.concentration)
        base = _base(setup, Path(rig).parent)
        with np.errstate(all="ignore"):  # faulty rows give NaN, and are then left out by name
            forms = analyse(setup, read_readings(path_of(data, "data"), setup, fluid, water), fluid, water)
    except InputError as error:
        raise document.origin.error(*error.problems) from None
    analysis = forms.best
    sample = analysis.sample
    drops = friction(analysis, water) if analysis.readings.method == "water" else []

    fitted = np.exp(regression.log_coefficient(analysis.form.constants, sample))
    deviation = fitted / analysis.measured - 1
    unseen = np.exp(regression.held_out(sample, analysis.form)) / analysis.measured - 1
    drying = sample.log_reynolds < regression.log_threshold(analysis.form.constants, sample)
    regimes = np.where(drying, "partial dryout", "wet" if analysis.evaporator else "condensing")
    agreement = {"all": Agreement._of(deviation)}
    if drying.any():
        agreement["wet"] = Agreement._of(deviation[~drying])
        agreement["partial dryout"] = Agreement._of(deviation[drying])
    agreement["held out"] = Agreement._of(unseen)

    width = tube_file.band(analysis, unseen, forms.others if forms.undecided else [])
    worded = [*_missing_tests(forms), *_assumed(analysis, bool(drops))]
    return Fit(
        name=setup.name,
        kind=setup.kind,
        method=analysis.readings.method,
        reference_heat_flux_W_m2=analysis.reference_flux,
        reference_temperature_K=analysis.reference_temperature,
        constants=(*_all_constants(forms), *drops),
        agreement=agreement,
        band=width,
        points=tuple(_points(analysis, regimes, fitted)),
        left_out=tuple(sorted(analysis.left_out, key=lambda point: point.line)),
        notes=(*_water_notes(forms), *_tap_notes(setup, bool(drops)), *analysis.readings.notes),
        warnings=(*(Notice._of(code, text) for code, text in worded), *analysis.readings.warnings),
        _tube=tube_file.build(analysis, width, base, drops),
    )


def _base(rig: Rig, folder: Path) -> TubeDefinition | None:
    if not rig.base:
        return None
    is_name = built_in_name(rig.base) or "." not in rig.base
    try:
        return load_tube(rig.base if is_name else folder / rig.base)
    except InputError as error:
        # A problem that is in no file of its own is the rig file's.
        problems = [each if each.file else Problem(each.message, each.fix, "base") for each in error.problems]
        raise InputError(*problems) from None


def _all_constants(forms: Forms) -> list[Constant]:
    """The best form's constants, then the other forms' water sides. Intervals cover any form that fits as well."""
    found = {constant.name: constant for constant in _constants(forms.best)}
    for analysis in forms.others:
        for other in _constants(analysis):
            own = found.get(other.name)
            if own is None and other.name in ("water_side_factor", "sieder_tate"):
                found[other.name] = other
            elif own is not None and forms.undecided:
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
    errors = form.errors()
    width = float(t.ppf(0.975, form.freedom))
    for key, name, is_logarithm in _CONSTANTS:
        if key not in form.constants:
            continue
        value = form.constants[key]
        if key == "water" and analysis.bore.sieder_tate:
            name = "sieder_tate"
            value += math.log(analysis.bore.sieder_tate)
        yield with_interval(name, value, width * errors[key], is_logarithm=is_logarithm)


def _points(analysis: Analysis, regimes: Array, fitted: Array) -> Iterator[FitPoint]:
    reduced = analysis.sample.reduced
    tube = analysis.rig.tube
    has_water = reduced.water_resistance > 0
    water_resistance = np.where(has_water, reduced.water_resistance, np.nan)
    figures = {
        "saturation_temperature_K": analysis.readings.values["T_sat"],
        "duty_W": reduced.duty,
        "imbalance": analysis.reduction.imbalance(reduced),
        "heat_flux_W_m2": reduced.heat_flux,
        "temperature_difference_K": reduced.difference,
        "u_W_m2K": np.where(has_water, 1 / reduced.total_resistance, np.nan),
        "water_reynolds": reduced.water_reynolds,
        "h_water_W_m2K": analysis.water_factor * tube.outer_diameter / tube.inner_diameter / water_resistance,
        "film_reynolds": np.exp(analysis.sample.log_reynolds),
        "h_W_m2K": analysis.measured,
        "uncertainty": analysis.uncertainty(),
        "h_fitted_W_m2K": fitted,
    }
    for index, line in enumerate(analysis.readings.lines.tolist()):
        own: dict[str, Any] = {name: _known(values[index]) for name, values in figures.items()}
        yield FitPoint(line=line, regime=str(regimes[index]), **own)


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _tap_notes(rig: Rig, has_friction: bool) -> Iterator[str]:
    if has_friction and rig.tube.tap_length:
        yield "The pressure drop is taken as friction alone, over the rig file's tube.tap_length."


def _assumed(analysis: Analysis, has_friction: bool) -> Iterator[tuple[str, str]]:
    """The code and the text of a warning for each thing that is assumed in place of a measurement."""
    stated = analysis.rig.tube.inside
    if has_friction and not analysis.rig.tube.tap_length:
        text = "The pressure drop is taken as friction alone, over the heated length."
        yield "assumed-friction", f"{text} Any loss at the tube's ends is then in it. State tube.tap_length."
    if not has_friction and analysis.wilson and not (stated and (stated.friction or stated.friction_factor)):
        text = "The water's friction was not measured: it is assumed to rise as its heat transfer does."
        yield "assumed-friction", f"{text} Add a column dp."
    if not analysis.wilson and analysis.readings.method == "water":
        text = "There is no Wilson plot: the water side is taken as the rig file's tube.inside states it."
        yield "assumed-water-side", f"{text} An error in it goes into every h. Test at more water velocities."
    if "instruments" not in analysis.rig.model_fields_set:
        text = "The instruments' uncertainties are assumed, and they set the weights and the least band."
        yield "assumed-instruments", f"{text} State them under `instruments` in the rig file."


def _missing_tests(forms: Forms) -> Iterator[tuple[str, str]]:
    """The code and the text of a warning for each thing that the data could not determine."""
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
