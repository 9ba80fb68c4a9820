"""The forms of a spec and of a tube: what they show, and what typing in them does."""

import json
import re
from pathlib import Path

import pytest
from cases import EXAMPLES

import hxdesign as hx
from hxdesign.cli.reference import starter
from hxdesign.files.documents import parse_document
from hxdesign.spec.editing import value_at
from hxdesign.web.fields import field_called, fields_of
from hxdesign.web.wording import PHRASES, in_page_words

CHILLER = (EXAMPLES / "built-chiller.yaml").read_text("utf-8")
CONDENSER = (EXAMPLES / "condenser.yaml").read_text("utf-8")
KINDS = ("chiller", "evaporator", "condenser")


def typed(bench, text, key, value, **request):
    """Type into a field as the page does, beside the unit that the field shows."""
    _, unit = bench.form(text, **request)["form"]["values"][key]
    return bench.form(text, (key, value, unit), **request)


def data(text):
    return parse_document(text, "").data


@pytest.mark.parametrize(
    ("key", "value", "units", "meant", "shown"),
    [
        ("capacity", "450,5", "si", 450_500, ("450.5", "kW")),
        ("capacity", "100", "ip", 351_685.28, ("100", "tons")),
        ("compressor.efficiency", "80", "si", 0.8, ("80", "%")),
        ("compressor.efficiency", "0.8", "si", 0.8, ("80", "%")),
        ("evaporator.tube.outer_diameter", "3/4", "ip", 0.01905, ("0.75", "in")),
        ("evaporator.tube.price.per_metre", "12", "ip", 12, ("12", "USD/m")),
        ("evaporator.vessel.steel_price.per_kilogram", "2", "ip", 2 / 0.45359237, ("2", "USD/lb")),
        ("compressor.iplv", "0.4 kW/ton", "si", 3.51685 / 0.4, ("0.4", "kW/ton")),
        ("evaporator.limits.stock_lengths", "3, 4", "si", (3, 4), ("[3 m, 4 m]", "m")),
    ],
)
def test_a_number_takes_the_unit_that_stands_beside_its_field(bench, key, value, units, meant, shown):
    field = re.sub(r"\.per_\w+", "", key)
    form = typed(bench, CHILLER, field, value, units=units)["form"]
    assert value_at(hx.load_spec(data(form["text"])), key) == pytest.approx(meant, rel=1e-5)
    assert form["values"][field] == shown


def test_a_field_keeps_its_unit_after_a_bad_entry(bench):
    for bad in ("1,200", "3 psi", "much", "[1"):
        text = typed(bench, CHILLER, "capacity", bad)["form"]["text"]
        (problem,) = bench.first(text=text)["problems"]
        assert (problem["field"], problem["place"]) == ("capacity", "line 4, Capacity")
        assert data(typed(bench, text, "capacity", "600")["form"]["text"])["capacity"] == "600 kW"


@pytest.mark.parametrize("kind", KINDS)
def test_each_field_has_help_a_default_and_a_label_that_names_it(bench, kind):
    fields = fields_of(kind)
    defaults = bench.form(starter(kind))["form"]["defaults"]
    assert [key for key, field in fields.items() if not (field.help and defaults[key])] == []
    assert all(field_called(field.full_label, kind) is field for field in fields.values())


def test_typing_in_the_default_that_a_field_shows_changes_no_figure(bench):
    text = CONDENSER.replace("  fouling: 0.00025 hr-ft2-F/Btu\n", "")
    form = bench.form(text)["form"]
    # A default's limits become hard ones when they are typed, so only the fields that describe the machine are filled.
    numeric = {key: default for key, default in form["defaults"].items() if re.fullmatch(r"[\d.]+", default)}
    empty = [key for key in numeric if not form["values"][key][0] and not key.startswith(("tube_in_tube", "limits"))]
    assert {"water.fouling", "vessel.vapour_loss", "model.slices", "tube.outer_diameter"} < set(empty)
    filled = bench.form(text, *((key, numeric[key], form["values"][key][1]) for key in empty))["form"]["text"]
    before, after = (hx.size(hx.load_spec(data(each))) for each in (text, filled))
    assert after.geometry.area_m2 == pytest.approx(before.geometry.area_m2, rel=1e-3)
    assert after.vessel.vapour_loss_K == pytest.approx(before.vessel.vapour_loss_K, rel=1e-3)


