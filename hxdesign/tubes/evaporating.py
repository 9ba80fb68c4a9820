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

# Such a curve takes ln q and ln Re, and gives ln h.
FilmCurve = Callable[[Array, Array], Array]
# These film Re come from Jin et al. 2019, and that of R1233zd(E) from Γ = 0.030 kg/(m·s) in Ubara et al. 2021.
MEASURED_THRESHOLDS = {"R134a": 650.0, "R290": 625.0, "R600a": 400.0, "R1233zd(E)": 400.0}
# Jin's section 4 gives Re_thr at these two fluxes, for the fluids that showed a trend.
_TESTED_FLUXES = (10e3, 60e3)
_RISING_THRESHOLDS = {"R134a": (600.0, 750.0), "R290": (600.0, 650.0)}
# Jin's three thresholds are all this one volume flow per metre, within 8 %.
THRESHOLD_VOLUME_FLOW = 3.3e-5
# The two regimes meet over this span of ln Re, so that a bundle always has a steady state.
BRIDGE = 0.01
# We chose this so that 1 % of oil costs the 30 % that Cremaschi et al. found typical of sprayed enhanced bundles.
OIL_PENALTY = 43.0
REGIMES = {
    "jin": (falling_film.jin_wet, falling_film.jin_partial_dryout),
    "zhao": (falling_film.zhao_wet, falling_film.zhao_partial_dryout),
}


def fluid_threshold(name: str, fluid: Saturation) -> Array:
    """The film Re at which a smooth tube starts to dry."""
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
    """The share of the boiling coefficient that oil leaves. A plain surface loses nothing."""
    penalty = OIL_PENALTY if is_enhanced(setup) else 0.0
    return np.asarray(1 / (1 + penalty * oil))


def takes_cooper(setup: Setup) -> bool:
    """Whether the tube's pool curve is the plain one, which Cooper's correlation can replace."""
    curve, _ = curves.resolved(setup.tube, "boiling", "pool_curve")
    return curve.model == "jin" or (curve.model == "jung" and curve.factor == 1)


class Wetted(NamedTuple):
    """Tubes at some flux, with their films made up to the threshold. This is the costly part of finding h."""

    log_flux: Array
    threshold: Array
    """The tubes start to dry under this Γ."""
    log_boiling: Array
    """This is ln h by the boiling curve."""
    film: Array
    """This is h of the film alone, as if it did not boil."""


