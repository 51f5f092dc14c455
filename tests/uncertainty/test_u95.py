"""U95 against CoolProp's reference equations. benchmarks/validation/u95.py has the long trial."""

import json
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.stats import foldnorm

import amagat
from amagat.analyses.fit.uncertainty_budget import budget_summary
from amagat.core.quantities import QUANTITIES, header
from amagat.thermo.landmarks import landmarks
from amagat.thermo.surrogate.posterior import half_width
from amagat.thermo.tabulation import available, side_by_side, tabulate
from amagat.uncertainty.surrogate.sources import by_source
from projects import ROOT, invoke

pytestmark = pytest.mark.filterwarnings("ignore::amagat.AmagatWarning")

OUTPUTS = {"rho": "Dmolar", "cp": "Cpmolar", "w": "A", "mu_JT": "d(T)/d(P)|Hmolar", "B": "Bvirial"}
RANGES = {"Nitrogen": (180, 400), "Ethane": (360, 600), "Krypton": (260, 520)}
RHO = "rho [mol/m^3]"


def column(name, kind=""):
    return header(f"{kind}({name})" if kind else name, QUANTITIES[name].unit)


def measured(gas="Nitrogen", name="rho", noise=2e-4, drift=0.0, top=20e6, span=None, seed=0):
    random = np.random.default_rng(seed)
    axes = np.linspace(*(span or RANGES[gas]), 8), np.linspace(top / 12, top, 12)
    T, p = np.meshgrid(*axes, indexing="ij")
    factor = (random.normal(1, noise, T.shape) + random.normal(0, drift, (8, 1))).ravel()
    values = PropsSI(OUTPUTS[name], "T", T.ravel(), "P", p.ravel(), gas) * factor
    return pd.DataFrame({"T [K]": T.ravel(), "p [Pa]": p.ravel(), column(name): values})


def virial(data, **options):
    terms = {"B": [0, 1, 2, 3], "C": [0, 1, 2], "D": [0, 1], "E": [0]}
    return amagat.fit(data, "virial", "nitrogen", options={"terms": terms}, **options)


@cache
def nitrogen(equation):
    return (
        virial(measured()) if equation == "virial" else amagat.fit(measured(), equation, "nitrogen")
    )


def misses(fit, gas="Nitrogen", top=20e6, span=None):
    """The errors of five properties at 30 states, over U95 and over 1.96 u."""
    random = np.random.default_rng(1)
    T, p = random.uniform(*(span or RANGES[gas]), 30), random.uniform(top / 12, top, 30)
    table = fit.table(T=T, p=p)
    errors = np.abs([table[column(x)] - PropsSI(OUTPUTS[x], "T", T, "P", p, gas) for x in OUTPUTS])
    U95, u = (table[[column(x, kind) for x in OUTPUTS]].to_numpy().T for kind in ("U95", "u"))
    return errors / U95, errors / (1.96 * u)


def relative(fit, T=300.0, p=10e6, kind="U95"):
    table = fit.table(T=T, p=p)
    return (table[column("rho", kind)] / table[RHO]).to_numpy()


def largest_part(fit):
    return budget_summary(fit.model)[1].values["part"]


def test_the_half_width_is_that_of_a_folded_normal_law():
    bias = np.linspace(0, 5, 41)
    assert half_width(-2 * bias, 2.0) == pytest.approx(2 * foldnorm.ppf(0.95, bias), rel=2e-3)


@pytest.mark.parametrize("equation", ["beattie-bridgeman", "peng-robinson"])
def test_it_holds_the_real_gas_where_u_does_not(equation):
    fits = {gas: amagat.fit(measured(gas, drift=4e-4), equation, gas) for gas in RANGES}
    by_U95, by_u = np.concatenate([misses(fit, gas) for gas, fit in fits.items()], axis=-1)
    assert np.mean(by_U95 <= 1) >= 0.9
    assert np.mean(by_u <= 1) < 0.5
    assert np.median(by_U95) > 0.25


@pytest.mark.parametrize(("name", "noise"), [("w", 1e-4), ("mu_JT", 3e-3), ("cp", 2e-3)])
def test_it_needs_no_densities(name, noise):
    fit = amagat.fit(measured(name=name, noise=noise, top=8e6), "beattie-bridgeman", "nitrogen")
    assert np.mean(misses(fit, top=8e6)[0] <= 1) >= 0.9


def test_it_stays_narrow_where_the_equation_takes_the_vapour_for_metastable():
    limits = {"top": 1.1e6, "span": (320, 420)}
    fit = amagat.fit(measured("R134a", **limits), "peng-robinson", "R134a")
    assert fit.parameters["value"]["Tc"] > 320
    assert np.median(misses(fit, "R134a", **limits)[0]) > 0.25


def test_it_widens_beyond_the_data():
    inside, *beyond = relative(nitrogen("virial"), [300, 600, 150, 300], [1e7, 1e7, 1e7, 4e7])
    assert min(beyond) > 3 * inside


