"""Evaporation from a film that falls over a horizontal tube.

Γ is the flow on one side of the tube per metre, and Re = 4Γ/μ. Units are SI; h is in W/m²K.
"""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation
from hxdesign.fluids.state import GRAVITY, Saturation

_JIN = "Jin et al. 2019, Int. J. Heat Mass Transfer 133, 96-106"
_ZHAO = "Zhao et al. 2016, as given in table 1 of Jin et al. 2019"
# This is the constant c of `fujita_tsutsui` for the top row.
_TOP_ROW = 0.008
# Lower rows have a larger one.
_LOWER_ROWS = 0.010


def boiling_number(heat_flux: Values, reynolds: Values, fluid: Saturation, diameter: Values) -> Array:
    """The film's boiling number, Bo = q·D/(r·Γ)."""
    return heat_flux * diameter / (fluid.latent_heat * reynolds * fluid.liquid_viscosity / 4)


def weber_number(reynolds: Values, fluid: Saturation, diameter: Values) -> Array:
    """The film's Weber number, We = Γ²/(π²·Δρ·D·σ)."""
    difference = fluid.liquid_density - fluid.vapour_density
    return (reynolds * fluid.liquid_viscosity / 4) ** 2 / (np.pi**2 * difference * diameter * fluid.surface_tension)


