"""The curves of single tubes with their bands, and the range that a design runs in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxdesign._arguments import listed
from hxdesign._arrays import Array
from hxdesign.checks.evidence import evidence_of, is_stand_in, upside_of_carried, wide_band
from hxdesign.comparison.entrants import MAX_TUBES, Tubes
from hxdesign.correlations.blends import thome_glide_resistance
from hxdesign.correlations.condensation import condensate_reynolds
from hxdesign.fluids.liquids import liquid
from hxdesign.fluids.names import same_fluid
from hxdesign.fluids.refrigerants import Refrigerant, refrigerant, saturation
from hxdesign.rating.bands import Band, Bands
from hxdesign.rating.batch import Batch
from hxdesign.results.record import Record
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solver.glide import adds_glide
from hxdesign.spec.sections import ModelOptions
from hxdesign.tubes import condensing
from hxdesign.tubes.catalogue import NAMES, load_tube
from hxdesign.tubes.condensing import CondensingSurface
from hxdesign.tubes.curves import Outside
from hxdesign.tubes.definition import TubeDefinition
from hxdesign.tubes.evaporating import EvaporatingSurface
from hxdesign.tubes.materials import MATERIALS
from hxdesign.tubes.setup import Setup
from hxdesign.units.values import to_si

# The curves span at least these heat fluxes, in W/m², and these Re of the film.
_FLUXES = (3e3, 100e3)
_REYNOLDS = (100.0, 4000.0)
_POINTS = 49
# With no design, the curves are drawn at this heat flux and this Re, which are usual in a chiller.
_USUAL_FLUX = 20e3
_USUAL_REYNOLDS = 1000.0
# A design's range leaves out this share of its duty at each end.
_TAIL = 0.02


@dataclass(frozen=True)
class Exposure:
    """What the tubes of a bundle see. A range holds all but 2 % of the duty at each end."""

    saturation_temperature_K: float
    heat_flux_W_m2: float
    """The duty over the area."""
    heat_flux_range_W_m2: tuple[float, float] | None
    film_reynolds: float | None
    """The film's Re at the middle of the duty. It is None in a bundle that is all flooded."""
    film_reynolds_range: tuple[float, float] | None

    @classmethod
    def of(cls, solution: BundleSolution) -> Exposure:
        """What the one design of a solution sees."""
        least_flux, _, most_flux = _by_duty(solution.heat_flux, solution.cell_duty)
        reynolds, reynolds_range = None, None
        if solution.map.film.any():
            least, reynolds, most = _by_duty(solution.film_reynolds, solution.cell_duty * solution.map.film)
            reynolds_range = least, most
        temperature = float(solution.case.load.saturation_temperature[0])
        mean_flux = float((solution.duty / solution.area)[0])
        return cls(temperature, mean_flux, (least_flux, most_flux), reynolds, reynolds_range)


def _by_duty(values: Array, duty: Array) -> list[float]:
    """The values that a small share of the duty lies under, that half of it does, and that nearly all of it does."""
    values, duty = (each.ravel() for each in np.broadcast_arrays(values, duty))
    found: list[float] = np.quantile(values, (_TAIL, 0.5, 1 - _TAIL), weights=duty, method="inverted_cdf").tolist()
    return found


@dataclass(frozen=True)
class Banded:
    """A coefficient along a curve, and the two ends of its band."""

    coefficient_W_m2K: tuple[float, ...]
    low_W_m2K: tuple[float, ...]
    high_W_m2K: tuple[float, ...]


@dataclass(frozen=True)
class TubeCurve:
    tube: str
    stand_in: bool
    band: Band
    coefficient_W_m2K: float
    """Of a single tube, at the heat flux of the exposure."""
    against_heat_flux: Banded
    """Of a single tube. In an evaporator it is fully wet, or in a pool if the bundle is all flooded."""
    against_film_reynolds: Banded | None
    """At the heat flux of the exposure. In a condenser, the Re is that of the condensate that leaves the tube."""


@dataclass(frozen=True)
class DutyCurves:
    """Some tubes in one duty, with one fluid at one saturation temperature."""

    vessel: str
    fluid: str
    exposure: Exposure
    heat_flux_W_m2: tuple[float, ...]
    film_reynolds: tuple[float, ...]
    tubes: tuple[TubeCurve, ...]


@dataclass(frozen=True)
class TubeCurves(Record):
    """The coefficients of some single tubes with one fluid, which `tube_curves` returns.

    Attributes
    ----------
    fluid : str
        The refrigerant.
    curves : tuple of DutyCurves
        One for the evaporator and one for the condenser. Each has its `exposure`, the `heat_flux_W_m2` and the
        `film_reynolds` that its curves run along, and its `tubes`. Each tube has its `band`, and its coefficient in
        W/(m²·K) `against_heat_flux` and `against_film_reynolds`.
    """

    fluid: str
    curves: tuple[DutyCurves, ...]


