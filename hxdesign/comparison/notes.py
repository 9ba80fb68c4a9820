"""What a reader should know beside a comparison's verdict."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hxdesign.comparison.contender import Contender
from hxdesign.comparison.contest import Contest
from hxdesign.comparison.race import Race
from hxdesign.comparison.sources import COEFFICIENT, Source
from hxdesign.comparison.verdict import against, close_rival
from hxdesign.machines.machine import missing_keys
from hxdesign.results import money
from hxdesign.spec.derived import Derived

_LEFT_OUT = {
    "unpriced": "it has no price",
    "stand-in": "it has no figures of its own for this duty",
    "breaks-limit": "it breaks a limit that the spec states",
}
# Areas within this factor are the same.
_SAME = 1.0001
# We assume that a ratio of two coefficients from one rig may be wrong by this share.
_RATIOS_ERROR = 0.1


def terms(contest: Contest) -> str:
    """Whether the bundle was held, or sized again for each tube."""
    if contest.is_chiller and contest.chooses_approach:
        return "Each tube's vessel is sized again, and an approach that the spec leaves out is chosen again."
    if contest.is_chiller and contest.resizes:
        return "Each tube's vessel is sized again for the same approach, so a better one buys a smaller bundle."
    if contest.is_chiller:
        return "The bundles are held, so a better tube buys a closer approach. --rank-by area sizes them again."
    if contest.resizes and missing_keys(contest.spec):
        return "The bundle is sized again for each tube."
    if contest.resizes:
        return "The spec's bundle is set aside, and sized again for each tube. --same-geometry holds it."
    if missing_keys(contest.spec):
        return f"The bundle is held. It is the one sized for {Derived(contest.spec).tube.name}."
    return "The spec's bundle is held, and each tube is rated in it."


def left_out(race: Race) -> Iterator[str]:
    """For each group that did not compete, its best tube, if that would beat the leader in most cases."""
    for group, reason in _LEFT_OUT.items():
        members = [each for each in race.in_order if race.group(each) == group and each not in race.leaders]
        for contender in members[:1]:
            leader = race.leaders[0]
            if race.chance_of_beating(contender, leader) > 0.5:
                yield f"{contender.entrant.label} {against(race, contender, leader)}, but {reason}."


def on_doubts(race: Race) -> Iterator[str]:
    """What the chances leave out, and what the test plan would leave open."""
    yield from _on_shared_sources(race)
    rival = close_rival(race)
    source = race.deciding_source(race.leaders[0], rival) if rival else None
    if rival and source and source.subject == "row exponent":
        tubes = f"{race.leaders[0].entrant.label} and {rival.entrant.label}"
        yield f"{tubes} need a test of a column of tubes, since one tube cannot show a row exponent."


def _on_shared_sources(race: Race) -> Iterator[str]:
    """The tubes whose chance is understated, since they are near the leader and their ratio to it is not doubted."""
    if not race.leaders:
        return
    leader, *others = race.leaders
    close = []
    for other in others:
        measure = race.measure_for(other, leader)
        if _coefficients_sources(other) != _coefficients_sources(leader):
            continue
        if_better = other.score(measure, {"outside_factor": np.full(1, 1 + _RATIOS_ERROR)})
        if if_better[0] < leader.score(measure, {})[0]:
            close.append(other.entrant.label)
    if close:
        yield (
            f"{leader.entrant.label} has one source with {' and '.join(close)}, so the chances take the ratio of their "
            f"coefficients as exact. An error of {100 * _RATIOS_ERROR:.0f} % in it would reverse their order."
        )


def _coefficients_sources(contender: Contender) -> set[Source]:
    return {doubt.source for doubt in contender.doubts if doubt.source.subject == COEFFICIENT}


def on_money(race: Race) -> Iterator[str]:
    """Where the cheapest tube is not the smallest, and where the prices cannot be set side by side."""
    designs = {each.entrant.label: each.vessel for each in race.leaders if each.is_priced}
    if len(money.currencies([each.vessel for each in race.in_order])) > 1:
        yield "The prices are in different currencies, and were not converted."
    elif designs:
        cheapest = min(designs, key=lambda tube: money.cost_of(designs[tube]))
        smallest = min(designs, key=lambda tube: round(designs[tube].geometry.area_m2, 6))
        areas = designs[cheapest].geometry.area_m2 / designs[smallest].geometry.area_m2
        if areas > _SAME and money.cost_of(designs[cheapest]) < money.cost_of(designs[smallest]):
            costs = money.cost_of(designs[cheapest]) / money.cost_of(designs[smallest])
            yield (
                f"The cheapest tube is not the smallest: {cheapest} needs {100 * (areas - 1):.0f} % more area than "
                f"{smallest}, and costs {100 * (1 - costs):.0f} % less."
            )


def on_prices(races: Sequence[Race]) -> Iterator[str]:
    """The tubes that could be chosen for a chiller, but whose payback cannot be given."""
    wanted = [each for race in races for each in race.in_order if race.group(each) in ("ranked", "unpriced")]
    if unpriced := list(dict.fromkeys(each.entrant.label for each in wanted if not each.is_priced)):
        yield f"With no price there is no payback or life-cycle cost: {', '.join(unpriced)}. Give one with --price."
