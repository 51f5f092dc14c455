"""The calls that docs/python.md and the other pages name still work. None is ever removed."""

import inspect
import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import amagat
from amagat.models.base import Equation
from amagat.numerics.jet import log1p
from amagat.thermo.landmarks import landmarks
from amagat.thermo.model import Model
from projects import ROOT, invoke

pytestmark = pytest.mark.filterwarnings("ignore::amagat.AmagatWarning")

DENSITIES = ROOT / "tests/formats/v1/densities.csv"
STORED = ROOT / "tests/formats/fits"
MU = {"quantity": "mu_JT", "T": "300 K", "p": "5 MPa"}
METHODS = {
    "state": "T p rho phase x",
    "table": "T p rho phase x",
    "throttle": "T p1 p2",
    "save": "path",
    "calculate": "kind",
    "elasticity": "quantity",
}
# The manual's made-up readings: a Burnett run with N = 1.6, and 0.002 mol in a piezometer
BURNETT = {"p [kPa]": [8000.06, 4981.56, 3113.18, 1947.20, 1218.04, 761.75, 476.29]}
PIEZOMETER = {
    "V [mL]": [4.0, 3.5, 3.0, 2.5, 2.0, 1.6, 1.4],
    "p [bar]": [10.991, 12.310, 13.971, 16.119, 18.987, 21.970, 23.720],
}


@pytest.fixture(scope="module")
def fit():
    errata = DENSITIES.with_name("errata.yaml")
    options = {"errata": errata, "units": {"p": "bar"}, "shared_uncertainty": {"rho": "0.05 %"}}
    return amagat.fit(DENSITIES, "redlich-kwong", "nitrogen", **options)


def made_up(model, header, x=None):
    """Return a column of the model's table on a grid, with a scatter of 0.001 %."""
    axes = np.meshgrid([260.0, 300, 350], [1e6, 3e6, 5e6, 7e6], x or [0])
    T, p, fraction = (axis.ravel() for axis in axes)
    table = model.table(T, p, x=x and {"nitrogen": fraction})
    table[header] *= 1 + 1e-5 * np.random.default_rng(0).standard_normal(len(T))
    return table[["T [K]", "p [Pa]", *(["x(nitrogen)"] if x else []), header]]


@pytest.mark.parametrize("method", METHODS)
def test_methods_take_their_arguments_in_order(method, fit):
    released = METHODS[method].split()
    for owner in (fit, fit.model):
        taken = inspect.signature(getattr(owner, method)).parameters
        assert list(taken)[: len(released)] == released


def test_a_model_from_known_constants():
    argon = amagat.model("peng-robinson", "argon", Tc="150.7 K", pc="4.863 MPa", omega=0)
    assert dict(argon.constants) == {"Tc": 150.7, "pc": 4.863e6, "omega": 0}
    assert argon.covariance is None
    outlet = argon.throttle("300 K", "100 bar", "1 bar")
    assert isinstance(outlet, float)
    assert (outlet.vapour_fraction, outlet.uncertainty) == (None, None)
    assert json.loads(argon.export("teqp"))["kind"]
    assert "elasticity" in argon.elasticity("Z", at={"T": [300], "p": [1e6, 5e6]}).table
    assert "Peng" in argon._repr_html_()


def test_the_uncertainties_of_a_fit(fit):
    row = fit.table(T=300, p=5e6).iloc[0]
    width = fit.model.expanded_uncertainty(lambda m: m.state(T=[300], p=5e6).density)
    assert width == approx([row["U95(rho) [mol/m^3]"]], rel=1e-6)
    assert width[0] > 1.9 * 0.0005 * row["rho [mol/m^3]"]  # the shared uncertainty
    assert fit.throttle(300, 1e7, 1e5).uncertainty > 0
    assert {"uncertainty", "expanded"} <= set(dir(next(iter(landmarks(fit.model).values()))))
    with pytest.warns(amagat.AmagatWarning) as caught:
        fit.table(T=900, p=5e6)
    assert "extrapolated" in [one.message.args[0].kind for one in caught]


@pytest.mark.parametrize(
    ("method", "keys", "columns"),
    [
        ("profile", {"level": 0.9}, ["low", "high", "linear low", "linear high"]),
        ("bootstrap", {"draws": 20, "seed": 1}, ["low", "high", "linear low", "linear high"]),
        ("influence", {"by": "points"}, ["shift", "Cook's distance"]),
        ("elasticity", {"quantity": "Z"}, ["elasticity", "change"]),
        ("sweep", {"settings": {"select.p": ["..6 MPa", "..8 MPa"]}}, ["shift a", "shift b"]),
        (
            "sobol",
            {"ranges": {"a": ["-1 %", "1 %"], "b": ["-1 %", "1 %"]}, "properties": [MU]},
            ["first order", "total"],
        ),
        ("shapley", {"properties": [MU], "samples": 512}, ["effect"]),
        (
            "next_measurement",
            {"property": MU, "candidates": [{"quantity": "rho", "uncertainty": "0.02 %"}]},
            ["pick", "p [bar]"],
        ),
    ],
)
def test_results_of_a_fit(method, keys, columns, fit):
    result = getattr(fit, method)(**keys)
    assert set(columns) <= set(result.table)
    assert all(isinstance(sentence, str) for sentence in (*result.summary, *result.warnings))