class Specimen(NamedTuple):
    """One tube, with all that sets its curve."""

    label: str
    setup: Setup
    diameter: Array
    outside: Outside
    band: Band
    row_exponents: Band | None

    @classmethod
    def in_a_design(cls, label: str, batch: Batch) -> Specimen:
        case, bands = batch.asked, Bands.of(batch)
        return cls(label, case.setup, case.tubes.outer_diameter, case.outside, bands.outside, bands.row_exponents)

    @classmethod
    def as_catalogued(cls, tube: TubeDefinition, fluid: Refrigerant, vessel: str, temperature: float) -> Specimen:
        """The tube as its file has it, under the default methods."""
        model = ModelOptions()
        methods = ("dryout", "film_evaporation", "pool_boiling", "condensation", "flow_boiling", "flow_condensation")
        setup = Setup(
            evaporator=vessel == "evaporator",
            coaxial=False,
            slices=1,
            liquid=liquid("water", None),
            refrigerant=fluid,
            tube=tube,
            custom=None,
            activated=False,
            **{name: getattr(model, name) for name in methods},
        )
        outside = Outside(
            wall_conductivity=np.array([tube.conductivity or MATERIALS[tube.material].conductivity]),
            outside_factor=np.ones(1),
            threshold_reynolds=np.full(1, np.nan),
            threshold_factor=np.ones(1),
            row_exponent=np.full(1, np.nan),
            oil=np.zeros(1),
        )
        evidence = evidence_of(setup)
        coldest, hottest = evidence.ranges.saturation_temperature or (0, np.inf)
        has_tested_fluid = any(same_fluid(each, fluid.name) for each in evidence.fluids)
        is_as_tested = has_tested_fluid and coldest <= temperature <= hottest
        low, high = wide_band(evidence) if evidence.tested and not is_as_tested else evidence.band
        diameter = np.array([tube.outer_diameter])
        if setup.evaporator and not has_tested_fluid:
            surface = EvaporatingSurface(setup, fluid.at(np.array([temperature])), diameter, outside)
            high *= float(upside_of_carried(surface.carry(np.array([_USUAL_FLUX])))[0])
        exponents = None if setup.evaporator else condensing.row_exponent_band(setup)
        return cls(tube.name, setup, diameter, outside, (low, high), exponents)

    def alone(self, exposure: Exposure, heat_flux: Array) -> Array:
        """The coefficient that a test of this one tube would find."""
        surface = self._surface(exposure, self.outside)
        if isinstance(surface, CondensingSurface):
            return surface.coefficient(heat_flux, np.zeros_like(heat_flux), None)
        if exposure.film_reynolds is None:
            return self._with_glide(exposure, heat_flux, surface.pool(heat_flux))
        wet = np.maximum(self._film_flow(exposure, np.array(exposure.film_reynolds)), surface.threshold(heat_flux))
        return self._with_glide(exposure, heat_flux, surface.coefficient(heat_flux, wet, None))

    def under_film(self, exposure: Exposure, reynolds: Array, row_exponent: float | None = None) -> Array:
        """The coefficient at the exposure's heat flux, for each Re of the film."""
        outside = self.outside if row_exponent is None else replace(self.outside, row_exponent=np.array([row_exponent]))
        flux = np.full_like(reynolds, exposure.heat_flux_W_m2)
        if not self.setup.evaporator:
            # What falls on the tube is what leaves it, less its own condensate.
            fluid = self.setup.refrigerant.at(np.array([exposure.saturation_temperature_K]))
            reynolds = np.maximum(reynolds - condensate_reynolds(flux, fluid, self.diameter), 0)
        pure = self._surface(exposure, outside).coefficient(flux, self._film_flow(exposure, reynolds), None)
        return self._with_glide(exposure, flux, pure)

    def _with_glide(self, exposure: Exposure, heat_flux: Array, coefficient: Array) -> Array:
        """A blend's coefficient in boiling. What a glide costs in condensing depends on the bundle, and is left out."""
        if not (self.setup.evaporator and adds_glide(self.setup)):
            return coefficient
        table, temperature = self.setup.refrigerant, exposure.saturation_temperature_K
        resistance = thome_glide_resistance.formula(heat_flux, table.glide(temperature), table.at(temperature))
        return np.asarray(1 / (1 / coefficient + resistance / self.outside.outside_factor))

    def _surface(self, exposure: Exposure, outside: Outside) -> EvaporatingSurface | CondensingSurface:
        kind = EvaporatingSurface if self.setup.evaporator else CondensingSurface
        fluid = self.setup.refrigerant.at(np.array([exposure.saturation_temperature_K]))
        return kind(self.setup, fluid, self.diameter, outside)

    def _film_flow(self, exposure: Exposure, reynolds: Array) -> Array:
        return np.asarray(
            reynolds * self.setup.refrigerant.value("liquid_viscosity", exposure.saturation_temperature_K) / 4
        )


