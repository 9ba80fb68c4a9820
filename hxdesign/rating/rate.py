"""Rating one exchanger."""

from __future__ import annotations

import math
import platform
from collections.abc import Iterator
from typing import Any

import numpy as np

from hxdesign._arrays import log_mean
from hxdesign._cache import version_of
from hxdesign._version import __version__
from hxdesign.checks.limits import SLACK
from hxdesign.rating import columns
from hxdesign.rating.batch import Batch
from hxdesign.rating.exchanger import Exchanger
from hxdesign.rating.hardware import first, sheet_of, subcooler_of, vessel_of
from hxdesign.rating.rows import drawing, row_results
from hxdesign.rating.trust import carried, trust_of
from hxdesign.results import design as results
from hxdesign.results.design import Result
from hxdesign.results.record import Notice
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.solver.unknowns import Unknown
from hxdesign.spec.model import Spec

_SOLVED_FOR = {Unknown.DUTY: "duty", Unknown.FLOW: "water_flow", Unknown.SATURATION: "saturation_temperature"}
Figures = dict[str, Any]


def rate(spec: Spec) -> Result:
    return result_of(Batch([Exchanger(spec)]))


def result_of(batch: Batch, like: Result | None = None) -> Result:
    """Make the result of a batch of one design.

    To save solving for its ranges, it may take them from `like`, the result of the same exchanger at a similar duty.
    """
    exchanger = batch.exchangers[0]
    if failure := batch.failures[0]:
        raise failure
    figures: Figures = {}
    for name, values in columns.columns_of(batch).items():
        value = values[0].item()
        figures[name] = None if isinstance(value, float) and math.isnan(value) else value
    headline = ("duty_W", "saturation_temperature_K", "approach_K", "overdesign", "u_W_m2K", "lmtd_K", "evidence")
    return Result(
        name=exchanger.spec.name,
        kind=exchanger.spec.kind,
        solved_for="overdesign" if batch.has_target else _SOLVED_FOR[batch.unknown],
        **{name: figures[name] for name in headline},
        required=_required(batch, figures),
        trust=carried(like, batch) if like else trust_of(batch),
        tube=_tube(exchanger),
        geometry=_geometry(exchanger, figures),
        water=_water(batch, figures),
        refrigerant=_refrigerant(batch, figures),
        resistances=results.Resistances(*(float(part[0]) for part in batch.solution.resistances().values())),
        limits=tuple(_limits(batch)),
        sizing=None,
        uncertainty=None,
        rows=row_results(batch.solution, exchanger.layout),
        warnings=tuple(Notice._of(*worded) for worded in batch.warnings(0)),
        spec=exchanger.spec,
        versions=versions(),
        _drawing=drawing(batch.solution, sheet_of(batch)),
        subcooler=subcooler_of(batch),
        vessel=vessel_of(batch),
    )


def versions() -> dict[str, str]:
    return {
        "hxdesign": __version__,
        "CoolProp": version_of("CoolProp"),
        "numpy": np.__version__,
        "python": platform.python_version(),
    }


def _required(batch: Batch, figures: Figures) -> results.Required | None:
    if not batch.has_target:
        return None
    load = batch.asked.load
    water = np.array([load.water_inlet[0], load.water_outlet[0]])
    refrigerant = np.full(2, load.saturation_temperature)
    if isinstance(batch.solution, CoaxialSolution):
        # In counterflow, the water enters at the refrigerant's outlet.
        refrigerant = batch.solution.traverse.saturation[[-1, 0], 0]
    entering, leaving = np.maximum(batch.asked.setup.sign * (water - refrigerant), 1e-9)
    duty = float(load.duty[0])
    lmtd = float(log_mean(entering, leaving))
    return results.Required(
        duty, float(load.water_outlet[0]), lmtd, duty / (figures["area_m2"] * lmtd), figures["required_area_m2"]
    )


def _tube(exchanger: Exchanger) -> results.TubeResult:
    inside = exchanger.inside.label if exchanger.layout else "refrigerant"
    dimensions = exchanger.outer_diameter, exchanger.inner_diameter
    return results.TubeResult(
        exchanger.tube.name,
        *dimensions,
        exchanger.material,
        exchanger.conductivity,
        inside,
        exchanger.spec.tube.outside_factor,
    )


def _geometry(exchanger: Exchanger, figures: Figures) -> results.Geometry:
    layout = exchanger.layout
    bundle = exchanger.spec.bundle
    price = exchanger.price
    film_columns = None
    pass_layout = None
    if layout:
        pass_layout = "even" if layout.arrangement.even else "rows"
        if layout.shell and layout.flooded_rows < layout.rows:
            film_columns = len(layout.fed_columns)
    return results.Geometry(
        shape=bundle.shape if layout else "tube-in-tube",
        **{name: int(figures[name]) for name in ("tube_count", "rows", "columns", "passes")},
        **{name: figures[name] for name in ("length_m", "area_m2", "shell_diameter_m", "metal_mass_kg", "cost")},
        width_m=layout.size.width if layout else None,
        height_m=layout.size.height if layout else None,
        layout=bundle.layout if layout else None,
        pitch_m=layout.lattice.pitch if layout else None,
        flooded_rows=layout.flooded_rows if layout else 0,
        film_columns=film_columns,
        plugged_tubes=bundle.plugged_tubes,
        subcooler_tubes=layout.subcooler if layout else 0,
        pass_layout=pass_layout,
        currency=price.currency if price else None,
    )


