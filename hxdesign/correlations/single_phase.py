"""Liquid flowing in a tube or an annulus. Friction factors are Darcy's."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation

# Flow is laminar up to this Re.
LAMINAR = 2300.0
# The turbulent correlations hold from this Re.
TURBULENT = 3000.0


@correlation("Petukhov 1970, as eq. 9 of Ma et al. 2019", reynolds=(3000, 1e6))
def petukhov_friction(reynolds: Values) -> Values:
    """Compute the friction factor of turbulent flow in a smooth tube.

    f = 4·(1.58·ln Re − 3.28)^-2.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.

    Returns
    -------
    float or numpy.ndarray
        Darcy's friction factor.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.petukhov_friction(1e4)), 4)
    0.0315
    """
    return np.asarray(4 / np.square(1.58 * np.log(reynolds) - 3.28))


@correlation("Kang, Hong and Lee 2007, eq. 2")
def kang_friction(reynolds: Values) -> Values:
    """Compute the friction factor of the water in Kang's test rig.

    f = 96/Re^0.76. It belongs to that rig: it is twice Petukhov's at Re 20,000, and under it at 100,000.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.

    Returns
    -------
    float or numpy.ndarray
        Darcy's friction factor.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.kang_friction(2e4)), 4)
    0.0517
    """
    return 96 * reynolds**-0.76


@correlation("Gnielinski 1976, as eq. 8 of Ma et al. 2019", reynolds=(3000, 5e6), prandtl=(0.5, 2000))
def gnielinski(reynolds: Values, prandtl: Values, friction: Values) -> Values:
    """Compute the Nusselt number of turbulent or transitional flow in a smooth tube.

    Nu = (f/8)(Re − 1000)·Pr/[1 + 12.7·(f/8)^(1/2)·(Pr^(2/3) − 1)], and zero under Re 1000.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.
    prandtl : float or array_like
        The liquid's Prandtl number.
    friction : float or array_like
        Darcy's friction factor, such as `petukhov_friction` gives.

    Returns
    -------
    float or numpy.ndarray
        The Nusselt number.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.gnielinski(25e3, 9, 0.0247)), 1)
    199.2
    """
    eighth = friction / 8
    layer = 1 + 12.7 * np.sqrt(eighth) * (np.exp(np.log(prandtl) * (2 / 3)) - 1)
    return np.asarray(eighth * np.maximum(reynolds - 1000, 0) * prandtl / layer)


@correlation("Sieder and Tate 1936, with a tube maker's constant", reynolds=(10_000, 1e6))
def sieder_tate(reynolds: Values, prandtl: Values, constant: Values = 0.027) -> Values:
    """Compute the Nusselt number of turbulent flow in a tube, from its maker's constant.

    Nu = STC·Re^0.8·Pr^(1/3). The correction for the viscosity at the wall, (μ/μ_wall)^0.14, is left to the caller.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.
    prandtl : float or array_like
        The liquid's Prandtl number.
    constant : float or array_like, optional
        The Sieder-Tate constant, STC. The default is a smooth bore's 0.027.

    Returns
    -------
    float or numpy.ndarray
        The Nusselt number.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.sieder_tate(1e5, 1.2)), 1)
    286.9
    """
    return np.asarray(constant * np.exp(0.8 * np.log(reynolds) + np.log(prandtl) / 3))


@correlation("Hausen 1943", reynolds=(0, 2300))
def hausen(reynolds: Values, prandtl: Values, diameter_over_length: Values) -> Values:
    """Compute the mean Nusselt number of laminar flow in a tube, with its thermal entry.

    Nu = 3.66 + 0.0668·Gz/(1 + 0.04·Gz^(2/3)), where Gz = Re·Pr·D/L.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.
    prandtl : float or array_like
        The liquid's Prandtl number.
    diameter_over_length : float or array_like
        The bore over the heated length, D/L.

    Returns
    -------
    float or numpy.ndarray
        The Nusselt number, as a mean over the length.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.hausen(1500, 9, 0.005)), 2)
    6.37
    """
    graetz = reynolds * prandtl * diameter_over_length
    return np.asarray(3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3)))


@correlation("Ravigururajan and Bergles 1996", reynolds=(5000, 250_000), prandtl=(0.66, 37.6), relative_pitch=(0.1, 7))
def ravigururajan_bergles(
    reynolds: Values, prandtl: Values, relative_height: Values, relative_pitch: Values, helix_angle: Values
) -> Values:
    """Compute how much helical ribs raise the coefficient of a bore.

    h/h_smooth = {1 + [2.64 Re^0.036 (e/D)^0.212 (p/D)^-0.21 (α/90)^0.29 Pr^-0.024]^7}^(1/7).

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.
    prandtl : float or array_like
        The liquid's Prandtl number.
    relative_height : float or array_like
        The ribs' height over the bore, e/D.
    relative_pitch : float or array_like
        The ribs' axial pitch over the bore, p/D.
    helix_angle : float or array_like
        The angle between the ribs and the tube's axis, α, in degrees.

    Returns
    -------
    float or numpy.ndarray
        The coefficient of the ribbed bore over that of a smooth one.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.ravigururajan_bergles(25e3, 5, 0.33 / 15.54, 3.14159 / 45, 45)), 2)
    2.31
    """
    ribs = np.log(2.64 * relative_height**0.212 * relative_pitch**-0.21 * (helix_angle / 90) ** 0.29)
    term = np.exp(7 * (ribs + 0.036 * np.log(reynolds) - 0.024 * np.log(prandtl)))
    return np.asarray(np.exp(np.log(1 + term) / 7))


@correlation("Webb, Narayanamurthy and Thors 2000", reynolds=(12_000, 80_000))
def webb_friction(reynolds: Values, starts: Values, relative_height: Values, helix_angle: Values) -> Values:
    """Compute the friction factor of a bore that has helical ribs.

    f = 4 × 0.108 Re^-0.283 N^0.221 (e/D)^0.785 α^0.78.

    Parameters
    ----------
    reynolds : float or array_like
        The Reynolds number, on the bore or the hydraulic diameter.
    starts : float or array_like
        The number of ribs round the bore, N.
    relative_height : float or array_like
        The ribs' height over the bore, e/D.
    helix_angle : float or array_like
        The angle between the ribs and the tube's axis, α, in degrees.

    Returns
    -------
    float or numpy.ndarray
        Darcy's friction factor.

    Raises
    ------
    InputError
        If a number is not finite and positive.

    Examples
    --------
    >>> import hxdesign as hx
    >>> round(float(hx.correlations.webb_friction(25e3, 45, 0.33 / 15.54, 45)), 4)
    0.054
    """
    return 0.432 * reynolds**-0.283 * starts**0.221 * relative_height**0.785 * helix_angle**0.78


def across_transition(reynolds: Array, laminar: Array, turbulent: Array, end: Values = TURBULENT) -> Array:
    """Blend linearly in Re, from the laminar value at 2300 to the turbulent value at `end`."""
    share = np.clip((reynolds - LAMINAR) / (end - LAMINAR), 0, 1)
    return np.asarray(laminar + share * (turbulent - laminar))


def smooth_friction(reynolds: Array) -> Array:
    turbulent = petukhov_friction.formula(np.maximum(reynolds, TURBULENT))
    return across_transition(reynolds, 64 / np.minimum(reynolds, LAMINAR), turbulent)
