"""The names of units that we have vetted, each as pint spells it.

pint reads far more, and some of it wrongly for this trade: to it, mt is a millitonne.
So any other name is read with a warning.
"""

from __future__ import annotations

# These are read in any letter case, and two of them may be run together, as in W/mK.
_TRADE = {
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
    **dict.fromkeys(("r", "degr", "rankine", "degreerankine"), "degR"),
    **dict.fromkeys(("rt", "tr", "ton", "tons", "tonr", "usrt", "refrigerationton"), "refrigeration_ton"),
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
# These are read in any letter case too, but never run together with another.
_WHOLE = {
    **{name.lower(): name for name in ("kgf", "lbf", "kWh", "Wh", "torr", "cSt", "hp", "hPa", "klb", "Mcal", "Gcal")},
    **{f"{length}hg": f"{name}_Hg" for length, name in (("in", "inch"), ("mm", "millimeter"), ("cm", "centimeter"))},
    **dict.fromkeys(("t", "mt", "tonne", "tonnes", "metricton"), "metric_ton"),
    "cmh": "meter**3/hour",
    **dict.fromkeys(("igpm", "ukgpm"), "imperial_gallon/minute"),
    **dict.fromkeys(("ksc", "at"), "kgf/centimeter**2"),
    **dict.fromkeys(("micron", "microns"), "micrometer"),
    "psf": "force_pound/foot**2",
    **{f"{name.lower()}s": name for name in ("Btu", "min", "sec", "kg", "gal", "kcal")},
    "tonofrefrigeration": "refrigeration_ton",
    "cmwater": "centimeter_H2O",
    "cmm": "meter**3/minute",
    "cfm": "foot**3/minute",
    "cfs": "foot**3/second",
    "gph": "gallon/hour",
    "lph": "liter/hour",
    "tph": "metric_ton/hour",
    "pph": "lb/hour",
    "mmkcal": "Gcal",
    "mmlb": "Mlb",
    "mmbh": "MBtu/hour",
    "mmbtuh": "MBtu/hour",
    "kbtuh": "kBtu/hour",
    "mwh": "MWh",
    "jrt": "3320 * international_calorie * 1000 / hour",
    "therm": "therm",
    "therms": "therm",
    **dict.fromkeys(("knot", "knots"), "knot"),
    "mil": "thou",
    "mils": "thou",
}
# These are read only as they are written here, since their letter case matters.
_SYMBOLS = {
    *("MW", "mW", "GW", "MPa", "mPa", "μPa", "uPa", "MJ", "GJ", "mN", "kN", "km", "dm", "μm", "um", "nm", "mg", "mK"),
    *("ml", "mL", "cL", "dL", "hl", "hL", "kl", "kL", "cc"),
    *("cal", "dyn", "P", "St", "yd", "oz", "d", "deg", "rad", "ksi", "thou", "mph"),
}
_PREFIXES = ("", "micro", "milli", "centi", "deci", "hecto", "kilo", "mega", "giga")
_METRIC = (
    "meter",
    "metre",
    "gram",
    "liter",
    "litre",
    "watt",
    "pascal",
    "joule",
    "newton",
    "bar",
    "mole",
    "poise",
    "calorie",
)
_SPELT_OUT = {
    *(prefix + name for prefix in _PREFIXES for name in _METRIC),
    *("second", "minute", "hour", "day", "yard", "pound", "ounce", "gallon", "degree", "radian", "dyne", "horsepower"),
    *(
        "atmosphere",
        "standard_atmosphere",
        "imperial_gallon",
        "british_thermal_unit",
        "international_british_thermal_unit",
    ),
    *("pound_force_per_square_inch", "force_pound", "force_kilogram", "kilobritish_thermal_unit", "watt_hour"),
    *("foot_H2O", "inch_H2O", "meter_H2O", "inch_Hg", "millimeter_Hg"),
}
AMBIGUOUS = {
    "mbtu": "MBH for a thousand Btu/h, or MMBtu/h for a million",
    "mlb": "klb for a thousand pounds, or MMlb for a million",
    "mlbs": "klb for a thousand pounds, or MMlb for a million",
    "mkcal": "Mcal for a thousand kcal, or MMkcal for a million",
    "mw": "MW or mW",
    "mpa": "MPa or mPa",
}


def is_ambiguous(name: str) -> bool:
    return name.lower() in AMBIGUOUS and name not in _SYMBOLS


def readings(name: str) -> list[tuple[str, ...]]:
    """List what a name may mean, likeliest first. It may be two names run together, as mK is in W/mK."""
    found: list[tuple[str, ...]] = []
    if single := _as_one_name(name):
        found.append((single,))
    for cut in range(1, len(name)):
        first, second = name[:cut].lower(), name[cut:].lower()
        if first in _TRADE and second in _TRADE:
            found.append((_TRADE[first], _TRADE[second]))
            break
    return found


def _as_one_name(name: str) -> str | None:
    key = name.lower().replace("_", "")
    if key in _TRADE:
        return _TRADE[key]
    if name in _SYMBOLS:
        return name
    if key in _WHOLE:
        return _WHOLE[key]
    spellings = (name, name.lower(), name.lower().removesuffix("s"))
    return next((spelling for spelling in spellings if spelling in _SPELT_OUT), None)
