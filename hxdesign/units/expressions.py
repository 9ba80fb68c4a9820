"""Unit expressions as engineers write them, converted by pint.

The text is split here, and pint sees one unit name at a time, so that nothing a user types is
evaluated. Where a name has several readings, the kind of quantity picks one.
"""

from __future__ import annotations

import itertools
import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign._cache import Tables, cached
from hxdesign.errors import quoted, refuse
from hxdesign.units.kinds import KINDS
from hxdesign.units.numbers import tidy

MAX_LENGTH = 60
MAX_FACTORS = 6
ATMOSPHERE = 101325.0
_DIMENSIONS = ("meter", "kilogram", "second", "kelvin", "mole", "radian")

# Trade names, and common names in any letter case.
_ALIASES = {
    **{
        name.lower(): name
        for name in (
            *("m", "mm", "cm", "ft", "foot", "feet", "inch", "inches", "s", "sec", "min", "g", "kg", "lb", "J"),
            *("kJ", "W", "kW", "Btu", "kBtu", "kcal", "Pa", "kPa", "bar", "mbar", "psi", "atm", "N", "cP"),
            *("l", "gal", "mol", "kmol", "hour", "meter", "metre", "watt", "kilowatt", "liter", "litre"),
        )
    },
    **dict.fromkeys(("k", "degk", "kelvin"), "kelvin"),
    **dict.fromkeys(("c", "degc", "celsius", "degcelsius", "deltadegc", "oc"), "delta_degC"),
    **dict.fromkeys(("f", "degf", "fahrenheit", "degfahrenheit", "deltadegf", "of"), "delta_degF"),
    **dict.fromkeys(("r", "degr", "rankine"), "degR"),
    **dict.fromkeys(("rt", "tr", "ton", "tons", "tonr", "usrt"), "refrigeration_ton"),
    **dict.fromkeys(("h", "hr", "hrs"), "hour"),
    **dict.fromkeys(("lbm", "lbs"), "lb"),
    **dict.fromkeys(("gpm", "usgpm"), "gallon/minute"),
    **{f"{name}a": name for name in ("psi", "bar")},
    "kpaa": "kPa",
    "psid": "psi",
    "mpas": "cP",
    "in": "inch",
    "mbh": "kBtu/hour",
    "btuh": "Btu/hour",
    "mmbtu": "MBtu",
    "lpm": "liter/minute",
    "lps": "liter/second",
    "fps": "foot/second",
    "fpm": "foot/minute",
    "ftwater": "foot_H2O",
    "inwater": "inch_H2O",
    "mwater": "meter_H2O",
    "mmwater": "millimeter_H2O",
}
_AMBIGUOUS = {"mbtu": "MBH for a thousand Btu/h, or MMBtu/h for a million", "mw": "MW or mW", "mpa": "MPa or mPa"}
_SCALES = {"kelvin": 0.0, "degR": 0.0, "delta_degC": 273.15, "delta_degF": 459.67 / 1.8}
_GAUGE = re.compile(r"(psi|bar|kpa|mpa) ?\(?(g|gauge)\)?", re.IGNORECASE)
_FACTOR = re.compile(r"([^\W\d]+)(?:\^?\(?(-?\d)\)?(?!\d))?|(/)|(\))|(\()|[ *.\-]+|(?<!\d)1(?= ?/)")
_REWRITES = (
    (r"\*\*", "^"),
    (r"[·⋅∙•×]", "*"),
    (r"(?i)\b(?:deg(?:rees?)?\.?|delta_deg)[ _]?(?=[cfkr]\b|celsius|fahrenheit)|°\s*", " deg"),
    (r"''|[\"”″′]{1,2}", "inch"),
    (r"^'$", "ft"),
    (r"(?i)\b(?:feet|foot)\b", "ft"),
    (r"(?i)\b(ft|in|mm|m)\.?[ _]?(?:of )?(?:h2o|w\.?[gc]\.?|water)$", r"\1water"),
    (r"(?i)\b(tons?) of refrigeration", r"\1"),
    (r"(?i)\b(psi|bar|kpa) ?\(?(?:a|abs)\)?$", r"\1"),
    (r"(?i)\bsq\.? ?(ft|m)\b", r"\g<1>2"),
    (r" per ", "/"),
)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@lru_cache(maxsize=4096)
def conversion(unit: str, kind: str) -> tuple[float, float]:
    """(scale, offset) such that value × scale + offset is in the base unit of `kind`."""
    if len(unit) > MAX_LENGTH:
        raise refuse(f"a unit is limited to {MAX_LENGTH} characters", f"use a unit such as {KINDS[kind].si}")
    if unit == KINDS[kind].base:
        return 1.0, 0.0
    if kind in ("fraction", "number", "money"):
        return _plain_conversion(unit, kind)
    offset = 0.0
    text = unit
    if gauge := _GAUGE.fullmatch(tidy(unit)):
        text, offset = gauge[1], ATMOSPHERE if kind == "pressure" else 0.0
    factors = _factors(text, kind)
    base_size, base_powers = _product([(_readings(name)[0], power) for name, power in _factors(KINDS[kind].base, kind)])
    for choice in itertools.product(*(_readings(name) for name, _ in factors)):
        size, powers = _product([(reading, power) for reading, (_, power) in zip(choice, factors, strict=True)])
        if powers != base_powers:
            continue
        if kind == "temperature":
            if len(choice) > 1 or choice[0][0] not in _SCALES:
                break
            offset = _SCALES[choice[0][0]]
        return float(f"{size / base_size:.15g}"), offset
    raise _wrong_unit(unit, kind)


