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
