"""Bridgeman's Table I, against an independent calculation in the paper's units."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from amagat.fitting.fit import fit_model
from amagat.fitting.isotherms import fit_isotherms
from amagat.fitting.result import FitSettings
from amagat.fitting.selection.virial_series import fit_virial
from amagat.models.empirical.virial import Virial
from fitting.gases import TO_SI, air_mu, air_pv, air_refit, blank_air


def rms(fit, name="pv"):
    return fit.to_dict()["fit"]["data"][name]["absolute"]["rms"]


def test_the_refit_has_the_known_constants_errors_and_correlations():
    fit = air_refit()
    assert fit.unknowns / TO_SI == approx([1.0906, 0.01828, 0.04118, -0.01936, 1.156e5], rel=3e-4)
    assert fit.errors / TO_SI == approx([0.0114, 0.00252, 0.00027, 0.00239, 0.064e5], rel=0.01)
    correlation = fit.model.covariance.correlation
    assert (correlation[1, 3], correlation[0, 2]) == approx((0.97, 0.93), abs=0.005)
    assert rms(fit) == approx(2.16e-4, abs=5e-7)


def test_relative_residuals_give_other_constants():
    fit = fit_model(blank_air(), [replace(air_pv(), residual="relative")])
    assert fit.unknowns[0] / TO_SI[0] == approx(1.103, abs=5e-4)


def test_a_stated_virial_series():
    model = replace(blank_air(), formula=Virial({"B": [0, 1, 2], "C": [0, 1]}))
    assert rms(fit_model(model, [air_pv()])) == approx(1.75e-4, abs=5e-7)


def test_the_chosen_virial_series_is_short_and_extrapolates():
    fit = fit_virial(blank_air(), [air_pv()])
    assert fit.model.formula.powers in [{"B": [0, 1, 2], "C": C} for C in ([0, 1], [0, 1, 2])]
    # Z of today's reference equation for air, colder and at twice the table's pressure
    Z = fit.model.state([250, 600], [1e7, 2e7]).compression_factor
    assert approx([0.9412, 1.0850], abs=2e-3) == Z


def test_isotherm_by_isotherm():
    table = fit_isotherms(air_refit().model, air_pv(), coefficients=2)
    assert list(table["points"]) == [8] * 5
    assert table["B"].iloc[[0, -1]].to_numpy() * 1e6 == approx([-13.2, 11.8], abs=0.1)


def test_a_joint_fit_trades_pv_for_mu_by_the_weight():
    light, heavy = (
        fit_model(blank_air(), [air_pv(), replace(air_mu(), weight=w)]) for w in (0.01, 1)
    )
    assert rms(air_refit()) < rms(light) < rms(heavy)
    assert rms(heavy, "mu") < rms(light, "mu")


def test_the_trend_on_the_50_degree_isotherm_is_named():
    (warning,) = air_refit().warnings
    assert " 50 °C" in warning and "150 °C" not in warning


@pytest.mark.parametrize("loss", ["cauchy", "huber"])
def test_a_robust_loss_survives_the_two_slips(loss):
    fit = fit_model(blank_air(), [air_pv(errata=False)], FitSettings(loss=loss))
    assert np.abs(fit.calculated[0] - air_pv().values).mean() < 3e-4