def test_a_sweep_takes_a_field_by_its_words_and_never_guesses_between_two():
    assert field_called("water flow", "evaporator").key == "water.flow"
    assert field_called("Condenser water flow", "chiller").key == "condenser.water.flow"
    assert field_called("fed share", "evaporator").key == "bundle.fed_share"
    with pytest.raises(hx.InputError, match="“Evaporator › Water flow” or “Condenser › Water flow”"):
        field_called("water flow", "chiller")


def test_a_saved_result_opens_as_its_spec(bench):
    spec = hx.load_spec(EXAMPLES / "built-condenser.yaml")
    work = bench.form(json.dumps(hx.rate(spec).to_dict()), name="result.json")["work"]
    assert (work["name"], hx.load_spec(data(work["text"])).to_dict()) == ("result.yaml", spec.to_dict())


def test_an_entry_that_cannot_be_made_is_handed_back_and_the_others_are_made(bench):
    reply = bench.form(CHILLER, ("price", "dear", "USD/m", "smooth"), ("name", "Mine"))
    (refused,) = reply["refused"]
    assert (refused["place"], refused["problems"][0]["place"]) == (0, "smooth, Tube › Price")
    assert (data(reply["work"]["text"])["name"], reply["work"]["prices"]) == ("Mine", {})
    broken = bench.form("kind: [", ("name", "Mine"))
    assert (len(broken["refused"]), broken["work"]["text"], "form" in broken) == (1, "kind: [", False)


def test_a_price_stays_with_its_tube_and_follows_it_into_the_design(bench):
    work = bench.form(CHILLER, ("price", "14", "USD/m", "turbo-c-2"), ("condenser.tube.type", "turbo-c"))["work"]
    assert work["prices"] == {"turbo-c-2": "14 USD/m", "low-fin": "8 USD/m"}
    # The evaporator has 64 tubes of 3 m at 11 USD/m, and the condenser 80.
    assert f"{64 * 3 * 11 + 80 * 3 * 14} USD" in bench.answer(**work)["lead"]
    back = bench.form(work.pop("text"), ("condenser.tube.type", "low-fin"), **work)
    assert back["form"]["defaults"]["condenser.tube.price"] == "8"
    assert f"{64 * 3 * 11 + 80 * 3 * 8} USD" in bench.answer(**back["work"])["lead"]


def test_a_price_in_the_list_replaces_the_one_in_the_spec(bench):
    reply = bench.form(CHILLER, ("price", "9", "USD/m", "low-fin"))
    assert value_at(data(reply["work"]["text"]), "condenser.tube.price") == "9 USD/m"
    assert {row["tube"]: row["price"][0] for row in reply["tubes"] if row["price"][0]} == {
        "low-fin": "9",
        "turbo-b": "11",
    }


def copied(bench, name, *entries):
    files = {"mine.yaml": bench.form("", tube=name)["tube"]["copy"]}
    reply = bench.form("", *((*entry, "mine.yaml") for entry in entries), files=files, tube="mine.yaml")
    assert reply["refused"] == []
    (bench.folder / "mine.yaml").write_text(reply["tube"]["text"], "utf-8")
    return hx.load_tube(bench.folder / "mine.yaml")


@pytest.mark.parametrize("name", hx.tube_names())
def test_a_copy_has_the_curves_of_its_original_and_shares_its_errors(bench, name):
    copy, original = copied(bench, name), hx.load_tube(name)
    for duty in ("boiling", "condensing"):
        assert getattr(copy, duty).curve == getattr(original, duty).curve
        assert getattr(copy, duty).evidence.rests_on or getattr(copy, duty).evidence.stand_in


