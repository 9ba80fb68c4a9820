"""SYNTHETIC rig readings, from a scalar forward model with known constants. Nothing here was measured.

It shares no code with hxdesign: properties come from CoolProp, and Gnielinski from ht.
`python tests/synthetic.py` rewrites the example data.
"""

import math
from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI
from ht import turbulent_Gnielinski
from scipy.optimize import brentq

OUTER, INNER, LENGTH, COPPER = 0.01905, 0.0165, 1.5, 360
AREA = math.pi * OUTER * LENGTH
BOILING = {"level": 14_000, "exponent": 0.35, "threshold": 420, "dryout": 0.8, "water": 2.2}
CONDENSING = {"level": 15_000, "exponent": -0.22, "water": 1.9}
REFERENCE_FLUX = 30e3
RIG = """\
name: {name}
source: Synthetic data from a forward model
kind: {kind}
refrigerant:
  fluid: R134a
tube:
  outer_diameter: 19.05 mm
  inner_diameter: 16.5 mm
  length: 1.5 m
  material: copper
instruments:
  temperature: 0.01 K
  saturation_temperature: 0.02 K
  flow: 0.3 %
"""


def coefficient(truth, flux, reynolds):
    wet = truth["level"] * (flux / REFERENCE_FLUX) ** truth["exponent"]
    return wet * min(1, 0.91 * (reynolds / truth["threshold"]) ** truth["dryout"]) if reynolds else wet


def water_temperatures(truth, saturation, flux, flow, reynolds):
    """Inlet and outlet that give this mean flux."""
    sign = 1 if reynolds else -1
    outside = 1 / coefficient(truth, flux, reynolds) + OUTER * math.log(OUTER / INNER) / (2 * COPPER)

    def gap(difference):
        bulk, wall = saturation + sign * difference, saturation + sign * flux * outside
        viscosity, conductivity, prandtl = PropsSI(["V", "L", "Prandtl"], "T", bulk, "P", 3e5, "Water")
        water_reynolds = 4 * flow / (math.pi * INNER * viscosity)
        nusselt = turbulent_Gnielinski(water_reynolds, prandtl, (0.79 * math.log(water_reynolds) - 1.64) ** -2)
        inside = nusselt * conductivity / INNER * (viscosity / PropsSI("V", "T", wall, "P", 3e5, "Water")) ** 0.14
        if "sieder_tate" in truth:
            inside *= truth["sieder_tate"] * water_reynolds**0.8 * prandtl ** (1 / 3) / (nusselt * truth["water"])
        return flux * (outside + OUTER / INNER / (truth["water"] * inside)) - difference

    difference = brentq(gap, 0.01, 34, xtol=1e-6)
    change = flux * AREA / (flow * PropsSI("C", "T", saturation + sign * difference, "P", 3e5, "Water"))
    entering = change / -math.expm1(-change / difference)
    return saturation + sign * entering, saturation + sign * (entering - change)


