"""The sensitivity studies of Bridgeman's air, as the workflow writes them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from amagat.analyses.registry import analysis_classes
from amagat.analyses.storage import read_result
from fitting.gases import NAMES, TO_SI, air_refit

MU = "mu_JT at 0 °C and 100 atm"


@pytest.fixture
def result(built):
    return lambda name: read_result(built("bridgeman-1929") / "sensitivity" / name)


def test_every_kind_has_findings_and_a_figure_in_the_report(built, result):
    folder = built("bridgeman-1929")
    names = [path.stem for path in (folder / "sensitivity").glob("*.csv")]
    assert {name.partition("-of-")[0] for name in names} == set(analysis_classes("sensitivity"))
    for name in names:
        assert result(name).summary
        assert list(folder.glob(f"figures/sensitivity-{name}*.svg"))


def test_elasticities_and_the_worth_of_the_covariance(result):
    found = result("elasticity")
    rows = found.frame.query("`T [degC]` == 0 and `p [atm]` == 100").set_index("constant")
    expected = {"A0": 1.456, "a": -0.215, "B0": -0.955, "b": -0.138, "c": 0.390}
    assert rows["elasticity"].to_dict() == approx(expected, abs=5e-4)
    assert rows["u(mu_JT) [K/atm]"].iloc[0] == approx(0.00080, abs=5e-6)
    assert np.linalg.norm(rows["change [K/atm]"]) == approx(0.0082, abs=5e-5)
    assert "0.0008 K/atm" in found.summary[1] and "0.0082 K/atm" in found.summary[1]
    assert found.figures[0].layers[0].z == "change"


def test_profile_limits_are_in_the_papers_units(result):
    table, fit = result("profile").frame, air_refit()
    reach = stats.t.ppf(0.975, 35) * fit.errors / TO_SI
    assert list(table["quantity"]) == list(NAMES)
    assert (table["high"] - fit.unknowns / TO_SI).to_numpy() == approx(reach, rel=0.02)
    assert (fit.unknowns / TO_SI - table["low"]).to_numpy() == approx(reach, rel=0.02)
    assert "trends" in result("profile").warnings[0]


def test_the_bootstrap_accounts_for_every_draw(result):
    found = result("bootstrap")
    row = found.frame.set_index("quantity").loc[MU]
    assert row["draws used"] + row["too few isotherms"] + row["failed refits"] == 250
    assert row["standard error"] == approx(0.00080, abs=5e-6) and row["unit"] == "K/atm"
    assert found.warnings[0].startswith(f"{row['too few isotherms']} of the 250 draws held too few")
    assert "only 5 isotherms" in found.warnings[1]


def test_sobol_indices_over_narrow_ranges_are_squared_elasticities(result):
    """The published constants are near the refit's, and so are their elasticities."""
    squares = np.array([1.456, -0.215, -0.955, -0.138, 0.390]) ** 2
    table = result("sobol").frame
    assert table["total"].to_numpy() == approx(squares / squares.sum(), abs=0.01)


def test_shapley_effects_share_out_the_fits_variance(result):
    table = result("shapley").frame
    assert table["effect"].sum() == approx(1)
    assert table["standard deviation"].iloc[0] == approx(0.00080, rel=0.05)


def test_a_swept_constant_is_best_at_its_fitted_value(result):
    table = result("sweep-of-c").frame
    best = table.loc[table["rms pv [amagat]"].idxmin()]
    assert best["c [L*K^3/mol]"] == approx(air_refit().values["c"] / TO_SI[4], rel=1e-6)
    assert table["c [L*K^3/mol]"].iloc[0] == approx(best["c [L*K^3/mol]"] / 2)


def test_the_ice_point_sweep_passes_through_the_studys_own_fit(result):
    table = result("sweep-of-ice-point").frame
    own = np.interp(273.13, table["conventions.ice_point [K]"], table["B0 [L/mol]"])
    assert own == approx(air_refit().values["B0"] / TO_SI[2], rel=1e-5)
    assert np.ptp(table["shift B0"]) > 1


def test_the_most_influential_point_is_on_the_isotherm_with_a_trend(result):
    assert result("influence").frame["T [degC]"].iloc[0] == 50


def test_measuring_the_property_itself_gives_the_weighted_mean(built):
    table = pd.read_csv(built("bridgeman-1929") / "sensitivity/next-measurement.csv")
    direct = table[table["measurement"].str.startswith("mu_JT")]
    row = direct.query("`T [degC]` == 0 and `p [atm]` == 100").iloc[0]
    assert row["u after [K/atm]"] ** -2 == approx(row["u now [K/atm]"] ** -2 + 0.006**-2)