class EvaporatingSurface:
    """The coefficient outside an evaporator's tubes, for a batch of designs."""

    def __init__(self, setup: Setup, fluid: Saturation, diameter: Array, outside: Outside) -> None:
        assert setup.tube.boiling
        self._fluid = fluid
        self._diameter = diameter
        self._setup = setup
        self._outside = outside
        self._boiling = setup.tube.boiling
        self._per_flow = 4 / fluid.liquid_viscosity
        self._activation = (self._boiling.activated_factor or 1.0) if setup.activated else 1.0
        self._film_scale = self._boiling.film_factor * fluid.liquid_conductivity / fluid.film_length
        if self._boiling.finned_film and setup.tube.fins:
            # An assumption, halfway to crediting the whole finned area: liquid fills the gaps.
            self._film_scale = self._film_scale * np.sqrt(setup.tube.fins.area_ratio(diameter))
        self._turbulence = falling_film.film_turbulence(fluid.prandtl, top_row=False)
        self._top_turbulence = falling_film.film_turbulence(fluid.prandtl, top_row=True)
        self._weakest = falling_film.weakest_film(self._turbulence)
        self._top_weakest = falling_film.weakest_film(self._top_turbulence)
        self._log_oil = np.log(oil_factor(setup, outside.oil))
        self.threshold = self._threshold_function()
        """This function takes the heat flux, and gives the Γ under which the tube starts to dry."""
        self._wet, self._dry = self._film_curves(curves.resolved(setup.tube, "boiling")[0])

    def coefficient(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Array:
        return self.coefficient_of(self.wetted(heat_flux, film_flow, top), film_flow)

    def coefficient_of(self, wetted: Wetted, film_flow: Array) -> Array:
        return np.asarray(np.maximum(*self._dried(wetted, film_flow)) * self._outside.outside_factor)

    def branches(self, heat_flux: Array, film_flow: Array, top: Array | None) -> tuple[Array, Array]:
        """Give h by the boiling curve, and h of the film alone. The tube has the larger."""
        return self._dried(self.wetted(heat_flux, film_flow, top), film_flow)

    def wetted(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Wetted:
        log_flux = np.log(heat_flux)
        threshold = self.threshold(heat_flux)
        log_reynolds = np.log(np.maximum(film_flow, threshold) * self._per_flow)
        boiling = self._wet(log_flux, log_reynolds) + self._log_oil
        if self._dry and self._setup.dryout == "published":
            return Wetted(log_flux, threshold, boiling, np.zeros(()))
        turbulence, weakest = self._turbulence, self._weakest
        if top is not None:
            turbulence = np.where(top, self._top_turbulence, turbulence)
            weakest = np.where(top, self._top_weakest, weakest)
        # The film's h is held at its least value for thinner films, so that less liquid never earns more.
        film = falling_film.film_nusselt(np.maximum(log_reynolds, weakest), turbulence) * self._film_scale
        return Wetted(log_flux, threshold, boiling, film)

    def _dried(self, wetted: Wetted, film_flow: Array) -> tuple[Array, Array]:
        """Cut both branches of h for the liquid that the tubes lack."""
        log_flux, threshold, boiling, film = wetted
        rule = self._boiling.threshold
        wetting = film_flow / threshold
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
        """Give h by the pool's boiling curve, and h of natural convection alone. The tube has the larger."""
        convection = pool_boiling.morgan_natural_convection.formula(heat_flux, self._fluid, self._diameter)
        return np.exp(self._pool_curve(np.log(heat_flux)) + self._log_oil), convection

    @cached_property
    def _pool_curve(self) -> LogCurve:
        fluid = self._fluid
        curve, _ = curves.resolved(self._setup.tube, "boiling", "pool_curve")
        if self._setup.custom and self._setup.custom.boiling:
            return lambda log_flux: self._wet(log_flux, np.log(self.threshold(np.exp(log_flux)) * self._per_flow))
        if self._setup.pool_boiling == "cooper" and takes_cooper(self._setup):
            return curves.straight(lambda flux: pool_boiling.cooper.formula(flux, fluid), curve.factor)
        return self._by_flux(curve)

    def carry(self, heat_flux: Array, in_pool: bool = False) -> Array:
        """The factor by which the boiling curve is carried from the state of its test to this one."""
        curve, _ = curves.resolved(self._setup.tube, "boiling", "pool_curve" if in_pool else "curve")
        there = self._tested_state(curve)
        if there is None or (self._setup.custom and self._setup.custom.boiling):
            return np.ones_like(heat_flux)
        return np.asarray(np.exp(curves.boiling_carry(self._fluid, there)(np.log(heat_flux))))

    def _tested_state(self, curve: Curve) -> Saturation | None:
        """The state that a curve is carried from. It is None for a correlation that holds for any fluid."""
        if curve.model == "jin" or (curve.model == "jung" and not curve.fluid):
            return None
        temperature = self._fluid.temperature if curve.model == "jung" else None
        return curves.tested_state(curve, self._setup.refrigerant, temperature)

    def _by_flux(self, curve: Curve) -> LogCurve:
        """Make a boiling curve that depends on the flux alone, carried to this fluid."""
        there = self._tested_state(curve)
        if there is None:
            return curves.jung(self._fluid, curve.factor)
        tested = (
            curves.jung(there, curve.factor) if curve.model == "jung" else curves.measured(curve, curves.jung(there))
        )
        carry = curves.boiling_carry(self._fluid, there)
        return lambda log_flux: tested(log_flux) + carry(log_flux)

    def _film_curves(self, curve: Curve) -> tuple[FilmCurve, FilmCurve | None]:
        """Make the curve of a wet tube, and that of a partly dry one if the tube has its own."""
        fluid, diameter = self._fluid, self._diameter
        if self._setup.custom and (own := self._setup.custom.boiling):

            def custom(log_flux: Array, log_reynolds: Array) -> Array:
                value = checked(lambda: own(np.exp(log_flux), np.exp(log_reynolds), fluid, diameter), log_flux)
                return np.asarray(np.log(value))

            return custom, None
        if curve.model == "jin":
            wet, dry = REGIMES[self._setup.film_evaporation]
            return self._plane(wet, curve.factor * self._activation), self._plane(dry, curve.factor * self._activation)
        by_flux = self._by_flux(curve.model_copy(update={"factor": curve.factor * self._activation}))
        if not curve.reynolds_exponent:
            return lambda log_flux, log_reynolds: by_flux(log_flux), None
        reference = np.log(curve.reference_reynolds)

        def with_reynolds(log_flux: Array, log_reynolds: Array) -> Array:
            return np.asarray(by_flux(log_flux) + curve.reynolds_exponent * (log_reynolds - reference))

        return with_reynolds, None

    def _plane(self, correlation: Correlation[...], factor: float) -> FilmCurve:
        """Make a curve of a correlation that is a power of flux and of Re, from its values at three points."""
        flux = np.exp([[0], [1], [0]])
        reynolds = np.exp([[0], [0], [1]])
        values = np.log(factor * correlation.formula(flux, reynolds, self._fluid, self._diameter))
        origin, at_more_flux, at_more_flow = values
        flux_slope = at_more_flux - origin
        reynolds_slope = at_more_flow - origin
        return lambda log_flux, log_reynolds: flux_slope * log_flux + (origin + reynolds_slope * log_reynolds)

    def _threshold_function(self) -> Callable[[Array], Array]:
        outside = self._outside
        rule = self._boiling.threshold
        fluid = self._fluid
        diameter = self._diameter
        given = outside.threshold_reynolds
        lowest = np.maximum(rule.lowest_film_flow * self._per_flow, 1e-6)
        own = self._setup.custom.threshold if self._setup.custom else None
        constant = rule.reynolds or fluid_threshold(self._setup.refrigerant.name, fluid)
        per_flux = (rule.multiple or 0) * np.pi * diameter / (2 * fluid.latent_heat) * self._per_flow
        to_flow = outside.threshold_factor / self._per_flow
        # Where a design gives its own threshold, the rule is scaled to nothing and that threshold is the floor.
        by_rule = np.isnan(given)
        scale = np.where(by_rule, to_flow, 0.0)
        floor = to_flow * np.where(by_rule, lowest, given)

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
            # It is a power law between the two tested fluxes, and is held beyond them.
            low, high = _TESTED_FLUXES
            at_low, at_high = ends
            power = np.log(at_high / at_low) / np.log(high / low)
            level = np.log(at_low) - power * np.log(low)
            return lambda flux: finished(np.exp(level + power * np.log(flux.clip(low, high))))
        fixed = finished(constant)
        return lambda flux: fixed
