"""Mixtures from the command line and a study file."""

import io
import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import amagat
from amagat.api.study import load_study
from amagat.core.errors import InputError
from amagat.pipeline.jobs import plan
from amagat.pipeline.run import run_remaining
from amagat.pipeline.stored import StoredWorkspace
from projects import invoke

FLUID = "methane+hydrogen"
PURE = {gas: f"beattie-bridgeman:{gas}" for gas in ("methane", "hydrogen")}
TRUTH = amagat.model("beattie-bridgeman", FLUID, pure=PURE, k12=-0.2)


def write_densities(path, fractions):
    """As a lab would: by mass, with per cent."""
    x, T, p = np.transpose(list(product(fractions, (260, 300, 350), np.linspace(1, 9, 5))))
    state = TRUTH.state(T, 1e6 * p, x={"hydrogen": x})
    noise = 1 + 1e-5 * np.random.default_rng(0).standard_normal(len(x))
    columns = {"T/K": T, "p/MPa": p, "rho/(kg/m3)": state.density * state.molar_mass * noise}
    pd.DataFrame(columns | ({"H2 (mol %)": 100 * x} if any(x) else {})).to_csv(path, index=False)
    return path


def test_fit_eval_and_export(tmp_path):
    amagat.load(PURE["methane"]).save(tmp_path / "methane.json")
    held = ["--pure", f"methane={tmp_path / 'methane.json'}", "--pure", "H2=beattie-bridgeman:H2"]
    data, out = write_densities(tmp_path / "blend.csv", [0.1, 0.5]), tmp_path / "out"
    invoke("fit", data, "--fluid", FLUID, *held, "--out", out)
    assert amagat.load(out).constants["k12"] == approx(-0.2, abs=1e-3)
    assert (out / "inputs/methane.json").is_file()
    residuals = pd.read_csv(out / "residuals.csv")
    assert residuals["obs"].tolist() == approx(pd.read_csv(data)["rho/(kg/m3)"].tolist())
    for title in ("Cross virial coefficients", "against composition", "by composition and source"):
        assert title in (out / "report.html").read_text("utf-8")

    (tmp_path / "at.csv").write_text("T/K,p/MPa,x(hydrogen)\n300,5,0.3\n300,5,0.9\n")
    table = pd.read_csv(io.StringIO(invoke("eval", out, "--at", tmp_path / "at.csv").stdout))
    true = TRUTH.table(300, 5e6, x={"hydrogen": [0.3, 0.9]})
    for column in ("rho [mol/m^3]", "B12 [m^3/mol]", "phi(hydrogen)", "v_excess [m^3/mol]"):
        assert table[column].tolist() == approx(true[column].tolist(), rel=2e-3)
    one = invoke("eval", out, "--T", "300K", "--p", "5MPa", "--given", "x(hydrogen)=0.3").stdout
    assert pd.read_csv(io.StringIO(one))["Z"][0] == table["Z"][0]
    exported = json.loads(invoke("export", out, "--to", "coolprop", "--x", "hydrogen=50 %").stdout)
    assert exported[0]["EOS"][0]["molar_mass"] == approx((0.016043 + 0.002016) / 2, rel=1e-4)


def test_a_study_holds_one_of_its_own_fits(tmp_path):
    write_densities(tmp_path / "pure.csv", [0])
    write_densities(tmp_path / "blend.csv", [0.3])
    held = {"methane": "own", "hydrogen": PURE["hydrogen"]}
    models = {
        "own": {"equation": "beattie-bridgeman", "fit": ["pure"]},
        "both": {"equation": "beattie-bridgeman", "fit": ["blend"], "pure": held},
    }
    data = {"pure": {"file": "pure.csv", "fluid": "methane"}, "blend": "blend.csv"}

    def study(models):
        content = {"fluid": FLUID, "data": data, "models": models, "main": "both"}
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        return load_study(tmp_path / "study.yaml", tmp_path)

    workspace = StoredWorkspace(study(models), tmp_path / "results")
    run_remaining(workspace, ("ingest", "fit"))
    own, both = workspace.model("own"), workspace.fit("both").model
    assert both.constants["A0(methane)"] == own.constants["A0"]
    assert both.errors["A0(methane)"] == approx(own.errors["A0"])
    assert both.constants["k12"] == approx(-0.2, abs=5e-3)
    jobs = {(job.stage, job.name): job for job in plan(workspace.study, workspace.folder)}
    assert workspace.fit_path("own") in jobs["fit", "both"].inputs
    with pytest.raises(InputError, match="List that one before it"):
        study(dict(reversed(models.items())))
