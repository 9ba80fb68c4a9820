"""The cycle, against hand values and against TESPy."""

import math

import numpy as np
import pytest
from cases import chiller
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign.chiller.cycle import Shell, run_cycle
from hxdesign.fluids.names import COMMON
from hxdesign.machines.machine import Machine


def cop_at(spec, evaporating, condensing, subcooling):
    machine = Machine.as_stated(spec)
    evaporator, condenser = (
        Shell(*np.array([[evaporating], [0], [0]])),
        Shell(*np.array([[condensing], [subcooling], [0]])),
    )
    return run_cycle(machine, machine.own_point, np.array([spec.capacity]), evaporator, condenser).cop[0]


@pytest.mark.parametrize(
    ("fluid", "subcooling", "cop"), [("R134a", 0, 6.169), ("R134a", 4, 6.407), ("R1233zd(E)", 0, 6.492)]
)
def test_from_6_to_36_degrees_by_hand(fluid, subcooling, cop):
    assert cop_at(chiller(refrigerant__fluid=fluid), 279.15, 309.15, subcooling) == pytest.approx(cop, abs=0.001)


def tespy_cop(fluid, cycle, economiser):
    from tespy import components as parts
    from tespy.connections import Connection
    from tespy.networks import Network

    network, links = Network(iterinfo=False), []

    def link(start, end, outlet="out1", inlet="in1", **values):
        links.append(Connection(start, outlet, end, inlet))
        links[-1].set_attr(**values)

    low, high = (
        PropsSI("P", "T", t, "Q", 1, fluid) for t in (cycle.evaporating_temperature_K, cycle.condensing_temperature_K)
    )
    closer, valve = parts.CycleCloser("closer"), parts.Valve("valve")
    evaporator, condenser = (parts.SimpleHeatExchanger(name, pr=1) for name in ("evaporator", "condenser"))
    stages = [parts.Compressor(f"stage {number}", eta_s=0.78) for number in range(1 + economiser)]
    evaporator.set_attr(Q=250e3)
    suction = (
        {"T": cycle.evaporating_temperature_K + cycle.suction_superheat_K} if cycle.suction_superheat_K else {"x": 1}
    )
    liquid = {"T": cycle.condensing_temperature_K - cycle.subcooling_K} if cycle.subcooling_K else {"x": 0}
    link(evaporator, stages[0], fluid={fluid: 1}, p=low, **suction)
    link(stages[-1], condenser)
    link(condenser, closer, p=high, **liquid)
    link(valve, evaporator)
    if economiser:
        upper, tank, merge = parts.Valve("upper valve"), parts.DropletSeparator("tank"), parts.Merge("merge")
        link(closer, upper)
        link(upper, tank, p=math.sqrt(low * high))
        link(tank, valve)
        link(tank, merge, "out2", "in2")
        link(stages[0], merge)
        link(merge, stages[1])
    else:
        link(closer, valve)
    network.add_conns(*links)
    network.solve("design")
    assert network.converged
    return 250e3 / sum(stage.P.val_SI for stage in stages)


@pytest.mark.parametrize("economiser", [False, True])
@pytest.mark.parametrize(
    ("fluid", "superheat", "tubes"), [("R134a", 0, 0), ("R134a", 3, 4), ("R1234ze(E)", 0, 4), ("R1233zd(E)", 0, 0)]
)
def test_the_cop_is_tespys(fluid, superheat, tubes, economiser):
    compressor = {"efficiency": 0.78, "economiser": economiser, "suction_superheat": superheat}
    result = hx.rate(chiller(refrigerant__fluid=fluid, compressor=compressor, condenser__bundle__subcooler_tubes=tubes))
    assert result.cop == pytest.approx(tespy_cop(fluid, result.cycle, economiser), rel=1e-3)


@pytest.mark.parametrize(
    "entry", [entry for entry in COMMON if not entry.name.endswith("(Z)")], ids=lambda entry: entry.name
)
def test_every_fluid_has_a_cycle(entry):
    cold = {"condenser__water": {"inlet_temperature": 290, "outlet_temperature": 293}}
    cop = cop_at(chiller(refrigerant__fluid=entry.name, **cold), 279.15, 296.15, 0)
    if entry.coolprop.endswith(".mix"):  # blends of R134a's kind, whose throttling costs about a tenth of Carnot's
        assert 0.85 < cop / (0.78 * 279.15 / 17) < 0.95
        return
    suction, entropy = PropsSI(["H", "S"], "T", 279.15, "Q", 1, entry.coolprop)
    ideal = PropsSI("H", "P", PropsSI("P", "T", 296.15, "Q", 1, entry.coolprop), "S", entropy, entry.coolprop)
    assert cop == pytest.approx(
        0.78 * (suction - PropsSI("H", "T", 296.15, "Q", 0, entry.coolprop)) / (ideal - suction), rel=1e-3
    )


def test_a_fluid_with_no_entropy_is_refused_by_name(tmp_path):
    header = "T [K],p [kPa],rho_l [kg/m3],rho_v [kg/m3],h_fg [kJ/kg],cp_l [J/kg/K],mu_l [cP],k_l [W/m/K],sigma [N/m]"
    rows = [f"{t},{p},1200,{p / 20},190,1400,0.2,0.08,0.01,380,4000,100" for t, p in ((270, 260), (330, 1500))]
    (tmp_path / "own.csv").write_text("\n".join([f"{header},T_crit [K],p_crit [kPa],M [g/mol]", *rows]))
    with pytest.raises(hx.InputError, match="entropy of Secret-7"):
        chiller(refrigerant={"fluid": "Secret-7", "properties": tmp_path / "own.csv"})


def test_a_wet_discharge_and_a_lack_of_lift_are_named():
    result = hx.rate(chiller(refrigerant__fluid="R245fa", compressor__efficiency=1))
    assert "wet-discharge" in {notice.code for notice in result.warnings}
    with pytest.raises(hx.SolveError, match="no lift"):
        hx.rate(chiller(condenser__water={"inlet_temperature": "1 C", "outlet_temperature": "2 C"}))
