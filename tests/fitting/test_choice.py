"""What `auto` chooses, and when it stands in for the default equation."""

import json
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest

import amagat
from amagat.core.errors import FitError
from amagat.fitting import fit_equation
from amagat.pipeline.project import Project
from amagat.pipeline.run import run_job
from lab import write_study
from liquids import ATM, compressed, grid, isobar, kinds, note, true, vapour_pressures
from projects import invoke, new_project

BOILING = np.linspace(300, 400, 11)


def from_sources(frame, letter):
    return frame.assign(source=[f"{letter}{row % 3}" for row in range(len(frame))])


def gas_mixtures():
    frames = [
        grid([300, 350], [1e6, 2e6, 4e6], fluid=f"Methane[{1 - x}]&Nitrogen[{x}]").assign(x=x)
        for x in (0.2, 0.5, 0.8)
    ]
    return pd.concat(frames, ignore_index=True).rename(columns={"x": "x(nitrogen)"})


CASES = {
    "thin gas": (lambda: grid([250, 300, 350], [1e6, 3e6, 6e6], fluid="N2"), "N2", "virial"),
    "dense gas": (
        lambda: grid([310, 330, 360, 400], [1e6, 4e6, 8e6, 1e7, 1.5e7, 3e7], fluid="CO2"),
        "CO2",
        "helmholtz",
    ),
    "compressed liquid": (compressed, "toluene", "tait"),
    "unnamed liquid, far above 1 atm": (lambda: grid([300, 330], [2e7, 4e7, 6e7]), None, "tait"),
    "liquid with sound": (lambda: compressed(["rho", "w"]), "toluene", "helmholtz"),
    "unnamed liquid with sound": (lambda: compressed(["rho", "w"]), None, "polynomial"),
    "isobar": (lambda: isobar(["rho", "w"]), "toluene", "polynomial"),
    "sound": (lambda: compressed(["w"]), "toluene", "polynomial"),
    "heat capacities": (lambda: isobar(["cp"]), None, "polynomial"),
    "vapour pressures": (lambda: vapour_pressures(BOILING), "toluene", "polynomial"),
    "one laboratory": (lambda: [isobar(), vapour_pressures(BOILING)], "toluene", "polynomial"),
    "compilation at 1 atm": (
        lambda: [from_sources(isobar(), "a"), from_sources(vapour_pressures(BOILING), "b")],
        "toluene",
        "helmholtz",
    ),
    "gas and vapour pressures": (
        lambda: [
            grid([320, 350, 380], [2e5, 5e5, 1e6], fluid="R134a"),
            vapour_pressures(np.linspace(250, 360, 12), "R134a"),
        ],
        "R134a",
        "helmholtz",
    ),
    "gas mixtures": (gas_mixtures, "methane+nitrogen", "virial"),
}


@pytest.mark.parametrize("case", CASES)
def test_auto_chooses_and_fits_every_measurement(case):
    make, fluid, equation = CASES[case]
    data = make()
    fit = amagat.fit(data, "auto", fluid)
    assert fit.formula.name == equation
    assert f"{equation}, since" in note(fit, "chosen-equation")
    frames = data if isinstance(data, list) else [data]
    values = sum(frame.filter(regex=r"^(rho|w|cp|p_sat) ").size for frame in frames)
    residuals = fit.residuals
    assert len(residuals) == values
    assert (residuals["o-c"] / residuals["obs"]).abs().median() < 1e-3


def test_a_stray_value_is_named_and_does_not_decide(tmp_path):
    fit = amagat.fit([compressed(), vapour_pressures([350])], "auto", "toluene")
    assert fit.formula.name == "tait"
    assert [one.values["quantity"] for one in fit.warnings if one.kind == "not-fitted"] == ["p_sat"]
    fit.report(tmp_path / "report.html")
    assert "1 value of" in (tmp_path / "report.html").read_text("utf-8")


