"""Constants typed back in from where they are printed, into an equation written out here."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import newton

import amagat
from amagat.analyses.display import Display
from amagat.report.content import ReportContent
from amagat.report.document import Table, flattened
from amagat.report.html.sections.constants import equations_section
from report.pages import Page, text

R, MOLAR_MASS = 8.314462618, 0.0160428


def number(printed):
    return float(printed.replace("$-$", "-").replace("−", "-"))


def from_html(run):
    rows = Page(run.report).part("equations").find(".//tbody")
    powers = [row[-1].find("sup").text if text(row[-1])[:2] == "10" else 0 for row in rows]
    return {
        text(row[0]): number(text(row[1])) * 10.0 ** number(str(power))
        for row, power in zip(rows, powers, strict=True)
    }


def from_csv(run):
    table = pd.read_csv(io.BytesIO(Page(run.report).downloads["constants.csv"]))
    return dict(zip(table["constant"], table["value"], strict=True))


def from_latex(run):
    row = r"\\textit{(\w)}\\textsubscript{(\d)} & ((?:\$-\$)?[\d.]+).*& "
    row += r"(?:10\\textsuperscript{(\d+)})?"
    rows = re.findall(row, Page(run.report).downloads["constants.tex"].decode())
    return {a + b: number(value) * 10.0 ** int(power or 0) for a, b, value, power in rows}


def from_terminal(run):
    return {a: float(b) for a, b in re.findall(r"^  ([B-E]\d) +(\S+) +±", run.terminal, re.M)}


def pressure(constants, T, rho):
    """The constants are in cm³, mol and K; the rest is in SI."""
    terms = (
        value * (rho / 1e6) ** ("BCDE".index(name[0]) + 1) / T ** int(name[1])
        for name, value in constants.items()
    )
    return rho * R * T * (1 + sum(terms))


def rms(constants, run):
    T, p, mass = pd.read_csv(run.data).to_numpy().T
    observed = mass / MOLAR_MASS
    calculated = newton(lambda rho: pressure(constants, T, rho) - p, observed, tol=1e-9)
    return 100 * np.sqrt(np.mean((1 - calculated / observed) ** 2))


def fitted_rms(run):
    fit = json.loads((run.folder / "fit.json").read_text("utf-8"))["fit"]
    return fit["data"]["run-17"]["percent"]["rms"]


@pytest.mark.parametrize("read", [from_html, from_csv, from_latex, from_terminal])
def test_printed_constants_fit_the_data_as_well_as_the_fit_did(methane, read):
    constants = read(methane)
    assert len(constants) == 9
    assert rms(constants, methane) == pytest.approx(fitted_rms(methane), rel=0.01)


def test_so_do_those_that_python_prints(methane):
    fit = amagat.fit(methane.data, "beattie-bridgeman", "methane")
    printed = dict(re.findall(r"^(A0|a|B0|b|c) +(\S+) ", repr(fit), re.M))
    typed = amagat.model(
        "beattie-bridgeman", "methane", **{name: float(x) for name, x in printed.items()}
    )
    T, p, _ = pd.read_csv(methane.data).to_numpy().T
    assert typed.state(T, p).density == pytest.approx(fit.state(T, p).density, rel=1e-8)


def test_rounded_to_their_errors_they_would_not(methane):
    table = pd.read_csv(io.BytesIO(Page(methane.report).downloads["constants.csv"]))
    steps = 10 ** (np.floor(np.log10(table["u(value)"])) - 1)
    coarse = dict(zip(table["constant"], (table["value"] / steps).round() * steps, strict=True))
    assert rms(coarse, methane) > 1.05 * fitted_rms(methane)


def test_the_check_values_follow_from_the_printed_constants(methane):
    page = Page(methane.report)
    assert f"R = {R} J/(mol·K)" in text(page.part("equations"))
    (table,) = (one for one in page.root.iter("figure") if "to check a program" in text(one))
    rows = np.array([[number(text(cell)) for cell in row] for row in table.find(".//tbody")])
    T, rho, p = rows[:, :3].T
    assert len(T) == 3
    assert pressure(from_html(methane), T, 1e3 * rho) == pytest.approx(1e6 * p, rel=5e-7)
    told = re.search(r"T = (\S+) K and rho = (\S+) mol/L give p = (\S+) MPa", methane.terminal)
    T, rho, p = map(float, told.groups())
    assert pressure(from_terminal(methane), T, 1e3 * rho) == pytest.approx(1e6 * p, rel=5e-7)


def test_the_table_of_terms_is_the_whole_multiparameter_equation(methane, tmp_path):
    fit = amagat.fit(methane.data, "helmholtz", "methane")
    (tmp_path / "view.html").write_text(fit._repr_html_(), "utf-8")
    view = Page(tmp_path / "view.html").root
    head, *rows = ([text(cell) for cell in row] for row in view.iter("tr"))
    terms = pd.DataFrame([row[3:] for row in rows], columns=head[2:]).replace("", "0").map(number)
    terms = terms.reindex(columns=["d", "t", "l", "η", "ε", "β", "γ"], fill_value=0)
    d, t, l, eta, epsilon, beta, gamma = terms.to_numpy().T[:, :, None]  # noqa: E741
    n = np.array([[number(row[1])] for row in rows])
    Tr, rho_r = map(float, re.search(r"Tr = (\S+) K and ρr = (\S+) mol/L", text(view)).groups())
    T, p, mass = pd.read_csv(methane.data).to_numpy().T

    def excess(rho):
        tau, delta = Tr / T, rho / rho_r / 1e3
        decay = (l > 0) * delta**l + eta * (delta - epsilon) ** 2 + beta * (tau - gamma) ** 2
        slope = d - l * delta**l - 2 * eta * delta * (delta - epsilon)
        return rho * R * T * (1 + (n * delta**d * tau**t * np.exp(-decay) * slope).sum(0)) - p

    deviations = 1 - newton(excess, mass / MOLAR_MASS, tol=1e-9) * MOLAR_MASS / mass
    expected = fit.statistics["data"]["run-17"]["percent"]["rms"]
    assert 100 * np.sqrt(np.mean(deviations**2)) == pytest.approx(expected, rel=0.01)


def test_two_equations_of_other_terms_do_not_share_a_table():
    def model(t):
        options = {"terms": [[1, t]], "reducing": {"T": 150, "rho": 13000}}
        return amagat.model("helmholtz", options=options, n1=-0.5)

    models = {"one": model(0.25), "two": model(1.5)}
    section = equations_section(ReportContent("one", models, {}, {}, {}, Display()))
    tables = [block for block in flattened([section]) if isinstance(block, Table)]
    exponents = [pd.read_csv(io.BytesIO(one.downloads[0].content))["t"].item() for one in tables]
    assert exponents == [0.25, 1.5]
