"""Lennard-Jones molecules, against published values and independent quadrature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import factorial, gamma

from amagat.core.errors import InputError
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import (
    Absent,
    boyle_temperature,
    inversion_curve,
    inversion_pressure,
    inversion_temperature,
)
from amagat.thermo.prediction import predict
from amagat.thermo.state import State
from models.examples import ATM, LENNARD_JONES, PHI0_K, V0, build, example

B0 = 2 * np.pi * V0 / 3


@pytest.mark.parametrize("name", ["lennard-jones-virial", "de-boer-michels"])
def test_virial_coefficients_match_singh_and_kofke(name):
    T = {"T": PHI0_K * np.array([1, 2, 5])}
    assert_allclose(predict(example(name), "B", T) / B0, [-2.5381, -0.6275, 0.24332], atol=5e-4)
    assert_allclose(predict(example(name), "C", T) / B0**2, [0.4299, 0.43703, 0.31507], atol=5e-4)


def test_second_virial_matches_its_exact_series():
    T, j = np.geomspace(0.5, 500, 12), np.arange(80)[:, None]
    terms = -(2 ** (j + 0.5)) / (4 * factorial(j)) * gamma((2 * j - 1) / 4) / T ** ((2 * j + 1) / 4)
    model = build("lennard-jones-virial", LENNARD_JONES, coefficients="B")
    assert_allclose(predict(model, "B", {"T": T * PHI0_K}) / B0, terms.sum(axis=0), atol=2e-6)
    assert not predict(model, "C", {"T": T * PHI0_K}).any()


def test_unknown_coefficients_are_refused():
    with pytest.raises(InputError, match="B or BC"):
        build("lennard-jones-virial", LENNARD_JONES, coefficients="BCD")


@pytest.mark.parametrize(
    ("name", "T", "volume", "Z"),
    [("lennard-jones-devonshire", 1.354, 1.75, 0.682), ("de-boer-michels", 1.451, 2.68, 0.333)],
)
def test_critical_points(name, T, volume, Z):
    point = critical_point(example(name))
    assert point.temperature / PHI0_K == pytest.approx(T, abs=5e-4)
    assert 1 / (point.density * V0) == pytest.approx(volume, abs=5e-3)
    assert point.compression_factor == pytest.approx(Z, abs=5e-4)


def test_cell_theory():
    model = example("lennard-jones-devonshire")
    state = State(model.equation, 1.33 * PHI0_K, 1 / (1.93 * V0))
    assert state.compression_factor == pytest.approx(0.70016, abs=5e-6)
    T = 2.3055 * PHI0_K
    assert 1 / (model.state(T, inversion_pressure(model, T)).density * V0) == pytest.approx(
        1.5, abs=1e-4
    )
    assert isinstance(boyle_temperature(model), Absent)
    assert "dense fluid" in model.state(300, ATM).reason
    # Corner: below 1.24·V0 the inversion points lie in the two-phase region.
    assert 1 / (inversion_curve(model).density[-1] * V0) == pytest.approx(1.24, abs=0.02)


def test_de_boer_michels_inversion():
    model = example("de-boer-michels")
    assert boyle_temperature(model) / PHI0_K == pytest.approx(3.418, abs=5e-4)
    assert inversion_temperature(model) / PHI0_K == pytest.approx(6.431, abs=5e-4)
    state = model.state(4 * PHI0_K, inversion_pressure(model, 4 * PHI0_K))
    assert state.volume / V0 == pytest.approx(2.93, abs=5e-3)
    curve = inversion_curve(model)
    assert curve.end == "saturation"
    assert curve.density[-1] < 0.9 * curve.density.max()  # it was followed round its fold


@pytest.mark.parametrize("R", [0.95, 1.2, 2.1])
def test_neighbour_distribution_matches_corners_double_integral(R):
    T, density = 1.4, 0.5

    def weighted(r):
        return r * np.expm1(-4 / T * (r**-12 - r**-6)) if r > 0.3 else -r

    def shell(r):
        return weighted(r) * quad(weighted, abs(r - R), r + R, epsabs=1e-7)[0]

    indirect = 3 / R * quad(shell, 0, 12, points=[1, 2, 3], epsabs=1e-6)[0]
    expected = np.exp(-4 / T * (R**-12 - R**-6) + 2 * np.pi / 3 * density * indirect)
    equation = example("de-boer-michels").equation
    found = equation.neighbour_distribution(T * PHI0_K, density / V0, R * equation["sigma"])
    assert_allclose(found, expected, rtol=1e-5)
