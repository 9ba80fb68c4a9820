"""A counterflow tube-in-tube exchanger, marched in equal steps of quality.

The refrigerant flow is whatever takes the duty between the inlet and outlet qualities, as an
expansion valve arranges. The saturation temperature is given at the compressor's end, and moves
with the pressure from there. Arrays run from the refrigerant's inlet to its outlet.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array, Values, log_mean
from hxdesign.correlations.in_tube import momentum_flux
from hxdesign.solver.case import Case
from hxdesign.solver.march import TOLERANCE
from hxdesign.solver.roots import find_root
from hxdesign.solver.unknowns import Unknown, at_flow, flow_bounds, unknown_of, widest_difference
from hxdesign.tubes.bore import Bore

_MAX_SWEEPS = 80
_MOST_UNITS = np.log(20.0)


@dataclass(frozen=True)
class Profile:
    """Arrays by (step, design), or by (node, design) where noted, then one value per design."""

    quality: Array
    step_length: Array
    heat_flux: Array
    """On the outer area."""
    difference: Array
    film_resistance: Array
    on_floor: Array
    saturation: Array
    """At nodes."""
    water: Array
    """At nodes."""
    refrigerant_flow: Array
    mass_flux: Array
    pressure_drop: Array
    length: Array
    """Infinite where no length can do the duty."""


class Solved(NamedTuple):
    case: Case
    profile: Profile
    reached: Array


def solve_coaxial(case: Case) -> Solved:
    unknown, inputs = unknown_of(case), case.inputs
    if unknown is Unknown.LENGTH:
        profile = march(case)
        return Solved(case.given(length=profile.length), profile, np.isfinite(profile.length))
    # The other unknowns are sought as ln NTU, to which the length is nearly proportional.
    fill: Callable[[Case, Array], Case] = _at_duty
    span: tuple[Array, Values, Values] = (np.zeros(len(case)), -14.0, _MOST_UNITS)
    if unknown is Unknown.SATURATION:
        least = np.minimum(np.abs(inputs.water_inlet - inputs.water_outlet) / widest_difference(case), 1 - 1e-8)
        fill, span = _at_saturation, (span[0], np.log(-np.log1p(-least)), _MOST_UNITS)
    elif unknown is Unknown.FLOW:
        fill, span = at_flow, flow_bounds(case)

    def residual(x: Array, active: Array, rough: Array) -> Array:
        return np.asarray(np.log(march(fill(case.subset(active), x)).length / inputs.length[active]))

    x, value, found = find_root(residual, *span, 10 * TOLERANCE)
    # A tube longer than it can use is pinched: the duty is the most that it can do. No flow is pinched at its bound.
    pinched = (value < 0) & ((unknown is not Unknown.FLOW) | (x < span[2]))
    return Solved(filled := fill(case, x), march(filled), found | pinched)


def _at_duty(case: Case, log_units: Array) -> Case:
    most = case.inputs.water_flow * case.excess_enthalpy(case.inputs.water_inlet)
    return case.given(duty=-most * np.expm1(-np.exp(log_units)))


def _at_saturation(case: Case, log_units: Array) -> Case:
    inputs = case.inputs
    difference = (inputs.water_outlet - inputs.water_inlet) / np.expm1(-np.exp(log_units))
    return case.given(saturation_temperature=inputs.water_inlet - difference)


def march(case: Case) -> Profile:
    """The length that the duty needs."""
    setup, inputs, fluid = case.setup, case.inputs, case.fluid
    table, sign, steps = setup.choices.refrigerant, setup.sign, setup.slices
    along = np.linspace(0, 1, steps + 1)[:, None]
    nodes = inputs.inlet_quality + along * (inputs.outlet_quality - inputs.inlet_quality)
    quality = (nodes[1:] + nodes[:-1]) / 2
    latent = table.value("latent_heat", inputs.saturation_temperature)
    flow = inputs.duty / (latent * np.abs(inputs.outlet_quality - inputs.inlet_quality) + fluid.latent_heat - latent)
    mass_flux = flow / (inputs.tube_count * np.pi / 4 * inputs.inner_diameter**2)
    entering = setup.liquid.enthalpy(inputs.water_inlet)
    water = setup.liquid.temperature_at(entering - sign * (1 - along) * inputs.duty / inputs.water_flow)
    bulk = (water[1:] + water[:-1]) / 2
    bore = Bore(setup.choices, setup.evaporator, fluid, inputs.inner_diameter, inputs.wall_conductivity)
    friction, acceleration = (
        bore.friction(mass_flux, quality),
        np.diff(momentum_flux(mass_flux, nodes, fluid), axis=0),
    )
    bore_ratio = inputs.outer_diameter / inputs.inner_diameter
    length_at_unit_flux = inputs.duty / (steps * inputs.tube_count * np.pi * inputs.outer_diameter)
    saturation = inputs.saturation_temperature + np.zeros_like(nodes)
    film_resistance, bore_resistance = np.full_like(quality, 2e-4), np.full_like(quality, 3e-4)
    step_length, crossed = np.ones_like(quality), np.zeros(len(case), bool)
    for sweep in range(_MAX_SWEEPS):
        gaps = sign * (water - saturation)
        crossed |= (gaps <= 0).any(0)
        gaps = np.where(crossed, 1, gaps)
        difference = log_mean(gaps[1:], gaps[:-1])
        previous = step_length
        for _ in range(2 if sweep else 6):
            heat_flux = difference / (film_resistance + case.fixed_resistance + bore_resistance)
            coefficient = bore.coefficient(heat_flux * bore_ratio, heat_flux * bore_resistance, mass_flux, quality)
            bore_resistance = bore_ratio / (coefficient * inputs.outside_factor)
        step_length = length_at_unit_flux / heat_flux
        wall = bulk - sign * heat_flux * film_resistance
        channel_flow = inputs.water_flow / inputs.tube_count
        film_resistance = 1 / case.channel.coefficient(setup.liquid, channel_flow, bulk, wall, step_length.sum(0))
        lost = np.concatenate((np.zeros_like(nodes[:1]), np.cumsum(friction * step_length + acceleration, axis=0)))
        moving = np.abs(step_length - previous).sum(0) > TOLERANCE / 10 * step_length.sum(0)
        if not (moving & ~crossed).any():
            break
        pressure = fluid.pressure - lost + (lost[-1] if setup.evaporator else 0)
        saturation = table.temperature_at(np.maximum(pressure, 1e-9))
    length = np.where(crossed | moving, np.inf, step_length.sum(0))
    return Profile(
        quality,
        step_length,
        heat_flux,
        difference,
        film_resistance,
        coefficient <= bore.floor(mass_flux) * (1 + 1e-12),
        saturation,
        water,
        flow,
        mass_flux,
        lost[-1],
        length,
    )
