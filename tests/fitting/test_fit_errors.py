"""Standard errors against closed forms and certified values, and what the weights mean."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.diagnostics.trends import trend_warning
from amagat.fitting.fit import fit_model
from amagat.fitting.record import deviations
from amagat.fitting.result import Constraint, FitSettings
from amagat.models.base import Correlation
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from fitting.gases import air_mu, air_pv, air_refit, blank, measured, published, straight_line


class Saturating(Correlation):
    name = title = "saturating"
    units = {"b1": "", "b2": ""}

    def predict(self, quantity, conditions, phase):
        return self["b1"] * (1 - np.exp(-self["b2"] * conditions["T"]))

    quantities = ("B",)


@pytest.mark.parametrize("start", [(500, 1e-4), (250, 5e-4)])
def test_certified_values_of_misra1a(start):
    """NIST's Statistical Reference Datasets, nonlinear regression, from both official starts."""
    x = [77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8]
    x += [378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760.0]
    y = [10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02]
    y += [44.82, 50.76, 55.05, 61.01, 66.40, 75.47, 81.78]
    data = Measurements("misra", observable("B"), {"T": np.array(x)}, np.array(y))
    settings = FitSettings({"b1": Constraint(start[0]), "b2": Constraint(start[1])})
    fit = fit_model(Model(Saturating()), [data], settings)
    assert fit.unknowns == approx([2.3894212918e2, 5.5015643181e-4], rel=1e-7)
    assert fit.errors == approx([2.7070075241, 7.2668688436e-6], rel=1e-7)


@pytest.mark.parametrize("scaled", [True, False])
def test_the_covariance_of_a_linear_problem(scaled):
    model, data, design = straight_line(stated=True)
    fit = fit_model(model, [data], FitSettings(scale_covariance=scaled))
    solution, (squares,), *_ = np.linalg.lstsq(design, data.values)
    variance = squares / (len(data) - 2) if scaled else 1e-12
    assert fit.unknowns == approx(solution, rel=1e-8)
    assert fit.covariance == approx(variance * np.linalg.inv(design.T @ design), rel=1e-8, abs=0)
    assert fit.model.covariance.scaled is scaled


def test_errors_in_temperature_count_by_effective_variance():
    model, data, _ = straight_line(stated=True)
    data = replace(data, uncertainties={**data.uncertainties, "T": np.full(len(data), 5.0)})
    fit = fit_model(model, [data])
    slope = fit.values["B1"] / data.temperatures**2
    assert fit.problem.sigma == approx(np.hypot(1e-6, 5 * slope), rel=1e-5, abs=0)
    assert "effective variance" in fit.to_dict()["fit"]["notes"][0]


@pytest.mark.parametrize("loss", ["cauchy", "huber", "soft_l1"])
def test_robust_errors_on_normal_noise_show_95_per_cent_efficiency(loss):
    model, data, _ = straight_line(points=5000)
    robust, plain = (fit_model(model, [data], FitSettings(loss=name)) for name in (loss, "linear"))
    assert (plain.errors / robust.errors) ** 2 == approx(0.95, abs=0.025)


def test_the_jacobian_is_exact_through_the_density_solve():
    data = [replace(air_pv(), systematic=("scale",)), replace(air_mu(), systematic=("offset",))]
    fit = fit_model(air_refit().model, data, start=air_refit().values)
    for step, column, error in zip(np.diag(fit.errors), fit.jacobian.T, fit.errors, strict=True):
        up, down = (fit.problem.evaluate(fit.unknowns + h * step).residuals for h in (1e-3, -1e-3))
        assert (up - down) / 2e-3 == approx(column * error, rel=1e-6, abs=1e-7)


def test_deviations_by_hand():
    data = Measurements("d", observable("Z"), {}, np.array([1.0, 2.0, 4.0, np.nan]))
    found = deviations(data, np.array([1.1, 1.7, np.nan, 1.0]))
    assert found.points == 2
    assert vars(found.absolute) == approx(
        {
            "bias": 0.1,
            "mean_absolute": 0.2,
            "rms": 0.05**0.5,
            "maximum": 0.3,
            "median_absolute": 0.2,
        }
    )
    assert found.percent.bias == approx(2.5)


def test_uncertainties_that_are_too_small_get_a_warning():
    data = measured("nitrogen", noise=1e-3)
    data = replace(data, uncertainties={"rho": 1e-4 * data.values})
    assert "times the stated" in fit_model(blank(published("nitrogen")), [data]).warnings[-1]


@pytest.mark.parametrize("shape", [(5, 8), (20, 5), (2, 200)])
def test_white_noise_seldom_passes_for_a_trend(shape):
    data, random = measured("nitrogen", shape=shape), np.random.default_rng(1)
    alarms = [trend_warning(data, random.normal(size=len(data))) for _ in range(500)]
    assert sum(map(bool, alarms)) <= 10


def test_a_trend_with_temperature_in_virial_coefficients():
    model, data, _ = straight_line(points=30)
    bent = replace(data, values=data.values + 1e-5 * np.sin(data.temperatures / 50))
    assert "trends with temperature" in fit_model(model, [bent]).warnings[-1]
