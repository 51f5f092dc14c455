"""Cooling by a truncated series in pressure, against Dalton's tables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.exchange.model_file import load_model
from amagat.thermo.expansion import greatest_cooling
from amagat.thermo.prediction import predict
from models.examples import ATM, EQUATIONS, example

HYDROGEN = load_model("kamerlingh-onnes:hydrogen")


def to_one_atmosphere(quantity, drops, T1=None):
    conditions = {"p1": (np.array(drops) + 1) * ATM, "p2": ATM} | ({"T1": T1} if T1 else {})
    return predict(HYDROGEN, quantity, conditions, method="pressure-series")


def test_daltons_table_1():
    cooling = to_one_atmosphere("cooling", [100, 50, 60, 20], [290, 203, 87, 58])
    assert_allclose(cooling[:3], [-2.903, -0.249, 7.023], atol=1e-3)  # calculated independently
    assert_allclose(cooling, [-2.904, -0.249, 7.023, 5.957], atol=7e-3)  # printed
    assert to_one_atmosphere("T2", 60, 87) == pytest.approx(87 - cooling[2])


def test_daltons_table_2():
    printed = [-72.6, -73.2, -74.1, -75.8, -77.8, -79.9, -81.9, -83.6, -85.9, -88.3, -90.0, -91.7]
    found = to_one_atmosphere("T_inversion", [1, 5, *range(10, 101, 10)]) - 273
    assert_allclose(found, printed, atol=0.9)


def test_greatest_cooling_lies_between_his_rows():
    best = greatest_cooling(HYDROGEN, 188.5, ATM, "pressure-series")
    assert 21 < best.inlet_pressure / ATM < 41
    assert best.cooling == pytest.approx(0.092, abs=1e-3)


@pytest.mark.parametrize("name", [n for n in EQUATIONS if not example(n).equation.density_floor])
def test_the_series_converges_on_the_change_of_enthalpy(name):
    model, T, p1, p2 = example(name), 250.0, 2e6, 1e5
    exact = predict(model, "delta_h", {"T": T, "p1": p1, "p": p2}) / model.ideal_gas.cp(T)
    conditions = {"T1": T, "p1": p1, "p2": p2}
    first, sixth = (
        predict(model, "cooling", conditions, method="pressure-series", terms=n) for n in (1, 6)
    )
    assert first != pytest.approx(exact, rel=1e-4)
    assert sixth == pytest.approx(exact, rel=1e-6)


def test_methods_are_checked():
    with pytest.raises(InputError, match="Did you mean 'pressure-series'"):
        predict(HYDROGEN, "cooling", {}, method="pressure series")
    with pytest.raises(InputError, match="not mu_JT"):
        predict(HYDROGEN, "mu_JT", {}, method="pressure-series")
