"""What a report leads with, and US units all the way."""

import re

import pytest
from cases import EXAMPLES, evaporator, example

import hxdesign as hx

SI_UNITS = r"\d ?(?:°C|degC|K\b|kPa|m/s|kg\b|mm\b|m\b|m²|m3/h)"
IN_US_UNITS = """\
kind: evaporator
duty: 150 tons
refrigerant: {fluid: R134a, saturation_temperature: 42.5 F}
water: {inlet_temperature: 54 F, flow: 2.4 gpm/ton}
tube: {type: turbo-b, inside: ribbed, wall: 22 BWG}
limits: {max_pressure_drop: 25 ft, max_length: 14'-0"}
"""


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "us.yaml").write_text(IN_US_UNITS)
    return tmp_path / "us.yaml"


def test_in_us_units_nothing_is_shown_in_si_and_typed_values_stay_as_typed(cli, spec, tmp_path):
    saved, page = tmp_path / "saved.yaml", tmp_path / "page.html"
    outcome = cli("size", spec, "--units", "ip", "--save-spec", saved, "--report", page)
    assert re.search(r"Duty +150.\d tons.*Water pressure drop +\S+ ft H2O", outcome.out, re.DOTALL)
    for text in (
        outcome.out.partition("How far to trust it")[0],
        saved.read_text(),
        page.read_text().partition("<pre>")[2],
    ):
        assert not re.search(SI_UNITS, text)
    assert all(
        typed in saved.read_text() for typed in ("150 tons", "42.5 F", "2.4 gpm/ton", "22 BWG", "25 ft", "14'-0")
    )
    assert hx.rate(hx.load_spec(saved)).duty_W == pytest.approx(hx.size(hx.load_spec(spec)).duty_W, rel=1e-6)


def test_a_changed_value_is_not_saved_as_it_was_typed(spec):
    text = hx.load_spec(spec).with_values({"refrigerant.saturation_temperature": 278.15}).to_yaml()
    assert ("42.5 F" in text, "5 degC" in text, "54 F" in text) == (False, True, True)


@pytest.mark.parametrize(
    "command",
    [
        ("size",),
        ("compare", "--tubes", "smooth"),
        ("sweep", "--vary", "duty=150 tons"),
        ("size", "--set", "refrigerant.saturation_temperature=50 F"),
    ],
)
def test_every_refusal_is_in_us_units(cli, spec, command):
    outcome = cli(command[0], spec, *command[1:], "--set", "limits.max_length=1 ft", "--units", "ip", "--brief")
    assert outcome.code
    assert re.search(r"\d (ft|°F)", outcome.out + outcome.err)
    assert not re.search(SI_UNITS, outcome.out + outcome.err)


def test_with_no_design_the_report_is_of_the_nearest(cli, spec, tmp_path):
    assert cli("size", spec, "--set", "limits.max_length=1 ft", "--report", tmp_path / "page.html").code == 3
    assert re.search(
        "NO DESIGN.*Why there is no design.*limits.max_length", (tmp_path / "page.html").read_text(), re.DOTALL
    )


@pytest.mark.parametrize("file", ["evaporator", "condenser", "chiller"])
def test_the_first_screen_has_the_answer_the_warnings_and_the_range(cli, file):
    brief, whole = (cli("size", EXAMPLES / f"{file}.yaml", *flag).out for flag in (["--brief"], []))
    assert whole.startswith(brief)
    assert len(brief.splitlines()) <= 24
    assert re.search(r"Approach.*Range\n- Over", brief, re.DOTALL)
    assert all(notice.code in "".join(brief.split()) for notice in hx.size(example(file)).warnings)
    assert "Rows, from the top" in whole.removeprefix(brief)


def test_range_warnings_with_one_cause_are_shown_as_one(cli):
    text = " ".join(cli("size", EXAMPLES / "hybrid-evaporator.yaml", "--brief").out.split()).replace("- ", "-")
    assert "[range-saturation-temperature, range-pool-saturation-temperature]" in text
    assert text.count("outside the tested 19 °C") == 1


@pytest.mark.parametrize("values", ["1,000, 1,200 kW", "1,000,1,200 kW", "1,200,1,500 kW", "4,5, 5,5 kW"])
def test_a_list_whose_commas_may_be_inside_its_numbers_is_refused(cli, values):
    assert "ambiguous" in cli("sweep", EXAMPLES / "built-condenser.yaml", "--vary", f"duty={values}").err


def test_a_sweep_names_the_points_that_break_a_limit(cli):
    outcome = cli("sweep", EXAMPLES / "built-condenser.yaml", "--vary", "water.flow=500,600,900 gpm")
    assert "3 points rated" in outcome.out
    assert "limit-max-water-velocity: point 3\n" in outcome.out


def test_the_driest_cell_is_marked_and_is_the_darkest():
    result = hx.rate(evaporator(tube__type="turbo-b", refrigerant__feed_flow=20))
    ax = hx.plots.wetting_map(result)
    mesh = ax.collections[0]
    values, light = mesh.get_array().ravel(), mesh.to_rgba(mesh.get_array().ravel())[:, :3].sum(1)
    assert light[values.argmin()] == light.min() < light[values.argmax()]
    cell, threshold = (line.get_ydata() for line in hx.plots.film_reynolds(result).lines[1:])
    assert (cell / threshold).min() - 1 == pytest.approx(result.refrigerant.wetting_margin)


def test_a_range_with_one_end_that_has_no_solution_says_so_in_words(cli, tmp_path):
    """With the worse tubes, the propane would have to condense above its critical point."""
    (tmp_path / "hot.yaml").write_text(
        """\
kind: chiller
heating_capacity: 600 kW
refrigerant: {fluid: R290}
compressor: {efficiency: 70 %}
evaporator:
  refrigerant: {approach: 2 K}
  water: {inlet_temperature: 25 C, outlet_temperature: 20 C}
  tube: {type: turbo-b, inside: ribbed}
condenser:
  refrigerant: {approach: 2 K}
  water: {inlet_temperature: 58 C, outlet_temperature: 88 C}
  tube: {type: low-fin, inside: ribbed}
"""
    )
    text = " ".join(cli("size", tmp_path / "hot.yaml", "--brief").out.split())
    assert re.search(r"heating COP is \d\.\d\d at one end, and has no solution at the other\.", text)
    assert re.search(r"Refrigerant charge [\d.]+ kg", text)
