"""The weighing of sources, on made-up laboratories whose errors are known."""

import json

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import amagat
from amagat.fitting.record import FitRecord
from amagat.numerics.grouped import GroupedErrors
from projects import PUBLIC_DATA

RHO = "rho [mol/m^3]"
T, P = np.array([260, 350, 440.0]), np.array([7e6, 3e6, 7e6])
TRUE = PropsSI("Dmolar", "T", T, "P", P, "N2")
# The bias, the scatter and the number of points
LABORATORIES = {
    "first": (0, 2e-4, 30),
    "second": (2e-4, 2e-4, 30),
    "third": (-2e-4, 1e-4, 40),
    "biased": (1e-2, 2e-4, 400),
    "noisy": (0, 5e-3, 40),
}


def measured(bias, scatter, count, seed):
    random = np.random.default_rng(seed)
    T, p = random.uniform(250, 450, count), random.uniform(1e5, 8e6, count)
    rho = PropsSI("Dmolar", "T", T, "P", p, "N2") * random.normal(1 + bias, scatter, count)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, RHO: rho})


def compilation():
    parts = [
        measured(*errors, seed).assign(source=name)
        for seed, (name, errors) in enumerate(LABORATORIES.items())
    ]
    frame = pd.concat(parts, ignore_index=True)
    frame.loc[5, RHO] *= 1.02
    return frame


@pytest.fixture(scope="module", params=["helmholtz", "virial", "beattie-bridgeman"])
def weighed(request):
    return amagat.fit(compilation(), request.param, "N2", weights="sources")


def test_the_many_rows_of_a_biased_source_do_not_move_the_equation(weighed):
    table = weighed.table(T=T, p=P)
    assert table[RHO].to_numpy() == approx(TRUE, LABORATORIES["biased"][0] / 20)
    assert (abs(table[RHO] - TRUE) < table[f"U95(rho) {RHO[4:]}"]).all()
    assert (table[f"U95(rho) {RHO[4:]}"] < LABORATORIES["biased"][0] / 5 * TRUE).all()


def test_the_table_has_each_bias_and_scatter_beside_those_from_the_reference(weighed):
    table = weighed.calculate("sources").table.set_index("source")
    for name, (bias, scatter, count) in LABORATORIES.items():
        row = table.loc[name]
        assert row["points"] == count
        for prefix in ("", "reference "):
            allowed = 0.02 + 300 * scatter / count**0.5
            assert row[f"{prefix}bias [%]"] == approx(100 * bias, abs=allowed)
            assert row[f"{prefix}scatter [%]"] == approx(100 * scatter, 0.35)
    assert table["weight"][["biased", "noisy"]].max() < 0.05 < 0.5 < table["weight"]["first"]


def test_the_sources_and_rows_that_contradict_the_rest_are_named(weighed):
    warnings = {one.kind: one for one in weighed.warnings}
    assert "biased (ρ) and noisy (ρ)" in warnings["contradicting-sources"]
    assert "line 5:" in warnings["contradicting-rows"]
    found = weighed.calculate("sources").table.set_index("source")["contradicting"]
    assert dict(found[found != ""]) == {"biased": "all", "noisy": "all", "first": "5"}


def test_the_weights_are_stored_with_the_fit(weighed, tmp_path):
    weighed.save(tmp_path / "fit.json")
    stored = FitRecord.from_dict(json.loads((tmp_path / "fit.json").read_text())["fit"])
    assert stored.sources["frame-1"]["first"].outliers == [5]
    assert stored.sources["frame-1"]["biased"].contradicts


def test_a_profile_counts_the_rows_as_the_covariance_does():
    table = amagat.fit(compilation(), "virial", "N2", weights="sources").profile().table
    widths = table["high"] - table["low"], table["linear high"] - table["linear low"]
    assert widths[0].to_numpy() == approx(widths[1].to_numpy(), 0.05)


def test_equal_weights_follow_the_majority_of_the_rows():
    plain = amagat.fit(compilation(), "beattie-bridgeman", "N2")
    assert (plain.state(T, P).density > 1.003 * TRUE).all()
    assert set(plain.calculate("sources").table["weight"]) == {1}


