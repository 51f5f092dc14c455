"""What the reports of the shipped studies say, against the files beside them and the papers."""

import hashlib
import io
import json
import re
import shutil
from importlib.metadata import version

import pandas as pd
import pytest
import yaml

from amagat.report.html.index import write_index
from projects import ROOT, STUDIES, amagat
from report.pages import Page, text


@pytest.fixture(scope="module")
def air(built):
    return Page(built("bridgeman-1929") / "report.html")


def test_the_opening_gives_the_fit_its_deviations_and_the_range(air):
    residuals = pd.read_csv(air.path.parent / "residuals/refit.csv")
    rms = 100 * ((residuals["o-c"] / residuals["obs"]) ** 2).mean() ** 0.5
    opening = text(air.part("summary"))
    assert opening.count("The Beattie-Bridgeman equation") == 1
    assert f"fits 40 values of pv with an rms deviation of {rms:.2g} %" in opening
    assert "from 0 °C to 200 °C and up to 105.3 atm" in opening  # 80 m of mercury
    figure = air.part("summary").find(".//div[@role='img']")
    assert figure.get("aria-label") == "Deviations of pv against pressure."


def test_the_equation_and_its_constants_stand_once_with_errors_and_units(air):
    (image,) = (one for one in air.root.iter("img") if one.get("alt").startswith(r"p = \frac{RT}"))
    assert image in air.part("equations").iter()
    assert air.part("summary").find(".//table") is None
    rows = {name: rest for name, *rest in air.rows("equations")}
    for name, value, error, unit in (
        ("A0", 1.091, "± 0.011", "L2·atm/mol2"),
        ("b", -0.0194, "± 0.0024", "L/mol"),
        ("c", 1.156, "± 0.064", "105 L·K3/mol"),
    ):
        assert float(rows[name][0].replace("−", "-")) == pytest.approx(value, rel=3e-3)
        assert (rows[name][1], rows[name][-1]) == (error, unit)


@pytest.mark.parametrize("study", STUDIES)
def test_the_opening_counts_the_printed_cells_and_gives_each_warning(built, study):
    folder = built(study)
    page = Page(folder / "report.html")
    tables = {path.stem: pd.read_csv(path) for path in folder.glob("tables/*.csv")}
    verdicts = {name: one["reproduced"] for name, one in tables.items() if "reproduced" in one}
    cells = pd.concat(tables.values())
    scanned = cells.loc[cells["standing"] == "as scanned", "reproduced"]
    good = (scanned == "yes").sum()
    assert (
        f"All {good} " if good == len(scanned) else f"{good} of the {len(scanned)} "
    ) in page.headline
    assert ("repaired" in page.headline) == (cells["standing"] == "repaired").any()
    for name, own in verdicts.items():
        assert len(page.cells(f"tables-{name}", "missed")) == (own == "no").sum()
        link = page.part("summary").find(f"ul//a[@href='#tables-{name}']")
        assert (link is not None) == (own == "no").any()
    for path in folder.glob("fits/*.json"):
        for warning in json.loads(path.read_text("utf-8")).get("fit", {}).get("warnings", []):
            assert warning.partition(". ")[0] in text(page.part("warnings"))


def test_a_table_has_the_grid_and_digits_of_the_paper(air):
    _, temperatures, obs, _, ours, printed, *_ = air.rows("tables-table-1")
    assert temperatures[2:] == ["200", "150", "100", "50", "0"]
    assert obs == ["10", "obs", "1.7406", "1.5555", "1.3695", "1.1825", "0.9934"]
    assert printed[1:] == ["printed o−c", "−0.0002", "+0.0001", "+0.0001", "+0.0001", "−0.0001"]
    assert ours[1:] == ["o−c", *printed[2:]]


