"""The headers that chiller controllers and plants give their logs.

A controller's words say which water and which way. A plant's shorthand says less, so it is read only where no other
header is that column, and only where the rest of the row settles what it means.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

# Each meaning is listed with the words that say it.
_WORDS = {
    "condenser": "cond condenser condensing cdw cnd cd",
    "evaporator": "evap evaporator evaporating evaporation chilled chw cooler chil",
    "in": "entering ent enter inlet in",
    "out": "leaving lvg leave outlet out",
    "saturation": "sat saturated saturation",
    "refrigerant": "rfgt refrig refrigerant ref",
    "temperature": "temp temperature t tmp",
    "pressure": "pressure press prs pres p",
    "flow": "flow flowrate",
    "approach": "approach appr",
    "power": "power input motor compressor comp chiller electric electrical",
    "water": "water wtr liquid fluid h2o",
    "filler": "rate calculated approx of the",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
# These are abbreviations, and the codes of ASHRAE RP-1043. Chilled water is supplied by the chiller, and returns to it.
_SHORT = {
    "ecwt": "cond entering temp",
    "lcwt": "cond leaving temp",
    "ecdwt": "cond entering temp",
    "lcdwt": "cond leaving temp",
    "echwt": "evap entering temp",
    "lchwt": "evap leaving temp",
    "chwrt": "evap entering temp",
    "chwst": "evap leaving temp",
    "ewt": "entering temp",
    "lwt": "leaving temp",
    "sct": "cond sat temp",
    "sst": "evap sat temp",
    "tci": "cond entering temp",
    "tco": "cond leaving temp",
    "trc": "cond sat temp",
    "fwc": "cond flow",
    "tei": "evap entering temp",
    "teo": "evap leaving temp",
    "tre": "evap sat temp",
    "fwe": "evap flow",
}
# A header names a column if its meanings, without its vessel, are just one of these sets.
_FORMS = {
    "T_in": ({"in", "temperature"}, {"in", "water", "temperature"}, {"in", "water"}),
    "T_out": ({"out", "temperature"}, {"out", "water", "temperature"}, {"out", "water"}),
    "flow": ({"flow"}, {"water", "flow"}),
    "approach": ({"approach"}, {"approach", "temperature"}),
    "T_sat": ({"saturation", "temperature"}, {"saturation", "refrigerant", "temperature"}, {"saturation"}),
    "p_sat": ({"refrigerant", "pressure"}, {"saturation", "pressure"}, {"saturation", "refrigerant", "pressure"}),
}
_OF_A_CHILLER = {
    "evaporator": {"T_in": "chw_in", "T_out": "chw_out", "flow": "chw_flow", "T_sat": "T_evap"},
    "condenser": {"T_in": "cw_in", "T_out": "cw_out", "flow": "cw_flow", "T_sat": "T_cond"},
}
# A header may start with the machine's own tag, like CH-1 or Chiller 2.
_TAG = re.compile(r"^\W*(ch|chlr|chiller|wcc|unit)[\W_]*\d+[a-z]?(?![a-z0-9])", re.IGNORECASE)


def _words(header: str) -> list[str]:
    untagged = _TAG.sub("", header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", untagged)  # CondEntering is two words
    words = re.findall(r"[^\W_]+", spaced.lower())
    words = [part for word in words for part in _SHORT.get(word, word).split()]
    # A condenser's return may be to it or to its tower, but a controller's "return liquid" always enters.
    if {"chilled", "chw"} & set(words):
        return [{"return": "in", "supply": "out"}.get(word, word) for word in words]
    return ["in" if word == "return" and "liquid" in words else word for word in words]


def recognise_in_chiller(header: str) -> str | None:
    """The column that a header means in the log of a whole chiller, where it must name its vessel."""
    meanings = {_MEANING.get(word) for word in _words(header)}
    if meanings == {"power"} and "power" in _words(header):
        return "power"
    for side, columns in _OF_A_CHILLER.items():
        if side in meanings:
            return columns.get(recognise(side, header) or "")
    return None


def recognise(kind: str, header: str) -> str | None:
    """The column that a header means for this kind of vessel. A header with any word that is not known means none."""
    words = _words(header)
    meanings = {_MEANING.get(word) for word in words} - {"filler"}
    rest = meanings - {kind}
    if kind in meanings and rest == {"pressure"}:
        return "p_sat"
    if rest == {"temperature"} and {"condensing", "evaporating", "evaporation"} & set(words):
        return "T_sat"
    if kind == "evaporator" and kind in meanings and rest == {"refrigerant", "temperature"}:
        return "T_sat"
    return next((column for column, forms in _FORMS.items() if rest in forms), None)


# Before the machine's tag, a plant may put the path to it, like Plant/CH1.
_PATH = re.compile(r"^.*[/\\.:](?=\W*(ch|chlr|chiller|wcc)[\W_]*\d)", re.IGNORECASE)
_SHORTHAND = {
    **{
        f"{water}{end}{tail}": f"{water} {word}{more}"
        for water in ("chw", "cw", "cdw")
        for end, word in (("s", "supply"), ("r", "return"))
        for tail, more in (("", ""), ("t", " temp"))
    },
    **{f"{water}{tail}": f"{water} flow" for water in ("chw", "cw", "cdw") for tail in ("f", "fl", "flo", "flow")},
    **dict.fromkeys(("echw", "eewt", "rchlt"), "evap entering temp"),
    **dict.fromkeys(("lchw", "elwt", "lewt", "lchlt"), "evap leaving temp"),
    **dict.fromkeys(("ecdw", "cewt"), "cond entering temp"),
    **dict.fromkeys(("lcdw",), "cond leaving temp"),
    **dict.fromkeys(("sup", "sply"), "supply"),
    **dict.fromkeys(("ret", "rtn"), "return"),
    **dict.fromkeys(("flo", "gpm"), "flow"),
    **dict.fromkeys(("ton", "tonnage", "rt", "tr"), "tons"),
    "pwr": "power",
}
# These add nothing to what a header of water says.
_IDLE = {"chiller", "active", "actual", "measured", "sensor", "mass", "volume", "volumetric"}
_OF_POWER = {"power", "kw", "input", "motor", "compressor", "comp", "chiller", "unit", "electric", "electrical"}
_OF_POWER |= {"starter", "drive", "vfd", "vsd", "line", "consumption", "demand", "active", "real", "actual", "draw"}
_OF_CAPACITY = {"capacity", "tons", "cooling", "refrigeration", "load", "net", "chiller", "unit", "actual"}
_OF_CAPACITY |= {"evap", "evaporator", "chw"}
# A header with one of these is the temperature of something that no calibration reads.
_ELSEWHERE = {"oil", "bearing", "motor", "winding", "discharge", "suction", "superheat", "subcooling", "setpoint"}
_ELSEWHERE |= {"set", "sp", "stpt", "setpt", "outdoor", "outside", "oa", "oat", "ambient", "air", "room", "bulb"}
_ELSEWHERE |= {"wb", "db", "wetbulb", "drybulb", "dew", "delta", "dt", "difference", "lift", "sub", "sh"}


def _plant_words(header: str) -> list[str]:
    # The capital of kW starts no word of its own.
    words = _words(_PATH.sub("", header).replace("kW", " kw"))
    return [part for word in words for part in _SHORTHAND.get(word, word).split()]


def _side_of(words: set[str], row: Sequence[str]) -> str | None:
    """The one vessel that a header is of. CW and cooling water may be either, unless another header has the chilled."""
    sides = {_MEANING.get(word) for word in words} & set(_OF_A_CHILLER)
    if not sides and ("cw" in words or {"cooling", "water"} <= words):
        has_chilled = any({"chw", "chilled"} & set(_plant_words(text)) for text in row)
        return "condenser" if has_chilled else None
    return sides.pop() if len(sides) == 1 else None


def is_undirected(header: str) -> bool:
    """Whether a header says only supply or return. A condenser's supply may be to it, or from it to its tower."""
    words = set(_plant_words(header))
    return bool({"supply", "return"} & words) and not {"chw", "chilled"} & words