@pytest.mark.parametrize("equation", ["helmholtz", "virial"])
def test_a_copy_of_a_table_changes_nothing_whatever_its_name(equation):
    data = compilation()
    copy = data[data["source"] == "second"].assign(source="a review")
    once, twice = (
        amagat.fit(tables, equation, "N2", weights="sources").table(T=T, p=P)
        for tables in ([data], [data, copy, data])
    )
    assert twice[RHO].to_numpy() == approx(once[RHO].to_numpy(), 1e-7)
    for name in ("u", "U95"):
        column = f"{name}(rho) {RHO[4:]}"
        assert twice[column].to_numpy() == approx(once[column].to_numpy(), 0.02)


@pytest.mark.parametrize("trusted", [0, 1])
@pytest.mark.parametrize("by", ["uncertainty", "weight"])
def test_stated_uncertainties_and_weights_decide_between_two_sources(by, trusted):
    # In the liquid, no limit of the ideal gas tells which source is right.
    T, p = (x.ravel() for x in np.meshgrid(np.linspace(80, 100, 5), np.linspace(2e6, 2e7, 6)))
    true, random, tables = PropsSI("Dmolar", "T", T, "P", p, "N2"), np.random.default_rng(0), []
    for number, bias in enumerate((0, 2e-3)):
        frame = pd.DataFrame(
            {"T [K]": T, "p [Pa]": p, RHO: true * random.normal(1 + bias, 5e-5, 30)}
        )
        if by == "uncertainty":
            stated = true * (1e-4 if number == trusted else 2e-3)
            tables.append(frame.assign(**{f"u(rho) {RHO[4:]}": stated}))
        else:
            tables.append(amagat.read(frame, "N2", weight=400 if number == trusted else 1))
    found = amagat.fit(tables, "helmholtz", "N2").state(T, p).density
    assert np.median(found / true - 1) == approx(2e-3 * trusted, abs=1e-4)


def test_rows_that_state_no_uncertainty_get_that_of_the_others():
    data = compilation()
    data[f"u(rho) {RHO[4:]}"] = (3e-4 * data[RHO]).where(data["source"] != "third")
    found = amagat.fit(data, "helmholtz", "N2")
    assert found.state(T, P).density == approx(TRUE, 3e-4)
    assert "get the median of the others" in repr(found)


def test_a_hundred_sources_are_drawn_as_the_largest_and_the_rest():
    parts = [measured(0, 2e-4, 2 + (n < 6) * 20, n).assign(source=f"lab {n}") for n in range(100)]
    figure = amagat.fit(pd.concat(parts), "virial", "N2").plot()
    names = {text.get_text() for legend in figure.legends for text in legend.get_texts()}
    assert names == {"94 other sources", *(f"lab {n}" for n in range(6))}


def test_grouped_errors_agree_with_the_whole_covariance_matrix():
    random = np.random.default_rng(0)
    group, shapes = random.integers(0, 4, 25), random.normal(size=(25, 3))
    covariance = np.eye(25) + shapes @ shapes.T * np.equal.outer(group, group)
    errors = GroupedErrors(group, shapes)
    whitening = errors.whitened(np.eye(25))
    assert whitening @ covariance @ whitening.T == approx(np.eye(25), abs=1e-12)
    assert errors.coloured(whitening) == approx(np.eye(25), abs=1e-12)
    residuals = random.normal(size=25)
    own = np.linalg.solve(covariance, residuals)
    assert errors.shared_part(residuals)[0] == approx(residuals - own)


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
def test_the_literature_of_propane_gives_an_equation_like_its_reference():
    files = sorted((PUBLIC_DATA / "literature/fluids/n-Propane").glob("*.csv"))
    found = amagat.fit(files, "auto", "propane")
    T, p = np.array([220, 280, 340, 300.0]), np.array([5e6, 2e7, 1e8, 5e5])
    table = found.table(T=T, p=p)
    for name, key, most in (("rho", "Dmolar", 0.002), ("w", "A", 0.02), ("cp", "Cpmolar", 0.03)):
        value = table.filter(regex=f"^{name} ").iloc[:, 0].to_numpy()
        assert value == approx(PropsSI(key, "T", T, "P", p, "propane"), most)
