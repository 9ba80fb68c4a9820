"""Film condensation on the outside of one horizontal tube. Units are SI; h is in W/m²K of nominal area."""

from __future__ import annotations

from typing import NamedTuple, Self

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation
from hxdesign.fluids.state import GRAVITY, Saturation


def drainage_group(fluid: Saturation) -> Array:
    """The fluid's part of Nusselt's film theory, ρ_l·(ρ_l − ρ_v)·g·r·k³/μ."""
    density = fluid.liquid_density * (fluid.liquid_density - fluid.vapour_density)
    return np.asarray(density * GRAVITY * fluid.latent_heat * fluid.liquid_conductivity**3 / fluid.liquid_viscosity)


def condensate_reynolds(heat_flux: Values, fluid: Saturation, diameter: Values) -> Array:
    """The film Reynolds number, 4Γ/μ, of what one tube condenses."""
    return heat_flux * (2 * np.pi * diameter / (fluid.latent_heat * fluid.liquid_viscosity))


@correlation("Nusselt 1916", film_reynolds=(0, 1600))
def nusselt(subcooling: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of film condensation on one smooth tube, from the wall's temperature.

    h = 0.728·[ρ_l(ρ_l − ρ_v)·g·r·k³/(μ·D·ΔT)]^(1/4), where r is the latent heat.

    Parameters
    ----------
    subcooling : float or array_like
        The saturation temperature less the wall's, ΔT, in K.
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
    >>> fluid = hx.saturation("steam", 313.15)
    >>> round(float(hx.correlations.nusselt(10, fluid, 0.03)), -2)
    9500.0
    """
    return 0.728 * (drainage_group(fluid) / (diameter * subcooling)) ** 0.25


@correlation("Nusselt 1916", film_reynolds=(0, 1600))
def nusselt_at_flux(heat_flux: Values, fluid: Saturation, diameter: Values) -> Values:
    """Compute the coefficient of film condensation on one smooth tube, from the heat flux.

    It is `nusselt` with ΔT = q/h eliminated: h = [0.728⁴·ρ_l(ρ_l − ρ_v)·g·r·k³/(μ·D·q)]^(1/3).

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
    >>> fluid = hx.saturation("R134a", 313.15)
    >>> round(float(hx.correlations.nusselt_at_flux(20e3, fluid, 0.01905)), -1)
    1560.0
    """
    return (0.728**4 * drainage_group(fluid) / (diameter * heat_flux)) ** (1 / 3)


@correlation(
    "Kang, Hong and Lee 2007, Int. J. Refrigeration 30, eq. 11", film_reynolds=(120, 330), fin_ratio=(1.31, 1.83)
)
def kang(reynolds: Values, fluid: Saturation, diameter: Values, fin_ratio: Values) -> Values:
    """Compute the coefficient of condensation on one low-fin or Turbo-C tube, as the paper prints it.

    h·(ν²/g)^(1/3)/k = 0.148 Re^-0.201 Pr^1.461 ω^0.063 ε^0.179, where ω = g·D³/ν².
    It was fitted to R134a at 59.8 °C only.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number of the tube's own condensate, 4Γ/μ, with Γ on one side per metre.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The diameter over the fins, in m.
    fin_ratio : float or array_like
        The fins' height over their pitch, ε.

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the area of a plain tube as wide as the fins.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 332.95)
    >>> round(float(hx.correlations.kang(120, fluid, 0.01905, 1.03 / 0.61)), -1)
    7820.0
    """
    galileo = GRAVITY * diameter**3 / fluid.kinematic_viscosity**2
    number = 0.148 * reynolds**-0.201 * fluid.prandtl**1.461 * galileo**0.063 * fin_ratio**0.179
    return number * fluid.liquid_conductivity / fluid.film_length


def gravity_group(fluid: Saturation) -> Array:
    """The drainage group without the vapour's buoyancy, ρ_l²·g·r·k³/μ, as Beatty and Katz have it."""
    return np.asarray(drainage_group(fluid) / (1 - fluid.vapour_density / fluid.liquid_density))


