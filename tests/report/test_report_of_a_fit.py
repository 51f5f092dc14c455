"""The standard report and figures, from the command and from Python."""

import re
import threading

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.analyses.display import Display
from amagat.report.content import ReportContent
from amagat.report.html.parallel import started_in_parallel
from amagat.report.html.pictures import pictures_of
from report.pages import Page, text

TERMS = {"B": [0, 1, 2], "C": [0, 1, 2], "D": [0, 1], "E": [0]}


@pytest.fixture(scope="module")
def fit(methane):
    return amagat.fit(methane.data, "virial", "methane", terms=TERMS, citation="Lee (2001)")


def test_the_title_names_the_fluid_and_not_the_file(methane):
    assert text(Page(methane.report).root.find(".//h1")) == "Methane: the virial series"


def test_no_sentence_stands_twice(methane):
    paragraphs = [text(one) for one in Page(methane.report).root.iter("p") if not one.get("class")]
    paragraphs.append(text(Page(methane.report).part("summary")))
    sentences = pd.Series([one for whole in paragraphs for one in re.split(r"(?<=\.) ", whole)])
    assert list(sentences[sentences.duplicated()]) == []


def test_the_first_screen_leads_with_u95(methane, fit):
    page, budget = Page(methane.report), fit.calculate("uncertainty-budget").table
    sizes = [text(one) for one in page.part("typical").iter("dd")]
    assert text(page.part("typical").find(".//dt")) == "ρ"
    assert sizes[0] == f"± {budget['U95'][0]:.2g} %"
    assert len(sizes) == len(budget)
    assert "typically" not in text(page.root.find(".//main"))


def test_pressures_read_in_megapascals(methane):
    page = Page(methane.report)
    said = " ".join(text(one) for tag in ("p", "tr", "circle") for one in page.root.iter(tag))
    assert "up to 30 MPa" in said
    assert re.findall(r".{20}(?:\d Pa\b|\[Pa\]|\dPa\b)", said) == []
    assert "p [Pa]" in pd.read_csv(methane.folder / "residuals.csv")


@pytest.mark.parametrize(
    ("unit", "pascals", "told"),
    [("kPa", 99.85e6, "99.85 MPa"), ("kPa", 101_325, "101.3 kPa"), ("bar", 2e9, "20000 bar")],
)
def test_a_sentence_keeps_the_users_unit_of_pressure_where_it_reads_well(unit, pascals, told):
    assert Display({"p": unit}).text("p", pascals) == told


def test_the_deviations_from_the_reference_equation(methane, fit):
    result = fit.calculate("reference-deviations")
    table = result.table.sort_values("line")
    T, p, rho = pd.read_csv(methane.data).to_numpy().T
    true = PropsSI("Dmolar", "T", T, "P", p, "Methane")
    states = fit.table(T, p)
    assert table["data"].to_numpy() == pytest.approx(100 * (rho / 0.0160428 / true - 1), abs=1e-6)
    for ours, theirs in (("fit", states["rho [mol/m^3]"] - true), ("U95(fit)", None)):
        theirs = states["U95(rho) [mol/m^3]"] if theirs is None else theirs
        assert table[ours].to_numpy() == pytest.approx(100 * theirs.to_numpy() / true, abs=1e-6)
    strips = result.plot().axes
    assert [axes.get_title("right")[-5:] for axes in strips] == ["250 K", "300 K", "400 K", "450 K"]
    assert all(len(axes.collections) == 1 for axes in strips)  # the band
    assert "Bands reach ± U95" in text(Page(methane.report).part("derived-reference-deviations"))


def test_without_a_reference_equation_the_figure_says_why(methane):
    fit = amagat.fit(methane.data, "van-der-waals", molar_mass="16.04 g/mol")
    with pytest.raises(amagat.InputError, match="no reference equation for a fluid that is not"):
        fit.plot("reference-deviations")


def test_python_plots_the_residuals_and_the_data_and_writes_nothing(fit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def marks(figure):
        lines = [line for line in figure.axes[0].lines if line.get_marker() != "None"]
        return np.sort(np.concatenate([line.get_ydata() for line in lines]))

    rows = fit.residuals
    assert marks(fit.plot()) == pytest.approx(np.sort(100 * rows["o-c"] / rows["obs"]), abs=1e-8)
    assert marks(fit.plot("data")) == pytest.approx(np.sort(rows["obs"]) * 0.0160428)
    assert len(fit.plot("virial-coefficients").subfigs) == 2
    with pytest.raises(amagat.InputError, match="Did you mean 'residuals'"):
        fit.plot("residual")
    assert list(tmp_path.iterdir()) == []


def test_python_writes_the_report_of_the_command(methane, fit, tmp_path):
    fit.report(tmp_path / "new/report.html")
    ours, theirs = Page(tmp_path / "new/report.html"), Page(methane.report)
    assert [path.name for path in tmp_path.rglob("*.*")] == ["report.html"]
    assert text(ours.root.find(".//nav")) == text(theirs.root.find(".//nav"))
    assert ours.headline == theirs.headline
    assert text(ours.root.find(".//header")).endswith("series fitted to the data of Lee (2001)")
    for name in ("constants.tex", "residuals-virial.pdf"):
        assert ours.downloads[name] == theirs.downloads[name]
    with pytest.raises(amagat.InputError, match="holds the data"):
        fit.report(methane.data)


def test_figures_drawn_on_other_cores_are_the_same_bytes(fit, monkeypatch):
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # the tests' own threads are idle
    results = {"derived/virial": fit.calculate("virial-coefficients")}
    content = ReportContent("virial", {"virial": fit.model}, {}, {}, results, Display())
    tasks = pictures_of(content, results)
    with started_in_parallel(tasks, may_fork=True) as pictures:
        assert [draw() for draw in pictures.values()] == [draw() for draw in tasks.values()]


def test_no_curve_of_the_data_joins_two_isotherms_of_one_observer(methane):
    frame = pd.read_csv(methane.data).assign(observer=np.resize(["Ames", "Bell"], 50))
    lines = amagat.fit(frame, "peng-robinson", "methane").plot("data").axes[0].lines
    curves = [line.get_ydata() for line in lines if line.get_marker() == "None"]
    assert len(curves) == 5
    assert all((np.diff(rho) > 0).all() for rho in curves)
