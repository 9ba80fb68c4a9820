"""What each tube's figures rest on, and cases in which all the tubes that rest on one source share its error.

A case gives each source a share from 0 to 1, which says how far up its band the truth lies. Every tube is then judged
in the same cases, so an error that two tubes share cancels in their difference.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.evidence import evidence_of, is_stand_in
from hxdesign.rating.bands import Band, Bands
from hxdesign.rating.batch import Batch
from hxdesign.studies.sampling import FOULING, THRESHOLD, WATER_SIDE, triangular
from hxdesign.tubes import condensing, curves
from hxdesign.tubes.catalogue import built_in_name, load_tube
from hxdesign.tubes.definition import NO_EVIDENCE, Curve
from hxdesign.tubes.setup import Setup
from hxdesign.units.fields import name_key

# With this many cases, a chance is good to about half a point.
CASES = 8192
# The multiplier on each uncertain input in each case, by the name of the solver's field.
Multipliers = Mapping[str, Array]
COEFFICIENT = "refrigerant-side coefficient"


class Source(NamedTuple):
    """One thing that may be in error."""

    subject: str
    """What it sets, in words that can follow "the"."""
    identity: str = ""
    """It tells apart the sources of one subject. It is empty where every tube shares the source."""


COMPRESSOR = Source("compressor's power")


class Doubt(NamedTuple):
    """How one source bears on one design."""

    source: Source
    field: str
    band: Band
    """The least and the most multiplier on the field."""
    stated: Band | None = None
    """The band that the tube's file gives, before it was widened for this design."""


def doubts_of(batch: Batch) -> list[Doubt]:
    """All that is uncertain in the first design of a batch."""
    bands = Bands.of(batch)
    exchanger = batch.exchangers[0]
    setup = exchanger.setup
    doubts = [
        *_of_the_coefficient(setup, bands.outside),
        Doubt(Source("water-side coefficient"), "water_side_factor", WATER_SIDE),
        Doubt(Source("fouling"), "fouling", FOULING),
        Doubt(Source("gain of the bore", repr(exchanger.inside)), "water_side_factor", bands.inside),
    ]
    if batch.has_film and setup.tube.boiling:
        doubts.append(
            Doubt(Source("dryout threshold", repr(setup.tube.boiling.threshold)), "threshold_factor", THRESHOLD)
        )
    if bands.row_exponent and bands.row_exponents:
        # Tubes that rest on one source and state one exponent have made one and the same assumption.
        least, most = bands.row_exponents
        source = Source("row exponent", f"{doubts[0].source.identity} {bands.row_exponent} {least} {most}")
        doubts.append(Doubt(source, "row_exponent", (least / bands.row_exponent, most / bands.row_exponent)))
    return [doubt for doubt in doubts if doubt.band != (1, 1)]


def _of_the_coefficient(setup: Setup, band: Band) -> list[Doubt]:
    """The doubt in the source that a tube rests on. A stand-in has a second one, in whether it is like its lender."""
    evidence = evidence_of(setup)
    lender = _lender(setup)
    if lender is None or not is_stand_in(evidence):
        return [Doubt(_source_of(setup), "outside_factor", band, evidence.band)]
    lent = evidence_of(lender).band
    borrowed = Doubt(_source_of(lender), "outside_factor", lent, lent)
    if evidence.source == NO_EVIDENCE:
        # The file only states a factor on a built-in tube's curve, which is taken at its word.
        return [borrowed]
    return [borrowed, Doubt(_own_source(setup), "outside_factor", band, evidence.band)]


def _lender(setup: Setup) -> Setup | None:
    """The same setup with the built-in tube that this one rests on, if it rests on one."""
    evidence = evidence_of(setup)
    name = evidence.rests_on
    curve = _stated_curve(setup)
    if name is None and curve and curve.model == "built-in" and is_stand_in(evidence):
        name = curve.tube
    if not (name and built_in_name(name)):
        return None
    tube = load_tube(name)
    if setup.coaxial and not tube.in_tube:
        return None
    return replace(setup, tube=tube, custom=None, activated=False)


def _source_of(setup: Setup) -> Source:
    if lender := _lender(setup):
        return _source_of(lender)
    if name := evidence_of(setup).rests_on:
        return Source(COEFFICIENT, name_key(name))
    return _own_source(setup)


def _own_source(setup: Setup) -> Source:
    """Two tubes have one source of their own if they have one curve and one evidence, whatever their factors."""
    shape = None
    if not setup.coaxial:
        curve, _ = curves.resolved(setup.tube, "boiling") if setup.evaporator else condensing.curve_of(setup)
        shape = curve.model_copy(update={"factor": 1.0, "gain": 1.0, "tube": None})
    return Source(COEFFICIENT, f"{shape!r} {evidence_of(setup).source}")


def _stated_curve(setup: Setup) -> Curve | None:
    section = setup.tube.boiling if setup.evaporator else setup.tube.condensing
    return None if setup.coaxial or section is None else section.curve


@dataclass(frozen=True)
class Cases:
    """Some cases of what is true. In each, a source has a share of its band, or NaN if it has no error."""

    shares: Mapping[Source, Array]
    bands: Mapping[tuple[Source, Band | None], Band]
    """Designs that state one band for one source get the same multiplier, from the widest that any of them has."""

    @classmethod
    def drawn(cls, doubts: Iterable[Doubt]) -> Cases:
        """Random cases. Each source seeds its own draw, so a pair of tubes fares alike whatever others are tried."""
        shares = {}
        bands: dict[tuple[Source, Band | None], Band] = {}
        for doubt in doubts:
            if doubt.source not in shares:
                generator = np.random.default_rng(zlib.crc32(repr(doubt.source).encode()))
                shares[doubt.source] = (generator.permutation(CASES) + 0.5) / CASES
            if doubt.stated:
                low, high = bands.get((doubt.source, doubt.stated), doubt.band)
                bands[doubt.source, doubt.stated] = min(low, doubt.band[0]), max(high, doubt.band[1])
        return cls(shares, bands)

    def at_ends_of(self, source: Source) -> Cases:
        """Two cases, with one source at each end of its band and no error in any other."""
        shares = {each: np.array([0.0, 1.0]) if each == source else np.full(2, np.nan) for each in self.shares}
        return Cases(shares, self.bands)

    def multipliers(self, doubts: Sequence[Doubt]) -> Multipliers:
        """What these cases mean for the inputs of one design."""
        found: dict[str, Array] = {}
        for doubt in doubts:
            low, high = self.bands.get((doubt.source, doubt.stated), doubt.band)
            times = np.nan_to_num(triangular(self.shares[doubt.source], low, high), nan=1)
            found[doubt.field] = found.get(doubt.field, 1) * times
        return found