def test_a_gas_with_no_name_finds_its_ideal_gas_from_sound():
    data = grid([250, 300, 350, 400], [2e5, 5e5, 1e6, 2e6], ["w"], "Argon", 1e-5)
    fit = amagat.fit(data, "auto", molar_mass="39.948 g/mol")
    assert fit.ideal_gas.cp(300.0) == pytest.approx(2.5 * 8.314462618, rel=1e-3)


def test_auto_goes_on_after_a_failure_and_says_so(monkeypatch):
    def failing(*arguments):
        raise FitError("it did not converge")

    monkeypatch.setattr(fit_equation, "fit_helmholtz", failing)
    fit = amagat.fit(compressed(["rho", "w"]), "auto", "toluene")
    assert fit.formula.name == "polynomial"
    (told,) = (one for one in fit.warnings if one.kind == "other-equation")
    assert "helmholtz" in told
    assert "did not converge" in told


def test_auto_refuses_what_belongs_to_one_equation():
    with pytest.raises(amagat.InputError, match="Name that equation"):
        amagat.fit(compressed(), "auto", fix={"b": 0})
    with pytest.raises(amagat.InputError, match="Name an equation"):
        amagat.model("auto", "argon")


def test_only_an_unnamed_default_gives_way():
    data = vapour_pressures([320, 340, 360, 380])
    fit = amagat.fit(data, fluid="toluene")
    assert fit.formula.name == "polynomial"
    assert kinds(fit.warnings)[0] == "default-failed"
    with pytest.raises(amagat.FitError, match="four points for five constants"):
        amagat.fit(data, "beattie-bridgeman", "toluene")
    with pytest.raises(amagat.FitError, match="four points for four constants"):
        amagat.fit(data, fluid="toluene", fix={"b": 0})


@pytest.mark.parametrize("options", [{}, {"select": {"phase": "liquid"}}])
def test_the_default_on_a_liquid_first_advises_auto(options):
    fit = amagat.fit(compressed(["rho", "w"]), fluid="toluene", **options)
    assert fit.formula.name == "beattie-bridgeman"
    assert 'model="auto"' in fit.warnings[0]


def test_the_command_tells_only_what_an_isobar_can(tmp_path):
    isobar(["rho", "w"]).iloc[::3].to_csv(tmp_path / "isobar.csv", index=False)
    out = tmp_path / "out"
    said = invoke("fit", tmp_path / "isobar.csv", "--fluid", "toluene", "--out", out).output
    assert "went on with auto" in said
    assert "left out" not in said
    stored = json.loads((out / "fit.json").read_text("utf-8"))
    assert (stored["equation"], stored["fit"]["points"]) == ("polynomial", 10)
    page = (out / "report.html").read_text("utf-8")
    for word in ("Boyle", "inversion", "virial", "compressibility"):
        assert word not in page + said
    assert "another pressure" in invoke("eval", out, "--T", "300K", "--p", "10MPa").stderr
    invoke("run", out)
    assert json.loads((out / "fit.json").read_text("utf-8"))["parameters"] == stored["parameters"]


def test_a_study_file_with_auto_fits_every_quantity_job_by_job(tmp_path):
    project = new_project(tmp_path)
    isobar(["rho", "w"]).to_csv(project / "data/raw/isobar.csv", index=False)
    study = {
        "fluid": "toluene",
        "data": {"isobar": "data/raw/isobar.csv"},
        "models": {"mine": {"equation": "auto", "fit": ["isobar"]}},
        "sensitivity": {"influence": {"model": "mine"}},
    }
    write_study(project, study, "chosen")
    with chdir(project):
        for name, stage, job in Project({"studies": "chosen"})._jobs:
            assert run_job(stage, name, job, f"logs/{stage}-{job}.log") == 0
    folder = project / "data/derived/chosen"
    state = amagat.load(folder / "fits/mine.json").state(T=300, p=ATM)
    assert state.speed_of_sound == pytest.approx(true("w", 300, ATM), rel=2e-4)
    assert "Boyle" not in (folder / "report.html").read_text("utf-8")
