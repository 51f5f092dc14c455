"""A model's phase against that of its data, and of the real fluid."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from projects import invoke


def carbon_dioxide(shares):
    """At these multiples of the vapour pressure."""
    T, share = (axis.ravel() for axis in np.meshgrid([230.0, 250, 270, 290], shares))
    p = share * PropsSI("P", "T", T, "Q", 1, "CO2")
    return T, p, PropsSI("Dmolar", "T", T, "P", p, "CO2")


def fit(model, T, p, rho):
    return amagat.fit(pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": rho}), model, "CO2")


@pytest.mark.parametrize("model", ["peng-robinson", "van-der-waals", "redlich-kwong"])
def test_an_equation_fitted_to_vapour_gives_that_vapour_back(model):
    T, p, rho = carbon_dioxide(np.linspace(0.1, 0.95, 8))
    assert fit(model, T, p, rho).state(T, p).density == pytest.approx(rho, rel=0.05)


def test_a_fit_that_boils_at_the_wrong_pressure_asks_for_the_phase():
    result = fit("van-der-waals", *carbon_dioxide([0.2, 0.4, 0.6, 0.8, 0.95, 1.1, 1.5, 2, 3]))
    assert any("Name the phase" in caution for caution in result.model.cautions)


@pytest.mark.parametrize(
    "command, warning",
    [
        ("eval beattie-bridgeman:ammonia --T 300K --p 15bar", "probably liquid"),
        ("eval beattie-bridgeman:ammonia --T 300K --p 15bar --phase gas", ""),
        ("eval beattie-bridgeman:ammonia --T 300K --p 10bar", ""),  # it boils at 10.6 bar
        ("eval beattie-bridgeman:nitrogen --T 300K --p 1000bar", "above the critical"),
        ("throttle beattie-bridgeman:CO2 --T 330K --p 100bar --to 40bar", "two phases"),
        ("throttle beattie-bridgeman:CO2 --T 400K --p 100bar --to 40bar", ""),
    ],
)
def test_a_model_of_the_gas_warns_where_the_real_fluid_is_none(command, warning):
    said = invoke(*command.split()).stderr
    assert warning in said if warning else not said
