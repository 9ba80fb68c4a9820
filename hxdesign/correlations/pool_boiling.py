"""Boiling on a tube in a pool. Units are SI; h is in W/m²K."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation
from hxdesign.fluids.state import GRAVITY, Saturation

_UBARA = "Ubara, Asano and Sugimoto 2021, Appl. Therm. Eng. 196, 117329"


def jung_exponent(fluid: Saturation) -> Array:
    """The exponent of heat flux in `jung`, C = 0.855·(ρ_v/ρ_l)^0.309·p_r^-0.437."""
    return 0.855 * (fluid.vapour_density / fluid.liquid_density) ** 0.309 * fluid.reduced_pressure**-0.437


@correlation(f"Jung et al. 2003, as eq. 6 to 8 of {_UBARA}", heat_flux=(10e3, 80e3))
def jung(heat_flux: Values, fluid: Saturation) -> Values:
    """Compute the coefficient of a halogenated refrigerant that boils in a pool, on a smooth tube.

    h = 10·(k/D_b)·(q·D_b/(k·T))^C·p_r^0.1·(1 − T_r)^-1.4·Pr^-0.25,
    with D_b = 0.511·(2σ/(g·Δρ))^(1/2) and C = 0.855·(ρ_v/ρ_l)^0.309·p_r^-0.437.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K).

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 280.0)
    >>> round(float(hx.correlations.jung(30e3, fluid)), -1)
    4520.0
    """
    bubble = 0.511 * np.sqrt(2 * fluid.surface_tension / (GRAVITY * (fluid.liquid_density - fluid.vapour_density)))
    conductance = fluid.liquid_conductivity / bubble
    state = fluid.reduced_pressure**0.1 * (1 - fluid.temperature / fluid.critical_temperature) ** -1.4
    flux = heat_flux / (conductance * fluid.temperature)
    return np.asarray(10 * conductance * flux ** jung_exponent(fluid) * state * fluid.prandtl**-0.25)


@correlation("Cooper 1984, IChemE Symp. Ser. 86, 785-792", reduced_pressure=(0.001, 0.9))
def cooper(heat_flux: Values, fluid: Saturation, roughness: Values = 1e-6) -> Values:
    """Compute the coefficient of any fluid that boils in a pool, from its reduced pressure.

    h = 55·p_r^(0.12 − 0.2·log10 R_p)·(−log10 p_r)^-0.55·M^-0.5·q^0.67, which takes R_p in µm and M in g/mol.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    roughness : float or array_like, optional
        The roughness of the surface, R_p, in m. The default is 1 µm.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K).

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.cooper(30e3, fluid)), -1)
    3960.0
    """
    reduced = fluid.reduced_pressure
    state = reduced ** (0.12 - 0.2 * np.log10(roughness * 1e6)) * (-np.log10(reduced)) ** -0.55
    return np.asarray(55 * state * (1000 * fluid.molar_mass) ** -0.5 * heat_flux**0.67)


@correlation("Morgan 1975, Adv. Heat Transfer 11, 199-264", rayleigh=(1e4, 1e12))
def morgan_natural_convection(heat_flux: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of natural convection round a horizontal tube, in liquid that does not boil.

    Nu is the larger of 0.48·Ra^(1/4) and 0.125·Ra^(1/3), with ΔT = q/h eliminated from Ra.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's outer diameter, in m.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K).

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.morgan_natural_convection(1e3, fluid, 0.01905)), -1)
    250.0
    """
    per_kelvin = GRAVITY * fluid.expansion_coefficient * diameter**3 * fluid.prandtl / fluid.kinematic_viscosity**2
    conduction = fluid.liquid_conductivity / diameter
    driving = per_kelvin * heat_flux
    return np.asarray(
        np.maximum((0.48 * conduction) ** 0.8 * driving**0.2, (0.125 * conduction) ** 0.75 * driving**0.25)
    )


@correlation(f"{_UBARA}, eq. 4")
def ubara_onset_superheat(heat_flux: Values, cavity_radius: Values, fluid: Saturation) -> Values:
    """Compute the wall superheat at which a cavity starts to boil.

    ΔT = 2σT/(ρ_v·r·r_c) + r_c·q/k, where r is the latent heat.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    cavity_radius : float or array_like
        The radius of the cavity's mouth, r_c, in m.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    float or numpy.ndarray
        The wall's temperature less the saturation temperature, in K.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 293.15)
    >>> round(float(hx.correlations.ubara_onset_superheat(10e3, 0.35e-6, fluid)), 1)
    2.9
    """
    capillary = 2 * fluid.surface_tension * fluid.temperature / (fluid.vapour_density * fluid.latent_heat)
    return np.asarray(capillary / cavity_radius + cavity_radius * heat_flux / fluid.liquid_conductivity)


@correlation(f"{_UBARA}, eq. 5")
def ubara_cavity_radius(heat_flux: Values, superheat: Values, fluid: Saturation) -> Values:
    """Compute the smallest cavity that boils at a wall superheat.

    It is the lesser root r_c of `ubara_onset_superheat`, ΔT = 2σT/(ρ_v·r·r_c) + r_c·q/k.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    superheat : float or array_like
        The wall's temperature less the saturation temperature, in K.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    float or numpy.ndarray
        The radius of the cavity's mouth, in m. It is infinite where no cavity boils.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 293.15)
    >>> round(float(hx.correlations.ubara_cavity_radius(10e3, 2.9, fluid)), 8)
    3.5e-07
    """
    capillary = 2 * fluid.surface_tension * fluid.temperature / (fluid.vapour_density * fluid.latent_heat)
    discriminant = superheat**2 - 4 * capillary * heat_flux / fluid.liquid_conductivity
    return np.where(discriminant >= 0, 2 * capillary / (superheat + np.sqrt(np.abs(discriminant))), np.inf)


@correlation("Zuber 1959")
def zuber_critical_flux(fluid: Saturation) -> Values:
    """Compute the heat flux at which vapour blankets a surface in a boiling pool.

    q = (π/24)·r·ρ_v^(1/2)·(σ·g·Δρ)^(1/4), where r is the latent heat.

    Parameters
    ----------
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    float or numpy.ndarray
        The critical heat flux, in W/m².

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.zuber_critical_flux(fluid)), -3)
    361000.0
    """
    buoyancy = fluid.surface_tension * GRAVITY * (fluid.liquid_density - fluid.vapour_density)
    return np.asarray(np.pi / 24 * fluid.latent_heat * fluid.vapour_density**0.5 * buoyancy**0.25)
