"""The pages in headless Chromium."""

import re
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from projects import STUDIES

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on the PATH")

DESKTOP, PHONE = 1400, 360
A4_TEXT = 673  # 178 mm, in CSS pixels

FAULTS = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const ids = all("[id]").map((element) => element.id);
  return [
    ...all("a[href^='#']").filter((a) => !ids.includes(decodeURIComponent(a.hash.slice(1))))
      .map((a) => `broken anchor ${a.hash}`),
    ...ids.filter((id, at) => ids.indexOf(id) != at).map((id) => `repeated id ${id}`),
    ...all("img").filter((img) => !img.naturalWidth).map((img) => `broken image ${img.alt}`),
  ];
}"""
SCROLLS = "document.documentElement.scrollWidth > document.documentElement.clientWidth"
DECIMAL_POINTS = """() => {
  const columns = {};
  for (const cell of document.querySelectorAll("td.number, td.error")) {
    const digits = (cell.querySelector(".tail") ?? cell).firstChild;
    const at = digits?.data?.indexOf(".") ?? -1;
    if (at < 0) continue;
    const range = new Range();
    range.setStart(digits, at);
    const name = `${cell.closest("figure").querySelector("b").textContent} ${cell.cellIndex}`;
    (columns[name] ??= []).push(range.getClientRects()[0].left);
  }
  return columns;
}"""
UNFOLD = "document.querySelectorAll('details').forEach((fold) => { fold.open = true; })"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    with browser.new_context(offline=True) as context:
        yield context.new_page()


def faults(page, path):
    found, own = [], (path.as_uri(), "data:")
    page.on("console", lambda said: said.type == "error" and found.append(f"console {said.text}"))
    page.on("pageerror", lambda error: found.append(f"console {error}"))
    page.on("request", lambda to: to.url.startswith(own) or found.append(f"request {to.url}"))
    page.goto(path.as_uri())
    page.evaluate(UNFOLD)
    found += page.evaluate(FAULTS)
    for media, width in (("screen", DESKTOP), ("screen", PHONE), ("print", A4_TEXT)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        found += [f"scrolls sideways on {media} at {width}"] * page.evaluate(SCROLLS)
    return found


@pytest.mark.parametrize("study", STUDIES)
def test_a_report_has_no_faults(page, built, study, tmp_path):
    alone = shutil.copy(built(study) / "report.html", tmp_path / "report.html")
    assert faults(page, alone) == []


def test_the_index_has_no_faults_and_leads_to_the_report(page, built):
    index = built("bridgeman-1929").parent / "index.html"
    assert faults(page, index) == []
    page.get_by_role("link", name=re.compile("warning")).click()
    assert page.title().startswith("Bridgeman")
    assert page.locator(":target").get_attribute("id") == "warnings"


def test_each_kind_of_fault_is_noticed(page, tmp_path):
    (tmp_path / "bad.html").write_text(
        '<a href="#nowhere">a</a><img src="beside.png"><p style="width:500px">wide</p>'
        "<script>missing()</script>"
    )
    found = faults(page, tmp_path / "bad.html")
    for fault in ("broken anchor", "broken image", "console missing", "request file:"):
        assert any(text.startswith(fault) for text in found), fault
    assert [text for text in found if "sideways" in text] == ["scrolls sideways on screen at 360"]


def test_a_click_saves_a_figure_and_a_table(page, built):
    folder = built("dalton-1909")
    page.goto((folder / "report.html").as_uri())
    page.evaluate(UNFOLD)

    def saved(name):
        with page.expect_download() as download:
            page.locator(f"a[download='{name}']").click()
        return download.value.path().read_bytes()

    def elements(svg):
        return [(one.tag, one.attrib) for one in ElementTree.fromstring(svg).iter()]

    assert elements(saved("data.svg")) == elements((folder / "figures/data.svg").read_bytes())
    assert saved("data.pdf") == (folder / "figures/data.pdf").read_bytes()
    assert saved("tables-table-1.csv") == (folder / "tables/table-1.csv").read_bytes()


def test_the_decimal_points_of_a_column_stand_in_line(page, built):
    page.goto((built("bridgeman-1929") / "report.html").as_uri())
    page.evaluate(UNFOLD)
    columns = page.evaluate(DECIMAL_POINTS)
    assert len(columns) > 100
    assert [name for name, places in columns.items() if max(places) - min(places) > 1] == []


def test_a_long_report_is_folded_and_keeps_its_contents_in_view(page, built):
    page.set_viewport_size({"width": DESKTOP, "height": 800})
    page.goto((built("bridgeman-1929") / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollHeight") < 11_000
    for width in (DESKTOP, PHONE):
        page.set_viewport_size({"width": width, "height": 800})
        page.locator("#data").scroll_into_view_if_needed()
        assert page.locator("nav").bounding_box()["y"] == 0


@pytest.mark.parametrize("screen", [(1366, 768), (390, 844)])
def test_the_first_screen_has_the_sentence_the_deviations_and_the_warning(page, methane, screen):
    page.set_viewport_size(dict(zip(("width", "height"), screen, strict=True)))
    page.goto(methane.report.as_uri())
    for part in (".lead", "#summary .plot", "#warnings h2"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= screen[1], part


def test_pointing_at_a_mark_tells_its_line_its_state_and_its_deviation(page, methane):
    page.goto(methane.report.as_uri())
    row = pd.read_csv(methane.folder / "residuals.csv").sort_values("deviation [%]").iloc[0]
    plot = page.locator("#summary .plot")
    lowest = max(plot.locator(".tooltips circle").all(), key=lambda c: float(c.get_attribute("cy")))
    lowest.hover()
    assert page.locator(".tip").inner_text() == (
        f"line {row['line']}: T = {row['T [K]']:g} K, p = {row['p [Pa]'] / 1e6:g} MPa, "
        f"o−c = {row['o-c']:.3g} kg/m³ ({row['deviation [%]']:.3g} %)"
    ).replace("-", "−")
    marks = [mark.bounding_box() for mark in plot.locator("[role=img] [class^=series] use").all()]
    drawn, spot = max(marks, key=lambda box: box["y"]), lowest.bounding_box()
    for start, size in (("x", "width"), ("y", "height")):
        assert drawn[start] + drawn[size] / 2 == pytest.approx(spot[start] + spot[size] / 2, abs=2)


def test_a_series_can_be_hidden_without_scripts(browser, methane):
    with browser.new_context(offline=True, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(methane.report.as_uri())
        plot = page.locator("#summary .plot")
        plot.get_by_label("Show 300 K").uncheck()
        shown = plot.locator(".tooltips circle:visible").all_text_contents()
        assert len(shown) == 40
        assert not any("T = 300 K" in text for text in shown)
        assert plot.locator("g[class^=series]:visible").count() == 4
