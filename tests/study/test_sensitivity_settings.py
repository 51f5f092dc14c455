"""Sensitivity studies of a small laboratory's data: sweeps, shards, and bad settings."""

import re
import shutil

import numpy as np
import pytest
from pytest import approx

from amagat.api.study import study_from
from amagat.core.errors import InputError
from amagat.core.messages import STUDY
from amagat.pipeline.jobs import plan
from amagat.pipeline.run import run_remaining, run_stage
from amagat.pipeline.stored import StoredWorkspace
from amagat.report.plots.drawing import draw
from lab import (
    small_project,
    small_study,
    without_coolprop,
    write_lab_data,
    write_measurements,
    write_study,
)
from projects import amagat

R = 8.31446261815324
MU = {"quantity": "mu_JT", "T": "300 K", "p": "5 MPa", "name": "mu"}
WAALS = {
    "equation": "van-der-waals",
    "parameters": {"a": "0.137 Pa*m^6/mol^2", "b": "38.7 cm^3/mol"},
}
SAMPLED = {
    "bootstrap": {"draws": 12, "by": "isotherms", "properties": [MU]},
    "sobol": {
        "samples": 1024,
        "ranges": {"a": ["-5 %", "5 %"], "c": [0, "1e9 %"]},
        "properties": [MU],
    },
    "shapley": {"samples": 512, "properties": [MU]},
    "sweep": {
        "constants": {"c": ["0 %", "1e9 %"]},
        "settings": {"data.rho.select.p": ["..6 MPa", None]},
    },
}


def content_with(kind, entry, **changes):
    content = small_study() | changes
    content["models"] = content["models"] | {"given": WAALS}
    return content | {"sensitivity": {"it": {"kind": kind, "model": "first"} | entry}}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = write_lab_data(tmp_path_factory.mktemp("fitted"))
    study = study_from(content_with("profile", {}), folder / "lab.yaml", folder)
    run_remaining(StoredWorkspace(study, folder / "out"), ("ingest", "fit"))
    return folder


@pytest.fixture
def run(fitted, tmp_path):
    shutil.copytree(fitted, tmp_path, dirs_exist_ok=True)

    def run(kind, entry, **changes):
        study = study_from(content_with(kind, entry, **changes), tmp_path / "lab.yaml", tmp_path)
        workspace = StoredWorkspace(study, tmp_path / "out")
        for job in plan(study, workspace.folder):
            if (changes and job.stage in ("ingest", "fit")) or job.stage in (
                "shard",
                "sensitivity",
            ):
                run_stage(StoredWorkspace(study, workspace.folder), job.stage, job.name)
        run.workspace = workspace
        return workspace.result("sensitivity/it")

    return run


def drawn(run, result):
    return sum(draw(result, figure) is not None for figure in result.figures)


@pytest.mark.parametrize("kind", SAMPLED)
def test_the_files_do_not_depend_on_the_shards(run, tmp_path, kind):
    written = set()
    for shards in ({}, {"shards": 2}, {"shards": 5}):
        run(kind, SAMPLED[kind] | shards)
        written.add(tuple(path.read_bytes() for path in sorted(tmp_path.glob("out/sens*/*"))))
    assert len(written) == 1 and len(written.pop()) == 2


@pytest.mark.parametrize("kind", ["bootstrap", "sobol", "shapley"])
def test_the_seed_matters(run, kind):
    entry = SAMPLED[kind] | ({"ranges": {"a": ["-5 %", "5 %"]}} if kind == "sobol" else {})
    assert not run(kind, entry).frame.equals(run(kind, entry | {"seed": 1}).frame)


