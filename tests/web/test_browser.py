"""The workbench in Chromium, as an engineer uses it."""

import json
import re

import pytest
from browser import chromium, downloaded, enter, fact, open_file, saved, settle, slow_server
from cases import EXAMPLES
from workbench import serving

import hxdesign as hx
from hxdesign.cli.reference import starter

pytestmark = pytest.mark.slow
CONDENSER = (EXAMPLES / "condenser.yaml").read_text("utf-8")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("project")) as found:
        yield found


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=90_000)
    return expect


@pytest.fixture
def page(served):
    """It must fit its window."""
    with chromium(served) as browser:
        page = browser.new_page()
        page.goto(served.address)
        yield page
        assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [1280, 720]


def test_from_a_starter_to_a_comparison_and_a_download(page, expect, cli, tmp_path):
    page.click("[data-starter=chiller]")
    page.click("[data-units=ip]")
    expect(page.locator('.field[data-key="capacity"] .unit')).to_have_text("tons")
    enter(page, "capacity", "500")
    expect(fact(page, "Capacity")).to_have_text("500.0 tons")
    assert "capacity: 500 tons" in page.input_value("#yaml")
    expect(page.locator("#pictures figure:not(.stale) svg")).to_have_count(4)
    page.click("#pin")
    page.click("[data-view=run]")
    enter(page, "capacity", "250", "condition")
    expect(fact(page, "Capacity, 50 %")).to_have_text("250.0 tons")
    page.click("#pin")
    built = downloaded(page, "Built spec", tmp_path)
    assert f"{json.loads(cli('rate', built, '--json').out)['cop']:.3f}" == fact(page, "COP").inner_text()
    assert "# or centrifugal, screw" in built.read_text("utf-8")
    assert "HEADER" in downloaded(page, "Drawing of the evaporator", tmp_path).read_text("utf-8")
    assert downloaded(page, "Workbook", tmp_path).read_bytes()[:2] == b"PK"
    page.reload()
    expect(fact(page, "Capacity, 50 %")).to_have_text("250.0 tons")
    page.click("[data-view=pins]")
    expect(page.locator("#lead")).to_contain_text("250.0 tons (-50.0 %)")
    page.click("[data-view=compare]")
    page.get_by_label("Price of low-fin", exact=True).fill("8 USD/m")
    page.get_by_role("button", name="Compare tubes").click()
    expect(page.locator("#lead")).to_contain_text("ranked by life-cycle")
    expect(page.locator("#command")).to_contain_text('compare chiller.yaml --tubes low-fin --price "low-fin=8 USD/m"')
    page.click("[data-view=map]")
    expect(page.locator("#subtitle")).to_contain_text("Map of")
    assert "Chiller:Electric:EIR," in downloaded(page, "EnergyPlus EIR", tmp_path).read_text("utf-8")


def test_a_bad_entry_and_a_way_out_by_keyboard(page, expect):
    while page.evaluate("document.activeElement.dataset.starter") != "condenser":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(fact(page, "Duty")).to_be_visible()
    while page.evaluate("document.activeElement.id") != "field-duty":
        page.keyboard.press("Tab")
    page.keyboard.type("3 psi\n")
    expect(page.locator('.field[data-key="duty"] .problem')).to_contain_text("Fix:")
    expect(page.locator("#old")).to_be_visible()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("300 kW\n")
    expect(fact(page, "Duty")).to_have_text("300.0 kW")
    enter(page, "limits.max_length", "0.2")
    page.get_by_role("button", name="Set “Limits › Max length”").press("Enter")
    expect(fact(page, "Length")).to_be_visible()
    expect(page.locator("#problems")).to_be_hidden()
    page.click("[data-side=yaml]")
    page.fill("#yaml", page.input_value("#yaml").replace("300 kW", "[280 kW"))
    expect(page.locator("#problems")).to_contain_text("not valid YAML")
    page.fill("#yaml", page.input_value("#yaml").replace("[280 kW", "280 kW"))
    expect(page.locator('[id="field-duty"]')).to_have_value("280")


