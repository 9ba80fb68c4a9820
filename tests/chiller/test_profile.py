"""The hours that a chiller runs, and the paybacks on them. Prices and profiles are synthetic."""

import numpy as np
import pytest
from cases import chiller, codes
from synthetic import hourly_year

import hxdesign as hx
from hxdesign.chiller.profile import profile_of

TYPED = {"compressor__type": "centrifugal"}


def energy(spec, rows, hours):
    return np.dot([point.power_W + point.pump_power_W for point in hx.part_load(spec, rows).points], hours) / 1000


def test_the_iplvs_weights_share_the_hours():
    spec = chiller(**TYPED, economics__profile="iplv")
    by_hand = energy(spec, [1, 0.75, 0.5, 0.25], 2000 * np.array([0.01, 0.42, 0.45, 0.12]))
    assert hx.rate(spec).yearly_energy_kWh == pytest.approx(by_hand, rel=1e-4)
    # The year is the machine's, whatever one point it is asked for.
    table = hx.sweep(
        spec, {"capacity": [1e5, 2e5], "condenser.water.flow": [hx.machine(spec).condenser.water.flow, 10]}
    )
    assert table["yearly_energy_kWh"][[0, 2]].tolist() == pytest.approx([by_hand] * 2, rel=1e-4)
    assert table["yearly_energy_kWh"][1] == table["yearly_energy_kWh"][3] != pytest.approx(by_hand, rel=1e-3)


def test_a_table_in_the_spec_and_pumping_that_follows_the_flow(tmp_path):
    rows = [{"load": "80 %", "ECWT": "27 C"}, {"capacity": "100 kW", "evaporator.water.flow": "6 kg/s"}]
    listed = [rows[0] | {"hours": 1000}, rows[1] | {"hours": "3000 h"}, {"load": 0, "hours": 4760}]
    chiller(**TYPED, economics__profile=listed, economics__hours=None).save(tmp_path / "saved.yaml")
    spec, rows[0] = hx.load_spec(tmp_path / "saved.yaml"), {"load": 0.8, "condenser.water.inlet_temperature": "27 C"}
    assert hx.rate(spec).yearly_energy_kWh == pytest.approx(energy(spec, rows, [1000, 3000]), rel=1e-4)
    slow = hx.rate(hx.machine(spec).with_values(rows[1] | {"condenser.water.inlet_temperature": "19 C"}))
    pumps = sum(each.water.volume_flow_m3_s * each.water.pressure_drop_Pa for each in (slow.evaporator, slow.condenser))
    assert (slow.evaporator.water.flow_kg_s, hx.part_load(spec, rows).points[1].pump_power_W) == pytest.approx(
        (6, pumps / 0.7), rel=1e-4
    )


@pytest.mark.parametrize("compressor", [TYPED, {"compressor__efficiency": {1: 0.77, 0.5: 0.7, 0.25: 0.5}}])
@pytest.mark.slow
def test_a_binned_year_is_within_three_parts_in_a_thousand_of_every_hour(compressor, tmp_path):
    year = hourly_year(tmp_path / "year.csv")
    spec = chiller(**compressor, economics__profile=tmp_path / "year.csv")
    each = hx.sweep(chiller(**compressor), year[year["capacity"] > 0])
    result = hx.rate(spec)
    assert result.yearly_energy_kWh == pytest.approx((each["power_W"] + each["pump_power_W"]).sum() / 1000, rel=0.003)
    assert "low-lift" in next(notice.message for notice in result.warnings if notice.code == "profile-warnings")


def test_a_bin_is_the_mean_of_its_rows_by_their_hours():
    """Of 200 synthetic rows, each heavy one lies beside a light one at a higher load."""
    loads, hours = np.linspace(0.2, 1, 200), np.tile([60.0, 1.0], 100)
    rows = [{"load": float(load), "hours": float(each)} for load, each in zip(loads, hours, strict=True)]
    (bins,) = profile_of(chiller(economics__profile=rows)).groups
    assert len(bins.hours) < len(rows)
    assert bins.values["load"] @ bins.hours == pytest.approx(loads @ hours, rel=1e-12)


def test_a_saved_spec_finds_its_profile_beside_it(tmp_path):
    (tmp_path / "hours.csv").write_text("load [%],hours\n50,4000\n")
    chiller(**TYPED, economics__profile=tmp_path / "hours.csv").save(tmp_path / "saved.yaml")
    assert "profile: hours.csv" in (tmp_path / "saved.yaml").read_text()
    spec = hx.load_spec(tmp_path / "saved.yaml")
    assert hx.rate(spec).yearly_energy_kWh == pytest.approx(energy(spec, [0.5], [4000]), rel=1e-4)


def test_a_payback_is_on_the_profiles_hours():
    spec = chiller(**TYPED, economics__profile="iplv")
    study = hx.compare(spec, ["turbo-c"], prices={"turbo-c": "10 USD/m"}, vessel="condenser")
    (option,) = (each for each in study.options if not each.is_own)
    other = hx.machine(spec).with_values({"condenser.tube.type": "turbo-c"})
    saving = 0.1 * (hx.rate(spec).yearly_energy_kWh - hx.rate(other).yearly_energy_kWh)
    assert (option.yearly_saving, option.payback_years) == pytest.approx((saving, 512 / saving), rel=0.01)
    assert option.payback_range_years[0] < option.payback_years


def test_the_life_cycle_is_least_over_the_profiles_hours():
    vessels = {"condenser__bundle": {"passes": 2}, "objective": "life-cycle", "economics__profile": "iplv"}
    spec = chiller(**TYPED, **vessels, economics__hours=1500)
    best, grid = hx.size(spec), hx.sweep(spec, {"condenser.refrigerant.approach": [0.5, 0.8, 1.2, 1.8, 2.7]})
    assert best.life_cycle_cost == pytest.approx(grid["life_cycle_cost"].min(), rel=0.003)
    assert min(pair.life_cycle_cost for pair in best.tradeoffs) == pytest.approx(best.life_cycle_cost, rel=1e-3)
    # Rungs 1.6 apart, halved three times, leave a trial a factor of 1.6^(1/8) to each side of the best.
    tried = sorted(best.tradeoffs, key=lambda pair: pair.condenser_approach_K)
    place = int(np.argmin([pair.life_cycle_cost for pair in tried]))
    below, _, above = (pair.condenser_approach_K for pair in tried[place - 1 : place + 2])
    assert above / below == pytest.approx(1.6**0.25, rel=0.02)


def test_a_profile_with_no_compressor_type_is_warned_of():
    assert "constant-efficiency" in codes(hx.rate(chiller(economics__profile="iplv"))) - codes(hx.rate(chiller()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("load\n0.5\n0.7\n", r"hours.csv:2: hours: each row needs its hours"),
        ("load,hours\n0.5,10\n75,10\n", r"hours.csv:3: load: .*write '75 %'"),
        ("load,hours\n0.5,5000\n0.7,5000\n", r"10000 hours in all"),
        ("load,hours\n0,5000\n", r"no hour with a load"),
        ("load,hours,ECWT [C]\n0.5,10,20\n0.5,10,-4\n", r"cannot run at line 3 of its profile.*freeze"),
    ],
)
def test_a_faulty_profile_names_its_line(text, message, tmp_path):
    (tmp_path / "hours.csv").write_text(text)
    with pytest.raises(hx.HxError, match=message):
        hx.rate(chiller(economics__profile=tmp_path / "hours.csv"))
