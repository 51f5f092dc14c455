"""A project that version 0.1.0 started: the Snakefile beside this file, and no workflow profile."""

import re
import shutil
from pathlib import Path

from lab import small_project, small_study, without_coolprop, write_study
from projects import invoke, snakemake

RULES = """all ingest_data screen_data fit_model derive_properties compare_table compare_residuals
    study_sensitivity run_shard write_report write_index"""


def test_it_runs_by_snakemake_and_by_amagat(tmp_path):
    project = small_project(tmp_path / "old lab")
    shutil.rmtree(project / "workflow/profiles/default")
    shutil.copy(Path(__file__).with_name("Snakefile"), project)
    study = without_coolprop(small_study())
    del study["data"]["mu"], study["models"]["second"], study["calculations"]["landmarks"]
    study["tables"] = {"against": {"data": "rho", "model": "first"}}
    study["sensitivity"] = {"bootstrap": {"model": "first", "draws": 20, "shards": 1}}
    write_study(project, study)

    done = snakemake(project, "--cores", "1")
    assert done.returncode == 0, done.stderr
    assert set(re.findall(r"^(?:local)?rule (\w+):", done.stderr, re.MULTILINE)) == {*RULES.split()}

    index = project / "data/derived/index.html"
    index.unlink()
    assert invoke("run", project).stdout.startswith("lab ")
    assert "lab/report.html" in index.read_text("utf-8")