def _water(batch: Batch, figures: Figures) -> results.WaterResult:
    solution = batch.solution
    liquid = batch.asked.setup.liquid
    boxes = solution.box_temperatures[:, 0].tolist()
    passes = []
    for index, tubes in enumerate(solution.pass_tubes[:, 0]):
        hydraulics = [float(part[index, 0]) for part in solution.hydraulics]
        passes.append(results.PassResult(round(tubes), boxes[index], boxes[index + 1], *hydraulics))
    inlet = boxes[0]
    outlet = boxes[-1]
    if abs(outlet - inlet) > 1e-6:
        capacity = (liquid.enthalpy(outlet) - liquid.enthalpy(inlet)) / (outlet - inlet)
    else:
        capacity = liquid.heat_capacity(inlet)
    return results.WaterResult(
        fluid=liquid.name,
        volume_flow_m3_s=figures["flow_kg_s"] / float(liquid.density(inlet)),
        inlet_temperature_K=inlet,
        heat_capacity_J_kgK=float(capacity),
        fouling_m2K_W=batch.exchangers[0].fouling,
        passes=tuple(passes),
        **{name: figures[name] for name in ("flow_kg_s", "outlet_temperature_K", "velocity_m_s", "pressure_drop_Pa")},
    )


def _refrigerant(batch: Batch, figures: Figures) -> results.RefrigerantResult:
    solution = batch.solution
    exchanger = batch.exchangers[0]
    evaporator = exchanger.setup.evaporator
    feed = figures["feed_kg_s"]
    changed = figures["phase_change_kg_s"]
    held = {name: float(values[0]) for name, values in batch.held_among_tubes.items()}
    own: Figures = dict.fromkeys(("vapour_velocity_m_s", "mass_flux_kg_m2s", "pressure_drop_Pa", "recirculation_ratio"))
    inlet = outlet = figures["saturation_temperature_K"]
    static_rise = None
    if isinstance(solution, CoaxialSolution):
        traverse = solution.traverse
        total = float(traverse.refrigerant_flow[0])
        inlet, *_, outlet = traverse.saturation[:, 0].tolist()
        _, outlet_quality = exchanger.qualities
        leaving = total * (1 - outlet_quality)
        own |= {"mass_flux_kg_m2s": first(traverse.mass_flux), "pressure_drop_Pa": first(traverse.pressure_drop)}
    else:
        assert isinstance(solution, BundleSolution)
        total = changed / (1 - exchanger.spec.refrigerant.inlet_quality)
        leaving = float(solution.liquid_leaving[0])
        if evaporator:
            own |= {"vapour_velocity_m_s": first(solution.vapour_velocity), "recirculation_ratio": feed / changed}
        if solution.map.flooded.any():
            static_rise = float(solution.static_rise[0])
    return results.RefrigerantResult(
        fluid=exchanger.refrigerant.name,
        saturation_pressure_Pa=float(solution.case.fluid.pressure[0]),
        heat_per_kg_J_kg=figures["duty_W"] / changed,
        liquid_out_kg_s=leaving,
        total_flow_kg_s=total,
        inlet_temperature_K=inlet,
        outlet_temperature_K=outlet - (figures["subcooling_K"] or 0),
        subcooling_K=figures["subcooling_K"],
        charge=results.Charge(
            held["film"],
            held["pool"],
            held["vapour"],
            figures["charge_kg"],
            held.get("flooded") if evaporator else None,
        ),
        fouling_m2K_W=exchanger.spec.refrigerant.fouling,
        oil=exchanger.spec.refrigerant.oil,
        static_rise_K=static_rise,
        property_sources=exchanger.refrigerant.sources | {"water": exchanger.setup.liquid.source},
        **own,
        **{name: figures[name] for name in ("feed_kg_s", "phase_change_kg_s", "wetting_margin", "dryout_fraction")},
        **{name: figures[name] for name in ("pool_level_m", "pool_rows", "bare_tubes")},
    )


def _limits(batch: Batch) -> Iterator[results.LimitResult]:
    for name, values in batch.measures.items():
        value, limit = float(values[0]), float(getattr(batch.bounds, name)[0])
        if math.isfinite(value) and math.isfinite(limit):
            yield results.LimitResult(name, value, limit, bool(batch.usage[name][0] <= 1 + SLACK))
