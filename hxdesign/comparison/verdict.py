"""Which tube to buy for one vessel, in a sentence or two."""

from __future__ import annotations

from collections.abc import Sequence

from hxdesign.comparison.contender import Contender
from hxdesign.comparison.options import gain_of
from hxdesign.comparison.race import Race
from hxdesign.comparison.savings import InChiller
from hxdesign.comparison.sources import COMPRESSOR, Source

# A lead that holds in fewer cases than this is in doubt. The share rounds to 9 in 10.
_SURE = 0.85
_NEARLY_ALWAYS = 0.95
# A difference under this share is not worth a figure.
_LEVEL = 5e-4
# What a tube does in each figure, for a change that is under zero and for one that is over it.
_DOES = {
    "area": ("needs {} less area", "needs {} more area"),
    "cost": ("costs {} less", "costs {} more"),
    "duty": ("moves {} less heat", "moves {} more heat"),
    "approach": ("gives an approach {} closer", "gives an approach {} wider"),
    "efficiency": ("takes {} less power", "takes {} more power"),
    "life-cycle": ("costs {} less over the chiller's life", "costs {} more over the chiller's life"),
}
_EVERY_LEADER = {
    "unpriced": "None of the tubes that could be chosen has a price.",
    "stand-in": "None of the tubes that could be chosen has figures of its own for this duty.",
    "breaks-limit": "Every tube breaks a limit that the spec states.",
}


def verdict(race: Race) -> str:
    if not race.leaders:
        return "No tube gives a design."
    leader, *others = race.leaders
    sentences = [_lead(race, leader, others) if others else _alone(race, leader)]
    if rival := close_rival(race):
        sentences.append(_what_decides(race, leader, rival))
    if race.own and leader is not race.own:
        sentences.append(_credit(leader, race.own))
    sentences.append(_EVERY_LEADER.get(race.group(leader), ""))
    return " ".join(filter(None, sentences))


def close_rival(race: Race) -> Contender | None:
    """The tube that is most often the best in the leader's place, if the lead is in doubt."""
    if len(race.leaders) < 2 or race.chances[race.leaders[0]] >= _SURE:
        return None
    return max(race.leaders[1:], key=race.chances.__getitem__)


def _lead(race: Race, leader: Contender, others: Sequence[Contender]) -> str:
    """The leader against the spec's own tube. If it is the spec's own, it is set against the next best."""
    rival = race.own if race.own and race.own is not leader else others[0]
    best = "the best of those with a price" if "unpriced" in map(race.group, race.in_order) else "the best"
    return f"{_name(leader)} {against(race, leader, rival)}, and is {best} in {in_cases(race.chances[leader])}."


def _alone(race: Race, leader: Contender) -> str:
    if race.own and race.own is not leader:
        return f"{_name(leader)} is the only tube left to choose, and {against(race, leader, race.own)}."
    if len(race.in_order) > 1:
        return f"{_name(leader)} is the only tube left to choose."
    return f"{_name(leader)} is the only tube with a design."


def _name(contender: Contender) -> str:
    label = contender.entrant.label
    return f"{label} (the spec's own)" if contender.entrant.is_own else label


def against(race: Race, contender: Contender, rival: Contender) -> str:
    """What a tube does beside a rival, like "needs 37 % less area than smooth"."""
    measure = race.measure_for(contender, rival)
    change = race.change(contender, rival)
    amount = f"{100 * abs(change):.{0 if abs(change) >= 0.095 else 1}f} %"
    if measure == "life-cycle" and isinstance(contender, InChiller):
        # As a share of a whole life's electricity, the difference would look like nothing.
        difference = float((contender.figure(measure, {}) - rival.figure(measure, {}))[0])
        amount = f"{abs(difference):.0f} {contender.result.currency or ''}".rstrip()
    elif abs(change) < _LEVEL:
        return f"is level in {measure} with {_name(rival)}"
    if_less, if_more = _DOES[measure]
    return f"{(if_less if change < 0 else if_more).format(amount)} than {_name(rival)}"


def in_cases(chance: float) -> str:
    if chance >= _NEARLY_ALWAYS:
        return "nearly every case"
    if chance < 1 - _NEARLY_ALWAYS:
        return "hardly any case"
    return f"{round(10 * chance)} of 10 cases"


def _what_decides(race: Race, leader: Contender, rival: Contender) -> str:
    chance = f"{rival.entrant.label} is the best in {in_cases(race.chances[rival])}"
    source = race.deciding_source(leader, rival)
    if source is None or abs(race.change(leader, rival)) < _LEVEL:
        return f"{chance}."
    return f"{chance}, and what decides between them is {source_in_words(source, leader, rival)}."


def source_in_words(source: Source, *contenders: Contender) -> str:
    """A source as it bears on some tubes, like "the row exponent of low-fin (0 to 0.1)"."""
    if source == COMPRESSOR:
        return "the compressor's power away from its design point, which `calibrate` would settle"
    resting = [each for each in contenders if any(doubt.source == source for doubt in each.doubts)]
    if len(resting) > 1:
        return f"the {source.subject} that they share"
    (only,) = resting
    words = f"the {source.subject} of {only.entrant.label}"
    if source.subject == "row exponent" and (band := only.vessel.trust.row_exponent_band):
        least, most = band
        return f"{words} ({least:g} to {most:g})"
    return words


def _credit(leader: Contender, own: Contender) -> str:
    """It is said where a leader's gain is not from the surface that it would be bought for."""
    gain = gain_of(leader.vessel, own.vessel)
    part, most = max(vars(gain).items(), key=lambda item: item[1])
    if part == "outside" or most < _LEVEL or gain.outside + gain.bore + gain.wall < _LEVEL:
        return ""
    return f"Most of the gain of {leader.entrant.label} is from its {part}, and not from its outside surface."
