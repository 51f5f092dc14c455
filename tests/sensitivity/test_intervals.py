"""Intervals from the covariance, the profile and the bootstrap."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from amagat.analyses.sensitivity.bootstrap import Bootstrap, BootstrapSteps
from amagat.analyses.sensitivity.confidence import linear_intervals
from amagat.analyses.sensitivity.targets import Target, values_of
from amagat.core.errors import InputError
from amagat.fitting.fit import fit_model, refit
from amagat.fitting.result import Constraint, FitSettings
from amagat.fitting.solving.batch import refit_together
from fitting.gases import (
    ATM,
    air_refit,
    blank,
    constants_of,
    measured,
    published,
    straight_line,
)
from sensitivity.methods import IN_SI, MU, bootstrap_work, profiled


def test_intervals_cover_the_truth_95_times_in_100():
    truth, mu = published("nitrogen"), Target("mu_JT", {"T": 273.13, "p": 100 * ATM})
    expected, hits = [*constants_of(truth), *values_of([mu], truth)], []
    for seed in range(300):
        data = measured("nitrogen", noise=2e-4, seed=seed, shape=(5, 8))
        table = linear_intervals(fit_model(truth, [data], start=truth.constants), [mu])
        hits.append((table["linear low"] < expected) & (expected < table["linear high"]))
    assert np.mean(hits, axis=0) == approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 300))


@pytest.mark.parametrize(
    "settings, factor",
    [
        (FitSettings(), stats.t.ppf(0.975, 10)),
        (FitSettings(scale_covariance=False), stats.norm.ppf(0.975)),
        (FitSettings({"B0": Constraint(4e-5, fixed=True)}), stats.t.ppf(0.975, 11)),
    ],
)
def test_the_profile_of_a_linear_problem_is_the_textbook_interval(settings, factor):
    model, data, _ = straight_line(stated=True)
    fit = fit_model(model, [data], settings)
    table = profiled(fit).frame
    for column, sign in (("low", -1), ("high", 1), ("linear low", -1), ("linear high", 1)):
        reach = (table[column] - fit.unknowns) / fit.errors
        assert reach.to_numpy() == approx(sign * factor, rel=1e-3)


def test_a_refit_at_a_profile_limit_has_the_critical_chi_square():
    fit = fit_model(blank(published("nitrogen")), [measured("nitrogen", noise=3e-3)])
    row = profiled(fit).frame.set_index("quantity").loc["b"]
    assert abs(row["low"] - row["linear low"]) > 0.1 * row["standard error"]
    for limit in row[["low", "high"]]:
        settings = FitSettings({"b": Constraint(limit, fixed=True)})
        held = fit_model(fit.model, fit.problem.data, settings, fit.values)
        rise = (held.chi_square / fit.chi_square - 1) * 43
        assert rise == approx(stats.f.ppf(0.95, 1, 43), rel=2e-3)


def test_a_profile_that_meets_a_bound_stays_open():
    model, data, _ = straight_line()
    free = fit_model(model, [data])
    bound = Constraint(maximum=free.unknowns[0] + free.errors[0])
    row = profiled(fit_model(model, [data], FitSettings({"B0": bound}))).frame.iloc[0]
    assert np.isnan(row["high"]) and row["note"] == "open above" and row["low"] < row["value"]


def test_a_robust_fit_has_no_profile():
    model, data, _ = straight_line()
    with pytest.raises(InputError, match="use a bootstrap"):
        profiled(fit_model(model, [data], FitSettings(loss="huber")))


def test_the_bootstrap_of_a_linear_problem_gives_the_sandwich_errors():
    model, data, design = straight_line(points=150)
    fit = fit_model(model, [data])
    influence = np.linalg.pinv(design) * (data.values - fit.calculated[0])
    table = bootstrap_work(fit, draws=500).run().frame
    assert table["bootstrap error"].to_numpy() == approx(np.linalg.norm(influence, axis=1), rel=0.1)


def two_sets():
    density, cp = (measured("nitrogen", name, 2e-4, shape=(5, 6)) for name in ("rho", "cp"))
    errors = {"rho": 2e-4 * density.values, "T": np.full(len(density), 0.02)}
    return [replace(density, uncertainties=errors), replace(cp, systematic=("scale", "offset"))]


@pytest.mark.parametrize("loss", ["linear", "huber"])
def test_draws_solved_together_are_those_that_the_solver_gives_one_by_one(loss):
    fit = fit_model(published("nitrogen"), two_sets(), FitSettings(loss=loss))
    counts = np.random.default_rng(0).poisson(1.0, (6, 60))
    alone = [refit(fit, fit.problem.take(np.repeat(range(60), times))).unknowns for times in counts]
    gaps = np.abs((refit_together(fit, counts) - alone) / fit.errors).max(axis=1)
    settled = np.isfinite(gaps)  # under a robust loss, one converges too slowly
    assert settled.sum() >= (6 if loss == "linear" else 5) and (gaps[settled] < 1e-6).all()


def test_draws_that_meet_a_bound_are_left_to_the_solver():
    model, data, _ = straight_line()
    free = fit_model(model, [data])
    highest = free.unknowns[0] + 0.1 * free.errors[0]
    fit = fit_model(model, [data], FitSettings({"B0": Constraint(maximum=highest)}))
    row = bootstrap_work(fit, draws=12).run().frame.iloc[0]
    assert row["draws used"] == 12 and row["high"] == approx(highest, rel=1e-6)


def test_draws_with_too_few_isotherms_are_counted():
    result = bootstrap_work(air_refit(), properties=[MU], draws=200, by="isotherms").run()
    row, warnings = result.frame.iloc[0], {warning.kind: warning for warning in result.warnings}
    chance = (5 + 10 * 30) / 5**5  # that five draws hold at most two of five isotherms
    assert row["too few isotherms"] == approx(200 * chance, abs=3 * np.sqrt(200 * chance))
    assert row["too few isotherms"] + row["failed refits"] + row["draws used"] == 200
    assert "only 5 isotherms" in warnings["few-isotherms"]


def test_draws_without_a_stable_state_are_counted():
    crushed = Target("rho", {"T": 300, "p": 1e10})
    options = Bootstrap(kind="bootstrap", model="it", draws=5)
    table = BootstrapSteps(air_refit(), [crushed], options, IN_SI).run().frame
    assert list(table["no stable state"]) == [0, 0, 0, 0, 0, 5]


def test_shards_do_not_matter_and_the_seed_does(capsys):
    bootstrap = bootstrap_work(air_refit(), properties=[MU], draws=220, by="isotherms")
    stored = [json.dumps(bootstrap.shard(index, 3)) for index in range(3)]
    whole, steps = bootstrap.run().frame, [step for text in stored for step in json.loads(text)]
    assert whole.equals(bootstrap.run(steps).frame)
    assert not whole.equals(
        replace(bootstrap, options=replace(bootstrap.options, seed=1)).run().frame
    )
    assert capsys.readouterr().err == ""  # no progress bar without a terminal
