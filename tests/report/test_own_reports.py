"""Reports of a user's own data: odd text, doubtful fits and many points."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from amagat.analyses.result import Figure, Layer, Part, Result
from amagat.api.study import load_study
from amagat.core.units import MODERN
from amagat.pipeline.run import run_remaining
from amagat.pipeline.stored import StoredWorkspace
from amagat.report.deviation_tables import deviation_table
from amagat.report.html.index import write_index
from amagat.report.html.pictures import picture
from amagat.report.latex.tables import escaped
from amagat.report.plots.drawing import draw
from amagat.report.plots.series import MOST_POINTS, panels_of, thinned
from amagat.report.plots.style import house_style
from lab import STANDARD, write_measurements, write_study
from report.pages import Page, text

MARKUP = '</title><blink id="x">&amp; {{ 7 * 7 }}'
OBSERVERS = ["<blink>Lee</blink>", r"\emph{A} & 5% $x_$", "=1+1"]


def report_of(folder, models, **settings):
    study = {
        "fluid": "nitrogen",
        "data": {"rho": {"file": "rho.csv"}},
        "models": models,
        "calculations": dict.fromkeys(STANDARD, False),
    }
    path = write_study(folder, study | settings)
    run_remaining(StoredWorkspace(load_study(path, folder), folder / "out"))
    return Page(folder / "out/report.html")


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    data = pd.read_csv(write_measurements(folder / "rho.csv", T=(250, 300, 350)))
    data.assign(observer=np.repeat(OBSERVERS, 5)).to_csv(folder / "rho.csv", index=False)
    figure = {"caption": MARKUP, "layers": [{"x": "p", "y": "obs", "by": "observer"}]}
    table = {"data": "rho", "model": "one", "title": MARKUP, "figures": [figure]}
    return report_of(
        folder,
        {"one": {"equation": "van-der-waals", "fit": ["rho"]}},
        tables={"own": table | {"rows": "observer", "columns": "p"}},
        **dict.fromkeys(("title", "citation", "comment"), MARKUP),
    )


def test_a_users_text_stays_text_in_html(odd):
    write_index(odd.path.with_name("index.html"), [odd.path])
    index = Page(odd.path.with_name("index.html"))
    assert odd.root.find(".//blink") is None
    assert index.root.find(".//blink") is None
    assert text(odd.root.find(".//h1")) == text(index.root.find(".//h2")) == MARKUP
    for anchor in ("remarks", "tables-own", "provenance"):
        assert MARKUP in text(odd.part(anchor))
    assert odd.part("figure-tables-own").get("aria-label") == MARKUP
    assert [row[0] for row in odd.rows("tables-own")[2:] if row[0]] == OBSERVERS


def test_a_users_text_stays_text_in_latex(odd):
    latex = odd.downloads["tables-own.tex"].decode()
    assert r"\textbackslash{}emph\{A\} \& 5\% \$x\_\$" in latex
    assert r"\emph" not in latex
    assert escaped("^^5c~#\n\n") == r"\textasciicircum{}" * 2 + r"5c\textasciitilde{}\#  "


def test_a_users_text_stays_text_in_csv(odd):
    rows = csv.DictReader(io.StringIO(odd.downloads["tables-own.csv"].decode()))
    assert list(dict.fromkeys(row["observer"] for row in rows)) == [*OBSERVERS[:2], "'=1+1"]


def test_a_chi_square_is_given_only_against_stated_uncertainties(odd, tmp_path):
    assert "χ" not in text(odd.part("equations"))
    assert "The values state no uncertainty" in text(odd.part("equations"))
    write_measurements(tmp_path / "rho.csv")
    page = report_of(
        tmp_path,
        {"one": {"equation": "van-der-waals", "fit": ["rho"]}},
        data={"rho": {"file": "rho.csv", "uncertainty": {"rho": "0.05 %"}}},
    )
    fit = json.loads((tmp_path / "out/fits/one.json").read_text("utf-8"))["fit"]
    assert f"reduced χ2, {fit['reduced_chi_square']:.3g}" in text(page.part("equations"))


def test_a_poorly_determined_fit_is_nowhere_shown_as_a_success(tmp_path):
    # Two close isotherms cannot part the terms in T.
    data = pd.read_csv(write_measurements(tmp_path / "rho.csv", T=(300, 303), p=range(1, 9)))
    data.iloc[:, 2] *= 1 + np.random.default_rng(0).normal(0, 1e-3, len(data))
    data.to_csv(tmp_path / "rho.csv", index=False)
    page = report_of(tmp_path, {"one": {"equation": "beattie-bridgeman", "fit": ["rho"]}})
    lead = page.part("summary").find("p")
    assert "warning" in lead.get("class")
    assert "poorly determined, and should not be used" in text(lead)
    assert "poorly determined" in page.rows("equations")[0][1]
    assert "poorly determined" in page.downloads["constants.tex"].decode()
    assert "poorly determined" in page.downloads["constants.csv"].decode()
    assert "poorly determined" in text(page.part("residuals-one"))
    assert "converged" not in text(page.root)
    write_index(tmp_path / "index.html", [page.path])
    entry = Page(tmp_path / "index.html").root.find(".//p[@class='warning']")
    assert "poorly determined" in text(entry)


@pytest.fixture(scope="module")
def cloud():
    """50,000 points, of which one is far out."""
    noise = np.random.default_rng(1).normal(size=50_000)
    noise[31_415] = 12
    return pd.DataFrame({"p [atm]": np.arange(50_000.0), "obs": noise, "calc": 0.0, "o-c": noise})


def test_a_figure_of_many_points_keeps_their_outline_and_says_that_it_is_thinned(cloud):
    figure = Figure("A cloud.", [Layer("p", "o-c", "points")])
    panels = panels_of(figure, lambda _: Result("", cloud), MODERN)
    kept = thinned(panels[0].traces[0], 1)
    assert MOST_POINTS / 2 <= len(kept.x.values) <= 1.1 * MOST_POINTS
    assert {0, 31_415, 49_999, cloud["o-c"].idxmin()} <= set(kept.x.values)
    assert 0.55 < np.mean(abs(kept.y.values) < 1) < 0.7  # 0.68 of a normal sample
    shown = picture("cloud", draw(Result("", cloud), figure))
    assert f"Of 50,000 points {len(kept.x.values):,} are drawn" in shown.caption
    assert len(shown.svg) + len(shown.pdf) < 500_000


def test_a_table_of_many_points_shows_the_largest_deviations(cloud):
    part = Part("", 0, len(cloud), "Z", "", ["p [atm]"], rms=1.0)
    table = deviation_table("cloud", part, cloud, titled=False)
    assert len(table.body) == 25
    assert table.body[0].cells[0].label[0].text == "31415"
    assert "25 largest deviations among 50,000" in "".join(span.text for span in table.caption)


def test_no_line_joins_a_gas_to_a_liquid():
    phases = ["gas", "gas", "liquid", "liquid"]
    frame = pd.DataFrame({"p [MPa]": [1.0, 2, 3, 4], "Z": [0.9, 0.8, 0.1, 0.2], "phase": phases})
    (line,) = draw(Result("", frame), Figure("Z.", [Layer("p", "Z")])).figure.axes[0].lines
    assert line.get_ydata() == pytest.approx([0.9, 0.8, np.nan, 0.1, 0.2], nan_ok=True)


@pytest.mark.parametrize("mark", ["points", "line", "map"])
def test_every_label_lies_within_its_figure(mark):
    names = [f"a name of some length, number {number}" for number in range(6)]
    frame = pd.DataFrame({"name": names, "B [m^3/mol]": np.arange(6) * -1e-7, "T [K]": 12345.0})
    layer = Layer("name", "B", mark, by="name" if mark == "points" else None, z="B")
    figure = draw(Result("", frame), Figure("", [layer], panels="T")).figure
    with house_style():
        figure.draw_without_rendering()
        used, whole = figure.get_tightbbox(), figure.bbox_inches.padded(0.02)
    assert whole.contains(*used.min)
    assert whole.contains(*used.max)
