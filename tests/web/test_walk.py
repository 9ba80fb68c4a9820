"""A random walk through the workbench, with replies held back at random.

After each step, whatever is not marked as old must be what the Python functions give for the state on the screen.
"""

import random
import shutil
from pathlib import Path

import pytest
from browser import chromium, downloaded, enter, open_file, saved, settle
from cases import EXAMPLES
from workbench import missing_rows, report_rows, rows_by_commands, rows_of, serving, split_by_bash, split_by_cmd

import hxdesign as hx
from hxdesign.cli.reference import starter
from hxdesign.files.documents import parse_document
from hxdesign.spec.editing import value_at
from hxdesign.units.values import to_si

pytestmark = pytest.mark.slow
STEPS = 70
CONDENSER = (EXAMPLES / "condenser.yaml").read_text("utf-8")
SPECS = {
    "start.yaml": CONDENSER,
    "A.yaml": CONDENSER.replace("type: turbo-c\n  inside: ribbed", "file: mine.yaml"),
    "chiller.yaml": (EXAMPLES / "built-chiller.yaml").read_text("utf-8"),
}
TUBES = [starter("tube"), starter("tube").replace("0.068", "0.05")]
# Each kind of spec has its key for the load, and the section of its condenser.
KEYS = {"condenser": ("duty", ""), "chiller": ("capacity", "condenser.")}
LOADS = {"condenser": ["700 kW", "850,5 kW", "3000 MBH", "3 psi"], "chiller": ["220 kW", "65 tons", "240,5 kW"]}
# It is read in one go, so that no reply can come between two of its parts.
READ_THE_SCREEN = """() => {
  const value = (selector) => document.querySelector(selector).value;
  const each = (selector, pair) => Object.fromEntries([...document.querySelectorAll(selector)].map(pair));
  const pressed = (name) => document.querySelector(`[data-${name}][aria-pressed=true]`).dataset[name];
  const withUnit = (input) => input.value && `${input.value} ${input.nextElementSibling.textContent}`.trim();
  return {
    name: document.querySelector("#name").textContent,
    text: value("#yaml"),
    files: state.files,
    view: pressed("view"),
    units: pressed("units"),
    isOld: document.querySelector("#answer").matches(".old"),
    lead: document.querySelector("#lead").innerHTML,
    fields: each("#form:not(.stale) .field", (field) => [field.dataset.key, withUnit(field.querySelector("input"))]),
    sliders: each("#sliders > :not(.stale)", (slider) => [
      slider.lastChild.id.replace("condition-", ""),
      `${slider.lastChild.value} ${slider.firstChild.textContent.split(", ")[1] ?? ""}`,
    ]),
    prices: each("#tubes > div", (row) => [row.dataset.tube, withUnit(row.querySelector(".price input"))]),
    ticked: [...document.querySelectorAll("#tubes > :has(:checked)")].map((row) => row.dataset.tube),
    swept: value("[name=values]"),
    pins: JSON.stringify(state.pins),
  };
}"""


class Functions:
    """What the public functions give for a screen. The workbench's own code has no part in it."""

    def __init__(self, folder):
        self.folder = folder
        self.designs = {}

    def spec(self, screen):
        for name, text in (screen["files"] | {"on-screen.yaml": screen["text"]}).items():
            (self.folder / name).write_text(text, "utf-8")
        spec = hx.load_spec(self.folder / "on-screen.yaml")
        _, side = KEYS[spec.kind]
        tube = value_at(spec, f"{side}tube")
        price = screen["prices"][tube.type or tube.file.name]
        return spec.with_values({f"{side}tube.price": price}) if price else spec

    def design(self, screen):
        spec = self.spec(screen)
        key = repr((spec, screen["files"]))
        if key not in self.designs:
            self.designs[key] = hx.rate(spec) if spec.kind == "chiller" else hx.size(spec)
        return self.designs[key]

    def held(self, screen):
        """The built machine. A lone vessel keeps its duty and its flow, and its saturation temperature is found."""
        built = hx.machine(self.design(screen).spec)
        return built if built.kind == "chiller" else built.with_values({"refrigerant.saturation_temperature": None})

    def result(self, screen):
        view = screen["view"]
        load, side = KEYS[self.spec(screen).kind]
        if view == "design":
            return self.design(screen)
        if view == "run":
            moved = {key: screen["sliders"][key] for key in (load, f"{side}water.fouling")}
            return hx.rate(self.held(screen).with_values(moved))
        if view == "part-load":
            return hx.part_load(hx.machine(self.design(screen).spec))
        if view == "sweep":
            return hx.sweep(self.held(screen), {f"{side}water.fouling": screen["swept"].split(", ")})
        paths = {tube: self.folder / tube if "." in tube else tube for tube in screen["ticked"]}
        prices = {
            hx.load_tube(path).name: screen["prices"][tube] for tube, path in paths.items() if screen["prices"][tube]
        }
        return hx.compare(self.spec(screen), list(paths.values()), prices=prices)


