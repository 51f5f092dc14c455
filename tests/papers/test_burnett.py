"""Burnett 1923, from the workflow's own output. Expected values are the paper's, or from an
independent calculation."""

import numpy as np
import pandas as pd
import pytest

import amagat
from projects import invoke


@pytest.fixture
def folder(built):
    return built("burnett-1923")


@pytest.fixture
def table(folder):
    return lambda name: pd.read_csv(folder / "tables" / f"table-{name}.csv")


def calc(frame, **cell):
    for name, value in cell.items():
        frame = frame[frame[next(text for text in frame if text.split(" [")[0] == name)] == value]
    return frame["calc"].item()


def misses(frame, relative=False):
    gaps = (frame["calc"] - frame["printed calc"]).abs()
    return (gaps / frame["printed calc"].abs() if relative else gaps).dropna()


def test_the_reduction_of_one_run(table):
    assert table(1)["obs"].count() == 27 * 5 - 3  # one is lost, and the last row has no heights
    assert len(misses(table(1))) == 25
    assert misses(table(1)).max() < 0.035
    assert (len(misses(table(2))), len(misses(table(3)))) == (21, 20)
    assert misses(table(2)).max() < 0.01
    assert misses(table(3)).max() < 1e-9
    assert calc(table(3), quantity="T", series=1) == pytest.approx(27.51)


def test_the_formula_follows_the_vapour_to_half_a_kelvin(table):
    vapour = table("4a")
    assert (len(vapour), vapour["series"].nunique()) == (50, 15)
    assert vapour["o-c"].abs().mean(skipna=False) == pytest.approx(0.49, abs=0.005)
    marked = vapour.dropna(subset="remark")
    assert marked["p2 [atm]"].tolist() == [64.54, 46.68, 42.60, 23.11]


def test_todays_outlets_are_colder(table):
    gaps = table("4a").eval("obs - reference")
    assert (gaps.abs().mean(), gaps.max()) == pytest.approx((2.5, 6.8), abs=0.05)


def test_fits_to_the_outlets(table):
    vapour = table("4a")

    def rms(column):
        return np.sqrt(((vapour["obs"] - vapour[column]) ** 2).mean(skipna=False))

    assert rms("calc refit") < rms("calc")
    assert max(rms("calc bb-fit"), rms("calc virial")) < 0.25 * rms("calc bb-published")
    assert (vapour["reference"] - vapour["calc bb-published"]).mean() > 0
    for model in ("bb-fit", "virial"):
        assert (vapour["obs"] - vapour[f"calc {model}"]).abs().mean() < 0.7


def test_those_fits_miss_the_density(folder):
    frame = pd.read_csv(folder / "derived/density.csv")
    gaps = (frame["rho [mol/L]"] / frame["reference rho [mol/L]"] - 1).abs()
    worst = gaps.groupby(frame["model"]).max()
    assert worst["bb-published"] < 0.01 < 0.1 < min(worst["bb-fit"], worst["virial"])


def test_the_refit_has_errors_and_keeps_the_fluids_constants(folder):
    refit = amagat.load(folder / "fits/refit.json")
    assert refit.covariance.names == ("m1", "m2", "b0", "b1", "b2")
    assert refit.constants["Tc"] == 304.1


def test_the_refit_takes_table_8_further_from_todays_values(table):
    gaps = table(8)[["calc", "calc refit"]].sub(table(8)["reference"], axis=0).dropna().abs()
    assert gaps["calc refit"].mean() > gaps["calc"].mean()


def test_the_liquid_is_followed_until_it_boils(table):
    liquid = table("4b")
    assert liquid["o-c"].count() == 15 + 27
    remote = liquid[(liquid["series"] == "g") & (liquid["p2 [atm]"] > 40)]
    assert len(remote) == 4
    assert remote["o-c"].abs().max() < 0.15


def test_his_vapour_pressures_are_above_keyes_who_is_right(table):
    points = table(5)
    assert len(points) == 34
    assert points["obs"][[0, 15]].tolist() == [64.54, 27.25]
    assert points["o-c"].mean() > 0.5
    np.testing.assert_allclose(points["calc"], points["reference"], rtol=0.005)


def test_table_6(table):
    cells = table(6)
    found = [calc(cells, quantity=name, T=T) for T in (360, 280) for name in ("mu_JT", "b")]
    assert found == pytest.approx([0.52006, -0.009982, 0.04543, -0.005887], rel=1e-4)
    errors = misses(cells[cells["quantity"].isin(["mu_JT", "b"])], relative=True)
    assert errors.median() < 0.001
    assert cells["printed calc"][errors.index[errors > 0.01]].tolist() == [-0.011075]  # garbled
    assert misses(cells[cells["quantity"].str.startswith("dln")], relative=True).median() < 0.005


def test_table_7(table):
    cells = table(7)
    T, mu = (cells[cells["quantity"] == name] for name in ("T2", "mu_JT"))
    assert (len(misses(T)), len(misses(mu))) == (19 * 7, 19 * 8)
    assert (misses(T) < 0.05).mean() > 0.85
    assert (misses(mu, relative=True) < 0.005).mean() > 0.95
    found = [calc(T, T1=T1, p2=p) for T1, p in ((340, 20), (304.5, 1), (303.5, 1))]
    assert found == pytest.approx([296.99, 84.25, 199.48], abs=0.005)
    found = [calc(mu, T1=T1, p2=p) for T1, p in ((340, 20), (380, 20), (220, 80))]
    assert found == pytest.approx([1.0906, 0.758, -0.03644], rel=5e-4)


def test_his_brackets_mark_the_states_of_two_phases(table):
    cells = table(7).query("quantity == 'mu_JT'").fillna({"remark": ""})
    differing = cells["remark"].str.contains("Bracketed") != cells["remark"].str.contains("Two")
    # All lie on the edge: his own crossing is at 59.3 atm, and the others are its two ends.
    states = set(cells.loc[differing, ["T1 [K]", "p2 [atm]"]].itertuples(index=False, name=None))
    assert states == {(307.5, 60), (304.1, 0), (304.1, 72.9)}


def test_table_8(table):
    cells = table(8)
    assert len(misses(cells)) == 26 * 9
    found = [calc(cells, T=T, p=p) for T, p in ((390, 80), (390, 100), (340, 60), (290, 72.9))]
    assert found == pytest.approx([0.4345, 0.3744, 0.6424, 0.0903], abs=5e-5)
    missed = cells[(cells["reproduced"] == "no") & (misses(cells) > 0.0004)]
    assert missed[["T [K]", "p [atm]"]].to_numpy().tolist() == [[390, 80], [390, 100]]


def test_figures_4_to_7_are_drawn(folder):
    drawn = {path.stem for path in (folder / "figures").glob("derived-figure-*.svg")}
    assert {name.split("-")[2] for name in drawn} == set("4567")


def test_his_formula_answers_the_throttle_command(built):
    folder = built("burnett-1923")
    done = invoke(
        "throttle", folder / "fits/burnett.json", "--T", "330K", "--p", "72.9atm", "--to", "20atm"
    )
    # μ′ and b of his Table VI at 330 K, in T = T′ + μ′·(exp(b·(p − pc)) − 1)/b
    expected = 330 + 0.6331 * np.expm1(-0.013108 * (20 - 72.9)) / -0.013108
    assert float(done.stdout.split()[0]) == pytest.approx(expected, abs=0.02)
