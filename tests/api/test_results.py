"""All that a notebook can ask of a fit or a model."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure

import amagat
from amagat.core.messages import COMMAND, STUDY
from lab import write_measurements
from projects import invoke

MU = {"quantity": "mu_JT", "T": "300 K", "p": "5 MPa"}
ARGON = {"Tc": "150.687 K", "pc": "4.863 MPa", "omega": -0.00219}


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    frame = pd.read_csv(write_measurements(tmp_path_factory.mktemp("data") / "n2.csv"))
    frame["rho [mol/L]"] *= 1 + 1e-4 * np.random.default_rng(0).standard_normal(len(frame))
    return frame


@pytest.fixture(scope="module")
def fit(frame):
    return amagat.fit(frame, fluid="nitrogen")


@pytest.fixture(autouse=True)
def writes_nothing(tmp_path_factory, monkeypatch):
    monkeypatch.chdir(folder := tmp_path_factory.mktemp("empty"))
    yield
    assert not list(folder.iterdir())


def test_a_model_from_known_constants_is_coolprops_peng_robinson():
    model = amagat.model("peng-robinson", "argon", **ARGON)
    expected = PropsSI("Dmolar", "T", 300, "P", 1e7, "PR::Argon")
    assert model.state(300, 1e7).density == pytest.approx(expected, rel=1e-4)
    in_si = amagat.model("peng-robinson", Tc=150.687, pc=4.863e6, omega=-0.00219)
    assert in_si.constants == pytest.approx(model.constants)
    with pytest.raises(amagat.InputError, match="no value for omega"):
        amagat.model("peng-robinson", Tc="150 K", pc="5 MPa")


def test_a_table_is_that_of_eval(fit, tmp_path):
    fit.save(tmp_path / "fit.json")
    printed = invoke("eval", tmp_path / "fit.json", "--T", "300K", "--p", "5MPa").stdout
    expected = pd.read_csv(io.StringIO(printed))
    for model in (fit.model, amagat.load(tmp_path / "fit.json")):
        pd.testing.assert_frame_equal(model.table(T=300, p=5e6), expected, rtol=1e-6)
    assert len(fit.table(T=[[280], [300]], p=[1e6, 2e6, 3e6])) == 6


def test_an_extrapolation_is_a_python_warning_with_its_kind(fit):
    with pytest.warns(amagat.AmagatWarning, match="outside the range") as caught:
        fit.model.table(T=500, p=1e6)
    assert caught[0].message.args[0].kind == "extrapolated"


def test_a_throttle_and_an_export_are_those_of_the_commands():
    name = "beattie-bridgeman:nitrogen"
    model = amagat.load(name)
    printed = invoke("throttle", name, "--T", "300K", "--p", "100bar", "--to", "1bar").stdout
    assert f"{model.throttle(300, 1e7, 1e5):.4f} K" == printed.strip()
    assert model.throttle("300 K", "100 bar", "1 bar") == model.throttle(300, 1e7, 1e5)
    exported = invoke("export", name, "--to", "coolprop").stdout
    assert json.loads(model.export("coolprop")) == json.loads(exported)


@pytest.mark.parametrize(
    ("method", "keys", "column"),
    [
        ("profile", {}, "low"),
        ("bootstrap", {"draws": 20, "properties": [MU]}, "bootstrap error"),
        ("influence", {"by": "isotherms"}, "Cook's distance"),
        ("elasticity", {"quantity": "mu_JT"}, "elasticity"),
        ("sweep", {"constants": {"c": ["-10 %", "10 %"]}, "refit": True}, "shift A0"),
        ("sobol", {"ranges": {"A0": ["-1 %", "1 %"]}, "properties": [MU], "samples": 64}, "total"),
        ("shapley", {"properties": [MU], "samples": 512}, "effect"),
        (
            "next_measurement",
            {"property": MU, "candidates": [{"quantity": "Z", "uncertainty": "0.01 %"}]},
            "reduction [%]",
        ),
    ],
)
def test_each_method_gives_a_table_a_figure_and_a_view(fit, method, keys, column):
    result = getattr(fit, method)(**keys)
    assert np.isfinite(result.table[column]).any()
    assert isinstance(result.plot(), Figure)
    assert "<table" in result._repr_html_() or "row" in result._repr_html_()


def test_a_plain_number_is_in_si(fit):
    stated, plain = (
        fit.elasticity("cp", at=at).table
        for at in ({"T": "300 K", "p": ["1 MPa", "5 MPa"]}, {"T": 300, "p": np.array([1e6, 5e6])})
    )
    pd.testing.assert_frame_equal(stated, plain)


@pytest.mark.parametrize("path", ["select.p", "data.frame-1.select.p"])
def test_a_step_of_a_sweep_is_the_call_with_that_argument(fit, frame, path):
    steps = fit.sweep(settings={path: ["..6 MPa", "..8 MPa"]}, properties=[MU]).table
    narrow = amagat.fit(frame, fluid="nitrogen", select={"p": "..6 MPa"})
    expected = [1e6 * one.state(300, 5e6).joule_thomson for one in (narrow, fit)]
    assert steps.filter(regex="^mu_JT").squeeze().tolist() == pytest.approx(expected)


def test_fits_are_compared_under_their_names(fit, frame):
    waals = amagat.fit(frame, "van-der-waals", "nitrogen")
    assert set(amagat.compare([fit, waals]).table["model"]) == {
        "beattie-bridgeman",
        "van-der-waals",
    }
    assert "ours has the lowest BIC" in amagat.compare({"ours": fit, "old": waals}).summary[0]


def test_any_calculation_can_be_asked_for():
    points = amagat.model("peng-robinson", "argon", **ARGON).calculate("landmarks").table
    assert points.set_index("point")["value"]["critical temperature"] == pytest.approx(150.687)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.bootstrap(drows=5), "Did you mean 'draws'"),
        (lambda fit: fit.bootstrap(draws=1), "draws=…: 1 is given"),
        (lambda fit: fit.model.calculate("profile"), "result of amagat.fit"),
        (lambda fit: fit.sweep(settings={"data.other.weight": [1]}), "no data set 'other'"),
    ],
)
def test_a_wrong_argument_is_named(fit, call, message):
    with pytest.raises(amagat.InputError, match=message):
        call(fit)


def test_each_front_end_names_the_cure_in_its_own_terms(frame):
    with pytest.raises(amagat.InputError) as refusal:
        amagat.fit(frame, fluid="our own gas")
    assert "molar_mass=" in str(refusal.value)
    assert "--molar-mass" not in str(refusal.value)
    assert "--molar-mass" in refusal.value.message.worded(COMMAND)
    assert "conventions.molar_mass" in refusal.value.message.worded(STUDY)
