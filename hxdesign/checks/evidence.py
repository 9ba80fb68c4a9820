"""How far the refrigerant-side coefficient of a solved design can be trusted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.finding import Finding
from hxdesign.correlations import falling_film
from hxdesign.fluids.names import same_fluid
from hxdesign.solution.base import Solution
from hxdesign.solution.bundle import BundleSolution
from hxdesign.tubes import condensing, curves, evaporating
from hxdesign.tubes.catalogue import load_tube
from hxdesign.tubes.definition import Evidence, Ranges
from hxdesign.tubes.setup import Setup
from hxdesign.units.display import mark

GRADES = np.array(["measured", "extrapolated", "estimate"])
# These are the ranks, which are the places in GRADES.
_MEASURED = 0
_EXTRAPOLATED = 1
_ESTIMATE = 2
# A result is measured only if this share of its duty lies inside the tested ranges.
IN_RANGE_SHARE = 0.9
# We assume that extrapolation widens a band by this much on each side, where a tube file does not say.
WIDENING = 0.15
# Errors of 15 % in conductivity and 27 % in viscosity, which the estimates have had, move Nusselt's h by this factor.
ESTIMATED_PROPERTIES = 1.18
# A boiling curve is carried far if this fluid leaves it less than this share of its coefficient.
CARRIED_FAR = 0.7
# A share of the duty that is smaller than this earns no warning.
_NEGLIGIBLE = 1e-3
# Each quantity that a tested range may name has a label and a kind.
QUANTITIES = {
    "heat_flux": ("heat flux", "heat flux"),
    "film_reynolds": ("film Re", "number"),
    "condensate_reynolds": ("Re of a tube's own condensate", "number"),
    "boiling_number": ("boiling number", "number"),
    "prandtl": ("liquid Prandtl number", "number"),
    "saturation_temperature": ("saturation temperature", "temperature"),
    "outer_diameter": ("outer diameter", "diameter"),
    "wall_conductivity": ("wall conductivity", "conductivity"),
    "mass_flux": ("mass flux", "mass flux"),
    "quality": ("vapour quality", "number"),
}
# Some quantities leave their ranges together, and their warnings are shown under one cause.
_CAUSES = {name: name for name in QUANTITIES} | {
    "boiling_number": "heat_flux",
    "condensate_reynolds": "heat_flux",
    "prandtl": "saturation_temperature",
}


@dataclass(frozen=True)
class Zone:
    """Cells that rest on one piece of evidence."""

    evidence: Evidence
    cells: Array | bool = True
    in_pool: bool = False

    @property
    def prefix(self) -> str:
        """What the codes of its warnings start with."""
        return "pool-" if self.in_pool else ""


def evidence_of(setup: Setup) -> Evidence:
    """The evidence for the curve that is in force. In an evaporator's bundle it is that of the film."""
    tube = setup.tube
    if setup.coaxial:
        assert tube.in_tube
        return (tube.in_tube.evaporation if setup.evaporator else tube.in_tube.condensation).evidence
    if setup.custom and _is_replaced(setup):
        return Evidence(source=setup.custom.source, band=setup.custom.band)
    if setup.evaporator:
        return _film_evidence(setup)
    if condensing.method(setup) in _UNCORRECTED:
        return Evidence(source=_UNCORRECTED[setup.condensation])
    return condensing.level_of(setup).evidence


def _is_replaced(setup: Setup) -> bool:
    """Whether a surface that is written in Python takes the place of the tube's own in this duty."""
    custom = setup.custom
    if custom is None:
        return False
    return bool(custom.boiling or custom.threshold) if setup.evaporator else bool(custom.condensing)


def _zones(solution: Solution) -> list[Zone]:
    setup = solution.case.setup
    tube = setup.tube
    if not isinstance(solution, BundleSolution) or not setup.evaporator or _is_replaced(setup):
        return [Zone(evidence_of(setup))]
    assert tube.boiling
    zones = [Zone(evidence_of(setup), solution.map.film)]
    if solution.map.flooded.any():
        film = tube.boiling.evidence
        fallback = Evidence(
            source="The tube's film curve, taken for the pool.", stand_in=film.stand_in, band_down_to=film.band_down_to
        )
        pool = tube.boiling.pool_evidence or fallback
        if setup.pool_boiling == "cooper" and evaporating.takes_cooper(setup):
            pool = pool.model_copy(update={"source": "Cooper's correlation, in place of Jung's.", "fluids": ()})
        zones.append(Zone(pool, solution.map.flooded, in_pool=True))
    return zones


