"""The methods on fits that have more to them than an equation's constants."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import amagat

pytestmark = pytest.mark.filterwarnings("ignore::amagat.AmagatWarning")


def noise(size, scatter):
    return np.random.default_rng(size).normal(1, scatter, size)


def grid(*axes):
    return (axis.ravel() for axis in np.meshgrid(*axes))


def test_the_influence_of_a_burnett_reading_is_what_a_refit_without_it_gives():
    T, steps = grid([280.0, 320, 360, 400], np.arange(6))
    p = PropsSI("P", "T", T, "Dmolar", 3000 / 1.6**steps, "Argon") * noise(T.size, 2e-5)
    runs = pd.DataFrame({"T [K]": T, "p [Pa]": p}).sort_values("T [K]", kind="stable")
    keys = {"apparatus": "burnett", "cell_constant": "1.6 ± 0.0001"}
    keys["options"] = {"terms": {"B": [0, 1, 2], "C": [0, 1]}}
    whole, short = (amagat.fit(rows, "virial", "argon", **keys) for rows in (runs, runs[1:]))
    table = whole.influence().table
    assert table["left out"].nunique() == len(runs)
    first = table[np.isclose(table["p [Pa]"], p[0])].set_index("constant")["shift"]
    shifts = (short.parameters["value"] - whole.parameters["value"]) / whole.parameters["stderr"]
    assert first[shifts.index].to_numpy() == approx(shifts.to_numpy(), abs=0.1 * shifts.abs().max())


def test_a_sweep_gives_no_shift_among_other_terms():
    T, p = grid(np.linspace(320, 500, 6), np.linspace(5e5, 1e7, 6))
    rho = PropsSI("Dmolar", "T", T, "P", p, "CO2") * noise(T.size, 1e-4)
    data = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": rho})
    own, other = ([[1, 0, 0], [1, 1, 0], [1, t, 0], [2, 1, 0]] for t in (2, 3))
    fit = amagat.fit(data, "helmholtz", "CO2", options={"terms": own})
    table = fit.sweep(settings={"models.helmholtz.options.terms": [own, other]}).table
    assert table["shift n1"][0] == approx(0, abs=1e-3)
    assert np.isnan(table["shift n1"][1])


@pytest.fixture(scope="module")
def blends():
    T, p, x = grid([280.0, 320, 360, 400], np.linspace(5e5, 5e6, 4), [0, 0.3, 0.6, 1])
    truth = amagat.load("beattie-bridgeman:nitrogen+hydrogen")
    rho = truth.state(T, p, x={"hydrogen": x}).density * noise(T.size, 1e-4)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, "x(hydrogen)": x, "rho [mol/m^3]": rho})


Z = {"quantity": "Z", "T": "300 K", "p": "5 MPa", "x": {"hydrogen": "20 %"}}
SERIES = {"options": {"terms": {"B": [0, 1], "C": [0]}}}


def test_a_property_of_a_mixture_is_at_its_composition(blends):
    fit = amagat.fit(blends, "virial", "nitrogen+hydrogen", **SERIES)
    row = fit.bootstrap(draws=100, properties=[Z]).table.iloc[-1]
    assert row["quantity"] == "Z at 300 K and 5 MPa, x(hydrogen) = 0.2"
    assert row["value"] == approx(fit.state(300, 5e6, x={"hydrogen": 0.2}).compression_factor)
    assert row["bootstrap error"] == approx(row["standard error"], rel=0.5)
    at = {"T": "300 K", "p": "5 MPa", "x(hydrogen)": [0, 0.2, 1]}
    candidates = [{"quantity": "Z", "uncertainty": "0.01 %", "at": at}]
    assert fit.next_measurement(property=Z, candidates=candidates).table["x(hydrogen)"][0] == 0.2
    assert set(fit.elasticity("Z").table["x(hydrogen)"]) == {0.6}


def test_refits_say_that_they_leave_a_held_component_alone(blends):
    nitrogen = amagat.fit(blends[blends["x(hydrogen)"] == 0].iloc[:, [0, 1, 3]], "virial", **SERIES)
    rest = blends[blends["x(hydrogen)"] > 0]
    fit = amagat.fit(rest, "virial", "nitrogen+hydrogen", pure={"nitrogen": nitrogen}, **SERIES)
    assert "held-errors-left-out" in [one.kind for one in fit.bootstrap(draws=20).warnings]
    assert fit.shapley(properties=[Z], samples=512).table["effect"].sum() == approx(1)
