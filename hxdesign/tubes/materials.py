"""Wall materials, with typical handbook values near room temperature."""

from typing import Annotated, NamedTuple

from hxdesign.units.fields import choice


class Material(NamedTuple):
    conductivity: float
    density: float
    modulus: float
    """This is Young's modulus, in Pa."""
    holds_copper: bool = False
    is_steel: bool = False


MATERIALS = {
    "copper": Material(360, 8940, 117e9, holds_copper=True),  # C12200, the grade that tubes are drawn from
    "cupronickel-90-10": Material(40, 8900, 124e9, holds_copper=True),
    "cupronickel-70-30": Material(29, 8950, 152e9, holds_copper=True),
    "brass": Material(111, 8530, 110e9, holds_copper=True),  # admiralty, C44300
    "aluminium-brass": Material(100, 8330, 110e9, holds_copper=True),
    "stainless-steel": Material(17, 8000, 193e9, is_steel=True),  # as in Ma et al. 2019
    "titanium": Material(22, 4510, 107e9),
    "carbon-steel": Material(50, 7850, 200e9, is_steel=True),
}
_ALIASES = {"cu": "copper", "stainless": "stainless-steel", "ss": "stainless-steel", "ti": "titanium"} | {
    spelling: f"cupronickel-{ratio}"
    for ratio in ("90-10", "70-30")
    for alloy in ("cupronickel", "cuni", "copper-nickel")
    for spelling in (f"{ratio} {alloy}", f"{alloy} {ratio}")
}
_ALIASES |= {
    spelling: "stainless-steel"
    for grade in ("304", "304l", "316", "316l")
    for word in ("ss", "sus", "aisi", "stainless", "stainless steel", "")
    for spelling in (f"{word} {grade}", f"{grade} {word}")
}
_ALIASES |= {"cs": "carbon-steel", "mild steel": "carbon-steel", "admiralty": "brass", "admiralty brass": "brass"}
_ALIASES |= {"aluminum brass": "aluminium-brass", "c12200": "copper", "c44300": "brass", "c68700": "aluminium-brass"}
_ALIASES |= {"c70600": "cupronickel-90-10", "c71500": "cupronickel-70-30"}
MaterialName = Annotated[str, choice(*MATERIALS, aliases=_ALIASES, what="material")]