_UNCORRECTED = {
    "kang-published": "Kang et al. 2007, eq. 11 as printed. It ranks the tubes wrongly, and fits one state.",
    "beatty-katz": "Beatty and Katz 1948, on the tube's own fins. The theory is for plain low fins.",
}


def _film_evidence(setup: Setup) -> Evidence:
    assert setup.tube.boiling
    evidence = setup.tube.boiling.evidence
    if setup.film_evaporation == "zhao" and evaporating.has_two_regimes(setup):
        wet, dry = falling_film.zhao_wet, falling_film.zhao_partial_dryout
        ranges = {"ranges": evidence.ranges.model_copy(update=wet.ranges), "dryout_ranges": Ranges(**dry.ranges)}
        evidence = evidence.model_copy(update={"source": f"{wet.source}.", "fluids": ("R134a",), **ranges})
    gain = setup.tube.boiling.activated_factor
    if setup.activated and gain:
        # Activation is the best case, so the band reaches down to the tube that was never activated.
        low, high = evidence.band
        wide_low, wide_high = wide_band(evidence)
        bands = {"band": (low / gain, high), "extrapolated_band": (wide_low / gain, wide_high)}
        evidence = evidence.model_copy(update=bands)
    return evidence


def wide_band(evidence: Evidence) -> tuple[float, float]:
    """The band that holds outside what was tested."""
    low, high = evidence.band
    return evidence.extrapolated_band or (max(low - WIDENING, low / 2), high + WIDENING)


def upside_of_carried(ratio: Array) -> Array:
    """The factor on the upper end of a band, for a curve that another fluid leaves this share of. We chose the root."""
    return np.where(ratio < CARRIED_FAR, 1 / np.sqrt(ratio), 1)


def is_stand_in(evidence: Evidence) -> bool:
    # Tube files that are older than the key stand_in say so in their source alone.
    return evidence.stand_in or (not evidence.tested and "stands in" in evidence.source)


def _label(zone: Zone, name: str) -> str:
    label, _ = QUANTITIES[name]
    return f"pool's {label}" if zone.in_pool else label


def _rests_on(formula: str, share: Array, index: int) -> str:
    return f"{mark(share[index], 'fraction')} of the duty rests on {formula}."


