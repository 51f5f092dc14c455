"""Burnett runs made with CoolProp, whose cell constant and B are known."""

import numpy as np
import pandas as pd
import pytest

import amagat
from amagat.core.errors import InputError
from apparatus.instruments import burnett_runs, noisy, truth
from projects import PUBLIC_DATA

N, T = 1.5, np.array([275.0, 300, 325, 350])
ISOTHERM = {"B": [0], "C": [0], "D": [0]}


@pytest.fixture(scope="module")
def exact():
    return burnett_runs("Methane", T, [10e6, 8.2e6])


@pytest.fixture(scope="module")
def runs(exact):
    return noisy(exact, "p [Pa]", 2e-5, 1)


@pytest.fixture(scope="module")
def fit(runs):
    return amagat.fit(runs.drop(columns="run"), "virial", "methane", apparatus="burnett")


def nitrogen(ratio=None):
    frame = burnett_runs("Nitrogen", [300], [8e6, 7.3e6, 6.6e6, 6e6], ratio=ratio)
    return noisy(frame, "p [Pa]", 2e-5, 2)


def fitted(frame, **options):
    found = amagat.fit(frame, "virial", terms=ISOTHERM, apparatus="burnett", **options)
    kinds = [warning.kind for warning in found.warnings if warning.kind != "isothermal"]
    return found.statistics["apparatus"], kinds


def test_pressures_alone_give_the_cell_constant_and_B(fit):
    found = fit.statistics["apparatus"]
    assert found["N"]["value"] == pytest.approx(N, rel=1e-4)
    assert len(found) == 1 + 8
    assert not fit.warnings
    table = fit.model.table(T=T, p=1e5)
    misses = np.abs(table["B [m^3/mol]"] - truth("Methane", "Bvirial", T))
    assert (misses < 0.5e-6).all()
    assert (misses < table["U95(B) [m^3/mol]"]).all()
    assert abs(found["N"]["value"] - N) < fit.model.statistics.nuisance_uncertainties["N"] < 3e-4


def test_each_reading_gets_its_density_and_Z(fit, exact):
    table = fit.calculate("burnett").table
    readings = table.dropna(subset="line")
    rho = 1e3 * readings["rho [mol/L]"].to_numpy()
    assert truth("Methane", "P", exact["T [K]"], rho) == pytest.approx(exact["p [Pa]"], rel=2e-4)
    assert readings["Z"].to_numpy() == pytest.approx(
        truth("Methane", "Z", exact["T [K]"], rho), 2e-4
    )
    assert readings["ratio"].iloc[1] == pytest.approx(exact["p [Pa]"][0] / exact["p [Pa]"][1], 1e-4)
    assert table.query("line.isna()")["calc ratio"].tolist() == pytest.approx([N] * 4, 1e-4)
    assert fit.plot("burnett").axes


def test_each_isotherm_gets_its_own_B_and_C(fit):
    rows = fit.calculate("virial-coefficients").table.query("basis == 'isotherm'")
    for name, unit, size in (("B", "cm^3/mol", 1e6), ("C", "cm^6/mol^2", 1e12)):
        misses = rows[f"{name} [{unit}]"] - size * truth("Methane", f"{name}virial", T)
        assert (misses.abs() < 3 * rows[f"u({name}) [{unit}]"]).all()
    assert (rows["u(B) [cm^3/mol]"] < 0.5).all()


@pytest.mark.parametrize("equation", ["beattie-bridgeman", "helmholtz"])
def test_other_equations_serve(runs, equation):
    found = amagat.fit(runs, equation, "methane", apparatus="burnett").statistics["apparatus"]
    assert found["N"]["value"] == pytest.approx(N, rel=1e-4)


def test_an_equation_that_biases_N_is_named(runs):
    found = amagat.fit(runs, "van-der-waals", "methane", apparatus="burnett")
    assert "biased-apparatus" in [warning.kind for warning in found.warnings]


def test_N_may_be_held_or_calibrated():
    frame = nitrogen()
    assert fitted(frame, cell_constant="1.5")[0]["N"] == {"value": N, "stderr": None, "unit": ""}
    free = fitted(frame)[0]["N"]
    calibrated = fitted(frame, cell_constant="1.5 ± 0.00001")[0]["N"]
    weights = np.array([free["stderr"], 1e-5]) ** -2.0
    assert calibrated["value"] == pytest.approx(
        np.average([free["value"], N], weights=weights), 1e-6
    )
    assert calibrated["stderr"] == pytest.approx(weights.sum() ** -0.5, rel=0.05)
    assert "contradicted" in fitted(frame, cell_constant="1.501")[1]


