"""The HTML reports, in a browser where there is one, and their figures from Python."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from cases import EXAMPLES, chiller, evaporator, example
from matplotlib import pyplot

import hxdesign as hx
from hxdesign import plots

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
# Appended to a copy of the page. It lists text that overlaps other text or leaves its drawing, and cells that overflow.
AUDIT = """<script>
const faults = [];
for (const drawing of document.querySelectorAll("figure > svg")) {
  const frame = drawing.getBoundingClientRect();
  const texts = [...drawing.querySelectorAll("text")].map(t => [t.textContent, t.getBoundingClientRect()]);
  texts.forEach(([word, a], place) => {
    if (a.left < frame.left - 2 || a.right > frame.right + 2 || a.top < frame.top - 2 || a.bottom > frame.bottom + 2)
      faults.push("cut off: " + word);
    for (const [other, b] of texts.slice(place + 1))
      if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
          && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
        faults.push(word + " overlaps " + other);
  });
}
for (const part of document.querySelectorAll("section"))
  if (part.scrollWidth > part.clientWidth + 1) faults.push("too wide: " + part.firstElementChild.textContent);
const fetched = performance.getEntriesByType("resource").length;
document.title = JSON.stringify({faults, fetched, figures: document.querySelectorAll("figure > svg").length});
</script>"""


def hostile_comparison():
    comparison = hx.compare(example("condenser"), ["smooth", "turbo-c"])
    first = replace(comparison.options[0], tube="<script>$\\frac{$ and a name that runs on and on and on")
    return replace(comparison, options=(first, *comparison.options[1:]))


PAGES = {
    "sized": (lambda: hx.size(example("evaporator")), 8),
    "drying, in eight passes": (
        lambda: hx.rate(evaporator(refrigerant__feed_flow=9, bundle__passes=8, water__flow=20, bundle__flooded_rows=2)),
        7,
    ),
    "flooded": (lambda: hx.rate(evaporator(bundle__flooded_rows="all")), 5),
    "round": (lambda: hx.size(example("round-condenser")), 7),
    "tube in tube": (lambda: hx.size(example("tube-in-tube")), 5),
    "chiller": (lambda: hx.size(example("chiller", compressor__economiser=True)), 16),
    "chiller at part load": (lambda: hx.part_load(chiller()), 1),
    "tubes in a chiller": (lambda: hx.compare(chiller(), ["turbo-c", "low-fin"]), 7),
    "compare": (hostile_comparison, 4),
    "curves": (
        lambda: hx.sweep(evaporator(), {"bundle.length": [3, 4, 5], "tube.type": ["smooth", "low-fin", "unknown"]}),
        2,
    ),
    "contour": (
        lambda: hx.sweep(evaporator(), {"bundle.length": range(2, 10), "refrigerant.feed_flow": range(4, 14)}),
        2,
    ),
    "sensitivity": (lambda: hx.sensitivity(evaporator(), samples=16), 1),
    "part load": (lambda: hx.part_load(evaporator()), 4),
    "fit": (lambda: hx.fit(EXAMPLES / "own-tube" / "readings.csv", EXAMPLES / "own-tube" / "rig.yaml"), 3),
    "calibrate": (lambda: hx.calibrate(example("built-condenser"), EXAMPLES / "own-tube" / "log.csv", steady=True), 2),
}


@pytest.fixture(scope="module", params=PAGES)
def report(request, tmp_path_factory):
    """The result, and its page in SI and in IP units."""
    make, figures = PAGES[request.param]
    result, folder = make(), tmp_path_factory.mktemp("page")
    for units in ("si", "ip"):
        hx.save(result, folder / f"{units}.html", units)
    return result, folder, figures


def chromium(folder, *arguments):
    quiet = ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
    offline = ("--disable-background-networking", "--disable-component-update", f"--user-data-dir={folder / 'profile'}")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return subprocess.run(
        [CHROMIUM, *quiet, *offline, *as_root, *arguments], capture_output=True, text=True, timeout=120, check=True
    ).stdout


def test_a_page_is_self_contained_and_every_result_exports(report):
    result, folder, figures = report
    si, ip = ((folder / f"{units}.html").read_text("utf-8") for units in ("si", "ip"))
    assert si.count("<svg") == figures
    assert not re.search(r"https?:|<script|<link|\ufdd0", si)
    assert si != ip
    assert f"hxdesign {hx.__version__}" in si
    for extension in ("json", "csv", "xlsx"):
        hx.save(result, folder / f"data.{extension}")
    assert json.loads((folder / "data.json").read_text())["schema"] == 1
    assert "<table" in result._repr_html_()


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize("units", ["si", "ip"])
@pytest.mark.slow
def test_in_a_browser_nothing_overlaps_is_cut_off_or_is_fetched(report, units):
    _, folder, figures = report
    page = re.sub(r"<meta http-equiv[^>]*>", "", (folder / f"{units}.html").read_text("utf-8"))
    (audited := folder / "audited.html").write_text(page.replace("</body>", AUDIT + "</body>"), "utf-8")
    title = re.search(
        r"<title>(.*?)</title>", chromium(folder, "--window-size=900,1200", "--dump-dom", audited.as_uri())
    )[1]
    assert json.loads(html.unescape(title)) == {"faults": [], "fetched": 0, "figures": figures}


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.slow
def test_a_datasheet_prints_on_a_few_a4_pages(tmp_path):
    hx.save(hx.size(example("evaporator")), page := tmp_path / "page.html")
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}", page.as_uri())
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "page.pdf").read_bytes())
    assert 2 <= len(sheets) <= 4
    assert [float(side) for side in sheets[0]] == pytest.approx([595, 842], abs=1)


def test_figures_come_as_axes_that_hold_the_results_numbers():
    result = hx.rate(evaporator(refrigerant__feed_flow=9))
    ax = plots.heat_flux(result, units="ip")
    assert ax.lines[0].get_ydata() == pytest.approx([row.heat_flux_W_m2 / 3.154591 for row in result.rows], rel=1e-5)
    sheet = plots.tube_sheet(result, ax=pyplot.subplots()[1])
    assert [len(tubes.get_paths()) for tubes in sheet.collections] == [200, 200]
    first_dry = next(row.row for row in result.rows if row.dryout_fraction)
    assert min(edge[0][1] for edge in plots.wetting_map(result).collections[1].get_segments()) == first_dry - 0.5
    pyplot.close("all")