@pytest.mark.parametrize("points", ["10 9000\n20 8000,5", "10\t9000\n\n20\t8000.5\n", "10 kW/m2 9 kW/m2K\n20, 8000.5"])
def test_typed_points_make_the_curve_and_drop_the_evidence_of_the_original(bench, points):
    state = ("boiling.curve.fluid", "R134a", ""), ("boiling.curve.saturation_temperature", "5", "°C")
    tube = copied(bench, "thermal-spray", ("boiling.curve.points", points, "kW/m², W/m²K"), *state)
    assert [(point.heat_flux, point.coefficient) for point in tube.boiling.curve.points] == [(1e4, 9e3), (2e4, 8000.5)]
    assert hx.load_tube("thermal-spray").boiling.evidence.fluids
    assert (tube.boiling.evidence.fluids, tube.boiling.evidence.rests_on, tube.boiling.pool_curve) == ((), None, None)
    evaporating, _ = hx.tube_curves("R134a", [bench.folder / "mine.yaml"]).curves
    assert evaporating.tubes[0].coefficient_W_m2K == pytest.approx(8000.5, rel=1e-3)


def test_a_factor_on_a_copied_curve_is_an_assumption(bench):
    evidence = copied(bench, "smooth", ("boiling.curve.factor", "1.3", "")).boiling.evidence
    assert (evidence.tested, evidence.fluids, evidence.rests_on) == (False, (), "smooth")


def test_a_wall_replaces_the_bore(bench):
    assert copied(bench, "smooth", ("wall", "1", "mm")).inner_diameter == pytest.approx(0.01705)


def test_a_tube_with_a_bore_of_its_own_keeps_it_in_the_spec(bench):
    reply = bench.form(CHILLER, ("condenser.tube.type", "mine.yaml"), files={"mine.yaml": starter("tube")})
    assert data(reply["work"]["text"])["condenser"]["tube"] == {"file": "mine.yaml"}


def test_a_message_names_a_field_by_its_label():
    fields = fields_of("chiller")
    said = "raise condenser.limits.max_length, or give 'max_vapour_loss' in my.tube.file or tube.file.yaml"
    assert in_page_words(said, fields) == (
        "raise “Condenser › Max length”, or give “Max vapour loss” in my.tube.file or tube.file.yaml"
    )
    assert in_page_words("add 'years:' with its value", fields) == "fill it in"
    assert in_page_words("write 'same_length: true'", fields) == "write “Same length” as true"


def test_the_page_has_its_own_words_for_each_flag_that_its_messages_could_name():
    package = Path(hx.__file__).parent
    sources = {path: path.read_text("utf-8") for path in package.rglob("*.py") if path.parent.name != "web"}
    assert [phrase for phrase in PHRASES if not any(phrase in source for source in sources.values())] == []
    behind_the_page = ("comparison", "sizing", "selection", "studies", "operating", "rating", "checks", "spec")
    lines = [
        line for path, source in sources.items() if path.parent.name in behind_the_page for line in source.splitlines()
    ]
    in_messages = [line for line in lines if re.search(r'"[^"]* --[a-z]', line) and '"""' not in line]
    assert len(in_messages) > 4
    assert [line for line in in_messages if re.search("(?<!hxdesign size) --[a-z]", in_page_words(line, {}))] == []


def test_a_copy_keeps_its_wall_at_another_diameter(bench):
    original = hx.load_tube("turbo-b")
    wider = copied(bench, "turbo-b", ("outer_diameter", "25.4", "mm"))
    assert wider.inner_diameter == pytest.approx(original.inner_diameter + 0.0254 - original.outer_diameter)


def test_another_source_ends_the_evidence_of_the_original_too(bench):
    boiling = copied(bench, "thermal-spray", ("boiling.evidence.source", "Sheet 12", "")).boiling
    assert (boiling.evidence.source, boiling.evidence.tested, boiling.pool_curve) == ("Sheet 12", False, None)


def test_a_tube_brings_its_price_from_the_other_vessel_and_not_the_last_tubes_factor(bench):
    entries = ("evaporator.tube.outside_factor", "1.2"), ("evaporator.tube.type", "low-fin")
    work = bench.form(CHILLER, *entries)["work"]
    assert "outside_factor" not in work["text"]
    assert f"{(64 + 80) * 3 * 8} USD" in bench.answer(**work)["lead"]
