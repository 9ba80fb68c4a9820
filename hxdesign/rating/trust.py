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
from hxdesign.results import design as results
from hxdesign.solution.bundle import BundleSolution
from hxdesign.solution.solve import required_length, solve
from hxdesign.solver.case import Case
from hxdesign.solver.march import COARSE_TOLERANCE, ROUGH_TOLERANCE
from hxdesign.solver.unknowns import Unknown
from hxdesign.tubes import condensing
from hxdesign.units.display import SI, mark


class Answers(NamedTuple):
    """For variations of one design. NaN where there is no solution, and None for what was not asked."""

    duty: Array | None
    saturation_temperature: Array | None
    area: Array | None


def answers(batch: Batch, case: Case) -> Answers:
    """What the design's own question comes to for `case`, which holds variations of it."""
    # The ends of a band are shown to four figures, and are good to far fewer.
    case, tolerance = case.coarse(), ROUGH_TOLERANCE if case.is_scarce else COARSE_TOLERANCE
    solution = solve(case, tolerance, np.repeat(batch.solution.case.load.saturation_temperature[:1], len(case)))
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


def _own(batch: Batch) -> tuple[Array, Array, Array]:
    """The design's own figures, in the order of `Answers`."""
    solution = batch.solution
    area = solution.area * batch.required_length / batch.asked.tubes.length
    return solution.duty, solution.case.load.saturation_temperature, area


def _at_ends(batch: Batch, bands: Bands) -> Answers:
    if not batch.asked.is_scarce or batch.asked.coarse() is batch.asked:
        return answers(batch, bands.at_ends(batch.asked))
    # With a scarce feed a coarse solution can be out by more than the band, so it gives only the band's ratios.
    pairs = zip(answers(batch, bands.at_ends(batch.asked, and_as_it_is=True)), _own(batch), strict=True)
    return Answers(*(None if coarse is None else _scaled(coarse, full) for coarse, full in pairs))


def _scaled(coarse: Array, full: Array) -> Array:
    return np.asarray(coarse[:2] * full / coarse[2] if np.isfinite([coarse[2], full[0]]).all() else coarse[:2])


def trust_of(batch: Batch) -> results.Trust:
    bands, notes = Bands.of(batch), tuple(_notes(batch))
    ends, (duty, saturation, area) = _at_ends(batch, bands), _own(batch)
    return results.Trust(
        outside_band=bands.outside,
        inside_band=bands.inside,
        share_in_range=float(batch.trust.share_in_range[0]),
        source=batch.trust.source(0),
        notes=tuple(map(SI.render, notes)),
        _templates=notes,
        duty_range_W=_span(ends.duty, duty, rising=True),
        saturation_temperature_range_K=_span(
            ends.saturation_temperature, saturation, rising=batch.asked.setup.evaporator
        ),
        area_range_m2=_span(ends.area, area, rising=False),
        stand_in=batch.trust.stands_in(0),
        row_exponent=bands.row_exponent,
        row_exponent_band=bands.row_exponents,
        at_kang_level=_at_kang_level(batch),
    )


def carried(like: results.Result, batch: Batch) -> results.Trust:
    """Of a vessel that was rated for its saturation temperature. The ends keep their approaches in proportion."""
    load, trust, outlet = batch.solution.case.load, like.trust, like.water.outlet_temperature_K
    scale = float((load.saturation_temperature - load.water_outlet)[0]) / (like.saturation_temperature_K - outlet)

    def moved(end: float | None) -> float | None:
        return end and float(load.water_outlet[0]) + scale * (end - outlet)

    low, high = trust.saturation_temperature_range_K or (None, None)
    level = trust.at_kang_level and results.Outcome(None, moved(trust.at_kang_level.saturation_temperature_K), None)
    return replace(trust, saturation_temperature_range_K=(moved(low), moved(high)), at_kang_level=level)


def _numbers(values: Array) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _span(ends: Array | None, own: Array, rising: bool) -> results.Span | None:
    """A starved film may do less with a better tube, so the design's own figure can lie outside the two ends."""
    if ends is None:
        return None
    known = [value for value in (*ends.tolist(), float(own[0])) if math.isfinite(value)]
    low, high = np.isfinite(ends if rising else ends[::-1])
    return min(known) if low else None, max(known) if high else None


def _at_kang_level(batch: Batch) -> results.Outcome | None:
    setup = batch.asked.setup
    if setup.evaporator or setup.coaxial or condensing.method(setup) != "tube":
        return None
    if not condensing.has_kang_level(setup.tube):
        return None
    case = replace(batch.asked, setup=replace(setup, condensation="kang"))
    return results.Outcome(*(None if each is None else _numbers(each)[0] for each in answers(batch, case)))


def _notes(batch: Batch) -> Iterator[str]:
    solution, spec = batch.solution, batch.exchangers[0].spec
    if basis := spec.calibration:
        yield (
            f"Calibrated on {basis.source}, with {basis.tube}: {' and '.join(basis.fitted)} fitted to {basis.points} "
            f"points from {mark(basis.duty[0], 'power')} to {mark(basis.duty[1], 'power')}, within "
            f"{mark(basis.error, 'temperature difference')} rms. The bands are still those of the tube alone."
        )
    if spec.tube.outside_factor != 1:
        yield f"The coefficient is multiplied by your outside_factor of {spec.tube.outside_factor:.4g}."
    if spec.kind == "evaporator" and spec.refrigerant.oil is None:
        yield "It is assumed that there is no oil (refrigerant.oil)."
    if not isinstance(solution, BundleSolution):
        yield "The circuits are taken to share the refrigerant and the water evenly."
        return
    if (inside := batch.exchangers[0].inside).assumes_friction:
        yield f"The bore's friction is assumed: {inside.gain:.3g} times a smooth one's, like its heat transfer."
    if spec.kind == "condenser":
        yield "Vapour shear is not credited, which is conservative."
    if solution.subcooled:
        yield "The subcooler is our own model, with no credit for fins. It was not checked against a test."
    if solution.map.flooded.any() and not batch.vessels:
        yield "The charge counts the pool among the tubes only, and takes 30 % of it as vapour."
    yield "The evidence is for single tubes: the one whole bundle that we have could not test it."
