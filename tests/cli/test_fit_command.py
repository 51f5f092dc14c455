"""`amagat read` and `amagat fit`, and repeating a fit with `amagat run`."""

import io
import json
import re

import pandas as pd
import pytest
import yaml
from CoolProp.CoolProp import PropsSI

import amagat
from lab import write_measurements
from projects import ROOT, invoke

NITROGEN = ("--model", "beattie-bridgeman", "--fluid", "nitrogen")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def data(tmp_path):
    return write_measurements(tmp_path / "run 7.csv")


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    done = invoke("fit", write_measurements(folder / "n2.csv"), *NITROGEN, "--out", folder / "out")
    return folder / "out", done


def test_fit_writes_its_four_files_and_a_summary(fitted):
    out, done = fitted
    assert {"fit.json", "residuals.csv", "report.html", "study.yaml"} <= {
        p.name for p in out.iterdir()
    }
    assert re.search(r"B0 +0\.0\d+ ± [\d.e-]+ +L/mol", done.stdout)
    assert "Mean |o−c|" in done.stdout
    assert str(out / "report.html") in done.stdout
    residuals = pd.read_csv(out / "residuals.csv")
    assert residuals["o-c"].tolist() == pytest.approx(
        (residuals["obs"] - residuals["calc"]).tolist()
    )
    density = amagat.load(out / "fit.json").state(T=320, p=5e6).density
    assert density == pytest.approx(PropsSI("Dmolar", "T", 320, "P", 5e6, "Nitrogen"), rel=3e-4)


def test_the_study_file_repeats_the_fit_to_the_byte(fitted):
    out, _ = fitted
    before = contents(out)
    (out / "report.html").unlink()
    (out / "fit.json").unlink()
    invoke("run", out)
    assert contents(out) == before


@pytest.mark.usefixtures("no_report")
def test_only_what_amagat_wrote_is_overwritten(data, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "report.html").write_text("my own report")
    assert "did not write" in invoke("fit", data, *NITROGEN, "--out", out, status=2).stderr
    assert contents(out) == {out / "report.html": b"my own report"}
    (out / "report.html").rename(out / "notes.txt")
    invoke("fit", data, *NITROGEN, "--out", out)
    invoke("fit", data, "--model", "virial", "--out", out)
    assert json.loads((out / "fit.json").read_text())["equation"] == "virial"
    assert not (out / "details/fits/beattie-bridgeman.json").exists()
    assert (out / "notes.txt").read_text() == "my own report"
    with (out / "study.yaml").open("a") as study:
        study.write("comment: Edited.\n")
    assert "study.yaml exists" in invoke("fit", data, *NITROGEN, "--out", out, status=2).stderr


def test_an_input_is_never_written_to(tmp_path):
    data = write_measurements(tmp_path / "residuals.csv")
    before = contents(tmp_path)
    assert "is an input" in invoke("fit", data, *NITROGEN, "--out", tmp_path, status=2).stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("states", "flags", "message"),
    [
        (
            {"T": [300], "p": range(1, 9)},
            NITROGEN,
            "one temperature .* five constants.*--model virial",
        ),
        ({"T": [250, 300, 350], "p": [5]}, NITROGEN, "three points for five constants"),
        ({}, ("--model", "viral"), "Did you mean 'virial'"),
        ({}, ("--fluid", "nitrogn"), "Did you mean 'Nitrogen'"),
        ({}, ("--fix", "b"), "NAME=VALUE"),
        ({}, ("--fix", "d=0"), "no constant 'd'"),
        ({}, ("--terms", "B=0,1"), "--model virial"),
        ({"quantity": "mu_JT"}, (), "--ideal-cp"),
    ],
)
def test_a_refusal_leaves_nothing_behind(tmp_path, states, flags, message):
    data = write_measurements(tmp_path / "data.csv", **states)
    done = invoke("fit", data, *flags, "--out", tmp_path / "out", status=2)
    assert re.search(message, done.stderr)
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("no_report")
def test_flags_reach_the_fit_and_the_study_file(data, tmp_path):
    other = write_measurements(tmp_path / "other.csv", scale=1.003)
    flags = ("--fix", "b=0", "--select", "p=..6 MPa", "--loss", "huber", "--systematic", "scale")
    invoke("fit", data, other, *NITROGEN, *flags, "--out", tmp_path / "out")
    stored = json.loads((tmp_path / "out/fit.json").read_text())
    assert stored["parameters"]["b"] == {"value": 0, "stderr": None, "unit": "m^3/mol"}
    assert stored["data_range"]["p"] == [1e6, 6e6]
    assert stored["fit"]["systematic"]["scale(other)"]["value"] == pytest.approx(1.003, abs=1e-4)
    study = yaml.safe_load((tmp_path / "out/study.yaml").read_text())
    assert study["models"]["beattie-bridgeman"]["loss"] == "huber"


def test_several_equations_are_compared_and_one_that_fails_is_named(tmp_path):
    data = write_measurements(tmp_path / "isotherm.csv", T=[300], p=range(1, 13))
    models = ("--model", "beattie-bridgeman", "--model", "virial", "--model", "van-der-waals")
    done = invoke("fit", data, *models, "--out", tmp_path / "out")
    assert "beattie-bridgeman could not be fitted" in done.stderr
    assert re.search(r"model +constants +rms isotherm.* AICc +BIC\n *virial", done.stdout)
    assert "virial has the lowest BIC" in done.stdout


def test_read_prints_si_that_reads_back_the_same(data, tmp_path):
    first = invoke("read", data).stdout
    frame = pd.read_csv(io.StringIO(first))
    assert list(frame) == ["T [K]", "p [Pa]", "rho [mol/m^3]"]
    expected = PropsSI("Dmolar", "T", 250, "P", 1e6, "Nitrogen")
    assert frame.iloc[0].tolist() == pytest.approx([250, 1e6, expected], rel=1e-5)
    (tmp_path / "again.csv").write_text(first)
    assert invoke("read", tmp_path / "again.csv").stdout == first


def test_proposed_errata_mend_the_slips_of_a_scan(tmp_path):
    scan = ROOT / "data/raw/bridgeman-1929/table-1.csv"
    remarks = invoke("read", scan, "--fluid", "air").stderr
    best = re.findall(r"best first:\n(.*)", remarks)
    assert [re.search(r"corrected: .?([\d.]+)", line)[1] for line in best] == ["0.9817", "1.1894"]
    (tmp_path / "errata.yaml").write_text("\n".join(["format_version: 1", "errata:", *best]))
    assert "slip" not in invoke("read", scan, "--errata", tmp_path / "errata.yaml").stderr


@pytest.mark.usefixtures("no_report")
def test_several_sheets_are_fitted_together(tmp_path, data):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for T, rows in pd.read_csv(data).groupby("T [K]"):
            rows.to_excel(book, sheet_name=f"{T} K", index=False)
    sheets = [word for T in (250, 300, 400) for word in ("--sheet", f"{T} K")]
    done = invoke("fit", tmp_path / "book.xlsx", *sheets, *NITROGEN, "--out", tmp_path / "out")
    assert "15 points" in done.stdout
    assert "Give it once" in invoke("read", tmp_path / "book.xlsx", *sheets, status=2).stderr
