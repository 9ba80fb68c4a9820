import os
import subprocess
import sys

import numpy as np
import pytest
from cases import EXAMPLES, codes, condenser, evaporator
from CoolProp.CoolProp import PropsSI

import hxdesign as hx
from hxdesign import _cache
from hxdesign.fluids.coolprop import estimated_transport
from hxdesign.fluids.liquids import liquid
from hxdesign.fluids.names import require

FLUIDS = "R134a R1234ze(E) R1234yf R1233zd(E) R32 R410A R290 R600a R245fa R123 R22 R11 ammonia steam R152a n-pentane"
OUTPUTS = {
    "pressure": ("P", 0),
    "liquid_density": ("D", 0),
    "vapour_density": ("D", 1),
    "liquid_heat_capacity": ("C", 0),
    "liquid_viscosity": ("V", 0),
    "vapour_viscosity": ("V", 1),
    "liquid_conductivity": ("L", 0),
}


@pytest.mark.parametrize("fluid", FLUIDS.split())
def test_tables_are_within_a_thousandth_of_coolprop(fluid):
    name = require(fluid).coolprop
    temperature = np.random.default_rng(0).uniform(274 if fluid == "steam" else 240, 0.97 * PropsSI("Tcrit", name), 40)
    state = hx.saturation(fluid, temperature)
    for attribute, (key, quality) in (
        OUTPUTS | ({} if fluid == "R1233zd(E)" else {"surface_tension": ("I", 0)})
    ).items():
        assert getattr(state, attribute) == pytest.approx(PropsSI(key, "T", temperature, "Q", quality, name), rel=1e-3)
    vapour, saturated = (PropsSI("H", "T", temperature, "Q", quality, name) for quality in (1, 0))
    assert state.latent_heat == pytest.approx(vapour - saturated, rel=1e-3)


@pytest.mark.parametrize(
    ("fluid", "share", "name"),
    [
        ("water", None, "Water"),
        ("ethylene-glycol", 0.3, "INCOMP::MEG[0.3]"),
        ("propylene-glycol", 0.55, "INCOMP::MPG[0.55]"),
    ],
)
def test_liquids_are_within_a_thousandth_of_coolprop(fluid, share, name):
    table = liquid(fluid, share)
    temperature = np.linspace(table.freezing_point + 0.2, 370, 41)
    for method, key in (
        (table.density, "D"),
        (table.heat_capacity, "C"),
        (table.viscosity, "V"),
        (table.conductivity, "L"),
    ):
        assert method(temperature) == pytest.approx(PropsSI(key, "T", temperature, "P", 3e5, name), rel=1e-3)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("r-134a", "R134a"),
        ("Propane", "R290"),
        ("R717", "ammonia"),
        ("r1233ZD(e)", "R1233zd(E)"),
        ("water", "steam"),
        ("HFO-1234yf", "R1234yf"),
    ],
)
def test_usual_spellings(spelling, name):
    assert require(spelling).name == name


@pytest.mark.parametrize(("blend", "parts"), [("R513A", ("R1234yf", "R134a")), ("R515B", ("R1234ze(E)", "R227ea"))])
def test_blends_lie_near_their_components_and_name_their_rules(blend, parts):
    state = hx.saturation(blend, 280)
    for attribute in ("liquid_viscosity", "liquid_conductivity", "surface_tension"):
        values = [getattr(hx.saturation(part, 280), attribute) for part in parts]
        assert 0.97 * min(values) < getattr(state, attribute) < max(values)
    sources = hx.rate(evaporator(refrigerant__fluid=blend)).refrigerant.property_sources
    assert "mole-weighted" in sources["surface_tension"]
    assert "mixture model" in sources["pressure"]


def test_glide_is_warned_of_and_then_refused():
    assert "glide" in codes(hx.rate(evaporator(refrigerant__fluid="R454B")))
    assert "glide" not in codes(hx.rate(evaporator(refrigerant__fluid="R410A")))
    for fluid in ("R407C", "R448A"):
        with pytest.raises(hx.InputError, match="glide"):
            hx.rate(evaporator(refrigerant__fluid=fluid, duty=5e5, refrigerant__saturation_temperature=None))


def test_a_fluid_with_gaps_names_them():
    with pytest.raises(hx.InputError, match=r"liquid_viscosity.*refrigerant\.properties"):
        evaporator(refrigerant__fluid="R1336mzz(E)")


def r134a_table(path, columns):
    """Every 10 K, as a datasheet would give it."""
    known = {
        "pressure [Pa]": "pressure",
        "rho_l [kg/m3]": "liquid_density",
        "rho_v [kg/m3]": "vapour_density",
        "latent_heat [J/kg]": "latent_heat",
        "cp_l [J/kg/K]": "liquid_heat_capacity",
        "T_crit [K]": "critical_temperature",
        "p_crit [Pa]": "critical_pressure",
        "molar_mass [kg/mol]": "molar_mass",
        "mu_l [Pa s]": "liquid_viscosity",
        "k_l [W/m/K]": "liquid_conductivity",
        "sigma [N/m]": "surface_tension",
    }
    chosen = list(known.items())[columns]
    rows = [[t, *(getattr(hx.saturation("R134a", t), name) for _, name in chosen)] for t in range(260, 331, 10)]
    path.write_text("\n".join(",".join(map(str, row)) for row in [["T [K]", *dict(chosen)], *rows]))
    return path


