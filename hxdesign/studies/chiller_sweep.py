"""A chiller at the points of a sweep. A point that fails becomes its error."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hxdesign.chiller.rate import rate_chiller
from hxdesign.chiller.size import size_chiller
from hxdesign.errors import HxError
from hxdesign.rating.columns import COLUMNS
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.spec.editing import SIDES
from hxdesign.studies.variations import TEXT_COLUMNS, Changes, Columns, freed, one_line, readable

_OWN = {
    "capacity_W": ("capacity", "capacity"),
    "power_W": ("power", "electric power"),
    "cop": ("COP", "number"),
    "kw_per_ton": ("kW/ton", "number"),
    "heat_rejected_W": ("heat rejected", "power"),
    "pump_power_W": ("pump power", "electric power"),
    "cost": ("cost", "money"),
    "life_cycle_cost": ("life-cycle cost", "money"),
}
# Of each vessel, and the part of its result that holds it.
_OF_VESSEL = {
    **dict.fromkeys(("saturation_temperature_K", "approach_K"), ""),
    **dict.fromkeys(("tube_count", "passes", "length_m", "area_m2"), "geometry"),
    "pressure_drop_Pa": "water",
}
CHILLER_COLUMNS = _OWN | {
    f"{side}_{name}": (f"{side[:4]}. {COLUMNS[name][0]}", COLUMNS[name][1]) for side in SIDES for name in _OF_VESSEL
}


def evaluate_chiller(spec: ChillerSpec, points: Sequence[Changes], mode: str) -> Columns:
    columns: Columns = {name: np.full(len(points), np.nan) for name in CHILLER_COLUMNS}
    columns |= {name: np.full(len(points), None, object) for name in TEXT_COLUMNS}
    for place, changes in enumerate(points):
        try:
            varied = spec.with_values(freed(changes) | dict(readable(changes)))
            result = size_chiller(varied, with_ways_out=False) if mode == "size" else rate_chiller(varied)
        except HxError as error:
            columns["error"][place] = one_line(error)
            continue
        figures = {name: getattr(result, name) for name in (*_OWN, "evidence")}
        for side in SIDES:
            design = getattr(result, side)
            figures |= {
                f"{side}_{name}": getattr(getattr(design, part, design), name) for name, part in _OF_VESSEL.items()
            }
        figures["warnings"] = ", ".join(dict.fromkeys(notice.code for notice in result.warnings))
        for name, value in figures.items():
            columns[name][place] = np.nan if value is None else value
    return columns