class FinnedSurface(NamedTuple):
    """The part of `beatty_katz` that the wall's temperature does not change."""

    on_fins: Values
    on_root: Values
    fin_number: Values
    """This is a fin's m·L, over the square root of the drainage term."""

    @classmethod
    def of(cls, diameter: Values, height: Values, pitch: Values, thickness: Values, conductivity: Values) -> Self:
        root = diameter - 2 * height
        flank = np.pi * (diameter**2 - root**2) / 4
        fin_term = 1.30 * (flank / diameter) ** -0.25
        length = (height + thickness / 2) * (1 + 0.35 * np.log((diameter + thickness) / root))
        return cls(
            fin_term * 2 * flank / (pitch * np.pi * diameter),
            root**0.75 * (1 - thickness / pitch) / diameter,
            length * np.sqrt(2 * fin_term / (conductivity * thickness)),
        )

    def area_term(self, drainage: Values) -> Array:
        """The coefficient h divided by the drainage term, which is 0.689·[ρ_l²k³g·r/(μ·ΔT)]^(1/4)."""
        number = self.fin_number * np.sqrt(drainage)
        return np.asarray(self.on_fins * np.tanh(number) / number + self.on_root)


@correlation("Beatty and Katz 1948, Chem. Eng. Prog. 44, 55-70")
def beatty_katz(
    subcooling: Values,
    fluid: Saturation,
    diameter: Values,
    fin_height: Values,
    fin_pitch: Values,
    fin_thickness: Values,
    wall_conductivity: Values,
) -> Values:
    """Compute the coefficient of condensation on one tube whose low fins drain by gravity.

    h = 0.689·[ρ_l²k³g·r/(μ·ΔT·D_e)]^(1/4) on A_eff = η·A_f + A_r.
    D_e^(-1/4) = 1.30·η·A_f/(A_eff·L_f^(1/4)) + A_r/(A_eff·D_r^(1/4)), with L_f = π(D_o² − D_r²)/(4D_o).
    A_f is the flanks, without the tips. The fin efficiency η is Schmidt's approximation for an annular fin.

    Parameters
    ----------
    subcooling : float or array_like
        The saturation temperature less the wall's, ΔT, in K.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    diameter : float or array_like
        The diameter over the fins, in m.
    fin_height : float or array_like
        The height of a fin, in m.
    fin_pitch : float or array_like
        The distance from one fin to the next, in m.
    fin_thickness : float or array_like
        The thickness of a fin, in m.
    wall_conductivity : float or array_like
        The thermal conductivity of the fins, in W/(m·K).

    Returns
    -------
    float or numpy.ndarray
        The heat transfer coefficient, in W/(m²·K) of the area of a plain tube as wide as the fins.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 313.15)
    >>> round(float(hx.correlations.beatty_katz(2, fluid, 0.01905, 1.2e-3, 0.98e-3, 0.3e-3, 390)), -2)
    11800.0
    """
    fins = FinnedSurface.of(diameter, fin_height, fin_pitch, fin_thickness, wall_conductivity)
    drainage = 0.689 * (gravity_group(fluid) / subcooling) ** 0.25
    return np.asarray(drainage * fins.area_term(drainage))


@correlation("Honda's capillary rise; not checked against the paper")
def honda_flooding_angle(fluid: Saturation, gap: Values, diameter: Values) -> Values:
    """Compute the angle below which condensate fills the gaps between a tube's fins.

    cos φ = 4σ/(ρ_l·g·b·D) − 1.

    Parameters
    ----------
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.
    gap : float or array_like
        The clear gap between two fins, b, in m.
    diameter : float or array_like
        The diameter over the fins, in m.

    Returns
    -------
    float or numpy.ndarray
        The angle φ from the top of the tube, in degrees. It is 0 where the gaps are full all round.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 313.15)
    >>> round(float(hx.correlations.honda_flooding_angle(fluid, 0.427e-3, 0.01905)))
    137
    """
    rise = 4 * fluid.surface_tension / (fluid.liquid_density * GRAVITY * gap * diameter)
    return np.asarray(np.degrees(np.arccos(np.minimum(rise - 1, 1))))


def own_condensate(arriving: Array, added: Array, row_exponent: Values) -> Array:
    """What a tube that adds `added` to the film `arriving` would condense alone, at the same ΔT.

    Γ_out^m = Γ_in^m + Γ_1^m with m = 1/(1 − n), which gives N tubes the mean h_1·N^-n.
    """
    share = -np.expm1(np.log1p(added / np.maximum(arriving, 1e-200)) / (row_exponent - 1))
    return np.asarray((arriving + added) * np.exp((1 - row_exponent) * np.log(share)))