def test_N_of_each_isotherm():
    frame = burnett_runs("Helium", [280, 380], [5e6, 4e6], ratio=lambda run, *_: N + run // 2 / 1e3)
    found = amagat.fit(
        noisy(frame, "p [Pa]", 1e-5, 3),
        "virial",
        terms={"B": [0, 1], "C": [0, 1]},
        apparatus="burnett",
        cell_constant="each-isotherm",
    ).statistics["apparatus"]
    values = [found[f"N({T} K)"]["value"] for T in (280, 380)]
    assert values == pytest.approx([1.5, 1.501], abs=5e-5)


def test_distortion_is_allowed_for():
    frame = nitrogen(lambda run, before, after: N * (1 + 2e-10 * after) / (1 + 3e-10 * before))
    options = {"terms": ISOTHERM, "apparatus": "burnett"}
    B = [
        amagat.fit(frame, "virial", distortion=given, **options).parameters["value"]["B0"]
        for given in ([], ["3e-4 1/MPa", "2e-4 1/MPa"])
    ]
    misses = np.abs(B - truth("Nitrogen", "Bvirial", 300))
    assert misses[0] > 1e-6 > 0.15e-6 > misses[1]


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda frame: frame.drop(index=14), "skipped-expansion"),
        (lambda frame: frame.iloc[[0, 1, 3, 2, *range(4, 40)]], "out-of-order"),
        (lambda frame: frame.drop(columns="run").iloc[[0, 2, 1, *range(3, 40)]], "out-of-order"),
        (lambda frame: frame.iloc[[0, 1, 1, *range(2, 40)]], "repeated-reading"),
    ],
)
def test_a_fault_of_the_list_is_named_and_does_no_harm(change, kind):
    found, kinds = fitted(change(nitrogen()))
    assert kinds == [kind]
    assert found["N"]["value"] == pytest.approx(N, rel=1e-4)


@pytest.mark.parametrize(
    ("ratio", "kind"),
    [
        (lambda run, before, after: N * (1 + 1e-4 * run), "drift-between-runs"),
        (lambda run, before, after: N * (1 - 200 / before), "drift-with-pressure"),
    ],
)
def test_a_drift_of_N_warns(ratio, kind):
    assert kind in fitted(nitrogen(ratio))[1]


def test_a_drift_that_acts_as_B_does_shows_for_a_known_gas():
    frame = nitrogen(lambda run, before, after: N * (1 + 2e-10 * before))
    assert fitted(frame)[1] == []
    assert fitted(frame, fluid="nitrogen")[1] == ["drift-with-pressure"]
    assert fitted(frame, fluid="nitrogen", distortion=["-2e-4 1/MPa", "0 1/MPa"])[1] == []


def test_a_dense_gas_hides_no_skipped_expansion_and_feigns_none():
    frame = noisy(burnett_runs("Nitrogen", [250], [100e6, 80e6], readings=14), "p [Pa]", 2e-5, 4)
    for rows, expected in ((frame, False), (frame.drop(index=2), True)):
        fit = amagat.fit(rows, "virial", apparatus="burnett")
        assert ("skipped-expansion" in [warning.kind for warning in fit.warnings]) == expected
        assert fit.statistics["apparatus"]["N"]["value"] == pytest.approx(N, rel=1e-4)


def test_a_misread_pressure_is_found():
    frame = nitrogen()
    frame.loc[14, "p [Pa]"] *= 1.002
    assert "misread" in fitted(frame)[1]


def test_what_is_no_burnett_run_is_refused():
    frame = pd.DataFrame({"T [K]": 300, "p [MPa]": [9, 8, 7, 6, 5, 4, 3, 2, 1, 0.5, 0.4, 0.1]})
    with pytest.raises(InputError, match="steady ratio"):
        fitted(frame)
    with pytest.raises(InputError, match="volume of both vessels"):
        fitted(nitrogen(), cell_constant="0.667")
    with pytest.raises(InputError, match="belongs to"):
        fitted(nitrogen(), amount="3 mmol")


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
def test_corvaros_runs_give_his_B():
    path, gases = PUBLIC_DATA / "thermoml-gas/s10765-006-0082-x.xml", "R23+N2O"
    five = {"T": "303 K..304 K", "x(N2O)": "0.3..0.8"}
    fit = amagat.fit(path, "virial", gases, apparatus="burnett", select=five)
    assert 1.4960 < fit.statistics["apparatus"]["N"]["value"] < 1.4966
    his = amagat.read(path, gases, quantity="B", select=five).frame
    ours = fit.state(his["T"], 1.0, x={"N2O": his["x(N2O)"]}).second_virial
    assert ours == pytest.approx(his["B"].to_numpy(), abs=2e-6)


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
def test_sakodas_dead_space_shows():
    path = PUBLIC_DATA / "thermoml-gas/s10765-012-1168-2.xml"
    found = amagat.fit(path, "virial", apparatus="burnett")
    assert "drift-between-runs" in [warning.kind for warning in found.warnings]
    assert found.statistics["apparatus"]["N"]["value"] == pytest.approx(1.405, rel=0.003)