def _plain_conversion(unit: str, kind: str) -> tuple[float, float]:
    if unit.lower().replace(" ", "") in ("%", "percent", "wt%", "%wt", "mass%"):
        return 0.01, 0.0
    if unit in ("-", "1"):
        return 1.0, 0.0
    raise refuse(f"a {kind} takes no unit, but has {quoted(unit)}", "write a plain number or a percentage")


def _wrong_unit(unit: str, kind: str) -> Exception:
    units = " or ".join(dict.fromkeys(KINDS[kind][1:]))
    return refuse(f"{quoted(unit)} is not a unit of {kind}", f"use a unit such as {units}")


def _factors(unit: str, kind: str) -> list[tuple[str, int]]:
    """Names and powers. All after a slash divides, as in W/m·K, unless brackets end it."""
    text = tidy(unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    text = text.strip().rstrip(".")
    factors, sign, position = [], 1, 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise _wrong_unit(unit, kind)
        if match[1]:
            if match[1].lower() in _AMBIGUOUS and match[1] not in ("MW", "mW", "MPa", "mPa", "MPA"):
                raise refuse(f"{quoted(match[1])} is ambiguous", f"write {_AMBIGUOUS[match[1].lower()]}")
            factors.append((match[1].replace("MPA", "MPa"), sign * int(match[2] or 1)))
        elif match[3]:
            sign = -1
        elif match[4]:
            sign = 1
        position = match.end()
    if not 0 < len(factors) <= MAX_FACTORS:
        raise _wrong_unit(unit, kind)
    return factors


@lru_cache(maxsize=4096)
def _readings(name: str) -> tuple[tuple[str, ...], ...]:
    """What a name may mean, likeliest first. Run together, as in W/mK, it is two names."""
    readings = [(single,) for single in _single_readings(name)]
    pairs = [
        (_ALIASES[name[:cut].lower()], _ALIASES[name[cut:].lower()])
        for cut in range(1, len(name))
        if name[:cut].lower() in _ALIASES and name[cut:].lower() in _ALIASES
    ]
    return (*readings, *pairs[:1])


def _single_readings(name: str) -> list[str]:
    alias = _ALIASES.get(name.lower().replace("_", ""), name)
    try:
        _in_base_units(alias)
    except (AttributeError, TypeError, ValueError):  # pint's errors for unknown names and for prefixes on °C
        return []
    return [alias]


@lru_cache(maxsize=4096)
def _in_base_units(name: str) -> tuple[float, Array]:
    """The size of a unit in SI, and its power of each of `_DIMENSIONS`."""

    def ask_pint() -> Tables:
        registry = _registry()
        zero, one = (
            registry.Quantity(value, name if "/" in name else registry.get_name(name)).to_base_units()
            for value in (0.0, 1.0)
        )
        powers = dict(one.unit_items())
        if zero.magnitude or set(powers) - set(_DIMENSIONS):
            raise ValueError("a logarithmic, offset or foreign unit has no place in a product")
        return {"size": np.array(one.magnitude), "powers": np.array([powers.get(base, 0) for base in _DIMENSIONS])}

    answer = cached("pint", name, ask_pint)
    return float(answer["size"]), answer["powers"]


def _product(factors: list[tuple[tuple[str, ...], int]]) -> tuple[float, list[float]]:
    parts = [(*_in_base_units(name), power) for names, power in factors for name in names]
    return math.prod(size**power for size, _, power in parts), np.sum(
        [own * power for _, own, power in parts], axis=0
    ).tolist()
