"""The threshold that rises with the flux, and fins in a film that does not boil."""

import math

import pytest
from cases import evaporator

import hxdesign as hx
from hxdesign.validation.claims import boiling, threshold_flow


@pytest.mark.parametrize(
    ("fluid", "flux", "reynolds"),
    [
        *(("R134a", flux, reynolds) for flux, reynolds in ((2e3, 600), (10e3, 600), (60e3, 750), (100e3, 750))),
        ("R134a", math.sqrt(10e3 * 60e3), math.sqrt(600 * 750)),
        ("R290", 60e3, 650),
        ("R600a", 60e3, 400),
        ("R1233zd(E)", 10e3, 400),
    ],
)
def test_jins_thresholds(fluid, flux, reynolds):
    viscosity = hx.saturation(fluid, 279.15).liquid_viscosity
    assert 4 * threshold_flow("smooth", fluid, 6, flux) / viscosity == pytest.approx(reynolds)


def test_fins_earn_the_root_of_their_area_ratio():
    # Over one pitch: the tip, the root and two flanks.
    outer, root, pitch = 19.05, 19.05 - 2 * 1.42, 0.98
    area = math.pi * (0.3 * pitch * outer + 0.7 * pitch * root + 2 * (outer**2 - root**2) / 4)
    finned, smooth = (boiling(tube, "R1233zd(E)", 5, 500, 1000) for tube in ("low-fin", "smooth"))
    assert finned / smooth == pytest.approx(math.sqrt(area / (math.pi * outer * pitch)))


def test_low_fin_ranks_over_a_smooth_tube_at_low_pressure():
    same = {"refrigerant__fluid": "R1233zd(E)", "tube__inner_diameter": "14.83 mm", "refrigerant__feed_flow": None}
    finned, smooth = (hx.rate(evaporator(tube__type=tube, **same)).duty_W for tube in ("low-fin", "smooth"))
    assert finned > smooth


def test_a_tube_file_needs_fins_to_ask_for_it(tmp_path):
    text = hx.load_tube("smooth").to_yaml().replace("boiling:", "boiling:\n  finned_film: true")
    (tmp_path / "tube.yaml").write_text(text)
    with pytest.raises(hx.InputError, match="finned_film"):
        hx.load_tube(tmp_path / "tube.yaml")