def test_a_long_job_is_cancelled_and_never_replaces_a_newer_answer(page, expect):
    page.set_input_files("#file", EXAMPLES / "evaporator.yaml")
    page.click("[data-view=sweep]")
    page.fill("[name=key]", "duty")
    page.fill("[name=values]", "500:900:400 kW")
    page.select_option("[name=mode]", "size")
    page.get_by_role("button", name="Plot").click()
    expect(page.locator("progress[value]")).to_be_visible()
    page.click("#cancel")
    expect(page.locator("#problems")).to_have_text("Cancelled.")
    page.get_by_role("button", name="Run again").click()
    page.fill("[name=values]", "500, 600")
    page.get_by_role("button", name="Plot").click()
    expect(page.locator("#subtitle")).to_contain_text("2 points")
    expect(page.locator("#progress")).to_be_hidden()


@pytest.mark.parametrize(
    ("view", "control", "first", "rest"),
    [("sweep", "[name=key]", "du", "ty"), ("compare", "[aria-label='Price of smooth']", "8", ".5")],
)
def test_a_late_reply_loses_nothing_that_is_being_typed(page, expect, view, control, first, rest):
    page.click("[data-starter=condenser]")
    expect(fact(page, "Duty")).to_be_visible()
    with slow_server(page):
        page.set_input_files("#file", EXAMPLES / "evaporator.yaml")
        expect(page.locator("#name")).to_have_text("evaporator.yaml")
        page.click(f"[data-view={view}]")
        page.click(control)
        page.keyboard.type(first)
    expect(page.locator('[id="field-name"]')).to_have_value("800 kW chiller, evaporator")
    page.keyboard.type(rest)
    assert page.input_value(control) == first + rest
    page.reload()
    expect(page.locator(control)).to_have_value(first + rest)


def test_a_pin_and_a_download_are_of_the_answer_that_is_shown(page, expect, tmp_path):
    open_file(page, "condenser.yaml", CONDENSER)
    expect(fact(page, "Duty")).to_contain_text("937.")
    with page.expect_download() as download, slow_server(page):
        page.fill('[id="field-duty"]', "321")
        expect(page.locator("#old")).to_be_visible()
        page.click("#pin")
        page.click("#downloads summary")
        page.get_by_role("button", name="Spec, as you wrote it").click()
    assert "duty: 321 kW" in download.value.path().read_text("utf-8")
    expect(fact(page, "Duty")).to_contain_text("321.")
    enter(page, "duty", "3 psi")
    expect(page.locator("#problems")).to_contain_text("Duty")
    assert "duty: 321 kW" in downloaded(page, "Built spec", tmp_path).read_text("utf-8")
    page.click("#pin")
    page.click("[data-view=pins]")
    page.get_by_label("Name of B").fill("Small")
    page.keyboard.press("Enter")
    expect(page.locator("#answer:not(.old) #lead")).to_contain_text("B: Small")
    expect(page.get_by_role("row", name="Duty").last).to_contain_text(re.compile(r"937\..*321\."))
    page.get_by_label("Remove A").click()
    page.get_by_role("button", name="Put back A").click()
    page.get_by_label("Load A").click()
    expect(fact(page, "Duty")).to_contain_text("937.")
    assert page.input_value("#yaml") == CONDENSER


def test_undo_and_redo_cover_the_form_the_yaml_open_and_new(page, expect):
    def work():
        settle(page)
        return page.text_content("#name"), page.input_value("#yaml"), page.text_content("#opened")

    open_file(page, "first.yaml", CONDENSER)
    seen = [work()]
    enter(page, "duty", "500")
    seen.append(work())
    page.click("[data-side=yaml]")
    page.press("#yaml", "ControlOrMeta+End")
    page.keyboard.type("# Mine.")
    page.click("[data-side=form]")
    seen.append(work())
    open_file(page, "tube.yaml", "# This kind: of tube.\n" + starter("tube"))
    seen.append(work())
    assert seen[-1] == (*seen[-2][:2], "tube.yaml×")
    open_file(page, "second.yaml", starter("evaporator"))
    seen.append(work())
    page.get_by_label("Remove tube.yaml").click()
    seen.append(work())
    page.click("#new")
    page.reload()
    for earlier in reversed(seen):
        page.click("#undo")
        assert work() == earlier
    for later in seen[1:]:
        page.keyboard.press("ControlOrMeta+y")
        assert work() == later
    assert len(set(seen)) == 6


