"""Liquid flowing in a tube or an annulus. Friction factors are Darcy's."""

from __future__ import annotations

import numpy as np

from hxdesign._arrays import Array, Values
from hxdesign.correlations._base import correlation

LAMINAR, TURBULENT = 2300.0, 3000.0


@correlation("Petukhov 1970, as eq. 9 of Ma et al. 2019", reynolds=(3000, 1e6))
def petukhov_friction(reynolds: Values) -> Values:
    """f = 4·(1.58·ln Re − 3.28)^-2.

    >>> round(petukhov_friction(1e4), 4)
    np.float64(0.0315)
    """
    return np.asarray(4 / np.square(1.58 * np.log(reynolds) - 3.28))


@correlation("Kang, Hong and Lee 2007, eq. 2")
def kang_friction(reynolds: Values) -> Values:
    """f = 96/Re^0.76. It belongs to that paper's rig: twice Petukhov's at Re 20,000, under it at 100,000."""
    return 96 * reynolds**-0.76


@correlation("Gnielinski 1976, as eq. 8 of Ma et al. 2019", reynolds=(3000, 5e6), prandtl=(0.5, 2000))
def gnielinski(reynolds: Values, prandtl: Values, friction: Values) -> Values:
    """Nu = (f/8)(Re − 1000)·Pr/[1 + 12.7·(f/8)^(1/2)·(Pr^(2/3) − 1)], and zero under Re 1000."""
    eighth = friction / 8
    layer = 1 + 12.7 * np.sqrt(eighth) * (np.exp(np.log(prandtl) * (2 / 3)) - 1)
    return np.asarray(eighth * np.maximum(reynolds - 1000, 0) * prandtl / layer)


@correlation("Sieder and Tate 1936, with a tube maker's constant", reynolds=(10_000, 1e6))
def sieder_tate(reynolds: Values, prandtl: Values, constant: Values = 0.027) -> Values:
    """Nu = STC·Re^0.8·Pr^(1/3), before the wall's viscosity correction.

    >>> round(sieder_tate(1e5, 1.2), 1)
    np.float64(286.9)
    """
    return np.asarray(constant * np.exp(0.8 * np.log(reynolds) + np.log(prandtl) / 3))


@correlation("Hausen 1943", reynolds=(0, 2300))
def hausen(reynolds: Values, prandtl: Values, diameter_over_length: Values) -> Values:
    """Mean laminar Nu with a thermal entry: 3.66 + 0.0668·Gz/(1 + 0.04·Gz^(2/3)), Gz = Re·Pr·D/L."""
    graetz = reynolds * prandtl * diameter_over_length
    return np.asarray(3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3)))


@correlation("Ravigururajan and Bergles 1996", reynolds=(5000, 250_000), prandtl=(0.66, 37.6), relative_pitch=(0.1, 7))
def ravigururajan_bergles(
    reynolds: Values, prandtl: Values, relative_height: Values, relative_pitch: Values, helix_angle: Values
) -> Values:
    """h of a ribbed bore over that of a smooth one. The angle is in degrees.

    {1 + [2.64 Re^0.036 (e/D)^0.212 (p/D)^-0.21 (α/90)^0.29 Pr^-0.024]^7}^(1/7)

    >>> round(ravigururajan_bergles(25e3, 5, 0.33 / 15.54, 3.14159 / 45, 45), 2)
    np.float64(2.31)
    """
    ribs = np.log(2.64 * relative_height**0.212 * relative_pitch**-0.21 * (helix_angle / 90) ** 0.29)
    term = np.exp(7 * (ribs + 0.036 * np.log(reynolds) - 0.024 * np.log(prandtl)))
    return np.asarray(np.exp(np.log(1 + term) / 7))


@correlation("Webb, Narayanamurthy and Thors 2000", reynolds=(12_000, 80_000))
def webb_friction(reynolds: Values, starts: Values, relative_height: Values, helix_angle: Values) -> Values:
    """Helical ribs: f = 4 × 0.108 Re^-0.283 N^0.221 (e/D)^0.785 α^0.78, with α in degrees."""
    return 0.432 * reynolds**-0.283 * starts**0.221 * relative_height**0.785 * helix_angle**0.78


def across_transition(reynolds: Array, laminar: Array, turbulent: Array, end: Values = TURBULENT) -> Array:
    """Linear in Re between the laminar value at 2300 and the turbulent value at `end`."""
    share = np.clip((reynolds - LAMINAR) / (end - LAMINAR), 0, 1)
    return np.asarray(laminar + share * (turbulent - laminar))


def smooth_friction(reynolds: Array) -> Array:
    turbulent = petukhov_friction.formula(np.maximum(reynolds, TURBULENT))
    return across_transition(reynolds, 64 / np.minimum(reynolds, LAMINAR), turbulent)
