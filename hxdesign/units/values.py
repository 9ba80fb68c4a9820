"""A value with its unit to SI, and SI back to text that reads the same."""

from __future__ import annotations

import contextlib
import math
import re
import sys
from dataclasses import dataclass

import numpy as np

from hxdesign.errors import InputError, quoted, refuse
from hxdesign.units.expressions import conversion
from hxdesign.units.kinds import KINDS, USUAL
from hxdesign.units.numbers import split_number, tidy

_ASCII = str.maketrans({"°": "deg", "²": "2", "³": "3", "·": "*", "µ": "u"})
# Each small coin is a hundredth of this currency. A cent does not say of which.
_HUNDREDTHS = dict.fromkeys(("C", "¢", "CT", "CTS", "CENT", "CENTS"), "") | {"P": "GBP", "PENCE": "GBP"}
# The currency may stand before the amount or after it.
_PRICE = re.compile(
    r"(?P<before>[^\d\s.,+/-]{1,4})?\s*(?P<amount>[\d.,' +eE-]*\d)\s*(?P<after>[^\d\s/]{1,8})?"
    r"\s*(?:/|per )\s*(?P<unit>.+)"
)


@dataclass(frozen=True)
class VolumeFlow:
    """A flow given by volume. It becomes a mass flow at the state in which the fluid enters."""

    cubic_metres_per_second: float


@dataclass(frozen=True)
class FlowPerDuty(VolumeFlow):
    """A flow by volume for each watt of duty, as 3 gpm/ton is."""

    per_duty: bool = True


class ByVolume(float):
    """A concentration that is given by volume, where a plain float is by mass."""


class Share(float):
    """A charge that is given as a share of the design's, where a plain float is a mass."""


@dataclass(frozen=True)
class Price:
    """The cost of a metre of tube, or else of a kilogram. The currency is only a label."""

    per_metre: float
    currency: str = ""
    per_kilogram: float | None = None

    def of_a_metre(self, mass: float) -> float:
        return self.per_metre if self.per_kilogram is None else self.per_kilogram * mass


def to_si(value: object, kind: str, *, need_unit: bool = False) -> float:
    """Convert a value to the base unit of its kind. A bare number is in SI, unless it is text or `need_unit` is set."""
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        value = f"{to_si(value.magnitude, 'number')!r} {value.units:C}"
    if isinstance(value, str):
        number, unit = split_number(value)
        need_unit = True
    elif isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        too_large = isinstance(value, int) and abs(value) > sys.float_info.max
        number, unit = math.inf if too_large else float(value), ""
    else:
        raise refuse(f"expected a {kind}, not {quoted(value)}", f"write it like '1 {plain_unit(kind)}'")
    if unit:
        scale, offset = conversion(unit, kind)
        number = number * scale + offset
    elif need_unit and KINDS[kind].base and (number != 0 or kind in ("temperature", "pressure")):
        raise refuse(f"{number:g} has no unit", _which_unit(number, kind))
    if not math.isfinite(number):
        raise refuse(f"{quoted(value)} is not a finite number", "NaN and infinity are refused; give a real value")
    return number


def _which_unit(number: float, kind: str) -> str:
    """Word a fix for a number with no unit.

    It offers every unit in which the number is usual, so that it never picks one for the user.
    """
    report_units = [unit.translate(_ASCII) for unit in KINDS[kind].report_units]
    low, high, units = USUAL.get(kind, (0, math.inf, report_units))
    sizes = {unit: conversion(unit, kind) for unit in units}
    usual = [unit for unit, (scale, offset) in sizes.items() if low <= number * scale + offset <= high]
    if kind == "mass flow":
        usual += ["gpm", "m3/h", "l/s"]
    if not usual:
        return f"add its unit, and check the number: it is unusual in each of {', '.join(units)}"
    return "write it with the unit that you mean: " + " or ".join(f"'{number:g} {unit}'" for unit in usual)


def to_water_flow(value: object) -> float | VolumeFlow:
    """Read a flow as `to_flow` does, or else as a volume for each unit of duty."""
    if isinstance(value, dict) and list(value) == ["cubic_metres_per_second", "per_duty"]:  # as model_dump leaves it
        return FlowPerDuty(to_si(value["cubic_metres_per_second"], "number"))
    if isinstance(value, str) and is_unit(split_number(value)[1] or "?", "flow per duty"):
        return FlowPerDuty(to_si(value, "flow per duty"))
    return to_flow(value)


