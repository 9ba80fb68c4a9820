"""The outside of a tube in an evaporator: wet, partly dry, or in a pool."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations import falling_film, pool_boiling
from hxdesign.correlations._base import Correlation
from hxdesign.fluids.state import Saturation
from hxdesign.tubes import curves
from hxdesign.tubes.curves import LogCurve, Outside
from hxdesign.tubes.custom import checked
from hxdesign.tubes.definition import Curve
from hxdesign.tubes.setup import Setup

FilmCurve = Callable[[Array, Array], Array]
# Jin et al. 2019, and Γ = 0.030 kg/(m·s) from Ubara et al. 2021.
MEASURED_THRESHOLDS = {"R134a": 650.0, "R290": 625.0, "R600a": 400.0, "R1233zd(E)": 400.0}
# Jin's section 4: Re_thr at these two fluxes, for the fluids that showed a trend.
_TESTED_FLUXES = (10e3, 60e3)
_RISING_THRESHOLDS = {"R134a": (600.0, 750.0), "R290": (600.0, 650.0)}
# Jin's three thresholds are all this one volume flow per metre, within 8 %.
THRESHOLD_VOLUME_FLOW = 3.3e-5
# The two regimes meet over this span of ln Re, so that a bundle always has a steady state.
BRIDGE = 0.01
# Ours: it puts the loss at 1 % of oil at the 30 % that Cremaschi et al. found typical of sprayed enhanced bundles.
OIL_PENALTY = 43.0
REGIMES = {
    "jin": (falling_film.jin_wet, falling_film.jin_partial_dryout),
    "zhao": (falling_film.zhao_wet, falling_film.zhao_partial_dryout),
}


def fluid_threshold(name: str, fluid: Saturation) -> Array:
    """Re at which a smooth tube starts to dry."""
    scaled = 4 * THRESHOLD_VOLUME_FLOW / fluid.kinematic_viscosity
    return np.full_like(scaled, MEASURED_THRESHOLDS[name]) if name in MEASURED_THRESHOLDS else scaled


def has_two_regimes(setup: Setup) -> bool:
    """Whether the tube has a correlation of its own for partial dryout."""
    replaced = setup.custom and setup.custom.boiling
    return not replaced and curves.resolved(setup.tube, "boiling")[0].model == "jin"


def is_enhanced(setup: Setup) -> bool:
    """Whether the surface boils from cavities of its own, which oil clogs."""
    return not has_two_regimes(setup)


def oil_factor(setup: Setup, oil: Array) -> Array:
    return np.asarray(1 / (1 + OIL_PENALTY * oil * is_enhanced(setup)))


def takes_cooper(setup: Setup) -> bool:
    """Whether the tube's pool curve is the plain one, which Cooper's correlation can replace."""
    curve = curves.resolved(setup.tube, "boiling", "pool_curve")[0]
    return curve.model == "jin" or (curve.model == "jung" and curve.factor == 1)


class Wetted(NamedTuple):
    """Tubes at some flux, with their films made up to the threshold. It is the costly part of h."""

    log_flux: Array
    threshold: Array
    """Γ under which they start to dry."""
    log_boiling: Array
    """ln h by the boiling curve."""
    film: Array
    """h of the film alone."""


class EvaporatingSurface:
    def __init__(self, setup: Setup, fluid: Saturation, diameter: Array, outside: Outside) -> None:
        assert setup.tube.boiling
        self._fluid, self._diameter = fluid, diameter
        self._setup, self._outside, self._boiling = setup, outside, setup.tube.boiling
        self._per_flow = 4 / fluid.liquid_viscosity
        self._activation = (self._boiling.activated_factor or 1.0) if setup.activated else 1.0
        self._film_scale = self._boiling.film_factor * fluid.liquid_conductivity / fluid.film_length
        if self._boiling.finned_film and setup.tube.fins:
            # An assumption, halfway to crediting the whole finned area: liquid fills the gaps.
            self._film_scale = self._film_scale * np.sqrt(setup.tube.fins.area_ratio(diameter))
        self._turbulence = [falling_film.film_turbulence(fluid.prandtl, top) for top in (False, True)]
        self._weakest = [falling_film.weakest_film(turbulence) for turbulence in self._turbulence]
        self._log_oil = np.log(oil_factor(setup, outside.oil))
        self.threshold = self._threshold_function()
        """From the flux, the Γ under which the tube starts to dry."""
        self._wet, self._dry = self._film_curves(curves.resolved(setup.tube, "boiling")[0])

    def coefficient(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Array:
        return self.coefficient_of(self.wetted(heat_flux, film_flow, top), film_flow)

    def coefficient_of(self, wetted: Wetted, film_flow: Array) -> Array:
        return np.asarray(np.maximum(*self._dried(wetted, film_flow)) * self._outside.outside_factor)

    def branches(self, heat_flux: Array, film_flow: Array, top: Array | None) -> tuple[Array, Array]:
        """h by the boiling curve, and h of the film alone."""
        return self._dried(self.wetted(heat_flux, film_flow, top), film_flow)

    def wetted(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Wetted:
        log_flux, threshold = np.log(heat_flux), self.threshold(heat_flux)
        log_reynolds = np.log(np.maximum(film_flow, threshold) * self._per_flow)
        boiling = self._wet(log_flux, log_reynolds) + self._log_oil
        if self._dry and self._setup.dryout == "published":
            return Wetted(log_flux, threshold, boiling, np.zeros(()))
        turbulence, weakest = (
            pair[0] if top is None else np.where(top, pair[1], pair[0]) for pair in (self._turbulence, self._weakest)
        )
        # Held at its least value for thinner films, so that less liquid never earns more.
        film = falling_film.film_nusselt(np.maximum(log_reynolds, weakest), turbulence) * self._film_scale
        return Wetted(log_flux, threshold, boiling, film)

    def _dried(self, wetted: Wetted, film_flow: Array) -> tuple[Array, Array]:
        log_flux, threshold, boiling, film = wetted
        rule, wetting = self._boiling.threshold, film_flow / threshold
        share = np.minimum(wetting, 1.0)
        if not self._dry:
            kept = share if rule.level == rule.exponent == 1 else np.minimum(rule.level * wetting**rule.exponent, 1.0)
            return np.exp(boiling) * kept, film * share
        if (share < 1).any():
            step = self._dry(log_flux, np.log(film_flow * self._per_flow)) - boiling
            step = step if self._setup.dryout == "published" else np.minimum(step, 0.0)
            boiling = boiling + step * np.minimum(np.log(share) / -BRIDGE, 1.0)
        return np.exp(boiling), film * share

    def pool(self, heat_flux: Array) -> Array:
        return np.asarray(np.maximum(*self.pool_branches(heat_flux)) * self._outside.outside_factor)

    def pool_branches(self, heat_flux: Array) -> tuple[Array, Array]:
        """h by the boiling curve, and h of natural convection alone."""
        convection = pool_boiling.morgan_natural_convection.formula(heat_flux, self._fluid, self._diameter)
        return np.exp(self._pool_curve(np.log(heat_flux)) + self._log_oil), convection

    @cached_property
    def _pool_curve(self) -> LogCurve:
        fluid = self._fluid
        curve = curves.resolved(self._setup.tube, "boiling", "pool_curve")[0]
        if self._setup.custom and self._setup.custom.boiling:
            return lambda log_flux: self._wet(log_flux, np.log(self.threshold(np.exp(log_flux)) * self._per_flow))
        if self._setup.pool_boiling == "cooper" and takes_cooper(self._setup):
            return curves.straight(lambda flux: pool_boiling.cooper.formula(flux, fluid), curve.factor)
        return self._by_flux(curve)

    def _by_flux(self, curve: Curve) -> LogCurve:
        fluid, table = self._fluid, self._setup.refrigerant
        if curve.model == "jin" or (curve.model == "jung" and not curve.fluid):
            return curves.jung(fluid, curve.factor)
        if curve.model == "jung":
            there = curves.tested_state(curve, table, fluid.temperature)
            tested = curves.jung(there, curve.factor)
        else:
            there = curves.tested_state(curve, table)
            tested = curves.measured(curve, curves.jung(there))
        carry = curves.boiling_carry(fluid, there)
        return lambda log_flux: tested(log_flux) + carry(log_flux)

    def _film_curves(self, curve: Curve) -> tuple[FilmCurve, FilmCurve | None]:
        fluid, diameter = self._fluid, self._diameter
        if self._setup.custom and (own := self._setup.custom.boiling):
            return lambda flux, reynolds: np.log(
                checked(lambda: own(np.exp(flux), np.exp(reynolds), fluid, diameter), flux)
            ), None
        if curve.model == "jin":
            wet, dry = REGIMES[self._setup.film_evaporation]
            return self._plane(wet, curve.factor * self._activation), self._plane(dry, curve.factor * self._activation)
        by_flux = self._by_flux(curve.model_copy(update={"factor": curve.factor * self._activation}))
        if not curve.reynolds_exponent:
            return lambda log_flux, log_reynolds: by_flux(log_flux), None
        reference = np.log(curve.reference_reynolds)
        return (
            lambda log_flux, log_reynolds: by_flux(log_flux) + curve.reynolds_exponent * (log_reynolds - reference),
            None,
        )

    def _plane(self, correlation: Correlation[...], factor: float) -> FilmCurve:
        """A correlation that is a power of flux and of Re, from its values at three points."""
        flux, reynolds = np.exp([[0], [1], [0]]), np.exp([[0], [0], [1]])
        origin, *others = np.log(factor * correlation.formula(flux, reynolds, self._fluid, self._diameter))
        flux_slope, reynolds_slope = others - origin
        return lambda log_flux, log_reynolds: flux_slope * log_flux + (origin + reynolds_slope * log_reynolds)

    def _threshold_function(self) -> Callable[[Array], Array]:
        outside, rule = self._outside, self._boiling.threshold
        fluid, diameter, given = self._fluid, self._diameter, outside.threshold_reynolds
        lowest = np.maximum(rule.lowest_film_flow * self._per_flow, 1e-6)
        own = self._setup.custom.threshold if self._setup.custom else None
        constant = rule.reynolds or fluid_threshold(self._setup.refrigerant.name, fluid)
        per_flux = (rule.multiple or 0) * np.pi * diameter / (2 * fluid.latent_heat) * self._per_flow
        to_flow = outside.threshold_factor / self._per_flow
        # A threshold that is given stands as the floor of a rule that counts for nothing.
        scale, floor = to_flow * np.isnan(given), to_flow * np.where(np.isnan(given), lowest, given)

        def finished(reynolds: Array | float) -> Array:
            return np.asarray(np.maximum(reynolds * scale, floor))

        if own:
            return lambda flux: finished(checked(lambda: own(flux, fluid, diameter), flux))
        if rule.model == "lin":
            return lambda flux: finished(falling_film.lin_threshold.formula(flux, fluid, diameter))
        if rule.model == "evaporation":
            return lambda flux: finished(per_flux * flux)
        if rule.flux_exponent:
            return lambda flux: finished(constant * (flux / rule.reference_heat_flux) ** rule.flux_exponent)
        if rule.model == "fluid" and (ends := _RISING_THRESHOLDS.get(self._setup.refrigerant.name)):
            # A power law, held at its ends.
            low, high = _TESTED_FLUXES
            power = np.log(ends[1] / ends[0]) / np.log(high / low)
            level = np.log(ends[0]) - power * np.log(low)
            return lambda flux: finished(np.exp(level + power * np.log(flux.clip(low, high))))
        fixed = finished(constant)
        return lambda flux: fixed
