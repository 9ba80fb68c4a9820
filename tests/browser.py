"""What the browser's tests share."""

import contextlib
import shutil

# While `holding` is set, each reply waits in `held` until the test lets it go.
HOLD_REPLIES = """
window.held = [];
window.holding = false;
const send = window.fetch;
window.fetch = async (...request) => {
  const reply = await send(...request);
  if (window.holding) await new Promise((resolve) => window.held.push(resolve));
  return reply;
};
window.release = () => {
  window.holding = false;
  for (const resolve of window.held.splice(0)) resolve();
};
"""


@contextlib.contextmanager
def chromium(served=None):
    """A browser in which no page may log an error, or ask for anything but from the workbench that is `served`.

    A test that stops and starts its server gives none. Its requests may then fail, and go to any port of this computer.
    """
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(viewport={"width": 1280, "height": 720})
        context.set_default_timeout(90_000)
        context.add_init_script(HOLD_REPLIES)
        faults, own = [], (f"http://{served.parts.netloc}/" if served else "http://127.0.0.1:", "data:", "blob:")

        def on_console(message):
            if message.type == "error" and (served or not message.text.startswith("Failed to load resource")):
                faults.append(message.text)

        context.on("console", on_console)
        context.on("weberror", lambda error: faults.append(error.error.stack))
        context.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        yield context
        assert not faults, faults


def settle(page):
    page.wait_for_selector("#answer[aria-busy=false]", state="attached")


def enter(page, key, text, prefix="field"):
    """Type key by key, as a user does, since `fill` would get past a handler that swallows keys."""
    page.press(f'[id="{prefix}-{key}"]', "ControlOrMeta+a")
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def fact(page, label):
    return page.locator(f"#answer:not(.old) #lead tr:has(th:text-is('{label}')) td").first


def saved(page, click, folder):
    with page.expect_download() as download:
        click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def downloaded(page, label, folder):
    page.click("#downloads summary")
    return saved(page, page.get_by_role("button", name=label, exact=True).click, folder)


def open_file(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})
    page.wait_for_function("() => !document.querySelector('#file').value")


@contextlib.contextmanager
def slow_server(page):
    """What is done inside comes before the server's replies to it."""
    page.evaluate("window.holding = true")
    yield
    page.evaluate("window.release()")
