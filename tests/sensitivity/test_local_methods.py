"""Elasticities, sweeps, influence and the choice of the next measurement."""

from dataclasses import replace

import numpy as np
from pytest import approx

from amagat.fitting.fit import fit_model
from amagat.fitting.result import FitSettings
from amagat.sensitivity.design import Candidates, next_measurements
from amagat.sensitivity.influence import isotherm_influence, point_influence
from amagat.sensitivity.local import elasticities
from amagat.sensitivity.sweeps import with_constants_set
from amagat.sensitivity.targets import Target
from fitting.gases import ATM, ICE, NAMES, air_refit, published, straight_line

MU = Target("mu_JT", {"T": ICE, "p": 100 * ATM})


def test_the_air_refit_at_100_atm_and_the_ice_point():
    row = elasticities(air_refit().model, MU).iloc[0]
    found = [row[f"elasticity {name}"] for name in NAMES]
    assert found == approx([1.456, -0.215, -0.955, -0.138, 0.390], abs=5e-4)
    assert row["u(mu_JT) [K/Pa]"] * ATM == approx(0.00080, abs=5e-6)
    assert row["u if independent [K/Pa]"] * ATM == approx(0.0082, abs=5e-5)


def test_a_published_set_has_elasticities_and_marks_states_that_it_lacks():
    table = elasticities(published("nitrogen"), Target("Z", {"T": 300, "p": [1e6, 1e10]}))
    assert list(table["note"]) == ["", "no stable state"]
    assert not any(column.startswith("change") for column in table)


def test_a_sweep_with_the_others_refitted_follows_the_covariance():
    model, data, _ = straight_line()
    fit = fit_model(model, [data])
    steps = np.array([-2.0, 0.0, 1.0])
    for step in steps:
        chosen = {"B0": fit.unknowns[0] + step * fit.errors[0]}
        assert with_constants_set(fit, chosen)[0].constants["B1"] == fit.unknowns[1]
        refitted, rms = with_constants_set(fit, chosen, refit=True)
        moved = (refitted.constants["B1"] - fit.unknowns[1]) / fit.errors[1]
        assert moved == approx(step * fit.model.covariance.correlation[0, 1], abs=1e-6)
        least = np.sqrt(np.mean((data.values - fit.calculated[0]) ** 2))
        assert 10 * ((rms["B"] / least) ** 2 - 1) == approx(step**2, abs=1e-6)  # Δχ² over χ²/ν


def test_point_influence_is_what_a_refit_without_the_point_gives():
    fit = air_refit()
    data, row = fit.problem.data[0], point_influence(fit).iloc[0]
    without = fit_model(fit.model, [data.take(data.lines != row["line"])], start=fit.values)
    expected = (without.unknowns - fit.unknowns) / fit.errors
    assert [row[f"shift {name}"] for name in NAMES] == approx(expected, abs=0.02)


def test_cooks_distance_of_a_linear_problem():
    model, data, design = straight_line()
    fit = fit_model(model, [data])
    leverage, squares = np.diag(design @ np.linalg.pinv(design)), fit.residuals**2
    expected = squares / (2 * squares.sum() / 10) * leverage / (1 - leverage) ** 2
    for table in point_influence(fit), isotherm_influence(fit):  # each point is an isotherm
        assert table["Cook's distance"].to_numpy() == approx(np.sort(expected)[::-1], rel=1e-6)


def test_the_promised_uncertainty_is_what_the_measurements_then_give():
    model, data, _ = straight_line(stated=True)
    settings, target = FitSettings(scale_covariance=False), Target("B", {"T": 150.0})
    candidates = Candidates(Target("B", {"T": [120.0, 300.0, 900.0]}), 1e-6)
    fitted = fit_model(model, [data], settings).model
    table = next_measurements(fitted, target, [candidates], picks=2)
    assert table["T [K]"][0] == 120 and table["note"][0] == "beyond the fitted data"
    picked = table.dropna(subset="pick").sort_values("pick")
    more = replace(data.take(slice(2)).at(T=picked["T [K]"].to_numpy()), name="more")
    after = fit_model(model, [data, more], settings).model.uncertainty(target)[0]
    assert picked["u after picks [m^3/mol]"].iloc[-1] == approx(after, rel=1e-8)


def test_a_candidate_without_a_state_is_listed_last():
    field = Target("rho", {"T": 300.0, "p": [1e10, 1e7]})
    table = next_measurements(air_refit().model, MU, [Candidates(field, 1e-4, relative=True)])
    assert list(table["note"]) == ["", "no stable state"] and table["pick"].count() == 1
