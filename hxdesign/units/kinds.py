"""The kinds of quantity, with the unit that each has inside, in SI reports and in IP reports."""

from typing import NamedTuple


class Kind(NamedTuple):
    base: str
    si: str
    ip: str

    @property
    def report_units(self) -> tuple[str, ...]:
        """The units of SI and of IP reports, or the one that they share."""
        return (self.si,) if self.si == self.ip else (self.si, self.ip)


KINDS = {
    "temperature": Kind("K", "°C", "°F"),
    "temperature difference": Kind("K", "K", "°F"),
    "power": Kind("W", "kW", "MBH"),
    "capacity": Kind("W", "kW", "tons"),
    "electric power": Kind("W", "kW", "kW"),
    "energy": Kind("J", "kWh", "kWh"),
    "length": Kind("m", "m", "ft"),
    "diameter": Kind("m", "mm", "in"),
    "area": Kind("m²", "m²", "ft²"),
    "mass": Kind("kg", "kg", "lb"),
    "mass per length": Kind("kg/m", "kg/m", "lb/ft"),
    "mass flow": Kind("kg/s", "kg/s", "lb/h"),
    "volume flow": Kind("m³/s", "m³/h", "gpm"),
    "gas flow": Kind("m³/s", "m³/s", "cfm"),
    "flow per duty": Kind("m³/J", "L/min/kW", "gpm/ton"),
    "film flow": Kind("kg/(m·s)", "kg/(m·s)", "lb/(ft·h)"),
    "mass flux": Kind("kg/(m²·s)", "kg/(m²·s)", "lb/(ft²·s)"),
    "velocity": Kind("m/s", "m/s", "ft/s"),
    "pressure": Kind("Pa", "kPa", "psia"),
    "pressure difference": Kind("Pa", "kPa", "ft H2O"),
    "refrigerant pressure drop": Kind("Pa", "kPa", "psi"),
    "heat flux": Kind("W/m²", "kW/m²", "Btu/(h·ft²)"),
    "coefficient": Kind("W/m²K", "W/m²K", "Btu/(h·ft²·°F)"),
    "resistance": Kind("m²K/W", "m²K/kW", "h·ft²·°F/Btu"),
    "conductivity": Kind("W/m/K", "W/m/K", "Btu/(h·ft·°F)"),
    "density": Kind("kg/m³", "kg/m³", "lb/ft³"),
    "latent heat": Kind("J/kg", "kJ/kg", "Btu/lb"),
    "heat capacity": Kind("J/kg/K", "kJ/(kg·K)", "Btu/(lb·°F)"),
    "viscosity": Kind("Pa·s", "µPa·s", "cP"),
    "surface tension": Kind("N/m", "mN/m", "dyn/cm"),
    "molar mass": Kind("kg/mol", "g/mol", "g/mol"),
    "angle": Kind("deg", "deg", "deg"),
    "fraction": Kind("", "%", "%"),
    # Money has no unit of ours: its currency is a label.
    "money": Kind("", "", ""),
    "per length": Kind("1/m", "1/m", "1/ft"),
    "per mass": Kind("1/kg", "1/kg", "1/lb"),
    "hours": Kind("", "h", "h"),
    "number": Kind("", "", ""),
}

# These help to word the error for a number that has no unit. Each kind has the least and the most that is usual,
# in SI, and the units that engineers leave unsaid.
USUAL = {
    "temperature": (220, 345, ("degC", "degF", "K")),
    "temperature difference": (0, 100, ("K", "degF")),
    "power": (1e3, 3e7, ("kW", "tons", "MBH", "Btu/h", "W")),
    "capacity": (1e3, 3e7, ("kW", "tons", "MBH", "Btu/h", "W")),
    "length": (0.3, 12, ("m", "ft", "in", "mm")),
    "diameter": (1e-4, 3, ("mm", "in", "m")),
    "mass flow": (0.01, 3e3, ("kg/s", "lb/h")),
    "velocity": (0.1, 5, ("m/s", "ft/s")),
    "pressure": (500, 8e6, ("kPa abs", "kPa g", "bar abs", "barg", "psia", "psig")),
    "pressure difference": (5e3, 4e5, ("kPa", "ft H2O", "psi", "bar")),
    "resistance": (4e-6, 4e-4, ("h*ft2*degF/Btu", "m2K/W", "m2K/kW")),
}
# A ton of refrigeration is this many watts.
TON = 12_000 * 1055.05585262 / 3600


def duty_kind(kind_of_spec: str) -> str:
    """The trade counts cooling in tons, and heat rejected in MBH."""
    return "power" if kind_of_spec == "condenser" else "capacity"


def kw_per_ton(cop: float) -> float:
    return TON / 1000 / cop
