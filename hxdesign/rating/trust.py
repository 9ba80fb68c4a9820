"""The part of a result that says how far to trust it: the answer at the ends of its bands, and the caveats."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.rating.bands import Bands
from hxdesign.rating.batch import Batch
from hxdesign.rating.hardware import first
from hxdesign.results import design as results
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import Unknown
from hxdesign.tubes import condensing
from hxdesign.units.display import SI, mark

_A_TENTH_UNFED = 0.9


class Answers(NamedTuple):
    """The answers for variations of one design.

    Each is NaN where there is no solution, and None if it was not asked.
    """

    duty: Array | None
    saturation_temperature: Array | None
    area: Array | None


def answers(batch: Batch, case: Case) -> Answers:
    """What the design's own question comes to for `case`, which holds variations of it."""
    # The ends of a band are shown to four figures, and are good to far fewer.
    tolerance = ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
    case = case.coarse()
    own_saturation = batch.solution.case.load.saturation_temperature[0]
    solution = solve(case, tolerance, guess=np.full(len(case), own_saturation))
    if batch.unknown is Unknown.SATURATION:
        return Answers(None, np.where(solution.found, solution.case.load.saturation_temperature, np.nan), None)
    duty = np.where(solution.found, solution.duty, np.nan)
    if not batch.has_target:
        return Answers(duty, None, None)
    if batch.exchangers[0].feed_was_chosen:
        case = case.given(feed=np.nan, recirculation_ratio=np.nan)
    # The area goes about as the square of the duty that is lacking.
    guess = np.minimum(batch.required_length, 1e3) * np.nan_to_num(batch.solution.duty / duty, nan=1) ** 2
    return Answers(duty, None, required_length(case, guess, tolerance) * batch.solution.area / case.tubes.length)


class _Figures(NamedTuple):
    """The design's own figures, in the order of `Answers`."""

    duty: Array
    saturation_temperature: Array
    area: Array


def _own(batch: Batch) -> _Figures:
    solution = batch.solution
    area = solution.area * batch.required_length / batch.asked.tubes.length
    return _Figures(solution.duty, solution.case.load.saturation_temperature, area)


def _variations(batch: Batch, bands: Bands) -> tuple[Answers, results.Outcome | None]:
    """Answer the design's question at both ends of its bands, and with a tenth of any film unfed."""
    has_rough_grain = batch.asked.is_scarce and batch.asked.coarse() is not batch.asked
    if not (has_rough_grain or batch.has_film):
        return answers(batch, bands.at_ends(batch.asked)), None
    case = bands.at_ends(batch.asked, and_as_it_is=True)
    if batch.has_film:
        case = case.subset(np.array([0, 1, 2, 2]))
        case = case.given(fed_share=case.supply.fed_share * np.array([1, 1, 1, _A_TENTH_UNFED]))
    ends: list[Array | None] = []
    unfed: list[float | None] = []
    for coarse, full in zip(answers(batch, case), _own(batch), strict=True):
        if coarse is None:
            ends.append(None)
            unfed.append(None)
            continue
        # With a scarce feed a coarse solution can be out by more than the band, so it gives only the band's ratios.
        scaled = _scaled(coarse, full)
        ends.append(scaled[:2] if has_rough_grain else coarse[:2])
        unfed.append(first(scaled[-1:]))
    return Answers(*ends), results.Outcome(*unfed) if batch.has_film else None


def _scaled(coarse: Array, full: Array) -> Array:
    """Scale coarse answers by the design's own full answer over its coarse one, which is the third of them."""
    as_it_is = coarse[2]
    return np.asarray(coarse * full / as_it_is) if np.isfinite(as_it_is) and np.isfinite(full[0]) else coarse