def _of_water(header: str, row: Sequence[str]) -> tuple[str | None, str | None]:
    """The vessel and the column that a plant's header of water means. Either may be None."""
    words = set(_plant_words(header))
    side = _side_of(words, row)
    ends = {"supply": "in", "return": "out"} if side == "condenser" else {"supply": "out", "return": "in"}
    meanings = {ends.get(word) or _MEANING.get(word) for word in words - _IDLE - {"cw", "cooling"}}
    meanings -= {side or "", "water", "filler"}
    if meanings - {"in", "out"} == {"flow"}:
        return side, "flow"
    if meanings - {"temperature"} not in ({"in"}, {"out"}):
        return side, None
    if is_undirected(header):
        # With both ends, the readings show which of them enters.
        other = set(ends) - words
        others = (set(_plant_words(text)) for text in row)
        if not any(other & each and "flow" not in each and _side_of(each, row) == side for each in others):
            return side, None
    return side, "T_in" if "in" in meanings else "T_out"


def shorthand(kind: str, header: str, row: Sequence[str]) -> str | None:
    """The column that a plant's header means for this kind of vessel."""
    side, column = _of_water(header, row)
    if side != kind:
        return None
    return column or recognise(kind, _PATH.sub("", header))


def shorthand_in_chiller(header: str, row: Sequence[str]) -> str | None:
    """The column that a plant's or a maker's header means for a whole chiller."""
    words = set(_plant_words(header))
    # A total with no more said may hold the pumps and the tower.
    if words & {"chiller", "compressor", "unit"}:
        words -= {"total"}
    if words & {"power", "kw"} and words <= _OF_POWER:
        return "power"
    # A load with no more said may be the motor's.
    if words & {"capacity", "tons", "cooling", "refrigeration"} and words <= _OF_CAPACITY:
        return "capacity"
    side, column = _of_water(header, row)
    if side and column:
        return _OF_A_CHILLER[side][column]
    return recognise_in_chiller(_PATH.sub("", header))


def of_each_compressor(row: Sequence[str]) -> list[str]:
    """The headers that give the power of one compressor each, if there are several that differ only in its number."""
    alike: dict[frozenset[str], list[str]] = {}
    for text in row:
        words = set(_plant_words(re.sub(r"(?i)(comp|compressor|circuit|ckt)(?=\d)", r"\1 ", text)))
        rest = frozenset(word for word in words if not re.fullmatch(r"\d|[a-d]", word))
        is_numbered = rest != words and rest & {"comp", "compressor", "circuit", "ckt"}
        if is_numbered and rest & {"power", "kw"} and rest <= _OF_POWER | {"circuit", "ckt"} and "%" not in text:
            tag = _TAG.match(_PATH.sub("", text))
            alike.setdefault(rest | {tag[0] if tag else ""}, []).append(text)
    groups = list(alike.values())
    return groups[0] if len(groups) == 1 and len(groups[0]) > 1 else []


def says_temperature(header: str) -> bool:
    return bool({"temp", "temperature", "tmp"} & set(_plant_words(header)))


def is_of_something_else(header: str, kind: str | None) -> bool:
    """Whether a header is plainly of nothing that the log of this kind of vessel, or else of a chiller, could use."""
    words = set(_plant_words(header))
    other_sides = set(_OF_A_CHILLER) - {kind} if kind else set()
    return bool(words & _ELSEWHERE or other_sides & {_MEANING.get(word) for word in words})
