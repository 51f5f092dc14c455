"""Fits of mixtures, to data whose truth is known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import amagat
from amagat.core.errors import InputError
from amagat.fluids.catalogue import coolprop
from amagat.thermo.prediction import predict
from projects import PUBLIC_DATA

pytestmark = pytest.mark.filterwarnings("ignore::amagat.AmagatWarning")

FLUID, GASES = "methane+hydrogen", ("methane", "hydrogen")
SHIPPED = {gas: f"beattie-bridgeman:{gas}" for gas in GASES}
HEADERS = {"rho": "mol/m^3", "w": "m/s", "cp": "J/(mol*K)", "mu_JT": "K/Pa", "B": "m^3/mol"}
# In cm³/mol: B = first + second/T
SECOND = {"B11": (60, -30e3), "B12": (25, -5e3), "B22": (18, -1e3)}
THIRD = {"C111": 2400, "C112": 1100, "C122": 600, "C222": 350}
SERIES = amagat.model(
    "virial",
    FLUID,
    terms={"B": [0, 1], "C": [0]},
    **{f"{name}_{t}": 1e-6 * own[t] for name, own in SECOND.items() for t in (0, 1)},
    **{f"{name}_0": 1e-12 * value for name, value in THIRD.items()},
)


def second(name, T):
    return 1e-6 * (SECOND[name][0] + SECOND[name][1] / np.asarray(T, float))


def measured(model, fractions, name="rho", noise=2e-5, seed=0, true_x=None):
    x, T, p = np.transpose(list(product(fractions, (260, 300, 350), np.linspace(1e6, 8e6, 6))))
    column = f"{name} [{HEADERS[name]}]"
    values = model.table(T, p, x={"hydrogen": x if true_x is None else true_x(x)})[column]
    values *= 1 + noise * np.random.default_rng(seed).standard_normal(len(x))
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, "x(hydrogen)": x, column: values})


def pure_fit(gas, seed):
    data = measured(SERIES, [float(gas == "hydrogen")], seed=seed).drop(columns="x(hydrogen)")
    return amagat.fit(data, "virial", gas)


def kinds(fit):
    return [warning.kind for warning in fit.warnings]


def B12(fit, T=300.0):
    return fit.model.formula.cross_virial(np.array(T))


def test_five_compositions_from_coolprop_give_B12_and_a_sixth(tmp_path):
    state = coolprop().AbstractState("HEOS", "Methane&Nitrogen")
    state.specify_phase(coolprop().iphase_gas)

    def true(x, T, p, output="rhomolar"):
        state.set_mole_fractions([1 - x, x])
        state.update(coolprop().PT_INPUTS, p, T)
        return getattr(state, output)()

    rows = list(product((0.1, 0.3, 0.5, 0.7, 0.9), (260, 290, 320, 350), np.linspace(1e6, 12e6, 8)))
    data = pd.DataFrame(rows, columns=["x(nitrogen)", "T [K]", "p [Pa]"])
    noise = 1 + 2e-4 * np.random.default_rng(0).standard_normal(len(rows))
    data["rho [mol/m^3]"] = [true(*row) for row in rows] * noise
    amagat.fit(data, "virial", "methane+nitrogen").save(tmp_path / "fit.json")
    model, x = amagat.load(tmp_path / "fit.json"), np.array([0.4, 0.6, 1.0])
    table = model.table(300, 1e7, x={"nitrogen": x})

    rho = [true(share, 300, 1e7) for share in x[:2]]
    assert table["rho [mol/m^3]"][:2].tolist() == approx(rho, rel=3e-4)
    first, mixed, last = (true(share, 300, 1e3, "Bvirial") for share in (1e-9, 0.5, 1 - 1e-9))
    miss = abs(table["B12 [m^3/mol]"][0] - (2 * mixed - (first + last) / 2))
    assert miss < 1e-6 and miss < table["U95(B12) [m^3/mol]"][0] < 3e-6
    widths = table["U95(rho) [mol/m^3]"]
    assert (abs(table["rho [mol/m^3]"][:2] - rho) < widths[:2]).all()
    assert widths[2] > 2 * widths[0]


def test_one_composition_holds_for_itself_alone_and_says_what_would_do_more():
    fit = amagat.fit(measured(SERIES, [0.3]), "virial", FLUID)
    (warning,) = fit.warnings
    assert warning.startswith("One composition cannot separate B11, B12 and B22")
    assert "Two more compositions would" in warning
    true, state = SERIES.state(300, 5e6, x={"hydrogen": 0.3}), fit.state(300, 5e6)
    assert state.density == approx(true.density, rel=1e-4)
    assert state.speed_of_sound == approx(true.speed_of_sound, rel=1e-3)
    with pytest.raises(InputError, match="holds for no other"):
        fit.state(300, 5e6, x={"hydrogen": 0.5})


def test_two_compositions_give_no_B12_and_no_kij():
    data = measured(SERIES, [0.1, 0.9])
    series, rule = (amagat.fit(data, name, FLUID) for name in ("virial", "redlich-kwong"))
    assert "too-few-compositions" in kinds(series) and "too-few-compositions" in kinds(rule)
    assert np.isnan(B12(series))
    assert rule.model.constants["k12"] == 0 and "k12" not in rule.model.errors


def test_files_of_the_pure_gases_stand_beside_one_mixture():
    pure = [
        measured(SERIES, [x], seed=seed).drop(columns="x(hydrogen)").assign(gas=gas)
        for seed, (x, gas) in enumerate(zip((0, 1), GASES, strict=True), 1)
    ]
    tables = [amagat.read(pure[0], "methane"), pure[1], measured(SERIES, [0.4])]
    fit = amagat.fit(tables, "virial", FLUID)
    assert B12(fit) == approx(second("B12", 300), abs=2e-7)
    assert not kinds(fit)


def test_held_components_keep_their_constants_and_their_covariance_counts():
    pure = {gas: pure_fit(gas, seed) for seed, gas in enumerate(GASES, 1)}
    # B12 = (B − x1²·B11 − x2²·B22)/(2·x1·x2), from a B that is as good as exact
    T = np.array([260.0, 280, 300, 325, 350])
    B = 0.36 * second("B11", T) + 0.48 * second("B12", T) + 0.16 * second("B22", T)
    data = pd.DataFrame({"T [K]": T, "x(hydrogen)": 0.4, "B [m^3/mol]": B, "u(B) [m^3/mol]": 1e-13})
    options = {"pure": pure, "terms": {"B12": [0, 1]}, "scale_covariance": False}
    fit = amagat.fit(data, "virial", FLUID, **options)
    assert fit.model.constants["B11_1"] == pure["methane"].model.constants["B1"]

    def spread(model, name):
        return model.uncertainty(lambda one: predict(one, name, {"T": T}))

    own = [spread(pure[gas]._fit.model, "B") for gas in GASES]
    assert spread(fit._fit.model, "B12") == approx(np.hypot(0.36 * own[0], 0.16 * own[1]) / 0.48)

    chosen = amagat.fit(measured(SERIES, [0.4]), "virial", FLUID, pure=pure).table(T=300.0).iloc[0]
    assert abs(chosen["B12 [m^3/mol]"] - second("B12", 300)) < chosen["U95(B12) [m^3/mol]"] < 2e-6


@pytest.mark.parametrize("name", ["rho", "w", "cp", "mu_JT", "B"])
def test_each_kind_of_data_gives_a_kij_that_is_linear_in_T(name):
    options = {"pure": SHIPPED, "kij": "linear"}
    truth = amagat.model("beattie-bridgeman", FLUID, k12=-0.1, dk12_dT=5e-4, **options)
    fit = amagat.fit(measured(truth, [0.3], name, noise=1e-8), fluid=FLUID, **options)
    assert fit.model.errors.keys() == {"k12", "dk12_dT"}
    assert fit.model.constants == approx(truth.constants, rel=1e-4)


def test_the_pure_constants_of_a_rule_are_fitted_with_the_rest():
    own = {"Tc": [200, 40], "pc": [4.9e6, 1.5e6], "omega": {"methane": 0.03, "hydrogen": -0.1}}
    truth = amagat.model("peng-robinson", FLUID, k12=0.08, **own)
    fit = amagat.fit(measured(truth, [0, 0.5, 0.9], noise=1e-9), "peng-robinson", FLUID)
    assert fit.model.constants == approx(truth.constants, rel=1e-3)


def test_measured_B12_is_fitted_alone_or_beside_B_of_the_pure_gases():
    T = np.linspace(250, 400, 8)
    noise = 1e-9 * np.random.default_rng(0).standard_normal((3, 8))
    cross = pd.DataFrame({"T [K]": T, "B12 [m^3/mol]": second("B12", T) + noise[0]})
    alone = amagat.fit(cross, "virial", FLUID)
    assert B12(alone) == approx(second("B12", 300), abs=3e-9)
    with pytest.raises(InputError, match="B12 alone"):
        alone.state(300, 1e6, x={"hydrogen": 0.5})
    B = np.append(second("B11", T) + noise[1], second("B22", T) + noise[2])
    pure = pd.DataFrame({"T [K]": [*T, *T], "x(hydrogen)": np.repeat([0, 1], 8), "B [m^3/mol]": B})
    found = amagat.fit([cross, pure], "virial", FLUID).state(300, 0.0, x={"hydrogen": 0.3})
    assert found.second_virial == approx(SERIES.state(300, 0.0, x={"H2": 0.3}).second_virial, 1e-3)


def test_an_error_of_composition_is_one_unknown_for_all_rows_of_a_mixture():
    """By mass it shows through the molar mass, even in the ideal gas."""

    def true_x(x):
        return x + 0.001 * (x == 0.5)

    data = measured(SERIES, [0, 0.25, 0.5, 1], true_x=true_x)
    masses = SERIES.at({"hydrogen": true_x(data["x(hydrogen)"])}).conventions.molar_mass
    data["rho [kg/m^3]"] = data.pop("rho [mol/m^3]") * masses
    options = {"terms": {"B": [0, 1], "C": [0]}, "uncertainty": {"x(hydrogen)": "0.001"}}
    fit = amagat.fit(data, "virial", FLUID, **options)
    found = [one["value"] for one in fit.statistics["systematic"].values()]
    assert found == approx([0, 0.001], abs=4e-5)
    assert B12(fit) == approx(second("B12", 300), abs=2e-7)
    table = fit.calculate("deviations-by-composition").table
    assert table["points"].tolist() == [18] * 4 and table["rms"].max() < 0.004


def test_an_uncertainty_of_composition_does_not_average_away():
    T = np.linspace(299, 301, 40)
    data = pd.DataFrame({"T [K]": T, "x(hydrogen)": 0.5, "B [m^3/mol]": -2e-6})
    fix = {"B11_0": "-40 cm^3/mol", "B22_0": "15 cm^3/mol"}
    options = {"uncertainty": {"B": "1e-6 cm^3/mol"}, "scale_covariance": False, "fix": fix}
    fit = amagat.fit(
        data, "virial", FLUID, terms={"B": [0]}, shared_uncertainty={"x(H2)": "0.002"}, **options
    )
    # dB/dx = B22 − B11 at equal shares, and B12 has the weight ½.
    assert fit.model.errors["B12_0"] == approx(2 * 0.002 * 55e-6, rel=1e-4)


def test_three_components_need_only_the_pairs_that_are_asked_of_them():
    truth, names = amagat.load("beattie-bridgeman:N2+O2+Ar"), ("nitrogen", "oxygen", "argon")
    points = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0.5, 0), (0.5, 0, 0.5)]
    rows = [(*x, 300, p) for x in points for p in np.linspace(1e6, 6e6, 8)]
    data = pd.DataFrame(rows, columns=[*(f"x({name})" for name in names), "T [K]", "p [Pa]"])
    x = {name: data[f"x({name})"] for name in names}
    data["Z"] = truth.state(300, data["p [Pa]"], x=x).compression_factor
    fit = amagat.fit(data, "virial", "+".join(names))
    assert any("cannot separate B23 from the others" in warning for warning in fit.warnings)
    for pair in ((0, 1), (0, 2)):
        found, true = (m.formula.cross_virial(np.array(300.0), *pair) for m in (fit.model, truth))
        assert found == approx(true, abs=2e-8)


def test_a_series_under_a_wrong_temperature_is_named():
    data = measured(SERIES, [0, 0.2, 0.4, 0.6, 1])
    data.loc[(data["x(hydrogen)"] == 0.4) & (data["T [K]"] == 300), "T [K]"] = 301.0
    (warning,) = (
        one for one in amagat.fit(data, "virial", FLUID).warnings if one.kind == "odd-series"
    )
    assert "301 K and x(hydrogen) = 0.4" in warning


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"model": "dieterici"}, "no mixing rule"),
        ({"model": "virial", "kij": "linear"}, "no kij"),
        ({"pure": {"methane": "beattie-bridgeman:argon"}}, "it is of argon"),
        ({"pure": {"argon": "beattie-bridgeman:argon"}}, "not a component"),
        ({"model": "virial", "pure": SHIPPED}, "a model of beattie-bridgeman"),
        ({"ideal_cp": "30 J/(mol*K)"}, "follows from the components"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, told):
    with pytest.raises(InputError, match=told):
        amagat.fit(measured(SERIES, [0.2, 0.5, 0.8]), fluid=FLUID, **options)


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are not here")
def test_measured_methane_and_hydrogen():
    file = PUBLIC_DATA / "methane-hydrogen/density_hydrogen-methane.csv"
    fit = amagat.fit(file, "virial", FLUID, select={"Dataset": "HernandezGomez2018"})
    (found,) = fit.statistics["data"].values()
    assert found["points"] == 391 and found["percent"]["rms"] < 0.03
    assert 5e-6 < B12(fit) < 7e-6


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are not here")
def test_corvaros_pressures_give_his_B():
    file, fluid = PUBLIC_DATA / "thermoml-gas/s10765-006-0082-x.xml", "R23+nitrous oxide"
    select = {"T": "303.25 K", "x(R23)": "..0.77"}
    fit = amagat.fit(file, "virial", fluid, apparatus="burnett", select=select)
    his = amagat.read(file, fluid, select=select).frame.dropna(subset="B")
    found = fit.state(303.25, 0.0, x={"R23": his["x(R23)"]}).second_virial
    assert len(his) == 5 and found == approx(his["B"].to_numpy(), abs=2e-6)
    assert fit.model.formula.has_B12
