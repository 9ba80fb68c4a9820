"""The outside of a tube in a condenser, under the condensate of the tubes above it."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations import condensation
from hxdesign.fluids.state import Saturation
from hxdesign.tubes import curves
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.curves import LogCurve, Outside
from hxdesign.tubes.custom import checked
from hxdesign.tubes.definition import CondensingLevel, Curve, Fins, TubeDefinition
from hxdesign.tubes.setup import Setup

# We assume that fins lose nothing while their gaps stay open this far round from the top, in degrees.
OPEN_ANGLE = 120.0
# A finned tube whose file gives no row exponent takes the band of Turbo-C's.
UNKNOWN_ROW_EXPONENT = (0.04, 0.25)
# The fins' efficiency is found by substitution. Each step cuts the error by six or more, and by forty on copper.
_FIN_STEPS = 3
# A law against the film Re is held beyond these ends, where the evidence gives none.
_ANY_REYNOLDS = (50.0, 10_000.0)


def _kang_level(tube: TubeDefinition) -> tuple[CondensingLevel, TubeDefinition] | None:
    """The tube's figures at Kang's level, or those of the built-in whose curve it borrows."""
    assert tube.condensing
    if tube.condensing.curve.model == "kang":
        return tube.condensing, tube
    if tube.condensing.kang:
        return tube.condensing.kang, tube
    _, owner = curves.resolved(tube, "condensing")
    return None if owner is tube else _kang_level(owner)


def has_kang_level(tube: TubeDefinition) -> bool:
    """Whether `model.condensation: kang` would change the tube's curve."""
    return bool(tube.condensing and tube.condensing.curve.model != "kang" and _kang_level(tube))


def method(setup: Setup) -> str:
    """The condensation method in force: the one chosen, if it applies to this tube."""
    if setup.custom and setup.custom.condensing:
        return "custom"
    applies = _kang_level(setup.tube) if setup.condensation == "kang" else setup.tube.fins
    return setup.condensation if applies else "tube"


def level_of(setup: Setup) -> CondensingLevel:
    """The row exponent and the evidence in force."""
    tube = setup.tube
    assert tube.condensing
    if method(setup) in ("kang", "kang-published") and tube.condensing.kang:
        return tube.condensing.kang
    return tube.condensing


def curve_of(setup: Setup) -> tuple[Curve, TubeDefinition]:
    """The single tube's curve in force, and the tube that it belongs to."""
    tube = setup.tube
    assert tube.condensing
    if method(setup) == "beatty-katz":
        return Curve(model="beatty-katz"), tube
    if method(setup) == "kang" and (found := _kang_level(tube)):
        level, owner = found
        borrowed = 1 if owner is tube else tube.condensing.curve.factor
        return level.curve.model_copy(update={"factor": level.curve.factor * borrowed}), owner
    return curves.resolved(tube, "condensing")


def follows_reynolds(setup: Setup) -> bool:
    """Whether the curve holds the row effect itself, as h against the film Re that leaves the tube."""
    return method(setup) not in ("custom", "kang-published") and curve_of(setup)[0].model == "film-reynolds"


def row_exponent_band(setup: Setup) -> tuple[float, float] | None:
    level = level_of(setup)
    unstated = "row_exponent" not in level.model_fields_set and level.curve.model not in ("kang", "nusselt")
    return level.row_exponent_band or (UNKNOWN_ROW_EXPONENT if unstated and setup.tube.fins else None)


def open_share(fins: Fins, fluid: Saturation, diameter: Values) -> Array:
    """The share of h that is left at a given wall temperature, where surface tension holds condensate between fins."""
    angle = condensation.honda_flooding_angle.formula(fluid, fins.pitch * (1 - fins.fill), diameter)
    return np.clip(angle / OPEN_ANGLE, 1e-3, 1)


def counts_flooding(setup: Setup) -> bool:
    """Whether the curve is cut for condensate between the fins.

    Kang's level is kept as published, and a plain or custom surface has no gaps to flood.
    """
    return method(setup) not in ("custom", "kang-published") and curve_of(setup)[0].model not in ("kang", "nusselt")


