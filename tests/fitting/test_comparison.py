"""Which equation."""

from dataclasses import replace

import numpy as np
from pytest import approx

from amagat.fitting.diagnostics.comparison import compare_fits, leave_one_out
from amagat.fitting.fit import fit_model
from amagat.models.empirical.virial import Virial
from fitting.gases import air_mu, air_pv, air_refit, blank, measured, published, straight_line


def test_criteria_are_given_only_where_the_data_and_weights_are_the_same():
    air, start = air_refit().model, air_refit().values
    series = replace(air, formula=Virial({"B": [0, 1, 2], "C": [0, 1, 2]}))
    fits = {
        "joint": fit_model(air, [air_pv(), air_mu()], start=start),
        "refit": air_refit(),
        "virial": fit_model(series, [air_pv()]),
        "relative": fit_model(air, [replace(air_pv(), residual="relative")], start=start),
    }
    table = compare_fits(fits).set_index("model")
    assert list(table) == ["constants", "rms pv [amagat]", "rms mu [K/Pa]", "AICc", "BIC"]
    assert list(table["AICc"].notna()) == [False, True, True, False]
    change = table.loc["virial"] - table.loc["refit"]
    fall = 80 * np.log(
        table.loc["virial", "rms pv [amagat]"] / table.loc["refit", "rms pv [amagat]"]
    )
    assert change["BIC"] == approx(fall + np.log(40))
    assert change["AICc"] == approx(fall + 2 + 2 * 7 * 8 / 32 - 2 * 6 * 7 / 33)
    assert compare_fits({name: fits[name] for name in ("joint", "refit")})["BIC"].isna().all()


def test_left_out_errors_of_a_linear_problem_follow_from_the_leverages():
    model, data, design = straight_line()
    table = leave_one_out(fit_model(model, [data]))
    leverage = np.diag(design @ np.linalg.pinv(design))
    assert (table["rms fitted"] / table["rms left out"]).to_numpy() == approx(1 - leverage)


def test_a_refit_that_fails_is_counted():
    data = measured("nitrogen", noise=1e-5, shape=(2, 8))
    model = replace(published("nitrogen"), formula=Virial({"B": [0, 1], "C": [0]}))
    table = leave_one_out(fit_model(model, [data]))
    assert list(table["failed"]) == [8, 8] and table["rms left out"].isna().all()
    assert table["note"].str.contains("cannot separate").all()


def test_many_isotherms_are_left_out_in_bands():
    data = measured("nitrogen", noise=1e-4, shape=(400, 20))
    table = leave_one_out(fit_model(blank(published("nitrogen")), [data]))
    assert len(table) == 10 and table["points"].sum() == 5000
    assert (table["rms left out"] / table["rms fitted"]).between(0.99, 1.05).all()
