"""The subcooler."""

import math

import ht
import numpy as np
import pytest
from cases import codes, condenser, example
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import hxdesign as hx
from hxdesign.rating.exchanger import Exchanger, case_of
from hxdesign.solver.subcooler import Subcooler


def test_by_hand():
    length = 4.62 / (24 * math.pi * 0.01905)
    spec = condenser(refrigerant__saturation_temperature="36.67 C", water__inlet_temperature="29.44 C")
    case = case_of([Exchanger(spec)])
    subcooler = Subcooler(case, math.sqrt(0.75) * 0.0238125**2, np.array([0.39]))
    subcooler.other_resistance = 0.107e-3
    found = subcooler.rate(24, length, 5.40)
    assert found.outside == pytest.approx(2100, rel=0.02)
    assert found.subcooling == pytest.approx(4.4, abs=0.05)
    ratio = 5.40 * PropsSI("C", "T", 307.65, "Q", 0, "R134a") / (24 * 0.39 * 4180)
    assert found.effectiveness == pytest.approx(
        ht.effectiveness_from_NTU(found.units[0], ratio, "counterflow"), rel=1e-3
    )
    assert subcooler.length_for(found.subcooling[0], 24, 5.40) == pytest.approx(length)


@given(
    fluid=st.sampled_from(["R134a", "R1233zd(E)", "R1234ze(E)", "R290", "R32"]),
    tubes=st.integers(1, 100),
    superheat=st.floats(0.5, 25),
    saturation=st.floats(305, 318),
)
def test_the_refrigerants_enthalpy_change_is_the_duty(fluid, tubes, superheat, saturation):
    state = {"refrigerant__superheat": superheat, "refrigerant__saturation_temperature": saturation}
    result = hx.rate(condenser(refrigerant__fluid=fluid, bundle__subcooler_tubes=tubes, **state))
    pressure, subcooling = PropsSI("P", "T", saturation, "Q", 0, fluid), result.refrigerant.subcooling_K
    hot, cold = (PropsSI("H", "T", saturation + change, "P", pressure, fluid) for change in (superheat, -subcooling))
    assert result.refrigerant.total_flow_kg_s * (hot - cold) == pytest.approx(result.duty_W, rel=1e-3)
    water = [PropsSI("H", "T", kelvin, "P", 3e5, "Water") for kelvin in (303.15, result.water.outlet_temperature_K)]
    assert 60 * (water[1] - water[0]) == pytest.approx(result.duty_W, rel=1e-5)
    assert sum(row.duty_W for row in result.rows) == pytest.approx(result.duty_W, rel=1e-6)
    assert 0 < subcooling < saturation - 303.15


@pytest.mark.parametrize("lengths", [None, ["3.6 m", "4.2 m"]])
def test_sizing_gives_the_fewest_tubes_that_subcool_enough(lengths):
    design = hx.size(example("round-condenser", limits__stock_lengths=lengths))
    tubes = design.subcooler.tubes
    assert design.refrigerant.subcooling_K >= 3
    assert "limit-subcooling" in codes(hx.rate(design.spec.with_values({"bundle.subcooler_tubes": tubes - 1})))
    assert hx.rate(design.spec).duty_W == design.duty_W >= 940e3


@pytest.mark.slow
def test_more_than_the_water_can_give_is_refused_with_the_most():
    with pytest.raises(hx.InputError, match=r"at most 7 K.*about 3.5 K"):
        example("round-condenser", refrigerant__subcooling=7.5)
    assert hx.size(example("round-condenser", refrigerant__subcooling=3.5)).refrigerant.subcooling_K >= 3.5
    with pytest.raises(hx.NoDesignError) as raised:
        hx.size(example("round-condenser", refrigerant__subcooling=6.8))
    assert "refrigerant.subcooling" in {way.key for way in raised.value.ways_out}


def test_the_waters_resistance_is_referred_to_the_outer_area():
    result = hx.rate(condenser(bundle__subcooler_tubes=20, tube__inner_diameter="12 mm"))
    viscosity, conductivity, prandtl = (PropsSI(name, "T", 303.15, "P", 3e5, "Water") for name in ("V", "L", "Prandtl"))
    reynolds = 4 * (60 / 160) / (math.pi * 0.012 * viscosity)
    nusselt = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * math.log(reynolds) - 1.64) ** -2)
    water = 0.01905 / 0.012 / (nusselt * conductivity / 0.012)
    wall = 0.01905 * math.log(0.01905 / 0.012) / (2 * 390)
    subcooler = result.subcooler
    assert 1 / subcooler.u_W_m2K - 1 / subcooler.h_outside_W_m2K == pytest.approx(water + wall, rel=0.005)
    assert subcooler.area_m2 == pytest.approx(20 * math.pi * 0.01905 * 4)
