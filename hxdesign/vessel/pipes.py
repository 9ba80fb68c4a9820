"""Standard pipe, of standard weight."""

from __future__ import annotations

from functools import cache

import numpy as np

from hxdesign._cache import Tables, cached

# A bore that was saved in inches comes back within this many metres.
SAME_BORE = 1e-6


@cache
def standard_pipes() -> Tables:
    """Tabulate the pipes from small to large: the nominal `size` in inches, and the `bore` and `wall` in metres."""

    def look_up() -> Tables:
        from fluids.piping import schedule_lookup

        size, bore, _, wall = map(np.array, schedule_lookup["STD"])
        stocked = (size >= 0.5) & ~np.isin(size, (3.5, 22))
        return {"size": size[stocked], "bore": bore[stocked] / 1000, "wall": wall[stocked] / 1000}

    return cached("fluids", "standard pipe", look_up)
