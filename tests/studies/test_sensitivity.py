"""Elasticities and Sobol indices."""

import math

import numpy as np
import pytest
from cases import condenser, evaporator

import hxdesign as hx
from hxdesign.studies.sensitivity import sobol_indices


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x):
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])

    first, total = sobol_indices(ishigami, [(-math.pi, math.pi)] * 3, 8192, seed=0)
    assert first == pytest.approx([0.3139, 0.4424, 0], abs=0.01)
    assert total == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.01)


def test_elasticities_by_hand():
    """With a constant h, the area's elasticity to a resistance is its share of 1/U, and dA/A = −dLMTD/LMTD."""
    surface = hx.CustomSurface(condensing=lambda flux, fluid, diameter: 4000)
    spec = condenser(tube__surface=surface, model__row_exponent=0, water__fouling=1e-4, duty="800 kW")
    result, study = hx.rate(spec), hx.sensitivity(spec, samples=16)
    found = {each.input: each.elasticity for each in study.elasticities}
    assert found["tube.outside_factor"] == pytest.approx(-result.u_W_m2K / 4000, rel=0.01)
    assert found["water.fouling"] == pytest.approx(result.resistances.fouling_m2K_W * result.u_W_m2K, rel=0.01)
    ends = 8, 311.15 - result.required.outlet_temperature_K
    assert found["refrigerant.saturation_temperature"] == pytest.approx(
        -100 * result.required.lmtd_K / math.prod(ends), rel=0.01
    )


@pytest.mark.parametrize("output", ["area", "duty", "approach"])
def test_sobol_indices_find_the_input_that_matters(output):
    ranges = {"tube.conductivity": ("350 W/m/K", "400 W/m/K"), "tube.outside_factor": (0.7, 1.3)}
    study = hx.sensitivity(evaporator(), output, ranges, samples=64)
    assert [index.input for index in study.sobol] == ["tube.outside_factor", "tube.conductivity"]
    assert [index.total_order for index in study.sobol] == pytest.approx([1, 0], abs=0.06)


def test_one_range_has_all_of_the_variance():
    (index,) = hx.sensitivity(evaporator(), ranges={"water.flow": (40, 60)}, samples=16).sobol
    assert (index.first_order, index.total_order) == (1, 1)
    assert index.output_at_high == pytest.approx(hx.rate(evaporator(water__flow=60)).duty_W)
