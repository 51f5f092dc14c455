"""Bridgeman 1929, on the workflow's own output."""

import json

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.analyses.papers.agreement import Tally
from amagat.api.study import load_study
from amagat.fitting.isotherms import fit_isotherms
from amagat.pipeline.stored import StoredWorkspace

ATM = 101325
# The paper's units (atm, L, mol, K) in SI
UNITS = {"A0": ATM * 1e-6, "a": 1e-3, "B0": 1e-3, "b": 1e-3, "c": 1e-3}


@pytest.fixture(scope="module")
def folder(built):
    return built("bridgeman-1929")


def table(folder, name):
    return pd.read_csv(folder / f"{name}.csv")


def fit(folder, name):
    return json.loads((folder / "fits" / f"{name}.json").read_text())


def rms(values):
    return np.sqrt(np.mean(values**2))


def test_table_1_gives_the_printed_deviations(folder):
    cells = table(folder, "tables/table-1")
    assert list(cells)[:7] == [
        *("T [degC]", "p [m_Hg]", "obs", "calc", "o-c", "printed calc", "printed o-c")
    ]
    assert len(cells) == 40
    assert ((cells["o-c"] - cells["printed o-c"]).abs() <= 1e-4).all()
    assert cells["o-c"].abs().mean() == pytest.approx(1.91e-4, abs=1e-6)
    assert sorted(cells.dropna(subset="repair")["obs"]) == [0.9817, 1.1894]


@pytest.mark.parametrize(
    ("name", "count", "tolerance"),
    [("2", 59, 1e-3), ("3a", 12, 1e-3), ("3b", 3, 1e-3), ("4", 51, 1e-3), ("5", 25, 5e-4)],
)
def test_calculated_columns_match_the_printed_ones(folder, name, count, tolerance):
    cells = table(folder, f"tables/table-{name}")
    assert len(cells) == count
    assert ((cells["calc"] - cells["printed calc"]).abs() <= tolerance).all()
    assert (cells["reproduced"] == "yes").all()


def test_the_190_cells_are_161_values_of_which_one_proves_nothing(folder):
    tally = Tally.of(map(pd.read_csv, folder.glob("tables/*.csv")))
    assert (tally.cells, tally.distinct, tally.repaired, tally.circular) == (190, 161, 1, 1)
    assert (tally.reproduced, tally.to_last_place) == (159, 155)


def test_table_5_is_nearer_to_60_than_to_59_degrees(folder):
    cells = table(folder, "tables/table-5").drop_duplicates("printed calc")
    assert (cells["calc"] - cells["printed calc"]).between(0.8e-4, 3.6e-4).all()
    model = amagat.load(folder / "fits/published.json")
    cp = model.state(333.13, cells["p [kgf/cm^2]"] * 98066.5).cp / (4.184555 * 28.96)
    assert (cp - cells["printed calc"]).abs().max() < 1.7e-4


def test_refit_has_the_independently_computed_constants(folder):
    expected = {
        "A0": (1.0906, 0.0114, 1e-4),
        "a": (0.01828, 0.00252, 1e-5),
        "B0": (0.04118, 0.00027, 1e-5),
        "b": (-0.01936, 0.00239, 1e-5),
        "c": (1.156e5, 0.064e5, 1e2),
    }
    found = fit(folder, "refit")["parameters"]
    for name, (value, error, last_place) in expected.items():
        assert found[name]["value"] / UNITS[name] == pytest.approx(value, abs=last_place)
        assert found[name]["stderr"] / UNITS[name] == pytest.approx(error, abs=last_place)


def test_fits_improve_on_the_published_constants(folder):
    assert rms(table(folder, "tables/table-1")["o-c"]) == pytest.approx(2.44e-4, abs=1e-6)
    assert rms(table(folder, "residuals/refit")["o-c"]) == pytest.approx(2.16e-4, abs=1e-6)
    assert rms(table(folder, "residuals/virial")["o-c"]) == pytest.approx(1.75e-4, abs=1e-6)


def test_air_mixed_from_its_gases_stands_beside_his_own_constants(folder):
    pv, cp = table(folder, "tables/table-1"), table(folder, "tables/table-4")
    own, mixed = (np.mean(abs(pv["obs"] - pv[name])) for name in ("calc", "calc mixed"))
    assert 8 * own < mixed < 10 * own
    assert np.mean(abs(cp["obs"] - cp["calc mixed"])) < np.mean(abs(cp["o-c"]))


def test_joint_fit_trades_pv_for_mu(folder):
    joint = fit(folder, "joint")["fit"]["data"]
    mu = table(folder, "tables/table-2")
    assert joint["mu"]["absolute"]["rms"] * ATM < rms(mu["obs"] - mu["calc refit"])
    assert 2.16e-4 < joint["pv"]["absolute"]["rms"] < 3e-4


def test_isotherms_give_the_second_virial_coefficient(folder):
    rows = table(folder, "derived/virial-coefficients").query("basis == 'isotherm'")
    B, u = (rows.set_index("T [degC]")[f"{name} [cm^3/mol]"] for name in ("B", "u(B)"))
    assert (u > 0).all()
    reference = 1e6 * PropsSI("Bvirial", "T", B.index.to_numpy() + 273.15, "Dmolar", 1, "Air")
    assert B.to_numpy() == pytest.approx(reference, abs=1)
    root = folder.parents[2]
    workspace = StoredWorkspace(
        load_study(root / "config/studies/bridgeman-1929.yaml", root), folder
    )
    of_two = fit_isotherms(workspace.model("refit"), workspace.data_set("pv").measurements, 2)
    assert list(1e6 * of_two["B"].iloc[[0, -1]]) == pytest.approx([-13.2, 11.8], abs=0.1)


def test_landmarks_and_inversion_curve_of_the_published_constants(folder):
    points = table(folder, "derived/landmarks").query("model == 'published'").set_index("point")
    assert points["value"].iloc[:2].tolist() == pytest.approx([346.8, 670.7], abs=0.05)
    assert points.loc["critical temperature", "note"].startswith("none: ")
    curve = table(folder, "derived/inversion-curve").query("curve == 'published'")[::-1]
    pressures = np.interp([200, 280], curve["T [degC]"], curve["p [atm]"])
    assert pressures == pytest.approx([292.0, 164.6], abs=0.1)


def test_todays_equation_takes_each_side_in_turn(folder):
    ice = table(folder, "tables/table-2").set_index(["T [degC]", "p [atm]"]).loc[0, "reference"]
    assert (ice[1], ice[220]) == pytest.approx((0.276, 0.083), abs=1e-3)


def test_stored_models_evaluate_with_their_uncertainty(folder):
    published = amagat.load(folder / "fits/published.json")
    assert published.state(T=273.13, p=ATM).joule_thomson * ATM == pytest.approx(0.27413, abs=1e-5)
    grid = table(folder, "derived/properties").set_index(["T [degC]", "p [atm]"])
    assert grid.loc[(0, 100), "u(mu_JT) [K/atm]"] == pytest.approx(0.00080, abs=1e-5)


def test_no_slip_is_left_after_the_errata(folder):
    assert json.loads((folder / "data/pv.slips.json").read_text()) == []