def trust_of(batch: Batch) -> results.Trust:
    bands = Bands.of(batch)
    notes = tuple(_notes(batch))
    ends, unfed = _variations(batch, bands)
    own = _own(batch)
    return results.Trust(
        outside_band=bands.outside,
        inside_band=bands.inside,
        share_in_range=float(batch.trust.share_in_range[0]),
        source=batch.trust.source(0),
        notes=tuple(map(SI.render, notes)),
        _templates=notes,
        duty_range_W=_span(ends.duty, own.duty, rising=True),
        saturation_temperature_range_K=_span(
            ends.saturation_temperature, own.saturation_temperature, rising=batch.asked.setup.evaporator
        ),
        area_range_m2=_span(ends.area, own.area, rising=False),
        stand_in=batch.trust.stands_in(0),
        row_exponent=bands.row_exponent,
        row_exponent_band=bands.row_exponents,
        at_kang_level=_at_kang_level(batch),
        with_a_tenth_unfed=unfed,
    )


def carried(like: results.Result, batch: Batch) -> results.Trust:
    """Carry the ranges of the result `like` to the same vessel at another duty, without solving for them.

    Both must have been rated for their saturation temperature. The ends keep their approaches in proportion.
    """
    load = batch.solution.case.load
    trust = like.trust
    outlet = like.water.outlet_temperature_K
    scale = float((load.saturation_temperature - load.water_outlet)[0]) / (like.saturation_temperature_K - outlet)

    def moved(end: float | None) -> float | None:
        return None if end is None else float(load.water_outlet[0]) + scale * (end - outlet)

    low, high = trust.saturation_temperature_range_K or (None, None)
    level, unfed = (
        outcome and results.Outcome(None, moved(outcome.saturation_temperature_K), None)
        for outcome in (trust.at_kang_level, trust.with_a_tenth_unfed)
    )
    ends = moved(low), moved(high)
    return replace(trust, saturation_temperature_range_K=ends, at_kang_level=level, with_a_tenth_unfed=unfed)


def _span(ends: Array | None, own: Array, rising: bool) -> results.Span | None:
    """Give the least and the most of a figure, or None for an end that has no solution.

    A starved film may do less with a better tube, so the design's own figure can lie outside the two ends.
    """
    if ends is None:
        return None
    known = [value for value in (*ends.tolist(), float(own[0])) if math.isfinite(value)]
    has_low, has_high = np.isfinite(ends if rising else ends[::-1])
    low = min(known) if has_low else None
    high = max(known) if has_high else None
    return low, high


def _at_kang_level(batch: Batch) -> results.Outcome | None:
    setup = batch.asked.setup
    if setup.evaporator or setup.coaxial or condensing.method(setup) != "tube":
        return None
    if not condensing.has_kang_level(setup.tube):
        return None
    case = replace(batch.asked, setup=replace(setup, condensation="kang"))
    return results.Outcome(*(None if each is None else first(each) for each in answers(batch, case)))


def _notes(batch: Batch) -> Iterator[str]:
    solution = batch.solution
    spec = batch.exchangers[0].spec
    if basis := spec.calibration:
        least, most = basis.duty
        yield (
            f"Calibrated on {basis.source}, with {basis.tube}: {' and '.join(basis.fitted)} fitted to {basis.points} "
            f"points from {mark(least, 'power')} to {mark(most, 'power')}, within "
            f"{mark(basis.error, 'temperature difference')} rms. The bands are still those of the tube alone."
        )
    if spec.tube.outside_factor != 1:
        yield f"The coefficient is multiplied by your outside_factor of {spec.tube.outside_factor:.4g}."
    if spec.kind == "evaporator" and spec.refrigerant.oil is None:
        yield "It is assumed that there is no oil (refrigerant.oil)."
    if not isinstance(solution, BundleSolution):
        yield "The circuits are taken to share the refrigerant and the water evenly."
        return
    if spec.kind == "condenser":
        yield "Vapour shear is not credited, which is conservative."
    if solution.subcooled:
        yield "The subcooler is our own model, with no credit for fins. It was not checked against a test."
    if solution.map.flooded.any() and not batch.vessels:
        yield "The charge counts the pool among the tubes only, and takes 30 % of it as vapour."
    yield "The evidence is for single tubes: the one whole bundle that we have could not test it."
