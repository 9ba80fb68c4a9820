"""What every study must take."""

import pytest
from cases import example

import hxdesign as hx


@pytest.mark.parametrize("file", ["hybrid-evaporator", "round-condenser", "tube-in-tube"])
def test_the_studies_take_every_arrangement(file):
    spec = hx.size(example(file, vessel=None)).spec
    approaches = [point.approach_K for point in hx.part_load(spec).points]
    assert approaches == sorted(approaches, reverse=True)
    spread = hx.uncertainty(spec, samples=32)
    assert spread.duty_p10_W < spec.duty < spread.duty_p90_W
    assert hx.sensitivity(spec, samples=16).sobol[0].input in ("tube.outside_factor", "water.fouling")
