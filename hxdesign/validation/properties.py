"""The papers' property tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from hxdesign.validation.claims import PROPERTY, Check, Source, state

# Jin et al. give 2 % as the uncertainty of their viscosities.
TOLERANCE = 0.02
# Each heading has the attribute of a Saturation that it shows, and its unit in SI.
_COLUMNS = {
    "p, MPa": ("pressure", 1e6),
    "p, kPa": ("pressure", 1e3),
    "p/p_crit": ("reduced_pressure", 1),
    "ρ_l, kg/m³": ("liquid_density", 1),
    "ρ_v, kg/m³": ("vapour_density", 1),
    "k_l, W/m·K": ("liquid_conductivity", 1),
    "c_p, kJ/kg·K": ("liquid_heat_capacity", 1e3),
    "r, kJ/kg": ("latent_heat", 1e3),
    "μ_l, µPa·s": ("liquid_viscosity", 1e-6),
    "σ, mN/m": ("surface_tension", 1e-3),
    "Pr": ("prandtl", 1),
    "M, g/mol": ("molar_mass", 1e-3),
}
# A table's first row has its headings. Each other row starts with a fluid and its temperature in °C.
_TABLES: dict[str, tuple[tuple[Any, ...], ...]] = {
    "Jin table 2": (
        ("p, MPa", "ρ_l, kg/m³", "ρ_v, kg/m³", "k_l, W/m·K", "c_p, kJ/kg·K", "r, kJ/kg", "μ_l, µPa·s", "σ, mN/m", "Pr"),
        ("R134a", 6, 0.3620, 1274.7, 17.717, 0.089367, 1.3581, 192.95, 246.97, 10.592, 3.7532),
        ("R290", 6, 0.5675, 520.36, 12.315, 0.10292, 2.5399, 366.26, 118.09, 9.3692, 2.9141),
        ("R290", 10, 0.6366, 514.73, 13.783, 0.10093, 2.5733, 360.28, 113.35, 8.8664, 2.8899),
        ("R600a", 6, 0.1932, 573.63, 5.1749, 0.096311, 2.3155, 348.58, 185.58, 12.149, 4.4617),
        ("R600a", 10, 0.2206, 568.92, 5.867, 0.094788, 2.3382, 344.63, 177.54, 11.693, 4.3796),
        ("R32", 6, 0.9811, 1034.2, 26.714, 0.14053, 1.7795, 305.66, 140.77, 9.9381, 1.7825),
        ("R1234ze(E)", 6, 0.2686, 1222.4, 14.402, 0.080877, 1.3322, 180.30, 249.95, 11.362, 4.1171),
    ),
    "Ma table 2": (
        ("p, kPa", "ρ_l, kg/m³", "ρ_v, kg/m³", "k_l, W/m·K", "μ_l, µPa·s", "r, kJ/kg"),
        ("R134a", 6, 361.98, 1274.7, 17.717, 0.089367, 246.97, 199.95),
        ("R134a", 45, 1159.9, 1125.1, 57.657, 0.072575, 151.39, 157.58),
        ("R410A", 6, 965.29, 1145.4, 36.347, 0.099645, 150.00, 218.63),
        ("R410A", 10, 1088.4, 1128.4, 41.177, 0.097373, 142.76, 213.24),
        ("R410A", 35, 2144.9, 1005.1, 87.455, 0.083585, 103.03, 172.67),
        ("R410A", 40, 2425.6, 975.33, 101.71, 0.080914, 95.861, 162.55),
        ("R410A", 45, 2733.5, 942.88, 118.66, 0.078276, 88.817, 151.39),
    ),
    "Ubara table 2": (
        (
            "p, MPa",
            "p/p_crit",
            "ρ_l, kg/m³",
            "ρ_v, kg/m³",
            "k_l, W/m·K",
            "c_p, kJ/kg·K",
            "μ_l, µPa·s",
            "r, kJ/kg",
            "σ, mN/m",
            "M, g/mol",
        ),
        ("R1233zd(E)", 20, 0.108, 0.0298, 1275, 6.07, 0.08425, 1.208, 300.7, 193.7, 15.22, 130.5),
        ("R134a", 20, 0.572, 0.141, 1225, 27.78, 0.08328, 1.405, 207.4, 182.3, 8.77, 102.0),
    ),
}


def checks() -> Iterator[Check]:
    for name, (labels, *rows) in _TABLES.items():
        for fluid, celsius, *published in rows:
            ours = state(fluid, celsius)
            for label, value in zip(labels, published, strict=True):
                attribute, unit = _COLUMNS[label]
                reason = "The paper's figure, from REFPROP, differs from CoolProp's."
                if (fluid, attribute) == ("R134a", "latent_heat"):
                    reason = "A misprint for 193.95."
                quantity = f"{fluid} {celsius} °C: {label}"
                yield Source(name)(PROPERTY, quantity, value, getattr(ours, attribute) / unit, TOLERANCE, reason)