def duty_curves(specimens: Sequence[Specimen], exposure: Exposure) -> DutyCurves:
    fluxes = _along(_FLUXES, exposure.heat_flux_range_W_m2)
    reynolds = _along(_REYNOLDS, exposure.film_reynolds_range)
    tubes = []
    for specimen in specimens:
        low, high = specimen.band
        alone = specimen.alone(exposure, fluxes)
        against_film = None
        if exposure.film_reynolds is not None:
            least, most = specimen.row_exponents or (None, None)
            worse, better = (specimen.under_film(exposure, reynolds, exponent) for exponent in (most, least))
            against_film = _banded(specimen.under_film(exposure, reynolds), low * worse, high * better)
        curve = TubeCurve(
            tube=specimen.label,
            stand_in=is_stand_in(evidence_of(specimen.setup)),
            band=specimen.band,
            coefficient_W_m2K=float(specimen.alone(exposure, np.array([exposure.heat_flux_W_m2]))[0]),
            against_heat_flux=_banded(alone, low * alone, high * alone),
            against_film_reynolds=against_film,
        )
        tubes.append(curve)
    tubes.sort(key=lambda curve: curve.stand_in)
    setup = specimens[0].setup
    vessel = "evaporator" if setup.evaporator else "condenser"
    return DutyCurves(vessel, setup.refrigerant.name, exposure, _listed(fluxes), _listed(reynolds), tuple(tubes))


def _along(usual: tuple[float, float], needed: tuple[float, float] | None) -> Array:
    """Points that span the usual range, and a design's own if that lies up to ten times further out."""
    low, high = usual
    least, most = needed or usual
    return np.geomspace(max(min(low, least), low / 10), min(max(high, most), 10 * high), _POINTS)


def _listed(values: Array) -> tuple[float, ...]:
    """Five figures are more than any curve is good to, and keep a result's JSON short."""
    return tuple(float(f"{value:.5g}") for value in values.tolist())


def _banded(coefficient: Array, low: Array, high: Array) -> Banded:
    return Banded(_listed(coefficient), _listed(low), _listed(high))


def tube_curves(
    fluid: str, tubes: Tubes = None, *, evaporating: float | str = "5 degC", condensing: float | str = "36 degC"
) -> TubeCurves:
    """Give the coefficients of single tubes with one fluid, against the heat flux and against the film's Re.

    Parameters
    ----------
    fluid : str
        The refrigerant, such as "R134a".
    tubes : iterable of str or pathlib.Path, optional
        Built-in tubes by name, or tube files. By default they are all the built-in ones.
    evaporating, condensing : float or str, default "5 degC" and "36 degC"
        The saturation temperature of each duty, in K or with its unit.

    Returns
    -------
    TubeCurves
        The curves in SI, with their bands. `save` writes them as a report, and `hxdesign.plots` draws them.

    Raises
    ------
    InputError
        If the fluid or a tube is unknown, or the fluid has no liquid at one of the temperatures.

    Examples
    --------
    >>> import hxdesign as hx
    >>> boiling, _ = hx.tube_curves("R134a", ["smooth", "turbo-b"]).curves
    >>> smooth, turbo_b = boiling.tubes
    >>> turbo_b.coefficient_W_m2K > 4 * smooth.coefficient_W_m2K
    True
    """
    table = refrigerant(fluid)
    definitions = [load_tube(each) for each in (NAMES if tubes is None else listed(tubes, "tubes", MAX_TUBES))]
    found = []
    for vessel, section, at in (("evaporator", "boiling", evaporating), ("condenser", "condensing", condensing)):
        temperature = float(saturation(fluid, to_si(at, "temperature")).temperature)
        with_curves = [tube for tube in definitions if getattr(tube, section)]
        if specimens := [Specimen.as_catalogued(tube, table, vessel, temperature) for tube in with_curves]:
            found.append(duty_curves(specimens, Exposure(temperature, _USUAL_FLUX, None, _USUAL_REYNOLDS, None)))
    return TubeCurves(table.name, tuple(found))
