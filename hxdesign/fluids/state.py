"""A refrigerant's properties at saturation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from hxdesign._arrays import Array

GRAVITY = 9.80665


@dataclass(frozen=True)
class Saturation:
    """A refrigerant's saturated liquid and vapour, as `saturation` returns them.

    Each array has the shape of the temperature that was given.

    Attributes
    ----------
    temperature : numpy.ndarray
        The saturation temperature, in K.
    pressure : numpy.ndarray
        The absolute saturation pressure, in Pa.
    liquid_density, vapour_density : numpy.ndarray
        The density of each phase, in kg/m³.
    latent_heat : numpy.ndarray
        The enthalpy of evaporation, in J/kg.
    liquid_heat_capacity : numpy.ndarray
        The liquid's heat capacity at constant pressure, in J/(kg·K).
    liquid_viscosity, vapour_viscosity : numpy.ndarray
        The dynamic viscosity of each phase, in Pa·s. The vapour's is NaN where it is not known.
    liquid_conductivity : numpy.ndarray
        The liquid's thermal conductivity, in W/(m·K).
    surface_tension : numpy.ndarray
        The surface tension, in N/m.
    expansion_coefficient : numpy.ndarray
        The liquid's expansion by volume along the saturation line, in 1/K.
    critical_temperature : float
        The critical temperature, in K.
    critical_pressure : float
        The critical pressure, in Pa.
    molar_mass : float
        The molar mass, in kg/mol.
    prandtl : numpy.ndarray
        The liquid's Prandtl number.
    kinematic_viscosity : numpy.ndarray
        The liquid's kinematic viscosity, in m²/s.
    reduced_pressure : numpy.ndarray
        The pressure over the critical pressure.
    film_length : numpy.ndarray
        The length in a film's Nusselt number, (ν²/g)^(1/3), in m.

    Examples
    --------
    >>> import hxdesign as hx
    >>> fluid = hx.saturation("R134a", 279.15)
    >>> print(f"{fluid.liquid_density:.0f} kg/m³, Pr = {fluid.prandtl:.1f}")
    1275 kg/m³, Pr = 3.8
    """

    BATCHED: ClassVar[bool] = True

    temperature: Array
    pressure: Array
    liquid_density: Array
    vapour_density: Array
    latent_heat: Array
    liquid_heat_capacity: Array
    liquid_viscosity: Array
    vapour_viscosity: Array
    liquid_conductivity: Array
    surface_tension: Array
    expansion_coefficient: Array
    critical_temperature: float
    critical_pressure: float
    molar_mass: float

    @property
    def prandtl(self) -> Array:
        """The liquid's Prandtl number."""
        return self.liquid_viscosity * self.liquid_heat_capacity / self.liquid_conductivity

    @property
    def kinematic_viscosity(self) -> Array:
        """The liquid's kinematic viscosity, in m²/s."""
        return self.liquid_viscosity / self.liquid_density

    @property
    def reduced_pressure(self) -> Array:
        """The pressure over the critical pressure."""
        return self.pressure / self.critical_pressure

    @property
    def film_length(self) -> Array:
        """The length in a film's Nusselt number, (ν²/g)^(1/3), in m."""
        return (self.kinematic_viscosity**2 / GRAVITY) ** (1 / 3)
