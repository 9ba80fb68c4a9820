"""What the glide of a blend costs: a resistance in series with the coefficient of a pure fluid. Units are SI."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Values
from hxdesign.correlations._base import correlation
from hxdesign.fluids.state import Saturation

# This is Thome's coefficient of mass transfer in the liquid, in m/s.
_MASS_TRANSFER = 3e-4


@correlation("Thome's rule for the boiling of mixtures, second-hand")
def thome_glide_resistance(heat_flux: Values, glide: Values, fluid: Saturation) -> Values:
    """Compute the resistance that a blend's glide adds to boiling, as the liquid at the wall loses its lighter part.

    R = (glide/q)·[1 − exp(−q/(ρ_l·r·0.0003 m/s))].

    Parameters
    ----------
    heat_flux : float or array_like
        The heat flux on the outer area, in W/m².
    glide : float or array_like
        The dew point less the bubble point, in K.
    fluid : Saturation
        The refrigerant at its saturation temperature, from `hxdesign.saturation`.

    Returns
    -------
    float or numpy.ndarray
        The resistance, in m²·K/W.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> resistance = hx.correlations.thome_glide_resistance(20e3, 1.0, hx.saturation("R134a", 280.0))
    >>> round(float(resistance) * 20e3, 2)
    0.24
    """
    return -glide / heat_flux * np.expm1(-heat_flux / (fluid.liquid_density * fluid.latent_heat * _MASS_TRANSFER))


@correlation("The method of Silver, and of Bell and Ghaly, second-hand")
def silver_bell_ghaly_resistance(sensible_share: Values, vapour_coefficient: Values) -> Values:
    """Compute the resistance that a blend's glide adds to condensing, as the vapour must be cooled along with it.

    R = Z/h_v, with Z = x·c_pv·glide/r.

    Parameters
    ----------
    sensible_share : float or array_like
        Z, the share of the heat that cools the vapour. Here x is the share of the flow that is still vapour.
    vapour_coefficient : float or array_like
        The coefficient of that vapour alone, in W/(m²·K).

    Returns
    -------
    float or numpy.ndarray
        The resistance, in m²·K/W.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> resistance = hx.correlations.silver_bell_ghaly_resistance(0.01224, 404.6)
    >>> round(float(1 / (1 / 4768 + resistance)))
    4167
    """
    return sensible_share / vapour_coefficient


@correlation("Zukauskas's correlation for a deep staggered bank, second-hand", reynolds=(1, 2e5))
def zukauskas_bank(reynolds: Values, prandtl: Values) -> Values:
    """Compute the Nusselt number of one phase that flows across a bank of tubes.

    Nu = C·Re^m·Pr^0.36, with the largest of 1.04·Re^0.4, 0.71·Re^0.5 and 0.35·Re^0.6, so that it has no step.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number on the outer diameter and the velocity in the gaps.
    prandtl : float or array_like
        The Prandtl number.

    Returns
    -------
    float or numpy.ndarray
        The Nusselt number on the outer diameter.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.zukauskas_bank(1e4, 1.0)))
    88
    """
    slow = np.maximum(1.04 * reynolds**0.4, 0.71 * reynolds**0.5)
    return np.asarray(np.maximum(slow, 0.35 * reynolds**0.6) * prandtl**0.36)
