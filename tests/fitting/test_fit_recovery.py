"""Fits with no starting values: to made-up data whose constants are known, and to real gases."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from amagat.fitting.fit import fit_model
from amagat.models.registry import create_formula
from fitting.gases import (
    PUBLISHED,
    blank,
    constants_of,
    measured,
    model_of,
    published,
    reference_data,
    relative_rms,
)


def assert_recovered(gas, data):
    truth = published(gas)
    fit = fit_model(blank(truth), [data])
    assert constants_of(fit.model) == approx(constants_of(truth), rel=1e-5, abs=1e-11)
    assert not any("trend" in warning for warning in fit.warnings)


@pytest.mark.parametrize("gas", PUBLISHED)
@pytest.mark.parametrize("quantity", ["rho", "Z", "mu_JT", "cp", "w"])
def test_constants_are_recovered_from_any_one_property(gas, quantity):
    assert_recovered(gas, measured(gas, quantity))


def test_constants_are_recovered_from_throttling_pairs():
    assert_recovered("nitrogen", measured("nitrogen", "T2"))


def test_a_fit_larger_than_a_block_uses_every_row():
    data = measured("nitrogen", noise=1e-4, shape=(100, 200))
    fit = fit_model(blank(published("nitrogen")), [data])
    assert len(fit.residuals) == 20_000
    assert np.all(np.abs(fit.unknowns - constants_of(published("nitrogen"))) < 4 * fit.errors)


def test_a_start_that_leads_nowhere_falls_back_on_the_search():
    truth = published("nitrogen")
    fit = fit_model(blank(truth), [measured("nitrogen")], start=truth.constants | {"A0": 1e3})
    assert constants_of(fit.model) == approx(constants_of(truth), rel=1e-6)


def test_a_scale_and_an_offset_are_found():
    truth = published("nitrogen")
    rho, mu = measured("nitrogen"), measured("nitrogen", "mu_JT")
    data = [
        replace(rho, values=1.002 * rho.values, systematic=("scale",)),
        replace(mu, values=mu.values + 3e-8, systematic=("offset",)),
    ]
    found = fit_model(blank(truth), data).to_dict()["fit"]["systematic"]
    assert found["scale(rho)"]["value"] == approx(1.002, rel=1e-8)
    assert found["offset(mu_JT)"]["value"] == approx(3e-8, rel=1e-6)
    assert found["offset(mu_JT)"]["unit"] == "K/Pa"


@pytest.mark.parametrize(
    "equation, misfit",
    [
        ("beattie-bridgeman", 0.01),
        ("benedict-webb-rubin", 0.001),  # its minimum lies where a and alpha are both negative
        ("peng-robinson", 0.01),
    ],
)
def test_equations_fit_real_methane(equation, misfit):
    data = reference_data("CH4", np.linspace(220, 450, 5), np.linspace(1e6, 15e6, 7), noise=1e-3)
    fit = fit_model(model_of("CH4", create_formula(equation)), [data])
    assert relative_rms(fit) < misfit
    assert data.predict(fit.model) == approx(fit.calculated[0], rel=1e-9)


def test_the_search_passes_over_a_local_minimum():
    data = reference_data("He", np.linspace(20, 400, 6), np.linspace(1e6, 10e6, 6))
    fit = fit_model(model_of("He", create_formula("peng-robinson")), [data])
    assert fit.values["Tc"] == approx(5.195, rel=0.05)  # the nearest minimum has 7.9 K
