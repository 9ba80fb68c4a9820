"""A tube's wall as its maker states it: a thickness, or a Birmingham wire gauge."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Annotated, Any

from hxdesign.errors import quoted, refuse
from hxdesign.units.fields import Parsed, quantity

_GAUGE = re.compile(r"#? ?(\d{1,2}) ?(?:ga(?:uge|\.)? ?)?b\.?w\.?g\.?|b\.?w\.?g\.? ?#?(\d{1,2})", re.IGNORECASE)
_GAUGES = range(4, 31)
# A stated bore may differ by this share from the one that the wall implies.
_AGREEMENT = 0.02
_THICKNESS = quantity("diameter", 1e-4, 0.02)


def _read_wall(value: Any, context: Mapping[str, Any]) -> float:
    match = _GAUGE.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match:
        return float(_THICKNESS.read(value, context))
    from fluids.piping import t_from_gauge

    gauge = int(match[1] or match[2])
    if gauge not in _GAUGES:
        raise refuse(
            f"{quoted(value)} is not a gauge of tube", f"give {_GAUGES[0]} to {_GAUGES[-1]} BWG, or a thickness"
        )
    return float(t_from_gauge(gauge, SI=False, schedule="BWG")) * 0.0254


def bore_of(root: float, bore: float | None, wall: float | None) -> float:
    """Find the bore from the diameter at the fins' `root` and the bore, the wall or both, as a sheet lists them."""
    if wall is None:
        if not bore:
            raise refuse("is missing", "give it, or the wall under the fins as 'wall:'", "inner_diameter")
        return bore
    implied = root - 2 * wall
    if implied < 1e-3:
        raise refuse("leaves no bore", "give the wall under the fins, on one side", "wall")
    if bore and abs(bore / implied - 1) > _AGREEMENT:
        raise refuse(f"gives a bore of {1000 * implied:.4g} mm, not the one stated", "keep one of the two", "wall")
    return bore or implied


Wall = Annotated[float, Parsed(_read_wall, _THICKNESS.schema, _THICKNESS.write, _THICKNESS.kind)]
Weight = Annotated[float, quantity("mass per length", 0.005, 100)]