class CondensingSurface:
    """The coefficient outside a condenser's tubes, for a batch of designs."""

    def __init__(self, setup: Setup, fluid: Saturation, diameter: Array, outside: Outside) -> None:
        assert setup.tube.condensing
        self._fluid = fluid
        self._diameter = diameter
        self._setup = setup
        self._outside = outside
        self._per_flux = np.pi * self._diameter / (2 * self._fluid.latent_heat)
        given = outside.row_exponent
        self._row_exponent = np.where(np.isnan(given), level_of(setup).row_exponent, given)
        self._by_reynolds = follows_reynolds(setup)
        self._single = self._against_reynolds() if self._by_reynolds else self._single_tube()

    def coefficient(self, heat_flux: Array, film_flow: Array, top: Array | None) -> Array:
        if self._by_reynolds:
            leaving = 4 * (film_flow + heat_flux * self._per_flux) / self._fluid.liquid_viscosity
            return np.asarray(np.exp(self._single(np.log(leaving))) * self._outside.outside_factor)
        alone = self.flux_alone(heat_flux, film_flow)
        return np.asarray(np.exp(self._single(np.log(alone))) * (heat_flux / alone) * self._outside.outside_factor)

    def flux_alone(self, heat_flux: Array, film_flow: Array) -> Array:
        """The flux of a tube with nothing above it, at the same wall temperature."""
        return condensation.own_condensate(film_flow / self._per_flux, heat_flux, self._row_exponent)

    def threshold(self, heat_flux: Array) -> Array:
        return np.zeros(())

    def pool(self, heat_flux: Array) -> Array:
        """A drowned tube condenses nothing."""
        return np.zeros_like(heat_flux)

    def _single_tube(self) -> LogCurve:
        """Make the curve of ln h against ln q for a tube that has no condensate falling on it."""
        fluid, diameter, setup = self._fluid, self._diameter, self._setup
        curve, owner = curve_of(setup)
        if setup.custom and (own := setup.custom.condensing):
            return lambda log_flux: np.log(checked(lambda: own(np.exp(log_flux), fluid, diameter), log_flux))
        fins = setup.tube.fins
        if fins and method(setup) == "kang-published":
            own_per_flux = condensation.condensate_reynolds(1, fluid, diameter)
            ratio = fins.height / fins.pitch
            return curves.straight(lambda flux: condensation.kang.formula(flux * own_per_flux, fluid, diameter, ratio))
        if curve.model == "nusselt":
            return curves.nusselt(fluid, diameter, curve.factor)
        if curve.model == "beatty-katz":
            return self._beatty_katz(curve, owner)
        return self._carried(curve, owner)

    def _against_reynolds(self) -> LogCurve:
        """Make the curve of ln h against ln Re, which is held at its ends.

        It is carried to this fluid and diameter as Nusselt's h is, at equal Re.
        """
        fluid, diameter = self._fluid, self._diameter
        curve, owner = curve_of(self._setup)
        tested = curves.tested_state(curve, self._setup.refrigerant)
        size = owner.outer_diameter

        def nusselt_at_unit_reynolds(state: Saturation, outer: Values) -> Array:
            flux = 1 / condensation.condensate_reynolds(1, state, outer)
            return condensation.nusselt_at_flux.formula(flux, state, outer)

        here = nusselt_at_unit_reynolds(fluid, diameter)
        there = nusselt_at_unit_reynolds(tested, size)
        level = np.log(curve.factor * here / there)
        if fins := self._setup.tube.fins:
            level = level + 4 / 3 * np.log(open_share(fins, fluid, diameter) / open_share(fins, tested, size))
        if curve.points:
            reynolds, values = np.log([(point.film_reynolds, point.coefficient) for point in curve.points]).T
        else:
            reynolds = np.log(np.maximum(level_of(self._setup).evidence.ranges.film_reynolds or _ANY_REYNOLDS, 1))
            values = np.log(curve.coefficient or 1) + (curve.exponent or 0) * reynolds
        return lambda log_reynolds: np.asarray(level + np.interp(log_reynolds, reynolds, values))

    def _carried(self, curve: Curve, owner: TubeDefinition) -> LogCurve:
        """Carry a curve to this fluid as its ratio to Nusselt's value, taken at the tested state and equal Re."""
        fluid, diameter, setup = self._fluid, self._diameter, self._setup
        tested = curves.tested_state(curve, setup.refrigerant)
        size = diameter if curve.model == "kang" else owner.outer_diameter
        here, there = curves.nusselt(fluid, diameter), curves.nusselt(tested, size)
        per_flux = condensation.condensate_reynolds(1, tested, size)
        shift = np.log(condensation.condensate_reynolds(1, fluid, diameter) / per_flux)
        if curve.model == "kang" and owner.fins:
            ratio = owner.fins.height / owner.fins.pitch
            law = curves.straight(
                lambda flux: condensation.kang.formula(flux * per_flux, tested, size, ratio), curve.factor
            )
            low, high = (np.log(end / per_flux) for end in condensation.kang.ranges["film_reynolds"])
        else:
            law = curves.measured(curve, there)
            span = owner.condensing and owner.condensing.evidence.ranges.heat_flux
            low, high = np.log(np.maximum(span or (0, np.inf), 1e-30))

        # A measured curve already holds the flooding of its own test. At equal flux, a share of h counts 4/3 times.
        fins = setup.tube.fins
        flooding = np.zeros(())
        if fins and curve.model != "kang":
            flooding = 4 / 3 * np.log(open_share(fins, fluid, diameter) / open_share(fins, tested, size))

        def carried(log_flux: Array) -> Array:
            equivalent = np.minimum(np.maximum(log_flux + shift, low), high)
            gain = law(equivalent) - there(equivalent)
            return np.asarray(here(log_flux) + np.maximum(gain + flooding, np.minimum(gain, 0)))

        return carried

    def _beatty_katz(self, curve: Curve, owner: TubeDefinition) -> LogCurve:
        outside = self._outside
        fluid, diameter = self._fluid, self._diameter
        fins = (load_tube(curve.tube) if curve.tube else owner).fins
        assert fins
        surface = condensation.FinnedSurface.of(
            diameter, fins.height, fins.pitch, fins.fill * fins.pitch, outside.wall_conductivity
        )
        gain = curve.gain * open_share(self._setup.tube.fins or fins, fluid, diameter)
        # With d the drainage term, h = gain·d·area_term(d) and ΔT = 0.689⁴·group/d⁴, so d³ = scale·area_term(d)/q.
        scale = gain * 0.689**4 * condensation.gravity_group(fluid)
        level = np.log(gain * curve.factor)
        smooth = curves.nusselt(fluid, diameter)

        def evaluate(log_flux: Array) -> Array:
            per_area_term = scale * np.exp(-log_flux)
            area_term = surface.on_fins + surface.on_root
            for _ in range(_FIN_STEPS):
                area_term = surface.area_term(np.cbrt(per_area_term * area_term))
            finned = level + np.log(per_area_term) / 3 + 4 / 3 * np.log(area_term)
            return np.asarray(np.maximum(finned, smooth(log_flux)))

        return evaluate