@correlation(f"{_JIN}, eq. 12", film_reynolds=(392, 3500), boiling_number=(5.16e-3, 0.33), prandtl=(1.77, 4.46))
def jin_wet(heat_flux: Values, reynolds: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of a film that evaporates on a fully wet smooth tube, after Jin et al.

    h·D/k = 23.3 Re^0.8174 Bo^0.6331 Pr^-0.0864, where Bo = q·D/(r·Γ) and r is the latent heat.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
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
    >>> round(float(hx.correlations.jin_wet(40e3, 650, fluid, 0.01905)))
    4460
    """
    number = boiling_number(heat_flux, reynolds, fluid, diameter)
    return 23.3 * reynolds**0.8174 * number**0.6331 * fluid.prandtl**-0.0864 * fluid.liquid_conductivity / diameter


@correlation(f"{_JIN}, eq. 13", film_reynolds=(195, 833), boiling_number=(0.022, 0.356), prandtl=(1.77, 4.46))
def jin_partial_dryout(heat_flux: Values, reynolds: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of a film that evaporates on a partly dry smooth tube, after Jin et al.

    h·D/k = 11.7 Re^0.8931 Bo^0.5278 Pr^-0.0287, where Bo = q·D/(r·Γ) and r is the latent heat.
    At the threshold of dryout it lies above `jin_wet`.

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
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
    >>> round(float(hx.correlations.jin_partial_dryout(40e3, 650, fluid, 0.01905)))
    5041
    """
    number = boiling_number(heat_flux, reynolds, fluid, diameter)
    return 11.7 * reynolds**0.8931 * number**0.5278 * fluid.prandtl**-0.0287 * fluid.liquid_conductivity / diameter


@correlation(_ZHAO, film_reynolds=(250, 2697), boiling_number=(0.0052, 0.2588), prandtl=(3.56, 3.83))
def zhao_wet(heat_flux: Values, reynolds: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of a film of R134a on a fully wet smooth tube, after Zhao et al.

    h·D/k = 3.58e-9 Re^2.89 Bo^0.37 Pr^0.2 We^-1.13, where Bo = q·D/(r·Γ) and We = Γ²/(π²·Δρ·D·σ).

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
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
    >>> round(float(hx.correlations.zhao_wet(40e3, 1000, fluid, 0.01905)), -2)
    5600.0
    """
    number = boiling_number(heat_flux, reynolds, fluid, diameter)
    weber = weber_number(reynolds, fluid, diameter)
    nusselt = 3.58e-9 * reynolds**2.89 * number**0.37 * fluid.prandtl**0.2 * weber**-1.13
    return nusselt * fluid.liquid_conductivity / diameter


@correlation(_ZHAO, film_reynolds=(255, 1495), boiling_number=(0.0042, 0.214), prandtl=(3.40, 4.25))
def zhao_partial_dryout(heat_flux: Values, reynolds: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of a film of R134a on a partly dry smooth tube, after Zhao et al.

    h·D/k = 4.64e-3 Re^1.51 Bo^0.43 Pr^0.15 We^-0.45, where Bo = q·D/(r·Γ) and We = Γ²/(π²·Δρ·D·σ).

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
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
    >>> round(float(hx.correlations.zhao_partial_dryout(40e3, 400, fluid, 0.01905)), -2)
    4300.0
    """
    number = boiling_number(heat_flux, reynolds, fluid, diameter)
    weber = weber_number(reynolds, fluid, diameter)
    nusselt = 4.64e-3 * reynolds**1.51 * number**0.43 * fluid.prandtl**0.15 * weber**-0.45
    return nusselt * fluid.liquid_conductivity / diameter


def film_turbulence(prandtl: Array, top_row: Array | bool) -> Array:
    """The factor c·Pr^0.25 in `fujita_tsutsui`."""
    return np.asarray(np.where(top_row, _TOP_ROW, _LOWER_ROWS) * np.sqrt(np.sqrt(prandtl)))


def film_nusselt(log_reynolds: Array, turbulence: Array) -> Array:
    """The Nusselt number of `fujita_tsutsui`, from ln Re and the factor that `film_turbulence` gives."""
    return np.asarray(np.sqrt(np.exp(log_reynolds * (-2 / 3)) + turbulence * np.exp(0.3 * log_reynolds)))


def weakest_film(turbulence: Array) -> Array:
    """The ln Re at which `film_nusselt` is least: thinner films conduct better, and thicker ones mix better."""
    return np.asarray(np.log(2 / 3 / (0.3 * turbulence)) / (0.3 + 2 / 3))


@correlation(
    "Fujita and Tsutsui 1998, from table 1 of Jin et al. 2019; the exponents are not checked", film_reynolds=(10, 2000)
)
def fujita_tsutsui(reynolds: Values, fluid: Saturation, top_row: Array | bool = False) -> Values:
    """Compute the coefficient of a falling film that does not boil.

    h·(ν²/g)^(1/3)/k = (Re^(-2/3) + c·Re^0.3·Pr^0.25)^(1/2), where c is 0.008 on the top row and 0.010 below it.

    Parameters
    ----------
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    top_row : bool or array_like, optional
        Whether the tube is the first under the distributor.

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
    >>> round(float(hx.correlations.fujita_tsutsui(650, fluid, top_row=True)), -1)
    1720.0
    """
    nusselt = film_nusselt(np.asarray(np.log(reynolds)), film_turbulence(fluid.prandtl, top_row))
    return nusselt * fluid.liquid_conductivity / fluid.film_length


@correlation("Lin et al. 2024, Int. Commun. Heat Mass Transfer, from the code published with it")
def lin_threshold(heat_flux: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the film Reynolds number under which an enhanced tube starts to dry.

    Re = 938·[1 − exp(−0.055·q·D/(μ·r))], where r is the latent heat.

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
        The Reynolds number 4Γ/μ at the onset of dryout.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.lin_threshold(30e3, fluid, 0.01905)), -1)
    450.0
    """
    return -938 * np.expm1(heat_flux * (-0.055 * diameter / (fluid.liquid_viscosity * fluid.latent_heat)))


@correlation("Nusselt's laminar film, integrated round the tube")
def film_holdup(reynolds: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the mass of liquid that a laminar film holds on a tube.

    m = ρ·D·(3ν²Re/4g)^(1/3)·∫sin^(-1/3)φ dφ. From the top of the tube to the bottom, the integral is 4.2065.

    Parameters
    ----------
    reynolds : float or array_like
        The film's Reynolds number, 4Γ/μ, where Γ is the flow on one side of the tube per metre.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The tube's outer diameter, in m.

    Returns
    -------
    float or numpy.ndarray
        The liquid on one metre of tube, in kg/m.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.film_holdup(650, fluid, 0.01905)), 4)
    0.0126
    """
    return 4.2065 * fluid.liquid_density * diameter * fluid.film_length * (0.75 * reynolds) ** (1 / 3)


# Liquid falls from tube to tube in these ways, from the least flow to the most.
FLOW_MODES = ("droplet", "droplet-column", "column", "column-sheet", "sheet")


@correlation("Hu and Jacobi 1996, J. Heat Transfer 118, 616-625")
def hu_jacobi_transitions(fluid: Saturation) -> Values:
    """Compute the film Reynolds numbers at which the liquid between tubes changes its mode of falling.

    With Ga = ρσ³/(μ⁴g), they are 0.074·Ga^0.302, 0.096·Ga^0.301, 1.414·Ga^0.233 and 1.448·Ga^0.236.

    Parameters
    ----------
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    numpy.ndarray
        The four Reynolds numbers that part the five `FLOW_MODES`, along a new first axis.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> hx.correlations.hu_jacobi_transitions(fluid).round(-1).tolist()
    [120.0, 150.0, 420.0, 460.0]
    """
    galileo = fluid.liquid_density * fluid.surface_tension**3 / (fluid.liquid_viscosity**4 * GRAVITY)
    constants = ((0.074, 0.302), (0.096, 0.301), (1.414, 0.233), (1.448, 0.236))
    return np.array([factor * galileo**exponent for factor, exponent in constants])


@correlation("Yung, Lorenz and Ganic 1980, J. Heat Transfer 102, 20-25; not checked against the paper")
def yung_deflection_velocity(fluid: Saturation, pitch_ratio: Values) -> Values:
    """Compute the cross-flow of vapour at which a falling drop just misses the tube below.

    Drag against weight gives u = (4·ρ_l·g·d·tanθ/(3·C_d·ρ_v))^(1/2), for a drop of d = 3·(σ/ρ_l·g)^(1/2) and
    tanθ = ½·[s·(s − 1)]^(-1/2). C_d is taken as 1, unchecked.

    Parameters
    ----------
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    pitch_ratio : float or array_like
        The vertical pitch over the tube's outer diameter, s. It must be over 1.

    Returns
    -------
    float or numpy.ndarray
        The vapour's velocity, in m/s.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> round(float(hx.correlations.yung_deflection_velocity(fluid, 1.25)), 2)
    1.52
    """
    drop = 3 * np.sqrt(fluid.surface_tension / (fluid.liquid_density * GRAVITY))
    slope = 0.5 / np.sqrt(pitch_ratio * (pitch_ratio - 1))
    return np.asarray(np.sqrt(4 * fluid.liquid_density * GRAVITY * drop * slope / (3 * fluid.vapour_density)))