class Walk:
    def __init__(self, page, seed, cli, folder):
        self.page, self.cli, self.random = page, cli, random.Random(seed)
        self.downloads = folder / "downloads"
        (folder / "functions").mkdir()
        self.functions = Functions(folder / "functions")
        self.pins = {}
        self.checked = []
        self.seen = set()

    def screen(self):
        return self.page.evaluate(READ_THE_SCREEN)

    def let_replies_go(self):
        self.page.evaluate("window.release()")
        settle(self.page)

    def kind(self):
        """The kind of the form, which is waited for if a spec has just been opened."""
        if not self.page.locator("#form .field").count():
            self.let_replies_go()
        return "chiller" if self.page.locator("#field-capacity").count() else "condenser"

    def go_to(self, view):
        self.page.click(f"[data-view={view}]")

    def edit(self):
        kind = self.kind()
        load, side = KEYS[kind]
        if self.random.random() < 0.7:
            enter(self.page, load, self.random.choice(LOADS[kind]))
        else:
            enter(self.page, f"{side}tube.type", self.random.choice(["low-fin", "turbo-c", "mine.yaml"]))

    def half_type(self):
        self.kind()
        self.page.fill("#field-name", self.random.choice(['The 3/4" one', "$5 & up", "50 %"]))

    def type_yaml(self):
        self.page.click("[data-side=yaml]")
        text = self.page.input_value("#yaml")
        swaps = [("85 degF", "83 degF"), ("72 %", "70 %")]
        for old, new in swaps:
            text = text.replace(old, new) if old in text else text.replace(new, old)
        self.page.fill("#yaml", text)
        self.page.click("[data-side=form]")

    def open_a_spec(self):
        open_file(self.page, *self.random.choice(list(SPECS.items())))

    def open_a_tube(self):
        open_file(self.page, "mine.yaml", self.random.choice(TUBES))

    def undo(self):
        self.page.keyboard.press("Escape")
        button = self.page.locator(self.random.choice(["#undo", "#undo", "#redo"]))
        if button.is_enabled():
            button.click()
        if not self.screen()["name"] or not self.screen()["files"]:
            self.page.click("#redo")

    def change_view(self):
        self.go_to(self.random.choice(["design", "run", "pins", "pins", "part-load", "compare", "sweep"]))

    def change_units(self):
        self.page.click(f"[data-units={self.random.choice(['si', 'ip'])}]")

    def move_a_slider(self):
        self.go_to("run")
        load, side = KEYS[self.kind()]
        key, value = self.random.choice([(load, "80 %"), (load, "200 kW"), (f"{side}water.fouling", "0.07 m2K/kW")])
        if self.page.locator(f'[id="condition-{key}"]').count() and self.screen()["sliders"]:
            enter(self.page, key, value, "condition")

    def compare(self):
        self.kind()
        self.go_to("compare")
        tube = self.random.choice(["low-fin", "turbo-c-2"])
        self.page.get_by_label(f"Price of {tube}", exact=True).fill(self.random.choice(["7 USD/m", "$3/ft"]))
        if self.random.random() < 0.7:
            self.page.get_by_role("button", name="Compare tubes").click()

    def sweep(self):
        _, side = KEYS[self.kind()]
        self.go_to("sweep")
        self.page.fill("[name=key]", f"{side[:-1]} water fouling")
        self.page.fill("[name=values]", f"0.01 m2K/kW, 0.0{self.random.randint(2, 9)} m2K/kW")
        self.page.keyboard.press("Enter")

    def pin(self):
        if len(self.pins) == 4:
            letter = self.random.choice(sorted(self.pins))
            self.go_to("pins")
            self.page.get_by_label(f"Remove {letter}", exact=True).click()
            del self.pins[letter]
        self.go_to(self.random.choice(["design", "run"]))
        # The answer is read in the same instant as the button is pressed.
        lead = self.page.evaluate("() => (one('#pin').disabled ? '' : (one('#pin').click(), one('#lead').innerHTML))")
        if lead:
            letter = min(set("ABCD") - set(self.pins))
            self.pins[letter] = rows_of(lead)
        self.last_pins = self.screen()["pins"]

    def reload(self):
        self.let_replies_go()
        self.page.keyboard.press("Tab")
        settle(self.page)
        before = self.screen()
        self.page.reload()
        settle(self.page)
        after = self.screen()
        for part in ("name", "text", "files", "view", "units", "prices", "ticked", "swept", "pins"):
            assert after[part] == before[part], part

    def download(self):
        """A report is that of the screen, whether or not that is old."""
        self.let_replies_go()
        screen = self.screen()
        if rows_of(screen["lead"]) and screen["view"] != "pins":
            report = downloaded(self.page, "Report", self.downloads).read_text("utf-8")
            assert missing_rows(rows_of(screen["lead"]), rows_of(report)) == []
            self.checked.append("download")

    def run_the_command(self):
        self.let_replies_go()
        screen = self.screen()
        if not rows_of(screen["lead"]) or screen["view"] == "pins":
            return
        commands = split_by_bash(self.page.text_content("#command"))
        assert split_by_cmd(self.page.text_content("#windows-command")) == commands
        for button in self.page.locator("#to-save button").all():
            shutil.copy(saved(self.page, button.click, self.downloads), Path.cwd())
        assert missing_rows(rows_of(screen["lead"]), rows_by_commands(commands, self.cli)) == []
        self.checked.append("command")
        for path in Path.cwd().iterdir():
            if path.name != "start.yaml":
                path.unlink()
        # The files that the command needs have gone again, which the page learns when it next asks.
        self.page.reload()
        settle(self.page)

    def check(self):
        screen = self.screen()
        assert screen["pins"] == self.last_pins
        if screen["isOld"] or not screen["lead"].strip():
            self.checked.append("old")
            return
        if screen["view"] == "pins":
            self.check_the_pins(screen)
        elif (key := repr(screen)) not in self.seen:
            self.seen.add(key)
            if screen["fields"]:
                self.check_the_form(screen)
            expected = report_rows(self.functions.result(screen), screen["units"])
            assert missing_rows(rows_of(screen["lead"]), expected) == []
        self.checked.append(screen["view"])

    def check_the_form(self, screen):
        data = parse_document(screen["text"], "").data
        load, _ = KEYS[data["kind"]]
        assert screen["fields"]["name"] == data["name"]
        assert to_si(screen["fields"][load], "power") == pytest.approx(to_si(data[load], "power"), rel=1e-5)

    def check_the_pins(self, screen):
        """Each pin's column has a figure that was on the screen when it was pinned, and that has no unit to change."""
        columns = self.page.evaluate(
            "(lead) => [...Object.assign(document.createElement('div'), { innerHTML: lead }).querySelectorAll('tr')]"
            ".map((row) => [...row.children].map((cell) => cell.textContent))",
            screen["lead"],
        )
        assert columns[0][1:] == sorted(self.pins)
        for place, letter in enumerate(sorted(self.pins), 1):
            label, kind = (
                ("Power", "power") if any(row.startswith("COP") for row in self.pins[letter]) else ("Area", "area")
            )
            then = next(row for row in self.pins[letter] if row.startswith(label)).removeprefix(label)
            now = [row[place] for row in columns if row[0] == label and row[place] != "-"][-1].partition(" (")[0]
            assert to_si(now, kind) == pytest.approx(to_si(then, kind), rel=2e-3)

    def run(self):
        steps = [
            *(self.edit, self.edit, self.half_type, self.type_yaml, self.open_a_spec, self.open_a_tube),
            *(self.undo, self.undo, self.change_view, self.change_view, self.change_units),
            *(self.move_a_slider, self.compare, self.sweep, self.pin, self.reload, self.download, self.run_the_command),
        ]
        self.open_a_tube()
        self.last_pins = "[]"
        order = []
        while len(order) < STEPS:
            order += self.random.sample(steps, len(steps))
        for step in order:
            print(step.__name__)
            self.page.evaluate("(holds) => (window.holding = holds)", self.random.random() < 0.5)
            step()
            self.check()
            if self.random.random() < 0.3:
                # One reply goes, perhaps out of its turn.
                self.page.evaluate("(share) => held.splice(share * held.length, 1)[0]?.()", self.random.random())
                self.page.wait_for_timeout(50)
                self.check()
            if self.random.random() < 0.6:
                self.let_replies_go()
                self.check()


@pytest.mark.parametrize("seed", [1, 2])
def test_nothing_on_the_screen_is_stale_and_no_pin_changes(seed, cli, tmp_path, monkeypatch):
    (project := tmp_path / "project").mkdir()
    (project / "start.yaml").write_text(CONDENSER, "utf-8")
    monkeypatch.chdir(project)
    with serving(project, "start.yaml") as served, chromium(served) as browser:
        page = browser.new_page()
        page.goto(served.address)
        walk = Walk(page, seed, cli, tmp_path)
        walk.run()
    assert {"old", "design", "run", "download", "command"} <= set(walk.checked)
