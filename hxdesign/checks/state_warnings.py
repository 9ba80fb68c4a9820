"""Warnings that come from the solved state."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from hxdesign.checks.finding import Finding
from hxdesign.correlations import falling_film, in_tube, pool_boiling, single_phase
from hxdesign.errors import mark_key
from hxdesign.fluids.refrigerants import WARN_GLIDE
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.solver.bundle import LEAST_RATIO
from hxdesign.solver.glide import adds_glide
from hxdesign.solver.march import CELL_AXES
from hxdesign.tubes import condensing
from hxdesign.tubes.curves import STEEPEST
from hxdesign.tubes.evaporating import has_two_regimes
from hxdesign.tubes.inside import FULLY_TURBULENT
from hxdesign.units.display import mark

# Fins count as flooded where they keep less than this share of their coefficient.
FIN_FLOODING_SHARE = 0.9
# A pool is deep where its boiling point rises by this share of the approach.
DEEP_POOL = 0.5
# A flux over this share of the critical flux earns a warning.
NEAR_CRITICAL_FLUX = 0.5
# So does a pressure over this share of the critical pressure.
NEAR_CRITICAL_PRESSURE = 0.8
# An exchanger is pinched where its approach is under this, in K.
PINCH = 0.01


def state_findings(solution: Solution) -> Iterator[Finding]:
    yield from _water(solution)
    yield from _refrigerant(solution)
    if isinstance(solution, CoaxialSolution):
        yield from _coaxial(solution)
    elif isinstance(solution, BundleSolution) and solution.case.setup.evaporator:
        yield from _liquid_supply(solution)
        yield from _boiling(solution)


def _water(solution: Solution) -> Iterator[Finding]:
    liquid = solution.case.setup.liquid
    reynolds = solution.hydraulics.reynolds
    lowest, highest = np.fmin.reduce(reynolds), np.fmax.reduce(reynolds)
    yield Finding(
        "laminar-water",
        lowest < single_phase.TURBULENT,
        lambda index: (
            f"The water's Re falls to {lowest[index]:.0f}, so its flow is laminar or transitional: its "
            "coefficient is low and uncertain, and ribs earn little or nothing."
        ),
    )
    yield Finding(
        "range-sieder-tate",
        (solution.case.channel.sieder_tate > 0) & (lowest < FULLY_TURBULENT),
        lambda index: (
            f"The water's Re falls to {lowest[index]:.0f}. A Sieder-Tate constant holds over {FULLY_TURBULENT:.0f}, "
            "so the coefficient is blended toward a smooth bore's in laminar flow."
        ),
    )
    low, high = single_phase.webb_friction.ranges["reynolds"]
    furthest = np.where(lowest < low, lowest, highest)
    yield Finding(
        "range-ribs",
        (solution.case.channel.rib_height > 0) & ((lowest < low) | (highest > high)),
        lambda index: (
            f"The water's Re of {furthest[index]:.0f} is outside the "
            f"{low:.0f} to {high:.0f} over which ribbed bores were tested."
        ),
    )
    yield Finding(
        "freezing-wall",
        solution.coldest_surface < liquid.freezing_point,
        lambda index: (
            f"The wall falls to {mark(solution.coldest_surface[index], 'temperature')}, under the freezing point of "
            f"{liquid.name} ({mark(liquid.freezing_point, 'temperature')}): ice can form in the tubes."
        ),
    )
    yield Finding(
        "pinched",
        solution.approach < PINCH,
        "The water leaves at the saturation temperature: part of the area does nothing, and U and LMTD mean little.",
    )


def _refrigerant(solution: Solution) -> Iterator[Finding]:
    setup, fluid = solution.case.setup, solution.case.fluid
    table = setup.refrigerant
    glide = table.glide(fluid.temperature)
    if setup.coaxial:
        cost = "In a tube, the models are for pure fluids, and leave out the resistance that a glide brings."
    elif adds_glide(setup):
        cost = "That adds a resistance to the refrigerant's side, by a rule that no test of ours has checked."
    else:
        cost = "The tube's own curve is taken to hold the resistance that a glide brings."
    yield Finding(
        "glide",
        glide > WARN_GLIDE,
        lambda index: f"{table.name} glides by {mark(round(glide[index], 2), 'temperature difference')}. {cost}",
    )
    yield Finding(
        "near-critical",
        fluid.reduced_pressure > NEAR_CRITICAL_PRESSURE,
        lambda index: (
            f"The pressure is {mark(fluid.reduced_pressure[index], 'fraction')} of critical, beyond any test."
        ),
    )
    if setup.tube.fins and not setup.evaporator and not setup.coaxial:
        share = condensing.open_share(setup.tube.fins, fluid, solution.case.tubes.outer_diameter)

        def flooding(index: int) -> str:
            tension = mark(fluid.surface_tension[index], "surface tension")
            cause = f"At a surface tension of {tension} condensate floods the gaps between the fins"
            if not condensing.counts_flooding(setup):
                return f"{cause}, which this curve leaves out: the tube may do much less."
            return f"{cause}, which is taken to cost {mark(1 - share[index], 'fraction')} of their coefficient at most."

        yield Finding("fin-flooding", share < FIN_FLOODING_SHARE, flooding)


def _coaxial(solution: CoaxialSolution) -> Iterator[Finding]:
    traverse = solution.traverse
    figures = solution.case.setup.tube.in_tube
    tubes = solution.case.tubes
    idle = 1 - traverse.length / tubes.length
    yield Finding(
        "idle-length",
        idle > 1e-3,
        lambda index: (
            f"The refrigerant meets the water's temperature inside the tube: {mark(idle[index], 'fraction')} of "
            "the length does nothing, and its pressure drop is not counted."
        ),
    )
    if solution.case.setup.evaporator and solution.case.setup.flow_boiling == "liu-winterton":
        yield Finding(
            "stratified-flow",
            in_tube.froude_number(traverse.mass_flux, solution.case.fluid, tubes.inner_diameter)
            < in_tube.STRATIFIED_FROUDE,
            "At this low mass flux the flow stratifies, and the coefficient may be well under Liu and Winterton's. "
            f"Check it with {mark_key('model.flow_boiling')}: kandlikar.",
        )
    if figures and figures.annulus_reynolds:
        low, high = figures.annulus_reynolds
        reynolds = solution.hydraulics.reynolds[0]
        yield Finding(
            "range-annulus",
            (reynolds < low) | (reynolds > high),
            lambda index: (
                f"The water's Re of {reynolds[index]:.0f} is outside the {low:.0f} to {high:.0f} at which the "
                "tube's gain in the annulus was measured."
            ),
        )


def _liquid_supply(solution: BundleSolution) -> Iterator[Finding]:

    def dryout(index: int) -> str:
        drying_rows = solution.drying[..., index].any((1, 2))
        first = solution.map.row[drying_rows.argmax(), index] + 1
        share = mark(solution.area_mean(solution.drying)[index], "fraction")
        advice = "More feed would wet it."
        if solution.case.supply.recirculation_ratio[index] <= LEAST_RATIO:
            advice = (
                "With no pump the film gets only what evaporates. A deeper pool, from more charge or more flooded rows "
                f"({mark_key('bundle.flooded_rows')}), or fewer columns ({mark_key('bundle.columns')}) "
                "would thicken it."
            )
        return f"{share} of the area is under the dryout threshold, from row {first} down. {advice}"

    yield Finding("dryout", solution.drying.any(CELL_AXES), dryout)
    yield Finding(
        "dry-tubes",
        solution.dry.any(CELL_AXES),
        lambda index: (
            f"{mark(solution.area_mean(solution.dry)[index], 'fraction')} of the area gets no liquid and moves no heat."
        ),
    )
    yield Finding(
        "pool-starved",
        solution.state.pool_share < 0.999,
        lambda index: (
            f"The liquid left for the pool covers only {mark(solution.state.pool_share[index], 'fraction')} of it."
        ),
    )
    yield Finding("static-head", solution.static_rise > DEEP_POOL * solution.approach, partial(_static_head, solution))
    yield Finding(
        "no-surplus",
        (solution.case.supply.recirculation_ratio < LEAST_RATIO) & ~solution.map.flooded.any(CELL_AXES),
        f"With no flooded rows a film never quite boils away, so the recirculation ratio is taken as {LEAST_RATIO}.",
    )
    limit = falling_film.yung_deflection_velocity.formula(
        solution.case.fluid, solution.map.pitch / solution.case.tubes.outer_diameter
    )
    yield Finding(
        "vapour-velocity",
        solution.vapour_velocity > limit,
        lambda index: (
            f"Vapour leaves the bundle at {mark(solution.vapour_velocity[index], 'velocity')}. Over about "
            f"{mark(limit[index], 'velocity')} it blows falling drops past the tube below, which the model leaves out."
        ),
    )


def _static_head(solution: BundleSolution, index: int) -> str:
    idle = solution.area_mean(solution.idle)[index]
    rise = solution.static_rise[index]
    text = f"The pool's own weight raises its boiling point by up to {mark(rise, 'temperature difference')}"
    if idle:
        text += f", and {mark(idle, 'fraction')} of the area lies too deep to boil"
    return f"{text}. A shallower pool would do more."


def _boiling(solution: BundleSolution) -> Iterator[Finding]:
    fluid = solution.case.fluid
    boiling = solution.case.setup.tube.boiling
    peak = solution.heat_flux.max(CELL_AXES)
    critical = pool_boiling.zuber_critical_flux.formula(fluid)
    yield Finding(
        "critical-flux",
        peak > NEAR_CRITICAL_FLUX * critical,
        lambda index: (
            f"The heat flux reaches {mark(peak[index], 'heat flux')}; "
            f"the critical flux is {mark(critical[index], 'heat flux')}."
        ),
    )
    if solution.map.flooded.any() or not has_two_regimes(solution.case.setup):
        yield Finding(
            "very-low-pressure",
            pool_boiling.jung_exponent(fluid) > STEEPEST,
            "The pressure is far under the range of Jung's correlation, on which this boiling curve rests.",
        )
    if not boiling or not boiling.cavity_radius:
        return
    nucleate, film = solution.branches
    onset = pool_boiling.ubara_onset_superheat.formula(solution.heat_flux, boiling.cavity_radius, fluid)
    doubtful = (solution.map.flooded | (nucleate > film)) & (solution.wall_difference < onset)
    share = solution.share(doubtful)

    def late_onset(index: int) -> str:
        superheat = round(onset[..., index][doubtful[..., index]].mean(), 1)
        return (
            f"{mark(share[index], 'fraction')} of the duty counts on boiling at a wall superheat under the "
            f"{mark(superheat, 'temperature difference')} that starts it. "
            "Boiling that has started can persist, but may not start from cold."
        )

    yield Finding("onset-of-boiling", share > 0.1, late_onset)
