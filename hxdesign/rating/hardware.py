"""The subcooler, the vessel and the tube sheet of the first design of a batch, as a result holds them."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from hxdesign._arrays import Array
from hxdesign.geometry.outline import outline_of, partitions
from hxdesign.rating.batch import Batch
from hxdesign.results.design import EliminatorResult, NozzleResult, Sheet, SubcoolerResult, TrayResult, VesselResult
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.sections import TrayOptions
from hxdesign.vessel.pipes import SAME_BORE, standard_pipes
from hxdesign.vessel.shell_rule import shell_rule
from hxdesign.vessel.vapour import rising_velocity
from hxdesign.vessel.vessels import Vessels

# A pad is drawn this share of the way up the room, and as thick as the rest of it.
_PAD_FLOOR = 0.5


def first(values: Array) -> float | None:
    """The first design's value, or None if it is not finite."""
    return float(values[0]) if np.isfinite(values[0]) else None


def subcooler_of(batch: Batch) -> SubcoolerResult | None:
    solution = batch.solution
    layout = batch.exchangers[0].layout
    if not isinstance(solution, BundleSolution) or not solution.subcooled or not layout:
        return None
    subcooled = solution.subcooled
    duty = float(subcooled.duty[0])
    load = solution.case.load
    return SubcoolerResult(
        tubes=layout.subcooler,
        area_m2=float(solution.area[0]) * layout.subcooler / layout.tube_count,
        duty_W=duty,
        liquid_heat_capacity_J_kgK=duty / (float(subcooled.subcooling[0]) * float(solution.phase_change[0])),
        h_outside_W_m2K=float(subcooled.outside[0]),
        u_W_m2K=float(subcooled.overall[0]),
        ntu=float(subcooled.units[0]),
        effectiveness=float(subcooled.effectiveness[0]),
        most_subcooling_K=float((load.saturation_temperature - load.water_inlet)[0]),
    )


def _pipe_size(bore: float) -> float | None:
    """The nominal size in inches of the standard pipe that has this bore, if there is one."""
    pipes = standard_pipes()
    sizes = pipes["size"][np.abs(pipes["bore"] - bore) < SAME_BORE]
    return float(sizes[0]) if len(sizes) else None


def vessel_of(batch: Batch) -> VesselResult | None:
    vessels = batch.vessels
    exchanger = batch.exchangers[0]
    if vessels is None or exchanger.vessel is None:
        return None
    diameter = float(vessels.diameter[0])
    thickness, is_pipe = vessels.wall
    nozzles = []
    for name, nozzle in vessels.nozzles.items():
        if number := int(nozzle.number[0]):
            bore = float(nozzle.diameter[0])
            nozzles.append(NozzleResult(name, bore, float(nozzle.velocity[0]), number, _pipe_size(bore)))
    price = exchanger.price or exchanger.vessel.steel_price
    assert exchanger.layout
    rule = shell_rule(vessels, exchanger.layout)
    vapour_nozzle = vessels.nozzles["vapour outlet" if exchanger.evaporator else "vapour inlet"]
    vessel = VesselResult(
        shell_inner_diameter_m=diameter,
        least_diameter_m=float(vessels.least_diameter[0]),
        shell_thickness_m=float(thickness[0]),
        shell_pipe_size_in=_pipe_size(diameter) if is_pipe[0] else None,
        design_pressure_Pa=float(vessels.design_pressure[0]),
        tube_sheet_thickness_m=float(vessels.tube_sheet[0]),
        supports=int(vessels.spans[0]) - 1,
        support_span_m=float(vessels.span[0]),
        natural_frequency_Hz=float(vessels.beam.frequency(vessels.span)[0]),
        critical_velocity_m_s=float(vessels.critical_velocity[0]),
        crossflow_velocity_m_s=float(vessels.crossflow_velocity[0]),
        nozzles=tuple(nozzles),
        nozzle_pressure_drop_Pa=float(vessels.nozzle_pressure_drop[0]),
        charge_kg=float(vessels.total_charge[0]),
        charge_parts_kg={name: float(mass[0]) for name, mass in vessels.charge.items()},
        mass_kg=float(vessels.mass[0]),
        steel_mass_kg=float(vessels.steel_mass[0]),
        cost=first(vessels.cost),
        steel_cost=first(vessels.steel_cost),
        currency=price.currency if price else None,
        shell_set_by=rule.name,
        shell_without_rule_m=rule.without,
        vapour_loss_K=float(vessels.vapour_loss[0]),
        vapour_loss_Pa=float((vessels.line_pressure_drop + vessels.eliminator_pressure_drop)[0]),
        vapour_loss_heads=vessels.line_heads,
        vapour_density_kg_m3=float((vapour_nozzle.momentum / vapour_nozzle.velocity**2)[0]),
        souders_brown_m_s=float(vessels.souders_brown[0]) if exchanger.evaporator else None,
        mist_eliminator=_eliminator(vessels) if vessels.has_mesh else None,
        tray=_tray(vessels, exchanger.vessel.tray) if vessels.distributor_width[0] else None,
    )
    return holding(vessel, float(batch.sealed_charge[0])) if exchanger.is_sealed else vessel


