"""The workbench's requests and guards, without a browser."""

import base64
import json
import shlex

import pytest
from cases import EXAMPLES, chiller
from hypothesis import given
from hypothesis import strategies as st
from workbench import serving

import hxdesign as hx
from hxdesign.cli.reference import starter
from hxdesign.files.documents import parse_document
from hxdesign.spec.editing import keys_of, value_at
from hxdesign.web.form import edited, groups_of

EVAPORATOR = (EXAMPLES / "evaporator.yaml").read_text("utf-8")
TUBE = hx.load_tube("smooth").to_yaml().replace("name: smooth", "name: own")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    outer = tmp_path_factory.mktemp("outer")
    (inner := outer / "project").mkdir()
    for each in (outer, inner):
        (each / "tube.yaml").write_text(TUBE)
    (inner / "link.yaml").symlink_to(outer / "tube.yaml")
    return inner


@pytest.fixture(scope="module")
def served(folder):
    before = sorted(folder.parent.rglob("*"))
    with serving(folder) as found:
        yield found
    assert found.process.returncode == 0
    assert sorted(folder.parent.rglob("*")) == before


def test_it_answers_only_its_own_address_and_token(served):
    assert (served.parts.hostname, served.send().status) == ("127.0.0.1", 200)
    assert "default-src 'none'" in served.send().headers["Content-Security-Policy"]
    for path, body in (("/", None), ("/form", b"{}"), ("/answer", b"{}")):
        for wrong in ({"query": ""}, {"query": "token=guess"}, {"query": "token=%C3%A9"}):
            assert served.send(path, body, **wrong).status == 403
        for name, value in (
            ("Host", "other.test"),
            ("Host", "127.0.0.1:1"),
            ("Origin", "http://other.test"),
            ("Origin", "null"),
        ):
            assert served.send(path, body, {name: value}).status == 403


def test_requests_have_the_limits_of_files(served):
    assert served.send("/form", b" " * 6_000_001).status == 413
    assert served.send("/form", b"not JSON").status == 400
    assert served.send("/form", json.dumps({"text": "", "files": {"../x.yaml": ""}})).status == 400
    for path in ("/form", "/answer"):
        (problem,) = served.first(path, text=EVAPORATOR + "#" * 1_000_000)["problems"]
        assert "over the limit of 1 MB" in problem["text"]


def test_a_spec_reads_no_file_outside_the_folder(served, folder):
    def with_tube(name, **more):
        return served.first(text=edited(EVAPORATOR, "", {"tube.file": name, "duty": "50 kW"}), **more)

    assert "own" in with_tube("tube.yaml")["answer"]["lead"]
    assert "own" in with_tube("opened.yaml", files={"opened.yaml": TUBE})["answer"]["lead"]
    outside = str(folder.parent / "tube.yaml")
    refused = [with_tube(name) for name in ("../tube.yaml", outside, "link.yaml", "../absent.yaml")]
    refused.append(served.first(text=edited(EVAPORATOR, "", {"refrigerant.properties": outside})))
    refused.append(served.first(text=EVAPORATOR, view="compare", tubes={"../tube.yaml": ""}))
    refused.append(served.first(text=chiller().to_yaml().replace("years:", f"profile: {outside}\n  years:")))
    for event in refused:
        assert "outside the folder" in event["problems"][0]["text"]


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        (EVAPORATOR, {"refrigerant.feed_flow": "4.6 kg/s", "duty": "200 tons"}),
        ("# Mine.\n" + chiller().to_yaml(), {"capacity": "150 kW", "condenser.water.inlet_temperature": "70 °F"}),
    ],
    ids=["a vessel", "a chiller"],
)
def test_the_command_and_the_built_spec_give_what_the_page_shows(text, conditions, served, cli, tmp_path, monkeypatch):
    request = {"text": f"{text}# The end.\n", "view": "run", "conditions": conditions, "units": "ip"}
    shown = served.first(**request)["answer"]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spec.yaml").write_text(text)
    for command in shown["command"].split(" && "):
        outcome = cli(*shlex.split(command)[1:], "--json")
    result = json.loads(outcome.out)
    figure = "cop" if "cop" in result else "approach_K"
    assert (f"{result['cop']:.4g}" if "cop" in result else f"{1.8 * result['approach_K']:.2f} °F") in shown["lead"]
    built = base64.b64decode(served.first(**request, download="built.yaml")["file"]).decode()
    assert "# The end." in built
    (tmp_path / "downloaded.yaml").write_text(built)
    assert getattr(hx.rate(hx.load_spec("downloaded.yaml")), figure) == pytest.approx(result[figure], rel=1e-4)


def test_the_form_has_a_field_for_every_key():
    fields = {field.key for group in groups_of("evaporator").values() for field in group}
    leaves = {key for key in keys_of(hx.Spec) if key.count(".") == 1 and not key.startswith("calibration")}
    assert leaves - fields == {"tube.surface", "vessel.built", "vessel.tray"}
    assert "vessel.tray.head" in fields


KEYS = ["name", "evaporator.bundle.rows", "condenser.limits.max_length", "compressor.efficiency", "economics.hours"]
VALUES = st.sampled_from(["", "3", "4.2 m", "a: b # c", "[1, 2]", "'quoted'", "null and void", "- x", "&a *b", "日本"])


@given(st.lists(st.tuples(st.sampled_from([*KEYS, "evaporator.tube.inside.starts"]), VALUES), max_size=12))
def test_an_edit_changes_its_own_key_and_keeps_every_comment(changes):
    text = starter("chiller")
    comments = [line[line.index("# ") :] for line in text.splitlines() if "# " in line]
    for key, value in changes:
        before, text = parse_document(text, "").data, edited(text, "", {key: value})
        after = parse_document(text, "").data
        assert value_at(after, key) == {"": None, "[1, 2]": ["1", "2"]}.get(value, value)
        assert all(value_at(after, other) == value_at(before, other) for other in KEYS if other != key)
    assert all(comment in text for comment in comments)


def test_an_edit_unsets_a_rival_and_opens_a_tube_that_was_only_named():
    text = edited(
        "kind: condenser\ntube: smooth  # mine\nrefrigerant:\n  approach: 1 K\n", "", {"tube.price": "3 USD/m"}
    )
    text = edited(text, "", {"refrigerant.saturation_temperature": "38 C"})
    assert "# mine" in text
    assert parse_document(text, "").data == {
        "kind": "condenser",
        "tube": {"type": "smooth", "price": "3 USD/m"},
        "refrigerant": {"saturation_temperature": "38 C"},
    }


def test_an_interrupt_stops_it_cleanly_in_the_middle_of_a_job(tmp_path):
    options = {"key": "duty", "values": "500:900:400 kW", "mode": "size"}
    with serving(tmp_path) as own:
        job = own.send("/answer", json.dumps({"text": EVAPORATOR, "view": "sweep", "options": options}))
        assert any(b"Sweeping" in line for line in job)
    assert own.process.returncode == 0