def test_large_deviations_are_tinted_and_repairs_marked_with_their_reason(air):
    assert list(map(text, air.cells("tables-table-2", "below-3"))) == ["−24"]
    first = air.cells("tables-table-1", "repaired")[0]
    assert first.text == "0.9817"
    assert "1.9817 → 0.9817" in first.get("title")
    assert f"a {first.get('title')}" in map(text, air.part("tables-table-1").iter("li"))


@pytest.mark.parametrize("study", STUDIES)
def test_no_number_has_a_hyphen_for_a_minus_or_is_nan(built, study):
    root = Page(built(study) / "report.html").root
    numbers = [td for td in root.iter("td") if td.get("class").startswith(("number", "error"))]
    texts = [text(element) for element in (*numbers, *root.iter("p"), *root.iter("figcaption"))]
    assert any("−" in one for one in texts)
    assert [one for one in texts if re.search(r"(^|[ (])-\d|\de-\d|\bnan\b", one)] == []


def test_every_table_and_figure_can_be_saved(air):
    downloads = air.downloads
    for figure in air.root.iter("figure"):
        names = [a.get("download") for a in figure.iter("a")]
        kinds = ["svg", "pdf"] if "picture" in figure.get("class") else ["csv", "tex"]
        assert [name.rpartition(".")[2] for name in names] == kinds
        start = b"%PDF" if "pdf" in kinds else b"% Needs \\usepackage{booktabs"
        assert downloads[names[1]].startswith(start)
    table = pd.read_csv(io.BytesIO(downloads["tables-table-1.csv"]))
    assert table.equals(pd.read_csv(air.path.parent / "tables/table-1.csv"))
    assert "& obs & 1.7406 & 1.5555" in downloads["tables-table-1.tex"].decode()


def test_the_provenance(air):
    section = air.part("provenance")
    hashes = dict(air.rows("provenance")[1:])
    assert "data/raw/bridgeman-1929/errata.yaml" in hashes
    assert len(hashes) >= 7
    for file, digest in hashes.items():
        assert hashlib.sha256((air.path.parents[3] / file).read_bytes()).hexdigest() == digest
    settings, command = (block.text for block in section.iter("pre"))
    study = yaml.safe_load((ROOT / "config/studies/bridgeman-1929.yaml").read_text("utf-8"))
    assert yaml.safe_load(settings)["models"] == study["models"]
    assert "landmarks" in yaml.safe_load(settings)["calculations"]
    assert command == "amagat run --config studies=bridgeman-1929"
    assert f"lmfit {version('lmfit')}" in text(section)
    assert " ".join(study["citation"].split()) in text(section)


def test_the_index_lists_each_study_with_its_headline(built, tmp_path):
    reports = [tmp_path / study / "report.html" for study in STUDIES]
    for report in reports:
        report.parent.mkdir()
        shutil.copy(built(report.parent.name) / "report.html", report)
    write_index(tmp_path / "index.html", reports)
    entries = Page(tmp_path / "index.html").root.iter("article")
    for entry, report in zip(entries, reports, strict=True):
        assert tmp_path / entry.find(".//a").get("href") == report
        assert entry.find(".//img").get("src").startswith("data:image/svg+xml")
        assert text(entry.find(".//h2")) == text(Page(report).root.find(".//h1"))
        assert re.fullmatch(
            r"\d+ of \d+ printed values reproduced.{1,50}", text(entry.find(".//p"))
        )


def test_snakemakes_own_report_has_the_page_and_each_figure_with_its_caption(built, tmp_path):
    folder = built("dalton-1909")
    project = shutil.copytree(folder.parents[2], tmp_path / "project")
    amagat("run", project, "--report", "all.html", "--config", "studies=dalton-1909")
    found = re.findall(r'"caption": ("(?:[^"\\]|\\.)*")', (project / "all.html").read_text("utf-8"))
    captions = [json.loads(caption) for caption in found]
    assert len(captions) == 1 + len(list(folder.glob("figures/*.svg")))
    assert "<p>Where the data lie in temperature and pressure.</p>" in captions
    assert any("as scanned are reproduced" in caption for caption in captions)
