"""Unit expressions as engineers write them, converted by pint.

The text is split here, and pint sees one unit name at a time, so that nothing a user types is
evaluated. Where a name has several readings, the kind of quantity picks one.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

import numpy as np

from hxdesign._arrays import Array
from hxdesign._cache import Tables, cached
from hxdesign.errors import InputError, quoted, refuse
from hxdesign.units.kinds import KINDS
from hxdesign.units.names import AMBIGUOUS, is_ambiguous, readings
from hxdesign.units.numbers import tidy

MAX_LENGTH = 60
MAX_FACTORS = 6
ATMOSPHERE = 101325.0
_DIMENSIONS = ("meter", "kilogram", "second", "kelvin", "mole", "radian")

_SCALES = {"kelvin": 0.0, "degR": 0.0, "delta_degC": 273.15, "delta_degF": 459.67 / 1.8}
_PRESSURES = r"psi|m?bar|[km]pa|ksc|atm|kgf? ?/ ?cm\^?2|(?:in|mm|cm)hg"
_REFERENCE = re.compile(rf"({_PRESSURES})[ ,-]*\(?(?:(g|gauge|gage)|(vac|vacuum)|a|abs|absolute)\.?\)?", re.IGNORECASE)
_FACTOR = re.compile(r"([^\W\d]+)(?:\^?\(?(-?\d)\)?(?!\d))?|(/)|(\))|(\()|[ *.\-]+|(?<!\d)1(?= ?/)")
_REWRITES = (
    (r"\*\*", "^"),
    (r"[·⋅∙•×]", "*"),
    (r"(?i)\b(?:deg(?:rees?)?\.?|delta_deg)[ _]?(?=[cfkr]\b|celsius|fahrenheit)|°\s*", " deg"),
    (r"''|[\"”″′]{1,2}", "inch"),
    (r"^'$", "ft"),
    (r"(?i)\b(?:feet|foot)\b", "ft"),
    (r"(?i)\b(?:inches|inch)(?=\.? ?(?:of )?(?:hg|mercury|h2o|w\.?[gc]\b|water))", "in"),
    (r"(?i)\b(?:met(?:er|re)s?)(?= (?:of )?(?:water|head)$)", "m"),
    (r"(?i)\b(ft|in|mm|cm|m)\.?[ _]?(?:of )?(?:h2o|w\.?[gcs]\.?|water|aq|head|hd\.?)$", r"\1water"),
    (r"(?i)\b(in|mm|cm)\.? ?(?:of )?(?:hg|mercury)", r"\1hg"),
    (r"(?i)\bmm (btu|kcal|lb)", r"mm\1"),
    (r"(?i)\b(?:imp\.?|uk) gpm", "igpm"),
    (r"(?i)\bus (gpm|gal|rt)", r"\1"),
    (r"(?i)\bcu\.? ?(ft|m)\b", r"\g<1>3"),
    (r"(?i)\bmetric tons?\b", "tonne"),
    (r"(?i)\b(tons?) of refrigeration", r"\1"),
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
    if kind in ("fraction", "number", "money", "hours"):
        return _plain_conversion(unit, kind)
    text, sign, offset = _spelt(unit), 1, 0.0
    if "pressure" in kind:
        if reference := _REFERENCE.fullmatch(text):
            text, is_gauge, is_vacuum = reference.groups()
            if kind == "pressure" and (is_gauge or is_vacuum):
                sign, offset = -1 if is_vacuum else 1, ATMOSPHERE
        text = re.sub(r"(?i)^kg(?= ?/ ?cm)", "kgf", text)
        if kind != "pressure" and text.lower() in ("ft", "m"):  # a head of water
            text += "water"
    factors = _factors(text, unit, kind)
    base = _factors(_spelt(KINDS[kind].base), unit, kind)
    base_size, base_powers = _product([(readings(name)[0], power) for name, power in base])
    for choice in itertools.product(*(readings(name) or _unvetted(name) for name, _ in factors)):
        size, powers = _product([(reading, power) for reading, (_, power) in zip(choice, factors, strict=True)])
        if powers != base_powers:
            continue
        if kind == "temperature":
            if len(choice) > 1 or choice[0][0] not in _SCALES:
                break
            offset = _SCALES[choice[0][0]]
        return sign * float(f"{size / base_size:.15g}"), offset
    raise _wrong_unit(unit, kind)


def _unvetted(name: str) -> list[tuple[str, ...]]:
    """pint's own reading of a name that we do not know, if it has one."""

    def ask_pint() -> Tables:
        with contextlib.suppress(AttributeError, TypeError, ValueError):  # an unknown name, or a prefix on °C
            zero = _registry().Quantity(0.0, own := _registry().get_name(name)).to_base_units()
            # A logarithmic, offset or foreign unit has no place in a product.
            if own and not zero.magnitude and set(dict(zero.unit_items())) <= set(_DIMENSIONS):
                return {"names": np.array([own])}
        return {"names": np.array([], str)}

    return [(own,) for own in cached("pint", f"name of {name}", ask_pint)["names"].tolist()]


