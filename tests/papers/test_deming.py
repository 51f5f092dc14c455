"""Deming and Deming 1934, on the workflow's own output."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat

ATM = 101325


@pytest.fixture(scope="module")
def folder(built):
    return built("deming-1934")


@pytest.fixture(scope="module")
def falls(folder):
    return pd.read_csv(folder / "tables/table-4.csv")


@pytest.fixture(scope="module")
def table_5(folder):
    cells = pd.read_csv(folder / "tables/table-5.csv")
    return cells.set_index(["quantity", "gas", "T [degC]"]).sort_index()


def mean_size(values, cells):
    return values.abs().groupby(cells["gas"]).mean().to_dict()


def test_table_4_has_every_cell_and_one_repair(falls):
    assert falls.groupby("gas")["obs"].count().to_dict() == {"N2": 168, "CO": 154, "H2": 154}
    repaired = falls.dropna(subset="repair")
    assert repaired[["gas", "T [degC]", "p [atm]", "obs"]].to_numpy().tolist() == [
        ["N2", 50, 1200, 15.51]
    ]


def test_the_virial_fits_leave_the_independently_computed_scatter(falls):
    expected = {"H2": 0.007, "N2": 0.030, "CO": 0.024}
    assert mean_size(falls["o-c"], falls) == pytest.approx(expected, abs=5e-4)


def test_table_4_is_near_the_reference_equations_where_they_hold(falls):
    beyond = (falls["gas"] == "CO") & ((falls["T [degC]"] > 226) | (falls["p [atm]"] > 987))
    assert falls["reference"].isna().equals(beyond)
    gaps = mean_size(falls["obs"] - falls["reference"], falls)
    assert [gaps["H2"], gaps["N2"]] == pytest.approx([0.04, 0.05], abs=0.005)
    # The independent figure for CO is 0.06 with the two isotherms beyond the equation's range.
    cells = falls[(falls["gas"] == "CO") & (falls["p [atm]"] <= 800)]
    T, p = cells["T [degC]"].to_numpy() + 273.15, cells["p [atm]"].to_numpy() * ATM
    fall = (
        PropsSI("Smolar", "T", T, "P", ATM, "CO") - PropsSI("Smolar", "T", T, "P", p, "CO")
    ) / 4.184
    assert (cells["obs"] - fall).abs().mean() == pytest.approx(0.06, abs=0.005)
    assert (cells["reference"] - fall).abs().max() < 1e-6


def test_the_last_row_is_the_ideal_gas_whose_fall_hot_hydrogen_does_not_reach(folder, falls):
    ideal = pd.read_csv(folder / "tables/ideal-gas.csv")
    assert ideal["calc"].to_numpy() == pytest.approx(1.9869 * np.log(ideal["p [atm]"]))
    assert (ideal["calc"] - ideal["printed calc"]).abs().max() < 0.01
    hot = falls[(falls["gas"] == "H2") & (falls["T [degC]"] == 500)]
    assert hot["reference"].iloc[-1] < ideal["calc"].iloc[-1] - 0.02


def test_beattie_bridgeman_fails_as_the_pressure_rises(folder):
    cells = pd.read_csv(folder / "tables/beattie-bridgeman.csv")
    assert cells["calc"].count() == 168 + 154
    low, top = cells[cells["p [atm]"] <= 100], cells[cells["p [atm]"] == 1200]
    assert max(mean_size(low["o-c"], low).values()) < 0.03
    assert min(mean_size(top["o-c"], top).values()) > 0.1


@pytest.mark.parametrize("gas", ["N2", "CO", "H2"])
def test_entropy_alone_misses_the_density_and_one_isotherm_cures_it(folder, falls, gas):
    T = falls.dropna(subset="reference").query("gas == @gas")["T [degC]"].unique() + 273.15
    real = PropsSI("Dmolar", "T", T, "P", 400 * ATM, gas)

    def miss(model):
        ours = amagat.load(folder / f"fits/{model}.json").state(T=T, p=400 * ATM).density
        return np.abs(ours / real - 1).max()

    assert 0.25 < miss(gas) < 0.64
    assert miss(f"{gas}-with-density") < miss(gas) / 20


def test_the_report_says_so_and_shows_it(folder):
    rows = pd.read_csv(folder / "derived/density.csv")
    gaps = (rows["rho [mol/L]"] / rows["reference rho [mol/L]"] - 1).abs()
    cured = rows["model"].str.endswith("with-density")
    assert gaps[cured].max() == pytest.approx(0.03, abs=0.005)
    assert "leaves the density undetermined" in (folder / "report.html").read_text()


def test_table_5_follows_from_the_heat_capacities_once_mended(table_5):
    ideal = table_5.loc["s_ideal"]
    assert len(ideal) == 34
    assert ideal["o-c"].abs().max() < 0.007
    assert ideal.loc[("CO", -70), "obs"] == 44.643


def test_the_physical_corrections_stand_beside_the_printed_ones(table_5):
    corrections = table_5.loc["s_departure"]
    at_ice_point = corrections.xs(0, level="T [degC]").loc[["H2", "CO"]]
    assert at_ice_point["obs"].tolist() == [0.024, -0.002]
    assert at_ice_point["reference"].tolist() == pytest.approx([-0.0006, -0.0065], abs=5e-5)
    assert (corrections["calc"] < 0).all()
    assert (corrections["calc"] - corrections["reference"]).abs().max() < 0.003


def test_absolute_entropy_is_the_sum_of_the_two_tables(folder):
    rows = pd.read_csv(folder / "derived/absolute-entropy.csv")
    entropy = rows.set_index(["gas", "T [degC]", "p [atm]"])["s [cal/(mol*K)]"]
    assert len(entropy) == 33 * 15  # nitrogen has no S° at 20 °C
    assert entropy["N2", -70, 1200] == pytest.approx(43.118 - 0.019 - 16.65)
    assert entropy["H2", 100, 1] == pytest.approx(32.784 + 0.029)