def test_the_budget_names_the_cause():
    assert largest_part(nitrogen("peng-robinson")) == "equation"
    assert largest_part(nitrogen("virial")) == "scatter"
    drifting = virial(measured(noise=5e-5, drift=5e-4))
    assert largest_part(drifting) == "series"
    shares = drifting.calculate("uncertainty-budget").table.filter(like="[%]")
    assert shares.sum(axis=1).to_numpy() == pytest.approx(100, abs=3)


def test_sources_in_one_file_count_as_they_do_in_two():
    hot, cold = measured(span=(300, 400)), measured(span=(200, 320), seed=1)
    cold[RHO] *= 1.001
    apart = virial([hot, cold])
    both = pd.concat([hot.assign(observer="Ames"), cold.assign(observer="Baker")])
    together = virial(both)
    T = [220, 310, 380]
    assert relative(together, T) == pytest.approx(relative(apart, T), rel=0.1)
    assert np.mean(misses(together, span=(200, 400))[0] <= 1) >= 0.9


@pytest.mark.parametrize(
    ("stated", "size"),
    [
        ({"rho": "0.2 %"}, 2e-3),
        ({"T": "0.5 K"}, 0.5 * PropsSI("isobaric_expansion_coefficient", "T", 300, "P", 1e7, "N2")),
    ],
)
def test_a_stated_shared_uncertainty_is_not_averaged_away(stated, size):
    fit = virial(measured(), shared_uncertainty=stated)
    assert relative(fit) == pytest.approx(1.96 * size, rel=0.1)
    assert relative(fit, kind="u") == relative(nitrogen("virial"), kind="u")
    assert largest_part(fit) == "stated"


@pytest.mark.parametrize(
    ("stated", "words"),
    [({"w": "1 %"}, "no data set has 'w'"), ({"rho": "-1 %"}, "zero or more"), ({"T": "1 m"}, "T")],
)
def test_a_shared_uncertainty_that_cannot_apply_is_refused(stated, words):
    with pytest.raises(amagat.InputError, match=f"shared_uncertainty.*{words}"):
        virial(measured(), shared_uncertainty=stated)


def test_stated_uncertainties_of_smoothed_values_are_kept():
    T = np.arange(280.0, 380, 10)
    true = 1e6 * PropsSI("Bvirial", "T", T, "Dmolar", 1e-6, "Ethane")
    data = pd.DataFrame({"T [K]": T, "B [cm^3/mol]": (true + 2).round(1), "u(B) [cm^3/mol]": 4})
    fit = amagat.fit(data, "virial", "ethane")
    assert "scaled-down" in [warning.kind for warning in fit.warnings]
    table = 1e6 * fit.table(T=T, p=1e5)
    assert table[column("B", "u")].max() < 0.1
    assert table[column("B", "U95")].between(4, 12).all()


def test_so_are_those_of_a_smoothed_table_among_rows_that_scatter():
    T, stated = np.r_[280:340:3.0, 400:600:10.0], np.repeat([3.0, 4.0], 20)
    errors = np.append(np.random.default_rng(0).normal(0, 4, 20), np.full(20, 3.0))
    true = 1e6 * PropsSI("Bvirial", "T", T, "Dmolar", 1e-6, "Ethane")
    data = pd.DataFrame({"T [K]": T, "B [cm^3/mol]": true + errors, "u(B) [cm^3/mol]": stated})
    table = 1e6 * amagat.fit(data, "virial", "ethane").table(T=T[25:], p=1e5)
    assert table[column("B", "U95")].between(4, 12).all()


def test_it_holds_the_dip_of_the_sound_speed_at_the_critical_point():
    fit = amagat.fit(measured("CO2", span=(305.5, 340), top=15e6), "peng-robinson", "CO2")
    T, rho = (x.ravel() for x in np.meshgrid([306.0, 308], np.linspace(7e3, 14e3, 15)))
    p, true = PropsSI(["P", "A"], "T", T, "Dmolar", rho, "CO2").T
    table = fit.table(T=T, p=p)
    assert np.mean((table[column("w")] - true).abs() <= table[column("w", "U95")]) >= 0.9


def test_fit_json_needs_nothing_else(tmp_path):
    fit, path = nitrogen("peng-robinson"), tmp_path / "fit.json"
    fit.save(path)
    pd.testing.assert_frame_equal(amagat.load(path).table(T=300, p=1e7), fit.table(T=300, p=1e7))
    assert "U95(cp)" in invoke("eval", path, "--T", "300K", "--p", "10MPa").stdout
    assert "U95" in invoke("throttle", path, "--T", "300K", "--p", "9MPa", "--to", "1bar").output
    content = json.loads(path.read_text())
    content["surrogate"]["n"] = "1 2"
    path.write_text(json.dumps(content))
    with pytest.raises(amagat.InputError, match=r"fit\.json"):
        amagat.load(path)


