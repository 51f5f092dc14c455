import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.isotherms import fit_isotherms
from amagat.models.empirical.virial import Virial
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable

SERIES = Model(Virial({"B": [0]}))


def repeats(gas, T, top, count=20, coefficients=None):
    conditions = {"T": np.full(15, T), "p": top * np.arange(1, 16) / 15}
    rho = PropsSI("Dmolar", "T", conditions["T"], "P", conditions["p"], gas)
    factors = np.random.default_rng(0).normal(1, 2e-4, (count, 15))
    sets = (Measurements("rho", observable("rho"), conditions, rho * factor) for factor in factors)
    return pd.concat([fit_isotherms(SERIES, one, coefficients) for one in sets])


@pytest.mark.parametrize(
    ("gas", "T", "top"), [("Methane", 250.0, 30e6), ("Nitrogen", 300.0, 5e6), ("CO2", 330.0, 30e6)]
)
def test_b_and_c_hold_the_truth_at_any_density(gas, T, top):
    found = repeats(gas, T, top)
    for name in "BC":
        error = found[name] - PropsSI(f"{name}virial", "T", T, "Dmolar", 1e-6, gas)
        assert np.mean(error.abs() < 2 * found[f"u({name})"]) >= 0.8
    assert found["u(B)"].median() < 1.5e-6


def test_the_order_follows_the_density_unless_it_is_given():
    thin, dense = (repeats("Methane", 250.0, top, 3)["coefficients"] for top in (2e6, 30e6))
    assert thin.max() < 4 <= dense.min()
    true = PropsSI("Bvirial", "T", 250, "Dmolar", 1e-6, "Methane")
    assert abs(repeats("Methane", 250.0, 30e6, 1, coefficients=2)["B"].iloc[0] - true) > 2e-6