def test_figures_and_comparisons(fit):
    for figure in (fit.plot(), fit.plot(name="data"), fit.plot("virial-coefficients")):
        assert isinstance(figure, Figure)
    assert isinstance(fit.calculate("inversion-curve").plot(number=0), Figure)
    assert len(fit.calculate("uncertainty-budget").table)
    assert list(inspect.signature(fit.report).parameters)[:1] == ["path"]

    other = amagat.fit(DENSITIES, "van-der-waals", errata=DENSITIES.with_name("errata.yaml"))
    assert set(amagat.compare([fit, other]).table["model"]) == {"redlich-kwong", "van-der-waals"}
    assert set(amagat.compare({"one": fit, "two": other}).table["model"]) == {"one", "two"}


def test_mixtures(fit):
    constants = {"Tc": [190.6, 305.3], "pc": [4.6e6, 4.87e6], "omega": [0.011, 0.1], "k12": 0.003}
    cubic = amagat.model("peng-robinson", "methane+ethane", **constants)
    assert cubic.constants["Tc(ethane)"] == 305.3
    assert cubic.throttle(350, 5e6, 1e5, x={"ethane": 0.1}) < 350

    shipped = amagat.load("beattie-bridgeman:methane+nitrogen")
    assert json.loads(shipped.export("coolprop", x={"nitrogen": 0.5}))[0]["INFO"]["NAME"]
    data = made_up(shipped, "rho [mol/m^3]", x=[0.3, 0.7])
    pure = {"methane": "beattie-bridgeman:methane"}
    pure["nitrogen"] = amagat.load("beattie-bridgeman:nitrogen")
    rule = amagat.fit(data, "beattie-bridgeman", "methane+nitrogen", pure=pure, kij="linear")
    assert list(rule.model.covariance.names) == ["k12", "dk12_dT"]
    assert rule.model.constants["k12"] == approx(0, abs=1e-3)
    for kind in ("cross-virial", "composition", "deviations-by-composition"):
        assert len(rule.calculate(kind).table)

    held = amagat.fit(data, "redlich-kwong", "methane+nitrogen", pure={"nitrogen": fit})
    assert held.model.constants["b(nitrogen)"] == approx(fit.model.constants["b"])


def test_a_composition_on_the_command_line():
    path, state = STORED / "virial-mixture.json", ("--T", "280K", "--p", "3MPa")
    assert ",1357.01" in invoke("eval", path, *state, "--x", "nitrogen=0.2").stdout
    assert ",1357.01" in invoke("eval", path, *state, "--given", "x(nitrogen)=0.2").stdout


def test_apparatus():
    options = {"given": {"T": "300 K"}, "cell_constant": "1.6 ± 0.001", "distortion": ["0 1/MPa"]}
    runs = amagat.fit(pd.DataFrame(BURNETT), "virial", "nitrogen", apparatus="burnett", **options)
    assert runs.statistics["apparatus"]["N"].keys() == {"value", "stderr", "unit"}
    assert runs.statistics["apparatus"]["N"]["value"] == approx(1.6, rel=1e-3)
    assert "Z" in runs.calculate("burnett").table

    options = {"given": {"T": "30 degC"}, "amount": "fit", "dead_volume": "0 mL"}
    cell = amagat.fit(pd.DataFrame(PIEZOMETER), "virial", "SF6", apparatus="piezometer", **options)
    assert cell.statistics["apparatus"]["amount"]["value"] == approx(0.002, rel=5e-3)
    assert "Z" in cell.calculate("piezometer").table


def test_a_fitted_ideal_gas():
    speeds = made_up(amagat.load("beattie-bridgeman:argon"), "w [m/s]")
    argon = amagat.fit(speeds, "virial", molar_mass="39.948 g/mol", ideal_cp="fit")
    assert argon.state(300, 1.0).cp == approx(2.5 * 8.314, rel=1e-2)
    assert "cp0" in argon.model.constants
    assert len(argon.calculate("ideal-gas").table)


def test_the_options_of_helmholtz():
    options = {"terms": [[1, 0.25, 0], [1, 1.25, 0], [2, 1, 1]]}
    options["reducing"] = {"T": "126 K", "rho": "11 mol/L"}
    data = made_up(amagat.load("beattie-bridgeman:nitrogen"), "rho [mol/m^3]")
    found = amagat.fit(data, "helmholtz", "nitrogen", critical_point=False, **options)
    assert list(found.model.constants) == ["n1", "n2", "n3"]
    assert found.residuals["calc"].to_numpy() == approx(data["rho [mol/m^3]"], rel=2e-3)


def test_an_equation_of_one_component_still_needs_only_helmholtz():
    class HardRods(Equation):
        name, title, latex, units = "hard-rods", "Hard rods", "", {"b": "m^3/mol"}

        def helmholtz(self, T, rho):
            return -log1p(-self["b"] * rho)

        def natural_density_limit(self):
            return 1 / self["b"]

    rods = Model(HardRods().with_constants({"b": 4e-5}))
    assert rods.state(300, 1e7).volume == pytest.approx(8.31446261815324 * 300 / 1e7 + 4e-5)
