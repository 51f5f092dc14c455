"""An output folder is all old or all new, and a failed write gives one line."""

import errno
import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from amagat.cli.ownership import publish
from amagat.pipeline.profiles import keeps_going, states_cores

OLD = {"fit.json": "old fit", "report.html": "old page", "details/gone.csv": "old"}
NEW = {"fit.json": "new fit", "report.html": "new page", "details/more/added.csv": "new"}


def published(files, out):
    staged = out.with_name("staged")
    for name, text in files.items():
        (staged / name).parent.mkdir(parents=True, exist_ok=True)
        (staged / name).write_text(text)
    publish(staged, out, [])


def held(out):
    files = {path.relative_to(out).as_posix(): path for path in out.rglob("*") if path.is_file()}
    return {name: path.read_text() for name, path in files.items() if name[0] != "."}


@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space")])
def test_a_fault_at_any_rename_leaves_the_old_folder(fault, tmp_path, monkeypatch):
    out, real = tmp_path / "out", Path.replace
    published(OLD, out)
    for failing in count():
        calls = count()

        def replace(source, target, calls=calls, failing=failing):
            if next(calls) == failing:
                raise fault
            return real(source, target)

        monkeypatch.setattr(Path, "replace", replace)
        try:
            published(NEW, out)
        except type(fault):
            assert held(out) == OLD
        else:
            break
    assert failing > len(OLD) + len(NEW)
    assert held(out) == NEW


@pytest.mark.skipif(os.name != "posix", reason="forks")
def test_the_same_command_works_after_a_kill_at_any_rename(tmp_path):
    for failing in range(10):
        out = tmp_path / str(failing) / "out"
        published(OLD, out)
        if not (child := os.fork()):
            calls, real = count(), Path.replace
            Path.replace = lambda *paths, n=failing, calls=calls, real=real: (
                os._exit(1) if next(calls) == n else real(*paths)
            )
            published(NEW, out)
            os._exit(0)
        os.waitpid(child, 0)
        published(NEW, out)
        assert held(out) == NEW


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
def test_output_that_cannot_be_written_gives_one_line():
    state = ("beattie-bridgeman:nitrogen", "--T", "300K", "--p", "1bar")
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "amagat", "eval", *state]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: A write failed")
    assert done.stderr.count("\n") == 1


def test_a_profile_is_read_for_its_cores_and_for_going_on(tmp_path):
    for name, text in {"going": "keep-going: true", "two": "cores: 2"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "config.yaml").write_text(text)
    assert keeps_going(["--profile", "going"], tmp_path)
    assert not keeps_going(["--profile=two"], tmp_path)
    assert states_cores(["--profile=two"], tmp_path)
    assert not states_cores(["--profile", "going"], tmp_path)