@pytest.mark.parametrize("case", ["pure", "by density", "fitted ideal gas", "mixture"])
def test_a_table_has_the_same_as_steps_in_every_coefficient(case):
    fit, at = nitrogen("virial"), {"T": np.array([250.0, 300, 300]), "p": np.array([0, 5e6, 1e12])}
    if case == "by density":
        at["rho"] = at.pop("p") / 2500
    if case == "fitted ideal gas":
        fit = amagat.fit(measured(name="w", top=5e6), "virial", "nitrogen", ideal_cp="fit")
    if case == "mixture":
        gases = {0.0: "Nitrogen", 0.5: "Air", 1.0: "Oxygen"}
        data = [measured(gas, span=(250, 350))[::5].assign(x=x) for x, gas in gases.items()]
        data = pd.concat(data).replace({"x": {0.5: 0.21}}).rename(columns={"x": "x(oxygen)"})
        fit = amagat.fit(data, "peng-robinson", "nitrogen+oxygen")
        at["x(oxygen)"] = np.array([0.1, 0.6, 0.3])
    names, (columns, _) = available(fit.model, at)[0], tabulate(fit.model, at)
    found = {key.partition(" [")[0]: values for key, values in columns.items()}
    every = fit.model.expanded_uncertainty(partial(side_by_side, names, at, "stable"))
    for name, expected in zip(names, np.split(every, len(names)), strict=True):
        assert found[f"U95({name})"] == pytest.approx(expected, rel=1e-8, abs=0, nan_ok=True)
        assert expected[1] > 0


def test_an_older_file_has_none():
    table = amagat.load(ROOT / "tests/formats/v1/virial.json").table(T=300, p=1e6)
    assert column("rho", "u") in table
    assert table.filter(like="U95").columns.empty


def test_where_the_data_leave_a_state_open_it_is_empty_with_the_reason():
    fit = amagat.fit(measured("CO2", span=(330, 600), top=30e6), "peng-robinson", "CO2")
    with pytest.warns(
        amagat.AmagatWarning, match="U95 is empty at 1 of the states, first in row 2"
    ):
        table = fit.table(T=[400, 220], p=1e7)
    assert table[RHO].notna().all()
    assert list(table[column("rho", "U95")].isna()) == [False, True]


def test_a_correlation_says_why_it_has_none(tmp_path):
    T = np.linspace(230, 360, 12)
    data = pd.DataFrame({"T [K]": T, "p_sat [Pa]": PropsSI("P", "T", T, "Q", 0, "Propane")})
    amagat.fit(data, "vapour-pressure", "propane").save(tmp_path / "fit.json")
    with pytest.warns(amagat.AmagatWarning, match="no U95: vapour-pressure is a correlation"):
        table = amagat.load(tmp_path / "fit.json").table(T=300)
    assert table["U95(p_sat) [Pa]"].isna().all()


def test_many_rows_cost_no_more_than_a_sample_of_them():
    data = pd.concat([measured(top=8e6)] * 50, ignore_index=True)
    data[RHO] *= np.random.default_rng(0).normal(1, 1e-3, len(data))
    fit = amagat.fit(data, "beattie-bridgeman", "nitrogen")
    assert by_source(fit._fit.problem).points == 2000
    assert np.mean(misses(fit, top=8e6)[0] <= 1) >= 0.9


def test_landmarks_and_outlets_have_it():
    fit = nitrogen("beattie-bridgeman")
    found = landmarks(fit.model)
    # Span et al.'s equation, as CoolProp has it
    for name, true in {"boyle_temperature": 326.4, "inversion_temperature": 607.9}.items():
        assert abs(found[name].value - true) < found[name].expanded < 0.1 * true
    T2 = fit.throttle(300, 15e6, 1e5)
    true = PropsSI("T", "H", PropsSI("H", "T", 300, "P", 15e6, "N2"), "P", 1e5, "N2")
    assert abs(T2 - true) < T2.expanded_uncertainty < 2 * abs(T2 - true)


def test_the_next_measurement_cannot_mend_an_equation():
    keys = {
        "property": {"quantity": "cp", "T": "200 K", "p": "10 MPa"},
        "candidates": [{"quantity": "cp", "uncertainty": "0.01 %"}],
        "aim": "U95",
    }
    good, poor = (nitrogen(x).next_measurement(**keys) for x in ("virial", "peng-robinson"))
    now = nitrogen("virial").table(T=200, p=1e7)[column("cp", "U95")][0]
    assert good.table.filter(like="U95 now").iloc[0, 0] == pytest.approx(now)
    assert good.table["reduction [%]"].max() > poor.table["reduction [%]"].max()
    assert "no measurement mends" in repr(poor)


def test_a_series_is_not_blamed_for_terms_that_it_chose():
    fit = amagat.fit(measured(), "virial", "nitrogen")
    assert (fit.parameters["stderr"] > fit.parameters["value"].abs()).any()
    assert "insignificant" not in [warning.kind for warning in fit.warnings]
    asked = amagat.fit(measured(), "virial", "nitrogen", options=fit.model.formula.options)
    assert "insignificant" in [warning.kind for warning in asked.warnings]


def test_critical_constants_are_said_to_be_effective():
    assert "only effective" in repr(nitrogen("peng-robinson"))
