"""Rating a batch of points: the solve, and everything that is judged on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from hxdesign._arrays import Array, stacked
from hxdesign.checks.charge import charge_findings
from hxdesign.checks.evidence import Trust
from hxdesign.checks.finding import Finding
from hxdesign.checks.limits import SLACK, Bounds, breach
from hxdesign.checks.state_warnings import state_findings
from hxdesign.errors import HxError, Problem, SolveError, mark_key
from hxdesign.fluids.refrigerants import MAX_GLIDE, too_much_glide
from hxdesign.rating.charge import Charged, vessels_of, with_charge
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.rating.spec_warnings import HEAVY_FOULING, LIGHT_FOULING, spec_findings
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.coaxial import CoaxialSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import ROUGH_TOLERANCE, TOLERANCE
from hxdesign.solver.unknowns import Unknown, unknown_of
from hxdesign.spec.conditions import or_nan
from hxdesign.spec.derived import FOULING_ALLOWANCE, Derived
from hxdesign.spec.model import Spec, located, states_limit
from hxdesign.spec.sections import Built, DesignCharge, VesselDesignPoint
from hxdesign.units.display import brief, mark
from hxdesign.units.kinds import duty_kind
from hxdesign.units.values import Share
from hxdesign.vessel.findings import vessel_findings
from hxdesign.vessel.vessels import Vessels

# Cells in one batch: enough to hide Python's overhead, and few enough to stay in the processor's cache.
BATCH_CELLS = 170_000
# A vast bundle under this share of its duty has the length that it would need found to three figures only.
_FAR_SHORT = 0.97
# In kelvin: a search for the saturation temperature that came this near to the critical point was stopped by it.
_NEARLY_CRITICAL = 6.0
# Plain copper stands sea water up to this velocity, in m/s. It is a usual limit, not checked against a source.
_SEA_WATER_IN_COPPER = 1.0
# Colder water alone can take a vessel that was sized at a limit past it, by up to these shares. That does not matter
# where the limit is only our default, so such a limit warns only beyond them.
_PAST_A_DEFAULT = {"max_pressure_drop": 0.10, "max_water_velocity": 0.01, "min_water_velocity": 0.01}
# A colder evaporator or a little more load does the same to the loss in a vapour's line.
_PAST_A_DEFAULT["max_vapour_loss"] = 0.5


def _allowance(limit: str, exchanger: Exchanger) -> float:
    """The share by which a limit may be passed with no warning."""
    if limit in _PAST_A_DEFAULT and not states_limit(exchanger.spec, limit):
        return _PAST_A_DEFAULT[limit]
    return SLACK


def batches(exchangers: Sequence[Exchanger]) -> Iterator[list[int]]:
    """Yield the indices of exchangers to solve together. Like sizes go with like, so that little is padded."""
    groups: dict[object, list[int]] = {}
    for index, exchanger in enumerate(exchangers):
        groups.setdefault(exchanger.batch_key, []).append(index)
    for members in groups.values():
        together: list[int] = []
        room = 0
        for index in sorted(members, key=lambda index: -exchangers[index].cells):
            exchanger = exchangers[index]
            if together and exchanger.count > room:
                yield together
                together = []
            if not together:
                # The first is the largest, and the others are padded to its size.
                room = BATCH_CELLS // exchanger.cells
            room -= exchanger.count
            together.append(index)
        yield together


def built_vessel(batch: Batch) -> Built:
    """The shell, nozzles and supports of the first design, with a record of the hardware that they were chosen for."""
    assert batch.vessels
    return batch.vessels.built().model_copy(update={"chosen_for": batch.exchangers[0].hardware_checksum})


def with_built_vessel(batch: Batch) -> Spec:
    """The spec of a lone vessel, holding what was chosen for it and the conditions for which that was chosen."""
    exchanger = batch.exchangers[0]
    spec = exchanger.spec
    if not batch.vessels:
        return spec
    design = VesselDesignPoint(
        refrigerant=spec.refrigerant.fluid,
        duty=spec.duty,
        saturation=exchanger.saturation_temperature if exchanger.has_saturation else None,
        inlet=spec.water.inlet_temperature,
        outlet=spec.water.outlet_temperature,
        water=spec.water.flow,
    )
    built = spec.with_values({"vessel.built": built_vessel(batch).model_copy(update={"design": design})})
    return with_design_charge(built, batch)


def with_design_charge(spec: Spec, at_design: Batch) -> Spec:
    """The spec of a lone vessel that is built, with a record of its charge if it is sealed."""
    derived = Derived(spec)
    if not derived.is_sealed:
        return spec
    record = DesignCharge.of(float(at_design.held[0]), derived.charge_checksum)
    return spec.with_values({"vessel.built.charge": record})


class Batch:
    """Exchangers that are solved together and judged. Each point of each exchanger is one design in its arrays."""

    def __init__(
        self,
        exchangers: Sequence[Exchanger],
        coarse: bool = False,
        tolerance: float = TOLERANCE,
        guess: Array | None = None,
        near: Batch | None = None,
        charge_elsewhere: Array | None = None,
    ) -> None:
        """Solve the exchangers.

        A `coarse` solution is good to three figures. The search for a saturation temperature starts from `guess`, or
        from the solution of a batch that is `near` this one. In a chiller, `charge_elsewhere` is what the condenser
        holds, so that a charge can be refused in terms of the whole machine's.
        """
        self.exchangers = exchangers
        self.asked = case_of(exchangers)
        counts = [each.count for each in exchangers]
        self.owner = np.repeat(np.arange(len(counts)), counts)
        """The exchanger that each design is a point of."""
        self.unknown = unknown_of(self.asked)

        def solved(case: Case, last: Solution | None) -> Solution:
            start = last.case.load.saturation_temperature if last else guess
            nearest = last or (near.solution if near else None)
            return solve(case.coarse() if coarse else case, tolerance, start, near=nearest)

        self.charged: Charged | None = None
        """The levels of the pools, where a charge is stated."""
        self._charge_elsewhere = np.zeros(len(self.owner)) if charge_elsewhere is None else charge_elsewhere
        if exchangers[0].conditions.charge is not None:
            self.charged = with_charge(exchangers, self.asked, solved, tolerance, near.charged if near else None)
            self.asked = self.charged.asked
        self.solution: Solution = self.charged.solution if self.charged else solved(self.asked, None)
        self.bounds = Bounds(**stacked([vars(each.bounds) for each in exchangers], counts))
        self.has_target = self.unknown is Unknown.DUTY and exchangers[0].has_duty

    def each(self, fact: Callable[[Exchanger], object]) -> Array:
        """Evaluate `fact` for each exchanger, and repeat it for each of that exchanger's designs."""
        return np.asarray(np.array([fact(exchanger) for exchanger in self.exchangers])[self.owner])

    @cached_property
    def trust(self) -> Trust:
        return Trust(self.solution)

    @cached_property
    def required_length(self) -> Array:
        """The length of tube that would just move the duty asked, or the length as it is if no duty is a target."""
        load = self.asked.load
        tubes = self.asked.tubes
        if not self.has_target:
            return np.asarray(tubes.length)
        # The first guess scales the length by the transfer units that are needed over those that it has.
        most = load.water_flow * self.asked.excess_enthalpy(load.water_inlet)
        units = np.log1p(-load.duty / most) / np.log1p(-np.minimum(self.solution.duty / most, 1 - 1e-15))
        guess = tubes.length * np.nan_to_num(units, nan=1) ** 1.2
        short = self.solution.duty < load.duty * (1 - SLACK)
        if self.asked.is_vast and (self.solution.duty < _FAR_SHORT * load.duty).all():
            return required_length(self.asked.coarse(), guess, ROUGH_TOLERANCE, short)
        return required_length(self.asked, guess, short=short)

    @cached_property
    def overdesign(self) -> Array:
        return np.asarray(self.asked.tubes.length / self.required_length - 1)

    @cached_property
    def vessels(self) -> Vessels | None:
        return self.charged.pool.vessels if self.charged else vessels_of(self.exchangers, self.solution)

    @cached_property
    def held_among_tubes(self) -> dict[str, Array]:
        """The parts of the charge that can be told with no vessel."""
        solution = self.solution
        if isinstance(solution, CoaxialSolution):
            return solution.charge()
        assert isinstance(solution, BundleSolution)
        return solution.charge(self.each(lambda each: each.shell_diameter))

    @property
    def held(self) -> Array:
        """All the refrigerant that each design holds, as it was solved."""
        if self.vessels:
            return self.vessels.total_charge
        return np.asarray(sum(self.held_among_tubes[part] for part in ("film", "pool", "vapour")))

    @property
    def sealed_charge(self) -> Array:
        """The charge that is stated, or else that of the design point. Where neither is known, it is what is held."""
        if self.charged:
            return self.charged.charge
        design = self.each(lambda each: or_nan(each.design_charge))
        return np.where(np.isnan(design), self.held, design)

    @property
    def rated_water(self) -> tuple[float, float, float]:
        """The first design's duty and its entering and leaving water, as they were asked or else as found."""
        asked = self.asked.load
        duty = asked.duty if self.has_target else self.solution.duty
        leaving = asked.water_outlet if self.has_target else self.solution.water_outlet
        return float(duty[0]), float(asked.water_inlet[0]), float(leaving[0])

    @property
    def has_film(self) -> bool:
        """Whether the first design has a falling film that could dry."""
        margin = self.measures.get("wetting_margin")
        return margin is not None and bool(np.isfinite(margin[0]))

    @cached_property
    def drying_share(self) -> Array:
        """The share of the area that is fed whose film is under its threshold."""
        solution = self.solution
        if isinstance(solution, BundleSolution) and solution.case.setup.evaporator:
            return solution.area_mean(solution.drying)
        return np.zeros(len(self.owner))

    @property
    def dryout_fraction(self) -> Array:
        """The share of all the area that is drying, or that gets no liquid."""
        working = self.solution.working_share if isinstance(self.solution, BundleSolution) else 1.0
        return np.asarray(1 - working + working * self.drying_share)

    @property
    def vapour_loss(self) -> Array:
        """The saturation temperature that is lost on the way to or from the compressor. With no vessel it is 0."""
        return self.vessels.vapour_loss if self.vessels else np.zeros(len(self.owner))

    @property
    def water_loss(self) -> Array:
        """The water's pressure drop through the tubes, and through the nozzles where there is a vessel."""
        in_tubes = self.solution.hydraulics.pressure_drop
        return in_tubes + self.vessels.nozzle_pressure_drop if self.vessels else in_tubes

    @cached_property
    def measures(self) -> dict[str, Array]:
        own = self.solution.measures()
        return (self.vessels.applied_to(own) if self.vessels else own) | {"overdesign": self.overdesign}

    @cached_property
    def usage(self) -> dict[str, Array]:
        return self.bounds.usage(self.measures)

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings that hold for at least one design. Each one's `active` is an array that says for which."""
        found = [
            *self._fouling(),
            self._erosion(),
            *self._limit_findings(),
            *state_findings(self.solution),
            *self.trust.findings(),
        ]
        if self.vessels:
            found += vessel_findings(self.vessels)
        if self.charged and (design_charge := self.exchangers[0].design_charge):
            found[:0] = charge_findings(self.charged.charge, design_charge, self._cost_of_charge)
        no_design = np.zeros(len(self.owner), bool)
        return [finding._replace(active=finding.active | no_design) for finding in found if np.any(finding.active)]

    def warnings(self, index: int) -> list[tuple[str, ...]]:
        held = [finding.worded(index) for finding in self.findings if np.asarray(finding.active)[index]]
        return [*spec_findings(self.exchangers[self.owner[index]]), *held]

    def warning_codes(self) -> Array:
        """The codes of each design's warnings, joined by commas."""
        own = [[code for code, _ in spec_findings(exchanger)] for exchanger in self.exchangers]
        # Designs with the same exchanger and the same findings share one text, which is joined only once.
        facts = np.array([self.owner, *(finding.active for finding in self.findings)])
        patterns, pattern_of_design = np.unique(facts, axis=1, return_inverse=True)
        codes = np.array([finding.code for finding in self.findings], object)
        texts = []
        for owner, *active in patterns.T.tolist():
            found = codes[np.array(active, bool)]
            texts.append(", ".join([*own[owner], *found]))
        return np.asarray(np.array(texts, object)[pattern_of_design.ravel()])

    def _cost_of_charge(self, index: int) -> str:
        """Set one lone evaporator's answer beside that with its design's charge."""
        exchanger = self.exchangers[self.owner[index]]
        place = index - int(np.searchsorted(self.owner, self.owner[index]))
        spec = exchanger.conditions.written_into(exchanger.spec, place).with_values({"refrigerant.charge": Share(1)})
        usual = Batch([Exchanger(spec)])
        if usual.failures[0]:
            return "With the design's charge, this point has no solution."
        if self.unknown is Unknown.SATURATION:
            name, kind = "approach", "temperature difference"
        else:
            name, kind = "duty", duty_kind(spec.kind)
        own, other = getattr(self.solution, name)[index], getattr(usual.solution, name)[0]
        return f"The {name} is {mark(own, kind)}, and would be {mark(other, kind)} with the design's charge."

    def _fouling(self) -> Iterator[Finding]:
        fouling = self.asked.tubes.fouling
        usual = FOULING_ALLOWANCE[self.exchangers[0].spec.kind]
        yield Finding(
            "fouling",
            fouling > HEAVY_FOULING,
            lambda index: (
                f"The fouling of {mark(fouling[index], 'resistance')} is {fouling[index] / usual:.0f} times AHRI's "
                "allowance. Check the unit: m2K/W is 1000 m2K/kW."
            ),
        )

        yield Finding(
            "low-fouling",
            (fouling > 0) & (fouling < LIGHT_FOULING),
            lambda index: (
                f"The fouling of {mark(fouling[index], 'resistance')} is 1/{usual / fouling[index]:.0f} of AHRI's "
                "allowance. Check the unit: h*ft2*degF/Btu is 176 m2K/kW. For a clean tube, write 0."
            ),
        )

    def _erosion(self) -> Finding:
        exposed = self.each(lambda each: each.spec.water.fluid == "seawater" and each.material == "copper")
        velocity = self.measures["max_water_velocity"]
        return Finding(
            "sea-water-erosion",
            exposed & (velocity > _SEA_WATER_IN_COPPER),
            lambda index: (
                f"Sea water at {mark(velocity[index], 'velocity')} erodes plain copper, which stands about "
                f"{mark(_SEA_WATER_IN_COPPER, 'velocity')}. Use cupronickel or titanium ({mark_key('tube.material')})."
            ),
        )

    def _limit_findings(self) -> Iterator[Finding]:
        short = self.overdesign < -SLACK
        kind = duty_kind(self.exchangers[0].spec.kind)
        yield Finding(
            "undersized",
            short,
            lambda index: (
                f"The exchanger moves {mark(self.solution.duty[index], kind)} of the "
                f"{mark(self.asked.load.duty[index], kind)} asked."
            ),
        )
        for name, used in self.usage.items():
            # Dryout and a short duty have warnings of their own.
            is_said = self.measures[name] < -SLACK
            is_over = used > 1 + self.each(partial(_allowance, name))
            yield Finding(f"limit-{name.replace('_', '-')}", is_over & ~is_said, partial(self._breach, name))

    def _breach(self, name: str, index: int) -> str:
        spec = self.exchangers[self.owner[index]].spec
        return f"The {breach(spec, name, self.measures[name][index], getattr(self.bounds, name)[index])}."

    @cached_property
    def failures(self) -> list[HxError | None]:
        """For each design, the error that says why it has no answer, or None if it has one."""
        solution = self.solution
        setup = self.asked.setup
        glide = setup.refrigerant.glide(solution.case.load.saturation_temperature)
        outlet = solution.water_outlet
        liquid = (outlet > setup.liquid.lowest) & (outlet <= setup.liquid.highest)
        failures: list[HxError | None] = [None] * len(self.owner)
        is_closed = self.charged.is_closed if self.charged else True
        for index in np.flatnonzero(~(solution.found & is_closed & liquid & (glide <= MAX_GLIDE))):
            failures[index] = self._failure(int(index), float(glide[index]))
        return failures

    def _failure(self, index: int, glide: float) -> HxError:
        solution = self.solution
        exchanger = self.exchangers[self.owner[index]]
        liquid = self.asked.setup.liquid
        if self.charged and (problem := self.charged.problem(index, self._charge_elsewhere[index])):
            return located(exchanger.spec, problem)
        if self.unknown is not Unknown.SATURATION and self._too_deep(index):
            message = "Nothing boils: the pool's own weight raises its boiling point above the entering water."
            return SolveError(f"{message} Lower the saturation temperature, or flood fewer rows.")
        if not solution.reached[index]:
            return SolveError(self._unreachable(index))
        if not solution.settled[index] or (self.charged and not self.charged.is_closed[index]):
            return SolveError(
                f"The solution did not settle. Try another number of slices ({mark_key('model.slices')})."
            )
        if glide > MAX_GLIDE:
            return located(exchanger.spec, *too_much_glide(exchanger.refrigerant.name, glide).problems)
        outlet = brief(solution.water_outlet[index], "temperature")
        message = f"{liquid.name} would leave at {outlet}, above the end of its property table"
        if solution.water_outlet[index] <= liquid.lowest:
            message = liquid.too_cold(f"leave at {outlet},")
        fix = (
            "bring the saturation temperature nearer to the water's, raise the flow, or use a stronger glycol or brine"
        )
        return located(exchanger.spec, Problem(message, fix, exchanger.saturation_key))

    def _too_deep(self, index: int) -> bool:
        """Whether the design is all pool, and the liquid's weight keeps every tube in it from boiling."""
        case = self.asked.subset(np.array([index]))
        if case.tube_map is None or case.tube_map.film.any():
            return False
        return bool((case.boiling_point >= case.load.water_inlet)[case.tube_map.flooded].all())

    def _unreachable(self, index: int) -> str:
        if self.unknown is Unknown.SATURATION:
            tried = brief(self.solution.case.load.saturation_temperature[index], "temperature")
            asked = brief(self.asked.load.duty[index], duty_kind(self.exchangers[0].spec.kind))
            fluid = self.asked.setup.refrigerant
            if self.solution.case.load.saturation_temperature[index] > fluid.critical_temperature - _NEARLY_CRITICAL:
                critical = brief(fluid.critical_temperature, "temperature")
                return (
                    f"No saturation temperature as far as {tried} moves {asked}, and {fluid.name} does not condense "
                    f"above its critical point of {critical}. Use cooler water, more area or another fluid."
                )
            return f"No saturation temperature as far as {tried} moves {asked}. Add area or feed, or lower the duty."
        if self.unknown is Unknown.FLOW:
            return f"No water flow leaves at that outlet temperature. Give {mark_key('water.flow')} instead."
        if self.asked.setup.coaxial:
            return "The pressure drop leaves no steady state in this tube. Use more circuits, or a shorter tube."
        return (
            "No feed gives this recirculation ratio: however thin the film, the bundle evaporates less than that "
            f"share of it. Raise {mark_key('refrigerant.recirculation_ratio')}, or add rows or flooded rows."
        )
