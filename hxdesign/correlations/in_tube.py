"""A refrigerant that evaporates or condenses inside a smooth horizontal tube. SI; h is in W/m²K of bore."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation
from hxdesign.correlations.condensation import drainage_group
from hxdesign.correlations.pool_boiling import cooper
from hxdesign.correlations.single_phase import smooth_friction
from hxdesign.fluids.state import GRAVITY, Saturation

STRATIFIED_FROUDE = 0.05
KANDLIKAR_FLUID_FACTORS = {"R134a": 1.63, "R22": 2.20, "R11": 1.30, "R12": 1.50, "R152A": 1.10}


def _all_liquid(mass_flux: Values, fluid: Saturation, diameter: Values) -> Array:
    """Dittus and Boelter's h for the liquid alone at this mass flux."""
    reynolds = mass_flux * diameter / fluid.liquid_viscosity
    return 0.023 * reynolds**0.8 * fluid.prandtl**0.4 * fluid.liquid_conductivity / diameter


def froude_number(mass_flux: Values, fluid: Saturation, diameter: Values) -> Array:
    return (mass_flux / fluid.liquid_density) ** 2 / (GRAVITY * diameter)


@correlation("Liu and Winterton 1991, Int. J. Heat Mass Transfer 34, 2759-2766")
def liu_winterton(heat_flux: Values, mass_flux: Values, quality: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of boiling inside a smooth tube, after Liu and Winterton.

    h² = (F·h_LO)² + (S·h_Cooper)², F = [1 + x·Pr·(ρ_l/ρ_v − 1)]^0.35, S = 1/(1 + 0.055·F^0.1·Re_LO^0.16).
    LO is the whole flow taken as liquid. The paper's cut for stratified flow, under a Froude number of 0.05, is left
    out because it makes h jump.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the bore's area, in W/m².
    mass_flux : float or array_like
        The mass flux of both phases together, G, in kg/(m²·s).
    quality : float or array_like
        The vapour's share of the flow by mass, x, between 0 and 1.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's bore, in m.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the bore's area.

    Raises
    ------
    InputError
        If a number is not finite and positive, or the quality is not under 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.liu_winterton(10e3, 200, 0.5, fluid, 0.0115)), -1)
    2930.0
    """
    enhancement = (1 + quality * fluid.prandtl * (fluid.liquid_density / fluid.vapour_density - 1)) ** 0.35
    suppression = 1 / (1 + 0.055 * enhancement**0.1 * (mass_flux * diameter / fluid.liquid_viscosity) ** 0.16)
    convective = enhancement * _all_liquid(mass_flux, fluid, diameter)
    nucleate = suppression * cooper.formula(heat_flux, fluid)
    return np.asarray(np.hypot(convective, nucleate))


@correlation("Kandlikar 1990, J. Heat Transfer 112, 219-228")
def kandlikar(
    heat_flux: Values,
    mass_flux: Values,
    quality: Values,
    fluid: Saturation,
    diameter: Values,
    fluid_factor: Values = 1.0,
) -> Values:
    """Compute the coefficient of boiling inside a smooth tube, after Kandlikar.

    h/h_l is the larger of 0.6683·Co^-0.2·f + 1058·Bo^0.7·F and 1.136·Co^-0.9·f + 667.2·Bo^0.7·F.
    Co = ((1 − x)/x)^0.8·(ρ_v/ρ_l)^0.5, Bo = q/(G·r), f = (25·Fr)^0.3 up to 1, and h_l is that of the liquid alone.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the bore's area, in W/m².
    mass_flux : float or array_like
        The mass flux of both phases together, G, in kg/(m²·s).
    quality : float or array_like
        The vapour's share of the flow by mass, x, between 0 and 1.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's bore, in m.
    fluid_factor : float or array_like, optional
        Kandlikar's factor F for the fluid. It is 1.63 for R134a in copper, and 1 for any fluid in stainless steel.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the bore's area.

    Raises
    ------
    InputError
        If a number is not finite and positive, or the quality is not under 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.kandlikar(10e3, 200, 0.5, fluid, 0.0115, fluid_factor=1.63)), -1)
    2900.0
    """
    convection = ((1 - quality) / quality) ** 0.8 * (fluid.vapour_density / fluid.liquid_density) ** 0.5
    boiling = (heat_flux / (mass_flux * fluid.latent_heat)) ** 0.7 * fluid_factor
    stratified = np.minimum(25 * froude_number(mass_flux, fluid, diameter), 1) ** 0.3
    ratio = np.maximum(
        0.6683 * convection**-0.2 * stratified + 1058 * boiling, 1.136 * convection**-0.9 * stratified + 667.2 * boiling
    )
    return np.asarray(ratio * _all_liquid(mass_flux * (1 - quality), fluid, diameter))


@correlation("Cavallini et al. 2006, Heat Transfer Eng. 27(8), 31-38")
def cavallini(
    subcooling: Values,
    mass_flux: Values,
    quality: Values,
    fluid: Saturation,
    diameter: Values,
    hydrocarbon: bool = False,
) -> Values:
    """Compute the coefficient of condensation inside a smooth tube, after Cavallini et al.

    Above the dimensionless vapour velocity J_T, h is that of annular flow:
    h_A = h_LO·[1 + 1.128·x^0.817·(ρ_l/ρ_v)^0.3685·(μ_l/μ_v)^0.2363·(1 − μ_v/μ_l)^2.144·Pr^-0.1].
    Under it, that is blended with the h_S of stratified flow: h = [h_A·(J_T/J)^0.8 − h_S]·(J/J_T) + h_S.

    Parameters
    ----------
    subcooling : float or array_like
        The saturation temperature less the wall's, ΔT, in K.
    mass_flux : float or array_like
        The mass flux of both phases together, G, in kg/(m²·s).
    quality : float or array_like
        The vapour's share of the flow by mass, x, between 0 and 1.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's bore, in m.
    hydrocarbon : bool, optional
        Whether the fluid is a hydrocarbon, which has a lower J_T.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the bore's area.

    Raises
    ------
    InputError
        If a number is not finite and positive, or the quality is not under 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 313.15)
    >>> round(float(hx.correlations.cavallini(5, 200, 0.5, fluid, 0.0115)), -1)
    2290.0
    """
    densities = fluid.liquid_density / fluid.vapour_density
    viscosities = fluid.liquid_viscosity / fluid.vapour_viscosity
    wetness = (1 - quality) / quality
    martinelli = wetness**0.9 * densities**-0.5 * viscosities**0.1
    velocity = quality * mass_flux / (fluid.vapour_density * np.sqrt(GRAVITY * diameter * (densities - 1)))
    transition = ((7.5 / (4.3 * martinelli**1.111 + 1)) ** -3 + (1.6 if hydrocarbon else 2.6) ** -3) ** (-1 / 3)
    liquid = _all_liquid(mass_flux, fluid, diameter)
    shear = densities**0.3685 * viscosities**0.2363 * (1 - 1 / viscosities) ** 2.144 * fluid.prandtl**-0.1
    annular = liquid * (1 + 1.128 * quality**0.817 * shear)
    film = 0.725 / (1 + 0.741 * wetness**0.3321) * (drainage_group(fluid) / (diameter * subcooling)) ** 0.25
    stratified = film + (1 - quality**0.087) * liquid
    share = np.minimum(velocity / transition, 1)
    return np.asarray((annular * share**-0.8 - stratified) * share + stratified)


@correlation("Shah 1979, Int. J. Heat Mass Transfer 22, 547-556", reduced_pressure=(0.002, 0.44))
def shah(mass_flux: Values, quality: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of condensation inside a smooth tube, after Shah.

    h = h_LO·[(1 − x)^0.8 + 3.8·x^0.76·(1 − x)^0.04/p_r^0.38], where LO is the whole flow taken as liquid.

    Parameters
    ----------
    mass_flux : float or array_like
        The mass flux of both phases together, G, in kg/(m²·s).
    quality : float or array_like
        The vapour's share of the flow by mass, x, between 0 and 1.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's bore, in m.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the bore's area.

    Raises
    ------
    InputError
        If a number is not finite and positive, or the quality is not under 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 313.15)
    >>> round(float(hx.correlations.shah(200, 0.5, fluid, 0.0115)), -1)
    2150.0
    """
    ratio = (1 - quality) ** 0.8 + 3.8 * quality**0.76 * (1 - quality) ** 0.04 / fluid.reduced_pressure**0.38
    return np.asarray(ratio * _all_liquid(mass_flux, fluid, diameter))


