"""The virial series in density and in pressure."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.models.registry import create_formula
from amagat.models.reversion import density_coefficients, pressure_coefficients
from models.examples import R, build, example


def test_reversion_gives_daltons_equations_10_and_11():
    A, B, C, D = 1.3, -0.4, 0.7, 0.2  # pv = A + B/v + C/v² + D/v⁴
    expected = [
        B / A,
        (A * C - B**2) / A**3,
        (2 * B**3 - 3 * A * B * C) / A**5,
        (D * A**3 - 5 * B**4 - 2 * A**2 * C**2 + 10 * A * B**2 * C) / A**7,
    ]
    assert_allclose(pressure_coefficients([B / A, C / A, 0, D / A], A), expected, rtol=1e-13)


def test_reversion_goes_back():
    series = np.random.default_rng(1).normal(size=(6, 3))
    assert_allclose(density_coefficients(pressure_coefficients(series, 2.0), 2.0), series)


def test_pressure_series_has_the_volume_it_states():
    model, T, p = example("pressure-virial"), 250.0, np.array([1e5, 1e7, 3e7])
    k = model.constants
    B, C = k["B0"] + k["B1"] / T + k["B2"] / T**2, k["C1"] / T + k["C2"] / T**2 + k["C3"] / T**3
    state = model.state(T, p)
    assert_allclose(state.pressure_volume, R * T + B * p + C * p**2, rtol=1e-13)
    assert_allclose(np.log(state.fugacity_coefficient), (B * p + C * p**2 / 2) / (R * T))
    assert_allclose([state.second_virial, state.third_virial], density_coefficients([B, C], R * T))


def test_pressure_series_has_no_state_where_its_volume_rises_with_pressure():
    model = build("pressure-virial", {"C0": 1e-12}, terms={"C": [0]})
    state = model.state(300, np.sqrt(R * 300 / 1e-12) * np.array([0.99, 1.01]))
    assert list(np.isnan(state.density)) == [False, True]
    assert state.reason[1]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("virial", {}, "needs terms"),
        ("virial", {"terms": {"B": 2}}, "needs terms"),
        ("virial", {"terms": {"B": [0, 0]}}, "repeat"),
        ("pressure-virial", {"terms": {"A": [0]}}, "no virial coefficient"),
        ("kamerlingh-onnes", {"terms": {"G": [0]}}, "B to F"),
        ("virial", {"trems": {}}, "Did you mean 'terms'"),
        ("van-der-walls", {}, "Did you mean 'van-der-waals'"),
    ],
)
def test_bad_names_and_options_are_explained(name, options, message):
    with pytest.raises(InputError, match=message):
        create_formula(name, options)
