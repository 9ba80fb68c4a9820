"""Tube-in-tube exchangers."""

import math

import numpy as np
import pytest
from cases import example

import hxdesign as hx


def mas_rig(kind, tube, **changes):
    evaporating = kind == "evaporator"
    data = {
        "kind": kind,
        "refrigerant": {"fluid": "R410A", "saturation_temperature": "6 degC" if evaporating else "45 degC"},
        "water": {"inlet_temperature": "18 degC" if evaporating else "32 degC", "flow": 0.12, "fouling": 0},
        "tube": {
            "type": tube,
            "outer_diameter": "15.88 mm",
            "inner_diameter": "14.68 mm",
            "material": "stainless steel",
        },
        "tube_in_tube": {"circuits": 1, "length": 2, "outlet_quality": 0.8 if evaporating else 0.2},
    }
    return hx.load_spec(
        data,
        {"refrigerant.inlet_quality": 0.2} | changes if evaporating else {"tube_in_tube.inlet_quality": 0.8} | changes,
    )


@pytest.mark.parametrize("kind", ["evaporator", "condenser"])
def test_mas_rig_is_where_the_dimpled_tubes_are_measured(kind):
    smooth, cavities, dimples = (hx.rate(mas_rig(kind, tube)) for tube in ("smooth", "3eht", "1eht"))
    assert smooth.duty_W < cavities.duty_W < dimples.duty_W
    assert cavities.evidence == dimples.evidence == "measured"
    assert hx.rate(mas_rig(kind, "1eht", **{"refrigerant.fluid": "R32"})).evidence == "extrapolated"


@pytest.mark.parametrize(
    ("kind", "key", "method"), [("evaporator", "flow_boiling", "kandlikar"), ("condenser", "flow_condensation", "shah")]
)
def test_tube_in_tube_steps_follow_the_chosen_method_and_lose_pressure_by_hand(kind, key, method):
    result = hx.rate(mas_rig(kind, "smooth", **{f"model.{key}": method}))
    state, mass_flux = hx.saturation("R410A", result.saturation_temperature_K), result.refrigerant.mass_flux_kg_m2s
    friction = 0
    for row in result.rows:
        flux = (row.heat_flux_W_m2 * 15.88 / 14.68,) if method == "kandlikar" else ()
        assert row.h_inside_W_m2K == pytest.approx(
            getattr(hx.correlations, method)(*flux, mass_flux, row.quality, state, 0.01468), rel=1e-4
        )
        length = row.duty_W / (row.heat_flux_W_m2 * math.pi * 0.01588)
        friction += length * hx.correlations.muller_steinhagen_heck(mass_flux, row.quality, state, 0.01468)
    # Evaporation speeds the flow up, and condensation slows it; neither by more than homogeneous flow would.
    acceleration = (result.refrigerant.pressure_drop_Pa - friction) * (1 if kind == "evaporator" else -1)
    assert 0 < acceleration < 0.6 * mass_flux**2 / state.vapour_density
    ends = hx.saturation(
        "R410A", np.array([result.refrigerant.inlet_temperature_K, result.refrigerant.outlet_temperature_K])
    ).pressure
    assert ends[0] - ends[1] == pytest.approx(result.refrigerant.pressure_drop_Pa, rel=1e-3)


def test_tube_in_tube_sizes_compares_and_sweeps():
    spec = example("tube-in-tube", limits__max_length=15)
    design = hx.size(spec)
    assert hx.rate(design.spec).duty_W == pytest.approx(20e3, rel=0.002)
    assert [option.tube for option in hx.compare(spec).options] == ["1eht", "3eht", "smooth"]
    assert hx.sweep(design.spec, {"tube_in_tube.length": [3, 4, 5]})["duty_W"].is_monotonic_increasing
    limited = hx.size(
        spec.with_values({"limits.max_refrigerant_pressure_drop": 0.6 * design.refrigerant.pressure_drop_Pa})
    )
    assert limited.geometry.tube_count > design.geometry.tube_count
    with pytest.raises(hx.InputError, match="no figures for a refrigerant inside"):
        example("tube-in-tube", tube="low-fin")
