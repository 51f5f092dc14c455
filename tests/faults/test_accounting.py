"""Every measurement is fitted, on its own phase, or is named as left out."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from pytest import approx

import amagat
from amagat.cli import main
from amagat.fitting.diagnostics.lost_points import with_lost_points
from amagat.thermo.saturation import saturation
from projects import invoke

INPUTS = Path(__file__).with_name("inputs")


def kinds(messages):
    return [message.kind for message in messages]


def fit(file, *arguments, **options):
    return amagat.fit(INPUTS / file, *arguments, **options)


def test_an_equation_with_a_liquid_takes_the_saturation_columns():
    found = fit("two-measured-columns.csv", "peng-robinson", "methanol")
    both = fit(
        "two-measured-columns.csv", "peng-robinson", "methanol", quantity=["p_sat", "rho_liquid"]
    )
    assert found.constants == approx(both.constants, rel=1e-6)
    assert "not-fitted" not in kinds([*found.warnings, *both.warnings])
    swept = found.sweep(settings={"loss": ["linear"]}).table
    assert swept.filter(like="Tc").iloc[0, 0] == approx(found.constants["Tc"], rel=1e-4)


def test_vapour_pressures_beside_densities_are_fitted():
    found = fit("vapour-pressure-column.csv", "helmholtz", "R1234yf")
    true = PropsSI("P", "T", 300, "Q", 0, "R1234yf")
    assert saturation(found.model, 300).pressure == approx(true, rel=5e-4)


def test_densities_and_volumes_count_as_one():
    assert fit("density-and-volume.xml", "helmholtz").statistics["points"] == 28


@pytest.mark.parametrize("options", [{}, {"quantity": "rho"}])
def test_what_is_left_out_is_named(options):
    found = fit("density-and-vapour-pressure.xml", **options)
    (told,) = (one for one in found.warnings if one.kind == "not-fitted")
    assert told.startswith("6 values of p_sat")
    assert found.statistics["points"] == len(found.residuals) == 16


def test_all_quantities_are_fitted_and_repeated_by_the_study_file(tmp_path):
    file, out = INPUTS / "density-and-vapour-pressure.xml", tmp_path / "fit"
    told = invoke("fit", file, "--quantity", "all", "--model", "van-der-waals", "--out", out).output
    assert ": 22 points, " in told
    assert "left out" not in told
    before = (out / "fit.json").read_text("utf-8")
    assert ": 22 points, " in invoke("run", out).output
    assert (out / "fit.json").read_text("utf-8") == before


def test_the_uncertainty_of_Z_at_a_density_weighs_the_rows():
    found = fit("z-at-density.csv", "virial", "argon", terms={"B": [0], "C": [0]})
    _, rho, Z, u = pd.read_csv(INPUTS / "z-at-density.csv").to_numpy().T
    expected = np.linalg.lstsq(np.column_stack([rho, rho**2]) / u[:, None], (Z - 1) / u)[0]
    assert list(found.constants.values()) == approx(expected, rel=1e-6)


def test_rows_may_state_the_uncertainty_of_different_columns():
    assert fit("boiling-points.xml", "vapour-pressure").statistics["points"] == 6


def test_an_isotope_is_not_taken_for_its_element():
    found = fit("helium-3.xml", "virial")
    assert found.conventions.molar_mass == approx(3.016e-3, rel=1e-3)


def test_the_amagat_of_the_ideal_gas_is_hinted_at_and_can_be_stated():
    assert "ideal-amagat" in kinds(fit("ideal-amagat.csv", "virial", "CO2").warnings)
    found = fit("ideal-amagat.csv", "virial", "CO2", ideal_amagat=True)
    assert "ideal-amagat" not in kinds(found.warnings)
    true = PropsSI("Bvirial", "T", 300, "Dmolar", 1e-6, "CO2")
    assert found.state(300, 1e5).second_virial == approx(true, abs=5e-7)


def test_the_command_and_python_can_fit_the_same_scales(tmp_path):
    frame = pd.read_csv(INPUTS / "co2-density.csv").query("`rho [mol/m3]` < 2000")
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for file, rows, scale in zip(files, (frame[::2], frame[1::2]), (1, 1.002), strict=True):
        rows.assign(**{"rho [mol/m3]": scale * rows["rho [mol/m3]"]}).to_csv(file, index=False)
    found = amagat.fit(files, "van-der-waals", systematic=["scale"], standard="first")
    assert list(found.statistics["systematic"]) == ["scale(b)"]
    flags = ("--model", "van-der-waals", "--systematic", "scale", "--standard", "none")
    invoke("fit", *files, *flags, "--out", tmp_path / "fit")
    every = amagat.fit(files, "van-der-waals", systematic=["scale"])
    assert amagat.load(tmp_path / "fit").constants == approx(every.constants, rel=1e-6)


def test_rows_in_two_phases_are_named_and_left_out():
    found = fit("isochores.csv", "helmholtz", "R134a")
    (told,) = (one for one in found.warnings if one.kind == "two-phase-rows")
    assert told.startswith("Lines 20, 29-31")
    true = PropsSI("Dmolar", "T", 340, "P", 1.8e6, "R134a")
    assert found.state(340, 1.8e6).density == approx(true, rel=5e-4)


def test_unlabelled_liquids_of_a_mixture_are_on_the_liquid_root():
    files = [INPUTS / "blend-density.csv", INPUTS / "blend-sound.csv"]
    rows = amagat.fit(files, "peng-robinson", "propane+butane").residuals
    deviations = (rows["o-c"] / rows["obs"]).abs().groupby(rows["quantity"]).mean()
    assert deviations["rho"] < 0.005
    assert deviations["w"] < 0.05


@pytest.mark.parametrize(("column", "output"), [("cp [J/(mol*K)]", "Cpmolar"), ("w [m/s]", "A")])
def test_a_mixtures_phase_is_found_for_any_property(column, output):
    p, blend = np.array([5e4, 2e6]), "Propane[0.3]&Butane[0.7]"
    frame = pd.DataFrame({"T [K]": 280.0, "p [Pa]": p, "x(propane)": 0.3})
    frame[column] = PropsSI(output, "T", 280, "P", p, blend)
    assert amagat.read(frame, "propane+butane").frame["phase"].tolist() == ["", "liquid"]


def test_every_point_of_a_converged_fit_has_a_value():
    found = fit("vapour-pressure-rounded.csv", "helmholtz", "R1234ze(Z)")
    T, observed = found.residuals[["T", "obs"]].to_numpy().T
    assert np.abs(saturation(found.model, T).pressure - observed).mean() < 600


def test_points_that_the_finished_model_lacks_are_named_or_refused():
    found = fit("vapour-pressure-rounded.csv", "helmholtz", "R1234ze(Z)")._fit
    (data,) = found.problem.data

    def with_supercritical(count):
        T = np.where(np.arange(len(data)) < count, 500.0, data.temperatures)
        return replace(found, problem=replace(found.problem, data=[data.at(T=T)]))

    assert "lines 2-3" in with_lost_points(with_supercritical(2)).warnings[0]
    with pytest.raises(amagat.FitError, match="no p_sat at 20 of these 28"):
        with_lost_points(with_supercritical(20))


def test_a_leak_is_named_and_bends_no_series():
    found = fit("burnett-leak.csv", "virial", "methane", apparatus="burnett")
    (told,) = (one for one in found.warnings if one.kind == "leak")
    assert "line 22" in told
    true = PropsSI("Cpmolar", "T", 280, "P", 1e7, "Methane")
    assert found.state(280, 1e7).cp == approx(true, rel=0.01)


def test_vapour_pressures_alone_give_a_fit_by_default(tmp_path):
    file = INPUTS / "vapour-pressure-propane.csv"
    assert "11 points" in invoke("fit", file, "--fluid", "propane", "--out", tmp_path).output


def test_a_missing_reference_equation_is_explained():
    found = fit("liquid-mixture.csv", "peng-robinson", "hexane+octane", reference=True)
    assert "no-reference" in kinds(found.warnings)


@pytest.mark.parametrize(
    ("file", "flags", "kind"),
    [
        ("liquid-mixture.csv", ["--fluid", "hexane+octane"], "are liquid"),
        ("co2-density.csv", ["--fluid", "CO2", "--model", "virial"], "are liquid"),
        (
            "co2-density.csv",
            ["--fluid", "CO2", "--select", "phase=gas", "--model", "beattie-bridgeman"],
            "cannot follow",
        ),
        (
            "density-and-vapour-pressure.xml",
            ["--model", "van-der-waals", "--quantity", "rho"],
            "left out",
        ),
        ("ideal-amagat.csv", ["--fluid", "CO2", "--model", "virial"], "Amagat unit"),
        ("isochores.csv", ["--fluid", "R134a", "--model", "van-der-waals"], "partly liquid"),
    ],
)
def test_each_flag_that_a_warning_advises_settles_it(file, flags, kind, tmp_path):
    def run(command, arguments):
        out = ["--out", str(tmp_path / "fit")] * (command == "fit")
        words = [command, str(INPUTS / file), *arguments, *out]
        return CliRunner().invoke(main, words, catch_exceptions=False)

    # The reader's own warnings need no fit, which saves time.
    first = run("read", flags[:2]) if "liquid" in kind else run("fit", flags)
    (told,) = (line for line in first.output.splitlines() if kind in line)
    advised = re.findall(r"""(--[\w-]+)(?: (?!or |and )(?:"(.*?)"|([\w=-]+)))?""", told)
    assert advised
    for flag, quoted, bare in advised:
        kept = dict(zip(flags[::2], flags[1::2], strict=True))
        added = [flag, quoted] if quoted else []
        kept |= {} if quoted else {flag: bare}
        done = run("fit", [*(word for pair in kept.items() for word in pair if word), *added])
        assert done.exit_code == 0, done.output
        assert kind not in done.output
