"""What must hold for every equation, at any state."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from amagat.core.units import parse_unit
from amagat.numerics.jet import orders_up_to
from amagat.thermo.prediction import predict
from amagat.thermo.throttling import outlet_temperature
from models.examples import EQUATIONS, example, fluid_densities

pytestmark = pytest.mark.parametrize("name", EQUATIONS)

STEP = 1e-5
AROUND = np.array([1 - STEP, 1 + STEP])
seeded = settings(max_examples=8, derandomize=True, deadline=None, database=None)
states = given(T=st.floats(180, 700), fraction=st.floats(0.02, 1))


def log_slope(pair):
    """x·df/dx from f at x·AROUND"""
    return (pair[1] - pair[0]) / (2 * STEP)


@seeded
@states
def test_derivatives_match_finite_differences(name, T, fraction):
    model = example(name)
    equation, rho = model.equation, fluid_densities(model, fraction)
    here = equation.derivatives(T, rho, (3, 3))
    hotter = equation.derivatives(T * AROUND, rho, (2, 2))
    denser = equation.derivatives(T, rho * AROUND, (2, 2))
    assert_allclose(here[0, 0], equation.helmholtz(T, rho), atol=1e-13)
    for i, j in orders_up_to((2, 2)):
        close = {"rtol": 1e-7, "atol": 1e-9 / rho**j}
        assert_allclose(log_slope(hotter[i, j]), here[i + 1, j] + i * here[i, j], **close)
        assert_allclose(log_slope(denser[i, j]), rho * here[i, j + 1], **close)


@seeded
@states
def test_density_solver_inverts_the_pressure(name, T, fraction):
    model = example(name)
    state = model.state(T, rho=fluid_densities(model, fraction))
    _, stiffness = model.equation.isotherm(T)(state.density)
    assert_allclose(stiffness, state.stiffness, rtol=1e-11)
    assert_allclose(model.state(T, state.pressure).density, state.density, rtol=1e-11)


@seeded
@states
def test_heat_capacities_match_their_definitions(name, T, fraction):
    model = example(name)
    state = model.state(T, rho=fluid_densities(model, fraction))
    isobar = model.state(T * AROUND, state.pressure)
    isochore = model.state(T * AROUND, rho=state.density)
    isotherm = model.state(T, rho=state.density * AROUND)
    assert_allclose(log_slope(isobar.enthalpy) / T, state.cp, rtol=1e-7)
    assert_allclose(log_slope(isobar.entropy), state.cp, rtol=1e-7)
    assert_allclose(log_slope(isochore.entropy), state.cv, rtol=1e-7)
    gap = log_slope(isochore.pressure) ** 2 / (T * state.density * log_slope(isotherm.pressure))
    assert_allclose(state.cp - state.cv, gap, rtol=1e-7)


@seeded
@states
def test_joule_thomson_is_the_slope_of_the_isenthalp(name, T, fraction):
    model = example(name)
    state = model.state(T, rho=fluid_densities(model, fraction))
    slope = log_slope(outlet_temperature(model, T, state.pressure, state.pressure * AROUND))
    assert_allclose(slope, state.pressure * state.joule_thomson, rtol=1e-6, atol=1e-7)


@pytest.mark.parametrize("quantity", ["rho", "mu_JT", "w", "T2", "delta_s", "C"])
def test_complex_step_gives_the_derivatives_by_the_constants(name, quantity):
    model = example(name)
    T = np.array([220.0, 400.0])
    p = model.state(T, rho=fluid_densities(model, 0.7)).pressure
    conditions = {"T": T, "T1": T, "p": p, "p1": 1.1 * p, "p2": p}
    constants = model.constants
    values, gradient = model.gradient(lambda m: predict(m, quantity, conditions), list(constants))
    assert np.isfinite(gradient).all()
    # One finite difference, in a direction that involves every constant.
    direction = np.random.default_rng(0).uniform(0.5, 1, len(constants)) * list(constants.values())
    shifted = [
        model.with_constants(
            dict(zip(constants, list(constants.values()) + h * direction, strict=True))
        )
        for h in (-1e-6, 1e-6)
    ]
    below, above = (predict(one, quantity, conditions) for one in shifted)
    noise = 1e-8 * np.abs(values).max()
    assert_allclose(direction @ gradient, (above - below) / 2e-6, rtol=1e-6, atol=noise)


def test_it_describes_itself(name):
    from matplotlib.mathtext import MathTextParser

    formula = example(name).formula
    assert formula.title
    for line in formula.latex.splitlines():
        assert MathTextParser("path").parse(f"${line}$").width > 0
    for unit in formula.units.values():
        assert set(re.findall("[A-Za-z]+", unit)) <= {"m", "mol", "K", "Pa"}
        assert parse_unit(unit).dimensionless == (unit == "")