def holding(evaporator: VesselResult, charge: float) -> VesselResult:
    """A sealed evaporator with this charge. Its pool has whatever the other parts leave."""
    parts = dict(evaporator.charge_parts_kg)
    parts["pool"] = max(parts["pool"] + charge - evaporator.charge_kg, 0.0)
    return replace(evaporator, charge_kg=sum(parts.values()), charge_parts_kg=parts)


def _eliminator(vessels: Vessels) -> EliminatorResult:
    return EliminatorResult(
        width_m=float(vessels.eliminator_width[0]),
        velocity_m_s=float(vessels.eliminator_velocity[0]),
        most_velocity_m_s=float(rising_velocity(vessels.souders_brown, vessels.case.fluid)[0]),
        pressure_drop_Pa=float(vessels.eliminator_pressure_drop[0]),
    )


def _tray(vessels: Vessels, options: TrayOptions) -> TrayResult:
    tray = vessels.tray
    lines = int(vessels.outline.film_columns[0])
    return TrayResult(
        holes=int(tray.holes[0]),
        lines=lines,
        hole_diameter_m=float(tray.hole_diameter[0]),
        hole_pitch_m=float((vessels.length * lines / tray.holes)[0]),
        width_m=float(vessels.distributor_width[0]),
        head_m=float(tray.head[0]),
        liquid_kg=float(vessels.charge["distributor"][0]),
        feed_kg_ms=float((vessels.feed / (lines * vessels.case.fed_length))[0]),
        turndown=float(tray.turndown(options)[0]),
        fed_share=float(vessels.case.supply.fed_share[0]),
    )


def sheet_of(batch: Batch) -> Sheet | None:
    vessels = batch.vessels
    exchanger = batch.exchangers[0]
    layout = exchanger.layout
    if layout is None:
        return None
    x, y = layout.positions
    tubes = layout.tubes
    outline = outline_of(layout)
    diameter = exchanger.shell_diameter
    centre = 0.0
    level = outline["level"]
    room = None
    if vessels:
        diameter = float(vessels.diameter[0])
        centre = float(vessels.centre[0])
        level = float(vessels.outline.level[0])
        room_width, room_height = vessels.room
        width = float(vessels.distributor_width[0] if exchanger.evaporator else room_width[0])
        floor = outline["top"] - centre
        room = (width, floor, floor + float(room_height[0])) if width else None
    lines = [(_inside(points - [0, centre], diameter / 2), covers) for points, covers in partitions(layout, diameter)]
    return Sheet(
        diameter,
        x,
        y - centre,
        tubes.row + 1,
        tubes.pass_ + 1,
        tubes.subcools,
        partitions=[points for points, covers in lines if not covers],
        subcooler_cover=next((points for points, covers in lines if covers), None),
        level=None if math.isnan(level) else level - centre,
        bare=layout.is_unfed & (y > level) if batch.charged else None,
        room=room,
        pads=_pads(vessels, outline["top"] - centre) if vessels and vessels.has_mesh else (),
        holes=tuple(np.unique(x[np.isin(tubes.column, layout.fed_columns)]).tolist())
        if room and exchanger.evaporator
        else (),
    )


def _pads(vessels: Vessels, floor: float) -> tuple[tuple[float, float, float, float], ...]:
    """A pad lies on each side of a distributor. With none, one pad spans the shell."""
    _, height = vessels.room
    heights = floor + _PAD_FLOOR * float(height[0]), floor + float(height[0])
    inner = float(vessels.distributor_width[0]) / 2
    outer = inner + float(vessels.eliminator_width[0]) / 2
    return ((-outer, -inner, *heights), (inner, outer, *heights)) if inner else ((-outer, outer, *heights),)


def _inside(points: Array, radius: float) -> Array:
    """Cut the level or upright ends of a line back to the shell, in place."""
    x, y = points.T
    is_upright = len(points) == 2 and x[0] == x[1]
    along, across = (y, x) if is_upright else (x, y)
    reach = np.sqrt(np.maximum(radius**2 - across**2, 0))
    along[:] = np.clip(along, -reach, reach)
    return points
