"""The resistance that a blend's glide adds to the refrigerant's side of each cell."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, total
from hxdesign.correlations import blends
from hxdesign.fluids.names import same_fluid
from hxdesign.solver.case import Case
from hxdesign.tubes import condensing, curves
from hxdesign.tubes.setup import Setup

# We have no conductivity for a vapour, so we assume this Prandtl number. Saturated halocarbons have 0.8 to 1.4.
VAPOUR_PRANDTL = 1.0
# Where a table has no viscosity for the vapour, we assume this one, in Pa·s.
_USUAL_VISCOSITY = 1.2e-5
# The vapour's heat capacity is its mean over this superheat, in K.
_SUPERHEAT = 1.0
# Some share of the vapour is always taken to be left, so that its coefficient is not zero.
_LEAST_VAPOUR = 1e-6


def adds_glide(setup: Setup) -> bool:
    """Whether a glide costs anything more. A curve that was measured with this very blend has its cost already."""
    if setup.coaxial or not setup.refrigerant.has_glide:
        return False
    if setup.custom and (setup.custom.boiling if setup.evaporator else setup.custom.condensing):
        return False
    curve, _ = curves.resolved(setup.tube, "boiling") if setup.evaporator else condensing.curve_of(setup)
    return not (curve.fluid and same_fluid(curve.fluid, setup.refrigerant.name))


class Glide:
    """The resistance for a batch of bundles. A factor on the refrigerant's coefficient applies to this part too."""

    def __init__(self, case: Case, cell_area: Array) -> None:
        self._case = case
        self._cell_area = cell_area
        self._glide = case.setup.refrigerant.glide(case.load.saturation_temperature)

    def resistance(self, heat_flux: Array) -> Array:
        case = self._case
        if case.setup.evaporator:
            found = blends.thome_glide_resistance.formula(heat_flux, self._glide, case.fluid)
        else:
            found = self._in_a_condenser(heat_flux)
        return np.asarray(found / case.outside.outside_factor)

    def _in_a_condenser(self, heat_flux: Array) -> Array:
        """The vapour comes down through the whole width of the bundle, and each row takes some of it."""
        case = self._case
        assert case.tube_map
        fluid, diameter = case.fluid, case.tubes.outer_diameter
        duty = self._cell_area * heat_flux
        by_row = duty.sum((1, 2), keepdims=True)
        whole = total(duty)
        still_vapour = np.maximum(1 - (np.cumsum(by_row, axis=0) - by_row / 2) / whole, _LEAST_VAPOUR)
        gaps = case.tube_map.columns.sum((0, 1)) * (case.tube_map.pitch - diameter) * case.tubes.length
        viscosity = np.nan_to_num(fluid.vapour_viscosity, nan=_USUAL_VISCOSITY)
        reynolds = still_vapour * whole / fluid.latent_heat / gaps * diameter / viscosity
        heat_capacity = case.setup.refrigerant.superheat_enthalpy(fluid.temperature, _SUPERHEAT) / _SUPERHEAT
        conductivity = viscosity * heat_capacity / VAPOUR_PRANDTL
        coefficient = blends.zukauskas_bank.formula(reynolds, VAPOUR_PRANDTL) * conductivity / diameter
        sensible_share = still_vapour * heat_capacity * self._glide / fluid.latent_heat
        return blends.silver_bell_ghaly_resistance.formula(sensible_share, coefficient)
