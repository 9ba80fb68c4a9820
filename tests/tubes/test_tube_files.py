"""Tube files, and surfaces from Python."""

import pytest
from cases import EXAMPLES, condenser, evaporator, example

import hxdesign as hx
from hxdesign.validation.claims import boiling

HEAD = "name: own\nouter_diameter: 19.05 mm\ninner_diameter: 17.19 mm\n"
STATE = "fluid: R134a, saturation_temperature: 5 degC"


def tube_file(tmp_path, text):
    path = tmp_path / "own.yaml"
    path.write_text(HEAD + text)
    return path


@pytest.mark.parametrize("name", hx.tube_names())
def test_a_built_in_written_out_and_read_back_gives_identical_results(name, tmp_path, cli):
    path = tmp_path / "copy.yaml"
    assert cli("tubes", name, "--out", path).code == 0
    for make in (evaporator, condenser, lambda tube: evaporator(tube=tube, bundle__flooded_rows=4)):
        copy, original = (hx.rate(make(tube=tube)).to_dict() for tube in (path, name))
        assert copy | {"spec": None} == original | {"spec": None}
    assert cli("tubes", name, "--out", path).code == 2


def test_a_tube_file_is_found_beside_its_spec(tmp_path, cli):
    hx.load_tube("turbo-b").save(tmp_path / "mine.yaml")
    (tmp_path / "spec.yaml").write_text(
        (EXAMPLES / "evaporator.yaml").read_text().replace("type: thermal-spray", "file: mine.yaml")
    )
    assert hx.size(hx.load_spec(tmp_path / "spec.yaml")).tube.name == "turbo-b"
    outcome = cli("compare", tmp_path / "spec.yaml", "--tubes", "mine.yaml,turbo-b")
    assert outcome.code == 0
    assert "turbo-b (turbo-b)" in outcome.out


@pytest.mark.parametrize(
    ("curve", "expected"),
    [
        (f"model: power-law, coefficient: 9 kW/m2K, reference_heat_flux: 10 kW/m2, exponent: 0.5, {STATE}", 18e3),
        (
            f"model: table, {STATE}, points: [{{heat_flux: 20 kW/m2, coefficient: 4 kW/m2K}}, "
            "{heat_flux: 80 kW/m2, coefficient: 9 kW/m2K}]",
            6e3,
        ),
        ("model: built-in, tube: thermal-spray, factor: 2", None),
    ],
)
def test_boiling_curves_in_a_file(tmp_path, curve, expected):
    path = tube_file(tmp_path, f"boiling:\n  curve: {{{curve}}}\n  evidence: {{source: made up}}\n")
    assert boiling(path, "R134a", 5, 4e4, 1000) == pytest.approx(
        expected or 2 * boiling("thermal-spray", "R134a", 5, 4e4, 1000)
    )
    with pytest.raises(hx.InputError, match="no figures for condensing"):
        condenser(tube=path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format: 2\n", r"own\.yaml:4: format: .*upgrade"),
        (
            "boiling:\n  curve: {model: power-law}\n  evidence: {source: x}\n",
            r"own\.yaml:5: boiling\.curve\.coefficient",
        ),
        (
            "boiling:\n  curve: {model: built-in, tube: turbo}\n  evidence: {source: x}\n",
            r"own\.yaml:5: .*unknown tube",
        ),
        ("fins: {height: 2 mm, pitch: 1 mm}\n", r"own\.yaml:3: inner_diameter"),
    ],
)
def test_errors_in_a_tube_file_point_into_it(tmp_path, text, message):
    with pytest.raises(hx.InputError, match=message):
        evaporator(tube=tube_file(tmp_path, text))


def test_a_surface_from_python():
    surface = hx.CustomSurface(
        boiling=lambda flux, reynolds, fluid, diameter: 2.835 * hx.correlations.jung(flux, fluid)
    )
    own = hx.size(example("evaporator", tube__surface=surface))
    assert own.geometry.area_m2 == pytest.approx(hx.size(example("evaporator")).geometry.area_m2, rel=1e-3)
    assert own.evidence == "estimate"
    with pytest.raises(hx.InputError, match=r"tube\.surface"):
        hx.rate(evaporator(tube__surface=hx.CustomSurface(boiling=lambda flux, *rest: -flux)))
