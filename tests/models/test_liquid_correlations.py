"""`tait` and `polynomial`, against CoolProp's liquids and closed forms."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import amagat
from liquids import ATM, compressed, grid, isobar, kinds, true, vapour_pressures

pytestmark = pytest.mark.filterwarnings("ignore:There is no U95")
T, P = np.array([290.0, 320.0, 355.0]), np.array([3e6, 5e7, 1.5e7])


def test_tait_is_its_formula_and_its_slopes_are_those_of_its_density():
    constants = {"rho0": 9e3, "rho1": -3e3, "B0": 9e7, "B1": -2e8, "C0": 0.09, "C1": 0.01}
    model = amagat.model("tait", options={"degrees": {"rho": 1, "B": 1, "C": 1}}, **constants)
    tau = T / 298.15 - 1
    B, C = 9e7 - 2e8 * tau, 0.09 + 0.01 * tau
    state = model.state(T, P)
    assert_allclose(state.density, (9e3 - 3e3 * tau) / (1 - C * np.log((B + P) / (B + 1e5))))
    hotter, colder = (np.log(model.state(T + step, P).density) for step in (0.01, -0.01))
    higher, lower = (np.log(model.state(T, P + step).density) for step in (1e3, -1e3))
    assert_allclose(state.expansivity, (colder - hotter) / 0.02, rtol=1e-6)
    assert_allclose(state.compressibility, (higher - lower) / 2e3, rtol=1e-6)


@pytest.mark.parametrize("fluid", ["Toluene", "Water", "n-Dodecane"])
def test_tait_finds_a_liquids_density_and_its_slopes(fluid):
    state = amagat.fit(compressed(fluid=fluid), "tait", fluid).state(T=T, p=P)
    assert_allclose(state.density, true("rho", T, P, fluid), rtol=2e-4)
    assert_allclose(state.compressibility, true("compressibility", T, P, fluid), rtol=0.02)
    assert_allclose(state.expansivity, true("expansivity", T, P, fluid), rtol=0.05)


def test_tait_reaches_where_its_B_is_negative():
    data = grid(np.linspace(260, 360, 11), [4e6, 6e6, 1e7, 2e7, 3.5e7], fluid="R134a")
    fit = amagat.fit(data, "tait", "R134a")
    assert fit.constants["p0"] == 4e6
    assert fit.state(T=355, p=8e6).density == pytest.approx(true("rho", 355, 8e6, "R134a"), 1e-3)


def test_the_standard_uncertainty_of_tait_is_the_scatter_of_repeated_fits():
    degrees = {"degrees": {"rho": 3, "B": 2, "C": 0}}
    fits = [amagat.fit(compressed(seed=seed), "tait", options=degrees) for seed in range(20)]
    tables = pd.concat(fit.table(T=320, p=3e7) for fit in fits)
    for name, unit in (("rho", "mol/m^3"), ("compressibility", "1/Pa")):
        ratio = tables[f"{name} [{unit}]"].std() / tables[f"u({name}) [{unit}]"].mean()
        assert 0.6 < ratio < 1.5  # twenty draws fix a deviation to 16 %


@pytest.mark.parametrize("equation", ["tait", "polynomial"])
def test_a_correlation_comes_back_from_its_file(equation, tmp_path):
    fit = amagat.fit(compressed(["v"]), equation, "toluene")
    fit.save(tmp_path / "fit.json")
    table = amagat.load(tmp_path / "fit.json").table(T=T, p=P)
    pd.testing.assert_frame_equal(table, fit.table(T=T, p=P))
    assert_allclose(table["rho [mol/m^3]"], true("rho", T, P), rtol=3e-4)


def test_tait_takes_what_it_can_give_and_names_the_rest():
    fit = amagat.fit(compressed(["rho", "w", "compressibility"]), "tait", "toluene")
    assert set(fit.residuals["quantity"]) == {"rho", "compressibility"}
    (left_out,) = (one for one in fit.warnings if one.kind == "not-fitted")
    assert (left_out.values["quantity"], left_out.values["count"]) == ("w", 42)
    with pytest.raises(amagat.InputError, match="no speed_of_sound"):
        _ = fit.state(T=300, p=1e7).speed_of_sound


def test_tait_holds_a_constant_that_is_fixed():
    fit = amagat.fit(compressed(), "tait", fix={"C0": 0.09, "T0": "300 K"})
    assert (fit.constants["C0"], fit.constants["T0"]) == (0.09, 300)
    assert fit.constants["rho0"] == pytest.approx(true("rho", 300, 1e5), rel=2e-4)


def test_tait_refuses_an_isobar_and_a_gas():
    with pytest.raises(amagat.FitError, match=r"one isobar.*auto"):
        amagat.fit(isobar(), "tait", "toluene")
    with pytest.raises(amagat.FitError, match=r"not liquid.*auto"):
        amagat.fit(grid([300, 350], [1e6, 2e6, 4e6], fluid="N2"), "tait")


def test_tait_of_one_isotherm_has_no_value_at_another():
    fit = amagat.fit(grid([300], np.linspace(1e5, 6e7, 9)), "tait", "toluene")
    state = fit.state(T=[300, 310], p=2e7)
    assert state.density[0] == pytest.approx(true("rho", 300, 2e7), rel=2e-4)
    assert np.isnan(state.density[1])
    assert "another temperature" in state.reason[1]
    assert "expansivity" not in fit.formula.quantities


def test_a_liquid_correlation_warns_beyond_its_data_and_gives_no_gas():
    fit = amagat.fit(grid([300, 330, 360], [2e7, 3e7, 4e7, 6e7]), "tait", "toluene")
    assert kinds(fit.range_warnings(T=330, p=1e6)) == ["extrapolated"]
    assert np.isnan(fit.state(T=330, p=3e7, phase="gas").density)
    with pytest.warns(amagat.AmagatWarning) as told:
        fit.table(T=360, p=1e4)
    assert any("probably not a liquid" in str(one.message) for one in told)


def test_an_isobar_gives_its_own_pressure_and_no_other():
    fit = amagat.fit(isobar(["rho", "w", "cp"]), "polynomial", "toluene")
    table = fit.table(T=[300.0])
    assert table["p [Pa]"][0] == ATM
    for name, unit, share in (("w", "m/s", 2e-4), ("expansivity", "1/K", 5e-3)):
        assert table[f"{name} [{unit}]"][0] == pytest.approx(true(name, 300, ATM), rel=share)
    assert not any("compressibility" in name for name in table)
    assert np.isnan(fit.state(T=300, p=[1e5, 1e7]).cp).tolist() == [False, True]
    with pytest.warns(amagat.AmagatWarning, match="another pressure"):
        assert fit.table(T=300, p=1e7)["rho [mol/m^3]"].isna().all()


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_degree_is_that_of_the_curve_behind_the_data(degree):
    T = np.linspace(280, 360, 40)
    cp = 150 + sum(10 * ((T - 320) / 40) ** power for power in range(1, degree + 1))
    cp += 0.02 * np.random.default_rng(0).standard_normal(len(T))
    data = pd.DataFrame({"T [K]": T, "p [Pa]": ATM, "cp [J/(mol*K)]": cp})
    assert amagat.fit(data, "polynomial").formula.degrees == {"cp": [degree]}
    data.loc[7, "cp [J/(mol*K)]"] *= 1.3
    assert amagat.fit(data, "polynomial", loss="cauchy").formula.degrees == {"cp": [degree]}


# Estimated weights settle only to a few per cent.
@pytest.mark.parametrize(("weights", "within"), [("equal", 1e-5), ("sources", 0.05)])
def test_the_errors_of_one_property_do_not_rest_on_the_scatter_of_another(weights, within):
    speeds = isobar(["w"], noise=1e-5)
    alone = amagat.fit(speeds, "polynomial", weights=weights).parameters
    both = amagat.fit([isobar(noise=3e-3), speeds], "polynomial", weights=weights).parameters
    pd.testing.assert_frame_equal(both.loc[alone.index], alone, rtol=within)


def test_a_few_vapour_pressures_get_fewer_constants_than_points():
    for count in (3, 4, 6):
        fit = amagat.fit(vapour_pressures(np.linspace(330, 370, count)), "polynomial")
        assert len(fit.covariance.names) < count
        expected = PropsSI("P", "T", 345, "Q", 0, "Toluene")
        assert fit.table(T=345)["p_sat [Pa]"][0] == pytest.approx(expected, rel=5e-3)
    with pytest.raises(amagat.FitError, match="two values of p_sat"):
        amagat.fit(vapour_pressures([330, 370]), "polynomial")


def test_states_along_the_saturation_curve_show_no_compressibility():
    T = np.linspace(400, 520, 13)
    p = 1.01 * PropsSI("P", "T", T, "Q", 0, "Toluene")
    data = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": true("rho", T, p)})
    fit = amagat.fit(data, "auto", "toluene")
    assert "compressibility" not in fit.formula.quantities
    assert "one-curve" in kinds(fit.cautions)
