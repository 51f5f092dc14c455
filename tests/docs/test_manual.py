"""The manual's commands and examples run, and print what it says."""

import io
import json
import re
import shlex
import shutil
import subprocess

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from projects import ROOT, invoke

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    """Each fenced block, with the words after its fence."""
    return re.findall(r"^```(.+?)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def output_of(command):
    program, *arguments = shlex.split(command)
    if program == "amagat":
        return invoke(*arguments).output
    return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout


def run_page(page, folder):
    """Write its files, run its commands, and look for each line that it says they print."""
    for kind, text in blocks(ROOT / page):
        if kind in ("sh", "python"):
            continue
        if kind != "console":
            (folder / kind.partition("file=")[2]).write_text(text, "utf-8")
            continue
        for line in text.splitlines():
            if line.startswith("$ "):
                output = output_of(line[2:])
            else:
                pattern = ".*".join(map(re.escape, line.split("…")))
                assert re.search(f"^{pattern}$", output, re.MULTILINE), f"{line}\n\n{output}"


def test_the_tutorial(tmp_path, monkeypatch):
    shutil.copy(ROOT / "docs/nitrogen.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)
    run_page("docs/tutorial.md", tmp_path)
    assert "62.176" in (tmp_path / "lab/data/derived/nitrogen/report.html").read_text("utf-8")


def test_from_tables_to_a_fluid_in_coolprop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = dict(blocks(ROOT / "docs/helmholtz.md"))
    run_page("docs/helmholtz.md", tmp_path)
    command, file = found["sh"].split(" > ")
    (tmp_path / file.strip()).write_text(output_of(command))
    exec(found["python"], names := {})
    enthalpy = PropsSI("H", "T", 280, "P", 6e6, "CO2")
    assert names["quality"] == pytest.approx(PropsSI("Q", "P", 2e6, "H", enthalpy, "CO2"), abs=1e-3)
    assert f"# {names['quality']:.2f}" in found["python"]


def test_the_examples_of_apparatus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page("docs/apparatus.md", tmp_path)
    for name, unknown, title in (
        ("runs", "N", "Burnett runs"),
        ("volumes", "amount", "Piezometer"),
    ):
        folder = tmp_path / f"{name}-fit"
        stored = json.loads((folder / "fit.json").read_text())["fit"]["apparatus"][unknown]
        assert stored.keys() == {"value", "stderr", "unit"}
        assert "apparatus: " in (folder / "study.yaml").read_text()
        assert title in (folder / "report.html").read_text("utf-8")
        assert pd.read_csv(folder / "residuals.csv")["deviation [%]"].abs().max() < 0.05
    assert "acoustic virial" in (tmp_path / "speeds-fit/report.html").read_text("utf-8")


@pytest.mark.usefixtures("no_report")
def test_the_example_of_a_mixture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page("docs/mixtures.md", tmp_path)


def test_the_readmes_commands(tmp_path, monkeypatch):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    monkeypatch.chdir(tmp_path)
    fit, evaluate = re.findall(r"^amagat \w+ \S+ --.*", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert "Possible slip" in output_of(fit)
    state = pd.read_csv(io.StringIO(output_of(evaluate)))
    assert state["Z"][0] == pytest.approx(PropsSI("Z", "T", 300, "P", 50e5, "N2"), abs=1e-3)


def test_the_readmes_table_is_the_workflows(built):
    made = pd.read_csv(built("bridgeman-1929") / "tables/table-2.csv", index_col=[0, 1]).loc[0]
    rows = re.findall(r"^\| (\d.*) \|$", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert len(rows) == 4
    for row in rows:
        p, *shown = map(float, row.replace("−", "-").split("|"))
        columns = ["obs", "calc", "o-c", "printed calc", "printed o-c"]
        assert shown == pytest.approx(list(made.loc[p, columns]), abs=5e-5)


def test_the_python_example(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (code,) = (text for kind, text in blocks(ROOT / "docs/python.md") if kind == "python")
    exec(code, {})
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(1.0046, abs=1e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
