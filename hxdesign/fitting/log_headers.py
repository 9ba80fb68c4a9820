"""The headers that chiller controllers give their logs."""

from __future__ import annotations

import re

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
