"""A counterflow tube-in-tube exchanger, marched in equal steps of quality.

The refrigerant flow is whatever takes the duty between the inlet and outlet qualities, as an
expansion valve arranges. The saturation temperature is given at the compressor's end, and moves
with the pressure from there. Arrays run from the refrigerant's inlet to its outlet.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hxdesign._arrays import Array, Values, log_mean
from hxdesign._progress import report
from hxdesign.correlations.in_tube import momentum_flux
from hxdesign.solver.case import Case
from hxdesign.solver.march import TOLERANCE
from hxdesign.solver.roots import find_root
from hxdesign.solver.unknowns import Unknown, at_flow, flow_bounds, unknown_of, widest_difference
from hxdesign.tubes.bore import Bore

_MAX_SWEEPS = 80
# The unknown is sought from this ln NTU, at which next to no heat passes.
_LEAST_UNITS = -14.0
# It is sought up to this one, at which the water has reached the refrigerant's temperature.
_MOST_UNITS = np.log(20.0)
# This is the first guess at the resistance of the water's film, in m²K/W.
_FIRST_FILM_RESISTANCE = 2e-4
# This is the first guess at the refrigerant's, in the bore.
_FIRST_BORE_RESISTANCE = 3e-4
# Each sweep finds the flux by this many substitutions.
_FLUX_STEPS = 2


@dataclass(frozen=True)
class Traverse:
    """The state along the tube, from the refrigerant's inlet to its outlet.

    Arrays are by (step, design), but the two temperatures are by (node, design), where a node is the end of a step. The
    last four fields have one value for each design.
    """

    quality: Array
    step_length: Array
    heat_flux: Array
    """The flux is on the outer area."""
    difference: Array
    film_resistance: Array
    on_floor: Array
    saturation: Array
    water: Array
    refrigerant_flow: Array
    mass_flux: Array
    pressure_drop: Array
    length: Array
    """This is infinite where no length can do the duty."""


def solve_coaxial(case: Case) -> tuple[Case, Traverse, Array]:
    """The case with its unknown filled in, its traverse, and whether that gives what was asked."""
    unknown = unknown_of(case)
    load = case.load
    if unknown is Unknown.LENGTH:
        traverse = march(case)
        return case.given(length=traverse.length), traverse, np.isfinite(traverse.length)
    # The other unknowns are sought as ln NTU, to which the length is nearly proportional.
    fill: Callable[[Case, Array], Case] = _at_duty
    guess = np.zeros(len(case))
    low: Values = _LEAST_UNITS
    high: Values = _MOST_UNITS
    if unknown is Unknown.SATURATION:
        fill = _at_saturation
        least = np.minimum(np.abs(load.water_inlet - load.water_outlet) / widest_difference(case), 1 - 1e-8)
        low = np.log(-np.log1p(-least))
    elif unknown is Unknown.FLOW:
        fill = at_flow
        guess, low, high = flow_bounds(case)

    def residual(x: Array, active: Array, rough: Array) -> Array:
        return np.asarray(np.log(march(fill(case.subset(active), x)).length / case.tubes.length[active]))

    x, value, found, _ = find_root(residual, guess, low, high, 10 * TOLERANCE)
    # A tube longer than it can use is pinched: the duty is the most that it can do. No flow is pinched at its bound.
    pinched = (value < 0) & ((unknown is not Unknown.FLOW) | (x < high))
    filled = fill(case, x)
    return filled, march(filled), found | pinched


def _at_duty(case: Case, log_units: Array) -> Case:
    most = case.load.water_flow * case.excess_enthalpy(case.load.water_inlet)
    return case.given(duty=-most * np.expm1(-np.exp(log_units)))


def _at_saturation(case: Case, log_units: Array) -> Case:
    load = case.load
    difference = (load.water_outlet - load.water_inlet) / np.expm1(-np.exp(log_units))
    return case.given(saturation_temperature=load.water_inlet - difference)


def march(case: Case) -> Traverse:
    """March along the tube, and find the length that the duty needs."""
    setup = case.setup
    fluid = case.fluid
    supply = case.supply
    load = case.load
    tubes = case.tubes
    table = setup.refrigerant
    sign = setup.sign
    steps = setup.slices
    report()
    along = np.linspace(0, 1, steps + 1)[:, None]
    nodes = supply.inlet_quality + along * (supply.outlet_quality - supply.inlet_quality)
    quality = (nodes[1:] + nodes[:-1]) / 2
    latent = table.value("latent_heat", load.saturation_temperature)
    flow = load.duty / (latent * np.abs(supply.outlet_quality - supply.inlet_quality) + fluid.latent_heat - latent)
    mass_flux = flow / (tubes.tube_count * np.pi / 4 * tubes.inner_diameter**2)
    entering = setup.liquid.enthalpy(load.water_inlet)
    water = setup.liquid.temperature_at(entering - sign * (1 - along) * load.duty / load.water_flow)
    bulk = (water[1:] + water[:-1]) / 2
    bore = Bore(setup, setup.evaporator, fluid, tubes.inner_diameter, case.outside.wall_conductivity)
    friction = bore.friction(mass_flux, quality)
    acceleration = np.diff(momentum_flux(mass_flux, nodes, fluid), axis=0)
    bore_ratio = tubes.outer_diameter / tubes.inner_diameter
    length_at_unit_flux = load.duty / (steps * tubes.tube_count * np.pi * tubes.outer_diameter)
    saturation = load.saturation_temperature + np.zeros_like(nodes)
    film_resistance = np.full_like(quality, _FIRST_FILM_RESISTANCE)
    bore_resistance = np.full_like(quality, _FIRST_BORE_RESISTANCE)
    step_length = np.ones_like(quality)
    crossed = np.zeros(len(case), bool)
    for sweep in range(_MAX_SWEEPS):
        gaps = sign * (water - saturation)
        crossed |= (gaps <= 0).any(0)
        gaps = np.where(crossed, 1, gaps)
        difference = log_mean(gaps[1:], gaps[:-1])
        previous = step_length
        for _ in range(_FLUX_STEPS if sweep else 3 * _FLUX_STEPS):
            heat_flux = difference / (film_resistance + case.fixed_resistance + bore_resistance)
            coefficient = bore.coefficient(heat_flux * bore_ratio, heat_flux * bore_resistance, mass_flux, quality)
            bore_resistance = bore_ratio / (coefficient * case.outside.outside_factor)
        step_length = length_at_unit_flux / heat_flux
        wall = bulk - sign * heat_flux * film_resistance
        channel_flow = load.water_flow / tubes.tube_count
        film_resistance = 1 / case.channel.coefficient(setup.liquid, channel_flow, bulk, wall, step_length.sum(0))
        lost = np.concatenate((np.zeros_like(nodes[:1]), np.cumsum(friction * step_length + acceleration, axis=0)))
        moving = np.abs(step_length - previous).sum(0) > TOLERANCE / 10 * step_length.sum(0)
        if not (moving & ~crossed).any():
            break
        pressure = fluid.pressure - lost + (lost[-1] if setup.evaporator else 0)
        saturation = table.temperature_at(np.maximum(pressure, 1e-9))
    length = np.where(crossed | moving, np.inf, step_length.sum(0))
    return Traverse(
        quality=quality,
        step_length=step_length,
        heat_flux=heat_flux,
        difference=difference,
        film_resistance=film_resistance,
        on_floor=coefficient <= bore.floor(mass_flux) * (1 + 1e-12),
        saturation=saturation,
        water=water,
        refrigerant_flow=flow,
        mass_flux=mass_flux,
        pressure_drop=lost[-1],
        length=length,
    )
