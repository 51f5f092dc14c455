"""Sobol indices and Shapley effects, on cases with known answers."""

import numpy as np
import pytest
from pytest import approx

from amagat.core.errors import InputError
from amagat.models.base import Correlation
from amagat.models.empirical.virial import Virial
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model
from fitting.gases import ATM, published
from sensitivity.methods import shapley_work, sobol_work

B_AT_1_K = [{"quantity": "B", "T": 1.0}]


class Toy(Correlation):
    name = title = "toy"
    quantities = ("B",)
    units = dict.fromkeys("xyz", "")

    def __init__(self, function):
        super().__init__()
        self.function, self.constants = function, dict.fromkeys("xyz", 0.0)

    def predict(self, quantity, conditions, phase):
        return self.function(*self.constants.values())


def sum_of_constants(matrix):
    """At 1 K, B is the sum of its constants."""
    series = Virial({"B": list(range(len(matrix)))})
    series = series.with_constants(dict.fromkeys(series.units, 0.0))
    return Model(series).with_statistics(
        covariance=Covariance(tuple(series.units), np.array(matrix, float))
    )


def assert_within(table, column, expected, low="low", high="high"):
    assert table[column].to_numpy() == approx(expected, abs=0.02)
    assert ((table[low] <= expected) & (expected <= table[high])).all()


def test_sobol_indices_of_the_ishigami_function():
    model = Model(Toy(lambda x, y, z: np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2))
    table = (
        sobol_work(model, ranges=dict.fromkeys("xyz", (-np.pi, np.pi)), properties=B_AT_1_K)
        .run()
        .frame
    )
    x, y, xz = (1 + 0.02 * np.pi**4) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    for name, parts in (("first order", [x, y, 0]), ("total", [x + xz, y, xz])):
        assert_within(table, name, np.array(parts) / (x + y + xz), f"{name} low", f"{name} high")


def test_sobol_counts_the_samples_that_have_no_state():
    model = published("carbon dioxide")
    ranges = {"A0": (model.constants["A0"] / 2, model.constants["A0"] * 2)}
    near_dew = {"quantity": "mu_JT", "T": 280, "p": 40 * ATM, "phase": "gas"}
    row = sobol_work(model, ranges=ranges, properties=[near_dew], samples=64).run().frame.iloc[0]
    assert 0 < row["no stable state"] == 64 - row["samples used"]


def test_sobol_wants_a_power_of_two():
    with pytest.raises(InputError, match="power of 2"):
        sobol_work(published("helium"), ranges={"A0": (1, 2)}, properties=B_AT_1_K, samples=1000)


@pytest.mark.parametrize("correlation", [0.0, 0.6, -0.95])
def test_shapley_effects_of_a_sum_of_two_correlated_constants(correlation):
    model = sum_of_constants([[1, 2 * correlation], [2 * correlation, 4]])
    table = shapley_work(model, properties=B_AT_1_K, samples=8192, level=0.999).run().frame
    variance = 5 + 4 * correlation
    # The mean of what the first explains when learnt first, and when learnt last
    first = ((1 + 2 * correlation) ** 2 + 1 - correlation**2) / 2 / variance
    assert_within(table, "effect", [first, 1 - first])
    assert table["standard deviation"][0] == approx(variance**0.5, rel=0.03)


def test_shapley_shares_an_interaction_equally():
    model = Model(Toy(lambda x, y, z: x + y * z)).with_statistics(
        covariance=Covariance(tuple("xyz"), np.eye(3))
    )
    table = shapley_work(model, properties=B_AT_1_K, samples=16384, level=0.999).run().frame
    assert_within(table, "effect", [0.5, 0.25, 0.25])


def test_shapley_effects_of_many_constants_come_from_random_orders():
    variances = np.arange(1.0, 9)
    table = (
        shapley_work(sum_of_constants(np.diag(variances)), properties=B_AT_1_K, level=0.999)
        .run()
        .frame
    )
    assert_within(table, "effect", variances / variances.sum())


def test_shapley_counts_the_samples_that_have_no_state():
    model = Model(Toy(lambda x, y, z: np.log(x + 2))).with_statistics(
        covariance=Covariance(("x",), np.eye(1))
    )
    row = shapley_work(model, properties=B_AT_1_K).run().frame.iloc[0]
    assert row["no stable state"] == approx(4096 * (1 - 0.97725**2), rel=0.25)
    assert row["effect"] == 1


def test_shapley_needs_a_covariance():
    with pytest.raises(InputError, match="Name a fitted model"):
        shapley_work(published("helium").with_statistics(covariance=None), properties=B_AT_1_K)
