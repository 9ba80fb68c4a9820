"""The workbench in Chromium, as an engineer uses it."""

import contextlib
import json
import shutil

import pytest
from cases import EXAMPLES
from workbench import serving

import hxdesign as hx

pytestmark = pytest.mark.slow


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
    """It must log no error, and ask for nothing from elsewhere."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1280, "height": 720}
        )
        faults, own = [], (f"http://{served.parts.netloc}/", "data:", "blob:")
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(served.address)
        yield page
        assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [1280, 720]
        assert faults == []


def enter(page, key, text, prefix="field"):
    page.fill(f'[id="{prefix}-{key}"]', text)
    page.keyboard.press("Enter")


def fact(page, label):
    return page.locator(f"#answer:not(.old) #lead tr:has(th:text-is('{label}')) td").first


def downloaded(page, label, folder):
    page.click("#downloads summary")
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("button", name=label, exact=True).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


@contextlib.contextmanager
def slow_server(page):
    """What is done inside comes before the server's reply to an edit."""
    page.evaluate(
        """() => {
          const send = window.fetch, released = new Promise((resolve) => (window.release = resolve));
          window.fetch = (address, request) =>
            address.startsWith("/form") ? released.then(() => send(address, request)) : send(address, request);
        }"""
    )
    yield
    page.evaluate("window.release()")


def test_from_a_starter_to_a_comparison_and_a_download(page, expect, cli, tmp_path):
    page.click("[data-starter=chiller]")
    page.click("[data-units=ip]")
    expect(page.locator('.field[data-key="capacity"] .unit')).to_have_text("tons")
    enter(page, "capacity", "500")
    expect(fact(page, "Capacity")).to_have_text("500.0 tons")
    assert "capacity: 500 tons" in page.input_value("#yaml")
    expect(page.locator("#pictures svg")).to_have_count(3)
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
    page.get_by_label("Price of low-fin").fill("8 USD/m")
    page.get_by_role("button", name="Compare tubes").click()
    expect(page.locator("#lead")).to_contain_text("the payback in years")
    expect(page.locator("#command")).to_contain_text("compare chiller.yaml --tubes low-fin --price 'low-fin=8 USD/m'")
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
    page.get_by_role("button", name="Set limits.max_length").press("Enter")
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
    page.get_by_role("button", name="Plot").click()
    page.fill("[name=values]", "500, 600 kW")
    page.get_by_role("button", name="Plot").click()
    expect(page.locator("#subtitle")).to_contain_text("2 points")
    expect(page.locator("#progress")).to_be_hidden()


@pytest.mark.parametrize(
    ("view", "control", "first", "rest"),
    [("sweep", "[name=key]", "du", "ty"), ("compare", "[aria-label='Price of smooth']", "8 US", "D/m")],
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
    assert page.input_value(control) == first + rest


def test_a_pin_and_a_download_wait_for_the_edit_before_them(page, expect):
    page.click("[data-starter=condenser]")
    expect(fact(page, "Duty")).to_be_visible()
    with page.expect_download(timeout=90_000) as download, slow_server(page):
        page.fill('[id="field-duty"]', "321")
        page.click("#pin")
        page.click("#downloads summary")
        page.get_by_role("button", name="Spec, as you wrote it").click()
    assert "duty: 321 kW" in download.value.path().read_text("utf-8")
    page.click("[data-view=pins]")
    expect(page.get_by_role("row", name="Duty")).to_contain_text("321.")


def test_the_users_text_stays_text_and_files_stay_in_their_folder(page, expect, tmp_path):
    name = "<img src=x onerror=alert(1)></script>"
    (tmp_path / "mine.yaml").write_text(hx.load_tube("smooth").to_yaml().replace("name: smooth", f"name: '{name}'"))
    page.set_input_files("#file", [EXAMPLES / "built-evaporator.yaml", tmp_path / "mine.yaml"])
    enter(page, "name", name)
    page.locator("fieldset:has(legend:text-is('Tube')) summary").click()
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
