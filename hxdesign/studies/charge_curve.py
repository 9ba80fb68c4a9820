"""What a chiller does with less refrigerant than its design's, and with more."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hxdesign._arrays import Array
from hxdesign.operating.build import build
from hxdesign.operating.operate import operate
from hxdesign.spec.chiller import ChillerSpec
from hxdesign.units.values import Share

# The curve has these shares of the design's charge. They are closest at the knee.
_SHARES = (0.7, 0.8, 0.85, 0.9, 0.95, 0.975, 1.0, 1.025, 1.05, 1.1, 1.2, 1.3)


class ChargeCurve(NamedTuple):
    """Each array has one value for each charge, in order. A charge at which the chiller cannot run is left out."""

    charge: Array
    approach: Array
    kw_per_ton: Array


def charge_curve(chiller: ChillerSpec) -> ChargeCurve:
    """The curve at the point that a built chiller's spec states. It reaches as far as the spec's own charge."""
    machine = build(chiller)
    assert machine.design_charge
    shares = np.array(_SHARES)
    if (own := machine.charge_at(machine.own_point)) is not None:
        shares = np.union1d(shares, own / machine.design_charge)
    performance = operate(machine, machine.own_point.repeated(len(shares)).with_charge(shares, Share))
    runs = np.isfinite(performance["kw_per_ton"])
    return ChargeCurve(*(performance[name][runs] for name in ("charge_kg", "evaporator_approach_K", "kw_per_ton")))
