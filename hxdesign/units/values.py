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
_HUNDREDTHS = dict.fromkeys(("C", "¢", "CT", "CTS", "CENT", "CENTS"), "") | {"P": "GBP", "PENCE": "GBP"}
_PRICE = re.compile(r"([^\d\s.,+/-]{1,4})?\s*([\d.,' +eE-]*\d)\s*([^\d\s/]{1,8})?\s*(?:/|per )\s*(.+)")


@dataclass(frozen=True)
class VolumeFlow:
    """A flow given by volume. It becomes a mass flow at the state in which the fluid enters."""

    cubic_metres_per_second: float


@dataclass(frozen=True)
class FlowPerDuty(VolumeFlow):
    """The flow is for each watt."""

    per_duty: bool = True


class ByVolume(float):
    """A concentration that is not by mass."""


@dataclass(frozen=True)
class Price:
    """Cost per metre of tube, or else per kilogram. The currency is only a label."""

    per_metre: float
    currency: str = ""
    per_kilogram: float | None = None

    def of_a_metre(self, mass: float) -> float:
        return self.per_metre if self.per_kilogram is None else self.per_kilogram * mass


def to_si(value: object, kind: str, *, need_unit: bool = False) -> float:
    """`value` in the base unit. A bare number is SI, unless it is text or `need_unit` is set."""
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
    """It offers only units in which the number is usual, and all of those, so that it never picks for the user."""
    low, high, units = USUAL.get(kind, (0, math.inf, dict.fromkeys(each.translate(_ASCII) for each in KINDS[kind][1:])))
    sizes = {unit: conversion(unit, kind) for unit in units}
    usual = [unit for unit, (scale, offset) in sizes.items() if low <= number * scale + offset <= high]
    usual += ["gpm", "m3/h", "l/s"] * (kind == "mass flow")
    if not usual:
        return f"add its unit, and check the number: it is unusual in each of {', '.join(units)}"
    return "write it with the unit that you mean: " + " or ".join(f"'{number:g} {unit}'" for unit in usual)


def to_water_flow(value: object) -> float | VolumeFlow:
    """As `to_flow`, or else by volume for each unit of duty."""
    if isinstance(value, dict) and list(value) == ["cubic_metres_per_second", "per_duty"]:  # as model_dump leaves it
        return FlowPerDuty(to_si(value["cubic_metres_per_second"], "number"))
    if isinstance(value, str) and is_unit(split_number(value)[1] or "?", "flow per duty"):
        return FlowPerDuty(to_si(value, "flow per duty"))
    return to_flow(value)


def to_flow(value: object) -> float | VolumeFlow:
    """A mass flow in kg/s, or a flow by volume."""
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
    """The amount, the currency, and the unit that it is per."""
    match = _PRICE.fullmatch(tidy(text)) if len(text) < 100 else None
    if not match:
        raise refuse(f"{quoted(text)} is not a price", f"write it like {example}")
    amount, currency = to_si(match[2], "number"), (match[1] or match[3] or "").upper()
    # A cent does not say of which currency it is.
    return (amount / 100, _HUNDREDTHS[currency], match[4]) if currency in _HUNDREDTHS else (amount, currency, match[4])


def to_price(value: object) -> Price:
    """A cost per length or per mass, such as '12 USD/m' or '$6.50/lb'."""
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
    """One spelling for each."""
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
    """The value as a file holds it."""
    if isinstance(value, Price) and value.per_kilogram is not None:
        return f"{value.per_kilogram:.14g} {value.currency}/kg"
    if isinstance(value, Price):
        return f"{value.per_metre:.14g} {value.currency}/m"
    if isinstance(value, VolumeFlow):
        value, kind = (
            value.cubic_metres_per_second,
            "flow per duty" if isinstance(value, FlowPerDuty) else "volume flow",
        )
    if not KINDS[kind].base:
        return value
    scale, offset = conversion(KINDS[kind].si, kind)
    number = round(value - offset, 11) if offset else value / scale
    return f"{number:.14g} {plain_unit(kind)}"


def to_ip_text(text: str, kind: str | None) -> str:
    """What `to_text` wrote, in US units to seven figures. Anything else is left alone."""
    with contextlib.suppress(InputError):
        if kind == "mass flow" and isinstance(flow := to_water_flow(text), VolumeFlow):
            kind = "flow per duty" if isinstance(flow, FlowPerDuty) else "volume flow"
        if kind and KINDS[kind].base:
            scale, offset = conversion(KINDS[kind].ip, kind)
            return f"{float(f'{(to_si(text, kind) - offset) / scale:.7g}'):.12g} {KINDS[kind].ip.translate(_ASCII)}"
    return text
