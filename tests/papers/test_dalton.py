"""Dalton 1909, on the workflow's own output."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

ATM = 101325


@pytest.fixture(scope="module")
def folder(built):
    return built("dalton-1909")


@pytest.fixture(scope="module")
def cooling(folder):
    """Table I, by the inlet temperature and the fall in pressure."""
    return pd.read_csv(folder / "tables/table-1.csv").set_index(["T1 [K]", "p1-p2 [atm]"])


def test_table_1_holds_calculations_only_at_absolute_pressures(cooling):
    assert len(cooling) == cooling["printed calc"].count() == 108
    assert cooling[["obs", "o-c", "printed o-c"]].isna().all(axis=None)
    assert cooling.loc[(290, 100), ["p1 [atm]", "p2 [atm]"]].tolist() == [101, 1]
    assert cooling.loc[(188.5, 80), "printed calc"] == -0.132


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *[((290, 100), -2.903), ((203, 50), -0.249), ((87, 60), 7.023)],
        *[((145, 5), 0.180), ((116, 30), 1.980)],
    ],
)
def test_equation_15_has_the_independently_computed_values(cooling, cell, expected):
    assert cooling.loc[cell, "calc"] == pytest.approx(expected, abs=6e-4)


def test_table_1_is_reproduced_but_for_one_column_and_two_cells(cooling):
    miss = cooling["printed calc"] - cooling["calc"]
    others = miss.drop([(145, 5), (116, 30)]).drop(174, level=0).abs()
    assert (len(others), (others <= 0.003).sum()) == (94, 92)
    assert others.max() < 0.007
    assert miss[174].max() == pytest.approx(0.054, abs=5e-4)


def test_the_174_K_column_misses_by_3_per_cent_of_the_first_term(cooling):
    column = cooling.loc[174]
    per_atm = (column["printed calc"] - column["calc"]) / column.index
    assert per_atm.loc[20:].to_numpy() / column.loc[1, "calc"] == pytest.approx(0.034, abs=0.005)


def test_the_constant_heat_capacity_costs_more_than_the_truncation(cooling):
    assert 0.01 < (cooling["calc"] - cooling["calc published (exact)"]).abs().max() < 0.06
    coldest = cooling.loc[(58, 20), ["printed calc", "calc real-cp (exact)", "reference"]]
    assert coldest.tolist() == pytest.approx([5.96, 8.04, 7.94], abs=0.005)


def test_table_2_is_within_the_reading_of_a_graph(folder):
    cells = pd.read_csv(folder / "tables/table-2.csv")
    assert cells["printed calc"].count() == 12
    assert (cells["calc"] - cells["printed calc"]).abs().max() < 0.9
    assert (cells["reference"] - cells["printed calc"]).abs().max() < 2
    assert cells["calc published (exact)"].is_monotonic_decreasing


def test_the_greatest_cooling_is_the_top_of_each_column(folder, cooling):
    best = pd.read_csv(folder / "derived/greatest-cooling.csv").set_index(["source", "T1 [K]"])
    for T in (188.5, 174):
        column, found = cooling.loc[T], best.loc[("published", T)]
        assert abs(found["p1 [atm]"] - 1 - column["printed calc"].idxmax()) < 10
        assert 0 <= found["cooling [K]"] - column["calc"].max() < 0.003
    today = best.loc["reference"].dropna()
    T, p = today.index.to_numpy(), today["p1 [atm]"].to_numpy() * ATM
    assert len(today) == 7
    assert np.abs(PropsSI("d(T)/d(P)|Hmolar", "T", T, "P", p, "H2")).max() < 1e-14