class Trust:
    """The grade, the band and the warnings about range, for each design of a batch."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.zones = _zones(solution)
        self._fluid = solution.case.setup.refrigerant.name
        self._estimated = solution.case.setup.refrigerant.estimated
        self.shares = [solution.share(np.asarray(zone.cells)) for zone in self.zones]
        self._range_findings: list[Finding] = []
        outside = np.zeros(solution.heat_flux.shape, bool)
        for zone in self.zones:
            for name, low, high in self._ranges(zone.evidence):
                values = solution.quantity(name)
                beyond = ((values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))) & zone.cells
                if beyond.any():
                    outside |= beyond
                    share = solution.share(beyond)
                    text = partial(self._range_text, zone, name, (values, low, high), beyond, share)
                    code = f"range-{zone.prefix}{name.replace('_', '-')}"
                    self._range_findings.append(
                        Finding(code, share > _NEGLIGIBLE, text, _CAUSES[name], _label(zone, name))
                    )
            temperature = solution.case.load.saturation_temperature
            for low_end, high_end in zone.evidence.untested_temperatures:
                between = (temperature > low_end) & (temperature < high_end)
                outside |= between & zone.cells
                gap = f"No test lies between {mark(low_end, 'temperature')} and {mark(high_end, 'temperature')}."
                self._range_findings.append(Finding(f"range-{zone.prefix}saturation-temperature", between, gap))
        for code, cells, formula in self._unchecked():
            outside |= cells
            share = solution.share(cells)
            self._range_findings.append(Finding(code, share > 1 - IN_RANGE_SHARE, partial(_rests_on, formula, share)))
        self.share_in_range = np.clip(1 - solution.share(outside), 0, 1)

    def _unchecked(self) -> Iterator[tuple[str, Array, str]]:
        """Yield the cells whose h rests on a formula that no measurement of ours backs, with a code and its name."""
        solution = self.solution
        setup = self.solution.case.setup
        if not isinstance(solution, BundleSolution):
            yield "unchecked-floor", solution.on_floor, "the floor for a slow liquid, Nu = 4.36"
        elif solution.case.setup.evaporator:
            assert setup.tube.boiling
            yield "unchecked-floor", solution.on_floor, "the unchecked formula for liquid that does not boil"
            if evaporating.is_enhanced(setup) and setup.tube.boiling.threshold.level == 1:
                yield "unchecked-dryout", solution.drying & ~solution.on_floor, "our own rule for a tube that is drying"

    @cached_property
    def oil_factor(self) -> Array:
        setup = self.solution.case.setup
        if setup.coaxial or not setup.evaporator:
            return np.ones(len(self.solution.case))
        return evaporating.oil_factor(setup, self.solution.case.outside.oil)

    def stands_in(self, index: int) -> bool:
        """Whether some of the duty rests on figures that are not this tube's own for this duty."""
        pairs = zip(self.zones, self.shares, strict=True)
        return any(is_stand_in(zone.evidence) for zone, share in pairs if share[index] > _NEGLIGIBLE)

    def _ranges(self, evidence: Evidence) -> Iterator[tuple[str, Array, Array]]:
        """Yield each tested quantity with its least and its most, which may differ for cells that are drying."""
        drying = self.solution.drying if isinstance(self.solution, BundleSolution) else np.zeros((), bool)
        in_dryout: Mapping[str, tuple[float, float] | None] = {}
        if evidence.dryout_ranges and drying.any():
            in_dryout = vars(evidence.dryout_ranges)
        for name, span in vars(evidence.ranges).items():
            low, high = span or (0, np.inf)
            if dry_span := in_dryout.get(name):
                dry_low, dry_high = dry_span
                yield name, np.where(drying, dry_low, low), np.where(drying, dry_high, high)
            elif span:
                yield name, np.asarray(low), np.asarray(high)

    def _range_text(
        self, zone: Zone, name: str, span: tuple[Array, ...], beyond: Array, share: Array, index: int
    ) -> str:
        shape = self.solution.heat_flux.shape
        values, low, high, beyond = (np.broadcast_to(each, shape)[..., index].ravel() for each in (*span, beyond))
        carrying = beyond & (self.solution.cell_duty[..., index].ravel() > 1e-9 * self.solution.duty[index])
        distance = np.maximum(low / np.maximum(values, 1e-30), values / np.maximum(high, 1e-30))
        worst = int(np.argmax(np.where(carrying, distance, 0)))
        label = _label(zone, name)
        _, kind = QUANTITIES[name]
        return (
            f"For {mark(share[index], 'fraction')} of the duty, the {label} is outside the "
            f"tested {mark(low[worst], kind)} to {mark(high[worst], kind)}; the worst is {mark(values[worst], kind)}."
        )

    def _fluid_tested(self, evidence: Evidence) -> bool:
        return any(same_fluid(fluid, self._fluid) for fluid in evidence.fluids)

    @cached_property
    def rank(self) -> Array:
        """Each design's place in GRADES, which is that of the worst zone that does some of its duty."""
        factor = self.solution.case.outside.outside_factor
        rank = np.where(self.share_in_range >= IN_RANGE_SHARE, _MEASURED, _EXTRAPOLATED)
        for zone, share in zip(self.zones, self.shares, strict=True):
            low, high = zone.evidence.band
            departs = (factor < low) | (factor > high) | (not self._fluid_tested(zone.evidence))
            own = np.where(departs, _EXTRAPOLATED, _MEASURED) if zone.evidence.tested else _ESTIMATE
            rank = np.maximum(rank, np.where(share > _NEGLIGIBLE, own, _MEASURED))
        return np.where(self.oil_factor < 1, _ESTIMATE, rank)

    @property
    def grade(self) -> Array:
        return np.asarray(GRADES[self.rank])

    @cached_property
    def band(self) -> Array:
        """The least and the most multiplier on the refrigerant's coefficient, as two rows.

        Each zone's band counts by its share of the duty.
        """
        band = np.zeros((2, len(self.rank)))
        for zone, share in zip(self.zones, self.shares, strict=True):
            widened = (self.rank > _MEASURED) & zone.evidence.tested
            own = np.where(widened, np.array(wide_band(zone.evidence))[:, None], np.array(zone.evidence.band)[:, None])
            for tube in self._weaker_tubes(zone.evidence):
                assert isinstance(self.solution, BundleSolution)
                own[0] = np.fmin(own[0], self.solution.coefficient_ratio(load_tube(tube), zone.in_pool))
            own[1] *= upside_of_carried(self._carrying_ratio(zone))
            band += share * own
        # With oil, the band runs from twice the loss to none.
        wider = (ESTIMATED_PROPERTIES if self._estimated else 1) / self.oil_factor
        return np.asarray(band / np.sum(self.shares, axis=0) * [1 / wider, wider]).round(6)

    def _carrying_ratio(self, zone: Zone) -> Array:
        """What this fluid leaves of a boiling curve that was measured with others. It is 1 for any other curve."""
        solution = self.solution
        is_boiling = isinstance(solution, BundleSolution) and solution.case.setup.evaporator
        tested_with = curves.resolved(solution.case.setup.tube, "boiling")[0].fluid if is_boiling else None
        if not tested_with or same_fluid(tested_with, self._fluid) or self._fluid_tested(zone.evidence):
            return np.ones(len(solution.case))
        assert isinstance(solution, BundleSolution)
        return solution.carrying_ratio(zone.in_pool)

    def _carried_finding(self) -> Finding:
        ratio = np.sum(
            [share * self._carrying_ratio(zone) for zone, share in zip(self.zones, self.shares, strict=True)], 0
        )
        ratio = ratio / np.sum(self.shares, axis=0)
        return Finding(
            "carried-curve",
            ratio < CARRIED_FAR,
            lambda index: (
                f"The curve of {self.solution.case.setup.tube.name} is carried far: with {self._fluid} we leave it "
                f"{ratio[index]:.2f} of its measured coefficient. A tube that is made for such a low pressure may do "
                "much better, so the band is wider. Ask its maker for data with this fluid."
            ),
        )

    def _weaker_tubes(self, evidence: Evidence) -> list[str]:
        """Built-in tubes that this one may be no better than."""
        setup = self.solution.case.setup
        if setup.coaxial or not setup.evaporator:
            return []
        tubes = [evidence.band_down_to] if evidence.band_down_to else []
        # With ammonia, a surface that was not tested in it may gain nothing.
        if self._fluid == "ammonia" and not self._fluid_tested(evidence) and not setup.custom:
            tubes.append("smooth")
        return tubes

    def source(self, index: int) -> str:
        return " ".join(z.evidence.source for z, share in zip(self.zones, self.shares, strict=True) if share[index] > 0)

    def findings(self) -> Iterator[Finding]:
        tube = self.solution.case.setup.tube.name
        for zone, share in zip(self.zones, self.shares, strict=True):
            where = " in a pool" if zone.in_pool else ""
            if not zone.evidence.tested:
                why = "it is a stand-in" if is_stand_in(zone.evidence) else "it does not come from tests in this duty"
                text = f"The coefficient of {tube}{where} is an estimate: {why}."
                yield Finding(f"{zone.prefix}estimate", share > _NEGLIGIBLE, text)
            elif zone.evidence.fluids and not self._fluid_tested(zone.evidence):
                text = f"{tube} was tested{where} with {', '.join(zone.evidence.fluids)}, not with {self._fluid}."
                yield Finding(f"{zone.prefix}untested-fluid", share > _NEGLIGIBLE, text)
        yield Finding(
            "estimated-properties",
            bool(self._estimated),
            f"These properties of {self._fluid} are estimates, which widens the band: "
            f"{', '.join(self._estimated).replace('_', ' ')}. A table of your own can replace them.",
        )
        yield Finding(
            "oil",
            self.oil_factor < 1,
            lambda index: (
                f"Oil is taken to cost {mark(1 - self.oil_factor[index], 'fraction')} of the boiling coefficient. "
                "That is an estimate: tests with 1 % of oil lost 10 to 50 %."
            ),
        )
        yield self._carried_finding()
        yield from self._range_findings
