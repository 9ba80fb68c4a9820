"""The usual spellings of refrigerants, and what each is called here and in CoolProp."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from hxdesign._cache import cached
from hxdesign.errors import nearest, quoted, refuse
from hxdesign.fluids import coolprop
from hxdesign.units.fields import name_key


class Name(NamedTuple):
    name: str
    coolprop: str
    aliases: tuple[str, ...] = ()
    hydrocarbon: bool = False


COMMON = (
    Name("R134a", "R134a", ("HFC134a",)),
    Name("R1234ze(E)", "R1234ze(E)", ("R1234ze", "HFO1234ze", "HFO1234ze(E)")),
    Name("R1234yf", "R1234yf", ("HFO1234yf",)),
    Name("R1233zd(E)", "R1233zd(E)", ("R1233zd", "HCFO1233zd", "HCFO1233zd(E)")),
    Name("R513A", "R513A.mix"),
    Name("R515B", "R515B.mix"),
    Name("R516A", "R516A.mix"),
    Name("R514A", "R514A.mix"),
    Name("R32", "R32", ("HFC32",)),
    Name("R410A", "R410A"),
    Name("R290", "n-Propane", ("propane",), hydrocarbon=True),
    Name("R600a", "IsoButane", ("isobutane",), hydrocarbon=True),
    Name("R1270", "Propylene", ("propylene", "propene"), hydrocarbon=True),
    Name("R600", "n-Butane", ("butane",), hydrocarbon=True),
    Name("R245fa", "R245fa", ("HFC245fa",)),
    Name("R123", "R123", ("HCFC123",)),
    Name("R22", "R22", ("HCFC22",)),
    Name("R11", "R11", ("CFC11",)),
    Name("ammonia", "Ammonia", ("R717", "NH3")),
    Name("steam", "Water", ("water", "R718", "H2O")),
    Name("R744", "CarbonDioxide", ("CO2",)),
    Name("R1336mzz(Z)", "R1336mzz(Z)", ("R1336mzz",)),
    Name("R1224yd(Z)", "R1224YDZ", ("R1224yd",)),
    Name("R1234ze(Z)", "R1234ze(Z)"),
    Name("R507A", "R507A", ("R507",)),
)
_BY_KEY = {name_key(spelling): entry for entry in COMMON for spelling in (entry.name, entry.coolprop, *entry.aliases)}
_HYDROCARBONS = ("methane", "ethane", "ethylene", "pentane", "hexane", "heptane", "octane", "butene")


@cache
def _others() -> dict[str, Name]:
    """Index every other fluid that CoolProp knows by each of its spellings."""
    table = cached("CoolProp", "names", coolprop.names)
    entries = {}
    for spelling, name in zip(table["spelling"].tolist(), table["name"].tolist(), strict=True):
        plain = name.lower().removeprefix("n-").removeprefix("iso").removeprefix("cyclo")
        entry = _BY_KEY.get(name_key(name)) or Name(name.removesuffix(".mix"), name, (), plain in _HYDROCARBONS)
        entries[name_key(spelling)] = entry
    return entries


def find(spelling: str) -> Name | None:
    key = name_key(spelling)
    return _BY_KEY.get(key) or _BY_KEY.get(f"r{key}") or _others().get(key)


def require(spelling: str) -> Name:
    entry = find(spelling)
    if entry:
        return entry
    best = nearest(spelling, [name for entry in COMMON for name in (entry.name, *entry.aliases)])
    listed = ", ".join(entry.name for entry in COMMON)
    fix = f"the nearest is '{best}'" if best else f"use one of {listed}; or give a table as refrigerant.properties"
    raise refuse(f"unknown fluid {quoted(spelling)}", fix, "refrigerant.fluid")


def same_fluid(spelling: str, name: str) -> bool:
    """Whether `spelling` means the fluid that is called `name` here."""
    if name_key(spelling) == name_key(name):
        return True
    entry = find(spelling)
    return entry is not None and entry.name == name