def test_work_survives_a_closed_tab_and_a_server_that_stops_and_starts(expect, tmp_path):
    (tmp_path / "mine.yaml").write_text(CONDENSER, "utf-8")
    with chromium() as browser:
        page = browser.new_page()
        with serving(tmp_path, "mine.yaml") as first:
            page.goto(first.address)
            enter(page, "name", "Before")
            expect(page.locator("#answer:not(.old) h1")).to_have_text("Before")
            page.click("#pin")
        enter(page, "duty", "444")
        expect(page.locator("#problems")).to_contain_text("Your work is kept")
        page.fill('[id="field-name"]', "Half typed")
        with serving(tmp_path, "mine.yaml") as second:
            page.click("#again")
            expect(page.locator("#problems")).to_contain_text("was started again")
            page.fill('[id="field-name"]', "Half ty")
            page.close()
            page = browser.new_page()
            page.goto(second.address)
            expect(fact(page, "Duty")).to_contain_text("444.")
            expect(page.locator("#answer h1")).to_have_text("Half ty")
            expect(page.locator("[data-view=pins]")).to_have_text("Pinned (1)")
            other = browser.new_page()
            other.goto(second.address)
            enter(other, "duty", "555")
            expect(fact(other, "Duty")).to_contain_text("555.")
            assert "555 kW" in page.input_value("#yaml")
            other.close()
        (tmp_path / "mine.yaml").write_text(CONDENSER.replace("3200 MBH", "666 kW"), "utf-8")
        with serving(tmp_path, "mine.yaml") as third:
            page.goto(third.address)
            expect(fact(page, "Duty")).to_contain_text("666.")
            page.click("#undo")
            expect(fact(page, "Duty")).to_contain_text("555.")


def test_a_makers_figures_become_a_tube_that_is_compared_and_used(page, expect, tmp_path):
    page.click("#to-tubes")
    expect(page.locator("#catalogue tbody tr")).to_have_count(len(hx.tube_names()))
    page.get_by_role("button", name="low-fin").click()
    page.click("#copy-tube")
    expect(page.locator("#answer:not(.old) h1")).to_have_text("my-low-fin, with R134a")
    settle(page)
    curves = page.inner_html("#pictures")
    enter(page, "condensing.curve.points", "many", "tube")
    expect(page.locator('#tube-form [data-key="condensing.curve.points"] .problem')).to_contain_text("not two numbers")
    enter(page, "condensing.curve.points", "10 30000\n20 25000\n40 21000", "tube")
    expect(page.locator('#tube-form [data-key="condensing.curve.fluid"] .problem')).to_contain_text("fill it in")
    enter(page, "condensing.curve.fluid", "R134a", "tube")
    enter(page, "condensing.curve.saturation_temperature", "36", "tube")
    enter(page, "price", "11", "tube")
    expect(page.locator("#answer:not(.old) #lead tr:has-text('my-low-fin')").last).to_contain_text("25000")
    settle(page)
    assert page.inner_html("#pictures") != curves
    tube = hx.load_tube(saved(page, page.locator("#download-tube").click, tmp_path))
    assert (tube.name, tube.price.per_metre, len(tube.condensing.curve.points)) == ("my-low-fin", 11, 3)
    open_file(page, "condenser.yaml", CONDENSER)
    page.click("[data-view=compare]")
    expect(page.get_by_label("Price of my-low-fin.yaml", exact=True)).to_have_value("11")
    page.get_by_role("button", name="Compare tubes").click()
    expect(page.locator("#answer:not(.old) #lead li").first).to_contain_text("my-low-fin")
    assert saved(page, page.locator("#test-plan").click, tmp_path).read_text("utf-8-sig").startswith("T_sat")
    page.click("[data-view=tubes]")
    page.get_by_role("button", name="Use in the condenser").click()
    page.click("[data-view=design]")
    expect(fact(page, "Tubes")).to_contain_text("my-low-fin")
    expect(page.locator('[id="field-tube.price"]')).to_have_attribute("placeholder", "11")


