"""The distributor's tray, and the share of the film that it feeds."""

import math

import numpy as np
import pytest
from cases import codes, evaporator
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.report.pages import page_of
from hxdesign.report.terminal import render
from hxdesign.spec.sections import TrayOptions
from hxdesign.units.display import Display
from hxdesign.vessel.tray import Tray, taylor_wavelength

LIQUID, TENSION = (PropsSI(name, "T", 277.15, "Q", 0, "R134a") for name in "DI")


# The trays of two 500-ton chillers with no pump. The figures were worked out apart from this program.
@pytest.mark.parametrize(
    ("fluid", "columns", "length", "feed", "pitch", "holes", "diameter"),
    [("R134a", 13, 4.079, 9.05, 10.04, 5278, 1.67), ("R1233zd(E)", 18, 4.265, 8.76, 12.56, 6102, 1.51)],
)
def test_the_trays_of_two_machines(fluid, columns, length, feed, pitch, holes, diameter):
    state = hx.saturation(fluid, np.array([278.70]))
    tray = Tray.designed(TrayOptions(), *np.array([[columns], [length], [feed]]), state)
    assert taylor_wavelength(state) * 1000 == pytest.approx(pitch, abs=0.02)
    assert (tray.holes[0], tray.hole_diameter[0] * 1000) == pytest.approx((holes, diameter), abs=0.01)
    assert tray.turndown(TrayOptions()) == pytest.approx(0.55, abs=0.005)


def test_a_tray_by_hand():
    result = hx.rate(evaporator(vessel={"tray": {"head": "40 mm", "hole_pitch": "25 mm", "tilt": "1 mm"}}))
    tray = result.vessel.tray
    assert (tray.holes, tray.lines) == (20 * 160, 20)
    flow = tray.holes * 0.62 * math.pi / 4 * tray.hole_diameter_m**2 * LIQUID * math.sqrt(2 * 9.80665 * 0.04)
    assert flow == pytest.approx(12, rel=1e-3)
    assert tray.liquid_kg == pytest.approx(result.geometry.width_m * 4 * 0.04 * LIQUID, rel=1e-3)
    assert tray.feed_kg_ms == pytest.approx(12 / (20 * 4))
    capillary = 4 * TENSION / (LIQUID * 9.80665 * tray.hole_diameter_m)
    assert tray.turndown == pytest.approx(math.sqrt(2 * capillary / 0.04), rel=1e-3)


def test_a_built_trays_head_goes_as_the_square_of_its_feed():
    built = hx.machine(evaporator(vessel={}))
    half, flooding = (hx.rate(built.with_values({"refrigerant.feed_flow": feed})) for feed in (6, 18))
    assert half.vessel.tray.head_m == pytest.approx(0.05 / 4, rel=1e-3)
    assert "tray-overflow" in codes(flooding) - codes(half)


def test_holes_are_kept_from_blocking_unless_their_pitch_is_given():
    free, given = (
        hx.rate(evaporator(vessel={"tray": {"hole_pitch": pitch}}, refrigerant__feed_flow=6))
        for pitch in (None, "10 mm")
    )
    assert 1.5e-3 <= free.vessel.tray.hole_diameter_m < 1.51e-3
    assert "tray-holes" in codes(given) - codes(free)


def test_an_unfed_length_does_nothing_but_carry_water():
    # The fed part is a shorter bundle with the same feed. Only the water's entrance length tells them apart.
    partly, shorter = hx.rate(evaporator(bundle__fed_share=0.75)), hx.rate(evaporator(bundle__length="3 m"))
    assert partly.duty_W == pytest.approx(shorter.duty_W, rel=2e-3)
    assert partly.refrigerant.wetting_margin == pytest.approx(shorter.refrigerant.wetting_margin, abs=2e-3)
    assert partly.refrigerant.dryout_fraction == pytest.approx(0.25)
    assert partly.water.pressure_drop_Pa > 1.15 * shorter.water.pressure_drop_Pa


def test_a_pool_works_along_its_whole_length():
    result = hx.rate(evaporator(bundle__fed_share=0.5, bundle__flooded_rows=5))
    assert result.refrigerant.dryout_fraction == pytest.approx(0.5 * 15 / 20)


def test_the_report_says_what_an_unfed_tenth_would_cost():
    result, unfed = hx.rate(evaporator()), hx.rate(evaporator(bundle__fed_share=0.9))
    assert result.trust.with_a_tenth_unfed.duty_W == pytest.approx(unfed.duty_W, rel=3e-3)
    assert "tenth" in render(page_of(result), Display("si"), 120)


def test_sweep_and_sensitivity_take_the_fed_share():
    spec = evaporator()
    table = hx.sweep(spec, {"bundle.fed_share": ["60 %", "100 %"]})
    assert table["duty_W"][0] == pytest.approx(hx.rate(evaporator(bundle__fed_share=0.6)).duty_W, rel=1e-4)
    study = hx.sensitivity(spec, "duty", {"bundle.fed_share": (0.6, 1.0)}, samples=16)
    assert 0.3 < study.elasticities[0].elasticity < 1


@pytest.mark.parametrize("share", [0.7, 1.0])
def test_calibrate_finds_the_fed_share_of_a_synthetic_log(tmp_path, share):
    points = {"water.inlet_temperature": [283.15, 284.15, 285.15, 286.15]}
    table = hx.sweep(evaporator(bundle__fed_share=share), points)
    rows = [
        f"{inlet},{outlet},277.15,50" for inlet, outlet in table[["inlet_temperature_K", "outlet_temperature_K"]].values
    ]
    log = tmp_path / "log.csv"
    log.write_text("\n".join(["T_in [K],T_out [K],T_sat [K],flow [kg/s]", *rows]))
    study = hx.calibrate(evaporator(), log, "fed_share")
    assert study.spec.bundle.fed_share == pytest.approx(share, abs=0.005)