@lru_cache(maxsize=4096)
def doubt_about(unit: str, kind: str | None) -> str | None:
    """How a unit was read, if it has a name that we have not vetted."""
    if not kind or not KINDS[kind].base or states_its_zero(unit):
        return None
    with contextlib.suppress(InputError):
        for name, _ in _factors(_spelt(unit), unit, kind):
            if not readings(name) and (own := _unvetted(name)):
                size = _registry()(own[0][0]).to_base_units()
                return f"{quoted(name)} is no usual unit here. It is read as the {own[0][0]}, which is {size:.6g~C}"
    return None


def _plain_conversion(unit: str, kind: str) -> tuple[float, float]:
    if unit.lower().replace(" ", "") in ("%", "percent", "wt%", "%wt", "mass%", "%bymass", "%byweight", "%w/w"):
        return 0.01, 0.0
    if kind == "fraction" and unit.lower() in ("ppt", "‰", "g/kg", "psu", "ppm"):
        return 1e-6 if unit.lower() == "ppm" else 1e-3, 0.0
    if unit in ("-", "1") or (kind == "hours" and re.fullmatch(r"(?i)(h|hrs?|hours?)( ?/ ?(a|yr?|year))?", unit)):
        return 1.0, 0.0
    raise refuse(f"a {kind} takes no unit, but has {quoted(unit)}", "write a plain number or a percentage")


def _wrong_unit(unit: str, kind: str) -> Exception:
    units = " or ".join(dict.fromkeys(KINDS[kind][1:]))
    return refuse(f"{quoted(unit)} is not a unit of {kind}", f"use a unit such as {units}")


def _spelt(unit: str) -> str:
    text = tidy(unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip().rstrip(".")


def states_its_zero(unit: str) -> bool:
    """Whether a unit of pressure says that it is gauge, vacuum or absolute."""
    return bool(_REFERENCE.fullmatch(_spelt(unit)))


def _factors(text: str, unit: str, kind: str) -> list[tuple[str, int]]:
    """Names and powers. All after a slash divides, as in W/m·K, unless brackets end it."""
    factors, sign, position = [], 1, 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise _wrong_unit(unit, kind)
        if match[1]:
            if is_ambiguous(match[1].replace("MPA", "MPa")):
                raise refuse(f"{quoted(match[1])} is ambiguous", f"write {AMBIGUOUS[match[1].lower()]}")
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
def _in_base_units(name: str) -> tuple[float, Array]:
    """The size of a unit in SI, and its power of each of `_DIMENSIONS`."""

    def ask_pint() -> Tables:
        one = _registry()(name).to_base_units()
        powers = dict(one.unit_items())
        return {"size": np.array(one.magnitude), "powers": np.array([powers.get(base, 0) for base in _DIMENSIONS])}

    answer = cached("pint", name, ask_pint)
    return float(answer["size"]), answer["powers"]


def _product(factors: list[tuple[tuple[str, ...], int]]) -> tuple[float, list[float]]:
    parts = [(*_in_base_units(name), power) for names, power in factors for name in names]
    return math.prod(size**power for size, _, power in parts), np.sum(
        [own * power for _, own, power in parts], axis=0
    ).tolist()
