"""Elasticities, sweeps, influence and the choice of the next measurement."""

from dataclasses import replace

import numpy as np
from pytest import approx

from amagat.analyses.display import Display
from amagat.analyses.sensitivity.targets import Target
from amagat.fitting.fit import fit_model
from amagat.fitting.result import FitSettings
from fitting.gases import ATM, ICE, NAMES, air_refit, published, straight_line
from sensitivity.methods import MU, elasticities, influences, next_measurements, swept


def test_the_air_refit_at_100_atm_and_the_ice_point():
    table = elasticities(air_refit().model, quantity="mu_JT", at={"T": ICE, "p": 100 * ATM}).frame
    found, row = table.set_index("constant")["elasticity"], table.iloc[0]
    assert list(found[list(NAMES)]) == approx([1.456, -0.215, -0.955, -0.138, 0.390], abs=5e-4)
    assert row["u(mu_JT) [K/Pa]"] * ATM == approx(0.00080, abs=5e-6)
    assert row["u if independent [K/Pa]"] * ATM == approx(0.0082, abs=5e-5)


def test_a_published_set_has_elasticities_and_marks_states_that_it_lacks():
    table = elasticities(published("nitrogen"), quantity="Z", at={"T": 300, "p": [1e6, 1e10]}).frame
    assert list(table["note"]) == ["", "no stable state"] * len(NAMES)
    assert not any(column.startswith("change") for column in table)


def test_a_sweep_with_the_others_refitted_follows_the_covariance():
    model, data, _ = straight_line()
    fit = fit_model(model, [data])
    steps = np.array([-2.0, 0.0, 1.0])
    constants = {"B0": fit.unknowns[0] + steps * fit.errors[0]}
    assert list(swept(fit, constants=constants).frame["shift B1"]) == [0, 0, 0]
    table = swept(fit, constants=constants, refit=True).frame
    correlation = fit.model.covariance.correlation[0, 1]
    assert list(table["shift B1"]) == approx(steps * correlation, abs=1e-6)
    least = np.sqrt(np.mean((data.values - fit.calculated[0]) ** 2))
    rise = 10 * ((table["rms B [m^3/mol]"] / least) ** 2 - 1)  # Δχ² over χ²/ν
    assert list(rise) == approx(steps**2, abs=1e-6)


def test_a_sweep_that_narrows_the_data_warns_of_extrapolation():
    model, data, _ = straight_line()

    def variant(changes):
        return fit_model(model, [data.take(data.temperatures <= changes["hottest"])])

    properties = [{"quantity": "B", "T": 500.0}]
    fit, settings = variant({"hottest": 600}), {"hottest": [400, 550, 600]}
    result = swept(fit, variant, settings=settings, properties=properties)
    assert list(result.frame["note"] != "") == [True, False, False]
    assert result.warnings == [
        "1 of the 3 steps: B at 500 K is extrapolated beyond the step's data."
    ]


def test_point_influence_is_what_a_refit_without_the_point_gives():
    fit = air_refit()
    data, rows = fit.problem.data[0], influences(fit).frame.head(len(NAMES))
    without = fit_model(fit.model, [data.take(data.lines != rows["line"][0])], start=fit.values)
    expected = (without.unknowns - fit.unknowns) / fit.errors
    assert list(rows.set_index("constant")["shift"][list(NAMES)]) == approx(expected, abs=0.02)


def test_cooks_distance_of_a_linear_problem():
    model, data, design = straight_line()
    fit = fit_model(model, [data])
    leverage, squares = np.diag(design @ np.linalg.pinv(design)), fit.residuals**2
    expected = squares / (2 * squares.sum() / 10) * leverage / (1 - leverage) ** 2
    for by in ("points", "isotherms"):  # each point is an isotherm
        table = influences(fit, by=by).frame.drop_duplicates("left out")
        assert table["Cook's distance"].to_numpy() == approx(np.sort(expected)[::-1], rel=1e-6)


def test_the_promised_uncertainty_is_what_the_measurements_then_give():
    model, data, _ = straight_line(stated=True)
    settings, target = FitSettings(scale_covariance=False), Target("B", {"T": 150.0})
    candidates = [{"quantity": "B", "uncertainty": 1e-6, "at": {"T": [120.0, 300.0, 900.0]}}]
    fitted = fit_model(model, [data], settings).model
    wanted = {"quantity": "B", "T": 150.0}
    table = next_measurements(fitted, property=wanted, candidates=candidates, picks=2).frame
    assert table["T [K]"][0] == 120 and table["note"][0] == "beyond the fitted data"
    picked = table.dropna(subset="pick").sort_values("pick")
    more = replace(data.take(slice(2)).at(T=picked["T [K]"].to_numpy()), name="more")
    after = fit_model(model, [data, more], settings).model.uncertainty(target)[0]
    assert picked["u after picks [m^3/mol]"].iloc[-1] == approx(after, rel=1e-8)


def test_a_candidate_without_a_state_is_listed_last():
    kind = {"quantity": "rho", "uncertainty": "0.01 %", "at": {"T": 300.0, "p": [1e10, 1e7]}}
    table = next_measurements(air_refit().model, property=MU, candidates=[kind]).frame
    assert list(table["note"]) == ["", "no stable state"] and table["pick"].count() == 1


def test_no_candidate_is_passed_over_without_a_word():
    at = {"T": 300.0, "p": [5e6, 1e7]}
    candidates = [
        {"quantity": "rho", "uncertainty": "0.01 %", "at": at},
        {"quantity": "mu_JT", "uncertainty": 1e-5, "at": at},
        {"quantity": "Z", "uncertainty": 1e-3, "at": at | {"p": 1e10}},
    ]
    model = air_refit().model
    result = next_measurements(model, Display(), property=MU, candidates=candidates, picks=2)
    assert result.summary[-1].startswith("No pick is of μ ± 10 K/MPa. The best of that kind, at")
    (lost,) = result.warnings
    assert (lost.kind, lost.values["kind"]) == ("candidates-lost", "Z ± 0.001")
    result = next_measurements(model, property=MU, candidates=candidates, picks=5)
    assert result.warnings[-1].values == {"made": 4, "picks": 5}
