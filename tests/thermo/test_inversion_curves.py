"""Inversion curves and landmarks, and their uncertainties."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.exchange.model_file import load_model
from amagat.numerics.covariance import Covariance
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import (
    Absent,
    boyle_temperature,
    inversion_curve,
    inversion_pressure,
    inversion_temperature,
)
from amagat.thermo.landmarks import landmarks
from amagat.thermo.saturation import saturation
from models.examples import ATM, EQUATIONS, R, build, example

WAALS = example("van-der-waals")
A, B = WAALS.constants.values()
# a is known to 1 % and b exactly. Every temperature and pressure is proportional to a.
UNCERTAIN = WAALS.with_statistics(covariance=Covariance(("a", "b"), np.diag([(0.01 * A) ** 2, 0])))


def reduced_curve(model):
    point, curve = critical_point(model), inversion_curve(model)
    return *curve.reduced(point.temperature, point.pressure), curve


def test_van_der_waals_follows_corners_equation_3():
    theta, pi, curve = reduced_curve(WAALS)
    assert_allclose(pi, 24 * np.sqrt(3 * theta) - 12 * theta - 27, atol=1e-8, rtol=0)
    assert_allclose((12 * theta + pi - 81) ** 2 + 216 * (4 * theta + pi - 27), 0, atol=1e-8)
    assert (theta[0], pi[0]) == pytest.approx((27 / 4, 0))
    assert (theta[curve.nose], pi[curve.nose]) == pytest.approx((3, 9), rel=1e-6)


@pytest.mark.parametrize("s", [1, 1.27, 1.5, 2])
def test_dieterici_follows_corners_equation_4(s):
    theta, pi, _ = reduced_curve(example("dieterici").with_constants({"s": s}))
    expected = (4 * (s + 1) - theta**s) * np.exp((2 * s + 3) / (s + 1) - 4 * theta**-s)
    assert_allclose(pi * theta ** (s - 1), expected, atol=1e-8, rtol=0)


@pytest.mark.parametrize("name", EQUATIONS)
def test_mu_vanishes_along_every_curve(name):
    model = example(name)
    curve = inversion_curve(model, points=20)
    states = model.state(curve.temperature, rho=curve.density)
    assert_allclose(states.joule_thomson_cp, 0, atol=1e-14)
    assert_allclose(inversion_pressure(model, curve.temperature[-8]), curve.pressure[-8])
    if model.has_liquid and not model.equation.density_floor:
        assert curve.end == "saturation"
        boiling = saturation(model, curve.temperature[-1])
        assert curve.pressure[-1] == pytest.approx(boiling.pressure, rel=1e-6)


def test_bridgemans_air():
    air = load_model("beattie-bridgeman:air")
    assert boyle_temperature(air) == pytest.approx(346.8, abs=0.05)
    assert inversion_temperature(air) == pytest.approx(670.7, abs=0.05)
    pressures = inversion_pressure(air, [473.13, 553.13, 700]) / ATM
    assert_allclose(pressures, [292.0, 164.6, np.nan], atol=0.05)
    curve = inversion_curve(air)
    assert curve.nose is None
    assert curve.end == "the model's density limit"
    assert curve.pressure_uncertainty is None


def test_hard_spheres_have_none_of_them():
    model = build("virial", {"B0": 3e-5}, terms={"B": [0]})
    answers = [inversion_curve(model), inversion_pressure(model, 300), *landmarks(model).values()]
    assert all(isinstance(answer, Absent) and answer.reason for answer in answers)


def test_landmarks_and_their_uncertainties():
    expected = {
        "boyle_temperature": (A / (R * B), 0.01),
        "inversion_temperature": (2 * A / (R * B), 0.01),
        "critical_temperature": (8 * A / (27 * R * B), 0.01),
        "critical_pressure": (A / (27 * B**2), 0.01),
        "critical_density": (1 / (3 * B), 0),
        "critical_compression_factor": (3 / 8, 0),
    }
    for name, found in landmarks(UNCERTAIN).items():
        assert (found.value, found.uncertainty / found.value) == pytest.approx(expected[name])
    assert landmarks(WAALS)["boyle_temperature"].uncertainty is None


def test_uncertainty_of_the_curve():
    theta, pi, curve = reduced_curve(UNCERTAIN)
    point = critical_point(WAALS)
    slope = 12 * np.sqrt(3 / theta) - 12
    in_pressure = 0.01 * np.abs(pi - theta * slope)
    assert_allclose(curve.pressure_uncertainty, in_pressure * point.pressure, rtol=1e-8)
    away = np.arange(len(theta)) != curve.nose
    in_temperature = in_pressure[away] / np.abs(slope[away]) * point.temperature
    assert_allclose(curve.temperature_uncertainty[away], in_temperature, rtol=1e-8)
    assert np.isnan(curve.temperature_uncertainty[curve.nose])
    direct = UNCERTAIN.uncertainty(lambda model: inversion_pressure(model, curve.temperature[1:-1]))
    assert_allclose(direct, curve.pressure_uncertainty[1:-1], rtol=1e-8)