def test_a_step_is_the_study_edited_by_hand(run):
    terms = [{"B": [0, 1]}, {"B": [0, 1, 2], "C": [0]}]
    virial = {"equation": "virial", "options": {"terms": terms[0]}, "fit": ["rho", "mu"]}
    stepped = {
        "models.first.options.terms": terms,
        "data.rho.select.p": ["..6 MPa", "..8 MPa"],
        "data.mu.weight": {"from": 0.01, "to": 100, "points": 3, "spacing": "log"},
    }
    result = run("sweep", {"settings": stepped, "properties": [MU]}, models={"first": virial})
    assert len(result.frame) == 12 and drawn(run, result) == 3
    row = result.frame.iloc[8]
    assert list(row[:3]) == ["{B: [0, 1, 2], C: [0]}", 6, 100]
    data = small_study()["data"]
    data["rho"]["select"], data["mu"]["weight"] = {"p": "..6 MPa"}, 100
    run("influence", {}, data=data, models={"first": virial | {"options": {"terms": terms[1]}}})
    edited = run.workspace.model("first")
    assert row["B0 [cm^3/mol]"] == approx(edited.constants["B0"] * 1e6, rel=1e-9)
    assert row["mu [K/MPa]"] == approx(edited.state(300, 5e6).joule_thomson * 1e6, rel=1e-9)
    rms = run.workspace.fit_record("first").data["rho"].absolute.rms
    assert row["rms rho [mol/L]"] == approx(rms / 1000, rel=1e-6)


def test_given_constants_on_a_grid_follow_the_closed_form(run):
    constants = {"a": ["-10 %", "0 %", "10 %"], "b": ["30 cm^3/mol", "0.04 L/mol"]}
    B = {"quantity": "B", "T": "300 K"}
    result = run("sweep", {"model": "given", "constants": constants, "properties": [B]})
    a, b = np.repeat([0.9, 1, 1.1], 2) * 0.137, np.tile([30, 40], 3)
    assert result.frame["B at 300 K [cm^3/mol]"].to_numpy() == approx(b - 1e6 * a / (R * 300))
    assert drawn(run, result) == 1


def test_a_state_in_celsius_follows_the_stepped_ice_point(run):
    entry = {"model": "given", "settings": {"conventions.ice_point": ["273 K", "274 K"]}}
    table = run(
        "sweep", entry | {"properties": [{"quantity": "B", "T": "0 degC", "name": "B"}]}
    ).frame
    assert table["B [cm^3/mol]"].to_numpy() == approx(38.7 - 0.137e6 / R / np.array([273, 274]))


@pytest.mark.parametrize(("refit", "reason"), [(False, "no stable state"), (True, "failed")])
def test_steps_that_fail_are_kept_and_counted(run, refit, reason):
    constants = {"c": ["0 %", "1e9 %", "1 %"]}
    result = run("sweep", {"constants": constants, "refit": refit, "properties": [MU]})
    assert list(result.frame["note"].str.startswith(reason)) == [False, True, False]
    assert result.warnings[0].startswith(f"1 of the 3 steps: {reason}")


def test_samples_without_a_state_are_counted(run):
    dense = {"quantity": "Z", "T": "300 K", "rho": "20 mol/L"}
    entry = {"model": "given", "ranges": {"b": ["40 cm^3/mol", "60 cm^3/mol"]}, "samples": 256}
    result = run("sobol", entry | {"properties": [dense]})
    lost = result.frame["no stable state"].iloc[0]
    assert lost == approx(256 * 3 / 4, abs=10)  # a sample is two draws, and half have b·ρ > 1
    assert result.warnings[0].startswith(f"{lost} of the 256 samples")


@pytest.mark.parametrize(
    ("quantity", "at", "mark"),
    [
        ("B", {"T": "300 K"}, "bars"),
        ("B", {"T": ["300 K", "400 K"]}, "line"),
        (
            "cooling",
            {"T1": ["300 K", "350 K"], "p1": ["4 MPa", "5 MPa"], "p2": ["1 MPa", "2 MPa"]},
            "map",
        ),
    ],
)
def test_elasticities_are_drawn_as_the_grid_allows(run, quantity, at, mark):
    result = run("elasticity", {"model": "given", "quantity": quantity, "at": at})
    assert result.figures[0].layers[0].mark == mark and drawn(run, result) == 1
    if quantity == "B":
        b, attraction = 38.7e-6, 0.137 / (R * 300)
        first = result.frame.groupby("constant")["elasticity"].first()
        assert first.to_dict() == approx(
            {"a": attraction / (attraction - b), "b": b / (b - attraction)}
        )


def test_scales_and_offsets_have_intervals_and_influence(run):
    data = small_study()["data"]
    data["mu"]["systematic"] = ["offset"]
    study = {"data": data, "models": {"first": {"equation": "van-der-waals", "fit": ["rho", "mu"]}}}
    row = run("profile", {}, **study).frame.iloc[-1]
    offset = run.workspace.fit_record("first").systematic["offset(mu)"]
    assert row["unit"] == "K/MPa" and row["value"] == approx(offset.value * 1e6, rel=1e-5)
    result = run("influence", {"by": "isotherms"}, **study)
    assert len(result.frame) == 8 * 3 and drawn(run, result) == 1


