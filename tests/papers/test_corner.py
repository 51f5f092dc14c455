"""Corner 1939, on the workflow's own output."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import cumulative_trapezoid

ATM = 101325


@pytest.fixture(scope="module")
def folder(built):
    return built("corner-1939")


@pytest.fixture(scope="module")
def curves(folder):
    return dict(list(pd.read_csv(folder / "derived/inversion-curve.csv").groupby("curve")))


def upper_branch(curve):
    return curve.iloc[: curve["p/pc"].argmax()]


def test_van_der_waals_follows_equation_3(curves):
    theta, pi = curves["van-der-waals"]["T/Tc"], curves["van-der-waals"]["p/pc"]
    assert np.abs(24 * np.sqrt(3 * theta) - 12 * theta - 27 - pi).max() < 1e-8  # solved for π


@pytest.mark.parametrize(("name", "s"), [("dieterici-1", 1), ("dieterici-3-halves", 1.5)])
def test_dieterici_follows_equation_4(curves, name, s):
    theta, pi = curves[name]["T/Tc"], curves[name]["p/pc"]
    closed = (4 * (s + 1) - theta**s) * np.exp((2 * s + 3) / (s + 1) - 4 / theta**s)
    assert np.abs(closed / theta ** (s - 1) - pi).max() < 1e-8


def test_the_molecular_curves_pass_through_the_independently_computed_points(curves):
    cell, dilute = curves["lennard-jones-devonshire"], curves["de-boer-michels"]
    # V0 is 0.1 L/mol and φ0/k is 100 K.
    assert np.interp(10 / 1.5, cell["rho [mol/L]"], cell["T [K]"]) == pytest.approx(
        230.55, abs=0.02
    )
    assert np.interp(10 / 2.93, dilute["rho [mol/L]"], dilute["T [K]"]) == pytest.approx(
        400, abs=0.3
    )


def test_his_verdicts_on_the_two_theories_hold(curves):
    nitrogen = curves["nitrogen, reference"]
    greatest = {
        name: curve["p/pc"].max() / nitrogen["p/pc"].max() for name, curve in curves.items()
    }
    assert greatest["lennard-jones-devonshire"] == pytest.approx(0.5, abs=0.05)
    assert greatest["de-boer-michels"] > 1.5
    shifted, real = curves["de-boer-michels-shifted"], upper_branch(nitrogen)
    dilute = shifted[shifted["rho [mol/L]"] <= 10 / 5]
    expected = np.interp(dilute["p/pc"], real["p/pc"], real["T/Tc"])
    assert dilute["T/Tc"].to_numpy() == pytest.approx(expected, rel=0.06)
    assert dilute["T/Tc"].max() == pytest.approx(6.431 / 1.33, abs=1e-3)


def test_air_is_reduced_by_its_real_critical_point(curves):
    assert curves["beattie-bridgeman-air"]["T/Tc"].max() == pytest.approx(670.7 / 132.53, abs=1e-3)
    assert {"argon, reference", "carbon dioxide, reference", "air, reference"} < curves.keys()


@pytest.mark.parametrize(
    ("model", "point", "expected", "last_place"),
    [
        ("de-boer-michels", "critical temperature", 145.1, 0.1),
        ("de-boer-michels", "critical volume", 268, 1),
        ("de-boer-michels", "critical Z", 0.333, 1e-3),
        ("de-boer-michels", "inversion temperature at zero pressure", 643.1, 0.1),
        ("de-boer-michels", "Boyle temperature", 341.8, 0.1),
        ("lennard-jones-devonshire", "critical temperature", 135.4, 0.1),
        ("lennard-jones-devonshire", "critical volume", 175, 1),
        ("lennard-jones-devonshire", "critical Z", 0.682, 1e-3),
    ],
)
def test_landmarks_are_the_independently_computed_ones(folder, model, point, expected, last_place):
    points = pd.read_csv(folder / "derived/landmarks.csv").set_index(["model", "point"])
    assert points.loc[(model, point), "value"] == pytest.approx(expected, abs=last_place / 2)


def test_table_1_misses_the_printed_rows_by_several_per_cent(folder):
    cells = pd.read_csv(folder / "tables/table-1.csv").set_index(["quantity", "gas"])
    assert (len(cells), cells["obs"].count()) == (9, 8)
    assert np.isnan(cells.loc[("Zc", "Ar"), "obs"])
    miss = (cells["calc"] / cells["printed calc"] - 1).abs()
    assert miss["Tc"].max() < 0.02
    assert miss.max() < 0.09
    assert cells.loc[("Tc", "Ar"), "reference"] == pytest.approx(150.687)


def test_argon_gets_the_usual_force_constants(folder):
    constants = json.loads((folder / "fits/argon.json").read_text())["parameters"]
    assert constants["phi0_k"]["value"] == pytest.approx(119.8, rel=0.01)
    assert constants["sigma"]["value"] == pytest.approx(3.405e-10, rel=0.01)


def test_figure_2_has_a_first_shell_of_neighbours_near_the_well(folder):
    curve = pd.read_csv(folder / "derived/neighbour-distribution.csv")
    peak = curve.loc[curve["g"].idxmax()]
    # The well, at 2^(1/6)·σ, is at (V0/V)^(1/3) in his unit of distance.
    assert peak["r/a"] == pytest.approx(1.93 ** (-1 / 3), rel=0.03)


@pytest.mark.parametrize("R", [0.6, 1.1, 2.0, 4.0])
def test_figure_2_follows_his_double_integral(folder, R):
    r = np.linspace(1e-3, 30, 60_000)
    rf = r * np.expm1(-4 / 1.33 * (r**-12 - r**-6))
    running = cumulative_trapezoid(rf, r, initial=0)
    inner = np.interp(r + R, r, running) - np.interp(np.abs(r - R), r, running)
    g2 = 3 / R * np.trapezoid(rf * inner, r)
    expected = np.exp(-4 / 1.33 * (R**-12 - R**-6) + 2 * np.pi / (3 * 1.93) * g2)
    curve = pd.read_csv(folder / "derived/neighbour-distribution.csv")
    found = np.interp(R * 0.54964595, curve["r [nm]"], curve["g"])
    assert found == pytest.approx(expected, rel=1e-4)


def test_figure_3_has_loops_below_the_critical_temperature_only(folder):
    rows = pd.read_csv(folder / "derived/isotherms.csv").query("model == 'de-boer-michels'")
    loops = rows.groupby("isotherm")["p [atm]"].agg(lambda p: (p.diff() > 0).any())
    assert loops.to_dict() == {
        **dict.fromkeys(["133.3 K", "140 K"], True),
        **dict.fromkeys(["critical", "150 K", "160 K"], False),
    }
