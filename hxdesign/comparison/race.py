"""The tubes of one vessel in order, and how often each wins when all are judged in the same cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from hxdesign._arrays import Array
from hxdesign.checks.limits import key_of
from hxdesign.comparison.contender import MONEY, Contender
from hxdesign.comparison.sources import Cases, Multipliers, Source
from hxdesign.results.design import LimitResult, Result, Span
from hxdesign.spec.model import states_limit

# The groups, in the order in which they are listed. The first that has any tube in it competes to be the best.
GROUPS = ("ranked", "unpriced", "stand-in", "breaks-limit", "no-design")
# A retubed bundle is ranked on what it does, so falling short of these targets is no breach.
_TARGETS = ("overdesign", "subcooling")
# Figures that agree to this share are a tie.
_TIE = 1e-9


def broken_limits(design: Result) -> list[LimitResult]:
    return [limit for limit in design.limits if not limit.met and limit.name not in _TARGETS]


def is_stated(design: Result, limit: LimitResult) -> bool:
    """Whether the user set this limit. If not, it is our default, or it follows from the hardware."""
    is_of_limits = key_of(design.spec, limit.name, limit.limit).startswith("limits.")
    return is_of_limits and states_limit(design.spec, limit.name)


def middle_range(values: Array) -> Span:
    """The values that a tenth of the cases lie under, and that a tenth lie over."""
    low, high = np.quantile(values, (0.1, 0.9)).tolist()
    return low if np.isfinite(low) else None, high if np.isfinite(high) else None


class Race:
    """The tubes that have a design in one vessel. They rank on `measure`, or on `fallback` with no price."""

    def __init__(self, side: str, contenders: Sequence[Contender], measure: str, fallback: str) -> None:
        self.side = side
        self.measure = measure
        self.fallback = fallback
        self.in_order = sorted(contenders, key=self._place)
        self.own = next((each for each in contenders if each.entrant.is_own), None)
        self.cases = Cases.drawn(doubt for each in contenders for doubt in each.doubts)
        self._multipliers = {each: self.cases.multipliers(each.doubts) for each in contenders}

    def group(self, contender: Contender) -> str:
        design = contender.vessel
        if any(is_stated(design, limit) for limit in broken_limits(design)):
            return "breaks-limit"
        if design.trust.stand_in:
            return "stand-in"
        return "ranked" if self.measure_for(contender) == self.measure else "unpriced"

    def measure_for(self, *contenders: Contender) -> str:
        """The figure on which these tubes can be set against one another."""
        lacks_a_price = self.measure in MONEY and not all(each.is_priced for each in contenders)
        return self.fallback if lacks_a_price else self.measure

    def _place(self, contender: Contender) -> tuple[int, bool, float]:
        measure = self.measure_for(contender)
        return GROUPS.index(self.group(contender)), measure != self.measure, float(contender.score(measure, {})[0])

    @cached_property
    def leaders(self) -> list[Contender]:
        """The tubes that compete to be the best, in order."""
        kinds = [self._place(each)[:2] for each in self.in_order]
        return [each for each, kind in zip(self.in_order, kinds, strict=True) if kind == kinds[0]]

    def multipliers(self, contender: Contender) -> Multipliers:
        return self._multipliers[contender]

    def _scores(self, contender: Contender, measure: str) -> Array:
        """A tube's score in each case. A case in which it cannot run is one that it loses."""
        return np.nan_to_num(contender.score(measure, self.multipliers(contender)), nan=np.inf, posinf=np.inf)

    def _wins(self, contenders: Sequence[Contender]) -> list[float]:
        """The share of the cases in which each of these tubes beats the rest of them. Those that tie share the case."""
        measure = self.measure_for(*contenders)
        scores = np.array([self._scores(each, measure) for each in contenders])
        is_best = np.isclose(scores, scores.min(0), rtol=_TIE, atol=0)
        shares: list[float] = (is_best / is_best.sum(0)).mean(1).tolist()
        return shares

    @cached_property
    def chances(self) -> dict[Contender, float]:
        """Each leader's chance of being the best."""
        return dict(zip(self.leaders, self._wins(self.leaders), strict=True))

    def chance_of_beating(self, contender: Contender, rival: Contender) -> float:
        chance, _ = self._wins([contender, rival])
        return chance

    def change(self, contender: Contender, rival: Contender) -> float:
        """A tube's figure over a rival's, less 1."""
        measure = self.measure_for(contender, rival)
        return float(_relative(contender.figure(measure, {}), rival.figure(measure, {}))[0])

    def change_range(self, contender: Contender, rival: Contender) -> Span:
        measure = self.measure_for(contender, rival)
        figures = [each.figure(measure, self.multipliers(each)) for each in (contender, rival)]
        return middle_range(_relative(*figures))

    def deciding_source(self, ahead: Contender, behind: Contender) -> Source | None:
        """The source whose error alone does the most to close the gap between two tubes."""
        gaps = dict(self._least_gaps(ahead, behind))
        return min(gaps, key=gaps.__getitem__, default=None)

    def reversing_sources(self, ahead: Contender, behind: Contender) -> list[Source]:
        """The sources that, each alone and inside its band, would put `behind` ahead."""
        return [source for source, gap in self._least_gaps(ahead, behind) if gap < 0]

    def _least_gaps(self, ahead: Contender, behind: Contender) -> Iterator[tuple[Source, float]]:
        """Each source that bears on either tube, and the lesser of the leads that the two ends of its band leave."""
        measure = self.measure_for(ahead, behind)
        for source in dict.fromkeys(doubt.source for doubt in (*ahead.doubts, *behind.doubts)):
            ends = self.cases.at_ends_of(source)
            first, second = (each.score(measure, ends.multipliers(each.doubts)) for each in (ahead, behind))
            yield source, float((second - first).min())


def _relative(figure: Array, reference: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(figure / reference - 1)