def candidates(**entry):
    return {"property": MU, "candidates": [{"quantity": "Z", "uncertainty": "0.1 %"} | entry]}


@pytest.mark.parametrize(
    ("kind", "entry", "message"),
    [
        ("bootsrap", {}, "Did you mean 'bootstrap'"),
        ("profile", {"model": "given"}, "'given' is not fitted"),
        ("profile", {"level": 95}, "level"),
        ("profile", {"shards": 2}, "no key 'shards'"),
        ("bootstrap", {"properties": [{"quantity": "cp", "T": "300 K"}]}, "needs values of p"),
        ("bootstrap", {"properties": [MU | {"p1": "1 MPa"}]}, "Remove 'p1'"),
        ("bootstrap", {"properties": [MU | {"T": 300}]}, "has no unit"),
        ("bootstrap", {"properties": [MU, MU]}, "two properties are called 'mu'"),
        ("bootstrap", {"properties": [MU | {"p": "1e5 MPa"}]}, "the model has no mu"),
        ("elasticity", {"quantity": "mu"}, "no quantity 'mu'"),
        ("elasticity", {"model": "given", "quantity": "Z"}, "under 'at'"),
        ("shapley", {"model": "given", "properties": [MU]}, "Name a fitted model"),
        ("sobol", {"ranges": {"a": ["1 %", "-1 %"]}, "properties": [MU]}, "range of a is empty"),
        ("sobol", {"ranges": {"A": [0, "1 %"]}, "properties": [MU]}, "Did you mean 'a'"),
        ("sobol", SAMPLED["sobol"] | {"samples": 1000}, "power of 2"),
        ("sweep", {}, "nothing to step"),
        ("sweep", {"constants": {"a": ["1 atm"]}}, "wrong kind of unit"),
        ("sweep", {"model": "given", "constants": {"a": 0}, "refit": True}, "needs a fitted"),
        ("sweep", {"settings": {"ice_point": ["273 K"]}}, "like conventions.ice_point"),
        ("sweep", {"settings": {"data.mu.weight": [1, 2]}}, "'data.mu' has no bearing on first"),
        ("sweep", {"settings": {"data.rho.wieght": [1]}}, "Did you mean 'weight'"),
        ("sweep", {"settings": {"data.rho.weight": [1, -1]}}, "with data.rho.weight = -1"),
        ("sweep", {"settings": {"conventions.ice_point": ["27 K"]}}, "with conventions.ice_point"),
        ("sweep", {"settings": {"data.rho.file": ["absent.csv"]}}, "absent.csv"),
        ("next-measurement", candidates(uncertainty="0 %"), "not positive"),
        ("next-measurement", candidates(at={"T": "300 K", "p": "1e5 MPa"}), "no candidate"),
    ],
)
def test_bad_settings_are_refused_with_their_place(run, kind, entry, message):
    with pytest.raises(InputError) as refusal:
        run(kind, entry)
    told = refusal.value.message.worded(STUDY)
    assert re.search(rf"(?s)lab\.yaml, sensitivity\.it.*{re.escape(message)}", told)


def test_shards_are_jobs_and_a_sweep_reruns_with_its_files(tmp_path):
    project = small_project(tmp_path / "project")
    shutil.copy(project / "data/raw/rho.csv", project / "data/raw/other.csv")
    files = {"data.rho.file": ["data/raw/rho.csv", "data/raw/other.csv"]}
    write_study(project, without_coolprop(content_with("sweep", {"settings": files, "shards": 2})))
    target = "data/derived/lab/sensitivity/it.csv"

    def jobs(*flags):
        done = amagat("run", project, target, "--cores", "1", *flags)
        return set(re.findall(r"logs/([\w-]+)\.log", done.stdout + done.stderr))

    assert jobs("--verbose") >= {"shard-it-0", "shard-it-1", "sensitivity-it"}
    assert len((project / target).read_text().splitlines()) == 3
    assert jobs("--dry-run") == set()
    write_measurements(project / "data/raw/other.csv", scale=1.001)
    assert jobs("--dry-run") == {"shard-it-0", "shard-it-1", "sensitivity-it"}