def test_a_fluid_from_the_users_table_alone(tmp_path):
    own = {"refrigerant__fluid": "Mystery", "refrigerant__properties": r134a_table(tmp_path / "all.csv", slice(None))}
    result = hx.rate(condenser(**own))
    assert result.duty_W == pytest.approx(hx.rate(condenser()).duty_W, rel=1e-4)
    assert result.refrigerant.property_sources["latent_heat"] == "your table, all.csv"
    with pytest.raises(hx.InputError, match="vapour_heat_capacity"):
        condenser(**own, refrigerant__superheat=5)
    with pytest.raises(hx.InputError, match="outside the property table"):
        condenser(**own, refrigerant__saturation_temperature="70 degC")


@pytest.mark.parametrize("fluid", ["R1336mzz(Z)", "R1224yd(Z)"])
def test_the_users_table_fills_only_coolprops_gaps(tmp_path, fluid):
    table = r134a_table(tmp_path / "transport.csv", slice(-3, None))
    result = hx.rate(condenser(refrigerant__fluid=fluid, refrigerant__properties=table))
    expected = PropsSI("P", "T", 311.15, "Q", 0, require(fluid).coolprop)
    assert result.refrigerant.saturation_pressure_Pa == pytest.approx(expected, rel=1e-3)
    assert result.refrigerant.property_sources["pressure"].startswith("CoolProp")
    assert result.refrigerant.property_sources["liquid_viscosity"].startswith("your table")


def test_a_slip_of_units_in_the_users_table_is_located(tmp_path):
    table = r134a_table(tmp_path / "slip.csv", slice(None))
    table.write_text(table.read_text().replace("sigma [N/m]", "sigma [mN/m]"))
    with pytest.raises(hx.InputError, match=r"slip\.csv:2: surface_tension: .* not a plausible"):
        condenser(refrigerant__properties=table)


def test_a_damaged_or_unwritable_cache_only_costs_time(tmp_path, monkeypatch):
    calls = []

    def ask():
        return _cache.cached("numpy", "key", lambda: calls.append(1) or {"values": np.arange(3)})["values"].tolist()

    monkeypatch.setenv("HXDESIGN_CACHE", str(tmp_path))
    assert [ask(), ask(), len(calls)] == [[0, 1, 2], [0, 1, 2], 1]
    (stored,) = tmp_path.rglob("*.table")
    stored.write_bytes(stored.read_bytes()[:-9] + b"corrupted")
    assert [ask(), len(calls)] == [[0, 1, 2], 2]
    monkeypatch.setenv("HXDESIGN_CACHE", str(stored / "under a file"))
    assert [ask(), len(calls)] == [[0, 1, 2], 3]


def test_a_warm_cache_spares_the_slow_imports():
    script = "import sys, hxdesign as hx; hx.size(hx.load_spec(sys.argv[1])); "
    script += "print({'CoolProp', 'pint', 'scipy', 'pandas'} & set(sys.modules))"
    runs = [
        subprocess.run(
            [sys.executable, "-c", script, EXAMPLES / "evaporator.yaml"], capture_output=True, text=True, env=os.environ
        )
        for _ in range(2)
    ]
    assert runs[1].stdout.strip() == "set()", runs[1].stderr


def test_r514a_has_coolprops_thermodynamics():
    state = hx.saturation("R514A", 278.15)
    assert (state.pressure, state.latent_heat) == pytest.approx((37.4e3, 202.5e3), rel=2e-3)


@pytest.mark.parametrize("fluid", ["R123", "R245fa", "R1234yf", "R1234ze(E)", "R11", "R124", "R142b", "R227EA"])
def test_the_estimates_against_halocarbons_that_coolprop_knows(fluid):
    estimates = estimated_transport(fluid, np.array([280.0]))
    for name, output, within in (
        ("liquid_viscosity", "V", 0.27),
        ("liquid_conductivity", "L", 0.15),
        ("surface_tension", "I", 0.08),
    ):
        known = PropsSI(output, "T", 280, "Q", 0, fluid)
        assert estimates[name] == pytest.approx(known, rel=within)


@pytest.mark.parametrize("fluid", ["R514A", "R1336mzz(Z)", "R1224yd(Z)", "R1234ze(Z)", "R516A"])
def test_estimated_properties_are_named_and_widen_the_band(fluid):
    result, known = (hx.rate(condenser(refrigerant__fluid=each)) for each in (fluid, "R123"))
    is_estimate = fluid != "R516A"
    assert ("estimated-properties" in codes(result)) == is_estimate
    assert result.refrigerant.property_sources["liquid_viscosity"].startswith("estimated") == is_estimate
    low, high = known.trust.outside_band
    wider = 1.18 if is_estimate else 1
    assert result.trust.outside_band == pytest.approx((low / wider, high * wider), rel=1e-5)


def test_a_users_table_replaces_the_estimates(tmp_path):
    """The table is synthetic."""
    head = "temperature [K],liquid_viscosity [Pa*s],liquid_conductivity [W/m/K],surface_tension [N/m]"
    (tmp_path / "own.csv").write_text(f"{head}\n280,4e-4,0.08,0.017\n330,4e-4,0.08,0.017\n")
    assert hx.saturation("R514A", 300, tmp_path / "own.csv").liquid_viscosity == pytest.approx(4e-4)
    own = condenser(refrigerant__fluid="R514A", refrigerant__properties=tmp_path / "own.csv")
    assert "estimated-properties" not in codes(hx.rate(own))


@pytest.mark.parametrize(
    ("material", "flow", "warned"), [("copper", 60, True), ("copper", 30, False), ("cupronickel-90-10", 60, False)]
)
def test_sea_water_in_plain_copper(material, flow, warned):
    result = hx.rate(condenser(water__fluid="sea water", water__flow=flow, tube__material=material))
    assert ("sea-water-erosion" in codes(result)) == warned