def exact_points(
    kind, fluxes=(8, 15, 30, 55), flows=(0.25, 0.4, 0.6), films=(150, 240, 340, 600, 1000, 1700), kelvin=None, **bore
):
    """Rows of inlet, outlet, flow, saturation temperature, duty and feed, in SI."""
    truth, saturation = (BOILING, 278.15) if kind == "evaporator" else (CONDENSING, 311.15)
    truth, saturation = truth | bore, kelvin or saturation
    viscosity = PropsSI("V", "T", saturation, "Q", 0, "R134a")
    settings = [(flux, flow, None) for flux in fluxes for flow in flows] * 2
    if kind == "evaporator":
        settings = [(flux, flows[len(flows) // 2], film) for flux in fluxes for film in films]
        settings += [(flux, flow, films[-2]) for flux in fluxes[-3:] for flow in flows]
    rows = []
    for flux, flow, reynolds in settings:
        ends = water_temperatures(truth, saturation, 1e3 * flux, flow, reynolds)
        rows.append((*ends, flow, saturation, 1e3 * flux * AREA, (reynolds or 0) * viscosity / 4 * 2 * LENGTH))
    return np.array(rows)


def table(points, seed, noise=1.0):
    """The points as a rig would log them, with the noise that RIG states."""
    random = np.random.default_rng(seed)
    read = points + noise * random.normal(size=points.shape) * [0.01, 0.01, 0, 0.02, 0, 0]
    read *= 1 + noise * random.normal(size=points.shape) * [0, 0, 0.003, 0, 0.005, 0.003]
    fed = points[:, 5].any()
    lines = ["T_in [°C],T_out [°C],flow [kg/s],T_sat [°C],Q_check [kW]" + ",feed [kg/h]" * int(fed)]
    for inlet, outlet, flow, saturation, duty, feed in read:
        line = f"{inlet - 273.15:.4f},{outlet - 273.15:.4f},{flow:.5f},{saturation - 273.15:.3f},{duty / 1e3:.4f}"
        lines.append(line + f",{3600 * feed:.2f}" * int(fed))
    return "\n".join(lines) + "\n"


def example_readings():
    points = exact_points("evaporator")
    points[14, 4] *= 0.88  # one point that was not steady
    return "SYNTHETIC DATA: made by a forward model and not measured\n" + table(points, seed=1)


PANEL = "Cond Entering Water Temp (°F),Cond Leaving Water Temp (°F),Cond Sat Rfgt Temp (°F),Cond Water Flow (gpm)"
CONDUCTANCE, GALLONS = 150e3, 540
DAY = ((700e3, 29.4), (540e3, 24), (360e3, 18.3), (190e3, 18.3), (620e3, 22), (280e3, 27), (450e3, 29), (660e3, 26))


def condenser_point(duty, inlet):
    """Water in and out, and saturation, in °C, of a condenser whose UA is the same at every load."""
    density, capacity = PropsSI(["D", "C"], "T", inlet + 273.15, "P", 3e5, "Water")
    rate = GALLONS * 6.30902e-5 * density * capacity
    return inlet, inlet + duty / rate, inlet - duty / rate / math.expm1(-CONDUCTANCE / rate)


def panel_log(seed=0, steps=DAY, rows=24):
    """As a controller saves it: the machine off, and then each load after a ramp in which saturation lags."""
    random = np.random.default_rng(seed)
    states = [np.full(3, 21.0)] * 6
    for step in steps:
        last, steady = states[-1], np.array(condenser_point(*step))
        states += [last + (steady - last) * share ** np.array([1, 1, 1.3]) for share in (0.25, 0.5, 0.75)]
        states += [steady] * rows
    read = 32 + 1.8 * (np.array(states) + random.normal(0, 0.03, (len(states), 3)))
    lines = [
        f"{row},{a:.2f},{b:.2f},{c:.2f},{GALLONS * (row > 6) * random.normal(1, 0.003):.0f}"
        for row, (a, b, c) in enumerate(read, 1)
    ]
    return "\n".join(
        ["SYNTHETIC DATA: a condenser with a UA of 150 kW/K and some noise", f"Minute,{PANEL}", *lines, ""]
    )


def plant_log(seed=0, rows=40):
    """Hourly readings of a chiller of about 250 kW, in °C, kg/s and kW, at 55 % of Carnot's COP."""
    import pandas as pd

    random = np.random.default_rng(seed)
    capacity = random.uniform(90, 250, rows)
    chilled, tower = random.normal(7, 0.2, rows), random.uniform(20, 30, rows)
    chilled_flow, tower_flow = random.normal((12, 14), 0.1, (rows, 2)).T
    lift = tower + 1.2 * capacity / (4.18 * tower_flow) - chilled + 4
    power = capacity * lift / (0.55 * (chilled + 271.15))
    columns = {
        "chw_in": chilled + capacity / (4.195 * chilled_flow),
        "chw_out": chilled,
        "chw_flow": chilled_flow,
        "cw_in": tower,
        "cw_out": tower + (capacity + power) / (4.18 * tower_flow),
        "cw_flow": tower_flow,
        "power": power,
        "capacity": capacity,
    }
    return pd.DataFrame(columns).round(2)


if __name__ == "__main__":
    folder = Path(__file__).parents[1] / "examples" / "own-tube"
    (folder / "readings.csv").write_text(example_readings(), "utf-8")
    (folder / "rig.yaml").write_text(RIG.format(name="my-tube", kind="evaporator"), "utf-8")
    (folder / "log.csv").write_text(panel_log(), "utf-8")


def hourly_year(path, capacity=250e3):
    """A synthetic year, with its seasons, days and noise, written to `path` and returned in SI by spec key."""
    import pandas as pd

    hour, noise = np.arange(8760), np.random.default_rng(5).normal(0, 1, (3, 8760))
    warmth = -np.cos(2 * np.pi * hour / 8760) - 0.4 * np.cos(2 * np.pi * hour / 24)
    load = np.clip(0.4 + 0.35 * warmth + 0.07 * noise[0], 0, 1)
    load[load < 0.12] = 0
    year = pd.DataFrame(
        {
            "capacity": capacity * load,
            "condenser.water.inlet_temperature": 292 + 8 * warmth + 1.5 * noise[1],
            "evaporator.water.outlet_temperature": 281 - warmth + 0.2 * noise[2],
            "evaporator.water.flow": capacity / 21e3 * np.maximum(load, 0.5),
        }
    )
    units = dict(zip(year, ("W", "K", "K", "kg/s"), strict=True))
    year.rename(columns=lambda key: f"{key} [{units[key]}]").to_csv(path, index_label="hour")
    return year
