"""The bore of a tube that has the refrigerant inside."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array
from hxdesign.correlations import in_tube
from hxdesign.fluids.names import same_fluid
from hxdesign.fluids.state import Saturation
from hxdesign.tubes.definition import InTubeDuty
from hxdesign.tubes.materials import MATERIALS
from hxdesign.tubes.setup import Setup

# Fully developed laminar flow has this Nu at a uniform heat flux.
LAMINAR_NUSSELT = 4.36


def enhancement(duty: InTubeDuty, fluid: str, mass_flux: Array) -> Array:
    """The tube's factor over a smooth bore, held at its end values outside the tested mass flux."""
    for entry in duty.by_fluid:
        if same_fluid(entry.fluid, fluid):
            return np.full_like(mass_flux, entry.factor)
    points = sorted((point.mass_flux, point.factor) for point in duty.by_mass_flux) or [(0, 1)]
    fluxes, factors = np.transpose(points)
    return np.asarray(np.interp(mass_flux, fluxes, factors))


class Bore:
    """The refrigerant's coefficient and friction inside a tube, for a batch of designs."""

    def __init__(self, setup: Setup, evaporating: bool, fluid: Saturation, diameter: Array, wall: Array) -> None:
        assert setup.tube.in_tube
        self._setup = setup
        self._evaporating = evaporating
        self._fluid = fluid
        self._diameter = diameter
        self._duty = setup.tube.in_tube.evaporation if evaporating else setup.tube.in_tube.condensation
        # The paper gives no friction: it is assumed to rise as much as the water's heat transfer does.
        self._friction_factor = setup.tube.in_tube.annulus_factor
        # Kandlikar's fluid factors are for copper; on stainless steel all are 1.
        poor_wall = wall <= MATERIALS["stainless-steel"].conductivity
        self._fluid_factor = np.where(poor_wall, 1, in_tube.KANDLIKAR_FLUID_FACTORS.get(setup.refrigerant.name, 1))

    def coefficient(self, heat_flux: Array, wall_difference: Array, mass_flux: Array, quality: Array) -> Array:
        setup = self._setup
        state = (mass_flux, quality, self._fluid, self._diameter)
        if self._evaporating and setup.flow_boiling == "kandlikar":
            smooth = in_tube.kandlikar.formula(heat_flux, *state, self._fluid_factor)
        elif self._evaporating:
            smooth = in_tube.liu_winterton.formula(heat_flux, *state)
        elif setup.flow_condensation == "shah":
            smooth = in_tube.shah.formula(*state)
        else:
            smooth = in_tube.cavallini.formula(wall_difference, *state, setup.refrigerant.hydrocarbon)
        gain = enhancement(self._duty, setup.refrigerant.name, mass_flux)
        return np.asarray(np.maximum(smooth * gain, self.floor(mass_flux)))

    def floor(self, mass_flux: Array) -> Array:
        """The least coefficient. The correlations vanish with the mass flux, but a slow liquid still conducts."""
        gain = enhancement(self._duty, self._setup.refrigerant.name, mass_flux)
        return np.asarray(gain * LAMINAR_NUSSELT * self._fluid.liquid_conductivity / self._diameter)

    def friction(self, mass_flux: Array, quality: Array) -> Array:
        smooth = in_tube.muller_steinhagen_heck.formula(mass_flux, quality, self._fluid, self._diameter)
        return smooth * self._friction_factor
