"""The pages in headless Chromium."""

import re
import shutil
from xml.etree import ElementTree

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

    def saved(name):
        with page.expect_download() as download:
            page.locator(f"a[download='{name}']").click()
        return download.value.path().read_bytes()

    assert saved("data.svg") == (folder / "figures/data.svg").read_bytes()
    assert ElementTree.fromstring(saved("data.svg")).tag.endswith("svg")
    assert saved("tables-table-1.csv") == (folder / "tables/table-1.csv").read_bytes()


def test_the_decimal_points_of_a_column_stand_in_line(page, built):
    page.goto((built("bridgeman-1929") / "report.html").as_uri())
    places = page.locator("#summary td.number").evaluate_all(
        """(cells) => cells.map((cell) => {
          const range = new Range();
          range.setStart(cell.firstChild, cell.textContent.indexOf("."));
          return range.getClientRects()[0].left;
        })"""
    )
    assert len(places) == 5
    assert max(places) - min(places) < 0.5
