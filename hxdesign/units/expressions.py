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

# Each scale of temperature has its zero at this many kelvin.
_SCALES = {"kelvin": 0.0, "degR": 0.0, "delta_degC": 273.15, "delta_degF": 459.67 / 1.8}
_PRESSURES = r"psi|m?bar|[km]pa|ksc|atm|kgf? ?/ ?cm\^?2|(?:in|mm|cm)hg"
# A pressure may say where its zero is, as in psig, bar(a) or inHg vac.
_REFERENCE = re.compile(rf"({_PRESSURES})[ ,-]*\(?(?:(g|gauge|gage)|(vac|vacuum)|a|abs|absolute)\.?\)?", re.IGNORECASE)
_FACTOR = re.compile(
    r"(?P<name>[^\W\d]+)(?:\^?\(?(?P<power>-?\d)\)?(?!\d))?"
    r"|(?P<slash>/)"
    r"|(?P<closing>\))"
    r"|\(|[ *.\-]+|(?<!\d)1(?= ?/)"  # Opening brackets, separators and the 1 of 1/m are passed over.
)
# These are applied in order, to bring the trade's many spellings down to names that `readings` knows.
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
    """Find the scale and the offset for which value × scale + offset is in the base unit of `kind`."""
    if len(unit) > MAX_LENGTH:
        raise refuse(f"a unit is limited to {MAX_LENGTH} characters", f"use a unit such as {KINDS[kind].si}")
    if unit == KINDS[kind].base:
        return 1.0, 0.0
    if kind in ("fraction", "number", "money", "hours"):
        return _plain_conversion(unit, kind)
    text = _spelt(unit)
    sign = 1
    offset = 0.0
    if "pressure" in kind:
        if reference := _REFERENCE.fullmatch(text):
            text, is_gauge, is_vacuum = reference.groups()
            if kind == "pressure" and (is_gauge or is_vacuum):
                sign = -1 if is_vacuum else 1
                offset = ATMOSPHERE
        text = re.sub(r"(?i)^kg(?= ?/ ?cm)", "kgf", text)
        if kind != "pressure" and text.lower() in ("ft", "m"):  # A length here is a head of water.
            text += "water"
    factors = _factors(text, unit, kind)
    base = _factors(_spelt(KINDS[kind].base), unit, kind)
    base_size, base_powers = _product([(readings(name)[0], power) for name, power in base])
    for choice in itertools.product(*(readings(name) or _unvetted(name) for name, _ in factors)):
        size, powers = _product([(reading, power) for reading, (_, power) in zip(choice, factors, strict=True)])
        if powers != base_powers:
            continue
        if kind == "temperature":
            scale = choice[0][0]
            if len(choice) > 1 or scale not in _SCALES:
                break
            offset = _SCALES[scale]
        return sign * float(f"{size / base_size:.15g}"), offset
    raise _wrong_unit(unit, kind)


def _unvetted(name: str) -> list[tuple[str, ...]]:
    """Ask pint for its own reading of a name that we do not know. It may have none."""

    def ask_pint() -> Tables:
        with contextlib.suppress(AttributeError, TypeError, ValueError):  # an unknown name, or a prefix on °C
            own = _registry().get_name(name)
            zero = _registry().Quantity(0.0, own).to_base_units()
            # A logarithmic, offset or foreign unit has no place in a product.
            if own and not zero.magnitude and set(dict(zero.unit_items())) <= set(_DIMENSIONS):
                return {"names": np.array([own])}
        return {"names": np.array([], str)}

    return [(own,) for own in cached("pint", f"name of {name}", ask_pint)["names"].tolist()]


@lru_cache(maxsize=4096)
def doubt_about(unit: str, kind: str | None) -> str | None:
    """Say how a unit was read, if it holds a name that we have not vetted."""
    if not kind or not KINDS[kind].base or states_its_zero(unit):
        return None
    with contextlib.suppress(InputError):
        for name, _ in _factors(_spelt(unit), unit, kind):
            if not readings(name) and (own := _unvetted(name)):
                meaning = own[0][0]
                size = _registry()(meaning).to_base_units()
                return f"{quoted(name)} is no usual unit here. It is read as the {meaning}, which is {size:.6g~C}"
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
    units = " or ".join(KINDS[kind].report_units)
    return refuse(f"{quoted(unit)} is not a unit of {kind}", f"use a unit such as {units}")


def _spelt(unit: str) -> str:
    """Rewrite a unit in the plain spelling that `_factors` can split."""
    text = tidy(unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°")))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip().rstrip(".")


def states_its_zero(unit: str) -> bool:
    """Whether a unit of pressure says that it is gauge, vacuum or absolute."""
    return bool(_REFERENCE.fullmatch(_spelt(unit)))


def _factors(text: str, unit: str, kind: str) -> list[tuple[str, int]]:
    """Split a unit into names and their powers.

    Everything after a slash divides, as in W/m·K, until a bracket closes.
    """
    factors = []
    sign = 1
    position = 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        if not match:
            raise _wrong_unit(unit, kind)
        if match["name"]:
            name = match["name"].replace("MPA", "MPa")
            if is_ambiguous(name):
                raise refuse(f"{quoted(match['name'])} is ambiguous", f"write {AMBIGUOUS[name.lower()]}")
            factors.append((name, sign * int(match["power"] or 1)))
        elif match["slash"]:
            sign = -1
        elif match["closing"]:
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
    """Multiply out some readings, each to its power, into one size in SI and a power of each of `_DIMENSIONS`."""
    sizes = []
    dimensions = []
    for names, power in factors:
        for name in names:
            size, powers = _in_base_units(name)
            sizes.append(size**power)
            dimensions.append(powers * power)
    return math.prod(sizes), np.sum(dimensions, axis=0).tolist()
