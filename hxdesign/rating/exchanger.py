"""A spec as the numbers that the solver takes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from hxdesign._arrays import stack
from hxdesign.checks.limits import Bounds
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.geometry.layout import Arrangement, Lattice, Layout, circular, rectangular, tubes_in_shell
from hxdesign.solver.case import Case, Inputs, Setup, TubeMap
from hxdesign.spec.checks import find_problems
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec, located
from hxdesign.spec.sections import MAX_TUBES
from hxdesign.tubes.choices import Choices
from hxdesign.units.display import SI

BUNDLE_SLICES, COAXIAL_SLICES = 8, 20
MAX_CELLS = 500_000


@dataclass(frozen=True)
class Point:
    derived: Derived
    setup: Setup
    inputs: Inputs
    bounds: Bounds
    layout: Layout | None
    feed_was_chosen: bool = False
    """By sizing, which would choose again for a bundle of another length."""

    @property
    def spec(self) -> Spec:
        return self.derived.spec

    @property
    def batch_key(self) -> tuple[object, ...]:
        """Points with equal keys can be solved together."""
        inputs = self.inputs
        given = (inputs.duty, inputs.saturation_temperature, inputs.water_flow, inputs.recirculation_ratio)
        return (self.setup, *map(math.isnan, given))

    @property
    def cells(self) -> int:
        return self.setup.slices * (self.layout.groups[0].size if self.layout else 1)


def require_spec(spec: object) -> None:
    if not isinstance(spec, Spec):
        raise refuse(f"expected a Spec, not {type(spec).__name__}", "pass what hxdesign.load_spec returns")


def checked(spec: Spec) -> Derived:
    require_spec(spec)
    derived = Derived(spec)
    if problems := find_problems(derived):
        raise located(spec, *problems)
    return derived


def rating_point(spec: Spec) -> Point:
    derived = checked(spec)
    problems = [
        Problem("is needed to rate", "give it, or use `size` to choose it", key) for key in missing_geometry(spec)
    ]
    if math.isnan(derived.saturation_temperature) and math.isnan(derived.balance.duty):
        problems.append(
            Problem("or a duty is needed to rate", "give one or both", "refrigerant.saturation_temperature")
        )
    if problems:
        raise located(spec, *problems)
    try:
        layout = None if spec.tube_in_tube else _layout(derived)
    except InputError as error:
        raise located(spec, *error.problems) from None
    tubes = layout.tube_count if layout else spec.tube_in_tube and spec.tube_in_tube.circuits
    point = Point(derived, setup_of(derived), inputs_of(derived, tubes or 1), Bounds.of(derived), layout)
    if point.cells > MAX_CELLS:
        raise located(
            spec, Problem(f"makes {point.cells} cells, over the limit of {MAX_CELLS}", "use fewer", "model.slices")
        )
    return point


def missing_geometry(spec: Spec) -> list[str]:
    bundle = spec.bundle
    if spec.tube_in_tube:
        return [f"tube_in_tube.{key}" for key in ("circuits", "length") if getattr(spec.tube_in_tube, key) is None]
    size: tuple[str, ...] = ("rows", "columns")
    if bundle.shape == "round":
        size = () if bundle.shell_diameter or (bundle.rows and bundle.columns) else ("tube_count",)
    return [f"bundle.{key}" for key in (*size, "passes", "length") if getattr(bundle, key) is None]


def case_of(points: Sequence[Point]) -> Case:
    layouts = [point.layout for point in points if point.layout]
    return Case(points[0].setup, stack([point.inputs for point in points]), TubeMap.of(layouts) if layouts else None)


def arrangement_of(derived: Derived) -> Arrangement:
    bundle, diameter = derived.spec.bundle, derived.outer_diameter
    lattice = Lattice(diameter, diameter * bundle.pitch_ratio, bundle.layout == "triangular")
    flooded = math.inf if bundle.flooded_rows == "all" else bundle.flooded_rows
    return Arrangement(lattice, bundle.water_inlet == "top", flooded, bundle.maldistribution)


def fixed_round_count(derived: Derived, passes: int) -> int:
    """The tubes of a round bundle whose spec gives a count, a shell, or rows and columns."""
    bundle, lattice = derived.spec.bundle, arrangement_of(derived).lattice
    if bundle.tube_count:
        return bundle.tube_count
    # With rows and columns alone, the circle is the one that spans both.
    spanning = max(
        (bundle.rows or 0) * lattice.pitch + (passes - 1) * lattice.lane, (bundle.columns or 0) * lattice.column_spacing
    )
    shell = bundle.shell_diameter or lattice.shell_around(spanning - lattice.pitch / 2)
    if shell**2 * math.pi / 4 > MAX_TUBES * lattice.pitch * lattice.column_spacing:
        raise refuse(f"holds more than the limit of {MAX_TUBES} tubes", "give tube_count", "bundle.shell_diameter")
    count = tubes_in_shell(lattice, shell, passes, bundle.rows, bundle.columns)
    if not count and not bundle.shell_diameter:
        return (bundle.rows or 1) * (bundle.columns or 1)
    if not count:
        raise refuse(f"is too small for {passes} passes of this tube", "give a larger shell", "bundle.shell_diameter")
    return count


def _layout(derived: Derived) -> Layout:
    bundle, arrangement = derived.spec.bundle, arrangement_of(derived)
    passes = bundle.passes or 1
    if bundle.shape == "round":
        layout = circular(arrangement, fixed_round_count(derived, passes), passes, bundle.rows, bundle.columns)
    else:
        layout = rectangular(arrangement, bundle.rows, bundle.columns, passes)
    if bundle.shell_diameter and layout.size[2] > bundle.shell_diameter + 1e-9:
        message = f"{layout.tube_count} tubes do not fit a shell of {SI.brief(bundle.shell_diameter, 'diameter')}"
        fix = f"give a shell of {math.ceil(layout.size[2] * 1000)} mm, or fewer tubes"
        raise refuse(message, fix, "bundle.shell_diameter")
    return layout


@lru_cache(maxsize=256)
def _setup(evaporator: bool, coaxial: bool, liquid: Any, slices: int, *choices: Any) -> Setup:
    return Setup(evaporator, coaxial, Choices(*choices), liquid, slices)


def setup_of(derived: Derived) -> Setup:
    spec, model = derived.spec, derived.spec.model
    coaxial = spec.tube_in_tube is not None
    return _setup(
        *(derived.evaporator, coaxial, derived.liquid, model.slices or (COAXIAL_SLICES if coaxial else BUNDLE_SLICES)),
        *(derived.tube, derived.refrigerant, spec.tube.surface, spec.tube.activated, model.dryout),
        *(model.film_evaporation, model.pool_boiling, model.condensation, model.flow_boiling, model.flow_condensation),
    )


def inputs_of(derived: Derived, tube_count: float) -> Inputs:
    spec, inside, balance = derived.spec, derived.inside, derived.balance
    heat_transfer = inside.heat_transfer_factor or 1.0
    ribs, friction = inside.rib_height or 0.0, inside.friction_factor or heat_transfer
    if spec.tube_in_tube and derived.tube.in_tube:
        ribs, heat_transfer = 0.0, derived.tube.in_tube.annulus_factor
        friction = heat_transfer
    return Inputs(
        duty=balance.duty,
        saturation_temperature=derived.saturation_temperature,
        water_inlet=spec.water.inlet_temperature,
        water_outlet=balance.outlet,
        water_flow=balance.flow,
        length=derived.length or math.nan,
        tube_count=tube_count,
        feed=derived.feed,
        recirculation_ratio=spec.refrigerant.recirculation_ratio or math.nan,
        wetting_margin=spec.limits.wetting_margin,
        inlet_quality=derived.qualities[0],
        outlet_quality=derived.qualities[1],
        superheat=spec.refrigerant.superheat,
        fouling=derived.fouling,
        refrigerant_fouling=spec.refrigerant.fouling,
        oil=spec.refrigerant.oil or 0.0,
        outer_diameter=derived.outer_diameter,
        inner_diameter=derived.inner_diameter,
        annulus_diameter=derived.annulus_diameter,
        wall_conductivity=derived.conductivity,
        wall_resistance=derived.wall_resistance,
        rib_height=ribs,
        starts=inside.starts or 1,
        helix_angle=inside.helix_angle or 45,
        heat_transfer_factor=heat_transfer,
        friction_factor=friction,
        rig_friction=spec.model.water_friction == "kang",
        water_side_factor=spec.model.water_side_factor,
        outside_factor=spec.tube.outside_factor,
        threshold_reynolds=spec.model.threshold_reynolds or math.nan,
        threshold_factor=spec.model.threshold_factor,
        row_exponent=math.nan if spec.model.row_exponent is None else spec.model.row_exponent,
    )