def test_a_slider_follows_the_form(page, expect):
    open_file(page, "condenser.yaml", CONDENSER)
    page.click("[data-view=run]")
    enter(page, "water.fouling", "0.1", "condition")
    enter(page, "duty", "50 %", "condition")
    expect(page.locator('[id="condition-duty"]')).to_have_value("468.91")
    page.locator("#form fieldset:has(legend:text-is('Water')) summary").click()
    enter(page, "water.fouling", "0.02")
    expect(page.locator('[id="condition-water.fouling"]')).to_have_value("0.02")


def test_the_users_text_stays_text_and_files_stay_in_their_folder(page, expect, tmp_path):
    name = "<img src=x onerror=alert(1)></script>"
    (tmp_path / "mine.yaml").write_text(hx.load_tube("smooth").to_yaml().replace("name: smooth", f"name: '{name}'"))
    page.set_input_files("#file", [EXAMPLES / "built-evaporator.yaml", tmp_path / "mine.yaml"])
    enter(page, "name", name)
    page.locator("#form fieldset:has(legend:text-is('Tube')) summary").click()
    enter(page, "tube.file", "mine.yaml")
    expect(fact(page, "Tubes")).to_contain_text(name)
    expect(page.locator("#answer h1")).to_have_text(name)
    enter(page, "tube.file", str(tmp_path / "mine.yaml"))
    expect(page.locator("#problems")).to_contain_text("outside the folder")
    assert page.locator("img").count() == 0


def test_a_page_without_the_token_or_under_another_name_is_refused(page, served):
    for address, headers in (
        (served.address.partition("?")[0], {}),
        (served.address, {"Origin": "http://other.test"}),
        (served.address, {"Host": "other.test"}),
    ):
        assert page.request.get(address, headers=headers).status == 403


def test_points_can_be_typed_line_by_line_while_replies_come(page, expect):
    page.click("#to-tubes")
    page.click("#new-tube")
    enter(page, "boiling.curve.points", "10 15000", "tube")
    expect(page.locator("#problems")).to_contain_text("Boiling › Fluid")
    page.keyboard.type("20 18000")
    page.keyboard.press("Tab")
    expect(page.locator('[id="tube-boiling.curve.points"]')).to_have_value("10\t15000\n20\t18000")


def test_entries_that_wait_for_the_server_keep_their_order(page, expect):
    open_file(page, "condenser.yaml", CONDENSER)
    expect(fact(page, "Duty")).to_be_visible()
    with slow_server(page):
        for key, text in (("type", "low-fin"), ("price", "6"), ("type", "smooth"), ("price", "4")):
            enter(page, f"tube.{key}", text)
    settle(page)
    prices = {
        tube: page.input_value(f'#tubes [data-tube="{tube}"] .price input')
        for tube in ("turbo-c-2", "low-fin", "smooth")
    }
    assert prices == {"turbo-c-2": "", "low-fin": "6", "smooth": "4"}


def test_a_pin_that_is_loaded_leaves_other_tubes_alone(page, expect):
    open_file(page, "condenser.yaml", CONDENSER)
    open_file(page, "mine.yaml", starter("tube"))
    expect(fact(page, "Duty")).to_be_visible()
    page.click("#pin")
    page.click("[data-view=tubes]")
    enter(page, "name", "renamed", "tube")
    page.get_by_label("Listed price of smooth").fill("5")
    page.click("[data-view=pins]")
    page.get_by_label("Load A").click()
    page.click("[data-view=tubes]")
    expect(page.locator("#catalogue")).to_contain_text("renamed")
    expect(page.get_by_label("Listed price of smooth")).to_have_value("5")


def test_a_view_that_is_returned_to_follows_a_file_that_changed_on_the_disk(expect, tmp_path):
    (tmp_path / "mine.yaml").write_text(starter("tube"), "utf-8")
    (tmp_path / "spec.yaml").write_text(
        CONDENSER.replace("type: turbo-c\n  inside: ribbed", "file: mine.yaml"), "utf-8"
    )
    with serving(tmp_path, "spec.yaml") as served, chromium(served) as browser:
        page = browser.new_page()
        page.goto(served.address)
        expect(fact(page, "Tubes")).to_contain_text("my-tube")
        settle(page)
        page.click("[data-view=pins]")
        (tmp_path / "mine.yaml").write_text(starter("tube").replace("name: my-tube", "name: changed"), "utf-8")
        page.click("[data-view=design]")
        assert "changed" in fact(page, "Tubes").inner_text()
