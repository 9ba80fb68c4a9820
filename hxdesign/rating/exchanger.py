"""A spec with its whole geometry: checked, laid out, and as the numbers that the solver takes."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hxdesign._arrays import Values, stacked, take
from hxdesign.checks.limits import Bounds
from hxdesign.errors import InputError, Problem, refuse
from hxdesign.geometry.lattice import lattice_of
from hxdesign.geometry.layout import Arrangement, Layout, rectangular
from hxdesign.geometry.packing import circular, segment, tubes_in_shell
from hxdesign.geometry.tube_map import TubeMap
from hxdesign.solver.case import Case
from hxdesign.spec.checks import find_problems
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.conditions import Conditions, or_nan
from hxdesign.spec.derived import Derived
from hxdesign.spec.model import Spec, located
from hxdesign.spec.sections import MAX_TUBES, Bundle
from hxdesign.tubes.inside import Inside
from hxdesign.tubes.setup import Setup
from hxdesign.units.display import brief

BUNDLE_SLICES = 8
COAXIAL_SLICES = 20
MAX_CELLS = 500_000
_TIGHTER = "if it is built tighter, set bundle.pass_lane, bundle.shell_clearance or bundle.pitch"


class Exchanger(Derived):
    """A vessel that is checked and laid out, at the spec's own point or at the many of `varied`.

    A faulty spec raises InputError. Among many points, the faulty ones are only marked as `suspects`.
    """

    def __init__(
        self,
        spec: Spec,
        varied: Conditions | None = None,
        *,
        bounds: Bounds | None = None,
        feed_was_chosen: bool = False,
    ) -> None:
        require_spec(spec)
        super().__init__(spec, varied)
        if problems := find_problems(self) or self._missing():
            raise located(spec, *problems)
        try:
            self.layout = None if spec.tube_in_tube else _layout(self)
        except InputError as error:
            raise located(spec, *error.problems) from None
        if self.layout:
            self.tube_count = self.layout.tube_count or 1
        elif spec.tube_in_tube and spec.tube_in_tube.circuits:
            self.tube_count = spec.tube_in_tube.circuits
        else:
            self.tube_count = 1
        self._check_shell()
        self.setup = setup_of(self)
        self.numbers = numbers_of(self, self.tube_count)
        self.bounds = bounds or Bounds.of(self)
        self.feed_was_chosen = feed_was_chosen
        """Whether sizing chose the feed, and so would choose another for a bundle of another length."""
        self.cells = self.setup.slices * (self.layout.lines.tubes.size if self.layout else 1)
        if self.cells > MAX_CELLS:
            message = f"makes {self.cells} cells, over the limit of {MAX_CELLS}"
            raise located(spec, Problem(message, "use fewer", "model.slices"))

    def _check_shell(self) -> None:
        """If the tubes do not fit the shell that the spec records as built, refuse that shell or forget it."""
        built = self.vessel.built if self.vessel else None
        if not (self.vessel and built and self.layout and self.layout.size.shell > built.shell + 1e-6):
            return
        if built.chosen_for:
            fix = "remove this section, and a shell is chosen for the bundle as it now is"
            raise located(self.spec, Problem("has a shell that these tubes do not fit", fix, "vessel.built"))
        # This shell has no record of its bundle, but it was plainly chosen for another.
        self.vessel = self.vessel.model_copy(update={"built": None})

    def _missing(self) -> list[Problem]:
        fix = "give its value, or use `size` to choose it"
        problems = [Problem("is needed to rate", fix, key) for key in missing_geometry(self.spec)]
        if not self.has_saturation and not self.has_duty:
            problems.append(Problem("or a duty is needed to rate", "give one or both", self.saturation_key))
        return problems

    @property
    def shell_diameter(self) -> float:
        """The shell that the spec gives or that the tubes need, or the outer tube of a tube in tube."""
        if self.layout is None:
            return self.annulus_diameter
        return self.spec.bundle.shell_diameter or self.layout.size.shell

    @property
    def batch_key(self) -> tuple[object, ...]:
        """Exchangers with equal keys can be solved together."""
        has_flow = bool(self.spec.water.flow or self.spec.duty)
        refrigerant = self.spec.refrigerant
        form = self.has_duty, self.has_saturation, has_flow, not refrigerant.recirculation_ratio, not refrigerant.charge
        if not self.vessel:
            return self.setup, form
        tube = self.inner_diameter, self.material, self.weight, self.price
        vessel = self.vessel, self.spec.limits.max_vapour_loss
        return self.setup, form, vessel, tube, self.layout and self.layout.lattice, self.spec.bundle.shell_diameter


def require_spec(spec: object) -> None:
    if isinstance(spec, ChillerSpec):
        fix = (
            "use a spec of one vessel. From Python, a chiller's result has each as .evaporator.spec and .condenser.spec"
        )
        raise located(spec, Problem("this study takes one vessel, not a whole chiller", fix, "kind"))
    if not isinstance(spec, Spec):
        raise refuse(f"expected a Spec, not {type(spec).__name__}", "pass what hxdesign.load_spec returns")


def checked(spec: Spec) -> Derived:
    require_spec(spec)
    derived = Derived(spec)
    if problems := find_problems(derived):
        raise located(spec, *problems)
    return derived


def missing_geometry(spec: Spec) -> list[str]:
    """The geometry keys that the spec must still give before it can be rated."""
    bundle = spec.bundle
    if spec.tube_in_tube:
        return [f"tube_in_tube.{key}" for key in ("circuits", "length") if getattr(spec.tube_in_tube, key) is None]
    size: tuple[str, ...] = ("rows", "columns")
    if bundle.shape == "round":
        size = () if bundle.shell_diameter or (bundle.rows and bundle.columns) else ("tube_count",)
    elif bundle.shape == "segment":
        size = ("tube_count", "shell_diameter")
    keys = [*size, "passes", "length", "flooded_rows"]
    if spec.refrigerant.subcooling:
        keys.append("subcooler_tubes")
    return [f"bundle.{key}" for key in keys if getattr(bundle, key) in (None, "auto")]


def case_of(exchangers: Sequence[Exchanger]) -> Case:
    counts = [each.count for each in exchangers]
    layouts = [each.layout for each in exchangers if each.layout]
    tube_map = take(TubeMap.of(layouts), np.repeat(np.arange(len(counts)), counts)) if layouts else None
    return Case.of(exchangers[0].setup, stacked([each.numbers for each in exchangers], counts), tube_map)


def arrangement_of(derived: Derived) -> Arrangement:
    bundle = derived.spec.bundle
    flooded_rows: float
    if bundle.flooded_rows == "all":
        flooded_rows = math.inf
    elif bundle.flooded_rows == "auto":
        flooded_rows = 0
    else:
        flooded_rows = bundle.flooded_rows
    return Arrangement(
        lattice_of(derived),
        even=bundle.pass_layout == "even" if bundle.pass_layout else bundle.shape != "rectangular",
        from_top=bundle.water_inlet == "top",
        flooded_rows=flooded_rows,
        maldistribution=bundle.maldistribution,
        matched=bundle.distributor == "matched",
        plugged=bundle.plugged_tubes,
    )


def fixed_round_count(bundle: Bundle, arrangement: Arrangement, passes: int) -> int:
    """The tubes of a round bundle whose spec gives a count, a shell, or rows and columns."""
    lattice = arrangement.lattice
    if bundle.tube_count:
        return bundle.tube_count
    # With rows and columns alone, the circle is the one that spans both.
    spanning = max(
        (bundle.rows or 0) * lattice.pitch + (passes - 1) * lattice.lane, (bundle.columns or 0) * lattice.column_spacing
    )
    shell = bundle.shell_diameter or lattice.shell_around(spanning - lattice.pitch / 2)
    if shell**2 * math.pi / 4 > MAX_TUBES * lattice.section:
        raise refuse(f"holds more than the limit of {MAX_TUBES} tubes", "give tube_count", "bundle.shell_diameter")
    count = tubes_in_shell(arrangement, shell, passes, bundle.rows, bundle.columns, bundle.subcooler_tubes or 0)
    if not count and not bundle.shell_diameter:
        return (bundle.rows or 1) * (bundle.columns or 1)
    if not count:
        fix = f"give a larger shell; or {_TIGHTER}"
        raise refuse(f"is too small for {passes} passes of this tube", fix, "bundle.shell_diameter")
    return count


def _layout(derived: Derived) -> Layout:
    bundle = derived.spec.bundle
    arrangement = arrangement_of(derived)
    try:
        return _laid_out(bundle, arrangement)
    except InputError:
        if not arrangement.even:
            raise
        # A vertical partition may fit a shell that bands do not. So may whole rows, unless the spec rules them out.
        others = [replace(arrangement, upright=True)]
        if not bundle.pass_layout:
            others.append(replace(arrangement, even=False))
        for other in others:
            with contextlib.suppress(InputError):
                return _laid_out(bundle, other)
        raise


def _laid_out(bundle: Bundle, arrangement: Arrangement) -> Layout:
    passes = bundle.passes or 1
    subcooler = bundle.subcooler_tubes or 0
    if bundle.shape == "round":
        count = fixed_round_count(bundle, arrangement, passes)
        layout = circular(arrangement, count, passes, bundle.rows, bundle.columns, subcooler)
    elif bundle.shape == "segment":
        layout = segment(arrangement, bundle.tube_count, passes, bundle.shell_diameter, bundle.columns)
    else:
        layout = rectangular(arrangement, bundle.rows, bundle.columns, passes, subcooler)
    if bundle.shell_diameter and layout.size.shell > bundle.shell_diameter + 1e-9:
        message = f"{layout.tube_count} tubes do not fit a shell of {brief(bundle.shell_diameter, 'diameter')}"
        fix = f"give a shell of {math.ceil(layout.size.shell * 1000)} mm, or fewer tubes; or {_TIGHTER}"
        raise refuse(message, fix, "bundle.shell_diameter")
    return layout


def setup_of(derived: Derived) -> Setup:
    spec = derived.spec
    model = spec.model
    coaxial = spec.tube_in_tube is not None
    return Setup(
        evaporator=derived.evaporator,
        coaxial=coaxial,
        slices=model.slices or (COAXIAL_SLICES if coaxial else BUNDLE_SLICES),
        liquid=derived.liquid,
        refrigerant=derived.refrigerant,
        tube=derived.tube,
        custom=spec.tube.surface,
        activated=spec.tube.activated,
        dryout=model.dryout,
        film_evaporation=model.film_evaporation,
        pool_boiling=model.pool_boiling,
        condensation=model.condensation,
        flow_boiling=model.flow_boiling,
        flow_condensation=model.flow_condensation,
    )


def numbers_of(derived: Derived, tube_count: float) -> dict[str, Values]:
    """The numbers that the solver takes, by the names of a Case's fields."""
    spec = derived.spec
    conditions = derived.conditions
    balance = derived.balance
    inside = derived.inside
    if spec.tube_in_tube and derived.tube.in_tube:
        inside = Inside(heat_transfer_factor=derived.tube.in_tube.annulus_factor)
    # The water flows in the annulus of a tube-in-tube exchanger, and otherwise in the bore.
    outer = derived.annulus_diameter if spec.tube_in_tube else derived.inner_diameter
    inner = derived.outer_diameter if spec.tube_in_tube else 0
    inlet_quality, outlet_quality = derived.qualities
    return {
        "duty": balance.duty,
        "saturation_temperature": derived.saturation_temperature,
        "water_inlet": derived.inlet,
        "water_outlet": balance.outlet,
        "water_flow": balance.flow,
        "length": or_nan(conditions.length),
        "tube_count": tube_count - spec.bundle.plugged_tubes,
        "feed": derived.feed,
        "recirculation_ratio": or_nan(conditions.recirculation_ratio),
        "fed_share": conditions.fed_share,
        "wetting_margin": spec.limits.wetting_margin,
        "inlet_quality": inlet_quality,
        "outlet_quality": outlet_quality,
        "superheat": conditions.superheat,
        "gas_pressure": conditions.gas_pressure,
        "fouling": derived.fouling,
        "refrigerant_fouling": spec.refrigerant.fouling,
        "oil": spec.refrigerant.oil or 0.0,
        "outer_diameter": derived.outer_diameter,
        "inner_diameter": derived.inner_diameter,
        "diameter": outer - inner,
        "area": math.pi / 4 * (outer**2 - inner**2),
        "wall_conductivity": derived.conductivity,
        "wall_resistance": derived.wall_resistance,
        **inside.numbers(),
        "rig_friction": spec.model.water_friction == "kang",
        "water_side_factor": conditions.water_side_factor,
        "outside_factor": conditions.outside_factor,
        "threshold_reynolds": spec.model.threshold_reynolds or math.nan,
        "threshold_factor": conditions.threshold_factor,
        "row_exponent": or_nan(conditions.row_exponent),
    }
