"""The points at which to test a single tube, so that its fitted curve covers what a design will ask of it."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.comparison.curves import Exposure
from hxdesign.errors import refuse
from hxdesign.operating.build import at_own_point
from hxdesign.operating.operate import operate
from hxdesign.operating.operation import Operation
from hxdesign.operating.schedule import Schedule
from hxdesign.solution.bundle import BundleSolution
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.model import Spec
from hxdesign.studies.holding import at_its_rated_duty, held
from hxdesign.units.display import Display

_PART_LOAD = 0.25
# Another tube's design will differ a little, so the plan reaches this factor past each end of this design's range.
_MARGIN = 1.25
# A film is tested at this many fluxes, each with this many flows. A condensing tube has no flows, and so more fluxes.
_BOILING_FLUXES = 5
_FILM_FLOWS = 6
_CONDENSING_FLUXES = 8
# Whatever the design's film, the test spans these Re, since a fit needs both the dryout and the plateau above it.
_DRY_TO_WET = (150.0, 2000.0)
# The film is not tested under this Re, where a rig cannot spread it.
_THINNEST = 50.0
# In kelvin: saturation temperatures that are nearer than this need only one test.
_SAME_TEMPERATURE = 1.0
# These are the headers that `fit` reads, with their kinds.
_COLUMNS = {"T_sat": "temperature", "q": "heat flux", "Gamma": "film flow", "h": "coefficient"}


class PlanPoint(NamedTuple):
    """One steady point of a test, in SI. The film flow is for one side of the tube, and is None in a condenser."""

    vessel: str
    saturation_temperature: float
    heat_flux: float
    film_flow: float | None


def plan_for(built: Spec | ChillerSpec, side: str) -> list[PlanPoint]:
    """The test for one vessel of a built machine. It spans what that sees from its own load to a quarter of it."""
    full = at_own_point(built)
    if not isinstance(full.batches[side].solution, BundleSolution):
        fix = "leave it out: `fit` reads tests of a tube's outside only"
        raise refuse("cannot be written for a tube in tube", fix, "--test-plan")
    exposures = [_exposure(operation, side) for operation in (full, _at_part_load(full))]
    return list(_points(full, side, exposures))


def _exposure(operation: Operation, side: str) -> Exposure:
    solution = operation.batches[side].solution
    assert isinstance(solution, BundleSolution)
    return Exposure.of(solution)


def _at_part_load(full: Operation) -> Operation:
    schedule = Schedule.of(full)
    point = held(full) if full.machine.is_chiller else at_its_rated_duty(full, schedule)
    return operate(full.machine, schedule.at_loads(point, [_PART_LOAD])).operation


def _points(full: Operation, side: str, exposures: Sequence[Exposure]) -> Iterator[PlanPoint]:
    at_full_load, at_part_load = (each.saturation_temperature_K for each in exposures)
    is_one = abs(at_full_load - at_part_load) < _SAME_TEMPERATURE
    temperatures = [(at_full_load + at_part_load) / 2] if is_one else [at_full_load, at_part_load]
    fluxes = [flux for each in exposures for flux in each.heat_flux_range_W_m2 or ()]
    if side == "condenser":
        for temperature, flux in itertools.product(temperatures, _spanning(fluxes, _CONDENSING_FLUXES)):
            yield PlanPoint(side, temperature, flux, None)
        return
    reynolds = [max(each, _THINNEST) for exposure in exposures for each in exposure.film_reynolds_range or ()]
    viscosity = float(full.batches[side].solution.case.fluid.liquid_viscosity[0])
    flows = _spanning([*reynolds, *_DRY_TO_WET], _FILM_FLOWS) * viscosity / 4
    for place, flux in enumerate(_spanning(fluxes, _BOILING_FLUXES)):
        # The two temperatures lie close together, so they take turns rather than double the test.
        temperature = temperatures[place % len(temperatures)]
        yield from (PlanPoint(side, temperature, flux, flow) for flow in flows)


def _spanning(values: Sequence[float], count: int) -> Array:
    """Points in equal ratios, from a little under the least of the values to a little over the most."""
    return np.geomspace(min(values) / _MARGIN, max(values) * _MARGIN, count)


def as_csv(points: Sequence[PlanPoint], display: Display) -> str:
    """The plan as a table that `fit` reads, with the column of coefficients left to be filled in."""
    columns = dict(_COLUMNS)
    if all(point.film_flow is None for point in points):
        del columns["Gamma"]
    # One test cannot serve two duties, so a plan for both says which each row is for.
    has_both = len({point.vessel for point in points}) > 1
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    header = [display.label(name, kind) for name, kind in columns.items()]
    writer.writerow([*header, "vessel"] if has_both else header)
    for point in points:
        values = {"T_sat": point.saturation_temperature, "q": point.heat_flux, "Gamma": point.film_flow, "h": None}
        row = [_cell(values[name], kind, display) for name, kind in columns.items()]
        writer.writerow([*row, point.vessel] if has_both else row)
    # Excel needs the mark to read the units.
    return "\ufeff" + stream.getvalue()


def _cell(value: float | None, kind: str, display: Display) -> str:
    if value is None:
        return ""
    shown = display.convert(value, kind)
    return f"{shown:.1f}" if kind == "temperature" else f"{float(f'{shown:.3g}'):g}"
