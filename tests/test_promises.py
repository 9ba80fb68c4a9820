"""The public names, and files saved by earlier releases."""

import json

import pytest
from cases import ROOT

import hxdesign as hx

SAVED = ROOT / "tests" / "saved"


def test_released_names_still_exist():
    modules = {"hxdesign": hx, "correlations": hx.correlations, "plots": hx.plots}
    for module, names in json.loads((SAVED / "names.json").read_text()).items():
        assert set(names) <= set(modules[module].__all__)
        assert all(getattr(modules[module], name) for name in modules[module].__all__)


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return set().union(*(key_paths(item, prefix) for item in value))
    return (
        {prefix}.union(*(key_paths(item, f"{prefix}.{key}") for key, item in value.items()))
        if isinstance(value, dict)
        else {prefix}
    )


def test_a_format_1_result_opens_and_its_keys_are_still_written():
    saved = json.loads((SAVED / "result-1.json").read_text())
    spec = hx.load_spec(SAVED / "result-1.json")
    assert spec.to_dict() == saved["spec"]
    assert key_paths(saved) <= key_paths(hx.rate(spec).to_dict())


def test_a_format_1_spec_and_tube_file_open_whole():
    result = hx.rate(hx.load_spec(SAVED / "spec-1.yaml"))
    assert (result.tube.name, result.geometry.tube_count, result.geometry.flooded_rows) == ("my-tube", 120, 2)
    assert hx.load_tube(SAVED / "tube-1.yaml").boiling.threshold.reynolds == pytest.approx(411.62, rel=1e-3)


def test_a_format_1_chiller_opens_whole():
    result = hx.rate(hx.load_spec(SAVED / "chiller-1.yaml"))
    assert (result.condenser.geometry.subcooler_tubes, result.evaporator.geometry.tube_count) == (19, 320)
    assert result.spec.compressor.efficiency_at(0.5) == pytest.approx(0.7)
    assert result.evaporator.vessel.steel_cost > 0


def added_by_the_vapours_path(result):
    """The factor on the power of a compressor whose efficiency is stated. Its head goes nearly as its lift."""
    cycle = result["cycle"]
    lift = cycle["condensing_temperature_K"] - cycle["evaporating_temperature_K"]
    return 1 + (cycle["suction_loss_K"] + cycle["discharge_loss_K"]) / lift


def test_a_chiller_saved_by_0_2_gives_the_same_result_and_every_key():
    saved = json.loads((SAVED / "chiller-result-0.2.0.json").read_text())
    for file in ("chiller-0.2.0.yaml", "chiller-result-0.2.0.json"):
        result = hx.rate(hx.load_spec(SAVED / file)).to_dict()
        assert result["cop"] * added_by_the_vapours_path(result) == pytest.approx(saved["cop"], rel=1e-3)
        for side in ("evaporator", "condenser"):
            for figure in ("shell_inner_diameter_m", "supports"):
                assert result[side]["vessel"][figure] == pytest.approx(saved[side]["vessel"][figure])
        assert {path for path in key_paths(saved) if ".sizing" not in path} <= key_paths(result)


@pytest.mark.parametrize("name", ["chiller", "economised-chiller"])
def test_a_chiller_saved_by_0_3_gives_the_same_result_and_every_key(name):
    saved = json.loads((SAVED / f"{name}-result-0.3.0.json").read_text())
    for file in (f"{name}-0.3.0.yaml", f"{name}-result-0.3.0.json"):
        result = hx.rate(hx.load_spec(SAVED / file)).to_dict()
        for figure in ("max_capacity_W", "cost"):
            assert result[figure] == pytest.approx(saved[figure], rel=1e-4)
        if "cop" in saved["spec"]["compressor"]:
            assert result["cop"] == pytest.approx(saved["cop"], rel=1e-4)
            # The year is spent off the design point, where a speed loss now counts. These are the losses of 0.3.
            as_it_was = hx.load_spec(SAVED / file, {"compressor.fixed_loss": 0, "compressor.flow_loss": 0.28})
            assert hx.rate(as_it_was).yearly_energy_kWh == pytest.approx(saved["yearly_energy_kWh"], rel=1e-4)
        else:
            assert result["cop"] * added_by_the_vapours_path(result) == pytest.approx(saved["cop"], rel=1e-3)
        assert {path for path in key_paths(saved) if ".warnings" not in path} <= key_paths(result)
