"""The Snakemake workflow: what reruns, what repeats, and what survives a failure."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from amagat.pipeline.fingerprint import CODE, PACKAGE
from lab import small_project, small_study, without_coolprop, write_measurements, write_study
from projects import ROOT, amagat, new_project, on_a_terminal, snakemake


def quick_study():
    return without_coolprop(small_study())


def results(folder):
    """Less the logs, and the hidden marks that Snakemake leaves in a folder."""
    files = (path for path in folder.rglob("[!.]*") if path.is_file() and "logs" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def pending(project, **options):
    """The jobs that a run would start, by the names of their logs."""
    done = amagat("run", project, "--dry-run", **options)
    return set(re.findall(r"log: data/derived/lab/logs/([\w-]+)\.log", done.stdout + done.stderr))


@pytest.fixture(scope="module")
def finished(once):
    def run(folder):
        done = amagat("run", small_project(folder), "--cores", "1")
        (folder / "printed").write_text(done.stdout + done.stderr)

    return once("my lab", run)


@pytest.fixture
def project(finished, tmp_path):
    return Path(shutil.copytree(finished, tmp_path / "copy"))


def test_a_run_prints_its_headlines_and_keeps_snakemakes_log_in_a_file(finished):
    headline, reports = (finished / "printed").read_text().splitlines()
    assert re.fullmatch(r"lab  .*Beattie-Bridgeman.* %.*", headline)
    assert reports == f"Reports: {finished / 'data/derived/index.html'}"
    assert "rule fit_model:" in (finished / ".snakemake/log/latest.log").read_text()


def test_without_a_change_nothing_reruns(project):
    write_study(project, quick_study())
    told = amagat("run", project, "--verbose").stderr
    assert "Nothing to be done" in told
    assert "Building DAG of jobs" in told


def test_a_removed_entry_leaves_nothing_but_what_the_user_wrote(project):
    folder, study = project / "data/derived/lab", quick_study()
    (folder / "residuals/mine.csv").write_text("kept")
    (folder / "fits/second.json").write_text("edited")
    del study["models"]["second"], study["data"]["mu"]
    write_study(project, study)
    amagat("run", project)
    left = {name for name in results(folder) if re.search(r"/(second|mu|mine)\.", name)}
    assert left == {"residuals/mine.csv", "fits/second.json"}
    assert (folder / "residuals/first.csv").exists()


@pytest.mark.parametrize("times", [None, (0, 1e9)], ids=["edited", "unpacked with an old date"])
def test_new_data_reruns_only_what_uses_them(project, times):
    path = write_measurements(project / "data/raw/mu.csv", quantity="mu_JT", scale=1.01)
    os.utime(path, times)
    assert pending(project) == {
        "ingest-mu",
        "screen-mu",
        "fit-second",
        "residuals-second",
        "report",
    }


def test_a_setting_reruns_only_what_uses_it(project):
    study = quick_study() | {"title": "Another title"}
    study["models"]["first"]["loss"] = "huber"
    write_study(project, study)
    assert pending(project) == {"fit-first", "residuals-first", "report"}


@pytest.mark.parametrize(
    ("module", "stages"),
    [("report/page.py", {"report"}), ("fitting/fit.py", {"screen", "fit", "residuals", "report"})],
)
def test_changed_code_reruns_the_stages_that_use_it(project, tmp_path, module, stages):
    shutil.copytree(ROOT / "workflow", tmp_path / "checkout/workflow")
    with (tmp_path / "checkout/workflow/amagat" / module).open("a") as source:
        source.write("# changed\n")
    jobs = pending(project, env={"PYTHONPATH": str(tmp_path / "checkout/workflow")})
    assert {job.partition("-")[0] for job in jobs} == stages


def test_no_code_that_makes_a_result_escapes_the_recipes():
    folders = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    hashed = {part for parts in CODE.values() for part in parts}
    assert folders - hashed == {"api", "cli", "pipeline"}
    assert all((PACKAGE / part).exists() for part in hashed)


def test_another_folder_and_core_count_give_the_same_bytes(built, tmp_path):
    first = built("bridgeman-1929").parent
    second = new_project(tmp_path / "elsewhere")
    flags = ("--cores", "2", "--config", "studies=bridgeman-1929")
    amagat("run", second, *flags, env={"OPENBLAS_NUM_THREADS": "2", "TZ": "Asia/Tokyo"})
    ours, theirs = results(first), results(second / "data/derived")
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []
    assert not any(str(tmp_path).encode() in content for content in theirs.values())


@pytest.mark.skipif(os.name != "posix", reason="kills a process group")
def test_a_killed_run_is_finished_by_the_next(finished, tmp_path):
    project = small_project(tmp_path / "killed")
    running = subprocess.Popen(
        [sys.executable, "-m", "amagat", "run", project, "--cores", "1"],
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    log = project / "data/derived/lab/logs/report.log"
    while not log.exists() and running.poll() is None:
        time.sleep(0.01)
    os.killpg(running.pid, signal.SIGKILL)
    running.wait()
    assert log.read_text() == "Started.\n"
    # As if the kill had caught a writer less careful than ours.
    (project / "data/derived/lab/report.html").write_text("<html>half a pa")
    assert re.search(r"\d+ %\|.*\| \d+ of \d+ jobs", on_a_terminal("-m", "amagat", "run", project))
    assert results(project / "data/derived") == results(finished / "data/derived")


def test_failing_studies_stop_no_other_and_their_logs_name_the_cause(project):
    write_study(project, quick_study() | {"fluids": "argon"}, "misspelt")
    (project / "data/raw/bad.csv").write_text("T [K],p [MPa],rho [mol/L]\n300,1,0.4\n300,2,O.8\n")
    damaged = quick_study()
    damaged["data"]["rho"]["file"] = "data/raw/bad.csv"
    write_study(project, damaged, "damaged")
    (project / "data/derived/lab/report.html").unlink()
    done = amagat("run", project, "--keep-going", "--cores", "1", status=2)
    derived = project / "data/derived"
    assert (derived / "lab/report.html").exists()
    assert "Did you mean 'fluid'?" in (derived / "misspelt/logs/study.log").read_text()
    assert "bad.csv, line 3" in (derived / "damaged/logs/ingest-rho.log").read_text()
    assert "bad.csv, line 3" in done.stderr
    assert f"Log: {derived / 'damaged/logs/ingest-rho.log'}" in done.stderr
    assert len(done.stderr.splitlines()) < 10
    assert "Traceback" not in done.stderr
    assert not (derived / "damaged/fits/first.json").exists()


def test_a_misspelt_key_stops_even_a_dry_run(project):
    write_study(project, quick_study() | {"tabels": {}})
    done = snakemake(project, "--dry-run")
    assert done.returncode != 0
    assert "lab.yaml, top level: there is no key 'tabels'. Did you mean 'tables'?" in done.stderr
    assert "Traceback" not in done.stderr