def to_flow(value: object) -> float | VolumeFlow:
    """Read a flow by mass, in kg/s, or else by volume."""
    if isinstance(value, VolumeFlow):
        return value
    if isinstance(value, dict) and list(value) == ["cubic_metres_per_second"]:  # as model_dump leaves it
        return VolumeFlow(to_si(value["cubic_metres_per_second"], "number"))
    try:
        return to_si(value, "mass flow")
    except InputError as error:
        if "not a unit of" not in str(error):
            raise
    try:
        return VolumeFlow(to_si(value, "volume flow"))
    except InputError:
        raise refuse(f"{quoted(value)} has no unit of flow", "use a unit such as kg/s, m3/h, l/s or gpm") from None


def split_price(text: str, example: str) -> tuple[float, str, str]:
    """Split a price into its amount, its currency, and the unit that it is per."""
    match = _PRICE.fullmatch(tidy(text)) if len(text) < 100 else None
    if not match:
        raise refuse(f"{quoted(text)} is not a price", f"write it like {example}")
    amount = to_si(match["amount"], "number")
    currency = (match["before"] or match["after"] or "").upper()
    if currency in _HUNDREDTHS:
        return amount / 100, _HUNDREDTHS[currency], match["unit"]
    return amount, currency, match["unit"]


def to_price(value: object) -> Price:
    """Read a cost per length or per mass, such as '12 USD/m' or '$6.50/lb'."""
    if isinstance(value, Price):
        return value
    if isinstance(value, dict) and list(value)[:2] == ["per_metre", "currency"]:  # as model_dump leaves it
        by_mass = value.get("per_kilogram")
        per_metre = to_si(value["per_metre"], "number")
        return Price(per_metre, str(value["currency"]), None if by_mass is None else to_si(by_mass, "number"))
    if not isinstance(value, str):
        return Price(to_si(value, "number"))
    amount, currency, unit = split_price(value, "'12 USD/m', '3.5 /ft' or '6.5 USD/lb'")
    if is_unit(unit, "mass"):
        return Price(0.0, currency, amount / conversion(unit, "mass")[0])
    if not is_unit(unit, "length"):
        raise refuse(f"{quoted(unit)} is not a unit of length or of mass", "give the price per m, ft, kg or lb")
    return Price(amount / conversion(unit, "length")[0], currency)


def same_currency(currency: str) -> str:
    """Give a currency one spelling, so that $ and USD compare equal."""
    return {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}.get(currency, currency)


def is_unit(unit: str, kind: str) -> bool:
    try:
        conversion(unit, kind)
    except InputError:
        return False
    return True


def plain_unit(kind: str) -> str:
    """The SI report unit in ASCII, as it is typed."""
    return KINDS[kind].si.translate(_ASCII)


def to_text(value: float | VolumeFlow | Price, kind: str) -> str | float:
    """Write a value in SI as a file holds it, with its unit."""
    if isinstance(value, Price) and value.per_kilogram is not None:
        return f"{value.per_kilogram:.14g} {value.currency}/kg"
    if isinstance(value, Price):
        return f"{value.per_metre:.14g} {value.currency}/m"
    if isinstance(value, VolumeFlow):
        kind = "flow per duty" if isinstance(value, FlowPerDuty) else "volume flow"
        value = value.cubic_metres_per_second
    if not KINDS[kind].base:
        return value
    scale, offset = conversion(KINDS[kind].si, kind)
    number = round(value - offset, 11) if offset else value / scale
    return f"{number:.14g} {plain_unit(kind)}"


def to_ip_text(text: str, kind: str | None) -> str:
    """Rewrite what `to_text` wrote in US units, to seven figures. Any other text is left alone."""
    with contextlib.suppress(InputError):
        if kind == "mass flow" and isinstance(flow := to_water_flow(text), VolumeFlow):
            kind = "flow per duty" if isinstance(flow, FlowPerDuty) else "volume flow"
        if kind and KINDS[kind].base:
            scale, offset = conversion(KINDS[kind].ip, kind)
            number = (to_si(text, kind) - offset) / scale
            # Rounding comes first, so that a large number is written out without an exponent.
            rounded = float(f"{number:.7g}")
            return f"{rounded:.12g} {KINDS[kind].ip.translate(_ASCII)}"
    return text
