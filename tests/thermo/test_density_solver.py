"""A stable root, or NaN with a reason."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.exchange.model_file import load_model
from amagat.exchange.shipped import shipped_names
from models.examples import EQUATIONS, R, example

WAALS = example("van-der-waals")
A, B = WAALS.constants.values()
TC, PC = 8 * A / (27 * R * B), A / (27 * B**2)


def stable_cubic_root(T, p):
    roots = np.roots([A * B, -A, R * T + p * B, -p])
    rho = roots[roots.imag == 0].real
    gibbs = np.log(rho / (1 - B * rho)) - A * rho / (R * T) + p / (rho * R * T)
    return rho[gibbs.argmin()]


@pytest.mark.parametrize(("reach", "count"), [(0.6, 40), (0.6, 800), (0.01, 300)])
def test_it_takes_the_root_of_least_gibbs_energy(reach, count):
    spread = np.random.default_rng(3).uniform(-reach, reach, (2, count))
    T, p = TC * (1 + spread[0]), PC * np.exp(4 * spread[1])
    assert_allclose(WAALS.state(T, p).density, np.vectorize(stable_cubic_root)(T, p), rtol=1e-9)


def test_each_row_may_name_its_phase():
    T, p = 0.9 * TC, 0.6 * PC
    liquid, _, gas = np.sort(np.roots([A * B, -A, R * T + p * B, -p]))[::-1]
    found = WAALS.state(T, p, phase=["gas", "liquid", "stable"]).density
    assert_allclose(found, [gas, liquid, gas])
    with pytest.raises(InputError, match="gas, liquid or stable"):
        WAALS.state(T, p, phase="solid")


@pytest.mark.parametrize(
    "model",
    [*map(example, EQUATIONS), *map(load_model, shipped_names())],
    ids=lambda m: m.formula.name,
)
def test_every_answer_is_a_stable_root_or_has_a_reason(model):
    random = np.random.default_rng(4)
    T, p = np.exp(random.uniform(4, 8, 150)), np.exp(random.uniform(8, 21, 150))
    state = model.state(T, p)
    found = np.isfinite(state.density)
    assert found.sum() > 20
    assert ((state.reason == "") == found).all()
    assert_allclose(model.state(T[found], rho=state.density[found]).pressure, p[found], rtol=1e-7)


@pytest.mark.parametrize(
    ("model", "state", "reason"),
    [
        (WAALS, {"T": -1, "p": 1e5}, "above 0 K"),
        (WAALS, {"T": 300, "p": -1}, "not negative"),
        (WAALS, {"T": np.nan, "p": 1e5}, "above 0 K"),
        (WAALS, {"T": 0.8 * TC, "p": PC, "phase": "gas"}, "no gas"),
        (WAALS, {"T": 0.95 * TC, "p": 0.1 * PC, "phase": "liquid"}, "no liquid"),
        (WAALS, {"T": 0.8 * TC, "rho": 1 / (3 * B)}, "unstable"),
        (WAALS, {"T": 300, "rho": 2 / B}, "density limit"),
        (example("beattie-bridgeman"), {"T": 300, "p": 1e10}, "density limit"),
        (example("beattie-bridgeman"), {"T": 90, "p": 1e7}, "no gas"),
        (example("lennard-jones-devonshire"), {"T": 300, "rho": 10}, "too dilute"),
    ],
)
def test_reasons(model, state, reason):
    found = model.state(**state)
    assert np.isnan(found.cp)
    assert reason in found.reason
