"""Data that show only part of a gas: the fit gives that part, and is plain about the rest."""

import io

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from lab import write_measurements
from projects import invoke


def reference(output, T, p):
    return PropsSI(output, "T", T, "P", p, "N2")


def fitted(path, model="virial"):
    out = path.parent / "out"
    done = invoke("fit", path, "--model", model, "--fluid", "N2", "--out", out)
    return out / "fit.json", done


def evaluated(model, T, p):
    done = invoke("eval", model, "--T", f"{T} K", "--p", f"{p} Pa")
    return pd.read_csv(io.StringIO(done.stdout)).iloc[0], done.stderr


def test_second_virial_coefficients_alone(tmp_path):
    T = np.linspace(150, 900, 16)
    table = pd.DataFrame({"T [K]": T, "B [m^3/mol]": reference("Bvirial", T, 1.0)})
    table.to_csv(tmp_path / "B.csv", index=False)
    model, _ = fitted(tmp_path / "B.csv")
    state, _ = evaluated(model, 310, 1e5)
    assert state["B [m^3/mol]"] == pytest.approx(reference("Bvirial", 310, 1.0), abs=2e-8)
    assert "whatever the pressure" in (model.parent / "report.html").read_text("utf-8")


def test_a_series_of_one_isotherm_gives_nothing_that_depends_on_temperature(tmp_path):
    model, done = fitted(write_measurements(tmp_path / "a.csv", T=[300], p=range(1, 10)))
    assert "no dependence on temperature" in done.stdout
    state, said = evaluated(model, 300, 4.5e6)
    assert state["Z"] == pytest.approx(reference("Z", 300, 4.5e6), abs=2e-5)
    assert not [name for name in state.index if name.startswith(("mu", "cp", "w", "h", "s", "exp"))]
    assert "no dependence on temperature" in said
    refused = invoke("throttle", model, "--T", "300K", "--p", "5MPa", "--to", "1MPa", status=2)
    assert "Fit several isotherms" in refused.stderr
    with pytest.raises(amagat.InputError, match="no dependence on temperature"):
        _ = amagat.load(model).state(300, 1e6).joule_thomson


def test_an_equation_of_one_isotherm_is_cautioned(tmp_path):
    path = write_measurements(tmp_path / "a.csv", T=[300], p=range(1, 10))
    (caution,) = amagat.fit(path, "van-der-waals", "N2").model.cautions
    assert "all at one temperature" in caution


def test_densities_and_mu_on_one_isotherm_give_both(tmp_path):
    paths = [
        write_measurements(tmp_path / f"{name}.csv", T=[300], p=range(1, 10), quantity=name)
        for name in ("rho", "mu_JT")
    ]
    state = amagat.fit(paths, "virial", "N2").state(300, 4.5e6)
    assert state.density == pytest.approx(reference("Dmolar", 300, 4.5e6), rel=1e-3)
    assert state.joule_thomson == pytest.approx(reference("d(T)/d(P)|Hmolar", 300, 4.5e6), rel=0.02)


@pytest.mark.parametrize("points", [5, 15, 60])
@pytest.mark.parametrize("held", ["pressure", "density"])
def test_one_isobar_or_isochore_gives_only_b(held, points):
    T = np.linspace(250, 450, points)
    p = np.full(points, 4e6) if held == "pressure" else PropsSI("P", "T", T, "Dmolar", 1500, "N2")
    rho = reference("Dmolar", T, p) * np.random.default_rng(0).normal(1, 2e-4, points)
    table = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": rho})
    result = amagat.fit(table, "virial", "N2")
    assert all(name.startswith("B") for name in result.model.constants)
    # B then stands for B + Cρ, and Cρ is 2.3 cm³/mol.
    expected = reference("Bvirial", 300, 1.0)
    assert result.state(300, 0).second_virial == pytest.approx(expected, abs=3e-6)
    assert any(f"all at one {held}" in warning for warning in result.warnings)


def test_a_fit_without_volumes_cautions_whoever_uses_it(tmp_path):
    model, done = fitted(write_measurements(tmp_path / "mu.csv", quantity="mu_JT"))
    throttled = invoke("throttle", model, "--T", "300K", "--p", "5MPa", "--to", "1MPa")
    exported = invoke("export", model, "--to", "teqp")
    for said in (done.stdout, evaluated(model, 300, 5e6)[1], throttled.stderr, exported.stderr):
        assert "part of the volume is undetermined" in said


def test_a_term_for_each_isotherm_is_cautioned(tmp_path):
    path = write_measurements(tmp_path / "a.csv", T=[250, 400], p=range(1, 10))
    assert "a term for each isotherm" in amagat.fit(path, "virial", "N2").model.cautions[0]
