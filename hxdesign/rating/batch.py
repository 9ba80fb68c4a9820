"""Rating a batch of points: the solve, and everything that is judged on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from hxdesign._arrays import Array, stack
from hxdesign.checks.evidence import Trust
from hxdesign.checks.finding import Finding
from hxdesign.checks.limits import SLACK, breach
from hxdesign.checks.state_warnings import state_findings
from hxdesign.errors import HxError, Problem, SolveError
from hxdesign.fluids.refrigerants import MAX_GLIDE, too_much_glide
from hxdesign.rating.exchanger import Point, case_of
from hxdesign.rating.spec_warnings import spec_findings
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.solver.bundle import solve_bundle
from hxdesign.solver.case import Case
from hxdesign.solver.coaxial import solve_coaxial
from hxdesign.solver.march import TOLERANCE
from hxdesign.solver.unknowns import ANY_LENGTH, Lengths, Unknown, unknown_of
from hxdesign.spec.model import located
from hxdesign.units.display import SI, mark

# Cells in one batch: enough to hide Python's overhead, and few enough to stay in the processor's cache.
BATCH_CELLS = 80_000
# An exchanger that is short of its duty at this many times its length is taken never to do it.
_FURTHEST = 30


def solve(
    case: Case, tolerance: float = TOLERANCE, guess: Array | None = None, lengths: Lengths = ANY_LENGTH
) -> Solution:
    # A design that fails runs on with NaN, and is reported by `settled` and `reached`.
    with np.errstate(all="ignore"):
        if case.setup.coaxial:
            return CoaxialSolution(solve_coaxial(case))
        return BundleSolution(solve_bundle(case, tolerance, guess, lengths), 100 * tolerance)


def required_length(case: Case, guess: Array, tolerance: float = TOLERANCE, short: Array | bool = False) -> Array:
    """The length that just does the duty; infinite where none does.

    A starved film may do more on a shorter tube. Where the case's own is known to be `short`, only longer ones count.
    """
    length = case.inputs.length
    lengths = np.where(short, length, ANY_LENGTH[0]), _FURTHEST * length
    solution = solve(case.given(length=np.nan), tolerance, guess, lengths)
    return np.where(solution.found, solution.case.inputs.length, np.inf)


def batches(points: Sequence[Point]) -> Iterator[list[int]]:
    """Indices of points to solve together, like sizes with like so that little is padded."""
    groups: dict[object, list[int]] = {}
    for index, point in enumerate(points):
        groups.setdefault(point.batch_key, []).append(index)
    for members in groups.values():
        members.sort(key=lambda index: -points[index].cells)
        while members:
            size = max(BATCH_CELLS // points[members[0]].cells, 1)
            yield members[:size]
            members = members[size:]


class Batch:
    def __init__(self, points: Sequence[Point]) -> None:
        self.points, self.asked = points, case_of(points)
        self.unknown = unknown_of(self.asked)
        self.solution = solve(self.asked)
        self.bounds = stack([point.bounds for point in points])
        self.has_target = self.unknown is Unknown.DUTY and not np.isnan(self.asked.inputs.duty[0])

    @cached_property
    def trust(self) -> Trust:
        return Trust(self.solution)

    @cached_property
    def required_length(self) -> Array:
        inputs = self.asked.inputs
        if not self.has_target:
            return np.asarray(inputs.length)
        most = inputs.water_flow * self.asked.excess_enthalpy(inputs.water_inlet)
        units = np.log1p(-inputs.duty / most) / np.log1p(-np.minimum(self.solution.duty / most, 1 - 1e-15))
        guess = inputs.length * np.nan_to_num(units, nan=1) ** 1.2
        return required_length(self.asked, guess, short=self.solution.duty < inputs.duty * (1 - SLACK))

    @cached_property
    def overdesign(self) -> Array:
        return np.asarray(self.asked.inputs.length / self.required_length - 1)

    @cached_property
    def measures(self) -> dict[str, Array]:
        return self.solution.measures() | {"overdesign": self.overdesign}

    @cached_property
    def usage(self) -> dict[str, Array]:
        return self.bounds.usage(self.measures)

    @cached_property
    def findings(self) -> list[Finding]:
        """Those that hold for some design, each with an array of which."""
        found = [*self._limit_findings(), *state_findings(self.solution), *self.trust.findings()]
        return [f._replace(active=f.active | np.zeros(len(self.points), bool)) for f in found if np.any(f.active)]

    def warnings(self, index: int, worded: bool = True) -> list[tuple[str, str]]:
        held = [finding for finding in self.findings if np.asarray(finding.active)[index]]
        return [*spec_findings(self.points[index]), *((f.code, f.message(index) if worded else "") for f in held)]

    def _limit_findings(self) -> Iterator[Finding]:
        short = self.overdesign < -SLACK
        yield Finding(
            "undersized",
            short,
            lambda index: (
                f"The exchanger moves {mark(self.solution.duty[index], 'power')} of the "
                f"{mark(self.asked.inputs.duty[index], 'power')} asked."
            ),
        )
        for name, used in self.usage.items():
            # Dryout and a short duty have warnings of their own.
            said = self.measures[name] < -SLACK
            yield Finding(f"limit-{name.replace('_', '-')}", (used > 1 + SLACK) & ~said, partial(self._breach, name))

    def _breach(self, name: str, index: int) -> str:
        return f"The {breach(name, self.measures[name][index], getattr(self.bounds, name)[index])}."

    @cached_property
    def failures(self) -> list[HxError | None]:
        solution, setup = self.solution, self.asked.setup
        glide = setup.choices.refrigerant.glide(solution.case.inputs.saturation_temperature)
        outlet = solution.water_outlet
        liquid = (outlet > setup.liquid.freezing_point) & (outlet <= setup.liquid.highest)
        failures: list[HxError | None] = [None] * len(self.points)
        for index in np.flatnonzero(~(solution.found & liquid & (glide <= MAX_GLIDE))):
            failures[index] = self._failure(int(index), float(glide[index]))
        return failures

    def _failure(self, index: int, glide: float) -> HxError:
        solution, point, liquid = self.solution, self.points[index], self.asked.setup.liquid
        if not solution.reached[index]:
            return SolveError(self._unreachable(index))
        if not solution.settled[index]:
            return SolveError("The solution did not settle. Try another number of slices (model.slices).")
        if glide > MAX_GLIDE:
            return located(point.spec, *too_much_glide(point.derived.refrigerant.name, glide).problems)
        outlet = SI.brief(solution.water_outlet[index], "temperature")
        message = f"{liquid.name} would leave at {outlet}, above the end of its property table"
        if solution.water_outlet[index] <= liquid.freezing_point:
            freezing = SI.brief(liquid.freezing_point, "temperature")
            message = f"{liquid.name} would freeze: it would leave at {outlet}, under its freezing point of {freezing}"
        fix = "bring the saturation temperature nearer to the water's, raise the flow, or use more glycol"
        return located(point.spec, Problem(message, fix, point.derived.saturation_key))

    def _unreachable(self, index: int) -> str:
        if self.unknown is Unknown.SATURATION:
            tried = SI.brief(self.solution.case.inputs.saturation_temperature[index], "temperature")
            asked = SI.brief(self.asked.inputs.duty[index], "power")
            return f"No saturation temperature as far as {tried} moves {asked}. Add area or feed, or lower the duty."
        if self.unknown is Unknown.FLOW:
            return "No water flow leaves at that outlet temperature. Give water.flow instead."
        if self.asked.setup.coaxial:
            return "The pressure drop leaves no steady state in this tube. Use more circuits, or a shorter tube."
        return (
            "No feed gives this recirculation ratio: however thin the film, the bundle evaporates less than that "
            "share of it. Raise refrigerant.recirculation_ratio, or add rows or flooded rows."
        )