@correlation("Müller-Steinhagen and Heck 1986, Chem. Eng. Process. 20, 297-308")
def muller_steinhagen_heck(mass_flux: Values, quality: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the frictional pressure gradient of a two-phase flow inside a smooth tube.

    dp/dz = [A + 2(B − A)x]·(1 − x)^(1/3) + B·x³, where A is the gradient of all liquid and B that of all vapour.

    Parameters
    ----------
    mass_flux : float or array_like
        The mass flux of both phases together, G, in kg/(m²·s).
    quality : float or array_like
        The vapour's share of the flow by mass, x, between 0 and 1.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's bore, in m.

    Returns
    -------
    float or numpy.ndarray
        The loss of pressure, in Pa/m.

    Raises
    ------
    InputError
        If a number is not finite and positive, or the quality is not under 1.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.muller_steinhagen_heck(200, 0.5, fluid, 0.0115)), -1)
    1390.0
    """

    def gradient(viscosity: Array, density: Array) -> Array:
        return smooth_friction(mass_flux * diameter / viscosity) * mass_flux**2 / (2 * density * diameter)

    liquid = gradient(fluid.liquid_viscosity, fluid.liquid_density)
    vapour = gradient(fluid.vapour_viscosity, fluid.vapour_density)
    return np.asarray((liquid + 2 * (vapour - liquid) * quality) * (1 - quality) ** (1 / 3) + vapour * quality**3)


def zivi_slip(fluid: Saturation) -> Array:
    return (fluid.liquid_density / fluid.vapour_density) ** (1 / 3)


def void_fraction(quality: Array, fluid: Saturation) -> Array:
    """Zivi's share of the bore that vapour fills."""
    return quality / (quality + (1 - quality) * zivi_slip(fluid) * fluid.vapour_density / fluid.liquid_density)


def momentum_flux(mass_flux: Array, quality: Array, fluid: Saturation) -> Array:
    """The momentum flux in Pa, G²·[x²/(αρ_v) + (1 − x)²/((1 − α)ρ_l)], in a form that holds at x = 0 and 1."""
    slip = zivi_slip(fluid)
    volume = quality / fluid.vapour_density + slip * (1 - quality) / fluid.liquid_density
    return np.asarray(mass_flux**2 * volume * (quality + (1 - quality) / slip))
